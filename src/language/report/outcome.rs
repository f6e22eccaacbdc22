//! The result of one item, and its forms for programs.

use super::wording::counted;
use super::{Fault, Status};
use crate::language::source::{Source, Span};
use serde_json::Value;
use std::fmt::Write;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Outcome {
    pub source: Arc<Source>,
    pub span: Span,
    /// Its keyword.
    pub kind: String,
    /// Its name, or else its keyword.
    pub item: String,
    /// Whether it has a result even when it is right, as theorems and claims have and declarations have not.
    pub is_reported: bool,
    /// The gravest first, and warnings last.
    pub faults: Vec<Fault>,
    /// What is shown of it even when it is right, under headings.
    pub details: Vec<(String, String)>,
    /// The steps that may replace each `auto` and `infer`.
    pub expansions: Vec<(Span, String)>,
    /// In a family of pairs, for how many it was checked.
    pub pairs: Option<usize>,
}

impl Outcome {
    pub fn status(&self) -> Status {
        self.faults.first().map_or(Status::Ok, Fault::status)
    }

    /// Whether it is a result, rather than a declaration with a warning.
    pub fn counts(&self) -> bool {
        self.is_reported || self.status() != Status::Ok
    }

    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// `theorem server`, or `check`.
    pub fn title(&self) -> String {
        if self.kind == self.item { self.kind.clone() } else { format!("{} {}", self.kind, super::excerpt(&self.item)) }
    }

    /// `for 6 pairs`, if it is in a family of pairs and holds for all of them.
    pub fn extent(&self) -> Option<String> {
        self.pairs.filter(|_| self.status() == Status::Ok).map(|pairs| format!("for {}", counted(pairs, "pair")))
    }

    /// One line: `file:line:column: status[code]: title: message`.
    pub fn short(&self, fault: &Fault) -> String {
        let file = &self.source.name;
        let at = self.source.position(fault.span.start);
        format!(
            "{file}:{}:{}: {}[{}]: {}: {}",
            at.line,
            at.column,
            fault.severity(),
            fault.code,
            self.title(),
            fault.message
        )
    }

    /// One object, on one line.
    pub fn json(&self) -> String {
        let text = |text: &str| Value::from(text);
        let file = text(&self.source.name);
        let item = text(&self.item);
        let status = self.status();
        let mut json = format!(r#"{{"file":{file},"line":{},"item":{item},"status":"{status}""#, self.line());
        let (own, others) = self.faults.split_at(if status == Status::Ok { 0 } else { 1 });
        for fault in own {
            json += &format!(",{}", self.fields(fault));
        }
        let _ = write!(json, r#","kind":"{}""#, self.kind);
        if let Some(pairs) = self.pairs {
            let _ = write!(json, r#","pairs":{pairs}"#);
        }
        if let Some(extent) = self.extent() {
            let _ = write!(json, r#","message":"ok {extent}""#);
        }
        if !others.is_empty() {
            let notes: Vec<_> = others.iter().map(|fault| format!("{{{}}}", self.fields(fault))).collect();
            let _ = write!(json, r#","notes":[{}]"#, notes.join(","));
        }
        if !self.details.is_empty() {
            let _ = write!(json, r#","details":{}"#, named_values(&self.details));
        }
        json + "}"
    }

    fn fields(&self, fault: &Fault) -> String {
        let at = |span: Span| {
            let at = self.source.position(span.start);
            format!(r#"{{"line":{},"column":{}}}"#, at.line, at.column)
        };
        let label = |(span, label): &(Span, String)| {
            format!(r#"{{"at":{},"label":{}}}"#, at(*span), Value::from(label.as_str()))
        };
        format!(
            r#""code":"{}","at":{},"message":{},"help":{},"facts":{},"labels":[{}]"#,
            fault.code,
            at(fault.span),
            Value::from(fault.message.as_str()),
            Value::from(fault.help.as_deref()),
            named_values(&fault.facts),
            fault.others.iter().map(label).collect::<Vec<_>>().join(",")
        )
    }
}

fn named_values(values: &[(String, String)]) -> Value {
    values.iter().map(|(name, value)| serde_json::json!({ "name": name, "value": value })).collect()
}

/// How many items had each status.
#[derive(Clone, Copy, Default, Debug)]
pub struct Tally {
    ok: usize,
    incomplete: usize,
    unknown: usize,
    errors: usize,
}

impl Tally {
    pub fn add(&mut self, outcome: &Outcome) {
        if !outcome.counts() {
            return;
        }
        match outcome.status() {
            Status::Ok => self.ok += 1,
            Status::Incomplete => self.incomplete += 1,
            Status::Unknown => self.unknown += 1,
            Status::Error => self.errors += 1,
        }
    }

    pub fn is_ok(&self) -> bool {
        self.incomplete + self.unknown + self.errors == 0
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} ok", self.ok)?;
        if self.errors > 0 {
            write!(f, ", {}", counted(self.errors, "error"))?;
        }
        if self.unknown > 0 {
            write!(f, ", {} unknown", self.unknown)?;
        }
        if self.incomplete > 0 {
            write!(f, ", {} incomplete", self.incomplete)?;
        }
        Ok(())
    }
}
