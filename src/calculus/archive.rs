//! How each result was obtained, for translations, certificates and exports.

use super::Derivation;
use crate::kernel::{Equation, Evidence, Lemma, LmRule, Name, Process, Rule, Term, Translation, Typing};
use rustc_hash::FxHashMap;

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
    /// In the order of checking, imports included.
    pub results: Vec<Established>,
}
