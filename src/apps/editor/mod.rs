//! The language server. What it shows comes from [`crate::assist`]; this folder only speaks the protocol.
//!
//! The main loop only keeps the texts and passes messages. All else is a function of one version of the texts, which
//! runs on a worker: first with tiny budgets, and again with larger ones while something that matters is `unknown`.
//!
//! A message is read by `transport` and understood by `protocol`. The `server` makes a `job` of it, for the `workers`.
//! A job looks at a `snapshot` of the open files, each a `buffer`, and `answers` puts its result into JSON.

mod answers;
mod buffer;
mod buffers;
mod job;
mod library;
mod positions;
mod protocol;
mod server;
mod snapshot;
mod transport;
mod uri;
mod workers;

pub use server::serve;
