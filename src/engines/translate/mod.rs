//! Builds the LLa derivation of a typing. It is not trusted: the kernel checks each rule, and then the theorem.
//!
//! A *pair* (γ, δ) is two words of modalities: γ stands before the type of each hypothesis, and δ before that of the
//! result. A *protocol* is the row of prefixes that a word stands for. `A*` is the formula of the type `A`, and
//! `(B → A)*` is `γ̄B*^⊥ ⅋ δA*`. The translation of `Γ ⊢ M : A` is a derivation of `⟦M⟧u ⊢ γ̄Γ*^⊥, u : δA*`.
//!
//! The typing's derivation is first written out as a tree (`tree`, `inliner`). Each of its rules then becomes a few rules of LLa,
//! from the leaves down (`modal`). Take `x : A ⊢ λy.x : B → A`, by the pair `(!?, ?)`.
//!
//! 1. `var` becomes an axiom at `δA*`, which is `z = v ⊢ z : !A*^⊥, v : ?A*`. What γ has beyond δ is a `!`, so a
//!    protocol for its dual `?` follows: `'x(z).z = v ⊢ x : ?!A*^⊥, v : ?A*`.
//! 2. `abs` ends the scope of `y`. No axiom has made an entry for it, so weakening adds `y : ?!B*^⊥`. Had there been
//!    two, contraction would have made them one (`subproof`).
//! 3. `⅋` joins `y` and `v` into `y v : (B → A)*`, and the protocol for δ puts that on `u`:
//!    `'u(y v).'x(z).z = v ⊢ x : ?!A*^⊥, u : ?(B → A)*`.
//!
//! The kernel translates the term and the types by itself. It accepts the result if the sequents are the same and the
//! processes are congruent.
//!
//! A rule of λμ goes the same way. Each of its premises becomes a premise in LLa, moved to the channels that its place
//! needs, and each context a `?Γ`.
//!
//! The rules that change only the type, such as `gen` and `sub`, are in `coercion`. Some uses of `gen` have no
//! translation, and `delay` rewrites a typing so that it has none of those. `simple` is the other translation, which
//! takes only simple types and needs no pair.

mod coercion;
mod delay;
mod inliner;
mod modal;
mod simple;
mod subproof;
mod tree;

pub use delay::delay;
pub use modal::{modal, modal_rule};
pub use simple::simple;
pub use tree::{Origin, Owner, TypingTree};

use crate::calculus::{Derivation, LmRuleName, Proved};
use crate::kernel::{Image, Judgement, Name, Refusal, Rule, Schema, Type};

/// A derivation of the translated sequent.
pub struct Built {
    pub derivation: Derivation<Rule>,
    pub proved: Proved<Rule>,
    /// The translated term and sequent, as the kernel defines them.
    pub image: Image,
}

/// A derivation of the translated conclusion of a rule, from its translated premises.
pub struct BuiltRule {
    /// It has those premises, and no conclusion yet.
    pub schema: Schema,
    pub derivation: Derivation<Rule>,
    pub proved: Proved<Rule>,
    /// As the kernel defines it.
    pub conclusion: Judgement,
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
