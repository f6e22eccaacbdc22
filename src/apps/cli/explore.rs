//! `pieq explore`

use super::run::{Input, Loaded, Program};
use super::{Console, Exit};
use crate::engines::run::{Exploration, HeadLinear, Moves, Precision, result_channel};
use crate::export::exploration;
use crate::kernel::{Checked, Process, Store};
use crate::language::elaborate::Tables;
use crate::language::running::{Lettering, explain_halt};

/// Print the graph of all the reductions, or all the transitions, of a process
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq explore \"a().1 | a().'b().1 | 'a().1\"\n  \
    pieq explore \"a().1 | 'b().1\" --transitions --format dot | dot -Tsvg > graph.svg")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Follow the labelled transitions of the appendix, not only the reductions
    #[arg(long)]
    transitions: bool,
    /// Drop unreachable threads and repeated servers, so that more states are merged
    #[arg(long)]
    collect: bool,
    /// How to print the graph
    #[arg(long, default_value = "text")]
    format: GraphFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum GraphFormat {
    /// Each state with its edges
    Text,
    /// For Graphviz; a stuck state has a double frame
    Dot,
    /// One object, with the lists `states` and `edges`
    Json,
}

fn start(store: &mut Store, program: Program) -> Checked<Process> {
    match program {
        Program::Process(process) => Ok(process),
        Program::Modal(term, pair) => {
            let channel = result_channel(store, term)?;
            store.translate_term(term, &pair, channel)
        }
        Program::Simple(typing, arguments) => HeadLinear::new(store, typing, &arguments)?.image(store),
    }
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let Loaded { mut session, expression, program } = args.input.read(console)?;
    let budget = &session.options().run.clone();
    let (Tables { store, names, .. }, _) = session.workbench();
    let report = |console: &mut Console, halt| {
        console.report(&expression.source, &explain_halt(halt, budget, expression.whole()))
    };
    let process = start(store, program).map_err(|refusal| report(console, refusal.into()))?;
    let precision = if args.collect { Precision::Bisimilarity } else { Precision::Congruence };
    let search = Exploration::new(store, process, precision, budget);
    let mut search = search.map_err(|halt| report(console, halt))?;
    // A graph that the budget has cut short is still printed.
    let completion = search.complete(if args.transitions { Moves::Transitions } else { Moves::Reductions });
    let lettering = Lettering { names, charset: args.input.charset() };
    console.print(match args.format {
        GraphFormat::Text => exploration::text(&search, lettering),
        GraphFormat::Dot => exploration::dot(&search, lettering),
        GraphFormat::Json => exploration::json(&search, lettering),
    })?;
    completion.map_err(|halt| report(console, halt))
}
