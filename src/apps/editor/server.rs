//! The main loop. It never parses or checks, so it is always ready for the next message.

use super::answers;
use super::buffer::Buffer;
use super::job::{Diagnosed, Done, Errand, Interest, Job};
use super::library::Library;
use super::protocol::{Notification, Question};
use super::snapshot::Snapshot;
use super::transport::{self, ErrorCode, Message, RequestId, ResponseError, respond};
use super::uri::Uri;
use super::workers::{Event, Workers, start_reader};
use crate::assist::Effort;
use crate::language::limits::MAX_FILE_BYTES;
use crate::language::source::ReadError;
use crate::session::paths::real;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

#[derive(Clone, Copy, PartialEq)]
enum Lifecycle {
    Starting,
    Running,
    ShutDown,
}

struct OpenBuffer {
    buffer: Arc<Buffer>,
    /// In its diagnostics.
    _interest: Interest,
    /// The other files that it reads, if they are known.
    imports: Option<Vec<PathBuf>>,
}

struct PendingRequest {
    _interest: Interest,
    /// Editors go on typing while they wait for completions, and filter those that come.
    outlives_changes: bool,
}

struct Server {
    lifecycle: Lifecycle,
    /// By the normal form of their URIs.
    open: BTreeMap<String, OpenBuffer>,
    pending: FxHashMap<RequestId, PendingRequest>,
    library: Arc<Library>,
    workers: Workers,
}

/// Serves an editor on standard input and output. The result says whether it asked for the end in good order.
pub fn serve() -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let mut server = Server {
        lifecycle: Lifecycle::Starting,
        open: BTreeMap::new(),
        pending: FxHashMap::default(),
        library: Arc::default(),
        workers: Workers::new(sender.clone()),
    };
    start_reader(sender)?;
    let served = server.run(events);
    server.library.remove();
    served?;
    Ok(server.lifecycle == Lifecycle::ShutDown)
}

fn publish(uri: &Uri, version: Option<i32>, diagnostics: Vec<Value>) -> io::Result<()> {
    let mut params = json!({ "uri": uri.written });
    params["diagnostics"] = diagnostics.into();
    if let Some(version) = version {
        params["version"] = version.into();
    }
    transport::notify("textDocument/publishDiagnostics", params)
}

impl Server {
    fn run(&mut self, events: mpsc::Receiver<Event>) -> io::Result<()> {
        for event in events {
            match event {
                Event::EndOfInput => break,
                Event::Received(Message::Notification { method, .. }) if method == "exit" => break,
                Event::Received(Message::Notification { method, params }) => {
                    if self.lifecycle == Lifecycle::Running
                        && let Some(notification) = Notification::read(&method, &params)
                    {
                        self.heed(notification)?;
                    }
                }
                Event::Received(Message::Request { id, method, params }) => self.request(id, &method, &params)?,
                Event::Received(Message::Malformed { id, error }) => transport::refuse(id, error)?,
                Event::Received(Message::Response) => {}
                Event::Done(done, job) if job.is_wanted() => self.finish(done, job)?,
                Event::Done(..) => {}
            }
        }
        Ok(())
    }

    fn request(&mut self, id: RequestId, method: &str, params: &Value) -> io::Result<()> {
        let response = match (self.lifecycle, method) {
            (Lifecycle::Starting, "initialize") => {
                self.lifecycle = Lifecycle::Running;
                Ok(answers::introduction())
            }
            (Lifecycle::Starting, _) => Err(ErrorCode::ServerNotInitialized.because("send `initialize` first")),
            (Lifecycle::Running, "initialize") => {
                Err(ErrorCode::InvalidRequest.because("the server is initialised already"))
            }
            (Lifecycle::Running, "shutdown") => {
                self.lifecycle = Lifecycle::ShutDown;
                self.open.clear();
                Ok(Value::Null)
            }
            (Lifecycle::Running, _) => match Question::read(method, params) {
                Ok((uri, question)) => return self.ask(id, &uri, question),
                Err(error) => Err(error),
            },
            (Lifecycle::ShutDown, _) => Err(ErrorCode::InvalidRequest.because("the server has shut down")),
        };
        respond(&id, response)
    }

    fn ask(&mut self, id: RequestId, uri: &Uri, question: Question) -> io::Result<()> {
        let Some(open) = self.open.get(&uri.normal) else { return respond(&id, Ok(Value::Null)) };
        let outlives_changes = matches!(question, Question::Completion(_));
        let _interest = self.submit(open.buffer.clone(), Errand::Answer(id.clone(), question));
        self.pending.insert(id, PendingRequest { _interest, outlives_changes });
        Ok(())
    }

