//! Builds the LLa derivation of a typing. It is not trusted: the kernel checks each rule, and then the theorem.

mod coercion;
mod delay;
mod modal;
mod piece;
mod simple;
mod tree;

pub use delay::delay;
pub use modal::modal;
pub use simple::simple;
pub use tree::{Origin, Tree};

use crate::calculus::{Derivation, LmRuleName, Proved};
use crate::kernel::{Judgement, Name, Refusal, Rule, Scheme, Type};

/// A derivation of the translated sequent.
pub struct Built {
    pub derivation: Derivation<Rule>,
    pub proved: Proved<Rule>,
    pub scheme: Scheme,
    /// The translated term and sequent, as the kernel defines them.
    pub wanted: Judgement,
}

/// Why a typing has no translation.
pub enum Obstacle {
    Refused(Refusal),
    /// `simple` on this rule.
    RuleNotSimple(Origin, LmRuleName),
    /// `simple` at this type.
    TypeNotSimple(Type),
    /// `simple` with a non-empty Δ.
    ContinuationsNotSimple,
    /// `gen`, not on an abstraction, of a variable that is free in the type from which its run starts.
    Generalisation {
        origin: Origin,
        variable: Name,
        start: Type,
    },
    /// `meet`, not on an abstraction, of branches that do not come from one type.
    Meet(Origin),
    /// `delayed` on `meet` or `sub`.
    NotDelayable(Origin, LmRuleName),
    /// The search for this `sub` gave up on the translated types.
    Subtyping(Origin),
}

impl From<Refusal> for Obstacle {
    fn from(refusal: Refusal) -> Obstacle {
        Obstacle::Refused(refusal)
    }
}

type Translated<T> = Result<T, Obstacle>;
