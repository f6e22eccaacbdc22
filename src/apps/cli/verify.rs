//! `pieq verify`

use super::files::is_standard;
use super::{Console, Exit, Failure};
use crate::calculus::print::Charset;
use crate::certificate::{self, Listing, Metering, Rejection};
use crate::language::report::{Status, counted};
use std::path::PathBuf;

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
    let refuse = |console: &mut Console, reason: &Rejection| {
        console.complain(&format!("`{}` {reason}", args.path.display()));
        Failure::NotOk
    };
    let metering = if args.unlimited { Metering::Unlimited } else { Metering::Limited };
    let loaded = if is_standard(&args.path) {
        certificate::load(console.input()?)
    } else {
        std::fs::File::open(&args.path).map_err(Rejection::Unreadable).and_then(certificate::load)
    };
    if matches!(&loaded, Err(Rejection::Unreadable(error)) if error.kind() == std::io::ErrorKind::OutOfMemory) {
        return Err(Failure::NoMemory);
    }
    let verified = loaded
        .and_then(|bytes| certificate::verify(&bytes, metering))
        .map_err(|rejection| refuse(console, &rejection))?;
    verified.require_a_result().map_err(|rejection| refuse(console, &rejection))?;
    let listing = Listing::new(&verified, if args.ascii { Charset::Ascii } else { Charset::Unicode }).with_threads();
    let results = listing.len();
    for statement in listing {
        console.println(statement)?;
    }
    // The process is about to end, and freeing a large store takes a while.
    std::mem::forget(verified);
    let verdict = format!("ok: the kernel derived {}", counted(results, "result"));
    console.println(console.style.paint_status(Status::Ok, verdict))
}
