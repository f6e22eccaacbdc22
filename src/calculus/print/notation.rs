//! How the user wrote things, so that they can be shown the same way.

use crate::calculus::expression::System;
use crate::kernel::{Formula, Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Formulas are keyed by [`crate::kernel::Store::nameless`]. Of two ways to write one thing, the first is kept.
#[derive(Clone, Default)]
pub struct Notation {
    /// The name and the arguments of an abbreviation, by its expansion.
    abbreviations: FxHashMap<(System, Formula), (Name, Vec<Formula>)>,
    terms: FxHashMap<Term, Name>,
    /// The formulas `A^⊥ ⅋ B` that were written `A ⊸ B`.
    implications: FxHashSet<Formula>,
}

impl Notation {
    pub fn abbreviate(&mut self, system: System, expansion: Formula, name: Name, arguments: &[Formula]) {
        self.abbreviations.entry((system, expansion)).or_insert_with(|| (name, arguments.to_vec()));
    }

    pub fn name_term(&mut self, term: Term, name: Name) {
        self.terms.entry(term).or_insert(name);
    }

    pub fn note_implication(&mut self, formula: Formula) {
        self.implications.insert(formula);
    }

    pub fn extend(&mut self, later: Notation) {
        for (expansion, abbreviation) in later.abbreviations {
            self.abbreviations.entry(expansion).or_insert(abbreviation);
        }
        self.terms.extend(later.terms);
        self.implications.extend(later.implications);
    }

    pub(super) fn abbreviation(&self, system: System, formula: Formula) -> Option<&(Name, Vec<Formula>)> {
        self.abbreviations.get(&(system, formula))
    }

    pub(super) fn term_name(&self, term: Term) -> Option<Name> {
        self.terms.get(&term).copied()
    }

    pub(super) fn is_implication(&self, formula: Formula) -> bool {
        self.implications.contains(&formula)
    }
}
