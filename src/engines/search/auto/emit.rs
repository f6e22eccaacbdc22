//! From a plan to a derivation: gives channels, weakens and contracts, and makes lemmas of the parts that repeat.

use super::plan::{Inference, Key, Plan, PlanId, Plans, is_reusable};
use super::witness::parts;
use super::{Proof, Searcher};
use crate::calculus::Proved;
use crate::engines::search::Found;
use crate::kernel::{Checked, Connective, Entry, Formula, Lemma, MAX_SIZE, Modality, Name, Process, Refusal, Rule};
use crate::kernel::{Shape, Side};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

/// A part with fewer rules is repeated, not shared.
const SMALLEST_LEMMA: u64 = 24;

/// The entries of a goal.
#[derive(Clone, Default)]
struct Held {
    linear: BTreeMap<Key, Vec<Entry>>,
    reusable: BTreeMap<Key, Entry>,
}

impl Held {
    fn take(&mut self, key: Key) -> Checked<Entry> {
        let linear = self.linear.get_mut(&key).and_then(Vec::pop);
        if self.linear.get(&key).is_some_and(Vec::is_empty) {
            self.linear.remove(&key);
        }
        linear.or_else(|| self.reusable.remove(&key)).ok_or(Refusal::NoEntry)
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.linear.values().flatten().chain(self.reusable.values())
    }
}

struct Emitter<'e, 'a> {
    searcher: &'e mut Searcher<'a>,
    plans: &'e Plans,
    proof: Proof,
    /// The plans to share, and the lemma of each once it is made.
    shared: FxHashMap<PlanId, Option<Lemma>>,
    /// The parts of the goal as the user wrote them, by their nameless forms.
    written: FxHashMap<Formula, Formula>,
}

type Emitted = Checked<Proved<Rule>>;

impl Searcher<'_> {
    /// Refuses with `Evidence` if the two sides of a `∧` cannot be given one process.
    pub(super) fn emit(&mut self, plans: &Plans, root: PlanId, goal: Vec<(Key, Entry)>) -> Checked<(Proof, Process)> {
        let mut uses = vec![0_u32; root + 1];
        uses[root] = 1;
        for plan in (0..=root).rev() {
            for &(premise, _) in plans.0[plan].premises.iter().filter(|_| uses[plan] > 0).collect::<Vec<_>>() {
                uses[premise] += 1;
            }
        }
        let repeats = |&plan: &PlanId| {
            uses[plan] > 1 && plans.0[plan].size >= SMALLEST_LEMMA && plans.0[root].size > self.largest_tree
        };
        let shared = (0..root).filter(repeats).map(|plan| (plan, None)).collect();
        let written = parts(self.store, goal.iter().map(|(_, entry)| entry.formula));
        let written = written
            .into_iter()
            .flat_map(|part| [part, part.dual()])
            .map(|part| (self.store.nameless(part), part))
            .collect();
        let mut emitter = Emitter { searcher: self, plans, proof: Proof::default(), shared, written };
        let Proved { judgement, step } = emitter.enter(root, Held::default(), goal)?;
        Ok((Proof { derivation: emitter.proof.derivation.ending_at(step), ..emitter.proof }, judgement.process()))
    }
}

impl Emitter<'_, '_> {
    fn apply(&mut self, rule: Rule, premises: impl IntoIterator<Item = Proved<Rule>>) -> Emitted {
        self.proof.derivation.apply(self.searcher.store, rule, premises)
    }

    /// Adds some entries to the goal, and weakens those that the plan does not use.
    fn enter(&mut self, id: PlanId, mut held: Held, added: impl IntoIterator<Item = (Key, Entry)>) -> Emitted {
        deeper(|| {
            let used = &self.plans.0[id].reusable;
            let mut unused = Vec::new();
            for (key, entry) in added {
                if is_reusable(self.searcher.store, key.formula) {
                    unused.extend(held.reusable.insert(key, entry));
                } else {
                    held.linear.entry(key).or_default().push(entry);
                }
            }
            if held.reusable.len() > used.len() {
                let (kept, dropped): (_, BTreeMap<_, _>) =
                    held.reusable.into_iter().partition(|(key, _)| used.binary_search(key).is_ok());
                held.reusable = kept;
                unused.extend(dropped.into_values());
            }
            let proved = if self.shared.contains_key(&id) { self.by_lemma(id, held)? } else { self.rule(id, held)? };
            unused.into_iter().try_rfold(proved, |premise, Entry { channels, formula }| {
                self.apply(Rule::Weaken { channel: channels[0], formula }, [premise])
            })
        })
    }

