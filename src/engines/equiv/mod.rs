//! Decides `≡` and σ, and finds the evidence that the kernel replays.
//!
//! The laws that only rearrange are not rewrites, since saturating with them is exponential. Each side is brought to a
//! normal form instead. Take `(νz)(z = a | z().!a().1) | (νx y)('x⟨y⟩ | y().1)` and `(νu v)(u().1 | !a().1 | 'v⟨u⟩)`.
//!
//! 1. The kernel *flattens* each. A *level* is what stands side by side under one prefix, and its *parts* are its
//!    prefixes and choices. The hidings of a level are gathered and its equators solved, so the first process becomes
//!    `(νx y)(a().!a().1 | 'x⟨y⟩ | y().1)`.
//! 2. Each `α.(p | !α.p)` is *folded* into `!α.p`, innermost first. Here `a().!a().1` becomes `!a().1`.
//! 3. Now the two can differ only in the order of parts and of hidden names. Each part and hidden name gets a *rank*
//!    that depends on how it is connected, and not on where or how it was written (`ranking`). So `x` gets the rank of
//!    `v`, and `y` that of `u`.
//! 4. In the order of the ranks, and with numbers for bound names, each side is *spelt* as a list of letters. The two
//!    spellings are equal.
//!
//! The evidence is the folds and the ranks: with them the kernel spells both sides itself. A term goes the same way,
//! with its lets in the place of hidden names, and nothing to fold.
//!
//! A spelling enters the e-graph with each level as one n-ary node. The e-graph shares those nodes across a file,
//! decides which replications fold and which expressions are equal, and holds the unions from what was written to its
//! normal form. The explanation of an equality selects its evidence.
//!
//! # Why a refutation is exhaustive
//!
//! Nothing is searched for under a budget. Each law changes a flat, folded form at most in its order and its bound
//! names, and the ranks are canonical: forms that differ only so are spelt alike. So different spellings mean that no
//! chain of laws joins the two sides. The kernel does not check that, and ranks are found with 64-bit hashes, so a
//! collision could give a false "no". It could not give a false "yes".

mod difference;
mod graph;
mod label;
mod node;
mod partition;
mod ranking;
mod rebuild;
mod steps;
#[cfg(test)]
mod tests;

pub use difference::{difference, unordered};
pub use graph::{digest, mix};
pub use rebuild::{Rebuilder, simplify};
pub use steps::{Law, links};

use crate::calculus::Subject;
use crate::kernel::{Action, Arrangement, Checked, Evidence, Flat, Fold, Part, PartId, Process, Store, Tag};
use crate::memory::{require, with_stack};
use egg::{EGraph, Id};
use node::EGraphNode;
use rustc_hash::FxHashMap;

/// The reasons of unions.
const REARRANGE: &str = "rearrange";
const FOLD: &str = "fold";
/// Beyond this many nodes, sharing with earlier questions is not worth its memory.
const RETAINED_NODES: usize = 1 << 18;
/// egg explains a node by recursion over its children, with at most this much stack for each level.
const EXPLANATION_FRAME_BYTES: usize = 1 << 11;
/// About what labelling takes for each part. Up to a few, that is too little to ask for.
const LABELLING_BYTES: usize = 128;
const FEW_PARTS: usize = 1 << 13;

/// A class of `≡` or σ, among those of one [`Decider`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Class(Id);

/// One point of an explanation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stage {
    Written(Subject),
    /// Flat, with replications still to fold.
    Flattened(Subject),
    /// The form that both sides share.
    Normal,
}

pub struct Decider {
    egraph: EGraph<EGraphNode, ()>,
    /// How each written expression reaches its normal form: the content of its unions.
    arrangements: FxHashMap<Subject, Arrangement>,
    /// No nodes of the e-graph nest deeper than this.
    depth: usize,
}

impl Default for Decider {
    fn default() -> Decider {
        let egraph = EGraph::default().with_explanations_enabled().without_explanation_length_optimization();
        Decider { egraph, arrangements: FxHashMap::default(), depth: 0 }
    }
}

impl Decider {
    /// The evidence for `p ≡ q` or `M =σ N`, or `None` if it is false. The only errors are limits.
    pub fn decide<T: Into<Subject>>(&mut self, store: &Store, left: T, right: T) -> Checked<Option<Evidence>> {
        let Some(stages) = self.explain(store, left.into(), right.into())? else { return Ok(None) };
        let mut written = stages.iter().filter_map(|stage| match stage {
            Stage::Written(subject) => self.arrangements.get(subject).cloned(),
            Stage::Flattened(_) | Stage::Normal => None,
        });
        let left = written.next().unwrap_or_default();
        let right = written.next_back().unwrap_or_else(|| left.clone());
        Ok(Some(Evidence { left, right }))
    }

