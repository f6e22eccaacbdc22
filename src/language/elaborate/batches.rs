//! The items of one file, from its text to their outcomes, a batch at a time.

use super::Checker;
use super::module::Sink;
use crate::language::syntax::{Batch, Parsed, Splitter};
use crate::memory::thread_builder;
use std::sync::mpsc;

/// How many batches the parser may be ahead of the checker.
const BATCHES_AHEAD: usize = 3;

impl Checker {
    /// A file of several batches is parsed on a second thread, if one can be had. Names are interned on this one, in a
    /// fixed order, so that nothing depends on timing.
    pub(super) fn check_items(&mut self, text: &str, sink: &mut Sink) {
        let mut splitter = Splitter::new(text, &mut self.names);
        let mut next = splitter.batch(&mut self.names);
        std::thread::scope(|scope| {
            // Each request also hands back checked items, since freeing them is work too.
            let (requests, batches) = mpsc::channel::<(Batch, Vec<Parsed>)>();
            let (replies, parsed) = mpsc::channel();
            let parse = move || batches.iter().try_for_each(|(batch, _)| replies.send(batch.parse(text))).is_ok();
            let builder = if splitter.is_finished() { None } else { thread_builder() };
            if builder.is_none_or(|builder| builder.spawn_scoped(scope, parse).is_err()) {
                while let Some(batch) = next
                    && self.check_batch(&batch.parse(text), sink)
                {
                    next = splitter.batch(&mut self.names);
                }
                return;
            }
            let mut ahead = 0;
            let mut checked = Vec::new();
            loop {
                while ahead < BATCHES_AHEAD
                    && let Some(batch) = next.take().or_else(|| splitter.batch(&mut self.names))
                    && requests.send((batch, std::mem::take(&mut checked))).is_ok()
                {
                    ahead += 1;
                }
                if ahead == 0 {
                    break;
                }
                let Ok(items) = parsed.recv() else { break };
                if !self.check_batch(&items, sink) {
                    break;
                }
                ahead -= 1;
                checked = items;
            }
        });
    }

    /// The result says whether to go on.
    fn check_batch(&mut self, items: &[Parsed], sink: &mut Sink) -> bool {
        items.iter().all(|item| self.check_item(item, sink))
    }
}
