//! Canonical labelling, by refinement and individualisation (McKay, *Practical graph isomorphism*, 1981).
//!
//! The aim is an order of the vertices that depends only on the graph. Refinement (`partition`) often fixes every
//! vertex, and then its order is the answer. It tells nothing apart in the square `a – b – c – d – a`. So `a` is chosen
//! and fixed, which fixes `c` too. What is left, `b` and `d`, are two connected components, and each is labelled on its
//! own. That gives a *leaf*: a whole order. Every other choice than `a` must be tried too, and the leaf with the least
//! *fingerprint*, a hash of how the graph reads in that order, is the answer.
//!
//! Two things prune the choices. One is dropped when the *trace* of its refinement is worse than the best. And two
//! leaves that read the same, as those for `a` and `b` do, give an automorphism: a vertex that is mapped to one that
//! was tried, and so is in its *orbit*, would show nothing new. Neither depends on how the vertices are numbered, so
//! isomorphic graphs come to read the same.

use super::graph::{ColouredGraph, LabelledEdge, Vertex, ends, mix};
use super::partition::Partition;
use crate::memory::deeper;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum LabellingEffort {
    /// Takes the first choice everywhere. That is enough to find most automorphisms.
    Greedy,
    Canonical,
}

#[derive(Clone)]
struct Labelling {
    order: Vec<Vertex>,
    /// Pairs of vertices in one orbit.
    symmetric: Vec<(Vertex, Vertex)>,
    is_canonical: bool,
}

/// The labelling of a component, whose vertices are numbered on their own.
#[derive(Clone)]
struct LocalLabelling {
    fingerprint: u64,
    labelling: Rc<Labelling>,
}

/// An order of the vertices in which isomorphic graphs read the same.
pub fn canonical_order(graph: &ColouredGraph) -> Vec<Vertex> {
    if graph.size() == 0 { Vec::new() } else { label(graph, LabellingEffort::Canonical).order }
}

/// The inverse of an order.
pub fn positions(order: &[Vertex]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    for (&vertex, position) in order.iter().zip(0..) {
        positions[vertex as usize] = position;
    }
    positions
}

fn label(graph: &ColouredGraph, effort: LabellingEffort) -> Labelling {
    deeper(|| {
        let mut partition = Partition::equitable(graph);
        let components = Components::of(graph, &partition);
        let is_one_piece = components.ends == [graph.size()];
        if is_one_piece {
            VertexChoice::new(graph, effort).run(&mut partition)
        } else {
            components.label(graph, &partition, effort)
        }
    })
}

/// A hash of how the graph reads in this order.
fn fingerprint(graph: &ColouredGraph, order: &[Vertex]) -> u64 {
    let positions = positions(order);
    let edges = order.iter().flat_map(|&from| graph.neighbours(from).map(move |(to, label)| (from, to, label)));
    let edges = edges.map(|(from, to, label)| (positions[from as usize], positions[to as usize], label));
    fingerprint_of(order.iter().map(|&vertex| graph.colours[vertex as usize]), edges)
}

/// The edges may come in any order.
fn fingerprint_of(colours: impl Iterator<Item = u64>, edges: impl Iterator<Item = LabelledEdge>) -> u64 {
    let edges = edges.map(|(from, to, label)| mix(ends(from, to), label));
    edges.fold(colours.fold(0, mix), u64::wrapping_add)
}

/// The connected components of the vertices that a partition has not fixed.
struct Components {
    /// Component after component, each in breadth-first order.
    vertices: Vec<Vertex>,
    /// Where each component ends in `vertices`.
    ends: Vec<usize>,
    /// The position of each vertex in its component.
    local: Vec<Option<Vertex>>,
}

impl Components {
    fn of(graph: &ColouredGraph, partition: &Partition) -> Components {
        let mut found = Components { vertices: Vec::new(), ends: Vec::new(), local: vec![None; graph.size()] };
        for &root in &partition.order {
            let start = found.vertices.len();
            found.visit(root, start, partition);
            let mut next = start;
            while let Some(&vertex) = found.vertices.get(next) {
                for (neighbour, _) in graph.neighbours(vertex) {
                    found.visit(neighbour, start, partition);
                }
                next += 1;
            }
            if next > start {
                found.ends.push(next);
            }
        }
        found
    }

    fn visit(&mut self, vertex: Vertex, start: usize, partition: &Partition) {
        if !partition.is_fixed(vertex) && self.local[vertex as usize].is_none() {
            self.local[vertex as usize] = Some((self.vertices.len() - start) as Vertex);
            self.vertices.push(vertex);
        }
    }

    /// Labels each component, and fills the cells with the components in the order of their fingerprints.
    fn label(&self, graph: &ColouredGraph, partition: &Partition, effort: LabellingEffort) -> Labelling {
        let mut known = FxHashMap::default();
        let mut labelled = Vec::with_capacity(self.ends.len());
        let mut start = 0;
        for &end in &self.ends {
            let members = &self.vertices[start..end];
            labelled.push((members, self.label_one(graph, partition, members, effort, &mut known)));
            start = end;
        }
        labelled.sort_by_key(|(_, local)| local.fingerprint);

        let mut whole = Labelling { order: partition.order.clone(), symmetric: Vec::new(), is_canonical: true };
        let mut filled = vec![0; graph.size()];
        for alike in labelled.chunk_by(|(_, a), (_, b)| a.fingerprint == b.fingerprint) {
            // These components are isomorphic, so each vertex is in one orbit with its twin in the first.
            let (model_members, LocalLabelling { labelling: model, .. }) = &alike[0];
            for &(a, b) in &model.symmetric {
                whole.symmetric.push((model_members[a as usize], model_members[b as usize]));
            }
            for (members, LocalLabelling { labelling, .. }) in alike {
                whole.is_canonical &= labelling.is_canonical;
                for (&local, &twin) in labelling.order.iter().zip(&model.order) {
                    let vertex = members[local as usize];
                    let cell = partition.cell_of(vertex) as usize;
                    whole.order[cell + filled[cell]] = vertex;
                    filled[cell] += 1;
                    whole.symmetric.push((vertex, model_members[twin as usize]));
                }
            }
        }
        whole
    }

