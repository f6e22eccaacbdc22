//! The public library, as another crate sees it. These tests need no feature.

mod certificates;
mod checking;
mod derivations;
mod loading;
mod translations;

use pieq::{Item, Session, Status};

const ATOMS: &str = "atom X, Y : 1; type A, B;\n";

/// The items of the text, which starts on line 2, and the session that has checked it.
fn checked(text: &str) -> (Session, Vec<Item>) {
    let mut session = Session::new();
    let items = session.check("a.lla", &format!("{ATOMS}{text}"));
    (session, items)
}

fn statuses(items: &[Item]) -> Vec<(&str, Status)> {
    items.iter().map(|item| (item.name.as_str(), item.status)).collect()
}

/// The code of a report, and the line and column where it starts.
fn place(report: &pieq::Report) -> (&str, usize, usize) {
    (report.code(), report.range().start.line, report.range().start.column)
}
