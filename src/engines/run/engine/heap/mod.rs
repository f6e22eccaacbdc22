//! The channels and threads of a running process.
//!
//! Channels form a union-find forest. A channel has one port for each arity in use, and a port has a queue of inputs
//! and a queue of outputs. A thread is a guard's number followed by the channels that it has captured.

mod collect;

use super::code::{Branch, Compiled};
use crate::kernel::Name;
use std::collections::VecDeque;

/// The end of a list; and in place of its guard, a thread that has acted.
pub const NONE: u32 = u32::MAX;

/// The polarities, as positions among the queues of a port and the offers of a redex.
const INPUT: usize = 0;
const OUTPUT: usize = 1;

fn polarity_of(branch: &Branch) -> usize {
    if branch.output { OUTPUT } else { INPUT }
}

#[derive(Clone, Copy)]
pub struct Channel {
    parent: u32,
    first_port: u32,
    /// The binder that made it.
    pub model: Name,
}

/// One branch of a thread, waiting in a queue.
#[derive(Clone, Copy)]
pub struct QueuedOffer {
    pub thread: u32,
    pub branch: u32,
    next: u32,
}

/// The waiting offers of one polarity, and a summary of all that have ever waited there.
#[derive(Clone, Copy)]
struct Queue {
    head: u32,
    tail: u32,
    /// How many have come, up to 255.
    seen: u8,
    has_server: bool,
    /// Whether one was a summand that lost to another.
    has_discarded: bool,
}

const EMPTY: Queue = Queue { head: NONE, tail: NONE, seen: 0, has_server: false, has_discarded: false };

#[derive(Clone, Copy)]
struct Port {
    arity: u32,
    next: u32,
    /// By polarity.
    queues: [Queue; 2],
    /// Whether it is on the agenda.
    is_scheduled: bool,
}

impl Port {
    /// Whether, in some order of the same reductions, an offer that has come here has a choice of partners.
    fn is_contested(&self) -> bool {
        let [inputs, outputs] = self.queues;
        if inputs.seen == 0 || outputs.seen == 0 {
            return false;
        }
        // There is no choice if a lone offer is a server, or has a lone partner.
        let serves = |one: Queue, other: Queue| one.seen == 1 && (one.has_server || other.seen == 1);
        inputs.has_discarded || outputs.has_discarded || !(serves(inputs, outputs) || serves(outputs, inputs))
    }
}

/// A port, by what finds it again after its channel has been fused or copied.
#[derive(Clone, Copy)]
struct PortAddress {
    channel: u32,
    arity: u32,
}

/// An input and an output that can meet.
#[derive(Clone, Copy)]
pub struct Redex {
    /// The root of their channel.
    pub root: u32,
    port: usize,
    /// By polarity.
    pub offers: [QueuedOffer; 2],
}

#[derive(Default)]
pub struct Heap {
    /// The free names come first, and stay in place.
    pub channels: Vec<Channel>,
    ports: Vec<Port>,
    offers: Vec<QueuedOffer>,
    pub threads: Vec<u32>,
    /// Each port that may have a redex, in turn.
    agenda: VecDeque<PortAddress>,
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

    /// The channel that a thread has captured at this position.
    pub fn captured(&self, thread: u32, position: u32) -> u32 {
        self.threads[thread as usize + 1 + position as usize]
    }

    /// A new channel.
    pub fn channel(&mut self, model: Name) -> u32 {
        let id = self.channels.len() as u32;
        self.channels.push(Channel { parent: id, first_port: NONE, model });
        id
    }

