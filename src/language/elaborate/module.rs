//! Files and imports. Each file is checked once, however often it is named or imported.

use super::{BUNDLED, Checker, Namespace, paths};
use crate::language::report::{Code, Fault, Outcome, Status, all_of, excerpt, nearest};
use crate::language::source::{ReadError, Source, Span};
use crate::language::syntax::ast::Import;
use crate::language::syntax::unquoted;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// Receives each outcome in order, and says whether to go on.
pub type Sink<'s> = dyn FnMut(Outcome) -> bool + 's;

/// What makes two modules the same.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// Both without links.
    File {
        path: PathBuf,
        home: PathBuf,
    },
    Bundled(&'static str),
}

/// A module, and the way by which it was reached.
struct Address {
    key: Key,
    path: PathBuf,
    /// The folder to which its imports are relative.
    home: PathBuf,
}

/// A module that is being checked.
struct Open {
    key: Key,
    name: String,
    home: PathBuf,
    /// The outermost of its importers that it imports in turn, by position, and the import that leads there.
    way_back: Option<(usize, Key)>,
    /// Whether it was only imported, and not named.
    is_import: bool,
}

struct Finished {
    namespace: Rc<Namespace>,
    name: String,
    /// Its import that led back to one of its importers, if it is part of a cycle.
    way_back: Option<Key>,
}

#[derive(Default)]
pub(super) struct Modules {
    finished: FxHashMap<Key, Finished>,
    /// Importers first.
    open: Vec<Open>,
    /// The files that are named and still to come, with their paths as given.
    announced: FxHashMap<Key, PathBuf>,
    /// The outcomes of announced files that an import has checked before their turn.
    held: FxHashMap<Key, Vec<Outcome>>,
    /// Texts that replace the files on disk, as in an editor.
    overlay: FxHashMap<PathBuf, String>,
    tried: BTreeSet<PathBuf>,
}

impl Address {
    fn of_file(path: &Path) -> Address {
        let home = paths::home_of(path);
        let key = Key::File { path: paths::real(path), home: paths::real(paths::or_here(&home)) };
        Address { key, path: path.into(), home }
    }
}

impl Modules {
    /// If this module is open, or its imports lead to one that is: the position of that one, and the names on the way.
    fn route_to_open<'m>(&'m self, mut key: &'m Key) -> Option<(usize, Vec<&'m str>)> {
        let mut route = Vec::new();
        loop {
            if let Some(position) = self.open.iter().position(|open| open.key == *key) {
                route.push(self.open[position].name.as_str());
                return Some((position, route));
            }
            let finished = self.finished.get(key)?;
            route.push(&finished.name);
            key = finished.way_back.as_ref()?;
        }
    }

    /// Refuses an import that is part of a cycle. Every one is refused, so it does not matter where a run enters it.
    fn require_no_cycle(&mut self, imported: &Key, span: Span) -> Result<(), Fault> {
        let Some((position, route)) = self.route_to_open(imported) else { return Ok(()) };
        let cycle: Vec<_> = self.open[position..].iter().map(|open| open.name.as_str()).chain(route).collect();
        let fault = Fault::new(Code::ImportCycle, span, "this import goes round in a circle")
            .fact("cycle", cycle.join(" → "))
            .help("move what these files share into a file that imports none of them");
        let own = self.open.len() - 1;
        let way_back = &mut self.open[own].way_back;
        if position < way_back.as_ref().map_or(own, |(outermost, _)| *outermost) {
            *way_back = Some((position, imported.clone()));
        }
        Err(fault)
    }

    /// Whether the module in hand is only imported, by a file of its own cycle. That file reports the cycle.
    pub(super) fn is_muted(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_import && open.way_back.is_some())
    }

    fn read(&self, Address { key, path, .. }: &Address) -> Result<Source, ReadError> {
        let given = match key {
            Key::Bundled(name) => BUNDLED.iter().find(|module| module.0 == *name).map(|module| module.1),
            Key::File { path, .. } => self.overlay.get(path).map(String::as_str),
        };
        match given {
            Some(text) => Ok(Source::new(path.display().to_string(), text)),
            // Opening a pipe or a terminal could wait for ever.
            None if path.exists() && !path.is_file() => {
                Err(ReadError::Io(std::io::Error::other("it is not a plain file")))
            }
            None => Source::read(path),
        }
    }
}

impl Checker {
    /// Says that this file will be checked, so that an import of it leaves its reports for then.
    pub fn announce(&mut self, path: &Path) {
        self.modules.announced.entry(Address::of_file(path).key).or_insert_with(|| path.into());
    }

    /// Makes imports of this file read this text.
    pub fn overlay(&mut self, path: &Path, text: String) {
        self.modules.overlay.insert(paths::real(path), text);
    }

    /// Every path that was named or imported, whether or not it could be read.
    pub fn paths_tried(&self) -> impl Iterator<Item = &Path> {
        self.modules.tried.iter().map(PathBuf::as_path)
    }

    pub fn check_file(&mut self, path: &Path, sink: &mut Sink) -> Result<(), ReadError> {
        let address = Address::of_file(path);
        self.modules.tried.insert(path.into());
        self.modules.announced.remove(&address.key);
        if let Some(finished) = self.modules.finished.get(&address.key) {
            self.namespace = Namespace::clone(&finished.namespace);
            self.modules.held.remove(&address.key).into_iter().flatten().all(sink);
        } else {
            self.check_module(&address, Source::read(path)?, false, sink);
        }
        Ok(())
    }

    /// Checks a text as if it were the file at `path`.
    pub fn check_source(&mut self, source: Source, path: &Path, sink: &mut Sink) {
        self.check_module(&Address::of_file(path), source, false, sink);
    }

