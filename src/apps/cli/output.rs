//! The one place that writes files.

use super::files::{is_source, is_standard};
use super::{Console, Exit, Failure};
use crate::session::paths::{as_stored, folder_of, link_target, or_here};
use same_file::Handle;
use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

/// Where a certificate or an export goes.
pub struct OutputFile<'p> {
    pub path: &'p Path,
    /// Whether it may replace a `.lla` file that the run has not read.
    pub replaces_sources: bool,
}

impl OutputFile<'_> {
    /// Refuses to replace a source, or one of the `inputs` of the run under any of its names.
    pub fn require_harmless<'i>(&self, inputs: impl IntoIterator<Item = &'i Path>, console: &Console) -> Exit {
        let Some(file) = identity(self.path).filter(|_| !is_standard(self.path)) else { return Ok(()) };
        let refuse = |what| Err(Failure::Usage(format!("the output would replace `{}`, {what}", self.path.display())));
        let is_this_file = |path: &Path| identity(&as_stored(path)).is_some_and(|other| other == file);
        let is_piped_in = console.has_read_input() && Handle::stdin().is_ok_and(|input| input == file);
        if is_piped_in || inputs.into_iter().any(is_this_file) {
            return refuse("which this run reads; give the output another name");
        }
        // A hard link has no target to follow, so its other names are looked for beside it.
        let target = link_target(self.path);
        let neighbours = or_here(folder_of(&target)).read_dir().into_iter().flatten().flatten();
        let mut names = neighbours.map(|entry| entry.path()).chain([self.path.into(), target.clone()]);
        if !self.replaces_sources && names.any(|name| is_source(&name) && is_this_file(&name)) {
            return refuse("which is a source; give the output another name (only `export --to lla` replaces one)");
        }
        Ok(())
    }

    pub fn write<'i>(&self, bytes: &[u8], inputs: impl IntoIterator<Item = &'i Path>, console: &mut Console) -> Exit {
        if is_standard(self.path) {
            return console.write_result(bytes);
        }
        self.require_harmless(inputs, console)?;
        // The path may be a name of standard output.
        console.flush()?;
        replace(self.path, bytes)
    }
}

/// Only of a plain file: opening a pipe could wait for ever, and writing to a device replaces nothing.
fn identity(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// Gives a file this content. It keeps its owner, its mode and all its names. Only `fmt`, whose job is to replace
/// what it reads, calls this without going through an [`OutputFile`].
pub fn replace(path: &Path, bytes: &[u8]) -> Exit {
    let written = match path.metadata() {
        Ok(metadata) if metadata.is_file() => replace_plain(path, &metadata, bytes),
        Ok(_) => std::fs::write(path, bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => rename_into(&link_target(path), None, bytes),
        Err(error) => Err(error),
    };
    written.map_err(|error| Failure::Usage(format!("cannot write `{}`: {error}", path.display())))
}

fn replace_plain(path: &Path, metadata: &Metadata, bytes: &[u8]) -> io::Result<()> {
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // Renaming asks only for leave to write in the folder, so this is what asks for leave to write the file.
    let file = File::options().write(true).open(path)?;
    if has_other_names(metadata) || is_standard_output(path) {
        return overwrite(file, metadata.len(), bytes);
    }
    match rename_into(&link_target(path), Some(metadata), bytes) {
        Err(error) if calls_for_overwriting(&error) => overwrite(file, metadata.len(), bytes),
        result => result,
    }
}

/// As `/dev/stdout` is, when the shell sends the output to a file. The shell keeps that very file open.
fn is_standard_output(path: &Path) -> bool {
    identity(path).is_some_and(|file| Handle::stdout().is_ok_and(|output| output == file))
}

/// The folder is closed to this user, the file is another's, or it is mounted on its own.
fn calls_for_overwriting(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidInput, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy | InvalidInput | Unsupported)
}

/// Writes a new file and renames it, so that the target is never seen half written.
fn rename_into(target: &Path, old: Option<&Metadata>, bytes: &[u8]) -> io::Result<()> {
    let folder = or_here(folder_of(target));
    // The error would name the temporary file, which the user does not know.
    let mut file =
        tempfile::Builder::new().make_in(folder, |name| File::create_new(name)).map_err(|error| error.kind())?;
    if let Some(old) = old {
        take_owner(file.as_file(), old)?;
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// Writes into the file itself. What it gains goes first, so that a full disk leaves it as it was.
fn overwrite(mut file: File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let (start, gain) = bytes.split_at((bytes.len() as u64).min(old_length) as usize);
    file.seek(SeekFrom::End(0))?;
    if let Err(error) = file.write_all(gain).and_then(|()| file.sync_all()) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(unix)]
fn take_owner(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(file, Some(old.uid()), Some(old.gid()))
}

/// Elsewhere the standard library tells neither links nor owners, and only writing in place keeps them.
#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    true
}

#[cfg(not(unix))]
fn take_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
