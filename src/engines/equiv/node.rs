//! The language of the e-graph.

use super::graph::digest;
use crate::calculus::Subject;
use crate::kernel::Letter;
use egg::{EGraph, Id, Language};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A part of at most this many letters, with its child nodes counted as one each, is kept inside its parent: a node of
/// its own would cost more than it shares.
const INLINE_LETTERS: usize = 48;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum EGraphNode {
    /// An expression as it was given.
    Written(Subject),
    /// The same, flat, with replications still to fold.
    Flattened(Subject),
    /// A part in canonical order. Among its letters, a `Close` with no `Open` stands for the next child.
    Form { letters: Letters, children: Box<[Id]> },
}

/// The e-graph hashes a node several times, so the letters are hashed once beforehand.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Letters {
    digest: u64,
    letters: Arc<[Letter]>,
}

impl Hash for Letters {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

impl Language for EGraphNode {
    type Discriminant = std::mem::Discriminant<EGraphNode>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &EGraphNode) -> bool {
        match self {
            EGraphNode::Form { letters, .. } => {
                matches!(other, EGraphNode::Form { letters: others, .. } if letters == others)
            }
            EGraphNode::Written(_) | EGraphNode::Flattened(_) => self == other,
        }
    }

    fn children(&self) -> &[Id] {
        if let EGraphNode::Form { children, .. } = self { children } else { &[] }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        if let EGraphNode::Form { children, .. } = self { children } else { &mut [] }
    }
}

/// Cuts the spelling of a part into nodes. Bound variables are relative, so equal subprocesses become one node.
/// Also gives a bound on how deep the nodes nest.
pub fn add_spelling(egraph: &mut EGraph<EGraphNode, ()>, spelling: &[Letter]) -> (Id, usize) {
    // For each open part: where it starts in `letters` and in `children`.
    let mut open = Vec::new();
    let mut deepest = 0;
    let mut letters = Vec::new();
    let mut children = Vec::new();
    for &letter in spelling {
        if let Letter::Open(_) = letter {
            open.push((letters.len(), children.len()));
            deepest = deepest.max(open.len());
        }
        letters.push(letter);
        if letter == Letter::Close
            && let Some((first_letter, first_child)) = open.pop()
            && (letters.len() - first_letter > INLINE_LETTERS || open.is_empty())
        {
            let node = EGraphNode::Form {
                letters: Letters { digest: digest(&letters[first_letter..]), letters: letters[first_letter..].into() },
                children: children.drain(first_child..).collect(),
            };
            children.push(egraph.add_uncanonical(node));
            letters.truncate(first_letter);
            letters.push(Letter::Close);
        }
    }
    (children[0], deepest.min(1 + spelling.len() / INLINE_LETTERS))
}
