//! Helps inference with the *hard* types of a derivation in LLa: those with a binder or a `∩`, which it cannot guess.

use super::reader::TypeReader;
use crate::calculus::Derivation;
use crate::calculus::expression::atoms_of;
use crate::engines::search::infer::{Hint, Hints, Inferred, TypingProblem};
use crate::engines::search::{Budget, Meter};
use crate::kernel::{Checked, Connective, Formula, LmJudgement, Pair, Rule, Shape, Store, Term, TermShape, Type};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// About how many walks over the term it takes to see how far inference gets with one hint.
const WALKS_PER_TRY: usize = 8;

/// The hard types that a derivation by this pair goes through.
pub fn hard_types<'d>(
    store: &mut Store,
    pair: &Pair,
    derivations: impl IntoIterator<Item = &'d Derivation<Rule>>,
) -> Vec<Type> {
    let mut is_hard = FxHashMap::default();
    let mut hard_parts = Vec::new();
    for step in derivations.into_iter().flat_map(|derivation| &derivation.steps) {
        if let Some(formula) = searched_formula(&step.rule) {
            gather_hard(store, formula, &mut is_hard, &mut hard_parts);
        }
    }
    let mut reader = TypeReader::by_pair(pair);
    let mut seen = FxHashSet::default();
    let mut types = Vec::new();
    for part in hard_parts.into_iter().flat_map(|part| [part, part.dual()]) {
        if let Some(ty) = reader.under(store, &[], part)
            && store.loose(ty) == 0
            && seen.insert(store.nameless(ty))
        {
            types.push(ty);
        }
    }
    types
}

/// The formula of a rule in which hard types are looked for.
fn searched_formula(rule: &Rule) -> Option<Formula> {
    use Rule::*;
    match *rule {
        Axiom { formula, .. }
        | Weaken { formula, .. }
        | Forall { formula, .. }
        | Exists { formula, .. }
        | Fold { formula, .. }
        | Join { formula, .. } => Some(formula),
        Cut { .. } | Tensor { .. } | Par { .. } | Protocol { .. } | Contract { .. } | Plus { .. } | With { .. } => None,
        Meet { .. } | Sub { .. } | Congr { .. } | Use { .. } | Assume(_) => None,
        Rename(_) | WeakenContext(_) | Premise { .. } | UseSchema(_) => None,
    }
}

/// Says whether the formula has a binder, a `∧` or a `∨`, and lists the parts that have one.
fn gather_hard(store: &Store, formula: Formula, seen: &mut FxHashMap<Formula, bool>, found: &mut Vec<Formula>) -> bool {
    use Connective::*;
    deeper(|| {
        if let Some(&known) = seen.get(&formula) {
            return known;
        }
        let shape = store.shape(formula);
        let mut is_hard = match shape {
            Shape::Binder(..) | Shape::Binary(Meet | Join, ..) => true,
            Shape::Atom { .. }
            | Shape::Bound { .. }
            | Shape::Binary(Tensor | Par | With | Plus, ..)
            | Shape::Modal(..)
            | Shape::Family { .. }
            | Shape::Context(_) => false,
        };
        for child in shape.children() {
            if gather_hard(store, child, seen, found) {
                is_hard = true;
            }
        }
        if is_hard {
            found.push(formula);
        }
        seen.insert(formula, is_hard);
        is_hard
    })
}

/// Infers a derivation. Where that fails, gives one of `types` to an argument, for as long as that gets further.
pub fn derive(store: &mut Store, goal: &LmJudgement, types: &[Type], budget: &Budget) -> Checked<Inferred> {
    // A type variable that the goal does not have may stand for anything.
    let stated: FxHashSet<_> = atoms_of(store, goal.context().map(|(_, ty)| ty).chain([goal.ty])).into_iter().collect();
    let hint = |&ty: &Type| Hint {
        ty,
        unknowns: atoms_of(store, [ty]).into_iter().filter(|atom| !stated.contains(atom)).collect(),
    };
    let hints: Vec<_> = types.iter().map(hint).collect();
    let mut problem = TypingProblem::of(goal, Hints::default());
    let mut meter = Meter::new(budget.steps());
    let arguments = arguments(store, goal.term);
    let cost = store.term_extent(goal.term).size as usize * WALKS_PER_TRY;
    while problem.derive(store, &mut meter)?.is_none() {
        let mut furthest = problem.progress(store)?;
        let mut best = None;
        let untried: Vec<_> =
            arguments.iter().copied().filter(|argument| !problem.hints.contains_key(argument)).collect();
        'tries: for argument in untried {
            for hint in &hints {
                if meter.spend(cost).is_err() {
                    break 'tries;
                }
                problem.hints.insert(argument, hint.clone());
                let progress = problem.progress(store)?;
                problem.hints.remove(&argument);
                if progress > furthest {
                    furthest = progress;
                    best = Some((argument, hint));
                }
            }
        }
        let Some((argument, hint)) = best else { break };
        problem.hints.insert(argument, hint.clone());
    }
    problem.solve(store, &mut Meter::new(budget.steps()))
}

/// The subterms whose types do not show in the type of the term around them.
fn arguments(store: &Store, term: Term) -> Vec<Term> {
    let mut pending = vec![term];
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        let shape = store.term_shape(term);
        match shape {
            TermShape::App(_, inner) | TermShape::Let(_, _, inner, _) | TermShape::Case(inner, ..) => found.push(inner),
            TermShape::Var(_)
            | TermShape::Abs(..)
            | TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Inject(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => {}
        }
        for (child, _) in shape.children() {
            if seen.insert(child) {
                pending.push(child);
            }
        }
    }
    found
}