    fn heed(&mut self, notification: Notification) -> io::Result<()> {
        match notification {
            Notification::Written { uri, version, text } => self.replace(uri, version, text)?,
            Notification::Closed(uri) => {
                if self.open.remove(&uri.normal).is_some() {
                    self.diagnose_importers(&uri);
                    publish(&uri, None, Vec::new())?;
                }
            }
            // Not every editor watches the disk, so saving is also the way to have imports read again.
            Notification::Saved(uri) => {
                if let Some(open) = self.open.get(&uri.normal)
                    && open.imports.as_ref().is_none_or(|imports| !imports.is_empty())
                {
                    self.diagnose(open.buffer.clone());
                }
            }
            Notification::ChangedOnDisk(uris) => {
                for uri in &uris {
                    self.diagnose_importers(uri);
                }
            }
            Notification::Cancelled(id) => {
                if self.pending.remove(&id).is_some() {
                    respond(&id, Err(ErrorCode::RequestCancelled.because("cancelled")))?;
                }
            }
        }
        Ok(())
    }

    fn replace(&mut self, uri: Uri, version: i32, text: String) -> io::Result<()> {
        if text.len() as u64 > MAX_FILE_BYTES {
            self.open.remove(&uri.normal);
            let reason = format!("this file is not checked: {}", ReadError::TooLarge);
            return publish(&uri, Some(version), vec![answers::unchecked(&reason)]);
        }
        let buffer = Arc::new(Buffer::new(uri.clone(), version, text));
        // The job's snapshot must have the new text among the open files.
        let open = OpenBuffer { buffer: buffer.clone(), _interest: Interest::default(), imports: None };
        self.open.insert(uri.normal.clone(), open);
        self.diagnose(buffer);
        self.diagnose_importers(&uri);
        Ok(())
    }

    /// Starts again, which drops the check that is under way.
    fn diagnose(&mut self, buffer: Arc<Buffer>) {
        let _interest = self.submit(buffer.clone(), Errand::Diagnose);
        self.open.insert(buffer.uri.normal.clone(), OpenBuffer { buffer, _interest, imports: None });
    }

    fn diagnose_importers(&mut self, changed: &Uri) {
        let path = real(&changed.path);
        let others = self.open.values().filter(|open| open.buffer.uri.normal != changed.normal);
        let importers = others.filter(|open| open.imports.as_ref().is_none_or(|imports| imports.contains(&path)));
        let buffers: Vec<_> = importers.map(|open| open.buffer.clone()).collect();
        for buffer in buffers {
            self.diagnose(buffer);
        }
    }

    fn submit(&mut self, buffer: Arc<Buffer>, errand: Errand) -> Interest {
        let interest = Interest::default();
        let open = self.open.values().map(|open| open.buffer.clone()).collect();
        let snapshot = Snapshot { buffer, open, library: self.library.clone() };
        self.workers.submit(Job { errand, snapshot, effort: Effort::Glance, interest: Arc::downgrade(&interest) });
        interest
    }

    fn finish(&mut self, done: Done, job: Job) -> io::Result<()> {
        let buffer = job.snapshot.buffer.clone();
        match done {
            Done::Diagnosed(Ok(Diagnosed { diagnostics, imports, is_settled })) => {
                if let Some(open) = self.open.get_mut(&buffer.uri.normal) {
                    open.imports = imports;
                }
                if !is_settled && let Some(effort) = job.effort.next() {
                    self.workers.submit(Job { effort, ..job });
                }
                publish(&buffer.uri, Some(buffer.version), diagnostics)
            }
            Done::Diagnosed(Err(reason)) => {
                publish(&buffer.uri, Some(buffer.version), vec![answers::unchecked(&reason)])
            }
            Done::Answered(id, _) | Done::Unsettled(id) if self.is_stale(&id, &buffer) => {
                self.settle(&id, Err(ErrorCode::ContentModified.because("the text has changed")))
            }
            Done::Answered(id, answer) => self.settle(&id, answer.map_err(|why| ErrorCode::InternalError.because(why))),
            Done::Unsettled(id) => {
                let Some(effort) = job.effort.next() else { return self.settle(&id, Ok(Value::Null)) };
                self.workers.submit(Job { effort, ..job });
                Ok(())
            }
        }
    }

    /// Whether a request was about a text that has changed since, so that its answer is of no use.
    fn is_stale(&self, id: &RequestId, buffer: &Arc<Buffer>) -> bool {
        let is_current = self.open.get(&buffer.uri.normal).is_some_and(|open| Arc::ptr_eq(&open.buffer, buffer));
        !is_current && self.pending.get(id).is_some_and(|pending| !pending.outlives_changes)
    }

    fn settle(&mut self, id: &RequestId, response: Result<Value, ResponseError>) -> io::Result<()> {
        self.pending.remove(id);
        respond(id, response)
    }
}
