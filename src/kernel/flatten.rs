//! The first pass from a process to its flat form: gathers the hidings, the equators and the parts of each level.
//!
//! **Why the result is congruent.** Each binder gets a new variable, which is a renaming of bound names, and a pending
//! renaming is carried out on the way. Then no variable is free outside the scope of its `ν`, so by
//! `p | (νx)q ≡ (νx)(p | q)` each hiding moves out to the nearest prefix, and no further. What is left of a level is
//! built with `|` and `1`, which make a commutative monoid, so it is a list. The summands of a choice are a list too.

use super::equators::{Equators, solve};
use super::flat::{Flat, Level, Part, PartId, Provenance, Tag, Var};
use super::{Checked, Name, Process, ProcessShape, Scope, Store, Unknown, count};
use crate::memory::deeper;

impl Store {
    pub fn flatten(&self, process: Process) -> Checked<Flat> {
        self.process_extent(process).within_limits()?;
        let mut gatherer = Gatherer {
            store: self,
            flat: Flat::default(),
            scope: Scope::default(),
            open_hidden: Vec::new(),
            open_parts: Vec::new(),
            open_equators: Vec::new(),
            equators: Equators::default(),
        };
        gatherer.part(Tag::Root, None, &[], &[process]);
        Ok(solve(gatherer.flat, &gatherer.equators))
    }
}

struct Gatherer<'s> {
    store: &'s Store,
    flat: Flat,
    scope: Scope<Name, Var>,
    /// What has been found for the levels that are not finished, innermost last.
    open_hidden: Vec<Var>,
    open_parts: Vec<PartId>,
    open_equators: Vec<[Var; 2]>,
    /// Those of the finished parts.
    equators: Equators,
}

impl Gatherer<'_> {
    fn var(&mut self, name: Name) -> Var {
        self.scope.get(name).unwrap_or_else(|| self.flat.free_variable(name))
    }

    fn bind(&mut self, name: Name) -> Var {
        let var = self.flat.new_variable(Provenance::Bound(name));
        self.scope.bind(name, var);
        var
    }

    /// Makes a part, whose level has all that is in `body`, and adds it to the level around it.
    #[inline(never)]
    fn part(&mut self, tag: Tag, subject: Option<Name>, objects: &[Name], body: &[Process]) {
        // The subject is outside the scope of the objects.
        let subject = subject.map(|name| self.var(name));
        let binders = objects.iter().map(|&name| self.bind(name)).collect();
        let first_hidden = self.open_hidden.len();
        let first_part = self.open_parts.len();
        let first_equator = self.open_equators.len();
        for &process in body {
            self.gather(process, tag == Tag::Choice);
        }
        self.scope.leave(objects.len());
        let hidden = self.open_hidden.drain(first_hidden..).collect();
        let parts = self.open_parts.drain(first_part..).collect();
        self.equators.add_part(self.open_equators.drain(first_equator..));
        let id = self.flat.push(Part { tag, subject, binders, body: Level { hidden, fusions: Box::default(), parts } });
        self.open_parts.push(id);
    }

    /// Adds a process to the innermost open level. In a choice there are only prefixes, choices and renamings.
    fn gather(&mut self, process: Process, in_choice: bool) {
        deeper(|| match self.store.process_shape(process) {
            ProcessShape::Choice(summands) if !in_choice => self.part(Tag::Choice, None, &[], summands),
            ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                for &part in parts {
                    self.gather(part, in_choice);
                }
            }
            &ProcessShape::Equator(x, y) => {
                let equator = [self.var(x), self.var(y)];
                self.open_equators.push(equator);
            }
            ProcessShape::Hide(names, body) => {
                for &name in names {
                    let var = self.bind(name);
                    self.open_hidden.push(var);
                }
                self.gather(*body, in_choice);
                self.scope.leave(names.len());
            }
            ProcessShape::Prefix { action, subject, objects, body } => {
                let tag = if in_choice { Tag::Summand(action.output) } else { Tag::Prefix(*action) };
                self.part(tag, Some(*subject), objects, &[*body]);
            }
            ProcessShape::Rename(pairs, body) => {
                self.rename(pairs);
                self.gather(*body, in_choice);
                self.scope.leave(pairs.len());
            }
            ProcessShape::Unknown(unknown, channels) => self.unknown(*unknown, channels),
        })
    }

    /// Its channels are subjects, so equators act on them as they would on the names in any process.
    #[inline(never)]
    fn unknown(&mut self, unknown: Unknown, channels: &[Name]) {
        let first_part = self.open_parts.len();
        for (position, &channel) in channels.iter().enumerate() {
            self.part(Tag::Position(count(position)), Some(channel), &[], &[]);
        }
        let body = Level { parts: self.open_parts.drain(first_part..).collect(), ..Level::default() };
        self.equators.add_part(std::iter::empty());
        let id = self.flat.push(Part { tag: Tag::Unknown(unknown), subject: None, binders: Box::default(), body });
        self.open_parts.push(id);
    }

    /// The names change all at once, so every target is looked up before any name is bound.
    #[inline(never)]
    fn rename(&mut self, pairs: &[(Name, Name)]) {
        let targets: Vec<_> = pairs.iter().map(|&(_, target)| self.var(target)).collect();
        for (&(name, _), target) in pairs.iter().zip(targets) {
            self.scope.bind(name, target);
        }
    }
}
