//! The search for evidence of `A ≤ B`.
//!
//! Without quantifiers and fix points the moves decide. With them, a first pass only pairs off like binders; later
//! passes take witnesses from the relaxation, and allow more and more inductions on a branch.

mod bounds;
mod moves;
#[cfg(test)]
mod tests;

use super::{Budget, Found, Meter, Searched, open};
use crate::kernel::{Atom, Binder, Checked, Connective, Formula, Modality, Shape, Side, Store, SubRule};
use crate::memory::deeper;
use bounds::{Relaxation, Solver};
use moves::{Goal, Move};
use rustc_hash::FxHashMap;

/// The steps that each node of the two formulas adds to the budget, so that mere size never exhausts it.
const STEPS_PER_NODE: u64 = 4;
/// One run of the relaxation may take one in so many of the steps that are left.
const RELAXATION_SHARE: u64 = 4;

/// The position of a line of evidence.
type Line = u32;

/// Evidence for `below ≤ above`, which the kernel has replayed. `No` means that there is none.
pub fn subtype(store: &mut Store, below: Formula, above: Formula, budget: &Budget) -> Checked<Found<Vec<SubRule>>> {
    let (search, found) = Search::run(store, Goal { below, above }, budget);
    let found = found.map(|last| needed_for(search.lines, last));
    if let Found::Yes(evidence) = &found {
        store.subtype(evidence)?;
    }
    Ok(found)
}

/// For a false inclusion, ever smaller false ones that it needs, as their two sides.
pub fn obstacles(store: &mut Store, below: Formula, above: Formula, budget: &Budget) -> Vec<(Formula, Formula)> {
    let (search, _) = Search::run(store, Goal { below, above }, budget);
    let is_false = |goal: &Goal| search.known.get(&goal.nameless(search.store)) == Some(&Found::No);
    let inner = |goal: &Goal| match goal.moves(search.store)[..] {
        [(_, Move::Meet(parts) | Move::Binary(_, parts))] => parts.into_iter().find(is_false),
        [(_, Move::Modal(_, part) | Move::Serve(part))] => Some(part).filter(is_false),
        _ => None,
    };
    std::iter::successors(Some(Goal { below, above }), inner).skip(1).map(|goal| (goal.below, goal.above)).collect()
}

struct Search<'a> {
    store: &'a mut Store,
    meter: Meter,
    lines: Vec<SubRule>,
    /// The goals that are proved or refuted.
    known: FxHashMap<Goal, Found<Line>>,
    /// The goals that this pass is working on or gave up, with the most fuel that they had.
    tried: FxHashMap<Goal, u32>,
    relaxation: Relaxation,
    pass: u32,
    /// Whether a later pass could do more than this one.
    starved: bool,
}

impl<'a> Search<'a> {
    fn run(store: &'a mut Store, goal: Goal, budget: &Budget) -> (Search<'a>, Found<Line>) {
        let nodes = u64::from(store.formula_extent(goal.below).size + store.formula_extent(goal.above).size);
        let mut meter = Meter(budget.steps().saturating_add(nodes * STEPS_PER_NODE));
        let (lines, known, tried, relaxation) = Default::default();
        let mut search =
            Search { store, meter: meter.share(2), lines, known, tried, relaxation, pass: 0, starved: true };
        let mut found = search.prove(goal, 0).unwrap_or(Found::GaveUp);
        search.meter.refund(meter);
        while found == Found::GaveUp && std::mem::take(&mut search.starved) {
            search.pass += 1;
            search.tried.clear();
            let Ok(answer) = search.prove(goal, search.pass) else { break };
            found = answer;
        }
        (search, found)
    }

    fn line(&mut self, rule: SubRule) -> Line {
        self.lines.push(rule);
        (self.lines.len() - 1) as Line
    }

    /// The line of `first`, and then that of `second`, joined by transitivity.
    fn chain(&mut self, first: SubRule, second: Line) -> Line {
        let first = self.line(first);
        self.line(SubRule::Transitive(first, second))
    }

    fn relaxed<T>(&mut self, ask: impl FnOnce(&mut Solver) -> T) -> T {
        let mut meter = self.meter.share(RELAXATION_SHARE);
        let answer = ask(&mut Solver { store: self.store, state: &mut self.relaxation, meter: &mut meter });
        self.meter.refund(meter);
        answer
    }

    fn open(&mut self, formula: Formula, witness: Formula) -> Searched<Formula> {
        open(self.store, &mut self.meter, formula, witness)
    }

