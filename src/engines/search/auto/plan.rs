//! Derivations without channels, weakenings and contractions: what the searches build and share.

use crate::kernel::{Atom, Formula, Modality, Shape, Side, Store};
use smallvec::SmallVec;

pub type PlanId = usize;

/// Stands for an entry. The formula is nameless, and entries with one key are interchangeable.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Key {
    pub formula: Formula,
    pub tag: u32,
}

#[derive(Clone, Debug)]
pub enum Inference {
    /// With the other entry.
    Axiom(Key),
    Par,
    /// With the linear entries of the context that go to one side.
    Tensor(Side, Vec<Key>),
    Modal,
    Forall(Atom),
    Exists(Formula),
    /// On `⊕` or `∨`.
    Choose(Side),
    With,
    Meet,
    Fold,
}

/// A plan for a premise, and the entries of it that the rule takes.
pub type Premise = (PlanId, SmallVec<[Key; 2]>);

pub struct Plan {
    pub inference: Inference,
    pub principal: Key,
    pub premises: SmallVec<[Premise; 2]>,
    /// The `?` entries of its conclusion that it uses, in order.
    pub reusable: Vec<Key>,
    /// Its number of rules, with all sharing written out.
    pub size: u64,
}

/// A plan comes after its premises.
#[derive(Default)]
pub struct Plans(pub Vec<Plan>);

impl From<Formula> for Key {
    fn from(formula: Formula) -> Key {
        Key { formula, tag: 0 }
    }
}

/// Whether an entry of this formula can be weakened and contracted.
pub fn is_reusable(store: &Store, formula: Formula) -> bool {
    matches!(store.shape(formula), Shape::Modal(Modality::WhyNot, _))
}

impl Plans {
    pub fn add(
        &mut self,
        store: &Store,
        inference: Inference,
        principal: Key,
        premises: impl IntoIterator<Item = Premise>,
    ) -> PlanId {
        let premises: SmallVec<[Premise; 2]> = premises.into_iter().collect();
        let other = if let Inference::Axiom(other) = inference { Some(other) } else { None };
        let mut reusable: Vec<_> =
            other.into_iter().chain([principal]).filter(|key| is_reusable(store, key.formula)).collect();
        let mut size = 1_u64;
        for (premise, taken) in &premises {
            reusable.extend(self.0[*premise].reusable.iter().filter(|key| !taken.contains(key)));
            size = size.saturating_add(self.0[*premise].size);
        }
        reusable.sort();
        reusable.dedup();
        self.0.push(Plan { inference, principal, premises, reusable, size });
        self.0.len() - 1
    }
}
