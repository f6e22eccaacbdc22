//! The search for a derivation that builds a given process.
//!
//! The process is flat: each *level* is a list of prefixes side by side, its *parts*, with its equators solved, so that
//! channels that they make equal are one variable. Without cuts, a level is built by a tree of `⊗` whose leaves are
//! axioms and prefixes. So the process says which entry each prefix takes, how each context splits, and where the
//! axioms stand.
//!
//! Take `v(y).'u<y> ⊢ u : ↑X^, v : ↓X`. The one part is an input on `v`, so the last rule is `↓` on `v`, and leaves
//! `u : ↑X^, y : X`. Next comes an output on `u`, so the rule is `↑`. Under it is no part, and only an equator that
//! makes the channels of `X^` and `X` one variable, which is an axiom. `'u(x).v(y).x = y` is refuted for the same
//! sequent: its `↑` comes first, and then `x : X^` may not stand beside the `↓`.
//!
//! The *silent* rules, which add no prefix, are not shown by the process, so each is tried on each entry. *Fuel* bounds
//! the unfoldings and unlikely witnesses between two prefixes, and grows from pass to pass. A pass that never lacked
//! fuel or witnesses has tried everything, so its failure is a refutation.

mod prefix;
mod silent;

use super::kind::{FeatureCache, FormulaKind, kind};
use super::plan::{EntryKey, Inference, PlanId, PlanPremise, Plans, is_reusable};
use crate::engines::search::{Exhausted, Found, Meter, Searched};
use crate::kernel::{Flat, Formula, Part, PartId, Store, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The most goals that a search keeps in memory.
const MOST_GOALS: usize = 1 << 21;

/// An entry, with its channels as the current level writes them.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FlatEntry {
    pub key: EntryKey,
    vars: SmallVec<[Var; 4]>,
}

/// Entries to derive, by a process whose prefixes are these parts of one level.
#[derive(Clone, PartialEq, Eq, Hash)]
struct GuidedGoal {
    entries: Vec<FlatEntry>,
    parts: Vec<PartId>,
}

/// A premise to solve.
struct GuidedPremise {
    context: GuidedGoal,
    /// The entries that its rule takes.
    taken: Vec<FlatEntry>,
}

/// What all the searches along one process share.
pub struct Guide {
    pub flat: Flat,
    pub plans: Plans,
    mentioned: FxHashMap<PartId, Rc<[Var]>>,
    /// A number for each list of channels, to tag the keys of entries with.
    tags: FxHashMap<SmallVec<[Var; 4]>, u32>,
    proved: FxHashMap<GuidedGoal, PlanId>,
    features: FeatureCache,
}

/// The search for one goal, at its current pass.
struct GuidedSearch<'a> {
    store: &'a mut Store,
    meter: &'a mut Meter,
    guide: &'a mut Guide,
    /// The formulas of the goal.
    root: &'a [Formula],
    /// The goals that failed in this pass, with the fuel that they had.
    failed: FxHashMap<GuidedGoal, u32>,
    /// What this pass starts with, and has again after each prefix.
    full_fuel: u32,
    /// Whether this pass left something out for lack of fuel.
    starved: bool,
    /// Whether some `∃` failed with the witnesses at hand.
    lacks_witnesses: bool,
}

type Solved = Searched<Option<PlanId>>;

/// When the silent rule of an entry is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SilentRule {
    /// At once, since it loses nothing.
    Invertible,
    Choice,
    /// The entry has none: only an axiom or a prefix makes it.
    None,
}

impl Guide {
    pub fn new(flat: Flat) -> Guide {
        Guide {
            flat,
            plans: Plans::default(),
            mentioned: FxHashMap::default(),
            tags: FxHashMap::default(),
            proved: FxHashMap::default(),
            features: FeatureCache::default(),
        }
    }

    pub fn part(&self, id: PartId) -> &Part {
        &self.flat.parts()[id as usize]
    }

    pub fn entry(&mut self, formula: Formula, vars: &[Var]) -> FlatEntry {
        let unused_tag = self.tags.len() as u32;
        let tag = *self.tags.entry(vars.into()).or_insert(unused_tag);
        FlatEntry { key: EntryKey { formula, tag }, vars: vars.into() }
    }

    /// The free variables of a part, in order.
    pub fn mentioned(&mut self, meter: &mut Meter, id: PartId) -> Searched<Rc<[Var]>> {
        deeper(|| {
            if let Some(known) = self.mentioned.get(&id) {
                return Ok(known.clone());
            }
            let Part { subject, binders, body, .. } = self.part(id).clone();
            let mut vars: Vec<_> =
                body.fusions.iter().flat_map(|fusion| &fusion.members).copied().chain(subject).collect();
            for &inner in &body.parts {
                vars.extend(self.mentioned(meter, inner)?.iter());
            }
            meter.spend(vars.len() / 4)?;
            let mut bound = binders.to_vec();
            bound.extend(body.fusions.iter().map(|fusion| fusion.class).chain(body.hidden.iter().copied()));
            bound.sort_unstable();
            vars.retain(|var| bound.binary_search(var).is_err());
            vars.sort_unstable();
            vars.dedup();
            let vars: Rc<[Var]> = vars.into();
            self.mentioned.insert(id, vars.clone());
            Ok(vars)
        })
    }

