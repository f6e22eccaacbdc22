//! The lines of evidence that a search writes, many of them for branches that it later drops.

use crate::kernel::SubRule;

/// The position of a line of evidence.
pub type LineId = u32;

#[derive(Default)]
pub struct EvidenceLines {
    lines: Vec<SubRule>,
}

impl EvidenceLines {
    pub fn add(&mut self, rule: SubRule) -> LineId {
        self.lines.push(rule);
        (self.lines.len() - 1) as LineId
    }

    /// The line of `first`, and then that of `second`, joined by transitivity.
    pub fn chain(&mut self, first: SubRule, second: LineId) -> LineId {
        let first = self.add(first);
        self.add(SubRule::Transitive(first, second))
    }

    /// Only the lines that this one rests on, with it as the last.
    pub fn needed_for(mut self, last: LineId) -> Vec<SubRule> {
        let mut needed = vec![false; self.lines.len()];
        needed[last as usize] = true;
        for (position, rule) in self.lines.iter_mut().enumerate().rev() {
            if needed[position] {
                for premise in premises(rule) {
                    needed[*premise as usize] = true;
                }
            }
        }
        let mut kept = Vec::new();
        let mut renumbered = Vec::new();
        for (mut rule, is_needed) in self.lines.into_iter().zip(needed) {
            renumbered.push(kept.len() as LineId);
            if is_needed {
                for premise in premises(&mut rule) {
                    *premise = renumbered[*premise as usize];
                }
                kept.push(rule);
            }
        }
        kept
    }
}

fn premises(rule: &mut SubRule) -> impl Iterator<Item = &mut LineId> {
    use SubRule::*;
    let premises = match rule {
        Transitive(i, j) | Binary(_, i, j) | Meet(i, j) => [Some(i), Some(j)],
        Dual(i) | Modal(_, i) | Generalise(i, ..) | Induction(i, _) => [Some(i), None],
        Reflexive(_) | Serve(_) | Project(..) | Instance(..) | Fold(_) | Unfold(_) => [None, None],
    };
    premises.into_iter().flatten()
}
