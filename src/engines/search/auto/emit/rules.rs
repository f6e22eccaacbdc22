//! The rule of the kernel for each inference of a plan.
//!
//! Throughout, `entry` is the principal entry, and `held` has the others.

use super::{Emitted, Emitter, Held};
use crate::calculus::Proved;
use crate::calculus::guarded_with;
use crate::engines::search::Found;
use crate::engines::search::auto::Proof;
use crate::engines::search::auto::plan::{EntryKey, Inference, Plan, PlanId, PlanPremise};
use crate::kernel::{At, Checked, Connective, Entry, Evidence, Formula, MAX_SIZE, Refusal, Rule, Shape, Side};

/// Two copies of a `?` entry, and the contraction that joins them.
struct Copies {
    left: Entry,
    right: Entry,
    contraction: Rule,
}

impl Emitter<'_, '_> {
    pub(super) fn rule(&mut self, id: PlanId, mut held: Held) -> Emitted {
        let plan = &self.plans[id];
        let entry = held.take(plan.principal)?;
        let formula = entry.formula;
        let store = &mut *self.searcher.store;
        match plan.inference {
            Inference::Axiom(other) => {
                let left = held.take(other)?.channels.into_iter().collect();
                self.apply(Rule::Axiom { left, right: entry.channels.into_iter().collect(), formula }, [])
            }
            Inference::Par => self.par(plan, held, entry),
            Inference::Tensor(side, ref keys) => self.tensor(plan, side, keys, held, entry),
            Inference::Modal => self.modal(plan, held, entry),
            Inference::Choose(side) => self.choose(plan, side, held, entry),
            Inference::With => self.with(plan, held, entry),
            Inference::Meet => self.meet(plan, held, entry),
            Inference::Forall(eigenvariable) => {
                let variable = store.atom(eigenvariable)?;
                let body = Entry { formula: store.open(formula, variable)?, ..entry };
                self.retype(plan, held, body, |at| Rule::Forall { at, formula, eigenvariable })
            }
            Inference::Exists(witness) => {
                let witness = self.written.get(&witness).copied().unwrap_or(witness);
                let instance = Entry { formula: store.open(formula, witness)?, ..entry };
                self.retype(plan, held, instance, |at| Rule::Exists { at, formula, witness })
            }
            Inference::Fold => {
                let unfolding = Entry { formula: store.unfold(formula)?, ..entry };
                self.retype(plan, held, unfolding, |at| Rule::Fold { at, formula })
            }
        }
    }

    /// The derivation of a premise, whose goal is `held` and the entries that the rule takes.
    fn premise(
        &mut self,
        plan: &Plan,
        position: usize,
        held: Held,
        entries: impl IntoIterator<Item = Entry>,
    ) -> Emitted {
        let PlanPremise { plan, taken } = &plan.premises[position];
        self.enter(*plan, held, taken.iter().copied().zip(entries))
    }

    /// A rule that changes only the formula of an entry. `inner` is that entry in its premise.
    fn retype(&mut self, plan: &Plan, held: Held, inner: Entry, rule: impl FnOnce(At) -> Rule) -> Emitted {
        let rule = rule(inner.at());
        let premise = self.premise(plan, 0, held, [inner])?;
        self.apply(rule, [premise])
    }

    fn par(&mut self, plan: &Plan, held: Held, entry: Entry) -> Emitted {
        let [a, b] = self.halves(entry)?;
        let rule = Rule::Par { left: a.at(), right: b.at() };
        let premise = self.premise(plan, 0, held, [a, b])?;
        self.apply(rule, [premise])
    }

    /// The linear entries `keys` move to this side, with the `?` entries that it uses. The others stay for the other.
    fn tensor(&mut self, plan: &Plan, side: Side, keys: &[EntryKey], mut staying: Held, entry: Entry) -> Emitted {
        let [a, b] = self.halves(entry)?;
        let mut moving = Held::default();
        for &key in keys {
            let entry = staying.take(key)?;
            moving.add_linear(key, entry);
        }
        let (near, far) = side.pick(&plan.premises[0], &plan.premises[1]);
        let mut contractions = Vec::new();
        for &key in self.plans[near.plan].reusable.iter().filter(|key| !near.taken.contains(key)) {
            let entry = staying.take(key)?;
            if self.uses(far, key) {
                let Copies { left, right, contraction } = self.copies(&entry);
                let (near_copy, far_copy) = side.pick(left, right);
                moving.reusable.insert(key, near_copy);
                staying.reusable.insert(key, far_copy);
                contractions.push(contraction);
            } else {
                moving.reusable.insert(key, entry);
            }
        }
        let rule = Rule::Tensor { left: a.at(), right: b.at() };
        let (left, right) = side.pick(moving, staying);
        let left = self.premise(plan, 0, left, [a])?;
        let right = self.premise(plan, 1, right, [b])?;
        let mut proved = self.apply(rule, [left, right])?;
        for contraction in contractions.into_iter().rev() {
            proved = self.apply(contraction, [proved])?;
        }
        Ok(proved)
    }

