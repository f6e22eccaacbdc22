//! `pieq translate`

use super::argument::{self, Expression, session_in};
use super::certify::{certificate_output, write_certificate};
use super::{Console, Exit};
use crate::api::Translation;
use crate::calculus::print::Charset;
use crate::language::elaborate::{Options, translate_term};
use crate::language::report::{Status, counted};
use std::path::PathBuf;

/// A result that is longer than this, in bytes, is cut.
const LONGEST_RESULT: usize = 100_000;

/// Infer the simple type of a λμ-term, translate it into LLa, and have the kernel check the translation theorem
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq translate '\\f x. f (f x)' --by '(!, ?!)'")]
pub struct Args {
    term: String,
    /// A pair such as '(!, ?!)'; lkt, lkq, milner, linear_lkq or eager; or simple
    #[arg(long, value_name = "PAIR")]
    by: String,
    /// Use the terms and modalities that this file declares
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
    /// Write a certificate, for `pieq verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Print ASCII
    #[arg(long)]
    ascii: bool,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let certificate = certificate_output(args.certificate.as_deref(), args.file.as_slice(), console)?;
    let mut session = session_in(args.file.as_deref(), Options::default(), console)?;
    let term = Expression::new("term", &argument::text(&args.term, console)?);
    let method = argument::method(&mut session, console, &args.by)?;
    let translated = term.read(&mut session, console, |elaborator, tree| translate_term(elaborator, tree, &method))?;
    let charset = if args.ascii { Charset::Ascii } else { Charset::Unicode };
    let Translation { typing, by, process, sequent, rules } =
        Translation::of(&session, &translated, charset, LONGEST_RESULT);
    let ok = console.style.paint_status(Status::Ok, "ok");
    let verdict =
        format!("{ok} ({} of LLa derive the sequent, for a process congruent to this one)", counted(rules, "rule"));
    let rows = [("typing", typing), ("by", by), ("process", process), ("sequent", sequent), ("kernel", verdict)];
    console.print(console.style.table(&rows.map(|(name, value)| (name.into(), value))))?;
    if let Some(output) = certificate {
        write_certificate(&output, &session, &[translated.established], console)?;
    }
    Ok(())
}
