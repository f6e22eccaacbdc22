//! Derivations line by line. The arguments of each rule are read off the lines.

mod candidates;
mod choice;
mod misfits;
mod rule_use;
mod rules;

use super::inference::Inference;
use super::lemma::{moved, use_lemma, wrong_lemma};
use super::proof::{Conclusion, LlaProof};
use super::rule_use::LlaRuleUse;
use super::statement::Stated;
use super::{auto, faults, rule, statement};
use crate::calculus::expression::channels_of;
use crate::calculus::{Proved, RuleName};
use crate::kernel::{Entry, Ground, Lemma, Rule};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::citation::Citations;
use crate::language::elaborate::findings::Goal;
use crate::language::elaborate::names::cited_theorem;
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::Line;
use crate::language::syntax::ast::{self, Ident, Spanned};
use std::cell::Cell;

struct CheckedLine {
    stated: Stated,
    conclusion: Conclusion,
    /// The line as a lemma, once a later one has needed it on other channels.
    lemma: Cell<Option<Lemma>>,
}

/// Checks one line that cites others.
struct LineChecker<'l, 'a> {
    elaborator: &'l mut Elaborator<'a>,
    proof: &'l mut LlaProof,
    rule: RuleName,
    /// The place of the rule's name.
    span: Span,
    inference: &'l Inference<'l>,
    cited: &'l [&'l CheckedLine],
}

impl CheckedLine {
    /// Its conclusion on the channels of `targets`, which are its entries in their order.
    fn moved_to(
        &self,
        elaborator: &mut Elaborator,
        proof: &mut LlaProof,
        targets: Vec<Entry>,
        span: Span,
    ) -> Result<Conclusion, Fault> {
        let store = &mut *elaborator.store;
        let own = &self.stated.entries;
        let conclusion = self.conclusion.clone();
        let has_context = own.iter().any(|entry| store.as_context(entry.formula).is_some());
        match conclusion.proved.judgement.ground() {
            _ if *own == targets => Ok(conclusion),
            // As a lemma it is shared by all its uses.
            Ground::Proved if !has_context => {
                let lemma = self.as_lemma(elaborator, proof, span)?;
                let rule = Rule::Use { lemma, atoms: Box::default(), channels: channels_of(&targets).collect() };
                proof.apply(elaborator.store, rule, [], span)
            }
            Ground::Proved | Ground::Supposed(_) => proof.rename(store, conclusion, own, &targets, span),
            Ground::Open => {
                let process = conclusion.process().map(|process| moved(store, process, own, &targets));
                proof.assume(store, process, targets, Some(conclusion), span)
            }
        }
    }

    fn as_lemma(&self, elaborator: &mut Elaborator, proof: &LlaProof, span: Span) -> Result<Lemma, Fault> {
        if let Some(lemma) = self.lemma.get() {
            return Ok(lemma);
        }
        let derivation = proof.derivation.extract(self.conclusion.proved.step);
        let proved = Proved { step: derivation.last(), judgement: self.conclusion.proved.judgement.clone() };
        let kept = elaborator.archive.conclude(elaborator.store, derivation, proved, self.stated.entries.clone());
        let lemma = kept.located(span)?;
        self.lemma.set(Some(lemma));
        Ok(lemma)
    }
}

/// The conclusion has the process of the statement, if that states one.
pub fn check(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    statement: &Stated,
    lines: &Spanned<Vec<Line<RuleName, ast::Sequent>>>,
) -> Result<Conclusion, Fault> {
    let mut citations = Citations::new(Code::LlaPremise);
    for line in &lines.kind {
        let stated = statement::read(elaborator, &line.judgement)?;
        if elaborator.options.trace {
            elaborator.findings.trace.goals.push((line.span, Goal::Lla(stated.entries.clone())));
        }
        let used = line.lemma.map(|name| LlaRuleUse::of(elaborator, name, line.rule.span)).transpose()?.flatten();
        let cited = citations.premises(line, used.is_some())?;
        let conclusion = match used {
            Some(rule) => rule_use::check(elaborator, proof, &rule, &stated, &cited)?,
            None => check_line(elaborator, proof, line, &stated, &cited)?,
        };
        citations.push(line, CheckedLine { stated, conclusion, lemma: Cell::default() });
    }
    // The statement is one more line, by `exchange` from the last.
    let last = citations.last(lines.span)?;
    let span = last.stated.span;
    let inference = &Inference::new(elaborator.store, statement, vec![&last.stated], RuleName::Exchange);
    if inference.read(elaborator.store, None, &[]).is_err() {
        return Err(Fault::new(Code::LlaPremise, span, "the last line is not the statement")
            .label(statement.span, "the statement")
            .fact("statement", elaborator.printer().sequent_as_written(&statement.entries))
            .fact("last line", elaborator.printer().sequent_as_written(&last.stated.entries))
            .help("go on until the statement is reached; the order of entries is free"));
    }
    LineChecker { elaborator, proof, rule: RuleName::Exchange, span, inference, cited: &[&last] }.first_reading()
}

