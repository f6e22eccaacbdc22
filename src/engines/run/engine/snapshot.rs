//! The state of a run, written out as a process.

use super::Engine;
use super::code::Compiled;
use super::heap::Heap;
use crate::kernel::{Name, Process, Store};

/// The reduction that comes next.
#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    pub channel: Name,
    /// Whether one of the two prefixes is replicated, and whether one is a summand.
    pub has_server: bool,
    pub has_choice: bool,
}

/// The state of a run, as `(ν hidden)(equators | threads)`.
pub struct Snapshot {
    pub hidden: Vec<Name>,
    /// Each free name that is fused with an earlier one, and the first of its class.
    pub equators: Vec<(Name, Name)>,
    /// Each is a prefix or a choice of the first process, under a renaming.
    pub threads: Vec<Process>,
    pub next: Option<Meeting>,
}

impl Snapshot {
    pub fn process(&self, store: &mut Store) -> Process {
        let mut parts = Vec::new();
        for &(name, first) in &self.equators {
            parts.push(store.equator(first, name));
        }
        parts.extend(&self.threads);
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }
}

/// One name for each class of fused channels: a free name if the class has one, and else a fresh one, which is hidden.
struct ChannelNames {
    by_root: Vec<Option<Name>>,
    hidden: Vec<Name>,
}

impl ChannelNames {
    fn new(code: &Compiled, heap: &Heap) -> ChannelNames {
        let mut by_root: Vec<_> = code.free.iter().copied().map(Some).collect();
        by_root.resize(heap.channels.len(), None);
        ChannelNames { by_root, hidden: Vec::new() }
    }

    fn name(&mut self, heap: &mut Heap, store: &mut Store, channel: u32) -> Name {
        let root = heap.find(channel) as usize;
        if let Some(known) = self.by_root[root] {
            return known;
        }
        let fresh = store.fresh_like(heap.channels[root].model);
        self.by_root[root] = Some(fresh);
        self.hidden.push(fresh);
        fresh
    }
}

impl Engine {
    pub fn snapshot(&mut self, store: &mut Store) -> Snapshot {
        let Engine { code, heap, .. } = self;
        let mut names = ChannelNames::new(code, heap);
        let mut equators = Vec::new();
        for (&free, channel) in code.free.iter().zip(0..) {
            let first = names.name(heap, store, channel);
            if first != free {
                equators.push((free, first));
            }
        }
        let mut threads = Vec::new();
        for thread in heap.waiting_threads() {
            let guard = &code.guards[heap.threads[thread as usize] as usize];
            let mut pairs = Vec::with_capacity(guard.captured.len());
            for (&own, position) in guard.captured.iter().zip(0..) {
                let channel = heap.captured(thread, position);
                pairs.push((own, names.name(heap, store, channel)));
            }
            threads.push(store.rename(&pairs, guard.process));
        }
        let mut next = None;
        if let Some(redex) = heap.redex() {
            let branches = redex.offers.map(|offer| &code.branches[offer.branch as usize]);
            next = Some(Meeting {
                channel: names.name(heap, store, redex.root),
                has_server: branches.iter().any(|branch| branch.replicated),
                has_choice: branches.iter().any(|branch| branch.is_summand),
            });
        }
        Snapshot { hidden: names.hidden, equators, threads, next }
    }
}
