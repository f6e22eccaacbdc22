//! What `run` and `explore` start from: an expression on the command line, read as a process or a term.

use crate::apps::cli::argument::{self, Expression, session_in};
use crate::apps::cli::budgets::RunFlags;
use crate::apps::cli::{Console, Failure};
use crate::calculus::print::Charset;
use crate::kernel::{Pair, Process, Term, Type, Typing};
use crate::language::elaborate::require_no_unknown;
use crate::language::elaborate::{Elaborator, FreeNames, Method, Options, argument_types, named_process, named_typing};
use crate::language::elaborate::{require_runnable, simple_typing, translate};
use crate::language::environment::{Environment, Meaning, Space};
use crate::language::report::Fault;
use crate::language::syntax::ast::{self, Ident, TermKind};
use crate::language::syntax::parse_expression;
use crate::session::Session;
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
    /// A typing, to be given its simple translation, and the types of its arguments.
    Simple(Typing, Vec<Type>),
}

/// The input, once it has been read.
pub struct Loaded {
    /// It has the budget of the flags.
    pub session: Session,
    pub expression: Expression,
    pub program: Program,
}

impl Input {
    pub fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    pub fn read(&self, console: &mut Console) -> Result<Loaded, Failure> {
        let options = Options { run: self.run.budget(), ..Options::default() };
        let mut session = session_in(self.file.as_deref(), options, console)?;
        let text = argument::text(&self.expression, console)?;
        let Some(by) = &self.by else {
            let expression = Expression::new("process", &text);
            let program = Program::Process(process(&mut session, &expression, console)?);
            return Ok(Loaded { session, expression, program });
        };
        let expression = Expression::new("term", &text);
        let method = argument::method(&mut session, console, by)?;
        let program = expression.read(&mut session, console, |elaborator, term| program(elaborator, term, &method))?;
        Ok(Loaded { session, expression, program })
    }
}

/// A process, or the name of one or of a theorem.
fn process(session: &mut Session, expression: &Expression, console: &mut Console) -> Result<Process, Failure> {
    let (tables, environment) = session.workbench();
    let text = &expression.source.text;
    if let Ok(term) = parse_expression::<ast::Term>(text, &mut tables.names) {
        if let Some(name) = item(environment, &term).filter(|&name| !is_typing(environment, name)) {
            return expression.read(session, console, |elaborator, _: &ast::Term| {
                let process = named_process(elaborator, name)?.body;
                require_no_unknown(elaborator, process, "a run", name.span).map(|()| process)
            });
        }
        if matches!(term.kind, TermKind::Name(_)) || parse_expression::<ast::Process>(text, &mut tables.names).is_err()
        {
            let cure = "a term needs a translation, such as `--by lkt`; the name of a process needs `--in FILE`";
            return Err(Failure::Usage(format!("this is not a process: {cure}")));
        }
    }
    expression.read(session, console, |elaborator, tree: &ast::Process| {
        let process = elaborator.process(tree)?;
        require_no_unknown(elaborator, process, "a run", tree.span).map(|()| process)
    })
}

/// The name that a term consists of, if it is that of a process, a theorem or a typing, and of no term.
fn item(environment: &Environment, term: &ast::Term) -> Option<Ident> {
    let TermKind::Name(name) = term.kind else { return None };
    let is_item = environment.get(Space::Process, name).is_some() && environment.get(Space::Term, name).is_none();
    is_item.then_some(Ident { name, span: term.span })
}

fn is_typing(environment: &Environment, item: Ident) -> bool {
    environment.get(Space::Process, item.name).is_some_and(|found| matches!(found.meaning, Meaning::Typing(_)))
}

fn program(elaborator: &mut Elaborator, written: &ast::Term, method: &Method) -> Result<Program, Fault> {
    let span = written.span;
    let named = item(elaborator.environment, written).map(|name| named_typing(elaborator, name)).transpose()?;
    let term = match named {
        Some(typing) => elaborator.store.typing(typing).term,
        None => elaborator.term(written, FreeNames::Any)?,
    };
    require_no_unknown(elaborator, term, "a run", span)?;
    let named_or_inferred =
        |elaborator: &mut Elaborator| named.map_or_else(|| simple_typing(elaborator, term, span), Ok);
    match method {
        Method::Simple => {
            let typing = named_or_inferred(elaborator)?;
            Ok(Program::Simple(typing, argument_types(elaborator, typing, span)?))
        }
        Method::Modal { pair, delayed: false } => {
            require_runnable(elaborator, term, pair, span)?;
            Ok(Program::Modal(term, pair.clone()))
        }
        Method::Modal { pair, delayed: true } => {
            let typing = named_or_inferred(elaborator)?;
            let (translation, _) = translate(elaborator, typing, method, span)?;
            let (delayed, _, _) = translation.parts();
            Ok(Program::Modal(elaborator.store.typing(delayed).term, pair.clone()))
        }
    }
}
