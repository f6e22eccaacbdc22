//! Reads which module of the crate names which. Code under `#[cfg(test)]` is left out.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use syn::visit::{self, Visit};

/// The names from the root of the crate down, such as `["engines", "search"]`.
pub type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name that a `use` brings in stands for.
    uses: BTreeMap<String, Vec<String>>,
    /// Every path in it, as it is written.
    paths: Vec<Vec<String>>,
    children: Vec<String>,
}

#[derive(Default)]
pub struct Imports {
    modules: BTreeMap<ModulePath, Module>,
}

impl Imports {
    /// `text_of` gives the text of each module.
    pub fn read(text_of: impl Fn(&[String]) -> String) -> Imports {
        let mut imports = Imports::default();
        let mut pending = vec![ModulePath::new()];
        while let Some(path) = pending.pop() {
            let mut module = Module::default();
            module.visit_file(&syn::parse_file(&text_of(&path)).unwrap());
            pending.extend(module.children.iter().map(|child| joined(&path, child)));
            imports.modules.insert(path, module);
        }
        imports
    }

    /// Each module with each other one that defines something that it names.
    pub fn edges(&self) -> BTreeSet<(&ModulePath, ModulePath)> {
        let mut edges = BTreeSet::new();
        for (from, module) in &self.modules {
            for to in module.paths.iter().filter_map(|path| self.home(from, path)) {
                if to != *from {
                    edges.insert((from, to));
                }
            }
        }
        edges
    }

    /// The modules that name another crate.
    pub fn users_of(&self, name: &str) -> Vec<&ModulePath> {
        let names_it = |module: &Module| module.paths.iter().any(|path| path.len() > 1 && path[0] == name);
        self.modules.iter().filter(|(_, module)| names_it(module)).map(|(path, _)| path).collect()
    }

    /// The module that defines what a path in `from` names, through any re-export. `None` for another crate.
    fn home(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut here = from.clone();
        for (position, segment) in path.iter().enumerate() {
            let module = &self.modules[&here];
            match segment.as_str() {
                "crate" => here.clear(),
                "self" => {}
                "super" => here.truncate(here.len() - 1),
                _ if module.children.contains(segment) => here.push(segment.clone()),
                _ => {
                    return match module.uses.get(segment).filter(|used| used[0] != *segment) {
                        Some(used) => self.home(&here, &[used, &path[position + 1..]].concat()),
                        None => (position > 0).then_some(here),
                    };
                }
            }
        }
        Some(here)
    }
}

fn joined(path: &[String], name: &impl ToString) -> Vec<String> {
    [path, &[name.to_string()]].concat()
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.into_iter().any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(inner) => self.add_use(&joined(prefix, &inner.ident), &inner.tree),
            syn::UseTree::Name(last) if last.ident == "self" => self.bind(prefix.last().unwrap(), prefix.to_vec()),
            syn::UseTree::Name(last) => self.bind(&last.ident, joined(prefix, &last.ident)),
            syn::UseTree::Rename(last) => self.bind(&last.rename, joined(prefix, &last.ident)),
            syn::UseTree::Glob(_) => self.paths.push(prefix.to_vec()),
            syn::UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(prefix, tree);
                }
            }
        }
    }

    fn bind(&mut self, name: &impl ToString, path: Vec<String>) {
        self.paths.push(path.clone());
        self.uses.insert(name.to_string(), path);
    }

    /// The arguments of a macro have no syntax tree, so any words joined by `::` count as a path.
    fn add_paths_in(&mut self, tokens: TokenStream) {
        let mut path = Vec::new();
        let mut colons = 0;
        for token in tokens {
            if matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':') {
                colons += 1;
                continue;
            }
            if colons != 2 {
                self.add_path(std::mem::take(&mut path));
            }
            colons = 0;
            match token {
                TokenTree::Ident(word) => path.push(word.to_string()),
                TokenTree::Group(group) => self.add_paths_in(group.stream()),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
        self.add_path(path);
    }

    /// A single word is defined here, or has its own `use`.
    fn add_path(&mut self, path: Vec<String>) {
        if path.len() > 1 {
            self.paths.push(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if !is_for_tests(&item.attrs) {
            assert!(item.content.is_none(), "the module `{}` should have a file of its own", item.ident);
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.add_use(&[], &item.tree);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add_path(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_paths_in(call.tokens.clone());
        visit::visit_macro(self, call);
    }

    /// `pub(in …)` says who may look, and imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}
