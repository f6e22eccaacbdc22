//! The graph of the states of a process, as text, DOT and JSON.

use crate::calculus::expression::free_channels;
use crate::engines::run::Exploration;
use crate::language::report::counted;
use crate::language::running::{Lettering, describe_label};
use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;
use serde_json::json;

/// The length, in bytes, at which a process in a picture is cut.
const PICTURED_BYTES: usize = 160;
const UNCUT: usize = usize::MAX;

/// What is known of the edges that leave a state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outgoing {
    Known,
    /// It is known to have none.
    Stuck,
    /// The budget ran out first.
    Unexplored,
}

struct WrittenState {
    process: String,
    outgoing: Outgoing,
}

/// The states and the labels of an exploration, written out.
type WrittenGraph = DiGraph<WrittenState, String>;

/// Cuts each process at `limit` bytes.
fn write_out(search: &Exploration, lettering: Lettering, limit: usize) -> WrittenGraph {
    let store = &search.space.store;
    let states = &search.space.states;
    // Names that actions reveal are spelt alike everywhere; bound names are spelt anew in each state. So each printer
    // first meets the free names of the start, and then the revealed ones in order, as many as it needs.
    let shared = free_channels(store, states[0].process);
    let revealed = search.space.revealed();
    let printer_knowing = |count: usize, limit: usize| {
        let mut printer = lettering.printer(store).cut_at(limit);
        printer.reserve(shared.iter().copied());
        for &name in &revealed[..count] {
            printer.name(name);
        }
        printer
    };
    let write_state = |state: usize| {
        let process = states[state].process;
        let free = FxHashSet::from_iter(free_channels(store, process));
        let needed = revealed.iter().rposition(|name| free.contains(name)).map_or(0, |last| last + 1);
        WrittenState { process: printer_knowing(needed, limit).process(process), outgoing: outgoing(search, state) }
    };
    let mut labels = printer_knowing(revealed.len(), UNCUT);
    search.graph.map(|node, _| write_state(node.index()), |_, label| describe_label(label, &mut labels, lettering))
}

fn outgoing(search: &Exploration, state: usize) -> Outgoing {
    if !search.discovery(state).is_expanded {
        Outgoing::Unexplored
    } else if search.is_stuck(state) {
        Outgoing::Stuck
    } else {
        Outgoing::Known
    }
}

fn count(graph: &WrittenGraph, outgoing: Outgoing) -> usize {
    graph.node_weights().filter(|state| state.outgoing == outgoing).count()
}

/// Each state with its edges below it, and then a line of totals.
pub fn text(search: &Exploration, lettering: Lettering) -> String {
    let graph = write_out(search, lettering, UNCUT);
    let tail = lettering.symbol("─", "-");
    let head = lettering.symbol("→", "->");
    let width = (graph.node_count() - 1).to_string().len();
    let indent = " ".repeat(width + 4);
    let mut text = String::new();
    for node in graph.node_indices() {
        text += &format!("{:>width$}  {}\n", node.index(), graph[node].process);
        let mut edges: Vec<_> = graph.edges(node).collect();
        edges.sort_unstable_by_key(EdgeRef::id);
        for edge in edges {
            text += &format!("{indent}{tail}{}{head} {}\n", edge.weight(), edge.target().index());
        }
        match graph[node].outgoing {
            Outgoing::Known => {}
            Outgoing::Stuck => text += &format!("{indent}stuck\n"),
            Outgoing::Unexplored => text += &format!("{indent}not explored\n"),
        }
    }
    let states = counted(graph.node_count(), "state");
    let edges = counted(graph.edge_count(), "edge");
    text += &format!("{states}, {edges}, {} stuck", count(&graph, Outgoing::Stuck));
    let unexplored = count(&graph, Outgoing::Unexplored);
    if unexplored > 0 {
        text += &format!(", {unexplored} not explored");
    }
    text + "\n"
}

/// For Graphviz. The start has a thick frame, a stuck state a double one, and an unexplored state a dashed one.
pub fn dot(search: &Exploration, lettering: Lettering) -> String {
    let graph = write_out(search, lettering, PICTURED_BYTES);
    let attributes = |_, (node, _): (NodeIndex, _)| {
        let outline = match graph[node].outgoing {
            Outgoing::Known => "",
            Outgoing::Stuck => " peripheries = 2",
            Outgoing::Unexplored => " style = dashed",
        };
        let thickness = if node.index() == 0 { " penwidth = 2" } else { "" };
        format!("shape = box{outline}{thickness} ")
    };
    let texts = graph.map(|_, state| &state.process, |_, label| label);
    Dot::with_attr_getters(&texts, &[] as &[Config], &|_, _| String::new(), &attributes).to_string()
}

/// One object, with the lists `states` and `edges`.
pub fn json(search: &Exploration, lettering: Lettering) -> String {
    let graph = write_out(search, lettering, UNCUT);
    let mut states = Vec::new();
    for (id, state) in graph.node_weights().enumerate() {
        let stuck = state.outgoing == Outgoing::Stuck;
        let explored = state.outgoing != Outgoing::Unexplored;
        states.push(json!({ "id": id, "process": state.process, "stuck": stuck, "explored": explored }));
    }
    let mut edges = Vec::new();
    for edge in graph.edge_references() {
        edges.push(json!({ "from": edge.source().index(), "label": edge.weight(), "to": edge.target().index() }));
    }
    let complete = count(&graph, Outgoing::Unexplored) == 0;
    format!("{}\n", json!({ "complete": complete, "states": states, "edges": edges }))
}
