//! The one place that makes a session and gives it texts.

use super::document::Document;
use crate::calculus::Names;
use crate::calculus::print::Printer;
use crate::engines::{run, search};
use crate::kernel::{Name, Store};
use crate::language::elaborate::{Goal, Options, Trace};
use crate::language::environment::{Declaration, Environment, Space};
use crate::language::report::Outcome;
use crate::language::source::Source;
use crate::session::Loader;
use crate::session::Session;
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

/// A document, and all else that a question about it may look at.
pub struct Workspace<'w> {
    pub document: &'w Document,
    /// Reads its imports, as the editor holds them.
    pub loader: Rc<dyn Loader>,
    pub effort: Effort,
    /// Asked after each item. Once it says no, checking stops, and the answer is worthless.
    pub is_wanted: Rc<dyn Fn() -> bool>,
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
    pub(super) fn check(&self, texts: &[&str], recording: Recording) -> Aftermath {
        let mut options = self.effort.options();
        match recording {
            Recording::Nothing => {}
            Recording::Trace => options.trace = true,
            Recording::Expansions => options.expand = true,
        }
        let mut session = Session::with_options(options)
            .with_names(self.document.names.clone())
            .with_shared_loader(self.loader.clone())
            .while_wanted(self.is_wanted.clone());
        let mut outcomes = Vec::new();
        for &text in texts {
            let mut of_text = Vec::new();
            let source = Source::new(&self.document.source.name, text);
            session.check_source(source, &self.document.path, &mut |outcome| {
                of_text.push(outcome);
                (self.is_wanted)()
            });
            outcomes.push(of_text);
        }
        Aftermath { outcomes, session }
    }
}

/// What a check leaves behind, to be read.
pub(super) struct Aftermath {
    /// For each text, the outcomes of its items, and of those in its imports that did not check.
    pub outcomes: Vec<Vec<Outcome>>,
    session: Session,
}

impl Aftermath {
    pub fn store(&self) -> &Store {
        &self.session.tables().store
    }

    pub fn names(&self) -> &Names {
        &self.session.tables().names
    }

    pub fn trace(&self) -> &Trace {
        self.session.trace()
    }

    /// What a name means at the end of the last text.
    pub fn declared(&self, space: Space, name: Name) -> Option<&Rc<Declaration>> {
        self.environment().get(space, name)
    }

    /// The names in force at the end of the last text, which may be inside a family of pairs.
    pub fn environment(&self) -> &Environment {
        self.trace().family.as_ref().map_or(self.session.environment(), |family| &family.environment)
    }

    /// The pairs that were traced, if the last text ends inside families.
    pub fn pairs(&self) -> Option<String> {
        Some(self.trace().family.as_ref()?.pairs.join(", "))
    }

    /// Whether a declaration is in force outside all families, and so is the same for all pairs.
    pub fn is_outside_families(&self, declaration: &Rc<Declaration>) -> bool {
        let outer = self.session.environment().get(declaration.space, declaration.name);
        outer.is_some_and(|outer| Rc::ptr_eq(outer, declaration))
    }

    /// Every path that was imported, whether or not it could be read.
    pub fn paths_tried(&self) -> impl Iterator<Item = &Path> {
        self.session.paths_tried()
    }

    pub fn printer(&self) -> Printer<'_> {
        self.environment().printer(self.store(), self.names())
    }

    pub fn show_goal(&self, goal: &Goal) -> String {
        goal.show(&mut self.printer())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Disk;

    #[test]
    fn a_family_that_is_not_wanted_stops_before_its_next_pair() {
        let text = "for (γ, δ) in (!, !), (!, ?), (!, ↑) { check sigma x ≡ x; }";
        let document = Document::parse("a.lla".into(), text);
        for (is_wanted, pairs) in [(true, 3), (false, 1)] {
            let is_wanted = Rc::new(move || is_wanted);
            let workspace = Workspace { document: &document, loader: Rc::new(Disk), effort: Effort::Glance, is_wanted };
            assert_eq!(workspace.check(&[text], Recording::Nothing).outcomes[0][0].pairs, Some(pairs));
        }
    }
}
