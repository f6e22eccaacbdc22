//! Processes and terms as they run: reduction, the transition system, the machines and read-back.
//!
//! | Part | Job |
//! |---|---|
//! | `engine` | one run of a process, fast |
//! | `states` | the reference semantics up to `≡`, and the searches of all runs |
//! | `machine`, `head_linear` | how terms run without processes |
//! | `read_back`, `same_result`, `evaluate`, `simulate` | what relates the two |

mod budget;
mod engine;
mod evaluate;
mod head_linear;
mod machine;
mod protocols;
mod read_back;
mod same_result;
mod scratch;
mod simulate;
mod states;
#[cfg(test)]
mod tests;
mod trace;
mod verdict;

pub use budget::{Allowance, Budget, Halt, Outcome};
pub use engine::{Engine, Meeting};
pub use evaluate::{Evaluation, evaluates, has_mu, result_channel};
pub use head_linear::HeadLinear;
pub use machine::{Machine, Marks};
pub use protocols::{Protocols, Strategy};
pub use simulate::{Lockstep, Model, Progress, simulates};
pub use states::{Drawing, Exploration, Moves, Precision, bisimilar, must, reduces, terminates};
pub use trace::{Moment, trace};
pub use verdict::{Style, Verdict};
