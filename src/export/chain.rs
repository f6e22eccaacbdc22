//! A calculation as rows in three columns: a relation, a process, and what the step rests on.

use super::figure::{MOST_STEPS, SparingPrinter};
use super::outline::too_large;
use super::wrap::{Measure, wrap};
use super::{Accepted, Material};
use crate::kernel::{Calculation, Fact, Law, Link, Name, Reason};
use crate::language::report::{Fault, excerpt};
use crate::language::source::Span;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The length, in bytes, up to which a note lists what its step rests on.
const LONGEST_NOTE: usize = 48;

/// One hypothesis or step, or one line of it.
pub struct Row {
    pub lead: Lead,
    pub text: String,
    pub note: String,
}

/// What stands in the first column.
#[derive(Clone, Copy)]
pub enum Lead {
    /// `from` or `to`, or nothing.
    Word(&'static str),
    Relation(&'static str),
}

impl Lead {
    pub fn text(self) -> &'static str {
        let (Lead::Word(text) | Lead::Relation(text)) = self;
        text
    }
}

pub fn rows(material: &Material, calculation: Calculation, span: Span) -> Result<Vec<Row>, Fault> {
    let chain = &material.archive.chains[&calculation];
    if chain.hypotheses.len() + chain.links.len() > MOST_STEPS {
        return Err(too_large(span, format!("it has more than {MOST_STEPS} steps")));
    }
    let names = names_of_calculations(material);
    let mut sparing = SparingPrinter::new(material);
    let mut rows = Vec::new();
    for (&Fact { relation, sides }, number) in chain.hypotheses.iter().zip(1..) {
        sparing.restart();
        let [left, right] = sides.map(|side| sparing.process(side));
        let text = format!("{left} {} {right}", sparing.printer.relation(relation));
        rows.push(Row { lead: Lead::Word("from"), text, note: format!("({number})") });
    }
    sparing.restart();
    let lead = Lead::Word(if rows.is_empty() { "" } else { "to" });
    rows.push(Row { lead, text: sparing.process(chain.start), note: String::new() });
    for link in &chain.links {
        sparing.restart();
        let lead = Lead::Relation(sparing.printer.relation(link.relation));
        rows.push(Row { lead, text: sparing.process(link.end), note: note(material, &names, link) });
    }
    Ok(rows)
}

pub fn names_of_calculations(material: &Material) -> FxHashMap<Calculation, Name> {
    let mut names = FxHashMap::default();
    for declaration in material.environment.declarations() {
        if let Some(Accepted::Calculation(calculation)) = Accepted::of(declaration) {
            names.insert(calculation, declaration.name);
        }
    }
    names
}

/// The equations that a step uses, in the order of their uses.
pub fn laws_of(link: &Link) -> Vec<Law> {
    match &link.reason {
        Reason::Rewrites(rewrites, _) => rewrites.iter().map(|(_, rewrite)| rewrite.law).collect(),
        Reason::Reactions(..) | Reason::Trusted => Vec::new(),
    }
}

/// Empty for a step that needs only the laws of `≡`, or reduction.
fn note(material: &Material, names: &FxHashMap<Calculation, Name>, link: &Link) -> String {
    if link.reason == Reason::Trusted {
        return if link.relation.is_equation() { "by a bisimulation" } else { "by a run" }.into();
    }
    let show = |law| match law {
        Law::Hypothesis(number) => format!("({})", number + 1),
        Law::Cited(cited) => excerpt(material.names.text(names[&cited])),
        Law::Garbage(_) => "garbage".into(),
    };
    let mut note = String::new();
    for law in laws_of(link).into_iter().map(show).unique() {
        if note.len() > LONGEST_NOTE {
            return note + ", …";
        }
        note += if note.is_empty() { "by " } else { ", " };
        note += &law;
    }
    note
}

/// Rows of one line each, for a page of this width. The note of a row stays on its last line.
pub fn wrapped(rows: &[Row], width: usize, measure: Measure) -> Vec<Row> {
    let notes = rows.iter().map(|row| measure(&row.note)).max().unwrap_or(0);
    let room = width.saturating_sub(measure("from      ") + notes).max(width / 2);
    let mut lines = Vec::new();
    for row in rows {
        let texts = wrap(&row.text, room, measure);
        let last = texts.len() - 1;
        for (number, text) in texts.into_iter().enumerate() {
            let lead = if number == 0 { row.lead } else { Lead::Word("") };
            lines.push(Row { lead, text, note: if number == last { row.note.clone() } else { String::new() } });
        }
    }
    lines
}

/// The width of each column.
pub fn widths(rows: &[Row], measure: Measure) -> [usize; 3] {
    let widest = |cell: fn(&Row) -> &str| rows.iter().map(|row| measure(cell(row))).max().unwrap_or(0);
    [widest(|row| row.lead.text()), widest(|row| &row.text), widest(|row| &row.note)]
}
