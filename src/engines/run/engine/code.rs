//! A process compiled for the engine. Each prefix is compiled once, however many copies of it run.

use crate::kernel::{Checked, Name, Process, ProcessShape, Refusal, Scope, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The most captured names in all, since a name is captured by every prefix between its binder and its use.
const MAX_CAPTURES: usize = 1 << 24;

/// Where a running body finds a channel.
#[derive(Clone, Copy)]
pub enum ChannelRef {
    /// A free name of the whole process.
    Free(u32),
    /// Kept by the thread.
    Captured(u32),
    /// An object of the prefix, or after those, a name that the body hides.
    Local(u32),
}

/// `(ν hidden)(equators | guards)`
#[derive(Default)]
pub struct BodyCode {
    pub hidden: Vec<Name>,
    pub equators: Vec<[ChannelRef; 2]>,
    pub guards: Vec<GuardSite>,
}

/// A prefix or a choice, where it stands in a body.
pub struct GuardSite {
    /// Its position in [`Compiled::guards`].
    pub id: u32,
    /// Where the body around it has the channels that it captures.
    pub captures: Box<[ChannelRef]>,
    pub branches: std::ops::Range<u32>,
}

/// A prefix or a choice, with what is needed to write a thread of it out again.
pub struct GuardCode {
    pub process: Process,
    /// The names in it that are bound outside it. A thread keeps a channel for each.
    pub captured: Box<[Name]>,
    pub branches: std::ops::Range<u32>,
}

/// A prefix, alone or as a summand.
pub struct Branch {
    pub output: bool,
    pub replicated: bool,
    pub is_summand: bool,
    pub subject: ChannelRef,
    pub objects: Box<[Object]>,
    pub body: BodyCode,
}

/// A name that a prefix binds.
pub struct Object {
    pub name: Name,
    /// The outer channel that the body equates it to. So `ū⟨x⟩` passes `x` and makes no channel.
    pub alias: Option<ChannelRef>,
}

#[derive(Default)]
pub struct Compiled {
    pub free: Vec<Name>,
    pub guards: Vec<GuardCode>,
    pub branches: Vec<Branch>,
    pub root: BodyCode,
}

impl Compiled {
    pub fn of(store: &Store, process: Process) -> Checked<Compiled> {
        store.process_extent(process).within_limits()?;
        let mut compiler = Compiler {
            store,
            code: Compiled::default(),
            scope: Scope::default(),
            free: Numbering::default(),
            captures: Vec::new(),
            captured: 0,
        };
        let mut root = BodyCode::default();
        compiler.gather(process, 0, &mut root)?;
        Ok(Compiled { root, ..compiler.code })
    }
}

/// Names, numbered as they come.
#[derive(Default)]
struct Numbering {
    numbers: FxHashMap<Name, u32>,
}

impl Numbering {
    fn number(&mut self, name: Name) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry(name).or_insert(next)
    }

    fn into_names(self) -> Box<[Name]> {
        let mut names: Vec<_> = self.numbers.into_iter().collect();
        names.sort_unstable_by_key(|&(_, number)| number);
        names.into_iter().map(|(name, _)| name).collect()
    }
}

/// A bound name, as the compiler knows it.
#[derive(Clone, Copy)]
struct BoundName {
    /// The number of guards around its binder.
    depth: usize,
    /// Where the body at that depth finds it.
    reference: ChannelRef,
}

struct Compiler<'s> {
    store: &'s Store,
    code: Compiled,
    scope: Scope<Name, BoundName>,
    free: Numbering,
    /// What each open guard captures, outermost first.
    captures: Vec<Numbering>,
    /// The number of captured names in all closed guards.
    captured: usize,
}

