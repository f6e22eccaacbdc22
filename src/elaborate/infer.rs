//! `infer`, and the simple type of a term.

use super::Checker;
use crate::derivation::Derivation;
use crate::kernel::{LmJudgement, LmRule, Term};
use crate::report::{Code, Fault};
use crate::syntax::Span;

impl Checker {
    /// A derivation of the goal, in its context or a smaller one.
    pub(super) fn infer(&mut self, _goal: &LmJudgement, span: Span) -> Result<Derivation<LmRule>, Fault> {
        Err(Fault::new(Code::SearchUnknown, span, "`infer` is not available"))
    }

    /// The principal simple typing of a term, and its derivation.
    pub fn infer_simple(&mut self, _term: Term, span: Span) -> Result<(LmJudgement, Derivation<LmRule>), Fault> {
        Err(Fault::new(Code::SearchUnknown, span, "`infer` is not available"))
    }
}
