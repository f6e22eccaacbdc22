//! Judgements, and the two styles of proof.

use super::{
    Grammar, ParseError, Short, bracketed_word, ident, idents, keyword, number, parenthesised, spanned, token,
};
use crate::calculus::{Named, Names, word};
use crate::kernel::{Modality, Side};
use crate::language::source::Span;
use crate::language::syntax::ast::{Block, Body, Entry, Expr, Judgement, Line, LlaStep, LmStep, Opening, Process};
use crate::language::syntax::ast::{Given, Sequent, Spanned, Term, Use, WrittenStep};
use crate::language::syntax::{Token, Tokens};
use chumsky::prelude::*;

pub fn sequent<'t, E: ParseError<'t>>(
    process: Grammar<'t, Process, E>,
    formula: Grammar<'t, Expr, E>,
) -> Grammar<'t, Sequent, E> {
    let none = token(Token::OpenParen).then(token(Token::CloseParen)).to(Vec::new());
    let channels = ident().repeated().at_least(1).collect().or(none).then_ignore(token(Token::Colon));
    let entry = channels.or_not().then(formula);
    let entry = entry.map_with(|(channels, formula), extra| Entry { channels, formula, span: extra.span() });
    let entries = token(Token::Turnstile).ignore_then(entry.separated_by(token(Token::Comma)).collect::<Vec<_>>());
    let sequent = process.or_not().then(spanned(entries));
    sequent.map(|(process, Spanned { kind: entries, span })| Sequent { process, entries, span }).boxed()
}

pub fn judgement<'t, E: ParseError<'t>>(
    term: Grammar<'t, Term, E>,
    ty: Grammar<'t, Expr, E>,
) -> Grammar<'t, Judgement, E> {
    let variable = ident().then(token(Token::Colon).ignore_then(ty.clone()).or_not());
    let context = variable.separated_by(token(Token::Comma)).collect();
    let subject = token(Token::Turnstile).ignore_then(term).then_ignore(token(Token::Colon)).then(ty);
    let continuations = token(Token::Bar).ignore_then(context.clone()).or_not().map(Option::unwrap_or_default);
    let parts = context.then(subject).then(continuations);
    let judgement = parts.map_with(|((hypotheses, (term, ty)), continuations), extra| Judgement {
        hypotheses,
        term,
        ty,
        continuations,
        span: extra.span(),
    });
    judgement.boxed()
}

