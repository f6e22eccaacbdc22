//! The steps with two premises.

use super::slots::{Slot, Slots, Unsplit};
use super::{Site, StepChecker};
use crate::calculus::{RuleName, guarded_with, rules_for};
use crate::kernel::{Connective, Formula, Process, Rule};
use crate::language::elaborate::lla::faults::show_entry;
use crate::language::elaborate::lla::proof::Conclusion;
use crate::language::elaborate::lla::{auto, faults};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::{Block, Expr, Ident, LlaStep, Opening, Spanned};

/// A step whose premises are known. It is boxed, to keep the frames of the recursion small.
struct Fork<'s> {
    kind: ForkKind<'s>,
    /// The contexts of the premises.
    goals: [Slots; 2],
    /// The entry on which the rule acts in each premise. Those of `with` have no channels at first.
    actives: [Slot; 2],
    /// The entry that the rule makes.
    principal: Option<Slot>,
}

#[derive(Clone, Copy)]
enum ForkKind<'s> {
    Cut,
    Tensor,
    With(&'s [Opening; 2]),
    Meet,
}

impl StepChecker<'_, '_> {
    /// `number` is that of the block that ends in this step.
    pub(super) fn branch(
        &mut self,
        goal: Slots,
        step: &Spanned<LlaStep>,
        blocks: &[Block<LlaStep>],
        number: usize,
    ) -> Result<Conclusion, Fault> {
        let numbers = self.path.mentions.branches(number);
        let mut fork = self.fork(goal, step, numbers)?;
        let outside = self.path.scope.depth();

        let goal = self.premise(&mut fork, 0, step.span)?;
        let first = self.block(goal, &blocks[0], numbers[0])?;
        self.path.scope.leave_to(outside);

        let goal = self.premise(&mut fork, 1, step.span)?;
        let second = match fork.kind {
            ForkKind::Meet => self.second_of_meet(first.process(), &goal, &blocks[1], numbers[1])?,
            ForkKind::Cut | ForkKind::Tensor | ForkKind::With(_) => self.block(goal, &blocks[1], numbers[1])?,
        };
        self.path.scope.leave_to(outside);

        self.join(&fork, [first, second], step.span, blocks)
    }

    /// A block in which `auto` should give the process of the first branch. It may be run twice, so each run starts
    /// from the same channels.
    #[inline(never)]
    fn second_of_meet(
        &mut self,
        process: Option<Process>,
        goal: &Slots,
        block: &Block<LlaStep>,
        number: usize,
    ) -> Result<Conclusion, Fault> {
        let channels = self.path.channels.len();
        let path = &mut *self.path;
        let earlier_holes = self.proof.searches.holes.len();
        let mut conclusion = auto::aim_at(self.elaborator, self.proof, process, &mut |elaborator, proof| {
            path.channels.truncate(channels);
            StepChecker { elaborator, proof, path }.block(goal.clone(), block, number)
        })?;
        // `auto` has had nothing to aim at, and may build another process when the first branch is finished.
        if process.is_none() && self.proof.searches.holes.len() > earlier_holes {
            conclusion.forget_process();
        }
        Ok(conclusion)
    }

