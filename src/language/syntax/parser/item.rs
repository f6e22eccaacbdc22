//! Items and claims.

use super::proof::{body, judgement, lla_step, lm_step, sequent};
use super::schema::{calc, family, readings, rule};
use super::{
    Grammar, ParseError, expr, ident, idents, keyword, logic, number, pair, parenthesised, process, spanned, term,
    token,
};
use crate::calculus::expression::System;
use crate::calculus::word;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Abbreviation, Claim, Conversion, Dynamic, Expr, Import, Item, ItemKind, Process};
use crate::language::syntax::ast::{Declared, Parameters, Scheme, Spanned, Statement, Term, WrittenStep};
use chumsky::prelude::*;

pub fn item<'t, E: ParseError<'t>>() -> Grammar<'t, Item, E> {
    let formula = expr::formula();
    let ty = expr::ty();
    let term = term::term();
    let process = process::process(term.clone());
    let sequent = sequent(process.clone(), formula.clone());
    let judgement = judgement(term.clone(), ty.clone());
    let lla_step = lla_step(formula.clone(), sequent.clone());
    let lm_step = lm_step(ty.clone(), judgement.clone());
    let rule = readings(rule(lla_step.clone(), sequent.clone()), rule(lm_step.clone(), judgement.clone()));
    let theorem = statement(Token::Theorem, lla_step, sequent);
    let typing = statement(Token::Typing, lm_step, judgement);

    let bundled = keyword(word::STD).then(token(Token::Dot)).ignore_then(ident()).map(Import::Bundled);
    let file = spanned(token(Token::Text)).map(|path| Import::File(path.span));
    let one = ident().map(|name| Parameters { names: vec![name], after_bar: Vec::new() }).boxed();
    let channels = idents().map(|names| Parameters { names, after_bar: Vec::new() }).boxed();
    let variables = idents().then(token(Token::Bar).ignore_then(idents()).or_not());
    let variables = variables.map(|(names, after_bar)| Parameters { names, after_bar: after_bar.unwrap_or_default() });
    let contexts = ident().separated_by(token(Token::Comma)).at_least(1).collect();
    let atoms = declared(one.clone()).then_ignore(token(Token::Colon)).then(number());
    let named = ident().then_ignore(token(Token::Equals));
    let conversion = ident().then_ignore(token(Token::By)).then(scheme()).then_ignore(token(Token::As)).then(ident());
    let conversion = conversion.map(|((source, scheme), name)| Conversion { source, scheme, name }).boxed();
    let negated = keyword(word::NOT).or_not().map(|not| not.is_some());
    let check = negated.then(claim(formula.clone(), ty.clone(), term.clone(), process.clone()).map(Box::new));
    let defined_term = named.clone().then(term).map(|(name, body)| ItemKind::Term(name, body));
    let defined_process = abbreviation(process.clone()).map(ItemKind::Process);
    let short = choice((
        token(Token::Check).ignore_then(check).map(|(negated, claim)| ItemKind::Check { negated, claim }),
        token(Token::Import).ignore_then(bundled.or(file)).map(ItemKind::Import),
        token(Token::Atom).ignore_then(atoms).map(|(names, arity)| ItemKind::Atoms(names, arity)),
        token(Token::Type)
            .ignore_then(abbreviation(ty).map(ItemKind::Type).or(declared(one).map(ItemKind::TypeVariables))),
        token(Token::Formula).ignore_then(abbreviation(formula)).map(ItemKind::Formula),
        token(Token::Term).ignore_then(defined_term.or(declared(variables.boxed()).map(ItemKind::UnknownTerms))),
        token(Token::Process).ignore_then(defined_process.or(declared(channels).map(ItemKind::UnknownProcesses))),
        token(Token::Context).ignore_then(contexts).map(ItemKind::Contexts),
        token(Token::Calc).ignore_then(calc(process)).map(Box::new).map(ItemKind::Calc),
        token(Token::Modality).ignore_then(named).then(pair()).map(|(name, pair)| ItemKind::Modality(name, pair)),
        token(Token::Translate).ignore_then(conversion.clone()).map(ItemKind::Translate),
        token(Token::Reflect).ignore_then(conversion).map(ItemKind::Reflect),
    ));
    let rule = token(Token::Rule).ignore_then(rule).map(ItemKind::Rule);
    let long = choice((theorem.map(ItemKind::Theorem), typing.map(ItemKind::Typing), rule));
    let family = token(Token::For).ignore_then(family()).map(Box::new).map(ItemKind::For);
    let semicolon = token(Token::Semicolon);
    let kind = long.then_ignore(semicolon.clone().or_not()).or(short.then_ignore(semicolon).boxed()).or(family);
    spanned(kind).labelled("an item, such as `theorem` or `check`").boxed()
}

