//! The surface tree. Chains such as `A ⊗ B ⊗ C` and `!?A` are lists, so only brackets and binders make it deep.

use crate::calculus::expression::System;
use crate::calculus::{LmRuleName, Named, RuleName};
use crate::kernel::{Action, Binder, Connective, Logic, Modality, Name, Relation, Side};
use crate::language::source::Span;
use crate::memory::{deeper, drop_deeper};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// A piece of syntax and its place.
#[derive(Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

impl<T: Clone> Clone for Spanned<T> {
    fn clone(&self) -> Self {
        Spanned { kind: deeper(|| self.kind.clone()), span: self.span }
    }
}

/// A formula or a type.
pub type Expr = Spanned<ExprKind>;
pub type Term = Spanned<TermKind>;
pub type Process = Spanned<ProcessKind>;
pub type PairRef = Spanned<PairKind>;
pub type Item = Spanned<ItemKind>;

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A variable, or an abbreviation with its arguments.
    Name(Ident, Vec<Expr>),
    /// Outermost first.
    Prefixed(Vec<Prefix>, Box<Expr>),
    /// Two or more operands, grouped to the right.
    Infix(Operator, Vec<Expr>),
    Binder(Binder, Vec<(Ident, Option<u32>)>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub enum Prefix {
    Modal(Modality),
    Dual,
    /// `[γ]`
    Word(Word),
}

/// `?δ` or `γ'^`: letters, and the words of a family of pairs.
pub type Word = Box<[Syllable]>;

#[derive(Clone, Copy, Debug)]
pub enum Syllable {
    Letter(Modality),
    Named { ident: Ident, dual: bool },
}

/// `[v/x]` or `[w/x,y, z/a]`, as pairs of a name and what is put for it.
pub type Renaming = Vec<(Ident, Ident)>;

/// In a type, `Tensor` is `×`, `Plus` is `+`, `Meet` is `∩` and `Implies` is `→`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operator {
    Connective(Connective),
    Implies,
}

impl ExprKind {
    /// The formulas or types directly inside it.
    pub fn parts(&self) -> &[Expr] {
        match self {
            ExprKind::Name(_, parts) | ExprKind::Infix(_, parts) => parts,
            ExprKind::Prefixed(_, body) | ExprKind::Binder(_, _, body) => std::slice::from_ref(body),
        }
    }
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Name(Name),
    /// `M[y/x]`, for an unknown `M`.
    Renamed(Box<(Ident, Renaming)>),
    /// A term in parentheses.
    Group(Box<Term>),
    Abs(Vec<Ident>, Box<Term>),
    /// A function and one or more arguments.
    App(Vec<Term>),
    Mu(Ident, Ident, Box<Term>),
    Pair(Box<[Term; 2]>),
    Let(Ident, Ident, Box<[Term; 2]>),
    Inject(Side, Box<Term>),
    /// The variables of the two branches; the scrutinee and the two bodies.
    Case(Ident, Ident, Box<[Term; 3]>),
}

#[derive(Clone, Debug)]
pub enum ProcessKind {
    Inaction,
    Equator(Ident, Ident),
    Parallel(Vec<Process>),
    Choice(Vec<Process>),
    /// Outermost first.
    Guarded(Vec<Guard>, Box<Process>),
    /// `'u<x y>` or `[γ]u<x y>`.
    Send(Head, Ident, Vec<Ident>),
    /// A process definition, an unknown or a theorem, on these channels.
    Call(Ident, Vec<Ident>),
    /// An unknown on its own parameters.
    Unknown(Ident),
    /// The first renaming is done first.
    Renamed(Box<Process>, Vec<Renaming>),
    /// `[[M]]^PAIR(u)`
    Translation(Box<(Term, PairRef, Ident)>),
}

/// What stands before the subject of a prefix.
#[derive(Clone, Debug)]
pub enum Head {
    Action(Action),
    Protocol(Word),
}

#[derive(Clone, Debug)]
pub enum Guard {
    Prefix(Head, Ident, Vec<Ident>),
    Hide(Vec<Ident>),
}

#[derive(Clone, Debug)]
pub enum PairKind {
    Words([Word; 2]),
    Named(Name),
}

#[derive(Clone, Debug)]
pub enum Scheme {
    Simple,
    Modal { pair: PairRef, delayed: bool },
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// `None` in a sequent without channels, and for a context.
    pub channels: Option<Vec<Ident>>,
    pub formula: Expr,
    pub span: Span,
}

/// `p ⊢ Γ`
#[derive(Clone, Debug)]
pub struct Sequent {
    pub process: Option<Process>,
    pub entries: Vec<Entry>,
    /// From the `⊢` on.
    pub span: Span,
}

/// `Γ ⊢ M : A | Δ`. A context has no type.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub hypotheses: Vec<(Ident, Option<Expr>)>,
    pub term: Term,
    pub ty: Expr,
    pub continuations: Vec<(Ident, Option<Expr>)>,
    pub span: Span,
}

/// Steps in sequence. Only the last may have branches.
#[derive(Clone, Debug)]
pub struct Block<S> {
    /// The span of a step leaves out its branches.
    pub steps: Vec<Spanned<S>>,
    pub branches: Vec<Block<S>>,
    /// With its braces, or from `proof` to `qed`.
    pub span: Span,
}

impl<S> Block<S> {
    /// From the last step to the end: where the next step would be written.
    pub fn unwritten(&self) -> Span {
        Span { start: self.steps.last().map_or(self.span.start, |step| step.span.end), end: self.span.end }
    }
}

/// `u(x y)`
#[derive(Clone, Debug)]
pub struct Opening {
    pub subject: Ident,
    pub objects: Vec<Ident>,
}

