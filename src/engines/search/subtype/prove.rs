//! Plays the moves, pass after pass, and writes the evidence for those that succeed.
//!
//! *Fuel* bounds the inductions and the second choices of a witness on each branch. Each pass has one more.

use super::bounds::{BoundSolver, Relaxation};
use super::evidence::{EvidenceLines, LineId};
use super::moves::{Inequality, Move, OfferedMove};
use crate::engines::search::{Budget, Failures, Found, Meter, Searched, open};
use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Shape, Side, Store, SubRule};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The steps that each node of the two formulas adds to the budget, so that mere size never exhausts it.
const STEPS_PER_NODE: u64 = 4;
/// One run of the relaxation may take one in so many of the steps that are left.
const RELAXATION_SHARE: u64 = 4;

type FoundLine = Searched<Found<LineId>>;

pub struct SubtypeSearch<'a> {
    store: &'a mut Store,
    meter: Meter,
    lines: EvidenceLines,
    /// The goals that are proved or refuted, nameless.
    known: FxHashMap<Inequality, Found<LineId>>,
    /// The goals that this pass is working on or gave up, with the most fuel that they had.
    tried: FxHashMap<Inequality, u32>,
    relaxation: Relaxation,
    pass: u32,
    /// Whether a later pass could do more than this one.
    starved: bool,
}

