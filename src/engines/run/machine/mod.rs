//! The call-by-name and call-by-value machines of the paper, with rules for pairs and sums.
//!
//! A state has a term in *focus* and a *continuation* `K`, which says what is to be done with the term's value. It is
//! a stack of *layers*, each a term with a hole `□`, and it ends in the channel of the result. A state is written
//! `M * K` by name and `K * M` by value. By name, `(λx. x) y` runs so, where `♯` marks a term that was substituted:
//!
//! | Rule | State | |
//! |---|---|---|
//! | | `(λx. x) y * u` | |
//! | push | `λx. x * [□ y] u` | the argument waits on the stack |
//! | beta | `♯ y * u` | the λ takes it |
//! | fetch | `y * u` | the substituted term runs; it is a free variable, so the machine stops |
//!
//! By value the argument runs first, and the rule return hands each value to the top layer.
//!
//! Substitutions are left pending: after beta the focus is really `x`, in an *environment* that binds `x` to a *cell*
//! with `y` in it. A μ-variable is bound in the same way to a *frame*, which is a layer with all those below it. So
//! each substituted term or continuation exists once. It stands for the one private server that holds it in the
//! process.
//!
//! `rules` takes the steps, `unfold` gives a state as terms, and `image` gives it as a process.

mod image;
mod rules;
mod unfold;

pub use unfold::{InFocus, MachineState, Marks};

use super::{Budget, Budgeted, Halt, Protocols, RunState, Strategy};
use crate::kernel::{Name, Side, Sort, Store, Term};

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
enum StackLayer {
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
    Above(StackLayer, FrameId),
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
pub enum MachineRule {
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

impl MachineRule {
    /// The reductions that it takes in the process: one for each letter of the protocol that it runs.
    pub fn cost(self, protocols: &Protocols) -> usize {
        match self {
            MachineRule::Push | MachineRule::Mu => 0,
            MachineRule::Fetch => protocols.delta_prime.len(),
            MachineRule::Return => protocols.gamma_prime.len(),
            MachineRule::Beta | MachineRule::Let => protocols.core().len(),
            MachineRule::Case => protocols.core().len() + 1,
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

impl Machine {
    /// `M * u`
    pub fn new(term: Term, strategy: Strategy, result: Name) -> Machine {
        Machine {
            strategy,
            result,
            focus: Focus::Term(term, NO_BINDINGS),
            stack: 0,
            cells: Vec::new(),
            frames: vec![Frame::End(result)],
            bindings: Vec::new(),
            steps: 0,
            betas: 0,
        }
    }

    /// Runs for at most this many more steps.
    pub fn advance(&mut self, store: &Store, steps: u64, budget: &Budget) -> Budgeted<RunState> {
        for _ in 0..steps {
            crate::memory::tick();
            if self.step(store).is_none() {
                return Ok(RunState::Stopped);
            }
            if self.steps > budget.steps {
                return Err(Halt::Steps);
            }
            let bytes = size_of_val(&self.cells[..]) + size_of_val(&self.frames[..]) + size_of_val(&self.bindings[..]);
            // Cells, frames and bindings are numbered in 32 bits.
            if bytes > budget.bytes().min(u32::MAX as usize) {
                return Err(Halt::Memory);
            }
        }
        Ok(RunState::Paused)
    }

    /// The cell of a λ-variable, or the frame of a μ-variable.
    fn find(&self, variable: (Sort, Name), mut env: Env) -> Option<u32> {
        loop {
            let binding = self.bindings.get(env as usize)?;
            if binding.variable == variable {
                return Some(binding.meaning);
            }
            env = binding.rest;
        }
    }
}
