//! The ways to share a context between the first factor of a `⊗` and the later ones, as far as counting allows.
//!
//! The formulas of the context are given out one after the other. For each side, and all that is counted, an interval
//! says what the sum can still become. A choice is taken back as soon as an interval misses the right sum.

use super::counts::{CountSheet, Counted, Counts, Interval, SEQUENT_WEIGHT};
use crate::calculus::admits;
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::{Meter, Searched};
use crate::kernel::{Formula, Store};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::iter::repeat_n;

/// The position of the weight in [`Splits::reach`].
const WEIGHT: usize = 0;

/// Both are sorted.
pub struct Split {
    /// For the first factor.
    pub own: Vec<Formula>,
    /// For the later ones.
    pub rest: Vec<Formula>,
}

/// The copies of one formula in a context.
struct Stock {
    formula: Formula,
    copies: i64,
    /// How many may go to the first side.
    most: i64,
    /// Those of one copy, by position in [`Splits::reach`].
    counts: Vec<(usize, Interval)>,
}

pub struct Splits {
    stocks: Vec<Stock>,
    /// How many copies of each stock so far go to the first side.
    taken: Vec<i64>,
    /// For all that is counted, how far each side can still end from the right sum.
    reach: Vec<[Interval; 2]>,
    /// Whether each side has counts at all.
    is_counted: [bool; 2],
    is_started: bool,
}

/// Makes [`Splits::reach`], with a position for each thing that is counted, as it is met.
struct ReachBuilder<'a> {
    positions: FxHashMap<Counted, usize>,
    reach: Vec<[Interval; 2]>,
    reusable: Option<&'a CountSheet>,
    /// How many sequents each side makes.
    sequents: [usize; 2],
}

impl ReachBuilder<'_> {
    fn position(&mut self, counted: Counted) -> usize {
        if let Some(&known) = self.positions.get(&counted) {
            return known;
        }
        let from_zone = self.reusable.and_then(|tally| tally.get(&counted)).copied().unwrap_or_default();
        let right_sum = match counted {
            Counted::Weight => SEQUENT_WEIGHT,
            Counted::Literal(_) => 0,
        };
        self.positions.insert(counted, self.reach.len());
        self.reach.push(self.sequents.map(|sequents| from_zone.plus(Interval::exactly(-right_sum * sequents as i64))));
        self.reach.len() - 1
    }
}

impl Stock {
    /// What a side may get of one count, before it is known how many copies go there.
    fn undecided(&self, count: Interval) -> Interval {
        count.either(Interval::exactly(0)).scaled(self.copies)
    }
}

impl Splits {
    /// `context` is sorted. Each factor makes a sequent of its own, beside `?` entries whose tally is `reusable`.
    pub fn new(
        store: &Store,
        meter: &mut Meter,
        counts: &mut Counts,
        first: Formula,
        later: &[Formula],
        context: &[Formula],
        reusable: Option<&CountSheet>,
    ) -> Searched<Splits> {
        meter.spend(context.len() + later.len())?;
        let mut builder =
            ReachBuilder { positions: FxHashMap::default(), reach: Vec::new(), reusable, sequents: [1, later.len()] };
        builder.position(Counted::Weight);
        let mut is_counted = [reusable.is_some(); 2];
        let mut counted_by_first = 0;
        for (side, factors) in [&[first], later].into_iter().enumerate() {
            for &factor in factors {
                let Some(own) = counts.of(store, meter, factor)? else {
                    is_counted[side] = false;
                    continue;
                };
                for &(counted, interval) in own.iter() {
                    let at = builder.position(counted);
                    builder.reach[at][side] = builder.reach[at][side].plus(interval);
                }
            }
            if side == 0 {
                counted_by_first = builder.reach.len();
            }
        }

        let mut stocks = Vec::new();
        for run in context.chunk_by(|a, b| a == b) {
            let formula = run[0];
            let copies = run.len() as i64;
            let is_barred =
                matches!(kind(store, first), FormulaKind::Modal(modality, _) if !admits(store, modality, formula));
            let mut stock = Stock { formula, copies, most: if is_barred { 0 } else { copies }, counts: Vec::new() };
            match counts.of(store, meter, formula)? {
                Some(own) => {
                    for &(counted, interval) in own.iter() {
                        let at = builder.position(counted);
                        builder.reach[at] = builder.reach[at].map(|side| side.plus(stock.undecided(interval)));
                        stock.counts.push((at, interval));
                    }
                }
                None => is_counted = [false; 2],
            }
            stocks.push(stock);
        }
        let stocks = by_distance(stocks, counted_by_first, builder.reach.len());
        Ok(Splits { stocks, taken: Vec::new(), reach: builder.reach, is_counted, is_started: false })
    }

