//! Gives names readable texts, no two alike.

use crate::calculus::{Names, word};
use crate::kernel::{Atom, Key, Name, Table};
use rustc_hash::{FxBuildHasher, FxHashMap};
use string_interner::{DefaultSymbol, StringInterner, Symbol, backend::StringBackend};

/// A text of one [`Texts`]. Equal texts are equal here, so a name that keeps its own is never copied or hashed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Text {
    Written(Name),
    MadeUp(DefaultSymbol),
}

impl Key for Text {
    fn index(self) -> u64 {
        match self {
            Text::Written(name) => name.index(),
            Text::MadeUp(symbol) => (1 << 32) + symbol.to_usize() as u64,
        }
    }
}

impl Key for Atom {
    fn index(self) -> u64 {
        (u64::from(self.arity) << 32) + self.name.index()
    }
}

pub const NO_TEXT: Text = Text::Written(word::UNDERSCORE);

pub struct Texts<'a> {
    names: &'a Names,
    made_up: StringInterner<StringBackend, FxBuildHasher>,
}

impl<'a> Texts<'a> {
    pub fn new(names: &'a Names) -> Texts<'a> {
        Texts { names, made_up: StringInterner::new() }
    }

    pub fn of(&mut self, text: &str) -> Text {
        self.names.find(text).map_or_else(|| Text::MadeUp(self.made_up.get_or_intern(text)), Text::Written)
    }

    pub fn get(&self, text: Text) -> &str {
        match text {
            Text::Written(name) => self.names.text(name),
            Text::MadeUp(symbol) => self.made_up.resolve(symbol).unwrap_or_default(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    Name,
    Abbreviation,
}

pub struct Spellings<K> {
    chosen: Table<K, Text>,
    taken: Table<Text, Holder>,
    /// The last number put after each stem.
    numbers: FxHashMap<String, u64>,
    /// The stems for names that have no text of their own.
    letters: &'static [&'static str],
    anonymous: usize,
}

impl<K: Key> Spellings<K> {
    pub fn new(letters: &'static [&'static str]) -> Self {
        Spellings {
            chosen: Table::default(),
            taken: Table::default(),
            numbers: FxHashMap::default(),
            letters,
            anonymous: 0,
        }
    }

    pub fn get(&self, key: K) -> Option<Text> {
        self.chosen.get(key)
    }

    pub fn choose(&mut self, key: K, wish: Option<Text>, texts: &mut Texts) -> Text {
        let text = self.unused(wish, texts);
        self.assign(key, text)
    }

    /// For a text that has been kept free elsewhere.
    pub fn assign(&mut self, key: K, text: Text) -> Text {
        self.chosen.insert(key, text);
        text
    }

    /// Keeps a text for an abbreviation, so that no name is spelt like it. It fails if one already is.
    pub fn lend(&mut self, text: Text) -> bool {
        *self.taken.slot(text).get_or_insert(Holder::Abbreviation) == Holder::Abbreviation
    }

    /// A text that nothing else has: the wished one if possible.
    pub fn unused(&mut self, wish: Option<Text>, texts: &mut Texts) -> Text {
        let wish = wish.unwrap_or_else(|| self.next_letter(texts));
        if take(&mut self.taken, wish) {
            return wish;
        }
        let stem = texts.get(wish).trim_end_matches(|c: char| c.is_ascii_digit()).to_string();
        let number = self.numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let text = texts.of(&format!("{stem}{number}"));
            if take(&mut self.taken, text) {
                return text;
            }
        }
    }

    fn next_letter(&mut self, texts: &mut Texts) -> Text {
        // A letter never becomes free again.
        let candidates = if self.anonymous == 0 { self.letters } else { &[] };
        let free = candidates.iter().map(|letter| texts.of(letter)).find(|&text| self.taken.get(text).is_none());
        free.unwrap_or_else(|| {
            self.anonymous += 1;
            texts.of(self.letters[(self.anonymous - 1) % self.letters.len()])
        })
    }
}

/// Takes a text for a name, if it is free.
fn take(taken: &mut Table<Text, Holder>, text: Text) -> bool {
    let holder = taken.slot(text);
    let is_free = holder.is_none();
    holder.get_or_insert(Holder::Name);
    is_free
}
