//! Standard output and standard error.

use super::{Exit, Failure};
use crate::report::{Fault, Status, Style};
use crate::syntax::Source;
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Colour {
    Auto,
    Always,
    Never,
}

pub struct Console {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    /// For standard output.
    pub style: Style,
    error_style: Style,
}

impl Console {
    pub fn new(colour: Colour) -> Console {
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let style = |is_terminal| Style {
            colour: matches!(colour, Colour::Always) || matches!(colour, Colour::Auto) && is_wanted && is_terminal,
        };
        let is_terminal = std::io::stdout().is_terminal();
        let out = BufWriter::with_capacity(1 << 16, std::io::stdout());
        Console { out, is_terminal, style: style(is_terminal), error_style: style(std::io::stderr().is_terminal()) }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Writes to standard output: at once on a terminal, and in blocks elsewhere.
    pub fn print(&mut self, text: impl Display) -> Exit {
        write!(self.out, "{text}").map_err(unwritable)?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    pub fn println(&mut self, text: impl Display) -> Exit {
        self.print(format_args!("{text}\n"))
    }

    pub fn flush(&mut self) -> Exit {
        self.out.flush().map_err(unwritable)
    }

    /// Writes to standard error, after all that was printed before.
    pub fn eprint(&mut self, text: impl Display) {
        let _ = self.out.flush();
        let _ = write!(std::io::stderr(), "{text}");
    }

    pub fn complain(&mut self, message: &str) {
        self.eprint(format_args!("{}: {message}\n", self.error_style.paint_status(Status::Error, "error")));
    }

    /// Reports a fault on standard error, for a command whose standard output is its result.
    pub fn report(&mut self, source: &Source, fault: &Fault) -> Failure {
        self.eprint(self.error_style.report(source, fault, None));
        Failure::NotOk
    }
}

fn unwritable(error: std::io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Usage(format!("cannot write the output: {error}")),
    }
}
