//! The replay of evidence for `≡` and σ.
//!
//! Each side is flattened, folded where the evidence says, and spelt in the order that the evidence gives. Each of
//! these steps keeps it equivalent, whatever the evidence is: `flat.rs` says where that is argued. So if the two
//! spellings are equal, the sides are equivalent, and wrong evidence can only make the kernel refuse.

use super::flat::Flat;
use super::fold::Fold;
use super::spelling::{Letter, Ranks};
use super::{Checked, Process, Refusal, Store, Term, require};

/// `p ≡ q` or `M =σ N`, derived.
#[derive(Clone, Copy, Debug)]
pub struct Equation<T>(T, T);

impl<T> Equation<T> {
    pub fn sides(self) -> (T, T) {
        (self.0, self.1)
    }
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Evidence {
    pub left: Arrangement,
    pub right: Arrangement,
}

/// How to bring one side to the common spelling.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Arrangement {
    pub folds: Vec<Fold>,
    /// The answers to the questions of [`Flat::spell`], in the order asked.
    pub ranks: Vec<u32>,
}

impl Flat {
    fn arrange(mut self, arrangement: &Arrangement) -> Checked<Vec<Letter>> {
        for fold in &arrangement.folds {
            self.fold(fold)?;
        }
        let mut ranks = Ranks::new(&arrangement.ranks);
        Ok(self.spell(&self.parts[self.root() as usize], |_| ranks.next()))
    }
}

impl Store {
    pub fn congruent(&self, p: Process, q: Process, evidence: &Evidence) -> Checked<Equation<Process>> {
        let left = self.flatten(p)?.arrange(&evidence.left)?;
        let right = self.flatten(q)?.arrange(&evidence.right)?;
        require(left == right, Refusal::Evidence)?;
        Ok(Equation(p, q))
    }

    pub fn sigma_equivalent(&self, m: Term, n: Term, evidence: &Evidence) -> Checked<Equation<Term>> {
        let left = self.flatten_term(m)?.arrange(&evidence.left)?;
        let right = self.flatten_term(n)?.arrange(&evidence.right)?;
        require(left == right, Refusal::Evidence)?;
        Ok(Equation(m, n))
    }
}
