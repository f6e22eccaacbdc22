//! Reduction, one step at a time. A step costs only what it uncovers, so a long run can be replayed.
//!
//! A [`Run`] stands for `(ν hidden)(equators | threads)`, where a *thread* is a prefix, a choice or an unknown under a
//! pending renaming. A process is *spread* into that form by the laws of `≡` alone: each hidden name is replaced by a
//! fresh one, and so moves to the top. The equators then act on every thread, so two prefixes are on one channel if the
//! equators lead from one subject to the other. Since `!α.p ≡ α.(p | !α.p)`, a replicated prefix acts and stays.

use super::containers::SharedMap;
use super::{Action, Checked, MAX_SIZE, Name, Process, ProcessShape, Refusal, Store, count, require};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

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

/// A process, with other names for some of its free ones. All the renamings around it are composed into this one.
#[derive(Clone)]
struct Renamed {
    process: Process,
    renaming: SharedMap<Name, Name>,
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
    /// Of the threads that are not gone, together.
    size: usize,
    /// A union-find forest of the equated names. The smaller tree goes under the larger, which keeps paths short.
    parents: FxHashMap<Name, Name>,
    descendants: FxHashMap<Name, usize>,
}

impl Renamed {
    fn image(&self, name: Name) -> Name {
        self.renaming.get(name).unwrap_or(name)
    }

    /// A part of the process, around which these names stand for those. Of two pairs for one name, the later counts.
    fn inner(&self, process: Process, pairs: impl IntoIterator<Item = (Name, Name)>) -> Renamed {
        let mut renaming = self.renaming.clone();
        for (name, image) in pairs {
            renaming.insert(name, image);
        }
        Renamed { process, renaming }
    }

    /// The body of `p[y⃗/x⃗]`. The names `y⃗` are read outside it.
    fn past_renaming(&self, pairs: &[(Name, Name)], body: Process) -> Renamed {
        self.inner(body, pairs.iter().map(|&(name, target)| (name, self.image(target))))
    }

    /// As one process. The renaming is cut down to the names that occur in it, or each thread would repeat all of it.
    fn written(&self, store: &mut Store) -> Process {
        let mut names = BTreeSet::new();
        let mut pending = vec![self.process];
        while let Some(process) = pending.pop() {
            let shape = store.process_shape(process);
            match shape {
                ProcessShape::Equator(x, y) => names.extend([*x, *y]),
                ProcessShape::Prefix { subject, .. } => names.extend([*subject]),
                ProcessShape::Rename(pairs, _) => names.extend(pairs.iter().map(|&(_, target)| target)),
                ProcessShape::Unknown(_, channels) => names.extend(channels),
                ProcessShape::Parallel(_) | ProcessShape::Choice(_) | ProcessShape::Hide(..) => {}
            }
            pending.extend(shape.children());
        }
        let pairs: Vec<_> = names.into_iter().filter_map(|name| Some((name, self.renaming.get(name)?))).collect();
        if pairs.is_empty() { self.process } else { store.rename(&pairs, self.process) }
    }

    /// Those that a thread offers.
    fn prefixes(&self, store: &Store) -> Vec<Renamed> {
        let mut prefixes = Vec::new();
        let mut pending = vec![self.clone()];
        while let Some(next) = pending.pop() {
            match store.process_shape(next.process) {
                ProcessShape::Prefix { .. } => prefixes.push(next),
                ProcessShape::Choice(summands) => {
                    pending.extend(summands.iter().rev().map(|&summand| next.inner(summand, [])));
                }
                ProcessShape::Rename(pairs, body) => pending.push(next.past_renaming(pairs, *body)),
                ProcessShape::Unknown(..) => {}
                // None of these is a thread or a summand.
                ProcessShape::Parallel(_) | ProcessShape::Equator(..) | ProcessShape::Hide(..) => {}
            }
        }
        prefixes
    }
}

impl Run {
    pub fn new(store: &mut Store, process: Process) -> Checked<Run> {
        store.process_extent(process).within_limits()?;
        let mut run = Run::default();
        run.spread(store, Renamed { process, renaming: SharedMap::default() });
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
        Ok(Port { action: *action, channel: self.channel(prefix.image(*subject)), arity: objects.len() })
    }

    /// `u(x⃗).p | ū(x⃗).q → (νx⃗)(p | q)`. The other summands of the two threads are discarded.
    /// Refuses a reduct that is too large to compare, so a server cannot fill the memory.
    pub fn react(&mut self, store: &mut Store, reaction: Reaction) -> Checked<()> {
        let input = self.port(store, reaction.input)?;
        let output = self.port(store, reaction.output)?;
        require(reaction.input.thread != reaction.output.thread, Refusal::Evidence)?;
        require(!input.action.output && output.action.output, Refusal::Evidence)?;
        require(input.channel == output.channel && input.arity == output.arity, Refusal::Evidence)?;
        let shared: Vec<_> = (0..input.arity).map(|_| store.fresh()).collect();
        self.hidden.extend(&shared);
        self.act(store, reaction.input, &shared)?;
        self.act(store, reaction.output, &shared)?;
        require(self.hidden.len() + self.equators.len() + self.size <= MAX_SIZE as usize, Refusal::TooLarge)
    }

    /// The process that it stands for.
    pub fn process(&self, store: &mut Store) -> Process {
        let mut parts: Vec<_> = self.equators.iter().map(|&[x, y]| store.equator(x, y)).collect();
        parts.extend(self.threads.iter().flatten().map(|thread| thread.whole.written(store)));
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }

    fn thread(&self, number: u32) -> Option<&Thread> {
        self.threads.get(number as usize)?.as_ref()
    }

    fn prefix(&self, offer: Offer) -> Checked<&Renamed> {
        let prefix = self.thread(offer.thread).and_then(|thread| thread.prefixes.get(offer.summand as usize));
        prefix.ok_or(Refusal::Evidence)
    }

    fn act(&mut self, store: &mut Store, offer: Offer, shared: &[Name]) -> Checked<()> {
        let prefix = self.prefix(offer)?;
        let ProcessShape::Prefix { action, objects, body, .. } = store.process_shape(prefix.process) else {
            return Err(Refusal::Shape);
        };
        let continuation = prefix.inner(*body, objects.iter().copied().zip(shared.iter().copied()));
        if !action.replicated {
            let gone = self.threads[offer.thread as usize].take().ok_or(Refusal::Evidence)?;
            self.size -= store.process_extent(gone.whole.process).size as usize;
        }
        self.spread(store, continuation);
        Ok(())
    }

    fn spread(&mut self, store: &mut Store, whole: Renamed) {
        let mut pending = vec![whole];
        while let Some(next) = pending.pop() {
            match store.process_shape(next.process).clone() {
                ProcessShape::Parallel(parts) => pending.extend(parts.iter().rev().map(|&part| next.inner(part, []))),
                ProcessShape::Equator(x, y) => self.equate([x, y].map(|name| self.channel(next.image(name)))),
                ProcessShape::Hide(names, body) => {
                    let pairs: Vec<_> = names.iter().map(|&name| (name, store.fresh_like(name))).collect();
                    self.hidden.extend(pairs.iter().map(|&(_, fresh)| fresh));
                    pending.push(next.inner(body, pairs));
                }
                ProcessShape::Rename(pairs, body) => pending.push(next.past_renaming(&pairs, body)),
                ProcessShape::Prefix { .. } | ProcessShape::Choice(_) | ProcessShape::Unknown(..) => {
                    self.size += store.process_extent(next.process).size as usize;
                    self.threads.push(Some(Thread { prefixes: next.prefixes(store), whole: next }));
                }
            }
        }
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
