//! Typings line by line. A premise may have a smaller context than its rule asks for, and other bound names.

use super::inversion::{Argument, Inversion, Inverter, Subgoal, require_type};
use super::lemma::use_typing;
use super::proof::LmProof;
use super::rule_use::{Application, LmRuleUse};
use super::statement::{InScope, LmStated, PlacedType};
use super::{rule, statement};
use crate::calculus::expression::System;
use crate::calculus::{LmRuleName, Proved};
use crate::kernel::{LmRule, Name, Sort, Store, Term, TermShape, Type, TypeShape};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::citation::Citations;
use crate::language::elaborate::findings::Goal;
use crate::language::elaborate::matching::{FormulaMatcher, explain_mismatch, witness_of};
use crate::language::elaborate::names::cited_typing;
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::Line;
use crate::language::syntax::ast::{self, Spanned};

struct CheckedLmLine {
    stated: LmStated,
    proved: Proved<LmRule>,
}

/// Checks one line against those that it cites.
struct LmLineChecker<'l, 'a> {
    elaborator: &'l mut Elaborator<'a>,
    line: &'l LmStated,
    rule: LmRuleName,
    /// The place of the rule's name.
    span: Span,
}

pub fn check(
    elaborator: &mut Elaborator,
    proof: &mut LmProof,
    statement: &LmStated,
    lines: &Spanned<Vec<Line<LmRuleName, ast::Judgement>>>,
) -> Result<Proved<LmRule>, Fault> {
    let mut citations = Citations::new(Code::LmPremise);
    for line in &lines.kind {
        let stated = statement::read(elaborator, &line.judgement)?;
        if elaborator.options.trace {
            elaborator.findings.trace.goals.push((line.span, Goal::Lm(stated.judgement.clone())));
        }
        let mut checker = LmLineChecker { elaborator, line: &stated, rule: line.rule.kind, span: line.rule.span };
        let used =
            line.lemma.map(|name| LmRuleUse::of(checker.elaborator, name, line.rule.span)).transpose()?.flatten();
        let cited = citations.premises(line, used.is_some())?;
        let proved = match used {
            Some(rule) => checker.use_rule(proof, rule, &cited)?,
            None => checker.derive(proof, line, &cited)?,
        };
        citations.push(line, CheckedLmLine { stated, proved });
    }
    let CheckedLmLine { stated, proved } = citations.last(lines.span)?;
    if let Some(difference) = statement::difference(elaborator, &statement.judgement, &stated.judgement, stated.span)? {
        return Err(Fault::new(
            Code::LmPremise,
            stated.span,
            format!("the last line is not the statement: {difference}"),
        )
        .label(statement.span, "the statement")
        .help("go on until the statement is reached, with its whole context"));
    }
    Ok(proved)
}

