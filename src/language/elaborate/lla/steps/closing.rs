//! The steps with no premise.

use super::StepChecker;
use super::slots::{Slot, Slots};
use crate::calculus::expression::channels_of;
use crate::kernel::{Entry, Name, Rule};
use crate::language::elaborate::lla::faults::show_entry;
use crate::language::elaborate::lla::lemma::{use_lemma, wrong_lemma};
use crate::language::elaborate::lla::proof::Conclusion;
use crate::language::elaborate::lla::{auto, faults, rule};
use crate::language::elaborate::matching::FormulaMatcher;
use crate::language::elaborate::names::{Cited, cited_theorem, require_plain_use};
use crate::language::elaborate::premises;
use crate::language::environment::TheoremInfo;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{Block, Ident, LlaStep, Spanned};

impl StepChecker<'_, '_> {
    #[inline(never)]
    pub(super) fn close(
        &mut self,
        goal: &Slots,
        step: &Spanned<LlaStep>,
        branches: &[Block<LlaStep>],
    ) -> Result<Conclusion, Fault> {
        use LlaStep::*;
        let span = step.span;
        match &step.kind {
            Ax(u, v) => {
                let ends = [self.find(goal, *u)?, self.find(goal, *v)?];
                self.axiom(goal, ends, span).map_err(|fault| self.with_goal(fault, goal, None))
            }
            Use(call) => {
                let lemma = cited_theorem(self.elaborator, call.name)?;
                require_plain_use(self.elaborator, call, &Vec::from_iter(branches.iter().map(|branch| branch.span)))?;
                for &channel in &call.channels {
                    self.find(goal, channel)?;
                }
                self.lemma(goal, &lemma, &call.channels, span).map_err(|fault| self.with_goal(fault, goal, None))
            }
            Premise(number) => {
                let position = premises::of_step(self.elaborator, Code::LlaPremise, number.as_ref(), span)?;
                let entries = self.entries(goal);
                rule::close(self.elaborator, self.proof, position, &entries, span)
                    .map_err(|fault| self.with_goal(fault, goal, None))
            }
            Auto => {
                let entries = self.entries(goal);
                auto::close(self.elaborator, self.proof, &entries, span)
            }
            Todo => {
                let entries = self.entries(goal);
                self.proof.leave_open(self.elaborator, None, entries, span)
            }
            Cut(..) | Tensor(_) | Par(_) | Modal(..) | Protocol(_) | Weaken(_) | Contract(..) | Forall(..)
            | Exists(..) | Choose(..) | With(_) | Meet(_) | Sub(..) | Fold(_) | Show(_) => {
                unreachable!("it has a premise")
            }
        }
    }

    fn axiom(&mut self, goal: &Slots, [left, right]: [Slot; 2], span: Span) -> Result<Conclusion, Fault> {
        if left.start == right.start {
            return Err(Fault::new(Code::LlaAxiom, span, "`ax` links two entries, and both channels belong to one")
                .label(left.origin, "this entry")
                .help("if it is a `⅋` or a `⊸`, take it apart first with `par`"));
        }
        if !self.store().same(left.formula.dual(), right.formula) {
            return Err(faults::not_dual(self.elaborator, span, [self.placed(left), self.placed(right)]));
        }
        let is_extra = |slot: &&Slot| slot.channels() != left.channels() && slot.channels() != right.channels();
        if let Some(&extra) = goal.iter().find(is_extra) {
            return Err(faults::left_over(self.elaborator, span, "at `ax`", &self.placed(extra)));
        }
        let rule = Rule::Axiom {
            left: self.channels(left).into(),
            right: self.channels(right).into(),
            formula: right.formula,
        };
        self.proof.apply(self.elaborator.store, rule, [], span)
    }

    fn lemma(
        &mut self,
        goal: &Slots,
        lemma: &Cited<TheoremInfo>,
        mut channels: &[Ident],
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let name = self.elaborator.text(lemma.declaration.name);
        let refuse = |message| {
            wrong_lemma(self.elaborator, lemma, span, message)
                .help("list the goal's channels in the order of the lemma's statement; its atoms keep their arities")
        };
        let wanted = channels_of(&lemma.info.entries).count();
        if wanted != channels.len() {
            return Err(refuse(format!(
                "`{name}` has {}, and is given {}",
                counted(wanted, "channel"),
                channels.len()
            )));
        }
        let mut rest = goal.clone();
        let mut targets = Vec::new();
        for own in &lemma.info.entries {
            let (given, later) = channels.split_at(own.channels.len());
            channels = later;
            let given: Vec<_> = given.iter().map(|ident| ident.name).collect();
            let Some(target) = self.take_target(&mut rest, own, &given) else {
                let given = self.elaborator.printer().names(given);
                let own = show_entry(self.elaborator, own);
                return Err(refuse(format!("the goal has no entry on `{given}` for the lemma's `{own}`")));
            };
            targets.push(self.placed(target));
        }
        let conclusion = use_lemma(self.elaborator, self.proof, lemma, targets, span)?;
        if let Some(&extra) = rest.iter().next() {
            return Err(faults::left_over(self.elaborator, span, &format!("by `{name}`"), &self.placed(extra)));
        }
        Ok(conclusion)
    }

    /// Takes out the entry for one of a lemma's own: that on the given channels, or at arity 0 the first that fits.
    pub(super) fn take_target(&self, rest: &mut Slots, own: &Entry, given: &[Name]) -> Option<Slot> {
        let Some(&first) = given.first() else {
            let fits = |slot: &Slot| FormulaMatcher::default().matches(self.store(), own.formula, slot.formula).is_ok();
            return rest.take_silent(self.store(), fits);
        };
        let slot = self
            .lookup(rest, first)
            .filter(|&slot| self.channels(slot) == given && self.store().as_context(slot.formula).is_none())?;
        rest.remove(self.store(), slot);
        Some(slot)
    }
}
