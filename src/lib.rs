//! A proof checker for the systems of E. Beffara, [*Functions as proofs as processes*](https://arxiv.org/abs/1107.4160):
//! linear logic with arities, which types a π-calculus with fusions, and second-order λμ.
//!
//! [`check`] gives a verdict on each item of a text:
//!
//! ```
//! let text = "atom X : 1; theorem link : x = y ⊢ x : X^, y : X proof ax x y qed";
//! let verdicts = pieq::check("link.lla".as_ref(), text);
//! assert_eq!((verdicts[0].item.as_str(), verdicts[0].status), ("link", pieq::Status::Ok));
//! ```
//!
//! A [`Session`] does the rest. It takes your own [`Loader`] and [`Budgets`], and gives whole [`Report`]s, [`Goal`]s,
//! statements, [`Derivation`]s, [`Translation`]s and certificates, which [`verify`] replays with the kernel alone.
//! Formulas, terms and processes go in and come out as text, in the notation of the language.
//!
//! The feature `cli`, which is on by default, adds the command line as `main`. Without it the crate has no terminal,
//! editor or allocator crate, and compiles for `wasm32-unknown-unknown`.

#![warn(missing_docs)]
// The exports, the formatter and what an editor shows are reached only through an application.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod apps;
mod assist;
mod calculus;
mod certificate;
mod engines;
mod export;
mod kernel;
mod language;
mod memory;
mod session;
#[cfg(test)]
mod testing;

pub use api::{Budgets, Derivation, Goal, Item, Label, Problem, Rejection, Report, Step, Translation, Verdict};
pub use api::{check, verify};
#[cfg(feature = "cli")]
pub use apps::cli::main;
pub use language::report::Status;
pub use language::source::Position;
pub use session::{Address, Disk, Loader, Session};

/// The examples of the book's chapter on the library are tests too.
#[cfg(doctest)]
#[doc = include_str!("../book/src/rust.md")]
struct Chapter;
