//! Runs the binary in a folder of its own.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_pieq");

pub const LINK: &str = "atom X : 1;\ntheorem link : x = y |- x : X^, y : X proof ax x y qed\n";

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().expect("the binary starts");
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Output { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Standard output, of a run that must have ended with this status.
    #[track_caller]
    pub fn expect(self, status: i32) -> String {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self.stdout
    }

    /// The objects of `--format json`.
    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }

    /// Each object of `--format json` as `ok`, or as `code line:column`.
    pub fn verdicts(&self) -> Vec<String> {
        let verdict = |object: &Value| match object["code"].as_str() {
            Some(code) => format!("{code} {}:{}", object["at"]["line"], object["at"]["column"]),
            None => "ok".into(),
        };
        self.objects().iter().map(verdict).collect()
    }
}

pub fn pieq_in(folder: &Path, arguments: &[&str]) -> Output {
    Output::of(Command::new(BINARY).args(arguments).current_dir(folder))
}

pub fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.into(), close.repeat(depth)].concat()
}

/// A temporary folder.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().expect("a temporary folder"))
    }

    /// A folder that holds this text as `a.lla`.
    pub fn with(text: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("a.lla", text);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| std::fs::write(path, content))
            .expect("the file is written");
    }

    pub fn pieq(&self, arguments: &[&str]) -> Output {
        Output::of(&mut self.command(arguments))
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect("the file is there")
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// With this file as its standard input.
    pub fn piping(&self, name: &str, arguments: &[&str]) -> Output {
        Output::of(self.command(arguments).stdin(std::fs::File::open(self.path(name)).expect("the file is there")))
    }

    /// With a cap on its address space.
    #[cfg(target_os = "linux")]
    pub fn capped_command(&self, megabytes: u32, arguments: &[&str]) -> Command {
        let script = format!("ulimit -v {} && exec \"$0\" \"$@\"", megabytes << 10);
        let mut command = Command::new("sh");
        command.args(["-c", &script, BINARY]).args(arguments).current_dir(self.0.path());
        command
    }
}

/// The verdicts on a text, as [`Output::verdicts`] gives them.
pub fn verdicts(text: impl AsRef<[u8]>) -> Vec<String> {
    Sandbox::with(text).pieq(&["check", "--format", "json", "a.lla"]).verdicts()
}

/// The files with this extension in a folder of the repository and below it, in order.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = std::fs::read_dir(root().join(folder))
        .expect("the folder exists")
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    let found = |path: PathBuf| match path.extension() {
        _ if path.is_dir() => files_under(&path, extension),
        own => own.is_some_and(|own| own == extension).then(|| path.clone()).into_iter().collect(),
    };
    paths.into_iter().flat_map(found).collect()
}
