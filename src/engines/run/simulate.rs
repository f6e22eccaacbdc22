//! The claim `simulates`: a machine and a process go in step.

use super::budget::Allowance;
use super::head_linear::HeadLinear;
use super::machine::{Machine, Marks};
use super::scratch::Importer;
use super::states::{Soup, redexes};
use super::{Budget, Evaluation, Outcome, Protocols, Strategy, Style, Verdict, result_channel};
use crate::calculus::Subject;
use crate::engines::equiv::{Decider, difference};
use crate::kernel::{Checked, Name, Pair, Process, Store, Term, Type, Typing};
use crate::language::report::counted;

/// The side that predicts what the process does.
pub trait Model {
    /// Whether the process may keep servers that nothing can reach.
    const LEAVES_GARBAGE: bool;

    /// Takes a step, and gives its rule and the number of τ steps that it must take.
    fn step(&mut self, store: &mut Store) -> Checked<Option<(&'static str, usize)>>;
    fn image(&self, store: &mut Store) -> Checked<Process>;
    fn show(&self, store: &mut Store, style: Style) -> String;
}

/// The machine of a pair with γ ≠ δ.
pub struct Modal {
    pub machine: Machine,
    protocols: Protocols,
    marks: Marks,
}

impl Modal {
    /// For a term whose binders all bind different names.
    pub(super) fn new(term: Term, pair: &Pair, result: Name, marks: Marks) -> Checked<Modal> {
        let protocols = Protocols::of(pair)?;
        Ok(Modal { machine: Machine::new(term, protocols.strategy, result), protocols, marks })
    }
}

impl Model for Modal {
    const LEAVES_GARBAGE: bool = true;

    fn step(&mut self, store: &mut Store) -> Checked<Option<(&'static str, usize)>> {
        Ok(self.machine.step(store).map(|rule| (rule.name(), rule.cost(&self.protocols))))
    }

    fn image(&self, store: &mut Store) -> Checked<Process> {
        self.machine.image(store, &self.protocols)
    }

    fn show(&self, store: &mut Store, style: Style) -> String {
        self.machine.show(store, self.marks, style)
    }
}

impl Model for HeadLinear {
    const LEAVES_GARBAGE: bool = false;

    fn step(&mut self, store: &mut Store) -> Checked<Option<(&'static str, usize)>> {
        Ok(HeadLinear::step(self, store)?.map(|_| ("head", 1)))
    }

    fn image(&self, store: &mut Store) -> Checked<Process> {
        HeadLinear::image(self, store)
    }

    fn show(&self, store: &mut Store, style: Style) -> String {
        style.printer(store).term(self.judgement.term)
    }
}

/// What became of one step of the two sides.
pub enum Progress {
    /// They agree after this rule, and this many τ steps.
    Agreed(&'static str, usize),
    Stopped,
    Parted(Verdict),
}

/// A model beside a process, which runs by the reference semantics.
pub struct Lockstep<M> {
    pub model: M,
    soup: Soup,
    allowance: Allowance,
    steps: usize,
    pub taus: usize,
}

impl Lockstep<Modal> {
    /// In a store of its own: the machine on `term`, beside its translation.
    pub fn modal(
        store: &Store,
        term: Term,
        pair: &Pair,
        marks: Marks,
        budget: &Budget,
    ) -> Checked<(Store, Lockstep<Modal>)> {
        let mut importer = Importer::new(store);
        let term = importer.term(term)?;
        let mut store = importer.store;
        let result = result_channel(&mut store, term)?;
        let process = store.translate_term(term, pair, result)?;
        let model = Modal::new(term, pair, result, marks)?;
        Lockstep::new(&mut store, model, process, budget).map(|lockstep| (store, lockstep))
    }
}

impl Lockstep<HeadLinear> {
    /// `arguments` are those of the typing's simple scheme.
    pub fn simple(store: &mut Store, typing: Typing, arguments: &[Type], budget: &Budget) -> Checked<Self> {
        let model = HeadLinear::new(store, typing, arguments)?;
        let process = model.image(store)?;
        Lockstep::new(store, model, process, budget)
    }
}

impl<M: Model> Lockstep<M> {
    pub(super) fn new(store: &mut Store, model: M, process: Process, budget: &Budget) -> Checked<Lockstep<M>> {
        Ok(Lockstep { model, soup: Self::open(store, process)?, allowance: Allowance::of(budget), steps: 0, taus: 0 })
    }

