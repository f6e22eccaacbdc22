//! Focused search on nameless formulas (Andreoli, *Logic programming with focusing proofs in linear logic*, 1992).
//!
//! Two phases alternate. `invert` takes apart `⅋`, `&` and `∀` at once, and moves each `?` entry to the *zone*, a set
//! of which both premises of a rule get a copy. What is left is a *stable* sequent. There `decide` chooses one entry,
//! and `positive` keeps it *in focus*: it follows that entry alone through `⊗`, `⊕` and `∃`.
//!
//! In `⊢ ?X^, ?(X ⊗ Y^), Y` both `?` entries go to the zone, and `Y` is the only linear entry. Choosing `?(X ⊗ Y^)`
//! puts `X ⊗ Y^` in focus. Its `X` is linked to a copy of `X^` from the zone, and its `Y^` to `Y`.
//!
//! Focusing loses no derivation, and it spares the search all the orders of rules that make no difference. A `↑` waits
//! until it is chosen, since a `↓` may need it closed; so do `∧`, `∨`, `μ` and `ν`, for the axiom's sake. Here `∧` is
//! taken for a plain conjunction: its two processes are compared when channels are given.
//!
//! Within a pass, `GaveUp` means that a branch met a loop or the bound on depth, or ran out of witnesses. A shortest
//! derivation has no sequent above itself. So if a pass met only loops, and proved no new sequent that one of them
//! might have needed, the next would do just the same, and the goal is refuted. That is how `⊢ μL. ↓L` is.

mod counts;
mod decide;
mod invert;
mod memo;
mod positive;
mod splits;
mod tensor;

use super::kind::{FeatureCache, Sign};
use super::plan::{Inference, PlanId, PlanPremise, Plans};
use crate::engines::search::{Exhausted, Found, Meter, Searched};
use crate::kernel::{Formula, Modality, Store};
use counts::Counts;
use memo::{Memo, Zone};
use std::rc::Rc;

/// The steps of the first turn of each polarity. Every later turn has twice as many.
const FIRST_TURN: u64 = 1 << 12;
/// About how many words of memory a plan takes, and how many a search may.
const PLAN_WORDS: usize = 24;
const MOST_WORDS: usize = 1 << 26;

type FoundPlan = Searched<Found<PlanId>>;

pub struct FocusedSearch<'a> {
    store: &'a mut Store,
    /// The steps of the current turn.
    meter: Meter,
    plans: Plans,
    memo: Memo,
    counts: Counts,
    features: FeatureCache,
    /// The formulas of the goal.
    root: Vec<Formula>,
    /// The sign of the *positive* literals, which must be linked at once when in focus. Either choice is complete.
    positive: Sign,
    /// Whether this pass met the bound on depth, or proved a sequent that a loop may have needed.
    unsettled: bool,
    /// Whether some `∃` failed with the witnesses at hand.
    lacks_witnesses: bool,
}

/// A choice of the positive literals, and how far the search has come with it.
struct Polarity {
    positive: Sign,
    depth: u32,
    /// Whether more steps would be of no use to it.
    is_retired: bool,
}

