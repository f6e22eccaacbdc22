//! Checks one item: from its tree to calls of the kernel, with a report for whatever the kernel would refuse.
//!
//! Take `theorem t : ⊢ x : ?X^, u : !X proof promote u(y); derelict x(z); ax z y qed`. The elaborator looks `X` up in
//! the environment, and makes the kernel's formulas. It then goes *up* the proof: `promote` turns the goal into
//! `⊢ x : ?X^, y : X`, after a test that all else is a `?`. That test is only for the report. At `ax` it turns round
//! and comes *down*, and has the kernel apply each rule, which tests the conditions again, for the truth. At last the
//! kernel compares what it derived with the statement.
//!
//! An [`Elaborator`] lives for one item. It reads the environment, adds to the [`Tables`], and leaves all else that it
//! finds in its [`Findings`]. So an item can be tried, and tried again, with no trace in the file's names.

mod calculation;
mod citation;
mod claim;
mod declarations;
mod dynamics;
mod equation;
mod expansion;
mod family;
mod findings;
mod formula;
mod infer;
mod instance;
mod item;
mod lla;
mod lm;
mod matching;
mod names;
mod pair;
mod premises;
mod process;
mod reflect;
mod subtyping;
mod term;
mod translation;
mod unknowns;

pub use dynamics::{argument_types, require_runnable};
pub use family::{pairs_of, words_of};
pub use findings::{Findings, Goal, Trace};
pub use infer::simple_typing;
pub use item::{check_item, declared_space};
pub use lla::prove;
#[cfg(test)]
pub use lla::stated_sequent;
pub use names::named_typing;
pub use pair::{Invalidity, Method, method};
pub use process::named_process;
pub use term::FreeNames;
pub use translation::{TranslatedTerm, translate, translate_term};
pub use unknowns::require_no_unknown;

use crate::calculus::expression::System;
use crate::calculus::print::{Charset, Printer};
use crate::calculus::{Archive, Names};
use crate::engines::equiv::Decider;
use crate::engines::translate::Owner;
use crate::engines::{run, search};
use crate::kernel::{Atom, Extent, Formula, Name, Scope, Store, Table, Term};
use crate::language::environment::Environment;
use crate::language::limits::MAX_EXPRESSION_DEPTH;
use crate::language::report::{Code, Fault, Located, excerpt};
use crate::language::running::Lettering;
use crate::language::source::{Place, Source, Span};
use crate::language::syntax::ast::Block;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use unknowns::RuleScope;

#[derive(Clone, Default, Debug)]
pub struct Options {
    /// Explain each equation by a chain of laws.
    pub steps: bool,
    /// Write out the steps that `auto` and `infer` find.
    pub expand: bool,
    /// Record the goal at each step, and each use of a name.
    pub trace: bool,
    pub search: search::Budget,
    pub run: run::Budget,
}

/// What all the items of a session share. They only add to it, so what one has put there never changes for another.
#[derive(Default)]
pub struct Tables {
    pub store: Store,
    pub names: Names,
    pub archive: Archive,
    pub decider: Decider,
    step_places: StepPlaces,
}

/// Where each step of a typing or of a rule of λμ was written, for a report on its translation.
type StepPlaces = FxHashMap<Owner, (Arc<Source>, Vec<Span>)>;

/// What the parts of the checking of one item share.
pub struct Elaborator<'a> {
    pub store: &'a mut Store,
    pub names: &'a mut Names,
    archive: &'a mut Archive,
    decider: &'a mut Decider,
    step_places: &'a mut StepPlaces,
    pub environment: &'a Environment,
    /// The text that spans point into.
    source: &'a Arc<Source>,
    pub options: &'a Options,
    findings: Findings,
    /// The variables that the steps so far have generalised.
    eigenvariables: Scope<Name, Atom>,
    /// Where each subterm is written. One inside an abbreviation has no place.
    term_spans: Table<Term, Span>,
    abbreviation_uses: u32,
    /// If the item is a `rule`.
    rule: Option<RuleScope>,
}

