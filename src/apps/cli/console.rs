//! Standard input, output and error.

use super::{Exit, Failure};
use crate::language::report::{Fault, Status, Style};
use crate::language::source::{Source, Span};
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, IsTerminal, Stdin, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Colour {
    Auto,
    Always,
    Never,
}

pub struct Console {
    /// Standard output, unless that is kept for a certificate.
    out: BufWriter<Box<dyn Write>>,
    has_read_input: bool,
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
            colour: match colour {
                Colour::Auto => is_wanted && is_terminal,
                Colour::Always => true,
                Colour::Never => false,
            },
        };
        let is_terminal = std::io::stdout().is_terminal();
        let out = BufWriter::with_capacity(1 << 16, Box::new(std::io::stdout()) as _);
        Console {
            out,
            has_read_input: false,
            is_terminal,
            style: style(is_terminal),
            error_style: style(std::io::stderr().is_terminal()),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Standard input, which can be read only once.
    pub fn input(&mut self) -> Result<Stdin, Failure> {
        if self.has_read_input {
            return Err(Failure::Usage("`-` is given twice, but there is only one standard input".into()));
        }
        self.has_read_input = true;
        Ok(std::io::stdin())
    }

    pub fn has_read_input(&self) -> bool {
        self.has_read_input
    }

    /// Keeps standard output for bytes that are no text. What is printed goes to standard error from here on.
    pub fn keep_output_for_bytes(&mut self) -> Exit {
        if std::io::stdout().is_terminal() {
            return Err(Failure::Usage("a certificate is not text: send it to a file or a pipe".into()));
        }
        self.flush()?;
        self.out = BufWriter::new(Box::new(std::io::stderr()));
        self.is_terminal = std::io::stderr().is_terminal();
        self.style = self.error_style;
        Ok(())
    }

    /// Writes the content of a file to standard output, as it is.
    pub fn write_result(&mut self, bytes: &[u8]) -> Exit {
        self.flush()?;
        let mut output = std::io::stdout();
        output.write_all(bytes).and_then(|()| output.flush()).map_err(unwritable)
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

    /// Says why a command fails, unless that has been said or nobody listens.
    pub fn explain(&mut self, failure: &Failure) {
        match failure {
            Failure::Usage(message) => self.complain(message),
            Failure::NoMemory => self.eprint(Fault::out_of_memory(Span::default()).headline() + "\n"),
            Failure::NotOk | Failure::ClosedPipe => {}
        }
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
