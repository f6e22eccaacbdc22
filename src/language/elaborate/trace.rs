//! What an editor wants to know about a file beyond its faults.

use super::Declaration;
use crate::kernel::{Entry, LmJudgement};
use crate::language::source::Span;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Goal {
    Lla(Vec<Entry>),
    Lm(LmJudgement),
}

/// Filled only under [`super::Options::trace`], and only for the file named, not for its imports.
#[derive(Default)]
pub struct Trace {
    /// The goal before each step that was reached, with the span of that step. Where a block ends with its goal open,
    /// the span runs from its last step to its end. For a line of a derivation, its judgement.
    pub goals: Vec<(Span, Goal)>,
    /// Each use of a declared name.
    pub references: Vec<(Span, Rc<Declaration>)>,
}
