//! What checking an item brings to light, for the session to keep or to report.

use crate::calculus::print::{Notation, Printer};
use crate::calculus::{Certified, Established};
use crate::kernel::{Entry, LmJudgement, Name};
use crate::language::environment::{Declaration, Environment};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::Span;
use std::rc::Rc;

#[derive(Default)]
pub struct Findings {
    /// The fault at which the checking stopped.
    pub failure: Option<Fault>,
    /// Warnings, open goals, and uses of incomplete items.
    pub notes: Vec<Fault>,
    /// What is shown of the item even when it is right, under headings.
    pub details: Vec<(String, String)>,
    /// The steps that may replace each `auto` and `infer`.
    pub expansions: Vec<(Span, String)>,
    pub declarations: Vec<Declaration>,
    pub notation: Notation,
    /// What a certificate can hold of it.
    pub result: Option<Established>,
    pub trace: Trace,
}

/// What is still to prove.
#[derive(Clone, Debug)]
pub enum Goal {
    Lla(Vec<Entry>),
    Lm(LmJudgement),
}

/// What an editor wants to know beyond the faults. It is filled only under [`super::Options::trace`].
#[derive(Default)]
pub struct Trace {
    /// The goal before each step that was reached, with the span of that step. Where a block ends with its goal open,
    /// the span runs from its last step to its end. For a line of a derivation, its judgement.
    pub goals: Vec<(Span, Goal)>,
    /// Each use of a declared name.
    pub references: Vec<(Span, Rc<Declaration>)>,
    /// If the last item is a rule.
    pub rule: Option<RuleTrace>,
    /// If the last item is in a family of pairs.
    pub family: Option<FamilyTrace>,
}

/// What is in force only inside a rule.
pub struct RuleTrace {
    /// Each as the goal that it closes.
    pub premises: Vec<Goal>,
    /// Their processes or terms.
    pub unknowns: Vec<Rc<Declaration>>,
}

/// The one run of a family's items that was traced.
pub struct FamilyTrace {
    /// `(γ, δ) = (!, ?!)`, for each family around the last item, outermost first.
    pub pairs: Vec<String>,
    /// The names in force after that item.
    pub environment: Environment,
}

/// How much had been found at some point, so that a second run of some steps can start from there.
pub(super) struct Checkpoint {
    notes: usize,
    details: usize,
    expansions: usize,
    goals: usize,
    references: usize,
}

impl Goal {
    pub fn show(&self, printer: &mut Printer) -> String {
        match self {
            Goal::Lla(entries) => printer.sequent_as_written(entries),
            Goal::Lm(judgement) => printer.typing(judgement),
        }
    }
}

impl Trace {
    pub fn extend(&mut self, later: Trace) {
        self.goals.extend(later.goals);
        self.references.extend(later.references);
        self.rule = later.rule;
        self.family = later.family;
    }

    /// Says that this is the trace of a family's items for one pair, after which these names were in force.
    pub fn for_pair(mut self, pair: String, environment: Environment) -> Trace {
        self.family.get_or_insert(FamilyTrace { pairs: Vec::new(), environment }).pairs.insert(0, pair);
        self
    }
}

impl Findings {
    /// Those of an item that has nothing to show but this.
    pub fn of_failure(failure: Option<Fault>) -> Findings {
        Findings { failure, ..Findings::default() }
    }

    pub(super) fn is_incomplete(&self) -> bool {
        self.notes.iter().any(|note| note.status() == Status::Incomplete)
    }

    pub(super) fn detail(&mut self, heading: impl Into<String>, text: impl Into<String>) {
        self.details.push((heading.into(), text.into()));
    }

    pub(super) fn open_goal(&mut self, span: Span, goal: String) {
        let fault = Fault::new(Code::ProofTodo, span, "this goal is open").at("still to prove").fact("goal", goal);
        self.notes.push(fault.help("replace `todo` by the steps that prove it"));
    }

    /// Records the result of the item, unless that is incomplete.
    pub(super) fn establish(&mut self, name: Option<Name>, result: Certified) {
        if !self.is_incomplete() {
            self.result = Some(Established { name, result });
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            notes: self.notes.len(),
            details: self.details.len(),
            expansions: self.expansions.len(),
            goals: self.trace.goals.len(),
            references: self.trace.references.len(),
        }
    }

    pub(super) fn go_back(&mut self, checkpoint: &Checkpoint) {
        self.notes.truncate(checkpoint.notes);
        self.details.truncate(checkpoint.details);
        self.expansions.truncate(checkpoint.expansions);
        self.trace.goals.truncate(checkpoint.goals);
        self.trace.references.truncate(checkpoint.references);
    }
}
