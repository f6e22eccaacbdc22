//! How each result was obtained, for translations, certificates and exports.

use super::derivation::{Derivation, KernelRule, Proved};
use crate::kernel::{Calculation, Chain, LmSchema, RuleTranslation, Schema};
use crate::kernel::{
    Checked, Entry, Equation, Evidence, Lemma, LmJudgement, LmRule, Name, Process, Rule, Store, Term, Translation,
    Typing,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Something that the kernel has accepted.
#[derive(Clone, Debug)]
pub enum Certified {
    Theorem(Lemma),
    Typing(Typing),
    Translation(Box<Translation>, Box<Evidence>),
    Congruence(Equation<Process>, Box<Evidence>),
    Sigma(Equation<Term>, Box<Evidence>),
    Rule(Schema),
    LmRule(LmSchema),
    RuleTranslation(Box<RuleTranslation>, Box<Evidence>),
    /// A `calc`, or a claim of one step.
    Calculation(Calculation),
}

/// An `ok` item that a certificate can hold.
#[derive(Clone, Debug)]
pub struct Established {
    /// A claim has none.
    pub name: Option<Name>,
    pub result: Certified,
}

#[derive(Default)]
pub struct Archive {
    /// The derivation of every lemma, named or not. A derivation uses only earlier lemmas.
    pub lemmas: FxHashMap<Lemma, Derivation<Rule>>,
    /// Likewise for typings. A derivation may have steps that its last does not rest on.
    pub typings: FxHashMap<Typing, Derivation<LmRule>>,
    /// Likewise for the schemas that have their conclusions.
    pub schemas: FxHashMap<Schema, Derivation<Rule>>,
    pub lm_schemas: FxHashMap<LmSchema, Derivation<LmRule>>,
    pub chains: FxHashMap<Calculation, Chain>,
}

impl Archive {
    /// Has the kernel keep a theorem, whose steps are in `derivation`, under this statement.
    pub fn conclude(
        &mut self,
        store: &mut Store,
        derivation: Derivation<Rule>,
        proved: Proved<Rule>,
        entries: Vec<Entry>,
    ) -> Checked<Lemma> {
        let lemma = store.conclude(proved.judgement, entries)?;
        let mut derivation = derivation.ending_at(proved.step);
        derivation.steps.shrink_to_fit();
        self.lemmas.insert(lemma, derivation);
        Ok(lemma)
    }

    /// Likewise for a typing. Its steps keep their numbers, by which reports find their places.
    pub fn conclude_lm(
        &mut self,
        store: &mut Store,
        mut derivation: Derivation<LmRule>,
        proved: Proved<LmRule>,
        statement: LmJudgement,
    ) -> Checked<Typing> {
        let typing = store.conclude_lm(proved.judgement, statement)?;
        derivation.steps.truncate(proved.step as usize + 1);
        derivation.steps.shrink_to_fit();
        self.typings.insert(typing, derivation);
        Ok(typing)
    }

    /// Has the kernel finish a schema, whose steps are in `derivation`, with this conclusion.
    pub fn conclude_schema(
        &mut self,
        store: &mut Store,
        schema: Schema,
        derivation: Derivation<Rule>,
        proved: Proved<Rule>,
        entries: Vec<Entry>,
    ) -> Checked<()> {
        store.conclude_schema(schema, proved.judgement, entries)?;
        self.schemas.insert(schema, derivation.ending_at(proved.step));
        Ok(())
    }

    /// Likewise in λμ. Its steps keep their numbers.
    pub fn conclude_lm_schema(
        &mut self,
        store: &mut Store,
        schema: LmSchema,
        mut derivation: Derivation<LmRule>,
        proved: Proved<LmRule>,
        statement: LmJudgement,
    ) -> Checked<()> {
        store.conclude_lm_schema(schema, proved.judgement, statement)?;
        derivation.steps.truncate(proved.step as usize + 1);
        self.lm_schemas.insert(schema, derivation);
        Ok(())
    }

    /// Has the kernel replay a chain, and keep what it states.
    pub fn calculate(&mut self, store: &mut Store, chain: Chain) -> Checked<Calculation> {
        let calculation = store.calculate(&chain)?;
        self.chains.insert(calculation, chain);
        Ok(calculation)
    }

    /// Has the kernel check a derivation, and keep it under this statement with the term that it derives.
    pub fn replay_typing(
        &mut self,
        store: &mut Store,
        derivation: Derivation<LmRule>,
        statement: LmJudgement,
    ) -> Checked<Typing> {
        let judgement = derivation.replay(store, |_, _, _| ())?;
        let statement = LmJudgement { term: judgement.term(), ..statement };
        let proved = Proved { judgement, step: derivation.last() };
        self.conclude_lm(store, derivation, proved, statement)
    }

    /// The lemmas that a derivation rests on, each after those that it rests on itself.
    pub fn lemmas_behind(&self, derivation: &Derivation<Rule>) -> Vec<Lemma> {
        let mut pending = vec![derivation];
        let mut found = BTreeSet::new();
        while let Some(derivation) = pending.pop() {
            for lemma in derivation.steps.iter().filter_map(|step| step.rule.cited()) {
                if found.insert(lemma) {
                    pending.push(&self.lemmas[&lemma]);
                }
            }
        }
        Vec::from_iter(found)
    }
}
