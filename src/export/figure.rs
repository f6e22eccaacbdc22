//! An outline with its judgements printed, and cut where they are long.

use super::outline::{Justification, Outline, ProofTree, nodes};
use super::{Accepted, Exported, Material, sequents, typings};
use crate::calculus::expression::atoms_of;
use crate::calculus::expression::channels_of;
use crate::calculus::print::Printer;
use crate::calculus::{Named, RuleName};
use crate::kernel::{Atom, Formula, HasFormulas, Judgement, LmJudgement, Process, Refusal, Store};
use crate::language::report::{Fault, Located, excerpt};
use crate::memory::{deeper, drop_deeper};

pub const MOST_STEPS: usize = 5000;
/// The length, in bytes, at which an expression is cut.
const LONGEST: usize = 600;
/// Printing reads the whole of an expression, even if it cuts it. After this many nodes, long ones are left out.
const MOST_READ: usize = 2_000_000;

/// What stands above a judgement.
#[derive(Clone)]
pub enum Caption {
    /// A bar, with this text beside it.
    Rule(String),
    /// The name of the part that proves it.
    Part(usize),
    /// Nothing: it is a premise of the rule that the tree derives.
    Open,
}

pub struct PrintedTree {
    pub judgement: String,
    pub caption: Caption,
    pub premises: Vec<PrintedTree>,
}

pub struct Figure {
    /// The parts, and then the conclusion.
    pub trees: Vec<PrintedTree>,
    /// Whether what stands before each `⊢` is a process.
    pub has_processes: bool,
}

impl Figure {
    pub fn of(material: &mut Material, item: &Exported, accepted: Accepted) -> Result<Figure, Fault> {
        let unfolder = &mut material.unfolder(item.span, MOST_STEPS);
        match accepted {
            Accepted::Theorem { lemma, has_channels } => {
                let outline = sequents::outline_of_lemma(unfolder, lemma)?;
                Ok(Figure::of_sequents(material, &outline, &[], SequentDetail::of(item, has_channels)))
            }
            Accepted::Rule { schema, has_channels } => {
                let outline = sequents::outline_of_schema(unfolder, schema)?;
                let fresh = &material.store.premises(schema).fresh;
                Ok(Figure::of_sequents(material, &outline, fresh, SequentDetail::of(item, has_channels)))
            }
            Accepted::Typing(typing) => {
                let outline = typings::outline_of_typing(unfolder, typing)?;
                Ok(Figure::of_typings(material, &outline, &[]))
            }
            Accepted::LmRule(schema) => {
                let outline = typings::outline_of_schema(unfolder, schema)?;
                Ok(Figure::of_typings(material, &outline, &material.store.lm_premises(schema).fresh))
            }
            Accepted::Calculation(_) => Err(Refusal::Shape).located(item.span),
        }
    }

    fn of_sequents(material: &Material, outline: &Outline<Judgement>, fresh: &[Atom], detail: SequentDetail) -> Figure {
        let mut sparing = SparingPrinter::new(material);
        reserve_sequents(&mut sparing.printer, material.store, outline);
        let trees = sparing.outline(outline, fresh, &|sparing, line| sparing.sequent(line, detail));
        Figure { trees, has_processes: matches!(detail, SequentDetail::Process) }
    }

    fn of_typings(material: &Material, outline: &Outline<LmJudgement>, fresh: &[Atom]) -> Figure {
        let mut sparing = SparingPrinter::new(material);
        reserve_typings(&mut sparing.printer, material.store, outline);
        Figure { trees: sparing.outline(outline, fresh, &|sparing, line| sparing.typing(line)), has_processes: false }
    }
}

/// How much of a sequent is shown. Each adds to the one before.
#[derive(Clone, Copy)]
enum SequentDetail {
    Formulas,
    Channels,
    Process,
}

impl SequentDetail {
    fn of(item: &Exported, has_channels: bool) -> SequentDetail {
        match (has_channels, item.shows_processes) {
            (true, true) => SequentDetail::Process,
            (true, false) => SequentDetail::Channels,
            (false, _) => SequentDetail::Formulas,
        }
    }
}

/// Lets the written names keep their texts, wherever they first stand.
pub fn reserve_sequents(printer: &mut Printer, store: &Store, outline: &Outline<Judgement>) {
    printer.reserve(nodes(outline).flat_map(|node| channels_of(&node.judgement.entries)));
    reserve_atoms(printer, store, formulas_of(outline));
}

pub fn reserve_typings(printer: &mut Printer, store: &Store, outline: &Outline<LmJudgement>) {
    printer.reserve(nodes(outline).flat_map(|node| store.own_variables(&node.judgement)).map(|((_, name), _)| name));
    reserve_atoms(printer, store, formulas_of(outline));
}

