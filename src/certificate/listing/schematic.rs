//! The statements that rest on something: rules with their premises, and calculations with their hypotheses.
//!
//! One that is too large is cut as a whole or inside an expression. It never loses a premise or a hypothesis.

use super::declarations::{declare_formulas, declare_unknowns};
use super::{CUT, Listing, process_or_cut, typing_extents};
use crate::calculus::Subject;
use crate::calculus::expression::System;
use crate::calculus::print::Printer;
use crate::kernel::{Calculated, Extent, HasFormulas, Judgement, LmJudgement, LmSchema, Premises, Process, Relation};
use crate::kernel::{RuleTranslation, Schema};

/// Starting on a judgement or a process takes about as long as printing so many nodes.
const START: Extent = Extent { size: 16, depth: 1 };

const FINISHED: &str = "the reader takes no rule without its conclusion for a result";

/// A rule whose printing is paid for.
struct Paid<'v, J> {
    premises: &'v Premises<J>,
    conclusion: &'v J,
    /// The process or the term of each judgement, if it is shown.
    subjects: Vec<Option<Subject>>,
}

impl<J: HasFormulas> Paid<'_, J> {
    fn shown(&self) -> impl Iterator<Item = Subject> {
        self.subjects.iter().copied().flatten()
    }
}

impl<'v> Listing<'v> {
    pub(super) fn rule(&mut self, mut printer: Printer, schema: Schema) -> String {
        let Some(rule) = self.pay_for_rule(schema) else { return CUT.into() };
        let declarations = self.declare(&mut printer, System::Lla, &rule);
        print_rule(&mut printer, &rule) + &declarations
    }

    pub(super) fn lm_rule(&mut self, mut printer: Printer, schema: LmSchema) -> String {
        let Some(rule) = self.pay_for_lm_rule(schema) else { return CUT.into() };
        let declarations = self.declare(&mut printer, System::Lm, &rule);
        printer.lm_rule(rule.premises, rule.conclusion) + &declarations
    }

    /// The target has every atom, family, context and unknown of the source, so one printer and one list serve both.
    pub(super) fn rule_translation(&mut self, mut printer: Printer, translation: &RuleTranslation) -> String {
        let (source, pair, target) = translation.parts();
        let Some(source) = self.pay_for_lm_rule(source) else { return CUT.into() };
        let Some(target) = self.pay_for_rule(target) else { return CUT.into() };
        let mut declarations = self.declare_formulas_of(&mut printer, System::Lla, &target);
        declarations += &declare_unknowns(self.verified, &mut printer, source.shown().chain(target.shown()));
        let source = printer.lm_rule(source.premises, source.conclusion);
        format!("{source}\n  by {}\n  gives {}{declarations}", printer.pair(pair), print_rule(&mut printer, &target))
    }

    /// The steps that the kernel did not replay are its last hypotheses.
    pub(super) fn calculation(&mut self, mut printer: Printer, calculated: &Calculated) -> String {
        let Calculated { hypotheses, steps, trusted } = calculated;
        let supposed = || hypotheses.iter().chain(trusted);
        if !self.affords(supposed().chain(steps).flat_map(|_| [START; 2])) {
            return CUT.into();
        }
        let ends = steps.iter().take(1).map(|first| first.sides[0]).chain(steps.iter().map(|step| step.sides[1]));
        let processes: Vec<Option<Process>> =
            supposed().flat_map(|fact| fact.sides).chain(ends).map(|process| self.admit(process)).collect();
        let shown = processes.iter().flatten().map(|&process| Subject::Process(process));
        let declarations = declare_unknowns(self.verified, &mut printer, shown);

        let mut processes = processes.into_iter();
        let mut next = |printer: &mut Printer| process_or_cut(printer, processes.next().flatten());
        let mut text = String::new();
        for fact in supposed() {
            text += &format!("from {} {} {} ", next(&mut printer), printer.relation(fact.relation), next(&mut printer));
        }
        if !text.is_empty() {
            text += "to ";
        }
        text += &next(&mut printer);
        for step in steps {
            text += &format!(" {} {}", printer.relation(step.relation), next(&mut printer));
        }
        text += &declarations;
        match trusted.len() {
            0 => text,
            1 => text + "\n  (the last hypothesis is a step taken on trust: the kernel did not replay it)",
            count => format!(
                "{text}\n  (the last {count} hypotheses are steps taken on trust: the kernel did not replay them)"
            ),
        }
    }

    fn pay_for_rule(&mut self, schema: Schema) -> Option<Paid<'v, Judgement>> {
        let store = self.store;
        let premises = store.premises(schema);
        let conclusion = store.conclusion(schema).expect(FINISHED);
        let judgements = || premises.judgements.iter().chain([conclusion]);
        let entries = judgements().flat_map(|judgement| &judgement.entries);
        let extents = entries.flat_map(|entry| [store.formula_extent(entry.formula), nodes(entry.channels.len())]);
        if !self.affords(extents.chain(frame(premises))) {
            return None;
        }
        let subjects = judgements().map(|judgement| self.admit(judgement.process).map(Subject::Process)).collect();
        Some(Paid { premises, conclusion, subjects })
    }

    fn pay_for_lm_rule(&mut self, schema: LmSchema) -> Option<Paid<'v, LmJudgement>> {
        let store = self.store;
        let premises = store.lm_premises(schema);
        let conclusion = store.lm_conclusion(schema).expect(FINISHED);
        let judgements = || premises.judgements.iter().chain([conclusion]);
        if !self.affords(judgements().flat_map(|judgement| typing_extents(store, judgement)).chain(frame(premises))) {
            return None;
        }
        let subjects = judgements().map(|judgement| Some(Subject::Term(judgement.term))).collect();
        Some(Paid { premises, conclusion, subjects })
    }

    fn declare<J: HasFormulas>(&self, printer: &mut Printer, system: System, rule: &Paid<J>) -> String {
        self.declare_formulas_of(printer, system, rule) + &declare_unknowns(self.verified, printer, rule.shown())
    }

    fn declare_formulas_of<J: HasFormulas>(&self, printer: &mut Printer, system: System, rule: &Paid<J>) -> String {
        let formulas: Vec<_> = rule.premises.formulas().chain(rule.conclusion.formulas()).collect();
        declare_formulas(self.store, printer, system, &formulas, &rule.premises.fresh)
    }
}

/// The word for a calculation without a name: that of the claim which makes it, if one does.
pub fn kind_of_claim(calculated: &Calculated) -> &'static str {
    let ([step], []) = (&calculated.steps[..], &calculated.hypotheses[..]) else { return "calc" };
    match step.relation {
        Relation::Congruent => "congruent",
        Relation::Bisimilar => "bisimilar",
        Relation::Reduces | Relation::ReducesMany => "reduces",
    }
}

fn nodes(count: usize) -> Extent {
    Extent { size: count as u32, depth: 1 }
}

/// What a rule prints beside its expressions.
fn frame<J>(premises: &Premises<J>) -> impl Iterator<Item = Extent> {
    std::iter::repeat_n(START, premises.judgements.len() + 1).chain([nodes(premises.fresh.len())])
}

fn print_rule(printer: &mut Printer, rule: &Paid<Judgement>) -> String {
    let mut subjects = rule.subjects.iter();
    printer.rule_with(rule.premises, rule.conclusion, |printer, judgement| match subjects.next() {
        Some(Some(_)) => printer.judgement(judgement.process, &judgement.entries),
        Some(None) | None => format!("{CUT} {}", printer.sequent(&judgement.entries)),
    })
}
