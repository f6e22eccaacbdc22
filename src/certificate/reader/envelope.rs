//! The header and the checksum around the records.

use super::Rejection;
use crate::certificate::format::{CHECKSUM_BYTES, HEADER_BYTES, MAGIC, MAX_BYTES, VERSION};
use std::io::Read;

/// Reads a certificate. It stops at a header that it refuses, and one byte after the length that the header gives.
pub fn load(mut source: impl Read) -> Result<Vec<u8>, Rejection> {
    let mut file = Vec::new();
    source.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut file).map_err(Rejection::Unreadable)?;
    let rest = header(&file)?.length - HEADER_BYTES as u64;
    source.take(rest + 1).read_to_end(&mut file).map_err(Rejection::Unreadable)?;
    Ok(file)
}

struct Header {
    version: u32,
    /// That of the whole file.
    length: u64,
}

fn header(file: &[u8]) -> Result<Header, Rejection> {
    let truncated = || Rejection::Truncated { found: file.len() as u64, promised: None };
    if !file.starts_with(MAGIC) {
        return Err(if MAGIC.starts_with(file) { truncated() } else { Rejection::Foreign });
    }
    let (version, rest) = file[MAGIC.len()..].split_first_chunk().ok_or_else(truncated)?;
    let version = match u32::from_le_bytes(*version) {
        0 => return Err(Rejection::Damaged("its version is 0")),
        version if version > VERSION => return Err(Rejection::Newer(version)),
        version => version,
    };
    match u64::from_le_bytes(*rest.first_chunk().ok_or_else(truncated)?) {
        length if length > MAX_BYTES => Err(Rejection::Oversized),
        length if length <= (HEADER_BYTES + CHECKSUM_BYTES) as u64 => {
            Err(Rejection::Damaged("its header gives a length that leaves no room for a record"))
        }
        length => Ok(Header { version, length }),
    }
}

/// The version and the records of a file whose length and checksum are right.
pub fn records(file: &[u8]) -> Result<(u32, &[u8]), Rejection> {
    let Header { version, length: promised } = header(file)?;
    let found = file.len() as u64;
    if found < promised {
        return Err(Rejection::Truncated { found, promised: Some(promised) });
    }
    if found > promised {
        return Err(Rejection::Damaged("it is longer than its header says"));
    }
    let (covered, checksum) = file.split_at(file.len() - CHECKSUM_BYTES);
    if crc32fast::hash(covered).to_le_bytes() != checksum {
        return Err(Rejection::Damaged("its checksum does not match its content"));
    }
    Ok((version, &covered[HEADER_BYTES..]))
}
