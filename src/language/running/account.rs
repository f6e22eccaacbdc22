//! A finding in words.

use crate::language::report::{Code, Fault};
use crate::language::source::Span;

/// Of a long list, so many items are shown at each end.
const SHOWN_AT_EACH_END: usize = 4;

/// Why a claim holds or fails. Either may have to be told, since `check not` expects a failure.
pub struct Account {
    pub reason: String,
    /// The witness or the counterexample, as named values.
    facts: Vec<(String, String)>,
}

impl Account {
    pub fn new(reason: impl Into<String>) -> Account {
        Account { reason: reason.into(), facts: Vec::new() }
    }

    pub fn fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Account {
        self.facts.push((name.into(), value.into()));
        self
    }

    /// Adds the facts of another account.
    pub(super) fn and(mut self, other: Account) -> Account {
        self.facts.extend(other.facts);
        self
    }

    /// Adds a fact for each item, given its position. Of a long list only the two ends are put in words.
    pub(super) fn listing<T>(mut self, items: &[T], mut show: impl FnMut(usize, &T) -> (String, String)) -> Account {
        let middle = SHOWN_AT_EACH_END..items.len().saturating_sub(SHOWN_AT_EACH_END);
        for (position, item) in items.iter().enumerate() {
            // To leave out a single item would save no line.
            if middle.len() <= 1 || !middle.contains(&position) {
                self.facts.push(show(position, item));
            } else if position == middle.start {
                self = self.fact("and so on", format!("{} more", middle.len()));
            }
        }
        self
    }

    /// The report on a claim that this refutes.
    pub fn into_fault(self, span: Span) -> Fault {
        let fault = Fault::new(Code::ClaimFalse, span, &self.reason);
        self.add_facts_to(fault)
    }

    pub fn add_facts_to(self, mut fault: Fault) -> Fault {
        for (name, value) in self.facts {
            fault = fault.fact(name, value);
        }
        fault
    }
}