    /// `fuel` bounds the inductions and the second choices of a witness on each branch.
    fn prove(&mut self, goal: Goal, fuel: u32) -> Searched<Found<Line>> {
        deeper(|| {
            self.meter.spend(1)?;
            let key = goal.nameless(self.store);
            if let Some(&known) = self.known.get(&key) {
                return Ok(known);
            }
            if self.tried.get(&key).is_some_and(|&had| had >= fuel) {
                return Ok(Found::GaveUp);
            }
            self.tried.insert(key, fuel);
            let found = if key.below == key.above {
                Found::Yes(self.line(SubRule::Reflexive(goal.below)))
            } else {
                self.choose(goal, fuel)?
            };
            if found != Found::GaveUp {
                self.tried.remove(&key);
                self.known.insert(key, found);
            }
            Ok(found)
        })
    }

    fn choose(&mut self, goal: Goal, fuel: u32) -> Searched<Found<Line>> {
        if self.pass == 0 {
            for dual in [false, true] {
                if let Some(found) = self.pair_binders(goal.dual_if(dual))? {
                    return Ok(self.dual_if(dual, found));
                }
            }
        } else if goal.has_fix_point(self.store) && self.relaxed(|solver| solver.refutes(goal)) {
            return Ok(Found::No);
        }
        let mut verdict = Found::No;
        for (dual, next) in goal.moves(self.store) {
            match self.play(goal.dual_if(dual), next, fuel)? {
                Found::No => (),
                Found::GaveUp => verdict = Found::GaveUp,
                found => return Ok(self.dual_if(dual, found)),
            }
        }
        Ok(verdict)
    }

    fn dual_if(&mut self, dual: bool, found: Found<Line>) -> Found<Line> {
        found.map(|line| if dual { self.line(SubRule::Dual(line)) } else { line })
    }

    /// Monotonicity of `∀` and `μ`, if the goal has the same one on both sides.
    fn pair_binders(&mut self, Goal { below, above }: Goal) -> Searched<Option<Found<Line>>> {
        let (Shape::Binder(binder @ (Binder::Forall | Binder::Mu), x, _), Shape::Binder(other, y, _)) =
            (self.store.shape(below), self.store.shape(above))
        else {
            return Ok(None);
        };
        if binder != other || x.arity != y.arity {
            return Ok(None);
        }
        let eigenvariable = Atom { name: self.store.fresh_like(y.name), ..y };
        let witness = if binder == Binder::Mu { above } else { self.store.atom(eigenvariable)? };
        let bodies = Goal { below: self.open(below, witness)?, above: self.open(above, witness)? };
        let Found::Yes(bodies) = self.prove(bodies, 0)? else { return Ok(Some(Found::GaveUp)) };
        let rule = if binder == Binder::Mu {
            let fold = self.line(SubRule::Fold(above));
            SubRule::Induction(self.line(SubRule::Transitive(bodies, fold)), below)
        } else {
            SubRule::Generalise(self.chain(SubRule::Instance(below, witness), bodies), above, eigenvariable)
        };
        Ok(Some(Found::Yes(self.line(rule))))
    }

    fn both(&mut self, [first, second]: [Goal; 2], fuel: u32) -> Searched<Found<[Line; 2]>> {
        let first = self.prove(first, fuel)?;
        if first == Found::No {
            return Ok(Found::No);
        }
        Ok(match (first, self.prove(second, fuel)?) {
            (Found::Yes(i), Found::Yes(j)) => Found::Yes([i, j]),
            (_, Found::No) => Found::No,
            _ => Found::GaveUp,
        })
    }

    fn play(&mut self, goal: Goal, next: Move, fuel: u32) -> Searched<Found<Line>> {
        Ok(match next {
            Move::Meet(parts) => self.both(parts, fuel)?.map(|[i, j]| self.line(SubRule::Meet(i, j))),
            Move::Binary(connective, parts) => {
                self.both(parts, fuel)?.map(|[i, j]| self.line(SubRule::Binary(connective, i, j)))
            }
            Move::Modal(modality, inner) => self.prove(inner, fuel)?.map(|i| self.line(SubRule::Modal(modality, i))),
            Move::Serve(inner) => self.prove(inner, fuel)?.map(|i| {
                let shifted = self.line(SubRule::Modal(Modality::Down, i));
                self.chain(SubRule::Serve(inner.below), shifted)
            }),
            Move::Project(side, part) => {
                self.prove(part, fuel)?.map(|i| self.chain(SubRule::Project(side, goal.below), i))
            }
            Move::Generalise(variable) => {
                let eigenvariable = Atom { name: self.store.fresh_like(variable.name), ..variable };
                let witness = self.store.atom(eigenvariable)?;
                let above = self.open(goal.above, witness)?;
                let found = self.prove(Goal { above, ..goal }, fuel)?;
                found.map(|i| self.line(SubRule::Generalise(i, goal.above, eigenvariable)))
            }
            _ if self.pass == 0 => Found::GaveUp,
            Move::Instance(variable) => self.instance(goal, variable, fuel)?,
            Move::Greatest => self.unfolding(goal, fuel)?,
            Move::Least => match self.unfolding(goal, fuel)? {
                Found::GaveUp => self.induction(goal, fuel)?.map_or(Found::GaveUp, Found::Yes),
                found => found,
            },
        })
    }

