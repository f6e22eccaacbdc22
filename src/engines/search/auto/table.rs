//! What the focused search remembers: its sets of `?` entries, and the sequents that it has proved or tried.

use super::counts::Tally;
use super::plan::{PlanId, Plans};
use crate::engines::search::Found;
use crate::kernel::Formula;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The `?` entries of a sequent. One copy of each is as good as many.
pub struct Zone {
    pub number: usize,
    /// Sorted.
    pub formulas: Rc<[Formula]>,
    pub tally: Option<Tally>,
    pub features: u8,
}

impl Zone {
    pub fn has(&self, formula: Formula) -> bool {
        self.formulas.binary_search(&formula).is_ok()
    }
}

enum Failure {
    Refuted,
    /// It is being tried in this pass, or was without success, to this depth.
    Tried {
        pass: u32,
        depth: u32,
    },
}

/// What is known of the sequents with one list of linear entries, by the number of their zone.
#[derive(Default)]
struct Row {
    proved: Vec<(usize, PlanId)>,
    failed: FxHashMap<usize, Failure>,
}

#[derive(Default)]
pub struct Table {
    pub zones: FxHashMap<Rc<[Formula]>, Rc<Zone>>,
    numbers: FxHashMap<Box<[Formula]>, usize>,
    rows: Vec<Row>,
    /// A witness may come from a `?` entry that is not used, so with witnesses a plan keeps to its own zone.
    pub has_witnesses: bool,
    pub pass: u32,
    /// About how many words of memory it takes.
    pub words: usize,
}

/// About how many words a row or a failure takes, beside its formulas.
const ROW_WORDS: usize = 24;
const FAILURE_WORDS: usize = 4;

impl Table {
    /// `linear` is sorted.
    pub fn row(&mut self, linear: &[Formula]) -> usize {
        self.numbers.get(linear).copied().unwrap_or_else(|| {
            self.words += ROW_WORDS + linear.len() / 2;
            self.numbers.insert(linear.into(), self.rows.len());
            self.rows.push(Row::default());
            self.rows.len() - 1
        })
    }

    /// The answer, if there is no need to search. Otherwise the sequent is marked, which cuts loops.
    pub fn enter(&mut self, plans: &Plans, row: usize, zone: &Zone, depth: u32) -> Option<Found<PlanId>> {
        let Row { proved, failed } = &mut self.rows[row];
        match failed.get(&zone.number) {
            Some(Failure::Refuted) => return Some(Found::No),
            None => self.words += FAILURE_WORDS,
            Some(_) => (),
        }
        let fits = |plan: PlanId| !self.has_witnesses && plans.0[plan].reusable.iter().all(|key| zone.has(key.formula));
        if let Some(&(_, plan)) = proved.iter().find(|&&(number, plan)| number == zone.number || fits(plan)) {
            return Some(Found::Yes(plan));
        }
        if matches!(failed.get(&zone.number), Some(&Failure::Tried { pass, depth: had }) if pass == self.pass && had >= depth)
        {
            return Some(Found::GaveUp);
        }
        failed.insert(zone.number, Failure::Tried { pass: self.pass, depth });
        None
    }

    pub fn leave(&mut self, row: usize, zone: &Zone, found: Found<PlanId>) {
        match found {
            Found::Yes(plan) => self.rows[row].proved.push((zone.number, plan)),
            Found::No => drop(self.rows[row].failed.insert(zone.number, Failure::Refuted)),
            Found::GaveUp => (),
        }
    }
}
