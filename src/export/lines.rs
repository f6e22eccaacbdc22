//! A file that checks on its own: the item and the lemmas that it uses, each as a line-by-line `derivation`.

use super::figure::{formulas_of, reserve_sequents, reserve_typings, types_of};
use super::needed::{NamedOutline, Needed};
use super::outline::{Justification, ProofTree, too_large};
use super::sorts::separate_sorts;
use super::{Exported, Material};
use crate::calculus::expression::atoms_of;
use crate::calculus::expression::channels_of;
use crate::calculus::print::Printer;
use crate::calculus::{Named, RuleName};
use crate::kernel::{Judgement, LmJudgement, Name};
use crate::language::report::Fault;
use crate::language::source::Span;
use crate::memory::deeper;
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

/// The most nodes in all the formulas and types of the file, with abbreviations written out.
const MOST_NODES: u64 = 4_000_000;
const MOST_BYTES: usize = 1 << 24;
/// The largest process that is stated on a line, and on a theorem. The rules build the others.
const LARGEST_ON_LINE: u32 = 60;
const LARGEST_ON_THEOREM: u32 = 100_000;
/// Judgements up to this width are padded, so that their rules stand in one column.
const WIDEST_PADDED: usize = 90;

pub fn write(material: &mut Material, name: Name, item: &Exported) -> Result<String, Fault> {
    let Needed { theorems, mut typings } = Needed::by(material, name, item.span)?;
    let formulas = theorems.iter().flat_map(|theorem| formulas_of(&theorem.outline));
    let types = typings.iter().flat_map(|typing| types_of(&typing.outline));
    let size: u64 = formulas.chain(types).map(|formula| u64::from(material.store.formula_extent(formula).size)).sum();
    if size > MOST_NODES {
        return Err(too_large(item.span, format!("its formulas have more than {MOST_NODES} nodes in all")));
    }
    separate_sorts(material.store, &mut typings);
    let mut writer = FileWriter::new(material, item.span);
    writer.theorems(&theorems)?;
    writer.typings(&typings)?;
    Ok(writer.out)
}

/// What differs between the two logics. It is implemented for their judgements.
trait Writable: Sized {
    const KEYWORD: &str;

    fn statement(&self, writer: &mut FileWriter) -> String;

    /// The judgement of the line that concludes a tree.
    fn line(tree: &ProofTree<Self>, writer: &mut FileWriter) -> String;

    /// Whether this statement has variables that the conclusion of its derivation lacks.
    fn weakens(&self, conclusion: &Self) -> bool;
}

impl Writable for Judgement {
    const KEYWORD: &str = "theorem";

    fn statement(&self, writer: &mut FileWriter) -> String {
        writer.sequent(self, LARGEST_ON_THEOREM)
    }

    fn line(tree: &ProofTree<Judgement>, writer: &mut FileWriter) -> String {
        writer.sequent(&tree.judgement, if is_ambiguous(tree) { u32::MAX } else { LARGEST_ON_LINE })
    }

    fn weakens(&self, _: &Judgement) -> bool {
        false
    }
}

impl Writable for LmJudgement {
    const KEYWORD: &str = "typing";

    fn statement(&self, writer: &mut FileWriter) -> String {
        writer.printer.typing(self)
    }

    fn line(tree: &ProofTree<LmJudgement>, writer: &mut FileWriter) -> String {
        writer.printer.typing(&tree.judgement)
    }

    fn weakens(&self, conclusion: &LmJudgement) -> bool {
        conclusion.context().count() < self.context().count()
    }
}

struct PrintedLine {
    judgement: String,
    /// What follows `by`.
    by: String,
}

struct FileWriter<'c> {
    material: &'c Material<'c>,
    printer: Printer<'c>,
    span: Span,
    out: String,
    /// Those of the derivation in hand.
    lines: Vec<PrintedLine>,
    /// Of all the judgements so far.
    bytes: usize,
    /// The number in the name of the last part.
    parts: usize,
}

