//! Type inference for λμ with products and sums, by unification.
//!
//! A *walk* goes down the term with the type that is *needed* of each subterm. A type that is not yet known is an
//! *unknown*, and each form of term sets an equation, which unification solves at once (Robinson, *A machine-oriented
//! logic based on the resolution principle*, 1965). Take `λf. λx. f x`, of which an unknown `t` is needed.
//!
//! 1. `λf` sets `t = a → b`, gives `f` the type `a`, and needs `b` of its body. `λx` likewise sets `b = c → d`.
//! 2. `f x` sets `a = e → g` and `g = d`, and needs `e` of `x`, which sets `c = e`.
//! 3. So `t` is `(c → d) → c → d`. Nothing constrains `c` and `d`, and `principal` names them `A` and `B`.
//!
//! On its way the walk drafts the derivation, whose types are filled in at the end. For `λx. x x` the equations are
//! `a = e → g` and `a = e`, which only an infinite type solves. Such cycles are looked for once, after the walk.
//!
//! The form of a term does not say where the rules for `∀`, `∩` and `μ` go. A walk introduces these where the needed
//! type has them, and removes them from the types of variables. It is tried with three strategies, and with each side
//! of each `∩`, within the budget.
//!
//! # Why a refutation is exhaustive
//!
//! With simple types each form of term has one rule, so every derivation solves the same equations, and unification
//! finds a solution if there is one. So a clash shows that no simple types for the subterms derive the goal. With `∀`,
//! `∩` or `μ` among the types that are given, the walks try only some uses of them. [`is_refutation`] tells the cases
//! apart.

mod application;
mod choices;
mod draft;
mod graph;
mod principal;
mod problem;
mod refutation;
#[cfg(test)]
mod tests;
mod walk;

pub use principal::principal;
pub use problem::TypingProblem;
pub use refutation::is_refutation;
pub use walk::{Hint, Hints};

use super::{Budget, Meter};
use crate::calculus::Derivation;
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Sort, Store, Term, Type};

/// Why a term has no derivation. A type variable with a fresh name stands for a type that is still free.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Untypable {
    Clash { at: Term, found: Type, needed: Type, reason: Reason },
    Unbound { at: Term, sort: Sort, name: Name },
}

/// Why two types cannot be made equal.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reason {
    Different,
    /// One would have to contain itself.
    Cyclic,
    /// A variable of a `∀` would leave its scope.
    Escape,
}

pub type Inferred = Result<Derivation<LmRule>, Untypable>;

/// A derivation of the goal, still to be replayed. Types that nothing constrains become a variable of the goal.
pub fn infer(store: &mut Store, goal: &LmJudgement, budget: &Budget) -> Checked<Inferred> {
    TypingProblem::of(goal, Hints::default()).solve(store, &mut Meter::new(budget.steps()))
}