fn reserve_atoms(printer: &mut Printer, store: &Store, formulas: impl Iterator<Item = Formula>) {
    let written = atoms_of(store, formulas).into_iter().filter(|atom| atom.name.number().is_some());
    for atom in written {
        printer.atom(atom);
    }
}

pub fn formulas_of<J: HasFormulas>(outline: &Outline<J>) -> impl Iterator<Item = Formula> {
    nodes(outline).flat_map(|node| node.judgement.formulas())
}

/// Prints all the expressions of one figure, and leaves out long ones once they have cost too much.
pub struct SparingPrinter<'c> {
    material: &'c Material<'c>,
    pub printer: Printer<'c>,
    /// The nodes of all the expressions that have been printed.
    read: usize,
}

type PrintJudgement<'p, J> = &'p dyn Fn(&mut SparingPrinter, &J) -> String;

impl<'c> SparingPrinter<'c> {
    pub fn new(material: &'c Material) -> SparingPrinter<'c> {
        SparingPrinter { material, printer: material.printer().cut_at(LONGEST), read: 0 }
    }

    /// From here on, made-up names take the first letters again.
    pub fn restart(&mut self) {
        *self = SparingPrinter { read: self.read, ..SparingPrinter::new(self.material) };
    }

    /// The `fresh` variables of a rule are named beside its last bar.
    fn outline<J>(&mut self, outline: &Outline<J>, fresh: &[Atom], print: PrintJudgement<J>) -> Vec<PrintedTree> {
        // The conclusion is printed first, so that it has the first choice of names.
        let mut trees = Vec::new();
        for root in outline.iter().rev() {
            trees.push(self.tree(root, print));
        }
        if let (Caption::Rule(rule), [_, ..]) = (&mut trees[0].caption, fresh) {
            *rule += &format!(" ({} fresh)", excerpt(&self.printer.atoms(fresh)));
        }
        trees.reverse();
        trees
    }

    fn tree<J>(&mut self, node: &ProofTree<J>, print: PrintJudgement<J>) -> PrintedTree {
        deeper(|| {
            let judgement = print(self, &node.judgement);
            let mut premises = Vec::new();
            for premise in &node.premises {
                premises.push(self.tree(premise, print));
            }
            if node.justification.may_change_nothing()
                && let Some(only) = premises.pop_if(|only| only.judgement == judgement || self.is_restated(node, print))
            {
                return only;
            }
            PrintedTree { judgement, caption: self.caption(node.justification), premises }
        })
    }

    /// Whether a `congr` and its premise differ only in the names that were made up for binders. On its own, each is
    /// printed with the first letters that are free.
    fn is_restated<J>(&mut self, node: &ProofTree<J>, print: PrintJudgement<J>) -> bool {
        if node.justification != Justification::Rule(RuleName::Congr.facts()) {
            return false;
        }
        let [own, above] = [node, &node.premises[0]].map(|tree| {
            let mut alone = SparingPrinter { read: self.read, ..SparingPrinter::new(self.material) };
            let text = print(&mut alone, &tree.judgement);
            self.read = alone.read;
            text
        });
        own == above && !own.contains('…')
    }

    fn caption(&self, justification: Justification) -> Caption {
        match justification {
            Justification::Rule(rule) => Caption::Rule(rule.text.into()),
            Justification::Lemma(name) => {
                Caption::Rule(format!("{} {}", RuleName::Use, excerpt(self.material.names.text(name))))
            }
            Justification::Part(number) => Caption::Part(number),
            Justification::Premise(_) => Caption::Open,
        }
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

    fn sequent(&mut self, Judgement { process, entries }: &Judgement, detail: SequentDetail) -> String {
        let store = &*self.material.store;
        let formulas = entries.iter().map(|entry| entry.formula);
        let sizes = formulas.clone().map(|formula| store.formula_extent(formula).size);
        match detail {
            SequentDetail::Formulas => self.within(sizes, |printer| printer.sequent_without_channels(formulas)),
            SequentDetail::Channels => self.within(sizes, |printer| printer.sequent(entries)),
            SequentDetail::Process => {
                // The sequent is printed first, so that its channels have the first choice of names.
                let sequent = self.within(sizes, |printer| printer.sequent(entries));
                format!("{} {sequent}", self.process(*process))
            }
        }
    }

    pub fn process(&mut self, process: Process) -> String {
        self.within([self.material.store.process_extent(process).size], |printer| printer.process(process))
    }

    fn typing(&mut self, judgement: &LmJudgement) -> String {
        let store = &*self.material.store;
        let types = judgement.context().map(|(_, ty)| ty).chain([judgement.ty]);
        let sizes = types.map(|ty| store.formula_extent(ty).size).chain([store.term_extent(judgement.term).size]);
        self.within(sizes, |printer| printer.typing(judgement))
    }
}

impl Drop for PrintedTree {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}
