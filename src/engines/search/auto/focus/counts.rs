//! Counting arguments, which refute sequents and prune the splits of a context.
//!
//! Two sums are the same for every sequent that has a derivation, since the axiom has them and each rule keeps them.
//!
//! - Count 1 for a literal and −1 for its dual. They meet in the axioms, so for each literal the sum is 0.
//! - Count 1 for every literal and −2 for a `⊗`. This *weight* is 2, since a `⊗` makes one sequent of two.
//!
//! So `⊢ X^, X ⊗ X` is refuted, as `X` counts 1; and `⊢ X^, Y^, X, Y` is, as it weighs 4.
//!
//! Choices and `?` make each count a range, and a sequent is refuted if a range misses the sum. `A ⊕ B` may count as
//! either side, `A & B` must be able to count as both, and `?A` counts as any number of copies of `A`.

use crate::engines::search::auto::kind::{FormulaKind, Sign, kind};
use crate::engines::search::{Meter, Searched};
use crate::kernel::{Formula, Modality, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// More than any finite count of a sequent.
const UNBOUNDED: i64 = 1 << 36;
pub const SEQUENT_WEIGHT: i64 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Counted {
    Weight,
    /// The one of the plain sign.
    Literal(Formula),
}

/// The least and the greatest value of a count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

pub type CountSheet = FxHashMap<Counted, Interval>;
/// The same in order, without the zeros.
type SortedCounts = Rc<[(Counted, Interval)]>;

impl Interval {
    pub fn exactly(value: i64) -> Interval {
        Interval { low: value, high: value }
    }

    pub fn plus(self, other: Interval) -> Interval {
        Interval { low: self.low + other.low, high: self.high + other.high }
    }

    /// Each end times the factor. With −1 that is what takes a [`Interval::plus`] back.
    pub fn scaled(self, factor: i64) -> Interval {
        Interval { low: self.low * factor, high: self.high * factor }
    }

    pub fn admits_zero(self) -> bool {
        self.low <= 0 && 0 <= self.high
    }

    pub fn either(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn both(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The count of any number of copies.
    fn repeated(self) -> Interval {
        Interval { low: if self.low < 0 { -UNBOUNDED } else { 0 }, high: if self.high > 0 { UNBOUNDED } else { 0 } }
    }
}

fn add(tally: &mut CountSheet, counted: Counted, interval: Interval) {
    let sum = tally.entry(counted).or_default();
    *sum = sum.plus(interval);
}

/// The counts of formulas. One with a quantifier or a fix point has none, since it may come to have any literals.
#[derive(Default)]
pub struct Counts {
    known: FxHashMap<Formula, Option<SortedCounts>>,
}

impl Counts {
    pub fn of(&mut self, store: &Store, meter: &mut Meter, formula: Formula) -> Searched<Option<SortedCounts>> {
        deeper(|| {
            if let Some(known) = self.known.get(&formula) {
                meter.spend(known.as_ref().map_or(0, |counts| counts.len() / 4))?;
                return Ok(known.clone());
            }
            let counts = if let FormulaKind::Modal(Modality::Bang | Modality::Down | Modality::Up, body) =
                kind(store, formula)
            {
                self.of(store, meter, body)?
            } else {
                self.count(store, meter, formula)?.map(sorted)
            };
            self.known.insert(formula, counts.clone());
            Ok(counts)
        })
    }

    fn count(&mut self, store: &Store, meter: &mut Meter, formula: Formula) -> Searched<Option<CountSheet>> {
        use FormulaKind::*;
        let mut tally = CountSheet::default();
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            meter.spend(1)?;
            match kind(store, part) {
                Literal(sign) => {
                    match sign {
                        Sign::Plain => add(&mut tally, Counted::Literal(part), Interval::exactly(1)),
                        Sign::Dual => add(&mut tally, Counted::Literal(part.dual()), Interval::exactly(-1)),
                    }
                    add(&mut tally, Counted::Weight, Interval::exactly(1));
                }
                Tensor(a, b) => {
                    add(&mut tally, Counted::Weight, Interval::exactly(-SEQUENT_WEIGHT));
                    pending.extend([a, b]);
                }
                Par(a, b) => pending.extend([a, b]),
                Modal(Modality::Bang | Modality::Down | Modality::Up, body) => pending.push(body),
                Modal(Modality::WhyNot, body) => {
                    let Some(counts) = self.of(store, meter, body)? else { return Ok(None) };
                    for &(counted, interval) in counts.iter() {
                        add(&mut tally, counted, interval.repeated());
                    }
                }
                Plus(sides) | Join(sides) => {
                    let Some(sides) = self.side_by_side(store, meter, sides)? else { return Ok(None) };
                    for (counted, [left, right]) in sides {
                        add(&mut tally, counted, left.either(right));
                    }
                }
                With(sides) | Meet(sides) => {
                    let Some(sides) = self.side_by_side(store, meter, sides)? else { return Ok(None) };
                    for (counted, [left, right]) in sides {
                        add(&mut tally, counted, left.both(right));
                    }
                }
                Forall(_) | Exists | Fix => return Ok(None),
            }
        }
        Ok(Some(tally))
    }

    /// All that either formula counts, with its count in each.
    fn side_by_side(
        &mut self,
        store: &Store,
        meter: &mut Meter,
        [left, right]: [Formula; 2],
    ) -> Searched<Option<FxHashMap<Counted, [Interval; 2]>>> {
        let left = self.of(store, meter, left)?;
        let right = self.of(store, meter, right)?;
        let (Some(left), Some(right)) = (left, right) else { return Ok(None) };
        let mut sides: FxHashMap<_, _> =
            left.iter().map(|&(counted, interval)| (counted, [interval, Interval::default()])).collect();
        for &(counted, interval) in right.iter() {
            sides.entry(counted).or_default()[1] = interval;
        }
        Ok(Some(sides))
    }

    pub fn sum(&mut self, store: &Store, meter: &mut Meter, formulas: &[Formula]) -> Searched<Option<CountSheet>> {
        let mut tally = CountSheet::default();
        for &formula in formulas {
            let Some(counts) = self.of(store, meter, formula)? else { return Ok(None) };
            for &(counted, interval) in counts.iter() {
                add(&mut tally, counted, interval);
            }
        }
        Ok(Some(tally))
    }

    /// False only if the linear entries have no derivation beside `?` entries with this tally.
    pub fn balance(
        &mut self,
        store: &Store,
        meter: &mut Meter,
        linear: &[Formula],
        reusable: &CountSheet,
    ) -> Searched<bool> {
        let Some(mut tally) = self.sum(store, meter, linear)? else { return Ok(true) };
        add(&mut tally, Counted::Weight, Interval::exactly(-SEQUENT_WEIGHT));
        // What only the `?` entries count can be 0, since they can be weakened.
        Ok(tally.into_iter().all(|(counted, interval)| {
            interval.plus(reusable.get(&counted).copied().unwrap_or_default()).admits_zero()
        }))
    }
}

fn sorted(tally: CountSheet) -> SortedCounts {
    let mut counts: Vec<_> = tally.into_iter().filter(|&(_, interval)| interval != Interval::exactly(0)).collect();
    counts.sort_unstable_by_key(|&(counted, _)| counted);
    counts.into()
}
