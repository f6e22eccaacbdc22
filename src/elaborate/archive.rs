//! How each result was obtained, for translations, certificates and exports.

use super::Checker;
use crate::derivation::{Derivation, Proved};
use crate::kernel::{
    Checked, Entry, Equation, Evidence, Lemma, LmJudgement, LmRule, Name, Process, Rule, Term, Translation, Typing,
};
use crate::syntax::{Source, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Something that the kernel has accepted.
#[derive(Clone, Debug)]
pub enum Certified {
    Theorem(Lemma),
    Typing(Typing),
    Translation(Box<Translation>, Box<Evidence>),
    Congruence(Equation<Process>, Box<Evidence>),
    Sigma(Equation<Term>, Box<Evidence>),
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
    /// Where the steps of a typing were written.
    pub typing_steps: FxHashMap<Typing, (Arc<Source>, Vec<Span>)>,
    /// In the order of checking, imports included.
    pub results: Vec<Established>,
}

impl Checker {
    /// Has the kernel keep a theorem, whose steps are in `derivation`, under this statement.
    pub fn conclude(
        &mut self,
        derivation: Derivation<Rule>,
        proved: Proved<Rule>,
        entries: Vec<Entry>,
    ) -> Checked<Lemma> {
        let lemma = self.store.conclude(proved.judgement, entries)?;
        let mut derivation = derivation.ending_at(proved.step);
        derivation.steps.shrink_to_fit();
        self.archive.lemmas.insert(lemma, derivation);
        Ok(lemma)
    }

    /// Has the kernel keep a typing, whose steps are in `derivation`, under this statement.
    pub fn conclude_lm(
        &mut self,
        mut derivation: Derivation<LmRule>,
        proved: Proved<LmRule>,
        statement: LmJudgement,
    ) -> Checked<Typing> {
        let typing = self.store.conclude_lm(proved.judgement, statement)?;
        derivation.steps.truncate(proved.step as usize + 1);
        self.archive.typings.insert(typing, derivation);
        Ok(typing)
    }

    /// Records a result, unless its item is incomplete.
    pub fn establish(&mut self, name: Option<Name>, result: Certified) {
        if !self.item.is_incomplete() {
            self.archive.results.push(Established { name, result });
        }
    }
}
