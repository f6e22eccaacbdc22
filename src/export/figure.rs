//! An outline with its judgements printed, and cut where they are long.

use super::outline::{Node, Outline, Reason, Unfolder, nodes};
use super::sequents::channels_of;
use super::{Item, Subject, sequents, typings};
use crate::calculus::expression::atoms_of;
use crate::calculus::print::Printer;
use crate::calculus::{Named, RuleName};
use crate::kernel::{Formula, Judgement, LmJudgement};
use crate::language::elaborate::Checker;
use crate::language::report::{Fault, excerpt};
use crate::memory::{deeper, drop_deeper};

const MOST_STEPS: usize = 5000;
/// The length, in bytes, at which an expression is cut.
const LONGEST: usize = 600;
/// Printing reads the whole of an expression, even if it cuts it. After this many nodes, long ones are left out.
const MOST_READ: usize = 2_000_000;

#[derive(Clone)]
pub enum Label {
    Rule(String),
    Part(usize),
}

pub struct Tree {
    pub judgement: String,
    pub label: Label,
    pub premises: Vec<Tree>,
}

pub struct Figure {
    /// The parts, and then the conclusion.
    pub trees: Vec<Tree>,
    /// Whether what stands before each `⊢` is a process.
    pub has_processes: bool,
}

impl Figure {
    pub fn of(checker: &mut Checker, item: &Item, subject: Subject) -> Result<Figure, Fault> {
        let mut unfolder = Unfolder::new(checker, item.span, MOST_STEPS);
        match subject {
            Subject::Theorem { lemma, has_channels } => {
                let outline = sequents::outline(&mut unfolder, lemma)?;
                let mut scribe = Scribe::new(checker);
                let has_processes = has_channels && item.shows_processes;
                reserve_sequents(&mut scribe.printer, checker, &outline);
                let print = |scribe: &mut Scribe, line: &_| scribe.sequent(line, has_channels, has_processes);
                Ok(Figure { trees: scribe.trees(&outline, &print), has_processes })
            }
            Subject::Typing(typing) => {
                let outline = typings::outline(&mut unfolder, typing)?;
                let mut scribe = Scribe::new(checker);
                reserve_typings(&mut scribe.printer, checker, &outline);
                Ok(Figure { trees: scribe.trees(&outline, &|scribe, line| scribe.typing(line)), has_processes: false })
            }
        }
    }
}

/// Lets the written names keep their texts, wherever they first stand.
pub fn reserve_sequents(printer: &mut Printer, checker: &Checker, outline: &Outline<Judgement>) {
    printer.reserve(nodes(outline).flat_map(|node| channels_of(&node.judgement.entries)));
    reserve_atoms(printer, checker, formulas_of(outline));
}

pub fn reserve_typings(printer: &mut Printer, checker: &Checker, outline: &Outline<LmJudgement>) {
    printer.reserve(nodes(outline).flat_map(|node| node.judgement.context().map(|((_, name), _)| name)));
    reserve_atoms(printer, checker, types_of(outline));
}

fn reserve_atoms(printer: &mut Printer, checker: &Checker, formulas: impl Iterator<Item = Formula>) {
    let written = atoms_of(&checker.store, formulas).into_iter().filter(|atom| atom.name.number().is_some());
    for atom in written {
        printer.atom(atom);
    }
}

pub fn formulas_of(outline: &Outline<Judgement>) -> impl Iterator<Item = Formula> {
    nodes(outline).flat_map(|node| node.judgement.entries.iter().map(|entry| entry.formula))
}

pub fn types_of(outline: &Outline<LmJudgement>) -> impl Iterator<Item = Formula> {
    nodes(outline).flat_map(|node| node.judgement.context().map(|(_, ty)| ty).chain([node.judgement.ty]))
}

struct Scribe<'c> {
    checker: &'c Checker,
    printer: Printer<'c>,
    read: usize,
}

impl<'c> Scribe<'c> {
    fn new(checker: &'c Checker) -> Scribe<'c> {
        Scribe { checker, printer: checker.printer().cut_at(LONGEST), read: 0 }
    }

    fn trees<J>(&mut self, outline: &Outline<J>, print: &dyn Fn(&mut Scribe, &J) -> String) -> Vec<Tree> {
        // The conclusion is printed first, so that it has the first choice of names.
        let mut trees: Vec<_> = outline.iter().rev().map(|root| self.tree(root, print)).collect();
        trees.reverse();
        trees
    }

    fn tree<J>(&mut self, node: &Node<J>, print: &dyn Fn(&mut Scribe, &J) -> String) -> Tree {
        deeper(|| {
            let judgement = print(self, &node.judgement);
            let mut premises: Vec<_> = node.premises.iter().map(|premise| self.tree(premise, print)).collect();
            let is_idle =
                |only: &mut Tree| node.reason == Reason::Rule(RuleName::Congr.facts()) && only.judgement == judgement;
            let label = match node.reason {
                Reason::Rule(rule) => Label::Rule(rule.text.into()),
                Reason::Lemma(name) => {
                    Label::Rule(format!("{} {}", RuleName::Use, excerpt(self.checker.names.text(name))))
                }
                Reason::Part(number) => Label::Part(number),
            };
            premises.pop_if(is_idle).unwrap_or(Tree { judgement, label, premises })
        })
    }

    /// What `print` gives, unless expressions of these sizes cost too much to read.
    fn within(&mut self, sizes: impl IntoIterator<Item = u32>, print: impl FnOnce(&mut Printer) -> String) -> String {
        let size: usize = sizes.into_iter().map(|size| size as usize).sum();
        if size > LONGEST && self.read + size > MOST_READ {
            return "…".into();
        }
        self.read += size;
        print(&mut self.printer)
    }

    fn sequent(&mut self, Judgement { process, entries }: &Judgement, has_channels: bool, has_process: bool) -> String {
        let store = &self.checker.store;
        let formulas = entries.iter().map(|entry| entry.formula);
        let sequent = self.within(formulas.clone().map(|formula| store.formula_extent(formula).size), |printer| {
            if has_channels { printer.sequent(entries) } else { printer.sequent_without_channels(formulas) }
        });
        if !has_process {
            return sequent;
        }
        format!("{} {sequent}", self.within([store.process_extent(*process).size], |printer| printer.process(*process)))
    }

    fn typing(&mut self, judgement: &LmJudgement) -> String {
        let store = &self.checker.store;
        let types = judgement.context().map(|(_, ty)| ty).chain([judgement.ty]);
        let sizes = types.map(|ty| store.formula_extent(ty).size).chain([store.term_extent(judgement.term).size]);
        self.within(sizes, |printer| printer.typing(judgement))
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}
