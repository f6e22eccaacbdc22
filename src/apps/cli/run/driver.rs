//! Runs a program to its end, and shows its steps on the way.

use crate::apps::cli::{Console, Failure};
use crate::engines::equiv::simplify;
use crate::engines::run::{Allowance, Budget, Engine, Evaluation, Halt, JointStep, Lockstep, Machine, Marks, Model};
use crate::engines::run::{Moment, Protocols, RunState, Strategy, result_channel};
use crate::kernel::{Pair, Process, Refusal, Store, Term, Type, Typing};
use crate::language::report::Fault;
use crate::language::running::{self, Lettering};
use crate::language::source::Span;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::atomic::{AtomicBool, Ordering};

/// A result that is longer than this, in bytes, is cut.
const LONGEST_RESULT: usize = 100_000;
/// The steps between two looks at the terminal.
const STRIDE: u64 = 1 << 20;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Why a run ends without a result.
pub enum Abort {
    Halted(Halt),
    /// By Ctrl-C, after so many steps.
    Interrupted(u64),
    Faulty(Fault),
    Failed(Failure),
}

impl From<Halt> for Abort {
    fn from(halt: Halt) -> Abort {
        Abort::Halted(halt)
    }
}

impl From<Refusal> for Abort {
    fn from(refusal: Refusal) -> Abort {
        Abort::Halted(refusal.into())
    }
}

/// Named values, which are printed as a table.
pub type Rows = Vec<(String, String)>;

fn row(name: &str, value: impl ToString) -> (String, String) {
    (name.into(), value.to_string())
}

/// From now on, Ctrl-C ends a run with a word on how far it has come.
pub fn catch_interrupts() {
    // Without a handler, Ctrl-C still ends the program.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
}

fn go_on(steps: u64) -> Result<(), Abort> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Abort::Interrupted(steps)) } else { Ok(()) }
}

/// Shows the progress of a long run, if standard error is a terminal.
#[derive(Default)]
struct Spinner {
    bar: Option<ProgressBar>,
}