/// The `with A = F, B = G` of a `use`, if it has one.
fn given<'t, E: ParseError<'t>>(value: Grammar<'t, Expr, E>) -> Grammar<'t, Vec<Given>, E> {
    let one = ident().then(parenthesised(ident()).or_not()).then_ignore(token(Token::Equals)).then(value);
    let one = one.map(|((atom, parameter), value)| Given { atom, parameter, value });
    let all = token(Token::With).ignore_then(one.separated_by(token(Token::Comma)).at_least(1).collect());
    all.or_not().map(Option::unwrap_or_default).boxed()
}

pub fn lla_step<'t, E: ParseError<'t>>(
    formula: Grammar<'t, Expr, E>,
    sequent: Grammar<'t, Sequent, E>,
) -> Grammar<'t, LlaStep, E> {
    let given = given(formula.clone());
    // A rule whose judgements have only contexts.
    let before_premises = token(Token::OpenBrace).or(token(Token::With)).rewind();
    let without_channels = ident().then_ignore(before_premises).map(|subject| Opening { subject, objects: Vec::new() });
    let formula = formula.map(Box::new);
    // An overbar on the subject of `up` or `derelict` says nothing new.
    let subject = select! { Token::Quote => () }.or_not().ignore_then(ident());
    let opening = subject.then(parenthesised(idents())).map(|(subject, objects)| Opening { subject, objects }).boxed();
    let on = |word| keyword(word).ignore_then(ident());
    let modality = select! {
        Token::Name(word::DERELICT) => Modality::WhyNot,
        Token::Name(word::PROMOTE) => Modality::Bang,
        Token::Up => Modality::Up,
        Token::Down => Modality::Down,
    };
    let side = select! { Token::Name(word::LEFT) => Side::Left, Token::Name(word::RIGHT) => Side::Right };
    let copies = token(Token::As).ignore_then(ident()).then_ignore(token(Token::Comma).or_not()).then(ident());
    let cut = keyword(word::CUT).ignore_then(idents()).then_ignore(token(Token::Colon)).then(formula.clone());
    let common = choice((
        on(word::AX).then(ident()).map(|(u, v)| LlaStep::Ax(u, v)),
        on(word::TENSOR).map(LlaStep::Tensor),
        on(word::PAR).map(LlaStep::Par),
        modality.then(opening.clone()).map(|(modality, opening)| LlaStep::Modal(modality, opening)),
        on(word::WEAKEN).map(LlaStep::Weaken),
        on(word::CONTRACT).then(copies).map(|(w, (u, v))| LlaStep::Contract(w, u, v)),
        cut.map(|(channels, formula)| LlaStep::Cut(channels, formula)),
    ));
    let protocol = keyword(word::PROTOCOL).ignore_then(bracketed_word()).then(opening.clone());
    let forall = token(Token::Forall).ignore_then(ident()).then(token(Token::As).ignore_then(ident()).or_not());
    let exists = token(Token::Exists).ignore_then(ident()).then_ignore(token(Token::With)).then(formula.clone());
    let with = token(Token::With).ignore_then(opening.clone()).then(opening.clone());
    let others = choice((
        protocol.map(|parts| LlaStep::Protocol(Box::new(parts))),
        forall.map(|(x, eigenvariable)| LlaStep::Forall(x, eigenvariable)),
        exists.map(|(x, witness)| LlaStep::Exists(x, witness)),
        side.then(ident()).map(|(side, x)| LlaStep::Choose(side, x)),
        with.map(|openings| LlaStep::With(Box::new(openings.into()))),
        on(word::MEET).map(LlaStep::Meet),
        on(word::SUB).then_ignore(token(Token::From)).then(formula).map(|(x, from)| LlaStep::Sub(x, from)),
        on(word::FOLD).map(LlaStep::Fold),
        keyword(word::USE).ignore_then(opening.or(without_channels)).then(given).map(
            |(Opening { subject, objects }, given)| {
                LlaStep::Use(Box::new(Use { name: subject, channels: objects, given }))
            },
        ),
        keyword(word::PREMISE).ignore_then(number().or_not()).map(LlaStep::Premise),
        select! { Token::Name(word::AUTO) => LlaStep::Auto, Token::Name(word::TODO) => LlaStep::Todo },
        keyword(word::SHOW)
            .then(token(Token::Turnstile).rewind())
            .ignore_then(sequent)
            .map(Box::new)
            .map(LlaStep::Show),
    ));
    common.or(others.boxed()).labelled("a step").boxed()
}

pub fn lm_step<'t, E: ParseError<'t>>(
    ty: Grammar<'t, Expr, E>,
    judgement: Grammar<'t, Judgement, E>,
) -> Grammar<'t, LmStep, E> {
    let plain = select! {
        Token::Name(word::VAR) => LmStep::Var,
        Token::Name(word::ABS) => LmStep::Abs,
        Token::Mu => LmStep::Mu,
        Token::Name(word::PAIR) => LmStep::Pair,
        Token::Inl => LmStep::Inject(Side::Left),
        Token::Inr => LmStep::Inject(Side::Right),
        Token::Name(word::MEET) => LmStep::Meet,
        Token::Name(word::FOLD) => LmStep::Fold,
        Token::Name(word::INFER) => LmStep::Infer,
        Token::Name(word::TODO) => LmStep::Todo,
    };
    let typed = |start| token(start).ignore_then(ty.clone()).map(Box::new);
    let inst = keyword(word::INST).ignore_then(ty.clone()).then_ignore(token(Token::With)).then(ty.clone());
    let steps = choice((
        plain,
        typed(Token::Name(word::APP)).map(LmStep::App),
        keyword(word::GEN).ignore_then(token(Token::As).ignore_then(ident()).or_not()).map(LmStep::Gen),
        inst.map(|types| LmStep::Inst(Box::new(types.into()))),
        typed(Token::Let).map(LmStep::Let),
        typed(Token::Case).map(LmStep::Case),
        keyword(word::SUB).ignore_then(typed(Token::From)).map(LmStep::Sub),
        typed(Token::Name(word::UNFOLD)).map(LmStep::Unfold),
        keyword(word::USE)
            .ignore_then(ident())
            .then(given(ty.clone()))
            .map(|(name, given)| LmStep::Use(Box::new(Use { name, channels: Vec::new(), given }))),
        keyword(word::PREMISE).ignore_then(number().or_not()).map(LmStep::Premise),
        keyword(word::SHOW).ignore_then(judgement).map(Box::new).map(LmStep::Show),
    ));
    steps.labelled("a step").boxed()
}

