//! The kernel's objects in the notation of the language. What is printed in full parses back to the same thing.

mod formula;
mod notation;
mod process;
mod spelling;
mod term;
mod unknown;

pub use notation::Notation;

use crate::calculus::expression::{System, channels_of};
use crate::calculus::{Family, Names, Subject, Symbol, as_seen, is_name, without_overbar};
use crate::kernel::Unknown;
use crate::kernel::{Atom, Entry, Formula, LmJudgement, Modality, Name, Pair, Process, Scope, Store, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use spelling::{Spellings, Text, Texts};
use std::borrow::Cow;

/// The length, in bytes, at which an expression in a report is cut.
const READABLE_BYTES: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Charset {
    Unicode,
    Ascii,
}

impl Charset {
    pub fn spell(self, symbol: Symbol) -> &'static str {
        match self {
            Charset::Unicode => symbol.unicode,
            Charset::Ascii => symbol.ascii,
        }
    }
}

/// Prints expressions. One printer always spells a name the same way, and never spells two names alike.
pub struct Printer<'a> {
    store: &'a Store,
    names: &'a Names,
    /// The earlier first.
    notations: Vec<&'a Notation>,
    abbreviates: bool,
    /// The variables that are in scope where the result will stand. They hide abbreviations of their names.
    in_scope: Option<&'a Scope<Name, Atom>>,
    charset: Charset,
    limit: usize,
    texts: Texts<'a>,
    channels: Spellings<Name>,
    /// Families and contexts too, which share their name space.
    atoms: Spellings<Atom>,
    contexts: FxHashMap<Name, Text>,
    /// Those that have texts of their own. Any other is spelt as its atom.
    families: FxHashMap<Family, Text>,
    unknowns: Spellings<Unknown>,
    /// The formulas whose atoms have all been spelt, up to duality.
    reserved: FxHashSet<Formula>,
    shows_pairs: bool,
    out: String,
}

