//! Counting arguments, which refute sequents and prune the splits of a context.
//!
//! In a derivation each literal meets its dual, so they are equally many. And with 1 for a literal and −2 for a `⊗`,
//! a sequent weighs 2. Choices and `?` make each count a range.

use super::kind::{Kind, kind};
use crate::engines::search::{Meter, Searched};
use crate::kernel::{Formula, Modality, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What is counted: a literal, or else the weight.
type Counted = Option<Formula>;
/// The least and the greatest value.
type Range = [i64; 2];
/// A tally in order, without its zeros.
type Listed = Rc<[(Counted, Range)]>;
pub type Tally = FxHashMap<Counted, Range>;

const UNBOUNDED: i64 = 1 << 36;
const SEQUENT_WEIGHT: i64 = 2;

/// The counts of formulas. One with a quantifier or a fix point has none.
#[derive(Default)]
pub struct Counts(FxHashMap<Formula, Option<Listed>>);

fn add(tally: &mut Tally, counted: Counted, [low, high]: Range) {
    let range = tally.entry(counted).or_default();
    *range = [range[0] + low, range[1] + high];
}

fn admits_zero([low, high]: Range) -> bool {
    low <= 0 && 0 <= high
}

impl Counts {
    fn of(&mut self, store: &Store, meter: &mut Meter, formula: Formula) -> Searched<Option<Listed>> {
        deeper(|| {
            if let Some(known) = self.0.get(&formula) {
                meter.spend(known.as_ref().map_or(0, |counts| counts.len() / 4))?;
                return Ok(known.clone());
            }
            let counts = match kind(store, formula) {
                Kind::Modal(modality, body) if modality != Modality::WhyNot => self.of(store, meter, body)?,
                _ => self.count(store, meter, formula)?.map(|tally| {
                    let mut counts: Vec<_> = tally.into_iter().filter(|&(_, range)| range != [0, 0]).collect();
                    counts.sort_unstable();
                    Rc::from(counts)
                }),
            };
            self.0.insert(formula, counts.clone());
            Ok(counts)
        })
    }

    fn count(&mut self, store: &Store, meter: &mut Meter, formula: Formula) -> Searched<Option<Tally>> {
        let mut tally = Tally::default();
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            meter.spend(1)?;
            match kind(store, part) {
                Kind::Literal(dual) => {
                    add(&mut tally, Some(part.dual_if(dual)), [if dual { -1 } else { 1 }; 2]);
                    add(&mut tally, None, [1; 2]);
                }
                Kind::Tensor(a, b) => {
                    add(&mut tally, None, [-SEQUENT_WEIGHT; 2]);
                    pending.extend([a, b]);
                }
                Kind::Par(a, b) => pending.extend([a, b]),
                Kind::Modal(Modality::WhyNot, a) => {
                    let Some(counts) = self.of(store, meter, a)? else { return Ok(None) };
                    for &(counted, [low, high]) in counts.iter() {
                        add(
                            &mut tally,
                            counted,
                            [low.signum().min(0), high.signum().max(0)].map(|sign| sign * UNBOUNDED),
                        );
                    }
                }
                Kind::Modal(_, a) => pending.push(a),
                choice @ (Kind::Plus([a, b]) | Kind::Join([a, b]) | Kind::With([a, b]) | Kind::Meet([a, b])) => {
                    let (Some(a), Some(b)) = (self.of(store, meter, a)?, self.of(store, meter, b)?) else {
                        return Ok(None);
                    };
                    let mut sides: FxHashMap<Counted, [Range; 2]> =
                        a.iter().map(|&(counted, range)| (counted, [range, [0; 2]])).collect();
                    for &(counted, range) in b.iter() {
                        sides.entry(counted).or_default()[1] = range;
                    }
                    for (counted, [a, b]) in sides {
                        let either = [a[0].min(b[0]), a[1].max(b[1])];
                        let both = [a[0].max(b[0]), a[1].min(b[1])];
                        add(
                            &mut tally,
                            counted,
                            if matches!(choice, Kind::Plus(_) | Kind::Join(_)) { either } else { both },
                        );
                    }
                }
                Kind::Forall(_) | Kind::Exists | Kind::Fix => return Ok(None),
            }
        }
        Ok(Some(tally))
    }

    pub fn sum(&mut self, store: &Store, meter: &mut Meter, formulas: &[Formula]) -> Searched<Option<Tally>> {
        let mut tally = Tally::default();
        for &formula in formulas {
            let Some(counts) = self.of(store, meter, formula)? else { return Ok(None) };
            for &(counted, range) in counts.iter() {
                add(&mut tally, counted, range);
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
        reusable: &Tally,
    ) -> Searched<bool> {
        let Some(mut tally) = self.sum(store, meter, linear)? else { return Ok(true) };
        add(&mut tally, None, [-SEQUENT_WEIGHT; 2]);
        Ok(tally.into_iter().all(|(counted, [low, high])| {
            let [less, more] = reusable.get(&counted).copied().unwrap_or_default();
            admits_zero([low + less, high + more])
        }))
    }
}

/// The copies of one formula in a context.
struct Item {
    formula: Formula,
    copies: i64,
    /// How many may go to the first side.
    most: i64,
    /// By position in [`Splits::ranges`].
    counts: Vec<(usize, Range)>,
}

/// The ways to share a context between a formula and some others that leave both sides balanced.
pub struct Splits {
    items: Vec<Item>,
    /// How many copies of each item so far go to the first side.
    taken: Vec<i64>,
    /// For all that is counted, what each side can still reach.
    ranges: Vec<[Range; 2]>,
    /// Whether each side has counts at all.
    counted: [bool; 2],
    started: bool,
}

impl Splits {
    /// `context` is sorted, and each formula of `sides` makes a sequent of its own.
    pub fn new(
        (store, meter, counts): (&Store, &mut Meter, &mut Counts),
        sides: [&[Formula]; 2],
        context: &[Formula],
        reusable: Option<&Tally>,
    ) -> Searched<Splits> {
        meter.spend(context.len() + sides[1].len())?;
        let mut positions = FxHashMap::default();
        let mut ranges = Vec::new();
        let mut position = |counted: Counted, ranges: &mut Vec<[Range; 2]>| {
            *positions.entry(counted).or_insert_with(|| {
                let range = reusable.and_then(|tally| tally.get(&counted)).copied().unwrap_or_default();
                let target = if counted.is_none() { SEQUENT_WEIGHT } else { 0 };
                ranges.push(sides.map(|sequents| range.map(|end| end - target * sequents.len() as i64)));
                ranges.len() - 1
            })
        };
        position(None, &mut ranges);
        let mut counted = [reusable.is_some(); 2];
        let mut first_literals = 0;
        for side in 0..2 {
            for &formula in sides[side] {
                let own = counts.of(store, meter, formula)?;
                counted[side] &= own.is_some();
                for &(what, [low, high]) in own.iter().flat_map(|own| own.iter()) {
                    let at = position(what, &mut ranges);
                    ranges[at][side] = [ranges[at][side][0] + low, ranges[at][side][1] + high];
                }
            }
            first_literals = if side == 0 { ranges.len() } else { first_literals };
        }
        let is_modal = |formula, wanted| matches!(kind(store, formula), Kind::Modal(modality, _) if modality == wanted);
        let mut items = Vec::new();
        for run in context.chunk_by(|a, b| a == b) {
            let formula = run[0];
            let copies = run.len() as i64;
            let own = counts.of(store, meter, run[0])?;
            counted = counted.map(|side| side && own.is_some());
            let counts =
                own.iter().flat_map(|own| own.iter()).map(|&(what, range)| (position(what, &mut ranges), range));
            let barred = is_modal(sides[0][0], Modality::Down) && !is_modal(formula, Modality::Up);
            items.push(Item { formula, copies, most: if barred { 0 } else { copies }, counts: counts.collect() });
        }
        for item in &items {
            for &(at, [low, high]) in &item.counts {
                ranges[at] =
                    ranges[at].map(|range| [range[0] + item.copies * low.min(0), range[1] + item.copies * high.max(0)]);
            }
        }
        let items = by_distance(items, first_literals, ranges.len());
        Ok(Splits { items, taken: Vec::new(), ranges, counted, started: false })
    }

    fn is_open(&self, at: usize) -> bool {
        (0..2).all(|side| !self.counted[side] || admits_zero(self.ranges[at][side]))
    }

    /// Makes the last choice count, or with −1 takes it back.
    fn settle(&mut self, sign: i64) {
        let item = &self.items[self.taken.len() - 1];
        let taken = self.taken[self.taken.len() - 1];
        for &(at, [low, high]) in &item.counts {
            for (range, copies) in self.ranges[at].iter_mut().zip([taken, item.copies - taken]) {
                range[0] += sign * (copies * low - item.copies * low.min(0));
                range[1] += sign * (copies * high - item.copies * high.max(0));
            }
        }
    }

    /// The next split, with both parts sorted.
    pub fn next(&mut self, meter: &mut Meter) -> Searched<Option<[Vec<Formula>; 2]>> {
        let mut viable =
            !std::mem::replace(&mut self.started, true) && (0..self.ranges.len()).all(|at| self.is_open(at));
        while !viable || self.taken.len() < self.items.len() {
            meter.spend(1)?;
            if viable {
                self.taken.push(0);
            } else {
                let Some(&taken) = self.taken.last() else { return Ok(None) };
                self.settle(-1);
                self.taken.pop();
                if taken == self.items[self.taken.len()].most {
                    continue;
                }
                self.taken.push(taken + 1);
            }
            self.settle(1);
            viable = self.items[self.taken.len() - 1].counts.iter().all(|&(at, _)| self.is_open(at));
        }
        meter.spend(self.items.len())?;
        let mut parts = [Vec::new(), Vec::new()];
        for (item, &taken) in self.items.iter().zip(&self.taken) {
            for (part, copies) in parts.iter_mut().zip([taken, item.copies - taken]) {
                part.extend(std::iter::repeat_n(item.formula, copies as usize));
            }
        }
        for part in &mut parts {
            part.sort_unstable();
        }
        Ok(Some(parts))
    }
}

/// Puts first the items that share a literal with the first side, then their neighbours, so that choices force others.
fn by_distance(items: Vec<Item>, first_literals: usize, literals: usize) -> Vec<Item> {
    let mut holders = vec![Vec::new(); literals];
    for (index, item) in items.iter().enumerate() {
        // Position 0 is the weight, which all have.
        for &(at, _) in item.counts.iter().filter(|&&(at, _)| at > 0) {
            holders[at].push(index);
        }
    }
    let mut left: Vec<_> = items.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    let mut queue = (0..first_literals).collect::<std::collections::VecDeque<_>>();
    for start in 0..left.len() {
        let mut reached = Vec::new();
        while let Some(indices) = queue
            .pop_front()
            .map(|at| std::mem::take(&mut holders[at]))
            .or_else(|| left[start].as_ref().map(|_| vec![start]))
        {
            reached.extend(indices.into_iter().filter_map(|index| left[index].take()));
            queue.extend(reached.iter().flat_map(|item: &Item| item.counts.iter().map(|&(at, _)| at)));
            ordered.append(&mut reached);
        }
    }
    ordered
}
