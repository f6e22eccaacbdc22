//! The flat form of a process: what is left when the laws that only rearrange have been applied.
//!
//! Each binder binds a variable of its own. At each level the hidings are gathered, `|` and `+` are lists, and the
//! equators are solved. Two processes whose flat forms differ only in the order of these lists are congruent.

use super::{Action, Checked, Few, Name, Process, ProcessShape, Scope, Side, Store, Table, count};
use crate::memory::deeper;

/// A variable of a flat form, numbered from 0.
pub type Var = u32;
/// A position in [`Flat::parts`]. A part comes after all the parts inside it.
pub type PartId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Tag {
    /// A whole process.
    Root,
    Prefix(Action),
    /// Its level lists the summands.
    Choice,
    /// A prefix in a choice, and whether it is an output. It is never folded into a replication.
    Summand(bool),
    /// A whole term, `λx⃗. let … in …`. Its level hides the variables of the lets.
    Abstraction,
    /// A let, whose subject is its variable.
    Binding,
    /// The piece of a term in this position. The head of an application is at 0.
    Position(u32),
    Variable,
    Mu,
    Pair,
    Let,
    Inject(Side),
    Case,
}

/// Variables from outside a level that its equators make equal. Inside the level they are all written `class`.
#[derive(Clone, Debug)]
pub struct Fusion {
    pub class: Var,
    pub members: Few<Var>,
}

/// `(ν hidden)(fusions | parts)`. Every hidden variable is used.
#[derive(Clone, Default, Debug)]
pub struct Level {
    pub hidden: Few<Var>,
    pub fusions: Box<[Fusion]>,
    pub parts: Few<PartId>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub tag: Tag,
    pub subject: Option<Var>,
    /// Bound in `body`, in order.
    pub binders: Few<Var>,
    pub body: Level,
}

/// A flat process or term. The whole is its last part.
#[derive(Clone, Default, Debug)]
pub struct Flat {
    pub(super) parts: Vec<Part>,
    /// For each variable, the name that it had, and whether it is free.
    pub(super) names: Vec<(Option<Name>, bool)>,
    free: Table<Name, Var>,
}

impl Flat {
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn root(&self) -> PartId {
        count(self.parts.len() - 1)
    }

    pub fn variables(&self) -> usize {
        self.names.len()
    }

    /// The name that the variable had; none for the class of a fusion.
    pub fn name(&self, var: Var) -> Option<Name> {
        self.names[var as usize].0
    }

    pub fn free_name(&self, var: Var) -> Option<Name> {
        self.name(var).filter(|_| self.names[var as usize].1)
    }

    pub(super) fn variable(&mut self, name: Option<Name>, free: bool) -> Var {
        self.names.push((name, free));
        count(self.names.len() - 1)
    }

    pub(super) fn free_variable(&mut self, name: Name) -> Var {
        self.free.get(name).unwrap_or_else(|| {
            let var = self.variable(Some(name), true);
            self.free.insert(name, var);
            var
        })
    }

    pub(super) fn push(&mut self, tag: Tag, subject: Option<Var>, binders: Few<Var>, body: Level) -> PartId {
        self.parts.push(Part { tag, subject, binders, body });
        self.root()
    }
}

impl Store {
    pub fn flatten(&self, process: Process) -> Checked<Flat> {
        self.process_extent(process).within_limits()?;
        let (flat, scope, open, equators) = Default::default();
        let mut gatherer = Gatherer { store: self, flat, scope, open, equators, starts: vec![0] };
        gatherer.part(Tag::Root, None, &[], &[process]);
        let Gatherer { flat, equators, starts, .. } = gatherer;
        let classes = (0..count(flat.variables())).map(|var| Class { parent: var, size: 1, written: var }).collect();
        let uses = vec![Use::None; flat.variables()];
        let mut solver = Solver { classes, uses, flat, equators: &equators, starts, before: Vec::new() };
        solver.solve(solver.flat.root());
        Ok(solver.flat)
    }
}

/// The first pass: renames binders apart, and gathers the hidings, equators and parts of each level.
struct Gatherer<'s> {
    store: &'s Store,
    flat: Flat,
    scope: Scope<Name, Var>,
    /// The equators of the levels that are being gathered, innermost last.
    open: Vec<[Var; 2]>,
    /// The equators of the finished parts, and where those of each start.
    equators: Vec<[Var; 2]>,
    starts: Vec<u32>,
}

