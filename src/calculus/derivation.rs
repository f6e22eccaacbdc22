//! Derivations as plain data: what proofs, searches and translations produce, and certificates and exports read.
//!
//! An open goal is a step like any other, by the kernel's rule `Assume`. So a proof with a `todo` has a derivation
//! too, which the kernel checks rule by rule, and refuses to keep as a theorem.

use super::expression::System;
use super::print::Printer;
use super::regraft::regrafted;
use crate::kernel::{Checked, Derived, Lemma, LmDerived, LmRule, Refusal, Rule, Store, Typing};
use crate::kernel::{HasFormulas, Judgement, LmJudgement, LmSchema, Premises, Schema};
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// The position of a step in its derivation.
pub type StepId = u32;

#[derive(Clone, Debug)]
pub struct Step<R> {
    pub rule: R,
    /// Earlier steps. Room for more than two would make every step larger.
    pub premises: SmallVec<[StepId; 2]>,
}

/// Steps from the axioms downward. The last is the conclusion; a step may be a premise of several.
#[derive(Clone, Debug)]
pub struct Derivation<R> {
    pub steps: Vec<Step<R>>,
}

/// A rule of the kernel, in either logic.
pub trait KernelRule: Clone {
    type Derived: Clone;
    /// What `use` cites.
    type Kept: Copy;
    type Schema: Copy + Eq;
    type Judgement: Clone + HasFormulas;

    const SYSTEM: System;

    fn premises(store: &Store, schema: Self::Schema) -> &Premises<Self::Judgement>;

    /// Without its process, and without channels unless it has its own.
    fn show(printer: &mut Printer, judgement: &Self::Judgement, has_channels: bool) -> String;

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = Self::Derived>) -> Checked<Self::Derived>;

    /// The lemma or the typing that it uses, if it is a `use`.
    fn cited(&self) -> Option<Self::Kept>;

    /// The schema that it uses, if it is a `use` of one.
    fn cited_schema(&self) -> Option<Self::Schema>;
}

impl KernelRule for Rule {
    type Derived = Derived;
    type Kept = Lemma;
    type Schema = Schema;
    type Judgement = Judgement;

    const SYSTEM: System = System::Lla;

    fn show(printer: &mut Printer, judgement: &Judgement, has_channels: bool) -> String {
        if has_channels { printer.sequent(&judgement.entries) } else { printer.sequent_as_written(&judgement.entries) }
    }

    fn premises(store: &Store, schema: Schema) -> &Premises<Judgement> {
        store.premises(schema)
    }

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = Derived>) -> Checked<Derived> {
        store.apply(self, premises)
    }

    fn cited(&self) -> Option<Lemma> {
        if let Rule::Use { lemma, .. } = *self { Some(lemma) } else { None }
    }

    fn cited_schema(&self) -> Option<Schema> {
        if let Rule::UseSchema(instance) = self { Some(instance.schema) } else { None }
    }
}

impl KernelRule for LmRule {
    type Derived = LmDerived;
    type Kept = Typing;
    type Schema = LmSchema;
    type Judgement = LmJudgement;

    const SYSTEM: System = System::Lm;

    fn show(printer: &mut Printer, judgement: &LmJudgement, _: bool) -> String {
        printer.typing(judgement)
    }

    fn premises(store: &Store, schema: LmSchema) -> &Premises<LmJudgement> {
        store.lm_premises(schema)
    }

    fn apply(&self, store: &mut Store, premises: impl IntoIterator<Item = LmDerived>) -> Checked<LmDerived> {
        let LmRule::UseSchema(instance) = self else { return store.apply_lm(self, premises) };
        let premises = Vec::from_iter(premises);
        let instance = regrafted(store, instance, &premises)?;
        store.apply_lm(&LmRule::UseSchema(Box::new(instance)), premises)
    }

    fn cited(&self) -> Option<Typing> {
        if let LmRule::Use { typing, .. } = *self { Some(typing) } else { None }
    }

    fn cited_schema(&self) -> Option<LmSchema> {
        if let LmRule::UseSchema(instance) = self { Some(instance.schema) } else { None }
    }
}

/// What the kernel derived, and the step that records how.
#[derive(Clone)]
pub struct Proved<R: KernelRule> {
    pub judgement: R::Derived,
    pub step: StepId,
}

impl<R> Default for Derivation<R> {
    fn default() -> Self {
        Derivation { steps: Vec::new() }
    }
}

impl<R: KernelRule> Derivation<R> {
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
        let mut steps = SmallVec::new();
        let mut judgements = SmallVec::<[_; 3]>::new();
        for premise in premises {
            steps.push(premise.step);
            judgements.push(premise.judgement);
        }
        let judgement = rule.apply(store, judgements)?;
        self.steps.push(Step { rule, premises: steps });
        Ok(Proved { judgement, step: self.last() })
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
        mut visit: impl FnMut(&mut Store, StepId, &R::Derived),
    ) -> Checked<R::Derived> {
        let mut uses_left = vec![0_usize; self.steps.len()];
        for &premise in self.steps.iter().flat_map(|step| &step.premises) {
            *uses_left.get_mut(premise as usize).ok_or(Refusal::Premises)? += 1;
        }
        let mut results: Vec<Option<Box<R::Derived>>> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let mut premises = SmallVec::<[_; 3]>::new();
            for &premise in &step.premises {
                let result = results.get_mut(premise as usize).ok_or(Refusal::Premises)?;
                uses_left[premise as usize] -= 1;
                let result = if uses_left[premise as usize] == 0 { result.take() } else { result.clone() };
                premises.push(*result.ok_or(Refusal::Premises)?);
            }
            let judgement = step.rule.apply(store, premises)?;
            visit(store, results.len() as StepId, &judgement);
            results.push(Some(Box::new(judgement)));
        }
        results.pop().flatten().map(|last| *last).ok_or(Refusal::Premises)
    }

    /// A copy of the steps that this one rests on, with it as the last. The cost depends only on those steps.
    pub fn extract(&self, conclusion: StepId) -> Derivation<R> {
        let mut pending = vec![conclusion];
        let mut needed = BTreeSet::new();
        while let Some(step) = pending.pop() {
            if needed.insert(step) {
                pending.extend(&self.steps[step as usize].premises);
            }
        }
        let needed = Vec::from_iter(needed);
        let renumbered = |premise: &StepId| needed.partition_point(|earlier| earlier < premise) as StepId;
        let copy = |&step: &StepId| {
            let Step { rule, premises } = &self.steps[step as usize];
            Step { rule: rule.clone(), premises: premises.iter().map(renumbered).collect() }
        };
        Derivation { steps: needed.iter().map(copy).collect() }
    }

    /// [`Derivation::extract`], without the copy if every step is needed, as in most proofs.
    pub fn ending_at(mut self, conclusion: StepId) -> Derivation<R> {
        self.steps.truncate(conclusion as usize + 1);
        // Premises come earlier, so if every step but the last is a premise of some step, the last rests on them all.
        let mut is_premise = vec![false; conclusion as usize];
        for &premise in self.steps.iter().flat_map(|step| &step.premises) {
            is_premise[premise as usize] = true;
        }
        if is_premise.contains(&false) { self.extract(conclusion) } else { self }
    }
}
