//! The language server.
//!
//! The main loop only keeps the texts and passes messages. All else is a function of one version of the texts, which
//! runs on a worker: first with tiny budgets, and again with larger ones while something that matters is `unknown`.

mod colours;
mod completion;
mod definition;
mod diagnostics;
mod document;
mod edits;
mod hover;
mod outline;
mod positions;
mod probe;
mod repair;
mod requests;
mod server;
mod steps;
mod transport;
mod work;

pub use server::serve;
