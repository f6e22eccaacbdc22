//! Writes what the searches find in the language of proofs, so that it checks again.
//!
//! A proof is written as steps, from the goal upward, where it can be. Steps name entries by their channels, so a
//! derivation with an entry that has none is written as numbered lines.

mod block;
mod lines;
mod lla;
mod lm;
mod theorem;

pub use block::ScriptBlock;
pub use lines::needs_lines;

use crate::calculus::Names;
use crate::calculus::print::{Charset, Notation, Printer};
use crate::kernel::{Atom, Checked, Lemma, Name, Refusal, Scope, Store};
use rustc_hash::FxHashMap;

/// The most bytes of steps in one proof.
const MOST_BYTES: usize = 1 << 24;

/// Refuses with [`Refusal::TooLarge`] what is too long to write.
pub struct Writer<'a> {
    pub store: &'a mut Store,
    pub names: &'a mut Names,
    /// The text that the result will join, whose names it must not declare.
    pub source: &'a str,
    /// That of the earlier items, and that of this one.
    pub notation: [&'a Notation; 2],
    /// Those in scope where the result will stand.
    pub eigenvariables: &'a Scope<Name, Atom>,
    pub charset: Charset,
    /// What the lemmas that a derivation uses are called.
    pub lemmas: FxHashMap<Lemma, String>,
}

impl Writer<'_> {
    fn printer(&self) -> Printer<'_> {
        let printer = Printer::new(self.store, self.names)
            .abbreviating(self.notation[0])
            .and(self.notation[1])
            .under(self.eigenvariables);
        printer.in_charset(self.charset).cut_at(MOST_BYTES)
    }

    fn lemma_name(&self, lemma: Lemma) -> Checked<&str> {
        self.lemmas.get(&lemma).map(String::as_str).ok_or(Refusal::TooLarge)
    }
}

/// The bytes that one proof has taken so far.
#[derive(Default)]
struct ByteCount {
    bytes: usize,
}

impl ByteCount {
    /// Counts a text against what a proof may still take.
    fn charge(&mut self, text: &str) -> Checked<()> {
        self.bytes += text.len();
        if self.bytes < MOST_BYTES { Ok(()) } else { Err(Refusal::TooLarge) }
    }
}
