//! The cost of a run of reactions.
//!
//! The meter follows the threads as the kernel numbers them, but of their names it keeps only how many are renamed.

use super::{Meter, Read};
use crate::kernel::{Offer, Process, ProcessShape, Reaction, Refusal, Store};

/// A process, and the length of the pending renamings around it, through which the kernel looks for each of its names.
#[derive(Clone, Copy)]
struct Renamed {
    process: Process,
    pending: u64,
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

impl Renamed {
    /// A process inside this one, under a renaming of so many more names.
    fn inner(self, process: Process, names: usize) -> Renamed {
        let added = if names == 0 { 0 } else { 1 + names as u64 };
        Renamed { process, pending: self.pending + added }
    }
}

impl Meter {
    /// The reactions, and building and flattening the process that they lead to.
    pub(super) fn run(&mut self, store: &Store, start: Process, reactions: &[Reaction]) -> Read<()> {
        let mut follower = Follower { meter: self, store, threads: Vec::new() };
        follower.spread(Renamed { process: start, pending: 0 })?;
        for reaction in reactions {
            follower.act(reaction.input)?;
            follower.act(reaction.output)?;
        }
        for Thread { whole, .. } in follower.threads.into_iter().flatten() {
            self.build(2 * whole.pending)?;
            self.flattening(store, [whole.process])?;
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
        self.meter.visit(prefix.pending)?;
        self.meter.build(1 + objects.len() as u64)?;
        self.spread(prefix.inner(*body, objects.len()))
    }

    /// An equator and a hidden name are paid for twice, since they stay to the end, and are flattened there.
    fn spread(&mut self, whole: Renamed) -> Read<()> {
        let mut waiting = vec![whole];
        while let Some(next) = waiting.pop() {
            self.meter.build(1)?;
            match self.store.process_shape(next.process) {
                ProcessShape::Parallel(parts) => self.wait_for(parts, next, &mut waiting)?,
                ProcessShape::Equator(..) => {
                    self.meter.visit(2 * next.pending)?;
                    self.meter.build(1)?;
                }
                ProcessShape::Hide(names, body) => {
                    self.meter.build(2 * names.len() as u64)?;
                    waiting.push(next.inner(*body, names.len()));
                }
                ProcessShape::Rename(pairs, body) => {
                    self.meter.build(pairs.len() as u64)?;
                    waiting.push(next.inner(*body, pairs.len()));
                }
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
                ProcessShape::Rename(pairs, body) => {
                    self.meter.build(pairs.len() as u64)?;
                    waiting.push(next.inner(*body, pairs.len()));
                }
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
        waiting.extend(parts.iter().rev().map(|&part| whole.inner(part, 0)));
        Ok(())
    }
}
