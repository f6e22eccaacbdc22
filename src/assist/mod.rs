//! What an editor shows about a text while it is being written: faults, goals, completions, colours and edits.
//!
//! Every answer is plain data with spans in bytes. Nothing here knows of a protocol or a thread, so any front end can
//! use it. Colours, the outline and formatting need only the parsed [`Document`]. The rest asks a session, through a
//! [`Workspace`], and has no logic of its own.
//!
//! The method is to check a *changed* text, in which every offset up to the cursor is that of the real one. Suppose
//! that completions are wanted at the end of
//!
//! ```text
//! atom X, Y : 1;
//! check terminates slow;
//! theorem swap : ⊢ a b c d : X ⊗ Y ⊸ Y ⊗ X
//! proof par a; ten
//! ```
//!
//! 1. The theorem does not parse. `typed_step` finds where the last step starts, and ends the proof there with
//!    `todo qed`.
//! 2. `probe` turns the `check` into a comment of the same length, since the theorem does not name it, and has the
//!    result checked with a trace. The trace holds the goal at the `todo`: `⊢ a b : X^⊥ ⅋ Y^⊥, c d : Y ⊗ X`.
//! 3. `steps` writes out the rules that fit that goal: `par a`, and `tensor c { todo } { todo }`.
//!
//! An item in a family of pairs keeps the heads of the families around it, which are left open. The session then traces
//! one pair: that of the item's report.
//!
//! A search cannot be interrupted, so a question is first asked with tiny budgets. If those leave open something that
//! matters, the answer is [`Unsettled`], and the caller may ask again with the next [`Effort`].

mod colours;
mod completion;
mod definition;
mod diagnostics;
mod document;
mod edits;
mod expected;
mod hover;
mod meaning;
mod outline;
mod probe;
mod steps;
mod typed_step;
mod workspace;

pub use colours::{Highlight, colours};
pub use completion::{Completion, CompletionKind, complete};
pub use definition::{Definition, definition};
pub use diagnostics::{Diagnostic, Severity, diagnose};
pub use document::Document;
pub use edits::{Edit, expansions, formatting};
pub use hover::{HoverGoal, Shown, hover};
pub use outline::{OutlineEntry, outline};
pub use workspace::{Effort, Workspace};

/// The answer needs more effort.
pub struct Unsettled;