    fn open(store: &mut Store, process: Process) -> Checked<Soup> {
        let mut soup = Soup::of(store, process)?;
        if M::LEAVES_GARBAGE {
            soup.collect(store);
        }
        Ok(soup)
    }

    pub fn process(&self, store: &mut Store) -> Process {
        self.soup.process(store)
    }

    fn parted(&self, store: &mut Store, reason: String, style: Style) -> Verdict {
        let state = self.model.show(store, style);
        let process = self.process(store);
        Verdict::new(false, reason).fact("machine", state).fact("process", style.process(store, process))
    }

    pub fn step(&mut self, store: &mut Store, style: Style) -> Outcome<Progress> {
        let Some((rule, taus)) = self.model.step(store)? else {
            if redexes(&self.soup.offers(store)).next().is_none() {
                return Ok(Progress::Stopped);
            }
            let reason = format!("the machine stops after {}, and the process goes on", counted(self.steps, "step"));
            return Ok(Progress::Parted(self.parted(store, reason, style)));
        };
        self.steps += 1;
        let place = format!("step {} ({rule})", self.steps);
        for done in 0..taus {
            let offers = self.soup.offers(store);
            let [pair] = redexes(&offers).take(2).collect::<Vec<_>>()[..] else {
                let fault = if redexes(&offers).next().is_some() { "has a choice" } else { "stops" };
                let reason =
                    format!("{place} takes {}, but after {done} the process {fault}", counted(taus, "reduction"));
                return Ok(Progress::Parted(self.parted(store, reason, style)));
            };
            let reduct = self.soup.react(store, pair);
            self.allowance.spend(store.process_extent(reduct).size)?;
            self.soup = Self::open(store, reduct)?;
            self.taus += 1;
        }
        let image = self.model.image(store)?;
        self.allowance.pay_for_state(store.process_extent(image).size)?;
        let expected = Self::open(store, image)?.process(store);
        let found = self.process(store);
        let mut decider = Decider::default();
        if decider.normalise(store, expected)?.0 == decider.normalise(store, found)?.0 {
            return Ok(Progress::Agreed(rule, taus));
        }
        let reason = format!("after {place}, the process is not the translation of the machine's state");
        let mut verdict = self.parted(store, reason, style);
        let sides = difference(store, expected.into(), found.into())?.sides;
        for (name, side) in ["only in the translation", "only in the process"].into_iter().zip(sides) {
            if let Subject::Process(part) = side {
                verdict = verdict.fact(name, style.process(store, part));
            }
        }
        Ok(Progress::Parted(verdict))
    }

    pub fn finish(&mut self, store: &mut Store, style: Style) -> Outcome<Verdict> {
        loop {
            match self.step(store, style)? {
                Progress::Agreed(..) => {}
                Progress::Parted(refutation) => return Ok(refutation),
                Progress::Stopped => {
                    let steps = counted(self.steps, "step");
                    let taus = counted(self.taus, "reduction");
                    let reason = format!("the machine takes {steps}, and the process follows in {taus}");
                    return Ok(Verdict::new(true, reason).fact("stops at", self.model.show(store, style)));
                }
            }
        }
    }
}

pub fn simulates(store: &mut Store, term: Term, pair: &Pair, budget: &Budget, style: Style) -> Outcome<Verdict> {
    if Protocols::of(pair)?.strategy == Strategy::Parallel {
        return same_result_by_value(store, term, pair, budget, style);
    }
    let mut names = style.names.clone();
    let marks = Marks::new(&mut names, style.charset);
    let (mut scratch, mut lockstep) = Lockstep::modal(store, term, pair, marks, budget)?;
    lockstep.finish(&mut scratch, Style { names: &names, ..style })
}

/// For γ = δ, where the process runs in parallel what the machine runs in turn.
fn same_result_by_value(store: &mut Store, term: Term, pair: &Pair, budget: &Budget, style: Style) -> Outcome<Verdict> {
    let mut evaluation = Evaluation::new(store, term, pair)?;
    let found = match evaluation.finish(store, budget, style)? {
        Ok(found) => found,
        Err(refutation) => return Ok(refutation),
    };
    let mut machine = Machine::new(term, Strategy::Parallel, evaluation.channel);
    machine.advance(store, u64::MAX, budget)?;
    let expected = machine.term(store);
    let holds = store.same_term(expected, found)?;
    let verdict = Verdict::new(
        holds,
        format!("the result of the process is {}the one by value", if holds { "" } else { "not " }),
    );
    Ok(verdict.fact("by value", style.printer(store).term(expected)).fact("process", style.printer(store).term(found)))
}
