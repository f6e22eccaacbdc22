//! `auto`.
//!
//! A first run of a proof takes any derivation for each `auto`. If the process is then not the stated one, the search
//! finds what each `auto` should build, and a second run aims at that.

use super::proof::{Conclusion, LlaProof};
use super::rule_use::is_shared_context;
use super::statement::Stated;
use crate::engines::search::{Found, Hole, Proof, Searcher};
use crate::kernel::{Entry, Process, Rule};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::expansion::expand_auto;
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;

/// Steps can name no lemma that `auto` made, so under `--expand` a derivation of up to so many rules has none.
const LARGEST_EXPANSION: u64 = 100_000;

/// A run of a proof's steps, or of one line.
pub type ProofRun<'r> = dyn FnMut(&mut Elaborator, &mut LlaProof) -> Result<Conclusion, Fault> + 'r;

fn searcher<'s, 'e>(elaborator: &'s mut Elaborator, entries: impl IntoIterator<Item = &'e Entry>) -> Searcher<'s> {
    let mut searcher = Searcher::new(elaborator.store, elaborator.decider, &elaborator.options.search, entries);
    if elaborator.options.expand {
        searcher.largest_tree = LARGEST_EXPANSION;
    }
    searcher
}

/// A proof of the goal: by the wished process if there is one, and else by any.
fn search(elaborator: &mut Elaborator, goal: &[Entry], wish: Option<Process>, span: Span) -> Result<Proof, Fault> {
    if let Some(process) = wish
        && let Found::Yes(proof) = searcher(elaborator, goal).follow(goal, process).located(span)?
    {
        return Ok(proof);
    }
    let fault = match searcher(elaborator, goal).prove(goal).located(span)? {
        Found::Yes(proof) => return Ok(proof),
        Found::GaveUp => {
            elaborator.gave_up(span, "this goal", "write its first steps by hand, above all `exists`, `cut` and `sub`")
        }
        Found::No if elaborator.rule.as_ref().is_some_and(|rule| !rule.premises.is_empty()) => {
            Fault::new(Code::LlaAuto, span, "this goal has no derivation without premises, `cut` and `sub`")
                .help("`auto` uses no premise: write the steps that lead to `premise`")
        }
        Found::No => Fault::new(Code::LlaAuto, span, "this goal has no derivation without `cut` and `sub`")
            .at("the search was exhaustive")
            .help("check the goal: only a `?` entry may be copied or dropped, and there is no mix rule"),
    };
    Err(fault.fact("goal", elaborator.printer().sequent_as_written(goal)))
}

/// The step `auto`.
pub fn close(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    goal: &[Entry],
    span: Span,
) -> Result<Conclusion, Fault> {
    let stated = proof.searches.stated.take();
    let wish = proof.searches.targets.get(&span.start).copied().or(stated);
    let is_context = |entry: &Entry| elaborator.store.as_context(entry.formula).is_some();
    let (contexts, entries): (Vec<_>, Vec<_>) = goal.iter().cloned().partition(is_context);
    require_discardable(elaborator, &contexts, goal, span)?;
    let Proof { mut derivation, lemmas } = search(elaborator, &entries, wish, span)?;
    for context in contexts {
        derivation.push(Rule::WeakenContext(context.formula), &[derivation.last()]);
    }
    elaborator.archive.lemmas.extend(lemmas);
    if elaborator.options.expand {
        expand_auto(elaborator, goal, &derivation, span);
    }
    let proved = proof.derivation.append(elaborator.store, derivation).located(span)?;
    proof.searches.holes.push(Hole { entries, process: proved.judgement.process() });
    proof.searches.places.push(span);
    Ok(proved.into())
}

/// No rule opens a context and `auto` uses no premise, so it can only weaken one.
fn require_discardable(elaborator: &Elaborator, contexts: &[Entry], goal: &[Entry], span: Span) -> Result<(), Fault> {
    let Some(kept) = contexts.iter().find(|entry| !is_shared_context(elaborator.store, entry.formula)) else {
        return Ok(());
    };
    let mut printer = elaborator.printer();
    let message = format!("only a premise can take `{}`, and `auto` uses none", printer.entry(kept));
    Err(Fault::new(Code::LlaAuto, span, message)
        .fact("goal", printer.sequent_as_written(goal))
        .help("write the steps that lead to `premise`, and leave the other branches to `auto`"))
}

/// `auto` on a whole sequent, which must get its process if it states one.
pub fn close_stated(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    stated: &Stated,
    span: Span,
) -> Result<Conclusion, Fault> {
    aim_at(elaborator, proof, stated.process(), &mut |elaborator, proof| {
        close(elaborator, proof, &stated.entries, span)
    })
}

/// Does `run`, again if need be, so that its uses of `auto` give the stated process where they can.
/// If the other steps are at fault, the caller compares the processes and reports the difference.
pub fn aim_at(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    stated: Option<Process>,
    run: &mut ProofRun,
) -> Result<Conclusion, Fault> {
    let earlier_holes = proof.searches.holes.len();
    let checkpoint = elaborator.findings.checkpoint();
    let outer = std::mem::replace(&mut proof.searches.stated, stated);
    let first_run = run(elaborator, proof);
    proof.searches.stated = outer;
    let conclusion = first_run?;

    let Some(&span) = proof.searches.places.get(earlier_holes) else { return Ok(conclusion) };
    let Some((stated, built)) = stated.zip(conclusion.process()) else { return Ok(conclusion) };
    if matches!(elaborator.decider.decide(elaborator.store, built, stated), Ok(Some(_))) {
        return Ok(conclusion);
    }
    let holes = proof.searches.holes.split_off(earlier_holes);
    let places = proof.searches.places.split_off(earlier_holes);
    let goals = holes.iter().flat_map(|hole| &hole.entries);
    let fault = match searcher(elaborator, goals).fill(built, &holes, stated).located(span)? {
        None => return Ok(conclusion),
        Some(Found::Yes(fillings)) => {
            for (place, filling) in places.iter().zip(fillings) {
                if let Some((_, process)) = filling {
                    proof.searches.targets.insert(place.start, process);
                }
            }
            elaborator.findings.go_back(&checkpoint);
            return run(elaborator, proof);
        }
        Some(Found::GaveUp) => {
            elaborator.gave_up(span, "that this goal has the stated process", "write more of the steps by hand")
        }
        Some(Found::No) => Fault::new(Code::LlaAuto, span, "`auto` proves this goal, but not with the stated process")
            .help("state the process that it found, or leave the process out; one that hides a name needs `cut`"),
    };
    let mut printer = elaborator.printer();
    Err(fault.fact("stated", printer.process(stated)).fact("found", printer.process(built)))
}
