//! The list of a document's items.

use super::document::{Syntax, heading_of, span_of};
use crate::language::report::excerpt;
use crate::language::source::Span;
use crate::language::syntax::Token;
use lsp_types::{DocumentSymbol, SymbolKind};

pub fn outline(syntax: &Syntax) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    for item in &syntax.items {
        let (keyword, declared) = heading_of(item);
        let span = span_of(item);
        let symbol = |name: String, selection: Span| {
            #[expect(deprecated, reason = "the field must be given")]
            DocumentSymbol {
                name,
                detail: Some(keyword.describe().replace('`', "")),
                kind: kind(keyword),
                range: syntax.mapped.range(span),
                selection_range: syntax.mapped.range(selection),
                tags: None,
                deprecated: None,
                children: None,
            }
        };
        symbols.extend(declared.iter().map(|ident| symbol(syntax.names.text(ident.name).into(), ident.span)));
        if let (Token::Check, Ok(_), [_, first, .., last, _]) = (keyword, item, syntax.pieces_in(span)) {
            let words: Vec<_> = syntax.written(first.span.to(last.span)).split_whitespace().collect();
            symbols.push(symbol(excerpt(&words.join(" ")), first.span));
        }
    }
    symbols
}

fn kind(keyword: Token) -> SymbolKind {
    match keyword {
        Token::Atom | Token::Formula | Token::Type => SymbolKind::STRUCT,
        Token::Term | Token::Process => SymbolKind::CONSTANT,
        Token::Modality => SymbolKind::ENUM_MEMBER,
        Token::Check => SymbolKind::BOOLEAN,
        _ => SymbolKind::FUNCTION,
    }
}
