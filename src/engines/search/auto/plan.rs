//! Derivations without channels, weakenings and contractions: what the searches build and share.
//!
//! An entry is *reusable* if its formula is a `?A`, since it can be weakened and contracted. Any other is *linear*.
//! A formula is *nameless* once the names of its binders are erased, so that equal formulas have one handle.

use crate::kernel::{Atom, Formula, Modality, Shape, Side, Store};
use smallvec::SmallVec;

/// A position in [`Plans`].
pub type PlanId = usize;

/// Stands for an entry. Entries with one key are interchangeable.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct EntryKey {
    /// Nameless.
    pub formula: Formula,
    /// Tells apart the entries of one formula, where a process says which is which.
    pub tag: u32,
}

/// The last rule of a plan.
#[derive(Clone, Debug)]
pub enum Inference {
    /// With the other entry.
    Axiom(EntryKey),
    Par,
    /// With the linear entries of the context that go to one side.
    Tensor(Side, Vec<EntryKey>),
    Modal,
    Forall(Atom),
    Exists(Formula),
    /// On `⊕` or `∨`.
    Choose(Side),
    With,
    Meet,
    Fold,
}

pub struct PlanPremise {
    pub plan: PlanId,
    /// The entries of the premise that the rule takes, to make its principal entry.
    pub taken: SmallVec<[EntryKey; 2]>,
}

pub struct Plan {
    pub inference: Inference,
    /// The entry that the rule makes.
    pub principal: EntryKey,
    pub premises: SmallVec<[PlanPremise; 2]>,
    /// The `?` entries of its conclusion that it uses, in order.
    pub reusable: Vec<EntryKey>,
    /// Its number of rules, with all sharing written out.
    pub size: u64,
}

/// A plan comes after its premises.
#[derive(Default)]
pub struct Plans {
    plans: Vec<Plan>,
}

impl From<Formula> for EntryKey {
    fn from(formula: Formula) -> EntryKey {
        EntryKey { formula, tag: 0 }
    }
}

/// Whether an entry of this formula can be weakened and contracted.
pub fn is_reusable(store: &Store, formula: Formula) -> bool {
    matches!(store.shape(formula), Shape::Modal(Modality::WhyNot, _))
}

impl PlanPremise {
    /// For a search in which the formula of an entry is its whole key.
    pub fn taking(plan: PlanId, formulas: &[Formula]) -> PlanPremise {
        PlanPremise { plan, taken: formulas.iter().copied().map(EntryKey::from).collect() }
    }
}

impl std::ops::Index<PlanId> for Plans {
    type Output = Plan;

    fn index(&self, id: PlanId) -> &Plan {
        &self.plans[id]
    }
}

impl Plans {
    pub fn count(&self) -> usize {
        self.plans.len()
    }

    pub fn add(
        &mut self,
        store: &Store,
        inference: Inference,
        principal: EntryKey,
        premises: impl IntoIterator<Item = PlanPremise>,
    ) -> PlanId {
        let premises: SmallVec<[PlanPremise; 2]> = premises.into_iter().collect();
        let mut reusable = Vec::new();
        if is_reusable(store, principal.formula) {
            reusable.push(principal);
        }
        if let Inference::Axiom(other) = inference
            && is_reusable(store, other.formula)
        {
            reusable.push(other);
        }
        let mut size = 1_u64;
        for PlanPremise { plan, taken } in &premises {
            reusable.extend(self[*plan].reusable.iter().filter(|key| !taken.contains(key)));
            size = size.saturating_add(self[*plan].size);
        }
        reusable.sort();
        reusable.dedup();
        self.plans.push(Plan { inference, principal, premises, reusable, size });
        self.plans.len() - 1
    }
}
