//! Theorems, typings, rules, translations and calculations as documents, pictures and files of lines.
//!
//! An export goes through four stages. Take `theorem link : x = y ⊢ x : X^⊥, y : X proof ax x y qed`.
//!
//! 1. **Unfold** (`outline`, `sequents`, `typings`). The archive has only the rules of a derivation, here one `Axiom`.
//!    The kernel replays them, which gives each step its judgement, and the steps become a tree. A large subproof that
//!    is used twice is set apart as a *part*, which the tree cites. The parts and the tree make an *outline*.
//! 2. **Print** (`figure`). One printer writes every judgement, so that a channel has one name throughout. The tree
//!    is now the text `x = y ⊢ x : X^⊥, y : X` with the caption `ax`.
//! 3. **Fit** (`layout`). Each text gets a place. A judgement that is wider than the page is wrapped, and a subtree
//!    that has no room becomes one more part.
//! 4. **Write** (`text`, `svg`, `latex`, `html`). For a terminal, that gives
//!
//! ```text
//! ────────────────────── ax
//! x = y ⊢ x : X^⊥, y : X
//! ```
//!
//! `lines` needs only the first stage, and `dot` only the process. The first stage stands on its own, and takes the
//! derivation of an incomplete item too. A calculation is no tree: `chain` prints it as rows, and `calculations` as a file.

mod calculations;
mod chain;
mod dot;
pub mod exploration;
mod figure;
mod html;
mod latex;
mod layout;
mod lines;
mod markup;
mod needed;
mod order;
pub mod outline;
pub mod sequents;
mod sharing;
mod sorts;
mod svg;
#[cfg(test)]
mod tests;
mod text;
pub mod typings;
mod vocabulary;
mod wrap;

use crate::calculus::print::Printer;
use crate::calculus::{Archive, Names};
use crate::kernel::{Calculation, Lemma, LmSchema, Schema, Scheme, Store, Typing};
use crate::language::elaborate::{Options, Tables};
use crate::language::environment::{Declaration, Environment, Meaning, Space};
use crate::language::report::{Code, Fault, Status, excerpt};
use crate::language::source::{Source, Span};
use crate::session::Session;
use figure::Figure;
use outline::Unfolder;
use std::path::Path;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// A document for pdflatex, with ebproof trees or an align*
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

/// The text of the file for an item. A fault points into the declaration's source.
pub fn export(
    session: &mut Session,
    declaration: &Declaration,
    format: Format,
    shows_processes: bool,
) -> Result<String, Fault> {
    let options = session.options().clone();
    let case = session.entered_case().map(String::from);
    let (Tables { store, names, archive, .. }, environment) = session.workbench();
    let material = &mut Material { store, names, archive, environment };
    let item = Exported::of(material, declaration, case, shows_processes)?;
    let text = match item.accepted {
        Accepted::Calculation(calculation) => of_calculation(material, &item, calculation, format)?,
        Accepted::Theorem { .. } | Accepted::Typing(_) | Accepted::Rule { .. } | Accepted::LmRule(_) => {
            of_derivation(material, &item, declaration, format)?
        }
    };
    if format == Format::Lla {
        require_checks(&text, options, item.span)?;
    }
    Ok(text)
}

fn of_derivation(
    material: &mut Material,
    item: &Exported,
    declaration: &Declaration,
    format: Format,
) -> Result<String, Fault> {
    let names = material.names;
    let mut figure = || Figure::of(material, item, item.accepted);
    match format {
        Format::Text => Ok(text::write(figure()?)),
        Format::Svg => Ok(svg::write(&item.title, figure()?, names)),
        Format::Latex => Ok(latex::write(&item.title, figure()?, names)),
        Format::Html => html::write(material, item),
        Format::Dot => dot::write(material, item),
        Format::Lla => lines::write(material, declaration.name, item),
    }
}

fn of_calculation(
    material: &mut Material,
    item: &Exported,
    calculation: Calculation,
    format: Format,
) -> Result<String, Fault> {
    let rows = || chain::rows(material, calculation, item.span);
    match format {
        Format::Text => Ok(text::write_chain(&rows()?)),
        Format::Svg => Ok(svg::write_chain(&item.title, &rows()?, material.names)),
        Format::Latex => Ok(latex::write_chain(&item.title, &rows()?, material.names)),
        Format::Html => Ok(html::write_chain(&item.title, &rows()?, material.names)),
        Format::Dot => dot::write(material, item),
        Format::Lla => calculations::write(material, calculation, item.span),
    }
}

/// Lines leave their arguments to be read or searched for again, so the file is checked before it is handed out.
fn require_checks(text: &str, options: Options, span: Span) -> Result<(), Fault> {
    let mut failed = None;
    Session::with_options(options).check_source(Source::new("", text), Path::new(""), &mut |outcome| {
        if outcome.status() != Status::Ok {
            failed = Some(outcome);
        }
        failed.is_none()
    });
    let Some(outcome) = failed else { return Ok(()) };
    let fault = &outcome.faults[0];
    let line = outcome.source.text.lines().nth(outcome.source.line(fault.span.start) - 1).unwrap_or("");
    Err(Fault::new(fault.code, span, format!("its lines would not check: {}", fault.message))
        .fact("line", excerpt(line.trim()))
        .help("the other formats show the derivation, and `pieq check --certificate` keeps it"))
}

