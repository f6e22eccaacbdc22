//! The faults of a document.

use super::definition::locate;
use super::work::Context;
use crate::language::elaborate::paths::{as_stored, real};
use crate::language::report::{Code, Fault, Outcome, Status, counted};
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::ItemKind;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString};
use std::path::PathBuf;

/// More would only slow the editor down.
const MOST_DIAGNOSTICS: usize = 1000;
const MOST_IMPORTED_FAULTS: usize = 10;

pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    /// The other files that were read, unless one is missing, which any new file might be.
    pub imports: Option<Vec<PathBuf>>,
    /// False if larger budgets might say more.
    pub is_settled: bool,
}

pub fn diagnose(context: &Context) -> Report {
    let syntax = context.document.syntax();
    let mut checker = context.checker();
    let mut diagnostics = Vec::new();
    let mut imported = Vec::new();
    // A module reports only the first time, so each import on its own tells which faults come through it.
    for import in syntax.items.iter().flatten().filter(|item| matches!(item.kind, ItemKind::Import(_))) {
        let mut outcomes = context.check(&mut checker, syntax.written(import.span));
        outcomes.retain(|outcome| !context.owns(outcome));
        diagnostics.extend(of_import(context, import.span, &outcomes));
        imported.extend(outcomes);
    }
    let own = context.check(&mut checker, syntax.text());
    let faults = own.iter().filter(|outcome| context.owns(outcome)).flat_map(|outcome| &outcome.faults);
    diagnostics.extend(faults.take(MOST_DIAGNOSTICS).map(|fault| of_fault(context, fault)));

    let has = |code| own.iter().chain(&imported).flat_map(|outcome| &outcome.faults).any(|fault| fault.code == code);
    let itself = real(&context.document.path);
    let imports = checker.paths_tried().map(|path| real(&as_stored(path))).filter(|path| *path != itself).collect();
    Report {
        diagnostics,
        imports: (!has(Code::ImportMissing)).then_some(imports),
        is_settled: !has(Code::SearchUnknown),
    }
}

/// An `unknown` that more effort may settle is no verdict yet.
fn diagnostic(context: &Context, span: Span, status: Status, verdict: Diagnostic) -> Diagnostic {
    let (severity, content) = match status {
        Status::Unknown if context.effort.next().is_some() => {
            (DiagnosticSeverity::HINT, Diagnostic { message: "still checking…".into(), ..Default::default() })
        }
        Status::Error => (DiagnosticSeverity::ERROR, verdict),
        Status::Incomplete => (DiagnosticSeverity::INFORMATION, verdict),
        _ => (DiagnosticSeverity::WARNING, verdict),
    };
    let range = context.document.syntax().mapped.range(span);
    Diagnostic { range, severity: Some(severity), source: Some("pieq".into()), ..content }
}

fn of_fault(context: &Context, fault: &Fault) -> Diagnostic {
    let facts = fault.facts.iter().map(|(name, value)| format!("\n{name}: {value}"));
    let help = fault.help.iter().map(|help| format!("\nhelp: {help}"));
    let related = fault.others.iter().map(|(span, label)| DiagnosticRelatedInformation {
        location: Location::new(context.document.uri.clone(), context.document.syntax().mapped.range(*span)),
        message: label.clone(),
    });
    let verdict = Diagnostic {
        message: std::iter::once(fault.message.clone()).chain(facts).chain(help).collect(),
        code: Some(NumberOrString::String(fault.code.to_string())),
        related_information: Some(related.collect()),
        ..Default::default()
    };
    diagnostic(context, fault.span, fault.status(), verdict)
}

fn of_import(context: &Context, span: Span, outcomes: &[Outcome]) -> Option<Diagnostic> {
    let gravest = outcomes.iter().min_by_key(|outcome| std::cmp::Reverse(outcome.status() as u8))?;
    let fault = gravest.faults.first()?;
    let related = outcomes.iter().take(MOST_IMPORTED_FAULTS).filter_map(|outcome| {
        let fault = outcome.faults.first()?;
        let message = format!("{}: {}", outcome.title(), fault.message);
        Some(DiagnosticRelatedInformation { location: locate(context, &outcome.source, fault.span)?, message })
    });
    let items = counted(outcomes.len(), "item");
    let place = place(&gravest.source, fault.span);
    let verdict = Diagnostic {
        message: format!("this import has {items} that did not check\n{place}: {}: {}", gravest.title(), fault.message),
        code: Some(NumberOrString::String(fault.code.to_string())),
        related_information: Some(related.collect()),
        ..Default::default()
    };
    Some(diagnostic(context, span, gravest.status(), verdict))
}

fn place(source: &Source, span: Span) -> String {
    let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    format!("{file}:{}", source.line(span.start))
}
