//! Cuts a file into items before it is parsed, so that a fault in one never hides the next.

use super::ast::{Ident, Item};
use super::parser::{self, Phrase, Rule};
use super::{Names, Span, Token, Tokens, diagnosis};
use crate::limits::{MAX_ITEM_TOKENS, MAX_NESTING};
use crate::report::{Code, Fault};
use chumsky::prelude::*;
use std::cell::LazyCell;

/// Large enough to pay for building the parser, small enough that few tokens are held at once.
const BATCH_TOKENS: usize = 1 << 16;

/// An item that does not parse.
#[derive(Debug)]
pub struct Broken {
    pub fault: Fault,
    pub span: Span,
    pub keyword: Token,
    /// The names that it was going to declare.
    pub names: Vec<Ident>,
}

pub type Parsed = Result<Item, Broken>;

/// The tokens of some consecutive items.
#[derive(Default)]
pub struct Batch {
    tokens: Vec<(Token, Span)>,
    /// Where each item ends, and whether it has tokens beyond the limit, which were dropped.
    ends: Vec<(usize, bool)>,
}

/// Makes batches. It holds the names only while it runs, so that another thread can parse what it made.
pub struct Splitter<'t> {
    text: &'t str,
    tokens: Tokens<'t>,
    next: Option<(Token, Span)>,
}

impl<'t> Splitter<'t> {
    pub fn new(text: &'t str, names: &mut Names) -> Splitter<'t> {
        let mut tokens = Tokens::new(text);
        Splitter { text, next: tokens.next(names), tokens }
    }

    pub fn is_finished(&self) -> bool {
        self.next.is_none()
    }

    pub fn batch(&mut self, names: &mut Names) -> Option<Batch> {
        let mut batch = Batch::default();
        while let Some(first) = self.next.filter(|_| batch.tokens.len() < BATCH_TOKENS) {
            let (mut last, mut length) = (first, 0);
            loop {
                length += 1;
                if length <= MAX_ITEM_TOKENS {
                    batch.tokens.push(last);
                }
                self.next = self.tokens.next(names);
                match self.next {
                    Some(next) if !self.is_boundary(first.0, last, next) => last = next,
                    _ => break,
                }
            }
            batch.ends.push((batch.tokens.len(), length > MAX_ITEM_TOKENS));
        }
        (!batch.ends.is_empty()).then_some(batch)
    }

    fn is_boundary(&self, keyword: Token, last: (Token, Span), next: (Token, Span)) -> bool {
        let has_body = matches!(keyword, Token::Theorem | Token::Typing);
        match last.0 {
            Token::Qed if has_body => next.0 != Token::Semicolon,
            Token::Semicolon if keyword.starts_item() && !has_body => true,
            Token::Semicolon | Token::Qed => next.0.starts_item(),
            // In the middle of a line, a keyword is more likely a misused name than a new item.
            _ => next.0.starts_item() && self.text[last.1.end as usize..next.1.start as usize].contains('\n'),
        }
    }
}

impl Batch {
    pub fn parse(&self, text: &str) -> Vec<Parsed> {
        let (quick, rich) = (parser::item(), LazyCell::new(parser::item));
        let mut start = 0;
        let parse_next = |&(end, truncated): &(usize, bool)| {
            let tokens = &self.tokens[std::mem::replace(&mut start, end)..end];
            let parsed = if truncated { Err(too_long(tokens)) } else { parse(tokens, text, &quick, || rich.clone()) };
            let span = tokens[0].1.to(tokens[tokens.len() - 1].1);
            parsed.map_err(|fault| Broken { fault, span, keyword: tokens[0].0, names: declared_names(tokens) })
        };
        self.ends.iter().map(parse_next).collect()
    }
}

/// All the items of a text.
pub fn parse_items(text: &str, names: &mut Names) -> Vec<Parsed> {
    let mut splitter = Splitter::new(text, names);
    std::iter::from_fn(|| splitter.batch(names)).flat_map(|batch| batch.parse(text)).collect()
}

/// A whole text as one term, process, sequent or scheme.
pub fn parse_expression<T: Phrase>(text: &str, names: &mut Names) -> Result<T, Fault> {
    let mut lexer = Tokens::new(text);
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.next(names)).collect();
    parse(&tokens, text, &T::grammar(), T::grammar)
}

fn parse<'t, T>(
    tokens: &'t [(Token, Span)],
    text: &str,
    quick: &Rule<'t, T, EmptyErr>,
    rich: impl FnOnce() -> Rule<'t, T, Rich<'t, Token, Span>>,
) -> Result<T, Fault> {
    check_nesting(tokens)?;
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    let input = || tokens.split_token_span(Span { start: end, end });
    quick
        .parse(input())
        .into_result()
        .or_else(|_| rich().parse(input()).into_result().map_err(|errors| diagnosis::explain(&errors[0], tokens, text)))
}

fn too_long(tokens: &[(Token, Span)]) -> Fault {
    Fault::new(Code::LimitSize, tokens[0].1, format!("this item has more than {MAX_ITEM_TOKENS} words and symbols"))
        .help("split it into several items")
}

/// Bounds the recursion of the parser: a bracket is open until it closes, a binder until its bracket closes or a `;`.
fn check_nesting(tokens: &[(Token, Span)]) -> Result<(), Fault> {
    use Token::*;
    if tokens.len() <= MAX_NESTING as usize {
        return Ok(());
    }
    let (mut depth, mut outside) = (0_u32, Vec::new());
    for &(token, span) in tokens {
        match token {
            OpenParen | OpenBrace | OpenMeaning => {
                outside.push(depth);
                depth += 1;
            }
            CloseParen | CloseBrace | CloseMeaning => depth = outside.pop().unwrap_or(0),
            Forall | Exists | Mu | Nu | GreekNu | Lambda | Let | Case => depth += 1,
            Of => depth = depth.saturating_sub(1),
            Semicolon => depth = outside.last().map_or(0, |outer| outer + 1),
            _ => {}
        }
        if depth > MAX_NESTING {
            let message = format!("more than {MAX_NESTING} brackets and binders are open here");
            return Err(
                Fault::new(Code::LimitDepth, span, message).help("move an inner part into a lemma or an abbreviation")
            );
        }
    }
    Ok(())
}

fn declared_names(tokens: &[(Token, Span)]) -> Vec<Ident> {
    let candidates = match tokens[0].0 {
        Token::Translate | Token::Reflect => tokens.split(|token| token.0 == Token::As).nth(1).unwrap_or_default(),
        Token::Import | Token::Check => &[],
        keyword if keyword.starts_item() => &tokens[1..],
        _ => &[],
    };
    let most = if matches!(tokens[0].0, Token::Atom | Token::Type) { usize::MAX } else { 1 };
    let names = candidates.iter().filter(|token| token.0 != Token::Comma).map_while(|&(token, span)| match token {
        Token::Name(name) => Some(Ident { name, span }),
        _ => None,
    });
    names.take(most).collect()
}
