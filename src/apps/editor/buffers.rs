//! Imports read the open files as they stand in the editor, and the others from the disk.

use super::buffer::Buffer;
use crate::session::paths::real;
use crate::session::{Address, Disk, Loader};
use std::io;
use std::path::Path;
use std::sync::Arc;

pub struct Buffers(pub Vec<Arc<Buffer>>);

impl Loader for Buffers {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = real(path);
        match self.0.iter().rfind(|open| real(&open.uri.path) == file) {
            Some(open) => Ok(open.written.clone().into_bytes()),
            None => Disk.read(path),
        }
    }

    fn locate(&self, path: &Path) -> Address {
        Disk.locate(path)
    }

    fn nearest(&self, folder: &Path, written: &str) -> Option<String> {
        Disk.nearest(folder, written)
    }
}