impl<'a> Printer<'a> {
    /// A printer that writes everything out in full, in Unicode.
    pub fn new(store: &'a Store, names: &'a Names) -> Printer<'a> {
        Printer {
            store,
            names,
            notations: Vec::new(),
            abbreviates: false,
            in_scope: None,
            charset: Charset::Unicode,
            limit: usize::MAX,
            texts: Texts::new(names),
            channels: Spellings::new(&["a", "b", "c", "d", "e", "k", "m", "n", "p", "q", "r", "s", "t"]),
            atoms: Spellings::new(&["X", "Y", "Z"]),
            contexts: FxHashMap::default(),
            families: FxHashMap::default(),
            unknowns: Spellings::new(&["p", "q", "r", "s"]),
            reserved: FxHashSet::default(),
            shows_pairs: true,
            out: String::new(),
        }
    }

    /// Keeps the user's abbreviations, and their `⊸`.
    pub fn abbreviating(self, notation: &'a Notation) -> Printer<'a> {
        Printer { abbreviates: true, ..self.with_implications(notation) }
    }

    /// Keeps the user's `⊸`, and writes their abbreviations out.
    pub fn with_implications(self, notation: &'a Notation) -> Printer<'a> {
        Printer { notations: vec![notation], abbreviates: false, ..self }
    }

    /// Follows one more notation, where the earlier ones say nothing.
    pub fn and(mut self, notation: &'a Notation) -> Printer<'a> {
        self.notations.push(notation);
        self
    }

    /// For a text that will stand under these eigenvariables.
    pub fn under(self, eigenvariables: &'a Scope<Name, Atom>) -> Printer<'a> {
        Printer { in_scope: Some(eigenvariables), ..self }
    }

    pub fn in_charset(self, charset: Charset) -> Printer<'a> {
        Printer { charset, ..self }
    }

    /// Cuts each result after about this many bytes, with `…`.
    pub fn cut_at(self, limit: usize) -> Printer<'a> {
        Printer { limit, ..self }
    }

    /// Cuts each result to a size that suits a report.
    pub fn readable(self) -> Printer<'a> {
        self.cut_at(READABLE_BYTES)
    }

    /// Writes `⟦M⟧u` for `⟦M⟧^PAIR(u)`, where the pair goes without saying.
    pub fn without_pairs(self) -> Printer<'a> {
        Printer { shows_pairs: false, ..self }
    }

    /// The spelling of a channel or a variable. Whichever name is asked for first keeps its own text.
    pub fn name(&mut self, name: Name) -> String {
        self.printed(|printer| printer.put_name(name))
    }

    /// The spelling of a channel, ready for a bracket to follow.
    pub fn before_bracket(&mut self, name: Name) -> String {
        let text = self.spell_name(name);
        self.printed(|printer| printer.put_before_bracket(text))
    }

    /// `x y z`
    pub fn names(&mut self, names: impl IntoIterator<Item = Name>) -> String {
        self.printed(|printer| printer.put_names(names))
    }

    pub fn atom(&mut self, atom: Atom) -> String {
        let text = self.spell_atom(atom);
        self.texts.get(text).into()
    }

    /// `X, Y, Z`, never cut.
    pub fn atoms(&mut self, atoms: &[Atom]) -> String {
        let texts: Vec<_> = atoms.iter().map(|&atom| self.spell_atom(atom)).collect();
        texts.into_iter().map(|text| self.texts.get(text)).collect::<Vec<_>>().join(", ")
    }

    pub fn formula_of(&mut self, system: System, formula: Formula) -> String {
        self.printed(|printer| printer.put_formula(system, formula))
    }

    pub fn formula(&mut self, formula: Formula) -> String {
        self.formula_of(System::Lla, formula)
    }

    pub fn ty(&mut self, ty: Type) -> String {
        self.formula_of(System::Lm, ty)
    }

    pub fn term(&mut self, term: Term) -> String {
        self.printed(|printer| printer.put_whole_term(term))
    }

    pub fn process(&mut self, process: Process) -> String {
        self.printed(|printer| printer.put_whole_process(process))
    }

    pub fn subject(&mut self, subject: Subject) -> String {
        match subject {
            Subject::Process(process) => self.process(process),
            Subject::Term(term) => self.term(term),
        }
    }

    pub fn word(&mut self, word: &[Modality]) -> String {
        self.printed(|printer| printer.put_word(word))
    }

    /// The name of a context, without its `?` or `↑`.
    pub fn context_name(&mut self, name: Name) -> String {
        let text = self.spell_context(name);
        self.texts.get(text).into()
    }

    pub fn pair(&mut self, pair: &Pair) -> String {
        format!("({}, {})", self.word(&pair.gamma), self.word(&pair.delta))
    }

    /// The `x y` of `x y : A`. They must not crowd the formula out of a cut result.
    pub fn channels(&mut self, entry: &Entry) -> String {
        let whole = self.limit;
        self.limit = if whole == usize::MAX { whole } else { whole / 4 };
        let channels = self.printed(|printer| match entry.channels.len() {
            0 => printer.put("()"),
            _ => printer.put_names(entry.channels.iter().copied()),
        });
        self.limit = whole;
        channels
    }

    /// `x y : A`, or a context.
    pub fn entry(&mut self, entry: &Entry) -> String {
        if self.store.as_context(entry.formula).is_some() {
            return self.formula(entry.formula);
        }
        format!("{} : {}", self.channels(entry), self.formula(entry.formula))
    }

    /// `⊢ x : A, y : B`
    pub fn sequent<'e>(&mut self, entries: impl IntoIterator<Item = &'e Entry>) -> String {
        let entries: Vec<_> = entries.into_iter().collect();
        self.reserve(entries.iter().flat_map(|entry| entry.channels.iter().copied()));
        self.reserve_atoms(entries.iter().map(|entry| entry.formula));
        let space = if entries.is_empty() { "" } else { " " };
        [self.symbol("⊢", "|-"), space, &self.list(entries, Printer::entry)].concat()
    }

    /// `⊢ A, B`
    pub fn sequent_without_channels(&mut self, formulas: impl IntoIterator<Item = Formula>) -> String {
        let listed = self.list(formulas, Printer::formula);
        format!("{} {listed}", self.symbol("⊢", "|-"))
    }

    /// A sequent as the user wrote it: without its channels if they are made up.
    pub fn sequent_as_written(&mut self, entries: &[Entry]) -> String {
        if channels_of(entries).any(|channel| channel.number().is_none()) {
            return self.sequent_without_channels(entries.iter().map(|entry| entry.formula));
        }
        self.sequent(entries)
    }

    /// `p ⊢ Γ`
    pub fn judgement<'e>(&mut self, process: Process, entries: impl IntoIterator<Item = &'e Entry>) -> String {
        let sequent = self.sequent(entries);
        format!("{} {sequent}", self.process(process))
    }

    /// `Γ ⊢ M : A | Δ`
    pub fn typing(&mut self, judgement: &LmJudgement) -> String {
        self.reserve(self.store.own_variables(judgement).into_iter().map(|((_, name), _)| name));
        self.reserve_atoms(judgement.context().map(|(_, ty)| ty).chain([judgement.ty]));
        let term = self.term(judgement.term);
        let ty = self.ty(judgement.ty);
        let declaration = |printer: &mut Self, &(name, ty): &(Name, Type)| match printer.store.as_context(ty) {
            Some(_) => printer.ty(ty),
            None => format!("{} : {}", printer.name(name), printer.ty(ty)),
        };
        let gamma = self.list(&judgement.hypotheses, declaration);
        let delta = self.list(&judgement.continuations, declaration);
        let bar = if delta.is_empty() { "" } else { " | " };
        format!("{gamma} {} {term} : {ty}{bar}{delta}", self.symbol("⊢", "|-")).trim_start().into()
    }

    /// Lets the written names among these keep their texts, whatever fresh names are printed before them.
    pub fn reserve(&mut self, names: impl IntoIterator<Item = Name>) {
        for name in names.into_iter().filter(|name| name.number().is_some()) {
            self.spell_name(name);
        }
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut print: impl FnMut(&mut Self, T) -> String) -> String {
        let mut listed = String::new();
        for item in items {
            if !listed.is_empty() {
                listed += ", ";
            }
            if listed.len() > self.limit.saturating_mul(2) {
                return listed + "…";
            }
            listed += &print(self, item);
        }
        listed
    }

    fn printed(&mut self, write: impl FnOnce(&mut Self)) -> String {
        write(self);
        let mut text = std::mem::take(&mut self.out);
        if text.len() > self.limit {
            text.truncate((0..=self.limit).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0));
            text.push('…');
        }
        text
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.limit
    }

    fn symbol(&self, unicode: &'static str, ascii: &'static str) -> &'static str {
        self.charset.spell(Symbol::new(unicode, ascii))
    }

    fn put(&mut self, text: &str) {
        if !self.is_full() {
            self.out += text;
        }
    }

    fn put_symbol(&mut self, unicode: &'static str, ascii: &'static str) {
        self.put(self.symbol(unicode, ascii));
    }

    fn put_word(&mut self, word: &[Modality]) {
        let letters: String = word.iter().map(|&modality| self.charset.spell(Symbol::of_modality(modality))).collect();
        self.put(letters.trim_end());
    }

    fn put_text(&mut self, text: Text) {
        if !self.is_full() {
            self.out += self.texts.get(text);
        }
    }

    /// `ū(x)` would be read as an output on `u`. A space before the bracket keeps `ū` a name.
    fn put_before_bracket(&mut self, text: Text) {
        self.put_text(text);
        if without_overbar(self.texts.get(text)).is_some() {
            self.put(" ");
        }
    }

    fn put_name(&mut self, name: Name) {
        let text = self.spell_name(name);
        self.put_text(text);
    }

    fn put_names(&mut self, names: impl IntoIterator<Item = Name>) {
        for (position, name) in names.into_iter().enumerate() {
            if self.is_full() {
                break;
            }
            self.put(if position == 0 { "" } else { " " });
            self.put_name(name);
        }
    }

    fn parenthesised(&mut self, needed: bool, write: impl FnOnce(&mut Self)) {
        self.put(if needed { "(" } else { "" });
        write(self);
        self.put(if needed { ")" } else { "" });
    }

    /// The text of the name that this one is, or is modelled on. A certificate may hold one that does not look like
    /// what it is: that one is spelt as it looks, or like a name without a model if it then is no name.
    fn wished_text(&mut self, name: Name) -> Option<Text> {
        let model = self.store.origin(name)?;
        match as_seen(self.names.text(model)) {
            Cow::Borrowed(_) => Some(Text::Written(model)),
            Cow::Owned(seen) => is_name(&seen).then(|| self.texts.of(&seen)),
        }
    }

    fn spell_name(&mut self, name: Name) -> Text {
        self.channels.get(name).unwrap_or_else(|| {
            let wish = self.wished_text(name);
            self.channels.choose(name, wish, &mut self.texts)
        })
    }

    fn spell_atom(&mut self, atom: Atom) -> Text {
        self.atoms.get(atom).unwrap_or_else(|| {
            let wish = self.wished_text(atom.name);
            self.atoms.choose(atom, wish, &mut self.texts)
        })
    }
}
