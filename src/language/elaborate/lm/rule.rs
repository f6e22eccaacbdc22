//! The item `rule` in λμ, and its premises as steps and lines.

use super::proof::LmProof;
use super::statement::{self, Assertion, InScope};
use crate::calculus::expression::System;
use crate::calculus::{Certified, Proved};
use crate::engines::translate::Owner;
use crate::kernel::{LmJudgement, LmRule, LmSchema, Name, Refusal, Signature, Sort, Term};
use crate::language::elaborate::unknowns::{RuleScope, introduce};
use crate::language::elaborate::{Elaborator, premises};
use crate::language::environment::{RuleInfo, Space};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, Spanned, TermKind};

pub fn check_lm_rule(elaborator: &mut Elaborator, rule: &ast::LmRule) -> Result<RuleInfo<LmRule>, Fault> {
    elaborator.rule = Some(RuleScope::default());
    let mut placed = Vec::new();
    for written in &rule.premises {
        super::require_distinct_variables(elaborator, written)?;
        let stated =
            statement::read_with(elaborator, written, &|elaborator, own| unknown_of(elaborator, &written.term, own))?;
        placed.push((stated.judgement, written.span));
    }
    let supposed = premises::suppose(elaborator, System::Lm, placed, &rule.fresh)?;
    let name = rule.statement.name;
    let schema = elaborator.store.suppose_lm(supposed).located(name.span)?;
    elaborator.rule.get_or_insert_default().lm_schema = Some(schema);

    let (stated, proof, proved) = super::derive(elaborator, &rule.statement)?;
    let conclusion = stated.judgement.clone();
    let mut info =
        RuleInfo { schema, conclusion, has_process: false, has_channels: true, open: None, translation: None };
    if elaborator.findings.is_incomplete() {
        info.open = Some(proof.derivation.ending_at(proved.step));
        return Ok(info);
    }
    let kept =
        elaborator.archive.conclude_lm_schema(elaborator.store, schema, proof.derivation, proved, stated.judgement);
    kept.located(stated.span)?;
    elaborator.step_places.insert(Owner::Schema(schema), (elaborator.source.clone(), proof.spans));
    elaborator.findings.establish(Some(name.name), Certified::LmRule(schema));
    Ok(info)
}

/// The term of a premise, which is an unknown on its variables.
fn unknown_of(elaborator: &mut Elaborator, written: &ast::Term, variables: &[(Sort, Name)]) -> Result<Term, Fault> {
    let span = written.span;
    let name = if let TermKind::Name(name) = written.kind { Some(name) } else { None };
    let Some(name) = name.filter(|&name| !variables.contains(&(Sort::Lambda, name))) else {
        return Err(Fault::new(Code::LmPremise, span, "the term of a premise is a new name")
            .help("write `M`, which stands for any term on the variables of the premise"));
    };
    let unknown = introduce(
        elaborator,
        Space::Term,
        Ident { name, span },
        Signature::Term { name, variables: variables.into() },
    )?;
    elaborator.store.unknown_term(unknown, &Vec::from_iter(variables.iter().map(|&(_, name)| name))).located(span)
}

fn schema_in_hand(elaborator: &Elaborator, span: Span) -> Result<LmSchema, Fault> {
    elaborator.rule.as_ref().and_then(|rule| rule.lm_schema).ok_or(Refusal::Premises).located(span)
}

/// The premise at this position, if it has the term and the type of the goal, in a part of its context.
pub fn close(
    elaborator: &mut Elaborator,
    proof: &mut LmProof,
    position: usize,
    (goal, context): (Assertion, &impl InScope),
    span: Span,
) -> Result<Proved<LmRule>, Fault> {
    let schema = schema_in_hand(elaborator, span)?;
    let premise = &elaborator.store.lm_premises(schema).judgements[position];
    if let Some(reason) = difference(elaborator, premise, goal, context) {
        let shown = elaborator.printer().typing(premise);
        let [own, found] = [premise.term, goal.term].map(|term| elaborator.store.as_unknown_term(term));
        let cure = if own.zip(found).is_some_and(|(own, found)| own.0 == found.0 && own.1 != found.1) {
            "a premise keeps its variables: bind them by the names that it has"
        } else {
            "reach the term and the type of the premise, with all its variables and contexts in scope"
        };
        return Err(premises::mismatch(elaborator, Code::LmPremise, position, shown, &reason, span).help(cure));
    }
    proof.apply(elaborator.store, LmRule::Premise { schema, number: position as u32 }, [], span)
}

/// A line `by premise`. Its term says which it is.
pub fn line(
    elaborator: &mut Elaborator,
    proof: &mut LmProof,
    number: Option<&Spanned<u32>>,
    line: &statement::LmStated,
    span: Span,
) -> Result<Proved<LmRule>, Fault> {
    let mut positions = premises::candidates(elaborator, Code::LmPremise, number, span)?;
    let store = &*elaborator.store;
    let judgements = &store.lm_premises(schema_in_hand(elaborator, span)?).judgements;
    let unknown_in = |term| store.as_unknown_term(term).map(|(unknown, _)| unknown);
    let first = positions.start;
    let position = positions.find(|&position| unknown_in(judgements[position].term) == unknown_in(line.judgement.term));
    close(elaborator, proof, position.unwrap_or(first), (line.assertion(), line), span)
}

/// What keeps a goal from being a premise, if anything.
fn difference(
    elaborator: &Elaborator,
    premise: &LmJudgement,
    goal: Assertion,
    context: &impl InScope,
) -> Option<String> {
    let store = &*elaborator.store;
    if store.as_unknown_term(premise.term) != store.as_unknown_term(goal.term) {
        return Some("the terms differ".into());
    }
    if !store.same(premise.ty, goal.ty.ty) {
        return Some("the types differ".into());
    }
    for (variable, ty) in premise.context() {
        let name = elaborator.text(variable.1);
        match context.type_of(variable) {
            None => return Some(format!("`{name}` is not in the context")),
            Some(found) if !store.same(found.ty, ty) => return Some(format!("`{name}` has another type")),
            Some(_) => {}
        }
    }
    None
}
