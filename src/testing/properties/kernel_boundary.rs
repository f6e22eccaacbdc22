//! What a sceptic must read stands alone.

use super::files;

/// The lines that are neither blank nor a comment.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// The first way in which a file of the kernel reaches outside it.
fn escape(text: &str, is_root: bool) -> Option<String> {
    let manifest = include_str!("../../../Cargo.toml");
    let crates = manifest.lines().filter_map(|line| line.split_once(" = ")).map(|(name, _)| name.replace('-', "_"));
    let mut outside: Vec<_> = crates.filter(|name| name != "rustc_hash").collect();
    outside.extend(["crate", "pieq"].into_iter().chain(is_root.then_some("super")).map(String::from));
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let escapes = |line: &&str| {
        let is_root_of_path = |name: &String| {
            [format!("{name}::"), format!("use {name} "), format!("use {name};")]
                .iter()
                .any(|start| line.match_indices(start).any(|(at, _)| !line[..at].ends_with(is_word)))
        };
        let others = ["super::super", "super::{super", ", super::", "extern ", "#[path", "include!"];
        outside.iter().any(is_root_of_path) || others.iter().any(|other| line.contains(other))
    };
    code(text).filter(|&line| line != "use crate::memory::deeper;").find(escapes).map(String::from)
}

#[test]
fn the_kernel_imports_only_the_standard_library_a_hasher_and_its_stack() {
    for (path, text) in files("src/kernel", "rs") {
        assert_eq!(escape(&text, path.ends_with("mod.rs")), None, "in {}", path.display());
        // A module in a folder of its own would go unread.
        let modules = code(&text).filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
        for name in modules.filter(|&name| name != "tests") {
            assert!(path.with_file_name(format!("{name}.rs")).exists());
        }
    }
    for line in [
        "use crate::language::source::Span;",
        "let x = egg::Id::from(0);",
        "use super::super::equiv;",
        "use smallvec as s;",
    ] {
        assert_eq!(escape(line, false).as_deref(), Some(line));
    }
    assert!(escape("use super::equiv;", true).is_some());
}
