//! Fits a figure to a page: long judgements are wrapped, and subtrees that have no room become parts.

use super::figure::{Caption, Figure, PrintedTree};
use super::wrap::{Measure, wrap};
use crate::memory::{deeper, drop_deeper};
use std::ops::Range;

/// A branch of at most this many steps in a row is wrapped more tightly, where a longer one would be set apart.
const SHORT_CHAIN: usize = 3;

/// The room for one tree, and the sizes of what stands in it, all in one unit.
pub struct Page {
    pub width: usize,
    pub height: usize,
    /// Between premises.
    pub gap: usize,
    pub line_height: usize,
    pub bar_height: usize,
    pub measure: Measure,
}

/// A tree with the places of its texts and bars, counted from its left edge.
pub struct PlacedTree {
    pub judgement: String,
    pub lines: Vec<String>,
    pub caption: Caption,
    pub premises: Vec<PlacedTree>,
    pub width: usize,
    pub height: usize,
    /// From the left edge of the tree of which it is a premise.
    offset: usize,
    conclusion: Range<usize>,
    bar: Range<usize>,
}

/// Something to draw, with its top at `y` below the top of the tree.
pub struct Mark<'b> {
    pub x: Range<usize>,
    pub y: usize,
    pub ink: Ink<'b>,
}

pub enum Ink<'b> {
    Line(&'b str),
    /// A bar, with the name of a rule to its right.
    Bar(&'b str),
    /// The name of a part, above the middle of its judgement.
    Part(usize),
    /// What stands above an open premise.
    Nothing,
}

/// The conclusion, then the parts in the order in which they are cited. A [`Caption::Part`] is a position in the
/// result.
pub fn fit(figure: Figure, page: &Page) -> Vec<PlacedTree> {
    let mut fitter = Fitter { page, parts: figure.trees.iter().map(|_| None).collect() };
    for (number, tree) in figure.trees.iter().enumerate() {
        fitter.parts[number] = Some(fitter.fit(tree));
    }
    let conclusion = figure.trees.len() - 1;
    let mut cited = CitationOrder { parts: vec![conclusion], positions: vec![None; fitter.parts.len()] };
    let mut trees = Vec::new();
    while let Some(&number) = cited.parts.get(trees.len())
        && let Some(mut placed) = fitter.parts[number].take()
    {
        cited.renumber(&mut placed);
        trees.push(placed);
    }
    trees
}

/// Numbers the parts anew, in the order in which a reader meets them.
struct CitationOrder {
    /// The old numbers, in the new order.
    parts: Vec<usize>,
    /// For each old number, the new one, once it is met.
    positions: Vec<Option<usize>>,
}

impl CitationOrder {
    fn renumber(&mut self, placed: &mut PlacedTree) {
        deeper(|| {
            if let Caption::Part(number) = placed.caption {
                placed.caption = Caption::Part(self.position(number));
            }
            for premise in &mut placed.premises {
                self.renumber(premise);
            }
        });
    }

    fn position(&mut self, number: usize) -> usize {
        if let Some(position) = self.positions[number] {
            return position;
        }
        let position = self.parts.len();
        self.parts.push(number);
        self.positions[number] = Some(position);
        position
    }
}

struct Fitter<'p> {
    page: &'p Page,
    /// The trees of the figure, each once it is fitted, and then the subtrees that had no room.
    parts: Vec<Option<PlacedTree>>,
}

impl Fitter<'_> {
    /// Fits the premises, and then narrows them or sets them apart, one at a time, until the whole fits.
    fn fit(&mut self, tree: &PrintedTree) -> PlacedTree {
        deeper(|| {
            let page = self.page;
            let mut premises = Vec::new();
            for premise in &tree.premises {
                premises.push(self.fit(premise));
            }
            let share = page.room(premises.len().max(1));
            let mut is_narrowed = vec![false; premises.len()];
            let mut placed = page.place(tree.judgement.clone(), tree.caption.clone(), premises);
            while let Some(number) = page.worst_premise(&placed, &is_narrowed) {
                let premise = &mut placed.premises[number];
                if placed.width > page.width && premise.is_chain(SHORT_CHAIN) && !is_narrowed[number] {
                    page.narrow(premise, share);
                    is_narrowed[number] = true;
                } else {
                    self.set_apart(premise);
                }
                page.arrange(&mut placed);
            }
            placed
        })
    }

    /// Makes a part of a tree, and leaves its conclusion behind to cite it.
    fn set_apart(&mut self, placed: &mut PlacedTree) {
        let citation = self.page.place(placed.judgement.clone(), Caption::Part(self.parts.len()), Vec::new());
        let part = std::mem::replace(placed, citation);
        self.parts.push(Some(part));
    }
}