    fn check_module(&mut self, address: &Address, source: Source, is_import: bool, sink: &mut Sink) {
        self.source = Arc::new(source);
        self.namespace = Namespace::default();
        self.modules.open.push(Open {
            key: address.key.clone(),
            name: self.source.name.clone(),
            home: address.home.clone(),
            way_back: None,
            is_import,
        });
        self.check_items(&self.source.clone().text, sink);
        if let Some(Open { key, name, way_back, .. }) = self.modules.open.pop() {
            let namespace = Rc::new(self.namespace.clone());
            self.modules.finished.insert(key, Finished { namespace, name, way_back: way_back.map(|(_, key)| key) });
        }
    }

    pub(super) fn import(&mut self, import: &Import, sink: &mut Sink) -> Result<(), Fault> {
        let (address, span) = self.locate(import)?;
        let key = &address.key;
        if !self.modules.finished.contains_key(key) && self.modules.route_to_open(key).is_none() {
            let source = self.modules.read(&address).map_err(|error| self.unreadable(&address.path, &error, span))?;
            self.check_import(&address, source, sink);
        }
        self.modules.require_no_cycle(key, span)?;
        let imported = self.modules.finished[key].namespace.clone();
        self.merge(&imported, span)
    }

    fn home(&self) -> &Path {
        self.modules.open.last().map_or(Path::new(""), |open| &open.home)
    }

    fn locate(&mut self, import: &Import) -> Result<(Address, Span), Fault> {
        match *import {
            Import::Bundled(ident) => {
                let wanted = self.names.text(ident.name);
                let modules = || BUNDLED.iter().map(|module| module.0);
                let name = modules().find(|&name| name == wanted).ok_or_else(|| {
                    let near = nearest(wanted, modules()).map(|near| format!("did you mean `std.{near}`?"));
                    Fault::new(
                        Code::ImportMissing,
                        ident.span,
                        format!("the library has no module `{}`", excerpt(wanted)),
                    )
                    .help(near.unwrap_or_else(|| format!("its modules are {}", all_of(modules()))))
                })?;
                let path = format!("std.{name}").into();
                Ok((Address { key: Key::Bundled(name), path, home: PathBuf::new() }, ident.span))
            }
            Import::File(span) => {
                let path = self.home().join(unquoted(&self.source.text[span.range()]));
                let address = Address::of_file(&paths::as_stored(&path));
                self.modules.tried.insert(path);
                Ok((address, span))
            }
        }
    }

    fn unreadable(&self, path: &Path, error: &ReadError, span: Span) -> Fault {
        let code = match error {
            ReadError::TooLarge => Code::LimitSize,
            ReadError::NoMemory => return Fault::out_of_memory(span),
            ReadError::Io(_) | ReadError::Binary | ReadError::Damaged { .. } => Code::ImportMissing,
        };
        let written = unquoted(&self.source.text[span.range()]);
        let module = written.trim_start_matches("std.").trim_end_matches(".lla");
        let cure = match paths::nearest_file(self.home(), written).filter(|near| near != written) {
            Some(near) if !path.is_file() => format!("did you mean `\"{near}\"`?"),
            None if BUNDLED.iter().any(|bundled| bundled.0 == module) => {
                format!("for the module of the library, write `import std.{module};`")
            }
            _ => "give the path of a text file, relative to the file that imports it".into(),
        };
        Fault::new(code, span, format!("cannot import `{}`: {error}", path.display())).help(cure)
    }

    /// Of a file that is only imported, only the faults are reported.
    fn check_import(&mut self, address: &Address, mut source: Source, sink: &mut Sink) {
        let importer = (self.source.clone(), std::mem::take(&mut self.namespace), self.options.clone());
        let named = self.modules.announced.get(&address.key).map(|path| path.display().to_string());
        if let Some(name) = &named {
            source.name = name.clone();
        }
        self.options.trace = false;
        let mut held = Vec::new();
        let mut filter = |outcome: Outcome| {
            if named.as_ref() == Some(&outcome.source.name) {
                held.push(outcome);
                return true;
            }
            outcome.status() == Status::Ok || sink(outcome)
        };
        self.check_module(address, source, named.is_none(), &mut filter);
        self.modules.held.insert(address.key.clone(), held);
        (self.source, self.namespace, self.options) = importer;
        self.item = Default::default();
    }

    /// Adds the imported names. One that would alias another keeps its first meaning, and the import fails.
    fn merge(&mut self, imported: &Namespace, span: Span) -> Result<(), Fault> {
        if self.namespace.gap.is_none() {
            self.namespace.gap = imported.gap.clone();
        }
        let mut clashes = Vec::new();
        for (&key, declaration) in &imported.declarations {
            let present = self.namespace.declarations.entry(key).or_insert_with(|| declaration.clone());
            if !Rc::ptr_eq(present, declaration) && !present.agrees_with(&declaration.meaning) {
                clashes.push((present.clone(), declaration));
            }
        }
        if let Some((present, clash)) =
            clashes.iter().min_by_key(|(_, clash)| (&clash.place.source.name, clash.place.span.start))
        {
            let fault = Fault::new(
                Code::NameDuplicate,
                span,
                format!("this import declares `{}` again", self.text(clash.name)),
            );
            let fault = self.point_at(fault, &present.place, "first declared").fact("again", clash.place.describe());
            return Err(fault.help("give one of them another name"));
        }
        let own = &mut self.namespace.notation;
        let other = imported.notation.clone();
        own.formulas.extend(other.formulas);
        own.types.extend(other.types);
        own.terms.extend(other.terms);
        own.implications.extend(other.implications);
        Ok(())
    }
}
