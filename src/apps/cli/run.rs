//! `pieq run`

use super::argument::{self, checker_in};
use super::budgets::RunFlags;
use super::{Console, Exit, Failure};
use crate::calculus::print::Charset;
use crate::engines::equiv::simplify;
use crate::engines::run::{Allowance, Budget, Engine, Evaluation, Halt, Lockstep, Machine, Marks, Model, Moment};
use crate::engines::run::{Outcome, Progress, Protocols, Strategy, Style, result_channel};
use crate::kernel::{Pair, Process, Store, Term, Typing};
use crate::language::elaborate::{Checker, FreeNames, Meaning, Method, Options, Space};
use crate::language::report::{Fault, Located, counted};
use crate::language::running::describe_meeting;
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, TermKind};
use crate::language::syntax::parse_expression;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

/// A result that is longer than this, in bytes, is cut.
const LONGEST_RESULT: usize = 100_000;
/// The steps between two looks at the terminal.
const STRIDE: u64 = 1 << 20;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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

/// Run a process, or the translation of a term, and print the result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq run '(\\x y. x) a b' --by lkt --trace\n  pieq run \"u(x).'x<a> | 'u<v>\"")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Show each step: the rule, the state of the machine, and the process
    #[arg(long)]
    trace: bool,
    /// Run the pair's machine alone, with no process
    #[arg(long, requires = "by")]
    machine: bool,
}

pub enum Program {
    Process(Process),
    Modal(Term, Pair),
    Simple(Typing),
}

impl Input {
    pub fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    pub fn read(&self, console: &mut Console) -> Result<(Checker, Program), Failure> {
        let mut checker =
            checker_in(self.file.as_deref(), Options { run: self.run.budget(), ..Options::default() }, console)?;
        let text = &argument::text(&self.expression, console)?[..];
        let term = parse_expression::<ast::Term>(text, &mut checker.names).ok();
        let named = term.as_ref().and_then(|term| item(&checker, term)).filter(|&name| !is_typing(&checker, name));
        let program = match (&self.by, named) {
            (Some(by), _) => {
                let method = argument::method(&mut checker, console, by)?;
                argument::read(&mut checker, console, ("term", text), |checker, term| program(checker, term, &method))?
            }
            (None, Some(name)) => {
                let named = |checker: &mut Checker, _: &ast::Term| checker.named_process(name);
                Program::Process(argument::read(&mut checker, console, ("process", text), named)?.1)
            }
            (None, None) if term.is_some() && parse_expression::<ast::Process>(text, &mut checker.names).is_err() => {
                let cure = "a term needs a translation, such as `--by lkt`; the name of a process needs `--in FILE`";
                return Err(Failure::Usage(format!("this is not a process: {cure}")));
            }
            (None, None) => {
                Program::Process(argument::read(&mut checker, console, ("process", text), Checker::process)?)
            }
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
    let named = item(checker, written).map(|name| checker.named_typing(name)).transpose()?;
    let term = named.map(|typing| checker.store.typing(typing).term);
    let term = term.map_or_else(|| checker.term(written, FreeNames::Any), Ok)?;
    let typing = |checker: &mut Checker| match named {
        Some(typing) => Ok(typing),
        None => {
            checker.infer_simple(term, span).and_then(|(statement, steps)| checker.keep_typing(steps, statement, span))
        }
    };
    match method {
        Method::Simple => typing(checker).map(Program::Simple),
        Method::Modal { pair, delayed: false } => {
            checker.require_runnable(term, pair, span).map(|()| Program::Modal(term, pair.clone()))
        }
        Method::Modal { pair, delayed: true } => {
            let typing = typing(checker)?;
            let delayed = checker.translate(typing, method, None, span)?.parts().0;
            Ok(Program::Modal(checker.store.typing(delayed).term, pair.clone()))
        }
    }
}

/// The whole of the expression.
pub fn whole(checker: &Checker) -> Span {
    Span::from(0..checker.source.text.len())
}

/// Why a run ends without a result.
enum Stop {
    Halted(Halt),
    Interrupted(u64),
    Faulty(Fault),
    Failed(Failure),
}

impl<T: Into<Halt>> From<T> for Stop {
    fn from(halt: T) -> Stop {
        Stop::Halted(halt.into())
    }
}

type Rows = Vec<(String, String)>;

fn rows<const N: usize>(rows: [(&str, String); N]) -> Rows {
    rows.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let (mut checker, program) = args.input.read(console)?;
    let span = whole(&checker);
    let charset = args.input.charset();
    let marks = Marks::new(&mut checker.names, charset);
    let names = checker.names.clone();
    // Without a handler, Ctrl-C still ends the program.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    let budget = &args.input.run.budget();
    let style = Style { names: &names, charset };
    let mut runner = Runner { console, budget, style, marks, trace: args.trace, span };
    let outcome = match program {
        Program::Process(process) => runner.process(&mut checker.store, process),
        Program::Modal(term, pair) if args.machine => runner.machine(&mut checker.store, term, &pair),
        Program::Modal(term, pair) => runner.translation(&mut checker.store, term, &pair),
        Program::Simple(_) if args.machine => {
            Err(Stop::Failed(Failure::Usage("`--machine` takes a pair, not `simple`".into())))
        }
        Program::Simple(typing) => runner.simple(&mut checker, typing),
    };
    match outcome {
        Ok(rows) => console.print(console.style.table(&rows)),
        Err(Stop::Halted(halt)) => Err(console.report(&checker.source, &checker.halted(halt, span))),
        Err(Stop::Faulty(fault)) => Err(console.report(&checker.source, &fault)),
        Err(Stop::Failed(failure)) => Err(failure),
        Err(Stop::Interrupted(steps)) => {
            console.eprint(format_args!("interrupted after {}\n", counted(steps, "step")));
            Err(Failure::NotOk)
        }
    }
}

fn go_on(steps: u64) -> Result<(), Stop> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Stop::Interrupted(steps)) } else { Ok(()) }
}

