//! Which files are checked, which are being checked, and which import each other in a circle.
//!
//! Each file is checked once, however often it is named or imported.

use super::loader::Address;
use crate::language::environment::Environment;
use crate::language::report::{Fault, Outcome};
use crate::language::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// What makes two modules the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ModuleKey {
    File([PathBuf; 2]),
    Bundled(&'static str),
}

/// Why a module is checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    Named,
    OnlyImported,
}

struct OpenModule {
    key: ModuleKey,
    name: String,
    home: PathBuf,
    occasion: Occasion,
    way_back: Option<WayBack>,
}

/// An import that leads back to an importer.
struct WayBack {
    /// The position of the outermost importer that is reached.
    importer: usize,
    import: ModuleKey,
}

struct FinishedModule {
    environment: Rc<Environment>,
    name: String,
    /// Its import that led back to one of its importers, if it is part of a cycle.
    way_back: Option<ModuleKey>,
}

#[derive(Default)]
pub struct Modules {
    finished: FxHashMap<ModuleKey, FinishedModule>,
    /// Importers first.
    open: Vec<OpenModule>,
    /// The files that are named and still to come, with their paths as given.
    announced: FxHashMap<ModuleKey, PathBuf>,
    /// The outcomes of announced files that an import has checked before their turn.
    held: FxHashMap<ModuleKey, Vec<Outcome>>,
    tried: BTreeSet<PathBuf>,
}

impl ModuleKey {
    pub fn of(address: &Address) -> ModuleKey {
        ModuleKey::File(address.identity.clone())
    }
}

impl Modules {
    pub fn note_tried(&mut self, path: &Path) {
        self.tried.insert(path.into());
    }

    pub fn paths_tried(&self) -> impl Iterator<Item = &Path> {
        self.tried.iter().map(PathBuf::as_path)
    }

    pub fn announce(&mut self, key: ModuleKey, path: &Path) {
        self.announced.entry(key).or_insert_with(|| path.into());
    }

    /// The path by which a file was announced, if its turn is still to come.
    pub fn announced_as(&self, key: &ModuleKey) -> Option<&Path> {
        self.announced.get(key).map(PathBuf::as_path)
    }

    pub fn hold(&mut self, key: ModuleKey, outcomes: Vec<Outcome>) {
        self.held.insert(key, outcomes);
    }

    /// The turn of a named file has come. Returns the outcomes that were held for it.
    pub fn take_turn(&mut self, key: &ModuleKey) -> Vec<Outcome> {
        self.announced.remove(key);
        self.held.remove(key).unwrap_or_default()
    }

    pub fn open(&mut self, key: ModuleKey, name: &str, home: &Path, occasion: Occasion) {
        self.open.push(OpenModule { key, name: name.into(), home: home.into(), occasion, way_back: None });
    }

    /// Finishes the module that was opened last.
    pub fn close(&mut self, environment: Rc<Environment>) {
        if let Some(OpenModule { key, name, way_back, .. }) = self.open.pop() {
            self.finished.insert(key, FinishedModule { environment, name, way_back: way_back.map(|way| way.import) });
        }
    }

    /// That of a finished module.
    pub fn environment(&self, key: &ModuleKey) -> Option<&Rc<Environment>> {
        self.finished.get(key).map(|finished| &finished.environment)
    }

    pub fn is_unread(&self, key: &ModuleKey) -> bool {
        !self.finished.contains_key(key) && self.open.iter().all(|open| open.key != *key)
    }

    /// The folder to which the imports of the module in hand are relative.
    pub fn home(&self) -> &Path {
        self.open.last().map_or(Path::new(""), |open| &open.home)
    }

    /// Whether the module in hand is only imported, by a file of its own cycle. That file reports the cycle.
    pub fn is_muted(&self) -> bool {
        self.open.last().is_some_and(|open| open.occasion == Occasion::OnlyImported && open.way_back.is_some())
    }

    /// If this module is open, or its imports lead to one that is: the position of that one, and the names on the way.
    fn route_to_open<'m>(&'m self, mut key: &'m ModuleKey) -> Option<(usize, Vec<&'m str>)> {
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
    pub fn require_no_cycle(&mut self, imported: &ModuleKey, span: Span) -> Result<(), Fault> {
        let Some((importer, route)) = self.route_to_open(imported) else { return Ok(()) };
        let files: Vec<_> = self.open[importer..].iter().map(|open| open.name.as_str()).chain(route).collect();
        let fault = crate::language::imports::cycle(&files, span);
        let own = self.open.len() - 1;
        let way_back = &mut self.open[own].way_back;
        if importer < way_back.as_ref().map_or(own, |known| known.importer) {
            *way_back = Some(WayBack { importer, import: imported.clone() });
        }
        Err(fault)
    }
}