    #[inline(never)]
    fn fork<'s>(
        &mut self,
        goal: Slots,
        step: &'s Spanned<LlaStep>,
        numbers: [usize; 2],
    ) -> Result<Box<Fork<'s>>, Fault> {
        use LlaStep::*;
        let site = Site::of(step);
        let fork = match &step.kind {
            Cut(channels, formula) => self.cut(goal, site, channels, formula, numbers),
            Tensor(x) => self.tensor(goal, site, *x, numbers),
            With(openings) => self.with(goal, site, openings),
            Meet(x) => self.meet(goal, site, *x),
            Ax(..) | Par(_) | Modal(..) | Protocol(_) | Weaken(_) | Contract(..) | Forall(..) | Exists(..)
            | Choose(..) | Sub(..) | Fold(_) | Use(_) | Premise(_) | Auto | Todo | Show(_) => {
                unreachable!("it has no branches")
            }
        };
        fork.map(Box::new)
    }

    fn cut<'s>(
        &mut self,
        goal: Slots,
        site: Site,
        channels: &[Ident],
        written: &Expr,
        numbers: [usize; 2],
    ) -> Result<Fork<'s>, Fault> {
        let formula = self.elaborator.formula(written)?;
        let slot = self.open(&goal, channels, formula, site.span, None)?;
        let actives = [slot, Slot { formula: formula.dual(), ..slot }];
        Ok(Fork { kind: ForkKind::Cut, goals: self.split(goal, site, None, numbers)?, actives, principal: None })
    }

    fn tensor<'s>(&mut self, mut goal: Slots, site: Site, x: Ident, numbers: [usize; 2]) -> Result<Fork<'s>, Fault> {
        let slot = self.take(&mut goal, x)?;
        let actives = self.halves(&goal, site, slot, Connective::Tensor)?;
        let goals = self.split(goal, site, Some(slot), numbers)?;
        Ok(Fork { kind: ForkKind::Tensor, goals, actives, principal: Some(slot) })
    }

    fn with<'s>(&mut self, mut goal: Slots, site: Site, openings: &'s [Opening; 2]) -> Result<Fork<'s>, Fault> {
        self.find(&goal, openings[1].subject)?;
        let slot = self.take(&mut goal, openings[0].subject)?;
        let parts = guarded_with(self.store(), slot.formula).ok_or_else(|| self.wrong_shape(&goal, site, slot))?;
        if self.channels(slot) != openings.each_ref().map(|opening| opening.subject.name) {
            let [u, v] = [0, 1].map(|side| self.elaborator.text(self.channels(slot)[side]));
            let fault =
                Fault::new(Code::LlaShape, site.span, "`with` names the two channels of one entry, in their order")
                    .label(slot.origin, "the entry comes from here")
                    .help(format!("write `with {u}(…) {v}(…)`"));
            return Err(self.with_goal(fault, &goal, Some(slot)));
        }
        Ok(additive(ForkKind::With(openings), goal, slot, parts))
    }

    fn meet<'s>(&mut self, mut goal: Slots, site: Site, x: Ident) -> Result<Fork<'s>, Fault> {
        let slot = self.take(&mut goal, x)?;
        let parts =
            self.store().operands(Connective::Meet, slot.formula).map_err(|_| self.wrong_shape(&goal, site, slot))?;
        Ok(additive(ForkKind::Meet, goal, slot, parts))
    }

    /// Shares the context of `cut` or `tensor` out to the blocks with these numbers.
    fn split(
        &self,
        mut goal: Slots,
        site: Site,
        taken: Option<Slot>,
        numbers: [usize; 2],
    ) -> Result<[Slots; 2], Fault> {
        let fault = match goal.split(self.store(), &self.path.mentions, numbers) {
            Ok(goals) => return Ok(goals),
            Err(Unsplit::Shared(slot, places)) => self.used_twice(site, slot, places),
            Err(Unsplit::Unmentioned(slot)) => {
                let by_what = format!("by both branches of `{}`", site.rule);
                faults::left_over(self.elaborator, site.span, &by_what, &self.placed(slot))
            }
        };
        Err(self.with_goal(fault, &goal, taken))
    }

    pub(super) fn used_twice(&self, site: Site, slot: Slot, [first, second]: [Span; 2]) -> Fault {
        let name = self.elaborator.text(self.channels(slot)[0]);
        let rules = rules_for(self.store(), slot.formula);
        let cure = if let Some(context) = self.store().as_context(slot.formula) {
            faults::cure_for_shared_context(self.elaborator, context)
        } else if rules.contains(&RuleName::Contract) {
            format!("copy it first: `contract {name} as {name} {name}'`")
        } else if rules.contains(&RuleName::Par) {
            format!("take it apart first, with `par {name}`, so that each branch gets a part")
        } else {
            "only a `?` can be copied: give this entry to one branch".into()
        };
        let message =
            format!("both branches of `{}` use `{}`", site.rule, show_entry(self.elaborator, &self.entry(slot)));
        Fault::new(Code::LlaLinear, site.span, message).label(first, "used here").label(second, "and here").help(cure)
    }

    /// The goal of one premise: its context, and its active entry.
    #[inline(never)]
    fn premise(&mut self, fork: &mut Fork, side: usize, span: Span) -> Result<Slots, Fault> {
        let mut goal = std::mem::take(&mut fork.goals[side]);
        if let ForkKind::With(openings) = fork.kind {
            let formula = fork.actives[side].formula;
            fork.actives[side] = self.open(&goal, &openings[side].objects, formula, span, fork.principal)?;
        }
        goal.insert(self.store(), fork.actives[side]);
        Ok(goal)
    }

    #[inline(never)]
    fn join(
        &mut self,
        fork: &Fork,
        premises: [Conclusion; 2],
        span: Span,
        blocks: &[Block<LlaStep>],
    ) -> Result<Conclusion, Fault> {
        let [left, right] = fork.actives.map(|slot| self.at(slot));
        let rule = match fork.kind {
            ForkKind::Cut => Rule::Cut { left, right },
            ForkKind::Tensor => Rule::Tensor { left, right },
            ForkKind::With([u, v]) => Rule::With { left, right, subjects: [u.subject.name, v.subject.name] },
            ForkKind::Meet => {
                return self.proof.meet(
                    self.elaborator,
                    premises,
                    [left, right],
                    span,
                    [blocks[0].span, blocks[1].span],
                );
            }
        };
        self.proof.apply(self.elaborator.store, rule, premises, span)
    }
}

/// Both premises of `with` and of `meet` have the whole context.
fn additive(kind: ForkKind, mut goal: Slots, principal: Slot, formulas: [Formula; 2]) -> Fork {
    goal.forget_confirmations();
    let actives = formulas.map(|formula| Slot { formula, ..principal });
    Fork { kind, goals: [goal.clone(), goal], actives, principal: Some(principal) }
}
