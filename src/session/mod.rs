//! Checks files: reads them through a [`Loader`], follows their imports, and hands each item to an elaborator.
//!
//! A session owns the tables that all its files share, and is the only writer of an environment. For the text
//! `import "a.lla"; theorem t …` it has the loader locate and read `a.lla`, checks that with an environment of its
//! own, and adds the result to the environment of the importer. It then lends that, read-only, to an elaborator for
//! `t`, and keeps what the elaborator has found: the declaration of `t`, its result, and its outcome for the caller.

mod batches;
mod bundled;
mod families;
mod imports;
mod inside;
mod items;
mod loader;
mod modules;
pub mod paths;

pub use bundled::BUNDLED;
pub use inside::Inside;
pub use loader::{Address, Disk, Loader};

use crate::calculus::print::Printer;
use crate::calculus::{Established, Names};
use crate::certificate;
use crate::language::elaborate::{Elaborator, Findings, Options, Tables, Trace};
use crate::language::environment::{Declaration, Environment, Space};
use crate::language::report::{Fault, Outcome};
use crate::language::source::{ReadError, Source};
use crate::language::syntax::{Parsed, Phrase, parse_expression};
use modules::{ModuleKey, Modules, Occasion};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

/// Receives each outcome in order, and says whether to go on.
pub(crate) type Sink<'s> = dyn FnMut(Outcome) -> bool + 's;

/// Checks texts, and answers questions about what they declare.
///
/// The files of one session share their imports, which are checked once. Names are looked up in the text that was
/// checked last. Everything that a session has checked stays in memory until it is dropped.
pub struct Session {
    tables: Tables,
    options: Options,
    loader: Rc<dyn Loader>,
    uses_threads: bool,
    /// Asked inside a family of pairs, whose outcomes reach the sink only when all its pairs are done.
    is_wanted: Rc<dyn Fn() -> bool>,
    modules: Modules,
    /// That of the file that was checked last.
    environment: Rc<Environment>,
    /// Of that file too, and not of its imports.
    trace: Trace,
    /// In the order of checking, imports included.
    results: Vec<Established>,
    /// The last trees of a long file. Freeing them takes a while, and a command that is about to end need not.
    unfreed: Vec<Parsed>,
    sought: Option<inside::Sought>,
}

/// A file that is being checked.
struct OpenFile {
    source: Arc<Source>,
    /// Its items so far.
    environment: Environment,
    options: Options,
    /// How many times its items are checked: more than once inside a family of pairs.
    runs: usize,
    /// Inside a family, what its items have come to. A result counts only if its item is `ok` for every pair.
    held: Option<Vec<families::Held>>,
}

/// What came of elaborating something that is no item of a file.
pub(crate) struct Answer<T> {
    pub value: Result<T, Fault>,
    /// Warnings, and uses of incomplete items.
    pub notes: Vec<Fault>,
}

impl Session {
    pub(crate) fn with_options(options: Options) -> Session {
        Session {
            tables: Tables::default(),
            options,
            loader: Rc::new(Disk),
            uses_threads: true,
            is_wanted: Rc::new(|| true),
            modules: Modules::default(),
            environment: Rc::default(),
            trace: Trace::default(),
            results: Vec::new(),
            unfreed: Vec::new(),
            sought: None,
        }
    }

    /// Reads imports through this loader, in place of the [`Disk`].
    #[must_use]
    pub fn with_loader(self, loader: impl Loader + 'static) -> Session {
        self.with_shared_loader(Rc::new(loader))
    }

    pub(crate) fn with_shared_loader(self, loader: Rc<dyn Loader>) -> Session {
        Session { loader, ..self }
    }

    /// Does all its work on the calling thread. Otherwise a long text is parsed on a second one, where one can be had.
    /// The results are the same.
    #[must_use]
    pub fn without_threads(self) -> Session {
        Session { uses_threads: false, ..self }
    }

    /// Once this says no, a family of pairs is left unfinished, and its outcomes are worthless.
    pub(crate) fn while_wanted(self, is_wanted: Rc<dyn Fn() -> bool>) -> Session {
        Session { is_wanted, ..self }
    }

    /// For a text whose names have been interned already, before anything is checked.
    pub(crate) fn with_names(mut self, names: Names) -> Session {
        self.tables.names = names;
        self
    }

    pub(crate) fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn tables(&self) -> &Tables {
        &self.tables
    }

    /// For work that makes expressions of its own, such as an export or a run.
    pub(crate) fn workbench(&mut self) -> (&mut Tables, &Environment) {
        (&mut self.tables, &self.environment)
    }

