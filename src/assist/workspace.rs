//! The one place that makes a checker and gives it texts.

use super::document::Document;
use crate::calculus::Names;
use crate::calculus::print::Printer;
use crate::engines::{run, search};
use crate::kernel::{Entry, Name, Store};
use crate::language::elaborate::{Checker, Declaration, Goal, Options, Space, Trace};
use crate::language::report::Outcome;
use crate::language::source::Source;
use std::path::Path;
use std::rc::Rc;

/// How large the budgets of searches and runs are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effort {
    Glance,
    Moderate,
    /// The default budgets of `pieq check`, except that every search is bounded, since none can be interrupted.
    Full,
}

impl Effort {
    pub fn next(self) -> Option<Effort> {
        match self {
            Effort::Glance => Some(Effort::Moderate),
            Effort::Moderate => Some(Effort::Full),
            Effort::Full => None,
        }
    }

    fn options(self) -> Options {
        let divisor = match self {
            Effort::Glance => 400,
            Effort::Moderate => 20,
            Effort::Full => 1,
        };
        let run = run::Budget::default();
        Options {
            search: search::Budget { search_steps: Some(search::Budget::default().steps() / divisor) },
            run: run::Budget { steps: run.steps / divisor, states: run.states / divisor, ..run },
            ..Options::default()
        }
    }
}

/// A file as the editor holds it. An import reads this text, and not the disk.
pub struct Unsaved<'t> {
    pub path: &'t Path,
    pub text: &'t str,
}

/// A document, and all else that a question about it may look at.
pub struct Workspace<'w> {
    pub document: &'w Document,
    pub unsaved: Vec<Unsaved<'w>>,
    pub effort: Effort,
    /// Asked after each item. Once it says no, checking stops, and the answer is worthless.
    pub is_wanted: &'w dyn Fn() -> bool,
}

/// What a check records beside the faults.
#[derive(Clone, Copy)]
pub(super) enum Recording {
    Nothing,
    /// The goal at each step, and the declaration of each name.
    Trace,
    /// The steps that may replace each `auto` and `infer`.
    Expansions,
}

impl Workspace<'_> {
    /// Checks each text in turn in the place of the document. They share their imports, and the document's names.
    pub(super) fn check(&self, texts: &[&str], recording: Recording) -> Findings {
        let mut options = self.effort.options();
        match recording {
            Recording::Nothing => {}
            Recording::Trace => options.trace = true,
            Recording::Expansions => options.expand = true,
        }
        let mut checker = Checker::new(options);
        checker.names = self.document.names.clone();
        for file in &self.unsaved {
            checker.overlay(file.path, file.text.into());
        }
        let mut outcomes = Vec::new();
        for &text in texts {
            let mut of_text = Vec::new();
            let source = Source::new(&self.document.source.name, text);
            checker.check_source(source, &self.document.path, &mut |outcome| {
                of_text.push(outcome);
                (self.is_wanted)()
            });
            outcomes.push(of_text);
        }
        Findings { outcomes, checker }
    }
}

/// What a check leaves behind, to be read.
pub(super) struct Findings {
    /// For each text, the outcomes of its items, and of those in its imports that did not check.
    pub outcomes: Vec<Vec<Outcome>>,
    checker: Checker,
}

impl Findings {
    pub fn store(&self) -> &Store {
        &self.checker.store
    }

    pub fn names(&self) -> &Names {
        &self.checker.names
    }

    pub fn trace(&self) -> &Trace {
        &self.checker.trace
    }

    /// What a name means at the end of the last text.
    pub fn declared(&self, space: Space, name: Name) -> Option<&Rc<Declaration>> {
        self.checker.declared(space, name)
    }

    /// The names in force at the end of the last text, in no order.
    pub fn declared_names(&self) -> impl Iterator<Item = (Space, Name)> {
        self.checker.namespace.declarations.keys().copied()
    }

    /// Every path that was imported, whether or not it could be read.
    pub fn paths_tried(&self) -> impl Iterator<Item = &Path> {
        self.checker.paths_tried()
    }

    pub fn printer(&self) -> Printer<'_> {
        self.checker.printer()
    }

    /// Without its channels, if they were made up.
    pub fn show_sequent(&self, entries: &[Entry]) -> String {
        self.checker.show_sequent(entries)
    }

    pub fn show_goal(&self, goal: &Goal) -> String {
        match goal {
            Goal::Lla(entries) => self.show_sequent(entries),
            Goal::Lm(judgement) => self.printer().typing(judgement),
        }
    }
}
