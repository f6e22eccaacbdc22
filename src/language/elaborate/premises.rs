//! What the rules of both logics share: which logic a rule is in, its fresh variables, and the choice of a premise.

use super::Elaborator;
use super::names::{require_distinct, wrong_kind};
use super::unknowns::PlacedPremise;
use crate::calculus::expression::System;
use crate::kernel::{HasFormulas, Premises};
use crate::language::environment::Space;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{Expr, ExprKind, Ident, LmRule, Spanned};

/// For a rule that can be read in both logics: whether its names are declared as λμ needs them.
pub fn is_of_lm(elaborator: &Elaborator, rule: &LmRule) -> bool {
    let judgements = || rule.premises.iter().chain([&rule.statement.judgement]);
    let mut variables = judgements().flat_map(|judgement| judgement.hypotheses.iter().chain(&judgement.continuations));
    if variables.any(|(ident, _)| elaborator.is_context(ident.name)) {
        return true;
    }
    let is_declared = |space, ident: Ident| elaborator.environment.get(space, ident.name).is_some();
    let is_only_a_type = |expr: &Expr| matches!(expr.kind, ExprKind::Name(ident, _) if is_declared(Space::Type, ident) && !is_declared(Space::Formula, ident));
    let mut pending: Vec<_> = judgements().map(|judgement| &judgement.ty).collect();
    while let Some(expr) = pending.pop() {
        if is_only_a_type(expr) {
            return true;
        }
        pending.extend(expr.kind.parts());
    }
    false
}

/// The premises of the rule in hand, each with its place. They are in force from here on.
pub fn suppose<J: HasFormulas>(
    elaborator: &mut Elaborator,
    system: System,
    placed: Vec<(J, Span)>,
    fresh: &[Ident],
) -> Result<Premises<J>, Fault> {
    require_distinct(elaborator, fresh, "the fresh variables")?;
    let mut premises = Premises { judgements: Vec::new(), fresh: Vec::new() };
    for &ident in fresh {
        let declaration = elaborator.lookup(system.into(), ident)?;
        premises
            .fresh
            .push(declaration.atom().ok_or_else(|| wrong_kind(elaborator, ident, declaration, "a variable"))?);
    }
    let rule = elaborator.rule.get_or_insert_default();
    rule.fresh = premises.fresh.clone();
    for (judgement, span) in placed {
        rule.premises.push(PlacedPremise { formulas: judgement.formulas().collect(), span });
        premises.judgements.push(judgement);
    }
    Ok(premises)
}

/// The positions of the premises that `premise N` may be, or `premise` without its number.
pub fn candidates(
    elaborator: &Elaborator,
    code: Code,
    number: Option<&Spanned<u32>>,
    span: Span,
) -> Result<std::ops::Range<usize>, Fault> {
    let count = elaborator.rule.as_ref().map_or(0, |rule| rule.premises.len());
    if count == 0 {
        return Err(Fault::new(code, span, "this item has no premise")
            .help("only a rule has premises: `rule NAME : from … to …`; an open goal is left by `todo`"));
    }
    let Some(number) = number else { return Ok(0..count) };
    let position = number.kind as usize;
    if !(1..=count).contains(&position) {
        let message = format!("this rule has {}, and none has the number {position}", counted(count, "premise"));
        return Err(Fault::new(code, number.span, message).help("premises are numbered from 1, in written order"));
    }
    Ok(position - 1..position)
}

/// The position of the premise that a step means. Only the one premise of a rule needs no number.
pub fn of_step(elaborator: &Elaborator, code: Code, number: Option<&Spanned<u32>>, span: Span) -> Result<usize, Fault> {
    let positions = candidates(elaborator, code, number, span)?;
    if positions.len() > 1 {
        let message = format!("this rule has {} premises, and the step does not say which it means", positions.len());
        return Err(Fault::new(code, span, message).help("give its number, as in `premise 1`"));
    }
    Ok(positions.start)
}

/// A goal or a line that is not the premise at this position. `shown` is that premise.
pub fn mismatch(
    elaborator: &Elaborator,
    code: Code,
    position: usize,
    shown: String,
    reason: &str,
    span: Span,
) -> Fault {
    let fault =
        Fault::new(code, span, format!("this is not premise {}: {reason}", position + 1)).fact("premise", shown);
    match &elaborator.rule {
        Some(rule) => fault.label(rule.premises[position].span, "the premise"),
        None => fault,
    }
}
