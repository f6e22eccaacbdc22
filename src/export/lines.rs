//! A file that checks on its own: the item and the lemmas that it uses, each as a line-by-line `derivation`.

use super::figure::{formulas_of, reserve_sequents, reserve_typings, types_of};
use super::outline::{Node, Outline, Reason, Unfolder, nodes, too_large};
use super::sequents::channels_of;
use super::sorts::separate_sorts;
use super::{Item, Subject, sequents, typings};
use crate::calculus::expression::atoms_of;
use crate::calculus::print::Printer;
use crate::calculus::{Named, RuleName};
use crate::kernel::{Judgement, LmJudgement, Name};
use crate::language::elaborate::{Checker, Space};
use crate::language::report::{Fault, Status};
use crate::language::source::{Source, Span};
use crate::memory::deeper;
use rustc_hash::FxHashSet;
use std::path::Path;
use unicode_width::UnicodeWidthStr;

const MOST_LINES: usize = 50_000;
/// The most nodes in all the formulas and types of the file, with abbreviations written out.
const MOST_NODES: u64 = 4_000_000;
const MOST_BYTES: usize = 1 << 24;
/// The largest process that is stated on a line, and on a theorem. The rules build the others.
const LARGEST_ON_LINE: u32 = 60;
const LARGEST_ON_THEOREM: u32 = 100_000;
/// Judgements up to this width are padded, so that their rules stand in one column.
const WIDEST_PADDED: usize = 90;

/// A named item with its statement.
pub struct Unit<J> {
    name: Name,
    pub statement: J,
    pub outline: Outline<J>,
}

pub fn write(checker: &mut Checker, name: Name, item: &Item) -> Result<String, Fault> {
    let namespace = checker.namespace.clone();
    let subject = |name| Subject::of(&namespace.declarations[&(Space::Process, name)]);
    let mut unfolder = Unfolder::new(checker, item.span, MOST_LINES);
    let mut theorems = Vec::new();
    let mut typed = Vec::new();
    let mut pending = vec![name];
    let mut seen = FxHashSet::from_iter([name]);
    while let Some(name) = pending.pop() {
        let cited: Vec<_> = match subject(name) {
            Some(Subject::Theorem { lemma, .. }) => {
                let statement = unfolder.store.lemma(lemma).clone();
                let outline = sequents::outline(&mut unfolder, lemma)?;
                let cited = lemmas_in(&outline);
                theorems.push((lemma, Unit { name, statement, outline }));
                cited
            }
            Some(Subject::Typing(typing)) => {
                let statement = unfolder.store.typing(typing).clone();
                let outline = typings::outline(&mut unfolder, typing)?;
                let cited = lemmas_in(&outline);
                typed.push((typing, Unit { name, statement, outline }));
                cited
            }
            None => Vec::new(),
        };
        pending.extend(cited.into_iter().filter(|&name| seen.insert(name)));
    }
    let theorems = in_order(theorems);
    let mut typed = in_order(typed);
    let formulas = theorems.iter().flat_map(|unit| formulas_of(&unit.outline));
    let formulas = formulas.chain(typed.iter().flat_map(|unit| types_of(&unit.outline)));
    if formulas.map(|formula| u64::from(checker.store.formula_extent(formula).size)).sum::<u64>() > MOST_NODES {
        return Err(too_large(item.span, format!("its formulas have more than {MOST_NODES} nodes in all")));
    }
    separate_sorts(&mut checker.store, &mut typed);
    let mut writer = Writer::new(checker, item);
    writer.theorems(&theorems)?;
    writer.typings(&typed)?;
    let text = writer.out;
    require_checks(checker, &text, item.span)?;
    Ok(text)
}

fn lemmas_in<J>(outline: &Outline<J>) -> Vec<Name> {
    nodes(outline).filter_map(|node| if let Reason::Lemma(name) = node.reason { Some(name) } else { None }).collect()
}

