//! What the focused search remembers: its sets of `?` entries, and the stable sequents that it has proved or tried.

use super::counts::CountSheet;
use crate::engines::search::Found;
use crate::engines::search::auto::kind::Features;
use crate::engines::search::auto::plan::{PlanId, Plans};
use crate::kernel::Formula;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// About how many words a row or a failure takes, beside its formulas.
const ROW_WORDS: usize = 24;
const FAILURE_WORDS: usize = 4;

/// The `?` entries of a sequent. One copy of each is as good as many.
pub struct Zone {
    number: usize,
    /// Sorted.
    pub formulas: Rc<[Formula]>,
    /// `None` if one of them cannot be counted.
    pub tally: Option<CountSheet>,
    pub features: Features,
}

impl Zone {
    pub fn has(&self, formula: Formula) -> bool {
        self.formulas.binary_search(&formula).is_ok()
    }
}

#[derive(Clone, Copy)]
enum Unproved {
    Refuted,
    /// It is being tried in this pass, or was without success, to this depth.
    Tried {
        pass: u32,
        depth: u32,
    },
}

/// What is known of the sequents with one list of linear entries, by the number of their zone.
#[derive(Default)]
struct MemoRow {
    proved: Vec<(usize, PlanId)>,
    unproved: FxHashMap<usize, Unproved>,
}

#[derive(Default)]
pub struct Memo {
    zones: FxHashMap<Rc<[Formula]>, Rc<Zone>>,
    /// The position in `rows` of each list of linear entries.
    positions: FxHashMap<Box<[Formula]>, usize>,
    rows: Vec<MemoRow>,
    /// A witness may come from a `?` entry that is not used, so with witnesses a plan keeps to its own zone.
    has_witnesses: bool,
    pass: u32,
    words: usize,
}

impl Memo {
    pub fn new(has_witnesses: bool) -> Memo {
        Memo { has_witnesses, ..Memo::default() }
    }

    /// About how many words of memory it takes.
    pub fn words(&self) -> usize {
        self.words
    }

    /// Lets the sequents that were only tried be tried again.
    pub fn start_pass(&mut self) {
        self.pass += 1;
    }

    /// `formulas` is sorted, and has no repeats.
    pub fn zone(&self, formulas: &[Formula]) -> Option<Rc<Zone>> {
        self.zones.get(formulas).cloned()
    }

    pub fn add_zone(&mut self, formulas: Vec<Formula>, tally: Option<CountSheet>, features: Features) -> Rc<Zone> {
        self.words += formulas.len() + tally.as_ref().map_or(0, |tally| 4 * tally.len());
        let zone = Rc::new(Zone { number: self.zones.len(), formulas: formulas.into(), tally, features });
        self.zones.insert(zone.formulas.clone(), zone.clone());
        zone
    }

    /// `linear` is sorted.
    pub fn row(&mut self, linear: &[Formula]) -> usize {
        if let Some(&known) = self.positions.get(linear) {
            return known;
        }
        self.words += ROW_WORDS + linear.len() / 2;
        self.positions.insert(linear.into(), self.rows.len());
        self.rows.push(MemoRow::default());
        self.rows.len() - 1
    }

    /// The answer, if there is no need to search. Otherwise the sequent is marked, which cuts loops.
    pub fn enter(&mut self, plans: &Plans, row: usize, zone: &Zone, depth: u32) -> Option<Found<PlanId>> {
        let MemoRow { proved, unproved } = &mut self.rows[row];
        let was_tried = match unproved.get(&zone.number).copied() {
            Some(Unproved::Refuted) => return Some(Found::No),
            Some(Unproved::Tried { pass, depth: had }) => pass == self.pass && had >= depth,
            None => {
                self.words += FAILURE_WORDS;
                false
            }
        };
        // A plan serves in any zone that has the `?` entries that it uses.
        let fits = |plan: PlanId| !self.has_witnesses && plans[plan].reusable.iter().all(|key| zone.has(key.formula));
        if let Some(&(_, plan)) = proved.iter().find(|&&(number, plan)| number == zone.number || fits(plan)) {
            return Some(Found::Yes(plan));
        }
        if was_tried {
            return Some(Found::GaveUp);
        }
        unproved.insert(zone.number, Unproved::Tried { pass: self.pass, depth });
        None
    }

    /// Records the answer on a sequent that [`Memo::enter`] marked.
    pub fn leave(&mut self, row: usize, zone: &Zone, found: Found<PlanId>) {
        let row = &mut self.rows[row];
        match found {
            Found::Yes(plan) => row.proved.push((zone.number, plan)),
            Found::No => {
                row.unproved.insert(zone.number, Unproved::Refuted);
            }
            Found::GaveUp => {}
        }
    }
}
