//! Imports run one way: down through the rooms of `src`, and with no circle among the modules of any folder.

mod imports;

use imports::{Imports, ModulePath};
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use std::collections::BTreeMap;
use std::path::Path;

/// Each imports only from earlier ones.
const ROOMS: [&str; 11] = [
    "memory",
    "kernel",
    "calculus",
    "certificate",
    "engines",
    "language",
    "session",
    "export",
    "assist",
    "api",
    "apps",
];

fn of_pieq() -> Imports {
    Imports::read(|module| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.join("/"));
        let files = [path.with_extension("rs"), path.join("mod.rs"), path.join("lib.rs")];
        files.iter().find_map(|file| std::fs::read_to_string(file).ok()).unwrap()
    })
}

fn level(module: &ModulePath) -> usize {
    let Some(room) = module.first() else { return ROOMS.len() };
    ROOMS.iter().position(|known| known == room).unwrap_or_else(|| panic!("`{room}` has no place among the rooms"))
}

fn upward_imports(imports: &Imports) -> Vec<String> {
    let upward = imports.edges().into_iter().filter(|(from, to)| level(from) < level(to));
    upward.map(|(from, to)| format!("{} → {}", from.join("::"), to.join("::"))).collect()
}

/// The groups of modules in one folder that import each other. A subfolder counts as one module. What a `mod.rs`
/// defines itself is common to its folder, so naming that makes no circle.
fn circles(imports: &Imports) -> Vec<Vec<String>> {
    let mut graph = DiGraph::new();
    let mut nodes = BTreeMap::new();
    for (from, to) in imports.edges() {
        let Some(parting) = from.iter().zip(&to).position(|(own, other)| own != other) else { continue };
        let [from, to] = [from, &to].map(|path| {
            let sibling = path[..=parting].join("::");
            *nodes.entry(sibling.clone()).or_insert_with(|| graph.add_node(sibling))
        });
        graph.add_edge(from, to, ());
    }
    let mut circles = Vec::new();
    for group in tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1) {
        let mut names: Vec<_> = group.iter().map(|&node| graph[node].clone()).collect();
        names.sort();
        circles.push(names);
    }
    circles
}

#[test]
fn no_room_imports_from_a_later_one() {
    assert_eq!(upward_imports(&of_pieq()), [""; 0]);
}

#[test]
fn no_modules_import_each_other() {
    assert_eq!(circles(&of_pieq()), [[""; 0]; 0]);
}

/// With the order of the rooms, this keeps the parser and egg out of `verify`, and reports out of the engines.
#[test]
fn each_large_crate_stays_in_its_place() {
    let imports = of_pieq();
    let places = [
        ("egg", "engines"),
        ("chumsky", "language::syntax"),
        ("logos", "language::syntax"),
        ("miette", "language::report"),
        ("clap", "apps"),
        ("indicatif", "apps"),
    ];
    for (name, place) in places {
        let users = imports.users_of(name);
        assert!(!users.is_empty(), "nothing uses {name}");
        for user in users {
            assert!(user.join("::").starts_with(place), "{} uses {name}", user.join("::"));
        }
    }
}

#[test]
fn an_import_is_seen_however_it_is_written() {
    let with = |store: &str| {
        Imports::read(|module| {
            let text = match module.join("::").as_str() {
                "" => "mod kernel; mod language;",
                "kernel" => "mod rule; mod store; pub use rule::Rule; pub struct Refusal;",
                "kernel::rule" => "use super::store::Store;",
                "kernel::store" => store,
                _ => "pub struct Span;",
            };
            text.into()
        })
    };
    for text in [
        "use crate::language::Span;",
        "use crate::{language::Span as Place};",
        "use super::super::language::*;",
        "fn f(_: Vec<crate::language::Span>) {}",
        "fn f() { assert!(x: (crate::language::Span)); }",
    ] {
        assert_eq!(upward_imports(&with(text)), ["kernel::store → language"], "{text}");
    }
    for text in ["use super::rule::Rule;", "use super::Rule;", "use crate::kernel; fn f(_: kernel::Rule) {}"] {
        assert_eq!(circles(&with(text)), [["kernel::rule", "kernel::store"]], "{text}");
    }
    let harmless = with("use super::Refusal; #[cfg(test)] use crate::language::Span;");
    assert!(upward_imports(&harmless).is_empty() && circles(&harmless).is_empty());
}
