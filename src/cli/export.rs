//! `pieq export`

use super::argument::checker_in;
use super::files::write_atomically;
use super::{Console, Exit, Failure};
use crate::elaborate::{Checker, Declaration, Meaning, Options, Space};
use crate::export::{Format, export};
use crate::report::{excerpt, nearest};
use std::path::PathBuf;
use std::rc::Rc;

/// Write a theorem, a typing or a translation as a proof tree, a page, a graph or a line-by-line derivation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq export server.lla server --to latex -o server.tex")]
pub struct Args {
    file: PathBuf,
    /// The name of a theorem, a typing or a translation that the file declares or imports
    item: String,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    to: Format,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave the processes out of the judgements
    #[arg(long)]
    no_processes: bool,
    #[command(flatten)]
    search: crate::search::Budget,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let target = args.output.as_ref().and_then(|output| output.canonicalize().ok());
    if target.is_some() && target == args.file.canonicalize().ok() {
        return Err(Failure::Usage(format!("the export would replace `{}`, its own source", args.file.display())));
    }
    let mut checker = checker_in(Some(&args.file), Options { search: args.search.clone(), ..Options::default() })?;
    let declaration = find(&checker, &args)?;
    let text = export(&mut checker, &declaration, args.to, !args.no_processes)
        .map_err(|fault| console.report(&declaration.place.source, &fault))?;
    match &args.output {
        Some(path) => write_atomically(path, text.as_bytes()),
        None => console.print(text),
    }
}

fn find(checker: &Checker, Args { file, item, .. }: &Args) -> Result<Rc<Declaration>, Failure> {
    let is_item = |declaration: &&Rc<Declaration>| {
        declaration.space == Space::Process && !matches!(declaration.meaning, Meaning::Process(..))
    };
    let declared = checker.names.find(item).and_then(|name| checker.declared(Space::Process, name));
    declared.filter(is_item).cloned().ok_or_else(|| {
        let items = checker.namespace.declarations.values().filter(is_item);
        let near = nearest(item, items.map(|declaration| checker.names.text(declaration.name)));
        let cure = near.map_or(String::new(), |near| format!("; did you mean `{}`?", excerpt(near)));
        Failure::Usage(format!("`{}` has no theorem, typing or translation `{}`{cure}", file.display(), excerpt(item)))
    })
}
