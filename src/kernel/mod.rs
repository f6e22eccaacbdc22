//! The only maker of theorems.
//!
//! Everything else in pieq searches; this module replays. It knows no spans and no wording, and imports nothing but
//! the standard library, a hasher, and `deeper`, which gives a recursion more stack and otherwise only runs its
//! argument. These are all the ways to obtain a result:
//!
//! | Result | Made by | In |
//! |---|---|---|
//! | [`Derived`], [`Lemma`] | [`Store::apply`], [`Store::conclude`] | `lla.rs` |
//! | [`LmDerived`], [`Typing`] | [`Store::apply_lm`], [`Store::conclude_lm`] | `lm.rs` |
//! | [`Equation`] | [`Store::congruent`], [`Store::sigma_equivalent`] | `replay.rs` |
//! | [`Inclusion`] | [`Store::subtype`], or line by line [`Store::inclusion`] | `subtype.rs` |
//! | [`Translation`] | [`Store::certify_image`], which [`Store::certify`] calls | `translation.rs` |
//! | [`Schema`] with a conclusion | [`Store::suppose`], [`Store::conclude_schema`] | `schema.rs` |
//! | [`LmSchema`] with a conclusion | [`Store::suppose_lm`], [`Store::conclude_lm_schema`] | `lm_schema.rs` |
//! | [`RuleTranslation`] | [`Store::certify_schema`] | `rule_translation.rs` |
//! | [`Calculation`] | [`Store::calculate`] | `calculation.rs` |
//!
//! A [`Derived`] or an [`LmDerived`] is a proof in progress: it may rest on open goals, or on the premises of a rule, and
//! then says so. Only one that does neither can be kept as a [`Lemma`] or a [`Typing`].
//!
//! Five things are not as on paper:
//!
//! - Formulas, terms, processes and lemmas are handles into a [`Store`], and have meaning only in their own.
//! - A formula shares its node with its dual, and its bound variables are de Bruijn indices.
//! - **`ν` stores its variable dualised.** On paper `(μX.A)^⊥` is `νX.A^⊥[X^⊥/X]`. Here the body of `ν` is stored
//!   without that last substitution, so `νX.!X` is stored with the body `!X^⊥`, and the dual of a binder is just the dual
//!   binder around the dual body. In a stored `ν` the variable thus occurs only dualised, and opening it puts in the
//!   dual of the witness. Whoever builds or prints a `ν` must turn its variable round.
//! - A type of λμ is stored as a formula: `types.rs` says how.
//! - The laws of `≡` and σ that only rearrange are not replayed one by one: `flat.rs` says why that is sound.
//!
//! A comment that starts with "Speed:" marks a trick without which a benchmark loses at least a tenth.
//! `#[inline(never)]` only keeps the frames of a deep recursion small.

mod calculation;
mod containers;
mod equators;
mod flat;
mod flatten;
mod fold;
mod formula;
mod instance;
mod lla;
mod lm;
mod lm_schema;
mod modal;
mod premises;
mod process;
mod reduction;
mod replay;
mod rule_translation;
mod schema;
mod sequent;
mod sigma;
mod signature;
mod spelling;
mod substitution;
mod subtype;
mod term;
#[cfg(test)]
pub(crate) mod tests;
mod translation;
mod types;
mod unknown;

pub use calculation::{Calculated, Calculation, Chain, Fact, Law, Link, Reason, Relation, Rewrite};
pub use containers::{Key, Scope, Table};
pub use flat::{Flat, Fusion, Level, Part, PartId, Tag, Var};
pub use fold::Fold;
pub use formula::{Atom, Binder, Connective, Formula, Shape};
pub use instance::{Instance, LmInstance, LmSchema, Schema};
pub use lla::{Derived, Judgement, Lemma, Rule};
pub use lm::{LmDerived, LmJudgement, LmRule, Typing};
pub use modal::{Invalid, Logic, Modality, Pair, Word, dual_word};
pub use premises::{Ground, HasFormulas, Premises};
pub use process::{Action, Process, ProcessShape};
pub use reduction::{Offer, Reaction, Run};
pub use replay::{Arrangement, Equation, Evidence};
pub use rule_translation::RuleTranslation;
pub use sequent::{At, Entry};
pub use signature::{Context, ContextKind, Signature, Unknown};
pub use spelling::{Letter, Ranked};
pub use subtype::{Inclusion, SubRule};
pub use term::{Term, TermShape};
pub use translation::{Image, Scheme, Translation};
pub use types::{Type, TypeShape};
pub use unknown::Fillings;

use rustc_hash::{FxHashMap, FxHashSet};

/// The most nodes in one formula, term or process, with all sharing written out.
pub const MAX_SIZE: u32 = 1 << 24;
/// The deepest formula, term or process. The kernel recurses this far, so it needs a large stack.
pub const MAX_DEPTH: u32 = 1 << 22;

/// A channel or a variable. Written names and fresh names are disjoint, so nobody can write a fresh one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Name(u32);

impl Name {
    const FRESH: u32 = 1 << 31;

    /// The written name of this number, which is below 2³¹.
    pub const fn written(number: u32) -> Name {
        assert!(number < Name::FRESH);
        Name(number)
    }

    /// The number of a written name.
    pub fn number(self) -> Option<u32> {
        (self.0 < Name::FRESH).then_some(self.0)
    }
}

