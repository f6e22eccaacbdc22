//! A relaxation of `≤`, which refutes goals and suggests witnesses.
//!
//! A witness is an unknown that collects bounds, and every lower bound must be below every upper one. Fix points are
//! only unfolded; a branch that comes back to a goal is accepted if it has unfolded a `μ` below or a `ν` above since.
//! Every derivable goal passes, so a goal that fails has no derivation.

use super::moves::{Goal, Move};
use crate::calculus::expression::{atoms_of, bind};
use crate::engines::search::{Exhausted, Meter, Searched, open};
use crate::kernel::{Atom, Binder, Connective, Formula, Name, Shape, Store};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// A position in one of the linked lists below.
type Link = Option<usize>;

/// A goal still to solve, the goals with fix points that led to it, and the next such task.
#[derive(Clone, Copy)]
struct Task {
    goal: Goal,
    path: Link,
    next: Link,
}

#[derive(Clone, Copy)]
struct Visit {
    goal: Goal,
    inductive: bool,
    earlier: Link,
}

#[derive(Default)]
pub struct Relaxation {
    unknowns: FxHashSet<Name>,
    eigenvariables: FxHashSet<Name>,
    /// The latest unknown and the latest eigenvariable of each formula.
    latest: FxHashMap<Formula, [Option<Name>; 2]>,
    /// The upper bounds of each unknown and of its dual.
    uppers: FxHashMap<Formula, Vec<Formula>>,
    trail: Vec<Formula>,
    tasks: Vec<Task>,
    visits: Vec<Visit>,
    /// The verdicts on goals without unknowns.
    settled: FxHashMap<Goal, bool>,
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
pub struct Solver<'a> {
    pub store: &'a mut Store,
    pub state: &'a mut Relaxation,
    pub meter: &'a mut Meter,
}

/// Is told of each solution, and says whether to stop.
type Accept<'f> = dyn FnMut(&mut Solver) -> Searched<bool> + 'f;

