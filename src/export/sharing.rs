//! Which steps of a derivation become parts. With all its sharing written out, a tree could be exponentially large.

use crate::calculus::{Derivation, KernelRule, Step, StepId};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// A tree of at most this many steps is written out in full, whatever it repeats.
const SMALL_TREE: usize = 40;
/// In a larger tree, a shared proof of at most this many steps is still repeated.
const SMALL_REPEAT: usize = 5;

/// Names a derivation. `K` is a lemma or a typing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner<K> {
    /// The one that is being unfolded, which need not be in the archive.
    Root,
    Kept(K),
}

/// A step of one of the [`Derivations`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SharedStep<K> {
    pub owner: Owner<K>,
    pub step: StepId,
}

/// A derivation, and those that it may cite.
pub struct Derivations<'d, K, R> {
    pub root: &'d Derivation<R>,
    pub kept: &'d FxHashMap<K, Derivation<R>>,
}

impl<'d, K: Copy + Eq + Hash, R: KernelRule> Derivations<'d, K, R> {
    pub fn of(&self, owner: Owner<K>) -> &'d Derivation<R> {
        match owner {
            Owner::Root => self.root,
            Owner::Kept(key) => &self.kept[&key],
        }
    }

    pub fn step(&self, vertex: SharedStep<K>) -> &'d Step<R> {
        &self.of(vertex.owner).steps[vertex.step as usize]
    }

    pub fn conclusion(&self, owner: Owner<K>) -> SharedStep<K> {
        SharedStep { owner, step: self.of(owner).last() }
    }

    /// The steps that become parts. `inlined` gives the derivation that stands in the place of a rule, if one does.
    pub fn shared(&self, inlined: &dyn Fn(&R) -> Option<K>) -> FxHashSet<SharedStep<K>> {
        let mut census =
            Census { derivations: self, inlined, sizes: FxHashMap::default(), shared: FxHashSet::default() };
        let size = census.size(self.conclusion(Owner::Root));
        if size <= SMALL_TREE { FxHashSet::default() } else { census.shared }
    }
}

/// Measures each step once, and notes those that it comes to again.
struct Census<'d, K, R> {
    derivations: &'d Derivations<'d, K, R>,
    inlined: &'d dyn Fn(&R) -> Option<K>,
    sizes: FxHashMap<SharedStep<K>, usize>,
    shared: FxHashSet<SharedStep<K>>,
}

impl<K: Copy + Eq + Hash, R: KernelRule> Census<'_, K, R> {
    /// The number of steps with all sharing written out. It saturates.
    fn size(&mut self, vertex: SharedStep<K>) -> usize {
        if let Some(&size) = self.sizes.get(&vertex) {
            if size > SMALL_REPEAT {
                self.shared.insert(vertex);
            }
            return size;
        }
        let size = deeper(|| self.measure(vertex));
        self.sizes.insert(vertex, size);
        size
    }

    fn measure(&mut self, vertex: SharedStep<K>) -> usize {
        let step = self.derivations.step(vertex);
        if let Some(inner) = (self.inlined)(&step.rule) {
            return self.size(self.derivations.conclusion(Owner::Kept(inner)));
        }
        let mut size = 1_usize;
        for &premise in &step.premises {
            size = size.saturating_add(self.size(SharedStep { step: premise, ..vertex }));
        }
        size
    }
}
