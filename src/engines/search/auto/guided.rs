//! The search for a derivation that builds a given process.
//!
//! Without cuts, a level of the flat process is a tree of `⊗` whose leaves are axioms and prefixes. So the process
//! says which entry each prefix takes, how each context splits, and where the axioms stand.

use super::kind::{Features, Kind, kind};
use super::plan::{Inference, Key, PlanId, Plans, is_reusable};
use super::witness::{Surroundings, witnesses};
use crate::engines::search::{Exhausted, Found, Meter, Searched, open};
use crate::kernel::{Atom, Flat, Formula, Modality, Part, PartId, Side, Store, Tag, Var};
use crate::memory::deeper;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The most goals that a search keeps in memory.
const MOST_GOALS: usize = 1 << 21;

/// An entry, with its channels as the current level writes them.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    pub key: Key,
    vars: SmallVec<[Var; 4]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    slots: Vec<Slot>,
    parts: Vec<PartId>,
}

/// What all the searches along one process share.
pub struct Guide {
    pub flat: Flat,
    pub plans: Plans,
    mentioned: FxHashMap<PartId, Rc<[Var]>>,
    tags: FxHashMap<SmallVec<[Var; 4]>, u32>,
    proved: FxHashMap<Goal, PlanId>,
    features: Features,
}

/// One pass. `fuel` bounds the unfoldings and unlikely witnesses between two prefixes.
struct Pass<'a> {
    store: &'a mut Store,
    meter: &'a mut Meter,
    guide: &'a mut Guide,
    root: &'a [Formula],
    failed: FxHashMap<Goal, u32>,
    fuel: u32,
    starved: bool,
    lacks_witnesses: bool,
}

type Outcome = Searched<Option<PlanId>>;

impl Guide {
    pub fn new(flat: Flat) -> Guide {
        let (plans, mentioned, tags, proved, features) = Default::default();
        Guide { flat, plans, mentioned, tags, proved, features }
    }

    pub fn part(&self, id: PartId) -> &Part {
        &self.flat.parts()[id as usize]
    }

    pub fn slot(&mut self, formula: Formula, vars: &[Var]) -> Slot {
        let next = self.tags.len() as u32;
        Slot { key: Key { formula, tag: *self.tags.entry(vars.into()).or_insert(next) }, vars: vars.into() }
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
            Ok(self.mentioned.entry(id).or_insert(vars.into()).clone())
        })
    }

    /// A plan for these entries whose prefixes are these parts of one level.
    pub fn search(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        slots: &[Slot],
        parts: &[PartId],
    ) -> Searched<Found<PlanId>> {
        let root: Vec<_> = slots.iter().map(|slot| slot.key.formula).collect();
        let failed = FxHashMap::default();
        let mut pass =
            Pass { store, meter, guide: self, root: &root, failed, fuel: 0, starved: true, lacks_witnesses: false };
        while std::mem::take(&mut pass.starved) {
            pass.fuel += 1 + pass.fuel / 4;
            pass.failed.clear();
            if let Some(plan) = pass.solve(Goal { slots: slots.to_vec(), parts: parts.to_vec() }, pass.fuel)? {
                return Ok(Found::Yes(plan));
            }
        }
        Ok(if pass.lacks_witnesses { Found::GaveUp } else { Found::No })
    }
}

