//! The threads beside the main loop: one that reads messages, and the workers that do jobs.

use super::job::{Done, Errand, Job};
use super::transport::{self, Message};
use crate::assist::Effort;
use crate::memory::thread_builder;
use rustc_hash::FxHashMap;
use std::sync::mpsc::{SendError, Sender, channel};

/// What the threads tell the main loop.
pub enum Event {
    Received(Message),
    Done(Done, Job),
    EndOfInput,
}

pub fn start_reader(events: Sender<Event>) -> std::io::Result<()> {
    std::thread::Builder::new().spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(message) = transport::receive(&mut input) {
            if events.send(Event::Received(message)).is_err() {
                return;
            }
        }
        let _ = events.send(Event::EndOfInput);
    })?;
    Ok(())
}

/// Each lane has a worker of its own, so that a slow check never delays a quicker one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lane {
    Diagnoses(Effort),
    Answers(Effort),
}

pub struct Workers {
    events: Sender<Event>,
    queues: FxHashMap<Lane, Sender<Job>>,
}

impl Workers {
    pub fn new(events: Sender<Event>) -> Workers {
        Workers { events, queues: FxHashMap::default() }
    }

    /// Where no thread can be had, the job is done here and now.
    pub fn submit(&mut self, job: Job) {
        let lane = match job.errand {
            Errand::Diagnose => Lane::Diagnoses(job.effort),
            Errand::Answer(..) => Lane::Answers(job.effort),
        };
        if !self.queues.contains_key(&lane)
            && let Some(queue) = self.start()
        {
            self.queues.insert(lane, queue);
        }
        let Some(queue) = self.queues.get(&lane) else { return perform(job, &self.events) };
        if let Err(SendError(job)) = queue.send(job) {
            perform(job, &self.events);
        }
    }

    /// The threads are never joined, so that no slow claim keeps the server from ending.
    fn start(&self) -> Option<Sender<Job>> {
        let events = self.events.clone();
        let (queue, jobs) = channel::<Job>();
        let work = move || {
            for job in jobs {
                perform(job, &events);
            }
        };
        thread_builder()?.spawn(work).ok()?;
        Some(queue)
    }
}

fn perform(job: Job, events: &Sender<Event>) {
    if job.is_wanted() {
        let done = job.perform();
        // This fails only once the main loop has ended.
        let _ = events.send(Event::Done(done, job));
    }
}
