//! The call-by-name and call-by-value machines of the paper, with rules for pairs and sums.
//!
//! Substitutions are left pending in environments, so each substituted term or continuation exists once. It stands
//! for the one private server that holds it in the process.

mod image;
mod unfold;

pub use unfold::Marks;

use super::{Budget, Halt, Outcome, Protocols, Strategy};
use crate::kernel::{Name, Side, Sort, Store, Term, TermShape};

type CellId = u32;
type FrameId = u32;
/// The latest of a list of bindings; any number beyond the last binding is the empty list.
type Env = u32;

const NO_BINDINGS: Env = u32::MAX;

/// What a λ-variable stands for.
#[derive(Clone, Copy)]
enum Cell {
    Free(Name),
    /// By name, any `♯M`; by value, an abstraction, or under γ = δ a pair or an injection that waits.
    Closure(Term, Env),
    Pair(CellId, CellId),
    Inject(Side, CellId),
}

/// The innermost layer of a continuation.
#[derive(Clone, Copy)]
enum Layer {
    /// `N K` by name, `K Vᵃ` by value.
    Argument(CellId),
    /// `K Mᶠ`
    Function(Term, Env),
    /// This `let` or `case`, which waits for its subject.
    Match(Term, Env),
    /// `(□, N)`
    First(Term, Env),
    /// `(V, □)`
    Second(CellId),
    Inject(Side),
}

#[derive(Clone, Copy)]
enum Frame {
    /// A free μ-variable, or the channel of the result.
    End(Name),
    Above(Layer, FrameId),
}

#[derive(Clone, Copy)]
struct Binding {
    variable: (Sort, Name),
    /// A cell or a frame, by the sort.
    meaning: u32,
    rest: Env,
}

#[derive(Clone, Copy)]
enum Focus {
    Term(Term, Env),
    /// By value, a pair or an injection whose components have been evaluated.
    Built(CellId),
    /// By value, `V·W`, or a `let` or `case` on `V`: the top layer has received this value, and uses it next.
    Using(CellId),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Rule {
    /// Moves the context of a subterm to the continuation.
    Push,
    Mu,
    /// `♯M * K → M * K`
    Fetch,
    /// A value reaches the top of its continuation.
    Return,
    Beta,
    Let,
    Case,
}

impl Rule {
    pub fn name(self) -> &'static str {
        ["push", "mu", "fetch", "return", "beta", "let", "case"][self as usize]
    }

    /// The τ steps that it takes in the process: one for each letter of the protocol that it runs.
    pub fn cost(self, protocols: &Protocols) -> usize {
        match self {
            Rule::Push | Rule::Mu => 0,
            Rule::Fetch => protocols.delta_prime.len(),
            Rule::Return => protocols.gamma_prime.len(),
            Rule::Beta | Rule::Let => protocols.core().len(),
            Rule::Case => protocols.core().len() + 1,
        }
    }
}

pub struct Machine {
    strategy: Strategy,
    result: Name,
    focus: Focus,
    stack: FrameId,
    cells: Vec<Cell>,
    frames: Vec<Frame>,
    bindings: Vec<Binding>,
    pub steps: u64,
    pub betas: u64,
}

fn add<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}

impl Machine {
    /// `M * u`
    pub fn new(term: Term, strategy: Strategy, result: Name) -> Machine {
        let (cells, bindings, steps, betas) = Default::default();
        let focus = Focus::Term(term, NO_BINDINGS);
        let frames = vec![Frame::End(result)];
        Machine { strategy, result, focus, stack: 0, cells, frames, bindings, steps, betas }
    }

    /// Runs for at most this many more steps, and says whether the machine has stopped.
    pub fn advance(&mut self, store: &Store, steps: u64, budget: &Budget) -> Outcome<bool> {
        for _ in 0..steps {
            crate::memory::tick();
            if self.step(store).is_none() {
                return Ok(true);
            }
            if self.steps > budget.steps {
                return Err(Halt::Steps);
            }
            let bytes = size_of_val(&self.cells[..]) + size_of_val(&self.frames[..]) + size_of_val(&self.bindings[..]);
            if bytes > budget.bytes().min(u32::MAX as usize) {
                return Err(Halt::Memory);
            }
        }
        Ok(false)
    }

    /// Applies the one rule that fits, if any does.
    pub fn step(&mut self, store: &Store) -> Option<Rule> {
        let rule = match self.focus {
            Focus::Term(term, env) => self.evaluate(store, term, env),
            Focus::Built(value) => self.give(value),
            Focus::Using(value) => self.eliminate(store, self.cells[value as usize]),
        }?;
        self.steps += 1;
        self.betas += u64::from(rule == Rule::Beta);
        Some(rule)
    }

    fn find(&self, variable: (Sort, Name), mut env: Env) -> Option<u32> {
        loop {
            let binding = self.bindings.get(env as usize)?;
            if binding.variable == variable {
                return Some(binding.meaning);
            }
            env = binding.rest;
        }
    }

    fn bind(&mut self, name: Name, cell: CellId, rest: Env) -> Env {
        add(&mut self.bindings, Binding { variable: (Sort::Lambda, name), meaning: cell, rest })
    }

