//! `A ≤ B`, for `sub`, `check subtype` and `translate`.

use super::Checker;
use crate::calculus::print::Printer;
use crate::engines::search::{Found, obstacles, subtype};
use crate::kernel::{Formula, SubRule};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;

impl Checker {
    /// The evidence for `below ≤ above`, between formulas or types. A refutation, unequal arities included, has the
    /// code `refuted`; a search that gives up has [`Code::SearchUnknown`].
    pub(super) fn subtyping(
        &mut self,
        below: Formula,
        above: Formula,
        types: bool,
        refuted: Code,
        span: Span,
    ) -> Result<Vec<SubRule>, Fault> {
        let (fault, obstacle) = match subtype(&mut self.store, below, above, &self.options.search).located(span)? {
            Found::Yes(evidence) => return Ok(evidence),
            Found::GaveUp => {
                (self.gave_up(span, "this subtyping", "go through a formula in between, with two `sub` steps"), None)
            }
            Found::No => {
                let fault = Fault::new(
                    refuted,
                    span,
                    format!("the first {} is not below the second", if types { "type" } else { "formula" }),
                );
                (fault, self.smallest_obstacle(below, above, types))
            }
        };
        let mut printer = self.printer();
        let show = |printer: &mut Printer, side| if types { printer.ty(side) } else { printer.formula(side) };
        let mut fault = fault.fact("first", show(&mut printer, below)).fact("second", show(&mut printer, above));
        if let Some((below, above)) = obstacle {
            fault = fault.fact("it needs", format!("{} ≤ {}", show(&mut printer, below), show(&mut printer, above)));
        }
        let (below, above) = obstacle.unwrap_or((below, above));
        Err(match (self.store.arity(below), self.store.arity(above)) {
            _ if fault.code != refuted => fault,
            (a, b) if a != b => fault.help(format!("`≤` relates formulas of one arity, and these have {a} and {b}")),
            _ if types => fault.help("a type is below another if it says more: `A ∩ B ≤ A`, `∀X. A ≤ A[B/X]`; `→` reverses its argument"),
            _ => fault.help("`≤` keeps each connective in its place, but for `!A ≤ ↓A`, `↑A ≤ ?A`, `∧`, `∨`, quantifiers and fix points"),
        })
    }

    /// The smallest false inclusion that a false one needs. Between types it is one between types.
    fn smallest_obstacle(&mut self, below: Formula, above: Formula, types: bool) -> Option<(Formula, Formula)> {
        let inner = obstacles(&mut self.store, below, above, &self.options.search);
        let readable = |side| if types { self.store.type_shape(side).is_ok() } else { true };
        let both_ways =
            inner.into_iter().rev().flat_map(|(below, above)| [(below, above), (above.dual(), below.dual())]);
        both_ways.into_iter().find(|&(below, above)| readable(below) && readable(above))
    }

    /// The report of a search that settled nothing.
    pub(super) fn gave_up(&self, span: Span, question: &str, cure: &str) -> Fault {
        let steps = self.options.search.steps();
        Fault::new(Code::SearchUnknown, span, format!("the search neither proved nor refuted {question}"))
            .help(format!("{cure}; or allow more than {steps} steps, with `--search-steps`"))
    }
}
