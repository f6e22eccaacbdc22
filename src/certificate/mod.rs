//! Certificates: files from which the kernel alone derives results again.
//!
//! The reader decodes and calls the kernel, and imports nothing else but the guard on memory. The listing prints what
//! the kernel derived.

mod format;
mod listing;
mod reader;
mod rejection;
#[cfg(test)]
mod tests;
mod writer;

pub use listing::Listing;
pub use reader::{Rejection, load};

use crate::calculus::{Archive, Established, Names, as_seen, is_name};
use crate::kernel::Store;
use reader::{Meter, Replayed};
use unicode_normalization::is_nfc;

/// How much work a certificate may ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Metering {
    /// In proportion to its length.
    Limited,
    Unlimited,
}

impl Metering {
    fn meter(self, file_bytes: usize) -> Meter {
        match self {
            Metering::Limited => Meter::for_file(file_bytes),
            Metering::Unlimited => Meter::unlimited(),
        }
    }
}

/// A certificate that the kernel has accepted.
pub struct Verified {
    replayed: Replayed,
    names: Names,
    /// The most bytes that printing one node takes: those of a name, or of the pair of a `⟦M⟧`.
    longest_word: usize,
    file_bytes: usize,
    metering: Metering,
}

impl Verified {
    /// Accepting a file that says nothing would read as if it had proved something.
    pub fn require_a_result(&self) -> Result<(), Rejection> {
        if self.replayed.results.is_empty() { Err(Rejection::Empty) } else { Ok(()) }
    }
}

/// Whether the format takes this text for a name. It has `'` for `’` and `′`. It may have other letters that do not look
/// like what they are: the printer spells such a name anew, and apart from every other.
fn is_stored_name(text: &str) -> bool {
    if text.is_ascii() {
        return is_name(text);
    }
    let starts_as_name = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let is_one_word = is_name(&format!("_{}", as_seen(text)));
    starts_as_name && is_one_word && is_nfc(text) && !text.contains(['’', '′', '\u{200b}', '\u{2060}', '\u{feff}'])
}

/// Has the kernel replay a certificate, in a store of its own.
pub fn verify(bytes: &[u8], metering: Metering) -> Result<Verified, Rejection> {
    let mut names = Names::default();
    let mut longest_name = 0;
    let replayed = reader::replay(bytes, metering.meter(bytes.len()), &mut |text| {
        longest_name = longest_name.max(text.len());
        is_stored_name(text).then(|| names.intern(text))
    })?;
    let longest_word = longest_name.max(replayed.most_letters * "down ".len());
    Ok(Verified { replayed, names, longest_word, file_bytes: bytes.len(), metering })
}

/// The certificate of some results, whose derivations are in the archive. It is replayed once, so that [`verify`] is
/// known to accept it.
pub fn certify(store: &Store, names: &Names, archive: &Archive, results: &[Established]) -> Result<Vec<u8>, Rejection> {
    let mut writer = writer::RecordWriter::new(store, names, archive);
    for result in results {
        writer.result(result.name, &result.result);
    }
    let bytes = writer.sealed();
    let needed = Meter::file_bytes_for(verify(&bytes, Metering::Unlimited)?.replayed.steps);
    if needed <= bytes.len() as u64 {
        return Ok(bytes);
    }
    if needed > format::MAX_BYTES - writer::PADDING_OVERHEAD {
        return Err(Rejection::Oversized);
    }
    writer.pad(needed as usize - bytes.len());
    Ok(writer.sealed())
}
