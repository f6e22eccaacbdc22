//! The channels and threads of a running process.
//!
//! Channels form a union-find forest. A channel has one port for each arity in use, and a port has a queue of inputs
//! and a queue of outputs. A thread is a guard's number followed by the channels that it has captured.

use super::code::Code;
use crate::kernel::Name;
use std::collections::VecDeque;

/// The end of a list; and in place of its guard, a thread that has acted.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Channel {
    parent: u32,
    first_port: u32,
    /// The binder that made it.
    pub model: Name,
}

/// One branch of a thread, waiting in a queue.
#[derive(Clone, Copy)]
pub struct Offer {
    pub thread: u32,
    pub branch: u32,
    next: u32,
}

/// The waiting offers of one polarity, and a summary of all that have ever waited there.
#[derive(Clone, Copy)]
struct Queue {
    head: u32,
    tail: u32,
    seen: u8,
    has_server: bool,
    has_discarded: bool,
}

const EMPTY: Queue = Queue { head: NONE, tail: NONE, seen: 0, has_server: false, has_discarded: false };

#[derive(Clone, Copy)]
struct Port {
    arity: u32,
    next: u32,
    /// Inputs, then outputs.
    queues: [Queue; 2],
    is_scheduled: bool,
}

impl Port {
    /// Whether, in some order of the same reductions, an offer that has come here has a choice of partners.
    fn is_contested(&self) -> bool {
        let [a, b] = self.queues;
        let serves = |one: Queue, other: Queue| one.seen == 1 && (one.has_server || other.seen == 1);
        a.seen > 0 && b.seen > 0 && (a.has_discarded || b.has_discarded || !(serves(a, b) || serves(b, a)))
    }
}

#[derive(Default)]
pub struct Heap {
    /// The free names come first, and stay in place.
    pub channels: Vec<Channel>,
    ports: Vec<Port>,
    offers: Vec<Offer>,
    pub threads: Vec<u32>,
    /// The channel and arity of each port that may have a redex, in turn.
    agenda: VecDeque<(u32, u32)>,
    /// Whether a port has ever been contested, and whether a step may ever have been one of several possible.
    pub was_contested: bool,
    pub has_branched: bool,
}

impl Heap {
    pub fn bytes(&self) -> usize {
        let channels = size_of_val(&self.channels[..]);
        let ports = size_of_val(&self.ports[..]);
        channels + ports + size_of_val(&self.offers[..]) + size_of_val(&self.threads[..])
    }

    pub fn channel(&mut self, model: Name) -> u32 {
        let id = self.channels.len() as u32;
        self.channels.push(Channel { parent: id, first_port: NONE, model });
        id
    }

    pub fn find(&mut self, mut channel: u32) -> u32 {
        loop {
            let parent = self.channels[channel as usize].parent;
            if parent == channel {
                return channel;
            }
            let grandparent = self.channels[parent as usize].parent;
            self.channels[channel as usize].parent = grandparent;
            channel = grandparent;
        }
    }

    /// The port of a root channel for this arity.
    fn port(&mut self, root: u32, arity: u32) -> usize {
        let first = self.channels[root as usize].first_port;
        let mut port = first;
        while port != NONE {
            if self.ports[port as usize].arity == arity {
                return port as usize;
            }
            port = self.ports[port as usize].next;
        }
        self.channels[root as usize].first_port = self.ports.len() as u32;
        self.ports.push(Port { arity, next: first, queues: [EMPTY; 2], is_scheduled: false });
        self.ports.len() - 1
    }

    /// Notes a change in a port.
    fn review(&mut self, root: u32, port: usize) {
        let port = &mut self.ports[port];
        self.was_contested |= port.is_contested();
        if !port.is_scheduled && port.queues.iter().all(|queue| queue.head != NONE) {
            port.is_scheduled = true;
            self.agenda.push_back((root, port.arity));
        }
    }

    /// Puts a chain of offers at the back of a queue.
    fn append(&mut self, port: usize, side: usize, head: u32, tail: u32) {
        let queue = &mut self.ports[port].queues[side];
        match queue.head {
            NONE => queue.head = head,
            _ => self.offers[queue.tail as usize].next = head,
        }
        queue.tail = tail;
    }

