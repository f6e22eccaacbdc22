//! How a file holds its text, so that it can be written back in the same way.

use crate::language::source::Source;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Storage {
    encoding: &'static Encoding,
    /// A byte-order mark.
    has_mark: bool,
    line_end: &'static str,
    /// If the encoding is a guess, the bytes that it was guessed for: those beyond ASCII.
    guessed: Option<Vec<u8>>,
}

fn beyond_ascii(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().copied().filter(|byte| !byte.is_ascii()).collect()
}

impl Storage {
    /// Of bytes that [`Source::decode`] has read as `text`: the encoding is the one that gives that text again.
    pub fn of(bytes: &[u8], text: &str) -> Storage {
        let has_mark = Encoding::for_bom(bytes).is_some();
        for encoding in [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252] {
            let (decoded, _) = encoding.decode_with_bom_removal(bytes);
            let line_end = line_end(&decoded);
            if Source::new("", decoded).text == text {
                let guessed = (encoding == WINDOWS_1252).then(|| beyond_ascii(bytes));
                return Storage { encoding, has_mark, line_end, guessed };
            }
        }
        Storage { encoding: UTF_8, has_mark, line_end: "\n", guessed: None }
    }

    /// `None` if the result would depend on a guess. A file that is read as Windows-1252 may be in any encoding that
    /// extends ASCII, so its other bytes must stay exactly as they are.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let stored = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_8 {
            return Some(stored.into_bytes());
        }
        // `encoding_rs` reads UTF-16, but does not write it.
        let bytes = if self.encoding == UTF_16LE {
            stored.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            stored.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            let (bytes, ..) = self.encoding.encode(&stored);
            bytes.into_owned()
        };
        let reads_back = Source::decode(String::new(), bytes.clone()).is_ok_and(|source| source.text == text);
        let keeps_guessed = self.guessed.as_ref().is_none_or(|guessed| *guessed == beyond_ascii(&bytes));
        (reads_back && keeps_guessed).then_some(bytes)
    }
}

/// The line end that a text uses most.
pub fn line_end(text: &str) -> &'static str {
    let count = |end: &str| text.matches(end).count();
    let both = count("\r\n");
    // Of those that are as common, the last wins.
    let counts = [("\r", count("\r") - both), ("\r\n", both), ("\n", count("\n") - both)];
    counts.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(end, _)| end)
}
