//! Printed text as the paper sets it: an overbar for an output, indices below the line and `⊥` above it.

use crate::calculus::{Names, is_bar, without_overbar};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

const SYMBOLS: &str = " λμν⊢⊗⅋⊸⊕∧∨∩×→∀∃↓↑⟨⟩⟦⟧≡≅⊥…";
/// What stands between a translated term and the words of its pair.
pub const PAIR_OPENING: &str = "⟧^(";
const KEYWORDS: [&str; 6] = ["let", "in", "case", "of", "inl", "inr"];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

#[derive(Clone, PartialEq, Debug)]
pub enum MathToken<'t> {
    /// `'x12''` has the stem `x`, the digits 1 and 2 as its index, and two primes, and is an output.
    Name {
        stem: &'t str,
        index: Vec<usize>,
        primes: usize,
        is_output: bool,
    },
    Keyword(&'t str),
    /// `^⊥`
    Dual,
    /// The `γ, δ` of `⟦M⟧^(γ, δ)`.
    Pair(&'t str),
    Symbol(char),
}

fn is_symbol(letter: char) -> bool {
    SYMBOLS.contains(letter) || letter.is_ascii_punctuation() && !matches!(letter, '_' | '\'')
}

fn digit(letter: char) -> Option<usize> {
    letter.to_digit(10).map(|digit| digit as usize).or(SUBSCRIPTS.iter().position(|&other| other == letter))
}

/// `names` are those that the user has written.
pub fn tokens<'t>(mut text: &'t str, names: &Names) -> Vec<MathToken<'t>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(rest) = text.strip_prefix("^⊥") {
            tokens.push(MathToken::Dual);
            text = rest;
        } else if let Some((pair, rest)) = text.strip_prefix(PAIR_OPENING).and_then(|rest| rest.split_once(')')) {
            tokens.extend([MathToken::Symbol('⟧'), MathToken::Pair(pair)]);
            text = rest;
        } else if is_symbol(first) || first.is_ascii_digit() {
            tokens.push(MathToken::Symbol(first));
            text = &text[first.len_utf8()..];
        } else {
            let (word, rest) = text.split_at(text.find(is_symbol).unwrap_or(text.len()));
            tokens.push(if KEYWORDS.contains(&word) { MathToken::Keyword(word) } else { name(word, names) });
            text = rest;
        }
    }
    tokens
}

fn name<'t>(word: &'t str, names: &Names) -> MathToken<'t> {
    let is_output = word.starts_with('\'');
    let word = word.strip_prefix('\'').unwrap_or(word);
    let indexed = word.trim_end_matches('\'');
    let stem = stem_of(indexed, &word[indexed.len()..], names);
    let index = indexed[stem.len()..].chars().filter_map(digit).collect();
    MathToken::Name { stem, index, primes: word.len() - indexed.len(), is_output }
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

/// The markup of HTML or of SVG.
pub struct Tags {
    /// The element for a name. It has the class `n`, or `n o` under an overbar.
    pub name: &'static str,
    /// What opens and what closes a superscript.
    pub raised: [&'static str; 2],
}

pub fn tagged(text: &str, &Tags { name: element, raised: [up, down] }: &Tags, names: &Names) -> String {
    let tag = |token| match token {
        MathToken::Name { stem, index, primes, is_output } => {
            let class = if is_output { "n o" } else { "n" };
            let stem = escaped(&without_false_overbar(stem));
            let index: String = index.iter().map(|&digit| SUBSCRIPTS[digit]).collect();
            let primes = "′".repeat(primes);
            format!(r#"<{element} class="{class}">{stem}</{element}>{index}{primes}"#)
        }
        MathToken::Keyword(word) => word.into(),
        MathToken::Dual => format!("{up}⊥{down}"),
        MathToken::Pair(words) => format!("{up}{}{down}", escaped(words)),
        MathToken::Symbol(symbol) => escaped(&symbol.to_string()),
    };
    tokens(text, names).into_iter().map(tag).collect()
}

/// About how wide a text is in a serif font, in hundredths of an em.
pub fn serif_width(text: &str) -> usize {
    let width = |letter: char| match letter {
        '^' | '\'' => 0,
        ' ' | '.' | ',' | ':' | '|' | 'i' | 'j' | 'l' | 't' | 'f' => 27,
        '(' | ')' | '[' | ']' | '!' | 'r' | '⟨' | '⟩' | '0'..='9' | '₀'..='₉' => 37,
        'A'..='Z' | 'm' | 'w' | '=' | '+' | '⊥' | '∀' | '∃' => 64,
        '⊢' | '⊗' | '⅋' | '⊕' | '&' | '∧' | '∨' | '∩' | '≡' | '≅' => 82,
        '⊸' | '→' | '…' => 100,
        // It may be set with the number of its bar.
        _ if letter.nfd().any(is_bar) => 320,
        _ => 49 * letter.width().unwrap_or(0),
    };
    text.chars().map(width).sum()
}
