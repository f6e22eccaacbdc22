//! Proof search. It is not trusted: what it finds, the kernel replays.
//!
//! `auto` finds derivations of LLa, `infer` those of λμ, and `subtype` the evidence for `A ≤ B`. `reflect` reads a
//! typing off a theorem. Each explains its method at its head.
//!
//! A refutation has no evidence to replay, so it is only as good as the search. That is why the matches on formulas
//! here name every case: a new connective that fell into a default would make a true goal be refuted.
//!
//! A budget counts steps and not seconds, so that an answer is the same on every machine.

mod auto;
#[cfg(test)]
mod examples;
mod infer;
pub mod reflect;
mod subtype;

pub use auto::{Hole, Proof, Searcher};
pub use infer::{Reason, Untypable, infer, is_refutation, principal};
pub use subtype::{obstacles, subtype};

use crate::kernel::{Formula, Refusal, Store};

const DEFAULT_STEPS: u64 = 5_000_000;

/// How many steps a search may take.
#[derive(Clone, Default, Debug)]
pub struct Budget {
    /// `None` is the default number, or no bound on a goal that `auto` decides.
    pub search_steps: Option<u64>,
}

impl Budget {
    pub fn steps(&self) -> u64 {
        self.search_steps.unwrap_or(DEFAULT_STEPS)
    }
}

/// The answer of a search.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Found<T> {
    Yes(T),
    /// There is nothing to find.
    No,
    /// Nothing was found, and nothing is claimed.
    GaveUp,
}

impl<T> Found<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Found<U> {
        match self {
            Found::Yes(found) => Found::Yes(change(found)),
            Found::No => Found::No,
            Found::GaveUp => Found::GaveUp,
        }
    }
}

/// The search ran out of steps, or met a formula beyond the kernel's limits.
#[derive(Debug)]
struct Exhausted;

impl From<Refusal> for Exhausted {
    fn from(_: Refusal) -> Exhausted {
        Exhausted
    }
}

type Searched<T> = Result<T, Exhausted>;

/// The verdict on alternatives that have all failed. It is a refutation only if each of them was refuted.
#[derive(Default)]
struct Failures {
    any_gave_up: bool,
}

impl Failures {
    fn note<T>(&mut self, failure: &Found<T>) {
        if matches!(failure, Found::GaveUp) {
            self.any_gave_up = true;
        }
    }

    fn verdict<T>(&self) -> Found<T> {
        if self.any_gave_up { Found::GaveUp } else { Found::No }
    }
}

/// Counts the steps of a search against its budget.
struct Meter {
    left: u64,
}

impl Meter {
    fn new(steps: u64) -> Meter {
        Meter { left: steps }
    }

    fn is_spent(&self) -> bool {
        self.left == 0
    }

    /// Asking for more than is left spends all of it.
    fn spend(&mut self, steps: usize) -> Searched<()> {
        let Some(left) = self.left.checked_sub(steps as u64) else {
            self.left = 0;
            return Err(Exhausted);
        };
        self.left = left;
        Ok(())
    }

    /// Sets aside one of so many equal parts. What is left of it comes back by [`Meter::refund`].
    fn share(&mut self, parts: u64) -> Meter {
        self.take(self.left / parts)
    }

    /// Sets aside so many steps, or all if there are fewer.
    fn take(&mut self, most: u64) -> Meter {
        let taken = most.min(self.left);
        self.left -= taken;
        Meter::new(taken)
    }

    fn refund(&mut self, share: Meter) {
        self.left += share.left;
    }
}

/// [`Store::open`], at a price that grows with the formula.
fn open(store: &mut Store, meter: &mut Meter, formula: Formula, witness: Formula) -> Searched<Formula> {
    const DEAREST: u32 = 256;
    meter.spend(8 + store.formula_extent(formula).size.min(DEAREST) as usize)?;
    Ok(store.open(formula, witness)?)
}