impl Pass<'_> {
    fn is_linear(&self, slot: &Slot) -> bool {
        !is_reusable(self.store, slot.key.formula)
    }

    fn halves(&mut self, slot: &Slot, a: Formula, b: Formula) -> [Slot; 2] {
        let (left, right) = slot.vars.split_at(self.store.arity(a) as usize);
        [self.guide.slot(a, left), self.guide.slot(b, right)]
    }

    /// Solves each premise, a goal and the entries to add to it, and concludes.
    fn rule(&mut self, inference: Inference, principal: Key, premises: Vec<(Goal, Vec<Slot>)>, fuel: u32) -> Outcome {
        let mut solved = Vec::new();
        for (mut goal, added) in premises {
            let taken = added.iter().map(|slot| slot.key).collect();
            goal.slots.extend(added);
            let Some(plan) = self.solve(goal, fuel)? else { return Ok(None) };
            solved.push((plan, taken));
        }
        Ok(Some(self.guide.plans.add(self.store, inference, principal, solved)))
    }

    /// A rule that changes only the formula of an entry.
    fn retype(&mut self, inference: Inference, rest: &Goal, slot: &Slot, formulas: &[Formula], fuel: u32) -> Outcome {
        let premises =
            formulas.iter().map(|&formula| (rest.clone(), vec![self.guide.slot(formula, &slot.vars)])).collect();
        self.rule(inference, slot.key, premises, fuel)
    }

    fn solve(&mut self, mut goal: Goal, fuel: u32) -> Outcome {
        deeper(|| {
            self.meter
                .spend(4 + goal.parts.len() + goal.slots.iter().map(|slot| 1 + slot.vars.len() / 4).sum::<usize>())?;
            if let Some(link) = self.axiom(&goal) {
                return Ok(Some(link));
            }
            let invertible =
                |slot: &Slot| matches!(kind(self.store, slot.key.formula), Kind::Par(..) | Kind::Forall(_));
            if let Some(position) = goal.slots.iter().position(invertible) {
                let slot = goal.slots.swap_remove(position);
                return self.silent(goal, &slot, fuel);
            }
            goal.slots.sort();
            if let Some(&plan) = self.guide.proved.get(&goal) {
                return Ok(Some(plan));
            }
            if self.failed.get(&goal).is_some_and(|&had| had >= fuel) {
                return Ok(None);
            }
            if self.failed.len() + self.guide.plans.0.len() > MOST_GOALS {
                return Err(Exhausted);
            }
            let mut found = self.prefix(&goal)?;
            for (position, slot) in goal.slots.iter().enumerate() {
                if found.is_none()
                    && !matches!(kind(self.store, slot.key.formula), Kind::Literal(_) | Kind::Modal(..) | Kind::With(_))
                {
                    self.meter.spend(goal.slots.len())?;
                    let mut rest = goal.clone();
                    rest.slots.remove(position);
                    found = self.silent(rest, slot, fuel)?;
                }
            }
            match found {
                Some(plan) => drop(self.guide.proved.insert(goal, plan)),
                None => drop(self.failed.insert(goal, fuel)),
            }
            Ok(found)
        })
    }

    fn axiom(&mut self, goal: &Goal) -> Option<PlanId> {
        let linear: Vec<_> = goal.slots.iter().filter(|slot| self.is_linear(slot)).take(3).collect();
        let first = linear.first().filter(|_| goal.parts.is_empty() && linear.len() <= 2)?;
        let is_dual = |other: &&Slot| other.key.formula == first.key.formula.dual() && other.vars == first.vars;
        let other = goal.slots.iter().filter(is_dual).find(|other| self.is_linear(other) == (linear.len() == 2))?;
        Some(self.guide.plans.add(self.store, Inference::Axiom(other.key), first.key, []))
    }

    /// The goal under a prefix of the process, and the entry of its binders.
    fn under(&mut self, id: PartId, mut slots: Vec<Slot>, body: Formula) -> Option<(Goal, Vec<Slot>)> {
        let Part { binders, body: level, .. } = self.guide.part(id).clone();
        if !level.hidden.is_empty() || binders.len() != self.store.arity(body) as usize {
            return None;
        }
        let classes: FxHashMap<_, _> = level
            .fusions
            .iter()
            .flat_map(|fusion| fusion.members.iter().map(|&member| (member, fusion.class)))
            .collect();
        let mut added = vec![self.guide.slot(body, &binders)];
        for var in slots.iter_mut().chain(&mut added).flat_map(|slot| &mut slot.vars) {
            *var = classes.get(var).copied().unwrap_or(*var);
        }
        Some((Goal { slots, parts: level.parts.to_vec() }, added))
    }

    /// Whether a linear channel still waits for an axiom of this level.
    fn awaits_axiom(&self, goal: &Goal) -> bool {
        let mut vars: Vec<_> =
            goal.slots.iter().flat_map(|slot| slot.vars.iter().map(move |&var| (var, self.is_linear(slot)))).collect();
        vars.sort_unstable();
        vars.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[1].1)
    }

    fn prefix(&mut self, goal: &Goal) -> Outcome {
        let ([id], false) = (&goal.parts[..], self.awaits_axiom(goal)) else { return Ok(None) };
        let Part { tag, subject, body: level, .. } = self.guide.part(*id).clone();
        let input_on = |guide: &Guide, var| {
            let fits = |&&summand: &&PartId| {
                (guide.part(summand).tag, guide.part(summand).subject) == (Tag::Summand(false), Some(var))
            };
            level.parts.iter().find(fits).copied()
        };
        for (position, slot) in goal.slots.iter().enumerate() {
            let kept = position + usize::from(self.is_linear(slot));
            let context = || [&goal.slots[..position], &goal.slots[kept..]].concat();
            let (inference, premises) = match kind(self.store, slot.key.formula) {
                Kind::Modal(modality, body)
                    if tag == Tag::Prefix(modality.action()) && subject == Some(slot.vars[0]) =>
                {
                    let admitted = |other: &Slot| match modality {
                        Modality::Bang => !self.is_linear(other),
                        Modality::Down => {
                            !self.is_linear(other) || self.store.under(&[Modality::Up], other.key.formula).is_ok()
                        }
                        Modality::WhyNot | Modality::Up => true,
                    };
                    let context = Some(context()).filter(|context| context.iter().all(admitted));
                    (Inference::Modal, context.and_then(|context| Some(vec![self.under(*id, context, body)?])))
                }
                Kind::With(bodies) if tag == Tag::Choice && level.parts.len() == 2 => {
                    let branch = |(&var, body)| self.under(input_on(self.guide, var)?, context(), body);
                    (Inference::With, slot.vars.iter().zip(bodies).map(branch).collect())
                }
                _ => continue,
            };
            if let Some(premises) = premises
                && let Some(plan) = self.rule(inference, slot.key, premises, self.fuel)?
            {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// The rules on this entry that add no prefix.
    fn silent(&mut self, rest: Goal, slot: &Slot, fuel: u32) -> Outcome {
        let formula = slot.key.formula;
        match kind(self.store, formula) {
            Kind::Par(a, b) => {
                let halves = self.halves(slot, a, b).into();
                self.rule(Inference::Par, slot.key, vec![(rest, halves)], fuel)
            }
            Kind::Tensor(a, b) => {
                let halves = self.halves(slot, a, b);
                self.tensor(&rest, slot.key, halves, fuel)
            }
            Kind::Forall(arity) => {
                let eigenvariable = Atom { name: self.store.fresh(), arity };
                let variable = self.store.atom(eigenvariable)?;
                let instance = open(self.store, self.meter, formula, variable)?;
                self.retype(Inference::Forall(eigenvariable), &rest, slot, &[instance], fuel)
            }
            Kind::Exists => self.exists(&rest, slot, fuel),
            Kind::Meet(parts) => self.retype(Inference::Meet, &rest, slot, &parts, fuel),
            // A `⊕` can wait until the tensors of its level are done.
            Kind::Plus(_) if rest.parts.len() > 1 => Ok(None),
            own @ (Kind::Plus(parts) | Kind::Join(parts)) => {
                for (index, side) in [Side::Left, Side::Right].into_iter().enumerate() {
                    let vars = if matches!(own, Kind::Plus(_)) { &slot.vars[index..=index] } else { &slot.vars[..] };
                    let premise = (rest.clone(), vec![self.guide.slot(parts[index], vars)]);
                    if let Some(plan) = self.rule(Inference::Choose(side), slot.key, vec![premise], fuel)? {
                        return Ok(Some(plan));
                    }
                }
                Ok(None)
            }
            Kind::Fix if fuel > 0 => {
                let unfolding = open(self.store, self.meter, formula, formula)?;
                self.retype(Inference::Fold, &rest, slot, &[unfolding], fuel - 1)
            }
            own => {
                self.starved |= matches!(own, Kind::Fix);
                Ok(None)
            }
        }
    }

    fn exists(&mut self, rest: &Goal, slot: &Slot, fuel: u32) -> Outcome {
        let (reusable, linear): (Vec<_>, Vec<_>) =
            rest.slots.iter().map(|other| other.key.formula).partition(|&formula| is_reusable(self.store, formula));
        let around = Surroundings { linear: &linear, reusable: &reusable, root: self.root };
        for (witness, cost) in witnesses((self.store, self.meter, &mut self.guide.features), slot.key.formula, &around)?
        {
            self.starved |= cost > fuel;
            let Some(fuel) = fuel.checked_sub(cost) else { continue };
            let instance = open(self.store, self.meter, slot.key.formula, witness)?;
            if let Some(plan) = self.retype(Inference::Exists(witness), rest, slot, &[instance], fuel)? {
                return Ok(Some(plan));
            }
        }
        self.lacks_witnesses = true;
        Ok(None)
    }

    /// Entries and parts that share a linear channel stay together. Only what touches neither half is a choice.
    fn tensor(&mut self, rest: &Goal, principal: Key, halves: [Slot; 2], fuel: u32) -> Outcome {
        let (linear, reusable): (Vec<_>, Vec<_>) = rest.slots.iter().cloned().partition(|slot| self.is_linear(slot));
        let mut mentions: Vec<Rc<[Var]>> = halves.iter().chain(&linear).map(|slot| slot.vars[..].into()).collect();
        for &part in &rest.parts {
            mentions.push(self.guide.mentioned(self.meter, part)?);
        }
        self.meter.spend(mentions.iter().map(|vars| vars.len()).sum::<usize>() / 4)?;
        let mut holders: FxHashMap<Var, Option<usize>> = reusable.iter().map(|slot| (slot.vars[0], None)).collect();
        let mut groups = UnionFind::new(mentions.len());
        for (item, vars) in mentions.iter().enumerate() {
            for first in vars.iter().filter_map(|&var| *holders.entry(var).or_insert(Some(item))) {
                groups.union(first, item);
            }
        }
        let groups = groups.into_labeling();
        if groups[0] == groups[1] {
            return Ok(None);
        }
        let loose: Vec<_> =
            (0..groups.len()).filter(|&item| groups[item] == item && !groups[..2].contains(&item)).collect();
        for choice in 0..1_u64.checked_shl(loose.len() as u32).ok_or(Exhausted)? {
            self.meter.spend(groups.len())?;
            let side = |item: usize| {
                loose
                    .binary_search(&groups[item])
                    .map_or(usize::from(groups[item] == groups[1]), |bit| (choice >> bit & 1) as usize)
            };
            let mut sides =
                halves.clone().map(|half| (Goal { slots: reusable.clone(), parts: Vec::new() }, vec![half]));
            for (index, slot) in linear.iter().enumerate() {
                sides[side(2 + index)].0.slots.push(slot.clone());
            }
            for (index, &part) in rest.parts.iter().enumerate() {
                sides[side(2 + linear.len() + index)].0.parts.push(part);
            }
            let left = sides[0].0.slots[reusable.len()..].iter().map(|slot| slot.key).collect();
            if let Some(plan) = self.rule(Inference::Tensor(Side::Left, left), principal, sides.into(), fuel)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }
}
