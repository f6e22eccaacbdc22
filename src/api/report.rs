//! A whole report, as data and as `pieq check` draws it.

use crate::language::report::{Fault, Status, Style};
use crate::language::source::{Position, Source, Span};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A fault or a warning. `Display` draws it as `pieq check` does, with its source and without colour.
#[derive(Clone)]
pub struct Report {
    source: Arc<Source>,
    fault: Fault,
    /// That of its item, such as `theorem server`.
    title: Option<String>,
}

/// Another place that a [`Report`] involves, in the same file.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub range: Range<Position>,
    /// What it has to do with the fault.
    pub text: String,
}

pub(super) fn range_of(source: &Source, span: Span) -> Range<Position> {
    source.position(span.start)..source.position(span.end)
}

impl Report {
    pub(super) fn new(source: &Arc<Source>, fault: Fault, title: Option<String>) -> Report {
        Report { source: source.clone(), fault, title }
    }

    /// Such as `lla.context`. No code is ever renamed or removed.
    pub fn code(&self) -> &'static str {
        self.fault.code.text()
    }

    /// The status that it gives its item. For a warning that is [`Status::Ok`].
    pub fn status(&self) -> Status {
        self.fault.status()
    }

    /// One line. Its wording may change.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// The file that it points into, or the name of an argument such as `term`.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The place of the fault.
    pub fn range(&self) -> Range<Position> {
        range_of(&self.source, self.fault.span)
    }

    /// The other places involved.
    pub fn labels(&self) -> Vec<Label> {
        let label = |(span, text): &(Span, String)| Label { range: range_of(&self.source, *span), text: text.clone() };
        self.fault.others.iter().map(label).collect()
    }

    /// Named values, such as the `goal` at the step that fails. A long value is cut at `…`.
    pub fn facts(&self) -> &[(String, String)] {
        &self.fault.facts
    }

    /// What to do.
    pub fn help(&self) -> Option<&str> {
        self.fault.help.as_deref()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Style { colour: false }.report(&self.source, &self.fault, self.title.as_deref()))
    }
}

/// Leaves out the text of the file.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Report")
            .field("code", &self.code())
            .field("file", &self.file())
            .field("range", &self.range())
            .field("message", &self.message())
            .finish_non_exhaustive()
    }
}

impl std::error::Error for Report {}
