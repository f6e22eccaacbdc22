//! The goal at a step that is being typed, where the proof seldom parses.

use super::document::Document;
use super::probe::Probe;
use super::workspace::{Aftermath, Recording, Workspace};
use crate::calculus::{LmRuleName, Named, Names, RuleName, word};
use crate::kernel::Name;
use crate::language::elaborate::Goal;
use crate::language::environment::{Meaning, Space};
use crate::language::source::Span;
use crate::language::syntax::{Token, parse_items};
use std::cell::LazyCell;

/// A place in a `proof` where a step can start.
pub struct StepStart {
    item: usize,
    /// The end of the `proof`, `;` or `{` before it.
    pub offset: u32,
    /// The last step of each block around it, outermost first.
    around: Vec<Branching>,
}

/// A step, with the branches that it has so far.
#[derive(Clone, Copy, Default)]
struct Branching {
    /// For a `use`, the name after it, whose declaration says how many premises it has.
    cited: Option<Name>,
    premises: usize,
    opened: usize,
}

impl StepStart {
    /// The start of the step that has begun by this offset.
    pub fn before(document: &Document, offset: u32) -> Option<StepStart> {
        let item = document.item_at(offset)?;
        let pieces = document.pieces_in(Span { end: offset, ..document.item_span(item) });
        let proof = pieces.iter().position(|piece| piece.token == Token::Proof)?;
        let mut around = vec![Branching::default()];
        let mut start = Some(pieces[proof].span.end);
        for (before, piece) in pieces[proof..].iter().zip(&pieces[proof + 1..]) {
            let begins_step = start == Some(before.span.end);
            match piece.token {
                Token::Qed => return None,
                Token::Semicolon if before.token != Token::CloseBrace => start = Some(piece.span.end),
                Token::OpenBrace => {
                    if let Some(step) = around.last_mut() {
                        step.opened += 1;
                    }
                    around.push(Branching::default());
                    start = Some(piece.span.end);
                }
                Token::CloseBrace => {
                    around.pop();
                    start = None;
                }
                _ if begins_step => {
                    let premises = premises_of(document.written(piece.span));
                    *around.last_mut()? = Branching { premises, ..Branching::default() };
                }
                Token::Name(name) if before.token == Token::Name(word::USE) => {
                    around.last_mut()?.cited.get_or_insert(name);
                }
                _ => {}
            }
        }
        // The last block is the one that the step is in.
        around.pop()?;
        Some(StepStart { item, offset: start?, around })
    }

    /// Whether it is in a branch of a `use`. That parses even while some of its branches are lacking.
    pub fn is_in_use(&self) -> bool {
        self.around.iter().any(|step| step.cited.is_some())
    }

    /// The goal of a `todo` in the place of the rest of the block.
    pub fn goal(&self, workspace: &Workspace) -> Option<(Probe, Goal)> {
        let document = workspace.document;
        let span = document.item_span(self.item);
        let begun = format!("{} todo ", document.written(Span { end: self.offset, ..span }));
        // The later branches decide which entries this one gets, so they are kept if they can be.
        let with_rest = self.block_end(document).map(|start| begun.clone() + document.written(Span { start, ..span }));
        let found = with_rest.and_then(|text| self.goal_in(workspace, &text));
        found.or_else(|| self.goal_in(workspace, &(begun + &self.ending(workspace))))
    }

    fn goal_in(&self, workspace: &Workspace, text: &str) -> Option<(Probe, Goal)> {
        let probe = parses(text).then(|| Probe::run(workspace, self.item, text, Recording::Trace))?;
        let goal = probe.goal_at(self.offset + 1)?.clone();
        Some((probe, goal))
    }

    /// What closes the blocks around this step, with a `todo` for each branch that is lacking.
    fn ending(&self, workspace: &Workspace) -> String {
        let before = LazyCell::new(|| Probe::run(workspace, self.item, "", Recording::Trace).aftermath);
        let mut text = String::new();
        for step in self.around.iter().rev() {
            let premises = step.cited.and_then(|name| premises_of_rule(&before, name)).unwrap_or(step.premises);
            text += "}";
            text += &" { todo }".repeat(premises.saturating_sub(step.opened));
        }
        text + " qed"
    }

    /// Where the `}` or the `qed` stands that ends the block of this step.
    fn block_end(&self, document: &Document) -> Option<u32> {
        let mut depth = 0_usize;
        for piece in document.pieces_in(Span { start: self.offset, ..document.item_span(self.item) }) {
            match piece.token {
                Token::OpenBrace => depth += 1,
                Token::CloseBrace if depth > 0 => depth -= 1,
                Token::CloseBrace | Token::Qed => return Some(piece.span.start),
                _ => {}
            }
        }
        None
    }
}

fn parses(text: &str) -> bool {
    parse_items(text, &mut Names::default()).iter().all(Result::is_ok)
}

/// How many premises the rule of this name has, in either logic.
fn premises_of(word: &str) -> usize {
    let mut rules = RuleName::FACTS.iter().chain(LmRuleName::FACTS);
    rules.find(|rule| rule.text == word).map_or(0, |rule| rule.premises)
}

/// How many the derived rule of this name has, if there is one.
fn premises_of_rule(aftermath: &Aftermath, name: Name) -> Option<usize> {
    let meaning = &aftermath.declared(Space::Process, name)?.meaning;
    if let Meaning::Rule(info) = meaning {
        return Some(aftermath.store().premises(info.schema).judgements.len());
    }
    let Meaning::LmRule(info) = meaning else { return None };
    Some(aftermath.store().lm_premises(info.schema).judgements.len())
}
