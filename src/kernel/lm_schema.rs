//! Derived rules of λμ, and their uses. They are made as those of LLa are, in `schema.rs`.
//!
//! A context stands among the hypotheses or the continuations under its own name, in the place of a type. A use need not
//! say what each context stands for. Every rule of λμ but `gen` holds beside any further variables, so those that a
//! premise has beyond its own simply pass to the conclusion, and a fresh variable must be free in none of their types.

use super::lm::Variables;
use super::term::PairedBinders;
use super::{Atom, Checked, Ground, HasFormulas, LmDerived, LmJudgement, Logic, Name, Premises, Refusal, Sort, Store};
use super::{LmInstance, LmSchema, Term, Type, Unknown, count, require, require_arity};
use rustc_hash::{FxHashMap, FxHashSet};

/// Its premises and, once it is finished, its conclusion with the logic of the derivation.
pub(super) type StoredLmSchema = (Premises<LmJudgement>, Option<(LmJudgement, Logic)>);

/// What takes the place of an unknown term.
struct Graft {
    term: Term,
    /// Those that stand for the variables of the unknown.
    own: Vec<(Sort, Name)>,
    /// Its other free variables.
    foreign: Variables,
}

impl Store {
    pub fn lm_premises(&self, schema: LmSchema) -> &Premises<LmJudgement> {
        &self.lm_schemas[schema.0 as usize].0
    }

    /// `None` until it has been derived.
    pub fn lm_conclusion(&self, schema: LmSchema) -> Option<&LmJudgement> {
        self.lm_schemas[schema.0 as usize].1.as_ref().map(|(conclusion, _)| conclusion)
    }

    /// Classical if the schema has a `μ`, or a judgement with anything after its bar.
    pub fn schema_logic(&self, schema: LmSchema) -> Checked<Logic> {
        let (premises, finished) = &self.lm_schemas[schema.0 as usize];
        let (conclusion, logic) = finished.as_ref().ok_or(Refusal::Supposed)?;
        let mut judgements = premises.judgements.iter().chain([conclusion]);
        Ok(if judgements.all(|judgement| judgement.continuations.is_empty()) { *logic } else { Logic::Classical })
    }

    /// The variables of a judgement with their types, and not its contexts.
    pub fn own_variables(&self, judgement: &LmJudgement) -> Vec<((Sort, Name), Type)> {
        judgement.context().filter(|&(_, ty)| self.as_context(ty).is_none()).collect()
    }

    /// Starts a schema. The term of each premise is an unknown of its own, on exactly the variables of the premise.
    pub fn suppose_lm(&mut self, premises: Premises<LmJudgement>) -> Checked<LmSchema> {
        let mut unknowns = FxHashSet::default();
        for premise in &premises.judgements {
            premise.require_distinct_names()?;
            self.stated_variables(premise)?;
            self.require_type(premise.ty)?;
            let (unknown, variables) = self.as_unknown_term(premise.term).ok_or(Refusal::Shape)?;
            let is_new = unknowns.insert(unknown);
            require(is_new, Refusal::Shape)?;
            let own = self.own_variables(premise).into_iter().map(|(variable, _)| variable);
            require(own.eq(variables), Refusal::Mismatch)?;
        }
        self.lm_schemas.push((premises, None));
        Ok(LmSchema(count(self.lm_schemas.len() - 1)))
    }

    /// Finishes a schema, as [`Store::conclude_lm`] does a typing. Each of its contexts stays on one side of the bar.
    pub fn conclude_lm_schema(&mut self, schema: LmSchema, derived: LmDerived, statement: LmJudgement) -> Checked<()> {
        derived.ground.require_within(Some(schema))?;
        require(self.lm_conclusion(schema).is_none(), Refusal::Supposed)?;
        let logic = self.weaken_to(derived, &statement)?;
        let mut sides = FxHashMap::default();
        let judgements = self.lm_premises(schema).judgements.iter().chain([&statement]);
        for ((sort, name), ty) in judgements.flat_map(LmJudgement::context) {
            if self.as_context(ty).is_some() {
                let first = *sides.entry(name).or_insert(sort);
                require(first == sort, Refusal::Context)?;
            }
        }
        self.lm_schemas[schema.0 as usize].1 = Some((statement, logic));
        Ok(())
    }

    /// The premise with this number, from 0.
    pub(super) fn lm_premise(&mut self, schema: LmSchema, number: u32) -> Checked<LmDerived> {
        let premise = self.lm_premises(schema).judgements.get(number as usize).ok_or(Refusal::Premises)?.clone();
        let context = self.stated_variables(&premise)?;
        let ground = Ground::Supposed(schema);
        Ok(LmDerived { context, term: premise.term, ty: premise.ty, logic: Logic::Intuitionistic, ground })
    }

