//! The reports on an import that fails.

use crate::calculus::Names;
use crate::language::environment::Clash;
use crate::language::report::{Code, Fault, all_of, excerpt, nearest};
use crate::language::source::{ReadError, Source, Span};
use std::path::Path;
use std::sync::Arc;

/// For `import std.NAME`. `modules` are those that the library has.
pub fn no_such_module(wanted: &str, modules: &[&str], span: Span) -> Fault {
    let cure = match nearest(wanted, modules.iter().copied()) {
        Some(near) => format!("did you mean `std.{near}`?"),
        None => format!("its modules are {}", all_of(modules)),
    };
    Fault::new(Code::ImportMissing, span, format!("the library has no module `{}`", excerpt(wanted))).help(cure)
}

/// What the path of a file that cannot be read was probably meant to be.
pub enum Guess<'g> {
    File(String),
    LibraryModule(&'g str),
}

pub fn unreadable(path: &Path, error: &ReadError, guess: Option<Guess>, span: Span) -> Fault {
    let code = match error {
        ReadError::TooLarge => Code::LimitSize,
        ReadError::NoMemory => return Fault::out_of_memory(span),
        ReadError::Io(_) | ReadError::Binary | ReadError::Damaged { .. } => Code::ImportMissing,
    };
    let cure = match guess {
        Some(Guess::File(near)) => format!("did you mean `\"{near}\"`?"),
        Some(Guess::LibraryModule(module)) => format!("for the module of the library, write `import std.{module};`"),
        None => "give the path of a text file, relative to the file that imports it".into(),
    };
    Fault::new(code, span, format!("cannot import `{}`: {error}", path.display())).help(cure)
}

/// `files` are those on the circle, with the first again at the end.
pub fn cycle(files: &[&str], span: Span) -> Fault {
    Fault::new(Code::ImportCycle, span, "this import goes round in a circle")
        .fact("cycle", files.join(" → "))
        .help("move what these files share into a file that imports none of them")
}

pub fn clash(Clash { present, imported }: &Clash, names: &Names, importer: &Arc<Source>, span: Span) -> Fault {
    let message = format!("this import declares `{}` again", excerpt(names.text(imported.name)));
    Fault::new(Code::NameDuplicate, span, message)
        .label_in(importer, &present.place, "first declared")
        .fact("again", imported.place.describe())
        .help("give one of them another name")
}
