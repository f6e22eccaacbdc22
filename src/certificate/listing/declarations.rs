//! The lines under a statement that say what its atoms, families, contexts and unknowns are.
//!
//! They are printed before the statement, since they settle how it spells these.

use super::Verified;
use crate::calculus::expression::System;
use crate::calculus::print::Printer;
use crate::calculus::{Subject, as_seen, contexts_of, families_of, unknowns_of, word};
use crate::kernel::{Atom, Formula, Name, Signature, Store};
use itertools::Itertools;

/// For the formulas of a statement and its fresh variables. A type variable has no arity, so it needs no line.
pub fn declare_formulas(
    store: &Store,
    printer: &mut Printer,
    system: System,
    formulas: &[Formula],
    fresh: &[Atom],
) -> String {
    let mut atoms = printer.reserve_atoms(formulas.iter().copied());
    let contexts = contexts_of(store, formulas.iter().copied());
    let mut lines = line("context", contexts.into_iter().map(|context| printer.context_name(context.name)));
    let families = families_of(store, formulas.iter().copied());
    let names: Vec<_> = families.iter().map(|&family| printer.spell_family_apart(family)).collect();
    // The language gives the arity of a family's argument by an atom of that arity.
    let parameters = families.iter().map(|family| Atom { name: word::UPPER_X, arity: family.parameter_arity });
    if system == System::Lla {
        if !fresh.is_empty() || !families.is_empty() {
            atoms = atoms.into_iter().chain(fresh.iter().copied()).chain(parameters.clone()).unique().collect();
        }
        atoms.sort_by_key(|atom| atom.arity);
        for alike in atoms.chunk_by(|a, b| a.arity == b.arity) {
            lines.extend(["\n  atom ", &printer.atoms(alike), &format!(" : {};", alike[0].arity)]);
        }
    }
    for ((family, name), parameter) in families.iter().zip(names).zip(parameters) {
        let parameter = printer.atom(parameter);
        lines += &match system {
            System::Lla => format!("\n  atom {name}({parameter}) : {};", family.atom.arity),
            System::Lm => format!("\n  type {name}({parameter});"),
        };
    }
    lines
}

/// For the processes and terms of a statement. That of `⟦M⟧` declares `M`.
pub fn declare_unknowns(verified: &Verified, printer: &mut Printer, subjects: impl Iterator<Item = Subject>) -> String {
    let store = &verified.replayed.store;
    let mut processes = Vec::new();
    let mut terms = Vec::new();
    for unknown in unknowns_of(store, subjects) {
        match *store.signature(unknown) {
            Signature::Process { .. } => processes.push(unknown),
            Signature::Term { .. } => terms.push(unknown),
            Signature::Translation { term, .. } => terms.push(term),
        }
    }
    let terms: Vec<_> = terms.into_iter().unique().collect();
    // `M[y/x]` names a variable of `M` by its text, so no other variable may be given that text.
    let looks_like_itself =
        |&name: &Name| name.number().is_some() && as_seen(verified.names.text(name)) == verified.names.text(name);
    let variables = terms.iter().flat_map(|&term| store.variables_of(term).unwrap_or_default());
    printer.reserve(variables.map(|&(_, name)| name).filter(looks_like_itself));
    let mut lines = line("term", terms.into_iter().map(|term| printer.declaration(term)));
    lines += &line("process", processes.into_iter().map(|process| printer.declaration(process)));
    lines
}

/// None if there is nothing to declare.
fn line(keyword: &str, mut declared: impl Iterator<Item = String>) -> String {
    let listed = declared.join(", ");
    if listed.is_empty() { listed } else { format!("\n  {keyword} {listed};") }
}
