//! Declared names.

use super::Checker;
use super::formula::Template;
use crate::calculus::print::Notation;
use crate::kernel::{Atom, Entry, Lemma, LmJudgement, Name, Pair, Process, Table, Term, Translation, Typing};
use crate::language::report::{Code, Fault, Status, latin_twin, nearest};
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::Ident;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Space {
    Formula,
    Type,
    Term,
    /// Processes, theorems and typings.
    Process,
    Modality,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

pub struct Declaration {
    pub name: Name,
    pub space: Space,
    /// Where its name is written.
    pub place: Place,
    pub status: Status,
    pub meaning: Meaning,
}

pub enum Meaning {
    /// The item did not check, and gave the name no meaning.
    Missing,
    /// An atom or a type variable.
    Atom(Atom),
    Template(Box<Template>),
    Term(Term),
    Process(Vec<Name>, Process),
    Theorem(TheoremInfo),
    Typing(Box<TypingInfo>),
    Modality(Pair),
}

pub struct TheoremInfo {
    pub entries: Vec<Entry>,
    /// False if its channels were made up.
    pub has_channels: bool,
    /// `None` if it is incomplete.
    pub lemma: Option<Lemma>,
    /// `None` if it is incomplete and states none.
    pub process: Option<Process>,
    /// The parts of a process stated as `[[M]]^PAIR(u)`.
    pub stated_translation: Option<Box<(Term, Pair, Name)>>,
    /// For the result of `translate`.
    pub translation: Option<Box<Translation>>,
}

pub struct TypingInfo {
    pub statement: LmJudgement,
    /// `None` if it is incomplete.
    pub typing: Option<Typing>,
}

#[derive(Clone, Default)]
pub struct Namespace {
    pub declarations: FxHashMap<(Space, Name), Rc<Declaration>>,
    pub notation: Notation,
    /// The first place that should have declared names and did not, such as an import that failed.
    pub gap: Option<Place>,
}

impl Space {
    pub fn noun(self) -> &'static str {
        ["atom or formula", "type", "term", "process, theorem or typing", "modality"][self as usize]
    }

    fn declaration(self, name: &str) -> String {
        match self {
            Space::Formula => format!("declare it first, with its arity: `atom {name} : 1;`"),
            Space::Type => format!("declare it first: `type {name};`"),
            Space::Term => format!("declare it first: `term {name} = …;`"),
            Space::Process => "a name is declared before it is used: move its item up, or import its file".into(),
            Space::Modality => format!("declare it first: `modality {name} = (!, ?!);`, or `import std.pairs;`"),
        }
    }
}

impl Place {
    pub fn describe(&self) -> String {
        format!("{}:{}", self.source.name, self.source.line(self.span.start))
    }
}

impl Declaration {
    /// Two files may both declare `atom X : 1`: it is the same atom.
    pub(super) fn agrees_with(&self, other: &Meaning) -> bool {
        matches!((&self.meaning, other), (Meaning::Atom(a), Meaning::Atom(b)) if a == b)
    }
}

impl Checker {
    pub(super) fn place(&self, span: Span) -> Place {
        Place { source: self.source.clone(), span }
    }

    /// Labels a place, or names it if it is in another file.
    pub(super) fn point_at(&self, fault: Fault, place: &Place, label: &str) -> Fault {
        if Arc::ptr_eq(&place.source, &self.source) {
            fault.label(place.span, label)
        } else {
            fault.fact(label, place.describe())
        }
    }

    pub fn declared(&self, space: Space, name: Name) -> Option<&Rc<Declaration>> {
        self.namespace.declarations.get(&(space, name))
    }

    /// Refuses a name that is taken, unless this is an imported atom declared again with its arity.
    pub(super) fn require_new(&self, space: Space, ident: Ident, meaning: &Meaning) -> Result<(), Fault> {
        let Some(earlier) = self.declared(space, ident.name) else { return Ok(()) };
        if earlier.agrees_with(meaning) && !Arc::ptr_eq(&earlier.place.source, &self.source) {
            return Ok(());
        }
        let fault =
            Fault::new(Code::NameDuplicate, ident.span, format!("`{}` is declared twice", self.text(ident.name)));
        Err(self
            .point_at(fault.at("declared again here"), &earlier.place, "first declared")
            .help("give one of them another name"))
    }

    pub fn declare(&mut self, space: Space, ident: Ident, status: Status, meaning: Meaning) {
        let declaration = Declaration { name: ident.name, space, place: self.place(ident.span), status, meaning };
        self.namespace.declarations.insert((space, ident.name), Rc::new(declaration));
    }

    /// The declaration of a name that is used here. Resting on an incomplete item makes this one incomplete.
    pub fn lookup(&mut self, space: Space, ident: Ident) -> Result<Rc<Declaration>, Fault> {
        let declaration = self.declared(space, ident.name).cloned().ok_or_else(|| self.undeclared(space, ident, []))?;
        if self.options.trace {
            self.trace.references.push((ident.span, declaration.clone()));
        }
        if declaration.status == Status::Ok {
            return Ok(declaration);
        }
        let fault = self.rests_on(ident, &declaration);
        if matches!(declaration.meaning, Meaning::Missing) {
            return Err(fault);
        }
        self.item.notes.push(fault);
        Ok(declaration)
    }