impl<'a> FocusedSearch<'a> {
    pub fn new(store: &'a mut Store, root: Vec<Formula>) -> FocusedSearch<'a> {
        let mut features = FeatureCache::default();
        let has_witnesses = features.of_all(store, root.iter().copied()).quantifier;
        FocusedSearch {
            store,
            meter: Meter::new(0),
            plans: Plans::default(),
            memo: Memo::new(has_witnesses),
            counts: Counts::default(),
            features,
            root,
            positive: Sign::Dual,
            unsettled: false,
            lacks_witnesses: false,
        }
    }

    pub fn into_plans(self) -> Plans {
        self.plans
    }

    /// One polarity of the literals reasons forward and the other backward, and each is hopeless on some goals.
    pub fn take_turns(&mut self, meter: &mut Meter) -> Found<PlanId> {
        let mut polarities =
            [Sign::Dual, Sign::Plain].map(|positive| Polarity { positive, depth: 0, is_retired: false });
        let mut turn = FIRST_TURN;
        while !meter.is_spent() && polarities.iter().any(|polarity| !polarity.is_retired) && !self.is_full() {
            for polarity in &mut polarities {
                if polarity.is_retired {
                    continue;
                }
                self.positive = polarity.positive;
                self.meter = meter.take(turn);
                let found = self.deepen(&mut polarity.depth);
                let had_steps_left = !self.meter.is_spent();
                let unspent = self.meter.take(turn);
                meter.refund(unspent);
                match found {
                    Ok(Found::Yes(plan)) => return Found::Yes(plan),
                    Ok(Found::No) => return Found::No,
                    Ok(Found::GaveUp) => polarity.is_retired = true,
                    // If it was not for want of steps then it met a limit, and would meet it again.
                    Err(Exhausted) => polarity.is_retired = had_steps_left,
                }
            }
            turn = turn.saturating_mul(2);
        }
        Found::GaveUp
    }

    /// Searches with a growing bound on the uses of `?` entries along a branch, until a pass shows nothing new.
    fn deepen(&mut self, depth: &mut u32) -> FoundPlan {
        loop {
            self.memo.start_pass();
            self.unsettled = false;
            self.lacks_witnesses = false;
            let empty = self.zone(Vec::new())?;
            let pending = self.root.iter().rev().copied().collect();
            match self.invert(&empty, Vec::new(), pending, *depth)? {
                Found::Yes(plan) => return Ok(Found::Yes(plan)),
                Found::GaveUp if self.unsettled => *depth = depth.saturating_add(1 + *depth / 6),
                Found::GaveUp if self.lacks_witnesses => return Ok(Found::GaveUp),
                Found::GaveUp | Found::No => return Ok(Found::No),
            }
        }
    }

    fn is_full(&self) -> bool {
        self.memo.words() + self.plans.count() * PLAN_WORDS > MOST_WORDS
    }

    /// The zone of these `?` entries.
    fn zone(&mut self, mut formulas: Vec<Formula>) -> Searched<Rc<Zone>> {
        self.meter.spend(formulas.len() / 4)?;
        formulas.sort();
        formulas.dedup();
        if let Some(known) = self.memo.zone(&formulas) {
            return Ok(known);
        }
        let tally = self.counts.sum(self.store, &mut self.meter, &formulas)?;
        let features = self.features.of_all(self.store, formulas.iter().copied());
        Ok(self.memo.add_zone(formulas, tally, features))
    }

    /// The bound on depth after a step of this cost, if it allows one.
    fn descend(&mut self, depth: u32, cost: u32) -> Option<u32> {
        if cost > depth {
            self.unsettled = true;
        }
        depth.checked_sub(cost)
    }

    /// The plan that ends in a rule with one premise, which makes `principal` out of the entries `taken`.
    fn step(&mut self, inference: Inference, principal: Formula, premise: PlanId, taken: &[Formula]) -> PlanId {
        self.plans.add(self.store, inference, principal.into(), [PlanPremise::taking(premise, taken)])
    }

    /// [`FocusedSearch::step`] on one entry, if the premise was found.
    fn conclude(
        &mut self,
        inference: Inference,
        principal: Formula,
        premise: Found<PlanId>,
        taken: Formula,
    ) -> Found<PlanId> {
        let Found::Yes(plan) = premise else { return premise };
        Found::Yes(self.step(inference, principal, plan, &[taken]))
    }

    /// Links a formula to its dual, which is the one other linear entry or a `?` entry, perhaps under a `↑` or a `?`.
    fn axiom(&mut self, zone: &Zone, formula: Formula, others: &[Formula]) -> Option<PlanId> {
        let dual = formula.dual();
        let partner = match *others {
            [other] if other == dual || self.store.under(&[Modality::Up], other) == Ok(dual) => other,
            [] if zone.has(dual) => dual,
            [] if !zone.formulas.is_empty() => {
                self.store.modal(&[Modality::WhyNot], dual).ok().filter(|&held| zone.has(held))?
            }
            _ => return None,
        };
        let link = self.plans.add(self.store, Inference::Axiom(dual.into()), formula.into(), []);
        Some(if partner == dual { link } else { self.step(Inference::Modal, partner, link, &[dual]) })
    }
}
