//! The replay of evidence for `≡` and σ.
//!
//! Evidence says where to fold a replication, and in what order to list each level. The kernel spells both sides out
//! in that order and compares the spellings. Every order is a permutation, so wrong evidence can only make them differ.

use super::{Action, Checked, Flat, Fusion, Part, PartId, Process, Ranked, Refusal, Store, Tag, Term, Token, require};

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

/// One use of `α.(p | !α.p) ≡ !α.p`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Fold {
    /// The outer prefix.
    pub part: PartId,
    /// The position of the replication among the parts of its body.
    pub server: u32,
    /// The ranks that spell the replication that must be there, then those that spell the one that is.
    pub ranks: Vec<u32>,
}

impl Flat {
    /// For a part `α.(p | s)`, where `s` is at position `server`: `!α.p` as it reads beside `p`, and `s`.
    ///
    /// There the equators of `p` already hold of the names from outside. So the subject becomes its class, a fusion
    /// of outer names alone is absorbed, and any other fuses its objects with the class that is there.
    pub fn fold_sides(&self, id: PartId, server: u32) -> Checked<(Part, &Part)> {
        let mut part = self.parts.get(id as usize).ok_or(Refusal::Evidence)?.clone();
        let Tag::Prefix(Action { output, replicated: false }) = part.tag else { return Err(Refusal::Evidence) };
        let &server = part.body.parts.get(server as usize).ok_or(Refusal::Evidence)?;
        part.body.parts = part.body.parts.iter().copied().filter(|&inner| inner != server).collect();
        part.tag = Tag::Prefix(Action { output, replicated: true });
        let objects: rustc_hash::FxHashSet<_> = part.binders.iter().collect();
        for Fusion { class, members } in &mut part.body.fusions {
            if part.subject.is_some_and(|subject| members.contains(&subject)) {
                part.subject = Some(*class);
            }
            let outer = members.iter().any(|member| !objects.contains(member)).then_some(*class);
            *members = members.iter().copied().filter(|member| objects.contains(member)).chain(outer).collect();
        }
        part.body.fusions = part.body.fusions.into_iter().filter(|fusion| fusion.members.len() > 1).collect();
        Ok((part, &self.parts[server as usize]))
    }

    /// Rewrites `α.(p | !α.p)` to `!α.p`.
    pub fn fold(&mut self, fold: &Fold) -> Checked<()> {
        let (expected, found) = self.fold_sides(fold.part, fold.server)?;
        let mut rank = answers(&fold.ranks);
        require(self.spell(&expected, &mut rank) == self.spell(found, &mut rank), Refusal::Evidence)?;
        let part = &mut self.parts[fold.part as usize];
        part.tag = expected.tag;
        part.body.parts = expected.body.parts;
        Ok(())
    }

    fn arrange(mut self, arrangement: &Arrangement) -> Checked<Vec<Token>> {
        for fold in &arrangement.folds {
            self.fold(fold)?;
        }
        Ok(self.spell(&self.parts[self.root() as usize], answers(&arrangement.ranks)))
    }
}

/// Gives the ranks in turn, and then 0, which keeps the written order.
fn answers(ranks: &[u32]) -> impl FnMut(Ranked) -> u32 {
    let mut ranks = ranks.iter();
    move |_| ranks.next().copied().unwrap_or(0)
}

impl Store {
    pub fn congruent(&self, p: Process, q: Process, evidence: &Evidence) -> Checked<Equation<Process>> {
        let left = self.flatten(p)?.arrange(&evidence.left)?;
        require(left == self.flatten(q)?.arrange(&evidence.right)?, Refusal::Evidence)?;
        Ok(Equation(p, q))
    }

    pub fn sigma_equivalent(&self, m: Term, n: Term, evidence: &Evidence) -> Checked<Equation<Term>> {
        let left = self.flatten_term(m)?.arrange(&evidence.left)?;
        require(left == self.flatten_term(n)?.arrange(&evidence.right)?, Refusal::Evidence)?;
        Ok(Equation(m, n))
    }
}
