//! Tests that drive the built binary. They are one program, since each would take long to link.

mod certificates;
mod editor;
mod exports;
mod formatting;
mod harness;
mod running;
mod search;
