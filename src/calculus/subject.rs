//! What an equation is about: a process for `≡`, or a term for σ.

use crate::kernel::{Checked, Flat, Process, Store, Term};

/// A side of an equation.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Subject {
    Process(Process),
    Term(Term),
}

impl From<Process> for Subject {
    fn from(process: Process) -> Subject {
        Subject::Process(process)
    }
}

impl From<Term> for Subject {
    fn from(term: Term) -> Subject {
        Subject::Term(term)
    }
}

impl Subject {
    pub fn flatten(self, store: &Store) -> Checked<Flat> {
        match self {
            Subject::Process(process) => store.flatten(process),
            Subject::Term(term) => store.flatten_term(term),
        }
    }
}
