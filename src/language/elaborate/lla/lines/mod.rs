//! Derivations line by line. The arguments of each rule are read off the lines.

mod choice;
mod open;
mod rules;

use super::conditions::{Placed, theorem_of};
use super::reading::{Inference, Misfit, Reading, Want};
use super::{Partial, Stated};
use crate::calculus::{Proved, RuleName};
use crate::kernel::{Entry, Lemma, Rule};
use crate::language::elaborate::citation::Citations;
use crate::language::elaborate::{Checker, Goal, TheoremInfo};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Spanned};
use open::Derived;
use std::cell::Cell;

type Line = ast::Line<RuleName, ast::Sequent>;

struct CheckedLine {
    stated: Stated,
    derived: Derived,
    /// The line as a lemma, once a later one has needed it on other channels.
    lemma: Cell<Option<Lemma>>,
}

impl Stated {
    fn placed(&self, position: usize) -> Placed {
        (self.entries[position].clone(), self.spans[position])
    }
}

/// A line being checked.
struct Attempt<'l> {
    rule: RuleName,
    /// The place of the rule's name.
    span: Span,
    inference: Inference<'l>,
    premises: &'l [&'l CheckedLine],
}

impl Checker {
    /// The theorem has the process of the statement, if that states one.
    pub(super) fn lla_lines(&mut self, statement: &Stated, lines: &Spanned<Vec<Line>>) -> Result<Partial, Fault> {
        let mut citations = Citations::new(Code::LlaPremise);
        for line in &lines.kind {
            let stated = self.sequent(&line.judgement)?;
            if self.options.trace {
                self.trace.goals.push((line.span, Goal::Lla(stated.entries.clone())));
            }
            let derived = self.line(line, &stated, &citations.premises(line)?)?;
            citations.push(line, CheckedLine { stated, derived, lemma: Cell::default() });
        }
        let last = citations.last(lines.span)?;
        let inference = Inference::new(&self.store, statement, vec![&last.stated], false);
        let attempt = Attempt { rule: RuleName::Exchange, span: last.stated.span, inference, premises: &[&last] };
        attempt.inference.read(&self.store, None, &[]).map_err(|_| {
            Fault::new(Code::LlaPremise, last.stated.span, "the last line is not the statement")
                .label(statement.span, "the statement")
                .fact("statement", self.show_sequent(&statement.entries))
                .fact("last line", self.show_sequent(&last.stated.entries))
                .help("go on until the statement is reached; the order of entries is free")
        })?;
        Ok(self.first_reading(&attempt)?.proved)
    }

    fn line(&mut self, line: &Line, stated: &Stated, premises: &[&CheckedLine]) -> Result<Derived, Fault> {
        let rule = line.rule.kind;
        let span = line.rule.span;
        let derived = match (rule, line.lemma) {
            (_, Some(name)) => {
                let declaration = self.lemma_named(name)?;
                let wanted = theorem_of(&declaration).entries.len();
                let found = stated.entries.len();
                if wanted != found {
                    let message = format!("the number of entries is {wanted} in the lemma, and {found} on this line");
                    return Err(self
                        .wrong_lemma(span, message, &declaration)
                        .help("state the lemma's entries, in its order"));
                }
                let targets: Vec<_> = (0..found).map(|position| stated.placed(position)).collect();
                match self.use_lemma(&declaration, &targets, span)? {
                    None => {
                        let TheoremInfo { process, entries, .. } = theorem_of(&declaration);
                        self.open_on(*process, entries, &stated.entries)
                    }
                    proved => proved.into(),
                }
            }
            (RuleName::Ax, _) => self.axiom_line(stated, span)?.into(),
            (RuleName::Auto, _) => {
                let process = stated.process.map(|(process, _)| process);
                self.aim_at(process, &mut |checker| checker.auto(&stated.entries, span).map(Some))?.into()
            }
            (RuleName::Todo, _) => {
                self.open_goal(span, self.show_sequent(&stated.entries));
                Derived::default()
            }
            _ => {
                let cited = premises.iter().map(|premise| &premise.stated).collect();
                let inference =
                    Inference::new(&self.store, stated, cited, matches!(rule, RuleName::With | RuleName::Meet));
                return self.first_reading(&Attempt { rule, span, inference, premises });
            }
        };
        self.impose_on_line(derived, stated.process)
    }

