//! `pieq export`

use super::argument::session_in;
use super::budgets::SearchFlags;
use super::files::STANDARD_STREAM;
use super::output::OutputFile;
use super::{Console, Exit, Failure};
use crate::export::{Format, export};
use crate::language::elaborate::Options;
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{excerpt, nearest};
use crate::session::Session;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Write a theorem, a typing or a translation as a proof tree, a page, a graph or a line-by-line derivation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq export server.lla server -o server.tex")]
pub struct Args {
    /// `-` is standard input
    file: PathBuf,
    /// The name of a theorem, a typing or a translation that the file declares or imports
    item: String,
    /// What to write [default: what the extension of OUT says, or else text]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave the processes out of the judgements
    #[arg(long)]
    no_processes: bool,
    #[command(flatten)]
    search: SearchFlags,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let path = args.output.as_deref().unwrap_or(Path::new(STANDARD_STREAM));
    let output = OutputFile { path, replaces_sources: args.to == Some(Format::Lla) };
    let format = args.to.or_else(|| format_of(path)).unwrap_or(Format::Text);
    let options = Options { search: args.search.budget(), ..Options::default() };
    let mut session = session_in(Some(&args.file), options, console)?;
    let declaration = find(&session, &args)?;
    let text = export(&mut session, &declaration, format, !args.no_processes)
        .map_err(|fault| console.report(&declaration.place.source, &fault))?;
    output.write(text.as_bytes(), session.paths_tried(), console)?;
    if args.to.is_none() && path.extension().is_some() && format_of(path).is_none() {
        console.eprint("note: no format has this extension, so the file holds text; `--to` chooses another\n");
    }
    Ok(())
}

fn format_of(path: &Path) -> Option<Format> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "tex" | "latex" => Some(Format::Latex),
        "html" | "htm" => Some(Format::Html),
        "svg" => Some(Format::Svg),
        "txt" | "text" => Some(Format::Text),
        "dot" | "gv" => Some(Format::Dot),
        "lla" => Some(Format::Lla),
        _ => None,
    }
}

fn find(session: &Session, Args { file, item, .. }: &Args) -> Result<Rc<Declaration>, Failure> {
    let is_item = |declaration: &&Rc<Declaration>| {
        declaration.space == Space::Process && !matches!(declaration.meaning, Meaning::Process(_))
    };
    let declared = session.find(Space::Process, item);
    declared.filter(is_item).cloned().ok_or_else(|| {
        let items = session.environment().declarations().filter(is_item);
        let near = nearest(item, items.map(|declaration| session.tables().names.text(declaration.name)));
        let cure = near.map_or(String::new(), |near| format!("; did you mean `{}`?", excerpt(near)));
        Failure::Usage(format!("`{}` has no theorem, typing or translation `{}`{cure}", file.display(), excerpt(item)))
    })
}