    /// A plan for these entries whose prefixes are these parts of one level.
    pub fn search(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        entries: &[FlatEntry],
        parts: &[PartId],
    ) -> Searched<Found<PlanId>> {
        let root: Vec<_> = entries.iter().map(|entry| entry.key.formula).collect();
        let mut search = GuidedSearch {
            store,
            meter,
            guide: self,
            root: &root,
            failed: FxHashMap::default(),
            full_fuel: 0,
            starved: true,
            lacks_witnesses: false,
        };
        while search.starved {
            search.starved = false;
            search.full_fuel += 1 + search.full_fuel / 4;
            search.failed.clear();
            let goal = GuidedGoal { entries: entries.to_vec(), parts: parts.to_vec() };
            if let Some(plan) = search.solve(goal, search.full_fuel)? {
                return Ok(Found::Yes(plan));
            }
        }
        Ok(if search.lacks_witnesses { Found::GaveUp } else { Found::No })
    }
}

impl GuidedSearch<'_> {
    fn is_linear(&self, entry: &FlatEntry) -> bool {
        !is_reusable(self.store, entry.key.formula)
    }

    fn silent_rule(&self, entry: &FlatEntry) -> SilentRule {
        use FormulaKind::*;
        match kind(self.store, entry.key.formula) {
            Par(..) | Forall(_) => SilentRule::Invertible,
            Tensor(..) | Plus(_) | Join(_) | Meet(_) | Exists | Fix => SilentRule::Choice,
            Literal(_) | Modal(..) | With(_) => SilentRule::None,
        }
    }

    fn solve(&mut self, mut goal: GuidedGoal, fuel: u32) -> Solved {
        deeper(|| {
            let size_of_entries: usize = goal.entries.iter().map(|entry| 1 + entry.vars.len() / 4).sum();
            self.meter.spend(4 + goal.parts.len() + size_of_entries)?;
            if let Some(link) = self.axiom(&goal) {
                return Ok(Some(link));
            }
            let is_invertible = |entry| self.silent_rule(entry) == SilentRule::Invertible;
            if let Some(position) = goal.entries.iter().position(is_invertible) {
                let entry = goal.entries.swap_remove(position);
                return self.silent(goal, &entry, fuel);
            }
            goal.entries.sort();
            if let Some(&plan) = self.guide.proved.get(&goal) {
                return Ok(Some(plan));
            }
            if self.failed.get(&goal).is_some_and(|&had| had >= fuel) {
                return Ok(None);
            }
            if self.failed.len() + self.guide.plans.count() > MOST_GOALS {
                return Err(Exhausted);
            }
            let found = self.try_each_rule(&goal, fuel)?;
            if let Some(plan) = found {
                self.guide.proved.insert(goal, plan);
            } else {
                self.failed.insert(goal, fuel);
            }
            Ok(found)
        })
    }

    fn try_each_rule(&mut self, goal: &GuidedGoal, fuel: u32) -> Solved {
        if let Some(plan) = self.prefix(goal)? {
            return Ok(Some(plan));
        }
        for (position, entry) in goal.entries.iter().enumerate() {
            if self.silent_rule(entry) == SilentRule::None {
                continue;
            }
            self.meter.spend(goal.entries.len())?;
            let mut rest = goal.clone();
            rest.entries.remove(position);
            if let Some(plan) = self.silent(rest, entry, fuel)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// Solves each premise, and concludes.
    fn rule(&mut self, inference: Inference, principal: EntryKey, premises: Vec<GuidedPremise>, fuel: u32) -> Solved {
        let mut solved = Vec::new();
        for GuidedPremise { context: mut goal, taken } in premises {
            let keys = taken.iter().map(|entry| entry.key).collect();
            goal.entries.extend(taken);
            let Some(plan) = self.solve(goal, fuel)? else { return Ok(None) };
            solved.push(PlanPremise { plan, taken: keys });
        }
        Ok(Some(self.guide.plans.add(self.store, inference, principal, solved)))
    }

    /// With no part left, links a linear entry to its dual on the same variables. No third linear entry may remain.
    fn axiom(&mut self, goal: &GuidedGoal) -> Option<PlanId> {
        if !goal.parts.is_empty() {
            return None;
        }
        let mut linear = goal.entries.iter().filter(|entry| self.is_linear(entry));
        let first = linear.next()?;
        let is_dual = |other: &&FlatEntry| other.key.formula == first.key.formula.dual() && other.vars == first.vars;
        let other = match (linear.next(), linear.next()) {
            (None, _) => goal.entries.iter().find(is_dual)?,
            (Some(second), None) => Some(second).filter(is_dual)?,
            (Some(_), Some(_)) => return None,
        };
        Some(self.guide.plans.add(self.store, Inference::Axiom(other.key), first.key, []))
    }
}