impl Gatherer<'_> {
    fn var(&mut self, name: Name) -> Var {
        self.scope.get(name).unwrap_or_else(|| self.flat.free_variable(name))
    }

    fn bind(&mut self, name: Name) -> Var {
        let var = self.flat.variable(Some(name), false);
        self.scope.bind(name, var);
        var
    }

    fn part(&mut self, tag: Tag, subject: Option<Name>, objects: &[Name], body: &[Process]) -> PartId {
        let subject = subject.map(|name| self.var(name));
        let binders = objects.iter().map(|&name| self.bind(name)).collect();
        let mut level = Level::default();
        let outer = self.open.len();
        for &process in body {
            self.gather(process, tag == Tag::Choice, &mut level);
        }
        self.scope.leave(objects.len());
        self.equators.extend(self.open.drain(outer..));
        self.starts.push(count(self.equators.len()));
        self.flat.push(tag, subject, binders, level)
    }

    fn gather(&mut self, process: Process, in_choice: bool, level: &mut Level) {
        deeper(|| match self.store.process_shape(process) {
            ProcessShape::Choice(summands) if !in_choice => {
                level.parts.push(self.part(Tag::Choice, None, &[], summands));
            }
            ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                for &part in parts {
                    self.gather(part, in_choice, level);
                }
            }
            &ProcessShape::Equator(x, y) => {
                let equator = [self.var(x), self.var(y)];
                self.open.push(equator);
            }
            ProcessShape::Hide(names, body) => {
                for &name in names {
                    level.hidden.push(self.bind(name));
                }
                self.gather(*body, in_choice, level);
                self.scope.leave(names.len());
            }
            ProcessShape::Prefix { action, subject, objects, body } => {
                let tag = if in_choice { Tag::Summand(action.output) } else { Tag::Prefix(*action) };
                level.parts.push(self.part(tag, Some(*subject), objects, &[*body]));
            }
            ProcessShape::Rename(pairs, body) => {
                let targets: Few<_> = pairs.iter().map(|&(_, target)| self.var(target)).collect();
                for (&(name, _), &target) in pairs.iter().zip(&targets) {
                    self.scope.bind(name, target);
                }
                self.gather(*body, in_choice, level);
                self.scope.leave(pairs.len());
            }
        });
    }
}

/// A node of a union-find forest without path compression, so that a level's unions can be undone.
#[derive(Clone, Copy)]
struct Class {
    parent: Var,
    size: u32,
    /// At a root, the variable that stands for the class.
    written: Var,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    None,
    /// Hidden by the level whose equators are being solved.
    Local,
    Used,
}

/// The second pass: solves the equators of each level, under those of the levels around it.
struct Solver<'e> {
    flat: Flat,
    equators: &'e [[Var; 2]],
    starts: Vec<u32>,
    classes: Vec<Class>,
    uses: Vec<Use>,
    /// The roots that the open levels have touched, as they were.
    before: Vec<Class>,
}

impl Solver<'_> {
    fn find(&self, mut var: Var) -> usize {
        while self.classes[var as usize].parent != var {
            var = self.classes[var as usize].parent;
        }
        var as usize
    }

    fn mention(&mut self, var: Var) -> Var {
        self.uses[var as usize] = Use::Used;
        var
    }

    fn solve(&mut self, id: PartId) {
        deeper(|| {
            let id = id as usize;
            let outer = self.before.len();
            let subject = self.flat.parts[id].subject;
            self.flat.parts[id].subject = subject.map(|var| self.mention(self.classes[self.find(var)].written));
            let Level { hidden, parts, .. } = std::mem::take(&mut self.flat.parts[id].body);
            for &var in &hidden {
                self.uses[var as usize] = Use::Local;
            }
            let fusions = self.fuse(&self.equators[self.starts[id] as usize..self.starts[id + 1] as usize]);
            for &var in &hidden {
                self.uses[var as usize] = Use::None;
            }
            for &part in &parts {
                self.solve(part);
            }
            for root in self.before.drain(outer..) {
                self.classes[root.parent as usize] = root;
            }
            let hidden = hidden.iter().copied().filter(|&var| self.uses[var as usize] == Use::Used).collect();
            self.flat.parts[id].body = Level { hidden, fusions, parts };
        });
    }

    /// Joins the classes that one level equates, and notes in `before` how to part them again.
    fn fuse(&mut self, equators: &[[Var; 2]]) -> Box<[Fusion]> {
        let mut touched: Vec<_> =
            equators.as_flattened().iter().map(|&var| (var, self.classes[self.find(var)])).collect();
        for &[x, y] in equators {
            self.unite(x, y);
        }
        for (root, old) in &mut touched {
            *root = count(self.find(old.parent));
        }
        touched.sort_unstable_by_key(|&(root, old)| (root, old.parent));
        touched.dedup_by_key(|(_, old)| old.parent);
        self.before.extend(touched.iter().map(|&(_, old)| old));
        touched.chunk_by(|a, b| a.0 == b.0).filter_map(|merged| self.name_class(merged)).collect()
    }

    fn unite(&mut self, x: Var, y: Var) {
        let mut roots = [self.find(x), self.find(y)];
        roots.sort_by_key(|&root| self.classes[root].size);
        let [small, large] = roots;
        if small != large {
            self.classes[small].parent = count(large);
            self.classes[large].size += self.classes[small].size;
        }
    }

    /// Chooses how to write a class. A hidden name gives way to any other, by `(νx)(x = y) ≡ 1`.
    fn name_class(&mut self, merged: &[(Var, Class)]) -> Option<Fusion> {
        let root = merged[0].0 as usize;
        let outer = merged.iter().map(|(_, class)| class.written).filter(|&var| self.uses[var as usize] != Use::Local);
        let members: Few<_> = outer.collect();
        if members.len() < 2 {
            for &only in &members {
                self.classes[root].written = only;
            }
            return None;
        }
        let class = self.flat.variable(None, false);
        self.uses.push(Use::None);
        self.classes[root].written = class;
        Some(Fusion { class, members: members.iter().map(|&var| self.mention(var)).collect() })
    }
}
