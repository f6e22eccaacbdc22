//! Files and imports. Each file is checked once, however often it is named or imported.

use super::{BUNDLED, Checker, Namespace};
use crate::limits::spawn_deep;
use crate::report::{Code, Fault, Outcome, Status, all_of, excerpt, nearest};
use crate::syntax::ast::Import;
use crate::syntax::{Batch, Parsed, ReadError, Source, Span, Splitter, unquoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, mpsc};

/// How many batches the parser may be ahead of the checker.
const BATCHES_AHEAD: usize = 3;

/// Receives each outcome in order, and says whether to go on.
pub type Sink<'s> = dyn FnMut(Outcome) -> bool + 's;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    File(PathBuf),
    Bundled(&'static str),
}

#[derive(Default)]
pub(super) struct Modules {
    finished: FxHashMap<Key, Rc<Namespace>>,
    /// The files being checked, importers first, each with its name and its path as given.
    open: Vec<(Key, String, PathBuf)>,
    /// The files that are named and still to come.
    announced: FxHashSet<Key>,
    /// The outcomes of announced files that an import has checked before their turn.
    held: FxHashMap<Key, Vec<Outcome>>,
    /// Texts that replace the files on disk, as in an editor.
    overlay: FxHashMap<Key, String>,
    /// An import that has led back to this open file, by this route. The files in between are abandoned, and the fault
    /// is reported once, on the import that started the cycle.
    pub cycle: Option<(usize, String)>,
}

fn key_of(path: &Path) -> Key {
    Key::File(path.canonicalize().unwrap_or_else(|_| path.into()))
}

impl Checker {
    /// Says that this file will be checked, so that an import of it leaves its reports for then.
    pub fn announce(&mut self, path: &Path) {
        self.modules.announced.insert(key_of(path));
    }

    /// Makes imports of this file read this text.
    pub fn overlay(&mut self, path: &Path, text: String) {
        self.modules.overlay.insert(key_of(path), text);
    }

