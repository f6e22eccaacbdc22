//! Copies into a store of one's own. A store only grows, so a search works in one that it can drop.

use crate::calculus::expression::refill;
use crate::kernel::{Checked, Name, Process, ProcessShape, Scope, Signature, Sort, Store, Term, TermShape, Unknown};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A finding, with the store of the search that made it. Its processes and fresh names mean nothing in another store.
pub struct Settled<F> {
    pub store: Store,
    pub finding: F,
}

/// Copies processes and terms from one store into another.
pub struct Importer<'s> {
    from: &'s Store,
    store: &'s mut Store,
    names: FxHashMap<Name, Name>,
}

impl<'s> Importer<'s> {
    pub fn new(from: &'s Store, store: &'s mut Store) -> Importer<'s> {
        Importer { from, store, names: FxHashMap::default() }
    }

    fn fresh_like(&mut self, model: Name) -> Name {
        match self.from.origin(model) {
            Some(origin) => self.store.fresh_like(origin),
            None => self.store.fresh(),
        }
    }

    /// A written name stays, and a fresh one has one counterpart.
    fn name(&mut self, name: Name) -> Name {
        if name.number().is_some() {
            return name;
        }
        if let Some(&known) = self.names.get(&name) {
            return known;
        }
        let copy = self.fresh_like(name);
        self.names.insert(name, copy);
        copy
    }

    fn names(&mut self, names: &[Name]) -> Vec<Name> {
        names.iter().map(|&name| self.name(name)).collect()
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Checked<Unknown> {
        let signature = match self.from.signature(unknown) {
            Signature::Process { name, parameters } => {
                Signature::Process { name: self.name(*name), parameters: self.names(parameters).into() }
            }
            Signature::Term { name, variables } => {
                let variables = variables.iter().map(|&(sort, variable)| (sort, self.name(variable))).collect();
                Signature::Term { name: self.name(*name), variables }
            }
            Signature::Translation { term, pair } => {
                Signature::Translation { term: self.unknown(*term)?, pair: pair.clone() }
            }
        };
        self.store.unknown(signature)
    }

    fn processes(&mut self, processes: &[Process]) -> Checked<Vec<Process>> {
        processes.iter().map(|&process| self.process(process)).collect()
    }

    pub fn process(&mut self, process: Process) -> Checked<Process> {
        deeper(|| {
            self.from.process_extent(process).within_limits()?;
            Ok(match self.from.process_shape(process) {
                ProcessShape::Parallel(parts) => {
                    let parts = self.processes(parts)?;
                    self.store.parallel(&parts)
                }
                ProcessShape::Choice(summands) => {
                    let summands = self.processes(summands)?;
                    self.store.choice(&summands)?
                }
                &ProcessShape::Equator(x, y) => {
                    let x = self.name(x);
                    let y = self.name(y);
                    self.store.equator(x, y)
                }
                ProcessShape::Hide(names, body) => {
                    let names = self.names(names);
                    let body = self.process(*body)?;
                    self.store.hide(&names, body)
                }
                ProcessShape::Prefix { action, subject, objects, body } => {
                    let subject = self.name(*subject);
                    let objects = self.names(objects);
                    let body = self.process(*body)?;
                    self.store.prefix(*action, subject, &objects, body)
                }
                ProcessShape::Rename(pairs, body) => {
                    let pairs: Vec<_> = pairs.iter().map(|&(x, y)| (self.name(x), self.name(y))).collect();
                    let body = self.process(*body)?;
                    self.store.rename(&pairs, body)
                }
                ProcessShape::Unknown(unknown, channels) => {
                    let unknown = self.unknown(*unknown)?;
                    let channels = self.names(channels);
                    self.store.unknown_process(unknown, &channels)?
                }
            })
        })
    }

    /// In the copy, each binder binds a name of its own. The term has no unknown.
    pub fn term(&mut self, term: Term) -> Checked<Term> {
        self.from.term_extent(term).within_limits()?;
        Ok(self.term_in(term, &mut Scope::default()))
    }

    fn term_in(&mut self, term: Term, scope: &mut Scope<(Sort, Name), Name>) -> Term {
        deeper(|| {
            let shape = self.from.term_shape(term);
            let mut children = Vec::new();
            let mut names = Vec::new();
            if let TermShape::Var(x) = shape {
                names.push(self.variable(Sort::Lambda, x, scope));
            }
            for (child, bound) in shape.children() {
                for &(sort, name) in bound.iter().flatten() {
                    let fresh = self.fresh_like(name);
                    scope.bind((sort, name), fresh);
                    names.push(fresh);
                }
                if let TermShape::Mu(_, b, _) = shape {
                    names.push(self.variable(Sort::Mu, b, scope));
                }
                children.push(self.term_in(child, scope));
                scope.leave(bound.iter().flatten().count());
            }
            self.store.term(refill(shape, &names, &children))
        })
    }

    fn variable(&mut self, sort: Sort, name: Name, scope: &Scope<(Sort, Name), Name>) -> Name {
        match scope.get((sort, name)) {
            Some(bound) => bound,
            None => self.name(name),
        }
    }
}
