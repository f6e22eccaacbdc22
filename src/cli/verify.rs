//! `pieq verify`

use super::{Console, Exit, Failure};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _console: &mut Console) -> Exit {
    Err(Failure::Usage("`pieq verify` is not available".into()))
}

/// Writes the certificate of all that the checker has established.
pub fn write_certificate(path: &std::path::Path, _checker: &crate::elaborate::Checker) -> Exit {
    super::files::write_atomically(path, &[]).and(Err(Failure::Usage("certificates are not available".into())))
}
