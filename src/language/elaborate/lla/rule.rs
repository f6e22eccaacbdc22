//! The item `rule` in LLa, and its premises as steps and lines.

use super::faults::show_entry;
use super::inference::{counterparts, first_unmatched};
use super::proof::{Conclusion, LlaProof};
use super::statement::{self, Stated};
use crate::calculus::Certified;
use crate::calculus::expression::{System, channels_of};
use crate::kernel::{Entry, Judgement, Name, Refusal, Rule, Schema, Signature, Unknown};
use crate::language::elaborate::unknowns::{RuleScope, introduce};
use crate::language::elaborate::{Elaborator, premises};
use crate::language::environment::{RuleInfo, Space};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, ProcessKind, Spanned};

pub fn check_rule(elaborator: &mut Elaborator, rule: &ast::LlaRule) -> Result<RuleInfo<Rule>, Fault> {
    elaborator.rule = Some(RuleScope::default());
    let mut placed = Vec::new();
    let mut has_channels = true;
    for written in &rule.premises {
        let stated = statement::read_entries(elaborator, written)?;
        has_channels &= stated.has_channels;
        placed.push((premise(elaborator, written, stated.entries)?, written.span));
    }
    let supposed = premises::suppose(elaborator, System::Lla, placed, &rule.fresh)?;
    let name = rule.statement.name;
    let schema = elaborator.store.suppose(supposed).located(name.span)?;
    elaborator.rule.get_or_insert_default().schema = Some(schema);

    let stated = statement::read(elaborator, &rule.statement.judgement)?;
    let (proof, derived) = super::derive(elaborator, &stated, &rule.statement.body)?;
    let mut info = RuleInfo {
        schema,
        conclusion: Judgement { process: derived.proved.judgement.process(), entries: stated.entries.clone() },
        has_process: derived.process().is_some(),
        has_channels: has_channels && stated.has_channels,
        open: None,
        translation: None,
    };
    if elaborator.findings.is_incomplete() {
        info.open = Some(proof.derivation.ending_at(derived.proved.step));
        return Ok(info);
    }
    let kept =
        elaborator.archive.conclude_schema(elaborator.store, schema, proof.derivation, derived.proved, stated.entries);
    kept.located(stated.span)?;
    elaborator.findings.establish(Some(name.name), Certified::Rule(schema));
    Ok(info)
}

/// A premise with these entries. Its process is an unknown on their channels.
fn premise(elaborator: &mut Elaborator, written: &ast::Sequent, entries: Vec<Entry>) -> Result<Judgement, Fault> {
    let channels: Vec<_> = channels_of(&entries).collect();
    let unknown = unknown_of(elaborator, written, &channels)?;
    Ok(Judgement { process: elaborator.store.unknown_process(unknown, &channels).located(written.span)?, entries })
}

fn unknown_of(elaborator: &mut Elaborator, premise: &ast::Sequent, channels: &[Name]) -> Result<Unknown, Fault> {
    let signature = |name| Signature::Process { name, parameters: channels.into() };
    let Some(Spanned { kind, span }) = &premise.process else {
        let name = elaborator.store.fresh();
        return elaborator.store.unknown(signature(name)).located(premise.span);
    };
    if let ProcessKind::Unknown(ident) = *kind {
        return introduce(elaborator, Space::Process, ident, signature(ident.name));
    }
    if let ProcessKind::Call(ident, given) = kind
        && given.iter().map(|channel| &channel.name).eq(channels)
    {
        return introduce(elaborator, Space::Process, *ident, signature(ident.name));
    }
    Err(Fault::new(Code::LlaPremise, *span, "the process of a premise is a new name")
        .help("write `p`, which stands for any process on the channels of the premise, or leave the process out"))
}

fn schema_in_hand(elaborator: &Elaborator, span: Span) -> Result<Schema, Fault> {
    elaborator.rule.as_ref().and_then(|rule| rule.schema).ok_or(Refusal::Premises).located(span)
}

/// The premise at this position, if it is the goal. If either leaves its channels out, their formulas alone count.
pub fn close(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    position: usize,
    goal: &[Entry],
    span: Span,
) -> Result<Conclusion, Fault> {
    let schema = schema_in_hand(elaborator, span)?;
    let own = elaborator.store.premises(schema).judgements[position].entries.clone();
    let by_channels = channels_of(&own).chain(channels_of(goal)).all(|channel| channel.number().is_some());
    let Some(targets) = counterparts(elaborator.store, &own, goal, by_channels) else {
        return Err(not_the_premise(elaborator, position, [&own, goal], by_channels, span));
    };
    let premise = proof.apply(elaborator.store, Rule::Premise { schema, number: position as u32 }, [], span)?;
    let targets: Vec<_> = targets.into_iter().map(|target| goal[target].clone()).collect();
    proof.rename(elaborator.store, premise, &own, &targets, span)
}

/// A line `by premise`. Of several premises with its sequent, its process decides.
pub fn line(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    number: Option<&Spanned<u32>>,
    stated: &Stated,
    span: Span,
) -> Result<Conclusion, Fault> {
    let mut failures = Vec::new();
    for position in premises::candidates(elaborator, Code::LlaPremise, number, span)? {
        let closed = close(elaborator, proof, position, &stated.entries, span);
        match closed.and_then(|premise| proof.impose_process(elaborator, premise, stated)) {
            Ok(conclusion) => return Ok(conclusion),
            Err(fault) => failures.push(fault),
        }
    }
    // A fault in the process means that the sequent is that of the premise, so it says most.
    if let Some(fault) = failures.iter().find(|fault| fault.code == Code::LlaProcess) {
        return Err(fault.clone().with_code(Code::LlaPremise));
    }
    if failures.len() == 1 {
        return Err(failures.remove(0));
    }
    let mut fault = Fault::new(Code::LlaPremise, span, "this line is none of the premises");
    let mut printer = elaborator.printer();
    fault = fault.fact("line", printer.sequent_as_written(&stated.entries));
    for (premise, number) in elaborator.store.premises(schema_in_hand(elaborator, span)?).judgements.iter().zip(1..) {
        fault = fault.fact(format!("premise {number}"), printer.sequent_as_written(&premise.entries));
    }
    Err(fault.help("state a premise as it is written; a later line can give it other channels, by `rename`"))
}

fn not_the_premise(
    elaborator: &Elaborator,
    position: usize,
    [own, goal]: [&[Entry]; 2],
    by_channels: bool,
    span: Span,
) -> Fault {
    let store = &*elaborator.store;
    let only_in = |entries: &[Entry], others| {
        Some(show_entry(elaborator, &entries[first_unmatched(store, entries, others, by_channels)?]))
    };
    let reason = match (only_in(goal, own), only_in(own, goal)) {
        (Some(extra), Some(missing)) => format!("it has `{extra}`, where the premise has `{missing}`"),
        (Some(extra), None) => format!("the premise has no `{extra}`"),
        (None, missing) => format!("it lacks `{}`", missing.unwrap_or_default()),
    };
    let cure = if counterparts(store, own, goal, false).is_some() {
        "a premise keeps its channels: take those names in the steps before it, or on lines use `rename`"
    } else {
        "reach the premise as it is written, in any order; `weaken` drops a `?` entry or a `?Γ`"
    };
    let shown = elaborator.printer().sequent_as_written(own);
    premises::mismatch(elaborator, Code::LlaPremise, position, shown, &reason, span).help(cure)
}
