//! The steps with two premises.

use super::{Goal, Partial, Prover, Slot, Step};
use crate::kernel::{Connective, Formula, Modality, Process, Rule, Shape};
use crate::language::elaborate::lla::conditions::guarded_parts;
use crate::language::elaborate::lla::goal::Unsplit;
use crate::language::report::{Code, Fault};
use crate::language::syntax::ast::WrittenStep as _;
use crate::language::syntax::ast::{Block, LlaStep, Opening};

/// A step whose premises are known. It is boxed, to keep the frames of the recursion small.
struct Fork {
    goals: [Goal; 2],
    /// The entry on which the rule acts in each premise. Those of `with` have no channels at first.
    actives: [Slot; 2],
    principal: Option<Slot>,
    premises: [Partial; 2],
}

impl Prover<'_> {
    pub(super) fn branch(
        &mut self,
        goal: Goal,
        step: &Step,
        blocks: [&Block<LlaStep>; 2],
        number: usize,
    ) -> Result<Partial, Fault> {
        let numbers = [number + 1, self.state.mentions.blocks[number + 1].next];
        let mut fork = self.fork(goal, step, numbers)?;
        for side in 0..2 {
            let bound = self.complete(&mut fork, step, side)?;
            let goal = std::mem::take(&mut fork.goals[side]);
            fork.premises[side] = match (&step.kind, &fork.premises[0]) {
                (LlaStep::Meet(_), Some(first)) => {
                    self.block_aiming_at(first.judgement.process(), goal, blocks[1], numbers[1])?
                }
                _ => self.block(goal, blocks[side], numbers[side])?,
            };
            self.state.scope.leave(bound);
        }
        self.join(step, &mut fork, blocks)
    }

    /// A block in which `auto` should give this process. It may be run twice, so each run starts from the same channels.
    #[inline(never)]
    fn block_aiming_at(
        &mut self,
        process: Process,
        goal: Goal,
        block: &Block<LlaStep>,
        number: usize,
    ) -> Result<Partial, Fault> {
        let channels = self.state.channels.len();
        let state = &mut *self.state;
        self.checker.aim_at(Some(process), &mut |checker| {
            state.channels.truncate(channels);
            Prover { checker, state }.block(goal.clone(), block, number)
        })
    }

    #[inline(never)]
    fn fork(&mut self, mut goal: Goal, step: &Step, numbers: [usize; 2]) -> Result<Box<Fork>, Fault> {
        let (principal, actives) = match &step.kind {
            LlaStep::Cut(channels, written) => {
                let formula = self.checker.formula(written)?;
                let slot = self.open(&goal, channels, formula, step.span, None)?;
                (None, [slot, Slot { formula: formula.dual(), ..slot }])
            }
            LlaStep::Tensor(x) => {
                self.halves(&mut goal, step, *x, Connective::Tensor).map(|(slot, halves)| (Some(slot), halves))?
            }
            LlaStep::With(openings) => return self.with(goal, step, openings),
            LlaStep::Meet(x) => {
                let slot = self.take(&mut goal, *x)?;
                let Shape::Binary(Connective::Meet, a, b) = self.checker.store.shape(slot.formula) else {
                    return Err(self.wrong_shape(&goal, step, slot));
                };
                return Ok(shared(goal, slot, [a, b]));
            }
            _ => unreachable!("the parser gives branches only to steps with two premises"),
        };
        match goal.split(&self.checker.store, &self.state.mentions, numbers) {
            Ok(goals) => Ok(Box::new(Fork { goals, actives, principal, premises: [None, None] })),
            Err((unsplit, goal)) => Err(self.with_goal(self.unsplit(unsplit, step), &goal, principal)),
        }
    }

    fn unsplit(&self, unsplit: Unsplit, step: &Step) -> Fault {
        let rule = step.kind.rule();
        match unsplit {
            Unsplit::Unmentioned(slot) => {
                self.checker.left_over(step.span, &format!("by both branches of `{rule}`"), &self.placed(slot))
            }
            Unsplit::Shared(slot, [first, second]) => {
                let name = self.checker.text(self.state.channels[slot.start as usize]);
                let cure = match self.checker.store.shape(slot.formula) {
                    Shape::Modal(Modality::WhyNot, _) => format!("copy it first: `contract {name} as {name} {name}'`"),
                    Shape::Binary(Connective::Par, ..) => {
                        format!("take it apart first, with `par {name}`, so that each branch gets a part")
                    }
                    _ => "only a `?` can be copied: give this entry to one branch".into(),
                };
                let message = format!("both branches of `{rule}` use `{}`", self.checker.show_entry(&self.entry(slot)));
                Fault::new(Code::LlaLinear, step.span, message)
                    .label(first, "used here")
                    .label(second, "and here")
                    .help(cure)
            }
        }
    }

    fn with(&mut self, mut goal: Goal, step: &Step, openings: &[Opening; 2]) -> Result<Box<Fork>, Fault> {
        self.find(&goal, openings[1].subject)?;
        let slot = self.take(&mut goal, openings[0].subject)?;
        let parts = guarded_parts(&self.checker.store, Connective::With, slot.formula)
            .ok_or_else(|| self.wrong_shape(&goal, step, slot))?;
        if self.channels_of(slot) != openings.each_ref().map(|opening| opening.subject.name) {
            let [u, v] = [0, 1].map(|side| self.checker.text(self.channels_of(slot)[side]));
            let fault =
                Fault::new(Code::LlaShape, step.span, "`with` names the two channels of one entry, in their order");
            let fault =
                fault.label(slot.origin, "the entry comes from here").help(format!("write `with {u}(…) {v}(…)`"));
            return Err(self.with_goal(fault, &goal, Some(slot)));
        }
        Ok(shared(goal, slot, parts))
    }

    /// Adds the active entry to a premise, and returns how many channels that binds.
    #[inline(never)]
    fn complete(&mut self, fork: &mut Fork, step: &Step, side: usize) -> Result<usize, Fault> {
        let mut bound = 0;
        if let LlaStep::With(openings) = &step.kind {
            let objects = &openings[side].objects;
            fork.actives[side] =
                self.open(&fork.goals[side], objects, fork.actives[side].formula, step.span, fork.principal)?;
            bound = objects.len();
        }
        fork.goals[side].insert(&self.checker.store, fork.actives[side]);
        Ok(bound)
    }

    #[inline(never)]
    fn join(&mut self, step: &Step, fork: &mut Fork, blocks: [&Block<LlaStep>; 2]) -> Result<Partial, Fault> {
        let [left, right] = fork.actives.map(|slot| self.at(slot));
        let premises = std::mem::take(&mut fork.premises);
        let rule = match &step.kind {
            LlaStep::Cut(..) => Rule::Cut { left, right },
            LlaStep::Tensor(_) => Rule::Tensor { left, right },
            LlaStep::With(openings) => {
                Rule::With { left, right, subjects: openings.each_ref().map(|opening| opening.subject.name) }
            }
            _ => return self.checker.meet(premises, [left, right], step.span, blocks.map(|block| block.span)),
        };
        self.checker.apply_lla(rule, premises, step.span)
    }
}

/// Both premises of `with` and of `meet` have the whole context.
fn shared(mut goal: Goal, principal: Slot, formulas: [Formula; 2]) -> Box<Fork> {
    goal.forget_confirmations();
    let actives = formulas.map(|formula| Slot { formula, ..principal });
    Box::new(Fork { goals: [goal.clone(), goal], actives, principal: Some(principal), premises: [None, None] })
}
