//! From the surface tree to calls of the kernel, with a report for whatever the kernel would refuse.

mod archive;
mod auto;
mod batches;
mod bundled;
mod citation;
mod claim;
mod dynamics;
mod equation;
mod formula;
mod infer;
mod item;
mod lla;
mod lm;
mod matching;
mod module;
mod namespace;
pub mod paths;
mod process;
mod reflect;
mod subtyping;
mod term;
mod trace;
mod translation;

use crate::calculus::{Archive, Certified, Derivation, Names};
pub use bundled::BUNDLED;
pub use module::Sink;
pub use namespace::{Declaration, Meaning, Namespace, Place, Space, TheoremInfo, TypingInfo};
pub use term::FreeNames;
pub use trace::{Goal, Trace};
pub use translation::{Method, explain_invalid};

use crate::calculus::print::Printer;
use crate::engines::equiv::Decider;
use crate::kernel::{Atom, LmRule, Name, Rule, Scope, Store, Table, Term};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::Block;

use std::sync::Arc;

#[derive(Clone, Default, Debug)]
pub struct Options {
    /// Explain each equation by a chain of laws.
    pub steps: bool,
    /// Write out the steps that `auto` and `infer` find.
    pub expand: bool,
    /// Record goals and references in [`Checker::trace`], for an editor.
    pub trace: bool,
    pub search: crate::engines::search::Budget,
    pub run: crate::engines::run::Budget,
}

/// Checks files. Theorems, modules and the e-graph are shared between all the files that it is given.
pub struct Checker {
    pub store: Store,
    pub names: Names,
    pub decider: Decider,
    pub options: Options,
    pub archive: Archive,
    /// The names in force; after a file is checked, all those that it declares or imports.
    pub namespace: Namespace,
    pub trace: Trace,
    /// The text that spans point into.
    pub source: Arc<Source>,
    modules: module::Modules,
    typing_steps: rustc_hash::FxHashMap<crate::kernel::Typing, (Arc<Source>, Vec<Span>)>,
    item: ItemState,
}

/// What is known only while one item is checked.
#[derive(Default)]
struct ItemState {
    /// Warnings, open goals, and uses of incomplete items.
    notes: Vec<Fault>,
    details: Vec<(String, String)>,
    expansions: Vec<(Span, String)>,
    eigenvariables: Scope<Name, Atom>,
    term_spans: Table<Term, Span>,
    abbreviation_uses: u32,
    /// Whether the item would still hold if its free variables were terms that a failed import declares.
    holds_of_any_terms: bool,
    lla: Derivation<Rule>,
    lm: Derivation<LmRule>,
    /// The place of each step of `lm`.
    lm_spans: Vec<Span>,
    auto: auto::State,
}

impl ItemState {
    fn is_incomplete(&self) -> bool {
        self.notes.iter().any(|note| note.status() == Status::Incomplete)
    }
}

impl Checker {
    pub fn new(options: Options) -> Checker {
        Checker {
            store: Store::default(),
            names: Names::default(),
            decider: Decider::default(),
            options,
            archive: Archive::default(),
            namespace: Namespace::default(),
            trace: Trace::default(),
            source: Arc::new(Source::new("", "")),
            modules: module::Modules::default(),
            typing_steps: Default::default(),
            item: ItemState::default(),
        }
    }

    /// A printer for reports: the user's abbreviations, and a readable size.
    pub fn printer(&self) -> Printer<'_> {
        let printer = Printer::new(&self.store, &self.names).abbreviating(&self.namespace.notation);
        printer.under(&self.item.eigenvariables).readable()
    }

    /// Starts on a text that is not a file, such as an argument of a command, among the names in force.
    pub fn enter(&mut self, source: Arc<Source>) {
        self.source = source;
        self.item = ItemState::default();
    }

    /// The warnings since [`Checker::enter`].
    pub fn take_notes(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.item.notes)
    }

    fn text(&self, name: Name) -> String {
        crate::language::report::excerpt(self.names.text(self.store.origin(name).unwrap_or(name)))
    }

    fn open_goal(&mut self, span: Span, goal: String) {
        let fault = Fault::new(Code::ProofTodo, span, "this goal is open").at("still to prove").fact("goal", goal);
        self.item.notes.push(fault.help("replace `todo` by the steps that prove it"));
    }
}

/// A block whose steps end while its goal is open.
fn unfinished<S>(block: &Block<S>) -> Fault {
    let (span, label) =
        block.steps.last().map_or((block.span, "there is no step"), |last| (last.span, "the last step"));
    Fault::new(Code::ProofUnfinished, span, "the steps end while the goal is open")
        .at(label)
        .help("go on with the proof, or write `todo` to leave it for later")
}