impl<'a> SubtypeSearch<'a> {
    pub fn new(store: &'a mut Store) -> SubtypeSearch<'a> {
        SubtypeSearch {
            store,
            meter: Meter::new(0),
            lines: EvidenceLines::default(),
            known: FxHashMap::default(),
            tried: FxHashMap::default(),
            relaxation: Relaxation::default(),
            pass: 0,
            starved: true,
        }
    }

    pub fn store(&self) -> &Store {
        self.store
    }

    pub fn into_lines(self) -> EvidenceLines {
        self.lines
    }

    pub fn has_refuted(&self, goal: Inequality) -> bool {
        self.known.get(&goal.nameless(self.store)) == Some(&Found::No)
    }

    /// The first pass may take half of the steps.
    pub fn run(&mut self, goal: Inequality, budget: &Budget) -> Found<LineId> {
        let nodes = u64::from(self.store.formula_extent(goal.below).size + self.store.formula_extent(goal.above).size);
        let mut reserve = Meter::new(budget.steps().saturating_add(nodes * STEPS_PER_NODE));
        self.meter = reserve.share(2);
        let mut found = self.prove(goal, 0).unwrap_or(Found::GaveUp);
        self.meter.refund(reserve);
        while found == Found::GaveUp && self.starved {
            self.starved = false;
            self.pass += 1;
            self.tried.clear();
            let Ok(answer) = self.prove(goal, self.pass) else { break };
            found = answer;
        }
        found
    }

    fn relaxed<T>(&mut self, ask: impl FnOnce(&mut BoundSolver) -> T) -> T {
        let mut meter = self.meter.share(RELAXATION_SHARE);
        let answer = ask(&mut BoundSolver { store: self.store, state: &mut self.relaxation, meter: &mut meter });
        self.meter.refund(meter);
        answer
    }

    fn open(&mut self, formula: Formula, witness: Formula) -> Searched<Formula> {
        open(self.store, &mut self.meter, formula, witness)
    }

    fn prove(&mut self, goal: Inequality, fuel: u32) -> FoundLine {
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
                Found::Yes(self.lines.add(SubRule::Reflexive(goal.below)))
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

    /// Proves the one premise of a move, and if it holds, has `conclude` write the lines that follow from its line.
    fn by(
        &mut self,
        premise: Inequality,
        fuel: u32,
        conclude: impl FnOnce(&mut EvidenceLines, LineId) -> LineId,
    ) -> FoundLine {
        let found = self.prove(premise, fuel)?;
        let Found::Yes(line) = found else { return Ok(found) };
        Ok(Found::Yes(conclude(&mut self.lines, line)))
    }

    /// The second premise is tried even if the first is left open, since it may be refuted.
    fn by_both(
        &mut self,
        [first, second]: [Inequality; 2],
        fuel: u32,
        rule: impl FnOnce(LineId, LineId) -> SubRule,
    ) -> FoundLine {
        let first = self.prove(first, fuel)?;
        if first == Found::No {
            return Ok(Found::No);
        }
        let second = self.prove(second, fuel)?;
        Ok(match (first, second) {
            (Found::Yes(i), Found::Yes(j)) => Found::Yes(self.lines.add(rule(i, j))),
            (Found::No, _) | (_, Found::No) => Found::No,
            (Found::GaveUp, _) | (_, Found::GaveUp) => Found::GaveUp,
        })
    }

    fn choose(&mut self, goal: Inequality, fuel: u32) -> FoundLine {
        if self.pass == 0 {
            for on_dual in [false, true] {
                if let Some(found) = self.pair_binders(goal.dual_if(on_dual))? {
                    return Ok(self.dual_if(on_dual, found));
                }
            }
        } else if goal.has_fix_point(self.store) && self.relaxed(|solver| solver.refutes(goal)) {
            return Ok(Found::No);
        }
        let mut failures = Failures::default();
        for OfferedMove { on_dual, play } in goal.moves(self.store) {
            let found = self.play(goal.dual_if(on_dual), play, fuel)?;
            if matches!(found, Found::Yes(_)) {
                return Ok(self.dual_if(on_dual, found));
            }
            failures.note(&found);
        }
        Ok(failures.verdict())
    }

    fn dual_if(&mut self, dual: bool, found: Found<LineId>) -> Found<LineId> {
        if dual && let Found::Yes(line) = found { Found::Yes(self.lines.add(SubRule::Dual(line))) } else { found }
    }

    /// Monotonicity of `∀` and `μ`, if the goal has the same one on both sides. Its failure refutes nothing.
    fn pair_binders(&mut self, Inequality { below, above }: Inequality) -> Searched<Option<Found<LineId>>> {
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
        let bodies = Inequality { below: self.open(below, witness)?, above: self.open(above, witness)? };
        let Found::Yes(bodies) = self.prove(bodies, 0)? else { return Ok(Some(Found::GaveUp)) };
        let rule = if binder == Binder::Mu {
            let fold = self.lines.add(SubRule::Fold(above));
            let step = self.lines.add(SubRule::Transitive(bodies, fold));
            SubRule::Induction(step, below)
        } else {
            let instance = self.lines.chain(SubRule::Instance(below, witness), bodies);
            SubRule::Generalise(instance, above, eigenvariable)
        };
        Ok(Some(Found::Yes(self.lines.add(rule))))
    }

    fn play(&mut self, goal: Inequality, play: Move, fuel: u32) -> FoundLine {
        match play {
            Move::Meet(premises) => self.by_both(premises, fuel, SubRule::Meet),
            Move::Binary(connective, premises) => {
                self.by_both(premises, fuel, |i, j| SubRule::Binary(connective, i, j))
            }
            Move::Modal(modality, premise) => self.by(premise, fuel, |lines, i| lines.add(SubRule::Modal(modality, i))),
            Move::Serve(premise) => self.by(premise, fuel, |lines, i| {
                let shifted = lines.add(SubRule::Modal(Modality::Down, i));
                lines.chain(SubRule::Serve(premise.below), shifted)
            }),
            Move::Project(side, premise) => {
                self.by(premise, fuel, |lines, i| lines.chain(SubRule::Project(side, goal.below), i))
            }
            Move::Generalise(variable) => self.generalise(goal, variable, fuel),
            Move::Instance(_) | Move::Least | Move::Greatest if self.pass == 0 => Ok(Found::GaveUp),
            Move::Instance(variable) => self.instance(goal, variable, fuel),
            Move::Greatest => self.unfolding(goal, fuel),
            Move::Least => {
                let found = self.unfolding(goal, fuel)?;
                if found == Found::GaveUp { self.induction(goal, fuel) } else { Ok(found) }
            }
        }
    }

    fn generalise(&mut self, goal: Inequality, variable: Atom, fuel: u32) -> FoundLine {
        let eigenvariable = Atom { name: self.store.fresh_like(variable.name), ..variable };
        let witness = self.store.atom(eigenvariable)?;
        let premise = Inequality { above: self.open(goal.above, witness)?, ..goal };
        self.by(premise, fuel, |lines, i| lines.add(SubRule::Generalise(i, goal.above, eigenvariable)))
    }

    fn unfolding(&mut self, goal: Inequality, fuel: u32) -> FoundLine {
        let premise = Inequality { below: self.open(goal.below, goal.below)?, ..goal };
        self.by(premise, fuel, |lines, i| lines.chain(SubRule::Unfold(goal.below), i))
    }

    /// Only the first witness costs no fuel.
    fn instance(&mut self, goal: Inequality, variable: Atom, fuel: u32) -> FoundLine {
        let solutions = fuel.saturating_mul(fuel).max(1);
        let witnesses = self.relaxed(|solver| solver.witnesses(goal, variable, solutions))?;
        if witnesses.candidates.is_empty() && !witnesses.partial {
            return Ok(Found::No);
        }
        for (rank, &witness) in witnesses.candidates.iter().enumerate() {
            let cost = if rank == 0 { 0 } else { 1 };
            let Some(fuel) = fuel.checked_sub(cost) else { break };
            let below = self.open(goal.below, witness)?;
            if let Found::Yes(i) = self.prove(Inequality { below, ..goal }, fuel)? {
                return Ok(Found::Yes(self.lines.chain(SubRule::Instance(goal.below, witness), i)));
            }
        }
        if witnesses.partial || fuel == 0 {
            self.starved = true;
        }
        Ok(Found::GaveUp)
    }

    /// `μX.A ≤ B` by the invariant `B`, or else by `μX.B ∧ A`, which keeps `B` at hand for inner inductions. It never
    /// refutes, since another invariant may do.
    fn induction(&mut self, Inequality { below: least, above }: Inequality, fuel: u32) -> FoundLine {
        let (Some(fuel), Shape::Binder(_, variable, body)) = (fuel.checked_sub(1), self.store.shape(least)) else {
            self.starved = true;
            return Ok(Found::GaveUp);
        };
        let below = self.open(least, above)?;
        if let Found::Yes(step) = self.prove(Inequality { below, above }, fuel)? {
            return Ok(Found::Yes(self.lines.add(SubRule::Induction(step, least))));
        }
        let body = self.store.binary(Connective::Meet, above, body)?;
        let invariant = self.store.formula(Shape::Binder(Binder::Mu, variable, body))?;
        let below = self.open(least, invariant)?;
        let Found::Yes(step) = self.prove(Inequality { below, above }, fuel)? else { return Ok(Found::GaveUp) };
        // With `I` for the invariant: `A[I/X] ≤ B ∧ A[I/X] ≤ I`, so `μX.A ≤ I`; and `I ≤ B ∧ A[I/X] ≤ B`.
        let same = self.lines.add(SubRule::Reflexive(below));
        let fold = self.lines.add(SubRule::Fold(invariant));
        let preserved = self.lines.chain(SubRule::Meet(step, same), fold);
        let unfolded = self.store.unfold(invariant)?;
        let projection = self.lines.add(SubRule::Project(Side::Left, unfolded));
        let enough = self.lines.chain(SubRule::Unfold(invariant), projection);
        Ok(Found::Yes(self.lines.chain(SubRule::Induction(preserved, least), enough)))
    }
}
