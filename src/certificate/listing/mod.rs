//! The statements of a verified certificate, printed from the kernel's own objects.

mod declarations;
mod schematic;

use super::reader::{KernelResult, Meter};
use super::{Metering, Verified};
use crate::calculus::expression::System;
use crate::calculus::print::{Charset, Printer};
use crate::calculus::{Subject, as_seen};
use crate::kernel::{Entry, Extent, HasFormulas, Judgement, LmJudgement, Name, Process, Relation, Scheme, Store};
use crate::kernel::{Term, Translation};
use crate::memory::spare_thread_builder;
use declarations::{declare_formulas, declare_unknowns};

/// The mark that the printer leaves too. No name contains it.
const CUT: &str = "…";
/// An expression is cut after so many bytes, and so many more for each byte of the file.
const FREE_BYTES: usize = 1 << 16;
const BYTES_PER_BYTE: usize = 8;
/// A process is left out if it has more parts than this, and than the printer would write bytes.
const LARGEST_PROCESS: usize = 1 << 20;

/// A formula of so many parts takes longer to print than a thread takes to start.
const WORTH_A_THREAD: u32 = 1 << 13;

/// The text of each result in turn.
pub struct Listing<'v> {
    verified: &'v Verified,
    store: &'v Store,
    results: std::slice::Iter<'v, (Option<Name>, KernelResult)>,
    charset: Charset,
    longest_text: usize,
    uses_threads: bool,
    /// Processes have an allowance of their own, so that they cannot crowd out the sequents.
    for_processes: Meter,
    for_the_rest: Meter,
}

impl<'v> Listing<'v> {
    pub fn new(verified: &'v Verified, charset: Charset) -> Listing<'v> {
        let Verified { replayed, file_bytes, metering, .. } = verified;
        Listing {
            verified,
            store: &replayed.store,
            results: replayed.results.iter(),
            charset,
            longest_text: match metering {
                Metering::Limited => file_bytes.saturating_mul(BYTES_PER_BYTE).saturating_add(FREE_BYTES),
                Metering::Unlimited => usize::MAX,
            },
            uses_threads: false,
            for_processes: metering.meter(*file_bytes),
            for_the_rest: metering.meter(*file_bytes),
        }
    }

    /// Prints the formulas of a large statement on a second thread, beside its process.
    pub fn with_threads(self) -> Listing<'v> {
        Listing { uses_threads: true, ..self }
    }

    fn printer(&self) -> Printer<'v> {
        printer_for(self.verified, self.charset, self.longest_text)
    }

    /// The steps that printing so many nodes may take. Each of them may spell the longest word.
    fn cost(&self, nodes: u64) -> u64 {
        nodes.saturating_mul(8 + self.verified.longest_word as u64 / 4)
    }

    /// Pays for printing formulas or terms of these extents. The printer stops when it is full, and its other
    /// passes look at a shared part once.
    fn affords(&mut self, extents: impl Iterator<Item = Extent>) -> bool {
        // An allowance that has once fallen short is not asked again, since asking takes time too.
        let nodes = |extent: Extent| (extent.size as usize).min(self.longest_text) as u64;
        let is_paid =
            self.for_the_rest.visit(1).is_ok() && self.for_the_rest.visit(self.cost(extents.map(nodes).sum())).is_ok();
        if !is_paid {
            self.for_the_rest = Meter::empty();
        }
        is_paid
    }

    /// Pays for printing a process, and returns it if it is to be shown.
    fn admit(&mut self, process: Process) -> Option<Process> {
        let extent = self.store.process_extent(process);
        let is_shown = extent.within_limits().is_ok()
            && extent.size as usize <= LARGEST_PROCESS.max(self.longest_text)
            && self.for_processes.visit(self.cost(extent.size.into())).is_ok();
        is_shown.then_some(process)
    }

    /// `p ⊢ Γ`, and a line for the atoms of each arity.
    fn judgement(&mut self, mut printer: Printer, Judgement { process, entries }: &Judgement) -> String {
        let store = self.store;
        let channels = |entry: &Entry| Extent { size: store.arity(entry.formula), depth: 1 };
        if !self.affords(entries.iter().flat_map(|entry| [store.formula_extent(entry.formula), channels(entry)])) {
            return CUT.into();
        }
        // Atoms and channels are spelt apart, so each kind can have a printer, and in a large statement a core.
        let formulas = {
            let Listing { verified, charset, longest_text, .. } = *self;
            move || {
                formulas_and_atoms(
                    store,
                    printer_for(verified, charset, longest_text),
                    entries,
                    longest_text.saturating_mul(2),
                )
            }
        };
        let is_large = entries.iter().any(|entry| store.formula_extent(entry.formula).size >= WORTH_A_THREAD);
        let is_parallel = is_large && self.uses_threads;
        let channels = || {
            printer.reserve(entries.iter().flat_map(|entry| entry.channels.iter().copied()));
            let channels: Vec<_> = entries.iter().map(|entry| printer.channels(entry)).collect();
            (process_or_cut(&mut printer, self.admit(*process)), channels)
        };
        let ((process, channels), (formulas, atoms)) = side_by_side(is_parallel, channels, formulas);
        let mut pieces = vec![process.as_str(), if self.charset == Charset::Ascii { " |-" } else { " ⊢" }];
        for (position, (channels, formula)) in channels.iter().zip(&formulas).enumerate() {
            pieces.extend([if position == 0 { " " } else { ", " }, channels, " : ", formula]);
        }
        if formulas.len() < entries.len() {
            pieces.extend([", ", CUT]);
        }
        pieces.push(&atoms);
        pieces.concat()
    }

    /// The judgement, and a line for each of its families.
    fn typing(&mut self, mut printer: Printer, judgement: &LmJudgement) -> [String; 2] {
        let store = self.store;
        if !self.affords(typing_extents(store, judgement)) {
            return [CUT.into(), String::new()];
        }
        let families = declare_formulas(store, &mut printer, System::Lm, &Vec::from_iter(judgement.formulas()), &[]);
        [printer.typing(judgement), families]
    }

    fn translation(&mut self, translation: &Translation) -> String {
        let (typing, scheme, lemma) = translation.parts();
        let typing = self.store.typing(typing);
        let by = match scheme {
            Scheme::Modal(pair) => self.printer().pair(pair),
            Scheme::Simple(_) => "simple".into(),
        };
        // A type variable and its atom may differ in arity, so each judgement has a printer. They agree on Γ and Δ.
        let [source, _] = self.typing(self.printer_knowing(typing), typing);
        let target = self.judgement(self.printer_knowing(typing), self.store.lemma(lemma));
        format!("{source}\n  by {by}\n  gives {target}")
    }

    /// A printer that has already spelt the variables of this context.
    fn printer_knowing(&self, typing: &LmJudgement) -> Printer<'v> {
        let mut printer = self.printer();
        for ((_, name), _) in typing.context() {
            printer.name(name);
        }
        printer
    }

    fn sigma(&mut self, printer: Printer, terms: [Term; 2]) -> String {
        let store = self.store;
        let is_shown = self.affords(terms.into_iter().map(|term| store.term_extent(term)));
        self.equation(printer, terms.map(|term| is_shown.then_some(Subject::Term(term))))
    }

    /// `≡` between the sides that are shown, and a line for their unknowns.
    fn equation(&self, mut printer: Printer, sides: [Option<Subject>; 2]) -> String {
        let unknowns = declare_unknowns(self.verified, &mut printer, sides.into_iter().flatten());
        let [left, right] = sides.map(|side| side.map_or(CUT.into(), |side| printer.subject(side)));
        format!("{left} {} {right}{unknowns}", printer.relation(Relation::Congruent))
    }
}