    fn axiom_line(&mut self, stated: &Stated, span: Span) -> Result<Partial, Fault> {
        let [left, right, rest @ ..] = &stated.entries[..] else {
            return Err(Fault::new(Code::LlaAxiom, span, "`ax` needs two entries with dual formulas")
                .label(stated.span, "fewer than two")
                .help("an axiom reads `⊢ u : A^, v : A`"));
        };
        if !rest.is_empty() {
            // The entry to blame is one that has no dual beside it.
            let is_linked = |entry: &Entry| {
                stated.entries.iter().take(8).any(|other| self.store.same(other.formula, entry.formula.dual()))
            };
            let extra = stated.entries.iter().position(|entry| !is_linked(entry)).unwrap_or(2);
            let cure = "an axiom has exactly two entries; a `?` can be added on a later line, by `weaken`";
            return Err(self.left_over(span, "at `ax`", &stated.placed(extra)).help(cure));
        }
        if !self.store.same(left.formula.dual(), right.formula) {
            return Err(self.not_dual(span, [&stated.placed(0), &stated.placed(1)]));
        }
        let rule = Rule::Axiom {
            left: left.channels.iter().copied().collect(),
            right: right.channels.iter().copied().collect(),
            formula: right.formula,
        };
        self.apply_lla(rule, [], span)
    }

    fn does_not_follow(&self, attempt: &Attempt, message: String) -> Fault {
        let fault = Fault::new(Code::LlaPremise, attempt.span, message)
            .fact("line", self.show_sequent(&attempt.inference.line.entries));
        let fault = attempt
            .premises
            .iter()
            .fold(fault, |fault, premise| fault.fact("premise", self.show_sequent(&premise.stated.entries)));
        let order = if attempt.premises.len() > 1 { ", and in which order" } else { "" };
        fault.help(format!("check which lines are cited{order}; what the rule does not touch must stay as it is"))
    }

    fn misfit(&self, attempt: &Attempt, wants: &[Want], misfit: Misfit) -> Fault {
        let Attempt { rule, inference, .. } = attempt;
        let several = attempt.premises.len() > 1;
        let premise =
            |number: usize| if several { ["the first premise", "the second premise"][number] } else { "the premise" };
        match misfit {
            Misfit::Wanted(number) => {
                let Want { premise: cited, channels, formula } = &wants[number];
                let wanted = match (channels.clone().filter(|_| inference.by_channels), *formula) {
                    (Some(channels), Some(formula)) => format!("`{}`", self.show_entry(&Entry { channels, formula })),
                    (None, Some(formula)) => format!("an entry `{}` to act on", self.show(formula, false)),
                    _ => "an entry to act on".into(),
                };
                let fault = self.does_not_follow(attempt, format!("`{rule}` needs {wanted} in {}", premise(*cited)));
                fault.label(inference.premises[*cited].span, "it is not here, or the line keeps it")
            }
            Misfit::Unfounded(position, cited) => {
                let (entry, span) = inference.line.placed(position);
                let place = cited.map_or(if several { "either premise" } else { "the premise" }, premise);
                let message = format!("`{}` is not in {place}, and `{rule}` does not make it", self.show_entry(&entry));
                self.does_not_follow(attempt, message).label(span, "this comes from nowhere")
            }
            Misfit::Dropped(cited, position) => {
                let (entry, span) = inference.premises[cited].placed(position);
                let message =
                    format!("`{}` is in {}, and `{rule}` does not remove it", self.show_entry(&entry), premise(cited));
                let fault = self.does_not_follow(attempt, message).with_code(Code::LlaUnused);
                fault
                    .label(span, "this is left over")
                    .help("keep the entry on this line; two premises may not share a channel")
            }
        }
    }

    /// What is known of the premises. Where channels are left out, they are renamed to those that the reading needs.
    fn premises_for(&mut self, attempt: &Attempt, reading: &Reading, actives: &[Entry]) -> Result<Vec<Derived>, Fault> {
        let mut premises = Vec::new();
        for (number, line) in attempt.premises.iter().enumerate() {
            if attempt.inference.by_channels {
                premises.push(line.derived.clone());
                continue;
            }
            let mut targets: Vec<_> = reading.passive[number]
                .iter()
                .map(|target| target.map(|at| &attempt.inference.line.entries[at]))
                .collect();
            for (&(_, position), active) in reading.actives.iter().zip(actives).filter(|(place, _)| place.0 == number) {
                targets[position] = Some(active);
            }
            let Some(proved) = &line.derived.proved else {
                premises.push(self.open_on(line.derived.process, &line.stated.entries, targets.into_iter().flatten()));
                continue;
            };
            let channels = targets.iter().flatten().flat_map(|entry| entry.channels.iter().copied()).collect();
            let lemma = self.lemma_of(line, proved, attempt.span)?;
            premises.push(self.apply_lla(Rule::Use { lemma, atoms: Vec::new(), channels }, [], attempt.span)?.into());
        }
        Ok(premises)
    }

    fn lemma_of(&mut self, line: &CheckedLine, proved: &Proved<Rule>, span: Span) -> Result<Lemma, Fault> {
        if let Some(lemma) = line.lemma.get() {
            return Ok(lemma);
        }
        let derivation = self.item.lla.extract(proved.step);
        let proved = Proved { step: derivation.last(), judgement: proved.judgement.clone() };
        let lemma = self.conclude(derivation, proved, line.stated.entries.clone()).located(span)?;
        line.lemma.set(Some(lemma));
        Ok(lemma)
    }
}