    fn enqueue(&mut self, port: usize, side: usize, thread: u32, branch: u32) {
        let id = self.offers.len() as u32;
        self.offers.push(Offer { thread, branch, next: NONE });
        self.append(port, side, id, id);
    }

    pub fn offer(&mut self, code: &Code, channel: u32, thread: u32, branch: u32) {
        let root = self.find(channel);
        let prefix = &code.branches[branch as usize];
        let port = self.port(root, prefix.objects.len() as u32);
        let side = usize::from(prefix.output);
        self.enqueue(port, side, thread, branch);
        let queue = &mut self.ports[port].queues[side];
        queue.seen = queue.seen.saturating_add(1);
        queue.has_server |= prefix.replicated;
        self.review(root, port);
    }

    /// Notes that a summand waiting on this channel has lost to another.
    pub fn discard(&mut self, code: &Code, channel: u32, branch: u32) {
        let root = self.find(channel);
        let prefix = &code.branches[branch as usize];
        let port = self.port(root, prefix.objects.len() as u32);
        self.ports[port].queues[usize::from(prefix.output)].has_discarded = true;
        self.review(root, port);
    }

    /// The older channel stays the root, so a class with a free name is known by one.
    pub fn fuse(&mut self, x: u32, y: u32) {
        let x = self.find(x);
        let y = self.find(y);
        if x == y {
            return;
        }
        let root = x.min(y);
        let other = x.max(y) as usize;
        self.channels[other].parent = root;
        let mut moving = std::mem::replace(&mut self.channels[other].first_port, NONE);
        while moving != NONE {
            let Port { arity, next, queues, .. } = self.ports[moving as usize];
            let port = self.port(root, arity);
            for (side, from) in queues.into_iter().enumerate() {
                if from.head != NONE {
                    self.append(port, side, from.head, from.tail);
                }
                let queue = &mut self.ports[port].queues[side];
                queue.seen = queue.seen.saturating_add(from.seen);
                queue.has_server |= from.has_server;
                queue.has_discarded |= from.has_discarded;
            }
            self.review(root, port);
            moving = next;
        }
    }

    /// The first offer of a queue, once those of spent threads are dropped.
    fn front(&mut self, port: usize, side: usize) -> Option<Offer> {
        let queue = &mut self.ports[port].queues[side];
        loop {
            let offer = *self.offers.get(queue.head as usize)?;
            if self.threads[offer.thread as usize] != NONE {
                return Some(offer);
            }
            queue.head = offer.next;
        }
    }

    /// Takes the first offer off a queue that has one. If it `stays`, it goes to the back.
    fn shift(&mut self, port: usize, side: usize, stays: bool) {
        let queue = &mut self.ports[port].queues[side];
        let first = queue.head;
        queue.head = std::mem::replace(&mut self.offers[first as usize].next, NONE);
        if stays {
            self.append(port, side, first, first);
        }
    }

    /// Brings an input and an output of two threads to the front. Two summands of one choice do not meet.
    fn partners(&mut self, port: usize) -> Option<[Offer; 2]> {
        let mut pair = [self.front(port, 0)?, self.front(port, 1)?];
        for side in 0..2 {
            let start = pair[side].branch;
            while pair[0].thread == pair[1].thread {
                self.shift(port, side, true);
                pair[side] = self.front(port, side)?;
                if pair[side].branch == start && pair[0].thread == pair[1].thread {
                    break;
                }
            }
        }
        (pair[0].thread != pair[1].thread).then_some(pair)
    }

    /// The channel of the next reduction, its port, and its input and output. Asking again gives the same.
    pub fn redex(&mut self) -> Option<(u32, usize, [Offer; 2])> {
        loop {
            let &(channel, arity) = self.agenda.front()?;
            let root = self.find(channel);
            let port = self.port(root, arity);
            if let Some(pair) = self.partners(port) {
                return Some((root, port, pair));
            }
            self.ports[port].is_scheduled = false;
            self.agenda.pop_front();
        }
    }