impl<'c> FileWriter<'c> {
    fn new(material: &'c Material, span: Span) -> FileWriter<'c> {
        // Whatever this printer cuts is beyond the limit of the file.
        let printer = Printer::new(material.store, material.names).cut_at(4 * MOST_BYTES);
        let printer = printer.with_implications(material.environment.notation());
        FileWriter { material, printer, span, out: String::new(), lines: Vec::new(), bytes: 0, parts: 0 }
    }

    fn theorems(&mut self, theorems: &[NamedOutline<Judgement>]) -> Result<(), Fault> {
        let store = &*self.material.store;
        for theorem in theorems.iter().rev() {
            reserve_sequents(&mut self.printer, store, &theorem.outline);
        }
        let mut atoms = atoms_of(store, theorems.iter().rev().flat_map(|theorem| formulas_of(&theorem.outline)));
        atoms.sort_by_key(|atom| atom.arity);
        for group in atoms.chunk_by(|a, b| a.arity == b.arity) {
            self.out += &format!("atom {} : {};\n", self.printer.atoms(group), group[0].arity);
        }
        for theorem in theorems {
            self.item(theorem)?;
        }
        Ok(())
    }

    fn typings(&mut self, typings: &[NamedOutline<LmJudgement>]) -> Result<(), Fault> {
        let store = &*self.material.store;
        for typing in typings.iter().rev() {
            reserve_typings(&mut self.printer, store, &typing.outline);
        }
        let stated = typings.iter().flat_map(|typing| typing.statement.context().map(|(_, ty)| ty));
        let variables =
            atoms_of(store, typings.iter().rev().flat_map(|typing| types_of(&typing.outline)).chain(stated));
        if !variables.is_empty() {
            self.out += &format!("type {};\n", self.printer.atoms(&variables));
        }
        for typing in typings {
            self.item(typing)?;
        }
        Ok(())
    }

    /// With its process, unless that is larger than this.
    fn sequent(&mut self, judgement: &Judgement, largest: u32) -> String {
        if self.material.store.process_extent(judgement.process).size <= largest {
            self.printer.judgement(judgement.process, &judgement.entries)
        } else {
            self.printer.sequent(&judgement.entries)
        }
    }

    /// Writes each part as an item of its own.
    fn item<J: Writable>(&mut self, item: &NamedOutline<J>) -> Result<(), Fault> {
        let Some((conclusion, parts)) = item.outline.split_last() else { return Ok(()) };
        let name = self.material.names.text(item.name);
        let mut part_names = Vec::new();
        for part in parts {
            let part_name = self.part_name(name);
            self.derivation(&part_name, &part.judgement, part, &part_names)?;
            part_names.push(part_name);
        }
        self.derivation(name, &item.statement, conclusion, &part_names)
    }

    fn part_name(&mut self, stem: &str) -> String {
        loop {
            self.parts += 1;
            let name = format!("{stem}_{}", self.parts);
            if self.material.names.find(&name).is_none() {
                return name;
            }
        }
    }

    fn derivation<J: Writable>(
        &mut self,
        name: &str,
        statement: &J,
        tree: &ProofTree<J>,
        part_names: &[String],
    ) -> Result<(), Fault> {
        let stated = statement.statement(self);
        self.spend(&stated)?;
        let last = self.line(tree, part_names)?;
        if statement.weakens(&tree.judgement) {
            self.lines.push(PrintedLine { judgement: stated.clone(), by: format!("{} {last}", RuleName::Exchange) });
        }
        if !self.out.is_empty() {
            self.out += "\n";
        }
        self.out += &format!("{} {name} : {stated}\nderivation\n", J::KEYWORD);
        let lines = std::mem::take(&mut self.lines);
        let widths = lines.iter().map(|line| line.judgement.width());
        let width = widths.filter(|&width| width <= WIDEST_PADDED).max().unwrap_or(0);
        let digits = lines.len().to_string().len();
        for (number, PrintedLine { judgement, by }) in (1..).zip(lines) {
            let padding = " ".repeat(width.saturating_sub(judgement.width()));
            self.out += &format!("  {number:>digits$}. {judgement}{padding}  by {by};\n");
        }
        self.out += "qed\n";
        Ok(())
    }

    fn spend(&mut self, judgement: &str) -> Result<(), Fault> {
        self.bytes += judgement.len();
        if self.bytes > MOST_BYTES {
            return Err(too_large(self.span, format!("its lines have more than {} MB", MOST_BYTES >> 20)));
        }
        Ok(())
    }

    /// Adds the lines of a tree, and gives the number of the last.
    fn line<J: Writable>(&mut self, tree: &ProofTree<J>, part_names: &[String]) -> Result<usize, Fault> {
        deeper(|| {
            let judgement = J::line(tree, self);
            self.spend(&judgement)?;
            let mut by = match tree.justification {
                Justification::Rule(rule) => rule.text.into(),
                Justification::Lemma(name) => format!("{} {}", RuleName::Use, self.material.names.text(name)),
                Justification::Part(number) => format!("{} {}", RuleName::Use, part_names[number]),
            };
            for premise in &tree.premises {
                let number = self.line(premise, part_names)?;
                by += &format!(" {number}");
            }
            // A `congr` that changes nothing that is shown is left out.
            let is_idle = tree.justification == Justification::Rule(RuleName::Congr.facts())
                && self.lines.last().is_some_and(|premise| premise.judgement == judgement);
            if !is_idle {
                self.lines.push(PrintedLine { judgement, by });
            }
            Ok(self.lines.len())
        })
    }
}

/// A contraction into one of its own channels may have several readings, and only the process tells them apart.
fn is_ambiguous(line: &ProofTree<Judgement>) -> bool {
    if line.justification != Justification::Rule(RuleName::Contract.facts()) {
        return false;
    }
    let given: FxHashSet<_> = channels_of(&line.premises[0].judgement.entries).collect();
    channels_of(&line.judgement.entries).all(|channel| given.contains(&channel))
}
