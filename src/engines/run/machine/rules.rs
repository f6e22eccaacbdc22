//! One step of a machine. Each function gives the rule that it has applied, or `None` where the machine is stuck.

use super::{Binding, Cell, CellId, Env, Focus, Frame, Machine, MachineRule, StackLayer};
use crate::engines::run::Strategy;
use crate::kernel::{Name, Sort, Store, Term, TermShape};

/// Gives the position of the new item.
fn add<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}

impl Machine {
    /// Applies the one rule that fits, if any does.
    pub fn step(&mut self, store: &Store) -> Option<MachineRule> {
        let rule = match self.focus {
            Focus::Term(term, env) => self.evaluate(store, term, env)?,
            Focus::Built(value) => self.give(value)?,
            Focus::Using(value) => self.eliminate(store, self.cells[value as usize])?,
        };
        self.steps += 1;
        if rule == MachineRule::Beta {
            self.betas += 1;
        }
        Some(rule)
    }

    fn bind(&mut self, name: Name, cell: CellId, rest: Env) -> Env {
        add(&mut self.bindings, Binding { variable: (Sort::Lambda, name), meaning: cell, rest })
    }

    fn closure(&mut self, term: Term, env: Env) -> CellId {
        add(&mut self.cells, Cell::Closure(term, env))
    }

    fn evaluate(&mut self, store: &Store, term: Term, env: Env) -> Option<MachineRule> {
        let by_name = self.strategy == Strategy::ByName;
        let by_value = self.strategy == Strategy::ByValue;
        match store.term_shape(term) {
            TermShape::Mu(a, b, body) => self.jump(a, b, body, env),
            TermShape::Let(_, _, subject, _) | TermShape::Case(subject, ..) => {
                self.push(StackLayer::Match(term, env), subject, env)
            }
            TermShape::App(function, argument) if by_name => {
                let argument = self.closure(argument, env);
                self.push(StackLayer::Argument(argument), function, env)
            }
            TermShape::App(function, argument) => self.push(StackLayer::Function(function, env), argument, env),
            TermShape::Var(x) if by_name => self.fetch(x, env),
            TermShape::Var(x) => {
                let value = match self.find((Sort::Lambda, x), env) {
                    Some(bound) => bound,
                    None => add(&mut self.cells, Cell::Free(x)),
                };
                self.give(value)
            }
            TermShape::Pair(first, second) if by_value => self.push(StackLayer::First(second, env), first, env),
            TermShape::Inject(side, inner) if by_value => self.push(StackLayer::Inject(side), inner, env),
            TermShape::Abs(..) | TermShape::Pair(..) | TermShape::Inject(..) => {
                if by_name {
                    return self.eliminate(store, Cell::Closure(term, env));
                }
                let value = self.closure(term, env);
                self.give(value)
            }
            // No term with an unknown is run.
            TermShape::Unknown(_) | TermShape::Given(..) => None,
        }
    }

    /// Runs a term with one more layer on the continuation.
    fn push(&mut self, layer: StackLayer, term: Term, env: Env) -> Option<MachineRule> {
        self.stack = add(&mut self.frames, Frame::Above(layer, self.stack));
        self.focus = Focus::Term(term, env);
        Some(MachineRule::Push)
    }

    /// `μα[β]M` calls the present continuation `α`, and runs `M` in that of `β`.
    fn jump(&mut self, a: Name, b: Name, body: Term, env: Env) -> Option<MachineRule> {
        let env = add(&mut self.bindings, Binding { variable: (Sort::Mu, a), meaning: self.stack, rest: env });
        self.stack = match self.find((Sort::Mu, b), env) {
            Some(bound) => bound,
            None => add(&mut self.frames, Frame::End(b)),
        };
        self.focus = Focus::Term(body, env);
        Some(MachineRule::Mu)
    }