impl Solver<'_> {
    pub fn refutes(&mut self, goal: Goal) -> bool {
        matches!(self.run(goal, &mut |_| Ok(true)), Ok(false))
    }

    /// Witnesses for `∀X.A ≤ B`, from so many solutions. If there is none, and no more to find, the goal is false.
    pub fn witnesses(&mut self, goal: Goal, variable: Atom, mut solutions: u32) -> Searched<Witnesses> {
        let unknown = self.unknown(variable)?;
        let below = open(self.store, self.meter, goal.below, unknown)?;
        let mut candidates = Vec::new();
        let stopped = self.run(Goal { below, ..goal }, &mut |solver| {
            candidates.extend(solver.candidates(unknown)?);
            solutions -= 1;
            Ok(solutions == 0)
        });
        let mut seen = FxHashSet::default();
        candidates.retain(|&candidate| seen.insert(self.store.nameless(candidate)));
        Ok(Witnesses { candidates, partial: stopped.unwrap_or(true) })
    }

    fn run(&mut self, goal: Goal, accept: &mut Accept) -> Searched<bool> {
        let agenda = self.push(goal, None, None);
        let result = self.solve(agenda, accept);
        self.undo(0);
        self.state.tasks.clear();
        self.state.visits.clear();
        result
    }

    fn push(&mut self, goal: Goal, path: Link, next: Link) -> Link {
        self.state.tasks.push(Task { goal: goal.nameless(self.store), path, next });
        Some(self.state.tasks.len() - 1)
    }

    fn undo(&mut self, mark: usize) {
        for literal in self.state.trail.drain(mark..) {
            self.state.uppers.get_mut(&literal).and_then(Vec::pop);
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

    fn latest(&mut self, formula: Formula) -> [Option<Name>; 2] {
        deeper(|| {
            if let Some(&known) = self.state.latest.get(&formula) {
                return known;
            }
            let latest = match self.store.shape(formula) {
                Shape::Atom { atom, .. } => {
                    [&self.state.unknowns, &self.state.eigenvariables].map(|names| names.get(&atom.name).copied())
                }
                shape => shape
                    .children()
                    .map(|child| self.latest(child))
                    .fold([None; 2], |[a, b], [c, d]| [a.max(c), b.max(d)]),
            };
            self.state.latest.insert(formula, latest);
            latest
        })
    }

    fn solve(&mut self, mut agenda: Link, accept: &mut Accept) -> Searched<bool> {
        while let Some(position) = agenda {
            self.meter.spend(1)?;
            let task @ Task { goal, next, .. } = self.state.tasks[position];
            agenda = next;
            if goal.below == goal.above {
                continue;
            }
            if self.store.arity(goal.below) != self.store.arity(goal.above) {
                return Ok(false);
            }
            if self.is_unknown(goal.below) || self.is_unknown(goal.above) {
                agenda = self.bound(goal, agenda)?;
                agenda = self.bound(goal.dual_if(true), agenda)?;
            } else if self.latest(goal.below)[0].or(self.latest(goal.above)[0]).is_some() {
                return self.branch(task, accept);
            } else if !self.settle(task)? {
                return Ok(false);
            }
        }
        accept(self)
    }

    /// A goal without unknowns constrains no other, so one solution of it is enough.
    fn settle(&mut self, task: Task) -> Searched<bool> {
        if let Some(&known) = self.state.settled.get(&task.goal) {
            return Ok(known);
        }
        let cuts = self.state.cuts;
        let mark = self.state.trail.len();
        let holds = self.branch(Task { next: None, ..task }, &mut |_| Ok(true))?;
        self.undo(mark);
        if holds || cuts == self.state.cuts {
            self.state.settled.insert(task.goal, holds);
        }
        Ok(holds)
    }

    /// Records the bound, if an unknown is below, and adds the goals that follow by transitivity.
    fn bound(&mut self, Goal { below, mut above }: Goal, mut agenda: Link) -> Searched<Link> {
        if !self.is_unknown(below) {
            return Ok(agenda);
        }
        // The unknown cannot mention a later eigenvariable, so it is below the bound for every value of that.
        let [age, _] = self.latest(below);
        let [unknown, eigenvariable] = self.latest(above);
        if eigenvariable > age.max(unknown) {
            above = self.generalised(above, age.max(unknown))?;
        }
        let known = self.state.uppers.entry(below).or_default();
        self.meter.spend(known.len() / 8)?;
        if !known.contains(&above) {
            known.push(above);
            self.state.trail.push(below);
            for lower in self.state.uppers.get(&below.dual()).cloned().unwrap_or_default() {
                agenda = self.push(Goal { below: lower.dual(), above }, None, agenda);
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

    /// If the goal was met on the way here, whether an induction could close the loop.
    fn comes_back(&mut self, Task { goal, mut path, .. }: Task) -> Searched<Option<bool>> {
        let mut inductive = false;
        while let Some(visit) = path.map(|position| self.state.visits[position]) {
            self.meter.spend(1)?;
            inductive |= visit.inductive;
            if visit.goal == goal {
                return Ok(Some(inductive));
            }
            path = visit.earlier;
        }
        Ok(None)
    }

    fn branch(&mut self, mut task: Task, accept: &mut Accept) -> Searched<bool> {
        deeper(|| {
            let mut moves = task.goal.moves(self.store);
            if task.goal.has_fix_point(self.store) {
                match self.comes_back(task)? {
                    Some(true) => return self.solve(task.next, accept),
                    Some(false) => {
                        self.state.cuts += 1;
                        return Ok(false);
                    }
                    None => (),
                }
                let least = moves.iter().copied().find(|(_, next)| matches!(next, Move::Least));
                moves = least.map_or(moves, |only| [only].into_iter().collect());
                self.state.visits.push(Visit { goal: task.goal, inductive: least.is_some(), earlier: task.path });
                task.path = Some(self.state.visits.len() - 1);
            }
            let mark = self.state.trail.len();
            for (dual, next) in moves {
                let premises = self.premises(task.goal.dual_if(dual), next)?;
                let premises = premises.into_iter().flatten().rev();
                let agenda = premises.fold(task.next, |rest, goal| self.push(goal.dual_if(dual), task.path, rest));
                if self.solve(agenda, accept)? {
                    return Ok(true);
                }
                self.undo(mark);
            }
            Ok(false)
        })
    }

    fn premises(&mut self, goal: Goal, next: Move) -> Searched<[Option<Goal>; 2]> {
        let only = match next {
            Move::Meet(both) | Move::Binary(_, both) => return Ok(both.map(Some)),
            Move::Project(_, only) | Move::Modal(_, only) | Move::Serve(only) => only,
            Move::Generalise(variable) => {
                let name = self.store.fresh();
                self.state.eigenvariables.insert(name);
                let eigenvariable = self.store.atom(Atom { name, ..variable })?;
                Goal { above: open(self.store, self.meter, goal.above, eigenvariable)?, ..goal }
            }
            Move::Instance(variable) => {
                let unknown = self.unknown(variable)?;
                Goal { below: open(self.store, self.meter, goal.below, unknown)?, ..goal }
            }
            Move::Least | Move::Greatest => {
                Goal { below: open(self.store, self.meter, goal.below, goal.below)?, ..goal }
            }
        };
        Ok([Some(only), None])
    }

    /// Values for an unknown: the join of its lower bounds, the meet of its upper ones, the least and the greatest.
    fn candidates(&mut self, unknown: Formula) -> Searched<Vec<Formula>> {
        let mut candidates = Vec::new();
        for dual in [true, false] {
            let value = self.meet_of_uppers(unknown.dual_if(dual), &mut Vec::new())?;
            candidates.extend(value.map(|value| value.dual_if(dual)));
        }
        let least = self.least(self.store.arity(unknown))?;
        candidates.extend([least, least.dual()]);
        Ok(candidates)
    }

    /// `∀X.X`
    fn least(&mut self, arity: u32) -> Searched<Formula> {
        let body = self.store.formula(Shape::Bound { index: 0, arity, dual: false })?;
        let variable = Atom { name: self.store.fresh(), arity };
        Ok(self.store.formula(Shape::Binder(Binder::Forall, variable, body))?)
    }

    /// The greatest value under the bounds of a literal, if it has any. The unknowns in `pending` are left in it.
    fn meet_of_uppers(&mut self, literal: Formula, pending: &mut Vec<Atom>) -> Searched<Option<Formula>> {
        deeper(|| {
            let Shape::Atom { atom, dual } = self.store.shape(literal) else { return Err(Exhausted) };
            let mut uppers = self.state.uppers.get(&literal).cloned().unwrap_or_default();
            // Transitivity has copied the bounds of these.
            uppers.retain(|&upper| !self.is_unknown(upper));
            pending.push(atom);
            let mut meet = None;
            for upper in uppers {
                let upper = self.resolved(upper, pending)?;
                let upper = self.generalised(upper, Some(atom.name))?;
                meet = Some(meet.map_or(Ok(upper), |rest| self.store.binary(Connective::Meet, rest, upper))?);
            }
            pending.pop();
            Ok(match meet {
                Some(meet) if self.store.occurs(atom, [meet]) => {
                    let fixed = bind(self.store, if dual { Binder::Mu } else { Binder::Nu }, atom, meet.dual_if(dual));
                    fixed.ok().map(|fixed| fixed.dual_if(dual))
                }
                _ => meet,
            })
        })
    }

    fn resolved(&mut self, formula: Formula, pending: &mut Vec<Atom>) -> Searched<Formula> {
        let mut values = FxHashMap::default();
        for atom in atoms_of(self.store, [formula]) {
            self.meter.spend(1 + pending.len())?;
            if self.state.unknowns.contains(&atom.name) && !pending.contains(&atom) {
                let unknown = self.store.atom(atom)?;
                let value = match self.meet_of_uppers(unknown.dual(), pending)? {
                    Some(dual) => Some(dual.dual()),
                    None => self.meet_of_uppers(unknown, pending)?,
                };
                values.insert(atom, value.map_or_else(|| self.least(atom.arity), Ok)?);
            }
        }
        Ok(self.store.substitute(formula, &values)?)
    }
}
