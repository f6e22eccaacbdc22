//! Reduction, one step at a time. A step costs only what it uncovers, so a long run can be replayed.
//!
//! A [`Run`] stands for `(ν hidden)(equators | threads)`, where a *thread* is a prefix, a choice or an unknown under its
//! pending renamings. A process is *spread* into that form by the laws of `≡` alone: each hidden name is replaced by a
//! fresh one, and so moves to the top. The equators then act on every thread, so two prefixes are on one channel if the
//! equators lead from one subject to the other. Since `!α.p ≡ α.(p | !α.p)`, a replicated prefix acts and stays.

use super::{Action, Checked, Name, Process, ProcessShape, Refusal, Store, count, require};
use rustc_hash::FxHashMap;

/// A prefix that is ready to act. Threads are numbered as they are uncovered, from left to right, and so are the
/// summands of one. A prefix that stands alone is summand 0.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Offer {
    pub thread: u32,
    pub summand: u32,
}

/// An input and an output that meet.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Reaction {
    pub input: Offer,
    pub output: Offer,
}

/// What an offer does, on which channel, and with how many names. Equated channels have one name here.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Port {
    pub action: Action,
    pub channel: Name,
    pub arity: usize,
}

/// A process under some pending renamings: one of [`Run::renamings`], and those around that.
#[derive(Clone, Copy)]
struct Renamed {
    process: Process,
    renaming: Option<u32>,
}

#[derive(Clone)]
struct Renaming {
    pairs: Box<[(Name, Name)]>,
    outer: Option<u32>,
}

#[derive(Clone)]
struct Thread {
    whole: Renamed,
    prefixes: Vec<Renamed>,
}

/// A process, after some reductions.
#[derive(Clone, Default)]
pub struct Run {
    hidden: Vec<Name>,
    equators: Vec<[Name; 2]>,
    /// `None` for one that has acted and is gone.
    threads: Vec<Option<Thread>>,
    renamings: Vec<Renaming>,
    /// A union-find forest of the equated names. The smaller tree goes under the larger, which keeps paths short.
    parents: FxHashMap<Name, Name>,
    descendants: FxHashMap<Name, usize>,
}

impl Run {
    pub fn new(store: &mut Store, process: Process) -> Checked<Run> {
        store.process_extent(process).within_limits()?;
        let mut run = Run::default();
        run.spread(store, Renamed { process, renaming: None });
        Ok(run)
    }

    /// How many threads there have been.
    pub fn threads(&self) -> u32 {
        count(self.threads.len())
    }

    /// Whether a thread is still there.
    pub fn has_thread(&self, thread: u32) -> bool {
        self.thread(thread).is_some()
    }

    /// Those of one thread. It has none if it is an unknown, or is gone.
    pub fn offers(&self, thread: u32) -> impl Iterator<Item = Offer> + use<> {
        let summands = self.thread(thread).map_or(0, |thread| thread.prefixes.len());
        (0..count(summands)).map(move |summand| Offer { thread, summand })
    }

    /// The equators so far, oldest first. Each has joined two channels, and gives the names that they had until then.
    pub fn equators(&self) -> &[[Name; 2]] {
        &self.equators
    }

    /// One name for all those that are equated with this one.
    pub fn channel(&self, mut name: Name) -> Name {
        while let Some(&parent) = self.parents.get(&name) {
            name = parent;
        }
        name
    }

    pub fn port(&self, store: &Store, offer: Offer) -> Checked<Port> {
        let prefix = self.prefix(offer)?;
        let ProcessShape::Prefix { action, subject, objects, .. } = store.process_shape(prefix.process) else {
            return Err(Refusal::Shape);
        };
        Ok(Port { action: *action, channel: self.resolve(*subject, prefix.renaming), arity: objects.len() })
    }

    /// `u(x⃗).p | ū(x⃗).q → (νx⃗)(p | q)`. The other summands of the two threads are discarded.
    pub fn react(&mut self, store: &mut Store, reaction: Reaction) -> Checked<()> {
        let input = self.port(store, reaction.input)?;
        let output = self.port(store, reaction.output)?;
        require(reaction.input.thread != reaction.output.thread, Refusal::Evidence)?;
        require(!input.action.output && output.action.output, Refusal::Evidence)?;
        require(input.channel == output.channel && input.arity == output.arity, Refusal::Evidence)?;
        let shared: Vec<_> = (0..input.arity).map(|_| store.fresh()).collect();
        self.hidden.extend(&shared);
        self.act(store, reaction.input, &shared)?;
        self.act(store, reaction.output, &shared)
    }

    /// The process that it stands for.
    pub fn process(&self, store: &mut Store) -> Process {
        let mut parts: Vec<_> = self.equators.iter().map(|&[x, y]| store.equator(x, y)).collect();
        for thread in self.threads.iter().flatten() {
            let mut part = thread.whole.process;
            for pairs in self.pending(thread.whole.renaming) {
                part = store.rename(pairs, part);
            }
            parts.push(part);
        }
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }

