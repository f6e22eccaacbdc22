//! Small pieces of English that many reports share.

use std::fmt::Display;

/// `a, b or c`
pub fn alternatives(items: impl IntoIterator<Item = impl Display>) -> String {
    listed(items, "or")
}

/// `a, b and c`
pub fn all_of(items: impl IntoIterator<Item = impl Display>) -> String {
    listed(items, "and")
}

fn listed(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{} {conjunction} {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}

/// `1 channel`, `2 channels`
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The start of a text that may be too long for a one-line message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// The candidate that a misspelt word most likely stands for.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    const LONGEST_COMPARED: usize = 100;
    let length = word.chars().count();
    let distance = |candidate: &str| match candidate.chars().count() {
        _ if candidate.to_lowercase() == word.to_lowercase() => Some(0),
        other if length > LONGEST_COMPARED || other.abs_diff(length) > 3 => None,
        // Any two single letters are one edit apart, which says nothing.
        other => Some(strsim::osa_distance(word, candidate))
            .filter(|&edits| edits <= length.div_ceil(3) && edits < length.max(other)),
    };
    let scored = candidates.into_iter().filter(|&candidate| candidate != word).filter_map(|c| Some((distance(c)?, c)));
    scored.min().map(|(_, candidate)| candidate)
}

/// The Latin letter that a Cyrillic or Greek one passes for.
pub fn latin_twin(letter: char) -> Option<char> {
    const FOREIGN: &str = "АВЕКМНОРСТХУІЈЅаеорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧο";
    const LATIN: &str = "ABEKMHOPCTXYIJSaeopcyxijsABEZHIKMNOPTYXo";
    FOREIGN.chars().zip(LATIN.chars()).find(|&(foreign, _)| foreign == letter).map(|(_, latin)| latin)
}
