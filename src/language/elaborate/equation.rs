//! Equations between processes or terms: their evidence, or where their sides differ.

use super::Elaborator;
use crate::calculus::Subject;
use crate::calculus::expression::{free_channels, free_variables};
use crate::engines::equiv::{difference, links};
use crate::kernel::{Evidence, Name};
use crate::language::laws::law_text;
use crate::language::report::{Fault, Located};
use crate::language::source::Span;
use rustc_hash::FxHashSet;

/// How many of the prefixes above a difference are shown.
const PREFIXES_SHOWN: usize = 6;

/// The evidence that two processes are congruent, or two terms σ-equivalent, if they are.
pub fn equate<T: Into<Subject>>(
    elaborator: &mut Elaborator,
    [left, right]: [T; 2],
    span: Span,
) -> Result<Option<Box<Evidence>>, Fault> {
    let evidence = elaborator.decider.decide(elaborator.store, left, right).located(span)?;
    Ok(evidence.map(Box::new))
}

/// Adds the smallest part in which two expressions differ, under these two headings.
pub fn show_difference<T: Into<Subject>>(
    elaborator: &mut Elaborator,
    mut fault: Fault,
    [left, right]: [T; 2],
    headings: [&str; 2],
) -> Fault {
    let Ok(found) = difference(elaborator.store, left.into(), right.into()) else { return fault };
    // Each side has its own printer, so that a bound name keeps its text in both.
    let mut first = elaborator.printer();
    let skipped = found.under.len().saturating_sub(PREFIXES_SHOWN);
    let mut path = String::from(if skipped > 0 { "… " } else { "" });
    for &prefix in &found.under[skipped..] {
        path += first.subject(prefix).trim_end_matches('1');
    }
    if !path.is_empty() {
        fault = fault.fact("under", path + "…");
    }
    let sides = [first.subject(found.sides[0]), elaborator.printer().subject(found.sides[1])];
    let look_alike = sides[0] == sides[1];
    for (heading, side) in headings.into_iter().zip(sides) {
        fault = fault.fact(heading, if side == "1" { "nothing".into() } else { side });
    }
    if found.is_wiring {
        fault = fault.fact("note", "the pieces are the same, and their bound names connect them differently");
    } else if look_alike {
        fault = fault.fact("note", unlike_binding(elaborator, found.sides));
    }
    fault
}

/// Why two parts differ that are written alike. A name that is bound around a part is a made-up one in it.
fn unlike_binding(elaborator: &Elaborator, sides: [Subject; 2]) -> String {
    let [left, right] = sides.map(|side| match side {
        Subject::Process(process) => free_channels(elaborator.store, process),
        Subject::Term(term) => free_variables(elaborator.store, term).into_iter().map(|(_, name)| name).collect(),
    });
    let free_only_in = |own: &[Name], other: &[Name]| {
        let other: FxHashSet<_> = other.iter().collect();
        own.iter().copied().find(|name| name.number().is_some() && !other.contains(name))
    };
    match (free_only_in(&left, &right), free_only_in(&right, &left)) {
        (Some(name), _) => format!("`{}` is free in the first, and bound around the second", elaborator.text(name)),
        (None, Some(name)) => format!("`{}` is bound around the first, and free in the second", elaborator.text(name)),
        (None, None) => "they are written alike, and their names have different binders".into(),
    }
}

/// Under `--steps`, records the chain of laws between two equivalent expressions.
pub fn record_laws<T: Into<Subject>>(elaborator: &mut Elaborator, sides: [T; 2], span: Span) -> Result<(), Fault> {
    if !elaborator.options.steps {
        return Ok(());
    }
    let [left, right] = sides.map(Into::into);
    let relation = match left {
        Subject::Process(_) => "≡",
        Subject::Term(_) => "=σ",
    };
    let chain = links(elaborator.decider, elaborator.store, left, right).located(span)?.unwrap_or_default();
    let mut last = String::new();
    for link in chain {
        let text = elaborator.printer().subject(link.subject);
        if text == last {
            continue;
        }
        let laws: Vec<_> = link.laws.iter().map(|&law| law_text(law)).collect();
        if laws.is_empty() {
            elaborator.findings.detail("", &text);
        } else {
            elaborator.findings.detail(relation, format!("{text}\n  by {}", laws.join(";  ")));
        }
        last = text;
    }
    Ok(())
}
