//! Theorems, typings and translations as documents, pictures and files of lines.
//!
//! | Stage | Result | In |
//! |---|---|---|
//! | unfold | trees of judgements, with what is shared set apart | `outline`, `sequents`, `typings` |
//! | print | trees of text | `figure` |
//! | fit | trees that are no larger than a page | `layout` |
//! | write | the file | `text`, `svg`, `latex`, `html` |
//!
//! `lines` needs only the first stage, and `dot` only the process.

mod dot;
pub mod exploration;
mod figure;
mod html;
mod latex;
mod layout;
mod lines;
mod markup;
mod outline;
mod sequents;
mod sorts;
mod svg;
mod text;
mod typings;

use crate::kernel::{Lemma, Scheme, Typing};
use crate::language::elaborate::{Checker, Declaration, Meaning, TheoremInfo};
use crate::language::report::{Code, Fault, Status, excerpt};
use crate::language::source::Span;
use figure::Figure;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// A document for pdflatex, with ebproof trees
    Latex,
    /// One page, with a tree that folds and the run of the process
    Html,
    /// The tree, as a picture
    Svg,
    /// The tree, for a terminal
    Text,
    /// The process as a graph of channels, for Graphviz
    Dot,
    /// A line-by-line derivation that checks on its own
    Lla,
}

/// What the kernel has accepted under a name.
#[derive(Clone, Copy)]
enum Subject {
    Theorem { lemma: Lemma, has_channels: bool },
    Typing(Typing),
}

/// An item that is being exported.
struct Item {
    /// Such as `theorem server`.
    title: String,
    span: Span,
    subject: Subject,
    /// For a translation, the typing that is translated, and what follows `by`.
    source: Option<(Typing, String)>,
    shows_processes: bool,
}

impl Subject {
    fn of(declaration: &Declaration) -> Option<Subject> {
        match &declaration.meaning {
            &Meaning::Theorem(TheoremInfo { lemma, has_channels, .. }) => {
                lemma.map(|lemma| Subject::Theorem { lemma, has_channels })
            }
            Meaning::Typing(info) => info.typing.map(Subject::Typing),
            _ => None,
        }
    }
}

impl Item {
    fn of(checker: &Checker, declaration: &Declaration, shows_processes: bool) -> Result<Item, Fault> {
        let name = excerpt(checker.names.text(declaration.name));
        let subject = Subject::of(declaration).filter(|_| declaration.status == Status::Ok);
        let subject = subject.ok_or_else(|| not_proved(&name, declaration))?;
        let translation = if let Meaning::Theorem(info) = &declaration.meaning { &info.translation } else { &None };
        let source = translation.as_ref().map(|translation| match translation.parts() {
            (typing, Scheme::Modal(pair), _) => (typing, checker.printer().pair(pair)),
            (typing, Scheme::Simple(_), _) => (typing, "simple".into()),
        });
        let kind = match (subject, &source) {
            (Subject::Typing(_), _) => "typing",
            (_, None) => "theorem",
            (_, Some(_)) => "translation",
        };
        Ok(Item { title: format!("{kind} {name}"), span: declaration.place.span, subject, source, shows_processes })
    }
}

fn not_proved(name: &str, declaration: &Declaration) -> Fault {
    let (code, state) = match declaration.status {
        Status::Incomplete => (Code::ProofTodo, "is incomplete"),
        Status::Unknown => (Code::SearchUnknown, "is not settled"),
        _ => (Code::NameFailed, "did not check"),
    };
    Fault::new(code, declaration.place.span, format!("`{name}` {state}, so it has no derivation to export"))
        .help(format!("`pieq check {}` shows why", declaration.place.source.name))
}

/// The text of the file for a theorem, a typing or a translation. A fault points into the declaration's source.
pub fn export(
    checker: &mut Checker,
    declaration: &Declaration,
    format: Format,
    shows_processes: bool,
) -> Result<String, Fault> {
    let item = Item::of(checker, declaration, shows_processes)?;
    let mut figure = || Figure::of(checker, &item, item.subject);
    match format {
        Format::Text => Ok(text::write(figure()?)),
        Format::Svg => Ok(svg::write(&item.title, figure()?, &checker.names)),
        Format::Latex => Ok(latex::write(&item.title, figure()?, &checker.names)),
        Format::Html => html::write(checker, &item),
        Format::Dot => dot::write(checker, &item),
        Format::Lla => lines::write(checker, declaration.name, &item),
    }
}
