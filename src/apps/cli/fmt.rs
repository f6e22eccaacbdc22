//! `pieq fmt`

use super::files::{self, is_standard, unreadable};
use super::{Console, Exit, Failure, output};
use crate::calculus::print::Charset;
use crate::language::format::{Storage, Unformatted, format};
use crate::language::source::{Source, read_bytes};
use crate::session::{Disk, Loader};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Tidy the spacing and indentation of files, or of every .lla file in folders
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 if all is formatted, 1 if a file does not parse or fails --check, 2 for a \
    wrong call or a file that cannot be read or written.\n\n\
    Example:\n  pieq fmt --unicode lemmas.lla\n  pieq fmt --check proofs")]
pub struct Args {
    /// `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE|DIR")]
    paths: Vec<PathBuf>,
    /// Change nothing, and list the files that would change
    #[arg(long)]
    check: bool,
    /// Write every symbol in Unicode
    #[arg(long, conflicts_with = "ascii")]
    unicode: bool,
    /// Write every symbol in ASCII
    #[arg(long)]
    ascii: bool,
}

/// Goes on after a file that fails, and ends with the gravest failure.
pub fn run(args: Args, console: &mut Console) -> Exit {
    let mut exit = Ok(());
    for path in files::expand(&args.paths)? {
        let Err(failure) = format_file(&path, &args, console) else { continue };
        match failure {
            Failure::ClosedPipe => return Err(failure),
            Failure::NotOk if exit.is_err() => {}
            Failure::NotOk | Failure::Usage(_) | Failure::NoMemory => {
                if let Err(earlier) = &exit {
                    console.explain(earlier);
                }
                exit = Err(failure);
            }
        }
    }
    exit
}

fn format_file(path: &Path, args: &Args, console: &mut Console) -> Exit {
    let bytes = read(path, console)?;
    let source = Source::decode(path.display().to_string(), bytes.clone()).map_err(|error| unreadable(path, error))?;
    let charset = args.unicode.then_some(Charset::Unicode).or(args.ascii.then_some(Charset::Ascii));
    let text = format(&source.text, charset).map_err(|refusal| refuse(refusal, &source, console))?;
    let formatted = Storage::of(&bytes, &source.text).encode(&text);
    let is_tidy = formatted.as_ref() == Some(&bytes);
    if args.check && is_tidy {
        return Ok(());
    }
    if args.check {
        let mut lines = source.text.split_inclusive('\n').zip(text.split_inclusive('\n').chain([""]));
        let line = lines.position(|(old, tidy)| old != tidy).unwrap_or(0) + 1;
        console.println(format_args!("{}:{line}: not formatted", source.name))?;
        return Err(Failure::NotOk);
    }
    let formatted = formatted.ok_or_else(|| {
        let reason = "it is not UTF-8, and the result would depend on a guess at its encoding; save it as UTF-8";
        Failure::Usage(format!("`{}` is left as it is: {reason}", source.name))
    })?;
    if is_standard(path) {
        return console.write_result(&formatted);
    }
    if is_tidy {
        return Ok(());
    }
    output::replace(path, &formatted)?;
    console.println(format_args!("formatted {}", source.name))
}

fn read(path: &Path, console: &mut Console) -> Result<Vec<u8>, Failure> {
    let bytes = if is_standard(path) { read_bytes(console.input()?, 0) } else { Disk.read(path) };
    bytes.map_err(|error| {
        let is_no_plain_file = error.kind() == ErrorKind::InvalidInput;
        let error = if is_no_plain_file {
            io::Error::other(format!("{error}; give `-` to format standard input"))
        } else {
            error
        };
        unreadable(path, error.into())
    })
}

fn refuse(refusal: Unformatted, source: &Source, console: &mut Console) -> Failure {
    let reason = match refusal {
        Unformatted::Syntax(faults) => {
            for fault in &faults {
                console.report(source, fault);
                console.eprint("\n");
            }
            "it does not parse"
        }
        Unformatted::Altered => "formatting would change its meaning; this is a bug in pieq, please report it",
    };
    console.complain(&format!("`{}` is left as it is, since {reason}", source.name));
    Failure::NotOk
}