/// In the order in which the kernel accepted them, so that each comes before its uses.
fn in_order<K: Ord + Copy, J>(mut units: Vec<(K, Unit<J>)>) -> Vec<Unit<J>> {
    units.sort_by_key(|&(key, _)| key);
    units.into_iter().map(|(_, unit)| unit).collect()
}

/// Lines leave their arguments to be read or searched for again, so the file is checked before it is handed out.
fn require_checks(checker: &Checker, text: &str, span: Span) -> Result<(), Fault> {
    let mut result = Ok(());
    Checker::new(checker.options.clone()).check_source(Source::new("", text), Path::new(""), &mut |outcome| {
        if let Some(fault) = outcome.faults.first().filter(|_| outcome.status() != Status::Ok) {
            let line = outcome.source.text.lines().nth(outcome.source.line(fault.span.start) - 1).unwrap_or("");
            result = Err(Fault::new(fault.code, span, format!("its lines would not check: {}", fault.message))
                .fact("line", crate::language::report::excerpt(line.trim()))
                .help("the other formats show the derivation, and `pieq check --certificate` keeps it"));
        }
        result.is_ok()
    });
    result
}

/// Prints a statement, or a line with the lines that it follows from.
type Print<'p, J> = &'p dyn Fn(&mut Printer, &J, Option<&Node<J>>) -> String;

struct Writer<'c> {
    checker: &'c Checker,
    printer: Printer<'c>,
    span: Span,
    out: String,
    /// The judgement and the reason of each line of the derivation in hand.
    lines: Vec<(String, String)>,
    bytes: usize,
    parts: usize,
}

