//! `pieq lsp`

use super::{Console, Exit, Failure};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`pieq lsp` is not available".into()))
}
