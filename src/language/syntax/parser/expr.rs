//! Formulas and types.

use super::{Grammar, ParseError, bracketed_word, ident, modality, number, parenthesised, spanned, token};
use crate::calculus::expression::System;
use crate::calculus::{Symbol, Tightness};
use crate::kernel::{Binder, Connective};
use crate::language::source::Span;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Expr, ExprKind, Operator, Prefix};
use chumsky::prelude::*;

pub fn formula<'t, E: ParseError<'t>>() -> Grammar<'t, Expr, E> {
    let grammar = recursive(|formula| {
        let binder = select! {
            Token::Forall => Binder::Forall,
            Token::Exists => Binder::Exists,
            Token::Mu => Binder::Mu,
            Token::Nu | Token::GreekNu => Binder::Nu,
        };
        let arity = token(Token::Colon).ignore_then(number()).map(|arity| arity.kind).or_not();
        let dual = select! { Token::Caret | Token::Perp => () };
        let dualised = primary(formula.clone().boxed())
            .foldl_with(dual.repeated(), |operand, (), extra| dualise(operand, extra.span()));
        let word = bracketed_word().map(Prefix::Word).labelled("a formula").boxed();
        let prefix = modality().map(Prefix::Modal).or(select! { Token::Tilde => Prefix::Dual }).or(word);
        let prefixes = prefix.repeated().collect::<Vec<_>>();
        let bound = binding(binder.boxed(), arity.boxed(), formula.boxed());
        let operand = prefixes.then(dualised.or(bound).labelled("a formula")).map_with(|(prefixes, operand), extra| {
            if prefixes.is_empty() {
                return operand;
            }
            Expr { kind: ExprKind::Prefixed(prefixes, Box::new(operand)), span: extra.span() }
        });
        let operator = select! {
            Token::Star => Operator::Connective(Connective::Tensor),
            Token::Bar => Operator::Connective(Connective::Par),
            Token::Ampersand => Operator::Connective(Connective::With),
            Token::Plus => Operator::Connective(Connective::Plus),
            Token::Meet => Operator::Connective(Connective::Meet),
            Token::Join => Operator::Connective(Connective::Join),
            Token::Lolli => Operator::Implies,
        };
        chain(operand.boxed(), operator.labelled("a connective").boxed(), System::Lla)
    });
    grammar.boxed()
}

pub fn ty<'t, E: ParseError<'t>>() -> Grammar<'t, Expr, E> {
    let grammar = recursive(|ty| {
        let binder = select! { Token::Forall => Binder::Forall, Token::Mu => Binder::Mu };
        let operand = primary(ty.clone().boxed()).or(binding(binder.boxed(), empty().to(None).boxed(), ty.boxed()));
        let operator = select! {
            Token::Star => Operator::Connective(Connective::Tensor),
            Token::Plus => Operator::Connective(Connective::Plus),
            Token::Meet => Operator::Connective(Connective::Meet),
            Token::Arrow => Operator::Implies,
        };
        chain(operand.labelled("a type").boxed(), operator.labelled("a type operator").boxed(), System::Lm)
    });
    grammar.boxed()
}

/// A run of duals stays one node, so that it makes the tree no deeper.
fn dualise(mut operand: Expr, span: Span) -> Expr {
    if let ExprKind::Prefixed(prefixes, inner) = &mut operand.kind
        && matches!(prefixes[..], [Prefix::Dual])
    {
        return Expr { kind: std::mem::take(&mut inner.kind), span };
    }
    Expr { kind: ExprKind::Prefixed(vec![Prefix::Dual], Box::new(operand)), span }
}

fn primary<'t, E: ParseError<'t>>(expr: Grammar<'t, Expr, E>) -> Grammar<'t, Expr, E> {
    let arguments = parenthesised(expr.clone().separated_by(token(Token::Comma)).at_least(1).collect());
    let named =
        ident().then(arguments.or_not()).map(|(name, arguments)| ExprKind::Name(name, arguments.unwrap_or_default()));
    spanned(named.or(parenthesised(expr).map(|inner| inner.kind))).boxed()
}

fn binding<'t, E: ParseError<'t>>(
    binder: Grammar<'t, Binder, E>,
    arity: Grammar<'t, Option<u32>, E>,
    body: Grammar<'t, Expr, E>,
) -> Grammar<'t, Expr, E> {
    let variables = ident().then(arity).separated_by(token(Token::Comma).or_not()).at_least(1).collect();
    let parts = binder.then(variables).then_ignore(token(Token::Dot)).then(body);
    spanned(parts.map(|((binder, variables), body)| ExprKind::Binder(binder, variables, Box::new(body)))).boxed()
}

/// How tightly an operator binds, which is also how the printer knows where it needs parentheses.
fn tightness(system: System, operator: Operator) -> Tightness {
    match (system, operator) {
        (_, Operator::Implies) => Tightness::Implication,
        // Between `×` and `∩`, where a formula has `⅋`.
        (System::Lm, Operator::Connective(Connective::Plus)) => Tightness::Par,
        (_, Operator::Connective(connective)) => Symbol::of_connective(connective).1,
    }
}

/// Tightest first. Two operators of one level do not mix.
const LEVELS: &[Tightness] = &[Tightness::Tensor, Tightness::Par, Tightness::Lattice, Tightness::Implication];

fn chain<'t, E: ParseError<'t>>(
    operand: Grammar<'t, Expr, E>,
    operator: Grammar<'t, Operator, E>,
    system: System,
) -> Grammar<'t, Expr, E> {
    let rest = operator.then(operand.clone()).repeated().collect::<Vec<_>>();
    let grouped = operand.then(rest).validate(move |(first, rest), _, emitter| {
        if rest.is_empty() {
            return first;
        }
        let mut mixed = None;
        let whole = group(first, &mut rest.into_iter().peekable(), system, LEVELS, &mut mixed);
        if let Some(span) = mixed {
            let message = "`&`, `⊕`, `∧` and `∨` do not mix\nput parentheses around the part that is to group first";
            emitter.emit(E::explained(span, || message.into()));
        }
        whole
    });
    grouped.boxed()
}

type Rest = std::iter::Peekable<std::vec::IntoIter<(Operator, Expr)>>;

/// Takes from `rest` all that binds at these levels.
fn group(first: Expr, rest: &mut Rest, system: System, levels: &[Tightness], mixed: &mut Option<Span>) -> Expr {
    let Some((loosest, tighter)) = levels.split_last() else { return first };
    let is_loosest = |(operator, _): &(Operator, Expr)| tightness(system, *operator) == *loosest;
    let first = group(first, rest, system, tighter, mixed);
    let Some(&(operator, _)) = rest.peek().filter(|next| is_loosest(next)) else { return first };
    let mut span = first.span;
    let mut operands = Vec::with_capacity(2);
    operands.push(first);
    while let Some((next, operand)) = rest.next_if(is_loosest) {
        let operand = group(operand, rest, system, tighter, mixed);
        span = span.to(operand.span);
        if next != operator {
            mixed.get_or_insert(span);
        }
        operands.push(operand);
    }
    Expr { kind: ExprKind::Infix(operator, operands), span }
}
