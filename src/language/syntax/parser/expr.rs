//! Formulas and types.

use super::{Fault, Rule, ident, modality, number, parenthesised, spanned, token};
use crate::kernel::Binder;
use crate::language::source::Span;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Expr, ExprKind, Operator};
use chumsky::prelude::*;

pub fn formula<'t, E: Fault<'t>>() -> Rule<'t, Expr, E> {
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
        let prefixes = modality().map(Some).or(select! { Token::Tilde => None }).repeated().collect::<Vec<_>>();
        let bound = binding(binder.boxed(), arity.boxed(), formula.boxed());
        let operand = prefixes.then(dualised.or(bound).labelled("a formula")).map_with(|(prefixes, operand), extra| {
            if prefixes.is_empty() {
                return operand;
            }
            Expr { kind: ExprKind::Prefixed(prefixes, Box::new(operand)), span: extra.span() }
        });
        let operator = select! {
            Token::Star => Operator::Tensor,
            Token::Bar => Operator::Par,
            Token::Ampersand => Operator::With,
            Token::Plus => Operator::Plus,
            Token::Meet => Operator::Meet,
            Token::Join => Operator::Join,
            Token::Lolli => Operator::Implies,
        };
        chain(operand.boxed(), operator.labelled("a connective").boxed(), FORMULA_LEVELS)
    });
    grammar.boxed()
}

pub fn ty<'t, E: Fault<'t>>() -> Rule<'t, Expr, E> {
    let grammar = recursive(|ty| {
        let binder = select! { Token::Forall => Binder::Forall, Token::Mu => Binder::Mu };
        let operand = primary(ty.clone().boxed()).or(binding(binder.boxed(), empty().to(None).boxed(), ty.boxed()));
        let operator = select! {
            Token::Star => Operator::Tensor,
            Token::Plus => Operator::Plus,
            Token::Meet => Operator::Meet,
            Token::Arrow => Operator::Implies,
        };
        chain(operand.labelled("a type").boxed(), operator.labelled("a type operator").boxed(), TYPE_LEVELS)
    });
    grammar.boxed()
}

/// A run of duals stays one node, so that it makes the tree no deeper.
fn dualise(mut operand: Expr, span: Span) -> Expr {
    let kind = match &mut operand.kind {
        ExprKind::Prefixed(prefixes, inner) if *prefixes == [None] => std::mem::take(&mut inner.kind),
        _ => ExprKind::Prefixed(vec![None], Box::new(operand)),
    };
    Expr { kind, span }
}

fn primary<'t, E: Fault<'t>>(expr: Rule<'t, Expr, E>) -> Rule<'t, Expr, E> {
    let arguments = parenthesised(expr.clone().separated_by(token(Token::Comma)).at_least(1).collect());
    let named =
        ident().then(arguments.or_not()).map(|(name, arguments)| ExprKind::Name(name, arguments.unwrap_or_default()));
    spanned(named.or(parenthesised(expr).map(|inner| inner.kind))).boxed()
}

fn binding<'t, E: Fault<'t>>(
    binder: Rule<'t, Binder, E>,
    arity: Rule<'t, Option<u32>, E>,
    body: Rule<'t, Expr, E>,
) -> Rule<'t, Expr, E> {
    let variables = ident().then(arity).separated_by(token(Token::Comma).or_not()).at_least(1).collect();
    let parts = binder.then(variables).then_ignore(token(Token::Dot)).then(body);
    spanned(parts.map(|((binder, variables), body)| ExprKind::Binder(binder, variables, Box::new(body)))).boxed()
}

/// The operators of each level, tightest first. Two of one level do not mix.
type Levels = &'static [&'static [Operator]];

const FORMULA_LEVELS: Levels = &[
    &[Operator::Tensor],
    &[Operator::Par],
    &[Operator::With, Operator::Plus, Operator::Meet, Operator::Join],
    &[Operator::Implies],
];
const TYPE_LEVELS: Levels = &[&[Operator::Tensor], &[Operator::Plus], &[Operator::Meet], &[Operator::Implies]];

fn chain<'t, E: Fault<'t>>(
    operand: Rule<'t, Expr, E>,
    operator: Rule<'t, Operator, E>,
    levels: Levels,
) -> Rule<'t, Expr, E> {
    let rest = operator.then(operand.clone()).repeated().collect::<Vec<_>>();
    let grouped = operand.then(rest).validate(move |(first, rest), _, emitter| {
        if rest.is_empty() {
            return first;
        }
        let mut mixed = None;
        let whole = group(first, &mut rest.into_iter().peekable(), levels, &mut mixed);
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
fn group(first: Expr, rest: &mut Rest, levels: Levels, mixed: &mut Option<Span>) -> Expr {
    let Some((loosest, tighter)) = levels.split_last() else { return first };
    let first = group(first, rest, tighter, mixed);
    let Some(&(operator, _)) = rest.peek().filter(|(operator, _)| loosest.contains(operator)) else { return first };
    let mut span = first.span;
    let mut operands = vec![first];
    while let Some((next, operand)) = rest.next_if(|(next, _)| loosest.contains(next)) {
        let operand = group(operand, rest, tighter, mixed);
        span = span.to(operand.span);
        if next != operator {
            mixed.get_or_insert(span);
        }
        operands.push(operand);
    }
    Expr { kind: ExprKind::Infix(operator, operands), span }
}
