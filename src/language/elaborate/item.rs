//! One item, from its tree to its findings.

use super::Elaborator;
use super::calculation::check_calculation;
use super::claim::check_claim;
use super::declarations::{declare_atoms, declare_contexts, declare_processes, declare_terms, declare_types};
use super::findings::Findings;
use super::formula::template;
use super::lla::{check_rule, check_theorem};
use super::lm::{check_lm_rule, check_typing};
use super::names::declared_twice;
use super::premises::is_of_lm;
use super::process::process_definition;
use super::reflect::check_reflection;
use super::term::term_definition;
use super::translation::check_translation;
use crate::calculus::expression::System;
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::Place;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Ident, Item, ItemKind, RuleReadings};

/// Checks any item but an import or a family of pairs, which take a session.
pub fn check_item(mut elaborator: Elaborator, item: &Item) -> Findings {
    let failure = dispatch(&mut elaborator, item).err();
    Findings { failure, ..elaborator.finish() }
}

/// Where the items with this keyword declare their names, if they declare any.
pub fn declared_space(keyword: Token) -> Option<Space> {
    match keyword {
        Token::Atom | Token::Formula | Token::Context => Some(Space::Formula),
        Token::Type => Some(Space::Type),
        Token::Term => Some(Space::Term),
        Token::Modality => Some(Space::Modality),
        Token::Process | Token::Theorem | Token::Typing | Token::Translate | Token::Reflect => Some(Space::Process),
        Token::Rule | Token::Calc => Some(Space::Process),
        _ => None,
    }
}

fn dispatch(elaborator: &mut Elaborator, item: &Item) -> Result<(), Fault> {
    match &item.kind {
        ItemKind::Import(_) | ItemKind::For(_) | ItemKind::EndFor => Ok(()),
        ItemKind::Atoms(declared, arity) => declare_atoms(elaborator, declared, arity),
        ItemKind::TypeVariables(declared) => declare_types(elaborator, declared),
        ItemKind::Contexts(names) => declare_contexts(elaborator, names),
        ItemKind::UnknownProcesses(declared) => declare_processes(elaborator, declared),
        ItemKind::UnknownTerms(declared) => declare_terms(elaborator, declared),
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
        ItemKind::Rule(readings) => {
            define(elaborator, Space::Process, *readings.name(), &|elaborator| rule(elaborator, readings))
        }
        ItemKind::Calc(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_calculation(elaborator, written).map(Meaning::Calc)
        }),
        ItemKind::Translate(written) => {
            define(elaborator, Space::Process, written.name, &|elaborator| check_translation(elaborator, written))
        }
        ItemKind::Reflect(written) => define(elaborator, Space::Process, written.name, &|elaborator| {
            check_reflection(elaborator, written).map(Box::new).map(Meaning::Typing)
        }),
        ItemKind::Check { negated, claim } => check_claim(elaborator, claim, *negated),
    }
}

fn rule(elaborator: &mut Elaborator, readings: &RuleReadings) -> Result<Meaning, Fault> {
    let lla = |elaborator, rule| check_rule(elaborator, rule).map(Box::new).map(Meaning::Rule);
    let lm = |elaborator, rule| check_lm_rule(elaborator, rule).map(Box::new).map(Meaning::LmRule);
    match readings {
        RuleReadings::Lla(rule) => lla(elaborator, rule),
        RuleReadings::Lm(rule) => lm(elaborator, rule),
        RuleReadings::Both(rules) if is_of_lm(elaborator, &rules.1) => lm(elaborator, &rules.1),
        RuleReadings::Both(rules) => lla(elaborator, &rules.0),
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
