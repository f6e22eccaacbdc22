//! Cuts a file into items before it is parsed, so that a fault in one never hides the next.

use super::ast::{Ident, Item, ItemKind};
use super::parser::{self, Grammar, Phrase};
use super::{Token, Tokens, diagnosis};
use crate::calculus::Names;
use crate::language::limits::{MAX_ITEM_TOKENS, MAX_NESTING};
use crate::language::report::{Code, Fault};
use crate::language::source::{Span, ends_line};
use crate::memory::{Shortage, attempt, deeper, has_room, require};
use chumsky::prelude::*;
use std::cell::LazyCell;

/// Large enough to pay for building the parser, small enough that few tokens are held at once.
const BATCH_TOKENS: usize = 1 << 16;
/// An item of up to so many tokens takes too little memory to ask for.
const FEW_TOKENS: usize = 1 << 9;
/// The most that parsing takes: in its tree for each token, and on the stack for each open bracket or binder.
const TOKEN_BYTES: usize = 64;
const NESTING_BYTES: usize = if cfg!(debug_assertions) { 12 << 10 } else { 3 << 10 };

/// An item that does not parse.
#[derive(Debug)]
pub struct Broken {
    pub fault: Fault,
    pub span: Span,
    pub keyword: Token,
    /// The names that it was going to declare.
    pub names: Vec<Ident>,
    /// Whether it is the head of a family of pairs, with its `{`.
    opens_family: bool,
}

pub type Parsed = Result<Item, Broken>;

/// Whether the items after it are those of a family of pairs.
pub fn is_family_head(item: &Parsed) -> bool {
    item.as_ref().map_or_else(|broken| broken.opens_family, |item| matches!(item.kind, ItemKind::For(_)))
}

/// For items of which the first opens a family of pairs: the items of that family, and those after its `}`, if it has one.
pub fn family_at(items: &[Parsed]) -> Option<(&[Parsed], Option<&[Parsed]>)> {
    let (_, rest) = items.split_first().filter(|(head, _)| is_family_head(head))?;
    let mut inner_families = 0;
    for (position, item) in rest.iter().enumerate() {
        if is_family_head(item) {
            inner_families += 1;
        } else if let Ok(Item { kind: ItemKind::EndFor, .. }) = item {
            if inner_families == 0 {
                return Some((&rest[..position], Some(&rest[position + 1..])));
            }
            inner_families -= 1;
        }
    }
    Some((rest, None))
}

/// What can be told of an item, whether or not it parses.
pub struct Heading<'p> {
    pub keyword: Token,
    /// The names that it declares, or was going to.
    pub names: &'p [Ident],
    pub span: Span,
}

impl Heading<'_> {
    pub fn of(parsed: &Parsed) -> Heading<'_> {
        match parsed {
            Ok(item) => {
                let (keyword, names) = heading(item);
                Heading { keyword, names, span: item.span }
            }
            Err(Broken { keyword, names, span, .. }) => Heading { keyword: *keyword, names, span: *span },
        }
    }

    /// Its keyword, as reports write it.
    pub fn kind(&self) -> String {
        if self.keyword.starts_item() { self.keyword.spelling() } else { "item".into() }
    }
}

/// The keyword of an item, and the names that it declares.
pub fn heading(item: &Item) -> (Token, &[Ident]) {
    let one = std::slice::from_ref;
    match &item.kind {
        ItemKind::Import(_) => (Token::Import, &[]),
        ItemKind::Atoms(declared, _) => (Token::Atom, &declared.names),
        ItemKind::TypeVariables(declared) => (Token::Type, &declared.names),
        ItemKind::Contexts(names) => (Token::Context, names),
        ItemKind::UnknownProcesses(declared) => (Token::Process, &declared.names),
        ItemKind::UnknownTerms(declared) => (Token::Term, &declared.names),
        ItemKind::Formula(formula) => (Token::Formula, one(&formula.name)),
        ItemKind::Type(ty) => (Token::Type, one(&ty.name)),
        ItemKind::Term(name, _) => (Token::Term, one(name)),
        ItemKind::Process(process) => (Token::Process, one(&process.name)),
        ItemKind::Modality(name, _) => (Token::Modality, one(name)),
        ItemKind::Theorem(theorem) => (Token::Theorem, one(&theorem.name)),
        ItemKind::Typing(typing) => (Token::Typing, one(&typing.name)),
        ItemKind::Rule(readings) => (Token::Rule, one(readings.name())),
        ItemKind::Calc(calc) => (Token::Calc, one(&calc.name)),
        ItemKind::For(_) => (Token::For, &[]),
        ItemKind::EndFor => (Token::CloseBrace, &[]),
        ItemKind::Translate(conversion) => (Token::Translate, one(&conversion.name)),
        ItemKind::Reflect(conversion) => (Token::Reflect, one(&conversion.name)),
        ItemKind::Check { .. } => (Token::Check, &[]),
    }
}

