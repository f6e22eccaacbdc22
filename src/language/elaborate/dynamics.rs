//! The claims about running processes.

use super::calculation::{certify_claim, left_open};
use super::names::named_typing;
use super::pair::{Method, require_valid};
use super::term::FreeNames;
use super::translation::translate;
use super::unknowns::require_no_unknown;
use super::{Elaborator, holds_after_all};
use crate::calculus::expression::free_channels;
use crate::calculus::unknowns_of;
use crate::engines::calculate::{Question, Verdict, settle};
use crate::engines::run::{self, Budgeted, Settled};
use crate::kernel::{Fact, Logic, Name, Pair, Process, Refusal, Relation, Scheme, Term, Type, Typing};
use crate::language::report::{Fault, Located};
use crate::language::running::{self, Account, explain_halt};
use crate::language::source::Span;
use crate::language::syntax::ast::{Dynamic, PairRef};

/// Whether a claim holds, and why.
struct Judged {
    holds: bool,
    account: Account,
}

/// `Ok` if the claim, or under `not` its negation, is established.
pub fn check_dynamic(elaborator: &mut Elaborator, claim: &Dynamic, span: Span, negated: bool) -> Result<(), Fault> {
    let judged = judge(elaborator, claim, span, negated)?;
    let Judged { holds, account } = judged.map_err(|halt| explain_halt(halt, &elaborator.options.run, span))?;
    match (holds, negated) {
        (true, false) | (false, true) => Ok(()),
        (true, true) => {
            let denial = holds_after_all(span, &account.reason);
            Err(account.add_facts_to(denial))
        }
        (false, false) => Err(account.into_fault(span).help(way_on(claim))),
    }
}

/// A fault if the claim cannot be read, and a halt if it cannot be settled.
fn judge(elaborator: &mut Elaborator, claim: &Dynamic, span: Span, negated: bool) -> Result<Budgeted<Judged>, Fault> {
    let budget = &elaborator.options.run;
    Ok(match claim {
        Dynamic::Reduces { from, to, many } => {
            let sides = [elaborator.process(from)?, elaborator.process(to)?];
            let relation = if *many { Relation::ReducesMany } else { Relation::Reduces };
            judge_reduction(elaborator, Fact { relation, sides }, span, negated)?
        }
        Dynamic::Bisimilar(left, right) => {
            let sides = [elaborator.process(left)?, elaborator.process(right)?];
            if !unknowns_of(elaborator.store, sides).is_empty() {
                return judge_every_instance(elaborator, sides, span, negated);
            }
            run::bisimilar(elaborator.store, sides, budget).map(|Settled { store, finding }| Judged {
                holds: finding.holds(),
                account: running::describe_bisimilarity(&finding, &store, elaborator.lettering()),
            })
        }
        Dynamic::Terminates(written) => {
            let process = elaborator.process(written)?;
            require_no_unknown(elaborator, process, "`terminates`", written.span)?;
            run::terminates(elaborator.store, process, budget).map(|Settled { store, finding }| Judged {
                holds: finding.holds(),
                account: running::describe_termination(&finding, &store, elaborator.lettering()),
            })
        }
        Dynamic::Must(written, channel) => {
            let process = elaborator.process(written)?;
            require_no_unknown(elaborator, process, "`must`", written.span)?;
            run::must(elaborator.store, process, channel.name, budget).map(|Settled { store, finding }| {
                let account = running::describe_must(&finding, channel.name, &store, elaborator.lettering());
                Judged { holds: finding.holds(), account: note_absent(elaborator, account, process, channel.name) }
            })
        }
        Dynamic::Evaluates { term, pair, result } => {
            let spans = [term.span, result.span];
            let [term, result] = elaborator.terms([term, result], FreeNames::Any)?;
            require_no_unknown(elaborator, term, "`evaluates`", spans[0])?;
            require_no_unknown(elaborator, result, "`evaluates`", spans[1])?;
            let pair = pair_to_run(elaborator, term, pair)?;
            run::evaluates(elaborator.store, term, result, &pair, budget).map(|finding| Judged {
                holds: finding.holds(),
                account: running::describe_evaluated(&finding, elaborator.store, elaborator.lettering()),
            })
        }
        Dynamic::Simulates(written, pair) => {
            let term = elaborator.term(written, FreeNames::Any)?;
            require_no_unknown(elaborator, term, "`simulates`", written.span)?;
            let pair = pair_to_run(elaborator, term, pair)?;
            run::simulates(elaborator.store, term, &pair, budget).map(|finding| judge_simulation(elaborator, finding))
        }
        Dynamic::SimulatesSimple(ident) => {
            let typing = named_typing(elaborator, *ident)?;
            let arguments = argument_types(elaborator, typing, ident.span)?;
            let simulation = run::simulates_simple(elaborator.store, typing, &arguments, budget);
            simulation.map(|finding| judge_simulation(elaborator, finding))
        }
    })
}

