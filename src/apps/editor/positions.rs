//! Between bytes of a [`Source`], which is normalised, and lines and UTF-16 columns of the text that the editor holds.

use crate::language::source::{Source, Span};
use lsp_types::{Position, Range};
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

pub struct Mapped {
    pub source: Source,
    /// The start of each line, and the end of each cluster that is not ASCII. From one to the next, a byte is a column.
    anchors: Vec<(u32, Position)>,
}

impl Mapped {
    pub fn new(name: String, text: &str) -> Mapped {
        let rest = text.strip_prefix('\u{feff}');
        let mut offset = 0;
        let mut position = Position::new(0, rest.is_some().into());
        let mut rest = rest.unwrap_or(text);
        let mut anchors = vec![(offset, position)];
        while !rest.is_empty() {
            let cluster = first_cluster(rest);
            rest = &rest[cluster.len()..];
            if cluster.starts_with(['\r', '\n']) {
                offset = offset + 1;
                position = Position::new(position.line + 1, 0);
            } else if cluster.is_ascii() {
                offset = offset + 1;
                position.character = position.character + 1;
                continue;
            } else {
                offset += cluster.nfc().map(char::len_utf8).sum::<usize>() as u32;
                position.character += cluster.encode_utf16().count() as u32;
            }
            anchors.push((offset, position));
        }
        Mapped { source: Source::new(name, text), anchors }
    }

    pub fn position(&self, offset: u32) -> Position {
        let next = self.anchors.partition_point(|&(start, _)| start <= offset);
        let (start, Position { line, character }) = self.anchors[next - 1];
        let position = Position::new(line, character + (offset - start));
        self.anchors.get(next).map_or(position, |&(_, limit)| position.min(limit))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A place beyond the end of a line or of the text is that end, and one inside a character is its start.
    pub fn offset(&self, position: Position) -> u32 {
        let text = &self.source.text;
        let next = self.anchors.partition_point(|&(_, anchor)| anchor <= position).max(1);
        let (start, anchor) = self.anchors[next - 1];
        let last = self.anchors.get(next).map_or(text.len(), |&(end, _)| end as usize - 1).min(text.len());
        let columns =
            if position.line > anchor.line { u32::MAX } else { position.character.saturating_sub(anchor.character) };
        let wanted = (start.saturating_add(columns) as usize).min(last);
        (0..=wanted).rev().find(|&offset| text.is_char_boundary(offset)).unwrap_or(0) as u32
    }
}

/// A line end, or a character and those after it that normalisation may join to it.
fn first_cluster(text: &str) -> &str {
    let stands_alone = |c: char| {
        c.is_ascii() || canonical_combining_class(c) == 0 && is_nfc_quick(std::iter::once(c)) == IsNormalized::Yes
    };
    let end = match text.as_bytes() {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => text.char_indices().skip(1).find(|&(_, c)| stands_alone(c)).map_or(text.len(), |(end, _)| end),
    };
    &text[..end]
}

#[cfg(test)]
mod tests {
    use super::{Mapped, Position};

    #[test]
    fn each_marker_is_where_the_editor_counts_it() {
        let parts =
            ["a", "⊗", "𝒳", "e\u{301}", "\u{301}", "\u{2329}", "\u{958}", "\u{1100}\u{1161}", "\r\n", "\r", "\n"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut text = String::from(if random.bool() { "\u{feff}" } else { "" });
            text.extend((0..random.usize(..12)).map(|_| parts[random.usize(..parts.len())]));
            let lines = text.replace("\r\n", "\n");
            let lines: Vec<_> = lines.split(['\r', '\n']).collect();
            let expected = Position::new(lines.len() as u32 - 1, lines[lines.len() - 1].encode_utf16().count() as u32);
            let mapped = Mapped::new(String::new(), &format!("{text}#{}", parts[random.usize(..parts.len())]));
            let offset = mapped.source.text.find('#').expect("the marker") as u32;
            assert_eq!((mapped.position(offset), mapped.offset(expected)), (expected, offset), "{text:?}");
        }
    }

    #[test]
    fn odd_positions_are_moved_into_the_text() {
        let mapped = Mapped::new(String::new(), "\u{feff}a𝒳\r\nb");
        let offsets = [(0, 0), (0, 3), (0, u32::MAX), (1, 9), (u32::MAX, 0)];
        assert_eq!(offsets.map(|(line, column)| mapped.offset(Position::new(line, column))), [0, 1, 5, 7, 7]);
    }
}