    fn by_lemma(&mut self, id: PlanId, held: Held) -> Emitted {
        let entries: Vec<_> = held.entries().cloned().collect();
        let channels = entries.iter().flat_map(|entry| entry.channels.iter().copied()).collect();
        let lemma = match self.shared[&id] {
            Some(lemma) => lemma,
            None => {
                let outer = std::mem::take(&mut self.proof.derivation);
                let proved = self.rule(id, held)?;
                let own = std::mem::replace(&mut self.proof.derivation, outer).ending_at(proved.step);
                let lemma = self.searcher.store.conclude(proved.judgement, entries)?;
                self.proof.lemmas.push((lemma, own));
                self.shared.insert(id, Some(lemma));
                lemma
            }
        };
        self.apply(Rule::Use { lemma, atoms: Vec::new(), channels }, [])
    }

    /// An entry on new channels.
    fn opened(&mut self, formula: Formula) -> Checked<Entry> {
        let arity = self.searcher.store.arity(formula);
        if arity > MAX_SIZE {
            return Err(Refusal::TooLarge);
        }
        Ok(Entry { channels: (0..arity).map(|_| self.searcher.store.fresh()).collect(), formula })
    }

    /// Two copies of a `?` entry, and the contraction that joins them.
    fn copies(&mut self, entry: &Entry) -> ([Entry; 2], Rule) {
        let [left, right] = [(); 2].map(|()| self.searcher.store.fresh_like(entry.channels[0]));
        (
            [left, right].map(|name| Entry::new(&[name], entry.formula)),
            Rule::Contract { left, right, into: entry.channels[0] },
        )
    }

    /// Whether a premise of the plan uses this `?` entry of the conclusion.
    fn uses(&self, plan: &Plan, premise: usize, key: Key) -> bool {
        let (premise, taken) = &plan.premises[premise];
        self.plans.0[*premise].reusable.binary_search(&key).is_ok() && !taken.contains(&key)
    }

    fn premise(
        &mut self,
        plan: &Plan,
        premise: usize,
        held: Held,
        entries: impl IntoIterator<Item = Entry>,
    ) -> Emitted {
        let (id, taken) = &plan.premises[premise];
        self.enter(*id, held, taken.iter().copied().zip(entries))
    }

    /// The entries of the two parts of a binary formula. The shorter list of channels is the one that moves.
    fn halves(&self, mut channels: VecDeque<Name>, a: Formula, b: Formula) -> [Entry; 2] {
        let first = self.searcher.store.arity(a) as usize;
        let (left, right) = if first * 2 < channels.len() {
            (channels.drain(..first).collect(), channels)
        } else {
            let right = channels.split_off(first);
            (channels, right)
        };
        [Entry { channels: left, formula: a }, Entry { channels: right, formula: b }]
    }

    fn rule(&mut self, id: PlanId, mut held: Held) -> Emitted {
        let plan = &self.plans.0[id];
        let entry = held.take(plan.principal)?;
        let formula = entry.formula;
        let store = &mut *self.searcher.store;
        let (inner, rule): (_, &dyn Fn(_) -> _) = match (&plan.inference, store.shape(formula)) {
            (&Inference::Axiom(other), _) => {
                let left = held.take(other)?.channels.into_iter().collect();
                return self.apply(Rule::Axiom { left, right: entry.channels.into_iter().collect(), formula }, []);
            }
            (Inference::Par, Shape::Binary(_, a, b)) => {
                let halves = self.halves(entry.channels, a, b);
                let rule = Rule::Par { left: halves[0].at(), right: halves[1].at() };
                let premise = self.premise(plan, 0, held, halves)?;
                return self.apply(rule, [premise]);
            }
            (Inference::Tensor(side, keys), Shape::Binary(_, a, b)) => {
                let halves = self.halves(entry.channels, a, b);
                return self.tensor(plan, *side, keys, held, halves);
            }
            (Inference::Modal, Shape::Modal(modality, body)) => return self.modal(plan, modality, body, held, entry),
            (&Inference::Choose(side), Shape::Binary(Connective::Plus, a, b)) => {
                let (channel, other) = side.pick(entry.channels[0], entry.channels[1]);
                let premise = self.premise(plan, 0, held, [Entry::new(&[channel], side.pick(a, b).0)])?;
                return self.apply(Rule::Plus { side, channel, other, formula }, [premise]);
            }
            (Inference::With, Shape::Binary(_, a, b)) => {
                let a = store.under(&[Modality::Down], a)?;
                let b = store.under(&[Modality::Down], b)?;
                let a = self.opened(a)?;
                let b = self.opened(b)?;
                let rule = Rule::With { left: a.at(), right: b.at(), subjects: [entry.channels[0], entry.channels[1]] };
                let premises = [self.premise(plan, 0, held.clone(), [a])?, self.premise(plan, 1, held, [b])?];
                return self.apply(rule, premises);
            }
            (Inference::Meet, Shape::Binary(_, a, b)) => {
                return self.meet(plan, held, [a, b].map(|formula| Entry { formula, ..entry.clone() }));
            }
            (&Inference::Choose(side), Shape::Binary(_, a, b)) => {
                (side.pick(a, b).0, &move |at| Rule::Join { side, at, formula })
            }
            (&Inference::Forall(eigenvariable), _) => {
                let variable = store.atom(eigenvariable)?;
                (store.open(formula, variable)?, &move |at| Rule::Forall { at, formula, eigenvariable })
            }
            (&Inference::Exists(witness), _) => {
                let witness = self.written.get(&witness).copied().unwrap_or(witness);
                (store.open(formula, witness)?, &move |at| Rule::Exists { at, formula, witness })
            }
            (Inference::Fold, _) => (store.unfold(formula)?, &move |at| Rule::Fold { at, formula }),
            _ => return Err(Refusal::Shape),
        };
        let inner = Entry { formula: inner, ..entry };
        let rule = rule(inner.at());
        let premise = self.premise(plan, 0, held, [inner])?;
        self.apply(rule, [premise])
    }

