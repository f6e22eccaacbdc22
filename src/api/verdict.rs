//! The shortest way to check a text.

use crate::language::report::{Outcome, Status};
use crate::language::source::{Position, Source};
use crate::memory::with_first_stack;
use crate::session::Session;
use std::path::Path;

/// The result of one item, as in `pieq check --format json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The file that was checked, or one that it imports.
    pub file: String,
    /// Where the item starts.
    pub line: usize,
    /// Its name, or else its keyword.
    pub item: String,
    /// Whether it checks.
    pub status: Status,
    /// Why it is not `ok`.
    pub problem: Option<Problem>,
}

/// The gravest fault of an item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Such as `lla.context`. No code is ever renamed or removed.
    pub code: &'static str,
    /// Where the fault starts.
    pub at: Position,
    /// One line.
    pub message: String,
}

/// Checks a text as if it were the file at `path`, with the default budgets. Imports are read relative to that path.
pub fn check(path: &Path, text: &str) -> Vec<Verdict> {
    with_first_stack(|| {
        let mut verdicts = Vec::new();
        Session::new().check_source(Source::new(path.display().to_string(), text), path, &mut |outcome| {
            if outcome.counts() {
                verdicts.push(Verdict::of(&outcome));
            }
            true
        });
        verdicts
    })
}

impl Verdict {
    fn of(outcome: &Outcome) -> Verdict {
        let status = outcome.status();
        let problem = outcome.faults.first().filter(|_| status != Status::Ok).map(|fault| Problem {
            code: fault.code.text(),
            at: outcome.source.position(fault.span.start),
            message: fault.message.clone(),
        });
        Verdict { file: outcome.source.name.clone(), line: outcome.line(), item: outcome.item.clone(), status, problem }
    }
}
