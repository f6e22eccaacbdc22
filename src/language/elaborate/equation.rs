//! Equations between processes or terms: their evidence, or where their sides differ.

use super::Checker;
use crate::calculus::Subject;
use crate::engines::equiv::{difference, links};
use crate::kernel::Evidence;
use crate::language::laws::law_text;
use crate::language::report::{Fault, Located};
use crate::language::source::Span;

/// How many of the prefixes above a difference are shown.
const PREFIXES_SHOWN: usize = 6;

impl Checker {
    /// The evidence that two processes are congruent, or two terms σ-equivalent, if they are.
    pub fn equate<T: Into<Subject>>(&mut self, left: T, right: T, span: Span) -> Result<Option<Box<Evidence>>, Fault> {
        Ok(self.decider.decide(&self.store, left, right).located(span)?.map(Box::new))
    }

    /// Adds the smallest part in which two expressions differ, under these two headings.
    pub fn show_difference<T: Into<Subject>>(
        &mut self,
        mut fault: Fault,
        [left, right]: [T; 2],
        headings: [&str; 2],
    ) -> Fault {
        let Ok(found) = difference(&mut self.store, left.into(), right.into()) else { return fault };
        // Each side has its own printer, so that a bound name keeps its text in both.
        let mut first = self.printer();
        let skipped = found.under.len().saturating_sub(PREFIXES_SHOWN);
        let prefixes =
            found.under[skipped..].iter().map(|&prefix| first.subject(prefix).trim_end_matches('1').to_string());
        let path: String = (skipped > 0).then(|| "… ".to_string()).into_iter().chain(prefixes).collect();
        if !path.is_empty() {
            fault = fault.fact("under", path + "…");
        }
        let sides = [first.subject(found.sides[0]), self.printer().subject(found.sides[1])];
        for (heading, side) in headings.into_iter().zip(sides) {
            fault = fault.fact(heading, if side == "1" { "nothing".into() } else { side });
        }
        if found.is_wiring {
            fault.fact("note", "the pieces are the same, and their bound names connect them differently")
        } else {
            fault
        }
    }

    /// Under `--steps`, records the chain of laws between two equivalent expressions.
    pub(super) fn record_laws<T: Into<Subject>>(&mut self, left: T, right: T, span: Span) -> Result<(), Fault> {
        if !self.options.steps {
            return Ok(());
        }
        let left = left.into();
        let relation = if matches!(left, Subject::Process(_)) { "≡" } else { "=σ" };
        let mut last = String::new();
        for link in links(&mut self.decider, &mut self.store, left, right.into()).located(span)?.unwrap_or_default() {
            let text = self.printer().subject(link.subject);
            if std::mem::replace(&mut last, text.clone()) == text {
                continue;
            }
            let laws: Vec<_> = link.laws.into_iter().map(law_text).collect();
            let detail = match &laws[..] {
                [] => (String::new(), text),
                laws => (relation.into(), format!("{text}\n  by {}", laws.join(";  "))),
            };
            self.item.details.push(detail);
        }
        Ok(())
    }
}
