//! Semantic colouring. It covers keywords and comments too, so that an editor needs no grammar of its own.

use super::document::Syntax;
use crate::language::format::{Piece, Role, comment};
use crate::language::source::{Span, ends_line};
use crate::language::syntax::Token;
use lsp_types::{Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend};

const COMMENT: u32 = 0;
const KEYWORD: u32 = 1;
const OPERATOR: u32 = 2;
const NUMBER: u32 = 3;
const PATH: u32 = 4;
const MODULE: u32 = 5;
const TYPE: u32 = 6;
const VARIABLE: u32 = 7;
const CHANNEL: u32 = 8;
const ITEM: u32 = 9;
const RULE: u32 = 10;
const PAIR: u32 = 11;

/// In the order of the constants above.
pub fn legend() -> SemanticTokensLegend {
    let types = "comment keyword operator number string namespace type variable parameter function macro enumMember";
    SemanticTokensLegend { token_types: types.split(' ').map(SemanticTokenType::new).collect(), ..Default::default() }
}

pub fn colours(syntax: &Syntax) -> SemanticTokens {
    let mut coloured = Vec::new();
    let mut end = 0;
    for piece in &syntax.pieces {
        coloured.extend(comments(syntax, Span { start: end, end: piece.span.start }));
        coloured.extend(colour(syntax, piece).map(|colour| (piece.span, colour)));
        end = piece.span.end;
    }
    coloured.extend(comments(syntax, (end as usize..syntax.text().len()).into()));
    let mut last = Position::default();
    let relative = |(span, token_type): (Span, u32)| {
        let range = syntax.mapped.range(span);
        let start = range.start;
        let before = std::mem::replace(&mut last, range.start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: range.end.character - start.character,
            token_type,
            token_modifiers_bitset: 0,
        }
    };
    let data = coloured.into_iter().map(relative).filter(|token| token.length > 0).collect();
    SemanticTokens { result_id: None, data }
}

fn comments(syntax: &Syntax, gap: Span) -> impl Iterator<Item = (Span, u32)> {
    let mut end = gap.start as usize;
    syntax.written(gap).split_inclusive(ends_line).filter_map(move |line| {
        let line_start = end;
        end += line.len();
        comment(line).map(|(start, text)| ((line_start + start..line_start + start + text.len()).into(), COMMENT))
    })
}

fn colour(syntax: &Syntax, piece: &Piece) -> Option<u32> {
    use Token::*;
    let parses = || syntax.item_at(piece.span.start).is_some_and(|item| syntax.items[item].is_ok());
    Some(match (piece.token, piece.role) {
        _ if piece.span.start == piece.span.end => return None,
        (_, Role::Rule) => RULE,
        (Name(_), Role::Keyword) => KEYWORD,
        (Name(_), Role::Module) => MODULE,
        (Name(_), Role::Formula | Role::Type) => TYPE,
        (Name(_), Role::Item) => ITEM,
        (Name(_), Role::Pair) => PAIR,
        (Name(_), Role::Process | Role::Plain) if parses() => CHANNEL,
        (Name(_), _) => VARIABLE,
        (Number(_), _) => NUMBER,
        (Text, _) => PATH,
        (Stray | Dot | Comma | Colon | Semicolon | OpenParen | CloseParen | OpenBrace | CloseBrace, _) => return None,
        _ if syntax.written(piece.span).starts_with(|c: char| c.is_ascii_alphabetic()) => KEYWORD,
        _ => OPERATOR,
    })
}