/// A claim that holds, and is not denied, is certified.
fn judge_reduction(
    elaborator: &mut Elaborator,
    claim: Fact,
    span: Span,
    negated: bool,
) -> Result<Budgeted<Judged>, Fault> {
    let budget = &elaborator.options.run;
    let reduces =
        if claim.relation == Relation::Reduces { run::reduces_in_one_step } else { run::reduces_in_many_steps };
    let settled = match reduces(elaborator.store, claim.sides, budget) {
        Ok(settled) => settled,
        Err(halt) => return Ok(Err(halt)),
    };
    let holds = settled.finding.holds();
    let account = running::describe_reachability(&settled.finding, &settled.store, elaborator.lettering());
    if holds && !negated {
        let reason = run::reason_for(elaborator.store, elaborator.decider, claim.sides, settled, budget);
        certify_claim(elaborator, claim, reason, span)?;
    }
    Ok(Ok(Judged { holds, account }))
}

/// Likewise for `bisimilar` with unknowns.
fn judge_every_instance(
    elaborator: &mut Elaborator,
    sides: [Process; 2],
    span: Span,
    negated: bool,
) -> Result<Budgeted<Judged>, Fault> {
    let step = Fact { relation: Relation::Bisimilar, sides };
    let question = Question { step, hypotheses: &[], cited: &[] };
    match settle(elaborator.store, elaborator.decider, question, &elaborator.options.run) {
        Ok(Verdict::Holds(reason)) => {
            if !negated {
                certify_claim(elaborator, step, reason, span)?;
            }
            Ok(Ok(Judged { holds: true, account: Account::new("the two processes are bisimilar in every instance") }))
        }
        Ok(Verdict::Fails(found, _)) => {
            let account = running::describe_counterexample(&found, elaborator.store, elaborator.lettering());
            Ok(Ok(Judged { holds: false, account }))
        }
        Ok(Verdict::Open(gap)) => Err(left_open(elaborator, &gap, &[], span)),
        // Neither is said of a `≅`.
        Ok(Verdict::NotCongruent | Verdict::Unreachable(_)) => Err(Fault::refused(span, Refusal::Shape)),
        Err(halt) => Ok(Err(halt)),
    }
}

fn judge_simulation(elaborator: &Elaborator, finding: run::Simulation) -> Judged {
    let holds = finding.holds();
    Judged { holds, account: running::describe_simulation(finding, elaborator.store, elaborator.lettering()) }
}

fn note_absent(elaborator: &Elaborator, account: Account, process: Process, channel: Name) -> Account {
    if free_channels(elaborator.store, process).contains(&channel) {
        return account;
    }
    account.fact("note", format!("`{}` is not free in the process", elaborator.text(channel)))
}

fn pair_to_run(elaborator: &mut Elaborator, term: Term, written: &PairRef) -> Result<Pair, Fault> {
    let pair = elaborator.pair(written)?;
    require_runnable(elaborator, term, &pair, written.span)?;
    Ok(pair)
}

/// A pair implements a strategy only if it is valid: for classical logic, if the term has a `μ`.
pub fn require_runnable(elaborator: &Elaborator, term: Term, pair: &Pair, span: Span) -> Result<(), Fault> {
    elaborator.store.term_extent(term).within_limits().located(span)?;
    require_valid(elaborator, pair, Logic::Intuitionistic, span)?;
    if !run::has_mu(elaborator.store, term) {
        return Ok(());
    }
    require_valid(elaborator, pair, Logic::Classical, span)
        .map_err(|fault| fault.fact("note", "the term is classical, since it has a μ"))
}

/// The types of the arguments in a typing that has a simple translation.
pub fn argument_types(elaborator: &mut Elaborator, typing: Typing, span: Span) -> Result<Vec<Type>, Fault> {
    let (translation, _) = translate(elaborator, typing, &Method::Simple, span)?;
    Ok(if let (_, Scheme::Simple(arguments), _) = translation.parts() { arguments.clone() } else { Vec::new() })
}

fn way_on(claim: &Dynamic) -> &'static str {
    match claim {
        Dynamic::Reduces { .. } | Dynamic::Terminates(_) | Dynamic::Must(..) => {
            "change the claim, or write `check not`; `pieq explore` shows all the reductions of a process"
        }
        Dynamic::Bisimilar(..) => {
            "change the claim, or write `check not`; `pieq explore --transitions` shows the moves of a process"
        }
        Dynamic::Evaluates { .. } | Dynamic::Simulates(..) | Dynamic::SimulatesSimple(_) => {
            "change the claim, or write `check not`; `pieq run --trace` shows each step"
        }
    }
}
