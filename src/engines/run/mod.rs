//! Processes and terms as they run: reduction, the transition system, the machines and read-back.
//!
//! A process *reduces* when an input and an output on one channel meet. A *run* is a sequence of reductions, and a
//! *server* is a replicated prefix, which stays when it has acted. A *claim* is what a `check` says about runs.
//!
//! Take the claim `evaluates (λx y. x) a by lkt to λy. a`, where `lkt` is a translation by name:
//!
//! 1. The kernel translates the term into a process that answers on a channel `u`.
//! 2. The `engine` runs that. It stops after one reduction, at `(νb)('u(y c).'b⟨c⟩ | !b(d).'a⟨d⟩)`. It also tells that
//!    no two reductions competed, so that every other run ends there too.
//! 3. `read_back` finds the term that this process stands for, `λy. a`, and `same_result` compares it with the claim.
//!
//! The answer is a *finding*: an enum that says why the claim holds or fails, with the witness or the counterexample
//! as the kernel's objects. It has a reason either way, since `check not` may expect the other answer. The language
//! puts it in words. Where the [`Budget`] runs out there is a [`Halt`], and no finding. The kernel replays only
//! those of `reduces`.
//!
//! | Part | Job |
//! |---|---|
//! | `engine`, `trace` | one run of a process, fast |
//! | `states` | the reference semantics up to `≡`, and the searches of all runs |
//! | `reactions` | a run that was found, for the kernel to replay |
//! | `machine`, `head_linear` | how terms run without processes |
//! | `read_back`, `same_result`, `evaluate`, `simulate` | what relates the two |

mod budget;
mod engine;
mod evaluate;
mod head_linear;
mod machine;
mod protocols;
mod reactions;
mod read_back;
mod same_result;
mod scratch;
mod simulate;
mod states;
#[cfg(test)]
mod tests;
mod trace;

pub use budget::{Allowance, Budget, Budgeted, Halt, RunState};
pub use engine::{Engine, Meeting};
pub use evaluate::{Evaluated, Evaluation, NoResult, evaluates, has_mu, result_channel};
pub use head_linear::HeadLinear;
pub use machine::{InFocus, Machine, MachineRule, MachineState, Marks};
pub use protocols::{Protocols, Strategy};
pub use reactions::reason_for;
pub use scratch::{Importer, Settled};
pub use simulate::{Agreement, Disagreement, JointStep, Lockstep, Model, ModelRule, ModelState, Parting};
pub use simulate::{Prediction, Simulation, simulates, simulates_simple};
pub use states::{Bisimilarity, DeadEnd, Distinction, MustTest, Play, Reachability, Termination};
pub use states::{Exploration, Moves, Precision, TransitionLabel};
pub use states::{bisimilar, must, reduces_in_many_steps, reduces_in_one_step, terminates};
pub use trace::{Moment, trace};
