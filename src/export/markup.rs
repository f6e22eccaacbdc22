//! Printed text as the paper sets it: an overbar for an output, indices below the line and `⊥` above it.

use crate::calculus::{Names, is_bar, without_overbar};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

const SYMBOLS: &str = " λμν⊢⊗⅋⊸⊕∧∨∩×→∀∃↓↑⟨⟩⊥…";
const KEYWORDS: [&str; 6] = ["let", "in", "case", "of", "inl", "inr"];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

#[derive(Clone, PartialEq, Debug)]
pub enum Piece<'t> {
    Name { stem: &'t str, index: Vec<usize>, primes: usize, is_output: bool },
    Keyword(&'t str),
    Dual,
    Symbol(char),
}

fn is_symbol(letter: char) -> bool {
    SYMBOLS.contains(letter) || letter.is_ascii_punctuation() && !matches!(letter, '_' | '\'')
}

fn digit(letter: char) -> Option<usize> {
    letter.to_digit(10).map(|digit| digit as usize).or(SUBSCRIPTS.iter().position(|&other| other == letter))
}

/// `names` are those that the user has written.
pub fn pieces<'t>(mut text: &'t str, names: &Names) -> Vec<Piece<'t>> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let (piece, length) = match first {
            _ if text.starts_with("^⊥") => (Piece::Dual, "^⊥".len()),
            _ if is_symbol(first) || first.is_ascii_digit() => (Piece::Symbol(first), first.len_utf8()),
            _ => {
                let word = &text[..text.find(is_symbol).unwrap_or(text.len())];
                (if KEYWORDS.contains(&word) { Piece::Keyword(word) } else { name(word, names) }, word.len())
            }
        };
        pieces.push(piece);
        text = &text[length..];
    }
    pieces
}

fn name<'t>(word: &'t str, names: &Names) -> Piece<'t> {
    let (is_output, word) = word.strip_prefix('\'').map_or((false, word), |rest| (true, rest));
    let indexed = word.trim_end_matches('\'');
    let stem = stem_of(indexed, &word[indexed.len()..], names);
    let index = indexed[stem.len()..].chars().filter_map(digit).collect();
    Piece::Name { stem, index, primes: word.len() - indexed.len(), is_output }
}

/// What stays on the line of a name, less its primes. `x1` is set like `x₁`, unless that is another name.
fn stem_of<'t>(indexed: &'t str, primes: &str, names: &Names) -> &'t str {
    if indexed.ends_with(SUBSCRIPTS) {
        return indexed.trim_end_matches(SUBSCRIPTS);
    }
    let stem = indexed.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let twin = format!("{stem}{}{primes}", lowered(&indexed[stem.len()..]));
    if stem.ends_with(SUBSCRIPTS) || names.find(&twin).is_some() { indexed } else { stem }
}

fn lowered(digits: &str) -> String {
    digits.chars().filter_map(digit).map(|digit| SUBSCRIPTS[digit]).collect()
}

/// A name that has a bar of its own would look like an output, so that bar is written as its Unicode number.
fn without_false_overbar(stem: &str) -> String {
    if without_overbar(stem).is_none() {
        return stem.into();
    }
    let spelt = |letter| if is_bar(letter) { format!("[{:04X}]", letter as u32) } else { String::from(letter) };
    stem.nfd().map(spelt).collect()
}

/// Text that stays text in HTML and SVG, in an attribute too.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `π₁`, for a part.
pub fn part_name(number: usize) -> String {
    format!("π{}", lowered(&number.to_string()))
}

/// HTML or SVG, in which each name is an `element` of the class `n`, or `n o` under an overbar.
pub fn tagged(text: &str, element: &str, dual: &str, names: &Names) -> String {
    let tag = |piece| match piece {
        Piece::Name { stem, index, primes, is_output } => {
            let class = if is_output { "n o" } else { "n" };
            let index = index.iter().map(|&digit| SUBSCRIPTS[digit]);
            let stem = escaped(&without_false_overbar(stem));
            let index = String::from_iter(index);
            let primes = "′".repeat(primes);
            format!(r#"<{element} class="{class}">{stem}</{element}>{index}{primes}"#)
        }
        Piece::Keyword(word) => word.into(),
        Piece::Dual => dual.into(),
        Piece::Symbol(symbol) => escaped(&symbol.to_string()),
    };
    pieces(text, names).into_iter().map(tag).collect()
}

/// About how wide a text is in a serif font, in hundredths of an em.
pub fn serif_width(text: &str) -> usize {
    let width = |letter: char| match letter {
        '^' | '\'' => 0,
        ' ' | '.' | ',' | ':' | '|' | 'i' | 'j' | 'l' | 't' | 'f' => 27,
        '(' | ')' | '[' | ']' | '!' | 'r' | '⟨' | '⟩' | '0'..='9' | '₀'..='₉' => 37,
        'A'..='Z' | 'm' | 'w' | '=' | '+' | '⊥' | '∀' | '∃' => 64,
        '⊢' | '⊗' | '⅋' | '⊕' | '&' | '∧' | '∨' | '∩' => 82,
        '⊸' | '→' | '…' => 100,
        // It may be set with the number of its bar.
        _ if letter.nfd().any(is_bar) => 320,
        _ => 49 * letter.width().unwrap_or(0),
    };
    text.chars().map(width).sum()
}
