//! The items that hold of all instances: rules, calculations, and the head of a family of pairs.

use super::proof::body;
use super::{Grammar, ParseError, ident, keyword, logic, number, pair, parenthesised, spanned, token};
use crate::calculus::word;
use crate::kernel::{Relation, Side};
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Calc, CalcStep, For, Hypothesis, LlaRule, LmRule, PairRange, Process, Rule};
use crate::language::syntax::ast::{RuleReadings, Statement, WrittenStep};
use chumsky::prelude::*;

/// What follows `rule`, in one logic.
pub fn rule<'t, S: WrittenStep, J: 't, E: ParseError<'t>>(
    step: Grammar<'t, S, E>,
    judgement: Grammar<'t, J, E>,
) -> Grammar<'t, Rule<S, J>, E> {
    let name = ident().then_ignore(token(Token::Colon));
    let premises = token(Token::From).ignore_then(judgement.clone()).repeated().collect();
    let conclusion = token(Token::To).ignore_then(judgement.clone());
    let variables = ident().separated_by(token(Token::Comma)).at_least(1).collect();
    let fresh = variables.delimited_by(token(Token::With), keyword(word::FRESH)).or_not();
    let parts = name.then(premises).then(conclusion).then(fresh).then(body(step, judgement));
    let rule = parts.map(|((((name, premises), judgement), fresh), body)| Rule {
        premises,
        fresh: fresh.unwrap_or_default(),
        statement: Statement { name, judgement, body },
    });
    rule.boxed()
}

/// `Γ ⊢ M : A` is a judgement of both logics, so a rule is read in each.
pub fn readings<'t, E: ParseError<'t>>(
    lla: Grammar<'t, LlaRule, E>,
    lm: Grammar<'t, LmRule, E>,
) -> Grammar<'t, RuleReadings, E> {
    let both = lm.clone().rewind().then(lla.clone()).map(|(lm, lla)| RuleReadings::Both(Box::new((lla, lm))));
    choice((both, lla.map(Box::new).map(RuleReadings::Lla), lm.map(Box::new).map(RuleReadings::Lm))).boxed()
}

/// What follows `calc`.
pub fn calc<'t, E: ParseError<'t>>(process: Grammar<'t, Process, E>) -> Grammar<'t, Calc, E> {
    let equation = token(Token::Equivalent).to(Relation::Congruent).or(token(Token::Bisimilar).to(Relation::Bisimilar));
    let reduction = token(Token::Arrow).to(Relation::Reduces).or(token(Token::ArrowStar).to(Relation::ReducesMany));
    let hypothesis = process.clone().then(equation.clone()).then(process.clone());
    let hypothesis = hypothesis.map(|((left, relation), right)| Hypothesis { relation, sides: [left, right] });
    let hypotheses = token(Token::From).ignore_then(hypothesis).repeated().collect::<Vec<_>>();
    let supposed =
        token(Token::From).or(token(Token::To)).rewind().ignore_then(hypotheses).then_ignore(token(Token::To));
    let cited = token(Token::By).ignore_then(ident().separated_by(token(Token::Comma)).at_least(1).collect());
    let step = equation.or(reduction).then(process.clone()).then(cited.or_not());
    let step = step.map(|((relation, end), cited)| CalcStep { relation, end, cited: cited.unwrap_or_default() });
    let steps = spanned(step).repeated().at_least(1).collect();
    let parts = ident().then_ignore(token(Token::Colon)).then(supposed.or_not()).then(process).then(steps);
    let calc = parts.map(|(((name, hypotheses), start), steps)| Calc {
        name,
        hypotheses: hypotheses.unwrap_or_default(),
        start,
        steps,
    });
    calc.boxed()
}

/// What follows `for`, as far as its `{`.
pub fn family<'t, E: ParseError<'t>>() -> Grammar<'t, For, E> {
    let hand = keyword(word::LEFT).to(Side::Left).or(keyword(word::RIGHT).to(Side::Right));
    let valid = hand.or_not().then(logic()).then(number());
    let valid = valid.map(|((hand, logic), letters)| PairRange::Valid { hand, logic, letters });
    let listed = pair().separated_by(token(Token::Comma)).at_least(1).collect().map(PairRange::Listed);
    let words = parenthesised(ident().then_ignore(token(Token::Comma)).then(ident()));
    let parts =
        words.then_ignore(token(Token::In)).then(spanned(valid.or(listed))).then_ignore(token(Token::OpenBrace));
    parts.map(|(words, range)| For { words: words.into(), range }).boxed()
}
