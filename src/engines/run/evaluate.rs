//! Runs the translation of a term, and the claim `evaluates`.

use super::read_back::read_back;
use super::same_result::same_result;
use super::states::never_stops;
use super::{Budget, Budgeted, Engine, Halt, Protocols};
use crate::calculus::expression::free_variables;
use crate::calculus::word;
use crate::kernel::{Checked, Name, Pair, Process, Store, Term, TermShape};
use crate::memory::deeper;

/// What is found of the claim `evaluates`.
#[derive(Debug)]
pub enum Evaluated {
    /// The process stops after so many steps, and reads back as the claimed term.
    AsClaimed {
        steps: u64,
        result: Term,
    },
    Otherwise {
        steps: u64,
        result: Term,
        claimed: Term,
    },
    NoResult(NoResult),
}

impl Evaluated {
    pub fn holds(&self) -> bool {
        matches!(self, Evaluated::AsClaimed { .. })
    }
}

/// Why the translation of a term gives no term back.
#[derive(Clone, Copy, Debug)]
pub enum NoResult {
    /// It stops at this process, which is the translation of no term.
    NoTranslation(Process),
    /// All its states are known, and none is stuck.
    NeverStops,
}

/// The search for a loop, after a run has given up, has one part in so many of the budget of states.
const LOOP_SHARE: u64 = 16;

/// `u`, unless the term uses that name.
pub fn result_channel(store: &mut Store, term: Term) -> Checked<Name> {
    store.term_extent(term).within_limits()?;
    let is_taken = free_variables(store, term).iter().any(|&(_, name)| name == word::U);
    Ok(if is_taken { store.fresh_like(word::U) } else { word::U })
}

/// `⟦M⟧u` as it runs.
pub struct Evaluation {
    pub engine: Engine,
    pub protocols: Protocols,
    pub channel: Name,
    start: Process,
}

impl Evaluation {
    pub fn new(store: &mut Store, term: Term, pair: &Pair) -> Checked<Evaluation> {
        let channel = result_channel(store, term)?;
        let start = store.translate_term(term, pair, channel)?;
        Ok(Evaluation { engine: Engine::new(store, start)?, protocols: Protocols::of(pair)?, channel, start })
    }

    /// The term that the stopped process stands for.
    pub fn result(&mut self, store: &mut Store) -> Budgeted<Result<Term, NoResult>> {
        if self.engine.has_raced() {
            return Err(Halt::Race);
        }
        self.engine.collect();
        let stopped = self.engine.snapshot(store);
        Ok(match read_back(store, &stopped, &self.protocols, self.channel) {
            Some(term) => Ok(term),
            None => Err(NoResult::NoTranslation(stopped.process(store))),
        })
    }

    /// Runs to the end, and gives the result.
    pub(super) fn finish(&mut self, store: &mut Store, budget: &Budget) -> Budgeted<Result<Term, NoResult>> {
        let Err(halt) = self.engine.finish(budget) else { return self.result(store) };
        let share = Budget { states: budget.states / LOOP_SHARE, ..budget.clone() };
        if never_stops(store, self.start, &share) { Ok(Err(NoResult::NeverStops)) } else { Err(halt) }
    }
}

pub fn evaluates(store: &mut Store, term: Term, claimed: Term, pair: &Pair, budget: &Budget) -> Budgeted<Evaluated> {
    let mut evaluation = Evaluation::new(store, term, pair)?;
    let result = match evaluation.finish(store, budget)? {
        Ok(result) => result,
        Err(why) => return Ok(Evaluated::NoResult(why)),
    };
    let steps = evaluation.engine.steps();
    if same_result(store, claimed, result)? {
        Ok(Evaluated::AsClaimed { steps, result })
    } else {
        Ok(Evaluated::Otherwise { steps, result, claimed })
    }
}

/// For a term within the kernel's limits.
pub fn has_mu(store: &Store, term: Term) -> bool {
    deeper(|| {
        let shape = store.term_shape(term);
        matches!(shape, TermShape::Mu(..)) || shape.children().any(|(child, _)| has_mu(store, child))
    })
}
