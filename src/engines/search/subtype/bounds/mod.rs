//! A relaxation of `≤`, which refutes goals and suggests witnesses.
//!
//! It plays the same moves, but does not choose a witness. That is an *unknown*, which collects bounds, and every lower
//! bound must be below every upper one. For `∀Z. Z ⊸ Z ≤ X ⊸ Y` the moves give `X ≤ Z` and `Z ≤ Y`. So any witness
//! would make `X ≤ Y`, and the goal is false. For `∀Z. Z ⊸ Z ⊸ Z ≤ X ⊸ Y ⊸ X ∨ Y` the lower bounds `X` and `Y` are
//! below the upper one, and `candidates` suggests their join.
//!
//! Fix points are only unfolded; a branch that comes back to a goal is accepted if it has unfolded a `μ` below or a `ν`
//! above since. Every derivable goal passes, so a goal that fails has no derivation. One that passes may have none.

mod candidates;

use super::moves::{Inequality, Move, OfferedMove};
use crate::calculus::expression::{atoms_of, bind};
use crate::engines::search::{Meter, Searched, open};
use crate::kernel::{Atom, Binder, Formula, Name, Shape, Store};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// The start of a list of tasks or of visits. The lists are linked, so that going back on a choice copies nothing.
type ListHead = Option<usize>;

/// A goal still to solve, the goals with fix points that led to it, and the next such task.
#[derive(Clone, Copy)]
struct PendingGoal {
    goal: Inequality,
    path: ListHead,
    next: ListHead,
}

/// A goal with a fix point that a branch went through.
#[derive(Clone, Copy)]
struct VisitedGoal {
    goal: Inequality,
    /// Whether it unfolded a `μ` below or a `ν` above.
    inductive: bool,
    earlier: ListHead,
}

/// A branch that came back to a goal, by whether an induction could close it.
enum Cycle {
    Inductive,
    Vicious,
}

/// The latest unknown and the latest eigenvariable of a formula. Fresh names are ordered by when they were made.
#[derive(Clone, Copy, Default)]
struct Latest {
    unknown: Option<Name>,
    eigenvariable: Option<Name>,
}

/// What is kept from one run to the next.
#[derive(Default)]
pub struct Relaxation {
    unknowns: FxHashSet<Name>,
    eigenvariables: FxHashSet<Name>,
    latest: FxHashMap<Formula, Latest>,
    /// The upper bounds of each unknown and of its dual. The duals of the latter are its lower bounds.
    uppers: FxHashMap<Formula, Vec<Formula>>,
    /// Whose bounds were added to, in order, so that they can be taken back.
    trail: Vec<Formula>,
    tasks: Vec<PendingGoal>,
    visits: Vec<VisitedGoal>,
    /// The verdicts on goals without unknowns.
    settled: FxHashMap<Inequality, bool>,
    /// How often a branch was cut for coming back to a goal. Such a failure holds only on its own path.
    cuts: u64,
}

/// What is known of the witnesses of a quantifier.
#[derive(Default)]
pub struct Witnesses {
    pub candidates: Vec<Formula>,
    /// Whether a wider search may give more.
    pub partial: bool,
}

/// One run of the relaxation.
pub struct BoundSolver<'a> {
    pub store: &'a mut Store,
    pub state: &'a mut Relaxation,
    pub meter: &'a mut Meter,
}

/// Is told of each solution, and says whether to stop.
type Accept<'f> = dyn FnMut(&mut BoundSolver) -> Searched<bool> + 'f;

