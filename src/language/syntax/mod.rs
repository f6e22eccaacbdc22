//! From a text to a surface tree with spans, one item at a time.

pub mod ast;
mod diagnosis;
mod items;
mod parser;
mod token;

pub use diagnosis::COMMANDS;
pub use items::{Batch, Heading, Parsed, Splitter, family_at, heading, is_family_head, parse_expression, parse_items};
pub use parser::Phrase;
pub use token::{Token, Tokens, unquoted};
