//! The cost of using a derived rule.
//!
//! A use pays for the statement of its rule. It pays for what its contexts stand for only where the kernel reads that:
//! to compare two premises, or to look for a fresh variable. So a long chain of uses stays linear.

use super::formulas::type_images;
use super::{Bulk, Images, Meter, Read, Rebuilt};
use crate::kernel::{Atom, Derived, Formula, Ground, HasFormulas, Instance, LmDerived, LmInstance, LmSchema, Premises};
use crate::kernel::{Refusal, Shape, Store, Term, TermShape};
use rustc_hash::FxHashSet;

/// What a use must search for each of its fresh variables.
struct FreshSearch<'s, J> {
    /// The formulas of the rule.
    statement: &'s [Formula],
    images: &'s Images,
    /// At least the formulas of what the contexts stand for.
    contents: Vec<Formula>,
    bulk: Bulk,
    /// The premises of the rule in whose derivation the use stands.
    supposed: Option<&'s Premises<J>>,
}

impl Meter {
    /// Asking whether a derivation from these premises may generalise the variable.
    pub(super) fn asking_premises<J: HasFormulas>(
        &mut self,
        store: &Store,
        premises: &Premises<J>,
        variable: Atom,
    ) -> Read<()> {
        self.visit((premises.fresh.len() + premises.judgements.len()) as u64)?;
        self.searching(store, variable, premises.formulas().collect())
    }

    /// Pays for a use whose premises have this bulk, and bounds the bulk of its conclusion.
    pub(super) fn schema_use(
        &mut self,
        store: &Store,
        instance: &Instance,
        given: &[Derived],
        bulk: Bulk,
    ) -> Read<Bulk> {
        let premises = store.premises(instance.schema);
        let conclusion = store.conclusion(instance.schema).ok_or(Refusal::Supposed)?;
        for judgement in premises.judgements.iter().chain([conclusion]) {
            self.build(1 + Bulk::of_entries(store, &judgement.entries).size)?;
        }
        self.flattening(store, [conclusion.process])?;
        let statement: Vec<_> = premises.formulas().chain(conclusion.formulas()).collect();
        let images = instance.atoms.iter().copied().collect();
        self.substituting(store, statement.iter().copied(), &images)?;
        self.matching(store, instance, bulk)?;

        // Each context of the rule is given a content, and the contexts in that are looked at or moved.
        let written = || instance.contexts.iter().flat_map(|(_, entries)| entries).map(|entry| entry.formula);
        let is_context = |formula: &Formula| store.as_context(*formula).is_some();
        let in_premises: usize = given.iter().map(Derived::contexts).sum();
        let inner = in_premises + written().filter(is_context).count();
        self.build((statement.iter().copied().filter(is_context).count() as u64).saturating_mul(inner as u64))?;

        if !premises.fresh.is_empty() {
            let contents =
                given.iter().flat_map(Derived::entries).map(|entry| entry.formula).chain(written()).collect();
            let supposed = supposed(given.iter().map(Derived::ground)).map(|schema| store.premises(schema));
            self.visit((premises.fresh.len() as u64).saturating_mul(instance.contexts.len() as u64))?;
            self.keeping_fresh(
                store,
                premises,
                &FreshSearch { statement: &statement, images: &images, contents, bulk, supposed },
            )?;
        }

        let mut whole = bulk.beside(Bulk::of_entries(store, &conclusion.entries));
        for (_, entries) in &instance.contexts {
            whole = whole.beside(Bulk::of_entries(store, entries));
        }
        Ok(whole)
    }

