//! What people and programs are told about an item.

mod code;
mod explanation;
mod fault;
mod outcome;
mod render;
mod snippet;
#[cfg(test)]
mod tests;
mod wording;

pub use code::Code;
pub use explanation::Passage;
pub use fault::{Fault, Located, Status};
pub use outcome::{Outcome, Tally};
pub use render::Style;
pub use wording::{all_of, alternatives, counted, excerpt, latin_twin, nearest};
