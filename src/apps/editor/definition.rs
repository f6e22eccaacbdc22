//! Where a name is declared.

use super::document::span_of;
use super::positions::Mapped;
use super::probe::Probe;
use super::work::Context;
use crate::language::elaborate::BUNDLED;
use crate::language::elaborate::paths::{as_stored, home_of, real};
use crate::language::source::{Source, Span};
use crate::language::syntax::ast::{Import, ItemKind};
use lsp_types::{Location, Range, Url};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

/// The bundled modules as read-only files, which every editor can open. They are written when first asked for.
#[derive(Default)]
pub struct Library(Mutex<Option<tempfile::TempDir>>);

impl Library {
    /// The file of `std.NAME`.
    fn file(&self, module: &str) -> Option<PathBuf> {
        let (name, text) = BUNDLED.iter().find(|bundled| module.strip_prefix("std.") == Some(bundled.0))?;
        let mut folder = self.0.lock().ok()?;
        if folder.is_none() {
            *folder = tempfile::Builder::new().prefix("pieq-std-").tempdir().ok();
        }
        let path = folder.as_ref()?.path().join(format!("{name}.lla"));
        if !path.exists() {
            std::fs::write(&path, text).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }

    pub fn remove(&self) {
        drop(self.0.lock().map(|mut folder| folder.take()));
    }
}

pub fn definition(context: &Context, offset: u32) -> Option<Location> {
    let syntax = context.document.syntax();
    let word = syntax.word_at(offset)?;
    let item = syntax.item_at(offset)?;
    let imported = match syntax.items[item].as_ref().map(|item| &item.kind) {
        Ok(ItemKind::Import(Import::Bundled(module))) => {
            context.library.file(&format!("std.{}", syntax.names.text(module.name)))?
        }
        Ok(ItemKind::Import(Import::File(path))) => {
            as_stored(&home_of(&context.document.path).join(crate::language::syntax::unquoted(syntax.written(*path))))
        }
        _ => {
            let probe = Probe::trace(context, item, syntax.written(span_of(&syntax.items[item])));
            let place = &probe.declaration(word)?.place;
            return locate(context, &place.source, place.span);
        }
    };
    imported.is_file().then_some(Location::new(uri_of(&imported)?, Range::default()))
}

/// The place in the editor of a span of the document or of an import.
pub fn locate(context: &Context, source: &Source, span: Span) -> Option<Location> {
    let own = &context.document.syntax().mapped;
    if source.name == own.source.name {
        return Some(Location::new(context.document.uri.clone(), own.range(span)));
    }
    let path = context.library.file(&source.name).unwrap_or_else(|| source.name.as_str().into());
    if let Some(open) = context.open.iter().find(|open| real(&open.path) == real(&path)) {
        return Some(Location::new(open.uri.clone(), open.syntax().mapped.range(span)));
    }
    // Columns count the accents as the file has them. An editor drops the byte-order mark when it opens one.
    let stored = std::fs::read_to_string(&path).ok();
    let written = stored.as_deref().unwrap_or(&source.text).trim_start_matches('\u{feff}');
    Some(Location::new(uri_of(&path)?, Mapped::new(String::new(), written).range(span)))
}

/// Links are kept where they can be, since the editor knows the file by the path that the user took.
fn uri_of(path: &Path) -> Option<Url> {
    let goes_up = path.components().any(|component| component == Component::ParentDir);
    Url::from_file_path(if goes_up { path.canonicalize() } else { std::path::absolute(path) }.ok()?).ok()
}
