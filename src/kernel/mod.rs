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
//! | [`Inclusion`] | [`Store::subtype`] | `subtype.rs` |
//! | [`Translation`] | [`Store::certify`] | `translation.rs` |

mod containers;
mod flat;
mod formula;
mod lla;
mod lm;
mod modal;
mod process;
mod replay;
mod sequent;
mod sigma;
mod spelling;
mod substitution;
mod subtype;
mod term;
#[cfg(test)]
pub(crate) mod tests;
mod translation;
mod types;

pub use containers::{Few, Key, Scope, Table};
pub use flat::{Flat, Fusion, Level, Part, PartId, Tag, Var};
pub use formula::{Atom, Binder, Connective, Formula, Shape};
pub use lla::{Derived, Judgement, Lemma, Rule};
pub use lm::{LmDerived, LmJudgement, LmRule, Typing};
pub use modal::{Invalid, Logic, Modality, Pair, Word, dual_word};
pub use process::{Action, Process, ProcessShape};
pub use replay::{Arrangement, Equation, Evidence, Fold};
pub use sequent::{At, Entry};
pub use spelling::{Ranked, Token};
pub use subtype::{Inclusion, SubRule};
pub use term::{Sort, Term, TermShape};
pub use translation::{Scheme, Translation};
pub use types::{Type, TypeShape};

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

/// One of the two parts of a sum, a meet or a join.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// This side's value, then the other's.
    pub fn pick<T>(self, left: T, right: T) -> (T, T) {
        if self == Side::Left { (left, right) } else { (right, left) }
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
    /// The context of `↓` or `!`.
    Context,
    /// The variable of a generalisation is free in its conclusion.
    Eigenvariable,
    /// The evidence does not show the equation.
    Evidence,
    /// The derivation rests on an open goal.
    Open,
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
        children.into_iter().fold(Extent { size: count(weight), depth: 1 }, |whole, child| Extent {
            size: whole.size.saturating_add(child.size),
            depth: whole.depth.max(child.depth.saturating_add(1)),
        })
    }

    /// Refuses what is too large to traverse.
    pub fn within_limits(self) -> Checked<()> {
        require(self.depth <= MAX_DEPTH, Refusal::TooDeep)?;
        require(self.size <= MAX_SIZE, Refusal::TooLarge)
    }
}

/// Every expression and every finished theorem. None of them ever changes; a handle has meaning in its own store.
#[derive(Default)]
pub struct Store {
    formulas: Vec<formula::Node>,
    /// The formulas that are not the first parent of a child.
    interned: FxHashMap<Shape, Formula>,
    known_types: FxHashSet<Formula>,
    processes: Vec<(ProcessShape, Extent)>,
    terms: Vec<(TermShape, Extent)>,
    origins: Vec<Option<Name>>,
    lemmas: Vec<Judgement>,
    typings: Vec<(LmJudgement, Logic)>,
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
        name.0.checked_sub(Name::FRESH).map_or(Some(name), |index| self.origins[index as usize])
    }
}
