//! The garbage collector. It copies breadth first, with the new heap's list of channels as its queue.

use super::{Channel, Heap, NONE, PortAddress, Queue, QueuedOffer};
use crate::engines::run::engine::code::Compiled;

impl Heap {
    /// Copies into `to` what can still act: the threads that wait on a free channel, on one with a redex, or on one
    /// that such a thread knows. The rest is bisimilar to `1`.
    pub fn collect(&mut self, code: &Compiled, to: &mut Heap) {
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
        while let Some(address) = copier.from.agenda.pop_front() {
            let channel = copier.channel(address.channel);
            copier.to.agenda.push_back(PortAddress { channel, ..address });
        }
        let mut scanned = 0;
        while scanned < copier.to.channels.len() {
            copier.ports(scanned);
            scanned += 1;
        }
    }
}

struct Copier<'a> {
    code: &'a Compiled,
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
            for position in 1..=self.code.guards[guard as usize].captured.len() {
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
            for (polarity, queue) in old.queues.into_iter().enumerate() {
                self.to.ports[port].queues[polarity] = Queue { head: NONE, tail: NONE, ..queue };
                let mut waiting = queue.head;
                while let Some(&QueuedOffer { thread, branch, next }) = self.from.offers.get(waiting as usize) {
                    if self.from.threads[thread as usize] != NONE {
                        let thread = self.thread(thread as usize);
                        self.to.enqueue(port, polarity, thread, branch);
                    }
                    waiting = next;
                }
            }
            moving = old.next;
        }
    }
}
