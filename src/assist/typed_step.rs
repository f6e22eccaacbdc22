//! The goal at a step that is being typed, where the proof seldom parses.

use super::document::Document;
use super::probe::Probe;
use super::workspace::{Recording, Workspace};
use crate::calculus::{LmRuleName, Named, Names, RuleName};
use crate::language::elaborate::Goal;
use crate::language::source::Span;
use crate::language::syntax::{Token, parse_items};

/// A place in a `proof` where a step can start.
pub struct StepStart {
    item: usize,
    /// The end of the `proof`, `;` or `{` before it.
    pub offset: u32,
    /// For each block around it, outermost first: how many branches its last step still lacks.
    lacking: Vec<usize>,
}

impl StepStart {
    /// The start of the step that has begun by this offset.
    pub fn before(document: &Document, offset: u32) -> Option<StepStart> {
        let item = document.item_at(offset)?;
        let pieces = document.pieces_in(Span { end: offset, ..document.item_span(item) });
        let proof = pieces.iter().position(|piece| piece.token == Token::Proof)?;
        let mut lacking = vec![0_usize];
        let mut start = Some(pieces[proof].span.end);
        for (before, piece) in pieces[proof..].iter().zip(&pieces[proof + 1..]) {
            let begins_step = start == Some(before.span.end);
            match piece.token {
                Token::Qed => return None,
                Token::Semicolon if before.token != Token::CloseBrace => start = Some(piece.span.end),
                Token::OpenBrace => {
                    if let Some(count) = lacking.last_mut() {
                        *count = count.saturating_sub(1);
                    }
                    lacking.push(0);
                    start = Some(piece.span.end);
                }
                Token::CloseBrace => {
                    lacking.pop();
                    start = None;
                }
                _ if begins_step => *lacking.last_mut()? = premises_of(document.written(piece.span)),
                _ => {}
            }
        }
        // The last block is the one that the step is in.
        lacking.pop()?;
        Some(StepStart { item, offset: start?, lacking })
    }

    /// The goal of a `todo` in the place of the rest of the block.
    pub fn goal(&self, workspace: &Workspace) -> Option<(Probe, Goal)> {
        let text = self.with_todo(workspace.document)?;
        let probe = Probe::run(workspace, self.item, &text, Recording::Trace);
        let goal = probe.goal_at(self.offset + 1)?.clone();
        Some((probe, goal))
    }

    /// The item with a `todo` here, ended so that it parses.
    fn with_todo(&self, document: &Document) -> Option<String> {
        let span = document.item_span(self.item);
        let mut text = format!("{} todo ", document.written(Span { end: self.offset, ..span }));
        // The later branches decide which entries this one gets, so they are kept if they parse.
        if let Some(start) = self.block_end(document) {
            let with_rest = format!("{text}{}", document.written(Span { start, ..span }));
            if parses(&with_rest) {
                return Some(with_rest);
            }
        }
        for &branches in self.lacking.iter().rev() {
            text += "}";
            text += &" { todo }".repeat(branches);
        }
        text += " qed";
        parses(&text).then_some(text)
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
