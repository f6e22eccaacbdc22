//! A sequent, made into a theorem with explicit steps.

use super::proof::LlaProof;
use super::{auto, statement};
use crate::calculus::Proved;
use crate::calculus::expression::atoms_of;
use crate::calculus::print::Charset;
use crate::engines::equiv::simplify;
use crate::kernel::{Atom, Entry};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::expansion::writer;
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Fault, Located, Status};
use crate::language::source::Place;
use crate::language::syntax::ast::{self, Expr, ExprKind, Ident};
use std::rc::Rc;

/// A larger process is left out of the statement.
const LARGEST_STATED_PROCESS: u32 = 60;

/// A theorem called `name` that proves the sequent, after the atoms and the lemmas that it needs.
pub fn prove(
    elaborator: &mut Elaborator,
    sequent: &ast::Sequent,
    name: &str,
    charset: Charset,
) -> Result<String, Fault> {
    let mut environment = elaborator.environment.clone();
    for (ident, arity) in guessed_atoms(sequent) {
        environment.offer(Rc::new(Declaration {
            name: ident.name,
            space: Space::Formula,
            place: Place { source: elaborator.source.clone(), span: ident.span },
            status: Status::Ok,
            meaning: Meaning::Atom(Atom { name: ident.name, arity }),
        }));
    }
    let (goal, theorems) = elaborator.among(&environment, |inner| theorems(inner, sequent, name, charset))?;
    let declarations = declare_missing(elaborator, &goal);
    Ok(if declarations.is_empty() { theorems } else { format!("{declarations}\n{theorems}") })
}

/// The names of a sequent, each with the arity that it gets if it is not declared. One that is a whole entry has that
/// of its channels, and comes first. Any other has arity 1.
fn guessed_atoms(sequent: &ast::Sequent) -> Vec<(Ident, u32)> {
    let mut found = Vec::new();
    for entry in &sequent.entries {
        if let (Some(ident), Some(channels)) = (lone_atom(&entry.formula), &entry.channels) {
            found.push((ident, channels.len() as u32));
        }
    }
    let mut pending: Vec<_> = sequent.entries.iter().rev().map(|entry| &entry.formula).collect();
    while let Some(expr) = pending.pop() {
        if let ExprKind::Name(ident, arguments) = &expr.kind
            && arguments.is_empty()
        {
            found.push((*ident, 1));
        }
        pending.extend(expr.kind.parts().iter().rev());
    }
    found
}

/// The atom that an entry consists of, perhaps dualised.
fn lone_atom(mut expr: &Expr) -> Option<Ident> {
    while let ExprKind::Prefixed(prefixes, body) = &expr.kind
        && prefixes.iter().all(|prefix| matches!(prefix, ast::Prefix::Dual))
    {
        expr = body;
    }
    let ExprKind::Name(ident, arguments) = &expr.kind else { return None };
    arguments.is_empty().then_some(*ident)
}

/// A line for each arity, with the atoms of the goal that are not declared.
fn declare_missing(elaborator: &Elaborator, goal: &[Entry]) -> String {
    let mut atoms = atoms_of(elaborator.store, goal.iter().map(|entry| entry.formula));
    atoms.retain(|atom| elaborator.environment.get(Space::Formula, atom.name).is_none());
    atoms.sort_by_key(|atom| atom.arity);
    let mut lines = String::new();
    for alike in atoms.chunk_by(|a, b| a.arity == b.arity) {
        let names: Vec<_> = alike.iter().map(|atom| elaborator.names.text(atom.name)).collect();
        lines += &format!("atom {} : {};\n", names.join(", "), alike[0].arity);
    }
    lines
}

/// The goal, and the text of its lemmas and its theorem.
fn theorems(
    elaborator: &mut Elaborator,
    sequent: &ast::Sequent,
    name: &str,
    charset: Charset,
) -> Result<(Vec<Entry>, String), Fault> {
    let stated = statement::read(elaborator, sequent)?;
    let span = stated.span;
    let mut proof = LlaProof::default();
    let Proved { judgement, step } = auto::close_stated(elaborator, &mut proof, &stated, span)?.proved;
    let derivation = proof.derivation.ending_at(step);
    let mut process = stated.process();
    if process.is_none() && elaborator.store.process_extent(judgement.process()).size <= LARGEST_STATED_PROCESS {
        process = simplify(elaborator.store, judgement.process()).ok();
    }

    let lemmas = elaborator.archive.lemmas_behind(&derivation);
    let lemmas: Vec<_> = lemmas.into_iter().map(|lemma| (lemma, elaborator.archive.lemmas[&lemma].clone())).collect();
    let mut writer = writer(elaborator);
    writer.charset = charset;
    let mut items = Vec::new();
    for (number, (lemma, derivation)) in (1..).zip(lemmas) {
        let own_name = format!("{name}_{number}");
        let entries = writer.store.lemma(lemma).entries.clone();
        items.push(writer.theorem(&own_name, None, &entries, &derivation).located(span)?);
        writer.lemmas.insert(lemma, own_name);
    }
    items.push(writer.theorem(name, process, &stated.entries, &derivation).located(span)?);
    Ok((stated.entries, items.join("\n")))
}