    /// Takes the offers that [`Heap::redex`] gave. Servers and busy ports go to the back, so that none starves.
    pub fn take(&mut self, root: u32, port: usize, replicated: [bool; 2]) {
        self.has_branched |= self.agenda.len() > 1 || self.ports[port].queues.iter().any(|one| one.head != one.tail);
        for side in 0..2 {
            self.shift(port, side, replicated[side]);
        }
        self.ports[port].is_scheduled = false;
        self.agenda.pop_front();
        self.review(root, port);
    }

    /// The threads that have not acted, oldest first.
    pub fn waiting_threads(&self) -> Vec<u32> {
        let threads = self.offers.iter().map(|offer| offer.thread);
        let mut waiting: Vec<_> = threads.filter(|&thread| self.threads[thread as usize] != NONE).collect();
        waiting.sort_unstable();
        waiting.dedup();
        waiting
    }

    /// Copies into `to` what can still act: the threads that wait on a free channel, on one with a redex, or on one
    /// that such a thread knows. The rest is bisimilar to `1`.
    pub fn collect(&mut self, code: &Code, to: &mut Heap) {
        to.channels.clear();
        to.ports.clear();
        to.offers.clear();
        to.threads.clear();
        to.agenda.clear();
        to.was_contested = self.was_contested;
        to.has_branched = self.has_branched;
        let channels = vec![NONE; self.channels.len()];
        let threads = vec![NONE; self.threads.len()];
        let mut copier = Copier { code, from: self, to, channels, threads };
        for free in 0..code.free.len() {
            let parent = copier.from.find(free as u32);
            copier.to.channels.push(Channel { parent, ..copier.from.channels[free] });
            copier.channels[free] = free as u32;
        }
        while let Some((channel, arity)) = copier.from.agenda.pop_front() {
            let copy = copier.channel(channel);
            copier.to.agenda.push_back((copy, arity));
        }
        let mut scanned = 0;
        while scanned < copier.to.channels.len() {
            copier.ports(scanned);
            scanned += 1;
        }
    }
}

struct Copier<'a> {
    code: &'a Code,
    from: &'a mut Heap,
    to: &'a mut Heap,
    /// Where each channel and each thread has gone.
    channels: Vec<u32>,
    threads: Vec<u32>,
}

impl Copier<'_> {
    /// The copy points at its old ports until [`Copier::ports`] comes to it.
    fn channel(&mut self, channel: u32) -> u32 {
        let root = self.from.find(channel) as usize;
        if self.channels[root] == NONE {
            self.channels[root] = self.to.channels.len() as u32;
            self.to.channels.push(Channel { parent: self.channels[root], ..self.from.channels[root] });
        }
        self.channels[root]
    }

    fn thread(&mut self, thread: usize) -> u32 {
        if self.threads[thread] == NONE {
            let guard = self.from.threads[thread];
            self.threads[thread] = self.to.threads.len() as u32;
            self.to.threads.push(guard);
            for position in 1..=self.code.sources[guard as usize].captured.len() {
                let copy = self.channel(self.from.threads[thread + position]);
                self.to.threads.push(copy);
            }
        }
        self.threads[thread]
    }

    fn ports(&mut self, channel: usize) {
        let mut moving = std::mem::replace(&mut self.to.channels[channel].first_port, NONE);
        while let Some(&old) = self.from.ports.get(moving as usize) {
            let port = self.to.port(channel as u32, old.arity);
            self.to.ports[port].is_scheduled = old.is_scheduled;
            for (side, queue) in old.queues.into_iter().enumerate() {
                self.to.ports[port].queues[side] = Queue { head: NONE, tail: NONE, ..queue };
                let mut waiting = queue.head;
                while let Some(&Offer { thread, branch, next }) = self.from.offers.get(waiting as usize) {
                    if self.from.threads[thread as usize] != NONE {
                        let thread = self.thread(thread as usize);
                        self.to.enqueue(port, side, thread, branch);
                    }
                    waiting = next;
                }
            }
            moving = old.next;
        }
    }
}