    /// The e-graph's path from one side to the other, or `None` if they are in different classes.
    pub fn explain(&mut self, store: &Store, left: Subject, right: Subject) -> Checked<Option<Vec<Stage>>> {
        if self.egraph.nodes().len() > RETAINED_NODES {
            *self = Decider::default();
        }
        let left = self.add_written(store, left)?;
        let right = self.add_written(store, right)?;
        if self.egraph.find(left) != self.egraph.find(right) {
            return Ok(None);
        }
        with_stack(self.depth * EXPLANATION_FRAME_BYTES, || {
            let explanation = self.egraph.explain_id_equivalence(left, right);
            let stages = explanation.explanation_trees.iter().map(|tree| match tree.node {
                EGraphNode::Written(subject) => Stage::Written(subject),
                EGraphNode::Flattened(subject) => Stage::Flattened(subject),
                EGraphNode::Form { .. } => Stage::Normal,
            });
            Ok(Some(stages.collect()))
        })
    }

    /// The class of an expression, and its normal form. Classes stay comparable until [`Decider::decide`] or
    /// [`Decider::explain`] is called.
    pub fn normalise(&mut self, store: &Store, subject: impl Into<Subject>) -> Checked<(Class, Flat)> {
        let mut flat = subject.into().flatten(store)?;
        let (normal, _) = self.add_normal(&mut flat)?;
        Ok((Class(self.egraph.find(normal)), flat))
    }

    /// Each union joins a new leaf to a normal form, which stays the root of its class. So congruent nodes are found
    /// as they are added, and `rebuild`, which visits the whole e-graph, is never needed.
    fn add_written(&mut self, store: &Store, subject: Subject) -> Checked<Id> {
        if self.arrangements.contains_key(&subject) {
            return Ok(self.egraph.add_uncanonical(EGraphNode::Written(subject)));
        }
        let (mut known, arrangement) = self.add_normal(&mut subject.flatten(store)?)?;
        if !arrangement.folds.is_empty() {
            let flattened = self.egraph.add_uncanonical(EGraphNode::Flattened(subject));
            self.egraph.union_trusted(known, flattened, FOLD);
            known = flattened;
        }
        let written = self.egraph.add_uncanonical(EGraphNode::Written(subject));
        self.egraph.union_trusted(known, written, REARRANGE);
        self.arrangements.insert(subject, arrangement);
        Ok(written)
    }

    /// The normal form of a process, at less cost than with its class.
    pub fn folded(&mut self, store: &Store, process: Process) -> Checked<Flat> {
        let mut flat = store.flatten(process)?;
        self.fold_all(&mut flat)?;
        Ok(flat)
    }

    /// Folds every replication, and adds what is left.
    fn add_normal(&mut self, flat: &mut Flat) -> Checked<(Id, Arrangement)> {
        let mut arrangement = Arrangement { folds: self.fold_all(flat)?, ranks: Vec::new() };
        // Labelling makes its tables all at once.
        if flat.parts().len() > FEW_PARTS {
            require(flat.parts().len() * LABELLING_BYTES);
        }
        let normal = self.add_part(flat, &flat.parts()[flat.root() as usize], &mut arrangement.ranks);
        Ok((normal, arrangement))
    }

    /// Innermost first.
    fn fold_all(&mut self, flat: &mut Flat) -> Checked<Vec<Fold>> {
        let mut folds = Vec::new();
        let mut sizes: Vec<u32> = Vec::with_capacity(flat.parts().len());
        for id in 0..=flat.root() {
            let part = &flat.parts()[id as usize];
            let mut size = 1 + part.body.parts.iter().map(|&inner| sizes[inner as usize]).sum::<u32>();
            if let Some(fold) = self.find_fold(flat, id, size, &sizes)? {
                flat.fold(&fold)?;
                folds.push(fold);
                size /= 2;
            }
            sizes.push(size);
        }
        Ok(folds)
    }

    /// In `α.(p | !α.p)` the replication has exactly half of the parts, so there is at most one candidate.
    fn find_fold(&mut self, flat: &Flat, id: PartId, size: u32, sizes: &[u32]) -> Checked<Option<Fold>> {
        let part = &flat.parts()[id as usize];
        let Tag::Prefix(Action { output, replicated: false }) = part.tag else { return Ok(None) };
        let is_candidate = |&inner: &PartId| {
            let server = &flat.parts()[inner as usize];
            let same_kind = server.tag == Tag::Prefix(Action { output, replicated: true });
            same_kind && server.binders.len() == part.binders.len() && sizes[inner as usize] * 2 == size
        };
        let Some(server) = part.body.parts.iter().position(is_candidate) else { return Ok(None) };
        let mut fold = Fold { part: id, server: server as u32, ranks: Vec::new() };
        let (expected, found) = flat.fold_sides(id, fold.server)?;
        let expected = self.add_part(flat, &expected, &mut fold.ranks);
        let found = self.add_part(flat, found, &mut fold.ranks);
        Ok((self.egraph.find(expected) == self.egraph.find(found)).then_some(fold))
    }

    /// Adds a part in its canonical order, and records the ranks that make the kernel spell it so.
    fn add_part(&mut self, flat: &Flat, part: &Part, ranks: &mut Vec<u32>) -> Id {
        let labelling = std::cell::LazyCell::new(|| ranking::Ranking::of(flat, part));
        let letters = flat.spell(part, |item| {
            let rank = labelling.rank(item);
            ranks.push(rank);
            rank
        });
        let (id, depth) = node::add_spelling(&mut self.egraph, &letters);
        self.depth = self.depth.max(depth);
        id
    }
}
