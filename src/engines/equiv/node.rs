//! The language of the e-graph.

use super::graph::digest;
use crate::calculus::Subject;
use crate::kernel::Letter;
use egg::{EGraph, Id, Language};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A part of at most this many letters, with its child nodes counted as one each, is kept inside its parent: a node of
/// its own would cost more than it shares.
const INLINE_TOKENS: usize = 48;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Node {
    Written(Subject),
    Flattened(Subject),
    /// A part in canonical order. Among its letters, a `Close` with no `Open` stands for the next child.
    Form {
        letters: Letters,
        children: Box<[Id]>,
    },
}

/// The e-graph hashes a node several times, so the letters are hashed once beforehand.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Letters(u64, Arc<[Letter]>);

impl Hash for Letters {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0);
    }
}

impl Language for Node {
    type Discriminant = std::mem::Discriminant<Node>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &Node) -> bool {
        match (self, other) {
            (Node::Form { letters, .. }, Node::Form { letters: others, .. }) => letters == others,
            _ => self == other,
        }
    }

    fn children(&self) -> &[Id] {
        if let Node::Form { children, .. } = self { children } else { &[] }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        if let Node::Form { children, .. } = self { children } else { &mut [] }
    }
}

/// Cuts the spelling of a part into nodes. Bound variables are relative, so equal subprocesses become one node.
/// Also gives a bound on how deep the nodes nest.
pub fn add_spelling(egraph: &mut EGraph<Node, ()>, spelling: &[Letter]) -> (Id, usize) {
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
            && let Some((first_token, first_child)) = open.pop()
            && (letters.len() - first_token > INLINE_TOKENS || open.is_empty())
        {
            let node = Node::Form {
                letters: Letters(digest(&letters[first_token..]), letters[first_token..].into()),
                children: children.drain(first_child..).collect(),
            };
            children.push(egraph.add_uncanonical(node));
            letters.truncate(first_token);
            letters.push(Letter::Close);
        }
    }
    (children[0], deepest.min(1 + spelling.len() / INLINE_TOKENS))
}
