//! How large a judgement is, as far as the meter needs to know.

use crate::kernel::{Derived, Entry, LmDerived, LmJudgement, Store};

/// Bounds on the size of a sequent or a context, which are kept up without looking at it.
#[derive(Clone, Copy, Default)]
pub struct Bulk {
    /// Its entries and channels.
    pub size: u64,
    /// Its entries of arity 0, among which the kernel searches one by one.
    pub silent: u64,
    /// At least half of the largest size that it ever had. Its tables never shrink.
    pub peak: u64,
}

impl Bulk {
    pub fn beside(self, other: Bulk) -> Bulk {
        Bulk { size: self.size + other.size, silent: self.silent + other.silent, peak: self.peak.max(other.peak) }
    }

    /// The exact bulk of entries with these numbers of channels.
    pub fn of(arities: impl IntoIterator<Item = usize>) -> Bulk {
        let mut size = 0;
        let mut silent = 0;
        for arity in arities {
            size += 1 + arity as u64;
            if arity == 0 {
                silent += 1;
            }
        }
        Bulk { size, silent, peak: size }
    }

    /// A context has no channel either, but the kernel keeps it apart from the entries of arity 0.
    pub fn of_entries(store: &Store, entries: &[Entry]) -> Bulk {
        let arity = |entry: &Entry| if store.as_context(entry.formula).is_some() { 1 } else { entry.channels.len() };
        Bulk::of(entries.iter().map(arity))
    }

    pub fn of_typing(judgement: &LmJudgement) -> Bulk {
        Bulk::of(judgement.context().map(|_| 1))
    }
}

pub trait Measured {
    fn bulk(&self) -> Bulk;
}

impl Measured for Derived {
    fn bulk(&self) -> Bulk {
        let bulk = Bulk::of(self.entries().map(|entry| entry.channels.len()));
        Bulk { silent: bulk.silent - self.contexts() as u64, ..bulk }
    }
}

impl Measured for LmDerived {
    fn bulk(&self) -> Bulk {
        Bulk::of(self.context().map(|_| 1))
    }
}
