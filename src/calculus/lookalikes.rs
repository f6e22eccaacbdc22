//! Text that looks like other text. Names that look the same are the same.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The letters and marks that show nothing (Unicode's default ignorable ones), and the spaces of no width.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{34f}'
            | '\u{115f}'
            | '\u{1160}'
            | '\u{17b4}'
            | '\u{17b5}'
            | '\u{180b}'..='\u{180f}'
            | '\u{200b}'
            | '\u{2060}'
            | '\u{3164}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
            | '\u{ffa0}'
            | '\u{e0100}'..='\u{e01ef}'
    )
}

fn is_prime(character: char) -> bool {
    matches!(character, '’' | '′' | 'ʼ' | 'ʹ')
}

/// A word as it looks: without what is invisible, and with `'` for every prime.
pub fn as_seen(word: &str) -> Cow<'_, str> {
    if word.is_ascii() || !word.contains(|character| is_invisible(character) || is_prime(character)) {
        return word.into();
    }
    let visible = word.chars().filter(|&character| !is_invisible(character));
    visible.map(|character| if is_prime(character) { '\'' } else { character }).nfc().collect()
}

/// Whether a character is a bar over the one before it.
pub fn is_bar(character: char) -> bool {
    matches!(character, '\u{304}' | '\u{305}')
}

/// The name under an overbar. A macron on some letters only, as in `Māori`, is an accent.
pub fn without_overbar(name: &str) -> Option<String> {
    if name.is_ascii() {
        return None;
    }
    let bars = name.nfd().filter(|&character| is_bar(character)).count();
    let letters = name.chars().filter(|character| character.is_alphabetic()).count();
    let is_overbar = name.contains('\u{305}') || bars >= letters.max(1);
    is_overbar.then(|| name.nfd().filter(|&character| !is_bar(character)).nfc().collect())
}
