//! The `use` of a rule of λμ, as far as a step and a line have it in common.

use super::inversion::Subgoal;
use super::proof::LmProof;
use super::statement::{Assertion, InScope, LmStated, PlacedType};
use super::template::{Binding, Fit, Occurrence};
use crate::calculus::Proved;
use crate::calculus::expression::{System, lm_judgement};
use crate::kernel::{LmInstance, LmRule, Name, Refusal, Sort, Term, Type, Unknown};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::instance::RuleUse;
use crate::language::elaborate::matching::{FormulaMatcher, Mismatch, explain_mismatch};
use crate::language::elaborate::names::declared_for_use;
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Fault, Located, excerpt};
use crate::language::source::Span;
use crate::language::syntax::ast::Ident;
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub type LmRuleUse<'a> = RuleUse<'a, LmRule>;
type Variable = (Sort, Name);

/// A goal, read as an instance of a rule's conclusion.
pub struct Application<'a> {
    pub rule: LmRuleUse<'a>,
    goal: Assertion,
    fit: Fit,
    pub matcher: FormulaMatcher,
    /// The goal's variables for those of the conclusion, in order, with their types.
    conclusion: Vec<(Variable, Type)>,
    pub premises: Vec<PremiseInstance>,
}

/// What a premise is in the goal.
pub struct PremiseInstance {
    unknown: Unknown,
    pub term: Term,
    /// The goal's variables for its own, each with the type that the rule gives it and whether the goal binds it.
    pub variables: Vec<(Variable, Type, bool)>,
    /// The variables of the goal's conclusion and binders. The premise has only those that are its own.
    pub withheld: Vec<Variable>,
    /// The sorts for which it has no context, and so no variables but its own.
    pub closed_sorts: Vec<Sort>,
}

impl<'a> LmRuleUse<'a> {
    /// `None` if the name is no rule of λμ.
    pub fn of(elaborator: &mut Elaborator<'a>, ident: Ident, span: Span) -> Result<Option<LmRuleUse<'a>>, Fault> {
        let Some(Meaning::LmRule(info)) = declared_for_use(elaborator, ident)? else { return Ok(None) };
        let declaration = elaborator.lookup(Space::Process, ident)?;
        Ok(Some(RuleUse::new(elaborator, declaration, info, span)))
    }

    /// `what` says which types do not fit, such as "the type of `x`".
    pub fn wrong_type(&self, elaborator: &Elaborator, what: &str, mismatch: Mismatch) -> Fault {
        let fault = self.mismatch(elaborator, format!("{what} does not fit `{}`", self.name(elaborator)));
        explain_mismatch(elaborator, System::Lm, fault, mismatch)
            .help("each type variable of the rule stands for one type, in the premises too")
    }
}

impl<'a> Application<'a> {
    /// `matcher` has what a step gives by `with`.
    pub fn new(
        elaborator: &mut Elaborator,
        rule: LmRuleUse<'a>,
        (goal, context): (Assertion, &impl InScope),
        mut matcher: FormulaMatcher,
    ) -> Result<Application<'a>, Fault> {
        let own = &rule.info.conclusion;
        let fit =
            Fit::of(elaborator.store, own.term, goal.term).map_err(|parts| other_term(elaborator, &rule, parts))?;
        let matched = matcher.matches(elaborator.store, own.ty, goal.ty.ty);
        matched.map_err(|mismatch| rule.wrong_type(elaborator, "the type", mismatch))?;
        let mut application = Application { rule, goal, fit, matcher, conclusion: Vec::new(), premises: Vec::new() };
        for (variable, ty) in elaborator.store.own_variables(own) {
            application.find_variable(elaborator, context, variable, ty)?;
        }
        for position in 0..application.rule.premises.judgements.len() {
            let premise = application.premise(elaborator, position)?;
            application.premises.push(premise);
        }
        Ok(application)
    }

    /// Finds the goal's variable for one of the conclusion. If the term does not show it, that is the one of the same
    /// name, or else the first that fits.
    fn find_variable(
        &mut self,
        elaborator: &Elaborator,
        context: &impl InScope,
        own: Variable,
        ty: Type,
    ) -> Result<(), Fault> {
        let (sort, name) = own;
        let store = &*elaborator.store;
        let is_taken = |variable: Variable| {
            self.fit.free.iter().any(|(&other, &found)| other != own && (other.0, found) == variable)
        };
        let fits = |&(variable, placed): &(Variable, PlacedType)| {
            variable.0 == sort && !is_taken(variable) && self.matcher.clone().matches(store, ty, placed.ty).is_ok()
        };
        let found = match self.fit.free.get(&own) {
            Some(&shown) => context.type_of((sort, shown)).map(|placed| ((sort, shown), placed)),
            None => context
                .type_of(own)
                .map(|placed| (own, placed))
                .filter(fits)
                .or_else(|| context.variables().into_iter().find(fits)),
        };
        let Some((variable, placed)) = found.filter(|&(variable, _)| !is_taken(variable)) else {
            let message = format!("the context has no variable of its own for the rule's `{}`", elaborator.text(name));
            return Err(self
                .rule
                .mismatch(elaborator, message)
                .help("each variable of the rule's conclusion is another of the goal"));
        };
        if let Err(mismatch) = self.matcher.matches(store, ty, placed.ty) {
            let what = format!("the type of `{}`", elaborator.text(variable.1));
            return Err(self.rule.wrong_type(elaborator, &what, mismatch).label(placed.origin, "it comes from here"));
        }
        self.fit.free.insert(own, variable.1);
        self.conclusion.push((variable, placed.ty));
        Ok(())
    }

