//! From a flat form back to a process or a term, to be shown or run.

use crate::calculus::Subject;
use crate::kernel::Var;
use crate::kernel::{Action, Checked, Flat, Level, Name, Part, PartId, Process, Refusal, Store, Tag, Term, TermShape};
use crate::memory::deeper;

/// Gives each bound variable of a flat form a fresh name, modelled on the one that it had.
pub struct Rebuilder<'f> {
    flat: &'f Flat,
    names: Vec<Name>,
}

impl<'f> Rebuilder<'f> {
    pub fn new(store: &mut Store, flat: &'f Flat) -> Rebuilder<'f> {
        let mut names = Vec::with_capacity(flat.variables());
        for var in 0..flat.variables() as Var {
            names.push(match (flat.free_name(var), flat.name(var)) {
                (Some(free), _) => free,
                (None, Some(model)) => store.fresh_like(model),
                (None, None) => store.fresh(),
            });
        }
        // Outer levels first. A class is written as one of its members: a free one if it can, and not a binder of its
        // part.
        for part in flat.parts().iter().rev() {
            for fusion in &part.body.fusions {
                let written = fusion.members.iter().min_by_key(|&&var| {
                    let is_fresh = names[var as usize].number().is_none();
                    let is_binder = part.binders.binary_search(&var).is_ok();
                    (is_fresh, is_binder, var)
                });
                if let Some(&written) = written {
                    names[fusion.class as usize] = names[written as usize];
                }
            }
        }
        Rebuilder { flat, names }
    }

    pub fn name(&self, var: Var) -> Name {
        self.names[var as usize]
    }

    pub fn names(&self, vars: &[Var]) -> Vec<Name> {
        vars.iter().map(|&var| self.name(var)).collect()
    }

    fn part(&self, id: PartId) -> &'f Part {
        &self.flat.parts()[id as usize]
    }

    /// The process that a part of a flat process stands for.
    pub fn process(&self, store: &mut Store, id: PartId) -> Checked<Process> {
        deeper(|| {
            let Part { tag, subject, binders, body } = self.part(id);
            let action = match *tag {
                Tag::Prefix(action) => action,
                Tag::Summand(output) => Action { output, replicated: false },
                Tag::Choice => {
                    let summands = self.processes(store, &body.parts)?;
                    return store.choice(&summands);
                }
                Tag::Root => return self.level(store, body),
                Tag::Unknown(unknown) => {
                    let channels = body.parts.iter().filter_map(|&position| self.part(position).subject);
                    return store.unknown_process(unknown, &self.names(&Vec::from_iter(channels)));
                }
                Tag::Abstraction | Tag::Binding | Tag::Position(_) | Tag::Given(_) => return Err(Refusal::Shape),
                Tag::Variable | Tag::Mu | Tag::Pair | Tag::Let | Tag::Inject(_) | Tag::Case => {
                    return Err(Refusal::Shape);
                }
            };
            let subject = self.name(subject.ok_or(Refusal::Shape)?);
            let body = self.level(store, body)?;
            Ok(store.prefix(action, subject, &self.names(binders), body))
        })
    }

    fn processes(&self, store: &mut Store, parts: &[PartId]) -> Checked<Vec<Process>> {
        parts.iter().map(|&part| self.process(store, part)).collect()
    }

    /// `(ν hidden)(equators | parts)`
    pub fn level(&self, store: &mut Store, level: &Level) -> Checked<Process> {
        let mut fusions: Vec<_> = level.fusions.iter().collect();
        // In the order of the binders, so that `ū⟨x y⟩` is recognised.
        fusions.sort_by_key(|fusion| {
            fusion.members.iter().filter(|&&var| self.name(var) != self.name(fusion.class)).min()
        });
        let mut parts = Vec::new();
        for fusion in fusions {
            let class = self.name(fusion.class);
            for &member in &fusion.members {
                if self.name(member) != class {
                    parts.push(store.equator(class, self.name(member)));
                }
            }
        }
        parts.extend(self.processes(store, &level.parts)?);
        let body = store.parallel(&parts);
        Ok(if level.hidden.is_empty() { body } else { store.hide(&self.names(&level.hidden), body) })
    }

