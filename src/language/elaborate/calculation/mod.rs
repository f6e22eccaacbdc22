//! `calc`, and the claims that are calculations of one step.

mod faults;
mod steps;

pub use faults::left_open;

use super::Elaborator;
use super::names::wrong_kind;
use crate::calculus::Certified;
use crate::engines::calculate::{Question, Verdict, settle};
use crate::kernel::{Calculation, Chain, Fact, Link, Name, Reason};
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Code, Fault, Located, Status};
use crate::language::running::explain_halt;
use crate::language::source::Span;
use crate::language::syntax::ast::{Calc, Ident};
use itertools::Itertools;

/// A step as it is written.
struct Step {
    fact: Fact,
    cited: Vec<(Calculation, Name)>,
    span: Span,
}

pub fn check_calculation(elaborator: &mut Elaborator, written: &Calc) -> Result<Calculation, Fault> {
    let mut hypotheses = Vec::new();
    for hypothesis in &written.hypotheses {
        let [left, right] = &hypothesis.sides;
        let sides = [elaborator.process(left)?, elaborator.process(right)?];
        hypotheses.push(Fact { relation: hypothesis.relation, sides });
    }
    let start = elaborator.process(&written.start)?;
    let mut steps = Vec::new();
    let mut reached = start;
    for step in &written.steps {
        let fact = Fact { relation: step.kind.relation, sides: [reached, elaborator.process(&step.kind.end)?] };
        let cited = step.kind.cited.iter().map(|&ident| Ok((cited_equation(elaborator, ident)?, ident.name)));
        steps.push(Step { fact, cited: cited.collect::<Result<_, Fault>>()?, span: step.span });
        reached = fact.sides[1];
    }
    let links = settle_all(elaborator, &hypotheses, &steps)?;
    certify(elaborator, Some(written.name.name), Chain { hypotheses, start, links }, &steps, written.name.span)
}

/// Has the kernel replay the reason for a claim.
pub fn certify_claim(elaborator: &mut Elaborator, fact: Fact, reason: Reason, span: Span) -> Result<(), Fault> {
    let Fact { relation, sides: [start, end] } = fact;
    let chain = Chain { hypotheses: Vec::new(), start, links: vec![Link { relation, end, reason }] };
    certify(elaborator, None, chain, &[Step { fact, cited: Vec::new(), span }], span).map(drop)
}

fn certify(
    elaborator: &mut Elaborator,
    name: Option<Name>,
    chain: Chain,
    steps: &[Step],
    span: Span,
) -> Result<Calculation, Fault> {
    steps::record(elaborator, &chain, steps).located(span)?;
    let calculation = elaborator.archive.calculate(elaborator.store, chain).located(span)?;
    elaborator.findings.establish(name, Certified::Calculation(calculation));
    Ok(calculation)
}

/// A step that is refuted says more than one that is not settled, so it is reported even if it comes later.
fn settle_all(elaborator: &mut Elaborator, hypotheses: &[Fact], steps: &[Step]) -> Result<Vec<Link>, Fault> {
    let mut links = Vec::new();
    let mut first_open = None;
    for step in steps {
        match settle_one(elaborator, hypotheses, step) {
            Ok(reason) => links.push(Link { relation: step.fact.relation, end: step.fact.sides[1], reason }),
            Err(fault) if fault.status() == Status::Unknown => first_open = first_open.or(Some(fault)),
            Err(fault) => return Err(fault),
        }
    }
    first_open.map_or(Ok(links), Err)
}

fn settle_one(elaborator: &mut Elaborator, hypotheses: &[Fact], step: &Step) -> Result<Reason, Fault> {
    let cited: Vec<_> = step.cited.iter().map(|&(calculation, _)| calculation).unique().collect();
    let question = Question { step: step.fact, hypotheses, cited: &cited };
    let budget = &elaborator.options.run;
    let verdict = settle(elaborator.store, elaborator.decider, question, budget);
    let fault = match verdict.map_err(|halt| explain_halt(halt, budget, step.span))? {
        Verdict::Holds(reason) => return Ok(reason),
        Verdict::NotCongruent => faults::not_congruent(elaborator, step),
        Verdict::Unreachable(settled) => faults::unreachable(elaborator, question, &settled, step.span),
        Verdict::Fails(found, gap) => faults::refuted(elaborator, step, &found, &gap),
        Verdict::Open(gap) => left_open(elaborator, &gap, &step.cited, step.span),
    };
    Err(match faults::other_relation(elaborator, question) {
        Some(cure) => fault.help(cure),
        None => fault,
    })
}

/// A calculation that is named after `by`.
fn cited_equation(elaborator: &mut Elaborator, ident: Ident) -> Result<Calculation, Fault> {
    let declaration = elaborator.lookup(Space::Process, ident)?;
    let Meaning::Calc(calculation) = declaration.meaning else {
        return Err(wrong_kind(elaborator, ident, declaration, "a calculation"));
    };
    let calculated = elaborator.store.calculation(calculation);
    if calculated.equation().is_some() {
        return Ok(calculation);
    }
    let (obstacle, cure) = if calculated.hypotheses.is_empty() {
        ("a reduction", "a reduction is no equation; write it as a step of this calculation, with `→`")
    } else {
        (
            "hypotheses",
            "its ends are equal only where those hold; state them here too, with `from`, and repeat its steps",
        )
    };
    let message = format!("`{}` has {obstacle}, so it cannot be cited", elaborator.text(ident.name));
    let fault = Fault::new(Code::CalcLemma, ident.span, message).at("cited here");
    Err(elaborator.point_at(fault, &declaration.place, "declared").help(cure))
}