    fn premise(&self, elaborator: &mut Elaborator, position: usize) -> Result<PremiseInstance, Fault> {
        let own = &self.rule.premises.judgements[position];
        let (unknown, _) = elaborator.store.as_unknown_term(own.term).ok_or(Refusal::Shape).located(self.rule.span)?;
        let Some(occurrence) = self.fit.first(unknown) else {
            let message = format!(
                "the conclusion of `{}` does not show the term of premise {}",
                self.rule.name(elaborator),
                position + 1
            );
            return Err(self
                .rule
                .mismatch(elaborator, message)
                .help("the rule does not use that premise: remove it there"));
        };
        let mut variables = Vec::new();
        for (((sort, _), ty), &binding) in elaborator.store.own_variables(own).into_iter().zip(&occurrence.variables) {
            let name = self.name_for(elaborator, binding, occurrence);
            variables.push(((sort, name), ty, matches!(binding, Binding::Bound(_))));
        }
        let bound = occurrence.binders.iter().map(|&binder| self.fit.binders[binder]);
        let withheld = self.conclusion.iter().map(|&(variable, _)| variable).chain(bound).collect();
        let has_context = |&sort: &Sort| {
            own.context().any(|(variable, ty)| variable.0 == sort && elaborator.store.as_context(ty).is_some())
        };
        let closed_sorts = [Sort::Lambda, Sort::Mu].into_iter().filter(|sort| !has_context(sort)).collect();
        Ok(PremiseInstance { unknown, term: occurrence.term, variables, withheld, closed_sorts })
    }

    /// A variable that the goal hides under another binder is not free in the subterm, so any new name will do.
    fn name_for(&self, elaborator: &mut Elaborator, binding: Binding, occurrence: &Occurrence) -> Name {
        match binding {
            Binding::Free(variable) => self.fit.free.get(&variable).copied().unwrap_or(variable.1),
            Binding::Bound(binder) if self.fit.is_hidden(binder, occurrence) => {
                elaborator.store.fresh_like(self.fit.binders[binder].1)
            }
            Binding::Bound(binder) => self.fit.binders[binder].1,
        }
    }

    /// Matches the types of a premise with those of the line that is cited for it.
    pub fn read_types(&mut self, elaborator: &Elaborator, position: usize, cited: &LmStated) -> Result<(), Fault> {
        let mut pairs = vec![(self.rule.premises.judgements[position].ty, cited.assertion().ty)];
        let premise = &self.premises[position];
        pairs.extend(premise.variables.iter().filter_map(|&(variable, ty, _)| Some((ty, cited.type_of(variable)?))));
        for (own, placed) in pairs {
            if let Err(mismatch) = self.matcher.matches(elaborator.store, own, placed.ty) {
                return Err(self
                    .rule
                    .wrong_type(elaborator, "a type of a cited line", mismatch)
                    .label(placed.origin, "this type"));
            }
        }
        Ok(())
    }

    /// The derivation of a cited line may use only the variables that its premise has, or that a context can take.
    pub fn require_allowed(
        &self,
        elaborator: &Elaborator,
        position: usize,
        cited: &Proved<LmRule>,
        place: Span,
    ) -> Result<(), Fault> {
        let used = cited.judgement.context().map(|(variable, _)| variable);
        let Some((_, name)) = used.filter(|&variable| !self.premises[position].may_use(variable)).min() else {
            return Ok(());
        };
        let message =
            format!("a cited line uses `{}`, which premise {} does not have", elaborator.text(name), position + 1);
        Err(self
            .rule
            .mismatch(elaborator, message)
            .label(place, "this line")
            .help("use a rule whose premise has that variable, or a context that can take it"))
    }

    /// Finds what the rule's families stand for, once all types that are to be seen have been matched.
    pub fn finish_types(&mut self, elaborator: &mut Elaborator) -> Result<(), Fault> {
        self.matcher.finish(elaborator.store).map_err(|mismatch| self.rule.wrong_type(elaborator, "a type", mismatch))
    }

    /// The rule's fresh variables must not be free in the type of any variable of the goal but the conclusion's own.
    pub fn require_fresh(&mut self, elaborator: &mut Elaborator, context: &impl InScope) -> Result<(), Fault> {
        if self.rule.premises.fresh.is_empty() {
            return Ok(());
        }
        let is_other = |(variable, _): &(Variable, PlacedType)| self.conclusion.iter().all(|(own, _)| own != variable);
        let others = context.variables().into_iter().filter(is_other).map(|(_, placed)| (placed.ty, placed.origin));
        self.rule.require_fresh(elaborator, &mut self.matcher, &Vec::from_iter(others))
    }

