//! The proof language: its syntax, the checking of one item, its formatter, and the wording of every report.
//! It opens no file and starts no thread.

pub mod elaborate;
pub mod environment;
pub mod format;
pub mod imports;
pub mod laws;
pub mod limits;
pub mod pair_table;
pub mod report;
pub mod running;
pub mod script;
pub mod source;
pub mod syntax;
