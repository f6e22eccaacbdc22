//! Focused search on nameless formulas.
//!
//! `⅋`, `&`, `∀` and `?` are taken apart at once. Then one entry is chosen, and followed through `⊗`, `⊕` and `∃`.
//! A `↑` waits until it is chosen, since a `↓` may need it closed; so do `∧`, `∨`, `μ` and `ν`, for the axiom's sake.
//! Here `∧` is taken for a plain conjunction: its two processes are compared when channels are given.
//!
//! Inside, `GaveUp` means that a branch met a loop or the bound on depth.

use super::counts::Counts;
use super::kind::{Features, Kind, kind};
use super::plan::{Inference, Key, PlanId, Plans};
use super::table::{Table, Zone};
use super::witness::{Surroundings, witnesses};
use crate::engines::search::{Exhausted, Found, Meter, Searched, open};
use crate::kernel::{Atom, Formula, Modality, Side, Store};
use crate::memory::deeper;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// About how many words of memory a plan takes, and how many a search may.
const PLAN_WORDS: usize = 24;
const MOST_WORDS: usize = 1 << 26;

pub type Outcome = Searched<Found<PlanId>>;

pub struct Prover<'a> {
    pub store: &'a mut Store,
    pub meter: Meter,
    pub plans: Plans,
    pub table: Table,
    pub counts: Counts,
    pub features: Features,
    pub root: Vec<Formula>,
    /// The flag of the literals that close at once when they are in focus. Either choice is complete.
    pub positive: bool,
    /// Whether this pass met the bound on depth, or proved a sequent that a loop may have needed.
    pub unsettled: bool,
    /// Whether some `∃` failed with the witnesses at hand.
    pub lacks_witnesses: bool,
}

/// The verdict on some alternatives, none of which has succeeded.
pub struct Alternatives<T>(pub Found<T>);

impl<T> Alternatives<T> {
    /// Takes one more into account, and says whether it succeeded.
    pub fn offer(&mut self, found: Found<T>) -> bool {
        if !matches!(found, Found::No) {
            self.0 = found;
        }
        matches!(self.0, Found::Yes(_))
    }
}