    /// By name, runs the term that a variable stands for.
    fn fetch(&mut self, x: Name, env: Env) -> Option<MachineRule> {
        let cell = self.find((Sort::Lambda, x), env)?;
        let Cell::Closure(term, env) = self.cells[cell as usize] else { return None };
        self.focus = Focus::Term(term, env);
        Some(MachineRule::Fetch)
    }

    /// By value, `K * V`.
    fn give(&mut self, value: CellId) -> Option<MachineRule> {
        let Frame::Above(layer, below) = self.frames[self.stack as usize] else { return None };
        match layer {
            StackLayer::Argument(_) | StackLayer::Match(..) => self.focus = Focus::Using(value),
            StackLayer::Function(term, env) => {
                self.focus = Focus::Term(term, env);
                self.stack = add(&mut self.frames, Frame::Above(StackLayer::Argument(value), below));
            }
            StackLayer::First(term, env) => {
                self.focus = Focus::Term(term, env);
                self.stack = add(&mut self.frames, Frame::Above(StackLayer::Second(value), below));
            }
            StackLayer::Second(first) => {
                self.focus = Focus::Built(add(&mut self.cells, Cell::Pair(first, value)));
                self.stack = below;
            }
            StackLayer::Inject(side) => {
                self.focus = Focus::Built(add(&mut self.cells, Cell::Inject(side, value)));
                self.stack = below;
            }
        }
        Some(MachineRule::Return)
    }

    /// A function meets its argument, a pair its `let`, or an injection its `case`.
    fn eliminate(&mut self, store: &Store, value: Cell) -> Option<MachineRule> {
        let Frame::Above(layer, below) = self.frames[self.stack as usize] else { return None };
        let (rule, focus) = match layer {
            StackLayer::Argument(argument) => {
                let Cell::Closure(function, env) = value else { return None };
                let TermShape::Abs(x, body) = store.term_shape(function) else { return None };
                let env = self.bind(x, argument, env);
                (MachineRule::Beta, Focus::Term(body, env))
            }
            StackLayer::Match(matching, env) => match value {
                Cell::Closure(term, own_env) => return self.unpack(store, term, own_env),
                Cell::Pair(first, second) => {
                    let TermShape::Let(x, y, _, body) = store.term_shape(matching) else { return None };
                    let env = self.bind(x, first, env);
                    let env = self.bind(y, second, env);
                    (MachineRule::Let, Focus::Term(body, env))
                }
                Cell::Inject(side, inner) => {
                    let TermShape::Case(_, left, right) = store.term_shape(matching) else { return None };
                    let (x, body) = side.of([left, right]);
                    let env = self.bind(x, inner, env);
                    (MachineRule::Case, Focus::Term(body, env))
                }
                Cell::Free(_) => return None,
            },
            StackLayer::Function(..) | StackLayer::First(..) | StackLayer::Second(_) | StackLayer::Inject(_) => {
                return None;
            }
        };
        self.focus = focus;
        self.stack = below;
        Some(rule)
    }

    /// Takes apart a pair or an injection whose components have not run. By name they are passed as they are.
    fn unpack(&mut self, store: &Store, term: Term, env: Env) -> Option<MachineRule> {
        let by_name = self.strategy == Strategy::ByName;
        match store.term_shape(term) {
            TermShape::Pair(m, n) if by_name => {
                let pair = Cell::Pair(self.closure(m, env), self.closure(n, env));
                self.eliminate(store, pair)
            }
            TermShape::Inject(side, m) if by_name => {
                let injection = Cell::Inject(side, self.closure(m, env));
                self.eliminate(store, injection)
            }
            TermShape::Pair(m, n) => self.push(StackLayer::First(n, env), m, env),
            TermShape::Inject(side, m) => self.push(StackLayer::Inject(side), m, env),
            TermShape::Var(_)
            | TermShape::Abs(..)
            | TermShape::App(..)
            | TermShape::Mu(..)
            | TermShape::Let(..)
            | TermShape::Case(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => None,
        }
    }
}