/// All that an export needs of a file that has been checked.
struct Material<'m> {
    /// Replaying a derivation makes new expressions.
    store: &'m mut Store,
    names: &'m Names,
    archive: &'m Archive,
    environment: &'m Environment,
}

impl Material<'_> {
    /// With the user's abbreviations, and a readable size.
    fn printer(&self) -> Printer<'_> {
        self.environment.printer(self.store, self.names)
    }

    fn unfolder(&mut self, span: Span, most_steps: usize) -> Unfolder<'_> {
        Unfolder::new(self.store, self.archive, self.environment.declarations().map(Rc::as_ref), span, most_steps)
    }
}

/// What the kernel has accepted under a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Accepted {
    Theorem { lemma: Lemma, has_channels: bool },
    Typing(Typing),
    Rule { schema: Schema, has_channels: bool },
    LmRule(LmSchema),
    Calculation(Calculation),
}

impl Accepted {
    fn of(declaration: &Declaration) -> Option<Accepted> {
        match &declaration.meaning {
            Meaning::Theorem(info) => {
                Some(Accepted::Theorem { lemma: info.standing.kept()?, has_channels: info.has_channels })
            }
            Meaning::Typing(info) => info.standing.kept().map(Accepted::Typing),
            Meaning::Rule(info) => {
                info.open.is_none().then_some(Accepted::Rule { schema: info.schema, has_channels: info.has_channels })
            }
            Meaning::LmRule(info) => info.open.is_none().then_some(Accepted::LmRule(info.schema)),
            &Meaning::Calc(calculation) => Some(Accepted::Calculation(calculation)),
            Meaning::Missing
            | Meaning::Atom(_)
            | Meaning::Family(_)
            | Meaning::Context
            | Meaning::Unknown(_)
            | Meaning::Template(_)
            | Meaning::Term(_)
            | Meaning::Process(_)
            | Meaning::Modality(_)
            | Meaning::Word(_) => None,
        }
    }
}

/// The item that is being exported.
struct Exported {
    /// Such as `theorem server`.
    title: String,
    span: Span,
    accepted: Accepted,
    translated_from: Option<TranslatedFrom>,
    shows_processes: bool,
}

/// What a translation is made from.
struct TranslatedFrom {
    /// A typing, or a rule of λμ.
    source: Accepted,
    /// What follows `by`.
    scheme: String,
}

impl Exported {
    /// `case` is the pair for which an item of a family is taken.
    fn of(
        material: &Material,
        declaration: &Declaration,
        case: Option<String>,
        shows_processes: bool,
    ) -> Result<Exported, Fault> {
        let name = excerpt(material.names.text(declaration.name));
        let accepted = Accepted::of(declaration).filter(|_| declaration.status == Status::Ok);
        let accepted = accepted.ok_or_else(|| not_proved(&name, declaration))?;
        let translated_from = TranslatedFrom::of(material, declaration);
        let kind = match accepted {
            Accepted::Typing(_) => "typing",
            Accepted::Theorem { .. } | Accepted::Rule { .. } if translated_from.is_some() => "translation",
            Accepted::Theorem { .. } => "theorem",
            Accepted::Rule { .. } | Accepted::LmRule(_) => "rule",
            Accepted::Calculation(_) => "calculation",
        };
        let title = format!("{kind} {name}{}", case.map_or(String::new(), |case| format!(" for {case}")));
        Ok(Exported { title, span: declaration.place.span, accepted, translated_from, shows_processes })
    }
}

impl TranslatedFrom {
    fn of(material: &Material, declaration: &Declaration) -> Option<TranslatedFrom> {
        if let Meaning::Rule(info) = &declaration.meaning {
            let (schema, pair, _) = info.translation.as_ref()?.parts();
            return Some(TranslatedFrom { source: Accepted::LmRule(schema), scheme: material.printer().pair(pair) });
        }
        let Meaning::Theorem(info) = &declaration.meaning else { return None };
        let (typing, scheme, _) = info.translation.as_ref()?.parts();
        let scheme = match scheme {
            Scheme::Modal(pair) => material.printer().pair(pair),
            Scheme::Simple(_) => "simple".into(),
        };
        Some(TranslatedFrom { source: Accepted::Typing(typing), scheme })
    }
}

pub fn not_proved(name: &str, declaration: &Declaration) -> Fault {
    let (code, state) = match declaration.status {
        Status::Incomplete => (Code::ProofTodo, "is incomplete"),
        Status::Unknown => (Code::SearchUnknown, "is not settled"),
        Status::Ok | Status::Error => (Code::NameFailed, "did not check"),
    };
    Fault::new(code, declaration.place.span, format!("`{name}` {state}, so it has no derivation to export"))
        .help(format!("`pieq check {}` shows why", declaration.place.source.name))
}

/// Whether it is an item that could be exported, if it checked.
pub fn is_item(declaration: &Declaration) -> bool {
    declaration.space == Space::Process && !matches!(declaration.meaning, Meaning::Process(_) | Meaning::Unknown(_))
}
