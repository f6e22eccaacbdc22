//! From the bounds of an unknown to formulas that it may be. They are only suggestions, and refute nothing.

use super::BoundSolver;
use crate::calculus::expression::{atoms_of, bind};
use crate::engines::search::{Exhausted, Searched};
use crate::kernel::{Atom, Binder, Connective, Formula, Shape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

impl BoundSolver<'_> {
    /// Values for an unknown: the join of its lower bounds, the meet of its upper ones, the least and the greatest.
    pub(super) fn candidates(&mut self, unknown: Formula) -> Searched<Vec<Formula>> {
        let mut candidates = Vec::new();
        for dual in [true, false] {
            if let Some(value) = self.meet_of_uppers(unknown.dual_if(dual), &mut Vec::new())? {
                candidates.push(value.dual_if(dual));
            }
        }
        let least = self.least(self.store.arity(unknown))?;
        candidates.extend([least, least.dual()]);
        Ok(candidates)
    }

    /// `∀X.X`
    fn least(&mut self, arity: u32) -> Searched<Formula> {
        let body = self.store.formula(Shape::Bound { index: 0, arity, dual: false })?;
        let variable = Atom { name: self.store.fresh(), arity };
        Ok(self.store.formula(Shape::Binder(Binder::Forall, variable, body))?)
    }

    /// The greatest value under the bounds of a literal, if it has any. The unknowns in `pending` are left in it.
    fn meet_of_uppers(&mut self, literal: Formula, pending: &mut Vec<Atom>) -> Searched<Option<Formula>> {
        deeper(|| {
            let Shape::Atom { atom, dual } = self.store.shape(literal) else { return Err(Exhausted) };
            let mut uppers = self.state.uppers.get(&literal).cloned().unwrap_or_default();
            // Transitivity has copied the bounds of these.
            uppers.retain(|&upper| !self.is_unknown(upper));
            pending.push(atom);
            let mut meet = None;
            for upper in uppers {
                let upper = self.resolved(upper, pending)?;
                let upper = self.generalised(upper, Some(atom.name))?;
                meet = Some(match meet {
                    Some(earlier) => self.store.binary(Connective::Meet, earlier, upper)?,
                    None => upper,
                });
            }
            pending.pop();
            let Some(meet) = meet else { return Ok(None) };
            if !self.store.occurs(atom, [meet]) {
                return Ok(Some(meet));
            }
            // An unknown that occurs in its own bound is a fix point.
            let binder = if dual { Binder::Mu } else { Binder::Nu };
            let fixed = bind(self.store, binder, atom, meet.dual_if(dual));
            Ok(fixed.ok().map(|fixed| fixed.dual_if(dual)))
        })
    }

    /// The formula with a value for each unknown that is not `pending`.
    fn resolved(&mut self, formula: Formula, pending: &mut Vec<Atom>) -> Searched<Formula> {
        let mut values = FxHashMap::default();
        for atom in atoms_of(self.store, [formula]) {
            self.meter.spend(1 + pending.len())?;
            if self.state.unknowns.contains(&atom.name) && !pending.contains(&atom) {
                let unknown = self.store.atom(atom)?;
                let value = match self.meet_of_uppers(unknown.dual(), pending)? {
                    Some(dual) => Some(dual.dual()),
                    None => self.meet_of_uppers(unknown, pending)?,
                };
                let value = match value {
                    Some(value) => value,
                    None => self.least(atom.arity)?,
                };
                values.insert(atom, value);
            }
        }
        Ok(self.store.substitute(formula, &values)?)
    }
}
