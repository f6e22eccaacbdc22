//! The untrusted engines. Each goes from the kernel's objects to data: evidence, a derivation, or a counterexample.
//! They know no source text and no English; `language` words what they find.

pub mod calculate;
pub mod equiv;
pub mod run;
pub mod search;
pub mod translate;
