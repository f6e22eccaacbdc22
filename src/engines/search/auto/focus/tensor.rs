//! A tree of `⊗` in focus. Its leaves are its *factors*, and each gets a share of the linear entries.
//!
//! A positive literal takes just its dual, and a `!` takes nothing. Only the rest of the context is split, among the
//! other factors.

use super::memo::Zone;
use super::splits::{Split, Splits};
use super::{FocusedSearch, FoundPlan};
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::{EntryKey, Inference, PlanId, PlanPremise};
use crate::engines::search::{Failures, Found, Searched};
use crate::kernel::{Connective, Formula, Modality, Shape, Side};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

type Formulas = SmallVec<[Formula; 8]>;

/// The plan for a factor, or for a tree of them, and the linear entries that it takes.
#[derive(Clone)]
struct Share {
    plan: PlanId,
    entries: Vec<Formula>,
}

/// What a factor takes of the linear entries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Appetite {
    /// Its dual, if that is no `?` entry.
    Partner,
    Nothing,
    /// Only a search can tell.
    Unknown,
}

/// The entries that a literal can be linked to. Each can do all that those before it can, so is best kept.
struct Partners {
    plain: Formula,
    up: Formula,
    reusable: Formula,
}

/// The linear entries, once each positive literal has taken its partner.
struct Linked {
    /// For each factor, the partner that it took.
    partners: Vec<Option<Formula>>,
    rest: Vec<Formula>,
}

/// The last so many factors, with these entries to share among them.
#[derive(PartialEq, Eq, Hash)]
struct Remainder {
    factors: usize,
    entries: Vec<Formula>,
}

