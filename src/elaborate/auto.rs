//! `auto`.

use super::Checker;
use crate::derivation::Proved;
use crate::kernel::{Entry, Process, Rule};
use crate::report::{Code, Fault};
use crate::syntax::Span;

/// What `auto` remembers during one item.
#[derive(Default)]
pub(super) struct State {}

/// A run of a proof's steps, or of one line. It gives `None` if it rests on a `todo`.
pub(super) type Attempt<'a> = dyn FnMut(&mut Checker) -> Result<Option<Proved<Rule>>, Fault> + 'a;

impl Checker {
    /// Proves a goal. The steps are recorded in `self.item.lla`.
    pub(super) fn auto(&mut self, _goal: &[Entry], span: Span) -> Result<Proved<Rule>, Fault> {
        Err(Fault::new(Code::SearchUnknown, span, "`auto` is not available"))
    }

    /// Runs `attempt`, again if need be, so that its uses of `auto` give the stated process where they can.
    /// The caller compares the processes and reports a difference.
    pub(super) fn aim_at(
        &mut self,
        _stated: Option<Process>,
        attempt: &mut Attempt,
    ) -> Result<Option<Proved<Rule>>, Fault> {
        attempt(self)
    }
}
