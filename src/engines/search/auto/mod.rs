//! `auto`: the search for a derivation of LLa without `cut` and `sub`.
//!
//! `focus` searches on formulas alone, and `guided` along a stated process. Both make a `plan`, to which `emit`
//! gives channels.

mod counts;
mod emit;
mod focus;
mod guided;
mod holes;
mod kind;
mod plan;
mod table;
mod tensor;
#[cfg(test)]
mod tests;
mod witness;

pub use holes::Hole;

use super::{Budget, Found, Meter, Searched};
use crate::calculus::Derivation;
use crate::engines::equiv::Decider;
use crate::kernel::{Checked, Entry, Lemma, Process, Refusal, Rule, Store};
use focus::Prover;
use kind::Features;
use plan::PlanId;

/// The steps of the first turn of each polarity. Every later turn has twice as many.
const FIRST_TURN: u64 = 1 << 12;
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
        let features = Features::default().of_all(store, entries.into_iter().map(|entry| entry.formula));
        let steps =
            if features & !Features::DOWN == 0 { budget.search_steps.unwrap_or(u64::MAX) } else { budget.steps() };
        Searcher { store, decider, meter: Meter(steps), largest_tree: LARGEST_TREE }
    }

    /// A proof of the entries, by any process.
    pub fn prove(&mut self, entries: &[Entry]) -> Checked<Found<Proof>> {
        let root: Vec<_> = entries.iter().map(|entry| self.store.nameless(entry.formula)).collect();
        let (plans, table, counts, features) = Default::default();
        let mut prover = Prover {
            store: self.store,
            meter: Meter(0),
            plans,
            table,
            counts,
            features,
            root,
            positive: true,
            unsettled: false,
            lacks_witnesses: false,
        };
        prover.table.has_witnesses =
            prover.features.of_all(prover.store, prover.root.clone()) & Features::QUANTIFIER != 0;
        let found = prover.take_turns(&mut self.meter);
        let Found::Yes(plan) = found else { return Ok(found.map(|_| Proof::default())) };
        let Prover { plans, root, .. } = prover;
        match self.emit(&plans, plan, root.into_iter().map(Into::into).zip(entries.iter().cloned()).collect()) {
            Err(Refusal::Evidence) => Ok(Found::GaveUp),
            emitted => emitted.map(|(proof, _)| Found::Yes(proof)),
        }
    }

    /// A proof of the entries whose process is congruent to this one.
    pub fn follow(&mut self, entries: &[Entry], process: Process) -> Checked<Found<Proof>> {
        let hole = Hole { entries: entries.to_vec(), process: self.store.parallel(&[]) };
        let found = self.fill(hole.process, &[hole], process)?.unwrap_or(Found::No);
        Ok(found.map(|fillings| fillings.into_iter().flatten().next().map(|(proof, _)| proof).unwrap_or_default()))
    }
}

impl Prover<'_> {
    /// One polarity of the literals reasons forward and the other backward, and each is hopeless on some goals.
    fn take_turns(&mut self, meter: &mut Meter) -> Found<PlanId> {
        let mut depths = [Some(0); 2];
        let mut turn = FIRST_TURN;
        while meter.0 > 0 && depths != [None; 2] && !self.is_full() {
            for (polarity, slot) in depths.iter_mut().enumerate() {
                let Some(depth) = slot else { continue };
                self.positive = polarity == 0;
                self.meter = meter.take(turn);
                let found = self.deepen(depth);
                let met_a_limit = self.meter.0 > 0;
                meter.refund(self.meter.take(turn));
                match found {
                    Ok(Found::GaveUp) => *slot = None,
                    Ok(found) => return found,
                    Err(_) if met_a_limit => *slot = None,
                    Err(_) => (),
                }
            }
            turn = turn.saturating_mul(2);
        }
        Found::GaveUp
    }

    /// Searches with a growing bound on the uses of `?` entries along a branch, until a pass shows nothing new.
    fn deepen(&mut self, depth: &mut u32) -> Searched<Found<PlanId>> {
        loop {
            self.table.pass += 1;
            self.unsettled = false;
            self.lacks_witnesses = false;
            let empty = self.zone(Vec::new())?;
            match self.invert(&empty, Vec::new(), self.root.iter().rev().copied().collect(), *depth)? {
                Found::GaveUp if self.unsettled => *depth = depth.saturating_add(1 + *depth / 6),
                Found::GaveUp if !self.lacks_witnesses => return Ok(Found::No),
                found => return Ok(found),
            }
        }
    }
}
