//! `pieq export`

use super::argument::{self, prepared, session_in};
use super::budgets::SearchFlags;
use super::files::STANDARD_STREAM;
use super::output::OutputFile;
use super::{Console, Exit, Failure};
use crate::export::{Format, export, is_item};
use crate::kernel::Pair;
use crate::language::elaborate::{Method, Options};
use crate::language::environment::{Declaration, Space};
use crate::language::report::{excerpt, nearest};
use crate::session::{Inside, Session};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Write a theorem, a typing, a rule, a translation or a calculation as a tree, a page, a graph or a file of lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq export server.lla server -o server.tex")]
pub struct Args {
    /// `-` is standard input
    file: PathBuf,
    /// The name of an item that the file declares or imports
    item: String,
    /// What to write [default: what the extension of OUT says, or else text]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// For an item in a family: a pair such as '(!, ?!)', or one of std.pairs [default: the first of the family]
    #[arg(long, value_name = "PAIR")]
    pair: Option<String>,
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
    let mut session = Session::with_options(options);
    session.seek_in_families(&args.item, args.pair.as_deref().map(|pair| read_pair(pair, console)).transpose()?);
    let mut session = prepared(session, Some(&args.file), console)?;
    let declaration = find(&mut session, &args)?;
    let text = export(&mut session, &declaration, format, !args.no_processes)
        .map_err(|fault| console.report(&declaration.place.source, &fault))?;
    output.write(text.as_bytes(), session.paths_tried(), console)?;
    if let (Some(case), None) = (session.entered_case(), &args.pair) {
        console.eprint(format!("note: this is for {case}, the first pair of its family; `--pair` chooses another\n"));
    }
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

fn read_pair(text: &str, console: &mut Console) -> Result<Pair, Failure> {
    let mut session = session_in(None, Options::default(), console)?;
    match argument::method(&mut session, console, text)? {
        Method::Modal { pair, delayed: false } => Ok(pair),
        Method::Modal { delayed: true, .. } | Method::Simple => {
            Err(Failure::Usage("`--pair` takes a pair alone, such as '(!, ?!)' or lkq".into()))
        }
    }
}

/// An item outside every family comes first, unless a pair is given.
fn find(session: &mut Session, Args { file, item, pair, .. }: &Args) -> Result<Rc<Declaration>, Failure> {
    let is_item = |declaration: &&Rc<Declaration>| is_item(declaration);
    let is_outside = session.find(Space::Process, item).filter(is_item).is_some();
    if !is_outside || pair.is_some() {
        let name = excerpt(item);
        match session.enter_family() {
            Inside::OtherPairs => {
                return Err(Failure::Usage(format!("the family of `{name}` does not have that pair")));
            }
            Inside::Absent if is_outside => {
                return Err(Failure::Usage(format!("`{name}` is in no family, so it takes no `--pair`")));
            }
            Inside::Entered | Inside::Absent => {}
        }
    }
    let declared = session.find(Space::Process, item);
    declared.filter(is_item).cloned().ok_or_else(|| {
        let items = session.environment().declarations().filter(is_item);
        let near = nearest(item, items.map(|declaration| session.tables().names.text(declaration.name)));
        let cure = near.map_or(String::new(), |near| format!("; did you mean `{}`?", excerpt(near)));
        Failure::Usage(format!(
            "`{}` has no theorem, typing, rule, translation or calculation `{}`{cure}",
            file.display(),
            excerpt(item)
        ))
    })
}
