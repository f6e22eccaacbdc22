//! The main loop. It never parses or checks, so it is always ready for the next message.

use super::definition::Library;
use super::diagnostics::Report;
use super::document::{Document, path_of};
use super::requests;
use super::transport::{self, Malformed, send};
use super::work::{Context, Done, Effort, Interest, Job, Task, Unsettled, Workers};
use crate::language::elaborate::paths::real;
use crate::language::limits::MAX_FILE_BYTES;
use crate::language::report::Fault;
use crate::language::source::Span;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Notification as Notice, PublishDiagnostics,
};
use lsp_types::request::{Completion, Initialize, Request as _, Shutdown};
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Result;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

pub enum Event {
    Received(Message),
    Malformed(Malformed),
    Done(Done, Job),
    EndOfInput,
}

#[derive(PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

struct Open {
    document: Arc<Document>,
    /// In its diagnostics.
    _interest: Interest,
    /// The other files that it reads, if they are known.
    imports: Option<Vec<PathBuf>>,
}

struct Pending {
    _interest: Interest,
    /// Editors go on typing while they wait for completions, and filter those that come.
    outlives_changes: bool,
}

struct Server {
    stage: Stage,
    open: BTreeMap<Url, Open>,
    pending: FxHashMap<RequestId, Pending>,
    library: Arc<Library>,
    workers: Workers,
}

/// Serves an editor on standard input and output. The result says whether it asked for the end in good order.
pub fn serve() -> Result<bool> {
    let (events, queue) = mpsc::channel();
    let (open, pending, library) = Default::default();
    let mut server = Server { stage: Stage::Starting, open, pending, library, workers: Workers::new(events.clone()) };
    std::thread::Builder::new().spawn(move || {
        let mut input = std::io::stdin().lock();
        let received = std::iter::from_fn(|| transport::receive(&mut input));
        let received = received.map(|message| message.map_or_else(Event::Malformed, Event::Received));
        received.chain([Event::EndOfInput]).try_for_each(|event| events.send(event).ok())
    })?;
    let served = server.run(queue);
    server.library.remove();
    served?;
    Ok(server.stage == Stage::ShutDown)
}

fn parameters<N: Notice>(params: Value) -> Option<N::Params> {
    serde_json::from_value(params).ok()
}

fn fail(id: RequestId, code: ErrorCode, reason: impl Into<String>) -> Result<()> {
    send(Response::new_err(id, code as i32, reason.into()))
}

fn publish(uri: Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) -> Result<()> {
    send(Notification::new(PublishDiagnostics::METHOD.into(), PublishDiagnosticsParams { uri, diagnostics, version }))
}

impl Server {
    fn run(&mut self, events: mpsc::Receiver<Event>) -> Result<()> {
        for event in events {
            match event {
                Event::EndOfInput => break,
                Event::Received(Message::Notification(notification)) if notification.method == Exit::METHOD => break,
                Event::Received(Message::Notification(notification)) if self.stage == Stage::Running => {
                    self.notice(notification).transpose()?;
                }
                Event::Received(Message::Request(request)) => self.request(request)?,
                Event::Done(done, job) if job.context.is_wanted() => self.finish(done, job)?,
                Event::Malformed(malformed) => transport::refuse(malformed)?,
                Event::Received(_) | Event::Done(..) => {}
            }
        }
        Ok(())
    }

    fn request(&mut self, Request { id, method, params }: Request) -> Result<()> {
        match (&self.stage, method.as_str()) {
            (Stage::Starting, Initialize::METHOD) => {
                self.stage = Stage::Running;
                let info = json!({ "name": "pieq", "version": env!("CARGO_PKG_VERSION") });
                send(Response::new_ok(id, json!({ "capabilities": requests::capabilities(), "serverInfo": info })))
            }
            (Stage::Starting, _) => fail(id, ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Stage::ShutDown, _) => fail(id, ErrorCode::InvalidRequest, "the server has shut down"),
            (_, Initialize::METHOD) => fail(id, ErrorCode::InvalidRequest, "the server is initialised already"),
            (_, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.open.clear();
                send(Response::new_ok(id, ()))
            }
            _ => {
                let uri = params["textDocument"]["uri"].as_str().and_then(|uri| Url::parse(uri).ok());
                let document = uri.and_then(|uri| self.open.get(&uri)).map(|open| open.document.clone());
                match (requests::handler(&method, params), document) {
                    (Err((code, reason)), _) => fail(id, code, reason),
                    (Ok(_), None) => send(Response::new_ok(id, ())),
                    (Ok(handler), Some(document)) => {
                        let _interest = self.submit(document, Task::Answer(id.clone(), handler));
                        self.pending.insert(id, Pending { _interest, outlives_changes: method == Completion::METHOD });
                        Ok(())
                    }
                }
            }
        }
    }

