//! `A ≤ B`, for `sub` and `check subtype`.

use super::Elaborator;
use crate::calculus::expression::System;
use crate::calculus::print::Printer;
use crate::engines::search::{Found, obstacles, subtype};
use crate::kernel::{Formula, SubRule};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;

/// The evidence for `below ≤ above`, between formulas or types. A refutation, unequal arities included, has the code
/// `refuted`; a search that gives up has [`Code::SearchUnknown`].
pub fn subtyping(
    elaborator: &mut Elaborator,
    system: System,
    [below, above]: [Formula; 2],
    refuted: Code,
    span: Span,
) -> Result<Vec<SubRule>, Fault> {
    match subtype(elaborator.store, below, above, &elaborator.options.search).located(span)? {
        Found::Yes(evidence) => Ok(evidence),
        Found::No => Err(refutation(elaborator, system, [below, above], refuted, span)),
        Found::GaveUp => {
            let cure = "go through a formula in between, with two `sub` steps";
            let fault = elaborator.gave_up(span, "this subtyping", cure);
            Err(with_sides(&mut elaborator.printer(), system, fault, [below, above]))
        }
    }
}

fn with_sides(printer: &mut Printer, system: System, fault: Fault, [below, above]: [Formula; 2]) -> Fault {
    fault.fact("first", printer.formula_of(system, below)).fact("second", printer.formula_of(system, above))
}

fn refutation(elaborator: &mut Elaborator, system: System, sides: [Formula; 2], code: Code, span: Span) -> Fault {
    let (noun, laws) = match system {
        System::Lla => (
            "formula",
            "`≤` keeps each connective in its place, but for `!A ≤ ↓A`, `↑A ≤ ?A`, `∧`, `∨`, quantifiers and fix points",
        ),
        System::Lm => (
            "type",
            "a type is below another if it says more: `A ∩ B ≤ A`, `∀X. A ≤ A[B/X]`; `→` reverses its argument",
        ),
    };
    let obstacle = smallest_obstacle(elaborator, system, sides);
    let mut printer = elaborator.printer();
    let mut fault = Fault::new(code, span, format!("the first {noun} is not below the second"));
    fault = with_sides(&mut printer, system, fault, sides);
    if let Some(obstacle) = obstacle {
        let [below, above] = obstacle.map(|side| printer.formula_of(system, side));
        fault = fault.fact("it needs", format!("{below} ≤ {above}"));
    }
    let [first, second] = obstacle.unwrap_or(sides).map(|side| elaborator.store.arity(side));
    if first != second {
        return fault.help(format!("`≤` relates formulas of one arity, and these have {first} and {second}"));
    }
    fault.help(laws)
}

/// The smallest false inclusion that a false one needs. Between types it is one between types.
fn smallest_obstacle(
    elaborator: &mut Elaborator,
    system: System,
    [below, above]: [Formula; 2],
) -> Option<[Formula; 2]> {
    let inner = obstacles(elaborator.store, below, above, &elaborator.options.search);
    let can_be_shown = |&side: &Formula| system == System::Lla || elaborator.store.type_shape(side).is_ok();
    let mut both_ways =
        inner.into_iter().rev().flat_map(|(below, above)| [[below, above], [above.dual(), below.dual()]]);
    both_ways.find(|sides| sides.iter().all(can_be_shown))
}
