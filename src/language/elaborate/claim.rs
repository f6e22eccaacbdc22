//! `check` and `check not`.

use super::dynamics::check_dynamic;
use super::equation::{equate, record_laws, show_difference};
use super::pair::require_valid;
use super::subtyping::subtyping;
use super::term::FreeNames;
use super::{Elaborator, holds_after_all};
use crate::calculus::expression::System;
use crate::calculus::{Certified, Subject};
use crate::kernel::{Checked, Equation, Evidence, Formula, Logic, Process, Refusal, Store, Term};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Claim, PairRef, Spanned};

/// `≡` or σ: its words, and how the kernel replays it.
struct Equivalence<T> {
    things: &'static str,
    adjective: &'static str,
    replay: fn(&Store, T, T, &Evidence) -> Checked<Equation<T>>,
    certified: fn(Equation<T>, Box<Evidence>) -> Certified,
}

const CONGRUENCE: Equivalence<Process> = Equivalence {
    things: "processes",
    adjective: "congruent",
    replay: Store::congruent,
    certified: Certified::Congruence,
};
const SIGMA: Equivalence<Term> = Equivalence {
    things: "terms",
    adjective: "σ-equivalent",
    replay: Store::sigma_equivalent,
    certified: Certified::Sigma,
};

/// `Ok` if the claim, or under `not` its negation, is established.
pub fn check_claim(elaborator: &mut Elaborator, claim: &Spanned<Claim>, negated: bool) -> Result<(), Fault> {
    match &claim.kind {
        Claim::Congruent(p, q) => {
            let sides = [elaborator.process(p)?, elaborator.process(q)?];
            equation(elaborator, &CONGRUENCE, sides, [p.span, q.span], negated)
        }
        Claim::Sigma(m, n) => sigma(elaborator, [m, n], negated),
        Claim::Valid(logic, pair) => validity(elaborator, *logic, pair, negated),
        Claim::Subtype { system, below, above } => {
            let sides = [elaborator.formula_of(*system, below)?, elaborator.formula_of(*system, above)?];
            inclusion(elaborator, *system, sides, claim.span, negated)
        }
        Claim::Dynamic(dynamic) => check_dynamic(elaborator, dynamic, claim.span, negated),
    }
}

fn sigma(elaborator: &mut Elaborator, written: [&ast::Term; 2], negated: bool) -> Result<(), Fault> {
    // σ survives putting a closed term for a variable, so an equation that holds needs no import.
    let sides = elaborator.terms(written, if negated { FreeNames::Any } else { FreeNames::AnyOrLost })?;
    let verdict = equation(elaborator, &SIGMA, sides, written.map(|term| term.span), negated);
    if verdict.is_err() && elaborator.environment.gap().is_some() {
        // One that fails may do so for want of it, and reading the terms again says that.
        elaborator.terms(written, FreeNames::Any)?;
    }
    verdict
}

fn equation<T: Into<Subject> + Copy>(
    elaborator: &mut Elaborator,
    Equivalence { things, adjective, replay, certified }: &Equivalence<T>,
    sides: [T; 2],
    [left, right]: [Span; 2],
    negated: bool,
) -> Result<(), Fault> {
    let span = left.to(right);
    let Some(evidence) = equate(elaborator, sides, span)? else {
        if negated {
            return Ok(());
        }
        let fault = Fault::new(Code::ClaimFalse, left, format!("the {things} are not {adjective}"))
            .at("left")
            .label(right, "right")
            .help("mend the part shown, or write `check not`");
        return Err(show_difference(elaborator, fault, sides, ["left has", "right has"]));
    };
    let derived = replay(elaborator.store, sides[0], sides[1], &evidence).located(span)?;
    record_laws(elaborator, sides, span)?;
    if negated {
        let fault = holds_after_all(span, &format!("the {things} are {adjective}"));
        return Err(fault.help("remove `not`; `pieq check --steps` shows the laws that relate them"));
    }
    elaborator.findings.establish(None, certified(derived, evidence));
    Ok(())
}

fn validity(elaborator: &mut Elaborator, logic: Logic, written: &PairRef, negated: bool) -> Result<(), Fault> {
    let pair = elaborator.pair(written)?;
    match require_valid(elaborator, &pair, logic, written.span) {
        Ok(()) if negated => {
            Err(holds_after_all(written.span, &format!("{} is valid", elaborator.printer().pair(&pair))))
        }
        Ok(()) => Ok(()),
        Err(_) if negated => Ok(()),
        Err(fault) => Err(fault.with_code(Code::ClaimFalse)),
    }
}

fn inclusion(
    elaborator: &mut Elaborator,
    system: System,
    [below, above]: [Formula; 2],
    span: Span,
    negated: bool,
) -> Result<(), Fault> {
    let evidence = match subtyping(elaborator, system, [below, above], Code::ClaimFalse, span) {
        Err(fault) if negated && fault.code == Code::ClaimFalse => return Ok(()),
        found => found?,
    };
    let (first, second) = elaborator.store.subtype(&evidence).located(span)?.sides();
    if !elaborator.store.same(first, below) || !elaborator.store.same(second, above) {
        return Err(Fault::refused(span, Refusal::Mismatch));
    }
    if negated { Err(holds_after_all(span, "the first is a subtype of the second")) } else { Ok(()) }
}
