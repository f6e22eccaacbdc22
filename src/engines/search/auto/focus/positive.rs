//! The phase with choices: one formula is in focus, and is followed for as long as its rule has something to choose.
//!
//! Throughout, `others` are the linear entries beside it, sorted.

use super::memo::Zone;
use super::{FocusedSearch, FoundPlan};
use crate::calculus::admits;
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::Inference;
use crate::engines::search::auto::witness::{Surroundings, witnesses};
use crate::engines::search::{Failures, Found, open};
use crate::kernel::{Formula, Modality, Side};
use crate::memory::deeper;
use std::rc::Rc;

impl FocusedSearch<'_> {
    pub(super) fn focus(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> FoundPlan {
        use FormulaKind::*;
        deeper(|| {
            self.meter.spend(1)?;
            if let Some(link) = self.axiom(zone, formula, others) {
                return Ok(Found::Yes(link));
            }
            match kind(self.store, formula) {
                Literal(sign) if sign == self.positive => Ok(Found::No),
                Tensor(..) => self.tensor(zone, formula, others, depth),
                Plus(parts) => self.either(zone, formula, parts, others, depth),
                Exists => self.exists(zone, formula, others, depth),
                Modal(Modality::Bang | Modality::Down, body) => {
                    if !self.admits_all(formula, others) {
                        return Ok(Found::No);
                    }
                    let premise = self.invert(zone, others.to_vec(), vec![body], depth)?;
                    Ok(self.conclude(Inference::Modal, formula, premise, body))
                }
                // The focus ends here.
                Literal(_)
                | Par(..)
                | With(_)
                | Join(_)
                | Meet(_)
                | Forall(_)
                | Fix
                | Modal(Modality::WhyNot | Modality::Up, _) => self.invert(zone, others.to_vec(), vec![formula], depth),
            }
        })
    }

    /// Whether a formula in focus may have these linear entries beside it.
    pub(super) fn admits_all(&self, formula: Formula, others: &[Formula]) -> bool {
        use FormulaKind::*;
        match kind(self.store, formula) {
            Modal(modality @ (Modality::Bang | Modality::Down), _) => {
                others.iter().all(|&other| admits(self.store, modality, other))
            }
            Modal(Modality::WhyNot | Modality::Up, _) => true,
            Literal(_) | Tensor(..) | Par(..) | Plus(_) | With(_) | Join(_) | Meet(_) | Forall(_) | Exists | Fix => {
                true
            }
        }
    }

    /// A `⊕` or a `∨`.
    pub(super) fn either(
        &mut self,
        zone: &Rc<Zone>,
        formula: Formula,
        parts: [Formula; 2],
        others: &[Formula],
        depth: u32,
    ) -> FoundPlan {
        let mut failures = Failures::default();
        for (side, part) in [Side::Left, Side::Right].into_iter().zip(parts) {
            match self.invert(zone, others.to_vec(), vec![part], depth)? {
                Found::Yes(premise) => {
                    return Ok(Found::Yes(self.step(Inference::Choose(side), formula, premise, &[part])));
                }
                failure => failures.note(&failure),
            }
        }
        Ok(failures.verdict())
    }

    /// Never refutes, since the right witness may be one that is not tried.
    fn exists(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> FoundPlan {
        let around = Surroundings { linear: others, reusable: &zone.formulas, root: &self.root };
        for witness in witnesses(self.store, &mut self.meter, &mut self.features, formula, &around)? {
            let Some(depth) = self.descend(depth, witness.cost) else { continue };
            let instance = open(self.store, &mut self.meter, formula, witness.formula)?;
            if let Found::Yes(premise) = self.focus(zone, instance, others, depth)? {
                return Ok(Found::Yes(self.step(Inference::Exists(witness.formula), formula, premise, &[instance])));
            }
        }
        self.lacks_witnesses = true;
        Ok(Found::GaveUp)
    }
}
