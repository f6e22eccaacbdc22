//! The text of a file, as it was meant: the one place that knows about encodings and line ends.

use crate::language::limits::MAX_FILE_BYTES;
use crate::memory::has_room;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, OnceLock};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Text with `\n` for every line end and with accents composed, and the name that reports give it.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of that one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, offset: u32) -> bool {
        (self.start..=self.end).contains(&offset)
    }
}

impl From<std::ops::Range<usize>> for Span {
    /// Offsets fit, since the size of a file is limited.
    fn from(range: std::ops::Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// Whether Unicode demands a new line after this character. An editor may show one, so a comment ends there.
pub fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// A span of some source.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    pub fn is_in(&self, source: &Arc<Source>) -> bool {
        Arc::ptr_eq(&self.source, source)
    }

    /// `file:line`
    pub fn describe(&self) -> String {
        format!("{}:{}", self.source.name, self.source.line(self.span.start))
    }
}

/// A point in a file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    TooLarge,
    NoMemory,
    Binary,
    /// Bytes that are not valid in the encoding that the rest of the file uses.
    Damaged {
        encoding: &'static str,
        line: usize,
    },
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        match error.kind() {
            ErrorKind::FileTooLarge => ReadError::TooLarge,
            ErrorKind::OutOfMemory => ReadError::NoMemory,
            _ => ReadError::Io(error),
        }
    }
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            ReadError::Io(error) if error.kind() == ErrorKind::NotFound => write!(f, "there is no such file"),
            ReadError::Io(error) => write!(f, "{error}"),
            ReadError::TooLarge => write!(f, "it is larger than {} MB", MAX_FILE_BYTES >> 20),
            ReadError::NoMemory => write!(f, "it needs more memory than pieq is allowed"),
            ReadError::Binary => write!(f, "it is a binary file, not text"),
            ReadError::Damaged { encoding, line } => {
                write!(f, "it is {encoding}, but line {line} is not; save the whole file as UTF-8")
            }
        }
    }
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() && is_nfc_quick(text.chars()) != IsNormalized::Yes {
            text = text.nfc().collect();
        }
        Source { name: name.into(), text, line_starts: OnceLock::new() }
    }

    /// `length` is that of the input if it is known, and else 0.
    pub fn read_from(name: String, input: impl Read, length: u64) -> Result<Source, ReadError> {
        Source::decode(name, read_bytes(input, length)?)
    }

    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Source, ReadError> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let text = match marked.or_else(|| unmarked_utf16(&bytes)) {
            Some(encoding) => decode_strictly(encoding, &bytes)?,
            None => String::from_utf8(bytes).or_else(|error| decode_legacy(error.as_bytes()))?,
        };
        if text.contains('\0') { Err(ReadError::Binary) } else { Ok(Source::new(name, text)) }
    }

    fn line_starts(&self) -> &[u32] {
        let after_breaks = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks).collect())
    }

    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The bytes of a line, counting from 1, without its line end.
    pub fn line_range(&self, line: usize) -> std::ops::Range<usize> {
        let starts = self.line_starts();
        starts[line - 1] as usize..starts.get(line).map_or(self.text.len(), |&next| next as usize - 1)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line(offset);
        Position { line, column: self.text[self.line_range(line).start..offset as usize].chars().count() + 1 }
    }
}

/// The bytes of a source, within the limit on its size. `length` is as for [`Source::read_from`].
pub fn read_bytes(input: impl Read, length: u64) -> io::Result<Vec<u8>> {
    require_room(length)?;
    let mut bytes = Vec::with_capacity(length as usize + 1);
    // A pipe or a device has no length, so the read is bounded too.
    input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    require_room(bytes.len() as u64)?;
    Ok(bytes)
}

fn require_room(length: u64) -> io::Result<()> {
    if length > MAX_FILE_BYTES {
        return Err(ErrorKind::FileTooLarge.into());
    }
    // Decoding a text, and composing its accents, makes copies of it.
    if has_room(2 * length as usize) { Ok(()) } else { Err(ErrorKind::OutOfMemory.into()) }
}

/// Mostly ASCII text in UTF-16 has a zero in most of its odd bytes or of its even ones, and few in the others.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |many: usize, few: usize| many * 4 > sample.len() && few * 8 < many;
    let even = zeros(0);
    let odd = zeros(1);
    mostly(odd, even).then_some(UTF_16LE).or(mostly(even, odd).then_some(UTF_16BE))
}

fn decode_strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, ReadError> {
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if !damaged {
        return Ok(text.into_owned());
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).unwrap_or(0) + 1;
    Err(if text.contains('\0') { ReadError::Binary } else { ReadError::Damaged { encoding: encoding.name(), line } })
}

/// Bytes that are not UTF-8 are Windows-1252, unless they hold a symbol in UTF-8: then the file is mixed or cut short.
fn decode_legacy(bytes: &[u8]) -> Result<String, ReadError> {
    if bytes.iter().any(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)) {
        return Err(ReadError::Binary);
    }
    let has_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    decode_strictly(if has_utf8 { UTF_8 } else { WINDOWS_1252 }, bytes)
}
