//! Where the text of an import comes from.

use super::paths::{as_stored, folder_of, home_of, nearest_file, or_here, real};
use crate::language::source::read_bytes;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Gives a [`Session`](super::Session) the files that its texts import. The modules of `std` need no loader.
///
/// A function from a path to bytes is a loader.
pub trait Loader {
    /// The content of a file, in any encoding that pieq reads. The path is one that [`Loader::locate`] has given.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Which file a path means. For an import, the path is that of the importer's folder joined to what is written.
    fn locate(&self, path: &Path) -> Address {
        Address::new(path)
    }

    /// What to write instead, if the import of `written` by a file in `folder` has failed through a slip.
    fn nearest(&self, folder: &Path, written: &str) -> Option<String> {
        let _ = (folder, written);
        None
    }
}

impl<F: Fn(&Path) -> io::Result<Vec<u8>>> Loader for F {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// A file, as a [`Loader`] has found it. Two imports with one address are one module.
#[derive(Clone, Debug)]
pub struct Address {
    /// As it is read, and as reports name it.
    pub(super) path: PathBuf,
    /// The folder to which its imports are relative.
    pub(super) home: PathBuf,
    /// The file and that folder, each under the one name that all its names share.
    pub(super) identity: [PathBuf; 2],
}

impl Address {
    /// The address of a path where there are no links: `a/./b/../c.lla` is `a/c.lla`.
    pub fn new(path: &Path) -> Address {
        let mut plain = PathBuf::new();
        for component in path.components() {
            let can_go_up = matches!(plain.components().next_back(), Some(Component::Normal(_)));
            if component == Component::ParentDir && can_go_up {
                plain.pop();
            } else if component != Component::CurDir {
                plain.push(component);
            }
        }
        let home = folder_of(&plain).to_path_buf();
        Address { identity: [plain.clone(), home.clone()], path: plain, home }
    }
}

/// The file system, as the command `pieq` reads it: through links, and whichever way it stores accents.
#[derive(Clone, Copy, Default, Debug)]
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let metadata = path.metadata()?;
        // Opening a pipe or a terminal could wait for ever.
        if !metadata.is_file() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a plain file"));
        }
        read_bytes(std::fs::File::open(path)?, metadata.len())
    }

    fn locate(&self, path: &Path) -> Address {
        let path = as_stored(path);
        let home = home_of(&path);
        Address { identity: [real(&path), real(or_here(&home))], path, home }
    }

    fn nearest(&self, folder: &Path, written: &str) -> Option<String> {
        if as_stored(&folder.join(written)).is_file() {
            return None;
        }
        nearest_file(folder, written).filter(|near| near != written)
    }
}