impl FocusedSearch<'_> {
    pub(super) fn factors(&mut self, formula: Formula) -> Searched<Formulas> {
        self.leaves(formula, Connective::Tensor)
    }

    pub(super) fn par_leaves(&mut self, formula: Formula) -> Searched<Formulas> {
        self.leaves(formula, Connective::Par)
    }

    /// The leaves of the tree of this connective, from left to right.
    fn leaves(&mut self, formula: Formula, connective: Connective) -> Searched<Formulas> {
        let mut leaves = Formulas::new();
        let mut pending: Formulas = smallvec![formula];
        while let Some(part) = pending.pop() {
            if let Shape::Binary(own, a, b) = self.store.shape(part)
                && own == connective
            {
                pending.extend([b, a]);
            } else {
                leaves.push(part);
            }
        }
        self.meter.spend(1 + leaves.len() / 4)?;
        Ok(leaves)
    }

    fn appetite(&self, factor: Formula) -> Appetite {
        use FormulaKind::*;
        match kind(self.store, factor) {
            Literal(sign) if sign == self.positive => Appetite::Partner,
            Modal(Modality::Bang, _) => Appetite::Nothing,
            Modal(Modality::WhyNot | Modality::Down | Modality::Up, _) => Appetite::Unknown,
            Literal(_) | Tensor(..) | Par(..) | Plus(_) | With(_) | Join(_) | Meet(_) | Forall(_) | Exists | Fix => {
                Appetite::Unknown
            }
        }
    }

    /// Whether a factor takes no linear entry.
    pub(super) fn is_closed(&self, factor: Formula) -> bool {
        self.appetite(factor) == Appetite::Nothing
    }

    /// A quick test that a phase on this entry could succeed: each positive literal among its factors has a partner.
    /// A negative literal starts no phase, but waits for its dual.
    pub(super) fn may_start(&mut self, zone: &Zone, entry: Formula, linear: &[Formula]) -> Searched<bool> {
        let mut formula = entry;
        if let FormulaKind::Modal(Modality::Up | Modality::WhyNot, body) = kind(self.store, entry) {
            formula = body;
        }
        for factor in self.factors(formula)? {
            if self.appetite(factor) == Appetite::Partner {
                let Partners { plain, up, reusable } = self.partners(factor)?;
                if !(linear.binary_search(&plain).is_ok() || linear.binary_search(&up).is_ok() || zone.has(reusable)) {
                    return Ok(false);
                }
            }
        }
        let is_negative_literal =
            matches!(kind(self.store, formula), FormulaKind::Literal(sign) if sign != self.positive);
        Ok(!is_negative_literal)
    }

    fn partners(&mut self, literal: Formula) -> Searched<Partners> {
        let plain = literal.dual();
        let up = self.store.modal(&[Modality::Up], plain)?;
        let reusable = self.store.modal(&[Modality::WhyNot], plain)?;
        Ok(Partners { plain, up, reusable })
    }

    pub(super) fn tensor(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> FoundPlan {
        let factors = self.factors(formula)?;
        let Some(Linked { partners, rest }) = self.link_literals(zone, &factors, others)? else { return Ok(Found::No) };
        let mut sharers: Vec<_> =
            (0..factors.len()).filter(|&position| self.appetite(factors[position]) == Appetite::Unknown).collect();
        // The last takes what is left, so it should be one that admits anything.
        sharers.sort_by_key(|&position| self.admits_all(factors[position], &rest));
        let rest_has_taker = match sharers.last() {
            Some(&last) => self.admits_all(factors[last], &rest),
            None => rest.is_empty(),
        };
        if !rest_has_taker {
            return Ok(Found::No);
        }

        let mut shares: Vec<Option<Share>> = vec![None; factors.len()];
        for (position, &factor) in factors.iter().enumerate() {
            if self.is_closed(factor) {
                let found = self.focus(zone, factor, &[], depth)?;
                let Found::Yes(plan) = found else { return Ok(found) };
                shares[position] = Some(Share { plan, entries: Vec::new() });
            }
        }
        let sharing: Vec<_> = sharers.iter().map(|&position| factors[position]).collect();
        let distributed = match self.distribute(zone, &sharing, rest, depth, &mut FxHashSet::default())? {
            Found::Yes(distributed) => distributed,
            Found::No => return Ok(Found::No),
            Found::GaveUp => return Ok(Found::GaveUp),
        };
        for (&position, share) in sharers.iter().rev().zip(distributed) {
            shares[position] = Some(share);
        }
        for (position, &factor) in factors.iter().enumerate() {
            if shares[position].is_none() {
                let entries = Vec::from_iter(partners[position]);
                let Some(plan) = self.axiom(zone, factor, &entries) else { return Ok(Found::GaveUp) };
                shares[position] = Some(Share { plan, entries });
            }
        }
        let whole = self.assemble(formula, &mut shares.into_iter().flatten());
        Ok(whole.map_or(Found::GaveUp, |whole| Found::Yes(whole.plan)))
    }

    /// `None` if some positive literal is left without a partner. `others` is sorted.
    fn link_literals(&mut self, zone: &Zone, factors: &[Formula], others: &[Formula]) -> Searched<Option<Linked>> {
        let mut copies_taken = FxHashMap::<Formula, usize>::default();
        let mut partners = vec![None; factors.len()];
        for (position, &factor) in factors.iter().enumerate() {
            if self.appetite(factor) != Appetite::Partner {
                continue;
            }
            let Partners { plain, up, reusable } = self.partners(factor)?;
            let is_left = |partner: &Formula| {
                let first_copy = others.partition_point(|other| other < partner);
                others.get(first_copy + copies_taken.get(partner).unwrap_or(&0)) == Some(partner)
            };
            partners[position] = [plain, up].into_iter().find(is_left);
            match partners[position] {
                Some(partner) => *copies_taken.entry(partner).or_default() += 1,
                None if zone.has(reusable) => {}
                None => return Ok(None),
            }
        }
        let mut rest = Vec::with_capacity(others.len());
        for &other in others {
            match copies_taken.get_mut(&other) {
                Some(copies) if *copies > 0 => *copies -= 1,
                Some(_) | None => rest.push(other),
            }
        }
        Ok(Some(Linked { partners, rest }))
    }

    /// The share of each factor, the last first. `failed` has what earlier splits have led to in vain.
    fn distribute(
        &mut self,
        zone: &Rc<Zone>,
        factors: &[Formula],
        context: Vec<Formula>,
        depth: u32,
        failed: &mut FxHashSet<Remainder>,
    ) -> Searched<Found<Vec<Share>>> {
        deeper(|| {
            let Some((&first, later)) = factors.split_first() else { return Ok(Found::Yes(Vec::new())) };
            if later.is_empty() {
                let found = self.focus(zone, first, &context, depth)?;
                return Ok(found.map(|plan| vec![Share { plan, entries: context }]));
            }
            let reusable = zone.tally.as_ref();
            let mut splits =
                Splits::new(self.store, &mut self.meter, &mut self.counts, first, later, &context, reusable)?;
            let mut failures = Failures::default();
            while let Some(Split { own, rest }) = splits.next(&mut self.meter)? {
                let remainder = Remainder { factors: later.len(), entries: rest };
                if failed.contains(&remainder) {
                    continue;
                }
                let found = self.focus(zone, first, &own, depth)?;
                let Found::Yes(plan) = found else {
                    failures.note(&found);
                    continue;
                };
                match self.distribute(zone, later, remainder.entries.clone(), depth, failed)? {
                    Found::Yes(mut shares) => {
                        shares.push(Share { plan, entries: own });
                        return Ok(Found::Yes(shares));
                    }
                    failure => failures.note(&failure),
                }
                failed.insert(remainder);
            }
            Ok(failures.verdict())
        })
    }

    /// Joins the shares of the factors, from left to right, by the rule for each `⊗` of the tree.
    fn assemble(&mut self, formula: Formula, shares: &mut impl Iterator<Item = Share>) -> Option<Share> {
        deeper(|| {
            let FormulaKind::Tensor(a, b) = kind(self.store, formula) else { return shares.next() };
            let left = self.assemble(a, shares)?;
            let right = self.assemble(b, shares)?;
            // Only the smaller share is listed and moved, so that a long tensor does not take quadratic time.
            let side = if left.entries.len() <= right.entries.len() { Side::Left } else { Side::Right };
            let (small, mut entries) = side.pick(left.entries, right.entries);
            entries.extend(&small);
            let inference = Inference::Tensor(side, small.into_iter().map(EntryKey::from).collect());
            let premises = [PlanPremise::taking(left.plan, &[a]), PlanPremise::taking(right.plan, &[b])];
            let plan = self.plans.add(self.store, inference, formula.into(), premises);
            Some(Share { plan, entries })
        })
    }
}
