//! `A ≤ B`, for `sub`, `check subtype` and `translate`.

use super::Checker;
use crate::kernel::{Formula, SubRule};
use crate::report::{Code, Fault};
use crate::syntax::Span;

impl Checker {
    /// The evidence for `below ≤ above`, between formulas or types. A refutation, unequal arities included, has the
    /// code `refuted`; a search that gives up has [`Code::SearchUnknown`].
    pub(super) fn subtyping(
        &mut self,
        _below: Formula,
        _above: Formula,
        _types: bool,
        _refuted: Code,
        span: Span,
    ) -> Result<Vec<SubRule>, Fault> {
        Err(Fault::new(Code::SearchUnknown, span, "subtyping is not available"))
    }
}
