//! `pieq check --watch`

use super::check::{Args, check};
use super::{Console, Exit, Failure, files};
use crate::session::paths::{as_stored, real};
use std::collections::BTreeMap;
use std::fs::Permissions;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Polling works the same on every system and with every editor's way of saving, and the files are few.
const PERIOD: Duration = Duration::from_millis(200);

/// What shows that a path now gives something else.
#[derive(PartialEq)]
struct Stamp {
    target: PathBuf,
    modified: Option<SystemTime>,
    length: u64,
    permissions: Permissions,
}

/// `None` for a path at which there is nothing.
type Stamps = BTreeMap<PathBuf, Option<Stamp>>;

pub fn run(args: &Args, console: &mut Console) -> Exit {
    if args.paths.iter().any(|path| files::is_standard(path)) {
        return Err(Failure::Usage("`--watch` takes files, and not standard input".into()));
    }
    let mut tried = Vec::new();
    loop {
        // Stamped before the check, so that a change during it is not missed.
        let mut before = stamps(args, &tried);
        let start = SystemTime::now();
        if console.is_terminal() {
            console.print("\x1b[2J\x1b[H")?;
        }
        let mut session = args.session();
        match check(args, &mut session, console) {
            Ok(()) => {}
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => console.explain(&failure),
        }
        tried = session.paths_tried().map(PathBuf::from).collect();
        drop(session);
        let mut seen = stamps(args, &tried);
        let during = start..SystemTime::now();
        for (path, stamp) in &mut seen {
            // A new import has no earlier stamp. If it changed meanwhile, it counts as not seen.
            let has_changed = |stamp: &Stamp| stamp.modified.is_some_and(|time| during.contains(&time));
            *stamp = before.remove(path).unwrap_or_else(|| stamp.take().filter(|stamp| !has_changed(stamp)));
        }
        console.flush()?;
        console.eprint("watching for changes; Ctrl-C stops\n");
        while stamps(args, &tried) == seen {
            std::thread::sleep(PERIOD);
        }
    }
}

fn stamps(args: &Args, tried: &[PathBuf]) -> Stamps {
    // One folder that is empty or cannot be read must not hide the others.
    let named = args.paths.iter().flat_map(|path| files::expand(std::slice::from_ref(path)).unwrap_or_default());
    named.chain(tried.iter().cloned()).map(|path| (path.clone(), stamp(&path))).collect()
}

fn stamp(path: &Path) -> Option<Stamp> {
    let target = real(&as_stored(path));
    let metadata = target.metadata().ok()?;
    let modified = metadata.modified().ok();
    Some(Stamp { target, modified, length: metadata.len(), permissions: metadata.permissions() })
}
