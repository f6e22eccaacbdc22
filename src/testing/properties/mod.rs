mod damaged_sources;
mod expansions;
mod families;
mod fillings;
mod kernel_boundary;
mod printing;
mod translations;

use std::path::{Path, PathBuf};

/// The files with this extension in a folder of the repository, but not in its subfolders, with their texts.
fn files(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "nothing in {folder}");
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
