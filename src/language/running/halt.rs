//! Why a run or a search has no answer, and what to do about it.

use crate::engines::run::{Budget, Halt};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;

/// The report on a run or a search that has stopped short.
pub fn explain_halt(halt: Halt, budget: &Budget, span: Span) -> Fault {
    let Budget { steps, states, megabytes } = budget;
    let (message, help) = match halt {
        Halt::Refused(refusal) => return Fault::refused(span, refusal),
        Halt::Steps => (
            format!("the run has not stopped within {steps} steps"),
            "it may never stop; to go further, raise `--run-steps`",
        ),
        Halt::States => (
            format!("there is no answer within the budget of {states} states"),
            "there may be no end to the states; to go further, raise `--run-states`",
        ),
        Halt::StepsAndStates => (
            format!("a run has not stopped within {steps} steps, and there is no answer within {states} states"),
            "it may never stop; raise `--run-steps` for a longer run, or `--run-states` for a wider search",
        ),
        Halt::Memory => (
            format!("the run has outgrown {megabytes} MB"),
            "it may grow for ever; to go further, raise `--run-memory`",
        ),
        Halt::Race => (
            "reductions of this process compete, so its result may depend on their order".into(),
            "look for a function, a pair or an injection that is used as one of the others",
        ),
    };
    Fault::new(Code::SearchUnknown, span, message).help(help)
}
