//! From bytes to a surface tree with spans, one item at a time.

pub mod ast;
mod diagnosis;
mod items;
mod lookalikes;
mod names;
mod parser;
mod source;
mod token;

pub use diagnosis::COMMANDS;
pub use items::{Batch, Broken, Parsed, Splitter, parse_expression, parse_items};
pub use lookalikes::{as_seen, ends_line, is_bar, without_overbar};
pub use names::{Names, word};
pub use parser::{Phrase, Step};
pub use source::{Position, ReadError, Source, read_bytes};
pub use token::{Token, Tokens, is_name, unquoted};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of that one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, offset: u32) -> bool {
        (self.start..=self.end).contains(&offset)
    }
}

impl From<std::ops::Range<usize>> for Span {
    /// Offsets fit, since the size of a file is limited.
    fn from(range: std::ops::Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}