    /// Whether both sides can still get the right sum of what is counted at this position.
    fn can_balance(&self, at: usize) -> bool {
        (0..2).all(|side| !self.is_counted[side] || self.reach[at][side].admits_zero())
    }

    /// Gives so many copies of the next stock to the first side, and the others to the second.
    fn choose(&mut self, taken: i64) {
        self.narrow(self.taken.len(), taken, 1);
        self.taken.push(taken);
    }

    /// Takes the last choice back, and says what it was.
    fn take_back(&mut self) -> Option<i64> {
        let taken = self.taken.pop()?;
        self.narrow(self.taken.len(), taken, -1);
        Some(taken)
    }

    /// Puts what each side gets of a stock in the place of what it might have got. With the sign −1, undoes that.
    fn narrow(&mut self, position: usize, taken: i64, sign: i64) {
        let stock = &self.stocks[position];
        for &(at, count) in &stock.counts {
            for (reach, copies) in self.reach[at].iter_mut().zip([taken, stock.copies - taken]) {
                *reach = reach.plus(count.scaled(sign * copies)).plus(stock.undecided(count).scaled(-sign));
            }
        }
    }

    pub fn next(&mut self, meter: &mut Meter) -> Searched<Option<Split>> {
        // After a split has been given, the search goes on as if it had failed.
        let mut is_viable = !self.is_started && (0..self.reach.len()).all(|at| self.can_balance(at));
        self.is_started = true;
        while !is_viable || self.taken.len() < self.stocks.len() {
            meter.spend(1)?;
            if is_viable {
                self.choose(0);
            } else {
                let Some(taken) = self.take_back() else { return Ok(None) };
                if taken == self.stocks[self.taken.len()].most {
                    continue;
                }
                self.choose(taken + 1);
            }
            is_viable = self.stocks[self.taken.len() - 1].counts.iter().all(|&(at, _)| self.can_balance(at));
        }
        meter.spend(self.stocks.len())?;
        let mut own = Vec::new();
        let mut rest = Vec::new();
        for (stock, &taken) in self.stocks.iter().zip(&self.taken) {
            own.extend(repeat_n(stock.formula, taken as usize));
            rest.extend(repeat_n(stock.formula, (stock.copies - taken) as usize));
        }
        own.sort_unstable();
        rest.sort_unstable();
        Ok(Some(Split { own, rest }))
    }
}

/// Puts first the stocks that share a literal with the first side, then their neighbours, so that choices force others.
/// Of so many `positions`, the first side counts those below `counted_by_first`.
fn by_distance(stocks: Vec<Stock>, counted_by_first: usize, positions: usize) -> Vec<Stock> {
    let mut holders = vec![Vec::new(); positions];
    for (index, stock) in stocks.iter().enumerate() {
        for &(at, _) in &stock.counts {
            // All have a weight, so it makes no neighbours.
            if at != WEIGHT {
                holders[at].push(index);
            }
        }
    }
    let mut unplaced: Vec<_> = stocks.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    let mut queue: VecDeque<_> = (0..counted_by_first).collect();
    for start in 0..unplaced.len() {
        loop {
            let reached = match queue.pop_front() {
                Some(at) => std::mem::take(&mut holders[at]),
                None if unplaced[start].is_some() => vec![start],
                None => break,
            };
            for index in reached {
                if let Some(stock) = unplaced[index].take() {
                    queue.extend(stock.counts.iter().map(|&(at, _)| at));
                    ordered.push(stock);
                }
            }
        }
    }
    ordered
}
