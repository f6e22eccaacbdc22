//! The unknowns that an expression has.

use super::Subject;
use crate::kernel::{Atom, Context, Formula, ProcessShape, Shape, Store, Table, TermShape, Unknown};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// `F`, and the arity of the argument that it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Family {
    pub atom: Atom,
    pub parameter_arity: u32,
}

/// The unknown processes and terms, in the order in which they first occur. A shared part is looked at once.
pub fn unknowns_of<T: Into<Subject>>(store: &Store, subjects: impl IntoIterator<Item = T>) -> Vec<Unknown> {
    if !store.has_unknowns() {
        return Vec::new();
    }
    let mut pending: Vec<Subject> = subjects.into_iter().map(Into::into).collect();
    pending.reverse();
    let mut seen = FxHashSet::default();
    let mut unknowns = Vec::new();
    while let Some(subject) = pending.pop() {
        if !seen.insert(subject) {
            continue;
        }
        let first_inner = pending.len();
        match subject {
            Subject::Process(process) => {
                let shape = store.process_shape(process);
                if let ProcessShape::Unknown(unknown, _) = shape {
                    unknowns.push(*unknown);
                }
                pending.extend(shape.children().iter().copied().map(Subject::Process));
            }
            Subject::Term(term) => {
                let shape = store.term_shape(term);
                if let TermShape::Unknown(unknown) = shape {
                    unknowns.push(unknown);
                }
                pending.extend(shape.children().map(|(child, _)| Subject::Term(child)));
            }
        }
        pending[first_inner..].reverse();
    }
    unknowns.into_iter().unique().collect()
}

/// In the order in which they first occur.
pub fn families_of(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Family> {
    let family = |shape| {
        let Shape::Family { family, argument, .. } = shape else { return None };
        Some(Family { atom: family, parameter_arity: store.arity(argument) })
    };
    layers(store, formulas).filter_map(family).unique().collect()
}

/// Likewise, among the formulas of entries or the types of variables.
pub fn contexts_of(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Vec<Context> {
    formulas.into_iter().filter_map(|formula| store.as_context(formula)).unique().collect()
}

/// The shape of each part of some formulas, from left to right. Of a part and its dual, only the first is given.
pub(super) fn layers(store: &Store, formulas: impl IntoIterator<Item = Formula>) -> impl Iterator<Item = Shape> {
    let mut pending: Vec<_> = formulas.into_iter().collect();
    pending.reverse();
    let mut seen = Table::default();
    std::iter::from_fn(move || {
        loop {
            let formula = pending.pop()?;
            if seen.insert(formula.min(formula.dual()), ()).is_none() {
                let shape = store.shape(formula);
                pending.extend(shape.children().rev());
                return Some(shape);
            }
        }
    })
}
