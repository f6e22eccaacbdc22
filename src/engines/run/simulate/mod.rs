//! The claim `simulates`: a term and its translation go in step.
//!
//! A *model* runs the term without processes: it is a machine, or head linear reduction. For each of its steps it
//! predicts a number of reductions. The process must have exactly one reduction each time, and must then be the
//! translation of the model's new state, its *image*, up to `≡`. When the model stops, so must the process.
//!
//! By name, the machine runs `(λx. x) y` by the rules push, beta and fetch, and under `lkt` predicts 0, 1 and 1
//! reductions. It stops at `y * u`, whose image is `'y⟨u⟩`. The process is then that too, apart from a server that
//! nothing can reach any more.

mod lockstep;
mod model;

pub use lockstep::{Agreement, Disagreement, JointStep, Lockstep, Parting};
#[cfg(test)]
pub use model::ModalMachine;
pub use model::{Model, ModelRule, ModelState, Prediction};

use super::{Budget, Budgeted, Evaluation, Machine, NoResult, Protocols, Strategy};
use crate::kernel::{Pair, Store, Term, Type, Typing};

/// What is found of the claim `simulates`.
pub enum Simulation {
    /// For γ ≠ δ. The machine, as it was left, and the agreement are in this store of their own.
    OfMachine { store: Box<Store>, machine: Machine, agreement: Agreement },
    /// For the simple translation, with the term that head linear reduction has come to.
    OfHeadLinear { term: Term, agreement: Agreement },
    /// For γ = δ, where only the results are compared.
    OfResults { by_value: Term, read_back: Term, are_same: bool },
    /// For γ = δ, where the process has no result to compare.
    NoResult(NoResult),
}

impl Simulation {
    pub fn holds(&self) -> bool {
        match self {
            Simulation::OfMachine { agreement, .. } | Simulation::OfHeadLinear { agreement, .. } => agreement.holds(),
            Simulation::OfResults { are_same, .. } => *are_same,
            Simulation::NoResult(_) => false,
        }
    }
}

pub fn simulates(store: &mut Store, term: Term, pair: &Pair, budget: &Budget) -> Budgeted<Simulation> {
    if Protocols::of(pair)?.strategy == Strategy::Parallel {
        return same_result_by_value(store, term, pair, budget);
    }
    let (mut scratch, mut lockstep) = Lockstep::modal(store, term, pair, budget)?;
    let agreement = lockstep.finish(&mut scratch)?;
    Ok(Simulation::OfMachine { store: Box::new(scratch), machine: lockstep.model.machine, agreement })
}

/// `arguments` are those of the typing's simple scheme.
pub fn simulates_simple(
    store: &mut Store,
    typing: Typing,
    arguments: &[Type],
    budget: &Budget,
) -> Budgeted<Simulation> {
    let mut lockstep = Lockstep::simple(store, typing, arguments, budget)?;
    let agreement = lockstep.finish(store)?;
    Ok(Simulation::OfHeadLinear { term: lockstep.model.judgement.term, agreement })
}

/// For γ = δ, where the process runs in parallel what the machine runs in turn.
fn same_result_by_value(store: &mut Store, term: Term, pair: &Pair, budget: &Budget) -> Budgeted<Simulation> {
    let mut evaluation = Evaluation::new(store, term, pair)?;
    let read_back = match evaluation.finish(store, budget)? {
        Ok(result) => result,
        Err(why) => return Ok(Simulation::NoResult(why)),
    };
    let mut machine = Machine::new(term, Strategy::Parallel, evaluation.channel);
    machine.advance(store, u64::MAX, budget)?;
    let by_value = machine.term(store);
    Ok(Simulation::OfResults { by_value, read_back, are_same: store.same_term(by_value, read_back)? })
}
