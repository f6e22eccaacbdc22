//! How far a run or a search may go, and why it stopped short.

use crate::kernel::Refusal;

/// How far the claims about running processes may go.
#[derive(Clone, Debug)]
pub struct Budget {
    /// The most steps in one run of a process or a machine
    pub steps: u64,
    /// The most states in one search or comparison of processes; a large state counts as several
    pub states: u64,
    /// The most megabytes that a running process or machine may hold
    pub megabytes: usize,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { steps: 10_000_000, states: 25_000, megabytes: 64 }
    }
}

impl Budget {
    /// One of so many equal shares of its steps and its states.
    pub(crate) fn share(&self, shares: u64) -> Budget {
        Budget { steps: self.steps.div_ceil(shares), states: self.states.div_ceil(shares), ..*self }
    }

    pub(super) fn bytes(&self) -> usize {
        self.megabytes.saturating_mul(1 << 20)
    }
}

/// Why there is no answer.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Halt {
    Steps,
    States,
    /// Neither one run nor a search of all runs was enough.
    StepsAndStates,
    Memory,
    /// Two reductions competed, so one run does not speak for the others.
    Race,
    Refused(Refusal),
}

/// An answer, if the budget was enough for one.
pub type Budgeted<T> = Result<T, Halt>;

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Halt {
        Halt::Refused(refusal)
    }
}

/// How a stretch of a run has ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum RunState {
    /// There is no step left.
    Stopped,
    /// It has taken the steps that were asked for.
    Paused,
}

/// What is left of the budget of states, in nodes of processes.
pub struct Allowance {
    nodes: u64,
}

impl Allowance {
    /// The size of process that counts as one state.
    const STATE: u64 = 50;

    pub fn of(budget: &Budget) -> Allowance {
        Allowance { nodes: budget.states.saturating_mul(Allowance::STATE) }
    }

    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// Pays for looking at a process of this size.
    pub fn spend(&mut self, size: u32) -> Budgeted<()> {
        self.nodes = self.nodes.checked_sub(u64::from(size)).ok_or(Halt::States)?;
        Ok(())
    }

    /// Pays for a state of this size.
    pub fn pay_for_state(&mut self, size: u32) -> Budgeted<()> {
        self.spend(size)?;
        self.keep(size)
    }

    /// Pays for keeping a state of this size, which has been looked at.
    pub fn keep(&mut self, size: u32) -> Budgeted<()> {
        self.spend((Allowance::STATE as u32).saturating_sub(size))
    }
}
