//! Gives names readable texts, no two alike.

use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use std::rc::Rc;

pub type Text = Rc<str>;

pub struct Spellings<K> {
    chosen: FxHashMap<K, Text>,
    taken: FxHashSet<Text>,
    /// The last number put after each stem.
    numbers: FxHashMap<String, u64>,
    /// The stems for names that have no text of their own.
    letters: &'static [&'static str],
    anonymous: usize,
}

impl<K: Copy + Eq + Hash> Spellings<K> {
    pub fn new(letters: &'static [&'static str]) -> Self {
        let (chosen, taken, numbers) = Default::default();
        Spellings { chosen, taken, numbers, letters, anonymous: 0 }
    }

    pub fn of(&mut self, key: K, wish: Option<&str>) -> Text {
        if let Some(text) = self.chosen.get(&key) {
            return text.clone();
        }
        let text = self.unused(wish);
        self.chosen.insert(key, text.clone());
        text
    }

    /// A text that nothing else has: the wished one if possible.
    pub fn unused(&mut self, wish: Option<&str>) -> Text {
        let mut text = match wish {
            Some(wish) => wish.to_string(),
            None => self.next_letter(),
        };
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit()).to_string();
        while self.taken.contains(text.as_str()) {
            let number = self.numbers.entry(stem.clone()).or_default();
            *number += 1;
            text = format!("{stem}{number}");
        }
        let text = Text::from(text);
        self.taken.insert(text.clone());
        text
    }

    fn next_letter(&mut self) -> String {
        if let Some(free) = self.letters.iter().find(|&&letter| !self.taken.contains(letter)) {
            return free.to_string();
        }
        self.anonymous += 1;
        self.letters[(self.anonymous - 1) % self.letters.len()].to_string()
    }
}
