//! The findings of the claims about processes: `reduces`, `terminates`, `must` and `bisimilar`.

use super::Lettering;
use super::account::Account;
use super::steps::describe_label;
use crate::calculus::expression::free_channels;
use crate::engines::run::{Bisimilarity, DeadEnd, Distinction, MustTest, Play, Reachability, Termination};
use crate::kernel::{Name, Process, Side, Store};
use crate::language::report::counted;

pub fn describe_reachability(finding: &Reachability, store: &Store, lettering: Lettering) -> Account {
    let show = |process: &Process| lettering.process(store, *process);
    let reached = |steps: String| Account::new(format!("the first process reduces to the second in {steps}"));
    match finding {
        Reachability::InOneStep => reached("one step".into()),
        Reachability::ByPath(path) => with_path(reached(counted(path.len() - 1, "step")), path, store, lettering),
        Reachability::AtEndOfRun { steps } => reached(counted(steps, "step")),
        Reachability::NotInOneStep { reducts, claimed } => {
            let reason = match reducts.len() {
                0 => "the first process has no reduction".into(),
                1 => "the first process has one reduct, and it is not the second".into(),
                several => format!("the first process has {several} reducts, and none is the second"),
            };
            Account::new(reason)
                .listing(reducts, |_, reduct| ("reduct".into(), show(reduct)))
                .fact("claimed", show(claimed))
        }
        Reachability::Never { ends, claimed } => Account::new("no reduct of the first process is the second")
            .listing(ends, |_, (why, end)| (dead_end_heading(*why).into(), show(end)))
            .fact("claimed", show(claimed)),
    }
}

fn dead_end_heading(why: DeadEnd) -> &'static str {
    match why {
        DeadEnd::TooManyServers => "too many servers in",
        DeadEnd::TooManyEquators => "too many equators in",
        DeadEnd::NameIsMissing => "a name is missing in",
        DeadEnd::Stuck => "stops at",
    }
}

pub fn describe_termination(finding: &Termination, store: &Store, lettering: Lettering) -> Account {
    let show = |process: &Process| lettering.process(store, *process);
    let place = |step| if step == 0 { "the start".into() } else { format!("step {step}") };
    let endless = |reason: String, path: &[Process]| {
        with_path(Account::new(format!("it can run for ever: {reason}")), path, store, lettering)
    };
    match finding {
        Termination::NoServer => Account::new("every run stops: without a `!`, each step uses up two prefixes"),
        Termination::OneEnd { steps, end } => {
            Account::new(format!("every run stops after {}", counted(steps, "step"))).fact("stops at", show(end))
        }
        Termination::AllEnds(ends) => {
            Account::new("every run stops").listing(ends, |_, end| ("stops at".into(), show(end)))
        }
        Termination::Loops { path, entry } => {
            endless(format!("{} is the same state as {}", place(path.len() - 1), place(*entry)), path)
        }
        Termination::Grows { path, entry } => {
            endless(format!("{} has all the threads of {}, up to names", place(path.len() - 1), place(*entry)), path)
        }
    }
}

/// `channel` is the one that the claim names.
pub fn describe_must(finding: &MustTest, channel: Name, store: &Store, lettering: Lettering) -> Account {
    let action = format!("action on {}", lettering.names.text(channel));
    match finding {
        MustTest::EndsWithAction { steps, end } => {
            let reason = format!("every run stops after {}, with an {action}", counted(steps, "step"));
            Account::new(reason).fact("stops at", lettering.process(store, *end))
        }
        MustTest::EndsWithoutAction { steps, end } => {
            let reason = format!("a run stops after {}, with no {action}", counted(steps, "step"));
            Account::new(reason).fact("stops at", lettering.process(store, *end))
        }
        MustTest::AlwaysInReach => Account::new(format!("from every reduct, an {action} can be reached")),
        MustTest::OutOfReach(path) => {
            let reason = match path.len() - 1 {
                0 => format!("no reduct offers an {action}"),
                steps => format!("after {}, no {action} can be reached", counted(steps, "step")),
            };
            with_path(Account::new(reason), path, store, lettering)
        }
    }
}

fn with_path(account: Account, path: &[Process], store: &Store, lettering: Lettering) -> Account {
    account.listing(path, |step, &state| {
        let heading = if step == 0 { "start".into() } else { format!("step {step}") };
        (heading, lettering.process(store, state))
    })
}

pub fn describe_bisimilarity(finding: &Bisimilarity, store: &Store, lettering: Lettering) -> Account {
    match finding {
        Bisimilarity::Bisimilar => Account::new("the two processes are bisimilar"),
        Bisimilarity::Distinguished(play) => describe_play(play, store, lettering),
    }
}

/// One printer writes the whole play, so that a name which a move reveals is spelt alike from there on. The moves are
/// written first, and so have the first pick of spellings.
fn describe_play(play: &Play, store: &Store, lettering: Lettering) -> Account {
    let mut printer = lettering.printer(store);
    for process in play.start {
        printer.reserve(free_channels(store, process));
    }
    let mut account = Account::new("").listing(&play.moves, |position, played| {
        let (mover, other) = played.side.pick("left", "right");
        let answer = match played.answers {
            1 => "follows".into(),
            several => format!("can follow in {several} ways, which all fail; take the first"),
        };
        let label = describe_label(&played.label, &mut printer, lettering);
        (format!("move {}", position + 1), format!("the {mover} does {label}, and the {other} {answer}"))
    });
    let distinction = match &play.distinction {
        &Distinction::Unifies(side, x, y) => {
            format!("only the {} side unifies {} and {}", side_name(side), printer.name(x), printer.name(y))
        }
        Distinction::CanDo(side, label) => {
            format!("only the {} side can do {}", side_name(*side), describe_label(label, &mut printer, lettering))
        }
    };
    account.reason = match play.moves.len() {
        0 => format!("the processes are not bisimilar: {distinction}"),
        count => format!("the processes are not bisimilar: after {}, {distinction}", counted(count, "move")),
    };
    let then = if play.moves.is_empty() { "" } else { "then " };
    let [left, right] = play.end;
    account.fact(format!("{then}left"), printer.process(left)).fact(format!("{then}right"), printer.process(right))
}

fn side_name(side: Side) -> &'static str {
    match side {
        Side::Left => "left",
        Side::Right => "right",
    }
}
