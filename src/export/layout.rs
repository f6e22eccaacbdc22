//! Fits a figure to a page: long judgements are wrapped, and subtrees that have no room become parts.

use super::figure::{Figure, Label, Tree};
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
    pub measure: fn(&str) -> usize,
}

/// A tree with the places of its pieces, counted from its left edge.
pub struct Block {
    pub judgement: String,
    pub lines: Vec<String>,
    pub label: Label,
    pub premises: Vec<Block>,
    pub width: usize,
    pub height: usize,
    /// From the left edge of the block below it.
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
}

/// The conclusion, then the parts in the order in which they are cited. A [`Label::Part`] is a position in the result.
pub fn fit(figure: Figure, page: &Page) -> Vec<Block> {
    let root = figure.trees.len() - 1;
    let mut fitter = Fitter { page, parts: figure.trees.iter().map(|_| None).collect() };
    for (number, tree) in figure.trees.iter().enumerate() {
        fitter.parts[number] = Some(fitter.block(tree));
    }
    let mut blocks = Vec::new();
    let mut order = vec![root];
    let mut positions = vec![0; fitter.parts.len()];
    while let Some(mut block) = order.get(blocks.len()).and_then(|&number| fitter.parts[number].take()) {
        block.renumber(&mut |number| {
            if positions[number] == 0 {
                positions[number] = order.len();
                order.push(number);
            }
            positions[number]
        });
        blocks.push(block);
    }
    blocks
}

struct Fitter<'p> {
    page: &'p Page,
    parts: Vec<Option<Block>>,
}

impl Fitter<'_> {
    fn block(&mut self, tree: &Tree) -> Block {
        deeper(|| {
            let premises: Vec<_> = tree.premises.iter().map(|premise| self.block(premise)).collect();
            let page = self.page;
            let share = self.page.room(premises.len().max(1));
            let mut block = page.block(tree.judgement.clone(), tree.label.clone(), premises, page.room(1));
            let mut is_narrowed = vec![false; block.premises.len()];
            loop {
                let premises = || block.premises.iter().enumerate();
                let tall = premises().filter(|(_, premise)| block.height > page.height && !premise.premises.is_empty());
                let wide = premises().filter(|&(number, _)| block.width > page.width && !is_narrowed[number]);
                let worst =
                    wide.max_by_key(|(_, premise)| premise.width).or(tall.max_by_key(|(_, premise)| premise.height));
                let Some((number, premise)) = worst else { return block };
                let judgement = premise.judgement.clone();
                if block.width > page.width && premise.is_chain(SHORT_CHAIN) && !is_narrowed[number] {
                    page.narrow(&mut block.premises[number], share);
                    is_narrowed[number] = true;
                } else {
                    let stub = page.block(judgement, Label::Part(self.parts.len()), Vec::new(), page.room(1));
                    self.parts.push(Some(std::mem::replace(&mut block.premises[number], stub)));
                }
                page.arrange(&mut block);
            }
        })
    }
}

impl Page {
    /// The width for each of this many judgements side by side, less that of a rule's name.
    fn room(&self, judgements: usize) -> usize {
        self.width / judgements - self.gap - (self.measure)(" contract ")
    }

    fn block(&self, judgement: String, label: Label, premises: Vec<Block>, room: usize) -> Block {
        let lines = self.wrap(&judgement, room);
        let mut block =
            Block { judgement, lines, label, premises, width: 0, height: 0, offset: 0, conclusion: 0..0, bar: 0..0 };
        self.arrange(&mut block);
        block
    }

    fn narrow(&self, block: &mut Block, room: usize) {
        deeper(|| {
            for premise in &mut block.premises {
                self.narrow(premise, room);
            }
            block.lines = self.wrap(&block.judgement, room);
            self.arrange(block);
        });
    }