fn check_line(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    line: &Line<RuleName, ast::Sequent>,
    stated: &Stated,
    cited: &[&CheckedLine],
) -> Result<Conclusion, Fault> {
    use RuleName::*;
    let Spanned { kind: rule, span } = line.rule;
    let conclusion = match rule {
        Ax => axiom_line(elaborator, proof, stated, span)?,
        Use => use_line(elaborator, proof, line.lemma.expect("the grammar gives `use` a name"), stated, span)?,
        Premise => return rule::line(elaborator, proof, line.premises.first(), stated, span),
        Auto => auto::close_stated(elaborator, proof, stated, span)?,
        Todo => return proof.leave_open(elaborator, stated.process(), stated.entries.clone(), span),
        Cut | Tensor | Par | Up | Derelict | Down | Promote | Protocol | Weaken | Contract | Forall | Exists | Left
        | Right | With | Meet | Sub | Fold | Show | Exchange | Congr | Rename => {
            let premises = cited.iter().map(|line| &line.stated).collect();
            let inference = &Inference::new(elaborator.store, stated, premises, rule);
            return LineChecker { elaborator, proof, rule, span, inference, cited }.first_reading();
        }
    };
    proof.impose_process(elaborator, conclusion, stated)
}

fn use_line(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    name: Ident,
    stated: &Stated,
    span: Span,
) -> Result<Conclusion, Fault> {
    let lemma = cited_theorem(elaborator, name)?;
    let wanted = lemma.info.entries.len();
    let found = stated.entries.len();
    if wanted != found {
        let message = format!("the number of entries is {wanted} in the lemma, and {found} on this line");
        return Err(wrong_lemma(elaborator, &lemma, span, message).help("state the lemma's entries, in its order"));
    }
    let targets = (0..found).map(|position| stated.placed(position)).collect();
    use_lemma(elaborator, proof, &lemma, targets, span)
}

fn axiom_line(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    stated: &Stated,
    span: Span,
) -> Result<Conclusion, Fault> {
    let store = &*elaborator.store;
    let [left, right, rest @ ..] = &stated.entries[..] else {
        return Err(Fault::new(Code::LlaAxiom, span, "`ax` needs two entries with dual formulas")
            .label(stated.span, "fewer than two")
            .help("an axiom reads `⊢ u : A^, v : A`"));
    };
    if !rest.is_empty() {
        // The entry to blame is one that has no dual beside it. Looking at all of a long line would be quadratic.
        const MOST_COMPARED: usize = 8;
        let is_dual = |entry: &Entry, other: &Entry| store.same(other.formula, entry.formula.dual());
        let is_linked = |entry: &Entry| stated.entries.iter().take(MOST_COMPARED).any(|other| is_dual(entry, other));
        let extra = stated.entries.iter().position(|entry| !is_linked(entry)).unwrap_or(2);
        let cure = "an axiom has exactly two entries; a `?` can be added on a later line, by `weaken`";
        return Err(faults::left_over(elaborator, span, "at `ax`", &stated.placed(extra)).help(cure));
    }
    if !store.same(left.formula.dual(), right.formula) {
        return Err(faults::not_dual(elaborator, span, [stated.placed(0), stated.placed(1)]));
    }
    let rule = Rule::Axiom {
        left: left.channels.iter().copied().collect(),
        right: right.channels.iter().copied().collect(),
        formula: right.formula,
    };
    proof.apply(elaborator.store, rule, [], span)
}
