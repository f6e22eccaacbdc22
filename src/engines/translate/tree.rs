//! A λμ derivation as a tree, with its lemmas and rules written out and the type at each node.

use crate::calculus::{LmRuleName, StepId};
use crate::kernel::{Checked, LmSchema, Name, Refusal, Side, Sort, Type, Typing};
use smallvec::SmallVec;

/// What has a derivation in λμ.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Owner {
    Typing(Typing),
    Schema(LmSchema),
}

/// The step that a node comes from, and whose derivation has that step.
pub type Origin = (Owner, StepId);
pub type NodeId = u32;

/// The rule at a node, with those of its arguments that the node's type does not give.
#[derive(Clone, Copy)]
pub enum NodeKind {
    Var(Name),
    Abs(Name),
    App,
    /// The bound name, and the target.
    Mu(Name, Name),
    Pair,
    Let(Name, Name),
    Inject(Side),
    Case(Name, Name),
    Coercion(Coercion),
    /// A premise of the rule that is translated, with a position in [`TypingTree::premise_variables`].
    Premise {
        number: u32,
        variables: u32,
    },
}

/// A rule that changes the type and leaves the term alone.
#[derive(Clone, Copy)]
pub enum Coercion {
    Gen(Name),
    Inst(Type),
    Meet,
    Sub,
    Fold,
    Unfold,
}

impl NodeKind {
    pub fn is_coercion(self) -> bool {
        matches!(self, NodeKind::Coercion(_))
    }
}

pub struct TypingNode {
    pub kind: NodeKind,
    pub rule: LmRuleName,
    pub ty: Type,
    pub premises: SmallVec<[NodeId; 3]>,
    pub origin: Origin,
    /// Whether its term is a λ-abstraction.
    pub is_abstraction: bool,
}

/// The root is the last node.
pub struct TypingTree {
    pub owner: Owner,
    pub nodes: Vec<TypingNode>,
    /// For each node of a premise, the variables of the tree that are the premise's own, in order.
    pub premise_variables: Vec<Vec<(Sort, Name)>>,
}

impl std::ops::Index<NodeId> for TypingTree {
    type Output = TypingNode;

    fn index(&self, id: NodeId) -> &TypingNode {
        &self.nodes[id as usize]
    }
}

impl TypingTree {
    pub fn root(&self) -> NodeId {
        self.nodes.len() as NodeId - 1
    }

    /// For a translation that takes no rule.
    pub fn typing(&self) -> Checked<Typing> {
        match self.owner {
            Owner::Typing(typing) => Ok(typing),
            Owner::Schema(_) => Err(Refusal::Supposed),
        }
    }
}
