//! The state of a machine as a term, with its pending substitutions carried out.

use super::{Cell, CellId, Env, Focus, Frame, FrameId, Machine, StackLayer};
use crate::calculus::expression::refill;
use crate::engines::run::Strategy;
use crate::kernel::{Name, Scope, Sort, Store, Term, TermShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A continuation may be very long, so only so many of its layers are unfolded.
const MOST_LAYERS: usize = 12;

/// Two names that no term uses, by which a state can be given as terms.
#[derive(Clone, Copy)]
pub struct Marks {
    /// `♯`, which by name is applied to each substituted term.
    pub sharp: Name,
    /// `□`, the hole of a layer.
    pub hole: Name,
}

/// The state of a machine, in terms with [`Marks`].
pub struct MachineState {
    pub strategy: Strategy,
    pub focus: InFocus,
    /// The innermost layers of the continuation, from the inside out.
    pub layers: Vec<Term>,
    /// The channel in which the continuation ends. `None` if it has more layers than these.
    pub end: Option<Name>,
}

pub enum InFocus {
    Term(Term),
    /// By value, `V·W`: both are values, and beta is next.
    Call {
        function: Term,
        argument: Term,
    },
}

struct StateUnfolder<'a> {
    machine: &'a Machine,
    store: &'a mut Store,
    /// Put before each substituted term.
    sharp: Option<Name>,
    closures: FxHashMap<(Term, Env), Term>,
    cells: FxHashMap<CellId, Term>,
    jumps_to_result: bool,
}

impl Machine {
    fn unfolder<'a>(&'a self, store: &'a mut Store, sharp: Option<Name>) -> StateUnfolder<'a> {
        StateUnfolder {
            machine: self,
            store,
            sharp,
            closures: FxHashMap::default(),
            cells: FxHashMap::default(),
            jumps_to_result: false,
        }
    }

    /// The focus in its continuation, without `♯`.
    pub fn term(&self, store: &mut Store) -> Term {
        let mut unfolder = self.unfolder(store, None);
        let focus = unfolder.focus();
        let (end, body) = unfolder.plug(self.stack, focus);
        let is_plain = end == self.result && !unfolder.jumps_to_result;
        if is_plain { body } else { store.term(TermShape::Mu(self.result, end, body)) }
    }

    pub fn state(&self, store: &mut Store, marks: Marks) -> MachineState {
        let by_name = self.strategy == Strategy::ByName;
        let mut unfolder = self.unfolder(store, by_name.then_some(marks.sharp));
        let mut focus = unfolder.focus();
        let mut frame = self.frames[self.stack as usize];
        if let (Focus::Using(_), Frame::Above(layer, below)) = (self.focus, frame) {
            focus = unfolder.fill(layer, focus);
            frame = self.frames[below as usize];
        }
        let hole = unfolder.store.term(TermShape::Var(marks.hole));
        let mut layers = Vec::new();
        while let Frame::Above(layer, below) = frame
            && layers.len() < MOST_LAYERS
        {
            layers.push(unfolder.fill(layer, hole));
            frame = self.frames[below as usize];
        }
        let focus = if let (Focus::Using(_), TermShape::App(function, argument)) = (self.focus, store.term_shape(focus))
        {
            InFocus::Call { function, argument }
        } else {
            InFocus::Term(focus)
        };
        let end = match frame {
            Frame::End(end) => Some(end),
            Frame::Above(..) => None,
        };
        MachineState { strategy: self.strategy, focus, layers, end }
    }
}