/// The tokens of some consecutive items.
#[derive(Default)]
pub struct Batch {
    tokens: Vec<(Token, Span)>,
    /// Where each item ends, and how.
    ends: Vec<(usize, Ending)>,
}

#[derive(Clone, Copy)]
enum Ending {
    Whole,
    /// Its last tokens were dropped.
    TooLong,
    /// Likewise.
    OutOfMemory,
    /// It is the `}` of a family of pairs.
    OfFamily,
}

/// Makes batches. It holds the names only while it runs, so that another thread can parse what it made.
pub struct Splitter<'t> {
    text: &'t str,
    tokens: Tokens<'t>,
    next: Option<(Token, Span)>,
    /// No batch ends inside a family of pairs, since its items are checked together.
    open_families: usize,
}

impl<'t> Splitter<'t> {
    pub fn new(text: &'t str, names: &mut Names) -> Splitter<'t> {
        let mut tokens = Tokens::new(text);
        Splitter { text, next: tokens.next(names), tokens, open_families: 0 }
    }

    pub fn batch(&mut self, names: &mut Names) -> Option<Batch> {
        let mut batch = Batch::default();
        while (batch.tokens.len() < BATCH_TOKENS || self.open_families > 0)
            && let Some(first) = self.next.take()
        {
            let ending = self.take_item(first, &mut batch.tokens, names);
            batch.ends.push((batch.tokens.len(), ending));
        }
        (!batch.ends.is_empty()).then_some(batch)
    }

    /// Adds the tokens of the item that starts with `first`.
    fn take_item(&mut self, first: (Token, Span), tokens: &mut Vec<(Token, Span)>, names: &mut Names) -> Ending {
        let (keyword, _) = first;
        if keyword == Token::CloseBrace && self.open_families > 0 {
            self.open_families -= 1;
            tokens.push(first);
            self.next = self.tokens.next(names);
            return Ending::OfFamily;
        }
        let mut last = first;
        let mut follows_qed = false;
        let mut open_braces = 0_usize;
        let mut ending = Ending::Whole;
        for length in 1.. {
            if length > MAX_ITEM_TOKENS {
                ending = Ending::TooLong;
            } else if length % BATCH_TOKENS == 0 && !self.make_room(tokens, last.1) {
                ending = Ending::OutOfMemory;
            }
            if let Ending::Whole = ending {
                tokens.push(last);
            }
            let Some(next) = self.tokens.next(names) else { break };
            let ends_family = next.0 == Token::CloseBrace && open_braces == 0 && self.open_families > 0;
            if follows_qed || ends_family || self.is_boundary(keyword, last, next) {
                self.next = Some(next);
                break;
            }
            if next.0 == Token::OpenBrace {
                open_braces += 1;
            } else if next.0 == Token::CloseBrace {
                open_braces = open_braces.saturating_sub(1);
            }
            // An item ends at its `qed`, or at a `;` just after that.
            follows_qed = has_body(keyword) && last.0 == Token::Qed;
            last = next;
        }
        if opens_family(keyword, last.0) {
            self.open_families += 1;
        }
        ending
    }

    /// For an item that has turned out long. Says whether it may go on after `last`.
    fn make_room(&self, tokens: &mut Vec<(Token, Span)>, last: Span) -> bool {
        // Room that is not used costs nothing, and growing by doubling would copy all the tokens again.
        let likely = ((self.text.len() - last.end as usize) / 3).min(16 * BATCH_TOKENS);
        if tokens.capacity() <= 2 * BATCH_TOKENS && has_room(likely * size_of::<(Token, Span)>()) {
            tokens.reserve(likely);
        }
        has_room(size_of_val(&tokens[..]))
    }

    fn is_boundary(&self, keyword: Token, last: (Token, Span), next: (Token, Span)) -> bool {
        match last.0 {
            token if opens_family(keyword, token) => true,
            Token::Qed if has_body(keyword) => next.0 != Token::Semicolon,
            Token::Semicolon if keyword.starts_item() && !has_body(keyword) => true,
            Token::Semicolon | Token::Qed => next.0.starts_item(),
            // In the middle of a line, a keyword is more likely a misused name than a new item.
            _ => next.0.starts_item() && self.text[last.1.end as usize..next.1.start as usize].contains(ends_line),
        }
    }
}

fn has_body(keyword: Token) -> bool {
    matches!(keyword, Token::Theorem | Token::Typing | Token::Rule)
}

/// For the first and the last token of an item.
fn opens_family(keyword: Token, last: Token) -> bool {
    keyword == Token::For && last == Token::OpenBrace
}

impl Batch {
    pub fn parse(&self, text: &str) -> Vec<Parsed> {
        let quick = parser::item();
        let rich = LazyCell::new(parser::item);
        let mut start = 0;
        let mut items = Vec::with_capacity(self.ends.len());
        for &(end, ending) in &self.ends {
            let tokens = &self.tokens[start..end];
            start = end;
            let (keyword, first) = tokens[0];
            let (last_token, last) = tokens[tokens.len() - 1];
            let span = first.to(last);
            let parsed = match ending {
                Ending::TooLong => Err(too_long(tokens)),
                Ending::OutOfMemory => Err(Fault::out_of_memory(first)),
                Ending::OfFamily => Ok(Item { kind: ItemKind::EndFor, span }),
                Ending::Whole => parse(tokens, text, &quick, || rich.clone()),
            };
            let opens_family = opens_family(keyword, last_token);
            items.push(parsed.map_err(|fault| Broken {
                fault,
                span,
                keyword,
                names: declared_names(tokens),
                opens_family,
            }));
        }
        items
    }
}

/// All the items of a text, for the formatter and the editor.
pub fn parse_items(text: &str, names: &mut Names) -> Vec<Parsed> {
    /// What they take for each byte of a text, with the trees and the tokens of all its items held at once.
    const BYTES_PER_BYTE: usize = 80;
    require(text.len() * BYTES_PER_BYTE);
    let mut splitter = Splitter::new(text, names);
    std::iter::from_fn(|| splitter.batch(names)).flat_map(|batch| batch.parse(text)).collect()
}

/// A whole text as one term, process, sequent or scheme.
pub fn parse_expression<T: Phrase>(text: &str, names: &mut Names) -> Result<T, Fault> {
    let mut lexer = Tokens::inside_item(text);
    let tokens: Vec<_> = std::iter::from_fn(|| lexer.next(names)).collect();
    parse(&tokens, text, &T::grammar(), T::grammar)
}

fn parse<'t, T>(
    tokens: &'t [(Token, Span)],
    text: &str,
    quick: &Grammar<'t, T, EmptyErr>,
    rich: impl FnOnce() -> Grammar<'t, T, Rich<'t, Token, Span>>,
) -> Result<T, Fault> {
    let nesting = nesting(tokens)?;
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    let input = || tokens.split_token_span(Span { start: end, end });
    let parsed = attempt(|| {
        // The parser grows its own stack, and cannot stop halfway, so the room is asked for beforehand.
        if tokens.len() > FEW_TOKENS {
            require(tokens.len() * TOKEN_BYTES + nesting as usize * NESTING_BYTES);
        }
        let explain = |errors: Vec<_>| diagnosis::explain(&errors[0], tokens, text);
        deeper(|| quick.parse(input()).into_result().or_else(|_| rich().parse(input()).into_result().map_err(explain)))
    });
    parsed.unwrap_or_else(|Shortage| Err(Fault::out_of_memory(tokens.first().map_or(Span::default(), |first| first.1))))
}

