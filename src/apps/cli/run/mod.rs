//! `pieq run`

mod driver;
mod input;

pub use input::{Input, Loaded, Program};

use super::{Console, Exit, Failure};
use crate::language::elaborate::Tables;
use crate::language::report::counted;
use crate::language::running::{self, Lettering, explain_halt};
use driver::{Abort, Driver};

/// Run a process, or the translation of a term, and print the result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq run '(\\x y. x) a b' --by lkt --trace\n  pieq run \"u(x).'x<a> | 'u<v>\"")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Show each step: the rule, the state of the machine, and the process
    #[arg(long)]
    trace: bool,
    /// Run the pair's machine alone, with no process
    #[arg(long, requires = "by")]
    machine: bool,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let Loaded { mut session, expression, program } = args.input.read(console)?;
    let span = expression.whole();
    let budget = &session.options().run.clone();
    let charset = args.input.charset();
    let (Tables { store, names, .. }, _) = session.workbench();
    let marks = running::marks(names, charset);
    let lettering = Lettering { names, charset };
    driver::catch_interrupts();
    let mut driver = Driver { console, budget, lettering, marks, trace: args.trace, span };
    let result = match program {
        Program::Process(process) => driver.process(store, process),
        Program::Modal(term, pair) if args.machine => driver.machine(store, term, &pair),
        Program::Modal(term, pair) => driver.translation(store, term, &pair),
        Program::Simple(..) if args.machine => {
            return Err(Failure::Usage("`--machine` takes a pair, not `simple`".into()));
        }
        Program::Simple(typing, arguments) => driver.simple(store, typing, &arguments),
    };
    match result {
        Ok(rows) => console.print(console.style.table(&rows)),
        Err(Abort::Halted(halt)) => Err(console.report(&expression.source, &explain_halt(halt, budget, span))),
        Err(Abort::Faulty(fault)) => Err(console.report(&expression.source, &fault)),
        Err(Abort::Failed(failure)) => Err(failure),
        Err(Abort::Interrupted(steps)) => {
            console.eprint(format_args!("interrupted after {}\n", counted(steps, "step")));
            Err(Failure::NotOk)
        }
    }
}
