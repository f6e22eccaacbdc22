//! Lets the use of a rule of λμ be replayed.
//!
//! The kernel asks that the term of a use hold the very terms of its premises, and a replay builds those anew.

use super::expression::refill;
use crate::kernel::{Checked, LmDerived, LmInstance, Refusal, Store, Term, TermShape, Unknown};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The instance with the terms of these premises in the places of the rule's unknowns.
pub fn regrafted(store: &mut Store, instance: &LmInstance, premises: &[LmDerived]) -> Checked<LmInstance> {
    let template = store.lm_conclusion(instance.schema).ok_or(Refusal::Supposed)?.term;
    store.term_extent(template).within_limits()?;
    let mut grafts = FxHashMap::default();
    for (stated, derived) in store.lm_premises(instance.schema).judgements.iter().zip(premises) {
        let (unknown, _) = store.as_unknown_term(stated.term).ok_or(Refusal::Shape)?;
        grafts.insert(unknown, derived.term());
    }
    Ok(LmInstance { term: regraft(store, template, instance.term, &grafts), ..instance.clone() })
}

/// A term that does not have the form of the template is left for the kernel to refuse.
fn regraft(store: &mut Store, template: Term, term: Term, grafts: &FxHashMap<Unknown, Term>) -> Term {
    deeper(|| {
        if let Some((unknown, _)) = store.as_unknown_term(template) {
            return grafts.get(&unknown).copied().unwrap_or(term);
        }
        let shape = store.term_shape(term);
        let old: Vec<_> = shape.children().map(|(child, _)| child).collect();
        let mut new = old.clone();
        for (child, (part, _)) in new.iter_mut().zip(store.term_shape(template).children()) {
            *child = regraft(store, part, *child, grafts);
        }
        if new == old || matches!(shape, TermShape::Given(..)) {
            return term;
        }
        let bound = shape.children().flat_map(|(_, bound)| bound.into_iter().flatten());
        let target = if let TermShape::Mu(_, target, _) = shape { Some(target) } else { None };
        let names: Vec<_> = bound.map(|(_, name)| name).chain(target).collect();
        store.term(refill(shape, &names, &new))
    })
}
