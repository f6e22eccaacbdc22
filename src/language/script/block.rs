//! The layout of steps: in one line if they fit, and else filled into lines, with each branch on a new one.

use super::ByteCount;
use crate::calculus::{Derivation, KernelRule, StepId};
use crate::kernel::Checked;
use crate::memory::{deeper, drop_deeper};

const LINE_WIDTH: usize = 100;
/// Deeper branches are not indented further, or the text would be quadratic.
const DEEPEST_INDENT: usize = 60;

/// Steps in sequence, and the branches of the last.
pub struct ScriptBlock {
    steps: Vec<String>,
    branches: Vec<ScriptBlock>,
    /// In characters, if it stood on one line.
    width: usize,
}

impl ScriptBlock {
    /// The block of a derivation. `write` gives the text of each step, from the goal upward.
    pub(super) fn of<R: KernelRule>(
        derivation: &Derivation<R>,
        write: &mut dyn FnMut(StepId) -> Checked<String>,
    ) -> Checked<ScriptBlock> {
        ScriptBlock::ending_in(derivation, derivation.last(), &mut ByteCount::default(), write)
    }

    fn ending_in<R>(
        derivation: &Derivation<R>,
        mut step: StepId,
        bytes: &mut ByteCount,
        write: &mut dyn FnMut(StepId) -> Checked<String>,
    ) -> Checked<ScriptBlock> {
        deeper(|| {
            let mut steps = Vec::new();
            let premises = loop {
                let text = write(step)?;
                bytes.charge(&text)?;
                steps.push(text);
                let premises = &derivation.steps[step as usize].premises;
                let [only] = premises[..] else { break premises };
                step = only;
            };
            let mut branches = Vec::new();
            for &premise in premises {
                branches.push(ScriptBlock::ending_in(derivation, premise, bytes, write)?);
            }
            let of_steps: usize = steps.iter().map(|step| step.chars().count() + "; ".len()).sum();
            let of_branches: usize = branches.iter().map(|branch| branch.width + " {  }".len()).sum();
            Ok(ScriptBlock { steps, branches, width: of_steps - "; ".len() + of_branches })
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

fn new_line(text: &mut String, indent: usize) {
    text.push('\n');
    text.extend(std::iter::repeat_n(' ', indent));
}

impl Drop for ScriptBlock {
    fn drop(&mut self) {
        drop_deeper(&mut self.branches, Vec::new);
    }
}
