//! What the searches find: why a claim holds or fails, with the witness or the counterexample.
//!
//! A *path* lists the states of a run, from the start on, so it has one step fewer than it has states.

use super::label::TransitionLabel;
use crate::kernel::{Name, Process, Side};

/// What is found of the claim `reduces`.
#[derive(Debug)]
pub enum Reachability {
    InOneStep,
    ByPath(Vec<Process>),
    /// One run ends in the claimed process. Its states were not kept.
    AtEndOfRun {
        steps: u64,
    },
    /// These are all the reducts in one step.
    NotInOneStep {
        reducts: Vec<Process>,
        claimed: Process,
    },
    /// The search has gone as far as these states, and none before them is the claimed one.
    Never {
        ends: Vec<(DeadEnd, Process)>,
        claimed: Process,
    },
}

/// Why a state cannot lead to the claimed one. Servers and equators never go away, and free names never come back.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum DeadEnd {
    TooManyServers,
    TooManyEquators,
    NameIsMissing,
    Stuck,
}

impl Reachability {
    pub fn holds(&self) -> bool {
        match self {
            Reachability::InOneStep | Reachability::ByPath(_) | Reachability::AtEndOfRun { .. } => true,
            Reachability::NotInOneStep { .. } | Reachability::Never { .. } => false,
        }
    }
}

/// What is found of the claim `terminates`.
#[derive(Debug)]
pub enum Termination {
    /// Without a server, each step uses up two prefixes.
    NoServer,
    /// No reductions compete, so all runs are like the one that was taken.
    OneEnd { steps: u64, end: Process },
    /// All states are known and none recurs. These are the stuck ones.
    AllEnds(Vec<Process>),
    /// The last state of the path is the one at the position `entry`.
    Loops { path: Vec<Process>, entry: usize },
    /// The last state of the path has all the threads of the one at the position `entry`, up to names.
    Grows { path: Vec<Process>, entry: usize },
}

impl Termination {
    pub fn holds(&self) -> bool {
        match self {
            Termination::NoServer | Termination::OneEnd { .. } | Termination::AllEnds(_) => true,
            Termination::Loops { .. } | Termination::Grows { .. } => false,
        }
    }
}

/// What is found of the claim `must`. An action is one on the channel that the claim names.
#[derive(Debug)]
pub enum MustTest {
    /// No reductions compete, so all runs stop at this process, which offers an action.
    EndsWithAction { steps: u64, end: Process },
    /// One run stops at this process, which offers none.
    EndsWithoutAction { steps: u64, end: Process },
    /// From every reduct, an action can be reached.
    AlwaysInReach,
    /// From the last state of this path, none can be reached.
    OutOfReach(Vec<Process>),
}

impl MustTest {
    pub fn holds(&self) -> bool {
        match self {
            MustTest::EndsWithAction { .. } | MustTest::AlwaysInReach => true,
            MustTest::EndsWithoutAction { .. } | MustTest::OutOfReach(_) => false,
        }
    }
}

/// What is found of the claim `bisimilar`.
#[derive(Debug)]
pub enum Bisimilarity {
    Bisimilar,
    Distinguished(Play),
}

impl Bisimilarity {
    pub fn holds(&self) -> bool {
        matches!(self, Bisimilarity::Bisimilar)
    }
}

/// One play of a strategy that tells two processes apart: moves from a pair of states to a pair that plainly differs.
#[derive(Debug)]
pub struct Play {
    pub start: [Process; 2],
    pub moves: Vec<PlayedMove>,
    pub end: [Process; 2],
    pub distinction: Distinction,
}

/// One side takes a transition, and the other follows with the first of its answers.
#[derive(Debug)]
pub struct PlayedMove {
    pub side: Side,
    pub label: TransitionLabel,
    /// The number of ways in which the other side can follow. All of them lose.
    pub answers: usize,
}

/// What one side has and the other lacks.
#[derive(Debug)]
pub enum Distinction {
    Unifies(Side, Name, Name),
    CanDo(Side, TransitionLabel),
}
