//! `pieq check --watch`

use super::check::{Args, check};
use super::{Console, Exit, Failure, files};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

/// Polling works the same on every system and with every editor's way of saving, and the files are few.
const PERIOD: Duration = Duration::from_millis(200);

type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

pub fn run(args: &Args, console: &mut Console) -> Exit {
    let mut imports = Vec::new();
    loop {
        // Stamped before the check, so that a change during it is not missed.
        let mut seen = stamps(args, &imports);
        if console.is_terminal() {
            console.print("\x1b[2J\x1b[H")?;
        }
        let mut checker = args.checker();
        match check(args, &mut checker, console) {
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(Failure::Usage(message)) => console.complain(&message),
            _ => {}
        }
        imports = checker.files().map(PathBuf::from).collect();
        drop(checker);
        seen = stamps(args, &imports)
            .into_iter()
            .map(|(path, now)| (path.clone(), seen.remove(&path).unwrap_or(now)))
            .collect();
        console.flush()?;
        console.eprint("watching for changes; Ctrl-C stops\n");
        while stamps(args, &imports) == seen {
            std::thread::sleep(PERIOD);
        }
    }
}

fn stamps(args: &Args, imports: &[PathBuf]) -> Stamps {
    let paths = files::expand(&args.paths).unwrap_or_default().into_iter().chain(imports.iter().cloned());
    let stamp = |path: &PathBuf| path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok();
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}
