//! A file that checks on its own: the item and the lemmas and rules that it uses, each as a line-by-line `derivation`.

use super::figure::{formulas_of, reserve_sequents, reserve_typings};
use super::needed::{NamedOutline, Needed};
use super::outline::{Justification, Outline, ProofTree, nodes, too_large};
use super::sorts::separate_sorts;
use super::vocabulary::Vocabulary;
use super::{Exported, Material};
use crate::calculus::expression::{System, channels_of};
use crate::calculus::print::Printer;
use crate::calculus::{Named, RuleName};
use crate::kernel::{HasFormulas, Judgement, LmJudgement, Name, Premises};
use crate::language::report::Fault;
use crate::language::source::Span;
use crate::memory::deeper;
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

/// The most nodes in all the formulas and types of the file, with abbreviations written out.
pub const MOST_NODES: u64 = 4_000_000;
const MOST_BYTES: usize = 1 << 24;
/// The largest process that is stated on a line, and on a theorem. The rules build the others.
const LARGEST_ON_LINE: u32 = 60;
const LARGEST_ON_THEOREM: u32 = 100_000;
/// Judgements up to this width are padded, so that their rules stand in one column.
const WIDEST_PADDED: usize = 90;

pub fn write(material: &mut Material, name: Name, item: &Exported) -> Result<String, Fault> {
    let Needed { theorems, mut typings } = Needed::by(material, name, item.span)?;
    let formulas = theorems.iter().flat_map(|theorem| formulas_of(&theorem.outline));
    let types = typings.iter().flat_map(|typing| formulas_of(&typing.outline));
    let size: u64 = formulas.chain(types).map(|formula| u64::from(material.store.formula_extent(formula).size)).sum();
    if size > MOST_NODES {
        return Err(too_large(item.span, format!("its formulas have more than {MOST_NODES} nodes in all")));
    }
    separate_sorts(material.store, &mut typings);
    let vocabularies = [Vocabulary::of(material.store, &theorems), Vocabulary::of(material.store, &typings)];
    let mut writer = FileWriter::new(material, item.span);
    writer.items(&theorems, &vocabularies[0])?;
    writer.items(&typings, &vocabularies[1])?;
    Ok(writer.out)
}

/// Writes abbreviations out. Whatever it cuts is beyond the limit of a file.
pub fn full_printer<'c>(material: &'c Material) -> Printer<'c> {
    Printer::new(material.store, material.names)
        .cut_at(4 * MOST_BYTES)
        .with_implications(material.environment.notation())
}

pub fn require_room(bytes: usize, span: Span) -> Result<(), Fault> {
    if bytes > MOST_BYTES {
        return Err(too_large(span, format!("its lines have more than {} MB", MOST_BYTES >> 20)));
    }
    Ok(())
}

/// What differs between the two logics. It is implemented for their judgements.
trait Writable: HasFormulas + Sized {
    const KEYWORD: &str;
    const SYSTEM: System;

    fn reserve(outline: &Outline<Self>, writer: &mut FileWriter);

    fn statement(&self, writer: &mut FileWriter) -> String;

    /// The judgement of the line that concludes a tree.
    fn line(tree: &ProofTree<Self>, writer: &mut FileWriter) -> String;

    /// Whether this statement has variables that the conclusion of its derivation lacks.
    fn weakens(&self, conclusion: &Self) -> bool;
}

impl Writable for Judgement {
    const KEYWORD: &str = "theorem";
    const SYSTEM: System = System::Lla;

    fn reserve(outline: &Outline<Judgement>, writer: &mut FileWriter) {
        reserve_sequents(&mut writer.printer, writer.material.store, outline);
    }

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
    const SYSTEM: System = System::Lm;

    fn reserve(outline: &Outline<LmJudgement>, writer: &mut FileWriter) {
        reserve_typings(&mut writer.printer, writer.material.store, outline);
    }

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

/// Where a part of an outline has been written.
enum WrittenPart {
    Item(String),
    /// One that rests on a premise or has a context is no theorem. It stands among the lines of its rule, and ends here.
    Line(usize),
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
        let printer = full_printer(material);
        FileWriter { material, printer, span, out: String::new(), lines: Vec::new(), bytes: 0, parts: 0 }
    }

    fn items<J: Writable>(&mut self, items: &[NamedOutline<J>], vocabulary: &Vocabulary) -> Result<(), Fault> {
        for item in items.iter().rev() {
            J::reserve(&item.outline, self);
        }
        self.out += &vocabulary.declarations(&mut self.printer, J::SYSTEM);
        items.iter().try_for_each(|item| self.item(item))
    }

    /// With its process, unless that is larger than this.
    fn sequent(&mut self, judgement: &Judgement, largest: u32) -> String {
        if self.material.store.process_extent(judgement.process).size <= largest {
            self.printer.judgement(judgement.process, &judgement.entries)
        } else {
            self.printer.sequent(&judgement.entries)
        }
    }

