//! Settles one step of a calculation, and finds the reason that the kernel replays.
//!
//! A reduction is searched for by `run`, and a `≡` that no hypothesis can help is decided by `equiv`. What is left is an
//! equation that rests on *laws*: hypotheses, cited calculations, and the garbage law. Take `from p ≅ q`, and the step
//! `a(y).(p(y) | (νx) !x().r) ≅ a(z).q(z)`.
//!
//! 1. Each end is brought to its normal form, and is the first *state* on its side.
//! 2. On the left, the level under `a(y)` has two *sites*: `p(y)` is the left side of the hypothesis, with `y` for its
//!    name, and `!x().r` is garbage. On the right, `q(z)` is a site for the hypothesis, backwards.
//! 3. A site is cut out, which leaves a *surrounding* with a hole. The other side of the law is put in, which gives a
//!    new state. Both ends reach `a(y).p(y)` in this way.
//! 4. The two surroundings on that path are the reason. The kernel fills them again.
//!
//! No such search is exhaustive. So a step is refuted only by an instance, and is otherwise left open.
//!
//! | Part | Job |
//! |---|---|
//! | `form`, `site` | a normal form, and a place in it |
//! | `matching`, `garbage` | the sites of an equation, and those of the garbage law |
//! | `rules` | the ways in which a law is used |
//! | `space`, `search`, `saturation` | the states, the order in which they are looked at, and egg's run over them |
//! | `instances` | the counterexamples |

mod form;
mod garbage;
mod instances;
mod matching;
mod rules;
mod saturation;
mod search;
mod site;
mod space;
#[cfg(test)]
mod tests;

pub use instances::Counterexample;
pub use saturation::Gap;

use crate::calculus::unknowns_of;
use crate::engines::equiv::Decider;
use crate::engines::run::{self, Budget, Budgeted, Halt, Reachability, Settled};
use crate::kernel::{Calculation, Fact, Law, Reason, Refusal, Relation, Rewrite, Store};
use instances::counterexample;
use itertools::Itertools;
use saturation::{Outcome, saturate};
use space::Space;

/// A first search has this share of the budget, so that a step that is plainly false does not wait for a long one.
const FIRST_SEARCH: u64 = 32;
/// Each of the two long searches has this share.
const LONG_SEARCH: u64 = 2;
/// Each comparison in an instance has this share.
const COMPARISON: u64 = 16;

/// A step, and what it may rest on.
#[derive(Clone, Copy)]
pub struct Question<'q> {
    pub step: Fact,
    pub hypotheses: &'q [Fact],
    /// Each is an equation.
    pub cited: &'q [Calculation],
}

pub enum Verdict {
    Holds(Reason),
    /// No hypothesis is a `≡`.
    NotCongruent,
    Unreachable(Box<Settled<Reachability>>),
    Fails(Box<Counterexample>, Gap),
    Open(Gap),
}

pub fn settle(store: &mut Store, decider: &mut Decider, question: Question, budget: &Budget) -> Budgeted<Verdict> {
    let Fact { relation, sides } = question.step;
    let settled = match relation {
        Relation::Congruent | Relation::Bisimilar => return settle_equation(store, decider, question, budget),
        Relation::Reduces => run::reduces_in_one_step(store, sides, budget)?,
        Relation::ReducesMany => run::reduces_in_many_steps(store, sides, budget)?,
    };
    if !settled.finding.holds() {
        return Ok(Verdict::Unreachable(Box::new(settled)));
    }
    Ok(Verdict::Holds(run::reason_for(store, decider, sides, settled, budget)))
}

