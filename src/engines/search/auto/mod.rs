//! `auto`: the search for a derivation of LLa without `cut` and `sub`.
//!
//! It reads the rules upward, from the goal to the axioms. Take `⊢ X ⊗ Y ⊸ Y ⊗ X`, which is `⊢ (X^ ⅋ Y^) ⅋ (Y ⊗ X)`.
//!
//! 1. The rule for `⅋` is *invertible*: if its conclusion has a derivation then so has its premise. So it is applied
//!    at once, twice, and never taken back. That leaves `⊢ X^, Y^, Y ⊗ X`.
//! 2. Now there is a choice: which entry to open, and for a `⊗`, how to share the others between its two premises.
//!    Here `Y` needs `Y^` and `X` needs `X^`, so only one of the four ways is tried.
//! 3. `⊢ Y^, Y` and `⊢ X^, X` are axioms.
//!
//! Channels played no part, so what the search builds is a *plan*: a derivation without channels, weakenings and
//! contractions (`plan`). Afterwards `emit` gives it channels, and has the kernel apply each rule. On the channels
//! `a b c d` this plan becomes `par; par; tensor { ax } { ax }`, which builds the process `b = c | a = d`.
//!
//! There are two searches. `focus` looks at the formulas alone, as above. `guided` must build a stated process, and
//! reads most of its choices off that. `holes` finds what part of a stated process falls to each `auto` of a proof.
//!
//! # Why a refutation is exhaustive
//!
//! Without `cut` and `sub`, the premises of a rule are made of parts of its conclusion, so each goal has finitely many
//! rules to try. The searches leave one out only where another is sure to do as well, or where counting rules it out.
//! So `⊢ X ⊗ Y ⊸ X ⅋ Y` is refuted: its `⅋` leave `⊢ X^, Y^, X, Y`, which is no axiom and has nothing to open.
//!
//! Three things could go on for ever: copying a `?` entry, unfolding a fix point, and choosing a witness for `∃`. They
//! are tried under a bound that grows from one pass to the next. A branch that the bound stops is not refuted, and
//! nor is an `∃` that runs out of witnesses, since the right one may be one that was not tried.

mod emit;
mod focus;
mod guided;
mod holes;
mod kind;
mod plan;
#[cfg(test)]
mod tests;
mod witness;

pub use holes::Hole;

use super::{Budget, Found, Meter};
use crate::calculus::Derivation;
use crate::engines::equiv::Decider;
use crate::kernel::{Checked, Entry, Lemma, Process, Refusal, Rule, Store};
use focus::FocusedSearch;
use kind::FeatureCache;
use plan::EntryKey;

const LARGEST_TREE: u64 = 500;

/// A derivation, and those of the lemmas that it uses, each after the ones that it uses itself.
#[derive(Clone, Default)]
pub struct Proof {
    pub derivation: Derivation<Rule>,
    pub lemmas: Vec<(Lemma, Derivation<Rule>)>,
}

pub struct Searcher<'a> {
    store: &'a mut Store,
    decider: &'a mut Decider,
    meter: Meter,
    /// A derivation of up to so many rules is written out in full. A larger one shares its repeats as lemmas.
    pub largest_tree: u64,
}

impl<'a> Searcher<'a> {
    /// A search for goals with these entries. Where it is sure to end, it has no bound but one that the user sets.
    pub fn new<'e>(
        store: &'a mut Store,
        decider: &'a mut Decider,
        budget: &Budget,
        entries: impl IntoIterator<Item = &'e Entry>,
    ) -> Searcher<'a> {
        let features = FeatureCache::default().of_all(store, entries.into_iter().map(|entry| entry.formula));
        let steps = if features.search_ends() { budget.search_steps.unwrap_or(u64::MAX) } else { budget.steps() };
        Searcher { store, decider, meter: Meter::new(steps), largest_tree: LARGEST_TREE }
    }

    /// A proof of the entries, by any process.
    pub fn prove(&mut self, entries: &[Entry]) -> Checked<Found<Proof>> {
        let formulas: Vec<_> = entries.iter().map(|entry| self.store.nameless(entry.formula)).collect();
        let mut search = FocusedSearch::new(self.store, formulas.clone());
        let plan = match search.take_turns(&mut self.meter) {
            Found::Yes(plan) => plan,
            Found::No => return Ok(Found::No),
            Found::GaveUp => return Ok(Found::GaveUp),
        };
        let plans = search.into_plans();
        let goal = formulas.into_iter().map(EntryKey::from).zip(entries.iter().cloned()).collect();
        match self.emit(&plans, plan, goal) {
            Ok((proof, _)) => Ok(Found::Yes(proof)),
            // The two sides of a `∧` build different processes in this plan, which says nothing of other plans.
            Err(Refusal::Evidence) => Ok(Found::GaveUp),
            Err(refusal) => Err(refusal),
        }
    }

    /// A proof of the entries whose process is congruent to this one.
    pub fn follow(&mut self, entries: &[Entry], process: Process) -> Checked<Found<Proof>> {
        // The whole proof is one hole.
        let hole = Hole { entries: entries.to_vec(), process: self.store.parallel(&[]) };
        let found = self.fill(hole.process, &[hole], process)?.unwrap_or(Found::No);
        Ok(found.map(|fillings| fillings.into_iter().flatten().next().map(|(proof, _)| proof).unwrap_or_default()))
    }
}
