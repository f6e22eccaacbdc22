//! A tree of `⊗` in focus. Literals and `!` say at once what they take; only the rest of the context is split.

use super::counts::Splits;
use super::focus::{Alternatives, Outcome, Prover};
use super::kind::{Kind, kind};
use super::plan::{Inference, Key, PlanId, is_reusable};
use super::table::Zone;
use crate::engines::search::{Found, Searched};
use crate::kernel::{Formula, Modality, Side};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

type Formulas = SmallVec<[Formula; 8]>;

/// The plan for a factor, and the linear entries that it takes.
type Share = (PlanId, Vec<Formula>);

impl Prover<'_> {
    /// The leaves of the tree of `⊗`, or of `⅋`, from left to right.
    fn leaves(&mut self, formula: Formula, of_tensor: bool) -> Searched<Formulas> {
        let (mut leaves, mut pending): (Formulas, Formulas) = (smallvec![], smallvec![formula]);
        while let Some(part) = pending.pop() {
            match (kind(self.store, part), of_tensor) {
                (Kind::Tensor(a, b), true) | (Kind::Par(a, b), false) => pending.extend([b, a]),
                _ => leaves.push(part),
            }
        }
        self.meter.spend(1 + leaves.len() / 4)?;
        Ok(leaves)
    }

    fn is_positive_literal(&self, formula: Formula) -> bool {
        matches!(kind(self.store, formula), Kind::Literal(flag) if flag == self.positive)
    }

    fn is_closed(&self, formula: Formula) -> bool {
        matches!(kind(self.store, formula), Kind::Modal(Modality::Bang, _))
    }

    /// If all factors but one are `!`, and that one is a `⅋` of `?`: the former, and those `?`.
    pub fn gains(&mut self, formula: Formula) -> Searched<Option<(Formulas, Formulas)>> {
        let (closed, open): (Formulas, Formulas) =
            self.leaves(formula, true)?.into_iter().partition(|&factor| self.is_closed(factor));
        let [only] = open[..] else { return Ok(None) };
        let gains = self.leaves(only, false)?;
        Ok(gains.iter().all(|&gain| is_reusable(self.store, gain)).then_some((closed, gains)))
    }

    /// A quick test that a phase on this entry could succeed. A negative literal waits for its dual.
    pub fn may_start(&mut self, zone: &Zone, entry: Formula, linear: &[Formula]) -> Searched<bool> {
        let formula =
            if let Kind::Modal(Modality::Up | Modality::WhyNot, body) = kind(self.store, entry) { body } else { entry };
        for factor in self.leaves(formula, true)? {
            if self.is_positive_literal(factor) {
                let [plain, up, held] = self.partners(factor)?;
                if !(linear.binary_search(&plain).is_ok() || linear.binary_search(&up).is_ok() || zone.has(held)) {
                    return Ok(false);
                }
            }
        }
        Ok(!self.is_positive_literal(formula.dual()))
    }

    /// The entries that a literal can be linked to. Each can do all that those before it can, so is best kept.
    fn partners(&mut self, literal: Formula) -> Searched<[Formula; 3]> {
        let dual = literal.dual();
        Ok([dual, self.store.modal(&[Modality::Up], dual)?, self.store.modal(&[Modality::WhyNot], dual)?])
    }

    pub fn tensor(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> Outcome {
        let factors = self.leaves(formula, true)?;
        let mut taken = FxHashMap::<Formula, usize>::default();
        let mut parts = vec![None; factors.len()];
        let mut open = Vec::new();
        for (position, &factor) in factors.iter().enumerate() {
            if self.is_positive_literal(factor) {
                let [plain, up, held] = self.partners(factor)?;
                let is_left = |partner: &Formula| {
                    let first = others.partition_point(|other| other < partner);
                    others.get(first + taken.get(partner).unwrap_or(&0)) == Some(partner)
                };
                parts[position] = [plain, up].into_iter().find(is_left);
                match parts[position] {
                    Some(partner) => *taken.entry(partner).or_default() += 1,
                    None if zone.has(held) => (),
                    None => return Ok(Found::No),
                }
            } else if !self.is_closed(factor) {
                open.push(position);
            }
        }
        let mut rest = others.to_vec();
        rest.retain(|other| taken.get_mut(other).filter(|copies| **copies > 0).map(|copies| *copies -= 1).is_none());
        // The last takes what is left, so it should be one that admits anything.
        open.sort_by_key(|&position| self.admits(factors[position], &rest));
        if !open.last().map_or(rest.is_empty(), |&last| self.admits(factors[last], &rest)) {
            return Ok(Found::No);
        }
        let mut shares: Vec<Option<Share>> = vec![None; factors.len()];
        for position in (0..factors.len()).filter(|&position| self.is_closed(factors[position])).collect::<Vec<_>>() {
            match self.focus(zone, factors[position], &[], depth)? {
                Found::Yes(plan) => shares[position] = Some((plan, Vec::new())),
                failure => return Ok(failure),
            }
        }
        let sharing: Vec<_> = open.iter().map(|&position| factors[position]).collect();
        match self.distribute(zone, &sharing, rest, depth, &mut FxHashSet::default())? {
            Found::Yes(found) => {
                for (&position, share) in open.iter().rev().zip(found) {
                    shares[position] = Some(share);
                }
            }
            failure => return Ok(failure.map(|_| 0)),
        }
        let shares = (shares.into_iter().zip(parts).zip(factors)).map(|((share, part), factor)| {
            let part = Vec::from_iter(part);
            share.or_else(|| Some((self.axiom(zone, factor, &part)?, part)))
        });
        let mut shares = shares.collect::<Vec<_>>().into_iter().flatten();
        Ok(self.assemble(formula, &mut shares).map_or(Found::GaveUp, |(plan, _)| Found::Yes(plan)))
    }

    /// The share of each factor, the last first. `failed` has the states that an earlier split has led to in vain.
    fn distribute(
        &mut self,
        zone: &Rc<Zone>,
        factors: &[Formula],
        context: Vec<Formula>,
        depth: u32,
        failed: &mut FxHashSet<(usize, Vec<Formula>)>,
    ) -> Searched<Found<Vec<Share>>> {
        deeper(|| {
            let Some((&first, later)) = factors.split_first() else { return Ok(Found::Yes(Vec::new())) };
            if later.is_empty() {
                return Ok(self.focus(zone, first, &context, depth)?.map(|plan| vec![(plan, context)]));
            }
            let tools = (&*self.store, &mut self.meter, &mut self.counts);
            let mut splits = Splits::new(tools, [&[first], later], &context, zone.tally.as_ref())?;
            let mut tried = Alternatives(Found::No);
            while let Some([own, rest]) = splits.next(&mut self.meter)? {
                let state = (later.len(), rest);
                if failed.contains(&state) {
                    continue;
                }
                let found = self.focus(zone, first, &own, depth)?;
                let Found::Yes(plan) = found else {
                    tried.offer(found.map(|_| Vec::new()));
                    continue;
                };
                let found = self.distribute(zone, later, state.1.clone(), depth, failed)?.map(|mut shares| {
                    shares.push((plan, own));
                    shares
                });
                if tried.offer(found) {
                    break;
                }
                failed.insert(state);
            }
            Ok(tried.0)
        })
    }

    fn assemble(&mut self, formula: Formula, shares: &mut impl Iterator<Item = Share>) -> Option<Share> {
        deeper(|| {
            let Kind::Tensor(a, b) = kind(self.store, formula) else { return shares.next() };
            let (left, left_part) = self.assemble(a, shares)?;
            let (right, right_part) = self.assemble(b, shares)?;
            let side = if left_part.len() <= right_part.len() { Side::Left } else { Side::Right };
            let (small, mut large) = side.pick(left_part, right_part);
            large.extend(&small);
            let inference = Inference::Tensor(side, small.into_iter().map(Key::from).collect());
            let premises = [(left, smallvec![a.into()]), (right, smallvec![b.into()])];
            Some((self.plans.add(self.store, inference, formula.into(), premises), large))
        })
    }
}
