//! `pieq verify`

use super::files::is_standard;
use super::output::Output;
use super::{Console, Exit, Failure};
use crate::calculus::print::Charset;
use crate::certificate::{self, Effort, Listing, Rejection};
use crate::language::elaborate::Checker;
use crate::language::report::{Status, counted};
use std::path::{Path, PathBuf};

/// Replay a certificate with the kernel alone, and print the statements that it derives
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if the kernel accepts the whole certificate and it has a result, 1 if not.\n\n\
    Example:\n  pieq check lemmas.lla --certificate lemmas.cert\n  pieq verify lemmas.cert")]
pub struct Args {
    /// `-` is standard input
    #[arg(value_name = "CERTIFICATE")]
    path: PathBuf,
    /// Print ASCII
    #[arg(long)]
    ascii: bool,
    /// Lift the limits on work and on the length of statements; a small file may then take very long
    #[arg(long)]
    unlimited: bool,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let refuse = |console: &mut Console, reason: &dyn std::fmt::Display| {
        console.complain(&format!("`{}` {reason}", args.path.display()));
        Failure::NotOk
    };
    let effort = if args.unlimited { Effort::Unlimited } else { Effort::Limited };
    let loaded = if is_standard(&args.path) {
        certificate::load(console.input()?)
    } else {
        std::fs::File::open(&args.path).map_err(Rejection::Unreadable).and_then(certificate::load)
    };
    if matches!(&loaded, Err(Rejection::Unreadable(error)) if error.kind() == std::io::ErrorKind::OutOfMemory) {
        return Err(Failure::NoMemory);
    }
    let verified = loaded
        .and_then(|bytes| certificate::verify(&bytes, effort))
        .map_err(|rejection| refuse(console, &rejection))?;
    let listing = Listing::new(&verified, if args.ascii { Charset::Ascii } else { Charset::Unicode });
    let results = listing.len();
    if results == 0 {
        return Err(refuse(console, &"holds no result, so it proves nothing"));
    }
    for statement in listing {
        console.println(statement)?;
    }
    // The process is about to end, and freeing a large store takes a while.
    std::mem::forget(verified);
    let verdict = format!("ok: the kernel derived {}", counted(results, "result"));
    console.println(console.style.paint_status(Status::Ok, verdict))
}

/// Where `--certificate` points, if it is given. A slip is refused here, before any work is done on the `inputs`.
pub fn certificate_output<'p>(
    path: Option<&'p Path>,
    inputs: &[PathBuf],
    console: &mut Console,
) -> Result<Option<Output<'p>>, Failure> {
    let Some(path) = path else { return Ok(None) };
    let output = Output { path, replaces_sources: false };
    output.require_harmless(inputs.iter().map(PathBuf::as_path), console)?;
    if is_standard(path) {
        console.keep_output_for_bytes()?;
    }
    Ok(Some(output))
}

/// Writes the certificate of all that the checker has established.
pub fn write_certificate(output: &Output, checker: &Checker, console: &mut Console) -> Exit {
    let bytes = certificate::certify(&checker.store, &checker.names, &checker.archive).map_err(|rejection| {
        Failure::Usage(format!("cannot write `{}`: the certificate {rejection}", output.path.display()))
    })?;
    output.write(&bytes, checker.paths_tried(), console)
}
