//! A derivation, which may share steps and cite lemmas, as a list of trees.

use super::Subject;
use crate::calculus::{Archive, Derivation, KernelRule, RuleFacts, StepId};
use crate::kernel::{Lemma, Name, Store, Typing};
use crate::language::elaborate::Checker;
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::memory::{deeper, drop_deeper};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// A tree of at most this many steps is written out in full, whatever it repeats.
const SMALL_TREE: usize = 40;
/// In a larger tree, a shared proof of at most this many steps is still repeated.
const SMALL_REPEAT: usize = 5;
/// The most entries, channels and variables in all the judgements together.
const MOST_ENTRIES: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Rule(RuleFacts),
    /// `use` of a named theorem or typing.
    Lemma(Name),
    /// An earlier tree of the outline.
    Part(usize),
}

pub struct Node<J> {
    pub judgement: J,
    pub reason: Reason,
    pub premises: Vec<Node<J>>,
}

/// The parts, each after those that it cites, and then the conclusion.
pub type Outline<J> = Vec<Node<J>>;

/// A step of the derivation of a lemma or a typing.
pub type Vertex<K> = (K, StepId);

impl<J> Node<J> {
    pub fn leaf(judgement: J, reason: Reason) -> Node<J> {
        Node { judgement, reason, premises: Vec::new() }
    }
}

/// Every node, from the conclusion upward.
pub fn nodes<J>(outline: &Outline<J>) -> impl Iterator<Item = &Node<J>> {
    let mut pending: Vec<_> = outline.iter().collect();
    std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.premises.iter().rev())))
}

/// Makes outlines, within one allowance for all of them.
pub struct Unfolder<'c> {
    pub store: &'c mut Store,
    pub archive: &'c Archive,
    pub lemma_names: FxHashMap<Lemma, Name>,
    pub typing_names: FxHashMap<Typing, Name>,
    /// Where a refusal is reported.
    pub span: Span,
    most_steps: usize,
    steps: usize,
    entries: usize,
}

impl<'c> Unfolder<'c> {
    pub fn new(checker: &'c mut Checker, span: Span, most_steps: usize) -> Unfolder<'c> {
        let mut lemma_names = FxHashMap::default();
        let mut typing_names = FxHashMap::default();
        for declaration in checker.namespace.declarations.values() {
            match Subject::of(declaration) {
                Some(Subject::Theorem { lemma, .. }) => lemma_names.insert(lemma, declaration.name),
                Some(Subject::Typing(typing)) => typing_names.insert(typing, declaration.name),
                None => None,
            };
        }
        let store = &mut checker.store;
        let archive = &checker.archive;
        Unfolder { store, archive, lemma_names, typing_names, span, most_steps, steps: 0, entries: 0 }
    }

    /// Pays for steps that are written, and for the entries of their judgements.
    pub fn spend(&mut self, steps: usize, entries: usize) -> Result<(), Fault> {
        self.steps = self.steps + steps;
        self.entries = self.entries + entries;
        if self.steps > self.most_steps {
            return Err(too_large(self.span, format!("it has more than {} steps", self.most_steps)));
        }
        if self.entries > MOST_ENTRIES {
            return Err(too_large(self.span, format!("its judgements have more than {MOST_ENTRIES} entries in all")));
        }
        Ok(())
    }
}

pub fn too_large(span: Span, reason: String) -> Fault {
    Fault::new(Code::LimitSize, span, format!("this is too large to export: {reason}"))
        .help("prove parts of it as items of their own, and export those")
}

/// The steps that become parts. `inlined` gives the derivation that stands in the place of a rule, if one does.
pub fn shared<K: Copy + Eq + Hash, R: KernelRule>(
    derivations: &FxHashMap<K, Derivation<R>>,
    root: K,
    inlined: &dyn Fn(&R) -> Option<K>,
) -> FxHashSet<Vertex<K>> {
    let mut census = Census { derivations, inlined, sizes: FxHashMap::default(), shared: FxHashSet::default() };
    let size = census.size((root, derivations[&root].last()));
    if size <= SMALL_TREE { FxHashSet::default() } else { census.shared }
}

struct Census<'d, K, R> {
    derivations: &'d FxHashMap<K, Derivation<R>>,
    inlined: &'d dyn Fn(&R) -> Option<K>,
    sizes: FxHashMap<Vertex<K>, usize>,
    shared: FxHashSet<Vertex<K>>,
}

impl<K: Copy + Eq + Hash, R: KernelRule> Census<'_, K, R> {
    /// The number of steps with all sharing written out. It saturates.
    fn size(&mut self, vertex: Vertex<K>) -> usize {
        deeper(|| {
            if let Some(&size) = self.sizes.get(&vertex) {
                self.shared.extend((size > SMALL_REPEAT).then_some(vertex));
                return size;
            }
            let step = &self.derivations[&vertex.0].steps[vertex.1 as usize];
            let size = match (self.inlined)(&step.rule) {
                Some(inner) => self.size((inner, self.derivations[&inner].last())),
                None => {
                    step.premises.iter().fold(1, |size, &premise| self.size((vertex.0, premise)).saturating_add(size))
                }
            };
            self.sizes.insert(vertex, size);
            size
        })
    }
}

impl<J> Drop for Node<J> {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}
