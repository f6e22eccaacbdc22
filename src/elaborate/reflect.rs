//! `reflect`.

use super::{Checker, TypingInfo};
use crate::report::{Code, Fault};
use crate::syntax::ast::Conversion;

impl Checker {
    pub(super) fn reflect(&mut self, conversion: &Conversion) -> Result<TypingInfo, Fault> {
        Err(Fault::new(Code::SearchUnknown, conversion.source.span, "`reflect` is not available"))
    }
}