    fn modal(&mut self, plan: &Plan, modality: Modality, body: Formula, mut held: Held, entry: Entry) -> Emitted {
        let mut subject = entry.channels[0];
        let mut contraction = None;
        if self.uses(plan, 0, plan.principal) {
            let ([now, later], rule) = self.copies(&entry);
            held.reusable.insert(plan.principal, later);
            subject = now.channels[0];
            contraction = Some(rule);
        }
        let inner = self.opened(body)?;
        let rule = Rule::Protocol { word: vec![modality], at: inner.at(), subject };
        let premise = self.premise(plan, 0, held, [inner])?;
        [rule].into_iter().chain(contraction).try_fold(premise, |premise, rule| self.apply(rule, [premise]))
    }

    fn tensor(&mut self, plan: &Plan, side: Side, keys: &[Key], mut large: Held, [a, b]: [Entry; 2]) -> Emitted {
        let mut small = Held::default();
        let mut contractions = Vec::new();
        for &key in keys {
            small.linear.entry(key).or_default().push(large.take(key)?);
        }
        let (near, far) = side.pick(0, 1);
        for &key in
            self.plans.0[plan.premises[near].0].reusable.iter().filter(|key| !plan.premises[near].1.contains(key))
        {
            let mut entry = large.take(key)?;
            if self.uses(plan, far, key) {
                let ([left, right], contraction) = self.copies(&entry);
                let other;
                (entry, other) = side.pick(left, right);
                large.reusable.insert(key, other);
                contractions.push(contraction);
            }
            small.reusable.insert(key, entry);
        }
        let rule = Rule::Tensor { left: a.at(), right: b.at() };
        let (left, right) = side.pick(small, large);
        let premises = [self.premise(plan, 0, left, [a])?, self.premise(plan, 1, right, [b])?];
        let joined = self.apply(rule, premises)?;
        contractions.into_iter().try_rfold(joined, |premise, rule| self.apply(rule, [premise]))
    }

    /// If the two processes differ, searches again for one side with the process of the other.
    fn meet(&mut self, plan: &Plan, held: Held, sides: [Entry; 2]) -> Emitted {
        let mut premises = [
            self.premise(plan, 0, held.clone(), [sides[0].clone()])?,
            self.premise(plan, 1, held.clone(), [sides[1].clone()])?,
        ];
        for redone in [None, Some(1), Some(0)] {
            if let Some(side) = redone {
                let goal: Vec<_> = held.entries().chain([&sides[side]]).cloned().collect();
                let Found::Yes(Proof { derivation, lemmas }) =
                    self.searcher.follow(&goal, premises[1 - side].judgement.process())?
                else {
                    continue;
                };
                self.proof.lemmas.extend(lemmas);
                premises[side] = self.proof.derivation.append(self.searcher.store, derivation)?;
            }
            let [p, q] = [0, 1].map(|side| premises[side].judgement.process());
            if let Some(evidence) = self.searcher.decider.decide(self.searcher.store, p, q)? {
                return self.apply(
                    Rule::Meet { left: sides[0].at(), right: sides[1].at(), evidence: Box::new(evidence) },
                    premises,
                );
            }
        }
        Err(Refusal::Evidence)
    }
}
