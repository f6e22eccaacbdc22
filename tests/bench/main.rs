//! `cargo bench`: whole-process times of pieq, and of its peers where they are installed. Every verdict is checked.
//!
//! Arguments select sections: `peers`, `graphs`, `scale`, `files`, `run`.

mod peers;
mod workloads;

use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

const PIEQ: &str = env!("CARGO_BIN_EXE_pieq");
/// GNU time, which gives the peak memory.
const TIME: &str = "/usr/bin/time";
const RUNS: usize = 20;
/// No further run starts once a command has taken this many seconds in all.
const PATIENCE: f64 = 5.0;

/// The fastest of the runs.
#[derive(Clone, Copy)]
struct Measure {
    seconds: f64,
    /// Unknown without GNU time.
    megabytes: Option<f64>,
    cores: Option<f64>,
}

struct Bench(tempfile::TempDir);

fn installed(names: &[&'static str]) -> Option<&'static str> {
    let path = std::env::var_os("PATH")?;
    names.iter().copied().find(|name| std::env::split_paths(&path).any(|folder| folder.join(name).is_file()))
}

/// The path of the program in `knife/`.
fn build_knife() -> String {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/knife/Cargo.toml");
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/knife");
    let arguments = ["build", "--release", "--locked", "--manifest-path", manifest, "--target-dir", target];
    let status = Command::new(env!("CARGO")).args(arguments).status().expect("cargo starts");
    assert!(status.success(), "metamath-knife does not build");
    format!("{target}/release/knife")
}

fn fastest(runs: impl IntoIterator<Item = Measure>) -> Measure {
    runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("at least one run")
}

fn shown(value: Option<f64>, decimals: usize, unit: &str) -> String {
    value.map_or("n/a".into(), |value| format!("{value:.decimals$}{unit}"))
}

fn milliseconds(measure: Option<Measure>) -> String {
    shown(measure.map(|measure| measure.seconds * 1000.0), 0, " ms")
}

fn table(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).expect("the input is written");
    }

    fn measure(&self, command: &[&str], input: Option<&str>, is_right: impl Fn(&str) -> bool) -> Measure {
        let has_time = Command::new(TIME).arg("--version").output().is_ok_and(|output| output.status.success());
        let line = [if has_time { &[TIME, "-o", "usage", "-f", "%M %U %S"][..] } else { &[] }, command].concat();
        let mut runs = Vec::new();
        let start = Instant::now();
        while runs.len() < RUNS && start.elapsed().as_secs_f64() < PATIENCE {
            let stdin =
                input.map_or(Stdio::null(), |name| File::open(self.path(name)).expect("the input exists").into());
            let begun = Instant::now();
            let output = Command::new(line[0])
                .args(&line[1..])
                .current_dir(self.0.path())
                .stdin(stdin)
                .output()
                .expect("the command starts");
            let seconds = begun.elapsed().as_secs_f64();
            let printed = String::from_utf8_lossy(&output.stdout);
            assert!(output.status.success() && is_right(&printed), "wrong verdict from {command:?}:\n{printed:.2000}");
            let usage = std::fs::read_to_string(self.path("usage")).unwrap_or_default();
            let usage: Vec<f64> = usage.split_whitespace().flat_map(str::parse).collect();
            let cores = usage.get(1..3).map(|times| times.iter().sum::<f64>() / seconds);
            runs.push(Measure { seconds, megabytes: usage.first().map(|kilobytes| kilobytes * 1024.0 / 1e6), cores });
        }
        fastest(runs)
    }

    /// Leaves the input in `input.lla`.
    fn check(&self, kind: &str, size: usize) -> Measure {
        let workload = workloads::generate(kind, size);
        self.write("input.lla", &workload.text);
        self.measure(&[PIEQ, "check", "input.lla"], None, |printed| printed == format!("{} ok\n", workload.items))
    }

    /// Verifies the certificate of `input.lla`.
    fn verify(&self) -> Measure {
        let mut certify = Command::new(PIEQ);
        certify.args(["check", "input.lla", "--certificate", "input.cert"]).current_dir(self.0.path());
        assert!(certify.output().expect("pieq starts").status.success(), "no certificate");
        self.measure(&[PIEQ, "verify", "input.cert"], None, |printed| printed.contains("ok: the kernel derived"))
    }

    /// metamath-knife on `eta` 16,384, on one thread or two, whichever is faster.
    fn knife(&self) -> Measure {
        let knife = build_knife();
        let database = peers::metamath(14);
        // A peer that accepted a wrong proof would not be doing the same work.
        self.write("eta.mm", &database.replacen("pos p16384", "neg p16384", 1));
        self.measure(&[&knife, "eta.mm", "1"], None, |printed| printed == "1 proved, 1 faults\n");
        self.write("eta.mm", &database);
        let is_right = |printed: &str| printed == "1 proved, 0 faults\n";
        fastest(["1", "2"].map(|threads| self.measure(&[&knife, "eta.mm", threads], None, is_right)))
    }

    fn peers(&self) {
        table(&["Work", "pieq", "Peer", "Its time", "pieq is faster by"]);
        let row = |work: &str, own: Measure, name: &str, peer: Option<Measure>| {
            let ratio = shown(peer.map(|peer| peer.seconds / own.seconds), 1, "×");
            println!("| {work} | {} | {name} | {} | {ratio} |", milliseconds(Some(own)), milliseconds(peer));
        };
        let knife = self.knife();
        row("`check`, `eta` 16,384", self.check("eta", 1 << 14), "metamath-knife", Some(knife));
        row("`verify`, its certificate", self.verify(), "metamath-knife", Some(knife));
        self.write("eta.v", &peers::coq(12));
        let coq = installed(&["coqc"]).map(|name| self.measure(&[name, "eta.v"], None, str::is_empty));
        row("`check`, `eta` 4,096", self.check("eta", 1 << 12), "Coq", coq);
    }

    fn graphs(&self) {
        table(&["Work", "pieq", "Traces", "pieq takes"]);
        for (kind, size) in [("soup", 100_000), ("triangles", 30_000), ("regular", 6_000)] {
            self.write("graphs.dre", &peers::traces(&workloads::graphs(kind, size)));
            let is_right = |printed: &str| {
                let comparisons = printed.lines().filter(|line| line.starts_with("h and h'"));
                comparisons.map(|line| line.contains("identical")).eq([true, false])
            };
            let traces = installed(&["dreadnaut", "nauty-dreadnaut"])
                .map(|name| self.measure(&[name], Some("graphs.dre"), is_right));
            let own = self.check(kind, size);
            let ratio = shown(traces.map(|traces| own.seconds / traces.seconds), 2, "×");
            println!("| `{kind}` {size} | {} | {} | {ratio} |", milliseconds(Some(own)), milliseconds(traces));
        }
    }

    fn scale(&self) {
        table(&[
            "Kind",
            "10,000",
            "100,000",
            "Time grows",
            "Peak at 100,000",
            "Memory grows",
            "Peak over file size",
            "Cores used",
            "`verify` at 100,000",
        ]);
        for kind in workloads::KINDS.into_iter().filter(|&kind| kind != "regular") {
            let small = self.check(kind, 10_000);
            let large = self.check(kind, 100_000);
            let file = self.path("input.lla").metadata().expect("the input exists").len() as f64 / 1e6;
            let cells = [
                milliseconds(Some(small)),
                milliseconds(Some(large)),
                shown(Some(large.seconds / small.seconds), 1, "×"),
                shown(large.megabytes, 0, " MB"),
                shown(large.megabytes.zip(small.megabytes).map(|(large, small)| large / small), 1, "×"),
                shown(large.megabytes.map(|peak| peak / file), 1, "×"),
                shown(large.cores, 1, ""),
                milliseconds(Some(self.verify())),
            ];
            println!("| `{kind}` | {} |", cells.join(" | "));
        }
    }

    fn files(&self) {
        let [proofs, stdlib] = ["proofs", "stdlib"].map(|folder| format!("{}/{folder}", env!("CARGO_MANIFEST_DIR")));
        let measure = self.measure(&[PIEQ, "check", &proofs, &stdlib], None, |printed| printed.ends_with(" ok\n"));
        println!("\n`pieq check proofs stdlib`: {}", milliseconds(Some(measure)));
    }

    fn run(&self) {
        table(&["The parity of 3⁹, by (!↓, ↓)", "Time", "Peak"]);
        for (name, flags) in [("the process", &[][..]), ("the call-by-name machine", &["--machine"])] {
            let command = [&[PIEQ, "run", workloads::PARITY, "--by", "milner"], flags].concat();
            let measure = self.measure(&command, None, |printed| printed.contains("odd") && !printed.contains("even"));
            println!("| {name} | {} | {} |", milliseconds(Some(measure)), shown(measure.megabytes, 0, " MB"));
        }
    }
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let bench = Bench(tempfile::tempdir().expect("a temporary folder"));
    let sections = [
        ("peers", Bench::peers as fn(&Bench)),
        ("graphs", Bench::graphs),
        ("scale", Bench::scale),
        ("files", Bench::files),
        ("run", Bench::run),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|one| one == name) {
            section(&bench);
        }
    }
}