    /// Writes each part as an item of its own, if it can be one.
    fn item<J: Writable>(&mut self, item: &NamedOutline<J>) -> Result<(), Fault> {
        let Some((conclusion, parts)) = item.outline.split_last() else { return Ok(()) };
        let name = self.material.names.text(item.name);
        let mut written = Vec::new();
        for part in parts {
            if self.belongs_to_rule(part, &written) {
                written.push(WrittenPart::Line(self.line(part, &written)?));
                continue;
            }
            let lines_of_rule = std::mem::take(&mut self.lines);
            let part_name = self.part_name(name);
            self.derivation(&part_name, (None, &part.judgement), part, &written)?;
            written.push(WrittenPart::Item(part_name));
            self.lines = lines_of_rule;
        }
        self.derivation(name, (item.premises.as_ref(), &item.statement), conclusion, &written)
    }

    fn belongs_to_rule<J: Writable>(&self, part: &ProofTree<J>, written: &[WrittenPart]) -> bool {
        let is_context = |formula| self.material.store.as_context(formula).is_some();
        let is_supposed = |justification| match justification {
            Justification::Premise(_) => true,
            Justification::Part(number) => matches!(written[number], WrittenPart::Line(_)),
            Justification::Rule(_) | Justification::Lemma(_) => false,
        };
        nodes(std::slice::from_ref(part))
            .any(|node| is_supposed(node.justification) || node.judgement.formulas().any(is_context))
    }

    /// What stands between `NAME :` and the body.
    fn statement<J: Writable>(&mut self, premises: Option<&Premises<J>>, stated: &str) -> Result<String, Fault> {
        let Some(Premises { judgements, fresh }) = premises else { return Ok(format!(" {stated}")) };
        let mut text = String::new();
        for premise in judgements {
            let premise = premise.statement(self);
            self.spend(&premise)?;
            text += &format!("\n  from {premise}");
        }
        text += &format!("\n  to {stated}");
        if !fresh.is_empty() {
            text += &format!("\n  with {} fresh", self.printer.atoms(fresh));
        }
        Ok(text)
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
        (premises, statement): (Option<&Premises<J>>, &J),
        tree: &ProofTree<J>,
        parts: &[WrittenPart],
    ) -> Result<(), Fault> {
        let stated = statement.statement(self);
        self.spend(&stated)?;
        let heading = self.statement(premises, &stated)?;
        let last = self.line(tree, parts)?;
        if statement.weakens(&tree.judgement) {
            self.lines.push(PrintedLine { judgement: stated.clone(), by: format!("{} {last}", RuleName::Exchange) });
        }
        if !self.out.is_empty() {
            self.out += "\n";
        }
        let keyword = if premises.is_some() { "rule" } else { J::KEYWORD };
        self.out += &format!("{keyword} {name} :{heading}\nderivation\n");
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
        require_room(self.bytes, self.span)
    }

    /// Adds the lines of a tree, and gives the number of the one that concludes it.
    fn line<J: Writable>(&mut self, tree: &ProofTree<J>, parts: &[WrittenPart]) -> Result<usize, Fault> {
        deeper(|| {
            let judgement = J::line(tree, self);
            self.spend(&judgement)?;
            let mut cited = Vec::new();
            let mut may_change_nothing = tree.justification.may_change_nothing();
            let mut by = match tree.justification {
                Justification::Rule(rule) => rule.text.into(),
                Justification::Lemma(name) => format!("{} {}", RuleName::Use, self.material.names.text(name)),
                Justification::Premise(number) => format!("{} {}", RuleName::Premise, number + 1),
                Justification::Part(number) => match &parts[number] {
                    WrittenPart::Item(name) => format!("{} {name}", RuleName::Use),
                    &WrittenPart::Line(line) => {
                        cited.push(line);
                        may_change_nothing = true;
                        RuleName::Exchange.to_string()
                    }
                },
            };
            for premise in &tree.premises {
                cited.push(self.line(premise, parts)?);
            }
            if let (true, [only]) = (may_change_nothing, &cited[..])
                && self.lines[only - 1].judgement == judgement
            {
                return Ok(*only);
            }
            by.extend(cited.iter().map(|number| format!(" {number}")));
            self.lines.push(PrintedLine { judgement, by });
            Ok(self.lines.len())
        })
    }
}

/// A renaming, and a contraction into one of its own channels, may have several readings. Only the process tells them
/// apart.
fn is_ambiguous(line: &ProofTree<Judgement>) -> bool {
    if line.justification == Justification::Rule(RuleName::Rename.facts()) {
        return true;
    }
    if line.justification != Justification::Rule(RuleName::Contract.facts()) {
        return false;
    }
    let given: FxHashSet<_> = channels_of(&line.premises[0].judgement.entries).collect();
    channels_of(&line.judgement.entries).all(|channel| given.contains(&channel))
}
