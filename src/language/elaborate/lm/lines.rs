//! Typings line by line. A premise may have a smaller context than its rule asks for, and other bound names.

use super::rules::{Argument, Context, Goal, Inversion, Placed, Premise};
use super::{Partial, Stated, Variable};
use crate::calculus::LmRuleName;
use crate::kernel::{LmRule, Name, Sort, Term, TermShape, TypeShape};
use crate::language::elaborate::citation::Citations;
use crate::language::elaborate::matching::witness;
use crate::language::elaborate::{self, Checker};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Spanned};

type Line = ast::Line<LmRuleName, ast::Judgement>;

struct CheckedLine {
    stated: Stated,
    proved: Partial,
}

impl Context for Stated {
    fn get(&self, variable: Variable) -> Option<Placed> {
        self.context.get(&variable).copied()
    }

    fn variables(&self) -> Vec<Variable> {
        self.judgement.context().map(|(variable, _)| variable).collect()
    }
}

impl Stated {
    fn goal(&self) -> Goal {
        Goal { term: self.judgement.term, ty: (self.judgement.ty, self.ty_span) }
    }
}

impl Checker {
    pub(super) fn lm_lines(&mut self, statement: &Stated, lines: &Spanned<Vec<Line>>) -> Result<Partial, Fault> {
        let mut citations = Citations::new(Code::LmPremise);
        for line in &lines.kind {
            let stated = self.judgement(&line.judgement)?;
            if self.options.trace {
                self.trace.goals.push((line.span, elaborate::Goal::Lm(stated.judgement.clone())));
            }
            let proved = self.lm_line(line, &stated, &citations.premises(line)?)?;
            citations.push(line, CheckedLine { stated, proved });
        }
        let CheckedLine { stated, proved } = citations.last(lines.span)?;
        let Some(difference) = self.judgements_differ(&statement.judgement, &stated.judgement, stated.span)? else {
            return Ok(proved);
        };
        Err(Fault::new(Code::LmPremise, stated.span, format!("the last line is not the statement: {difference}"))
            .label(statement.span, "the statement")
            .help("go on until the statement is reached, with its whole context"))
    }

    fn lm_line(&mut self, line: &Line, stated: &Stated, cited: &[&CheckedLine]) -> Result<Partial, Fault> {
        let rule = line.rule.kind;
        let span = line.rule.span;
        let goal = stated.goal();
        match (rule, line.lemma) {
            (_, Some(name)) => {
                return self.use_typing(name, (goal.term, goal.ty.0), |variable| stated.get(variable), span);
            }
            (LmRuleName::Infer, _) => return self.inferred(&stated.judgement, span),
            (LmRuleName::Todo, _) => {
                let shown = self.printer().typing(&stated.judgement);
                self.open_goal(span, shown);
                return Ok(None);
            }
            (LmRuleName::Exchange | LmRuleName::Congr, _) => {
                self.fit(stated, &Premise { binds: Default::default(), goal }, &cited[0].stated, span)?;
                return Ok(cited[0].proved.clone());
            }
            _ => {}
        }
        let argument = self.argument(rule, goal, cited, span)?;
        let Inversion { mut rule, premises } = self.invert(rule, goal, argument, stated, span)?;
        let mut names = Vec::new();
        for (premise, line) in premises.iter().zip(cited) {
            names.extend(self.fit(stated, premise, &line.stated, span)?);
        }
        match (&mut rule, &names[..]) {
            (LmRule::Abs { name, .. }, &[x]) => *name = x,
            (LmRule::Mu { name, target, .. }, &[a]) => (*target, *name) = (if name == target { a } else { *target }, a),
            (LmRule::Let { left, right } | LmRule::Case { left, right }, &[x, y]) => (*left, *right) = (x, y),
            _ => {}
        }
        self.apply_lm(rule, cited.iter().map(|line| line.proved.clone()), span)
    }

    /// Reads off the premises what a step would give.
    fn argument(
        &mut self,
        rule: LmRuleName,
        goal: Goal,
        cited: &[&CheckedLine],
        span: Span,
    ) -> Result<Argument, Fault> {
        let Some(first) = cited.first().map(|line| line.stated.goal().ty) else { return Ok(Argument::None) };
        let (general, instance) = match (rule, self.store.type_shape(first.0).located(span)?) {
            (LmRuleName::App, TypeShape::Arrow(argument, _)) => return Ok(Argument::Type((argument, first.1))),
            (LmRuleName::App, _) => return Ok(Argument::Type(cited[1].stated.goal().ty)),
            (LmRuleName::Let | LmRuleName::Case | LmRuleName::Sub | LmRuleName::Unfold, _) => {
                return Ok(Argument::Type(first));
            }
            (LmRuleName::Gen, _) => (goal.ty, first),
            (LmRuleName::Inst, _) => (first, goal.ty),
            _ => return Ok(Argument::None),
        };
        if !matches!(self.store.type_shape(general.0), Ok(TypeShape::Forall(..))) {
            return Err(self.wrong_type_shape(rule, goal, general, span));
        }
        let found = witness(&mut self.store, general.0, instance.0).located(span)?;
        let refuse = |kind| {
            let message =
                format!("`{}` is not `{}` at {kind}", self.show(instance.0, true), self.show(general.0, true));
            let fault = Fault::new(Code::LmType, span, message)
                .label(general.1, "the quantified type")
                .label(instance.1, "the instance");
            fault.help("the two types must be the same but for the quantified variable")
        };
        let witness = found.map_err(|mismatch| self.explain_mismatch(refuse("any type"), mismatch, true))?;
        match self.store.type_shape(witness).located(span)? {
            _ if rule == LmRuleName::Inst => Ok(Argument::Instance(general, witness)),
            TypeShape::Variable(name) => Ok(Argument::Variable(Some(name))),
            _ => Err(refuse("a variable")),
        }
    }

