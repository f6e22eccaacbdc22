//! What each code means. The book's chapter is the only text, so `pieq explain` cannot drift from it.

use super::Code;

const CHAPTER: &str = include_str!("../../../book/src/errors.md");

/// A paragraph, or an example.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Passage {
    Prose(&'static str),
    Example(&'static str),
}

impl Code {
    /// The cause, an example of it, the cure, and the example cured.
    pub fn explanation(self) -> Vec<Passage> {
        let section = CHAPTER.split("\n## ").find_map(|section| section.strip_prefix(self.text())?.strip_prefix('\n'));
        let passage = |(position, text): (usize, &'static str)| match text.split_once('\n') {
            Some((_language, example)) if position % 2 == 1 => Passage::Example(example),
            _ => Passage::Prose(text.trim()),
        };
        let passages = section.unwrap_or_default().split("```").enumerate().map(passage);
        passages.filter(|&passage| passage != Passage::Prose("")).collect()
    }
}