    /// A `?` entry that the premise uses again is contracted first.
    fn modal(&mut self, plan: &Plan, mut held: Held, entry: Entry) -> Emitted {
        let Shape::Modal(modality, body) = self.searcher.store.shape(entry.formula) else { return Err(Refusal::Shape) };
        let mut subject = entry.channels[0];
        let mut contraction = None;
        if self.uses(&plan.premises[0], plan.principal) {
            let copies = self.copies(&entry);
            subject = copies.left.channels[0];
            held.reusable.insert(plan.principal, copies.right);
            contraction = Some(copies.contraction);
        }
        let inner = self.on_new_channels(body)?;
        let rule = Rule::Protocol { word: vec![modality], at: inner.at(), subject };
        let premise = self.premise(plan, 0, held, [inner])?;
        let proved = self.apply(rule, [premise])?;
        match contraction {
            Some(contraction) => self.apply(contraction, [proved]),
            None => Ok(proved),
        }
    }

    fn choose(&mut self, plan: &Plan, side: Side, held: Held, entry: Entry) -> Emitted {
        let formula = entry.formula;
        let Shape::Binary(connective, a, b) = self.searcher.store.shape(formula) else { return Err(Refusal::Shape) };
        let chosen = side.of([a, b]);
        match connective {
            Connective::Plus => {
                let (channel, other) = side.pick(entry.channels[0], entry.channels[1]);
                let premise = self.premise(plan, 0, held, [Entry::new(&[channel], chosen)])?;
                self.apply(Rule::Plus { side, channel, other, formula }, [premise])
            }
            Connective::Join => {
                self.retype(plan, held, Entry { formula: chosen, ..entry }, |at| Rule::Join { side, at, formula })
            }
            Connective::Tensor | Connective::Par | Connective::With | Connective::Meet => Err(Refusal::Shape),
        }
    }

    fn with(&mut self, plan: &Plan, held: Held, entry: Entry) -> Emitted {
        let [a, b] = guarded_with(self.searcher.store, entry.formula).ok_or(Refusal::Shape)?;
        let a = self.on_new_channels(a)?;
        let b = self.on_new_channels(b)?;
        let rule = Rule::With { left: a.at(), right: b.at(), subjects: [entry.channels[0], entry.channels[1]] };
        let left = self.premise(plan, 0, held.clone(), [a])?;
        let right = self.premise(plan, 1, held, [b])?;
        self.apply(rule, [left, right])
    }

    /// Both premises must build one process. If they do not, searches again for one with the process of the other.
    fn meet(&mut self, plan: &Plan, held: Held, entry: Entry) -> Emitted {
        let Shape::Binary(_, a, b) = self.searcher.store.shape(entry.formula) else { return Err(Refusal::Shape) };
        let sides = [a, b].map(|formula| Entry { formula, ..entry.clone() });
        let left = self.premise(plan, 0, held.clone(), [sides[0].clone()])?;
        let right = self.premise(plan, 1, held.clone(), [sides[1].clone()])?;
        let mut premises = [left, right];
        let mut evidence = self.same_process(&premises)?;
        for (redone, kept) in [(1, 0), (0, 1)] {
            if evidence.is_some() {
                break;
            }
            let goal: Vec<_> = held.entries().chain([&sides[redone]]).cloned().collect();
            let process = premises[kept].judgement.process();
            if let Found::Yes(Proof { derivation, lemmas }) = self.searcher.follow(&goal, process)? {
                self.proof.lemmas.extend(lemmas);
                premises[redone] = self.proof.derivation.append(self.searcher.store, derivation)?;
                evidence = self.same_process(&premises)?;
            }
        }
        let evidence = Box::new(evidence.ok_or(Refusal::Evidence)?);
        self.apply(Rule::Meet { left: sides[0].at(), right: sides[1].at(), evidence }, premises)
    }

    fn same_process(&mut self, [left, right]: &[Proved<Rule>; 2]) -> Checked<Option<Evidence>> {
        self.searcher.decider.decide(self.searcher.store, left.judgement.process(), right.judgement.process())
    }

    /// Whether a premise uses this `?` entry of the conclusion.
    fn uses(&self, premise: &PlanPremise, key: EntryKey) -> bool {
        self.plans[premise.plan].reusable.binary_search(&key).is_ok() && !premise.taken.contains(&key)
    }

    fn on_new_channels(&mut self, formula: Formula) -> Checked<Entry> {
        let arity = self.searcher.store.arity(formula);
        if arity > MAX_SIZE {
            return Err(Refusal::TooLarge);
        }
        Ok(Entry { channels: (0..arity).map(|_| self.searcher.store.fresh()).collect(), formula })
    }

    fn copies(&mut self, entry: &Entry) -> Copies {
        let into = entry.channels[0];
        let left = self.searcher.store.fresh_like(into);
        let right = self.searcher.store.fresh_like(into);
        Copies {
            left: Entry::new(&[left], entry.formula),
            right: Entry::new(&[right], entry.formula),
            contraction: Rule::Contract { left, right, into },
        }
    }

    /// The entries of the two parts of a `⊗` or a `⅋`. The shorter list of channels is the one that moves.
    fn halves(&self, Entry { mut channels, formula }: Entry) -> Checked<[Entry; 2]> {
        let Shape::Binary(_, a, b) = self.searcher.store.shape(formula) else { return Err(Refusal::Shape) };
        let first = self.searcher.store.arity(a) as usize;
        if first * 2 < channels.len() {
            let left = channels.drain(..first).collect();
            Ok([Entry { channels: left, formula: a }, Entry { channels, formula: b }])
        } else {
            let right = channels.split_off(first);
            Ok([Entry { channels, formula: a }, Entry { channels: right, formula: b }])
        }
    }
}
