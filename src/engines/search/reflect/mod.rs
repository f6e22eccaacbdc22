//! The converse of the translation theorem: from a theorem of LLa back to a typing.

mod simple;

pub use simple::simple;

use super::infer::{Hint, Hints, Inferred, Problem};
use super::{Budget, Meter};
use crate::calculus::Derivation;
use crate::calculus::expression::{atoms_of, free_variables};
use crate::kernel::{
    Atom, Binder, Checked, Connective, Entry, Formula, LmJudgement, Modality, Name, Pair, Rule, Shape,
};
use crate::kernel::{Sort, Store, Term, TermShape, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// Why a theorem is the translation of no judgement.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum NoImage {
    /// This entry is not the translation of a declaration, or of the result.
    Entry(Entry),
    /// No entry is left for the result.
    Result,
    Process,
}

/// Reads types off their translations.
struct Reader<'a> {
    /// None for the translation of simple types.
    pair: Option<&'a Pair>,
    done: FxHashMap<Formula, Option<Type>>,
}

impl Reader<'_> {
    /// The `A` of `γA*`.
    fn under(&mut self, store: &mut Store, word: &[Modality], formula: Formula) -> Option<Type> {
        deeper(|| {
            let formula = store.under(word, formula).ok()?;
            if let Some(&known) = self.done.get(&formula) {
                return known;
            }
            let ty = self.layer(store, formula).and_then(|layer| store.make_type(layer).ok());
            self.done.insert(formula, ty);
            ty
        })
    }

    fn layer(&mut self, store: &mut Store, formula: Formula) -> Option<TypeShape> {
        let (gamma, delta, arity) =
            self.pair.map_or((&[Modality::Bang][..], &[][..], 1), |pair| (&pair.gamma, &pair.delta, 2));
        let shape = store.shape(formula);
        let is_simple = self.pair.is_none();
        let mut part = |word: &[Modality], formula| self.under(store, word, formula);
        Some(match shape {
            Shape::Atom { atom, dual: false } if atom.arity == arity => TypeShape::Variable(atom.name),
            Shape::Binary(Connective::Par, a, b) => TypeShape::Arrow(part(gamma, a.dual())?, part(delta, b)?),
            _ if is_simple => return None,
            Shape::Bound { index, arity: 2, dual: false } => TypeShape::Bound(index),
            Shape::Binary(Connective::Tensor, a, b) => TypeShape::Product(part(gamma, a)?, part(gamma, b)?),
            Shape::Binary(Connective::Plus, a, b) => {
                let word = [&[Modality::Up], gamma].concat();
                TypeShape::Sum(part(&word, a)?, part(&word, b)?)
            }
            Shape::Binary(Connective::Meet, a, b) => TypeShape::Meet(part(&[], a)?, part(&[], b)?),
            Shape::Binder(Binder::Forall, Atom { name, arity: 2 }, a) => TypeShape::Forall(name, part(&[], a)?),
            Shape::Binder(Binder::Mu, Atom { name, arity: 2 }, a) => TypeShape::Mu(name, part(&[], a)?),
            _ => return None,
        })
    }
}

/// The judgement on `term` whose translation has these entries, with its result on the channel `result`.
pub fn modal(
    store: &mut Store,
    pair: &Pair,
    entries: &[Entry],
    term: Term,
    result: Name,
) -> Result<LmJudgement, NoImage> {
    let mut reader = Reader { pair: Some(pair), done: FxHashMap::default() };
    let sorts: FxHashMap<_, _> = free_variables(store, term).into_iter().map(|(sort, name)| (name, sort)).collect();
    let mut hypotheses = Vec::new();
    let mut continuations = Vec::new();
    let mut ty = None;
    for entry in entries {
        let argument = reader.under(store, &pair.gamma, entry.formula.dual());
        match (entry.channels.front().copied(), argument, reader.under(store, &pair.delta, entry.formula)) {
            (Some(u), _, Some(own)) if u == result => ty = Some(own),
            (Some(x), Some(own), _) if x != result && sorts.get(&x) != Some(&Sort::Mu) => hypotheses.push((x, own)),
            (Some(a), _, Some(own)) if sorts.get(&a) != Some(&Sort::Lambda) => continuations.push((a, own)),
            _ => return Err(NoImage::Entry(entry.clone())),
        }
    }
    Ok(LmJudgement { hypotheses, term, ty: ty.ok_or(NoImage::Result)?, continuations })
}

