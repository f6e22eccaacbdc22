//! The formatter. It works on tokens, so that nothing but spaces and the spellings of symbols can change.
//!
//! Take `formula F=A*(B|C);  --  a remark`, to be written in Unicode.
//!
//! 1. `roles` gives each token a role from the parsed item; a token with its place and role is a [`Piece`]. Here `*`
//!    and `|` are part of a formula, where in a type or a process they would mean something else. `brackets`
//!    tells a word from a renaming, and `logic` a rule of LLa from one of λμ.
//! 2. `spelling` chooses the text of each piece by its role: `⊗` and `⅋`, and not `×` and `|`.
//! 3. `spacing` decides for each two neighbours whether a space stands between them: around `⊗`, but not after `(`.
//! 4. `layout` starts a row wherever the author broke a line, indents it by the brackets that are open, and takes the
//!    comments from the gaps between the tokens. Outside the brackets of an item, `clauses` says how deep a row stands.
//! 5. `columns` lines up the comments of neighbouring rows, the `⊢` and `by` of a derivation, and the processes of a
//!    calculation.
//!
//! That gives `formula F = A ⊗ (B ⅋ C); --  a remark`. Last, the result is read again, and is refused unless it has the
//! same tokens and comments. `storage` writes it back in the encoding and with the line ends that the file had.

mod brackets;
mod clauses;
mod columns;
mod layout;
mod logic;
mod piece;
mod roles;
mod spacing;
mod spelling;
mod storage;
#[cfg(test)]
mod tests;

pub use piece::{Piece, Role};
pub use roles::pieces;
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
    // A large file needs less memory at once if each stage is freed when the next is done.
    drop(items);
    let formatted = layout::lay_out(text, spelling::spell(text, &pieces, &names, charset));
    drop(pieces);
    if essentials(text, &mut names) == essentials(&formatted, &mut names) {
        Ok(formatted)
    } else {
        Err(Unformatted::Altered)
    }
}

/// The comment on one line of the gap between two tokens: where it starts in that line, and its text.
pub fn comment(line: &str) -> Option<(usize, &str)> {
    line.find("--").map(|start| (start, line[start..].trim_end()))
}

#[derive(PartialEq)]
enum Essential<'t> {
    Token(Token),
    Path(&'t str),
    Comment(&'t str),
}

/// All that formatting must keep. Tokens that spell one symbol in several ways count as the same.
fn essentials<'t>(text: &'t str, names: &mut Names) -> Vec<Essential<'t>> {
    let comments =
        |gap: &'t str| gap.split(ends_line).filter_map(comment).map(|(_, comment)| Essential::Comment(comment));
    let mut essentials = Vec::new();
    let mut tokens = Tokens::new(text);
    let mut end = 0;
    while let Some((token, span)) = tokens.next(names) {
        tick();
        essentials.extend(comments(&text[end..span.start as usize]));
        essentials.push(match token {
            Token::Text => Essential::Path(unquoted(&text[span.range()])),
            Token::Perp => Essential::Token(Token::Caret),
            Token::Nu | Token::New => Essential::Token(Token::GreekNu),
            _ => Essential::Token(token),
        });
        end = span.end as usize;
    }
    essentials.extend(comments(&text[end..]));
    essentials
}