impl StateUnfolder<'_> {
    fn focus(&mut self) -> Term {
        match self.machine.focus {
            Focus::Term(term, env) => self.closure(term, env),
            Focus::Built(value) | Focus::Using(value) => self.cell(value),
        }
    }

    fn cell(&mut self, cell: CellId) -> Term {
        deeper(|| {
            if let Some(&known) = self.cells.get(&cell) {
                return known;
            }
            let shape = match self.machine.cells[cell as usize] {
                Cell::Closure(term, env) => return self.closure(term, env),
                Cell::Free(x) => TermShape::Var(x),
                Cell::Pair(first, second) => TermShape::Pair(self.cell(first), self.cell(second)),
                Cell::Inject(side, inner) => TermShape::Inject(side, self.cell(inner)),
            };
            let unfolded = self.store.term(shape);
            self.cells.insert(cell, unfolded);
            unfolded
        })
    }

    fn closure(&mut self, term: Term, env: Env) -> Term {
        if let Some(&known) = self.closures.get(&(term, env)) {
            return known;
        }
        let unfolded = self.substitute(term, env, &mut Scope::default());
        self.closures.insert((term, env), unfolded);
        unfolded
    }

    /// Binders get fresh names, so that nothing substituted is captured.
    fn substitute(&mut self, term: Term, env: Env, scope: &mut Scope<(Sort, Name), Name>) -> Term {
        deeper(|| {
            let shape = self.store.term_shape(term);
            let mut children = Vec::new();
            let mut names = Vec::new();
            if let TermShape::Var(x) = shape {
                let bound = scope.get((Sort::Lambda, x));
                if bound.is_none()
                    && let Some(cell) = self.machine.find((Sort::Lambda, x), env)
                {
                    return self.substituted(cell);
                }
                names.push(bound.unwrap_or(x));
            }
            for (child, bound) in shape.children() {
                for &(sort, name) in bound.iter().flatten() {
                    let fresh = self.store.fresh_like(name);
                    scope.bind((sort, name), fresh);
                    names.push(fresh);
                }
                let mut child = self.substitute(child, env, scope);
                if let TermShape::Mu(_, b, _) = shape {
                    let bound = scope.get((Sort::Mu, b));
                    let mut target = bound.unwrap_or(b);
                    if bound.is_none()
                        && let Some(frame) = self.machine.find((Sort::Mu, b), env)
                    {
                        (target, child) = self.plug(frame, child);
                    }
                    self.jumps_to_result |= target == self.machine.result;
                    names.push(target);
                }
                children.push(child);
                scope.leave(bound.iter().flatten().count());
            }
            self.store.term(refill(shape, &names, &children))
        })
    }

    fn substituted(&mut self, cell: CellId) -> Term {
        let term = self.cell(cell);
        let Some(sharp) = self.sharp else { return term };
        let sharp = self.store.term(TermShape::Var(sharp));
        self.store.term(TermShape::App(sharp, term))
    }

    /// `[K]M` as `[β]N`.
    fn plug(&mut self, mut frame: FrameId, mut term: Term) -> (Name, Term) {
        deeper(|| {
            loop {
                match self.machine.frames[frame as usize] {
                    Frame::End(end) => return (end, term),
                    Frame::Above(layer, below) => {
                        term = self.fill(layer, term);
                        frame = below;
                    }
                }
            }
        })
    }

    fn fill(&mut self, layer: StackLayer, hole: Term) -> Term {
        let shape = match layer {
            StackLayer::Argument(argument) => TermShape::App(hole, self.cell(argument)),
            StackLayer::Function(function, env) => TermShape::App(self.closure(function, env), hole),
            StackLayer::First(second, env) => TermShape::Pair(hole, self.closure(second, env)),
            StackLayer::Second(first) => TermShape::Pair(self.cell(first), hole),
            StackLayer::Inject(side) => TermShape::Inject(side, hole),
            StackLayer::Match(matching, env) => {
                // The old subject has run, and its jumps are no longer part of the state.
                let stand_in = self.store.term(TermShape::Var(self.machine.result));
                let branches = self.store.term(with_subject(self.store.term_shape(matching), stand_in));
                let branches = self.closure(branches, env);
                with_subject(self.store.term_shape(branches), hole)
            }
        };
        self.store.term(shape)
    }
}

/// The same `let` or `case` on another subject.
fn with_subject(matching: TermShape, subject: Term) -> TermShape {
    match matching {
        TermShape::Let(x, y, _, body) => TermShape::Let(x, y, subject, body),
        TermShape::Case(_, left, right) => TermShape::Case(subject, left, right),
        TermShape::Var(_)
        | TermShape::Abs(..)
        | TermShape::App(..)
        | TermShape::Mu(..)
        | TermShape::Pair(..)
        | TermShape::Inject(..)
        | TermShape::Unknown(_)
        | TermShape::Given(..) => matching,
    }
}
