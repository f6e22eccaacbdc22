//! The premises of a rule that is being derived, in either logic, and what its instances must respect.
//!
//! **Why an instance of a rule holds.** Take the rule's derivation, with each use of another rule written out. Put the
//! formulas of the instance for its atoms, the entries for its contexts, and the derivations of the instance's premises
//! for its own. An atom that the rule's statement does not show may be given any formula, so it is given a new atom.
//! Each step is still a step, unless a name clashes:
//!
//! - A channel or a variable that the derivation binds is first renamed, to a name that the instance does not have.
//! - So is an eigenvariable, in all that stands above its generalisation, if no premise has it free.
//! - An eigenvariable that is free in a premise cannot be renamed. The rule must call it *fresh*, and then each
//!   instance must put a variable for it that is free in nothing else that it puts in. What a family discards does not
//!   count: with another variable in it, the instance would be the same.
//!
//! A use of a rule with a fresh variable may hide a generalisation, so it must meet the condition of one.

use super::{Atom, Checked, Formula, Refusal, Shape, Store, require};
use rustc_hash::FxHashMap;

/// `from J₁ … from Jₙ`, and `with X fresh`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Premises<J> {
    pub judgements: Vec<J>,
    pub fresh: Vec<Atom>,
}

/// What a derivation rests on. `S` is the handle of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Ground<S> {
    /// Only axioms, lemmas and finished rules.
    Proved,
    /// Premises of this rule too.
    Supposed(S),
    /// An open goal too.
    Open,
}

/// A judgement of either logic.
pub trait HasFormulas {
    fn formulas(&self) -> impl Iterator<Item = Formula>;
}

impl<S: Copy + Eq> Ground<S> {
    /// That of a step which rests on both. The premises of two rules never meet.
    pub(super) fn and(self, other: Ground<S>) -> Checked<Ground<S>> {
        match (self, other) {
            (Ground::Open, _) | (_, Ground::Open) => Ok(Ground::Open),
            (Ground::Proved, ground) | (ground, Ground::Proved) => Ok(ground),
            (Ground::Supposed(own), Ground::Supposed(other)) => require(own == other, Refusal::Supposed).map(|()| self),
        }
    }

    /// Refuses an open goal, and any premise but those of this rule.
    pub(super) fn require_within(self, rule: Option<S>) -> Checked<()> {
        match self {
            Ground::Proved => Ok(()),
            Ground::Supposed(own) => require(rule == Some(own), Refusal::Supposed),
            Ground::Open => Err(Refusal::Open),
        }
    }
}

impl<J: HasFormulas> Premises<J> {
    pub fn formulas(&self) -> impl Iterator<Item = Formula> {
        self.judgements.iter().flat_map(J::formulas)
    }

    /// Whether a derivation from these premises may generalise the variable.
    pub fn let_generalise(&self, store: &Store, variable: Atom) -> bool {
        self.fresh.contains(&variable) || !store.occurs(variable, self.formulas())
    }
}

impl Store {
    /// The variable that an instance puts for a fresh one. It must be free in nothing that the instance puts for the
    /// other atoms of the rule's `statement`, nor in `contexts`, which it puts for the contexts.
    pub(super) fn fresh_image(
        &mut self,
        fresh: Atom,
        atoms: &FxHashMap<Atom, Formula>,
        statement: &[Formula],
        contexts: impl IntoIterator<Item = Formula>,
    ) -> Checked<Atom> {
        let own = self.atom(fresh)?;
        let image = self.substitute(own, atoms)?;
        let Shape::Atom { atom: variable, dual: false } = self.shape(image) else { return Err(Refusal::Eigenvariable) };
        // With a new variable for the fresh one, any occurrence of its image comes from something else.
        let new = Atom { name: self.fresh(), ..fresh };
        let mut others = atoms.clone();
        others.insert(fresh, self.atom(new)?);
        let mut rest = Vec::from_iter(contexts);
        for &formula in statement {
            rest.push(self.substitute(formula, &others)?);
        }
        require(!self.occurs(variable, rest), Refusal::Eigenvariable)?;
        Ok(variable)
    }
}