    /// Checks a cited line against the premise that the rule needs, and returns its names for the bound variables.
    fn fit(&mut self, line: &Stated, premise: &Premise, cited: &Stated, span: Span) -> Result<Vec<Name>, Fault> {
        let mut first_fault = None;
        for names in self.namings(line, premise, cited) {
            match self.fit_under(line, premise, cited, &names, span) {
                Ok(()) => return Ok(names),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        first_fault.map_or(Ok(Vec::new()), Err)
    }

    /// The names that the cited line may have for the bound variables, the written ones first.
    fn namings(&mut self, line: &Stated, premise: &Premise, cited: &Stated) -> Vec<Vec<Name>> {
        const MOST_CANDIDATES: usize = 8;
        let mut namings = vec![Vec::new()];
        for &((sort, written), _) in &premise.binds {
            let is_new = |variable: &Variable| {
                variable.0 == sort
                    && line.get(*variable).is_none_or(|(ty, _)| !self.store.same(ty, cited.context[variable].0))
            };
            let others: Vec<_> =
                cited.variables().into_iter().filter(is_new).map(|variable| variable.1).take(MOST_CANDIDATES).collect();
            let candidates = [vec![written], others, vec![self.store.fresh_like(written)]].concat();
            let extend = |naming: &Vec<Name>| {
                candidates
                    .iter()
                    .filter(|name| !naming.contains(name))
                    .map(|&name| [&naming[..], &[name]].concat())
                    .collect::<Vec<_>>()
            };
            namings = namings.iter().flat_map(extend).collect();
        }
        namings
    }

    fn fit_under(
        &mut self,
        line: &Stated,
        premise: &Premise,
        cited: &Stated,
        names: &[Name],
        span: Span,
    ) -> Result<(), Fault> {
        let bound: Vec<_> =
            premise.binds.iter().zip(names).map(|(&((sort, _), ty), &name)| ((sort, name), ty)).collect();
        let needed = self.under_binders(premise.binds.iter().map(|bind| bind.0), premise.goal.term);
        let found = self.under_binders(bound.iter().map(|bind| bind.0), cited.judgement.term);
        // Renaming a μ-variable to the one that the line names would capture it.
        let captures = matches!((self.store.term_shape(line.judgement.term), &bound[..]), (TermShape::Mu(a, b, _), [(variable, _)]) if a != b && *variable == (Sort::Mu, b));
        if captures || !self.store.same_term(needed, found).located(span)? {
            let fault = Fault::new(Code::LmPremise, span, "the cited line has another term than the rule needs")
                .label(cited.span, "the cited line");
            let needed = self.printer().term(premise.goal.term);
            let found = self.printer().term(cited.judgement.term);
            return Err(fault
                .fact("its term", found)
                .fact("needed", needed)
                .help("check which lines are cited, and in which order"));
        }
        self.require_type(|| "the term of the cited line".into(), cited.goal().ty, premise.goal.ty, span)?;
        for variable in cited.variables() {
            let own = cited.context[&variable];
            let name = self.text(variable.1);
            let allowed =
                bound.iter().find(|bind| bind.0 == variable).map(|bind| bind.1).or(line.get(variable)).ok_or_else(
                    || {
                        Fault::new(
                            Code::LmPremise,
                            span,
                            format!("the cited line assumes `{name}`, and this line does not"),
                        )
                        .label(own.1, "assumed here")
                        .help(format!("keep `{name}` in the context of this line"))
                    },
                )?;
            self.require_type(|| format!("in the cited line, `{name}`"), own, allowed, span)?;
        }
        Ok(())
    }

    /// A term that binds these variables in `body`, so that two bodies can be compared up to their names.
    fn under_binders(&mut self, variables: impl Iterator<Item = Variable>, body: Term) -> Term {
        variables.fold(body, |body, (sort, name)| {
            self.store.term(if sort == Sort::Lambda {
                TermShape::Abs(name, body)
            } else {
                TermShape::Mu(name, name, body)
            })
        })
    }
}
