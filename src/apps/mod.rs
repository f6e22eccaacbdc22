//! The programs around a session: the command line, and the language server.

pub mod cli;
mod editor;
