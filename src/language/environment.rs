//! The finished items of a file and of its imports, by name.
//!
//! The session adds to an environment after each item. All others only read it: the elaborator, the exports, the editor.

use crate::calculus::expression::System;
use crate::calculus::print::{Notation, Printer};
use crate::calculus::{Derivation, Family, KernelRule, Names};
use crate::kernel::{Atom, Entry, Formula, LmJudgement, LmRule, Name, Pair, Process, Rule, Store, Term, Translation};
use crate::kernel::{Calculation, RuleTranslation, Unknown, Word};
use crate::language::report::Status;
use crate::language::source::Place;
use crate::language::syntax::ast::Expr;
use crate::memory::drop_deeper;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// One name may be declared once in each of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Space {
    /// Atoms, formulas and contexts.
    Formula,
    Type,
    Term,
    /// Processes, theorems, typings, rules and calculations.
    Process,
    /// Pairs, and the words of a family of pairs.
    Modality,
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
    /// An atom or a type variable with a parameter.
    Family(Family),
    Context,
    /// A process or a term.
    Unknown(Unknown),
    Template(Box<Template>),
    Term(Term),
    Process(Box<ProcessInfo>),
    Theorem(Box<TheoremInfo>),
    Typing(Box<TypingInfo>),
    Rule(Box<RuleInfo<Rule>>),
    LmRule(Box<RuleInfo<LmRule>>),
    Calc(Calculation),
    Modality(Box<Pair>),
    /// `γ` or `δ`, or `γ'` or `δ'`. A pair of which neither word is a suffix of the other has no such word.
    Word(Box<Result<Word, Pair>>),
}

/// An abbreviation of a formula or a type. Its parameters have no arity until it is used, so it keeps its tree.
pub struct Template {
    pub parameters: Vec<Name>,
    pub body: Arc<Expr>,
    /// What the free names of the body meant where it was declared.
    pub captured: FxHashMap<Name, Rc<Declaration>>,
    /// A cache, by arguments. Abbreviations that use each other twice would take exponential time without it.
    pub expansions: RefCell<FxHashMap<Vec<Formula>, Formula>>,
}

/// A process on its parameters.
#[derive(Clone)]
pub struct ProcessInfo {
    pub parameters: Vec<Name>,
    pub body: Process,
}

/// How far the proof of a theorem or a typing has come.
pub enum Standing<R: KernelRule> {
    /// The kernel has kept it, and its derivation is in the archive.
    Kept(R::Kept),
    /// Its item is incomplete, so this derivation may have open goals.
    Open(Derivation<R>),
}

pub struct TheoremInfo {
    pub entries: Vec<Entry>,
    /// False if its channels were made up.
    pub has_channels: bool,
    pub standing: Standing<Rule>,
    /// `None` if it is incomplete and states none.
    pub process: Option<Process>,
    pub stated_translation: Option<Box<StatedTranslation>>,
    /// For the result of `translate`.
    pub translation: Option<Box<Translation>>,
}

/// The parts of a process that is stated as `⟦M⟧^PAIR(u)`.
pub struct StatedTranslation {
    pub term: Term,
    pub channel: Name,
}

pub struct TypingInfo {
    pub statement: LmJudgement,
    pub standing: Standing<LmRule>,
}

/// A derived rule of either logic. The kernel has its premises.
pub struct RuleInfo<R: KernelRule> {
    pub schema: R::Schema,
    pub conclusion: R::Judgement,
    /// False if it is incomplete and states no process. That of its conclusion is then a stand-in.
    pub has_process: bool,
    /// False if some of its channels were made up.
    pub has_channels: bool,
    /// The derivation so far, if its item is incomplete. That of a finished one is in the archive.
    pub open: Option<Derivation<R>>,
    /// For the result of `translate`.
    pub translation: Option<Box<RuleTranslation>>,
}

#[derive(Clone, Default)]
pub struct Environment {
    declarations: FxHashMap<(Space, Name), Rc<Declaration>>,
    notation: Notation,
    gap: Option<Place>,
}

/// Two declarations of one name, which an import has brought together.
pub struct Clash {
    pub present: Rc<Declaration>,
    pub imported: Rc<Declaration>,
}

impl Space {
    pub const ALL: [Space; 5] = [Space::Formula, Space::Type, Space::Term, Space::Process, Space::Modality];
}