    fn thread(&self, number: u32) -> Option<&Thread> {
        self.threads.get(number as usize)?.as_ref()
    }

    fn prefix(&self, offer: Offer) -> Checked<Renamed> {
        let prefix = self.thread(offer.thread).and_then(|thread| thread.prefixes.get(offer.summand as usize));
        prefix.copied().ok_or(Refusal::Evidence)
    }

    /// Innermost first.
    fn pending(&self, innermost: Option<u32>) -> impl Iterator<Item = &[(Name, Name)]> {
        let at = |position: Option<u32>| position.map(|position| &self.renamings[position as usize]);
        std::iter::successors(at(innermost), move |renaming| at(renaming.outer)).map(|renaming| &*renaming.pairs)
    }

    /// The channel that a name stands for under some renamings. Of two pairs for one name, the later counts.
    fn resolve(&self, mut name: Name, renaming: Option<u32>) -> Name {
        for pairs in self.pending(renaming) {
            name = pairs.iter().rfind(|(own, _)| *own == name).map_or(name, |&(_, target)| target);
        }
        self.channel(name)
    }

    fn under(&mut self, pairs: Box<[(Name, Name)]>, process: Process, outer: Option<u32>) -> Renamed {
        if pairs.is_empty() {
            return Renamed { process, renaming: outer };
        }
        self.renamings.push(Renaming { pairs, outer });
        Renamed { process, renaming: Some(count(self.renamings.len() - 1)) }
    }

    fn act(&mut self, store: &mut Store, offer: Offer, shared: &[Name]) -> Checked<()> {
        let prefix = self.prefix(offer)?;
        let ProcessShape::Prefix { action, objects, body, .. } = store.process_shape(prefix.process) else {
            return Err(Refusal::Shape);
        };
        if !action.replicated {
            self.threads[offer.thread as usize] = None;
        }
        let pairs = objects.iter().copied().zip(shared.iter().copied()).collect();
        let continuation = self.under(pairs, *body, prefix.renaming);
        self.spread(store, continuation);
        Ok(())
    }

    fn spread(&mut self, store: &mut Store, whole: Renamed) {
        let mut pending = vec![whole];
        while let Some(Renamed { process, renaming }) = pending.pop() {
            match store.process_shape(process).clone() {
                ProcessShape::Parallel(parts) => {
                    pending.extend(parts.iter().rev().map(|&process| Renamed { process, renaming }));
                }
                ProcessShape::Equator(x, y) => self.equate([x, y].map(|name| self.resolve(name, renaming))),
                ProcessShape::Hide(names, body) => {
                    let pairs: Box<[_]> = names.iter().map(|&name| (name, store.fresh_like(name))).collect();
                    self.hidden.extend(pairs.iter().map(|&(_, fresh)| fresh));
                    pending.push(self.under(pairs, body, renaming));
                }
                ProcessShape::Rename(pairs, body) => pending.push(self.under(pairs, body, renaming)),
                ProcessShape::Prefix { .. } | ProcessShape::Choice(_) | ProcessShape::Unknown(..) => {
                    let whole = Renamed { process, renaming };
                    let prefixes = self.prefixes(store, whole);
                    self.threads.push(Some(Thread { whole, prefixes }));
                }
            }
        }
    }

    /// Those that a thread offers.
    fn prefixes(&mut self, store: &Store, thread: Renamed) -> Vec<Renamed> {
        let mut prefixes = Vec::new();
        let mut pending = vec![thread];
        while let Some(Renamed { process, renaming }) = pending.pop() {
            match store.process_shape(process) {
                ProcessShape::Prefix { .. } => prefixes.push(Renamed { process, renaming }),
                ProcessShape::Choice(summands) => {
                    pending.extend(summands.iter().rev().map(|&process| Renamed { process, renaming }));
                }
                ProcessShape::Rename(pairs, body) => pending.push(self.under(pairs.clone(), *body, renaming)),
                ProcessShape::Unknown(..) => {}
                // None of these is a thread or a summand.
                ProcessShape::Parallel(_) | ProcessShape::Equator(..) | ProcessShape::Hide(..) => {}
            }
        }
        prefixes
    }

    fn equate(&mut self, mut channels: [Name; 2]) {
        let descendants = |name| self.descendants.get(&name).copied().unwrap_or(0);
        channels.sort_by_key(|&name| descendants(name));
        let [small, large] = channels;
        if small != large {
            let joined = descendants(small) + descendants(large) + 1;
            self.descendants.insert(large, joined);
            self.parents.insert(small, large);
            self.equators.push(channels);
        }
    }
}
