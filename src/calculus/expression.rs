//! Questions about the kernel's expressions, and operations on them, that no rule needs.

use crate::kernel::{Atom, Binder, Checked, Few, Formula, Key, Name, Process, ProcessShape, Scope, Shape, Sort, Store};
use crate::kernel::{Table, Term, TermShape};
use crate::memory::deeper;

/// The free atoms of some formulas, in the order in which they first occur.
pub fn atoms_of(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Atom> {
    let mut pending: Vec<_> = formulas.into_iter().collect();
    pending.reverse();
    let mut atoms = Vec::new();
    let mut seen = Table::default();
    while let Some(formula) = pending.pop() {
        if seen.insert(formula.min(formula.dual()), ()).is_none() {
            match store.shape(formula) {
                Shape::Atom { atom, .. } => atoms.push(atom),
                Shape::Binary(_, a, b) => pending.extend([b, a]),
                shape => pending.extend(shape.children()),
            }
        }
    }
    atoms
}

/// Binds an atom of a closed formula: `∀X.A` from `X` and `A`, and likewise for the other binders.
pub fn bind(store: &mut Store, binder: Binder, atom: Atom, body: Formula) -> Checked<Formula> {
    let body = store.rewrite(body, &mut |store, part, index| match store.shape(part) {
        _ if !store.may_contain(part, atom) => Ok(Some(part)),
        Shape::Atom { atom: found, dual } if found == atom => {
            store.formula(Shape::Bound { index, arity: atom.arity, dual: dual != (binder == Binder::Nu) }).map(Some)
        }
        _ => Ok(None),
    })?;
    store.formula(Shape::Binder(binder, atom, body))
}

/// The same formula under this many more binders.
pub fn shift(store: &mut Store, formula: Formula, binders: u32) -> Checked<Formula> {
    store.rewrite(formula, &mut |store, part, depth| match store.shape(part) {
        _ if binders == 0 || store.loose(part) <= depth => Ok(Some(part)),
        Shape::Bound { index, arity, dual } => {
            store.formula(Shape::Bound { index: index + binders, arity, dual }).map(Some)
        }
        _ => Ok(None),
    })
}

/// The free variables of a term within the kernel's limits, in the order in which they first occur.
pub fn free_variables(store: &Store, term: Term) -> Vec<(Sort, Name)> {
    fn visit(store: &Store, term: Term, bound: &mut Scope<(Sort, Name), ()>, found: &mut Vec<(Sort, Name)>) {
        deeper(|| {
            let shape = store.term_shape(term);
            let used = match shape {
                TermShape::Var(x) => Some((Sort::Lambda, x)),
                TermShape::Mu(a, b, _) if a != b => Some((Sort::Mu, b)),
                _ => None,
            };
            found.extend(used.filter(|&variable| bound.get(variable).is_none()));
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

/// The free names of a process, in the order in which they first occur. None, if it is beyond the kernel's limits.
pub fn free_channels(store: &Store, process: Process) -> Vec<Name> {
    /// `scope` gives what a name stands for: a free name, or `None` if it is bound.
    fn visit(store: &Store, process: Process, scope: &mut Scope<Name, Option<Name>>, found: &mut Vec<Name>) {
        deeper(|| {
            let meaning = |name| scope.get(name).unwrap_or(Some(name));
            let (bindings, body): (Few<_>, _) = match store.process_shape(process) {
                ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => {
                    for &part in parts {
                        visit(store, part, scope, found);
                    }
                    return;
                }
                &ProcessShape::Equator(x, y) => return found.extend([x, y].into_iter().filter_map(meaning)),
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

fn without_repeats<T: Key>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = Table::default();
    items.retain(|&item| seen.insert(item, ()).is_none());
    items
}