impl Page {
    /// The width for each of this many judgements side by side, less that of a rule's name.
    fn room(&self, judgements: usize) -> usize {
        self.width / judgements - self.gap - (self.measure)(" contract ")
    }

    /// The premise to blame if a tree does not fit: the widest that can still give way, or else the tallest.
    fn worst_premise(&self, placed: &PlacedTree, is_narrowed: &[bool]) -> Option<usize> {
        let premises = &placed.premises;
        let wide = (0..premises.len()).filter(|&number| placed.width > self.width && !is_narrowed[number]);
        let tall =
            (0..premises.len()).filter(|&number| placed.height > self.height && !premises[number].premises.is_empty());
        wide.max_by_key(|&number| premises[number].width).or(tall.max_by_key(|&number| premises[number].height))
    }

    fn place(&self, judgement: String, caption: Caption, premises: Vec<PlacedTree>) -> PlacedTree {
        let lines = wrap(&judgement, self.room(1), self.measure);
        let mut placed = PlacedTree {
            judgement,
            lines,
            caption,
            premises,
            width: 0,
            height: 0,
            offset: 0,
            conclusion: 0..0,
            bar: 0..0,
        };
        self.arrange(&mut placed);
        placed
    }

    /// Wraps every judgement of a tree to this width.
    fn narrow(&self, placed: &mut PlacedTree, room: usize) {
        deeper(|| {
            for premise in &mut placed.premises {
                self.narrow(premise, room);
            }
            placed.lines = wrap(&placed.judgement, room, self.measure);
            self.arrange(placed);
        });
    }

    /// Sets the premises side by side, and centres the bar and the conclusion under their conclusions.
    fn arrange(&self, placed: &mut PlacedTree) {
        let mut next = 0;
        for premise in &mut placed.premises {
            premise.offset = next;
            next += premise.width + self.gap;
        }
        let start = placed.premises.first().map_or(0, |first| first.conclusion.start);
        let end = placed.premises.last().map_or(0, |last| last.offset + last.conclusion.end);
        let own = placed.lines.iter().map(|line| (self.measure)(line)).max().unwrap_or(0);
        // A conclusion that is wider than those above it sticks out on both sides, and may push them to the right.
        let overhang = own.saturating_sub(end - start) / 2;
        let shift = overhang.saturating_sub(start);
        for premise in &mut placed.premises {
            premise.offset += shift;
        }
        let left = start + shift - overhang;
        placed.bar = left..left + own.max(end - start);
        placed.conclusion = centred(&placed.bar, own);
        let caption = match &placed.caption {
            Caption::Rule(rule) => (self.measure)(" ") + (self.measure)(rule),
            Caption::Part(_) | Caption::Open => 0,
        };
        placed.width = (placed.bar.end + caption).max((next + shift).saturating_sub(self.gap));
        let above = placed.premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        placed.height = above + self.own_height(placed);
    }

    fn own_height(&self, placed: &PlacedTree) -> usize {
        let top = match placed.caption {
            Caption::Rule(_) => self.bar_height,
            Caption::Part(_) => self.line_height,
            Caption::Open => 0,
        };
        top + placed.lines.len() * self.line_height
    }

    /// All that is to be drawn. The lines of each judgement come in order, and its caption follows them.
    pub fn marks<'b>(&self, placed: &'b PlacedTree) -> Vec<Mark<'b>> {
        let mut marks = Vec::new();
        let mut pending = vec![(placed, 0, placed.height)];
        while let Some((placed, left, bottom)) = pending.pop() {
            let x = left + placed.bar.start..left + placed.bar.end;
            let top = bottom - self.own_height(placed);
            for (number, line) in placed.lines.iter().enumerate() {
                let y = bottom - (placed.lines.len() - number) * self.line_height;
                marks.push(Mark { x: centred(&x, (self.measure)(line)), y, ink: Ink::Line(line) });
            }
            let ink = match &placed.caption {
                Caption::Rule(rule) => Ink::Bar(rule),
                &Caption::Part(number) => Ink::Part(number),
                Caption::Open => Ink::Nothing,
            };
            marks.push(Mark { x, y: top, ink });
            pending.extend(placed.premises.iter().rev().map(|premise| (premise, left + premise.offset, top)));
        }
        marks
    }
}

pub fn centred(within: &Range<usize>, width: usize) -> Range<usize> {
    let start = within.start + within.len().saturating_sub(width) / 2;
    start..start + width
}

impl PlacedTree {
    /// Whether it has no branching, and at most so many steps.
    fn is_chain(&self, most_steps: usize) -> bool {
        deeper(|| match &self.premises[..] {
            [] => true,
            [only] => most_steps > 1 && only.is_chain(most_steps - 1),
            _ => false,
        })
    }
}

impl Drop for PlacedTree {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}
