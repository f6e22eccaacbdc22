//! The flag `--certificate`.

use super::files::is_standard;
use super::output::OutputFile;
use super::{Console, Exit, Failure};
use crate::calculus::Established;
use crate::session::Session;
use std::path::{Path, PathBuf};

/// Where `--certificate` points, if it is given. A slip is refused here, before any work is done on the `inputs`.
pub fn certificate_output<'p>(
    path: Option<&'p Path>,
    inputs: &[PathBuf],
    console: &mut Console,
) -> Result<Option<OutputFile<'p>>, Failure> {
    let Some(path) = path else { return Ok(None) };
    let output = OutputFile { path, replaces_sources: false };
    output.require_harmless(inputs.iter().map(PathBuf::as_path), console)?;
    if is_standard(path) {
        console.keep_output_for_bytes()?;
    }
    Ok(Some(output))
}

/// Writes the certificate of these results of a session.
pub fn write_certificate(
    output: &OutputFile,
    session: &Session,
    results: &[Established],
    console: &mut Console,
) -> Exit {
    let bytes = session.certify(results).map_err(|rejection| {
        Failure::Usage(format!("cannot write `{}`: the certificate {rejection}", output.path.display()))
    })?;
    output.write(&bytes, session.paths_tried(), console)
}
