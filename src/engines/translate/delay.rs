//! `delayed`: makes every generalised term an abstraction, and every instantiated one a function that is applied.
//!
//! With `U = ∀Y.Y → Y`, the type `∀X.A` becomes `∀X.(U → A)`, `gen` on `M` becomes `λ_.M`, and `inst` becomes
//! `(M)λy.y`.

use super::tree::{Coercion, NodeKind};
use super::{Obstacle, Translated, TypingTree};
use crate::calculus::Derivation;
use crate::calculus::word::{UNDERSCORE, UPPER_Y, Y};
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

struct DelayedTypes<'s> {
    store: &'s mut Store,
    /// `U`
    unit: Type,
    done: FxHashMap<Type, Type>,
}

impl DelayedTypes<'_> {
    fn delay(&mut self, ty: Type) -> Checked<Type> {
        deeper(|| {
            if let Some(&known) = self.done.get(&ty) {
                return Ok(known);
            }
            let mut layer = self.store.type_shape(ty)?.try_map(|part| self.delay(part))?;
            if let TypeShape::Forall(_, body) = &mut layer {
                *body = self.store.make_type(TypeShape::Arrow(self.unit, *body))?;
            }
            let delayed = self.store.make_type(layer)?;
            self.done.insert(ty, delayed);
            Ok(delayed)
        })
    }

    fn context(&mut self, declarations: &[(Name, Type)]) -> Checked<Vec<(Name, Type)>> {
        declarations.iter().map(|&(name, ty)| Ok((name, self.delay(ty)?))).collect()
    }
}

/// The rewritten derivation, and its statement but for the term, which the kernel builds.
pub fn delay(store: &mut Store, tree: &TypingTree) -> Translated<(Derivation<LmRule>, LmJudgement)> {
    let bound = store.make_type(TypeShape::Bound(0))?;
    let endo = store.make_type(TypeShape::Arrow(bound, bound))?;
    let unit = store.make_type(TypeShape::Forall(UPPER_Y, endo))?;
    let variable = store.make_type(TypeShape::Variable(UPPER_Y))?;
    let mut types = DelayedTypes { store, unit, done: FxHashMap::default() };
    let mut derivation = Derivation::default();
    let mut steps = Vec::new();
    for node in &tree.nodes {
        let ty = types.delay(node.ty)?;
        let mut premises: SmallVec<[_; 3]> = node.premises.iter().map(|&id| steps[id as usize]).collect();
        let shape = types.store.type_shape(ty)?;
        let not_delayable = || Obstacle::NotDelayable(node.origin, node.rule);
        let rule = match node.kind {
            NodeKind::Coercion(Coercion::Gen(eigenvariable)) => {
                let name = types.store.fresh_like(UNDERSCORE);
                premises[0] = derivation.push(LmRule::Abs { name, ty: unit }, &premises);
                LmRule::Gen { ty, eigenvariable }
            }
            NodeKind::Coercion(Coercion::Inst(witness)) => {
                premises[0] = derivation.push(LmRule::Inst { witness: types.delay(witness)? }, &premises);
                let identity = derivation.push(LmRule::Var { name: Y, ty: variable }, &[]);
                let identity = derivation.push(LmRule::Abs { name: Y, ty: variable }, &[identity]);
                let identity = derivation.push(LmRule::Gen { ty: unit, eigenvariable: UPPER_Y }, &[identity]);
                premises.push(identity);
                LmRule::App
            }
            NodeKind::Var(name) => LmRule::Var { name, ty },
            NodeKind::Abs(name) => {
                let TypeShape::Arrow(ty, _) = shape else { return Err(not_delayable()) };
                LmRule::Abs { name, ty }
            }
            NodeKind::App => LmRule::App,
            NodeKind::Mu(name, target) => LmRule::Mu { name, ty, target },
            NodeKind::Pair => LmRule::Pair,
            NodeKind::Let(left, right) => LmRule::Let { left, right },
            NodeKind::Inject(side) => LmRule::Inject { side, ty },
            NodeKind::Case(left, right) => LmRule::Case { left, right },
            NodeKind::Coercion(Coercion::Fold) => LmRule::Fold { ty },
            NodeKind::Coercion(Coercion::Unfold) => LmRule::Unfold,
            NodeKind::Coercion(Coercion::Meet | Coercion::Sub) | NodeKind::Premise { .. } => {
                return Err(not_delayable());
            }
        };
        steps.push(derivation.push(rule, &premises));
    }
    let LmJudgement { hypotheses, term, ty, continuations } = types.store.typing(tree.typing()?).clone();
    let hypotheses = types.context(&hypotheses)?;
    let continuations = types.context(&continuations)?;
    Ok((derivation, LmJudgement { hypotheses, term, ty: types.delay(ty)?, continuations }))
}
