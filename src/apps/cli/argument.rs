//! Expressions and files that are given as the arguments of a command.

use super::Failure;
use super::console::Console;
use super::files::{self, STANDARD_STREAM};
use crate::language::elaborate::{self, Elaborator, Method, Options};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::{Source, Span};
use crate::language::syntax::Phrase;
use crate::session::{Answer, Session};
use std::path::Path;
use std::sync::Arc;

/// A session with the names of this file in force, and those of `std.pairs` that the file leaves free.
/// The file's failing items are not reported here, but when they are used.
pub fn session_in(file: Option<&Path>, options: Options, console: &mut Console) -> Result<Session, Failure> {
    prepared(Session::with_options(options), file, console)
}

/// [`session_in`], for a session that has been told more than its options.
pub fn prepared(mut session: Session, file: Option<&Path>, console: &mut Console) -> Result<Session, Failure> {
    let pairs = session.standard_pairs();
    if let Some(path) = file {
        let input = files::input_for(path, console)?;
        let mut has_memory = true;
        files::check(&mut session, path, input, &mut |outcome| {
            has_memory &= outcome.faults.iter().all(|fault| fault.code != Code::LimitMemory);
            has_memory
        })?;
        if !has_memory {
            return Err(Failure::NoMemory);
        }
    }
    session.offer(&pairs);
    Ok(session)
}

/// The text of an expression: the argument itself, or standard input for `-`.
pub fn text(argument: &str, console: &mut Console) -> Result<String, Failure> {
    if argument != STANDARD_STREAM {
        return Ok(argument.into());
    }
    Ok(files::standard_input(console)?.text.trim_end().into())
}

/// An expression on the command line. Faults and warnings are reported against its text.
pub struct Expression {
    pub source: Arc<Source>,
}

impl Expression {
    /// `name` stands in reports where that of a file would.
    pub fn new(name: &str, text: &str) -> Expression {
        Expression { source: Arc::new(Source::new(name, text)) }
    }

    pub fn whole(&self) -> Span {
        Span::from(0..self.source.text.len())
    }

    /// Parses it, and gives its tree to `then`.
    pub fn read<P: Phrase, T>(
        &self,
        session: &mut Session,
        console: &mut Console,
        then: impl FnOnce(&mut Elaborator, &P) -> Result<T, Fault>,
    ) -> Result<T, Failure> {
        let Answer { value, notes } = session.elaborate_phrase(&self.source, then);
        for note in &notes {
            console.report(&self.source, note);
        }
        let value = value.map_err(|fault| console.report(&self.source, &fault))?;
        if notes.iter().all(|note| note.status() == Status::Ok) { Ok(value) } else { Err(Failure::NotOk) }
    }
}

/// The value of `--by`. One that names no method is a wrong call.
pub fn method(session: &mut Session, console: &mut Console, argument: &str) -> Result<Method, Failure> {
    const EXPECTED: &str =
        "expected a pair such as '(!, ?!)', or one of lkt, lkq, milner, linear_lkq, eager and simple";
    let expression = Expression::new("pair", &text(argument, console)?);
    expression.read(session, console, elaborate::method).map_err(|_| Failure::Usage(EXPECTED.into()))
}
