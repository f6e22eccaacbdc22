//! Proof search. It is not trusted: what it finds, the kernel replays.

/// How many steps a search may take.
#[derive(Clone, Default, Debug, clap::Args)]
#[group(id = "search budget")]
pub struct Budget {}
