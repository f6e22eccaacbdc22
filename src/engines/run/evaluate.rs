//! Runs the translation of a term, and the claim `evaluates`.

use super::read_back::read_back;
use super::same_result::same_result;
use super::states::never_stops;
use super::{Budget, Engine, Halt, Outcome, Protocols, Style, Verdict};
use crate::calculus::expression::free_variables;
use crate::calculus::word;
use crate::kernel::{Checked, Name, Pair, Process, Store, Term, TermShape};
use crate::language::report::counted;
use crate::memory::deeper;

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

    /// The term that the stopped process stands for. Where there is none, a refutation says why.
    pub fn result(&mut self, store: &mut Store, style: Style) -> Outcome<Result<Term, Verdict>> {
        if self.engine.has_raced() {
            return Err(Halt::Race);
        }
        self.engine.collect();
        let stopped = self.engine.snapshot(store);
        Ok(read_back(store, &stopped, &self.protocols, self.channel).ok_or_else(|| {
            let process = stopped.process(store);
            Verdict::new(false, "the process stops in a state that is the translation of no term")
                .fact("stops at", style.process(store, process))
                .fact("cause", "a function, a pair or an injection was used as one of the others")
        }))
    }

    /// Runs to the end, and gives the result.
    pub(super) fn finish(
        &mut self,
        store: &mut Store,
        budget: &Budget,
        style: Style,
    ) -> Outcome<Result<Term, Verdict>> {
        match self.engine.finish(budget) {
            Ok(()) => self.result(store, style),
            Err(_) if never_stops(store, self.start, &Budget { states: budget.states / 16, ..budget.clone() }) => {
                Ok(Err(Verdict::new(false, "the process never stops: it comes back to a state that it has been in")))
            }
            Err(halt) => Err(halt),
        }
    }
}

pub fn evaluates(
    store: &mut Store,
    [term, claimed]: [Term; 2],
    pair: &Pair,
    budget: &Budget,
    style: Style,
) -> Outcome<Verdict> {
    let mut evaluation = Evaluation::new(store, term, pair)?;
    let found = match evaluation.finish(store, budget, style)? {
        Ok(found) => found,
        Err(refutation) => return Ok(refutation),
    };
    let holds = same_result(store, claimed, found)?;
    let steps = counted(evaluation.engine.steps(), "step");
    let reason = format!(
        "the process stops after {steps}, and reads back as {}",
        if holds { "this term" } else { "another term" }
    );
    let verdict = Verdict::new(holds, reason).fact("result", style.printer(store).term(found));
    Ok(if holds { verdict } else { verdict.fact("claimed", style.printer(store).term(claimed)) })
}

/// For a term within the kernel's limits.
pub fn has_mu(store: &Store, term: Term) -> bool {
    deeper(|| {
        let shape = store.term_shape(term);
        matches!(shape, TermShape::Mu(..)) || shape.children().any(|(child, _)| has_mu(store, child))
    })
}
