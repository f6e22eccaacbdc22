//! Processes and terms as they run: reduction, the transition system, the machines and read-back.

/// How far the claims about running processes may go.
#[derive(Clone, Default, Debug, clap::Args)]
#[group(id = "run budget")]
pub struct Budget {}
