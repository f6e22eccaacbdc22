//! The item `import`.

use super::bundled::BUNDLED;
use super::loader::Address;
use super::modules::{ModuleKey, Occasion};
use super::{OpenFile, Session, Sink};
use crate::language::elaborate::Options;
use crate::language::imports::{self, Guess};
use crate::language::report::{Fault, Status};
use crate::language::source::{ReadError, Source, Span};
use crate::language::syntax::ast::Import;
use crate::language::syntax::unquoted;
use std::path::Path;

impl Session {
    pub(super) fn import(&mut self, file: &mut OpenFile, import: &Import, sink: &mut Sink) -> Result<(), Fault> {
        let (key, span) = match *import {
            Import::Bundled(ident) => {
                let wanted = self.tables.names.text(ident.name).to_string();
                let missing = || {
                    imports::no_such_module(&wanted, &Vec::from_iter(BUNDLED.iter().map(|&(name, _)| name)), ident.span)
                };
                (self.check_bundled(&wanted, sink).ok_or_else(missing)?, ident.span)
            }
            Import::File(span) => {
                (self.check_imported_file(unquoted(&file.source.text[span.range()]), span, sink)?, span)
            }
        };
        self.modules.require_no_cycle(&key, span)?;
        let imported = self.modules.environment(&key).expect("a module that is in no cycle is finished");
        file.environment
            .import(imported)
            .map_err(|clash| imports::clash(&clash, &self.tables.names, &file.source, span))
    }

    /// `None` if the library has no such module.
    pub(super) fn check_bundled(&mut self, wanted: &str, sink: &mut Sink) -> Option<ModuleKey> {
        let &(name, text) = BUNDLED.iter().find(|(name, _)| *name == wanted)?;
        let key = ModuleKey::Bundled(name);
        if self.modules.is_unread(&key) {
            self.check_import(&key, Source::new(format!("std.{name}"), text), Path::new(""), sink);
        }
        Some(key)
    }

    fn check_imported_file(&mut self, written: &str, span: Span, sink: &mut Sink) -> Result<ModuleKey, Fault> {
        let path = self.modules.home().join(written);
        self.modules.note_tried(&path);
        let address = self.loader.locate(&path);
        let key = ModuleKey::of(&address);
        if self.modules.is_unread(&key) {
            let source = self.read(&address);
            let source =
                source.map_err(|error| imports::unreadable(&address.path, &error, self.guess(written), span))?;
            self.check_import(&key, source, &address.home, sink);
        }
        Ok(key)
    }

    fn read(&self, address: &Address) -> Result<Source, ReadError> {
        Source::decode(address.path.display().to_string(), self.loader.read(&address.path)?)
    }

    fn guess<'w>(&self, written: &'w str) -> Option<Guess<'w>> {
        if let Some(near) = self.loader.nearest(self.modules.home(), written) {
            return Some(Guess::File(near));
        }
        let module = written.trim_start_matches("std.").trim_end_matches(".lla");
        BUNDLED.iter().any(|(name, _)| *name == module).then_some(Guess::LibraryModule(module))
    }

    /// Of a file that is only imported, only the faults are reported. Those of one that is named too wait for its turn.
    fn check_import(&mut self, key: &ModuleKey, mut source: Source, home: &Path, sink: &mut Sink) {
        let named = self.modules.announced_as(key).map(|path| path.display().to_string());
        if let Some(name) = &named {
            source.name = name.clone();
        }
        let occasion = if named.is_some() { Occasion::Named } else { Occasion::OnlyImported };
        self.modules.open(key.clone(), &source.name, home, occasion);
        let mut held = Vec::new();
        let options = Options { trace: false, ..self.options.clone() };
        self.check_open_module(source, options, &mut |outcome| {
            if named.as_ref() == Some(&outcome.source.name) {
                held.push(outcome);
                return true;
            }
            outcome.status() == Status::Ok || sink(outcome)
        });
        self.modules.hold(key.clone(), held);
    }
}
