//! The items of one file, from its text to their outcomes, a batch at a time.

use super::{OpenFile, Session, Sink};
use crate::language::syntax::{Batch, Parsed, Splitter, family_at};
use crate::memory::{deeper, spare_thread_builder};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Scope;

/// A shorter text is mostly one batch, and then the threads would only wait for each other.
const BYTES_WORTH_A_THREAD: usize = 1 << 17;
/// How many batches the parser may be ahead of the checker.
const BATCHES_AHEAD: usize = 3;

/// A thread that parses batches in the order in which it gets them.
struct ParserThread {
    requests: Sender<ParserRequest>,
    replies: Receiver<Vec<Parsed>>,
}

enum ParserRequest {
    Parse(Batch),
    /// Items that have been checked. Freeing them is work too.
    Free(Vec<Parsed>),
}

impl ParserThread {
    /// `None` if no thread can be had. It ends when this is dropped.
    fn start<'s>(scope: &'s Scope<'s, '_>, text: &'s str) -> Option<ParserThread> {
        let (requests, received) = channel();
        let (parsed, replies) = channel();
        let work = move || {
            for request in received {
                match request {
                    ParserRequest::Free(items) => drop(items),
                    ParserRequest::Parse(batch) => {
                        if parsed.send(batch.parse(text)).is_err() {
                            break;
                        }
                    }
                }
            }
        };
        spare_thread_builder()?.spawn_scoped(scope, work).ok()?;
        Some(ParserThread { requests, replies })
    }

    /// It is lost only if the thread has panicked. Then no reply comes, and the scope passes the panic on.
    fn request(&self, request: ParserRequest) {
        let _ = self.requests.send(request);
    }
}

impl Session {
    /// A long file is parsed on a second thread, if one can be had. Names are interned on this one, in a fixed order, so
    /// that nothing depends on timing.
    pub(super) fn check_items(&mut self, file: &mut OpenFile, sink: &mut Sink) {
        self.unfreed.clear();
        let source = file.source.clone();
        let mut splitter = Splitter::new(&source.text, &mut self.tables.names);
        if !self.uses_threads || source.text.len() < BYTES_WORTH_A_THREAD {
            return self.check_in_turn(file, &mut splitter, sink);
        }
        std::thread::scope(|scope| match ParserThread::start(scope, &source.text) {
            Some(parser) => self.check_beside(&parser, file, &mut splitter, sink),
            None => self.check_in_turn(file, &mut splitter, sink),
        });
    }

    fn check_in_turn(&mut self, file: &mut OpenFile, splitter: &mut Splitter, sink: &mut Sink) {
        while let Some(batch) = splitter.batch(&mut self.tables.names) {
            let items = batch.parse(&file.source.text);
            // The tokens of a large item would otherwise count towards the peak while it is checked.
            drop(batch);
            if !self.check_batch(file, &items, sink) {
                return;
            }
        }
    }

    fn check_beside(&mut self, parser: &ParserThread, file: &mut OpenFile, splitter: &mut Splitter, sink: &mut Sink) {
        let mut ahead = 0;
        let mut checked = Vec::new();
        loop {
            while ahead < BATCHES_AHEAD
                && let Some(batch) = splitter.batch(&mut self.tables.names)
            {
                parser.request(ParserRequest::Parse(batch));
                ahead += 1;
            }
            if ahead == 0 {
                self.unfreed = checked;
                return;
            }
            parser.request(ParserRequest::Free(checked));
            let Ok(items) = parser.replies.recv() else { return };
            ahead -= 1;
            if !self.check_batch(file, &items, sink) {
                return;
            }
            checked = items;
        }
    }

    /// The result says whether to go on.
    pub(super) fn check_batch(&mut self, file: &mut OpenFile, mut items: &[Parsed], sink: &mut Sink) -> bool {
        while let [first, rest @ ..] = items {
            let (goes_on, later) = match family_at(items) {
                None => (self.check_item(file, first, sink), rest),
                Some((inner, later)) => {
                    let goes_on = deeper(|| self.check_family(file, (first, inner), later.is_some(), sink));
                    (goes_on, later.unwrap_or_default())
                }
            };
            if !goes_on {
                return false;
            }
            items = later;
        }
        true
    }
}
