//! Runs a process along one fair sequence of reductions. A step costs what it touches.
//!
//! The process is compiled once (`code`), and never rewritten. A *guard* is a prefix or a choice in it, and a *branch*
//! is one prefix of a guard. A *thread* is a running copy of a guard: its number, and the channels that its names stand
//! for. Each branch of a thread leaves an *offer* in a queue of its channel, and a channel on which an input and an
//! output both wait goes on the *agenda* (`heap`). A step takes the first channel of the agenda and the first offer of
//! each queue, and starts the two bodies.
//!
//! Take `u(x).'x().1 | 'u⟨v⟩ | v().1`. It starts as three threads: two wait on `u`, and one on `v`.
//!
//! 1. `u` is on the agenda. Its two threads end, and `'x().1` starts as a thread whose `x` is the channel `v`. Nothing
//!    is substituted. Its offer joins the input that waits on `v`, so `v` goes on the agenda.
//! 2. Those two meet. Their bodies start nothing, the agenda is empty, and the run has stopped at `1`.
//!
//! An equator merges two channels, with their queues. A server's offer is not used up, and goes to the back of its
//! queue. From time to time the threads that can still act are copied to a new heap, and the rest, the *garbage*, is
//! dropped. `snapshot` writes the threads out as a process again.

mod code;
mod heap;
mod snapshot;

pub use snapshot::{Meeting, Snapshot};

use super::{Budget, Budgeted, Halt, RunState};
use crate::kernel::{Checked, Process, Store};
use code::{BodyCode, Branch, ChannelRef, Compiled};
use heap::{Heap, NONE, QueuedOffer, Redex};

/// The growth, in bytes, below which unreachable threads are not looked for. The heap then stays in the cache.
const SLACK: usize = 1 << 18;
/// A step that makes more bytes than this counts as several.
const STEP_BYTES: u64 = 512;
/// Channels and threads are numbered in 32 bits, and the heap grows to a few times what is reachable.
const MOST_BYTES: usize = 1 << 31;

pub struct Engine {
    code: Compiled,
    heap: Heap,
    /// Where the next collection copies to.
    spare: Heap,
    /// The channels that the body being started has received or hidden. It is kept here to spare an allocation a step.
    locals: Vec<u32>,
    steps: u64,
    /// The bytes in use after the last collection, and all that were made before it.
    kept: usize,
    made: u64,
    keeps_garbage: bool,
}

impl Engine {
    pub fn new(store: &Store, process: Process) -> Checked<Engine> {
        let code = Compiled::of(store, process)?;
        let mut heap = Heap::default();
        let mut locals = Vec::new();
        for &name in &code.free {
            heap.channel(name);
        }
        start(&code, &mut heap, &mut locals, &code.root, 0);
        let kept = heap.bytes();
        Ok(Engine { code, heap, spare: Heap::default(), locals, steps: 0, kept, made: 0, keeps_garbage: false })
    }

