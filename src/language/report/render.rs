//! Reports for people, drawn by miette.

use super::snippet::Snippet;
use super::{Fault, Outcome, Status};
use crate::language::source::Source;
use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, Severity, SourceCode};
use std::fmt::{self, Display, Write};
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 120;

const RED: u8 = 31;
const GREEN: u8 = 32;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub colour: bool,
}

#[derive(Debug)]
struct Drawn<'f> {
    fault: &'f Fault,
    heading: String,
    snippet: Snippet,
}

impl Display for Drawn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fault.message)
    }
}

impl std::error::Error for Drawn<'_> {}

impl Diagnostic for Drawn<'_> {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(&self.heading))
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.fault.status() == Status::Error { Severity::Error } else { Severity::Warning })
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.snippet)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut spans = self.snippet.spans.iter().map(|&(span, _)| span);
        // Among labelled places, the one that fails needs a label too.
        let own = self.fault.label.clone().or_else(|| (!self.fault.others.is_empty()).then(|| "this fails".into()));
        let mut labels = vec![LabeledSpan::new_primary_with_span(own, spans.next()?)];
        // Two labels on one place would only hide each other.
        for (span, (_, text)) in spans.zip(&self.fault.others) {
            match labels.iter_mut().find(|label| *label.inner() == span) {
                Some(label) => {
                    label.set_label(Some(label.label().map_or(text.clone(), |first| format!("{first}; {text}"))));
                }
                None => labels.push(LabeledSpan::new_with_span(Some(text.clone()), span)),
            }
        }
        Some(Box::new(labels.into_iter()))
    }
}

impl Style {
    /// `text` in the colour with this ANSI code.
    pub fn paint(self, code: u8, text: impl Display) -> String {
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_string() }
    }

    pub fn paint_status(self, status: Status, text: impl Display) -> String {
        let colour = match status {
            Status::Ok => GREEN,
            Status::Incomplete | Status::Unknown => YELLOW,
            Status::Error => RED,
        };
        self.paint(colour, text)
    }

    /// The whole report on a fault, found in the item with this title if there is one.
    pub fn report(self, source: &Source, fault: &Fault, title: Option<&str>) -> String {
        let spans: Vec<_> = [fault.span].into_iter().chain(fault.others.iter().map(|(span, _)| *span)).collect();
        let heading = format!(
            "{}[{}]{}",
            fault.severity(),
            fault.code,
            title.map_or(String::new(), |title| format!(" in {title}"))
        );
        let report = Drawn { fault, heading, snippet: Snippet::new(source, &spans) };
        let theme = if self.colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler =
            GraphicalReportHandler::new_themed(theme).with_width(WIDTH).with_links(false).with_break_words(false);
        let mut drawn = String::new();
        let _ = handler.render_report(&mut drawn, &report);
        let lines: Vec<_> = drawn.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect();
        let help = fault.help.iter().map(|help| ("help".to_string(), help.clone()));
        lines.join("\n") + "\n" + &self.table(&fault.facts.iter().cloned().chain(help).collect::<Vec<_>>())
    }

    /// Values under their headings, which are aligned on the right.
    pub fn table(self, rows: &[(String, String)]) -> String {
        let heading = |name: &str| {
            if name.chars().next().is_some_and(char::is_alphabetic) { format!("{name}:") } else { name.into() }
        };
        let width = rows.iter().map(|(name, _)| heading(name).width()).max().unwrap_or(0);
        let mut table = String::new();
        for (name, value) in rows {
            let name = heading(name);
            let value = value.replace('\n', &format!("\n{:1$}", "", width + 3));
            let _ = writeln!(table, "  {:2$}{} {value}", "", self.paint(CYAN, &name), width - name.width());
        }
        table
    }

    /// All that there is to say about an item. One that is simply right is listed only if `verbose`, or if it is in a
    /// family of pairs.
    pub fn outcome(self, outcome: &Outcome, verbose: bool) -> String {
        /// More warnings and open goals than this in one item say nothing new.
        const MOST_REPORTS: usize = 20;
        let reports = outcome.faults.iter().take(MOST_REPORTS);
        let mut text: String =
            reports.map(|fault| self.report(&outcome.source, fault, Some(&outcome.title())) + "\n").collect();
        if outcome.faults.len() > MOST_REPORTS {
            let _ = writeln!(text, "… and {} more in {}\n", outcome.faults.len() - MOST_REPORTS, outcome.title());
        }
        // What holds for some pairs must not be taken to hold for all.
        let extent = outcome.extent().filter(|_| outcome.is_reported).map(|extent| format!(", {extent}"));
        if !outcome.details.is_empty()
            || extent.is_some()
            || verbose && outcome.is_reported && outcome.status() == Status::Ok
        {
            let status = self.paint_status(outcome.status(), outcome.status());
            let _ = write!(
                text,
                "{status}: {} ({}:{}){}\n{}",
                outcome.title(),
                outcome.source.name,
                outcome.line(),
                extent.unwrap_or_default(),
                self.table(&outcome.details)
            );
        }
        text
    }
}