fn too_long(tokens: &[(Token, Span)]) -> Fault {
    Fault::new(Code::LimitSize, tokens[0].1, format!("this item has more than {MAX_ITEM_TOKENS} words and symbols"))
        .help("split it into several items")
}

/// Bounds the recursion of the parser: a bracket is open until it closes, a binder until its bracket closes or a `;`.
fn nesting(tokens: &[(Token, Span)]) -> Result<u32, Fault> {
    use Token::*;
    if tokens.len() <= FEW_TOKENS {
        return Ok(tokens.len() as u32);
    }
    let mut deepest = 0;
    let mut depth = 0_u32;
    let mut outside = Vec::new();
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
        deepest = deepest.max(depth);
    }
    Ok(deepest)
}

fn declared_names(tokens: &[(Token, Span)]) -> Vec<Ident> {
    let candidates = match tokens[0].0 {
        Token::Translate | Token::Reflect => tokens.split(|token| token.0 == Token::As).nth(1).unwrap_or_default(),
        Token::Import | Token::Check | Token::For => &[],
        keyword if keyword.starts_item() => &tokens[1..],
        _ => &[],
    };
    let most = if matches!(tokens[0].0, Token::Atom | Token::Type | Token::Context) { usize::MAX } else { 1 };
    let names = candidates.iter().filter(|token| token.0 != Token::Comma).map_while(|&(token, span)| match token {
        Token::Name(name) => Some(Ident { name, span }),
        _ => None,
    });
    names.take(most).collect()
}