/// Calls `advance` until the run stops. A long run shows its progress, if standard error is a terminal.
fn drive(mut advance: impl FnMut() -> Outcome<(bool, u64)>) -> Result<(), Stop> {
    let mut spinner = None;
    while let (false, steps) = advance()? {
        go_on(steps)?;
        let look = || ProgressStyle::with_template("{spinner} {human_pos} steps in {elapsed}; Ctrl-C stops the run");
        let make =
            || ProgressBar::new_spinner().with_style(look().unwrap_or_else(|_| ProgressStyle::default_spinner()));
        spinner.get_or_insert_with(make).set_position(steps);
    }
    Ok(())
}

struct Runner<'a> {
    console: &'a mut Console,
    budget: &'a Budget,
    style: Style<'a>,
    marks: Marks,
    trace: bool,
    span: Span,
}

impl Runner<'_> {
    fn show_process(&self, store: &mut Store, process: Process) -> Result<String, Stop> {
        let process = simplify(store, process)?;
        Ok(self.style.printer(store).cut_at(LONGEST_RESULT).process(process))
    }

    fn show_term(&self, store: &Store, term: Term) -> String {
        self.style.printer(store).cut_at(LONGEST_RESULT).term(term)
    }

    fn show_step(&mut self, step: u64, heading: &str, rows: &Rows) -> Result<(), Stop> {
        let table = self.console.style.table(rows);
        self.console.print(format_args!("{step}. {heading}\n{table}")).map_err(Stop::Failed)?;
        go_on(step)
    }

    fn finish(&self, engine: &mut Engine) -> Result<(), Stop> {
        drive(|| Ok((engine.advance(STRIDE, self.budget)?, engine.steps())))
    }

    /// Shows each state of a process. Those of a translation leave out the servers that nothing can reach.
    fn follow(&mut self, store: &mut Store, engine: &mut Engine, collects: bool) -> Result<(), Stop> {
        let mut allowance = Allowance::of(self.budget);
        let mut heading = "start".to_string();
        loop {
            if collects {
                engine.collect();
            }
            let Moment { process, next } = Moment::of(engine, store);
            allowance.pay_for_state(store.process_extent(process).size)?;
            let mut printer = self.style.printer(store).cut_at(LONGEST_RESULT);
            self.show_step(engine.steps(), &heading, &rows([("process", printer.process(process))]))?;
            let Some(meeting) = next else { return self.console.println("").map_err(Stop::Failed) };
            heading = describe_meeting(meeting, &mut printer);
            engine.advance(1, self.budget)?;
        }
    }

    fn compare<M: Model>(&mut self, store: &mut Store, lockstep: &mut Lockstep<M>) -> Result<(), Stop> {
        let mut heading = "start".to_string();
        for step in 0.. {
            if self.trace {
                let process = lockstep.process(store);
                let sides = [
                    ("machine", lockstep.model.show(store, self.style)),
                    ("process", self.show_process(store, process)?),
                ];
                self.show_step(step, &heading, &rows(sides))?;
            }
            go_on(step)?;
            heading = match lockstep.step(store, self.style)? {
                Progress::Agreed(rule, 0) => format!("{rule}, no reduction"),
                Progress::Agreed(rule, taus) => format!("{rule}, {}", counted(taus, "reduction")),
                Progress::Stopped => break,
                Progress::Parted(verdict) => return Err(Stop::Faulty(verdict.into_fault(self.span))),
            };
        }
        if self.trace { self.console.println("").map_err(Stop::Failed) } else { Ok(()) }
    }

    fn process(&mut self, store: &mut Store, process: Process) -> Result<Rows, Stop> {
        let mut engine = Engine::new(store, process)?;
        if self.trace {
            self.follow(store, &mut engine, false)?;
        }
        self.finish(&mut engine)?;
        let notes = [
            (engine.has_collected(), "threads that can never act are left out"),
            (engine.has_raced(), "reductions may have competed; `pieq explore` shows the other runs"),
        ];
        if engine.has_collected() {
            engine.collect();
        }
        let end = Moment::of(&mut engine, store).process;
        let mut table = rows([("result", self.show_process(store, end)?), ("steps", engine.steps().to_string())]);
        table.extend(notes.into_iter().filter(|note| note.0).map(|note| ("note".into(), note.1.into())));
        Ok(table)
    }

    fn translation(&mut self, store: &mut Store, term: Term, pair: &Pair) -> Result<Rows, Stop> {
        let mut evaluation = Evaluation::new(store, term, pair)?;
        if self.trace && evaluation.protocols.strategy == Strategy::Parallel {
            self.follow(store, &mut evaluation.engine, true)?;
        } else if self.trace {
            let (mut scratch, mut lockstep) = Lockstep::modal(store, term, pair, self.marks, self.budget)?;
            self.compare(&mut scratch, &mut lockstep)?;
        }
        self.finish(&mut evaluation.engine)?;
        let result =
            evaluation.result(store, self.style)?.map_err(|verdict| Stop::Faulty(verdict.into_fault(self.span)))?;
        Ok(rows([("result", self.show_term(store, result)), ("steps", evaluation.engine.steps().to_string())]))
    }

    fn simple(&mut self, checker: &mut Checker, typing: Typing) -> Result<Rows, Stop> {
        let arguments = checker.argument_types(typing, self.span).map_err(Stop::Faulty)?;
        let store = &mut checker.store;
        let mut lockstep =
            Lockstep::simple(store, typing, &arguments, self.budget).located(self.span).map_err(Stop::Faulty)?;
        self.compare(store, &mut lockstep)?;
        Ok(rows([
            ("result", self.show_term(store, lockstep.model.judgement.term)),
            ("steps", lockstep.taus.to_string()),
        ]))
    }

    fn machine(&mut self, store: &mut Store, term: Term, pair: &Pair) -> Result<Rows, Stop> {
        let mut machine = Machine::new(term, Protocols::of(pair)?.strategy, result_channel(store, term)?);
        if self.trace {
            let mut allowance = Allowance::of(self.budget);
            let mut rule = Some("start");
            while let Some(heading) = rule {
                let state = machine.show(store, self.marks, self.style);
                allowance.pay_for_state(state.len() as u32)?;
                self.show_step(machine.steps, heading, &rows([("machine", state)]))?;
                rule = machine.step(store).map(|rule| rule.name());
            }
            self.console.println("").map_err(Stop::Failed)?;
        }
        drive(|| Ok((machine.advance(store, STRIDE, self.budget)?, machine.steps)))?;
        let result = machine.term(store);
        let steps = format!("{} of the machine, with {} of beta", machine.steps, machine.betas);
        Ok(rows([("result", self.show_term(store, result)), ("steps", steps)]))
    }
}
