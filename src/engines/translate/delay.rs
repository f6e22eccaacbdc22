//! `delayed`: makes every generalised term an abstraction, and every instantiated one a function that is applied.
//!
//! With `U = ∀Y.Y → Y`, the type `∀X.A` becomes `∀X.(U → A)`, `gen` on `M` becomes `λ_.M`, and `inst` becomes `(M)λy.y`.

use super::tree::Kind;
use super::{Obstacle, Translated, Tree};
use crate::calculus::Derivation;
use crate::calculus::word::{UNDERSCORE, UPPER_Y, Y};
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

struct Types<'s> {
    store: &'s mut Store,
    unit: Type,
    done: FxHashMap<Type, Type>,
}

impl Types<'_> {
    fn delay(&mut self, ty: Type) -> Checked<Type> {
        deeper(|| {
            if let Some(&known) = self.done.get(&ty) {
                return Ok(known);
            }
            let layer = match self.store.type_shape(ty)?.try_map(|part| self.delay(part))? {
                TypeShape::Forall(name, body) => {
                    TypeShape::Forall(name, self.store.make_type(TypeShape::Arrow(self.unit, body))?)
                }
                layer => layer,
            };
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
pub fn delay(store: &mut Store, tree: &Tree) -> Translated<(Derivation<LmRule>, LmJudgement)> {
    let bound = store.make_type(TypeShape::Bound(0))?;
    let endo = store.make_type(TypeShape::Arrow(bound, bound))?;
    let unit = store.make_type(TypeShape::Forall(UPPER_Y, endo))?;
    let variable = store.make_type(TypeShape::Variable(UPPER_Y))?;
    let mut types = Types { store, unit, done: FxHashMap::default() };
    let mut derivation = Derivation::default();
    let mut steps = Vec::new();
    for node in &tree.nodes {
        let (ty, mut premises): (_, SmallVec<[_; 3]>) =
            (types.delay(node.ty)?, node.premises.iter().map(|&id| steps[id as usize]).collect());
        let rule = match (node.kind, types.store.type_shape(ty)?) {
            (Kind::Gen(eigenvariable), _) => {
                premises[0] =
                    derivation.push(LmRule::Abs { name: types.store.fresh_like(UNDERSCORE), ty: unit }, &premises);
                LmRule::Gen { ty, eigenvariable }
            }
            (Kind::Inst(witness), _) => {
                premises[0] = derivation.push(LmRule::Inst { witness: types.delay(witness)? }, &premises);
                let identity = derivation.push(LmRule::Var { name: Y, ty: variable }, &[]);
                let identity = derivation.push(LmRule::Abs { name: Y, ty: variable }, &[identity]);
                premises.push(derivation.push(LmRule::Gen { ty: unit, eigenvariable: UPPER_Y }, &[identity]));
                LmRule::App
            }
            (Kind::Var(name), _) => LmRule::Var { name, ty },
            (Kind::Abs(name), TypeShape::Arrow(ty, _)) => LmRule::Abs { name, ty },
            (Kind::App, _) => LmRule::App,
            (Kind::Mu(name, target), _) => LmRule::Mu { name, ty, target },
            (Kind::Pair, _) => LmRule::Pair,
            (Kind::Let(left, right), _) => LmRule::Let { left, right },
            (Kind::Inject(side), _) => LmRule::Inject { side, ty },
            (Kind::Case(left, right), _) => LmRule::Case { left, right },
            (Kind::Fold, _) => LmRule::Fold { ty },
            (Kind::Unfold, _) => LmRule::Unfold,
            _ => return Err(Obstacle::NotDelayable(node.origin, node.rule)),
        };
        steps.push(derivation.push(rule, &premises));
    }
    let LmJudgement { hypotheses, term, ty, continuations } = types.store.typing(tree.typing).clone();
    let hypotheses = types.context(&hypotheses)?;
    let continuations = types.context(&continuations)?;
    Ok((derivation, LmJudgement { hypotheses, term, ty: types.delay(ty)?, continuations }))
}