    pub(crate) fn environment(&self) -> &Environment {
        &self.environment
    }

    pub(crate) fn trace(&self) -> &Trace {
        &self.trace
    }

    pub(crate) fn results(&self) -> &[Established] {
        &self.results
    }

    /// A printer for reports on the file that was checked last.
    pub(crate) fn printer(&self) -> Printer<'_> {
        self.environment.printer(&self.tables.store, &self.tables.names)
    }

    /// The declaration of a name in the file that was checked last.
    pub(crate) fn find(&self, space: Space, name: &str) -> Option<&Rc<Declaration>> {
        self.environment.get(space, self.tables.names.find(name)?)
    }

    /// Says that this file will be checked, so that an import of it leaves its reports for then.
    pub(crate) fn announce(&mut self, path: &Path) {
        self.modules.announce(ModuleKey::of(&self.loader.locate(path)), path);
    }

    /// Every path that was named or imported, whether or not it could be read.
    pub(crate) fn paths_tried(&self) -> impl Iterator<Item = &Path> {
        self.modules.paths_tried()
    }

    /// Checks a file that the user has named. It is read by `read`, unless an import has checked it already.
    pub(crate) fn check_file(
        &mut self,
        path: &Path,
        read: impl FnOnce() -> Result<Source, ReadError>,
        sink: &mut Sink,
    ) -> Result<(), ReadError> {
        let address = self.loader.locate(path);
        let key = ModuleKey::of(&address);
        self.modules.note_tried(path);
        let held = self.modules.take_turn(&key);
        if let Some(environment) = self.modules.environment(&key) {
            self.environment = environment.clone();
            for outcome in held {
                if !sink(outcome) {
                    break;
                }
            }
        } else {
            self.check_named(&address, read()?, sink);
        }
        Ok(())
    }

    /// Checks a text as if it were the file at `path`.
    pub(crate) fn check_source(&mut self, source: Source, path: &Path, sink: &mut Sink) {
        self.check_named(&self.loader.locate(path), source, sink);
    }

    fn check_named(&mut self, address: &Address, source: Source, sink: &mut Sink) {
        self.trace = Trace::default();
        self.modules.open(ModuleKey::of(address), &source.name, &address.home, Occasion::Named);
        self.environment = self.check_open_module(source, self.options.clone(), sink);
    }

    /// Checks the module that was opened last, and closes it.
    fn check_open_module(&mut self, source: Source, options: Options, sink: &mut Sink) -> Rc<Environment> {
        let mut file = OpenFile::new(Arc::new(source), options);
        self.check_items(&mut file, sink);
        let environment = Rc::new(file.environment);
        self.modules.close(environment.clone());
        environment
    }

    /// The names of `std.pairs`. Those in force stay as they are.
    pub(crate) fn standard_pairs(&mut self) -> Rc<Environment> {
        let key = self.check_bundled("pairs", &mut |_| true).expect("the library has its pairs");
        self.modules.environment(&key).expect("they import nothing").clone()
    }

    /// Puts more names in force, where the file that was checked last leaves them free.
    pub(crate) fn offer(&mut self, more: &Environment) {
        let environment = Rc::make_mut(&mut self.environment);
        for declaration in more.declarations() {
            environment.offer(declaration.clone());
        }
    }

    /// Parses a text that is one term, process, sequent or scheme, such as an argument of a command, and lends an
    /// elaborator for its tree. That has the names of the file that was checked last, and declares none.
    pub(crate) fn elaborate_phrase<P: Phrase, T>(
        &mut self,
        source: &Arc<Source>,
        work: impl FnOnce(&mut Elaborator, &P) -> Result<T, Fault>,
    ) -> Answer<T> {
        let mut elaborator = Elaborator::new(&mut self.tables, &self.environment, source, &self.options);
        let value = parse_expression(&source.text, elaborator.names).and_then(|tree| work(&mut elaborator, &tree));
        let Findings { notes, notation, .. } = elaborator.finish();
        Rc::make_mut(&mut self.environment).extend(Vec::new(), notation);
        Answer { value, notes }
    }

    /// Adds a result that is no item of a file.
    pub(crate) fn establish(&mut self, result: Established) {
        self.results.push(result);
    }

    /// The certificate of some results of this session.
    pub(crate) fn certify(&self, results: &[Established]) -> Result<Vec<u8>, certificate::Rejection> {
        certificate::certify(&self.tables.store, &self.tables.names, &self.tables.archive, results)
    }
}