    /// The files on disk that have been checked, imports included.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.modules
            .finished
            .keys()
            .filter_map(|key| if let Key::File(path) = key { Some(path.as_path()) } else { None })
    }

    pub fn check_file(&mut self, path: &Path, sink: &mut Sink) -> Result<(), ReadError> {
        let key = key_of(path);
        self.modules.announced.remove(&key);
        if let Some(namespace) = self.modules.finished.get(&key) {
            self.namespace = Namespace::clone(namespace);
            self.modules.held.remove(&key).into_iter().flatten().all(sink);
        } else {
            self.check_source(Source::read(path)?, path, sink);
        }
        Ok(())
    }

    /// Checks a text as if it were the file at `path`.
    pub fn check_source(&mut self, source: Source, path: &Path, sink: &mut Sink) {
        self.check_module(key_of(path), source, path, sink);
    }

    fn check_module(&mut self, key: Key, source: Source, path: &Path, sink: &mut Sink) {
        let source = Arc::new(source);
        self.modules.open.push((key.clone(), source.name.clone(), path.into()));
        (self.source, self.namespace) = (source.clone(), Namespace::default());
        self.check_items(&source.text, sink);
        self.modules.open.pop();
        if self.modules.cycle.is_none() {
            self.modules.finished.insert(key, Rc::new(self.namespace.clone()));
        }
    }

    /// A file of several batches is parsed on a second thread. Names are interned on this one, in a fixed order, so
    /// that nothing depends on timing.
    fn check_items(&mut self, text: &str, sink: &mut Sink) {
        let mut splitter = Splitter::new(text, &mut self.names);
        let Some(first) = splitter.batch(&mut self.names) else { return };
        if splitter.is_finished() {
            first.parse(text).iter().all(|item| self.check_item(item, sink));
            return;
        }
        std::thread::scope(|scope| {
            // Each request also hands back checked items, since freeing them is work too.
            let (requests, batches) = mpsc::channel::<(Batch, Vec<Parsed>)>();
            let (replies, parsed) = mpsc::channel();
            spawn_deep(scope, move || {
                batches.iter().try_for_each(|(batch, _)| replies.send(batch.parse(text))).is_ok()
            });
            let (mut next, mut ahead, mut checked) = (Some(first), 0, Vec::new());
            loop {
                while ahead < BATCHES_AHEAD
                    && let Some(batch) = next.take().or_else(|| splitter.batch(&mut self.names))
                {
                    ahead += usize::from(requests.send((batch, std::mem::take(&mut checked))).is_ok());
                }
                let Some(items) = (ahead > 0).then(|| parsed.recv().ok()).flatten() else { break };
                if !items.iter().all(|item| self.check_item(item, sink)) {
                    break;
                }
                (ahead, checked) = (ahead - 1, items);
            }
        });
    }

    pub(super) fn import(&mut self, import: &Import, sink: &mut Sink) -> Result<(), Fault> {
        let (key, path, span) = self.locate(import)?;
        if let Some(position) = self.modules.open.iter().position(|(open, ..)| *open == key) {
            let cycle = self.modules.open[position..].iter().chain(&self.modules.open[position..=position]);
            let route = cycle.map(|(_, name, _)| name.as_str()).collect::<Vec<_>>().join(" → ");
            self.modules.cycle = Some((position, route));
        } else if !self.modules.finished.contains_key(&key) {
            let source = self.read(&key, &path).map_err(|error| {
                let code = if matches!(error, ReadError::TooLarge) { Code::LimitSize } else { Code::ImportMissing };
                Fault::new(code, span, format!("cannot import `{}`: {error}", path.display()))
                    .help("give the path of a text file, relative to the file that imports it")
            })?;
            self.check_import(&key, source, &path, sink);
        }
        let innermost = self.modules.open.len() - 1;
        if let Some((_, route)) = self.modules.cycle.take_if(|(position, _)| *position == innermost) {
            return Err(Fault::new(Code::ImportCycle, span, "this import goes round in a circle")
                .fact("cycle", route)
                .help("move what these files share into a file that imports none of them"));
        }
        self.modules.finished.get(&key).cloned().map_or(Ok(()), |imported| self.merge(&imported, span))
    }

    fn locate(&self, import: &Import) -> Result<(Key, PathBuf, Span), Fault> {
        match *import {
            Import::Bundled(ident) => {
                let (wanted, modules) = (self.names.text(ident.name), || BUNDLED.iter().map(|module| module.0));
                let name = modules().find(|&name| name == wanted).ok_or_else(|| {
                    let near = nearest(wanted, modules()).map(|near| format!("did you mean `std.{near}`?"));
                    Fault::new(
                        Code::ImportMissing,
                        ident.span,
                        format!("the library has no module `{}`", excerpt(wanted)),
                    )
                    .help(near.unwrap_or_else(|| format!("its modules are {}", all_of(modules()))))
                })?;
                Ok((Key::Bundled(name), format!("std.{name}").into(), ident.span))
            }
            Import::File(span) => {
                let written = unquoted(&self.source.text[span.range()]);
                let folder = self.modules.open.last().and_then(|(.., path)| path.parent()).unwrap_or(Path::new(""));
                let path = folder.join(written);
                Ok((key_of(&path), path, span))
            }
        }
    }

    fn read(&self, key: &Key, path: &Path) -> Result<Source, ReadError> {
        let bundled = BUNDLED.iter().find(|module| *key == Key::Bundled(module.0)).map(|module| module.1);
        match bundled.or(self.modules.overlay.get(key).map(String::as_str)) {
            Some(text) => Ok(Source::new(path.display().to_string(), text)),
            // Opening a pipe or a terminal could wait for ever.
            None if path.exists() && !path.is_file() => {
                Err(ReadError::Io(std::io::Error::other("it is not a plain file")))
            }
            None => Source::read(path),
        }
    }

    /// Of a file that is only imported, only the faults are reported.
    fn check_import(&mut self, key: &Key, source: Source, path: &Path, sink: &mut Sink) {
        let importer = (self.source.clone(), std::mem::take(&mut self.namespace), self.options.clone());
        let (is_announced, name, mut held) = (self.modules.announced.contains(key), source.name.clone(), Vec::new());
        self.options.trace = false;
        let mut filter = |outcome: Outcome| {
            if is_announced && outcome.source.name == name {
                held.push(outcome);
                return true;
            }
            outcome.status() == Status::Ok || sink(outcome)
        };
        self.check_module(key.clone(), source, path, &mut filter);
        self.modules.held.insert(key.clone(), held);
        (self.source, self.namespace, self.options) = importer;
        self.item = Default::default();
    }

    /// Adds the imported names. One that would alias another keeps its first meaning, and the import fails.
    fn merge(&mut self, imported: &Namespace, span: Span) -> Result<(), Fault> {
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
        let (own, other) = (&mut self.namespace.notation, imported.notation.clone());
        own.formulas.extend(other.formulas);
        own.types.extend(other.types);
        own.terms.extend(other.terms);
        own.implications.extend(other.implications);
        Ok(())
    }
}
