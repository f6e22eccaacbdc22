//! From a stopped process to the term that it stands for.
//!
//! Each thread is read by inverting the clauses of the translation. A hidden channel stands for what waits on it: a
//! server gives a term, which is put in its place unreduced, and a continuation gives a context.
//!
//! By name, the translation of `(λx y. x) a` on `u` stops at `(νb)('u(y c).'b⟨c⟩ | !b(d).'a⟨d⟩)`. The *head* is the one
//! thread on a free channel, `'u(y c).'b⟨c⟩`. That is the clause for `λy. M`, with `'b⟨c⟩` for `⟦M⟧c`, which in turn is
//! the clause for the variable `b`. As `b` is hidden, the server on it is read in its place, and gives `a`. The result
//! is `λy. a`.
//!
//! `forms` recognises the forms of process that the translation builds, and `clauses` makes terms of them.

mod clauses;
mod forms;

use super::engine::Snapshot;
use super::{Protocols, Strategy};
use crate::kernel::{Name, Process, ProcessShape, Scope, Store, Term, TermShape, Word, dual_word};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// `[β]M`: a process that is `⟦M⟧β`.
#[derive(Clone, Copy)]
struct NamedTerm {
    target: Name,
    term: Term,
}

/// A protocol `ζu(x⃗).p`, with `N` objects.
struct Opened<const N: usize> {
    subject: Name,
    objects: [Name; N],
    body: Process,
}

struct ProcessDecoder<'a> {
    store: &'a mut Store,
    protocols: &'a Protocols,
    /// The duals of the protocols by which a value is used, a result received, and a variable served.
    use_word: Word,
    receive_word: Word,
    fetch_word: Word,
    /// The channel that each renamed or bound name stands for.
    scope: Scope<Name, Name>,
    hidden: FxHashSet<Name>,
    /// The thread that defines each hidden channel.
    threads: FxHashMap<Name, Process>,
    values: FxHashMap<Name, Term>,
    /// The threads that are being read. One that needs itself is no term.
    open: FxHashSet<Name>,
    /// The channels that some `[β]` names.
    named: FxHashSet<Name>,
}

/// `None` if the process is not of the form of a translation on the channel `result`.
pub fn read_back(store: &mut Store, stopped: &Snapshot, protocols: &Protocols, result: Name) -> Option<Term> {
    let mut reader = ProcessDecoder {
        store,
        protocols,
        use_word: dual_word(protocols.core()),
        receive_word: dual_word(&protocols.gamma_prime),
        fetch_word: dual_word(&protocols.delta_prime),
        scope: Scope::default(),
        hidden: stopped.hidden.iter().copied().collect(),
        threads: FxHashMap::default(),
        values: FxHashMap::default(),
        open: FxHashSet::default(),
        named: FxHashSet::default(),
    };
    match protocols.strategy {
        Strategy::ByName | Strategy::ByValue => reader.read_from_head(stopped, result),
        Strategy::Parallel => reader.read_from_result(stopped, result),
    }
}

impl ProcessDecoder<'_> {
    /// For γ ≠ δ, where one thread alone is on a free channel.
    fn read_from_head(&mut self, stopped: &Snapshot, result: Name) -> Option<Term> {
        let mut heads = Vec::new();
        for &thread in &stopped.threads {
            let channel = self.subject_of(thread)?;
            if self.hidden.contains(&channel) {
                self.define(channel, thread)?;
            } else {
                heads.push(thread);
            }
        }
        let (&[head], []) = (&heads[..], &stopped.equators[..]) else { return None };
        let whole = self.named_term(head, None)?;
        self.mu(result, whole)
    }

    /// For γ = δ, where each thread defines the channel on which it puts its result.
    fn read_from_result(&mut self, stopped: &Snapshot, result: Name) -> Option<Term> {
        for &thread in &stopped.threads {
            let channel = self.result_channel_of(thread)?;
            self.define(channel, thread)?;
        }
        match stopped.equators[..] {
            [] if self.threads.contains_key(&result) => self.value(result),
            // The threads know the fused class by its first name.
            [(x, first)] if [x, first].contains(&result) => {
                let variable = if x == result { first } else { x };
                Some(self.store.term(TermShape::Var(variable)))
            }
            _ => None,
        }
    }

    /// `None` if the channel has a thread already.
    fn define(&mut self, channel: Name, thread: Process) -> Option<()> {
        let earlier = self.threads.insert(channel, thread);
        if earlier.is_some() { None } else { Some(()) }
    }

    fn channel(&self, name: Name) -> Name {
        self.scope.get(name).unwrap_or(name)
    }

    fn renamed<T>(&mut self, pairs: &[(Name, Name)], read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let targets: Vec<_> = pairs.iter().map(|&(_, target)| self.channel(target)).collect();
        for (&(name, _), target) in pairs.iter().zip(targets) {
            self.scope.bind(name, target);
        }
        let result = read(self);
        self.scope.leave(pairs.len());
        result
    }

    /// Reads under binders, which get fresh names: a body is read once for each thread that shares it.
    fn binding<T, const N: usize>(
        &mut self,
        names: [Name; N],
        read: impl FnOnce(&mut Self, [Name; N]) -> Option<T>,
    ) -> Option<T> {
        let fresh = names.map(|name| self.store.fresh_like(name));
        let pairs: [_; N] = std::array::from_fn(|position| (names[position], fresh[position]));
        self.renamed(&pairs, |reader| read(reader, fresh))
    }

    /// Reads where `name` stands for a term.
    fn with_value<T>(&mut self, name: Name, term: Term, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.binding([name], |reader, [name]| {
            reader.values.insert(name, term);
            read(reader)
        })
    }

    /// Reads what is under the pending renamings of a process.
    fn inside<T>(&mut self, process: Process, read: impl FnOnce(&mut Self, Process) -> Option<T>) -> Option<T> {
        deeper(|| {
            if let ProcessShape::Rename(pairs, body) = self.store.process_shape(process).clone() {
                self.renamed(&pairs, |reader| reader.inside(body, read))
            } else {
                read(self, process)
            }
        })
    }
}
