//! One item, from its tree to its findings.

use super::Elaborator;
use super::claim::check_claim;
use super::findings::Findings;
use super::formula::template;
use super::lla::check_theorem;
use super::lm::check_typing;
use super::process::process_definition;
use super::reflect::check_reflection;
use super::term::term_definition;
use super::translation::check_translation;
use crate::calculus::expression::System;
use crate::kernel::{Atom, Refusal, Table};
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::Place;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Ident, Item, ItemKind};

/// Checks any item but an import, which takes a session.
pub fn check_item(mut elaborator: Elaborator, item: &Item) -> Findings {
    let failure = dispatch(&mut elaborator, item).err();
    Findings { failure, ..elaborator.finish() }
}

/// Where the items with this keyword declare their names, if they declare any.
pub fn declared_space(keyword: Token) -> Option<Space> {
    match keyword {
        Token::Atom | Token::Formula => Some(Space::Formula),
        Token::Type => Some(Space::Type),
        Token::Term => Some(Space::Term),
        Token::Modality => Some(Space::Modality),
        Token::Process | Token::Theorem | Token::Typing | Token::Translate | Token::Reflect => Some(Space::Process),
        _ => None,
    }
}

fn dispatch(elaborator: &mut Elaborator, item: &Item) -> Result<(), Fault> {
    match &item.kind {
        ItemKind::Import(_) => Ok(()),
        ItemKind::Atoms(_, arity) if arity.kind == u32::MAX => Err(Fault::refused(arity.span, Refusal::ArityOverflow)),
        ItemKind::Atoms(idents, arity) => declare_atoms(elaborator, Space::Formula, idents, arity.kind),
        ItemKind::TypeVariables(idents) => declare_atoms(elaborator, Space::Type, idents, 2),
        ItemKind::Formula(written) => define(elaborator, Space::Formula, written.name, &|elaborator| {
            template(elaborator, System::Lla, written).map(Box::new).map(Meaning::Template)
        }),
        ItemKind::Type(written) => define(elaborator, Space::Type, written.name, &|elaborator| {
            template(elaborator, System::Lm, written).map(Box::new).map(Meaning::Template)
        }),
        ItemKind::Term(ident, body) => define(elaborator, Space::Term, *ident, &|elaborator| {
            term_definition(elaborator, ident.name, body).map(Meaning::Term)
        }),
        ItemKind::Process(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            process_definition(elaborator, written).map(Box::new).map(Meaning::Process)
        }),
        ItemKind::Modality(ident, written) => define(elaborator, Space::Modality, *ident, &|elaborator| {
            elaborator.pair(written).map(Box::new).map(Meaning::Modality)
        }),
        ItemKind::Theorem(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_theorem(elaborator, written).map(Box::new).map(Meaning::Theorem)
        }),
        ItemKind::Typing(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_typing(elaborator, written).map(Box::new).map(Meaning::Typing)
        }),
        ItemKind::Translate(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_translation(elaborator, written).map(Box::new).map(Meaning::Theorem)
        }),
        ItemKind::Reflect(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_reflection(elaborator, written).map(Box::new).map(Meaning::Typing)
        }),
        ItemKind::Check { negated, claim } => check_claim(elaborator, claim, *negated),
    }
}

/// Gives a name that must be new the meaning that `body` makes.
fn define(
    elaborator: &mut Elaborator,
    space: Space,
    ident: Ident,
    body: &dyn Fn(&mut Elaborator) -> Result<Meaning, Fault>,
) -> Result<(), Fault> {
    if let Some(earlier) = elaborator.environment.get(space, ident.name) {
        return Err(declared_twice(elaborator, ident, &earlier.place));
    }
    let meaning = body(elaborator).map_err(|fault| blame_recursion(elaborator, ident, fault))?;
    let status = if elaborator.findings.is_incomplete() { Status::Incomplete } else { Status::Ok };
    let place = Place { source: elaborator.source.clone(), span: ident.span };
    elaborator.findings.declarations.push(Declaration { name: ident.name, space, place, status, meaning });
    Ok(())
}

/// The name of an item is not declared inside it. That it is missing there has a cure of its own.
fn blame_recursion(elaborator: &Elaborator, ident: Ident, fault: Fault) -> Fault {
    let own_name = elaborator.names.text(ident.name);
    if fault.code == Code::NameUnbound && elaborator.source.text[fault.span.range()] == *own_name {
        return fault.help("an item cannot use itself; recursion is written with `μ`, `ν` or `!`");
    }
    fault
}

/// A duplicate in the list does not stop the others from being declared.
fn declare_atoms(elaborator: &mut Elaborator, space: Space, idents: &[Ident], arity: u32) -> Result<(), Fault> {
    let source = elaborator.source;
    let mut listed = Table::default();
    let mut first_fault = None;
    for &ident in idents {
        let atom = Atom { name: ident.name, arity };
        // An imported atom may be declared again with its arity.
        let is_imported_twin = |earlier: &Declaration| earlier.atom() == Some(atom) && !earlier.place.is_in(source);
        let declared = elaborator.environment.get(space, ident.name).filter(|earlier| !is_imported_twin(earlier));
        let earlier = match listed.get(ident.name) {
            Some(span) => Some(Place { source: source.clone(), span }),
            None => declared.map(|earlier| earlier.place.clone()),
        };
        if let Some(earlier) = earlier {
            first_fault.get_or_insert_with(|| declared_twice(elaborator, ident, &earlier));
            continue;
        }
        listed.insert(ident.name, ident.span);
        let place = Place { source: source.clone(), span: ident.span };
        let declaration =
            Declaration { name: ident.name, space, place, status: Status::Ok, meaning: Meaning::Atom(atom) };
        elaborator.findings.declarations.push(declaration);
    }
    first_fault.map_or(Ok(()), Err)
}

fn declared_twice(elaborator: &Elaborator, ident: Ident, earlier: &Place) -> Fault {
    let message = format!("`{}` is declared twice", elaborator.text(ident.name));
    let fault = Fault::new(Code::NameDuplicate, ident.span, message).at("declared again here");
    elaborator.point_at(fault, earlier, "first declared").help("give one of them another name")
}
