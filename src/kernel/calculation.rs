//! Calculations: chains of processes, each related to the next by `≡`, `≅`, `→` or `→*`, perhaps under hypotheses.
//!
//! `≡` and `≅` are congruences, and both survive any renaming, since `p[y/x] ≡ (νx)(p | x = y)`. So an equation may be
//! used in any *surrounding*: a process with an unknown, its *hole*, in which either side is put on the names that the
//! hole is given. The kernel knows no more of `≅` than that, the garbage law, and that `≡` implies it.

use super::{Checked, Evidence, Fillings, Name, Process, Reaction, Refusal, Run, Signature, Store, Tag, Unknown};
use super::{count, require};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Relation {
    /// `≡`
    Congruent,
    /// `≅`
    Bisimilar,
    /// `→`
    Reduces,
    /// `→*`
    ReducesMany,
}

/// `p ≡ q`, `p ≅ q`, `p → q` or `p →* q`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Fact {
    pub relation: Relation,
    pub sides: [Process; 2],
}

/// A finished calculation, kept in the store to be cited.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Calculation(u32);

/// What a calculation states: its steps hold of every instance of which its hypotheses do, and what it takes on trust.
#[derive(Clone, Debug)]
pub struct Calculated {
    pub hypotheses: Vec<Fact>,
    /// At least one. Each starts where the one before it ends.
    pub steps: Vec<Fact>,
    /// The steps that were not replayed, here or in a calculation that it cites.
    pub trusted: BTreeSet<Fact>,
}

/// A calculation with its evidence.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Chain {
    /// Each is a `≡` or a `≅`.
    pub hypotheses: Vec<Fact>,
    pub start: Process,
    pub links: Vec<Link>,
}

/// One step, from where the chain has come to.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Link {
    pub relation: Relation,
    pub end: Process,
    pub reason: Reason,
}

/// Why a step holds. The last evidence shows that the process reached is congruent to the end of the step.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Reason {
    /// Each with the evidence that the process reached before it is congruent to the one that it rewrites.
    Rewrites(Vec<(Evidence, Rewrite)>, Evidence),
    Reactions(Vec<Reaction>, Evidence),
    /// None: the step joins [`Calculated::trusted`].
    Trusted,
}

/// One use of an equation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Rewrite {
    pub surrounding: Process,
    /// Its parameters are the names in the equation that its occurrences rename.
    pub hole: Unknown,
    pub law: Law,
    /// Whether it goes from the right side to the left.
    pub backwards: bool,
}

/// An equation that a calculation may use.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Law {
    /// By its number, from 0.
    Hypothesis(u32),
    /// Between its two ends.
    Cited(Calculation),
    /// This process is `≅ 1`, by the garbage law.
    Garbage(Process),
}

impl Relation {
    pub fn is_equation(self) -> bool {
        matches!(self, Relation::Congruent | Relation::Bisimilar)
    }
}

impl Calculated {
    /// The equation between its two ends, if it has no hypothesis and no reduction.
    pub fn equation(&self) -> Option<Fact> {
        let relation = self.steps.iter().map(|step| step.relation).max()?;
        let sides = [self.steps.first()?.sides[0], self.steps.last()?.sides[1]];
        (self.hypotheses.is_empty() && relation.is_equation()).then_some(Fact { relation, sides })
    }
}

impl Store {
    pub fn calculation(&self, calculation: Calculation) -> &Calculated {
        &self.calculations[calculation.0 as usize]
    }

    /// Replays a chain, and keeps what it states.
    pub fn calculate(&mut self, chain: &Chain) -> Checked<Calculation> {
        require(!chain.links.is_empty(), Refusal::Premises)?;
        require(chain.hypotheses.iter().all(|hypothesis| hypothesis.relation.is_equation()), Refusal::Shape)?;
        let mut found =
            Calculated { hypotheses: chain.hypotheses.clone(), steps: Vec::new(), trusted: BTreeSet::new() };
        let mut start = chain.start;
        for Link { relation, end, reason } in &chain.links {
            let step = Fact { relation: *relation, sides: [start, *end] };
            match reason {
                Reason::Rewrites(rewrites, last) => self.by_rewrites(step, rewrites, last, &mut found)?,
                Reason::Reactions(reactions, last) => self.by_reactions(step, reactions, last)?,
                Reason::Trusted => found.trusted.extend([step]),
            }
            found.steps.push(step);
            start = *end;
        }
        self.calculations.push(found);
        Ok(Calculation(count(self.calculations.len() - 1)))
    }