    /// Finding the entries of the rule's premises in sequents of this bulk, and those of each context that is known.
    fn matching(&mut self, store: &Store, instance: &Instance, bulk: Bulk) -> Read<()> {
        let written: FxHashSet<_> = instance.contexts.iter().map(|&(name, _)| name).collect();
        let mut taken = FxHashSet::default();
        let mut finds_contents = false;
        for premise in &store.premises(instance.schema).judgements {
            self.visit(Bulk::of_entries(store, &premise.entries).silent.saturating_mul(bulk.silent))?;
            for context in premise.formulas().filter_map(|formula| store.as_context(formula)) {
                if written.contains(&context.name) {
                    finds_contents = true;
                } else if !taken.insert(context.name) {
                    finds_contents = true;
                    self.visit(bulk.peak)?;
                }
            }
        }
        if finds_contents { self.visit(bulk.silent.saturating_mul(bulk.silent)) } else { Ok(()) }
    }

    /// Likewise in λμ, but for the term.
    pub(super) fn lm_schema_use(
        &mut self,
        store: &Store,
        instance: &LmInstance,
        given: &[LmDerived],
        bulk: Bulk,
    ) -> Read<Bulk> {
        let premises = store.lm_premises(instance.schema);
        let conclusion = store.lm_conclusion(instance.schema).ok_or(Refusal::Supposed)?;
        let statement: Vec<_> = premises.formulas().chain(conclusion.formulas()).collect();
        let images = type_images(&instance.types);
        self.substituting(store, statement.iter().copied(), &images)?;
        if !premises.fresh.is_empty() {
            let contents = given.iter().flat_map(LmDerived::context).map(|(_, ty)| ty).collect();
            let supposed = supposed(given.iter().map(LmDerived::ground)).map(|schema| store.lm_premises(schema));
            self.keeping_fresh(
                store,
                premises,
                &FreshSearch { statement: &statement, images: &images, contents, bulk, supposed },
            )?;
        }
        Ok(bulk.beside(Bulk::of_typing(conclusion)))
    }

    /// Copying the statement of a rule of λμ, building an instance of its term `pattern`, and checking that. At each
    /// unknown, the kernel looks through the premises and the variables in scope.
    pub fn grafting(&mut self, store: &Store, schema: LmSchema, pattern: Term) -> Read<()> {
        let premises = &store.lm_premises(schema).judgements;
        for judgement in premises.iter().chain(store.lm_conclusion(schema)) {
            self.build(1 + Bulk::of_typing(judgement).size)?;
        }
        self.build(store.term_extent(pattern).size.into())?;
        let variables = store.lm_conclusion(schema).map_or(0, |conclusion| conclusion.context().count());
        let mut pending = vec![(pattern, variables)];
        while let Some((term, in_scope)) = pending.pop() {
            let shape = store.term_shape(term);
            if let TermShape::Unknown(_) = shape {
                self.visit((premises.len() + in_scope) as u64)?;
            }
            pending.extend(shape.children().map(|(child, bound)| (child, in_scope + bound.iter().flatten().count())));
        }
        Ok(())
    }

    /// For each fresh variable, the kernel substitutes in the whole statement again, and searches the outcome.
    fn keeping_fresh<J: HasFormulas>(
        &mut self,
        store: &Store,
        premises: &Premises<J>,
        search: &FreshSearch<J>,
    ) -> Read<()> {
        for &fresh in &premises.fresh {
            let variable = match search.images.get(&fresh).map(|&image| store.shape(image)) {
                None => fresh,
                Some(Shape::Atom { atom, .. }) => atom,
                // The kernel goes no further than this variable.
                Some(_) => return Ok(()),
            };
            self.build(2)?;
            self.visit(search.bulk.peak + premises.judgements.len() as u64)?;
            for &formula in search.statement {
                self.rewriting(store, formula, Rebuilt::AllParts(search.images))?;
            }
            self.searching(store, variable, search.images.values().chain(&search.contents).copied().collect())?;
            if let Some(supposed) = search.supposed {
                self.asking_premises(store, supposed, variable)?;
            }
        }
        Ok(())
    }
}

/// The rule on whose premises any of some judgements rests. The kernel refuses those of two.
fn supposed<S>(mut grounds: impl Iterator<Item = Ground<S>>) -> Option<S> {
    grounds.find_map(|ground| if let Ground::Supposed(schema) = ground { Some(schema) } else { None })
}