pub fn body<'t, S: WrittenStep, J: 't, E: ParseError<'t>>(
    step: Grammar<'t, S, E>,
    judgement: Grammar<'t, J, E>,
) -> Grammar<'t, Body<S, J>, E> {
    let between = |steps: Grammar<'t, Block<S>, E>, open, close| {
        steps.delimited_by(token(open), token(close)).map_with(|mut block: Block<_>, extra| {
            block.span = extra.span();
            block
        })
    };
    let steps = recursive(|steps| {
        let semicolon = token(Token::Semicolon);
        let branches = between(steps.boxed(), Token::OpenBrace, Token::CloseBrace).repeated().collect();
        let sequence = spanned(step).separated_by(semicolon.clone()).allow_trailing().collect();
        let block = sequence.then(branches).then_ignore(semicolon.or_not());
        let block = block.validate(|(Short(steps), Short(branches)), extra, emitter| {
            let block = Block { steps, branches, span: extra.span() };
            if let Some((span, message)) = misplaced(&block) {
                emitter.emit(E::explained(span, || message));
            }
            block
        });
        block.boxed()
    });
    let lines = line(judgement).separated_by(token(Token::Semicolon)).allow_trailing().collect();
    let derivation = spanned(lines.delimited_by(token(Token::Derivation), token(Token::Qed)));
    between(steps.boxed(), Token::Proof, Token::Qed).map(Body::Proof).or(derivation.map(Body::Derivation)).boxed()
}

/// The first place where a block's steps and branches do not fit the numbers of premises.
fn misplaced<S: WrittenStep>(block: &Block<S>) -> Option<(Span, String)> {
    let Some((last, earlier)) = block.steps.split_last() else {
        return block
            .branches
            .first()
            .map(|branch| (branch.span, "a branch needs a step before it\nremove the braces".into()));
    };
    let ending = earlier.iter().position(|step| step.kind.rule().premises() != 1);
    let step = ending.map_or(last, |position| &earlier[position]);
    let rule = step.kind.rule();
    let found = if ending.is_some() { 0 } else { block.branches.len() };
    match (rule.premises(), ending) {
        (0, Some(position)) => {
            let of_rule =
                if rule == S::Name::USE { "; the premises of a rule go in braces: `use r(…) { … }`" } else { "" };
            let message = format!("`{rule}` has closed the goal\nremove the steps after it{of_rule}");
            Some((block.steps[position + 1].span, message))
        }
        // How many a rule has is not known yet.
        (0, None) if rule == S::Name::USE => None,
        (0 | 1, _) if found > 0 => Some((
            block.branches[0].span,
            format!("`{rule}` takes no branches\nremove the braces, and separate steps by `;`"),
        )),
        (wanted @ 2.., _) if wanted != found => {
            let cure = format!("write `{rule} …{}`, one for each premise", " { … }".repeat(wanted));
            Some((step.span, format!("`{rule}` needs {wanted} branches, and has {found}\n{cure}")))
        }
        _ => None,
    }
}

fn line<'t, R: Named, J: 't, E: ParseError<'t>>(judgement: Grammar<'t, J, E>) -> Grammar<'t, Line<R, J>, E> {
    let mut names = Names::default();
    let spelt = |&rule: &R| Tokens::new(rule.facts().text).next(&mut names).map(|(token, _)| (token, rule));
    let rules: Vec<_> =
        R::ALL.iter().filter(|&&rule| rule.facts().is_line() && rule != R::USE).filter_map(spelt).collect();
    let plain = any().filter_map(move |token| rules.iter().find(|rule| rule.0 == token).map(|rule| rule.1));
    let lemma = spanned(keyword(word::USE).to(R::USE)).then(ident().map(Some));
    let rule = lemma.or(spanned(plain).map(|rule| (rule, None))).labelled("a rule");
    let premises = number().separated_by(token(Token::Comma).or_not()).collect();
    let start = number().labelled("a line number").then_ignore(token(Token::Dot));
    let parts = start.then(judgement).then_ignore(token(Token::By)).then(rule).then(premises);
    let line = parts.map_with(|(((number, judgement), (rule, lemma)), premises), extra| Line {
        number,
        judgement,
        rule,
        lemma,
        premises,
        span: extra.span(),
    });
    line.boxed()
}