    fn unfolding(&mut self, goal: Goal, fuel: u32) -> Searched<Found<Line>> {
        let below = self.open(goal.below, goal.below)?;
        Ok(self.prove(Goal { below, ..goal }, fuel)?.map(|i| self.chain(SubRule::Unfold(goal.below), i)))
    }

    fn instance(&mut self, goal: Goal, variable: Atom, fuel: u32) -> Searched<Found<Line>> {
        let solutions = fuel.saturating_mul(fuel).max(1);
        let witnesses = self.relaxed(|solver| solver.witnesses(goal, variable, solutions))?;
        if witnesses.candidates.is_empty() && !witnesses.partial {
            return Ok(Found::No);
        }
        for (rank, &witness) in witnesses.candidates.iter().enumerate() {
            let Some(fuel) = fuel.checked_sub(u32::from(rank > 0)) else { break };
            let below = self.open(goal.below, witness)?;
            if let Found::Yes(i) = self.prove(Goal { below, ..goal }, fuel)? {
                return Ok(Found::Yes(self.chain(SubRule::Instance(goal.below, witness), i)));
            }
        }
        self.starved |= witnesses.partial || fuel == 0;
        Ok(Found::GaveUp)
    }

    /// `μX.A ≤ B` by the invariant `B`, or else by `μX.B ∧ A`, which keeps `B` at hand for inner inductions.
    fn induction(&mut self, goal @ Goal { below: least, above }: Goal, fuel: u32) -> Searched<Option<Line>> {
        let (Some(fuel), Shape::Binder(_, variable, body)) = (fuel.checked_sub(1), self.store.shape(least)) else {
            self.starved = true;
            return Ok(None);
        };
        let below = self.open(least, above)?;
        if let Found::Yes(step) = self.prove(Goal { below, ..goal }, fuel)? {
            return Ok(Some(self.line(SubRule::Induction(step, least))));
        }
        let body = self.store.binary(Connective::Meet, above, body)?;
        let invariant = self.store.formula(Shape::Binder(Binder::Mu, variable, body))?;
        let below = self.open(least, invariant)?;
        let Found::Yes(step) = self.prove(Goal { below, ..goal }, fuel)? else { return Ok(None) };
        let same = self.line(SubRule::Reflexive(below));
        let fold = self.line(SubRule::Fold(invariant));
        let preserved = self.chain(SubRule::Meet(step, same), fold);
        let unfolded = self.store.unfold(invariant)?;
        let projection = self.line(SubRule::Project(Side::Left, unfolded));
        let enough = self.chain(SubRule::Unfold(invariant), projection);
        Ok(Some(self.chain(SubRule::Induction(preserved, least), enough)))
    }
}

fn premises(rule: &mut SubRule) -> impl Iterator<Item = &mut Line> {
    let premises = match rule {
        SubRule::Transitive(i, j) | SubRule::Binary(_, i, j) | SubRule::Meet(i, j) => [Some(i), Some(j)],
        SubRule::Dual(i) | SubRule::Modal(_, i) | SubRule::Generalise(i, ..) | SubRule::Induction(i, _) => {
            [Some(i), None]
        }
        _ => [None, None],
    };
    premises.into_iter().flatten()
}

/// Only the lines that this one rests on, with it as the last.
fn needed_for(mut lines: Vec<SubRule>, last: Line) -> Vec<SubRule> {
    let mut needed = vec![false; lines.len()];
    needed[last as usize] = true;
    for (position, rule) in lines.iter_mut().enumerate().rev() {
        if needed[position] {
            for premise in premises(rule) {
                needed[*premise as usize] = true;
            }
        }
    }
    let mut kept = Vec::new();
    let mut renumbered = Vec::new();
    for (mut rule, needed) in lines.into_iter().zip(needed) {
        renumbered.push(kept.len() as Line);
        if needed {
            for premise in premises(&mut rule) {
                *premise = renumbered[*premise as usize];
            }
            kept.push(rule);
        }
    }
    kept
}
