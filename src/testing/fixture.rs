//! A session for tests, which reads expressions from text and lends its tables.

use crate::calculus::print::Printer;
use crate::kernel::{Entry, Formula, Process, Term, Type};
use crate::language::elaborate::{Elaborator, FreeNames, Options, Tables, stated_sequent};
use crate::language::report::{Fault, Outcome, Status};
use crate::language::source::Source;
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::{Phrase, parse_expression, parse_items};
use crate::session::Session;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

/// Expressions may use the names of the text that was checked last.
pub struct Fixture {
    pub session: Session,
}

impl Default for Fixture {
    fn default() -> Fixture {
        Fixture::with_options(Options::default())
    }
}

impl Deref for Fixture {
    type Target = Tables;

    fn deref(&self) -> &Tables {
        self.session.tables()
    }
}

impl DerefMut for Fixture {
    fn deref_mut(&mut self) -> &mut Tables {
        self.tables()
    }
}

impl Fixture {
    pub fn with_options(options: Options) -> Fixture {
        Fixture { session: Session::with_options(options) }
    }

    /// Has found every item of the text `ok`.
    #[track_caller]
    pub fn after(text: &str) -> Fixture {
        let mut fixture = Fixture::default();
        fixture.assert_checks(text);
        fixture
    }

    pub fn tables(&mut self) -> &mut Tables {
        self.session.workbench().0
    }

    pub fn into_tables(mut self) -> Tables {
        std::mem::take(self.tables())
    }

    /// Knows no abbreviations.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.store, &self.names)
    }

    /// Checks a text as if it were the file at `path`.
    pub fn outcomes(&mut self, path: impl AsRef<Path>, text: &str) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        self.session.check_source(Source::new("a.lla", text), path.as_ref(), &mut |outcome| {
            outcomes.push(outcome);
            true
        });
        outcomes
    }

    #[track_caller]
    pub fn assert_checks(&mut self, text: &str) {
        for outcome in self.outcomes("", text) {
            assert_eq!(outcome.status(), Status::Ok, "{text}\n{:?}", outcome.faults);
        }
    }

    pub fn elaborate<T>(&mut self, work: impl FnOnce(&mut Elaborator) -> T) -> T {
        let options = self.session.options().clone();
        let source = Arc::new(Source::new("", ""));
        let (tables, environment) = self.session.workbench();
        work(&mut Elaborator::new(tables, environment, &source, &options))
    }

    fn phrase<P: Phrase, T>(&mut self, text: &str, work: impl FnOnce(&mut Elaborator, &P) -> Result<T, Fault>) -> T {
        let read = parse_expression(text, &mut self.names).and_then(|tree| self.elaborate(|lent| work(lent, &tree)));
        read.unwrap_or_else(|fault| panic!("{text}\n{fault:?}"))
    }

    pub fn process(&mut self, text: &str) -> Process {
        self.phrase(text, |elaborator, tree| elaborator.process(tree))
    }

    pub fn term(&mut self, text: &str) -> Term {
        self.phrase(text, |elaborator, tree| elaborator.term(tree, FreeNames::Any))
    }

    /// The process, if one is stated, and the entries.
    pub fn sequent(&mut self, text: &str) -> (Option<Process>, Vec<Entry>) {
        let stated = self.phrase(text, stated_sequent);
        (stated.process(), stated.entries)
    }

    pub fn item(&mut self, text: &str) -> ItemKind {
        let item = parse_items(text, &mut self.names).remove(0);
        item.unwrap_or_else(|_| panic!("`{text}` does not parse")).kind
    }

    pub fn formula(&mut self, text: &str) -> Formula {
        let ItemKind::Formula(item) = self.item(&format!("formula F = {text};")) else { panic!("{text}") };
        self.elaborate(|elaborator| elaborator.formula(&item.body)).unwrap()
    }

    pub fn ty(&mut self, text: &str) -> Type {
        let ItemKind::Type(item) = self.item(&format!("type T = {text};")) else { panic!("{text}") };
        self.elaborate(|elaborator| elaborator.ty(&item.body)).unwrap()
    }
}
