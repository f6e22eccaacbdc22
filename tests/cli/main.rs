//! Tests that drive the built binary. They are one program, since each would take long to link.

mod book;
mod cases;
mod certificates;
mod commands;
mod editor;
mod exports;
mod files;
mod formatting;
mod harness;
mod imports;
mod limits;
mod lookalikes;
mod memory;
mod outputs;
mod rule_exports;
mod running;
mod search;