    /// Never drops a thread, so that every state is a reduct up to `≡`.
    pub fn keeping_garbage(self) -> Engine {
        Engine { keeps_garbage: true, ..self }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether unreachable threads may have been dropped on the way.
    pub fn has_collected(&self) -> bool {
        self.made > 0 && !self.keeps_garbage
    }

    /// Whether another run might end otherwise. If this one stops without a race, all have its steps and its end.
    ///
    /// That is so if each step was the only one possible. It is also so if no offer had a choice of partners in any
    /// order of the steps, which a port can tell, since it sums up all the offers that ever came to it.
    pub fn has_raced(&self) -> bool {
        self.heap.was_contested && self.heap.has_branched
    }

    /// Runs for at most this many more steps.
    pub fn advance(&mut self, steps: u64, budget: &Budget) -> Budgeted<RunState> {
        let pause = self.steps.saturating_add(steps);
        while let Some(redex) = self.heap.redex() {
            if self.steps >= budget.steps {
                return Err(Halt::Steps);
            }
            if self.steps >= pause {
                return Ok(RunState::Paused);
            }
            self.fire(redex);
            if self.heap.bytes() > 2 * self.kept + SLACK {
                self.make_room(budget)?;
            }
        }
        Ok(RunState::Stopped)
    }

    pub fn finish(&mut self, budget: &Budget) -> Budgeted<()> {
        self.advance(u64::MAX, budget)?;
        Ok(())
    }

    fn make_room(&mut self, budget: &Budget) -> Budgeted<()> {
        crate::memory::require(self.heap.bytes());
        self.made += (self.heap.bytes() - self.kept) as u64;
        if !self.keeps_garbage {
            self.collect();
        }
        self.kept = self.heap.bytes();
        if self.kept > budget.bytes().min(MOST_BYTES) {
            return Err(Halt::Memory);
        }
        if self.made / STEP_BYTES > budget.steps { Err(Halt::Steps) } else { Ok(()) }
    }

    /// Drops the threads that can never act.
    pub fn collect(&mut self) {
        self.heap.collect(&self.code, &mut self.spare);
        std::mem::swap(&mut self.heap, &mut self.spare);
        self.kept = self.heap.bytes();
    }

    /// `u(x⃗).p | ū(x⃗).q → (νx⃗)(p | q)`
    fn fire(&mut self, redex: Redex) {
        let Engine { code, heap, locals, .. } = self;
        let [input, output] = redex.offers;
        let receiver = &code.branches[input.branch as usize];
        let sender = &code.branches[output.branch as usize];
        heap.take(redex, [receiver.replicated, sender.replicated]);
        retire(code, heap, input, receiver);
        retire(code, heap, output, sender);
        locals.clear();
        for (received, sent) in receiver.objects.iter().zip(&sender.objects) {
            let received_alias = received.alias.map(|alias| read(heap, &[], input.thread, alias));
            let sent_alias = sent.alias.map(|alias| read(heap, &[], output.thread, alias));
            let channel = match (received_alias, sent_alias) {
                (None, None) => heap.channel(received.name),
                (Some(only), None) | (None, Some(only)) => only,
                (Some(x), Some(y)) => {
                    heap.fuse(x, y);
                    x
                }
            };
            locals.push(channel);
        }
        start(code, heap, locals, &receiver.body, input.thread);
        locals.truncate(sender.objects.len());
        start(code, heap, locals, &sender.body, output.thread);
        self.steps += 1;
    }
}

/// Ends the thread whose offer has been taken, unless it is a server. Its other summands lose.
#[inline]
fn retire(code: &Compiled, heap: &mut Heap, offer: QueuedOffer, branch: &Branch) {
    if branch.replicated {
        return;
    }
    let guard = std::mem::replace(&mut heap.threads[offer.thread as usize], NONE);
    if branch.is_summand {
        for loser in code.guards[guard as usize].branches.clone().filter(|&other| other != offer.branch) {
            let subject = read(heap, &[], offer.thread, code.branches[loser as usize].subject);
            heap.discard(code, subject, loser);
        }
    }
}

/// The channel that a name stands for, in a body of this thread.
fn read(heap: &Heap, locals: &[u32], thread: u32, reference: ChannelRef) -> u32 {
    match reference {
        ChannelRef::Free(channel) => channel,
        ChannelRef::Captured(position) => heap.captured(thread, position),
        ChannelRef::Local(position) => locals[position as usize],
    }
}

/// Sets a body of this thread going. `locals` has the objects of its prefix.
fn start(code: &Compiled, heap: &mut Heap, locals: &mut Vec<u32>, body: &BodyCode, parent: u32) {
    for &model in &body.hidden {
        locals.push(heap.channel(model));
    }
    for &[x, y] in &body.equators {
        heap.fuse(read(heap, locals, parent, x), read(heap, locals, parent, y));
    }
    for guard in &body.guards {
        let thread = heap.threads.len() as u32;
        heap.threads.push(guard.id);
        for &captured in &guard.captures {
            heap.threads.push(read(heap, locals, parent, captured));
        }
        for branch in guard.branches.clone() {
            let subject = read(heap, &[], thread, code.branches[branch as usize].subject);
            heap.offer(code, subject, thread, branch);
        }
    }
}