    /// The σ-normal form that a whole flat term, or one of its arguments, stands for.
    pub fn term(&self, store: &mut Store, id: PartId) -> Checked<Term> {
        deeper(|| {
            let Part { tag, subject, binders, body } = self.part(id);
            if *tag != Tag::Abstraction {
                return self.head(store, *tag, subject.map(|var| self.name(var)), &body.parts);
            }
            // Lets come first, each after those that it depends on.
            let (lets, pieces) = body.parts.split_at(body.hidden.len());
            let (head, arguments) = pieces.split_first().ok_or(Refusal::Shape)?;
            let mut term = self.inside(store, *head)?;
            for &argument in arguments {
                let argument = self.inside(store, argument)?;
                term = store.term(TermShape::App(term, argument));
            }
            for (&binding, &var) in lets.iter().zip(&body.hidden).rev() {
                let function = store.term(TermShape::Abs(self.name(var), term));
                let argument = self.inside(store, binding)?;
                term = store.term(TermShape::App(function, argument));
            }
            for &var in binders.iter().rev() {
                term = store.term(TermShape::Abs(self.name(var), term));
            }
            Ok(term)
        })
    }

    /// The one term in a let or a position.
    fn inside(&self, store: &mut Store, wrapper: PartId) -> Checked<Term> {
        self.term(store, self.part(wrapper).body.parts[0])
    }

    /// The head of an application, which is neither an abstraction nor an application itself.
    fn head(&self, store: &mut Store, tag: Tag, subject: Option<Name>, pieces: &[PartId]) -> Checked<Term> {
        let terms = pieces.iter().map(|&piece| self.inside(store, piece)).collect::<Checked<Vec<_>>>()?;
        let bound: Vec<_> = pieces.iter().flat_map(|&piece| self.names(&self.part(piece).binders)).collect();
        let shape = match (tag, subject, &terms[..], &bound[..]) {
            (Tag::Variable, Some(x), [], []) => TermShape::Var(x),
            (Tag::Mu, target, &[m], &[a]) => TermShape::Mu(a, target.unwrap_or(a), m),
            (Tag::Pair, _, &[m, n], []) => TermShape::Pair(m, n),
            (Tag::Let, _, &[m, n], &[x, y]) => TermShape::Let(x, y, m, n),
            (Tag::Inject(side), _, &[m], []) => TermShape::Inject(side, m),
            (Tag::Case, _, &[m, n, p], &[x, y]) => TermShape::Case(m, (x, n), (y, p)),
            (Tag::Unknown(unknown), _, [], []) => TermShape::Unknown(unknown),
            (Tag::Given(sort), Some(x), &[m], []) => TermShape::Given(m, sort, x),
            (Tag::Unknown(_) | Tag::Given(_), ..)
            | (Tag::Variable | Tag::Mu | Tag::Pair | Tag::Let | Tag::Inject(_) | Tag::Case, ..)
            | (Tag::Abstraction | Tag::Binding | Tag::Position(_), ..)
            | (Tag::Root | Tag::Prefix(_) | Tag::Summand(_) | Tag::Choice, ..) => return Err(Refusal::Shape),
        };
        Ok(store.term(shape))
    }

    /// The process or term that a part stands for.
    pub fn subject(&self, store: &mut Store, id: PartId) -> Checked<Subject> {
        match self.part(id).tag {
            Tag::Root | Tag::Prefix(_) | Tag::Summand(_) | Tag::Choice => self.process(store, id).map(Into::into),
            Tag::Unknown(unknown) if store.variables_of(unknown).is_err() => self.process(store, id).map(Into::into),
            Tag::Unknown(_) | Tag::Given(_) => self.term(store, id).map(Into::into),
            Tag::Binding | Tag::Position(_) => self.inside(store, id).map(Into::into),
            Tag::Abstraction | Tag::Variable | Tag::Mu | Tag::Pair | Tag::Let | Tag::Inject(_) | Tag::Case => {
                self.term(store, id).map(Into::into)
            }
        }
    }
}

/// A congruent process with its hidings gathered and its equators solved.
pub fn simplify(store: &mut Store, process: Process) -> Checked<Process> {
    let flat = store.flatten(process)?;
    Rebuilder::new(store, &flat).process(store, flat.root())
}
