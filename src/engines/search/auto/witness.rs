//! Witnesses for `∃X.A`: the closed parts of the goal that have the arity of `X`, and a few formulas made of them.
//!
//! They are ranked by votes. When a part of `A` unifies with the dual of a part of the sequent, the value that this
//! gives `X` gets as many votes as that part of `A` is large. In `⊢ ↑Y^, ∃Z. ↓Z`, the part `↓Z` meets `↓Y`, so `Y` is
//! tried first. The list is never complete, so a search that runs out of it refutes nothing.

use super::kind::FeatureCache;
use crate::calculus::word;
use crate::engines::search::{Meter, Searched};
use crate::kernel::{Atom, Binder, Connective, Formula, Shape, Store};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// The most linear entries whose pairs are tried as witnesses.
const MOST_PAIRED: usize = 8;

/// Where witnesses come from.
pub struct Surroundings<'a> {
    pub linear: &'a [Formula],
    pub reusable: &'a [Formula],
    /// The formulas of the whole goal, whose `⅋` are still in one piece.
    pub root: &'a [Formula],
}

pub struct Witness {
    pub formula: Formula,
    /// What trying it takes from a bound on depth.
    pub cost: u32,
}

/// A part of the body of the `∃`. The variable that is wanted is bound so many binders above it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct BodyPart {
    formula: Formula,
    depth: u32,
}

/// All the distinct parts of some formulas, outermost first.
pub fn subformulas(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
    let mut seen = FxHashSet::default();
    let mut parts = Vec::new();
    for formula in formulas {
        if seen.insert(formula) {
            parts.push(formula);
        }
    }
    let mut next = 0;
    while let Some(&part) = parts.get(next) {
        for child in store.shape(part).children() {
            if seen.insert(child) {
                parts.push(child);
            }
        }
        next += 1;
    }
    parts
}

/// The witnesses of the right arity, the likeliest first.
pub fn witnesses(
    store: &mut Store,
    meter: &mut Meter,
    features: &mut FeatureCache,
    formula: Formula,
    around: &Surroundings,
) -> Searched<Vec<Witness>> {
    let Shape::Binder(_, Atom { arity, .. }, body) = store.shape(formula) else { return Ok(Vec::new()) };
    let present = subformulas(store, [around.linear, around.reusable, &[body]].concat());
    let votes = votes(store, meter, body, around.linear, &present)?;

    let mut parts = subformulas(store, present.iter().chain(around.root).copied());
    meter.spend(parts.len())?;
    parts.retain(|&part| store.loose(part) == 0 && store.arity(part) == arity);
    parts.sort_by_key(|&part| store.formula_extent(part).size);
    let mut candidates: Vec<_> = parts.into_iter().flat_map(|part| [part.dual(), part]).collect();
    candidates.extend(gathered(store, around.linear, arity));
    // `∀X.X` and its dual serve where any witness will do, and the goal has no part of this arity.
    let variable = store.formula(Shape::Bound { index: 0, arity, dual: false })?;
    let any = store.formula(Shape::Binder(Binder::Forall, Atom { name: word::UPPER_X, arity }, variable))?;
    candidates.extend([store.nameless(any), store.nameless(any).dual()]);
    let mut seen = FxHashSet::default();
    candidates.retain(|&candidate| seen.insert(candidate));
    candidates.sort_by_key(|candidate| Reverse(votes.get(candidate)));

    let mut witnesses = Vec::with_capacity(candidates.len());
    for (rank, formula) in candidates.into_iter().enumerate() {
        // A witness with a quantifier can make the search endless, so it is never free.
        let least_cost = if features.of(store, formula).quantifier { 1 } else { 0 };
        witnesses.push(Witness { formula, cost: (rank + 1).ilog2().max(least_cost) });
    }
    Ok(witnesses)
}

