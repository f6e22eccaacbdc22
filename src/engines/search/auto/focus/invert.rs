//! The phase without choices: the rules whose premises hold whenever their conclusion does.

use super::memo::Zone;
use super::{FocusedSearch, FoundPlan};
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::{Inference, PlanPremise};
use crate::engines::search::{Found, Searched, open};
use crate::kernel::{Atom, Formula, Modality};
use crate::memory::deeper;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// A rule with one premise that was applied, and waits for the plan of that premise.
struct AppliedRule {
    inference: Inference,
    principal: Formula,
    parts: SmallVec<[Formula; 2]>,
}

/// A `&` or a `∧`: each part makes a premise, with the whole context.
pub struct Conjunction {
    pub inference: Inference,
    pub principal: Formula,
    pub parts: [Formula; 2],
}

impl FocusedSearch<'_> {
    /// Applies the invertible rules to the `pending` entries, the last first. The `linear` ones have none.
    pub(super) fn invert(
        &mut self,
        zone: &Rc<Zone>,
        mut linear: Vec<Formula>,
        mut pending: Vec<Formula>,
        depth: u32,
    ) -> FoundPlan {
        use FormulaKind::*;
        deeper(|| {
            let mut applied = Vec::new();
            let mut reusable = Vec::new();
            let found = loop {
                self.meter.spend(1)?;
                let Some(principal) = pending.pop() else {
                    linear.sort();
                    let zone = self.extended(zone, reusable)?;
                    break self.stable(&zone, &linear, depth)?;
                };
                if linear.len() + pending.len() <= 1
                    && let Some(link) = self.axiom(zone, principal, &[&linear[..], &pending].concat())
                {
                    break Found::Yes(link);
                }
                match kind(self.store, principal) {
                    Par(a, b) => {
                        pending.extend([b, a]);
                        applied.push(AppliedRule { inference: Inference::Par, principal, parts: smallvec![a, b] });
                    }
                    Forall(arity) => {
                        let eigenvariable = Atom { name: self.store.fresh(), arity };
                        let witness = self.store.atom(eigenvariable)?;
                        let body = open(self.store, &mut self.meter, principal, witness)?;
                        pending.push(body);
                        let inference = Inference::Forall(eigenvariable);
                        applied.push(AppliedRule { inference, principal, parts: smallvec![body] });
                    }
                    With(parts) => {
                        let zone = self.extended(zone, reusable)?;
                        let with = Conjunction { inference: Inference::With, principal, parts };
                        break self.both(&zone, with, &linear, &pending, depth)?;
                    }
                    Modal(Modality::WhyNot, _) => reusable.push(principal),
                    Modal(Modality::Bang | Modality::Down | Modality::Up, _) => linear.push(principal),
                    Literal(_) | Tensor(..) | Plus(_) | Join(_) | Meet(_) | Exists | Fix => linear.push(principal),
                }
            };
            let Found::Yes(mut plan) = found else { return Ok(found) };
            for AppliedRule { inference, principal, parts } in applied.into_iter().rev() {
                plan = self.step(inference, principal, plan, &parts);
            }
            Ok(Found::Yes(plan))
        })
    }

    /// The zone with these `?` entries too.
    fn extended(&mut self, zone: &Rc<Zone>, mut added: Vec<Formula>) -> Searched<Rc<Zone>> {
        added.retain(|&formula| !zone.has(formula));
        if added.is_empty() { Ok(zone.clone()) } else { self.zone([&zone.formulas[..], &added].concat()) }
    }

    pub(super) fn both(
        &mut self,
        zone: &Rc<Zone>,
        Conjunction { inference, principal, parts }: Conjunction,
        linear: &[Formula],
        pending: &[Formula],
        depth: u32,
    ) -> FoundPlan {
        let mut premises = Vec::new();
        for part in parts {
            let found = self.invert(zone, linear.to_vec(), [pending, &[part]].concat(), depth)?;
            let Found::Yes(plan) = found else { return Ok(found) };
            premises.push(PlanPremise::taking(plan, &[part]));
        }
        Ok(Found::Yes(self.plans.add(self.store, inference, principal.into(), premises)))
    }
}
