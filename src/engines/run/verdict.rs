//! The answer to a claim, with what shows it.

use crate::calculus::Names;
use crate::calculus::print::{Charset, Printer};
use crate::kernel::{Process, Store};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;

/// How processes and terms are written in an answer.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub names: &'a Names,
    pub charset: Charset,
}

impl<'a> Style<'a> {
    /// A printer that cuts long results.
    pub fn printer(self, store: &'a Store) -> Printer<'a> {
        Printer::new(store, self.names).in_charset(self.charset).readable()
    }

    pub(super) fn process(self, store: &Store, process: Process) -> String {
        self.printer(store).process(process)
    }

    pub fn symbol(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self.charset == Charset::Unicode { unicode } else { ascii }
    }
}

/// A settled claim. Either way it has a reason, since `check not` may expect the other answer.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub holds: bool,
    pub reason: String,
    /// The witness or the counterexample, as named values.
    pub facts: Vec<(String, String)>,
}

impl Verdict {
    pub(super) fn new(holds: bool, reason: impl Into<String>) -> Verdict {
        Verdict { holds, reason: reason.into(), facts: Vec::new() }
    }

    /// The report on a claim that this refutes.
    pub fn into_fault(self, span: Span) -> Fault {
        let fault = Fault::new(Code::ClaimFalse, span, self.reason);
        self.facts.into_iter().fold(fault, |fault, (name, value)| fault.fact(name, value))
    }

    pub fn fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Verdict {
        self.facts.push((name.into(), value.into()));
        self
    }

    /// Adds a fact for each item. Of a long list only the two ends are shown.
    pub(super) fn listing<T>(mut self, items: &[T], mut show: impl FnMut(usize, &T) -> (String, String)) -> Verdict {
        const END: usize = 4;
        for (position, item) in items.iter().enumerate() {
            if position < END || position + END >= items.len() || items.len() == 2 * END + 1 {
                self.facts.push(show(position, item));
            } else if position == END {
                self = self.fact("and so on", format!("{} more", items.len() - 2 * END));
            }
        }
        self
    }
}