impl Key for Name {
    fn index(self) -> u64 {
        self.0.into()
    }
}

/// λ-variables and μ-variables do not hide each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Sort {
    Lambda,
    Mu,
}

impl Key for (Sort, Name) {
    fn index(self) -> u64 {
        match self {
            (Sort::Lambda, name) => name.index(),
            (Sort::Mu, name) => (1 << 32) + name.index(),
        }
    }
}

/// One of the two parts of a sum, a meet or a join.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// This side's value.
    pub fn of<T>(self, [left, right]: [T; 2]) -> T {
        self.pick(left, right).0
    }

    /// This side's value, then the other's.
    pub fn pick<T>(self, left: T, right: T) -> (T, T) {
        match self {
            Side::Left => (left, right),
            Side::Right => (right, left),
        }
    }

    pub fn other(self) -> Side {
        self.of([Side::Right, Side::Left])
    }
}

/// The condition that failed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Refusal {
    /// Beyond [`MAX_SIZE`].
    TooLarge,
    /// Beyond [`MAX_DEPTH`].
    TooDeep,
    /// An arity that does not fit in 32 bits.
    ArityOverflow,
    /// Two arities, or an arity and a number of channels, differ.
    Arity(u32, u32),
    /// This variable of a fix point occurs negatively.
    Positivity(Name),
    /// A variable outside its binder.
    Unbound,
    /// A formula, type, term or process of a form that the rule does not take.
    Shape,
    /// The wrong number of premises, or a premise that does not exist.
    Premises,
    /// The sequent has no such entry.
    NoEntry,
    /// This name would stand twice.
    Clash(Name),
    /// Two things that the rule needs equal are not.
    Mismatch,
    /// The context of `↓` or `!`, or what is put for a context of a rule.
    Context,
    /// The variable of a generalisation is free in its conclusion.
    Eigenvariable,
    /// The evidence does not show the equation.
    Evidence,
    /// The derivation rests on an open goal.
    Open,
    /// What is only supposed would pass for proved: a premise, a hypothesis, or a rule that has no conclusion yet.
    Supposed,
    /// The pair of modalities is not valid.
    Modal(Invalid),
}

pub type Checked<T> = Result<T, Refusal>;

fn require(condition: bool, refusal: Refusal) -> Checked<()> {
    if condition { Ok(()) } else { Err(refusal) }
}

fn require_arity(expected: u32, found: u32) -> Checked<()> {
    require(expected == found, Refusal::Arity(expected, found))
}

/// A length as a handle or an arity. Memory runs out long before it can fail.
fn count(length: usize) -> u32 {
    u32::try_from(length).expect("fewer than 2³² objects")
}

/// The size and depth of an expression with all sharing written out. Both saturate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Extent {
    pub size: u32,
    pub depth: u32,
}

impl Extent {
    fn above(weight: usize, children: impl IntoIterator<Item = Extent>) -> Extent {
        let mut whole = Extent { size: count(weight), depth: 1 };
        for child in children {
            whole.size = whole.size.saturating_add(child.size);
            whole.depth = whole.depth.max(child.depth.saturating_add(1));
        }
        whole
    }

    /// Refuses what is too large to traverse.
    pub fn within_limits(self) -> Checked<()> {
        require(self.depth <= MAX_DEPTH, Refusal::TooDeep)?;
        require(self.size <= MAX_SIZE, Refusal::TooLarge)
    }
}

/// Every expression and every finished theorem. None of them ever changes, but that a schema gets its conclusion after
/// its premises. A handle has meaning in its own store.
#[derive(Default)]
pub struct Store {
    formulas: Vec<formula::StoredFormula>,
    /// The formulas that are not found through a child, as [`Store::find_formula`] explains.
    interned: FxHashMap<Shape, Formula>,
    /// The formulas that are known to be types.
    known_types: FxHashSet<Formula>,
    processes: Vec<(ProcessShape, Extent)>,
    terms: Vec<(TermShape, Extent)>,
    /// For each fresh name, the written one that it is modelled on.
    origins: Vec<Option<Name>>,
    lemmas: Vec<Judgement>,
    typings: Vec<(LmJudgement, Logic)>,
    signatures: Vec<Signature>,
    unknowns: FxHashMap<Signature, Unknown>,
    schemas: Vec<(Premises<Judgement>, Option<Judgement>)>,
    lm_schemas: Vec<lm_schema::StoredLmSchema>,
    calculations: Vec<Calculated>,
}

impl Store {
    /// A name that differs from every other.
    pub fn fresh(&mut self) -> Name {
        self.fresh_from(None)
    }

    /// A name that differs from every other, and that printers may spell like `model`.
    pub fn fresh_like(&mut self, model: Name) -> Name {
        self.fresh_from(self.origin(model))
    }

    fn fresh_from(&mut self, origin: Option<Name>) -> Name {
        let name = Name::FRESH.checked_add(count(self.origins.len())).expect("fewer than 2³¹ fresh names");
        self.origins.push(origin);
        Name(name)
    }

    /// The written name that this one is, or is modelled on.
    pub fn origin(&self, name: Name) -> Option<Name> {
        match name.0.checked_sub(Name::FRESH) {
            Some(index) => self.origins[index as usize],
            None => Some(name),
        }
    }
}