    fn closure(&mut self, term: Term, env: Env) -> CellId {
        add(&mut self.cells, Cell::Closure(term, env))
    }

    fn push(&mut self, layer: Layer, term: Term, env: Env) -> Option<Rule> {
        self.stack = add(&mut self.frames, Frame::Above(layer, self.stack));
        self.focus = Focus::Term(term, env);
        Some(Rule::Push)
    }

    fn evaluate(&mut self, store: &Store, term: Term, env: Env) -> Option<Rule> {
        match (store.term_shape(term), self.strategy) {
            (TermShape::Mu(a, b, body), _) => {
                let env = add(&mut self.bindings, Binding { variable: (Sort::Mu, a), meaning: self.stack, rest: env });
                self.stack = self.find((Sort::Mu, b), env).unwrap_or_else(|| add(&mut self.frames, Frame::End(b)));
                self.focus = Focus::Term(body, env);
                Some(Rule::Mu)
            }
            (TermShape::Let(_, _, subject, _) | TermShape::Case(subject, ..), _) => {
                self.push(Layer::Match(term, env), subject, env)
            }
            (TermShape::App(function, argument), Strategy::ByName) => {
                let argument = self.closure(argument, env);
                self.push(Layer::Argument(argument), function, env)
            }
            (TermShape::Var(x), Strategy::ByName) => {
                let Cell::Closure(term, env) = self.cells[self.find((Sort::Lambda, x), env)? as usize] else {
                    return None;
                };
                self.focus = Focus::Term(term, env);
                Some(Rule::Fetch)
            }
            (_, Strategy::ByName) => self.eliminate(store, Cell::Closure(term, env)),
            (TermShape::App(function, argument), _) => self.push(Layer::Function(function, env), argument, env),
            (TermShape::Pair(first, second), Strategy::ByValue) => self.push(Layer::First(second, env), first, env),
            (TermShape::Inject(side, inner), Strategy::ByValue) => self.push(Layer::Inject(side), inner, env),
            (TermShape::Var(x), _) => {
                let value = self.find((Sort::Lambda, x), env).unwrap_or_else(|| add(&mut self.cells, Cell::Free(x)));
                self.give(value)
            }
            _ => {
                let value = self.closure(term, env);
                self.give(value)
            }
        }
    }

    /// By value, `K * V`.
    fn give(&mut self, value: CellId) -> Option<Rule> {
        let Frame::Above(layer, below) = self.frames[self.stack as usize] else { return None };
        let mut above = |layer| add(&mut self.frames, Frame::Above(layer, below));
        (self.focus, self.stack) = match layer {
            Layer::Argument(_) | Layer::Match(..) => (Focus::Using(value), self.stack),
            Layer::Function(term, env) => (Focus::Term(term, env), above(Layer::Argument(value))),
            Layer::First(term, env) => (Focus::Term(term, env), above(Layer::Second(value))),
            Layer::Second(first) => (Focus::Built(add(&mut self.cells, Cell::Pair(first, value))), below),
            Layer::Inject(side) => (Focus::Built(add(&mut self.cells, Cell::Inject(side, value))), below),
        };
        Some(Rule::Return)
    }

    /// A function meets its argument, a pair its `let`, or an injection its `case`.
    fn eliminate(&mut self, store: &Store, value: Cell) -> Option<Rule> {
        let Frame::Above(layer, below) = self.frames[self.stack as usize] else { return None };
        let (rule, body, env) = match (value, layer) {
            (Cell::Closure(function, env), Layer::Argument(argument)) => {
                let TermShape::Abs(x, body) = store.term_shape(function) else { return None };
                (Rule::Beta, body, self.bind(x, argument, env))
            }
            (Cell::Closure(term, env), Layer::Match(..)) => return self.unpack(store, store.term_shape(term), env),
            (_, Layer::Match(matching, env)) => match (value, store.term_shape(matching)) {
                (Cell::Pair(first, second), TermShape::Let(x, y, _, body)) => {
                    let env = self.bind(x, first, env);
                    (Rule::Let, body, self.bind(y, second, env))
                }
                (Cell::Inject(side, inner), TermShape::Case(_, left, right)) => {
                    let (x, body) = side.pick(left, right).0;
                    (Rule::Case, body, self.bind(x, inner, env))
                }
                _ => return None,
            },
            _ => return None,
        };
        self.focus = Focus::Term(body, env);
        self.stack = below;
        Some(rule)
    }

    /// Takes apart a pair or an injection whose components have not run. By name they are passed as they are.
    fn unpack(&mut self, store: &Store, shape: TermShape, env: Env) -> Option<Rule> {
        let value = match (shape, self.strategy) {
            (TermShape::Pair(m, n), Strategy::ByName) => Cell::Pair(self.closure(m, env), self.closure(n, env)),
            (TermShape::Inject(side, m), Strategy::ByName) => Cell::Inject(side, self.closure(m, env)),
            (TermShape::Pair(m, n), _) => return self.push(Layer::First(n, env), m, env),
            (TermShape::Inject(side, m), _) => return self.push(Layer::Inject(side), m, env),
            _ => return None,
        };
        self.eliminate(store, value)
    }
}
