//! The faults of a document.

use super::workspace::{Effort, Recording, Workspace};
use crate::language::report::{Code, Fault, Outcome, Status, counted};
use crate::language::source::Place;
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::ItemKind;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

/// More would only slow the editor down.
const MOST_DIAGNOSTICS: usize = 1000;
const MOST_IMPORTED_FAULTS: usize = 10;

pub struct Diagnosis {
    pub diagnostics: Vec<Diagnostic>,
    /// The files that were imported, unless one is missing, which any new file might be.
    pub imports: Option<Vec<PathBuf>>,
    /// False if larger budgets might say more.
    pub is_settled: bool,
}

pub struct Diagnostic {
    pub span: Span,
    pub severity: Severity,
    /// `None` while there is no verdict.
    pub code: Option<Code>,
    pub message: String,
    /// The other places involved, each with its label. They may be in other files.
    pub related: Vec<(Place, String)>,
}

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
    /// A proof is incomplete.
    Information,
    /// More effort may settle it.
    Pending,
}

pub fn diagnose(workspace: &Workspace) -> Diagnosis {
    let document = workspace.document;
    let imports = document.items.iter().flatten().filter(|item| matches!(item.kind, ItemKind::Import(_)));
    let import_spans: Vec<_> = imports.map(|import| import.span).collect();
    // A module reports only the first time, so each import on its own tells which faults come through it.
    let mut texts: Vec<_> = import_spans.iter().map(|&span| document.written(span)).collect();
    texts.push(document.text());
    let mut aftermath = workspace.check(&texts, Recording::Nothing);
    let of_whole = aftermath.outcomes.pop().unwrap_or_default();

    let mut diagnostics = Vec::new();
    for (&span, outcomes) in import_spans.iter().zip(&mut aftermath.outcomes) {
        outcomes.retain(|outcome| !document.owns(outcome));
        if let Some(diagnostic) = of_import(span, outcomes, workspace.effort) {
            diagnostics.push(diagnostic);
        }
    }
    let own = of_whole.iter().filter(|outcome| document.owns(outcome));
    let own_faults = own.flat_map(|outcome| outcome.faults.iter().map(move |fault| (outcome, fault)));
    for (outcome, fault) in own_faults.take(MOST_DIAGNOSTICS) {
        diagnostics.push(of_fault(outcome, fault, workspace.effort));
    }

    let all_outcomes = || aftermath.outcomes.iter().flatten().chain(&of_whole);
    let has = |code| all_outcomes().flat_map(|outcome| &outcome.faults).any(|fault| fault.code == code);
    Diagnosis {
        diagnostics,
        imports: (!has(Code::ImportMissing)).then(|| aftermath.paths_tried().map(Path::to_path_buf).collect()),
        is_settled: !has(Code::SearchUnknown),
    }
}

/// An `unknown` that more effort may settle is no verdict yet.
fn diagnostic(span: Span, fault: &Fault, message: String, related: Vec<(Place, String)>, effort: Effort) -> Diagnostic {
    let severity = match fault.status() {
        Status::Unknown if effort.next().is_some() => {
            let message = "still checking…".into();
            return Diagnostic { span, severity: Severity::Pending, code: None, message, related: Vec::new() };
        }
        Status::Error => Severity::Error,
        Status::Incomplete => Severity::Information,
        Status::Unknown | Status::Ok => Severity::Warning,
    };
    Diagnostic { span, severity, code: Some(fault.code), message, related }
}

fn of_fault(outcome: &Outcome, fault: &Fault, effort: Effort) -> Diagnostic {
    let mut message = fault.message.clone();
    for (name, value) in &fault.facts {
        message += &format!("\n{name}: {value}");
    }
    if let Some(help) = &fault.help {
        message += &format!("\nhelp: {help}");
    }
    let related = fault.others.iter().map(|(span, label)| (place_in(outcome, *span), label.clone())).collect();
    diagnostic(fault.span, fault, message, related, effort)
}

/// One diagnostic on an import, for all the items behind it that did not check.
fn of_import(span: Span, outcomes: &[Outcome], effort: Effort) -> Option<Diagnostic> {
    // Of several that are as grave, the first.
    let gravest = outcomes.iter().min_by_key(|outcome| Reverse(outcome.status().gravity()))?;
    let fault = gravest.faults.first()?;
    let items = counted(outcomes.len(), "item");
    let place = file_and_line(&gravest.source, fault.span);
    let message =
        format!("this import has {items} that did not check\n{place}: {}: {}", gravest.title(), fault.message);
    let mut related = Vec::new();
    for outcome in outcomes.iter().take(MOST_IMPORTED_FAULTS) {
        if let Some(first) = outcome.faults.first() {
            related.push((place_in(outcome, first.span), format!("{}: {}", outcome.title(), first.message)));
        }
    }
    Some(diagnostic(span, fault, message, related, effort))
}

fn place_in(outcome: &Outcome, span: Span) -> Place {
    Place { source: outcome.source.clone(), span }
}

fn file_and_line(source: &Source, span: Span) -> String {
    let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    format!("{file}:{}", source.line(span.start))
}
