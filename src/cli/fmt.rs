//! `pieq fmt`

use super::files::{self, unreadable};
use super::{Console, Exit, Failure};
use crate::format::{Storage, Unformatted, format};
use crate::limits::MAX_FILE_BYTES;
use crate::print::Charset;
use crate::syntax::{ReadError, Source};
use std::io::Read;
use std::path::{Path, PathBuf};

const STANDARD_INPUT: &str = "-";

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
        match (format_file(&path, &args, console), &exit) {
            (Ok(()), _) | (Err(Failure::NotOk), Err(_)) => {}
            (Err(Failure::ClosedPipe), _) => return Err(Failure::ClosedPipe),
            (failure, earlier) => {
                if let Err(Failure::Usage(message)) = earlier {
                    console.complain(message);
                }
                exit = failure;
            }
        }
    }
    exit
}

fn format_file(path: &Path, args: &Args, console: &mut Console) -> Exit {
    let bytes = read(path).map_err(|error| unreadable(path, ReadError::Io(error)))?;
    let source = Source::decode(path.display().to_string(), bytes.clone()).map_err(|error| unreadable(path, error))?;
    let charset = args.unicode.then_some(Charset::Unicode).or(args.ascii.then_some(Charset::Ascii));
    let text = format(&source.text, charset).map_err(|refusal| refuse(refusal, &source, console))?;
    let formatted = Storage::of(&bytes, &source.text).encode(&text);
    if path == Path::new(STANDARD_INPUT) && !args.check {
        return console.print(String::from_utf8(formatted).unwrap_or(text));
    }
    if formatted == bytes {
        return Ok(());
    }
    if args.check {
        let mut lines = source.text.split_inclusive('\n').zip(text.split_inclusive('\n').chain([""]));
        let line = lines.position(|(old, tidy)| old != tidy).unwrap_or(0) + 1;
        console.println(format_args!("{}:{line}: not formatted", source.name))?;
        return Err(Failure::NotOk);
    }
    // Replacing a file needs leave to write in its folder only.
    if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
        return Err(Failure::Usage(format!("cannot write `{}`: it is read-only", source.name)));
    }
    files::write_atomically(path, &formatted)?;
    console.println(format_args!("formatted {}", source.name))
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let input: Box<dyn Read> = if path == Path::new(STANDARD_INPUT) {
        Box::new(std::io::stdin())
    } else if path.metadata()?.is_file() {
        Box::new(std::fs::File::open(path)?)
    } else {
        return Err(std::io::Error::other("it is not a plain file; give `-` to format standard input"));
    };
    let mut bytes = Vec::new();
    input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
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