impl Compiler<'_> {
    fn refer_to(&mut self, name: Name) -> ChannelRef {
        let depth = self.captures.len();
        match self.scope.get(name) {
            Some(bound) if bound.depth == depth => bound.reference,
            Some(_) => ChannelRef::Captured(self.captures[depth - 1].number(name)),
            None => {
                let number = self.free.number(name);
                if number as usize == self.code.free.len() {
                    self.code.free.push(name);
                }
                ChannelRef::Free(number)
            }
        }
    }

    fn bind_locals(&mut self, names: &[Name], first: usize) {
        for (position, &name) in names.iter().enumerate() {
            let reference = ChannelRef::Local((first + position) as u32);
            self.scope.bind(name, BoundName { depth: self.captures.len(), reference });
        }
    }

    fn bind_renaming(&mut self, pairs: &[(Name, Name)]) {
        let references: Vec<_> = pairs.iter().map(|&(_, target)| self.refer_to(target)).collect();
        for (&(name, _), reference) in pairs.iter().zip(references) {
            self.scope.bind(name, BoundName { depth: self.captures.len(), reference });
        }
    }

    /// Adds a process to the body of a prefix with this many objects.
    fn gather(&mut self, process: Process, arity: usize, body: &mut BodyCode) -> Checked<()> {
        deeper(|| {
            match self.store.process_shape(process) {
                ProcessShape::Parallel(parts) => {
                    for &part in parts {
                        self.gather(part, arity, body)?;
                    }
                }
                &ProcessShape::Equator(x, y) => body.equators.push([self.refer_to(x), self.refer_to(y)]),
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
                ProcessShape::Unknown(..) => return Err(Refusal::Shape),
            }
            Ok(())
        })
    }

    fn guard(&mut self, process: Process) -> Checked<GuardSite> {
        self.captures.push(Numbering::default());
        let mut own = Vec::new();
        self.branches(process, false, &mut own)?;
        let captured = self.captures.pop().unwrap_or_default().into_names();
        self.captured += captured.len();
        if self.captured > MAX_CAPTURES {
            return Err(Refusal::TooLarge);
        }
        let captures = captured.iter().map(|&name| self.refer_to(name)).collect();
        let first = self.code.branches.len() as u32;
        let branches = first..first + own.len() as u32;
        self.code.branches.extend(own);
        self.code.guards.push(GuardCode { process, captured, branches: branches.clone() });
        Ok(GuardSite { id: self.code.guards.len() as u32 - 1, captures, branches })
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
                    let subject = self.refer_to(*subject);
                    let mut body = BodyCode::default();
                    self.bind_locals(objects, 0);
                    self.gather(*inner, objects.len(), &mut body)?;
                    self.scope.leave(objects.len());
                    let objects = take_aliases(objects, &mut body);
                    let output = action.output;
                    let replicated = action.replicated;
                    found.push(Branch { output, replicated, is_summand, subject, objects, body });
                }
                ProcessShape::Parallel(_)
                | ProcessShape::Equator(..)
                | ProcessShape::Hide(..)
                | ProcessShape::Unknown(..) => {
                    return Err(Refusal::Shape);
                }
            }
            Ok(())
        })
    }
}

/// Moves out of a body the first equator between each object and an outer channel.
fn take_aliases(names: &[Name], body: &mut BodyCode) -> Box<[Object]> {
    let mut objects: Box<[_]> = names.iter().map(|&name| Object { name, alias: None }).collect();
    for equator in std::mem::take(&mut body.equators) {
        if let Some((local, outer)) = local_and_outer(equator)
            && let Some(object) = objects.get_mut(local as usize)
            && object.alias.is_none()
        {
            object.alias = Some(outer);
        } else {
            body.equators.push(equator);
        }
    }
    objects
}

/// The two sides of an equator of which exactly one is local.
fn local_and_outer(equator: [ChannelRef; 2]) -> Option<(u32, ChannelRef)> {
    match equator {
        [ChannelRef::Local(_), ChannelRef::Local(_)] => None,
        [ChannelRef::Local(local), outer] | [outer, ChannelRef::Local(local)] => Some((local, outer)),
        [ChannelRef::Free(_) | ChannelRef::Captured(_), ChannelRef::Free(_) | ChannelRef::Captured(_)] => None,
    }
}