impl Spinner {
    /// For each pause of a run.
    fn pause(&mut self, steps: u64) -> Result<(), Abort> {
        go_on(steps)?;
        let bar = self.bar.get_or_insert_with(|| {
            let look = ProgressStyle::with_template("{spinner} {human_pos} steps in {elapsed}; Ctrl-C stops the run");
            ProgressBar::new_spinner().with_style(look.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        bar.set_position(steps);
        Ok(())
    }
}

/// Whether a trace shows the threads that can never act.
#[derive(Clone, Copy, PartialEq)]
enum Garbage {
    Shown,
    LeftOut,
}

/// Each way to run gives the rows of its result.
pub struct Driver<'a> {
    pub console: &'a mut Console,
    pub budget: &'a Budget,
    pub lettering: Lettering<'a>,
    pub marks: Marks,
    /// Whether each step is shown.
    pub trace: bool,
    /// Where faults are reported.
    pub span: Span,
}

impl Driver<'_> {
    pub fn process(&mut self, store: &mut Store, process: Process) -> Result<Rows, Abort> {
        let mut engine = Engine::new(store, process)?;
        if self.trace {
            self.trace_engine(store, &mut engine, Garbage::Shown)?;
        }
        self.finish(&mut engine)?;
        // If some garbage is gone, all of it goes, so that the result does not depend on when it was collected.
        if engine.has_collected() {
            engine.collect();
        }
        let end = Moment::of(&mut engine, store).process;
        let mut rows = vec![row("result", self.show_process(store, end)?), row("steps", engine.steps())];
        if engine.has_collected() {
            rows.push(row("note", "threads that can never act are left out"));
        }
        if engine.has_raced() {
            rows.push(row("note", "reductions may have competed; `pieq explore` shows the other runs"));
        }
        Ok(rows)
    }

    /// Runs the translation of a term by a pair, and reads the result back.
    pub fn translation(&mut self, store: &mut Store, term: Term, pair: &Pair) -> Result<Rows, Abort> {
        let mut evaluation = Evaluation::new(store, term, pair)?;
        if self.trace {
            match evaluation.protocols.strategy {
                Strategy::Parallel => self.trace_engine(store, &mut evaluation.engine, Garbage::LeftOut)?,
                Strategy::ByName | Strategy::ByValue => {
                    let (mut scratch, mut lockstep) = Lockstep::modal(store, term, pair, self.budget)?;
                    self.compare(&mut scratch, &mut lockstep)?;
                }
            }
        }
        self.finish(&mut evaluation.engine)?;
        match evaluation.result(store)? {
            Ok(result) => {
                Ok(vec![row("result", self.show_term(store, result)), row("steps", evaluation.engine.steps())])
            }
            Err(why) => {
                Err(Abort::Faulty(running::describe_no_result(why, store, self.lettering).into_fault(self.span)))
            }
        }
    }

    /// Runs the simple translation of a typing, beside head linear reduction.
    pub fn simple(&mut self, store: &mut Store, typing: Typing, arguments: &[Type]) -> Result<Rows, Abort> {
        let mut lockstep = Lockstep::simple(store, typing, arguments, self.budget)?;
        self.compare(store, &mut lockstep)?;
        let result = self.show_term(store, lockstep.model.judgement.term);
        Ok(vec![row("result", result), row("steps", lockstep.reductions)])
    }

    /// Runs the machine of a pair, with no process.
    pub fn machine(&mut self, store: &mut Store, term: Term, pair: &Pair) -> Result<Rows, Abort> {
        let mut machine = Machine::new(term, Protocols::of(pair)?.strategy, result_channel(store, term)?);
        if self.trace {
            self.trace_machine(store, &mut machine)?;
        }
        self.finish_machine(store, &mut machine)?;
        let result = machine.term(store);
        let steps = format!("{} of the machine, with {} of beta", machine.steps, machine.betas);
        Ok(vec![row("result", self.show_term(store, result)), row("steps", steps)])
    }

    fn finish(&self, engine: &mut Engine) -> Result<(), Abort> {
        let mut spinner = Spinner::default();
        while engine.advance(STRIDE, self.budget)? == RunState::Paused {
            spinner.pause(engine.steps())?;
        }
        Ok(())
    }

    fn finish_machine(&self, store: &Store, machine: &mut Machine) -> Result<(), Abort> {
        let mut spinner = Spinner::default();
        while machine.advance(store, STRIDE, self.budget)? == RunState::Paused {
            spinner.pause(machine.steps)?;
        }
        Ok(())
    }

    fn trace_engine(&mut self, store: &mut Store, engine: &mut Engine, garbage: Garbage) -> Result<(), Abort> {
        let mut allowance = Allowance::of(self.budget);
        let mut heading = "start".to_string();
        loop {
            if garbage == Garbage::LeftOut {
                engine.collect();
            }
            let Moment { process, next } = Moment::of(engine, store);
            allowance.pay_for_state(store.process_extent(process).size)?;
            let mut printer = self.lettering.printer(store).cut_at(LONGEST_RESULT);
            self.show_step(engine.steps(), &heading, &[row("process", printer.process(process))])?;
            let Some(meeting) = next else { return self.end_trace() };
            heading = running::describe_meeting(meeting, &mut printer);
            engine.advance(1, self.budget)?;
        }
    }

    fn trace_machine(&mut self, store: &mut Store, machine: &mut Machine) -> Result<(), Abort> {
        let mut allowance = Allowance::of(self.budget);
        let mut heading = "start";
        loop {
            let state = machine.state(store, self.marks);
            let shown = running::describe_machine(&state, store, self.lettering);
            allowance.pay_for_state(shown.len() as u32)?;
            self.show_step(machine.steps, heading, &[row("machine", shown)])?;
            let Some(rule) = machine.step(store) else { return self.end_trace() };
            heading = running::machine_rule_name(rule);
        }
    }

    /// Runs a model and a process in step, and shows both if there is a trace.
    fn compare<M: Model>(&mut self, store: &mut Store, lockstep: &mut Lockstep<M>) -> Result<(), Abort> {
        let mut heading = "start".to_string();
        for step in 0.. {
            if self.trace {
                let process = lockstep.process(store);
                let model = self.show_model(store, &lockstep.model);
                let process = self.show_process(store, process)?;
                self.show_step(step, &heading, &[row("machine", model), row("process", process)])?;
            }
            go_on(step)?;
            match lockstep.step(store)? {
                JointStep::Agreed(predicted) => heading = running::describe_prediction(predicted),
                JointStep::Stopped => break,
                JointStep::Parted(parting) => {
                    let model = self.show_model(store, &lockstep.model);
                    let account = running::describe_parting(&parting, model, store, self.lettering);
                    return Err(Abort::Faulty(account.into_fault(self.span)));
                }
            }
        }
        if self.trace { self.end_trace() } else { Ok(()) }
    }

    fn show_step(&mut self, step: u64, heading: &str, rows: &[(String, String)]) -> Result<(), Abort> {
        let table = self.console.style.table(rows);
        self.console.print(format_args!("{step}. {heading}\n{table}")).map_err(Abort::Failed)?;
        go_on(step)
    }

    fn end_trace(&mut self) -> Result<(), Abort> {
        self.console.println("").map_err(Abort::Failed)
    }

    fn show_process(&self, store: &mut Store, process: Process) -> Result<String, Abort> {
        let process = simplify(store, process)?;
        Ok(self.lettering.printer(store).cut_at(LONGEST_RESULT).process(process))
    }

    fn show_term(&self, store: &Store, term: Term) -> String {
        self.lettering.printer(store).cut_at(LONGEST_RESULT).term(term)
    }

    fn show_model(&self, store: &mut Store, model: &impl Model) -> String {
        let state = model.state(store, self.marks);
        running::describe_model(&state, store, self.lettering)
    }
}
