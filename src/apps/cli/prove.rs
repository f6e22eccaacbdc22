//! `pieq prove`

use super::argument::{self, Expression, session_in};
use super::budgets::SearchFlags;
use super::{Console, Exit, Failure};
use crate::calculus::is_name;
use crate::calculus::print::Charset;
use crate::language::elaborate::{Options, prove};
use std::path::PathBuf;

/// Search for a proof of a sequent of LLa, and print it as a theorem with explicit steps
#[derive(clap::Args)]
#[command(after_help = "An atom that is not declared has arity 1, unless it is a whole entry with its channels.\n\n\
    Example:\n  pieq prove '|- X * Y -o Y * X'\n  pieq prove 'u = v |- u : ?X^, v : !X' --name link")]
pub struct Args {
    /// With or without channels, and with a process if the proof must build that one
    sequent: String,
    /// What to call the theorem
    #[arg(long, default_value = "found")]
    name: String,
    /// Use the atoms, formulas and processes that this file declares
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
    /// Print ASCII
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    search: SearchFlags,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    if !is_name(&args.name) {
        return Err(Failure::Usage(format!("`{}` cannot be the name of a theorem", args.name)));
    }
    let mut session =
        session_in(args.file.as_deref(), Options { search: args.search.budget(), ..Options::default() }, console)?;
    let sequent = Expression::new("sequent", &argument::text(&args.sequent, console)?);
    let charset = if args.ascii { Charset::Ascii } else { Charset::Unicode };
    let theorem =
        sequent.read(&mut session, console, |elaborator, tree| prove(elaborator, tree, &args.name, charset))?;
    console.print(theorem)
}
