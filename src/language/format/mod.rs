//! The formatter. It works on tokens, so that nothing but spaces and the spellings of symbols can change.

mod columns;
mod layout;
mod roles;
mod spacing;
mod spelling;
mod storage;
#[cfg(test)]
mod tests;

pub use roles::{Piece, Role, pieces};
pub use storage::{Storage, line_end};

use crate::calculus::Names;
use crate::calculus::print::Charset;
use crate::language::report::Fault;
use crate::language::source::ends_line;
use crate::language::syntax::{Token, Tokens, parse_items, unquoted};
use crate::memory::tick;

/// Why a text is left as it is.
#[derive(Debug)]
pub enum Unformatted {
    Syntax(Vec<Fault>),
    /// The result would have other tokens or comments, which is a bug in the formatter.
    Altered,
}

/// Formats the text of a [`crate::language::source::Source`]. Without a charset, each symbol keeps its spelling.
pub fn format(text: &str, charset: Option<Charset>) -> Result<String, Unformatted> {
    let mut names = Names::default();
    let items = parse_items(text, &mut names);
    let faults: Vec<_> =
        items.iter().filter_map(|item| item.as_ref().err()).map(|broken| broken.fault.clone()).collect();
    if !faults.is_empty() {
        return Err(Unformatted::Syntax(faults));
    }
    let pieces = pieces(text, &items, &mut names);
    drop(items);
    let formatted = layout::lay_out(text, spelling::spell(text, &pieces, &names, charset));
    drop(pieces);
    if content(text, &mut names) == content(&formatted, &mut names) { Ok(formatted) } else { Err(Unformatted::Altered) }
}

/// The comment on one line of the gap between two tokens: where it starts in that line, and its text.
pub fn comment(line: &str) -> Option<(usize, &str)> {
    line.find("--").map(|start| (start, line[start..].trim_end()))
}

#[derive(PartialEq)]
enum Content<'t> {
    Token(Token),
    Path(&'t str),
    Comment(&'t str),
}

/// All that formatting must keep.
fn content<'t>(text: &'t str, names: &mut Names) -> Vec<Content<'t>> {
    let comments =
        |gap: &'t str| gap.split(ends_line).filter_map(comment).map(|(_, comment)| Content::Comment(comment));
    let mut content = Vec::new();
    let mut tokens = Tokens::new(text);
    let mut end = 0;
    while let Some((token, span)) = tokens.next(names) {
        tick();
        content.extend(comments(&text[end..span.start as usize]));
        content.push(match token {
            Token::Text => Content::Path(unquoted(&text[span.range()])),
            Token::Perp => Content::Token(Token::Caret),
            Token::Nu | Token::New => Content::Token(Token::GreekNu),
            _ => Content::Token(token),
        });
        end = span.end as usize;
    }
    content.extend(comments(&text[end..]));
    content
}
