//! Between bytes of a source, which is normalised, and lines and UTF-16 columns of the text that the editor holds.

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// As the protocol counts: from 0, and in units of UTF-16.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

impl Position {
    pub fn new(line: u32, character: u32) -> Position {
        Position { line, character }
    }
}

/// One place, counted both ways.
#[derive(Clone, Copy)]
struct Anchor {
    offset: u32,
    position: Position,
}

pub struct PositionMap {
    /// The start of each line, and the end of each cluster that is not ASCII. From one to the next, a byte is a column.
    anchors: Vec<Anchor>,
}

impl PositionMap {
    /// For a text as the editor holds it.
    pub fn new(written: &str) -> PositionMap {
        let mut rest = written;
        let mut here = Anchor { offset: 0, position: Position::default() };
        // A source has no byte-order mark.
        if let Some(after_mark) = written.strip_prefix('\u{feff}') {
            rest = after_mark;
            here.position.character = 1;
        }
        let mut anchors = vec![here];
        while !rest.is_empty() {
            let cluster = first_cluster(rest);
            rest = &rest[cluster.len()..];
            if cluster.starts_with(['\r', '\n']) {
                here.offset += 1;
                here.position = Position::new(here.position.line + 1, 0);
                anchors.push(here);
            } else if cluster.is_ascii() {
                here.offset += 1;
                here.position.character += 1;
            } else {
                here.offset += cluster.nfc().map(char::len_utf8).sum::<usize>() as u32;
                here.position.character += cluster.encode_utf16().count() as u32;
                anchors.push(here);
            }
        }
        PositionMap { anchors }
    }

    pub fn position(&self, offset: u32) -> Position {
        let next = self.anchors.partition_point(|anchor| anchor.offset <= offset);
        let anchor = self.anchors[next - 1];
        let position = Position::new(anchor.position.line, anchor.position.character + (offset - anchor.offset));
        self.anchors.get(next).map_or(position, |limit| position.min(limit.position))
    }

    /// The offset in `text`, which is that of the source. A place beyond the end of a line or of the text is that end,
    /// and one inside a character is its start.
    pub fn offset(&self, text: &str, position: Position) -> u32 {
        let next = self.anchors.partition_point(|anchor| anchor.position <= position).max(1);
        let anchor = self.anchors[next - 1];
        let last = self.anchors.get(next).map_or(text.len(), |limit| limit.offset as usize - 1).min(text.len());
        let is_below = position.line > anchor.position.line;
        let columns = if is_below { u32::MAX } else { position.character.saturating_sub(anchor.position.character) };
        let wanted = (anchor.offset.saturating_add(columns) as usize).min(last);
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
    use super::{Position, PositionMap};
    use crate::language::source::Source;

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
            let written = format!("{text}#{}", parts[random.usize(..parts.len())]);
            let map = PositionMap::new(&written);
            let source = Source::new("", written);
            let offset = source.text.find('#').expect("the marker") as u32;
            assert_eq!((map.position(offset), map.offset(&source.text, expected)), (expected, offset), "{text:?}");
        }
    }

    #[test]
    fn odd_positions_are_moved_into_the_text() {
        let map = PositionMap::new("\u{feff}a𝒳\r\nb");
        let offsets = [(0, 0), (0, 3), (0, u32::MAX), (1, 9), (u32::MAX, 0)];
        assert_eq!(offsets.map(|(line, column)| map.offset("a𝒳\nb", Position::new(line, column))), [0, 1, 5, 7, 7]);
    }
}
