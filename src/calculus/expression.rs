//! Questions about the kernel's expressions, and operations on them, that no rule needs.

use super::unknowns::layers;
use crate::kernel::{
    Atom, Binder, Checked, Entry, Formula, Key, LmJudgement, Name, Process, ProcessShape, Scope, Shape, Sort, Store,
    Type,
};
use crate::kernel::{Table, Term, TermShape};
use crate::memory::deeper;
use smallvec::SmallVec;

/// Which of the two systems a formula belongs to. The kernel stores a type of λμ as a formula.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum System {
    Lla,
    Lm,
}

/// The channels of a sequent, in order.
pub fn channels_of(entries: &[Entry]) -> impl Iterator<Item = Name> {
    entries.iter().flat_map(|entry| entry.channels.iter().copied())
}

/// `Γ ⊢ M : A | Δ`, from the variables of both sorts.
pub fn lm_judgement(context: impl IntoIterator<Item = ((Sort, Name), Type)>, term: Term, ty: Type) -> LmJudgement {
    let mut judgement = LmJudgement { hypotheses: Vec::new(), term, ty, continuations: Vec::new() };
    for ((sort, name), ty) in context {
        match sort {
            Sort::Lambda => judgement.hypotheses.push((name, ty)),
            Sort::Mu => judgement.continuations.push((name, ty)),
        }
    }
    judgement
}

/// The free atoms of some formulas, in the order in which they first occur.
pub fn atoms_of(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Atom> {
    let atom = |shape| if let Shape::Atom { atom, .. } = shape { Some(atom) } else { None };
    layers(store, formulas).filter_map(atom).collect()
}

/// Binds an atom of a closed formula: `∀X.A` from `X` and `A`, and likewise for the other binders.
pub fn bind(store: &mut Store, binder: Binder, atom: Atom, body: Formula) -> Checked<Formula> {
    let body = store.rewrite(body, &mut |store, part, index| {
        let Shape::Atom { atom: found, dual } = store.shape(part) else { return Ok(None) };
        if found != atom {
            return Ok(Some(part));
        }
        store.formula(Shape::Bound { index, arity: atom.arity, dual: dual != (binder == Binder::Nu) }).map(Some)
    })?;
    store.formula(Shape::Binder(binder, atom, body))
}

/// The free variables of a term within the kernel's limits, in the order in which they first occur.
pub fn free_variables(store: &Store, term: Term) -> Vec<(Sort, Name)> {
    fn visit(store: &Store, term: Term, bound: &mut Scope<(Sort, Name), ()>, found: &mut Vec<(Sort, Name)>) {
        deeper(|| {
            let shape = store.term_shape(term);
            if let Some(variable) = shape.occurrence()
                && bound.get(variable).is_none()
            {
                found.push(variable);
            }
            for (child, variables) in shape.children() {
                for &variable in variables.iter().flatten() {
                    bound.bind(variable, ());
                }
                visit(store, child, bound, found);
                bound.leave(variables.iter().flatten().count());
            }
        });
    }
    let mut found = Vec::new();
    visit(store, term, &mut Scope::default(), &mut found);
    without_repeats(found)
}

/// The same former with other subterms and other names: those that it binds, in order, then the one that it uses.
pub fn refill(shape: TermShape, names: &[Name], terms: &[Term]) -> TermShape {
    match shape {
        TermShape::Var(_) => TermShape::Var(names[0]),
        TermShape::Abs(..) => TermShape::Abs(names[0], terms[0]),
        TermShape::App(..) => TermShape::App(terms[0], terms[1]),
        TermShape::Mu(..) => TermShape::Mu(names[0], names[1], terms[0]),
        TermShape::Pair(..) => TermShape::Pair(terms[0], terms[1]),
        TermShape::Let(..) => TermShape::Let(names[0], names[1], terms[0], terms[1]),
        TermShape::Inject(side, _) => TermShape::Inject(side, terms[0]),
        TermShape::Case(..) => TermShape::Case(terms[0], (names[0], terms[1]), (names[1], terms[2])),
        TermShape::Unknown(_) => shape,
        TermShape::Given(_, sort, _) => TermShape::Given(terms[0], sort, names[0]),
    }
}

/// The free names of a process, in the order in which they first occur. None, if it is beyond the kernel's limits.
pub fn free_channels(store: &Store, process: Process) -> Vec<Name> {
    /// `scope` gives what a name stands for: a free name, or `None` if it is bound.
    fn visit(store: &Store, process: Process, scope: &mut Scope<Name, Option<Name>>, found: &mut Vec<Name>) {
        deeper(|| {
            let meaning = |name| scope.get(name).unwrap_or(Some(name));
            let (bindings, body): (SmallVec<[_; 4]>, _) = match store.process_shape(process) {
                ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                    for &part in parts {
                        visit(store, part, scope, found);
                    }
                    return;
                }
                &ProcessShape::Equator(x, y) => return found.extend([x, y].into_iter().filter_map(meaning)),
                ProcessShape::Unknown(_, channels) => {
                    return found.extend(channels.iter().copied().filter_map(meaning));
                }
                ProcessShape::Hide(names, body) => (names.iter().map(|&name| (name, None)).collect(), body),
                ProcessShape::Prefix { subject, objects, body, .. } => {
                    found.extend(meaning(*subject));
                    (objects.iter().map(|&name| (name, None)).collect(), body)
                }
                ProcessShape::Rename(pairs, body) => {
                    (pairs.iter().map(|&(name, target)| (name, meaning(target))).collect(), body)
                }
            };
            for &(name, meaning) in &bindings {
                scope.bind(name, meaning);
            }
            visit(store, *body, scope, found);
            scope.leave(bindings.len());
        });
    }
    let mut found = Vec::new();
    if store.process_extent(process).within_limits().is_ok() {
        visit(store, process, &mut Scope::default(), &mut found);
    }
    without_repeats(found)
}

fn without_repeats<T: Key>(items: Vec<T>) -> Vec<T> {
    let mut seen = Table::default();
    let mut firsts = Vec::new();
    for item in items {
        if seen.insert(item, ()).is_none() {
            firsts.push(item);
        }
    }
    firsts
}