    fn by_rewrites(
        &mut self,
        step: Fact,
        rewrites: &[(Evidence, Rewrite)],
        last: &Evidence,
        found: &mut Calculated,
    ) -> Checked<()> {
        require(step.relation.is_equation(), Refusal::Evidence)?;
        let [mut reached, end] = step.sides;
        for (evidence, rewrite) in rewrites {
            let Fact { relation, sides: [before, after] } = self.rewritten(&found.hypotheses, rewrite)?;
            require(relation == Relation::Congruent || step.relation == Relation::Bisimilar, Refusal::Evidence)?;
            self.congruent(reached, before, evidence)?;
            if let Law::Cited(cited) = rewrite.law {
                found.trusted.extend(&self.calculation(cited).trusted);
            }
            reached = after;
        }
        self.congruent(reached, end, last).map(drop)
    }

    fn by_reactions(&mut self, step: Fact, reactions: &[Reaction], last: &Evidence) -> Checked<()> {
        let has_its_length = match step.relation {
            Relation::Reduces => reactions.len() == 1,
            Relation::ReducesMany => true,
            Relation::Congruent | Relation::Bisimilar => false,
        };
        require(has_its_length, Refusal::Evidence)?;
        let [start, end] = step.sides;
        let mut run = Run::new(self, start)?;
        for &reaction in reactions {
            run.react(self, reaction)?;
        }
        let reached = run.process(self);
        self.congruent(reached, end, last).map(drop)
    }

    /// The equation of a law, under these hypotheses.
    pub fn law(&mut self, hypotheses: &[Fact], law: Law) -> Checked<Fact> {
        match law {
            Law::Hypothesis(number) => hypotheses.get(number as usize).copied().ok_or(Refusal::Premises),
            Law::Cited(calculation) => self.calculation(calculation).equation().ok_or(Refusal::Supposed),
            Law::Garbage(process) => {
                self.require_garbage(process)?;
                Ok(Fact { relation: Relation::Bisimilar, sides: [process, self.parallel(&[])] })
            }
        }
    }

    /// The process that a rewrite takes, and the one that it gives.
    pub fn rewritten(&mut self, hypotheses: &[Fact], rewrite: &Rewrite) -> Checked<Fact> {
        let Fact { relation, sides: [left, right] } = self.law(hypotheses, rewrite.law)?;
        let Signature::Process { parameters, .. } = self.signature(rewrite.hole) else { return Err(Refusal::Shape) };
        let parameters: Vec<Name> = parameters.to_vec();
        let mut surround = |side| {
            let fillings = Fillings::from_iter([(rewrite.hole, (parameters.clone(), side))]);
            self.fill(rewrite.surrounding, &[], &fillings)
        };
        let (before, after) = if rewrite.backwards { (right, left) } else { (left, right) };
        Ok(Fact { relation, sides: [surround(before)?, surround(after)?] })
    }

    /// `(νx⃗)(α₁.p₁ | … | αₙ.pₙ)`, where every subject is in `x⃗` and no input and output share one. A prefix may be
    /// replicated, or be a summand. Such a process equates no names and has no transition, and neither has `1`.
    fn require_garbage(&self, process: Process) -> Checked<()> {
        let flat = self.flatten(process)?;
        let top = &flat.parts[flat.root() as usize].body;
        require(top.fusions.is_empty(), Refusal::Evidence)?;
        let hidden: FxHashSet<_> = top.hidden.iter().collect();
        let mut directions = FxHashMap::default();
        let mut pending = top.parts.to_vec();
        while let Some(id) = pending.pop() {
            let part = &flat.parts[id as usize];
            if part.tag == Tag::Choice {
                pending.extend(&part.body.parts);
                continue;
            }
            let action = part.tag.action().ok_or(Refusal::Evidence)?;
            let subject = part.subject.filter(|subject| hidden.contains(subject)).ok_or(Refusal::Evidence)?;
            let first = *directions.entry(subject).or_insert(action.output);
            require(first == action.output, Refusal::Evidence)?;
        }
        Ok(())
    }
}