    /// Sets the premises side by side, and centres the bar and the conclusion under their conclusions.
    fn arrange(&self, block: &mut Block) {
        let mut next = 0;
        for premise in &mut block.premises {
            premise.offset = next;
            next += premise.width + self.gap;
        }
        let start = block.premises.first().map_or(0, |first| first.conclusion.start);
        let end = block.premises.last().map_or(0, |last| last.offset + last.conclusion.end);
        let own = block.lines.iter().map(|line| (self.measure)(line)).max().unwrap_or(0);
        let overhang = own.saturating_sub(end - start) / 2;
        let shift = overhang.saturating_sub(start);
        for premise in &mut block.premises {
            premise.offset += shift;
        }
        let left = start + shift - overhang;
        block.bar = left..left + own.max(end - start);
        block.conclusion = centred(&block.bar, own);
        let label = if let Label::Rule(rule) = &block.label { (self.measure)(" ") + (self.measure)(rule) } else { 0 };
        block.width = (block.bar.end + label).max((next + shift).saturating_sub(self.gap));
        let above = block.premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        block.height = above + self.own_height(block);
    }

    fn own_height(&self, block: &Block) -> usize {
        let top = if let Label::Part(_) = block.label { self.line_height } else { self.bar_height };
        top + block.lines.len() * self.line_height
    }

    fn wrap(&self, text: &str, room: usize) -> Vec<String> {
        if (self.measure)(text) <= room {
            return vec![text.into()];
        }
        let (before, after) = text.split_at(text.find('⊢').unwrap_or(0));
        let mut lines: Vec<String> = Vec::new();
        for half in [before, after] {
            let mut words = Vec::new();
            let mut used = room;
            self.split(half, &[", ", " | ", ".", " "], room, &mut words);
            for word in words {
                used += (self.measure)(word);
                match lines.last_mut().filter(|_| used <= room) {
                    Some(line) => *line += word,
                    None => {
                        used = (self.measure)(word);
                        lines.push(word.into());
                    }
                }
            }
        }
        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// Breaks a text into words that fit, at the first of these separators that is enough.
    fn split<'t>(&self, text: &'t str, separators: &[&str], room: usize, words: &mut Vec<&'t str>) {
        deeper(|| match separators {
            _ if (self.measure)(text) <= room => words.extend((!text.is_empty()).then_some(text)),
            [first, rest @ ..] => {
                for word in text.split_inclusive(first) {
                    self.split(word, rest, room, words);
                }
            }
            [] => words.extend(text.split_inclusive(|letter| !matches!(letter, '^' | '\''))),
        });
    }

    pub fn marks<'b>(&self, block: &'b Block) -> Vec<Mark<'b>> {
        let mut marks = Vec::new();
        let mut pending = vec![(block, 0, block.height)];
        while let Some((block, left, bottom)) = pending.pop() {
            let x = left + block.bar.start..left + block.bar.end;
            let top = bottom - self.own_height(block);
            for (number, line) in block.lines.iter().enumerate() {
                let y = bottom - (block.lines.len() - number) * self.line_height;
                marks.push(Mark { x: centred(&x, (self.measure)(line)), y, ink: Ink::Line(line) });
            }
            let ink = match &block.label {
                Label::Rule(rule) => Ink::Bar(rule),
                &Label::Part(number) => Ink::Part(number),
            };
            marks.push(Mark { x, y: top, ink });
            pending.extend(block.premises.iter().rev().map(|premise| (premise, left + premise.offset, top)));
        }
        marks
    }
}

pub fn centred(within: &Range<usize>, width: usize) -> Range<usize> {
    let start = within.start + within.len().saturating_sub(width) / 2;
    start..start + width
}

impl Block {
    fn is_chain(&self, most_steps: usize) -> bool {
        deeper(|| match &self.premises[..] {
            [] => true,
            [only] => most_steps > 1 && only.is_chain(most_steps - 1),
            _ => false,
        })
    }

    fn renumber(&mut self, position: &mut dyn FnMut(usize) -> usize) {
        deeper(|| {
            if let Label::Part(number) = &mut self.label {
                *number = position(*number);
            }
            for premise in &mut self.premises {
                premise.renumber(position);
            }
        });
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        drop_deeper(&mut self.premises, Vec::new);
    }
}