impl BoundSolver<'_> {
    pub fn refutes(&mut self, goal: Inequality) -> bool {
        matches!(self.run(goal, &mut |_| Ok(true)), Ok(false))
    }

    /// Witnesses for `∀X.A ≤ B`, from so many solutions. If there is none, and no more to find, the goal is false.
    pub fn witnesses(&mut self, goal: Inequality, variable: Atom, mut solutions: u32) -> Searched<Witnesses> {
        let unknown = self.unknown(variable)?;
        let below = open(self.store, self.meter, goal.below, unknown)?;
        let mut candidates = Vec::new();
        let stopped = self.run(Inequality { below, ..goal }, &mut |solver| {
            candidates.extend(solver.candidates(unknown)?);
            solutions -= 1;
            Ok(solutions == 0)
        });
        let mut seen = FxHashSet::default();
        candidates.retain(|&candidate| seen.insert(self.store.nameless(candidate)));
        Ok(Witnesses { candidates, partial: stopped.unwrap_or(true) })
    }

    /// Whether `accept` stopped at some solution.
    fn run(&mut self, goal: Inequality, accept: &mut Accept) -> Searched<bool> {
        let agenda = self.push(goal, None, None);
        let result = self.solve(agenda, accept);
        self.undo(0);
        self.state.tasks.clear();
        self.state.visits.clear();
        result
    }

    fn push(&mut self, goal: Inequality, path: ListHead, next: ListHead) -> ListHead {
        self.state.tasks.push(PendingGoal { goal: goal.nameless(self.store), path, next });
        Some(self.state.tasks.len() - 1)
    }

    /// Takes back the bounds that were added since the trail had this length.
    fn undo(&mut self, mark: usize) {
        for literal in self.state.trail.drain(mark..) {
            if let Some(uppers) = self.state.uppers.get_mut(&literal) {
                uppers.pop();
            }
        }
    }

    fn unknown(&mut self, variable: Atom) -> Searched<Formula> {
        let name = self.store.fresh();
        self.state.unknowns.insert(name);
        Ok(self.store.atom(Atom { name, ..variable })?)
    }

    fn is_unknown(&self, formula: Formula) -> bool {
        matches!(self.store.shape(formula), Shape::Atom { atom, .. } if self.state.unknowns.contains(&atom.name))
    }

    fn latest(&mut self, formula: Formula) -> Latest {
        deeper(|| {
            if let Some(&known) = self.state.latest.get(&formula) {
                return known;
            }
            let shape = self.store.shape(formula);
            let mut latest = Latest::default();
            if let Shape::Atom { atom, .. } = shape {
                latest.unknown = self.state.unknowns.get(&atom.name).copied();
                latest.eigenvariable = self.state.eigenvariables.get(&atom.name).copied();
            }
            for child in shape.children() {
                let inner = self.latest(child);
                latest.unknown = latest.unknown.max(inner.unknown);
                latest.eigenvariable = latest.eigenvariable.max(inner.eigenvariable);
            }
            self.state.latest.insert(formula, latest);
            latest
        })
    }

    fn solve(&mut self, mut agenda: ListHead, accept: &mut Accept) -> Searched<bool> {
        while let Some(position) = agenda {
            self.meter.spend(1)?;
            let task @ PendingGoal { goal, next, .. } = self.state.tasks[position];
            agenda = next;
            if goal.below == goal.above {
                continue;
            }
            if self.store.arity(goal.below) != self.store.arity(goal.above) {
                return Ok(false);
            }
            if self.is_unknown(goal.below) || self.is_unknown(goal.above) {
                agenda = self.bound(goal, agenda)?;
                agenda = self.bound(goal.dual(), agenda)?;
            } else if let Some(arguments) = self.arguments(goal) {
                agenda = self.push(arguments, None, agenda);
                agenda = self.push(Inequality { below: arguments.above, above: arguments.below }, None, agenda);
            } else if self.latest(goal.below).unknown.is_some() || self.latest(goal.above).unknown.is_some() {
                return self.branch(task, accept);
            } else if !self.settle(task)? {
                return Ok(false);
            }
        }
        accept(self)
    }

    /// `A ≤ B`, for the goal `F(A) ≤ F(B)`. That is derivable only if the two are the same, so each is below the other.
    fn arguments(&self, goal: Inequality) -> Option<Inequality> {
        let Shape::Family { family, argument: below, dual } = self.store.shape(goal.below) else { return None };
        let Shape::Family { family: other, argument: above, dual: is_dual } = self.store.shape(goal.above) else {
            return None;
        };
        (family == other && dual == is_dual).then_some(Inequality { below, above })
    }

    /// A goal without unknowns constrains no other, so one solution of it is enough.
    fn settle(&mut self, task: PendingGoal) -> Searched<bool> {
        if let Some(&known) = self.state.settled.get(&task.goal) {
            return Ok(known);
        }
        let cuts = self.state.cuts;
        let mark = self.state.trail.len();
        let holds = self.branch(PendingGoal { next: None, ..task }, &mut |_| Ok(true))?;
        self.undo(mark);
        if holds || cuts == self.state.cuts {
            self.state.settled.insert(task.goal, holds);
        }
        Ok(holds)
    }

    /// Records the bound, if an unknown is below, and adds the goals that follow by transitivity.
    fn bound(&mut self, Inequality { below, mut above }: Inequality, mut agenda: ListHead) -> Searched<ListHead> {
        if !self.is_unknown(below) {
            return Ok(agenda);
        }
        // The unknown cannot mention a later eigenvariable, so it is below the bound for every value of that.
        let in_bound = self.latest(above);
        let age = self.latest(below).unknown.max(in_bound.unknown);
        if in_bound.eigenvariable > age {
            above = self.generalised(above, age)?;
        }
        let known = self.state.uppers.entry(below).or_default();
        self.meter.spend(known.len() / 8)?;
        if !known.contains(&above) {
            known.push(above);
            self.state.trail.push(below);
            for lower in self.state.uppers.get(&below.dual()).cloned().unwrap_or_default() {
                agenda = self.push(Inequality { below: lower.dual(), above }, None, agenda);
            }
        }
        Ok(agenda)
    }

    /// The formula with a `∀` for each eigenvariable that is later than `age`.
    fn generalised(&mut self, mut formula: Formula, age: Option<Name>) -> Searched<Formula> {
        for atom in atoms_of(self.store, [formula]) {
            self.meter.spend(1)?;
            if self.state.eigenvariables.contains(&atom.name) && Some(atom.name) > age {
                formula = bind(self.store, Binder::Forall, atom, formula)?;
            }
        }
        Ok(self.store.nameless(formula))
    }

    /// `None` unless the goal was met on the way here.
    fn comes_back(&mut self, PendingGoal { goal, mut path, .. }: PendingGoal) -> Searched<Option<Cycle>> {
        let mut inductive = false;
        while let Some(visit) = path.map(|position| self.state.visits[position]) {
            self.meter.spend(1)?;
            inductive |= visit.inductive;
            if visit.goal == goal {
                return Ok(Some(if inductive { Cycle::Inductive } else { Cycle::Vicious }));
            }
            path = visit.earlier;
        }
        Ok(None)
    }

    /// Tries each move on a task, and after it the tasks that follow.
    fn branch(&mut self, mut task: PendingGoal, accept: &mut Accept) -> Searched<bool> {
        deeper(|| {
            let mut moves = task.goal.moves(self.store);
            if task.goal.has_fix_point(self.store) {
                match self.comes_back(task)? {
                    Some(Cycle::Inductive) => return self.solve(task.next, accept),
                    Some(Cycle::Vicious) => {
                        self.state.cuts += 1;
                        return Ok(false);
                    }
                    None => {}
                }
                let least = moves.iter().copied().find(|offer| matches!(offer.play, Move::Least));
                // A fix point is equivalent to its unfolding, so the other moves can wait.
                if let Some(only) = least {
                    moves = smallvec![only];
                }
                self.state.visits.push(VisitedGoal { goal: task.goal, inductive: least.is_some(), earlier: task.path });
                task.path = Some(self.state.visits.len() - 1);
            }
            let mark = self.state.trail.len();
            for OfferedMove { on_dual, play } in moves {
                let mut agenda = task.next;
                for premise in self.premises(task.goal.dual_if(on_dual), play)?.into_iter().rev() {
                    agenda = self.push(premise.dual_if(on_dual), task.path, agenda);
                }
                if self.solve(agenda, accept)? {
                    return Ok(true);
                }
                self.undo(mark);
            }
            Ok(false)
        })
    }

    fn premises(&mut self, goal: Inequality, play: Move) -> Searched<SmallVec<[Inequality; 2]>> {
        let only = match play {
            Move::Meet(both) | Move::Binary(_, both) => return Ok(both.into()),
            Move::Project(_, only) | Move::Modal(_, only) | Move::Serve(only) => only,
            Move::Generalise(variable) => {
                let name = self.store.fresh();
                self.state.eigenvariables.insert(name);
                let eigenvariable = self.store.atom(Atom { name, ..variable })?;
                Inequality { above: open(self.store, self.meter, goal.above, eigenvariable)?, ..goal }
            }
            Move::Instance(variable) => {
                let unknown = self.unknown(variable)?;
                Inequality { below: open(self.store, self.meter, goal.below, unknown)?, ..goal }
            }
            Move::Least | Move::Greatest => {
                Inequality { below: open(self.store, self.meter, goal.below, goal.below)?, ..goal }
            }
        };
        Ok(smallvec![only])
    }
}
