//! The command line.

mod argument;
mod budgets;
mod certify;
mod check;
mod console;
mod explain;
mod explore;
mod export;
mod files;
mod fmt;
mod lsp;
mod modal;
mod output;
mod prove;
mod run;
mod translate;
mod verify;
mod watch;

use crate::memory::{attempt, with_first_stack};
use clap::{CommandFactory, Parser, Subcommand};
use console::{Colour, Console};
use std::ffi::OsString;
use std::process::ExitCode;

/// A proof checker for linear logic with arities (LLa), second-order λμ, and their translations into the π-calculus.
#[derive(Parser)]
#[command(
    name = "pieq",
    version,
    after_help = "Example:\n  pieq check proofs\n  pieq translate '\\f x. f (f x)' --by lkq"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour; `auto` respects NO_COLOR and pipes
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: Colour,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Translate(translate::Args),
    Verify(verify::Args),
    Prove(prove::Args),
    Run(run::Args),
    Explore(explore::Args),
    Export(export::Args),
    Fmt(fmt::Args),
    Explain(explain::Args),
    Modal(modal::Args),
    Lsp(lsp::Args),
    /// Print a script that completes pieq's commands in a shell
    #[command(after_help = "Example:\n  pieq completions bash > ~/.local/share/bash-completion/completions/pieq")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Why a command does not end with 0.
#[derive(Debug)]
enum Failure {
    /// Something is not `ok`, and that has been reported. Exit status 1.
    NotOk,
    /// A wrong call, or a file that cannot be read or written. Exit status 2.
    Usage(String),
    /// The command cannot go on within the cap on its memory. Exit status 1.
    NoMemory,
    /// Nobody reads the output any more.
    ClosedPipe,
}

type Exit = Result<(), Failure>;

/// Runs the command `pieq` with these arguments, of which the first is the name of the program.
pub fn main(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let cli = match Cli::try_parse_from(arguments.into_iter().map(Into::into)) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let mut console = Console::new(cli.color);
    let exit = attempt(|| with_first_stack(|| dispatch(cli.command, &mut console))).unwrap_or(Err(Failure::NoMemory));
    let Err(failure) = exit.and(console.flush()) else { return ExitCode::SUCCESS };
    console.explain(&failure);
    ExitCode::from(match failure {
        Failure::NotOk | Failure::NoMemory => 1,
        Failure::Usage(_) => 2,
        // What a shell reports for a program that SIGPIPE ends. It must not be 0, since not all was checked.
        Failure::ClosedPipe => 141,
    })
}

fn dispatch(command: Command, console: &mut Console) -> Exit {
    match command {
        Command::Check(args) if args.watch => watch::run(&args, console),
        Command::Check(args) => check::run(args, console),
        Command::Translate(args) => translate::run(args, console),
        Command::Verify(args) => verify::run(args, console),
        Command::Prove(args) => prove::run(args, console),
        Command::Run(args) => run::run(args, console),
        Command::Explore(args) => explore::run(args, console),
        Command::Export(args) => export::run(args, console),
        Command::Fmt(args) => fmt::run(args, console),
        Command::Explain(args) => explain::run(args, console),
        Command::Modal(args) => modal::run(args, console),
        Command::Lsp(args) => lsp::run(args, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pieq", &mut script);
            console.print(String::from_utf8_lossy(&script))
        }
    }
}