impl<'a> Elaborator<'a> {
    pub fn new(
        tables: &'a mut Tables,
        environment: &'a Environment,
        source: &'a Arc<Source>,
        options: &'a Options,
    ) -> Elaborator<'a> {
        let Tables { store, names, archive, decider, step_places } = tables;
        Elaborator {
            store,
            names,
            archive,
            decider,
            step_places,
            environment,
            source,
            options,
            findings: Findings::default(),
            eigenvariables: Scope::default(),
            term_spans: Table::default(),
            abbreviation_uses: 0,
            rule: None,
        }
    }

    /// Does some work among other names. Its notes become those of this item.
    fn among<T>(&mut self, environment: &Environment, work: impl FnOnce(&mut Elaborator) -> T) -> T {
        let mut inner = Elaborator {
            store: self.store,
            names: self.names,
            archive: self.archive,
            decider: self.decider,
            step_places: self.step_places,
            environment,
            findings: Findings::default(),
            eigenvariables: Scope::default(),
            term_spans: Table::default(),
            rule: None,
            ..*self
        };
        let result = work(&mut inner);
        self.findings.notes.append(&mut inner.findings.notes);
        result
    }

    pub fn finish(mut self) -> Findings {
        if self.options.trace {
            self.findings.trace.rule = self.rule.as_ref().map(|rule| rule.trace(self.store, self.source));
        }
        self.findings
    }

    /// A printer for reports: the user's abbreviations, those of this item too, and a readable size.
    pub fn printer(&self) -> Printer<'_> {
        self.environment.printer(self.store, self.names).and(&self.findings.notation).under(&self.eigenvariables)
    }

    /// How what a run has found is written in a report.
    fn lettering(&self) -> Lettering<'_> {
        Lettering { names: self.names, charset: Charset::Unicode }
    }

    /// A formula or a type, for a report.
    fn show(&self, system: System, formula: Formula) -> String {
        self.printer().formula_of(system, formula)
    }

    /// A name, for a report.
    fn text(&self, name: Name) -> String {
        excerpt(self.names.text(self.store.origin(name).unwrap_or(name)))
    }

    /// Labels a place, or names it if it is in another file.
    fn point_at(&self, fault: Fault, place: &Place, label: &str) -> Fault {
        fault.label_in(self.source, place, label)
    }

    /// The report of a search that settled nothing.
    fn gave_up(&self, span: Span, question: &str, cure: &str) -> Fault {
        let steps = self.options.search.steps();
        Fault::new(Code::SearchUnknown, span, format!("the search neither proved nor refuted {question}"))
            .help(format!("{cure}; or allow more than {steps} steps, with `--search-steps`"))
    }
}

/// A block whose steps end while its goal is open.
fn unfinished<S>(block: &Block<S>) -> Fault {
    let (span, label) = match block.steps.last() {
        Some(last) => (last.span, "the last step"),
        None => (block.span, "there is no step"),
    };
    Fault::new(Code::ProofUnfinished, span, "the steps end while the goal is open")
        .at(label)
        .help("go on with the proof, or write `todo` to leave it for later")
}

/// Refuses an expression that is too deep or too large.
fn require_extent(extent: Extent, span: Span) -> Result<(), Fault> {
    require_depth(extent.depth as usize, span)?;
    extent.within_limits().located(span)
}

fn require_depth(depth: usize, span: Span) -> Result<(), Fault> {
    if depth <= MAX_EXPRESSION_DEPTH as usize {
        return Ok(());
    }
    let message = format!("written out, this is more than {MAX_EXPRESSION_DEPTH} levels deep");
    Err(Fault::new(Code::LimitDepth, span, message)
        .help("look for a very long chain of operators, or for abbreviations that double in depth at each use"))
}

/// A claim under `not` that holds all the same.
fn holds_after_all(span: Span, fact: &str) -> Fault {
    Fault::new(Code::ClaimFalse, span, format!("the claim is denied, but {fact}"))
        .help("remove `not`, or change the claim")
}
