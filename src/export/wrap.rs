//! Breaks a long judgement into lines, at its loosest joints.

use super::markup::PAIR_OPENING;

/// How wide a text is.
pub type Measure = fn(&str) -> usize;

/// The lines of a judgement. If it needs several, its `⊢` starts one.
pub fn wrap(text: &str, room: usize, measure: Measure) -> Vec<String> {
    if measure(text) <= room {
        return vec![text.into()];
    }
    let (before, after) = text.split_at(text.find('⊢').unwrap_or(0));
    let mut lines: Vec<String> = Vec::new();
    for half in [before, after] {
        let mut words = Vec::new();
        // As if the last line were full, so that each half starts a new one.
        let mut used = room;
        split(half, &[", ", " | ", ".", " "], room, measure, &mut words);
        for word in words {
            used += measure(word);
            if used <= room
                && let Some(line) = lines.last_mut()
            {
                *line += word;
            } else {
                used = measure(word);
                lines.push(word.into());
            }
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// Breaks a text into words that fit, at the first of these separators that is enough.
fn split<'t>(text: &'t str, separators: &[&str], room: usize, measure: Measure, words: &mut Vec<&'t str>) {
    if text.is_empty() {
        return;
    }
    if measure(text) <= room {
        words.push(text);
    } else if let [first, rest @ ..] = separators {
        for word in pieces(text, first) {
            split(word, rest, room, measure, words);
        }
    } else {
        // Letter by letter, but `^` and `'` stay with what follows them.
        words.extend(text.split_inclusive(|letter| !matches!(letter, '^' | '\'')));
    }
}

/// A text, broken after each separator but those in the pair of a `⟦M⟧^(γ, δ)`, which is set as one superscript.
fn pieces<'t>(text: &'t str, separator: &str) -> Vec<&'t str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (position, _) in text.match_indices(separator) {
        let piece = &text[start..position + separator.len()];
        if piece.rsplit_once(PAIR_OPENING).is_none_or(|(_, after)| after.contains(')')) {
            pieces.push(piece);
            start += piece.len();
        }
    }
    pieces.push(&text[start..]);
    pieces
}
