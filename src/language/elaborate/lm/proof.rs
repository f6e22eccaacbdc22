//! The derivation of one typing as it grows, in either style. An open goal is a premise that the kernel assumes.

use crate::calculus::{Derivation, Proved};
use crate::kernel::{LmJudgement, LmRule, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::infer::infer;
use crate::language::report::{Fault, Located};
use crate::language::source::Span;

#[derive(Default)]
pub struct LmProof {
    pub derivation: Derivation<LmRule>,
    /// The place of each of its steps.
    pub spans: Vec<Span>,
}

impl LmProof {
    /// Has the kernel apply a rule.
    pub fn apply(
        &mut self,
        store: &mut Store,
        rule: LmRule,
        premises: impl IntoIterator<Item = Proved<LmRule>>,
        span: Span,
    ) -> Result<Proved<LmRule>, Fault> {
        self.spans.push(span);
        self.derivation.apply(store, rule, premises).located(span)
    }

    /// The step or the line `infer`.
    pub fn infer(
        &mut self,
        elaborator: &mut Elaborator,
        goal: &LmJudgement,
        span: Span,
    ) -> Result<Proved<LmRule>, Fault> {
        let inferred = infer(elaborator, goal, span)?;
        let proved = self.derivation.append(elaborator.store, inferred).located(span)?;
        self.spans.resize(self.derivation.steps.len(), span);
        Ok(proved)
    }

    /// The step or the line `todo`.
    pub fn leave_open(
        &mut self,
        elaborator: &mut Elaborator,
        goal: LmJudgement,
        span: Span,
    ) -> Result<Proved<LmRule>, Fault> {
        let shown = elaborator.printer().typing(&goal);
        elaborator.findings.open_goal(span, shown);
        self.apply(elaborator.store, LmRule::Assume(Box::new(goal)), [], span)
    }
}