/// The votes for each value of the variable of `body`. The bare variable would unify with every part that is
/// `present`, so it meets only the whole `linear` entries.
fn votes(
    store: &Store,
    meter: &mut Meter,
    body: Formula,
    linear: &[Formula],
    present: &[Formula],
) -> Searched<FxHashMap<Formula, u64>> {
    let mut votes = FxHashMap::default();
    let mut patterns = vec![BodyPart { formula: body, depth: 0 }];
    let mut seen = FxHashSet::default();
    while let Some(pattern) = patterns.pop() {
        let has_variable = store.loose(pattern.formula) == pattern.depth + 1;
        if !has_variable || !seen.insert(pattern) {
            continue;
        }
        let shape = store.shape(pattern.formula);
        let depth = if matches!(shape, Shape::Binder(..)) { pattern.depth + 1 } else { pattern.depth };
        patterns.extend(shape.children().map(|formula| BodyPart { formula, depth }));
        let size = u64::from(store.formula_extent(pattern.formula).size);
        let others = if size == 1 { linear } else { present };
        for &other in others {
            let mut value = None;
            if unify(store, meter, pattern, other.dual(), &mut value)?
                && let Some(value) = value
            {
                *votes.entry(value).or_default() += size;
            }
        }
    }
    Ok(votes)
}

/// The tensors of this arity that would take up two of the entries, or all, and their duals.
fn gathered(store: &mut Store, linear: &[Formula], arity: u32) -> Vec<Formula> {
    let paired = &linear[..linear.len().min(MOST_PAIRED)];
    let mut groups = Vec::new();
    for (position, &a) in paired.iter().enumerate() {
        for &b in &paired[position + 1..] {
            groups.extend([vec![a, b], vec![b, a]]);
        }
    }
    groups.push(linear.to_vec());
    let mut tensors = Vec::new();
    for group in groups {
        let group_arity: u64 = group.iter().map(|&entry| u64::from(store.arity(entry))).sum();
        if group_arity == u64::from(arity)
            && let Some(tensor) = tensor_of_duals(store, &group)
        {
            tensors.extend([tensor, tensor.dual()]);
        }
    }
    tensors
}

fn tensor_of_duals(store: &mut Store, formulas: &[Formula]) -> Option<Formula> {
    let (last, others) = formulas.split_last()?;
    let mut tensor = last.dual();
    for other in others.iter().rev() {
        tensor = store.binary(Connective::Tensor, other.dual(), tensor).ok()?;
    }
    Some(tensor)
}

/// `value` is that of the pattern's variable, once it has one. Every other bound variable unifies with anything.
fn unify(
    store: &Store,
    meter: &mut Meter,
    BodyPart { formula, depth }: BodyPart,
    other: Formula,
    value: &mut Option<Formula>,
) -> Searched<bool> {
    deeper(|| {
        meter.spend(1)?;
        if store.arity(formula) != store.arity(other) {
            return Ok(false);
        }
        let mut inside =
            |formula, depth, other, value: &mut _| unify(store, meter, BodyPart { formula, depth }, other, value);
        Ok(match (store.shape(formula), store.shape(other)) {
            (Shape::Bound { index, dual, .. }, _) if index == depth && store.loose(other) == 0 => {
                let proposed = other.dual_if(dual);
                let settled = *value.get_or_insert(proposed);
                settled == proposed
            }
            (Shape::Bound { .. }, _) | (_, Shape::Bound { .. }) => true,
            _ if store.loose(formula) == 0 && store.loose(other) == 0 => formula == other,
            (Shape::Binary(c, a, b), Shape::Binary(d, e, f)) => {
                c == d && inside(a, depth, e, value)? && inside(b, depth, f, value)?
            }
            (Shape::Modal(m, a), Shape::Modal(n, b)) => m == n && inside(a, depth, b, value)?,
            (Shape::Binder(p, _, a), Shape::Binder(q, _, b)) => p == q && inside(a, depth + 1, b, value)?,
            (Shape::Family { family: f, argument: a, dual: s }, Shape::Family { family: g, argument: b, dual: t }) => {
                f == g && s == t && inside(a, depth, b, value)?
            }
            (Shape::Atom { .. } | Shape::Binary(..) | Shape::Modal(..) | Shape::Binder(..), _) => false,
            (Shape::Family { .. } | Shape::Context(_), _) => false,
        })
    })
}
