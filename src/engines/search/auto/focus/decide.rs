//! A stable sequent, to which no invertible rule applies: the choice of the entry to put in focus.
//!
//! Throughout, `linear` is sorted.

use super::invert::Conjunction;
use super::memo::Zone;
use super::{FocusedSearch, FoundPlan};
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::{Inference, PlanId, is_reusable};
use crate::engines::search::{Exhausted, Failures, Found, Searched, open};
use crate::kernel::{Formula, Modality};
use crate::memory::deeper;
use std::rc::Rc;

/// What came of using a `?` entry only to gain more `?` entries.
enum Saturation {
    /// The verdict on the sequent.
    Settled(Found<PlanId>),
    /// The zone has all that it would gain.
    NothingNew,
    /// One of its closed premises failed in this way.
    Failed(Found<PlanId>),
    /// It does more than that, so it is a choice like any other.
    OtherShape,
}

fn without(formulas: &[Formula], position: usize) -> Vec<Formula> {
    [&formulas[..position], &formulas[position + 1..]].concat()
}

impl FocusedSearch<'_> {
    pub(super) fn stable(&mut self, zone: &Rc<Zone>, linear: &[Formula], depth: u32) -> FoundPlan {
        deeper(|| {
            self.meter.spend(1 + linear.len() / 4)?;
            if self.is_full() {
                return Err(Exhausted);
            }
            let row = self.memo.row(linear);
            if let Some(known) = self.memo.enter(&self.plans, row, zone, depth) {
                return Ok(known);
            }
            let balanced = match &zone.tally {
                Some(tally) => self.counts.balance(self.store, &mut self.meter, linear, tally)?,
                None => true,
            };
            let found = if balanced { self.decide(zone, linear, depth)? } else { Found::No };
            if matches!(found, Found::Yes(_)) {
                self.unsettled = true;
            }
            self.memo.leave(row, zone, found);
            Ok(found)
        })
    }

    /// Tries first what cannot be a mistake, then each linear entry, then a copy of each `?` entry.
    fn decide(&mut self, zone: &Rc<Zone>, linear: &[Formula], depth: u32) -> FoundPlan {
        if linear.len() <= 2 {
            for (position, &formula) in linear.iter().enumerate() {
                if let Some(link) = self.axiom(zone, formula, &without(linear, position)) {
                    return Ok(Found::Yes(link));
                }
            }
        }
        if let Some(position) = self.safe_entry(zone, linear)
            && let FormulaKind::Modal(_, body) = kind(self.store, linear[position])
        {
            let premise = self.invert(zone, without(linear, position), vec![body], depth)?;
            return Ok(self.conclude(Inference::Modal, linear[position], premise, body));
        }
        let mut failures = Failures::default();
        let mut to_copy = Vec::new();
        for &held in zone.formulas.iter() {
            match self.saturate(zone, held, linear, depth)? {
                Saturation::Settled(found) => return Ok(found),
                Saturation::NothingNew => {}
                Saturation::Failed(failure) => failures.note(&failure),
                Saturation::OtherShape => to_copy.push(held),
            }
        }
        for position in self.order_of_choice(linear) {
            if self.may_start(zone, linear[position], linear)? {
                match self.choose(zone, linear[position], &without(linear, position), depth)? {
                    Found::Yes(plan) => return Ok(Found::Yes(plan)),
                    failure => failures.note(&failure),
                }
            }
        }
        for held in to_copy {
            if self.may_start(zone, held, linear)? {
                match self.choose(zone, held, linear, depth)? {
                    Found::Yes(plan) => return Ok(Found::Yes(plan)),
                    failure => failures.note(&failure),
                }
            }
        }
        Ok(failures.verdict())
    }

    /// The position of one copy of each formula. A `↑` or a fix point comes last.
    fn order_of_choice(&self, linear: &[Formula]) -> Vec<usize> {
        let mut order: Vec<_> = (0..linear.len()).filter(|&at| at == 0 || linear[at] != linear[at - 1]).collect();
        order.sort_by_key(|&at| {
            matches!(kind(self.store, linear[at]), FormulaKind::Modal(Modality::Up, _) | FormulaKind::Fix)
        });
        order
    }

    /// An entry whose rule loses nothing here: a `↑` if no `↓` can follow, or a `!` or `↓` that has its context.
    fn safe_entry(&mut self, zone: &Zone, linear: &[Formula]) -> Option<usize> {
        use FormulaKind::*;
        let linear_features = self.features.of_all(self.store, linear.iter().copied());
        let is_up = |position: &usize| matches!(kind(self.store, linear[*position]), Modal(Modality::Up, _));
        if !zone.features.down
            && !linear_features.down
            && let Some(up) = (0..linear.len()).find(is_up)
        {
            return Some(up);
        }
        let mut others = (0..linear.len()).filter(|position| !is_up(position));
        let only = others.next()?;
        if others.next().is_some() {
            return None;
        }
        let is_safe = match kind(self.store, linear[only]) {
            Modal(Modality::Down, _) => true,
            Modal(Modality::Bang, _) => linear.len() == 1,
            Modal(Modality::WhyNot | Modality::Up, _) => false,
            Literal(_) | Tensor(..) | Par(..) | Plus(_) | With(_) | Join(_) | Meet(_) | Forall(_) | Exists | Fix => {
                false
            }
        };
        is_safe.then_some(only)
    }

    /// Uses a `?` entry such as `?(!A ⊗ !B ⊗ (?C ⅋ ?D))`. Its factors `!A` and `!B` are *closed*: they take no linear
    /// entry. The last only adds `?C` and `?D` to the zone, and more `?` entries never do harm. So once the closed
    /// factors are proved nothing is lost: there is no going back, and the bound on depth is not lowered.
    fn saturate(&mut self, zone: &Rc<Zone>, held: Formula, linear: &[Formula], depth: u32) -> Searched<Saturation> {
        let body = self.store.under(&[Modality::WhyNot], held)?;
        let factors = self.factors(body)?;
        let mut unclosed = factors.iter().filter(|&&factor| !self.is_closed(factor));
        let (Some(&gainer), None) = (unclosed.next(), unclosed.next()) else { return Ok(Saturation::OtherShape) };
        let gains = self.par_leaves(gainer)?;
        if !gains.iter().all(|&gain| is_reusable(self.store, gain)) {
            return Ok(Saturation::OtherShape);
        }
        if gains.iter().all(|&gain| zone.has(gain)) {
            return Ok(Saturation::NothingNew);
        }
        for closed in factors.into_iter().filter(|&factor| factor != gainer) {
            let found = match self.descend(depth, 1) {
                Some(depth) => self.focus(zone, closed, &[], depth)?,
                None => Found::GaveUp,
            };
            if !matches!(found, Found::Yes(_)) {
                return Ok(Saturation::Failed(found));
            }
        }
        let richer = self.zone([&zone.formulas[..], &gains].concat())?;
        let found = self.stable(&richer, linear, depth)?;
        if let Found::Yes(plan) = found
            && self.plans[plan].reusable.iter().any(|key| !zone.has(key.formula))
        {
            // The plan uses a gain. All the premises are remembered by now, so this only builds the rules around it.
            let premise = self.focus(zone, body, linear, depth)?;
            return Ok(Saturation::Settled(self.conclude(Inference::Modal, held, premise, body)));
        }
        Ok(Saturation::Settled(found))
    }

    /// Starts a phase on an entry. A copy of a `?` entry or an unfolding lowers the bound on depth.
    fn choose(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> FoundPlan {
        use FormulaKind::*;
        self.meter.spend(others.len() / 8)?;
        match kind(self.store, formula) {
            Modal(Modality::Up, body) => {
                let premise = self.focus(zone, body, others, depth)?;
                Ok(self.conclude(Inference::Modal, formula, premise, body))
            }
            Modal(Modality::WhyNot, body) => {
                let Some(depth) = self.descend(depth, 1) else { return Ok(Found::GaveUp) };
                let premise = self.focus(zone, body, others, depth)?;
                Ok(self.conclude(Inference::Modal, formula, premise, body))
            }
            Fix => {
                let Some(depth) = self.descend(depth, 1) else { return Ok(Found::GaveUp) };
                let unfolding = open(self.store, &mut self.meter, formula, formula)?;
                let premise = self.invert(zone, others.to_vec(), vec![unfolding], depth)?;
                Ok(self.conclude(Inference::Fold, formula, premise, unfolding))
            }
            Meet(parts) => {
                let meet = Conjunction { inference: Inference::Meet, principal: formula, parts };
                self.both(zone, meet, others, &[], depth)
            }
            Join(parts) => self.either(zone, formula, parts, others, depth),
            Literal(_) | Tensor(..) | Plus(_) | Exists | Modal(Modality::Bang | Modality::Down, _) => {
                self.focus(zone, formula, others, depth)
            }
            // A stable sequent has none of these.
            Par(..) | With(_) | Forall(_) => self.focus(zone, formula, others, depth),
        }
    }
}