/// `use r(x y) with A = F`. In λμ it has no channels.
#[derive(Clone, Debug)]
pub struct Use {
    pub name: Ident,
    pub channels: Vec<Ident>,
    pub given: Vec<Given>,
}

/// `A = F`, or `A(X) = F`.
#[derive(Clone, Debug)]
pub struct Given {
    pub atom: Ident,
    pub parameter: Option<Ident>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub enum LlaStep {
    Ax(Ident, Ident),
    Cut(Vec<Ident>, Box<Expr>),
    Tensor(Ident),
    Par(Ident),
    /// `up`, `derelict`, `down` or `promote`.
    Modal(Modality, Opening),
    Protocol(Box<(Word, Opening)>),
    Weaken(Ident),
    Contract(Ident, Ident, Ident),
    Forall(Ident, Option<Ident>),
    Exists(Ident, Box<Expr>),
    /// `left` or `right`.
    Choose(Side, Ident),
    With(Box<[Opening; 2]>),
    Meet(Ident),
    Sub(Ident, Box<Expr>),
    Fold(Ident),
    Use(Box<Use>),
    Premise(Option<Spanned<u32>>),
    Auto,
    Todo,
    Show(Box<Sequent>),
}

#[derive(Clone, Debug)]
pub enum LmStep {
    Var,
    Abs,
    Mu,
    App(Box<Expr>),
    Gen(Option<Ident>),
    Inst(Box<[Expr; 2]>),
    Pair,
    Inject(Side),
    Let(Box<Expr>),
    Case(Box<Expr>),
    Meet,
    Sub(Box<Expr>),
    Fold,
    Unfold(Box<Expr>),
    Use(Box<Use>),
    Premise(Option<Spanned<u32>>),
    Infer,
    Todo,
    Show(Box<Judgement>),
}

/// A step, which knows its rule and so how many branches it takes.
pub trait WrittenStep: 'static {
    type Name: Named;

    fn rule(&self) -> Self::Name;
}

impl WrittenStep for LlaStep {
    type Name = RuleName;

    fn rule(&self) -> RuleName {
        match self {
            LlaStep::Ax(..) => RuleName::Ax,
            LlaStep::Cut(..) => RuleName::Cut,
            LlaStep::Tensor(_) => RuleName::Tensor,
            LlaStep::Par(_) => RuleName::Par,
            LlaStep::Modal(modality, _) => RuleName::of_modality(*modality),
            LlaStep::Protocol(_) => RuleName::Protocol,
            LlaStep::Weaken(_) => RuleName::Weaken,
            LlaStep::Contract(..) => RuleName::Contract,
            LlaStep::Forall(..) => RuleName::Forall,
            LlaStep::Exists(..) => RuleName::Exists,
            LlaStep::Choose(side, _) => RuleName::of_side(*side),
            LlaStep::With(_) => RuleName::With,
            LlaStep::Meet(_) => RuleName::Meet,
            LlaStep::Sub(..) => RuleName::Sub,
            LlaStep::Fold(_) => RuleName::Fold,
            LlaStep::Use(_) => RuleName::Use,
            LlaStep::Premise(_) => RuleName::Premise,
            LlaStep::Auto => RuleName::Auto,
            LlaStep::Todo => RuleName::Todo,
            LlaStep::Show(_) => RuleName::Show,
        }
    }
}

impl WrittenStep for LmStep {
    type Name = LmRuleName;

    fn rule(&self) -> LmRuleName {
        match self {
            LmStep::Var => LmRuleName::Var,
            LmStep::Abs => LmRuleName::Abs,
            LmStep::Mu => LmRuleName::Mu,
            LmStep::App(_) => LmRuleName::App,
            LmStep::Gen(_) => LmRuleName::Gen,
            LmStep::Inst(_) => LmRuleName::Inst,
            LmStep::Pair => LmRuleName::Pair,
            LmStep::Inject(side) => LmRuleName::of_side(*side),
            LmStep::Let(_) => LmRuleName::Let,
            LmStep::Case(_) => LmRuleName::Case,
            LmStep::Meet => LmRuleName::Meet,
            LmStep::Sub(_) => LmRuleName::Sub,
            LmStep::Fold => LmRuleName::Fold,
            LmStep::Unfold(_) => LmRuleName::Unfold,
            LmStep::Use(_) => LmRuleName::Use,
            LmStep::Premise(_) => LmRuleName::Premise,
            LmStep::Infer => LmRuleName::Infer,
            LmStep::Todo => LmRuleName::Todo,
            LmStep::Show(_) => LmRuleName::Show,
        }
    }
}

/// `3. JUDGEMENT by rule 1 2;`
#[derive(Clone, Debug)]
pub struct Line<R, J> {
    pub number: Spanned<u32>,
    pub judgement: J,
    pub rule: Spanned<R>,
    /// The `n` of `use n`.
    pub lemma: Option<Ident>,
    pub premises: Vec<Spanned<u32>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Body<S: WrittenStep, J> {
    Proof(Block<S>),
    Derivation(Spanned<Vec<Line<S::Name, J>>>),
}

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

/// What is left where an expression has been moved out.
impl Default for ExprKind {
    fn default() -> ExprKind {
        ExprKind::Infix(Operator::Implies, Vec::new())
    }
}

impl Drop for ExprKind {
    fn drop(&mut self) {
        drop_deeper(self, ExprKind::default);
    }
}

impl Drop for TermKind {
    fn drop(&mut self) {
        drop_deeper(self, || TermKind::App(Vec::new()));
    }
}

impl Drop for ProcessKind {
    fn drop(&mut self) {
        drop_deeper(self, || ProcessKind::Inaction);
    }
}

impl<S> Drop for Block<S> {
    fn drop(&mut self) {
        drop_deeper(&mut self.branches, Vec::new);
    }
}
