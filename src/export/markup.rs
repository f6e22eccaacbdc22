//! Printed text as the paper sets it: an overbar for an output, indices below the line and `⊥` above it.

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

pub fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let (piece, length) = match first {
            _ if text.starts_with("^⊥") => (Piece::Dual, "^⊥".len()),
            _ if is_symbol(first) || first.is_ascii_digit() => (Piece::Symbol(first), first.len_utf8()),
            _ => {
                let word = &text[..text.find(is_symbol).unwrap_or(text.len())];
                (if KEYWORDS.contains(&word) { Piece::Keyword(word) } else { name(word) }, word.len())
            }
        };
        pieces.push(piece);
        text = &text[length..];
    }
    pieces
}

fn name(word: &str) -> Piece<'_> {
    let (is_output, word) = word.strip_prefix('\'').map_or((false, word), |rest| (true, rest));
    let indexed = word.trim_end_matches('\'');
    let stem = indexed.trim_end_matches(|letter| digit(letter).is_some());
    let index = indexed[stem.len()..].chars().filter_map(digit).collect();
    Piece::Name { stem, index, primes: word.len() - indexed.len(), is_output }
}

/// Text that stays text in HTML and SVG, in an attribute too.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `π₁`, for a part.
pub fn part_name(number: usize) -> String {
    std::iter::once('π').chain(number.to_string().chars().filter_map(digit).map(|digit| SUBSCRIPTS[digit])).collect()
}

/// HTML or SVG, in which each name is an `element` of the class `n`, or `n o` under an overbar.
pub fn tagged(text: &str, element: &str, dual: &str) -> String {
    let tag = |piece| match piece {
        Piece::Name { stem, index, primes, is_output } => {
            let (class, index) = (if is_output { "n o" } else { "n" }, index.iter().map(|&digit| SUBSCRIPTS[digit]));
            let (stem, index, primes) = (escaped(stem), String::from_iter(index), "′".repeat(primes));
            format!(r#"<{element} class="{class}">{stem}</{element}>{index}{primes}"#)
        }
        Piece::Keyword(word) => word.into(),
        Piece::Dual => dual.into(),
        Piece::Symbol(symbol) => escaped(&symbol.to_string()),
    };
    pieces(text).into_iter().map(tag).collect()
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
        _ => 49 * letter.width().unwrap_or(0),
    };
    text.chars().map(width).sum()
}