fn statement<'t, S: WrittenStep, J: 't, E: ParseError<'t>>(
    start: Token,
    step: Grammar<'t, S, E>,
    judgement: Grammar<'t, J, E>,
) -> Grammar<'t, Box<Statement<S, J>>, E> {
    let name = token(start).ignore_then(ident()).then_ignore(token(Token::Colon));
    let parts = name.then(judgement.clone()).then(body(step, judgement));
    parts.map(|((name, judgement), body)| Box::new(Statement { name, judgement, body })).boxed()
}

/// Names, each with or without parameters.
fn declared<'t, E: ParseError<'t>>(parameters: Grammar<'t, Parameters, E>) -> Grammar<'t, Declared, E> {
    let one = ident().then(parenthesised(parameters).map(Box::new).or_not());
    let all = one.separated_by(token(Token::Comma)).at_least(1).collect::<(Vec<_>, Vec<_>)>();
    all.map(|(names, parameters)| Declared { names, parameters }).boxed()
}

fn abbreviation<'t, T: 't, E: ParseError<'t>>(body: Grammar<'t, T, E>) -> Grammar<'t, Abbreviation<T>, E> {
    let parameters = parenthesised(idents()).or_not().map(Option::unwrap_or_default);
    let parts = ident().then(parameters).then_ignore(token(Token::Equals)).then(body);
    parts.map(|((name, parameters), body)| Abbreviation { name, parameters, body: body.into() }).boxed()
}

pub fn scheme<'t, E: ParseError<'t>>() -> Grammar<'t, Spanned<Scheme>, E> {
    let modal = pair().then(keyword(word::DELAYED).or_not());
    let modal = modal.map(|(pair, delayed)| Scheme::Modal { pair, delayed: delayed.is_some() });
    spanned(keyword(word::SIMPLE).to(Scheme::Simple).or(modal)).boxed()
}

fn claim<'t, E: ParseError<'t>>(
    formula: Grammar<'t, Expr, E>,
    ty: Grammar<'t, Expr, E>,
    term: Grammar<'t, Term, E>,
    process: Grammar<'t, Process, E>,
) -> Grammar<'t, Spanned<Claim>, E> {
    let inclusion =
        |side, system| related(side, Token::Below).map(move |(below, above)| Claim::Subtype { system, below, above });
    let subtype = keyword(word::TYPES).ignore_then(inclusion(ty, System::Lm)).or(inclusion(formula, System::Lla));
    let claims = choice((
        keyword(word::CONGRUENT)
            .ignore_then(related(process.clone(), Token::Equivalent))
            .map(|(p, q)| Claim::Congruent(p, q)),
        keyword(word::SIGMA).ignore_then(related(term.clone(), Token::Equivalent)).map(|(m, n)| Claim::Sigma(m, n)),
        keyword(word::VALID).ignore_then(logic()).then(pair()).map(|(logic, pair)| Claim::Valid(logic, pair)),
        keyword(word::SUBTYPE).ignore_then(subtype),
        dynamic(term, process).map(Claim::Dynamic),
    ));
    spanned(claims).labelled("a claim, such as `congruent` or `reduces`").boxed()
}

fn related<'t, T: 't, E: ParseError<'t>>(side: Grammar<'t, T, E>, relation: Token) -> Grammar<'t, (T, T), E> {
    side.clone().then_ignore(token(relation)).then(side).boxed()
}

fn dynamic<'t, E: ParseError<'t>>(
    term: Grammar<'t, Term, E>,
    process: Grammar<'t, Process, E>,
) -> Grammar<'t, Dynamic, E> {
    let many = token(Token::Arrow).to(false).or(token(Token::ArrowStar).to(true));
    let reduces = process.clone().then(many).then(process.clone());
    let bisimilar =
        process.clone().then_ignore(token(Token::Bisimilar).or(token(Token::Equivalent))).then(process.clone());
    let must = process.clone().then_ignore(token(Token::On)).then(ident());
    let translated = term.clone().then_ignore(token(Token::By)).then(pair());
    let evaluates = translated.clone().then_ignore(token(Token::To)).then(term);
    let simple = ident().then_ignore(token(Token::By).then(keyword(word::SIMPLE))).map(Dynamic::SimulatesSimple);
    let claims = choice((
        keyword(word::REDUCES).ignore_then(reduces).map(|((from, many), to)| Dynamic::Reduces { from, to, many }),
        keyword(word::BISIMILAR).ignore_then(bisimilar).map(|(p, q)| Dynamic::Bisimilar(p, q)),
        keyword(word::TERMINATES).ignore_then(process).map(Dynamic::Terminates),
        keyword(word::MUST).ignore_then(must).map(|(p, channel)| Dynamic::Must(p, channel)),
        keyword(word::EVALUATES).ignore_then(evaluates).map(|((term, pair), result)| Dynamic::Evaluates {
            term,
            pair,
            result,
        }),
        keyword(word::SIMULATES).ignore_then(simple.or(translated.map(|(term, pair)| Dynamic::Simulates(term, pair)))),
    ));
    claims.boxed()
}
