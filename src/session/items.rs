//! One item of a file: has it checked, keeps what it declares, and reports on it.

use super::families::Held;
use super::{OpenFile, Session, Sink};
use crate::engines::equiv::Decider;
use crate::language::elaborate::{Elaborator, Findings, Options, check_item, declared_space};
use crate::language::environment::{Declaration, Environment, Meaning};
use crate::language::report::{Code, Fault, Outcome, Status};
use crate::language::source::{Place, Source, Span};
use crate::language::syntax::Token;
use crate::language::syntax::ast::{Item, ItemKind};
use crate::language::syntax::{Heading, Parsed};
use crate::memory::{Shortage, attempt, deeper, has_room};
use std::rc::Rc;
use std::sync::Arc;

impl Session {
    /// The result says whether to go on.
    pub(super) fn check_item(&mut self, file: &mut OpenFile, parsed: &Parsed, sink: &mut Sink) -> bool {
        let heading = Heading::of(parsed);
        let findings = match parsed {
            Ok(item) => self.findings_in_memory(file, item, &heading, sink),
            Err(broken) => Findings::of_failure(Some(broken.fault.clone())),
        };
        self.keep_findings(file, &heading, findings, sink)
    }

    /// Likewise.
    pub(super) fn keep_findings(
        &mut self,
        file: &mut OpenFile,
        heading: &Heading,
        findings: Findings,
        sink: &mut Sink,
    ) -> bool {
        let Findings { mut failure, notes, details, expansions, declarations, notation, result, trace } = findings;
        file.environment.extend(declarations, notation);
        self.trace.extend(trace);

        // What the earlier items have made cannot be freed, so there may be no room to go on.
        let is_last = failure.as_ref().is_some_and(|fault| fault.code == Code::LimitMemory) && !has_room(0);
        if is_last {
            failure = failure.map(Fault::ending_the_file);
            file.note_gap(heading.span);
        }
        if let Some(fault) = &failure {
            file.note_failure(heading, fault);
        }
        let is_ok = failure.is_none() && notes.iter().all(|note| note.status() == Status::Ok);
        self.keep_result(file, Held { start: heading.span.start, is_ok, result: result.filter(|_| failure.is_none()) });

        let faults = gravest_first(failure.into_iter().chain(notes).collect());
        let is_reported = heading.keyword.starts_reported_item();
        if faults.is_empty() && !is_reported || self.modules.is_muted() {
            return !is_last;
        }
        let kind = heading.kind();
        let item =
            heading.names.first().map_or_else(|| kind.clone(), |ident| self.tables.names.text(ident.name).into());
        let source = file.source.clone();
        let is_wanted = sink(Outcome {
            source,
            span: heading.span,
            kind,
            item,
            is_reported,
            faults,
            details,
            expansions,
            pairs: None,
        });
        is_wanted && !is_last
    }

    fn findings_in_memory(&mut self, file: &mut OpenFile, item: &Item, heading: &Heading, sink: &mut Sink) -> Findings {
        attempt(|| deeper(|| self.findings(file, item, sink))).unwrap_or_else(|Shortage| {
            // The other tables only ever gain whole entries, but the e-graph may be half done.
            self.tables.decider = Decider::default();
            let span = heading.names.first().map_or(item.span, |name| name.span);
            Findings::of_failure(Some(Fault::out_of_memory(span)))
        })
    }

    fn findings(&mut self, file: &mut OpenFile, item: &Item, sink: &mut Sink) -> Findings {
        if let ItemKind::Import(import) = &item.kind {
            return Findings::of_failure(self.import(file, import, sink).err());
        }
        check_item(Elaborator::new(&mut self.tables, &file.environment, &file.source, &file.options), item)
    }
}

impl OpenFile {
    pub(super) fn new(source: Arc<Source>, options: Options) -> OpenFile {
        OpenFile { source, environment: Environment::default(), options, runs: 1, held: None }
    }

    fn note_gap(&mut self, span: Span) {
        self.environment.note_gap(Place { source: self.source.clone(), span });
    }

    /// Leaves a mark of an item that has failed, so that later ones blame it and not themselves.
    fn note_failure(&mut self, heading: &Heading, fault: &Fault) {
        // An import that only clashes has still brought its names.
        if heading.keyword == Token::Import && fault.code != Code::NameDuplicate {
            self.note_gap(heading.span);
        }
        let Some(space) = declared_space(heading.keyword) else { return };
        for ident in heading.names {
            let place = Place { source: self.source.clone(), span: ident.span };
            let missing =
                Declaration { name: ident.name, space, place, status: fault.status(), meaning: Meaning::Missing };
            self.environment.offer(Rc::new(missing));
        }
    }
}

fn gravest_first(mut faults: Vec<Fault>) -> Vec<Fault> {
    faults.sort_by_key(|fault| std::cmp::Reverse(fault.status().gravity()));
    faults.dedup_by(|a, b| a.code == b.code && a.span == b.span);
    faults
}
