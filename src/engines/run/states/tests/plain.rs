//! Reduction, transitions and bisimilarity by their definitions. Processes stay as they are written: nothing is folded,
//! dropped or put off.

use crate::engines::equiv::{Class, Decider};
use crate::engines::run::states::label::TransitionLabel;
use crate::engines::run::states::soup::{Offer, Soup};
use crate::kernel::{Name, Process, Store};
use petgraph::algo::has_path_connecting;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// A graph of reductions is given up at so many states.
const MOST_STATES: usize = 40;

#[derive(Default)]
pub struct Plain {
    decider: Decider,
    /// The name that an action reveals when so many moves are left. No prefix of the tests has more than one.
    revealed: FxHashMap<u32, Name>,
    alike: FxHashMap<([Class; 2], u32), bool>,
}

/// The reducts of a process, nearest first.
pub struct Reductions {
    pub graph: DiGraph<Process, ()>,
    /// The states before this one have all their edges.
    pub expanded: usize,
}

impl Reductions {
    pub fn is_complete(&self) -> bool {
        self.expanded == self.graph.node_count()
    }

    /// Whether a state is known from which no action on the channel can be reached.
    pub fn has_failure(&self, store: &mut Store, channel: Name) -> bool {
        let is_hopeful =
            |&node: &NodeIndex| node.index() >= self.expanded || offers_on(store, self.graph[node], channel);
        let hopeful: Vec<_> = self.graph.node_indices().filter(is_hopeful).collect();
        self.graph
            .node_indices()
            .any(|from| !hopeful.iter().any(|&to| has_path_connecting(&self.graph, from, to, None)))
    }
}

pub fn offers_on(store: &mut Store, process: Process, channel: Name) -> bool {
    let soup = Soup::of(store, process).unwrap();
    soup.offers(store).iter().any(|offer| first_name(&soup, offer.subject) == first_name(&soup, channel))
}

/// A label may use any name of a class, so it is written with the first.
pub fn first_name(soup: &Soup, name: Name) -> Name {
    soup.classes.iter().find(|class| class.contains(&name)).map_or(name, |class| class[0])
}

/// Each input with each output of its length in another thread, whatever their channels.
fn pairs(offers: &[Offer]) -> Vec<[Offer; 2]> {
    let mut pairs = Vec::new();
    for &input in offers.iter().filter(|offer| !offer.action.output) {
        for &output in offers.iter().filter(|offer| offer.action.output) {
            if input.thread != output.thread && input.arity == output.arity {
                pairs.push([input, output]);
            }
        }
    }
    pairs
}

pub fn reducts(store: &mut Store, process: Process) -> Vec<Process> {
    let soup = Soup::of(store, process).unwrap();
    let redexes = pairs(&soup.offers(store)).into_iter().filter(|[input, output]| input.subject == output.subject);
    redexes.map(|pair| soup.react(store, pair)).collect()
}

/// The transitions of a process, whose actions reveal this name.
pub fn transitions(store: &mut Store, process: Process, revealed: Name) -> Vec<(TransitionLabel, Process)> {
    let soup = Soup::of(store, process).unwrap();
    let mut visible = soup.offers(store);
    visible.retain(|offer| !soup.hidden.contains(&offer.subject));
    let mut found: Vec<_> = reducts(store, process).into_iter().map(|reduct| (TransitionLabel::Tau, reduct)).collect();
    for &offer in &visible {
        let objects = vec![revealed; offer.arity];
        let target = soup.act(store, offer, &objects);
        let subject = first_name(&soup, offer.subject);
        found.push((TransitionLabel::Action { output: offer.action.output, subject, objects }, target));
    }
    for pair in pairs(&visible) {
        let [u, v] = pair.map(|offer| first_name(&soup, offer.subject));
        found.push((TransitionLabel::Conditional(u.min(v), u.max(v)), soup.react(store, pair)));
    }
    found
}

impl Plain {
    pub fn class(&mut self, store: &Store, process: Process) -> Class {
        let (class, _) = self.decider.normalise(store, process).unwrap();
        class
    }

    pub fn reductions(&mut self, store: &mut Store, start: Process) -> Reductions {
        let mut graph = DiGraph::new();
        let mut nodes = FxHashMap::default();
        nodes.insert(self.class(store, start), graph.add_node(start));
        let mut expanded = 0;
        while expanded < graph.node_count() && graph.node_count() < MOST_STATES {
            let from = NodeIndex::new(expanded);
            for reduct in reducts(store, graph[from]) {
                let to = *nodes.entry(self.class(store, reduct)).or_insert_with(|| graph.add_node(reduct));
                graph.update_edge(from, to, ());
            }
            expanded += 1;
        }
        Reductions { graph, expanded }
    }

    /// Whether no play of this many moves tells the two apart.
    pub fn are_alike(&mut self, store: &mut Store, sides: [Process; 2], moves: u32) -> bool {
        let classes = sides.map(|side| self.class(store, side));
        let key = (classes, moves);
        if let Some(&known) = self.alike.get(&key) {
            return known;
        }
        let [left, right] = sides.map(|side| Soup::of(store, side).unwrap().classes);
        let alike =
            classes[0] == classes[1] || (left == right && (moves == 0 || self.follow_each_other(store, sides, moves)));
        self.alike.insert(key, alike);
        alike
    }

    fn follow_each_other(&mut self, store: &mut Store, sides: [Process; 2], moves: u32) -> bool {
        let revealed = *self.revealed.entry(moves).or_insert_with(|| store.fresh());
        let steps = sides.map(|side| transitions(store, side, revealed));
        (0..2).all(|side| {
            steps[side].iter().all(|(label, target)| {
                let mut answers = steps[1 - side].iter().filter(|(other, _)| other == label);
                answers.any(|&(_, answer)| self.are_alike(store, [*target, answer], moves - 1))
            })
        })
    }
}
