//! The goal at a step that is being typed, where the proof seldom parses.

use super::document::{Syntax, span_of};
use super::probe::Probe;
use super::work::Context;
use crate::calculus::{LmRuleName, Named, Names, RuleName};
use crate::language::elaborate::Goal;
use crate::language::format::Piece;
use crate::language::source::Span;
use crate::language::syntax::{Token, parse_items};

/// A place in a `proof` where a step can start.
pub struct Slot {
    pub item: usize,
    /// The end of the `proof`, `;` or `{` before it.
    pub offset: u32,
    /// For each block around it, outermost first: how many branches its last step still lacks.
    lacking: Vec<usize>,
}

impl Slot {
    /// The slot of the step that has started by this offset.
    pub fn before(syntax: &Syntax, offset: u32) -> Option<Slot> {
        let item = syntax.item_at(offset)?;
        let pieces = syntax.pieces_in(Span { end: offset, ..span_of(&syntax.items[item]) });
        let proof = pieces.iter().position(|piece| piece.token == Token::Proof)?;
        let mut lacking = vec![0];
        let mut slot = Some(pieces[proof].span.end);
        for (before, piece) in pieces[proof..].iter().zip(&pieces[proof + 1..]) {
            match piece.token {
                Token::Qed => return None,
                Token::Semicolon if before.token != Token::CloseBrace => slot = Some(piece.span.end),
                Token::OpenBrace => {
                    if let Some(count) = lacking.last_mut() {
                        *count = usize::saturating_sub(*count, 1);
                    }
                    lacking.push(0);
                    slot = Some(piece.span.end);
                }
                Token::CloseBrace => {
                    lacking.pop();
                    slot = None;
                }
                _ if slot == Some(before.span.end) => *lacking.last_mut()? = premises(syntax, piece),
                _ => {}
            }
        }
        lacking.pop()?;
        Some(Slot { item, offset: slot?, lacking })
    }

    /// The goal of a `todo` in the place of the rest of the block.
    pub fn goal(&self, context: &Context) -> Option<(Probe, Goal)> {
        const HOLE: &str = " todo ";
        let syntax = context.document.syntax();
        let span = span_of(&syntax.items[self.item]);
        let head = syntax.written(Span { end: self.offset, ..span });
        // The later branches decide which entries this one gets, so they are kept if they parse.
        let kept = self.block_end(syntax, span).map(|start| syntax.written(Span { start, ..span }).to_string());
        let closed = self.lacking.iter().rev().map(|&count| format!("}}{}", " { todo }".repeat(count)));
        let tails = kept.into_iter().chain([closed.collect::<String>() + " qed"]);
        let mut texts = tails.map(|tail| format!("{head}{HOLE}{tail}"));
        let text = texts.find(|text| parse_items(text, &mut Names::default()).iter().all(Result::is_ok))?;
        let probe = Probe::trace(context, self.item, &text);
        let goal = probe.goal_at(self.offset + 1)?.clone();
        Some((probe, goal))
    }

    fn block_end(&self, syntax: &Syntax, item: Span) -> Option<u32> {
        let mut depth = 0;
        let ends_block = |piece: &&Piece| {
            depth += i64::from(piece.token == Token::OpenBrace) - i64::from(piece.token == Token::CloseBrace);
            depth < 0 || piece.token == Token::Qed
        };
        syntax.pieces_in(Span { start: self.offset, ..item }).iter().find(ends_block).map(|piece| piece.span.start)
    }
}

fn premises(syntax: &Syntax, first: &Piece) -> usize {
    let mut rules = RuleName::FACTS.iter().chain(LmRuleName::FACTS);
    rules.find(|rule| rule.text == syntax.written(first.span)).map_or(0, |rule| rule.premises)
}
