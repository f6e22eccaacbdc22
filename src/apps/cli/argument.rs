//! Expressions and files that are given as the arguments of a command.

use super::files::{self, STANDARD_STREAM};
use super::{Console, Failure};
use crate::language::elaborate::{Checker, Method, Options};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::Source;
use crate::language::syntax::ast::{Scheme, Spanned};
use crate::language::syntax::{Phrase, parse_expression};
use std::path::Path;
use std::sync::Arc;

/// A checker with the names of this file in force, and those of `std.pairs` that the file leaves free.
/// The file's failing items are not reported here, but when they are used.
pub fn checker_in(file: Option<&Path>, options: Options, console: &mut Console) -> Result<Checker, Failure> {
    let mut checker = Checker::new(options);
    checker.check_source(Source::new("", "import std.pairs;"), Path::new(""), &mut |_| true);
    let pairs = checker.namespace.declarations.clone();
    if let Some(path) = file {
        let input = files::input_for(path, console)?;
        let mut has_memory = true;
        files::check(&mut checker, path, input, &mut |outcome| {
            has_memory &= outcome.faults.iter().all(|fault| fault.code != Code::LimitMemory);
            has_memory
        })?;
        if !has_memory {
            return Err(Failure::NoMemory);
        }
        for (key, pair) in pairs {
            checker.namespace.declarations.entry(key).or_insert(pair);
        }
    }
    Ok(checker)
}

/// The text of an expression: the argument itself, or standard input for `-`.
pub fn text(argument: &str, console: &mut Console) -> Result<String, Failure> {
    if argument != STANDARD_STREAM {
        return Ok(argument.into());
    }
    Ok(files::standard_input(console)?.text.trim_end().into())
}

/// Parses an argument, and gives its tree to `then`. Faults and warnings are reported against the argument's text,
/// under `name`; that text stays the checker's source.
pub fn read<T: Phrase, R>(
    checker: &mut Checker,
    console: &mut Console,
    (name, text): (&str, &str),
    then: impl FnOnce(&mut Checker, &T) -> Result<R, Fault>,
) -> Result<R, Failure> {
    let source = Arc::new(Source::new(name, text));
    checker.enter(source.clone());
    let result = parse_expression(&source.text, &mut checker.names).and_then(|tree| then(checker, &tree));
    let notes = checker.take_notes();
    for note in &notes {
        console.report(&source, note);
    }
    let value = result.map_err(|fault| console.report(&source, &fault))?;
    if notes.iter().all(|note| note.status() == Status::Ok) { Ok(value) } else { Err(Failure::NotOk) }
}

/// The value of `--by`. One that names no method is a wrong call.
pub fn method(checker: &mut Checker, console: &mut Console, text: &str) -> Result<Method, Failure> {
    let text = self::text(text, console)?;
    read(checker, console, ("pair", &text), |checker, scheme: &Spanned<Scheme>| checker.method(scheme)).map_err(|_| {
        Failure::Usage(
            "expected a pair such as '(!, ?!)', or one of lkt, lkq, milner, linear_lkq, eager and simple".into(),
        )
    })
}
