//! What `run` and `explore` start from: an expression on the command line, read as a process or a term.

use crate::apps::cli::argument::{self, checker_in};
use crate::apps::cli::budgets::RunFlags;
use crate::apps::cli::{Console, Failure};
use crate::calculus::print::Charset;
use crate::kernel::{Pair, Process, Term, Typing};
use crate::language::elaborate::{Checker, FreeNames, Meaning, Method, Options, Space};
use crate::language::report::Fault;
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, TermKind};
use crate::language::syntax::parse_expression;
use std::path::PathBuf;

/// What `run` and `explore` start from.
#[derive(clap::Args)]
pub struct Input {
    /// A process, or with --by a term; or the name of a process, theorem, term or typing of the --in file
    expression: String,
    /// Translate a term: by a pair such as '(!, ?!)'; by lkt, lkq, milner, linear_lkq or eager; or by simple
    #[arg(long, value_name = "PAIR")]
    by: Option<String>,
    /// Use the names that this file declares
    #[arg(long = "in", value_name = "FILE")]
    file: Option<PathBuf>,
    /// Print ASCII
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    run: RunFlags,
}

/// What the input turns out to be.
pub enum Program {
    Process(Process),
    /// A term, to be translated by this pair.
    Modal(Term, Pair),
    /// A typing, to be given its simple translation.
    Simple(Typing),
}

impl Input {
    pub fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    /// The checker has the budget of the flags, and the expression as its source.
    pub fn read(&self, console: &mut Console) -> Result<(Checker, Program), Failure> {
        let options = Options { run: self.run.budget(), ..Options::default() };
        let mut checker = checker_in(self.file.as_deref(), options, console)?;
        let text = &argument::text(&self.expression, console)?[..];
        let term = parse_expression::<ast::Term>(text, &mut checker.names).ok();
        let named = term.as_ref().and_then(|term| item(&checker, term)).filter(|&name| !is_typing(&checker, name));
        let program = if let Some(by) = &self.by {
            let method = argument::method(&mut checker, console, by)?;
            argument::read(&mut checker, console, ("term", text), |checker, term| program(checker, term, &method))?
        } else if let Some(name) = named {
            let look_up = |checker: &mut Checker, _: &ast::Term| checker.named_process(name);
            let (_, process) = argument::read(&mut checker, console, ("process", text), look_up)?;
            Program::Process(process)
        } else if term.is_some() && parse_expression::<ast::Process>(text, &mut checker.names).is_err() {
            let cure = "a term needs a translation, such as `--by lkt`; the name of a process needs `--in FILE`";
            return Err(Failure::Usage(format!("this is not a process: {cure}")));
        } else {
            Program::Process(argument::read(&mut checker, console, ("process", text), Checker::process)?)
        };
        Ok((checker, program))
    }
}

/// The name that a term consists of, if it is that of a process, a theorem or a typing, and of no term.
fn item(checker: &Checker, term: &ast::Term) -> Option<Ident> {
    let TermKind::Name(name) = term.kind else { return None };
    let is_item = checker.declared(Space::Process, name).is_some() && checker.declared(Space::Term, name).is_none();
    is_item.then_some(Ident { name, span: term.span })
}

fn is_typing(checker: &Checker, item: Ident) -> bool {
    checker.declared(Space::Process, item.name).is_some_and(|found| matches!(found.meaning, Meaning::Typing(_)))
}

fn program(checker: &mut Checker, written: &ast::Term, method: &Method) -> Result<Program, Fault> {
    let span = written.span;
    let named = match item(checker, written) {
        Some(name) => Some(checker.named_typing(name)?),
        None => None,
    };
    let term = match named {
        Some(typing) => checker.store.typing(typing).term,
        None => checker.term(written, FreeNames::Any)?,
    };
    match method {
        Method::Simple => Ok(Program::Simple(typing_of(checker, term, named, span)?)),
        Method::Modal { pair, delayed: false } => {
            checker.require_runnable(term, pair, span)?;
            Ok(Program::Modal(term, pair.clone()))
        }
        Method::Modal { pair, delayed: true } => {
            let typing = typing_of(checker, term, named, span)?;
            let delayed = checker.translate(typing, method, None, span)?.parts().0;
            Ok(Program::Modal(checker.store.typing(delayed).term, pair.clone()))
        }
    }
}

/// The typing that the user has named, or else an inferred one.
fn typing_of(checker: &mut Checker, term: Term, named: Option<Typing>, span: Span) -> Result<Typing, Fault> {
    if let Some(typing) = named {
        return Ok(typing);
    }
    let (statement, steps) = checker.infer_simple(term, span)?;
    checker.keep_typing(steps, statement, span)
}

/// The whole of the expression.
pub fn whole(checker: &Checker) -> Span {
    Span::from(0..checker.source.text.len())
}
