//! The search for evidence of `A ≤ B`.
//!
//! Transitivity would leave a middle formula to guess, so the search has *moves* in its place (`moves`): the rules with
//! transitivity built in, read from the conclusion upward. Take `!(X ∧ Y) ≤ ↓(Y ∨ Z)`.
//!
//! 1. The one move from `!` to `↓` leaves `X ∧ Y ≤ Y ∨ Z`.
//! 2. There are four moves: keep one side of the `∧`, or one of the `∨`. Keeping `X` leads to `X ≤ Y` or `X ≤ Z`, which
//!    have no move. Keeping `Y` leads to `Y ≤ Y ∨ Z`.
//! 3. Moves are written for `∧` alone, so this is read as its dual, `Y^ ∧ Z^ ≤ Y^`. That leaves `Y^ ≤ Y^`, which holds.
//!
//! On the way back each move writes the lines of evidence that it stands for (`evidence`), and the kernel replays them.
//!
//! # Why a refutation is exhaustive
//!
//! An inequality holds exactly when one of its moves leads to inequalities that hold. Without quantifiers and fix
//! points each move makes it smaller, so trying them all decides: `↓X ≤ !X` has no move, and is refuted.
//!
//! With them the question is undecidable, and `prove` works in passes. The first only pairs off like binders. Later
//! ones take witnesses from a *relaxation* (`bounds`), an easier problem that every true inequality passes, and allow
//! more and more inductions on a branch. A witness or an induction that fails refutes nothing. There the answer is `No`
//! only if the relaxation fails, or if the unfolding of a fix point, which is equivalent to it, is refuted.
//!
//! A family `F(A)` is below nothing but itself, as far as the rules go. Yet `F(X ∧ X) ≤ F(X)` holds of every instance.
//! So an inequality with families is refuted only if it fails with an atom for each of them.

mod bounds;
mod evidence;
mod moves;
mod prove;
#[cfg(test)]
mod tests;

use super::{Budget, Found};
use crate::calculus::families_of;
use crate::kernel::{Atom, Binder, Checked, Formula, Shape, Store, SubRule};
use moves::{Inequality, Move};
use prove::SubtypeSearch;
use rustc_hash::FxHashMap;

/// Evidence for `below ≤ above`, which the kernel has replayed. `No` means that there is none.
pub fn subtype(store: &mut Store, below: Formula, above: Formula, budget: &Budget) -> Checked<Found<Vec<SubRule>>> {
    let mut search = SubtypeSearch::new(store);
    let found = search.run(Inequality { below, above }, budget);
    let found = found.map(|last| search.into_lines().needed_for(last));
    if let Found::Yes(evidence) = &found {
        store.subtype(evidence)?;
    }
    if matches!(found, Found::No) && !fails_with_constant_families(store, [below, above], budget)? {
        return Ok(Found::GaveUp);
    }
    Ok(found)
}

/// For an inequality that the search has refuted: whether it still fails with an atom of its own for each family.
fn fails_with_constant_families(store: &mut Store, sides: [Formula; 2], budget: &Budget) -> Checked<bool> {
    let mut constants = FxHashMap::default();
    for family in families_of(store, sides) {
        let name = store.fresh();
        let constant = store.atom(Atom { name, ..family.atom })?;
        let parameter = Atom { name, arity: family.parameter_arity };
        constants.insert(family.atom, store.formula(Shape::Binder(Binder::Forall, parameter, constant))?);
    }
    if constants.is_empty() {
        return Ok(true);
    }
    let below = store.substitute(sides[0], &constants)?;
    let above = store.substitute(sides[1], &constants)?;
    Ok(matches!(subtype(store, below, above, budget)?, Found::No))
}

/// For a false inclusion, ever smaller false ones that it needs, as their two sides.
pub fn obstacles(store: &mut Store, below: Formula, above: Formula, budget: &Budget) -> Vec<(Formula, Formula)> {
    let mut goal = Inequality { below, above };
    let mut search = SubtypeSearch::new(store);
    search.run(goal, budget);
    let mut obstacles = Vec::new();
    while let Some(inner) = obstacle(&search, goal) {
        obstacles.push((inner.below, inner.above));
        goal = inner;
    }
    obstacles
}

/// A refuted premise of the goal's only move.
fn obstacle(search: &SubtypeSearch, goal: Inequality) -> Option<Inequality> {
    let [only] = goal.moves(search.store())[..] else { return None };
    let is_refuted = |premise: &Inequality| search.has_refuted(*premise);
    match only.play {
        Move::Meet(premises) | Move::Binary(_, premises) => premises.into_iter().find(is_refuted),
        Move::Modal(_, premise) | Move::Serve(premise) => Some(premise).filter(is_refuted),
        Move::Project(..) | Move::Generalise(_) | Move::Instance(_) | Move::Least | Move::Greatest => None,
    }
}