    /// The root of a channel, which stands for all that are fused with it.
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
            self.agenda.push_back(PortAddress { channel: root, arity: port.arity });
        }
    }

    /// Puts a chain of offers at the back of a queue.
    fn append(&mut self, port: usize, polarity: usize, head: u32, tail: u32) {
        let queue = &mut self.ports[port].queues[polarity];
        if queue.head == NONE {
            queue.head = head;
        } else {
            self.offers[queue.tail as usize].next = head;
        }
        queue.tail = tail;
    }

    fn enqueue(&mut self, port: usize, polarity: usize, thread: u32, branch: u32) {
        let id = self.offers.len() as u32;
        self.offers.push(QueuedOffer { thread, branch, next: NONE });
        self.append(port, polarity, id, id);
    }

    pub fn offer(&mut self, code: &Compiled, channel: u32, thread: u32, branch: u32) {
        let root = self.find(channel);
        let prefix = &code.branches[branch as usize];
        let port = self.port(root, prefix.objects.len() as u32);
        let polarity = polarity_of(prefix);
        self.enqueue(port, polarity, thread, branch);
        let queue = &mut self.ports[port].queues[polarity];
        queue.seen = queue.seen.saturating_add(1);
        queue.has_server |= prefix.replicated;
        self.review(root, port);
    }

    /// Notes that a summand waiting on this channel has lost to another.
    pub fn discard(&mut self, code: &Compiled, channel: u32, branch: u32) {
        let root = self.find(channel);
        let prefix = &code.branches[branch as usize];
        let port = self.port(root, prefix.objects.len() as u32);
        self.ports[port].queues[polarity_of(prefix)].has_discarded = true;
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
            for (polarity, from) in queues.into_iter().enumerate() {
                if from.head != NONE {
                    self.append(port, polarity, from.head, from.tail);
                }
                let queue = &mut self.ports[port].queues[polarity];
                queue.seen = queue.seen.saturating_add(from.seen);
                queue.has_server |= from.has_server;
                queue.has_discarded |= from.has_discarded;
            }
            self.review(root, port);
            moving = next;
        }
    }

    /// The first offer of a queue, once those of spent threads are dropped.
    fn front(&mut self, port: usize, polarity: usize) -> Option<QueuedOffer> {
        let queue = &mut self.ports[port].queues[polarity];
        loop {
            let offer = *self.offers.get(queue.head as usize)?;
            if self.threads[offer.thread as usize] != NONE {
                return Some(offer);
            }
            queue.head = offer.next;
        }
    }

    /// Takes the first offer off a queue that has one. If it `stays`, it goes to the back.
    fn shift(&mut self, port: usize, polarity: usize, stays: bool) {
        let queue = &mut self.ports[port].queues[polarity];
        let first = queue.head;
        queue.head = std::mem::replace(&mut self.offers[first as usize].next, NONE);
        if stays {
            self.append(port, polarity, first, first);
        }
    }

    /// Brings an input and an output of two threads to the front. Two summands of one choice do not meet.
    fn partners(&mut self, port: usize) -> Option<[QueuedOffer; 2]> {
        let mut pair = [self.front(port, INPUT)?, self.front(port, OUTPUT)?];
        for polarity in [INPUT, OUTPUT] {
            let start = pair[polarity].branch;
            while pair[INPUT].thread == pair[OUTPUT].thread {
                self.shift(port, polarity, true);
                pair[polarity] = self.front(port, polarity)?;
                if pair[polarity].branch == start && pair[INPUT].thread == pair[OUTPUT].thread {
                    break;
                }
            }
        }
        (pair[INPUT].thread != pair[OUTPUT].thread).then_some(pair)
    }

    /// The next reduction. Asking again gives the same.
    pub fn redex(&mut self) -> Option<Redex> {
        loop {
            let &PortAddress { channel, arity } = self.agenda.front()?;
            let root = self.find(channel);
            let port = self.port(root, arity);
            if let Some(offers) = self.partners(port) {
                return Some(Redex { root, port, offers });
            }
            self.ports[port].is_scheduled = false;
            self.agenda.pop_front();
        }
    }

    /// Takes the offers that [`Heap::redex`] gave. Servers and busy ports go to the back, so that none starves.
    pub fn take(&mut self, Redex { root, port, .. }: Redex, replicated: [bool; 2]) {
        self.has_branched |= self.agenda.len() > 1 || self.ports[port].queues.iter().any(|one| one.head != one.tail);
        for polarity in [INPUT, OUTPUT] {
            self.shift(port, polarity, replicated[polarity]);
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
}
