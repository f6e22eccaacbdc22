//! The rules that add a prefix: those for the modalities, and that for `&`, which adds a choice of two.

use super::{FlatEntry, GuidedGoal, GuidedPremise, GuidedSearch, Solved};
use crate::calculus::admits;
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::Inference;
use crate::kernel::{Formula, Modality, Part, PartId, Tag, Var};
use rustc_hash::FxHashMap;

impl GuidedSearch<'_> {
    /// Such a rule builds the whole process, so it applies only when one part is left, and no axiom.
    pub(super) fn prefix(&mut self, goal: &GuidedGoal) -> Solved {
        use FormulaKind::*;
        let [part] = goal.parts[..] else { return Ok(None) };
        if self.awaits_axiom(goal) {
            return Ok(None);
        }
        for (position, entry) in goal.entries.iter().enumerate() {
            let (inference, premises) = match kind(self.store, entry.key.formula) {
                Modal(modality, body) => (Inference::Modal, self.modal_premises(goal, position, part, modality, body)),
                With(bodies) => (Inference::With, self.with_premises(goal, position, part, bodies)),
                Literal(_) | Tensor(..) | Par(..) | Plus(_) | Join(_) | Meet(_) | Forall(_) | Exists | Fix => continue,
            };
            if let Some(premises) = premises
                && let Some(plan) = self.rule(inference, entry.key, premises, self.full_fuel)?
            {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// Whether a linear channel is one variable with another channel, and so still waits for an axiom of this level.
    fn awaits_axiom(&self, goal: &GuidedGoal) -> bool {
        let mut uses: Vec<_> = goal
            .entries
            .iter()
            .flat_map(|entry| entry.vars.iter().map(move |&var| (var, self.is_linear(entry))))
            .collect();
        // The linear uses of a variable sort last.
        uses.sort_unstable();
        uses.iter().zip(uses.iter().skip(1)).any(|(&(earlier, _), &(var, is_linear))| earlier == var && is_linear)
    }

    /// The entries beside a rule on the one at this position. A `?` entry stays, to be used again.
    fn context(&self, goal: &GuidedGoal, position: usize) -> Vec<FlatEntry> {
        let mut context = goal.entries.clone();
        if self.is_linear(&goal.entries[position]) {
            context.remove(position);
        }
        context
    }

    /// `None` if the rule for the modality at this position cannot build the part.
    fn modal_premises(
        &mut self,
        goal: &GuidedGoal,
        position: usize,
        part: PartId,
        modality: Modality,
        body: Formula,
    ) -> Option<Vec<GuidedPremise>> {
        let Part { tag, subject, .. } = *self.guide.part(part);
        if tag != Tag::Prefix(modality.action()) || subject != Some(goal.entries[position].vars[0]) {
            return None;
        }
        let context = self.context(goal, position);
        if !context.iter().all(|other| admits(self.store, modality, other.key.formula)) {
            return None;
        }
        Some(vec![self.under(part, context, body)?])
    }

    /// `None` if the rule for the `&` at this position cannot build the part.
    fn with_premises(
        &mut self,
        goal: &GuidedGoal,
        position: usize,
        part: PartId,
        bodies: [Formula; 2],
    ) -> Option<Vec<GuidedPremise>> {
        let choice = self.guide.part(part);
        if choice.tag != Tag::Choice || choice.body.parts.len() != 2 {
            return None;
        }
        let mut premises = Vec::new();
        for (&var, body) in goal.entries[position].vars.iter().zip(bodies) {
            let summand = self.input_on(part, var)?;
            premises.push(self.under(summand, self.context(goal, position), body)?);
        }
        Some(premises)
    }

    /// The summand of a choice that is an input on this variable.
    fn input_on(&self, choice: PartId, var: Var) -> Option<PartId> {
        self.guide.part(choice).body.parts.iter().copied().find(|&summand| {
            let summand = self.guide.part(summand);
            summand.tag == Tag::Summand(false) && summand.subject == Some(var)
        })
    }

    /// The premise under a prefix of the process, where its binders are the channels of `body`. `None` if they are
    /// not as many, or if a name is hidden there, which only a cut does.
    fn under(&mut self, id: PartId, mut context: Vec<FlatEntry>, body: Formula) -> Option<GuidedPremise> {
        let Part { binders, body: level, .. } = self.guide.part(id).clone();
        if !level.hidden.is_empty() || binders.len() != self.store.arity(body) as usize {
            return None;
        }
        let classes: FxHashMap<_, _> = level
            .fusions
            .iter()
            .flat_map(|fusion| fusion.members.iter().map(|&member| (member, fusion.class)))
            .collect();
        let mut taken = vec![self.guide.entry(body, &binders)];
        for var in context.iter_mut().chain(&mut taken).flat_map(|entry| &mut entry.vars) {
            *var = classes.get(var).copied().unwrap_or(*var);
        }
        Some(GuidedPremise { context: GuidedGoal { entries: context, parts: level.parts.to_vec() }, taken })
    }
}
