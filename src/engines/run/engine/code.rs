//! A process compiled for the engine. Each prefix is compiled once, however many copies of it run.

use crate::kernel::{Checked, Name, Process, ProcessShape, Refusal, Scope, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The most captured names in all, since a name is captured by every prefix between its binder and its use.
const MAX_CAPTURES: usize = 1 << 24;

/// Where a running body finds a channel.
#[derive(Clone, Copy)]
pub enum Slot {
    /// A free name of the whole process.
    Free(u32),
    /// Kept by the thread.
    Captured(u32),
    /// An object of the prefix, or after those, a name that the body hides.
    Local(u32),
}

/// `(ν hidden)(equators | guards)`
#[derive(Default)]
pub struct Body {
    pub hidden: Vec<Name>,
    pub equators: Vec<[Slot; 2]>,
    pub guards: Vec<Guard>,
}

/// A prefix or a choice, where it stands in a body.
pub struct Guard {
    pub id: u32,
    /// Where the body around it has the channels that it captures.
    pub captures: Box<[Slot]>,
    pub branches: std::ops::Range<u32>,
}

/// What is needed to write a thread out again.
pub struct Source {
    pub process: Process,
    pub captured: Box<[Name]>,
    pub branches: std::ops::Range<u32>,
}

/// A prefix, alone or as a summand.
pub struct Branch {
    pub output: bool,
    pub replicated: bool,
    pub is_summand: bool,
    pub subject: Slot,
    /// Each object, with the outer channel that the body equates it to. So `ū⟨x⟩` passes `x` and makes no channel.
    pub objects: Box<[(Name, Option<Slot>)]>,
    pub body: Body,
}

#[derive(Default)]
pub struct Code {
    pub free: Vec<Name>,
    pub sources: Vec<Source>,
    pub branches: Vec<Branch>,
    pub root: Body,
}

impl Code {
    pub fn of(store: &Store, process: Process) -> Checked<Code> {
        store.process_extent(process).within_limits()?;
        let (code, scope, free) = Default::default();
        let mut compiler = Compiler { store, code, scope, free, captures: Vec::new(), captured: 0 };
        let mut root = Body::default();
        compiler.gather(process, 0, &mut root)?;
        Ok(Code { root, ..compiler.code })
    }
}

/// Names, numbered as they come.
#[derive(Default)]
struct Numbering(FxHashMap<Name, u32>);

impl Numbering {
    fn number(&mut self, name: Name) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next)
    }

    fn into_names(self) -> Box<[Name]> {
        let mut names: Vec<_> = self.0.into_iter().collect();
        names.sort_unstable_by_key(|&(_, number)| number);
        names.into_iter().map(|(name, _)| name).collect()
    }
}

struct Compiler<'s> {
    store: &'s Store,
    code: Code,
    /// For each bound name, the number of guards around its binder, and its slot there.
    scope: Scope<Name, (usize, Slot)>,
    free: Numbering,
    /// What each open guard captures, outermost first.
    captures: Vec<Numbering>,
    captured: usize,
}

impl Compiler<'_> {
    fn slot(&mut self, name: Name) -> Slot {
        let depth = self.captures.len();
        match self.scope.get(name) {
            Some((bound_at, slot)) if bound_at == depth => slot,
            Some(_) => Slot::Captured(self.captures[depth - 1].number(name)),
            None => {
                let number = self.free.number(name);
                self.code.free.extend((number as usize == self.code.free.len()).then_some(name));
                Slot::Free(number)
            }
        }
    }

    fn bind_locals(&mut self, names: &[Name], first: usize) {
        for (position, &name) in names.iter().enumerate() {
            self.scope.bind(name, (self.captures.len(), Slot::Local((first + position) as u32)));
        }
    }

    fn bind_renaming(&mut self, pairs: &[(Name, Name)]) {
        let slots: Vec<_> = pairs.iter().map(|&(_, target)| self.slot(target)).collect();
        for (&(name, _), slot) in pairs.iter().zip(slots) {
            self.scope.bind(name, (self.captures.len(), slot));
        }
    }

    /// Adds a process to the body of a prefix with this many objects.
    fn gather(&mut self, process: Process, arity: usize, body: &mut Body) -> Checked<()> {
        deeper(|| {
            match self.store.process_shape(process) {
                ProcessShape::Parallel(parts) => {
                    for &part in parts {
                        self.gather(part, arity, body)?;
                    }
                }
                &ProcessShape::Equator(x, y) => body.equators.push([self.slot(x), self.slot(y)]),
                ProcessShape::Hide(names, inner) => {
                    self.bind_locals(names, arity + body.hidden.len());
                    body.hidden.extend(names);
                    self.gather(*inner, arity, body)?;
                    self.scope.leave(names.len());
                }
                ProcessShape::Rename(pairs, inner) => {
                    self.bind_renaming(pairs);
                    self.gather(*inner, arity, body)?;
                    self.scope.leave(pairs.len());
                }
                ProcessShape::Prefix { .. } | ProcessShape::Choice(_) => body.guards.push(self.guard(process)?),
            }
            Ok(())
        })
    }

    fn guard(&mut self, process: Process) -> Checked<Guard> {
        self.captures.push(Numbering::default());
        let mut own = Vec::new();
        self.branches(process, false, &mut own)?;
        let captured = self.captures.pop().unwrap_or_default().into_names();
        self.captured += captured.len();
        if self.captured > MAX_CAPTURES {
            return Err(Refusal::TooLarge);
        }
        let captures = captured.iter().map(|&name| self.slot(name)).collect();
        let first = self.code.branches.len() as u32;
        let branches = first..first + own.len() as u32;
        self.code.branches.extend(own);
        self.code.sources.push(Source { process, captured, branches: branches.clone() });
        Ok(Guard { id: self.code.sources.len() as u32 - 1, captures, branches })
    }

    fn branches(&mut self, process: Process, is_summand: bool, found: &mut Vec<Branch>) -> Checked<()> {
        deeper(|| {
            match self.store.process_shape(process) {
                ProcessShape::Choice(summands) => {
                    for &one in summands {
                        self.branches(one, true, found)?;
                    }
                }
                ProcessShape::Rename(pairs, inner) => {
                    self.bind_renaming(pairs);
                    self.branches(*inner, is_summand, found)?;
                    self.scope.leave(pairs.len());
                }
                ProcessShape::Prefix { action, subject, objects, body: inner } => {
                    let subject = self.slot(*subject);
                    let mut body = Body::default();
                    self.bind_locals(objects, 0);
                    self.gather(*inner, objects.len(), &mut body)?;
                    self.scope.leave(objects.len());
                    let objects = take_aliases(objects, &mut body);
                    let output = action.output;
                    let replicated = action.replicated;
                    found.push(Branch { output, replicated, is_summand, subject, objects, body });
                }
                _ => return Err(Refusal::Shape),
            }
            Ok(())
        })
    }
}

/// Moves out of a body the first equator between each object and an outer channel.
fn take_aliases(objects: &[Name], body: &mut Body) -> Box<[(Name, Option<Slot>)]> {
    let mut objects: Box<[_]> = objects.iter().map(|&name| (name, None)).collect();
    body.equators.retain(|&equator| match equator {
        [Slot::Local(_), Slot::Local(_)] => true,
        [Slot::Local(local), outer] | [outer, Slot::Local(local)] => match objects.get_mut(local as usize) {
            Some((_, alias @ None)) => alias.replace(outer).is_some(),
            _ => true,
        },
        _ => true,
    });
    objects
}
