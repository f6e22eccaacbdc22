//! Proofs by steps, and derivations by lines.

use super::expression::{Expr, Judgement, Sequent, Word};
use super::{Ident, Spanned};
use crate::calculus::{LmRuleName, Named, RuleName};
use crate::kernel::{Modality, Side};
use crate::language::source::Span;
use crate::memory::drop_deeper;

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

impl<S> Drop for Block<S> {
    fn drop(&mut self) {
        drop_deeper(&mut self.branches, Vec::new);
    }
}
