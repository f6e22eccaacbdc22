//! When a failure of inference shows that there is no derivation.

use super::Untypable;
use crate::kernel::{LmJudgement, Store, Type, TypeShape};
use rustc_hash::FxHashSet;

/// Whether this failure of `infer` shows that no simple types for the subterms derive the goal. A `∀` or a `∩` in
/// the type of the goal loses nothing, since it only stands for other goals. Anywhere else they and `μ` have more uses
/// than inference tries.
pub fn is_refutation(store: &Store, goal: &LmJudgement, why: Untypable) -> bool {
    let Untypable::Clash { found, needed, .. } = why else { return true };
    let mut simple: Vec<_> = goal.context().map(|(_, ty)| ty).chain([found, needed]).collect();
    let mut wanted = vec![goal.ty];
    let mut seen = FxHashSet::default();
    while let Some(ty) = wanted.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match store.type_shape(ty) {
            Ok(TypeShape::Arrow(a, b)) => {
                simple.push(a);
                wanted.push(b);
            }
            Ok(TypeShape::Product(a, b) | TypeShape::Sum(a, b) | TypeShape::Meet(a, b)) => wanted.extend([a, b]),
            Ok(TypeShape::Family(..)) => simple.push(ty),
            Ok(TypeShape::Forall(_, body)) => wanted.push(body),
            Ok(TypeShape::Variable(_) | TypeShape::Bound(_)) => {}
            Ok(TypeShape::Mu(..)) | Err(_) => return false,
        }
    }
    are_simple(store, simple)
}

/// Whether these types have no `∀`, `∩` or `μ`.
fn are_simple(store: &Store, mut pending: Vec<Type>) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match store.type_shape(ty) {
            Ok(TypeShape::Arrow(a, b) | TypeShape::Product(a, b) | TypeShape::Sum(a, b)) => pending.extend([a, b]),
            Ok(TypeShape::Variable(_) | TypeShape::Bound(_)) => {}
            Ok(TypeShape::Family(_, a)) => pending.push(a),
            Ok(TypeShape::Forall(..) | TypeShape::Meet(..) | TypeShape::Mu(..)) | Err(_) => return false,
        }
    }
    true
}
