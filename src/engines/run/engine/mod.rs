//! Runs a process along one fair sequence of reductions. A step costs what it touches.

mod code;
mod heap;

use super::{Budget, Halt, Outcome};
use crate::kernel::{Checked, Name, Process, Store};
use code::{Body, Code, Slot};
use heap::{Heap, NONE, Offer};

/// The growth, in bytes, below which unreachable threads are not looked for. The heap then stays in the cache.
const SLACK: usize = 1 << 18;
/// A step that makes more bytes than this counts as several.
const STEP_BYTES: u64 = 512;
/// Channels and threads are numbered in 32 bits, and the heap grows to a few times what is reachable.
const MOST_BYTES: usize = 1 << 31;

pub struct Engine {
    code: Code,
    heap: Heap,
    /// Where the next collection copies to.
    spare: Heap,
    locals: Vec<u32>,
    steps: u64,
    /// The bytes in use after the last collection, and all that were made before it.
    kept: usize,
    made: u64,
    keeps_garbage: bool,
}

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
        let mut parts: Vec<_> = self.equators.iter().map(|&(x, y)| store.equator(y, x)).collect();
        parts.extend(&self.threads);
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }
}

impl Engine {
    pub fn new(store: &Store, process: Process) -> Checked<Engine> {
        let code = Code::of(store, process)?;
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

    /// Runs for at most this many more steps, and says whether the process has stopped.
    pub fn advance(&mut self, steps: u64, budget: &Budget) -> Outcome<bool> {
        let pause = self.steps.saturating_add(steps);
        while let Some((root, port, offers)) = self.heap.redex() {
            if self.steps >= budget.steps {
                return Err(Halt::Steps);
            }
            if self.steps >= pause {
                return Ok(false);
            }
            self.fire(root, port, offers);
            if self.heap.bytes() > 2 * self.kept + SLACK {
                self.make_room(budget)?;
            }
        }
        Ok(true)
    }

    pub fn finish(&mut self, budget: &Budget) -> Outcome<()> {
        self.advance(u64::MAX, budget).map(drop)
    }

    fn make_room(&mut self, budget: &Budget) -> Outcome<()> {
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
    fn fire(&mut self, root: u32, port: usize, offers: [Offer; 2]) {
        let Engine { code, heap, locals, .. } = self;
        let branches = offers.map(|offer| &code.branches[offer.branch as usize]);
        heap.take(root, port, branches.map(|branch| branch.replicated));
        for (offer, branch) in offers.into_iter().zip(branches).filter(|(_, branch)| !branch.replicated) {
            let guard = std::mem::replace(&mut heap.threads[offer.thread as usize], NONE);
            if branch.is_summand {
                for loser in code.sources[guard as usize].branches.clone().filter(|&other| other != offer.branch) {
                    let subject = read(heap, &[], offer.thread, code.branches[loser as usize].subject);
                    heap.discard(code, subject, loser);
                }
            }
        }
        locals.clear();
        for (&(name, received), &(_, sent)) in branches[0].objects.iter().zip(&branches[1].objects) {
            let alias = |slot: Option<Slot>, offer: Offer| slot.map(|slot| read(heap, &[], offer.thread, slot));
            locals.push(match (alias(received, offers[0]), alias(sent, offers[1])) {
                (None, None) => heap.channel(name),
                (Some(only), None) | (None, Some(only)) => only,
                (Some(x), Some(y)) => {
                    heap.fuse(x, y);
                    x
                }
            });
        }
        for (offer, branch) in offers.into_iter().zip(branches) {
            locals.truncate(branch.objects.len());
            start(code, heap, locals, &branch.body, offer.thread);
        }
        self.steps += 1;
    }

    pub fn snapshot(&mut self, store: &mut Store) -> Snapshot {
        let Engine { code, heap, .. } = self;
        let mut hidden = Vec::new();
        let mut names = vec![None; heap.channels.len()];
        for (&free, name) in code.free.iter().zip(&mut names) {
            *name = Some(free);
        }
        let mut name = |heap: &mut Heap, store: &mut Store, channel| {
            let root = heap.find(channel) as usize;
            *names[root].get_or_insert_with(|| {
                hidden.push(store.fresh_like(heap.channels[root].model));
                hidden[hidden.len() - 1]
            })
        };
        let equators = code.free.iter().zip(0..).map(|(&free, channel)| (free, name(heap, store, channel)));
        let equators = equators.filter(|(free, root)| free != root).collect::<Vec<_>>();
        let mut threads = Vec::new();
        for thread in heap.waiting_threads() {
            let source = &code.sources[heap.threads[thread as usize] as usize];
            let captured = source.captured.iter().zip(thread as usize + 1..);
            let pairs: Vec<_> = captured.map(|(&own, at)| (own, name(heap, store, heap.threads[at]))).collect();
            threads.push(store.rename(&pairs, source.process));
        }
        let next = heap.redex().map(|(root, _, offers)| {
            let branches = offers.map(|offer| &code.branches[offer.branch as usize]);
            Meeting {
                channel: name(heap, store, root),
                has_server: branches.iter().any(|branch| branch.replicated),
                has_choice: branches.iter().any(|branch| branch.is_summand),
            }
        });
        Snapshot { hidden, equators, threads, next }
    }
}

fn read(heap: &Heap, locals: &[u32], thread: u32, slot: Slot) -> u32 {
    match slot {
        Slot::Free(channel) => channel,
        Slot::Captured(position) => heap.threads[thread as usize + 1 + position as usize],
        Slot::Local(position) => locals[position as usize],
    }
}

/// Sets a body of this thread going. `locals` has the objects of its prefix.
fn start(code: &Code, heap: &mut Heap, locals: &mut Vec<u32>, body: &Body, parent: u32) {
    locals.extend(body.hidden.iter().map(|&model| heap.channel(model)));
    for &[x, y] in &body.equators {
        heap.fuse(read(heap, locals, parent, x), read(heap, locals, parent, y));
    }
    for guard in &body.guards {
        let thread = heap.threads.len() as u32;
        heap.threads.push(guard.id);
        for &slot in &guard.captures {
            heap.threads.push(read(heap, locals, parent, slot));
        }
        for branch in guard.branches.clone() {
            heap.offer(code, read(heap, &[], thread, code.branches[branch as usize].subject), thread, branch);
        }
    }
}
