//! The workers. Each effort has its own, so that a slow check never delays a quicker one.

use super::definition::Library;
use super::diagnostics::{self, Report};
use super::document::Document;
use super::requests::Handler;
use super::server::Event;
use crate::engines::{run, search};
use crate::language::elaborate::{Checker, Options};
use crate::language::report::Outcome;
use crate::language::source::Source;
use crate::memory::{attempt, thread_builder};
use lsp_server::RequestId;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Weak};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effort {
    Glance,
    Moderate,
    /// The default budgets of `pieq check`, except that every search is bounded, since none can be interrupted.
    Full,
}

impl Effort {
    pub fn next(self) -> Option<Effort> {
        match self {
            Effort::Glance => Some(Effort::Moderate),
            Effort::Moderate => Some(Effort::Full),
            Effort::Full => None,
        }
    }

    fn options(self) -> Options {
        let share = [400, 20, 1][self as usize];
        let run = run::Budget::default();
        Options {
            search: search::Budget { search_steps: Some(search::Budget::default().steps() / share) },
            run: run::Budget { steps: run.steps / share, states: run.states / share, ..run },
            ..Options::default()
        }
    }
}

/// The main loop holds it for as long as it wants the result of a job.
pub type Interest = Arc<()>;

/// All that a job may look at.
pub struct Context {
    pub document: Arc<Document>,
    pub open: Vec<Arc<Document>>,
    pub library: Arc<Library>,
    pub effort: Effort,
    pub interest: Weak<()>,
}

impl Context {
    pub fn is_wanted(&self) -> bool {
        self.interest.strong_count() > 0
    }

    /// Its names are those of the document's syntax, and its imports read the open files as they stand in the editor.
    pub fn checker(&self) -> Checker {
        let mut checker = Checker::new(self.effort.options());
        checker.names = self.document.syntax().names.clone();
        for open in &self.open {
            checker.overlay(&open.path, open.written.clone());
        }
        checker
    }

    /// Checks a text in the place of the document, for as long as that is wanted.
    pub fn check(&self, checker: &mut Checker, text: &str) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        let source = Source::new(&self.document.syntax().mapped.source.name, text);
        checker.check_source(source, &self.document.path, &mut |outcome| {
            outcomes.push(outcome);
            self.is_wanted()
        });
        outcomes
    }

    /// Whether an outcome is of the document, and not of an import.
    pub fn owns(&self, outcome: &Outcome) -> bool {
        outcome.source.name == self.document.syntax().mapped.source.name
    }
}

/// The answer needs more effort.
pub struct Unsettled;

pub enum Task {
    Diagnose,
    Answer(RequestId, Handler),
}

pub struct Job {
    pub context: Context,
    pub task: Task,
}

pub enum Done {
    Diagnosed(Report),
    Answered(Result<Value, Unsettled>),
    OutOfMemory,
    Panicked,
}

pub struct Workers {
    events: Sender<Event>,
    /// By effort, and by whether they diagnose.
    queues: FxHashMap<(Effort, bool), Sender<Job>>,
}

impl Workers {
    pub fn new(events: Sender<Event>) -> Workers {
        Workers { events, queues: FxHashMap::default() }
    }

    /// Where no thread can be had, the job is done here and now.
    pub fn submit(&mut self, job: Job) {
        let kind = (job.context.effort, matches!(job.task, Task::Diagnose));
        if !self.queues.contains_key(&kind)
            && let Some(queue) = self.start()
        {
            self.queues.insert(kind, queue);
        }
        let unsent = match self.queues.get(&kind) {
            Some(queue) => queue.send(job).err().map(|refusal| refusal.0),
            None => Some(job),
        };
        if let Some(job) = unsent {
            let _ = self.events.send(Event::Done(perform(&job), job));
        }
    }

    /// The threads are never joined, so that no slow claim keeps the server from ending.
    fn start(&self) -> Option<Sender<Job>> {
        let events = self.events.clone();
        let (queue, jobs) = channel::<Job>();
        let work = move || {
            let mut wanted = jobs.iter().filter(|job| job.context.is_wanted());
            wanted.try_for_each(|job| events.send(Event::Done(perform(&job), job)).ok())
        };
        thread_builder()?.spawn(work).ok()?;
        Some(queue)
    }
}

fn perform(job: &Job) -> Done {
    let work = || match &job.task {
        Task::Diagnose => Done::Diagnosed(diagnostics::diagnose(&job.context)),
        Task::Answer(_, handler) => Done::Answered(handler(&job.context)),
    };
    let work = || attempt(work).unwrap_or(Done::OutOfMemory);
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Done::Panicked)
}