impl Prover<'_> {
    pub fn is_full(&self) -> bool {
        self.table.words + self.plans.0.len() * PLAN_WORDS > MOST_WORDS
    }

    pub fn zone(&mut self, mut formulas: Vec<Formula>) -> Searched<Rc<Zone>> {
        self.meter.spend(formulas.len() / 4)?;
        formulas.sort();
        formulas.dedup();
        if let Some(known) = self.table.zones.get(&formulas[..]) {
            return Ok(known.clone());
        }
        let tally = self.counts.sum(self.store, &mut self.meter, &formulas)?;
        let features = self.features.of_all(self.store, formulas.iter().copied());
        self.table.words += formulas.len() + tally.as_ref().map_or(0, |tally| 4 * tally.len());
        let zone = Rc::new(Zone { number: self.table.zones.len(), formulas: formulas.into(), tally, features });
        self.table.zones.insert(zone.formulas.clone(), zone.clone());
        Ok(zone)
    }

    fn step(&mut self, inference: Inference, principal: Formula, premise: PlanId, taken: &[Formula]) -> PlanId {
        self.plans.add(
            self.store,
            inference,
            principal.into(),
            [(premise, taken.iter().map(|&part| part.into()).collect())],
        )
    }

    /// The bound on depth after a step of this cost, if it allows one.
    fn descend(&mut self, depth: u32, cost: u32) -> Option<u32> {
        self.unsettled |= cost > depth;
        depth.checked_sub(cost)
    }

    /// Links a formula to its dual, which is the one other linear entry or a `?` entry, perhaps under a `↑` or a `?`.
    pub fn axiom(&mut self, zone: &Zone, formula: Formula, others: &[Formula]) -> Option<PlanId> {
        let dual = formula.dual();
        let partner = match *others {
            [other] if other == dual || self.store.under(&[Modality::Up], other) == Ok(dual) => other,
            [] if zone.has(dual) => dual,
            [] if !zone.formulas.is_empty() => {
                self.store.modal(&[Modality::WhyNot], dual).ok().filter(|&held| zone.has(held))?
            }
            _ => return None,
        };
        let link = self.plans.add(self.store, Inference::Axiom(dual.into()), formula.into(), []);
        Some(if partner == dual { link } else { self.step(Inference::Modal, partner, link, &[dual]) })
    }

    /// Applies the invertible rules to the `pending` entries.
    pub fn invert(
        &mut self,
        zone: &Rc<Zone>,
        mut linear: Vec<Formula>,
        mut pending: Vec<Formula>,
        depth: u32,
    ) -> Outcome {
        deeper(|| {
            let mut below = Vec::<(_, _, SmallVec<[Formula; 2]>)>::new();
            let mut added = Vec::new();
            let extended = |prover: &mut Self, mut added: Vec<Formula>| {
                added.retain(|&formula| !zone.has(formula));
                if added.is_empty() { Ok(zone.clone()) } else { prover.zone([&zone.formulas[..], &added].concat()) }
            };
            let found = loop {
                self.meter.spend(1)?;
                let Some(formula) = pending.pop() else {
                    linear.sort();
                    let zone = extended(self, added)?;
                    break self.stable(&zone, &linear, depth)?;
                };
                if linear.len() + pending.len() <= 1
                    && let Some(link) = self.axiom(zone, formula, &[&linear[..], &pending].concat())
                {
                    break Found::Yes(link);
                }
                let (inference, parts) = match kind(self.store, formula) {
                    Kind::Par(a, b) => (Inference::Par, smallvec![a, b]),
                    Kind::Forall(arity) => {
                        let eigenvariable = Atom { name: self.store.fresh(), arity };
                        let witness = self.store.atom(eigenvariable)?;
                        (
                            Inference::Forall(eigenvariable),
                            smallvec![open(self.store, &mut self.meter, formula, witness)?],
                        )
                    }
                    Kind::With(parts) => {
                        let zone = extended(self, added)?;
                        break self.both(&zone, (Inference::With, formula, parts), &linear, &pending, depth)?;
                    }
                    other => {
                        if matches!(other, Kind::Modal(Modality::WhyNot, _)) { &mut added } else { &mut linear }
                            .push(formula);
                        continue;
                    }
                };
                below.push((inference, formula, parts));
                pending.extend(below[below.len() - 1].2.iter().rev());
            };
            Ok(found.map(|top| {
                below
                    .into_iter()
                    .rfold(top, |premise, (rule, formula, parts)| self.step(rule, formula, premise, &parts))
            }))
        })
    }

    fn both(
        &mut self,
        zone: &Rc<Zone>,
        (inference, formula, parts): (Inference, Formula, [Formula; 2]),
        linear: &[Formula],
        pending: &[Formula],
        depth: u32,
    ) -> Outcome {
        let mut premises = Vec::new();
        for part in parts {
            match self.invert(zone, linear.to_vec(), [pending, &[part]].concat(), depth)? {
                Found::Yes(premise) => premises.push((premise, smallvec![Key::from(part)])),
                failure => return Ok(failure),
            }
        }
        Ok(Found::Yes(self.plans.add(self.store, inference, formula.into(), premises)))
    }

    /// A sequent to which no invertible rule applies. `linear` is sorted.
    fn stable(&mut self, zone: &Rc<Zone>, linear: &[Formula], depth: u32) -> Outcome {
        deeper(|| {
            self.meter.spend(1 + linear.len() / 4)?;
            if self.is_full() {
                return Err(Exhausted);
            }
            let row = self.table.row(linear);
            if let Some(known) = self.table.enter(&self.plans, row, zone, depth) {
                return Ok(known);
            }
            let balanced = match &zone.tally {
                Some(tally) => self.counts.balance(self.store, &mut self.meter, linear, tally)?,
                None => true,
            };
            let found = if balanced { self.decide(zone, linear, depth)? } else { Found::No };
            self.unsettled |= matches!(found, Found::Yes(_));
            self.table.leave(row, zone, found);
            Ok(found)
        })
    }

    /// An entry whose rule loses nothing here: a `↑` if no `↓` can follow, or a `!` or `↓` that has its context.
    fn safe_entry(&mut self, zone: &Zone, linear: &[Formula]) -> Option<usize> {
        let is_up = |store: &Store, formula| matches!(kind(store, formula), Kind::Modal(Modality::Up, _));
        if (zone.features | self.features.of_all(self.store, linear.iter().copied())) & Features::DOWN == 0
            && let Some(up) = linear.iter().position(|&formula| is_up(self.store, formula))
        {
            return Some(up);
        }
        let mut others = (0..linear.len()).filter(|&position| !is_up(self.store, linear[position]));
        let only = others.next().filter(|_| others.next().is_none())?;
        match kind(self.store, linear[only]) {
            Kind::Modal(Modality::Down, _) => Some(only),
            Kind::Modal(Modality::Bang, _) if linear.len() == 1 => Some(only),
            _ => None,
        }
    }

    fn decide(&mut self, zone: &Rc<Zone>, linear: &[Formula], depth: u32) -> Outcome {
        let without = |position: usize| [&linear[..position], &linear[position + 1..]].concat();
        for (position, &formula) in linear.iter().enumerate().take_while(|_| linear.len() <= 2) {
            if let Some(link) = self.axiom(zone, formula, &without(position)) {
                return Ok(Found::Yes(link));
            }
        }
        if let Some(position) = self.safe_entry(zone, linear)
            && let Kind::Modal(_, body) = kind(self.store, linear[position])
        {
            let found = self.invert(zone, without(position), vec![body], depth)?;
            return Ok(found.map(|premise| self.step(Inference::Modal, linear[position], premise, &[body])));
        }
        let mut tried = Alternatives(Found::No);
        let mut copies = Vec::new();
        for &held in zone.formulas.iter() {
            match self.saturate(zone, held, linear, depth, &mut tried)? {
                Saturation::Settled(found) => return Ok(found),
                Saturation::Useless => (),
                Saturation::OtherShape => copies.push(held),
            }
        }
        let mut order: Vec<_> = (0..linear.len()).filter(|&at| at == 0 || linear[at] != linear[at - 1]).collect();
        order.sort_by_key(|&at| matches!(kind(self.store, linear[at]), Kind::Modal(Modality::Up, _) | Kind::Fix));
        for position in order {
            if self.may_start(zone, linear[position], linear)?
                && tried.offer(self.choose(zone, linear[position], &without(position), depth)?)
            {
                return Ok(tried.0);
            }
        }
        for held in copies {
            if self.may_start(zone, held, linear)? && tried.offer(self.choose(zone, held, linear, depth)?) {
                break;
            }
        }
        Ok(tried.0)
    }

    /// Uses a `?` entry whose premises are closed, but for one that only gains `?` entries. Once the closed ones are
    /// proved nothing is lost, so there is no going back, and the bound on depth is not lowered.
    fn saturate(
        &mut self,
        zone: &Rc<Zone>,
        held: Formula,
        linear: &[Formula],
        depth: u32,
        tried: &mut Alternatives<PlanId>,
    ) -> Searched<Saturation> {
        let body = self.store.under(&[Modality::WhyNot], held)?;
        let Some((closed, gains)) = self.gains(body)? else { return Ok(Saturation::OtherShape) };
        if gains.iter().all(|&gain| zone.has(gain)) {
            return Ok(Saturation::Useless);
        }
        for premise in closed {
            let found = match self.descend(depth, 1) {
                Some(depth) => self.focus(zone, premise, &[], depth)?,
                None => Found::GaveUp,
            };
            if !matches!(found, Found::Yes(_)) {
                tried.offer(found);
                return Ok(Saturation::Useless);
            }
        }
        let richer = self.zone([&zone.formulas[..], &gains].concat())?;
        let found = self.stable(&richer, linear, depth)?;
        Ok(Saturation::Settled(match found {
            Found::Yes(plan) if self.plans.0[plan].reusable.iter().any(|key| !zone.has(key.formula)) => {
                // The table has all the premises, so this only builds the plan.
                let found = self.focus(zone, body, linear, depth)?;
                found.map(|premise| self.step(Inference::Modal, held, premise, &[body]))
            }
            _ => found,
        }))
    }

    /// Starts a phase on an entry.
    fn choose(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> Outcome {
        self.meter.spend(others.len() / 8)?;
        let own = kind(self.store, formula);
        let cost = u32::from(matches!(own, Kind::Modal(Modality::WhyNot, _) | Kind::Fix));
        let Some(depth) = self.descend(depth, cost) else { return Ok(Found::GaveUp) };
        let (inference, part) = match own {
            Kind::Modal(Modality::Up | Modality::WhyNot, body) => (Inference::Modal, body),
            Kind::Fix => (Inference::Fold, open(self.store, &mut self.meter, formula, formula)?),
            Kind::Meet(parts) => return self.both(zone, (Inference::Meet, formula, parts), others, &[], depth),
            Kind::Join(parts) => return self.either(zone, formula, parts, others, depth),
            _ => return self.focus(zone, formula, others, depth),
        };
        let found = match own {
            Kind::Fix => self.invert(zone, others.to_vec(), vec![part], depth)?,
            _ => self.focus(zone, part, others, depth)?,
        };
        Ok(found.map(|premise| self.step(inference, formula, premise, &[part])))
    }

    fn either(
        &mut self,
        zone: &Rc<Zone>,
        formula: Formula,
        parts: [Formula; 2],
        others: &[Formula],
        depth: u32,
    ) -> Outcome {
        let mut tried = Alternatives(Found::No);
        for (side, part) in [Side::Left, Side::Right].into_iter().zip(parts) {
            let found = self.invert(zone, others.to_vec(), vec![part], depth)?;
            if tried.offer(found.map(|premise| self.step(Inference::Choose(side), formula, premise, &[part]))) {
                break;
            }
        }
        Ok(tried.0)
    }

    /// Follows a formula for as long as it is positive. `others` is sorted.
    pub fn focus(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> Outcome {
        deeper(|| {
            self.meter.spend(1)?;
            if let Some(link) = self.axiom(zone, formula, others) {
                return Ok(Found::Yes(link));
            }
            match kind(self.store, formula) {
                Kind::Literal(flag) if flag == self.positive => Ok(Found::No),
                Kind::Tensor(..) => self.tensor(zone, formula, others, depth),
                Kind::Plus(parts) => self.either(zone, formula, parts, others, depth),
                Kind::Exists => self.exists(zone, formula, others, depth),
                Kind::Modal(Modality::Bang | Modality::Down, _) if !self.admits(formula, others) => Ok(Found::No),
                Kind::Modal(Modality::Bang | Modality::Down, body) => {
                    let found = self.invert(zone, others.to_vec(), vec![body], depth)?;
                    Ok(found.map(|premise| self.step(Inference::Modal, formula, premise, &[body])))
                }
                _ => self.invert(zone, others.to_vec(), vec![formula], depth),
            }
        })
    }

    /// Whether a formula in focus may have these linear entries beside it.
    pub fn admits(&self, formula: Formula, others: &[Formula]) -> bool {
        match kind(self.store, formula) {
            Kind::Modal(Modality::Bang, _) => others.is_empty(),
            Kind::Modal(Modality::Down, _) => {
                others.iter().all(|&other| self.store.under(&[Modality::Up], other).is_ok())
            }
            _ => true,
        }
    }

    fn exists(&mut self, zone: &Rc<Zone>, formula: Formula, others: &[Formula], depth: u32) -> Outcome {
        let around = Surroundings { linear: others, reusable: &zone.formulas, root: &self.root };
        for (witness, cost) in witnesses((self.store, &mut self.meter, &mut self.features), formula, &around)? {
            let Some(depth) = self.descend(depth, cost) else { continue };
            let instance = open(self.store, &mut self.meter, formula, witness)?;
            if let Found::Yes(premise) = self.focus(zone, instance, others, depth)? {
                return Ok(Found::Yes(self.step(Inference::Exists(witness), formula, premise, &[instance])));
            }
        }
        self.lacks_witnesses = true;
        Ok(Found::GaveUp)
    }
}

enum Saturation {
    /// The verdict on the sequent.
    Settled(Found<PlanId>),
    Useless,
    OtherShape,
}
