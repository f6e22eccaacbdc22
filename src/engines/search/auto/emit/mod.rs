//! From a plan to a derivation: gives channels, weakens and contracts, and makes lemmas of the parts that repeat.
//!
//! It walks up the plan with the entries of the current goal, and has the kernel apply each rule on the way back. A `?`
//! entry is weakened as soon as the plan has no more use for it, and contracted just where it is needed twice.

mod rules;

use super::plan::{EntryKey, PlanId, Plans, is_reusable};
use super::witness::subformulas;
use super::{Proof, Searcher};
use crate::calculus::Proved;
use crate::kernel::{Checked, Entry, Formula, Lemma, Process, Refusal, Rule};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A part with fewer rules is repeated, not shared.
const SMALLEST_LEMMA: u64 = 24;

/// The entries of a goal.
#[derive(Clone, Default)]
struct Held {
    linear: BTreeMap<EntryKey, Vec<Entry>>,
    reusable: BTreeMap<EntryKey, Entry>,
}

impl Held {
    fn add_linear(&mut self, key: EntryKey, entry: Entry) {
        self.linear.entry(key).or_default().push(entry);
    }

    fn take(&mut self, key: EntryKey) -> Checked<Entry> {
        let Some(copies) = self.linear.get_mut(&key) else { return self.reusable.remove(&key).ok_or(Refusal::NoEntry) };
        let entry = copies.pop();
        if copies.is_empty() {
            self.linear.remove(&key);
        }
        entry.ok_or(Refusal::NoEntry)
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
    pub(super) fn emit(
        &mut self,
        plans: &Plans,
        root: PlanId,
        goal: Vec<(EntryKey, Entry)>,
    ) -> Checked<(Proof, Process)> {
        let mut shared = FxHashMap::default();
        if plans[root].size > self.largest_tree {
            shared.extend(repeats(plans, root).map(|plan| (plan, None)));
        }
        let written = subformulas(self.store, goal.iter().map(|(_, entry)| entry.formula))
            .into_iter()
            .flat_map(|part| [part, part.dual()])
            .map(|part| (self.store.nameless(part), part))
            .collect();
        let mut emitter = Emitter { searcher: self, plans, proof: Proof::default(), shared, written };
        let Proved { judgement, step } = emitter.enter(root, Held::default(), goal)?;
        let Proof { derivation, lemmas } = emitter.proof;
        Ok((Proof { derivation: derivation.ending_at(step), lemmas }, judgement.process()))
    }
}

/// The parts of a plan that it uses more than once, and that are worth a lemma.
fn repeats(plans: &Plans, root: PlanId) -> impl Iterator<Item = PlanId> {
    let mut uses = vec![0_u32; root + 1];
    uses[root] = 1;
    for plan in (0..=root).rev() {
        if uses[plan] > 0 {
            for premise in &plans[plan].premises {
                uses[premise.plan] += 1;
            }
        }
    }
    (0..root).filter(move |&plan| uses[plan] > 1 && plans[plan].size >= SMALLEST_LEMMA)
}

impl Emitter<'_, '_> {
    fn apply(&mut self, rule: Rule, premises: impl IntoIterator<Item = Proved<Rule>>) -> Emitted {
        self.proof.derivation.apply(self.searcher.store, rule, premises)
    }

    /// Adds some entries to the goal, and weakens those that the plan does not use.
    fn enter(&mut self, id: PlanId, mut held: Held, added: impl IntoIterator<Item = (EntryKey, Entry)>) -> Emitted {
        deeper(|| {
            let used = &self.plans[id].reusable;
            let mut unused = Vec::new();
            for (key, entry) in added {
                if !is_reusable(self.searcher.store, key.formula) {
                    held.add_linear(key, entry);
                } else if let Some(earlier_copy) = held.reusable.insert(key, entry) {
                    unused.push(earlier_copy);
                }
            }
            if held.reusable.len() > used.len() {
                let (kept, dropped): (_, BTreeMap<_, _>) =
                    held.reusable.into_iter().partition(|(key, _)| used.binary_search(key).is_ok());
                held.reusable = kept;
                unused.extend(dropped.into_values());
            }
            let mut proved =
                if self.shared.contains_key(&id) { self.by_lemma(id, held)? } else { self.rule(id, held)? };
            for Entry { channels, formula } in unused.into_iter().rev() {
                proved = self.apply(Rule::Weaken { channel: channels[0], formula }, [proved])?;
            }
            Ok(proved)
        })
    }

    /// Uses the lemma of a shared plan, which is proved the first time that it is needed.
    fn by_lemma(&mut self, id: PlanId, held: Held) -> Emitted {
        let entries: Vec<_> = held.entries().cloned().collect();
        let channels = entries.iter().flat_map(|entry| entry.channels.iter().copied()).collect();
        let lemma = match self.shared[&id] {
            Some(lemma) => lemma,
            None => {
                let outer = std::mem::take(&mut self.proof.derivation);
                let proved = self.rule(id, held)?;
                let own = std::mem::replace(&mut self.proof.derivation, outer);
                let lemma = self.searcher.store.conclude(proved.judgement, entries)?;
                self.proof.lemmas.push((lemma, own.ending_at(proved.step)));
                self.shared.insert(id, Some(lemma));
                lemma
            }
        };
        self.apply(Rule::Use { lemma, atoms: Box::default(), channels }, [])
    }
}