impl From<System> for Space {
    fn from(system: System) -> Space {
        match system {
            System::Lla => Space::Formula,
            System::Lm => Space::Type,
        }
    }
}

impl Meaning {
    /// Whether the two declare one unknown, as when two files both have `atom X : 1`.
    pub fn is_twin_of(&self, other: &Meaning) -> bool {
        match self {
            Meaning::Atom(atom) => matches!(other, Meaning::Atom(twin) if twin == atom),
            Meaning::Family(family) => matches!(other, Meaning::Family(twin) if twin == family),
            Meaning::Context => matches!(other, Meaning::Context),
            Meaning::Unknown(unknown) => matches!(other, Meaning::Unknown(twin) if twin == unknown),
            Meaning::Missing | Meaning::Template(_) | Meaning::Term(_) | Meaning::Process(_) => false,
            Meaning::Theorem(_) | Meaning::Typing(_) | Meaning::Rule(_) | Meaning::LmRule(_) => false,
            Meaning::Calc(_) | Meaning::Modality(_) | Meaning::Word(_) => false,
        }
    }
}

impl Declaration {
    /// The atom or the type variable that it is, if it is one.
    pub fn atom(&self) -> Option<Atom> {
        if let Meaning::Atom(atom) = self.meaning { Some(atom) } else { None }
    }
}

impl<R: KernelRule> Standing<R> {
    pub fn kept(&self) -> Option<R::Kept> {
        match self {
            Standing::Kept(kept) => Some(*kept),
            Standing::Open(_) => None,
        }
    }
}

impl Environment {
    pub fn get(&self, space: Space, name: Name) -> Option<&Rc<Declaration>> {
        self.declarations.get(&(space, name))
    }

    /// In no particular order.
    pub fn declarations(&self) -> impl Iterator<Item = &Rc<Declaration>> {
        self.declarations.values()
    }

    pub fn names_in(&self, space: Space) -> impl Iterator<Item = Name> {
        self.declarations.keys().filter(move |key| key.0 == space).map(|key| key.1)
    }

    pub fn notation(&self) -> &Notation {
        &self.notation
    }

    /// The first place that should have declared names and did not, such as an import that failed.
    pub fn gap(&self) -> Option<&Place> {
        self.gap.as_ref()
    }

    /// A printer for reports: the user's abbreviations, and a readable size.
    pub fn printer<'a>(&'a self, store: &'a Store, names: &'a Names) -> Printer<'a> {
        Printer::new(store, names).abbreviating(&self.notation).readable()
    }

    /// Adds what one item has declared, and how it wrote things.
    pub fn extend(&mut self, declarations: Vec<Declaration>, notation: Notation) {
        self.declarations.reserve(declarations.len());
        for declaration in declarations {
            self.declarations.insert((declaration.space, declaration.name), Rc::new(declaration));
        }
        self.notation.extend(notation);
    }

    /// Adds a declaration, unless its name is taken.
    pub fn offer(&mut self, declaration: Rc<Declaration>) -> &Rc<Declaration> {
        self.declarations.entry((declaration.space, declaration.name)).or_insert(declaration)
    }

    pub fn note_gap(&mut self, place: Place) {
        self.gap.get_or_insert(place);
    }

    /// Adds the names of an import. One that would alias another keeps its first meaning, and the import fails.
    pub fn import(&mut self, imported: &Environment) -> Result<(), Clash> {
        if let Some(gap) = &imported.gap {
            self.note_gap(gap.clone());
        }
        let mut clashes = Vec::new();
        for declaration in imported.declarations() {
            let present = self.offer(declaration.clone());
            if !Rc::ptr_eq(present, declaration) && !present.meaning.is_twin_of(&declaration.meaning) {
                clashes.push(Clash { present: present.clone(), imported: declaration.clone() });
            }
        }
        let written_at = |clash: &Clash| (clash.imported.place.source.name.clone(), clash.imported.place.span.start);
        if let Some(first) = clashes.into_iter().min_by_key(written_at) {
            return Err(first);
        }
        self.notation.extend(imported.notation.clone());
        Ok(())
    }
}

impl Drop for Template {
    fn drop(&mut self) {
        drop_deeper(&mut self.captured, FxHashMap::default);
    }
}
