//! `pieq prove`

use super::{Console, Exit, Failure};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`pieq prove` is not available".into()))
}
