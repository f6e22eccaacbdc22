//! Writes what the searches find in the language of proofs, so that it checks again.

mod lla;
mod lm;

pub use lla::needs_lines;

use crate::calculus::print::{Charset, Notation, Printer};
use crate::calculus::{Derivation, Names, StepId};
use crate::kernel::{Atom, Lemma, Name, Refusal, Scope, Store};
use crate::memory::{deeper, drop_deeper};
use rustc_hash::FxHashMap;

/// The most bytes of steps in one proof.
const MOST_BYTES: usize = 1 << 24;
const LINE_WIDTH: usize = 100;
/// Deeper branches are not indented further, or the text would be quadratic.
const DEEPEST_INDENT: usize = 60;

/// Refuses with [`Refusal::TooLarge`] what is too long to write.
pub struct Writer<'a> {
    pub store: &'a mut Store,
    pub names: &'a mut Names,
    /// The text that the result will join, whose names it must not declare.
    pub source: &'a str,
    pub notation: &'a Notation,
    /// Those in scope where the result will stand.
    pub eigenvariables: &'a Scope<Name, Atom>,
    pub charset: Charset,
    /// What the lemmas that a derivation uses are called.
    pub lemmas: FxHashMap<Lemma, String>,
}

/// Steps in sequence, and the branches of the last.
pub struct Block {
    steps: Vec<String>,
    branches: Vec<Block>,
    /// In characters, if it stood on one line.
    width: usize,
}

impl Writer<'_> {
    fn printer(&self) -> Printer<'_> {
        let printer = Printer::new(self.store, self.names).abbreviating(self.notation).under(self.eigenvariables);
        printer.in_charset(self.charset).cut_at(MOST_BYTES)
    }
}

/// Counts a text against what a proof may still take.
fn charge(bytes: &mut usize, text: String) -> Result<String, Refusal> {
    *bytes += text.len();
    if *bytes < MOST_BYTES { Ok(text) } else { Err(Refusal::TooLarge) }
}

impl Block {
    /// The block that ends in a step. `write` gives the text of each step, from the goal upward.
    fn of<R>(
        derivation: &Derivation<R>,
        mut step: StepId,
        bytes: &mut usize,
        write: &mut dyn FnMut(StepId) -> Result<String, Refusal>,
    ) -> Result<Block, Refusal> {
        deeper(|| {
            let mut steps = Vec::new();
            let premises = loop {
                steps.push(charge(bytes, write(step)?)?);
                match &derivation.steps[step as usize].premises[..] {
                    [only] => step = *only,
                    premises => break premises,
                }
            };
            let branches = premises.iter().map(|&premise| Block::of(derivation, premise, bytes, write));
            let branches = branches.collect::<Result<Vec<_>, _>>()?;
            let own = steps.iter().map(|step| step.chars().count() + "; ".len());
            let width =
                own.chain(branches.iter().map(|branch| branch.width + " {  }".len())).sum::<usize>() - "; ".len();
            Ok(Block { steps, branches, width })
        })
    }

    /// The text for a place where lines start after so many spaces. Its first line has none.
    pub fn text(&self, indent: usize) -> String {
        let mut text = String::new();
        self.put(&mut text, indent.min(DEEPEST_INDENT));
        text
    }

    fn put(&self, text: &mut String, indent: usize) {
        deeper(|| {
            let is_short = indent + self.width <= LINE_WIDTH;
            let mut column = indent;
            let new_line =
                |text: &mut String, indent| text.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', indent)));
            for (position, step) in self.steps.iter().enumerate() {
                let width = step.chars().count() + "; ".len();
                if position > 0 && !is_short && column + width > LINE_WIDTH {
                    text.push(';');
                    new_line(text, indent);
                    column = indent;
                } else if position > 0 {
                    text.push_str("; ");
                }
                text.push_str(step);
                column += width;
            }
            for branch in &self.branches {
                if is_short {
                    text.push(' ');
                } else {
                    new_line(text, indent);
                }
                text.push_str("{ ");
                branch.put(text, if is_short { 0 } else { (indent + 2).min(DEEPEST_INDENT) });
                text.push_str(" }");
            }
        });
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        drop_deeper(&mut self.branches, Vec::new);
    }
}
