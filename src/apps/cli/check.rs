//! `pieq check`

use super::budgets::{RunFlags, SearchFlags};
use super::certify::{certificate_output, write_certificate};
use super::{Console, Exit, Failure, files};
use crate::language::elaborate::Options;
use crate::language::report::{Outcome, Status, Tally};
use crate::memory::spare_thread_builder;
use crate::session::Session;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Check files, or every .lla file in folders
#[derive(clap::Args, Clone)]
#[command(
    after_help = "Exit status: 0 if every item is ok, 1 if not, 2 for a wrong call or a file that cannot be read.\n\n\
    Example:\n  pieq check proofs\n  pieq check lemmas.lla --certificate lemmas.cert"
)]
pub struct Args {
    /// `-` is standard input
    #[arg(required = true, value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: ReportFormat,
    /// List the items that are ok too
    #[arg(long, short)]
    verbose: bool,
    /// Show the laws by which processes are congruent and terms σ-equivalent
    #[arg(long)]
    steps: bool,
    /// Show the steps that each `auto` and `infer` finds
    #[arg(long)]
    expand: bool,
    /// Write a certificate of the items that are ok, for `pieq verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Check again whenever a file changes
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    run: RunFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ReportFormat {
    /// Each fault with its source, its goal and its cure
    Human,
    /// One line for each fault
    Short,
    /// One object for each item, a line each
    Json,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let mut session = args.session();
    let exit = check(&args, &mut session, console);
    // The process is about to end, and freeing a large store takes a while.
    std::mem::forget(session);
    exit
}

impl Args {
    pub fn session(&self) -> Session {
        Session::with_options(Options {
            steps: self.steps,
            expand: self.expand,
            trace: false,
            search: self.search.budget(),
            run: self.run.budget(),
        })
    }
}

/// Checks all the files once.
pub fn check(args: &Args, session: &mut Session, console: &mut Console) -> Exit {
    let paths = files::expand(&args.paths)?;
    let certificate = certificate_output(args.certificate.as_deref(), &paths, console)?;
    let (tally, mut unread) = check_files(&paths, args, session, console)?;
    if args.format != ReportFormat::Json && unread.len() < paths.len() {
        console.println(console.style.paint_status(if tally.is_ok() { Status::Ok } else { Status::Error }, tally))?;
    }
    if let Some(last) = unread.pop() {
        for failure in &unread {
            console.explain(failure);
        }
        return Err(last);
    }
    if let Some(output) = certificate {
        write_certificate(&output, session, session.results(), console)?;
    }
    if tally.is_ok() { Ok(()) } else { Err(Failure::NotOk) }
}

/// Prints the results of the files, and gives their tally and why some could not be read.
///
/// The files share one store, and what is in it steers the searches. So they are checked in the order of their paths,
/// and no verdict depends on the order of the arguments. Their results are printed in that of the arguments.
fn check_files(
    paths: &[PathBuf],
    args: &Args,
    session: &mut Session,
    console: &mut Console,
) -> Result<(Tally, Vec<Failure>), Failure> {
    let mut order: Vec<_> = (0..paths.len()).collect();
    order.sort_by_key(|&position| &paths[position]);
    for path in order.iter().map(|&position| &paths[position]).filter(|path| !files::is_standard(path)) {
        session.announce(path);
    }
    let mut tally = Tally::default();
    let mut progress = Progress::new();
    let mut unread = Vec::new();
    // The reports of each file that is done and whose turn has not come.
    let mut waiting: Vec<Option<String>> = vec![None; paths.len()];
    let mut turn = 0;
    for position in order {
        let mut reports = String::new();
        let mut printed = Ok(());
        let read = files::input_for(&paths[position], console).and_then(|input| {
            files::check(session, &paths[position], input, &mut |outcome| {
                tally.add(&outcome);
                progress.advance(&outcome);
                let text = show(&outcome, args, console);
                if position != turn {
                    reports += &text;
                } else if !text.is_empty() {
                    printed = progress.bar.suspend(|| console.print(text));
                }
                printed.is_ok()
            })
        });
        printed?;
        if let Err(failure) = read {
            unread.push(failure);
        }
        waiting[position] = Some(reports);
        while let Some(reports) = waiting.get_mut(turn).and_then(Option::take) {
            progress.bar.suspend(|| console.print(reports))?;
            turn += 1;
        }
    }
    Ok((tally, unread))
}

fn show(outcome: &Outcome, args: &Args, console: &mut Console) -> String {
    let short = || outcome.faults.iter().map(|fault| outcome.short(fault) + "\n").collect::<String>();
    match args.format {
        ReportFormat::Human => console.style.outcome(outcome, args.verbose),
        ReportFormat::Short if args.verbose && outcome.faults.is_empty() => {
            format!("{}:{}: ok: {}\n", outcome.source.name, outcome.line(), outcome.title())
        }
        ReportFormat::Short => short(),
        ReportFormat::Json if outcome.counts() => outcome.json() + "\n",
        ReportFormat::Json => {
            console.eprint(short());
            String::new()
        }
    }
}

/// A bar on standard error, if that is a terminal and the check takes a while.
struct Progress {
    bar: ProgressBar,
    /// Dropping it tells the thread that waits to show the bar that the check is over.
    _running: std::sync::mpsc::Sender<()>,
    updated: Instant,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(500);
    const PERIOD: Duration = Duration::from_millis(100);

    fn new() -> Progress {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {bar:30} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::hidden().with_style(style).with_message("checking");
        let (running, over) = std::sync::mpsc::channel();
        bar.set_length(1);
        if std::io::IsTerminal::is_terminal(&std::io::stderr())
            && let Some(builder) = spare_thread_builder()
        {
            let bar = bar.clone();
            // Without a thread there is no bar, and nothing else is lost.
            let _ = builder.spawn(move || {
                if over.recv_timeout(Progress::DELAY) == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
                    && !bar.is_finished()
                {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(Progress::PERIOD);
                }
            });
        }
        Progress { bar, _running: running, updated: Instant::now() }
    }

    fn advance(&mut self, outcome: &Outcome) {
        if self.updated.elapsed() >= Progress::PERIOD {
            self.updated = Instant::now();
            self.bar.set_length(outcome.source.text.len() as u64);
            self.bar.set_position(outcome.span.end.into());
            self.bar.set_message(format!("{}: {}", outcome.source.name, outcome.title()));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
