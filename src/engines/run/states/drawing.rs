//! The graph of states as text, DOT and JSON.

use super::graph::Exploration;
use crate::calculus::expression::free_channels;
use crate::engines::run::Style;
use crate::language::report::counted;
use petgraph::dot::{Config, Dot};
use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;
use serde_json::json;

/// The length, in bytes, at which a process in a picture is cut.
const PICTURED_BYTES: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Expanded,
    Stuck,
    Unexplored,
}

/// The states and edges of an exploration, written out.
pub struct Drawing {
    graph: DiGraph<(String, Status), String>,
    arrow: [&'static str; 2],
}

impl Drawing {
    /// `for_picture` cuts long processes.
    pub fn of(search: &Exploration, style: Style, for_picture: bool) -> Drawing {
        let store = &search.space.store;
        let states = &search.space.states;
        // Names that actions reveal are spelt alike everywhere; bound names are spelt anew in each state.
        let shared = free_channels(store, states[0].process);
        let revealed = search.space.revealed();
        let primed = |limit, count| {
            let mut printer = style.printer(store).cut_at(limit);
            printer.reserve(shared.iter().copied());
            for &name in &revealed[..count] {
                printer.name(name);
            }
            printer
        };
        let mut labels = primed(usize::MAX, revealed.len());
        let graph = search.graph.map(
            |node, visit| {
                let status = match visit.is_expanded {
                    false => Status::Unexplored,
                    true if search.is_stuck(node.index()) => Status::Stuck,
                    true => Status::Expanded,
                };
                let limit = if for_picture { PICTURED_BYTES } else { usize::MAX };
                let process = states[node.index()].process;
                let free = FxHashSet::from_iter(free_channels(store, process));
                let count = revealed.iter().rposition(|name| free.contains(name)).map_or(0, |last| last + 1);
                (primed(limit, count).process(process), status)
            },
            |_, label| label.show(&mut labels, style),
        );
        Drawing { graph, arrow: [style.symbol("─", "-"), style.symbol("→", "->")] }
    }

    fn count(&self, status: Status) -> usize {
        self.graph.node_weights().filter(|state| state.1 == status).count()
    }

    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        let width = (self.graph.node_count() - 1).to_string().len();
        for node in self.graph.node_indices() {
            let (process, status) = &self.graph[node];
            lines.push(format!("{:>width$}  {process}", node.index()));
            let mut edges: Vec<_> = self.graph.edges(node).collect();
            edges.sort_unstable_by_key(EdgeRef::id);
            let [tail, head] = self.arrow;
            let edges = edges.iter().map(|edge| format!("{tail}{}{head} {}", edge.weight(), edge.target().index()));
            let note = [None, Some("stuck"), Some("not explored")][*status as usize].map(String::from);
            lines.extend(edges.chain(note).map(|line| format!("{:width$}    {line}", "")));
        }
        let states = counted(self.graph.node_count(), "state");
        let edges = counted(self.graph.edge_count(), "edge");
        let unexplored = Some(self.count(Status::Unexplored)).filter(|&count| count > 0);
        let rest = unexplored.map_or(String::new(), |count| format!(", {count} not explored"));
        lines.push(format!("{states}, {edges}, {} stuck{rest}\n", self.count(Status::Stuck)));
        lines.join("\n")
    }

    pub fn dot(&self) -> String {
        let graph = self.graph.map(|_, (process, _)| process, |_, label| label);
        let attributes = |_, (node, _): (petgraph::graph::NodeIndex, _)| {
            let outline = ["", " peripheries = 2", " style = dashed"][self.graph[node].1 as usize];
            format!("shape = box{outline}{} ", if node.index() == 0 { " penwidth = 2" } else { "" })
        };
        Dot::with_attr_getters(&graph, &[] as &[Config], &|_, _| String::new(), &attributes).to_string()
    }

    pub fn json(&self) -> String {
        let states = self.graph.node_weights().enumerate().map(|(id, (process, status))| {
            json!({ "id": id, "process": process, "stuck": *status == Status::Stuck, "explored": *status != Status::Unexplored })
        });
        let edges = self
            .graph
            .edge_references()
            .map(|edge| json!({ "from": edge.source().index(), "label": edge.weight(), "to": edge.target().index() }));
        let (states, edges): (Vec<_>, Vec<_>) = (states.collect(), edges.collect());
        format!("{}\n", json!({ "complete": self.count(Status::Unexplored) == 0, "states": states, "edges": edges }))
    }
}
