//! Formulas, types, terms and processes, and the judgements that they make.

use super::{Ident, Spanned};
use crate::kernel::{Action, Binder, Connective, Modality, Name, Side};
use crate::language::source::Span;
use crate::memory::drop_deeper;

/// A formula or a type.
pub type Expr = Spanned<ExprKind>;
pub type Term = Spanned<TermKind>;
pub type Process = Spanned<ProcessKind>;
pub type PairRef = Spanned<PairKind>;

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
