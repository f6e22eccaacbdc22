//! The bundled modules as read-only files, which every editor can open.

use crate::session::BUNDLED;
use std::path::PathBuf;
use std::sync::Mutex;
use tempfile::TempDir;

#[derive(Default)]
pub struct Library {
    /// It is made when it is first needed, as is each file in it.
    folder: Mutex<Option<TempDir>>,
}

impl Library {
    /// The file of `std.NAME`.
    pub fn file(&self, module: &str) -> Option<PathBuf> {
        let wanted = module.strip_prefix("std.")?;
        let (name, text) = BUNDLED.iter().find(|(name, _)| *name == wanted)?;
        let mut folder = self.folder.lock().ok()?;
        if folder.is_none() {
            *folder = tempfile::Builder::new().prefix("pieq-std-").tempdir().ok();
        }
        let path = folder.as_ref()?.path().join(format!("{name}.lla"));
        if !path.exists() {
            std::fs::write(&path, text).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }

    /// Deletes the files. Dropping the library would too, but a worker may hold it until the process ends.
    pub fn remove(&self) {
        if let Ok(mut folder) = self.folder.lock() {
            *folder = None;
        }
    }
}
