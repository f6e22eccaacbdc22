//! A λμ derivation as a tree, with its lemmas written out and the type at each node.

use crate::calculus::{Derivation, LmRuleName, StepId};
use crate::kernel::{Atom, Checked, LmRule, MAX_SIZE, Name, Refusal, Side, Store, Type, Typing};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The step that a node comes from, and the typing whose derivation has that step.
pub type Origin = (Typing, StepId);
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
    pub typing: Typing,
    pub nodes: Vec<TypingNode>,
}

impl std::ops::Index<NodeId> for TypingTree {
    type Output = TypingNode;

    fn index(&self, id: NodeId) -> &TypingNode {
        &self.nodes[id as usize]
    }
}

/// The types for the variables of a lemma. `None` in the typing that is translated, which keeps its names.
type Instance<'i> = Option<&'i FxHashMap<Atom, Type>>;

struct Inliner<'a> {
    store: &'a mut Store,
    derivations: &'a FxHashMap<Typing, Derivation<LmRule>>,
    /// The type at each step of the derivations met so far.
    types: FxHashMap<Typing, Rc<[Type]>>,
    nodes: Vec<TypingNode>,
}

impl TypingTree {
    pub fn of(
        store: &mut Store,
        derivations: &FxHashMap<Typing, Derivation<LmRule>>,
        typing: Typing,
    ) -> Checked<TypingTree> {
        let mut inliner = Inliner { store, derivations, types: FxHashMap::default(), nodes: Vec::new() };
        inliner.lemma(typing, None)?;
        Ok(TypingTree { typing, nodes: inliner.nodes })
    }

    pub fn root(&self) -> NodeId {
        self.nodes.len() as NodeId - 1
    }
}

impl Inliner<'_> {
    fn lemma(&mut self, typing: Typing, instance: Instance) -> Checked<NodeId> {
        let derivation = self.derivations.get(&typing).ok_or(Refusal::Premises)?;
        if !self.types.contains_key(&typing) {
            let mut types = Vec::new();
            derivation.replay(self.store, |_, _, typed| types.push(typed.ty()))?;
            self.types.insert(typing, types.into());
        }
        self.step((typing, derivation.last()), instance)
    }

    fn at(&mut self, ty: Type, instance: Instance) -> Checked<Type> {
        instance.map_or(Ok(ty), |types| self.store.substitute(ty, types))
    }

    fn step(&mut self, origin: Origin, instance: Instance) -> Checked<NodeId> {
        deeper(|| {
            let (owner, position) = origin;
            let step = &self.derivations[&owner].steps[position as usize];
            let mut renamed = None;
            let kind = match step.rule {
                LmRule::Use { typing, ref types } => {
                    // A variable that the use leaves alone is still subject to the instance around it.
                    let mut inner = instance.cloned().unwrap_or_default();
                    for &(name, ty) in types {
                        inner.insert(Atom::of_type(name), self.at(ty, instance)?);
                    }
                    return self.lemma(typing, Some(&inner));
                }
                LmRule::Gen { eigenvariable, .. } if instance.is_some() => {
                    // The types that are put into a lemma may mention the name of its eigenvariable.
                    let name = self.store.fresh_like(eigenvariable);
                    let types = renamed.insert(instance.cloned().unwrap_or_default());
                    types.insert(Atom::of_type(eigenvariable), self.store.atom(Atom::of_type(name))?);
                    NodeKind::Coercion(Coercion::Gen(name))
                }
                LmRule::Gen { eigenvariable, .. } => NodeKind::Coercion(Coercion::Gen(eigenvariable)),
                LmRule::Inst { witness } => NodeKind::Coercion(Coercion::Inst(self.at(witness, instance)?)),
                LmRule::Var { name, .. } => NodeKind::Var(name),
                LmRule::Abs { name, .. } => NodeKind::Abs(name),
                LmRule::App => NodeKind::App,
                LmRule::Mu { name, target, .. } => NodeKind::Mu(name, target),
                LmRule::Pair => NodeKind::Pair,
                LmRule::Let { left, right } => NodeKind::Let(left, right),
                LmRule::Inject { side, .. } => NodeKind::Inject(side),
                LmRule::Case { left, right } => NodeKind::Case(left, right),
                LmRule::Meet => NodeKind::Coercion(Coercion::Meet),
                LmRule::Sub { .. } => NodeKind::Coercion(Coercion::Sub),
                LmRule::Fold { .. } => NodeKind::Coercion(Coercion::Fold),
                LmRule::Unfold => NodeKind::Coercion(Coercion::Unfold),
                LmRule::Assume(_) => return Err(Refusal::Open),
                _ => todo!(),
            };
            let mut premises = SmallVec::new();
            for &premise in &step.premises {
                premises.push(self.step((owner, premise), renamed.as_ref().or(instance))?);
            }
            let is_abstraction = if kind.is_coercion() {
                self.nodes[premises[0] as usize].is_abstraction
            } else {
                matches!(kind, NodeKind::Abs(_))
            };
            // Each node becomes a dozen rules or more.
            if self.nodes.len() >= MAX_SIZE as usize / 8 {
                return Err(Refusal::TooLarge);
            }
            let ty = self.at(self.types[&owner][position as usize], instance)?;
            self.nodes.push(TypingNode {
                kind,
                rule: LmRuleName::of(&step.rule),
                ty,
                premises,
                origin,
                is_abstraction,
            });
            Ok(self.nodes.len() as NodeId - 1)
        })
    }
}