    /// `known` spares the work for components that read the same as they stand, as small isomorphic ones mostly do.
    fn label_one(
        &self,
        graph: &ColouredGraph,
        partition: &Partition,
        members: &[Vertex],
        effort: LabellingEffort,
        known: &mut FxHashMap<u64, LocalLabelling>,
    ) -> LocalLabelling {
        let colours = || members.iter().map(|&vertex| u64::from(partition.cell_of(vertex)));
        let edges = || {
            members.iter().zip(0..).flat_map(|(&vertex, from)| {
                graph.neighbours(vertex).filter_map(move |(to, label)| Some((from, self.local[to as usize]?, label)))
            })
        };
        let as_it_stands = fingerprint_of(colours(), edges());
        if let Some(local) = known.get(&as_it_stands) {
            return local.clone();
        }
        let local = if members.len() == 1 {
            let labelling = Labelling { order: vec![0], symmetric: Vec::new(), is_canonical: true };
            LocalLabelling { fingerprint: as_it_stands, labelling: Rc::new(labelling) }
        } else {
            let component = ColouredGraph::new(colours().collect(), edges().collect());
            let labelling = label(&component, effort);
            LocalLabelling { fingerprint: fingerprint(&component, &labelling.order), labelling: Rc::new(labelling) }
        };
        known.insert(as_it_stands, local.clone());
        local
    }
}

/// The choice of a vertex to individualise, in a connected graph of which refinement fixes nothing.
struct VertexChoice<'g> {
    graph: &'g ColouredGraph,
    effort: LabellingEffort,
    orbits: UnionFind<Vertex>,
    /// At the root of an orbit, whether one of its vertices was tried.
    tried: Vec<bool>,
    /// The orders reached with the best trace, by fingerprint.
    leaves: FxHashMap<u64, Vec<Vertex>>,
    /// The least of those fingerprints, and its order.
    best: Option<(u64, Vec<Vertex>)>,
}

impl<'g> VertexChoice<'g> {
    fn new(graph: &'g ColouredGraph, effort: LabellingEffort) -> VertexChoice<'g> {
        let orbits = UnionFind::new(graph.size());
        let tried = vec![false; graph.size()];
        VertexChoice { graph, effort, orbits, tried, leaves: FxHashMap::default(), best: None }
    }

    fn run(mut self, partition: &mut Partition) -> Labelling {
        let smallest = partition.cells().map(|cell| partition.members(cell)).min_by_key(|members| members.len());
        let candidates = smallest.unwrap_or_default().to_vec();
        let choices = match self.effort {
            LabellingEffort::Greedy => 1,
            LabellingEffort::Canonical => candidates.len(),
        };
        let mut best_trace = None::<Vec<u64>>;
        let mark = partition.mark();
        for &vertex in &candidates[..choices] {
            let orbit = self.orbit(vertex);
            if self.tried[orbit] {
                continue;
            }
            self.tried[orbit] = true;
            let mut trace = Vec::new();
            let comparison = partition.individualise(vertex, &mut trace, best_trace.as_deref());
            if comparison == Ordering::Less {
                best_trace = Some(trace);
                self.best = None;
                self.leaves.clear();
            }
            if comparison != Ordering::Greater {
                self.descend(partition);
            }
            partition.undo(mark);
        }
        let symmetric =
            self.orbits.into_labeling().into_iter().zip(0..).filter(|(root, vertex)| root != vertex).collect();
        let (_, order) = self.best.expect("the first choice is never pruned");
        Labelling { order, symmetric, is_canonical: self.effort == LabellingEffort::Canonical }
    }

    fn orbit(&mut self, vertex: Vertex) -> usize {
        self.orbits.find_mut(vertex) as usize
    }

    /// Reaches the leaf of a choice. A greedy labelling comes first, since it may show that the leaf is not new.
    fn descend(&mut self, partition: &Partition) {
        deeper(|| {
            let components = Components::of(self.graph, partition);
            let mut labelling = components.label(self.graph, partition, LabellingEffort::Greedy);
            let Some(mut fingerprint) = self.record(&labelling) else { return };
            if !labelling.is_canonical && self.effort == LabellingEffort::Canonical {
                labelling = components.label(self.graph, partition, LabellingEffort::Canonical);
                self.record(&labelling);
                fingerprint = self::fingerprint(self.graph, &labelling.order);
            }
            if self.best.as_ref().is_none_or(|(best, _)| fingerprint < *best) {
                self.best = Some((fingerprint, labelling.order));
            }
        });
    }

    /// The fingerprint of a new leaf. One that was reached before gives an automorphism instead.
    fn record(&mut self, labelling: &Labelling) -> Option<u64> {
        let fingerprint = fingerprint(self.graph, &labelling.order);
        let earlier = self.leaves.insert(fingerprint, labelling.order.clone());
        let mapped = earlier.iter().flatten().copied().zip(labelling.order.iter().copied());
        for (a, b) in mapped.chain(labelling.symmetric.iter().copied()) {
            let orbit_of_a = self.orbit(a);
            let orbit_of_b = self.orbit(b);
            self.orbits.union(a, b);
            let joined = self.orbit(a);
            self.tried[joined] = self.tried[orbit_of_a] || self.tried[orbit_of_b];
        }
        earlier.is_none().then_some(fingerprint)
    }
}