    pub(super) fn rests_on(&self, ident: Ident, declaration: &Declaration) -> Fault {
        let name = self.text(ident.name);
        let (code, state, cure) = match declaration.status {
            Status::Incomplete => (Code::ProofTodo, "is incomplete", "finish"),
            Status::Unknown => (Code::SearchUnknown, "is not settled", "settle"),
            _ => (Code::NameFailed, "did not check", "mend"),
        };
        let fault = Fault::new(code, ident.span, format!("this rests on `{name}`, which {state}")).at("used here");
        self.point_at(fault, &declaration.place, "declared").help(format!("{cure} `{name}` first"))
    }

    /// A name that is declared, as another kind of thing than is needed.
    pub(super) fn wrong_kind(&self, ident: Ident, declaration: &Declaration, wanted: &str) -> Fault {
        let kind = match declaration.meaning {
            Meaning::Theorem(_) => "a theorem",
            Meaning::Typing(_) => "a typing",
            _ => "a process",
        };
        let fault =
            Fault::new(Code::NameUnbound, ident.span, format!("`{}` is {kind}, not {wanted}", self.text(ident.name)));
        self.point_at(fault, &declaration.place, "declared").help(format!("name {wanted} here"))
    }

    /// The fault for a name that is not declared, if a failed import may be why.
    pub(super) fn blame_import(&self, ident: Ident) -> Option<Fault> {
        let gap = self.namespace.gap.as_ref()?;
        let message = format!("`{}` may come from an import that failed", self.text(ident.name));
        let fault = Fault::new(Code::NameFailed, ident.span, message).at("used here");
        Some(self.point_at(fault, gap, "the failure").help("mend the import first"))
    }

    pub(super) fn undeclared(&self, space: Space, ident: Ident, locals: impl IntoIterator<Item = Name>) -> Fault {
        if let Some(fault) = self.blame_import(ident) {
            return fault;
        }
        let name = self.text(ident.name);
        let globals = self.namespace.declarations.keys().filter(|key| key.0 == space).map(|key| key.1);
        let elsewhere = [Space::Formula, Space::Type, Space::Term, Space::Process, Space::Modality]
            .into_iter()
            .find(|&other| self.declared(other, ident.name).is_some())
            .map(|other| {
                format!(
                    "the `{name}` that is declared is of another kind ({}); {}",
                    other.noun(),
                    space.declaration(&name)
                )
            });
        let cure = elsewhere.or_else(|| self.suggestion(ident.name, globals.chain(locals)));
        Fault::new(Code::NameUnbound, ident.span, format!("no {} is called `{name}`", space.noun()))
            .at("not declared")
            .help(cure.unwrap_or_else(|| space.declaration(&name)))
    }

    /// What a name that is not in scope was probably meant to be.
    pub(super) fn suggestion(&self, name: Name, candidates: impl IntoIterator<Item = Name>) -> Option<String> {
        // Comparing with every name of a huge file, for each of its faults, would be quadratic.
        const MOST_CANDIDATES: usize = 2000;
        let text = self.names.text(name);
        let written = candidates.into_iter().filter(|name| name.number().is_some());
        let known: Vec<_> = written.take(MOST_CANDIDATES).map(|name| self.names.text(name)).collect();
        let latin = |text: &str| text.chars().map(|letter| latin_twin(letter).unwrap_or(letter)).collect::<String>();
        let own = latin(text);
        let looks_alike =
            |other: &&&str| **other != text && (!other.is_ascii() || !text.is_ascii()) && latin(other) == own;
        if let Some(twin) = known.iter().filter(looks_alike).min() {
            let (here, there) = text.chars().zip(twin.chars()).find(|(here, there)| here != there)?;
            let describe = |letter: char| {
                let script = match letter {
                    '\u{400}'..='\u{4ff}' => "Cyrillic",
                    '\u{370}'..='\u{3ff}' => "Greek",
                    _ => "Latin",
                };
                format!("the {script} letter `{letter}` (U+{:04X})", letter as u32)
            };
            return Some(format!("this has {}, where `{twin}` has {}; retype it", describe(here), describe(there)));
        }
        nearest(text, known).map(|near| format!("did you mean `{near}`?"))
    }

    /// Refuses a list that binds a name twice.
    pub(super) fn require_distinct<'i>(
        &self,
        idents: impl IntoIterator<Item = &'i Ident>,
        what: &str,
    ) -> Result<(), Fault> {
        let mut seen = Table::default();
        for ident in idents {
            if let Some(first) = seen.insert(ident.name, ident.span) {
                let fault = Fault::new(
                    Code::NameDuplicate,
                    ident.span,
                    format!("`{}` stands twice in {what}", self.text(ident.name)),
                );
                return Err(fault.at("again here").label(first, "first here").help("give one of them another name"));
            }
        }
        Ok(())
    }
}
