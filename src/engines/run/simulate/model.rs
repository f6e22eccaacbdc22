//! The side of a simulation that predicts what the process does.

use crate::engines::run::{HeadLinear, Machine, MachineRule, MachineState, Marks, Protocols};
use crate::kernel::{Checked, Name, Pair, Process, Store, Term};

pub trait Model {
    /// Whether the process may keep servers that nothing can reach.
    const LEAVES_GARBAGE: bool;

    /// Takes a step, unless the model has stopped.
    fn step(&mut self, store: &mut Store) -> Checked<Option<Prediction>>;
    /// The translation of the present state.
    fn image(&self, store: &mut Store) -> Checked<Process>;
    fn state(&self, store: &mut Store, marks: Marks) -> ModelState;
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ModelRule {
    Machine(MachineRule),
    /// The one rule of head linear reduction.
    Head,
}

/// A step of a model, and the number of reductions in which the process must follow it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Prediction {
    pub rule: ModelRule,
    pub reductions: usize,
}

pub enum ModelState {
    Machine(MachineState),
    Term(Term),
}

/// The machine of a pair with γ ≠ δ.
pub struct ModalMachine {
    pub machine: Machine,
    protocols: Protocols,
}

impl ModalMachine {
    /// For a term whose binders all bind different names.
    pub fn new(term: Term, pair: &Pair, result: Name) -> Checked<ModalMachine> {
        let protocols = Protocols::of(pair)?;
        Ok(ModalMachine { machine: Machine::new(term, protocols.strategy, result), protocols })
    }
}

impl Model for ModalMachine {
    const LEAVES_GARBAGE: bool = true;

    fn step(&mut self, store: &mut Store) -> Checked<Option<Prediction>> {
        let Some(rule) = self.machine.step(store) else { return Ok(None) };
        Ok(Some(Prediction { rule: ModelRule::Machine(rule), reductions: rule.cost(&self.protocols) }))
    }

    fn image(&self, store: &mut Store) -> Checked<Process> {
        self.machine.image(store, &self.protocols)
    }

    fn state(&self, store: &mut Store, marks: Marks) -> ModelState {
        ModelState::Machine(self.machine.state(store, marks))
    }
}

impl Model for HeadLinear {
    const LEAVES_GARBAGE: bool = false;

    fn step(&mut self, store: &mut Store) -> Checked<Option<Prediction>> {
        let replaced = HeadLinear::step(self, store)?;
        Ok(replaced.map(|_| Prediction { rule: ModelRule::Head, reductions: 1 }))
    }

    fn image(&self, store: &mut Store) -> Checked<Process> {
        HeadLinear::image(self, store)
    }

    fn state(&self, _: &mut Store, _: Marks) -> ModelState {
        ModelState::Term(self.judgement.term)
    }
}
