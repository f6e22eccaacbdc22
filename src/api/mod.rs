//! What the crate offers to other programs. All of it is released, so it grows with care and never shrinks.
//!
//! It hands out text and plain data, and none of the kernel's handles: those mean something only in their own store,
//! and change as the logic grows.

mod certificates;
mod checking;
mod derivation;
mod report;
mod translation;
mod verdict;

pub use certificates::{Rejection, verify};
pub use checking::{Budgets, Goal, Item};
pub use derivation::{Derivation, Step};
pub use report::{Label, Report};
pub use translation::Translation;
pub use verdict::{Problem, Verdict, check};

use crate::language::report::Fault;
use crate::language::source::Span;
use crate::memory::{Shortage, attempt};

/// Does some work that may run short of memory outside any item.
fn in_memory<T>(span: Span, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    attempt(work).unwrap_or_else(|Shortage| Err(Fault::out_of_memory(span)))
}
