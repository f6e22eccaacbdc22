//! What people and programs are told about an item.

mod code;
mod fault;
mod wording;

pub use code::Code;
pub use fault::{Fault, Located, Status};
pub use wording::{all_of, alternatives, counted, excerpt, latin_twin, nearest};
