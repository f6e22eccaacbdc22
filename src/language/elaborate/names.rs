//! The use of a declared name, and the reports on one that cannot be used.

use super::Elaborator;
use crate::calculus::Names;
use crate::kernel::{Name, Table, Typing};
use crate::language::environment::{Declaration, Meaning, Space, TheoremInfo, TypingInfo};
use crate::language::report::{Code, Fault, Status, latin_twin, nearest};
use crate::language::source::{Place, Span};
use crate::language::syntax::ast::{Ident, Use};
use std::rc::Rc;

impl<'a> Elaborator<'a> {
    /// The declaration of a name that is used here. Resting on an incomplete item makes this one incomplete.
    pub fn lookup(&mut self, space: Space, ident: Ident) -> Result<&'a Rc<Declaration>, Fault> {
        let Some(declaration) = self.environment.get(space, ident.name) else {
            return Err(undeclared(self, space, ident, []));
        };
        if self.options.trace {
            self.findings.trace.references.push((ident.span, declaration.clone()));
        }
        if declaration.status == Status::Ok {
            return Ok(declaration);
        }
        let fault = rests_on(self, ident, declaration);
        if matches!(declaration.meaning, Meaning::Missing) {
            return Err(fault);
        }
        self.findings.notes.push(fault);
        Ok(declaration)
    }
}

/// A theorem or a typing that is cited, with its declaration.
pub struct Cited<'a, T> {
    pub declaration: &'a Declaration,
    pub info: &'a T,
}

pub fn cited_theorem<'a>(elaborator: &mut Elaborator<'a>, ident: Ident) -> Result<Cited<'a, TheoremInfo>, Fault> {
    let declaration = elaborator.lookup(Space::Process, ident)?;
    let Meaning::Theorem(info) = &declaration.meaning else {
        return Err(wrong_kind(elaborator, ident, declaration, "a theorem"));
    };
    Ok(Cited { declaration, info })
}

/// The declaration after a `use`, unless that is unknown. One that did not check might have been a rule, so it is
/// reported before the form of the `use` is.
pub fn declared_for_use<'a>(elaborator: &mut Elaborator<'a>, ident: Ident) -> Result<Option<&'a Meaning>, Fault> {
    let Some(declaration) = elaborator.environment.get(Space::Process, ident.name) else { return Ok(None) };
    if matches!(declaration.meaning, Meaning::Missing) {
        return Err(rests_on(elaborator, ident, declaration));
    }
    Ok(Some(&declaration.meaning))
}

/// Refuses what only the `use` of a rule can have, for a theorem or a typing.
pub fn require_plain_use(elaborator: &Elaborator, written: &Use, branches: &[Span]) -> Result<(), Fault> {
    let name = elaborator.text(written.name.name);
    if let Some(&branch) = branches.first() {
        return Err(Fault::new(Code::Syntax, branch, format!("`{name}` is no rule, so its `use` takes no branches"))
            .help("remove the braces, and separate steps by `;`"));
    }
    let Some(given) = written.given.first() else { return Ok(()) };
    Err(Fault::new(Code::Syntax, given.atom.span, format!("`{name}` is no rule, so its `use` takes no `with`"))
        .help("leave it out: the goal shows what each atom stands for"))
}

pub fn cited_typing<'a>(elaborator: &mut Elaborator<'a>, ident: Ident) -> Result<Cited<'a, TypingInfo>, Fault> {
    let declaration = elaborator.lookup(Space::Process, ident)?;
    let Meaning::Typing(info) = &declaration.meaning else {
        return Err(wrong_kind(elaborator, ident, declaration, "a typing"));
    };
    Ok(Cited { declaration, info })
}

/// A typing that must be complete.
pub fn named_typing(elaborator: &mut Elaborator, ident: Ident) -> Result<Typing, Fault> {
    let cited = cited_typing(elaborator, ident)?;
    cited.info.standing.kept().ok_or_else(|| rests_on(elaborator, ident, cited.declaration))
}

/// The use of an item that is not `ok`.
pub fn rests_on(elaborator: &Elaborator, ident: Ident, declaration: &Declaration) -> Fault {
    let name = elaborator.text(ident.name);
    let (code, state, cure) = match declaration.status {
        Status::Incomplete => (Code::ProofTodo, "is incomplete", "finish"),
        Status::Unknown => (Code::SearchUnknown, "is not settled", "settle"),
        Status::Ok | Status::Error => (Code::NameFailed, "did not check", "mend"),
    };
    let fault = Fault::new(code, ident.span, format!("this rests on `{name}`, which {state}")).at("used here");
    elaborator.point_at(fault, &declaration.place, "declared").help(format!("{cure} `{name}` first"))
}

