//! `pieq explore`

use super::run::{Input, Program, whole};
use super::{Console, Exit};
use crate::engines::run::{Drawing, Exploration, HeadLinear, Moves, Precision, Style, result_channel};
use crate::kernel::Process;
use crate::language::elaborate::Checker;
use crate::language::report::{Fault, Located};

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
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Each state with its edges
    Text,
    /// For Graphviz; a stuck state has a double frame
    Dot,
    /// One object, with the lists `states` and `edges`
    Json,
}

fn start(checker: &mut Checker, program: Program) -> Result<Process, Fault> {
    let span = whole(checker);
    match program {
        Program::Process(process) => Ok(process),
        Program::Modal(term, pair) => result_channel(&mut checker.store, term)
            .and_then(|u| checker.store.translate_term(term, &pair, u))
            .located(span),
        Program::Simple(typing) => {
            let arguments = checker.argument_types(typing, span)?;
            let store = &mut checker.store;
            HeadLinear::new(store, typing, &arguments).and_then(|term| term.image(store)).located(span)
        }
    }
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let (mut checker, program) = args.input.read(console)?;
    let process = start(&mut checker, program).map_err(|fault| console.report(&checker.source, &fault))?;
    let report = |console: &mut Console, halt| console.report(&checker.source, &checker.halted(halt, whole(&checker)));
    let precision = if args.collect { Precision::Bisimilarity } else { Precision::Congruence };
    let search = Exploration::new(&checker.store, process, precision, &checker.options.run);
    let mut search = search.map_err(|halt| report(console, halt))?;
    let outcome = search.complete(if args.transitions { Moves::Transitions } else { Moves::Reductions });
    let style = Style { names: &checker.names, charset: args.input.charset() };
    let drawing = Drawing::of(&search, style, args.format == Format::Dot);
    console.print(match args.format {
        Format::Text => drawing.text(),
        Format::Dot => drawing.dot(),
        Format::Json => drawing.json(),
    })?;
    outcome.map_err(|halt| report(console, halt))
}
