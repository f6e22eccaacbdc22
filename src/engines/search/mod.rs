//! Proof search. It is not trusted: what it finds, the kernel replays.

mod auto;
#[cfg(test)]
mod examples;
mod infer;
pub mod reflect;
#[cfg(test)]
mod samples;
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

/// The steps that are left.
struct Meter(u64);

impl Meter {
    fn spend(&mut self, steps: usize) -> Searched<()> {
        let left = self.0.checked_sub(steps as u64);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Sets aside one of so many equal parts. What is left of it comes back by [`Meter::refund`].
    fn share(&mut self, parts: u64) -> Meter {
        self.take(self.0 / parts)
    }

    fn take(&mut self, most: u64) -> Meter {
        let taken = most.min(self.0);
        self.0 -= taken;
        Meter(taken)
    }

    fn refund(&mut self, share: Meter) {
        self.0 += share.0;
    }
}

/// [`Store::open`], at a price that grows with the formula.
fn open(store: &mut Store, meter: &mut Meter, formula: Formula, witness: Formula) -> Searched<Formula> {
    const DEAREST: u32 = 256;
    meter.spend(8 + store.formula_extent(formula).size.min(DEAREST) as usize)?;
    Ok(store.open(formula, witness)?)
}