/// A name that is declared, as another kind of thing than is needed.
pub fn wrong_kind(elaborator: &Elaborator, ident: Ident, declaration: &Declaration, wanted: &str) -> Fault {
    let kind = match declaration.meaning {
        Meaning::Theorem(_) => "a theorem",
        Meaning::Typing(_) => "a typing",
        Meaning::Process(_) => "a process",
        Meaning::Rule(_) => "a rule of LLa",
        Meaning::LmRule(_) => "a rule of λμ",
        Meaning::Calc(_) => "a calculation",
        Meaning::Atom(_) => "an atom",
        Meaning::Family(_) => "an atom with a parameter",
        Meaning::Context => "a context",
        Meaning::Unknown(_) => "an unknown",
        Meaning::Word(_) => "a word",
        Meaning::Template(_) | Meaning::Term(_) | Meaning::Modality(_) => "an abbreviation",
        Meaning::Missing => "an item that did not check",
    };
    let message = format!("`{}` is {kind}, not {wanted}", elaborator.text(ident.name));
    let fault = Fault::new(Code::NameUnbound, ident.span, message);
    elaborator.point_at(fault, &declaration.place, "declared").help(format!("name {wanted} here"))
}

/// The fault for a name that is not declared, if a failed import may be why.
pub fn blame_import(elaborator: &Elaborator, ident: Ident) -> Option<Fault> {
    let gap = elaborator.environment.gap()?;
    let message = format!("`{}` may come from an import that failed", elaborator.text(ident.name));
    let fault = Fault::new(Code::NameFailed, ident.span, message).at("used here");
    Some(elaborator.point_at(fault, gap, "the failure").help("mend the import first"))
}

/// `locals` are the bound variables that it may be a slip for.
pub fn undeclared(
    elaborator: &Elaborator,
    space: Space,
    ident: Ident,
    locals: impl IntoIterator<Item = Name>,
) -> Fault {
    if let Some(fault) = blame_import(elaborator, ident) {
        return fault;
    }
    let environment = elaborator.environment;
    let name = elaborator.text(ident.name);
    let declare = how_to_declare(space, &name);
    let cure = match Space::ALL.into_iter().find(|&other| environment.get(other, ident.name).is_some()) {
        Some(other) => format!("the `{name}` that is declared is of another kind ({}); {declare}", noun(other)),
        None => suggestion(elaborator.names, ident.name, environment.names_in(space).chain(locals)).unwrap_or(declare),
    };
    Fault::new(Code::NameUnbound, ident.span, format!("no {} is called `{name}`", noun(space)))
        .at("not declared")
        .help(cure)
}

fn noun(space: Space) -> &'static str {
    match space {
        Space::Formula => "atom or formula",
        Space::Type => "type",
        Space::Term => "term",
        Space::Process => "process, theorem or typing",
        Space::Modality => "modality",
    }
}

fn how_to_declare(space: Space, name: &str) -> String {
    match space {
        Space::Formula => format!("declare it first, with its arity: `atom {name} : 1;`"),
        Space::Type => format!("declare it first: `type {name};`"),
        Space::Term => format!("declare it first: `term {name} = …;`"),
        Space::Process => "a name is declared before it is used: move its item up, or import its file".into(),
        Space::Modality => format!("declare it first: `modality {name} = (!, ?!);`, or `import std.pairs;`"),
    }
}

/// What a name that is not in scope was probably meant to be.
pub fn suggestion(names: &Names, name: Name, candidates: impl IntoIterator<Item = Name>) -> Option<String> {
    // Comparing with every name of a huge file, for each of its faults, would be quadratic.
    const MOST_CANDIDATES: usize = 2000;
    let text = names.text(name);
    let written = candidates.into_iter().filter(|name| name.number().is_some());
    let known: Vec<_> = written.take(MOST_CANDIDATES).map(|name| names.text(name)).collect();
    let latin = |text: &str| text.chars().map(|letter| latin_twin(letter).unwrap_or(letter)).collect::<String>();
    let own = latin(text);
    let looks_alike = |other: &&str| *other != text && !(other.is_ascii() && text.is_ascii()) && latin(other) == own;
    if let Some(twin) = known.iter().copied().filter(looks_alike).min() {
        let (here, there) = text.chars().zip(twin.chars()).find(|(here, there)| here != there)?;
        return Some(format!("this has {}, where `{twin}` has {}; retype it", letter(here), letter(there)));
    }
    nearest(text, known).map(|near| format!("did you mean `{near}`?"))
}

fn letter(character: char) -> String {
    let script = match character {
        '\u{400}'..='\u{4ff}' => "Cyrillic",
        '\u{370}'..='\u{3ff}' => "Greek",
        _ => "Latin",
    };
    format!("the {script} letter `{character}` (U+{:04X})", character as u32)
}

pub fn declared_twice(elaborator: &Elaborator, ident: Ident, earlier: &Place) -> Fault {
    let message = format!("`{}` is declared twice", elaborator.text(ident.name));
    let fault = Fault::new(Code::NameDuplicate, ident.span, message).at("declared again here");
    elaborator.point_at(fault, earlier, "first declared").help("give one of them another name")
}

/// Refuses a list that binds a name twice. `what` says which list it is.
pub fn require_distinct<'i>(
    elaborator: &Elaborator,
    idents: impl IntoIterator<Item = &'i Ident>,
    what: &str,
) -> Result<(), Fault> {
    let mut seen = Table::default();
    for ident in idents {
        if let Some(first) = seen.insert(ident.name, ident.span) {
            let message = format!("`{}` stands twice in {what}", elaborator.text(ident.name));
            return Err(Fault::new(Code::NameDuplicate, ident.span, message)
                .at("again here")
                .label(first, "first here")
                .help("give one of them another name"));
        }
    }
    Ok(())
}