    /// Refuses to generalise a variable that is free in a premise, and not fresh.
    pub(super) fn require_lm_generalisable(&self, ground: Ground<LmSchema>, variable: Atom) -> Checked<()> {
        let Ground::Supposed(schema) = ground else { return Ok(()) };
        require(self.lm_premises(schema).let_generalise(self, variable), Refusal::Eigenvariable)
    }

    /// Instances of the premises of a schema give the same instance of its conclusion.
    pub(super) fn use_lm_schema(&mut self, instance: &LmInstance, given: Vec<LmDerived>) -> Checked<LmDerived> {
        let (premises, finished) = self.lm_schemas[instance.schema.0 as usize].clone();
        let (conclusion, mut logic) = finished.ok_or(Refusal::Supposed)?;
        require(given.len() == premises.judgements.len(), Refusal::Premises)?;
        require(given.len() == instance.premises.len(), Refusal::Premises)?;
        let types = self.type_substitution(&instance.types)?;

        let mut ground = Ground::Proved;
        let mut grafts = Vec::new();
        for ((premise, names), mut derived) in premises.judgements.iter().zip(&instance.premises).zip(given) {
            ground = ground.and(derived.ground)?;
            logic = logic.max(derived.logic);
            let ty = self.substitute(premise.ty, &types)?;
            self.require_same(derived.ty, ty)?;
            let mut own = Vec::new();
            for (variable, ty) in self.instantiate_variables(premise, &types, names)? {
                self.discharge(&mut derived, variable, ty)?;
                own.push(variable);
            }
            let (unknown, _) = self.as_unknown_term(premise.term).ok_or(Refusal::Shape)?;
            grafts.push((unknown, Graft { term: derived.term, own, foreign: derived.context }));
        }

        for &fresh in &premises.fresh {
            let statement: Vec<_> = premises.formulas().chain(conclusion.formulas()).collect();
            let contexts = grafts.iter().flat_map(|(_, graft)| graft.foreign.values().copied());
            let variable = self.fresh_image(fresh, &types, &statement, contexts)?;
            self.require_lm_generalisable(ground, variable)?;
        }

        let variables = self.instantiate_variables(&conclusion, &types, &instance.conclusion)?;
        self.require_grafted(&conclusion, instance.term, &variables, &grafts)?;
        let mut context = Variables::from_iter(variables);
        for (_, graft) in grafts {
            context = self.merge(context, graft.foreign)?;
        }
        Ok(LmDerived { context, term: instance.term, ty: self.substitute(conclusion.ty, &types)?, logic, ground })
    }

    /// The variables of a judgement under these names, which must differ, and with formulas for the atoms of their types.
    fn instantiate_variables(
        &mut self,
        judgement: &LmJudgement,
        types: &FxHashMap<Atom, Type>,
        names: &[Name],
    ) -> Checked<Vec<((Sort, Name), Type)>> {
        let own = self.own_variables(judgement);
        require_arity(count(own.len()), count(names.len()))?;
        let mut seen = FxHashSet::default();
        let mut variables = Vec::new();
        for (((sort, _), ty), &name) in own.into_iter().zip(names) {
            let is_new = seen.insert((sort, name));
            require(is_new, Refusal::Clash(name))?;
            variables.push(((sort, name), self.substitute(ty, types)?));
        }
        Ok(variables)
    }

    /// Refuses unless `term` is that of the conclusion, on these `variables` and with the grafts for its unknowns.
    fn require_grafted(
        &self,
        conclusion: &LmJudgement,
        term: Term,
        variables: &[((Sort, Name), Type)],
        grafts: &[(Unknown, Graft)],
    ) -> Checked<()> {
        // The variables of the conclusion are paired as if they were bound around it.
        let mut binders = PairedBinders::default();
        for ((own, _), &(image, _)) in self.own_variables(conclusion).into_iter().zip(variables) {
            binders.bind(own, image);
        }
        let at_unknown = |pattern, found, binders: &PairedBinders| {
            let (unknown, given) = self.as_unknown_term(pattern)?;
            let (_, graft) = grafts.iter().find(|(own, _)| *own == unknown)?;
            let has_its_binders = given.iter().zip(&graft.own).all(|(&x, &y)| binders.agree(x, y));
            let captures = binders.bound_on_the_right().any(|variable| graft.foreign.contains_key(&variable));
            Some(found == graft.term && has_its_binders && !captures)
        };
        require(self.same_under(conclusion.term, term, &mut binders, &at_unknown), Refusal::Mismatch)
    }
}