impl<'c> Writer<'c> {
    fn new(checker: &'c Checker, item: &Item) -> Writer<'c> {
        // Whatever this printer cuts is beyond the limit of the file.
        let printer = Printer::new(&checker.store, &checker.names).cut_at(4 * MOST_BYTES);
        let printer = printer.with_implications(&checker.namespace.notation);
        Writer { checker, printer, span: item.span, out: String::new(), lines: Vec::new(), bytes: 0, parts: 0 }
    }

    fn theorems(&mut self, units: &[Unit<Judgement>]) -> Result<(), Fault> {
        let store = &self.checker.store;
        for unit in units.iter().rev() {
            reserve_sequents(&mut self.printer, self.checker, &unit.outline);
        }
        let mut atoms = atoms_of(store, units.iter().rev().flat_map(|unit| formulas_of(&unit.outline)));
        atoms.sort_by_key(|atom| atom.arity);
        for group in atoms.chunk_by(|a, b| a.arity == b.arity) {
            let names: Vec<_> = group.iter().map(|&atom| self.printer.atom(atom)).collect();
            self.out += &format!("atom {} : {};\n", names.join(", "), group[0].arity);
        }
        let print = |printer: &mut Printer, judgement: &Judgement, line: Option<&Node<Judgement>>| {
            let largest = if line.is_some() { LARGEST_ON_LINE } else { LARGEST_ON_THEOREM };
            if store.process_extent(judgement.process).size <= largest || line.is_some_and(is_ambiguous) {
                printer.judgement(judgement.process, &judgement.entries)
            } else {
                printer.sequent(&judgement.entries)
            }
        };
        units.iter().try_for_each(|unit| self.unit("theorem", unit, &print, false))
    }

    fn typings(&mut self, units: &[Unit<LmJudgement>]) -> Result<(), Fault> {
        for unit in units.iter().rev() {
            reserve_typings(&mut self.printer, self.checker, &unit.outline);
        }
        let stated = units.iter().flat_map(|unit| unit.statement.context().map(|(_, ty)| ty));
        let types = units.iter().rev().flat_map(|unit| types_of(&unit.outline)).chain(stated);
        let names: Vec<_> =
            atoms_of(&self.checker.store, types).into_iter().map(|atom| self.printer.atom(atom)).collect();
        if !names.is_empty() {
            self.out += &format!("type {};\n", names.join(", "));
        }
        units.iter().try_for_each(|unit| {
            let is_weakened =
                |root: &Node<LmJudgement>| root.judgement.context().count() < unit.statement.context().count();
            let print = |printer: &mut Printer, judgement: &LmJudgement, _: Option<&Node<_>>| printer.typing(judgement);
            self.unit("typing", unit, &print, unit.outline.last().is_some_and(is_weakened))
        })
    }

    /// Writes each part as an item of its own. `is_weakened` adds a last line with the statement's whole context.
    fn unit<J>(&mut self, keyword: &str, unit: &Unit<J>, print: Print<J>, is_weakened: bool) -> Result<(), Fault> {
        let own = self.checker.names.text(unit.name);
        let mut names: Vec<_> = (1..unit.outline.len()).map(|_| self.part_name(own)).collect();
        names.push(own.into());
        for (number, root) in unit.outline.iter().enumerate() {
            let is_last = number + 1 == names.len();
            let statement = self.printed(print, if is_last { &unit.statement } else { &root.judgement }, None)?;
            let last = self.line(root, print, &names)?;
            if is_last && is_weakened {
                self.lines.push((statement.clone(), format!("{} {last}", RuleName::Exchange)));
            }
            let gap = if self.out.is_empty() { "" } else { "\n" };
            self.out += &format!("{gap}{keyword} {} : {statement}\nderivation\n", names[number]);
            let widths = self.lines.iter().map(|(judgement, _)| judgement.width());
            let width = widths.filter(|&width| width <= WIDEST_PADDED).max();
            let digits = self.lines.len().ilog10() + 1;
            for (index, (judgement, reason)) in self.lines.drain(..).enumerate() {
                let padding = " ".repeat(width.unwrap_or(0).saturating_sub(judgement.width()));
                self.out += &format!("  {:>1$}. {judgement}{padding}  by {reason};\n", index + 1, digits as usize);
            }
            self.out += "qed\n";
        }
        Ok(())
    }

    fn part_name(&mut self, stem: &str) -> String {
        loop {
            self.parts += 1;
            let name = format!("{stem}_{}", self.parts);
            if self.checker.names.find(&name).is_none() {
                return name;
            }
        }
    }

    fn printed<J>(&mut self, print: Print<J>, judgement: &J, line: Option<&Node<J>>) -> Result<String, Fault> {
        let text = print(&mut self.printer, judgement, line);
        self.bytes += text.len();
        if self.bytes > MOST_BYTES {
            return Err(too_large(self.span, format!("its lines have more than {} MB", MOST_BYTES >> 20)));
        }
        Ok(text)
    }

    /// The number of the line that concludes this node.
    fn line<J>(&mut self, node: &Node<J>, print: Print<J>, parts: &[String]) -> Result<usize, Fault> {
        deeper(|| {
            let judgement = self.printed(print, &node.judgement, Some(node))?;
            let mut reason = match node.reason {
                Reason::Rule(rule) => rule.text.into(),
                Reason::Lemma(name) => format!("{} {}", RuleName::Use, self.checker.names.text(name)),
                Reason::Part(number) => format!("{} {}", RuleName::Use, parts[number]),
            };
            for premise in &node.premises {
                reason += &format!(" {}", self.line(premise, print, parts)?);
            }
            let is_congr = node.reason == Reason::Rule(RuleName::Congr.facts());
            if !is_congr || self.lines.last().is_none_or(|(premise, _)| *premise != judgement) {
                self.lines.push((judgement, reason));
            }
            Ok(self.lines.len())
        })
    }
}

/// A contraction into one of its own channels may have several readings, and only the process tells them apart.
fn is_ambiguous(line: &Node<Judgement>) -> bool {
    line.reason == Reason::Rule(RuleName::Contract.facts()) && {
        let given: FxHashSet<_> = channels_of(&line.premises[0].judgement.entries).collect();
        channels_of(&line.judgement.entries).all(|channel| given.contains(&channel))
    }
}