fn process_or_cut(printer: &mut Printer, admitted: Option<Process>) -> String {
    admitted.map_or(CUT.into(), |process| printer.process(process))
}

fn typing_extents(store: &Store, judgement: &LmJudgement) -> impl Iterator<Item = Extent> {
    judgement.formulas().map(|ty| store.formula_extent(ty)).chain([store.term_extent(judgement.term)])
}

fn printer_for(verified: &Verified, charset: Charset, longest_text: usize) -> Printer<'_> {
    Printer::new(&verified.replayed.store, &verified.names).in_charset(charset).cut_at(longest_text)
}

/// Does two jobs: at the same time if that is worth a thread and one can be had, and otherwise in turn.
fn side_by_side<A, B: Send>(is_worth: bool, first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
    std::thread::scope(|scope| {
        let builder = if is_worth { spare_thread_builder() } else { None };
        match builder.and_then(|builder| builder.spawn_scoped(scope, &second).ok()) {
            Some(thread) => (first(), thread.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause))),
            None => (first(), second()),
        }
    })
}

/// The formula of each entry until they fill `room` bytes, and the lines that declare their atoms.
fn formulas_and_atoms(store: &Store, mut printer: Printer, entries: &[Entry], room: usize) -> (Vec<String>, String) {
    let formulas: Vec<_> = entries.iter().map(|entry| entry.formula).collect();
    let lines = declare_formulas(store, &mut printer, System::Lla, &formulas, &[]);
    let mut used = 0;
    let mut texts = Vec::new();
    for formula in formulas {
        if used > room {
            break;
        }
        let text = printer.formula(formula);
        used += text.len();
        texts.push(text);
    }
    (texts, lines)
}

impl Iterator for Listing<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let (label, statement) = self.results.next()?;
        let store = self.store;
        let printer = self.printer();
        let (kind, text) = match statement {
            &KernelResult::Theorem(lemma) => ("theorem", self.judgement(printer, store.lemma(lemma))),
            &KernelResult::Typing(typing) => ("typing", self.typing(printer, store.typing(typing)).concat()),
            KernelResult::Translation(translation) => ("translation", self.translation(translation)),
            KernelResult::Congruence(equation) => {
                let sides = <[_; 2]>::from(equation.sides()).map(|side| self.admit(side).map(Subject::Process));
                ("congruent", self.equation(printer, sides))
            }
            KernelResult::Sigma(equation) => ("sigma", self.sigma(printer, equation.sides().into())),
            &KernelResult::Rule(schema) => ("rule", self.rule(printer, schema)),
            &KernelResult::LmRule(schema) => ("rule", self.lm_rule(printer, schema)),
            KernelResult::RuleTranslation(translation) => {
                ("translated rule", self.rule_translation(printer, translation))
            }
            &KernelResult::Calculation(calculation) => {
                let calculated = store.calculation(calculation);
                let kind = if label.is_some() { "calc" } else { schematic::kind_of_claim(calculated) };
                (kind, self.calculation(printer, calculated))
            }
        };
        let label = label.map_or(String::new(), |name| format!(" {}", as_seen(self.verified.names.text(name))));
        let note = if text.contains(CUT) { "\n  (verified in full, but too large to print: cut at `…`)" } else { "" };
        Some([kind, &label, " : ", &text, note].concat())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.results.size_hint()
    }
}

impl ExactSizeIterator for Listing<'_> {}
