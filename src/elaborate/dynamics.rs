//! The claims about running processes.

use super::Checker;
use crate::report::{Code, Fault};
use crate::syntax::Span;
use crate::syntax::ast::Dynamic;

impl Checker {
    /// `Ok` if the claim, or under `not` its negation, is established.
    pub(super) fn dynamic(&mut self, _claim: &Dynamic, span: Span, _negated: bool) -> Result<(), Fault> {
        Err(Fault::new(Code::SearchUnknown, span, "this claim is not available"))
    }
}
