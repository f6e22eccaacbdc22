//! Witnesses for `∃X.A`: what unification gives `X` when a part of `A` meets the dual of a part of the sequent.

use super::kind::Features;
use crate::calculus::word;
use crate::engines::search::{Meter, Searched};
use crate::kernel::{Atom, Binder, Connective, Formula, Shape, Store};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most linear entries whose pairs are tried as witnesses.
const MOST_PAIRED: usize = 8;

/// All the distinct parts of some formulas, outermost first.
pub fn parts(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
    let mut seen = FxHashSet::default();
    let mut parts: Vec<_> = formulas.into_iter().filter(|&formula| seen.insert(formula)).collect();
    let mut next = 0;
    while let Some(&part) = parts.get(next) {
        parts.extend(store.shape(part).children().filter(|&child| seen.insert(child)));
        next += 1;
    }
    parts
}

/// Where witnesses come from.
pub struct Surroundings<'a> {
    pub linear: &'a [Formula],
    pub reusable: &'a [Formula],
    /// The formulas of the whole goal, whose `⅋` are still in one piece.
    pub root: &'a [Formula],
}

/// The witnesses of the right arity, the likeliest first, each with what it costs of a bound on depth.
pub fn witnesses(
    (store, meter, features): (&mut Store, &mut Meter, &mut Features),
    formula: Formula,
    around: &Surroundings,
) -> Searched<Vec<(Formula, u32)>> {
    let Shape::Binder(_, Atom { arity, .. }, body) = store.shape(formula) else { return Ok(Vec::new()) };
    let present = parts(store, [around.linear, around.reusable, &[body]].concat());
    let mut votes: FxHashMap<Formula, u64> = FxHashMap::default();
    let mut patterns = vec![(body, 0)];
    let mut seen = FxHashSet::default();
    while let Some((pattern, depth)) = patterns.pop() {
        if store.loose(pattern) != depth + 1 || !seen.insert((pattern, depth)) {
            continue;
        }
        let shape = store.shape(pattern);
        patterns.extend(shape.children().map(|child| (child, depth + u32::from(matches!(shape, Shape::Binder(..))))));
        let weight = u64::from(store.formula_extent(pattern).size);
        for &other in if weight == 1 { around.linear } else { &present } {
            let mut value = None;
            if unify(store, meter, (pattern, depth), other.dual(), &mut value)? {
                if let Some(value) = value {
                    *votes.entry(value).or_default() += weight;
                }
            }
        }
    }
    let mut candidates = parts(store, present.iter().chain(around.root).copied());
    meter.spend(candidates.len())?;
    candidates.retain(|&part| store.loose(part) == 0 && store.arity(part) == arity);
    candidates.sort_by_key(|&part| store.formula_extent(part).size);
    let mut candidates: Vec<_> = candidates.into_iter().flat_map(|part| [part.dual(), part]).collect();
    candidates.extend(gathered(store, around.linear, arity));
    let any = store.formula(Shape::Bound { index: 0, arity, dual: false })?;
    let any = store.formula(Shape::Binder(Binder::Forall, Atom { name: word::UPPER_X, arity }, any))?;
    candidates.extend([store.nameless(any), store.nameless(any).dual()]);
    let mut seen = FxHashSet::default();
    candidates.retain(|&candidate| seen.insert(candidate));
    candidates.sort_by_key(|candidate| std::cmp::Reverse(votes.get(candidate)));
    // A witness with a quantifier can make the search endless, so it is never free.
    let mut cost = |rank: usize, witness| {
        (rank + 1).ilog2().max(u32::from(features.of(store, witness) & Features::QUANTIFIER != 0))
    };
    Ok(candidates.into_iter().enumerate().map(|(rank, witness)| (witness, cost(rank, witness))).collect())
}

/// The tensors that would take up two of the entries, or all.
fn gathered(store: &mut Store, linear: &[Formula], arity: u32) -> Vec<Formula> {
    let paired = &linear[..linear.len().min(MOST_PAIRED)];
    let pairs = paired
        .iter()
        .enumerate()
        .flat_map(|(i, &a)| paired[i + 1..].iter().flat_map(move |&b| [vec![a, b], vec![b, a]]));
    let groups = pairs.chain([linear.to_vec()]);
    let tensor = |group: Vec<Formula>| {
        group.iter().map(|&entry| u64::from(store.arity(entry))).sum::<u64>().eq(&u64::from(arity)).then_some(())?;
        let (last, others) = group.split_last()?;
        others.iter().try_rfold(last.dual(), |rest, entry| store.binary(Connective::Tensor, entry.dual(), rest)).ok()
    };
    groups.filter_map(tensor).flat_map(|tensor| [tensor, tensor.dual()]).collect()
}

/// The variable of the pattern is the one bound at `depth`. Every other bound variable unifies with anything.
fn unify(
    store: &Store,
    meter: &mut Meter,
    (pattern, depth): (Formula, u32),
    other: Formula,
    value: &mut Option<Formula>,
) -> Searched<bool> {
    deeper(|| {
        meter.spend(1)?;
        if store.arity(pattern) != store.arity(other) {
            return Ok(false);
        }
        let mut inside =
            |part, binders, other, value: &mut _| unify(store, meter, (part, depth + binders), other, value);
        Ok(match (store.shape(pattern), store.shape(other)) {
            (Shape::Bound { index, dual, .. }, _) if index == depth && store.loose(other) == 0 => {
                *value.get_or_insert(other.dual_if(dual)) == other.dual_if(dual)
            }
            (Shape::Bound { .. }, _) | (_, Shape::Bound { .. }) => true,
            _ if store.loose(pattern) + store.loose(other) == 0 => pattern == other,
            (Shape::Binary(c, a, b), Shape::Binary(d, e, f)) => {
                c == d && inside(a, 0, e, value)? && inside(b, 0, f, value)?
            }
            (Shape::Modal(m, a), Shape::Modal(n, b)) => m == n && inside(a, 0, b, value)?,
            (Shape::Binder(p, _, a), Shape::Binder(q, _, b)) => p == q && inside(a, 1, b, value)?,
            _ => false,
        })
    })
}