    /// What must be derived for a premise, under those of its own variables that pass.
    pub fn subgoal(
        &self,
        elaborator: &mut Elaborator,
        position: usize,
        binds: fn(bool) -> bool,
    ) -> Result<Subgoal, Fault> {
        let span = self.rule.span;
        let mut instance = |ty| {
            Ok(PlacedType { ty: elaborator.store.substitute(ty, self.matcher.values()).located(span)?, origin: span })
        };
        let premise = &self.premises[position];
        let mut subgoal = Subgoal::new(premise.term, instance(self.rule.premises.judgements[position].ty)?);
        for &(variable, ty, _) in premise.variables.iter().filter(|&&(_, _, is_bound)| binds(is_bound)) {
            subgoal.binds.push((variable, instance(ty)?));
        }
        Ok(subgoal)
    }

    /// Only the first place of an unknown has been read. If it has others, the goal must have the same term there.
    pub fn require_copies_alike(&self, elaborator: &mut Elaborator) -> Result<(), Fault> {
        if self.fit.occurrences.iter().map(|occurrence| occurrence.unknown).all_unique() {
            return Ok(());
        }
        let term = self.graft(elaborator, self.premises.iter().map(|premise| premise.term));
        self.require_goal_term(elaborator, term)
    }

    pub fn require_goal_term(&self, elaborator: &Elaborator, term: Term) -> Result<(), Fault> {
        if elaborator.store.same_term(term, self.goal.term).located(self.rule.span)? {
            return Ok(());
        }
        let message = format!("from these premises `{}` types another term", self.rule.name(elaborator));
        Err(self.rule.mismatch(elaborator, message).fact("it types", elaborator.printer().term(term)).help(
            "an unknown stands for one term in all its places, and has only the variables that its premise gives it",
        ))
    }

    /// The term of the conclusion, with these for the terms of the premises.
    fn graft(&self, elaborator: &mut Elaborator, terms: impl Iterator<Item = Term>) -> Term {
        let graft = |(premise, term): (&PremiseInstance, Term)| (premise.unknown, (term, premise.names()));
        let grafts: FxHashMap<_, _> = self.premises.iter().zip(terms).map(graft).collect();
        self.fit.graft(elaborator.store, self.rule.info.conclusion.term, &grafts)
    }

    /// Has the kernel use the rule. One that is incomplete gives its conclusion on trust.
    pub fn apply(
        &self,
        elaborator: &mut Elaborator,
        proof: &mut LmProof,
        premises: Vec<Proved<LmRule>>,
    ) -> Result<Proved<LmRule>, Fault> {
        let span = self.rule.span;
        if self.rule.info.open.is_some() {
            let assumed = lm_judgement(self.conclusion.iter().copied(), self.goal.term, self.goal.ty.ty);
            return proof.apply(elaborator.store, LmRule::Assume(Box::new(assumed)), [], span);
        }
        let instance = LmInstance {
            schema: self.rule.info.schema,
            types: self.matcher.bindings.iter().map(|&(atom, ty)| (atom.name, ty)).collect(),
            premises: self.premises.iter().map(PremiseInstance::names).collect(),
            conclusion: self.conclusion.iter().map(|&((_, name), _)| name).collect(),
            term: self.graft(elaborator, premises.iter().map(|premise| premise.judgement.term())),
        };
        match proof.derivation.apply(elaborator.store, LmRule::UseSchema(Box::new(instance)), premises) {
            Ok(proved) => {
                proof.spans.push(span);
                Ok(proved)
            }
            // The kernel renames no variable inside the term of a premise.
            Err(Refusal::Mismatch | Refusal::Clash(_)) => Err(self
                .rule
                .mismatch(elaborator, "the names of the variables keep this from being an instance".into())
                .help("give each bound variable one name in all premises, and no name that the context has")),
            Err(refusal) => Err(Fault::refused(span, refusal)),
        }
    }
}

impl PremiseInstance {
    fn names(&self) -> Vec<Name> {
        self.variables.iter().map(|&((_, name), ..)| name).collect()
    }

    /// For a cited line that has these names for the variables that the goal binds.
    pub fn rename_bound(&mut self, names: &[Name]) {
        let bound = self.variables.iter_mut().filter(|(_, _, is_bound)| *is_bound);
        for (((_, own), ..), &name) in bound.zip(names) {
            *own = name;
        }
    }

    /// Whether a derivation of it may use this variable of the goal.
    fn may_use(&self, variable: Variable) -> bool {
        let is_own = self.variables.iter().any(|&(own, ..)| own == variable);
        is_own || !self.withheld.contains(&variable) && !self.closed_sorts.contains(&variable.0)
    }
}

fn other_term(elaborator: &Elaborator, rule: &LmRuleUse, parts: [Term; 2]) -> Fault {
    let [own, found] = parts.map(|part| excerpt(&elaborator.printer().term(part)));
    rule.mismatch(elaborator, format!("the term has `{found}`, where `{}` has `{own}`", rule.name(elaborator)))
        .help("the term must be that of the rule's conclusion, with a subterm for each unknown")
}
