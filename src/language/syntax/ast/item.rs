//! The items of a file.

use super::expression::{Expr, Judgement, PairRef, Process, Scheme, Sequent, Term};
use super::proof::{Body, LlaStep, LmStep, WrittenStep};
use super::{Ident, Spanned};
use crate::calculus::expression::System;
use crate::kernel::{Logic, Relation, Side};
use crate::language::source::Span;
use std::sync::Arc;

pub type Item = Spanned<ItemKind>;

/// A theorem, a typing, or the conclusion of a rule.
#[derive(Clone, Debug)]
pub struct Statement<S: WrittenStep, J> {
    pub name: Ident,
    pub judgement: J,
    pub body: Body<S, J>,
}

pub type Theorem = Statement<LlaStep, Sequent>;
pub type Typing = Statement<LmStep, Judgement>;

#[derive(Clone, Debug)]
pub struct Rule<S: WrittenStep, J> {
    pub premises: Vec<J>,
    pub fresh: Vec<Ident>,
    pub statement: Statement<S, J>,
}

pub type LlaRule = Rule<LlaStep, Sequent>;
pub type LmRule = Rule<LmStep, Judgement>;

/// The logics in which the text of a rule can be read.
#[derive(Clone, Debug)]
pub enum RuleReadings {
    Lla(Box<LlaRule>),
    Lm(Box<LmRule>),
    /// What its names are declared as decides.
    Both(Box<(LlaRule, LmRule)>),
}

impl RuleReadings {
    pub fn name(&self) -> &Ident {
        match self {
            RuleReadings::Lla(rule) => &rule.statement.name,
            RuleReadings::Lm(rule) => &rule.statement.name,
            RuleReadings::Both(rules) => &rules.0.statement.name,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Calc {
    pub name: Ident,
    pub hypotheses: Vec<Hypothesis>,
    pub start: Process,
    /// The span of each starts at its relation.
    pub steps: Vec<Spanned<CalcStep>>,
}

#[derive(Clone, Debug)]
pub struct Hypothesis {
    pub relation: Relation,
    pub sides: [Process; 2],
}

/// `≅ p by lemma, other`
#[derive(Clone, Debug)]
pub struct CalcStep {
    pub relation: Relation,
    pub end: Process,
    pub cited: Vec<Ident>,
}

/// `for (γ, δ) in … {`. The items of the family follow it as items of the file, up to an [`ItemKind::EndFor`].
#[derive(Clone, Debug)]
pub struct For {
    pub words: [Ident; 2],
    pub range: Spanned<PairRange>,
}

#[derive(Clone, Debug)]
pub enum PairRange {
    Listed(Vec<PairRef>),
    Valid { hand: Option<Side>, logic: Logic, letters: Spanned<u32> },
}

/// The names that one item declares as unknown.
#[derive(Clone, Debug)]
pub struct Declared {
    pub names: Vec<Ident>,
    /// One for each name.
    pub parameters: Vec<Option<Box<Parameters>>>,
}

/// `(x y)`, or for a term `(x y | a)`.
#[derive(Clone, Default, Debug)]
pub struct Parameters {
    pub names: Vec<Ident>,
    pub after_bar: Vec<Ident>,
}

/// `translate` or `reflect`: `source by scheme as name`.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub source: Ident,
    pub scheme: Spanned<Scheme>,
    pub name: Ident,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Congruent(Process, Process),
    Sigma(Term, Term),
    Valid(Logic, PairRef),
    Subtype { system: System, below: Expr, above: Expr },
    Dynamic(Dynamic),
}

/// A claim about running processes.
#[derive(Clone, Debug)]
pub enum Dynamic {
    Reduces { from: Process, to: Process, many: bool },
    Bisimilar(Process, Process),
    Terminates(Process),
    Must(Process, Ident),
    Evaluates { term: Term, pair: PairRef, result: Term },
    Simulates(Term, PairRef),
    SimulatesSimple(Ident),
}

#[derive(Clone, Debug)]
pub enum Import {
    /// `std.NAME`
    Bundled(Ident),
    /// The span of a path, with its quotes.
    File(Span),
}

#[derive(Clone, Debug)]
pub struct Abbreviation<T> {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    /// Its declaration may keep it.
    pub body: Arc<T>,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Import(Import),
    Atoms(Declared, Spanned<u32>),
    TypeVariables(Declared),
    Contexts(Vec<Ident>),
    UnknownProcesses(Declared),
    UnknownTerms(Declared),
    Formula(Abbreviation<Expr>),
    Type(Abbreviation<Expr>),
    Term(Ident, Term),
    Process(Abbreviation<Process>),
    Modality(Ident, PairRef),
    Theorem(Box<Theorem>),
    Typing(Box<Typing>),
    Rule(RuleReadings),
    Calc(Box<Calc>),
    For(Box<For>),
    /// The `}` of a family of pairs.
    EndFor,
    Translate(Conversion),
    Reflect(Conversion),
    Check {
        negated: bool,
        claim: Box<Spanned<Claim>>,
    },
}
