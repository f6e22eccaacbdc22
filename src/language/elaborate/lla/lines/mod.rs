//! Derivations line by line. The arguments of each rule are read off the lines.

mod candidates;
mod choice;
mod misfits;
mod rules;

use super::inference::Inference;
use super::lemma::{use_lemma, wrong_lemma};
use super::proof::{Conclusion, LlaProof};
use super::statement::Stated;
use super::{auto, faults, statement};
use crate::calculus::RuleName;
use crate::kernel::{Entry, Lemma, Rule};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::citation::Citations;
use crate::language::elaborate::findings::Goal;
use crate::language::elaborate::names::cited_theorem;
use crate::language::report::{Code, Fault};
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
        let conclusion = check_line(elaborator, proof, line, &stated, &citations.premises(line)?)?;
        citations.push(line, CheckedLine { stated, conclusion, lemma: Cell::default() });
    }
    // The statement is one more line, by `exchange` from the last.
    let last = citations.last(lines.span)?;
    let span = last.stated.span;
    let inference = &Inference::new(elaborator.store, statement, vec![&last.stated], false);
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
        Premise => todo!(),
        Auto => auto::close_stated(elaborator, proof, stated, span)?,
        Todo => return proof.leave_open(elaborator, stated.process(), stated.entries.clone(), span),
        Cut | Tensor | Par | Up | Derelict | Down | Promote | Protocol | Weaken | Contract | Forall | Exists | Left
        | Right | With | Meet | Sub | Fold | Show | Exchange | Congr | Rename => {
            let premises = cited.iter().map(|line| &line.stated).collect();
            let inference = &Inference::new(elaborator.store, stated, premises, rule.is_additive());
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
