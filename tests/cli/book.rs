//! Every example of the README and the book, and the output shown for it.
//!
//! A block `lla` is a file that must check, and `lla,fails` one that must not. It is saved as `a.lla`, or under the name
//! in `file=NAME`. A block `console` has `$ pieq …` lines, each followed by its output. With `PIEQ_UPDATE_BOOK=1`, the
//! outputs in the pages are replaced by the real ones.

use crate::harness::{BINARY, Sandbox, files_under, root};
use std::path::Path;
use std::process::Command;

fn run_line(sandbox: &Sandbox, line: &str) -> String {
    let folders = Path::new(BINARY).parent().map(Path::to_path_buf).into_iter();
    let path =
        std::env::join_paths(folders.chain(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())))
            .unwrap();
    let output =
        Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(sandbox.path("")).output().unwrap();
    format!("$ {line}\n{}{}", String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr))
}

/// The page as it should be, and the examples that have the wrong verdict.
fn replay(page: &str) -> (String, Vec<String>) {
    let sandbox = Sandbox::new();
    for path in ["proofs", "stdlib"].iter().flat_map(|folder| files_under(Path::new(folder), "lla")) {
        sandbox.write(path.strip_prefix(root()).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    let (mut pieces, mut complaints): (Vec<_>, _) = (page.split("```").map(String::from).collect(), Vec::new());
    for block in pieces.iter_mut().skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        let tags: Vec<_> = info.split(',').collect();
        if tags[0] == "lla" {
            let name = tags.iter().find_map(|tag| tag.strip_prefix("file=")).unwrap_or("a.lla");
            sandbox.write(name, text);
            let output = sandbox.pieq(&["check", name]);
            complaints.extend(
                (output.status != i32::from(tags.contains(&"fails"))).then(|| format!("{text}\n{}", output.stdout)),
            );
        } else if tags[0] == "console" {
            let transcript: String =
                text.lines().filter_map(|line| line.strip_prefix("$ ")).map(|line| run_line(&sandbox, line)).collect();
            *block = format!("{info}\n{transcript}");
        }
    }
    (pieces.join("```"), complaints)
}

#[test]
#[cfg_attr(not(unix), ignore = "the commands are written for a POSIX shell")]
fn every_example_has_its_verdict_and_its_output() {
    let mut complaints = Vec::new();
    for path in files_under(Path::new("book/src"), "md").into_iter().chain([root().join("README.md")]) {
        let page = std::fs::read_to_string(&path).unwrap();
        let (expected, wrong) = replay(&page);
        complaints.extend(wrong.iter().map(|example| format!("{}: wrong verdict on\n{example}", path.display())));
        if expected != page && std::env::var_os("PIEQ_UPDATE_BOOK").is_some() {
            std::fs::write(&path, expected).unwrap();
        } else if let Some((shown, real)) = page.lines().zip(expected.lines()).find(|(shown, real)| shown != real) {
            complaints.push(format!("{} shows\n{shown}\nwhere pieq prints\n{real}", path.display()));
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n\n"));
}

#[test]
fn every_page_is_in_the_summary_and_every_link_has_its_target() {
    let summary = std::fs::read_to_string(root().join("book/src/SUMMARY.md")).unwrap();
    for path in files_under(Path::new("book/src"), "md").into_iter().chain([root().join("README.md")]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let page = std::fs::read_to_string(&path).unwrap();
        assert!(
            ["SUMMARY.md", "README.md"].contains(&name) || summary.contains(&format!("({name})")),
            "{name} is not in the summary"
        );
        let prose: String = page.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|link| link.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(file.exists() && (anchor.is_empty() || has_anchor(&file, anchor)), "{name} links to `{target}`");
        }
    }
}

/// mdBook makes an anchor of a heading's letters and digits, in lower case and with hyphens for spaces.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    let text = std::fs::read_to_string(page).unwrap();
    text.lines().filter(|line| line.starts_with('#')).any(|line| {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').eq(anchor.chars())
    })
}
