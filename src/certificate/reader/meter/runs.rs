//! The cost of a run of reactions.
//!
//! The meter follows the threads as the kernel numbers them, but of their names it keeps only how many are in scope.

use super::{Meter, Read};
use crate::kernel::{Offer, Process, ProcessShape, Reaction, Refusal, Store};

/// A process, and how many names are bound or renamed around it.
#[derive(Clone, Copy)]
struct Renamed {
    process: Process,
    names: u64,
}

struct Thread {
    whole: Renamed,
    prefixes: Vec<Renamed>,
}

struct Follower<'f> {
    meter: &'f mut Meter,
    store: &'f Store,
    /// `None` for one that has acted and is gone.
    threads: Vec<Option<Thread>>,
}

impl Meter {
    /// The reactions, and building and flattening the process that they lead to.
    pub(super) fn run(&mut self, store: &Store, start: Process, reactions: &[Reaction]) -> Read<()> {
        let mut follower = Follower { meter: self, store, threads: Vec::new() };
        follower.spread(Renamed { process: start, names: 0 })?;
        for reaction in reactions {
            follower.act(reaction.input)?;
            follower.act(reaction.output)?;
        }
        for Thread { whole, .. } in follower.threads.into_iter().flatten() {
            // The kernel reads it for its names, and then flattens it.
            self.flattening(store, [whole.process; 2])?;
        }
        Ok(())
    }
}

impl Follower<'_> {
    fn act(&mut self, offer: Offer) -> Read<()> {
        let slot = self.threads.get_mut(offer.thread as usize).ok_or(Refusal::Evidence)?;
        let offered = slot.as_ref().and_then(|thread| thread.prefixes.get(offer.summand as usize));
        let prefix = *offered.ok_or(Refusal::Evidence)?;
        let ProcessShape::Prefix { action, objects, body, .. } = self.store.process_shape(prefix.process) else {
            return Err(Refusal::Shape.into());
        };
        if !action.replicated {
            *slot = None;
        }
        self.meter.build(1 + objects.len() as u64)?;
        let continuation = self.enter(prefix, objects.len(), *body)?;
        self.spread(continuation)
    }

    /// The body of a binder or a renaming of so many names. The kernel keeps the names in scope in a tree, and copies a
    /// path of that for each one more.
    fn enter(&mut self, outer: Renamed, names: usize, body: Process) -> Read<Renamed> {
        let inner = Renamed { process: body, names: outer.names + names as u64 };
        let levels = u64::BITS - inner.names.leading_zeros();
        self.meter.build(names as u64 * u64::from(levels))?;
        Ok(inner)
    }

    /// An equator and a hidden name are paid for twice, since they stay to the end, and are flattened there.
    fn spread(&mut self, whole: Renamed) -> Read<()> {
        let mut waiting = vec![whole];
        while let Some(next) = waiting.pop() {
            self.meter.build(1)?;
            match self.store.process_shape(next.process) {
                ProcessShape::Parallel(parts) => self.wait_for(parts, next, &mut waiting)?,
                ProcessShape::Equator(..) => self.meter.build(1)?,
                ProcessShape::Hide(names, body) => {
                    self.meter.build(names.len() as u64)?;
                    waiting.push(self.enter(next, names.len(), *body)?);
                }
                ProcessShape::Rename(pairs, body) => waiting.push(self.enter(next, pairs.len(), *body)?),
                // The kernel copies the outermost layer of a thread.
                ProcessShape::Prefix { objects: names, .. } | ProcessShape::Unknown(_, names) => {
                    self.meter.visit(names.len() as u64)?;
                    self.add_thread(next)?;
                }
                ProcessShape::Choice(_) => self.add_thread(next)?,
            }
        }
        Ok(())
    }

    fn add_thread(&mut self, whole: Renamed) -> Read<()> {
        let mut prefixes = Vec::new();
        let mut waiting = vec![whole];
        while let Some(next) = waiting.pop() {
            self.meter.build(1)?;
            match self.store.process_shape(next.process) {
                ProcessShape::Prefix { .. } => prefixes.push(next),
                ProcessShape::Choice(summands) => self.wait_for(summands, next, &mut waiting)?,
                ProcessShape::Rename(pairs, body) => waiting.push(self.enter(next, pairs.len(), *body)?),
                ProcessShape::Unknown(..) => {}
                // None of these is a thread or a summand.
                ProcessShape::Parallel(_) | ProcessShape::Equator(..) | ProcessShape::Hide(..) => {}
            }
        }
        self.threads.push(Some(Thread { whole, prefixes }));
        Ok(())
    }

    /// Puts the parts of a process on a stack, with the leftmost on top.
    fn wait_for(&mut self, parts: &[Process], whole: Renamed, waiting: &mut Vec<Renamed>) -> Read<()> {
        self.meter.visit(parts.len() as u64)?;
        waiting.extend(parts.iter().rev().map(|&process| Renamed { process, ..whole }));
        Ok(())
    }
}
