//! All the runs of a process: the reference semantics, and the claims that search it.
//!
//! A process is laid open as a *soup*: its hidden names, its equators, and its *threads*, which are the prefixes and
//! choices at its top level. Each prefix there is an *offer*, and a *redex* is an input and an output of two threads on
//! one channel. A *state* is a process up to `≡`. A search starts from one, rewrites each redex to get a *reduct*,
//! looks up the reduct's normal form to see whether that state is known, and goes on breadth first.
//!
//! `a().1 | a().'b().1 | 'a().1` has three threads, and two redexes, since either input can take the output. They lead
//! to the states `a().'b().1` and `'b().1 | a().1`. Both are *stuck*: they have no redex. So the graph has three states
//! and no loop, and `terminates` holds. The first reduct will never offer an action on `b`, so `must … on b` fails, and
//! the path to it is the counterexample.
//!
//! There may be no end to the states, so each claim has shortcuts, and every state is paid for from a budget. A search
//! works in a store of its own, which it hands over with its finding.
//!
//! | Part | Job |
//! |---|---|
//! | `soup`, `label` | the reductions and transitions of one process |
//! | `space`, `graph` | the states met so far, and the edges between them |
//! | `reduces`, `every_run`, `bisimilar` | the claims |
//! | `findings` | their answers |
//! | `growth`, `flow`, `decompose` | the shortcuts of `terminates`, `must` and `bisimilar` |

mod bisimilar;
mod decompose;
mod every_run;
mod findings;
mod flow;
mod graph;
mod groups;
mod growth;
mod label;
mod reduces;
mod soup;
mod space;
#[cfg(test)]
mod tests;

pub use bisimilar::bisimilar;
pub use every_run::{must, never_stops, terminates};
pub use findings::{Bisimilarity, DeadEnd, Distinction, MustTest, Play, Reachability, Termination};
pub use graph::{Exploration, Moves};
pub use label::TransitionLabel;
pub use reduces::{reduces_in_many_steps, reduces_in_one_step};
pub use soup::{Soup, redexes};
pub use space::Precision;
