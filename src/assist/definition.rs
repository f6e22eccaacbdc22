//! Where a name is declared.

use super::probe::Probe;
use super::workspace::Workspace;
use crate::language::source::Place;
use crate::language::syntax::ast::{Import, ItemKind};
use crate::language::syntax::unquoted;

pub enum Definition {
    /// In the document, or in a module that it imports.
    Declared(Place),
    /// The whole module `std.NAME`, by that name. It may not exist.
    Bundled(String),
    /// A whole file, by the path that its import has. It may not exist.
    File(String),
}

pub fn definition(workspace: &Workspace, offset: u32) -> Option<Definition> {
    let document = workspace.document;
    let word = document.word_at(offset)?;
    let item = document.item_at(offset)?;
    if let Ok(parsed) = &document.items[item]
        && let ItemKind::Import(import) = &parsed.kind
    {
        return Some(match import {
            Import::Bundled(module) => Definition::Bundled(format!("std.{}", document.names.text(module.name))),
            Import::File(path) => Definition::File(unquoted(document.written(*path)).into()),
        });
    }
    let probe = Probe::trace(workspace, item);
    let declaration = probe.declaration(word)?;
    Some(Definition::Declared(declaration.place.clone()))
}
