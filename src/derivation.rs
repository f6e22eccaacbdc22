//! Derivations as plain data: what proofs, searches and translations produce, and certificates and exports read.

use crate::kernel::{Checked, LmRule, Refusal, Rule, Store, Theorem, Typed};
use smallvec::SmallVec;

/// The position of a step in its derivation.
pub type StepId = u32;

#[derive(Clone, Debug)]
pub struct Step<R> {
    pub rule: R,
    /// Earlier steps.
    pub premises: SmallVec<[StepId; 3]>,
}

/// Steps from the axioms downward. The last is the conclusion; a step may be a premise of several.
#[derive(Clone, Debug)]
pub struct Derivation<R> {
    pub steps: Vec<Step<R>>,
}

/// The rules of one logic.
pub trait Logic {
    type Judgement: Clone;

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = Self::Judgement>)
    -> Checked<Self::Judgement>;
}

impl Logic for Rule {
    type Judgement = Theorem;

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = Theorem>) -> Checked<Theorem> {
        store.apply(self, premises)
    }
}

impl Logic for LmRule {
    type Judgement = Typed;

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = Typed>) -> Checked<Typed> {
        store.apply_lm(self, premises)
    }
}

/// What the kernel derived, and the step that records how.
pub struct Proved<R: Logic> {
    pub judgement: R::Judgement,
    pub step: StepId,
}

impl<R: Logic> Clone for Proved<R> {
    fn clone(&self) -> Self {
        Proved { judgement: self.judgement.clone(), step: self.step }
    }
}

impl<R> Default for Derivation<R> {
    fn default() -> Self {
        Derivation { steps: Vec::new() }
    }
}

impl<R: Logic> Derivation<R> {
    pub fn last(&self) -> StepId {
        self.steps.len() as StepId - 1
    }

    /// Records a step without checking it. [`Derivation::replay`] does that.
    pub fn push(&mut self, rule: R, premises: &[StepId]) -> StepId {
        self.steps.push(Step { rule, premises: premises.into() });
        self.last()
    }

    /// Has the kernel apply a rule, and records the step.
    pub fn apply(
        &mut self,
        store: &mut Store,
        rule: R,
        premises: impl IntoIterator<Item = Proved<R>>,
    ) -> Checked<Proved<R>> {
        let mut steps = SmallVec::<[StepId; 3]>::new();
        let premises = premises.into_iter().inspect(|premise| steps.push(premise.step));
        let judgement = rule.apply(store, premises.map(|premise| premise.judgement))?;
        Ok(Proved { judgement, step: self.push(rule, &steps) })
    }

    /// Has the kernel check another derivation, and records its steps after these.
    pub fn append(&mut self, store: &mut Store, other: Derivation<R>) -> Checked<Proved<R>> {
        let judgement = other.replay(store, |_, _, _| ())?;
        let offset = self.steps.len() as StepId;
        for Step { rule, premises } in other.steps {
            self.steps.push(Step { rule, premises: premises.iter().map(|premise| premise + offset).collect() });
        }
        Ok(Proved { judgement, step: self.last() })
    }

    /// Has the kernel check every step, and shows each result to `visit`. A premise is copied only if it is shared.
    pub fn replay(
        &self,
        store: &mut Store,
        mut visit: impl FnMut(&mut Store, StepId, &R::Judgement),
    ) -> Checked<R::Judgement> {
        let mut uses = vec![0_usize; self.steps.len()];
        for &premise in self.steps.iter().flat_map(|step| &step.premises) {
            *uses.get_mut(premise as usize).ok_or(Refusal::Premises)? += 1;
        }
        let mut results: Vec<Option<Box<R::Judgement>>> = Vec::with_capacity(self.steps.len());
        for Step { rule, premises } in &self.steps {
            let fetch = |&premise: &StepId| {
                let slot = results.get_mut(premise as usize)?;
                uses[premise as usize] -= 1;
                if uses[premise as usize] == 0 { slot.take() } else { slot.clone() }
            };
            let premises: Option<SmallVec<[_; 3]>> = premises.iter().map(fetch).collect();
            let judgement =
                rule.apply(store, premises.ok_or(Refusal::Premises)?.into_iter().map(|premise| *premise))?;
            visit(store, results.len() as StepId, &judgement);
            results.push(Some(Box::new(judgement)));
        }
        results.pop().flatten().map(|last| *last).ok_or(Refusal::Premises)
    }

    /// A copy of the steps that this one rests on, at a cost that depends only on them.
    pub fn extract(&self, conclusion: StepId) -> Derivation<R>
    where
        R: Clone,
    {
        let mut pending = vec![conclusion];
        let mut needed = std::collections::BTreeSet::new();
        while let Some(step) = pending.pop() {
            if needed.insert(step) {
                pending.extend(&self.steps[step as usize].premises);
            }
        }
        let needed = Vec::from_iter(needed);
        let copy = |&step: &StepId| {
            let Step { rule, premises } = &self.steps[step as usize];
            let premises = premises.iter().map(|premise| needed.partition_point(|earlier| earlier < premise) as StepId);
            Step { rule: rule.clone(), premises: premises.collect() }
        };
        Derivation { steps: needed.iter().map(copy).collect() }
    }

    /// Only the steps that this one rests on, with it as the last.
    pub fn ending_at(mut self, conclusion: StepId) -> Derivation<R> {
        self.steps.truncate(conclusion as usize + 1);
        let mut needed = vec![false; self.steps.len()];
        needed[conclusion as usize] = true;
        for (position, step) in self.steps.iter().enumerate().rev() {
            if needed[position] {
                for &premise in &step.premises {
                    needed[premise as usize] = true;
                }
            }
        }
        let mut renumbered: Vec<StepId> = Vec::with_capacity(needed.len());
        let mut kept = 0;
        self.steps.retain_mut(|step| {
            let keep = needed[renumbered.len()];
            for premise in &mut step.premises {
                *premise = renumbered[*premise as usize];
            }
            renumbered.push(kept);
            kept += StepId::from(keep);
            keep
        });
        self
    }
}
