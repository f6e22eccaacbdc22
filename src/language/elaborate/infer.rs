//! `infer`, and the simple type of a term.

use super::Elaborator;
use super::expansion::expand_infer;
use super::unknowns::require_no_unknown;
use crate::calculus::expression::lm_judgement;
use crate::calculus::{Derivation, unknowns_of};
use crate::engines::search::{self, Reason, Untypable};
use crate::kernel::{LmJudgement, LmRule, Term, Typing};
use crate::language::report::{Code, Fault, Located, excerpt};
use crate::language::source::Span;

/// A derivation of the goal, in its context or a smaller one.
pub fn infer(elaborator: &mut Elaborator, goal: &LmJudgement, span: Span) -> Result<Derivation<LmRule>, Fault> {
    if let Some(&unknown) = unknowns_of(elaborator.store, [goal.term]).first() {
        let message = format!("`infer` finds no type for the unknown `{}`", elaborator.printer().declaration(unknown));
        let cure = "write the steps down to it, and there `premise`; only a premise of a rule types an unknown";
        return Err(Fault::new(Code::LmInfer, span, message).help(cure));
    }
    // No term uses a variable of a context, but through an unknown.
    let goal = &lm_judgement(elaborator.store.own_variables(goal), goal.term, goal.ty);
    let inferred = search::infer(elaborator.store, goal, &elaborator.options.search).located(span)?;
    let derivation = inferred.map_err(|why| not_inferred(elaborator, goal, why, span))?;
    if elaborator.options.expand {
        expand_infer(elaborator, goal, &derivation, span);
    }
    Ok(derivation)
}

/// The principal simple typing of a term, which the kernel has checked and kept.
pub fn simple_typing(elaborator: &mut Elaborator, term: Term, span: Span) -> Result<Typing, Fault> {
    require_no_unknown(elaborator, term, "the inference of a type", span)?;
    let inferred = search::principal(elaborator.store, elaborator.names, term).located(span)?;
    let (statement, derivation) = inferred.map_err(|why| untypable(elaborator, why, span))?;
    elaborator.archive.replay_typing(elaborator.store, derivation, statement).located(span)
}

/// An error if the search was exhaustive, and else `unknown`.
fn not_inferred(elaborator: &Elaborator, goal: &LmJudgement, why: Untypable, span: Span) -> Fault {
    let clash = untypable(elaborator, why, span);
    if search::is_refutation(elaborator.store, goal, why) {
        return clash;
    }
    let cure =
        "mend the term or the statement, or write the steps for `∀`, `∩` and `μ` by hand; `infer` tries only some";
    let mut fault = Fault::new(Code::SearchUnknown, span, "`infer` finds no derivation, but there may be one")
        .fact("first try", &clash.message)
        .help(cure);
    for (place, label) in &clash.others {
        fault = fault.at("not settled").label(*place, label);
    }
    for (name, value) in &clash.facts {
        fault = fault.fact(name, value);
    }
    fault
}

pub fn untypable(elaborator: &Elaborator, why: Untypable, span: Span) -> Fault {
    let (at, fault) = match why {
        Untypable::Unbound { at, name, .. } => {
            (at, Fault::new(Code::LmInfer, span, format!("the context gives `{}` no type", elaborator.text(name))))
        }
        Untypable::Clash { at, found, needed, reason } => {
            let mut printer = elaborator.printer();
            let (problem, cure) = problem_and_cure(reason);
            let fault = Fault::new(Code::LmInfer, span, format!("`{}` {problem}", excerpt(&printer.term(at))));
            (at, fault.fact("its type", printer.ty(found)).fact("needed", printer.ty(needed)).help(cure))
        }
    };
    match elaborator.term_spans.get(at).filter(|&place| place != span) {
        Some(place) => fault.at("no derivation").label(place, "this subterm"),
        None => fault,
    }
}

fn problem_and_cure(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::Different => (
            "cannot have the type that is needed there",
            "mend the term or the statement; `infer` guesses no `∀`, `∩` or `μ` type, which steps such as `app` can give",
        ),
        Reason::Cyclic => (
            "would need a type that contains itself",
            "no simple type does; with `∀`, `∩` or `μ` types there may be a derivation",
        ),
        Reason::Escape => (
            "is not as general as its `∀` says",
            "a variable that `∀` binds cannot occur in a type from outside; `app` can give an argument a `∀` type",
        ),
    }
}
