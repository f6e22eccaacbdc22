//! Unknown processes, terms and contexts. What is derived of one holds of everything that it may stand for.
//!
//! An unknown process `p(x⃗)` stands for any process whose free names are among `x⃗` and *foreign* names: those that
//! stand nowhere in the result, so that nothing in it binds or equates them. Likewise for a term. No law of `≡`, σ or
//! reduction looks inside an unknown, and each survives putting a process or a term in its place. The names that
//! only the evidence for a result has can be renamed, so they need not be foreign.

use super::{Checked, Formula, Name, Process, ProcessShape, Refusal, Scope, Shape, Sort, Store, Term, TermShape};
use super::{Context, Signature, Unknown, count, require, require_arity};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// What takes the place of an unknown process: a process, and the names in it that stand for the parameters.
pub type Fillings = FxHashMap<Unknown, (Vec<Name>, Process)>;

impl Store {
    /// `p(x⃗)`
    pub fn unknown_process(&mut self, unknown: Unknown, channels: &[Name]) -> Checked<Process> {
        let parameters = match self.signature(unknown) {
            Signature::Process { parameters, .. } => parameters.len(),
            Signature::Translation { term, .. } => self.variables_of(*term)?.len() + 1,
            Signature::Term { .. } => return Err(Refusal::Shape),
        };
        require_arity(count(parameters), count(channels.len()))?;
        Ok(self.process(ProcessShape::Unknown(unknown, channels.into())))
    }

    /// `M`, with these names for its variables.
    pub fn unknown_term(&mut self, unknown: Unknown, names: &[Name]) -> Checked<Term> {
        let variables = self.variables_of(unknown)?.to_vec();
        require_arity(count(variables.len()), count(names.len()))?;
        let mut term = self.term(TermShape::Unknown(unknown));
        for ((sort, _), &name) in variables.into_iter().zip(names) {
            term = self.term(TermShape::Given(term, sort, name));
        }
        Ok(term)
    }

    /// The unknown and the variables of a term that [`Store::unknown_term`] could have made.
    pub fn as_unknown_term(&self, mut term: Term) -> Option<(Unknown, Vec<(Sort, Name)>)> {
        let mut variables = Vec::new();
        while let TermShape::Given(inner, sort, name) = self.term_shape(term) {
            variables.push((sort, name));
            term = inner;
        }
        variables.reverse();
        let TermShape::Unknown(unknown) = self.term_shape(term) else { return None };
        let sorts = self.variables_of(unknown).ok()?.iter().map(|&(sort, _)| sort);
        sorts.eq(variables.iter().map(|&(sort, _)| sort)).then_some((unknown, variables))
    }

    /// The context that stands in the place of a formula, if one does.
    pub fn as_context(&self, formula: Formula) -> Option<Context> {
        if let Shape::Context(context) = self.shape(formula) { Some(context) } else { None }
    }

    /// Puts processes for unknowns, and other names for free ones, all at once. Every binder on the way gets a fresh
    /// name, so none captures a name of a filling. The fillings themselves are not read.
    pub fn fill(&mut self, process: Process, names: &[(Name, Name)], fillings: &Fillings) -> Checked<Process> {
        self.process_extent(process).within_limits()?;
        let mut filler = Filler { store: self, fillings, names: Scope::default() };
        for &(name, image) in names {
            filler.names.bind(name, image);
        }
        filler.copy(process)
    }
}

struct Filler<'f> {
    store: &'f mut Store,
    fillings: &'f Fillings,
    names: Scope<Name, Name>,
}

impl Filler<'_> {
    fn image(&self, name: Name) -> Name {
        self.names.get(name).unwrap_or(name)
    }

    fn copy(&mut self, process: Process) -> Checked<Process> {
        deeper(|| match self.store.process_shape(process).clone() {
            ProcessShape::Parallel(parts) => {
                let parts = self.copy_all(&parts)?;
                Ok(self.store.parallel(&parts))
            }
            ProcessShape::Choice(summands) => {
                let summands = self.copy_all(&summands)?;
                self.store.choice(&summands)
            }
            ProcessShape::Equator(x, y) => Ok(self.store.equator(self.image(x), self.image(y))),
            ProcessShape::Hide(names, body) => {
                let (names, body) = self.copy_under_binders(&names, body)?;
                Ok(self.store.hide(&names, body))
            }
            ProcessShape::Prefix { action, subject, objects, body } => {
                let (objects, body) = self.copy_under_binders(&objects, body)?;
                Ok(self.store.prefix(action, self.image(subject), &objects, body))
            }
            ProcessShape::Rename(pairs, body) => {
                let pairs: Vec<_> = pairs.iter().map(|&(name, target)| (name, self.image(target))).collect();
                self.copy_under(&pairs, body)
            }
            ProcessShape::Unknown(unknown, channels) => self.occurrence(unknown, &channels),
        })
    }

    fn copy_all(&mut self, processes: &[Process]) -> Checked<Vec<Process>> {
        processes.iter().map(|&process| self.copy(process)).collect()
    }

    fn copy_under(&mut self, pairs: &[(Name, Name)], body: Process) -> Checked<Process> {
        for &(name, image) in pairs {
            self.names.bind(name, image);
        }
        let body = self.copy(body)?;
        self.names.leave(pairs.len());
        Ok(body)
    }

    fn copy_under_binders(&mut self, binders: &[Name], body: Process) -> Checked<(Vec<Name>, Process)> {
        let pairs: Vec<_> = binders.iter().map(|&name| (name, self.store.fresh_like(name))).collect();
        Ok((pairs.iter().map(|&(_, fresh)| fresh).collect(), self.copy_under(&pairs, body)?))
    }

    fn occurrence(&mut self, unknown: Unknown, channels: &[Name]) -> Checked<Process> {
        let channels: Vec<_> = channels.iter().map(|&channel| self.image(channel)).collect();
        let Some((parameters, filling)) = self.fillings.get(&unknown) else {
            return self.store.unknown_process(unknown, &channels);
        };
        require(parameters.len() == channels.len(), Refusal::Mismatch)?;
        let pairs: Vec<_> = parameters.iter().copied().zip(channels).collect();
        Ok(self.store.rename(&pairs, *filling))
    }
}