/// The types with a binder or a `∩` that a derivation by this pair goes through. Inference cannot guess those.
pub fn hard_types<'d>(
    store: &mut Store,
    pair: &Pair,
    derivations: impl IntoIterator<Item = &'d Derivation<Rule>>,
) -> Vec<Type> {
    let formulas =
        derivations.into_iter().flat_map(|derivation| &derivation.steps).filter_map(|step| match step.rule {
            Rule::Axiom { formula, .. } | Rule::Weaken { formula, .. } | Rule::Forall { formula, .. } => Some(formula),
            Rule::Exists { formula, .. } | Rule::Fold { formula, .. } | Rule::Join { formula, .. } => Some(formula),
            _ => None,
        });
    let mut reader = Reader { pair: Some(pair), done: FxHashMap::default() };
    let mut seen = FxHashMap::default();
    let mut found = Vec::new();
    for formula in formulas.collect::<Vec<_>>() {
        gather_hard(store, formula, &mut seen, &mut found);
    }
    let mut types: Vec<_> = found
        .into_iter()
        .flat_map(|part| [part, part.dual()])
        .filter_map(|part| reader.under(store, &[], part))
        .collect();
    let mut seen = FxHashSet::default();
    types.retain(|&ty| store.loose(ty) == 0 && seen.insert(store.nameless(ty)));
    types
}

/// Says whether the formula has a binder, a `∧` or a `∨`, and lists the parts that have one.
fn gather_hard(store: &Store, formula: Formula, seen: &mut FxHashMap<Formula, bool>, found: &mut Vec<Formula>) -> bool {
    deeper(|| {
        if let Some(&known) = seen.get(&formula) {
            return known;
        }
        let shape = store.shape(formula);
        let own = matches!(shape, Shape::Binder(..) | Shape::Binary(Connective::Meet | Connective::Join, ..));
        let is_hard = shape.children().fold(own, |is_hard, child| gather_hard(store, child, seen, found) | is_hard);
        found.extend(is_hard.then_some(formula));
        seen.insert(formula, is_hard);
        is_hard
    })
}

/// Infers a derivation. Where that fails, gives one of `types` to an argument, for as long as that gets further.
pub fn derive(store: &mut Store, goal: &LmJudgement, types: &[Type], budget: &Budget) -> Checked<Inferred> {
    const WALKS_PER_TRY: usize = 8;
    let stated: FxHashSet<_> = atoms_of(store, goal.context().map(|(_, ty)| ty).chain([goal.ty])).into_iter().collect();
    let hint = |&ty: &Type| Hint {
        ty,
        unknowns: atoms_of(store, [ty]).into_iter().filter(|atom| !stated.contains(atom)).collect(),
    };
    let hints: Vec<_> = types.iter().map(hint).collect();
    let mut problem = Problem::of(goal, Hints::default());
    let mut meter = Meter(budget.steps());
    let arguments = arguments(store, goal.term);
    let cost = store.term_extent(goal.term).size as usize * WALKS_PER_TRY;
    while problem.derive(store, &mut meter)?.is_none() {
        let mut best = (problem.progress(store)?, None);
        let untried =
            arguments.iter().filter(|argument| !problem.hints.contains_key(argument)).copied().collect::<Vec<_>>();
        for (argument, hint) in untried.into_iter().flat_map(|argument| hints.iter().map(move |hint| (argument, hint)))
        {
            if meter.spend(cost).is_err() {
                break;
            }
            problem.hints.insert(argument, hint.clone());
            let progress = problem.progress(store)?;
            best = if progress > best.0 { (progress, Some((argument, hint.clone()))) } else { best };
            problem.hints.remove(&argument);
        }
        let Some((argument, hint)) = best.1 else { break };
        problem.hints.insert(argument, hint);
    }
    problem.solve(store, &mut Meter(budget.steps()))
}

/// The subterms whose types do not show in the type of the term around them.
fn arguments(store: &Store, term: Term) -> Vec<Term> {
    let mut pending = vec![term];
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        let shape = store.term_shape(term);
        if let TermShape::App(_, inner) | TermShape::Let(_, _, inner, _) | TermShape::Case(inner, ..) = shape {
            found.push(inner);
        }
        pending.extend(shape.children().map(|(child, _)| child).filter(|&child| seen.insert(child)));
    }
    found
}