impl<'a> LmLineChecker<'_, 'a> {
    fn derive(
        &mut self,
        proof: &mut LmProof,
        written: &Line<LmRuleName, ast::Judgement>,
        cited: &[&CheckedLmLine],
    ) -> Result<Proved<LmRule>, Fault> {
        use LmRuleName::*;
        let goal = self.line.assertion();
        match self.rule {
            Use => {
                let ident = written.lemma.expect("the grammar gives `use` a name");
                let lemma = cited_typing(self.elaborator, ident)?;
                use_typing(self.elaborator, proof, &lemma, goal, self.line, self.span)
            }
            Premise => rule::line(self.elaborator, proof, written.premises.first(), self.line, self.span),
            Infer => proof.infer(self.elaborator, &self.line.judgement, self.span),
            Todo => proof.leave_open(self.elaborator, self.line.judgement.clone(), self.span),
            Show | Exchange | Congr => {
                self.fit(&Subgoal::new(goal.term, goal.ty), &cited[0].stated)?;
                Ok(cited[0].proved.clone())
            }
            Var | Abs | App | Mu | Gen | Inst | Pair | Let | Inl | Inr | Case | Meet | Sub | Fold | Unfold => {
                let argument = self.argument(cited)?;
                let Inversion { rule, premises } = self.inverter().invert(argument)?;
                let mut names = Vec::new();
                for (premise, line) in premises.iter().zip(cited) {
                    names.extend(self.fit(premise, &line.stated)?);
                }
                let premises = cited.iter().map(|line| line.proved.clone());
                proof.apply(self.elaborator.store, with_bound_names(rule, &names), premises, self.span)
            }
        }
    }

    /// `by use r 3 5`, for a rule.
    fn use_rule(
        &mut self,
        proof: &mut LmProof,
        rule: LmRuleUse,
        cited: &[&CheckedLmLine],
    ) -> Result<Proved<LmRule>, Fault> {
        rule.require_premises(self.elaborator, cited.len(), "the number of a line")?;
        let goal = (self.line.assertion(), self.line);
        let mut application = Application::new(self.elaborator, rule, goal, FormulaMatcher::default())?;
        for (position, line) in cited.iter().enumerate() {
            application.read_types(self.elaborator, position, &line.stated)?;
        }
        application.finish_types(self.elaborator)?;
        application.require_fresh(self.elaborator, self.line)?;
        for (position, line) in cited.iter().enumerate() {
            let subgoal = application.subgoal(self.elaborator, position, |is_bound| is_bound)?;
            let names = self.fit(&subgoal, &line.stated).map_err(|fault| fault.with_code(Code::LmLemma))?;
            application.premises[position].rename_bound(&names);
            application.require_allowed(self.elaborator, position, &line.proved, line.stated.span)?;
        }
        let proved =
            application.apply(self.elaborator, proof, cited.iter().map(|line| line.proved.clone()).collect())?;
        application.require_goal_term(self.elaborator, proved.judgement.term())?;
        Ok(proved)
    }

    fn inverter(&mut self) -> Inverter<'_, 'a, LmStated> {
        let goal = self.line.assertion();
        Inverter { elaborator: self.elaborator, rule: self.rule, goal, context: self.line, span: self.span }
    }

    /// Reads off the premises what a step would give.
    fn argument(&mut self, cited: &[&CheckedLmLine]) -> Result<Argument, Fault> {
        use LmRuleName::*;
        let premise = |number: usize| cited[number].stated.assertion().ty;
        let own = self.line.assertion().ty;
        Ok(match self.rule {
            App => {
                let TypeShape::Arrow(a, _) = self.elaborator.store.type_shape(premise(0).ty).located(self.span)? else {
                    return Ok(Argument::Type(premise(1)));
                };
                Argument::Type(premise(0).with(a))
            }
            Let | Case | Sub | Unfold => Argument::Type(premise(0)),
            Inst => Argument::Instance(premise(0), self.witness(premise(0), own)?),
            Gen => {
                let witness = self.witness(own, premise(0))?;
                let TypeShape::Variable(name) = self.elaborator.store.type_shape(witness).located(self.span)? else {
                    return Err(self.not_an_instance(own, premise(0), "a variable"));
                };
                Argument::Variable(Some(name))
            }
            Var | Abs | Mu | Pair | Inl | Inr | Meet | Fold | Use | Premise | Infer | Todo | Show | Exchange
            | Congr => Argument::None,
        })
    }

    /// The `B` for which `instance` is `A[B/X]`, where `general` is `∀X. A`.
    fn witness(&mut self, general: PlacedType, instance: PlacedType) -> Result<Type, Fault> {
        if !matches!(self.elaborator.store.type_shape(general.ty), Ok(TypeShape::Forall(..))) {
            return Err(self.inverter().wrong_shape(general));
        }
        let found = witness_of(self.elaborator.store, general.ty, instance.ty).located(self.span)?;
        found.map_err(|mismatch| {
            explain_mismatch(self.elaborator, System::Lm, self.not_an_instance(general, instance, "any type"), mismatch)
        })
    }

    fn not_an_instance(&self, general: PlacedType, instance: PlacedType, at_what: &str) -> Fault {
        let [special, quantified] = [instance, general].map(|placed| self.elaborator.show(System::Lm, placed.ty));
        Fault::new(Code::LmType, self.span, format!("`{special}` is not `{quantified}` at {at_what}"))
            .label(general.origin, "the quantified type")
            .label(instance.origin, "the instance")
            .help("the two types must be the same but for the quantified variable")
    }

    /// Checks a cited line against the premise that the rule needs, and returns its names for the bound variables.
    fn fit(&mut self, premise: &Subgoal, cited: &LmStated) -> Result<Vec<Name>, Fault> {
        let mut first_fault = None;
        for names in self.namings(premise, cited) {
            match self.fit_under(premise, cited, &names) {
                Ok(()) => return Ok(names),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        first_fault.map_or(Ok(Vec::new()), Err)
    }

    /// The names that the cited line may have for the bound variables, the written ones first.
    fn namings(&mut self, premise: &Subgoal, cited: &LmStated) -> Vec<Vec<Name>> {
        let mut namings = vec![Vec::new()];
        for &((sort, written), _) in &premise.binds {
            let mut candidates = vec![written];
            candidates.extend(self.new_variables(sort, cited));
            candidates.push(self.elaborator.store.fresh_like(written));
            let mut longer = Vec::new();
            for naming in &namings {
                for name in candidates.iter().filter(|name| !naming.contains(*name)) {
                    longer.push([&naming[..], &[*name]].concat());
                }
            }
            namings = longer;
        }
        namings
    }

    /// The first few variables of this sort that the cited line assumes, and this line does not.
    fn new_variables(&self, sort: Sort, cited: &LmStated) -> Vec<Name> {
        const MOST_CANDIDATES: usize = 8;
        let is_new = |&(variable, ty): &((Sort, Name), Type)| {
            variable.0 == sort && self.line.type_of(variable).is_none_or(|own| !self.elaborator.store.same(own.ty, ty))
        };
        cited.judgement.context().filter(is_new).map(|((_, name), _)| name).take(MOST_CANDIDATES).collect()
    }

    fn fit_under(&mut self, premise: &Subgoal, cited: &LmStated, names: &[Name]) -> Result<(), Fault> {
        let bound: Vec<_> =
            premise.binds.iter().zip(names).map(|(&((sort, _), ty), &name)| ((sort, name), ty)).collect();
        self.require_term(premise, cited, &bound)?;
        let elaborator = &*self.elaborator;
        require_type(
            elaborator,
            || "the term of the cited line".into(),
            cited.assertion().ty,
            premise.goal.ty,
            self.span,
        )?;
        for (variable, assumed) in cited.variables() {
            let name = elaborator.text(variable.1);
            let by_rule = bound.iter().find(|(own, _)| *own == variable).map(|&(_, ty)| ty);
            let Some(allowed) = by_rule.or(self.line.type_of(variable)) else {
                let message = format!("the cited line assumes `{name}`, and this line does not");
                return Err(Fault::new(Code::LmPremise, self.span, message)
                    .label(assumed.origin, "assumed here")
                    .help(format!("keep `{name}` in the context of this line")));
            };
            require_type(elaborator, || format!("in the cited line, `{name}`"), assumed, allowed, self.span)?;
        }
        Ok(())
    }

    /// The cited line must have the term of the premise, with `bound` for the variables that the rule binds.
    fn require_term(
        &mut self,
        premise: &Subgoal,
        cited: &LmStated,
        bound: &[((Sort, Name), PlacedType)],
    ) -> Result<(), Fault> {
        let store = &mut *self.elaborator.store;
        let needed = under_binders(store, &premise.binds, premise.goal.term);
        let found = under_binders(store, bound, cited.judgement.term);
        // Renaming a μ-variable to the one that the line names would capture it.
        let captures = matches!(
            (store.term_shape(self.line.judgement.term), bound),
            (TermShape::Mu(own, named, _), [(renamed, _)]) if own != named && *renamed == (Sort::Mu, named)
        );
        if !captures && store.same_term(needed, found).located(self.span)? {
            return Ok(());
        }
        Err(Fault::new(Code::LmPremise, self.span, "the cited line has another term than the rule needs")
            .label(cited.span, "the cited line")
            .fact("its term", self.elaborator.printer().term(cited.judgement.term))
            .fact("needed", self.elaborator.printer().term(premise.goal.term))
            .help("check which lines are cited, and in which order"))
    }
}

/// A term that binds these variables in `body`, so that two bodies can be compared up to their names.
fn under_binders(store: &mut Store, variables: &[((Sort, Name), PlacedType)], mut body: Term) -> Term {
    for &((sort, name), _) in variables {
        body = store.term(match sort {
            Sort::Lambda => TermShape::Abs(name, body),
            Sort::Mu => TermShape::Mu(name, name, body),
        });
    }
    body
}

/// The rule, with the names that the cited lines have for the variables that it binds.
fn with_bound_names(rule: LmRule, names: &[Name]) -> LmRule {
    use LmRule::*;
    match rule {
        Abs { ty, .. } => Abs { name: names[0], ty },
        Mu { name, ty, target } => Mu { name: names[0], ty, target: if name == target { names[0] } else { target } },
        Let { .. } => Let { left: names[0], right: names[1] },
        Case { .. } => Case { left: names[0], right: names[1] },
        Var { .. }
        | App
        | Gen { .. }
        | Inst { .. }
        | Pair
        | Inject { .. }
        | Meet
        | Sub { .. }
        | Fold { .. }
        | Unfold
        | Use { .. }
        | Premise { .. }
        | UseSchema(_)
        | Assume(_) => rule,
    }
}