    /// `None` if it is ignored, as one with the wrong parameters is: there is no way to answer it.
    fn notice(&mut self, Notification { method, params }: Notification) -> Option<Result<()>> {
        Some(match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let opened = parameters::<DidOpenTextDocument>(params)?.text_document;
                self.replace(opened.uri, opened.version, opened.text)
            }
            DidChangeTextDocument::METHOD => {
                let mut changed = parameters::<DidChangeTextDocument>(params)?;
                let whole = changed.content_changes.pop().filter(|change| change.range.is_none())?;
                self.replace(changed.text_document.uri, changed.text_document.version, whole.text)
            }
            DidCloseTextDocument::METHOD => {
                let uri = parameters::<DidCloseTextDocument>(params)?.text_document.uri;
                self.open.remove(&uri)?;
                self.diagnose_importers(&uri);
                publish(uri, None, Vec::new())
            }
            // Not every editor watches the disk, so saving is also the way to have imports read again.
            DidSaveTextDocument::METHOD => {
                let uri = parameters::<DidSaveTextDocument>(params)?.text_document.uri;
                if self.open.get(&uri)?.imports.as_ref().is_none_or(|imports| !imports.is_empty()) {
                    self.diagnose(&uri);
                }
                Ok(())
            }
            DidChangeWatchedFiles::METHOD => {
                let changes = parameters::<DidChangeWatchedFiles>(params)?.changes;
                for change in &changes {
                    self.diagnose_importers(&change.uri);
                }
                Ok(())
            }
            Cancel::METHOD => {
                let (id, _) = self.pending.remove_entry(&serde_json::from_value(params.get("id")?.clone()).ok()?)?;
                fail(id, ErrorCode::RequestCanceled, "cancelled")
            }
            _ => return None,
        })
    }

    fn replace(&mut self, uri: Url, version: i32, text: String) -> Result<()> {
        if text.len() as u64 > MAX_FILE_BYTES {
            self.open.remove(&uri);
            let reason = format!("this file is not checked: {}", crate::language::source::ReadError::TooLarge);
            return publish(uri, Some(version), vec![Diagnostic::new_simple(Default::default(), reason)]);
        }
        let document = Arc::new(Document::new(uri.clone(), version, text));
        self.open.insert(uri.clone(), Open { document, _interest: Interest::default(), imports: None });
        self.diagnose(&uri);
        self.diagnose_importers(&uri);
        Ok(())
    }

    /// Starts again, which drops the check that is under way.
    fn diagnose(&mut self, uri: &Url) {
        if let Some(document) = self.open.get(uri).map(|open| open.document.clone()) {
            let _interest = self.submit(document.clone(), Task::Diagnose);
            self.open.insert(uri.clone(), Open { document, _interest, imports: None });
        }
    }

    fn diagnose_importers(&mut self, changed: &Url) {
        let path = real(&path_of(changed));
        let may_read = |open: &Open| open.imports.as_ref().is_none_or(|imports| imports.contains(&path));
        let importers = self.open.iter().filter(|&(uri, open)| uri != changed && may_read(open));
        for uri in &importers.map(|(uri, _)| uri.clone()).collect::<Vec<_>>() {
            self.diagnose(uri);
        }
    }

    fn submit(&mut self, document: Arc<Document>, task: Task) -> Interest {
        let interest = Interest::default();
        let library = self.library.clone();
        let open = self.open.values().map(|open| open.document.clone()).collect();
        let context = Context { document, open, library, effort: Effort::Glance, interest: Arc::downgrade(&interest) };
        self.workers.submit(Job { context, task });
        interest
    }

    fn try_harder(&mut self, mut job: Job) {
        if let Some(effort) = job.context.effort.next() {
            job.context.effort = effort;
            self.workers.submit(job);
        }
    }

    fn finish(&mut self, done: Done, job: Job) -> Result<()> {
        const BUG: &str = "pieq failed on this text; this is a bug, please report it with the file";
        let failure = match done {
            Done::OutOfMemory => Fault::out_of_memory(Span::default()).headline(),
            Done::Diagnosed(_) | Done::Answered(_) | Done::Panicked => BUG.into(),
        };
        let document = job.context.document.clone();
        let Task::Answer(id, _) = &job.task else {
            let Done::Diagnosed(Report { diagnostics, imports, is_settled }) = done else {
                let failure = Diagnostic::new_simple(Default::default(), failure);
                return publish(document.uri.clone(), Some(document.version), vec![failure]);
            };
            self.open.entry(document.uri.clone()).and_modify(|open| open.imports = imports);
            if !is_settled {
                self.try_harder(job);
            }
            return publish(document.uri.clone(), Some(document.version), diagnostics);
        };
        let is_current = self.open.get(&document.uri).is_some_and(|open| Arc::ptr_eq(&open.document, &document));
        let is_stale = !is_current && self.pending.get(id).is_some_and(|pending| !pending.outlives_changes);
        let answer = match done {
            _ if is_stale => fail(id.clone(), ErrorCode::ContentModified, "the text has changed"),
            Done::Answered(Err(Unsettled)) if job.context.effort.next().is_some() => {
                self.try_harder(job);
                return Ok(());
            }
            Done::Answered(result) => send(Response::new_ok(id.clone(), result.unwrap_or_default())),
            _ => fail(id.clone(), ErrorCode::InternalError, failure),
        };
        self.pending.remove(id);
        answer
    }
}