fn settle_equation(store: &mut Store, decider: &mut Decider, question: Question, budget: &Budget) -> Budgeted<Verdict> {
    let Question { step, hypotheses, .. } = question;
    if let Some(evidence) = decider.decide(store, step.sides[0], step.sides[1])? {
        return Ok(Verdict::Holds(Reason::Rewrites(Vec::new(), evidence)));
    }
    let laws = laws_of(store, question)?;
    if step.relation == Relation::Congruent && laws.is_empty() {
        return Ok(Verdict::NotCongruent);
    }
    let mut gap = match search(store, step, &laws, &budget.share(FIRST_SEARCH))? {
        Outcome::Joined(rewrites) => return Ok(Verdict::Holds(with_evidence(store, decider, question, rewrites)?)),
        Outcome::Apart(gap) => gap,
    };
    let is_concrete = step.relation == Relation::Bisimilar && unknowns_of(store, step.sides).is_empty();
    let comparison = is_concrete.then(|| run::bisimilar(store, step.sides, budget).ok()).flatten();
    let has_given_up = is_concrete && comparison.is_none();
    let is_bisimilar = comparison.as_ref().is_some_and(|comparison| comparison.finding.holds());
    let found = match comparison {
        Some(_) if is_bisimilar => None,
        Some(play) if hypotheses.is_empty() => {
            Some(Counterexample { instance: Vec::new(), sides: step.sides, play: Some(play) })
        }
        Some(_) | None => counterexample(store, step, hypotheses, &budget.share(COMPARISON)),
    };
    if let Some(found) = found {
        return Ok(Verdict::Fails(Box::new(found), gap));
    }
    if gap.is_cut_short {
        gap = match search(store, step, &laws, &budget.share(LONG_SEARCH))? {
            Outcome::Joined(rewrites) => return Ok(Verdict::Holds(with_evidence(store, decider, question, rewrites)?)),
            Outcome::Apart(gap) => gap,
        };
    }
    gap.is_cut_short |= has_given_up;
    Ok(if is_bisimilar { Verdict::Holds(Reason::Trusted) } else { Verdict::Open(gap) })
}

/// The equations that a step may use. A cited `≡` follows from the laws of `≡`, so it is of no use to a `≡`.
fn laws_of(store: &mut Store, Question { step, hypotheses, cited }: Question) -> Budgeted<Vec<(Law, Fact)>> {
    let mut laws: Vec<_> = (0..).map(Law::Hypothesis).zip(hypotheses.iter().copied()).collect();
    if step.relation == Relation::Congruent {
        laws.retain(|(_, hypothesis)| hypothesis.relation == Relation::Congruent);
        return Ok(laws);
    }
    for law in cited.iter().copied().map(Law::Cited) {
        laws.push((law, store.law(hypotheses, law)?));
    }
    Ok(laws)
}

/// The loose rules are tried only when the others have failed.
fn search(store: &mut Store, step: Fact, laws: &[(Law, Fact)], budget: &Budget) -> Budgeted<Outcome> {
    let space = match Space::new(store, step, laws, budget) {
        Err(Halt::States) => {
            return Ok(Outcome::Apart(Gap { sides: step.sides, laws: Vec::new(), is_cut_short: true }));
        }
        space => space?,
    };
    let all = Vec::from_iter(0..space.rules.len());
    let strict = Vec::from_iter(space.rules.iter().positions(|rule| !rule.is_loose()));
    let gap = match saturate(space, &strict, store)? {
        Outcome::Apart(gap) if strict != all => gap,
        outcome @ (Outcome::Apart(_) | Outcome::Joined(_)) => return Ok(outcome),
    };
    Ok(match saturate(Space::new(store, step, laws, budget)?, &all, store)? {
        Outcome::Apart(Gap { is_cut_short, .. }) => {
            Outcome::Apart(Gap { is_cut_short: is_cut_short || gap.is_cut_short, ..gap })
        }
        joined @ Outcome::Joined(_) => joined,
    })
}

/// Adds the evidence that each rewrite starts where the one before it has ended.
fn with_evidence(
    store: &mut Store,
    decider: &mut Decider,
    question: Question,
    chain: Vec<Rewrite>,
) -> Budgeted<Reason> {
    let [mut reached, end] = question.step.sides;
    let mut rewrites = Vec::new();
    for rewrite in chain {
        let [before, after] = store.rewritten(question.hypotheses, &rewrite)?.sides;
        rewrites.push((decider.decide(store, reached, before)?.ok_or(Refusal::Evidence)?, rewrite));
        reached = after;
    }
    Ok(Reason::Rewrites(rewrites, decider.decide(store, reached, end)?.ok_or(Refusal::Evidence)?))
}
