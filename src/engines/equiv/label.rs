//! Canonical labelling, by refinement and individualisation.
//!
//! Once the vertices that refinement has fixed are set aside, each connected component is labelled on its own. In a
//! component, a choice is pruned when its refinement trace is worse than the best, or when an automorphism maps it to
//! one that was tried.

use super::graph::{Graph, Vertex, mix};
use super::partition::Partition;
use crate::memory::deeper;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum Effort {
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

/// An order of the vertices in which isomorphic graphs read the same.
pub fn canonical_order(graph: &Graph) -> Vec<Vertex> {
    if graph.size() == 0 { Vec::new() } else { label(graph, Effort::Canonical).order }
}

/// The inverse of an order.
pub fn positions(order: &[Vertex]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    for (&vertex, position) in order.iter().zip(0..) {
        positions[vertex as usize] = position;
    }
    positions
}

fn label(graph: &Graph, effort: Effort) -> Labelling {
    deeper(|| {
        let mut partition = Partition::equitable(graph);
        let components = Components::of(graph, &partition);
        if components.ends == [graph.size()] {
            Search::new(graph, effort).run(&mut partition)
        } else {
            components.label(graph, &partition, effort)
        }
    })
}

/// A hash of how the graph reads in this order.
fn fingerprint(graph: &Graph, order: &[Vertex]) -> u64 {
    let positions = positions(order);
    let edges = order.iter().flat_map(|&from| graph.neighbours(from).map(move |(to, label)| (from, to, label)));
    let edges = edges.map(|(from, to, label)| (positions[from as usize], positions[to as usize], label));
    fingerprint_of(order.iter().map(|&vertex| graph.colours[vertex as usize]), edges)
}

fn fingerprint_of(colours: impl Iterator<Item = u64>, edges: impl Iterator<Item = (Vertex, Vertex, u64)>) -> u64 {
    let edges = edges.map(|(from, to, label)| mix(u64::from(from) << 32 | u64::from(to), label));
    edges.fold(colours.fold(0, mix), u64::wrapping_add)
}

/// The connected components of the vertices that a partition has not fixed.
struct Components {
    /// Component after component, each in breadth-first order.
    vertices: Vec<Vertex>,
    ends: Vec<usize>,
    /// The position of each vertex in its component.
    local: Vec<Option<Vertex>>,
}

impl Components {
    fn of(graph: &Graph, partition: &Partition) -> Components {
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
            found.ends.extend((next > start).then_some(next));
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
    fn label(&self, graph: &Graph, partition: &Partition, effort: Effort) -> Labelling {
        let mut known = FxHashMap::default();
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        let members = starts.zip(&self.ends).map(|(start, &end)| &self.vertices[start..end]);
        let mut labelled: Vec<_> =
            members.map(|members| (self.label_one(graph, partition, members, effort, &mut known), members)).collect();
        labelled.sort_by_key(|((fingerprint, _), _)| *fingerprint);

        let mut whole = Labelling { order: partition.order.clone(), symmetric: Vec::new(), is_canonical: true };
        let mut filled = vec![0; graph.size()];
        for alike in labelled.chunk_by(|a, b| a.0.0 == b.0.0) {
            let ((_, model), model_members) = &alike[0];
            whole
                .symmetric
                .extend(model.symmetric.iter().map(|&(a, b)| (model_members[a as usize], model_members[b as usize])));
            for ((_, labelling), members) in alike {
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
        graph: &Graph,
        partition: &Partition,
        members: &[Vertex],
        effort: Effort,
        known: &mut FxHashMap<u64, (u64, Rc<Labelling>)>,
    ) -> (u64, Rc<Labelling>) {
        let colours = || members.iter().map(|&vertex| u64::from(partition.cell_of(vertex)));
        let edges = || {
            members.iter().zip(0..).flat_map(|(&vertex, from)| {
                graph.neighbours(vertex).filter_map(move |(to, label)| Some((from, self.local[to as usize]?, label)))
            })
        };
        let as_it_stands = fingerprint_of(colours(), edges());
        let labelled = known.entry(as_it_stands).or_insert_with(|| {
            if members.len() == 1 {
                return (
                    as_it_stands,
                    Rc::new(Labelling { order: vec![0], symmetric: Vec::new(), is_canonical: true }),
                );
            }
            let component = Graph::new(colours().collect(), edges().collect());
            let labelling = label(&component, effort);
            (fingerprint(&component, &labelling.order), Rc::new(labelling))
        });
        labelled.clone()
    }
}

/// The choice of a vertex to individualise, in a connected graph of which refinement fixes nothing.
struct Search<'g> {
    graph: &'g Graph,
    effort: Effort,
    orbits: UnionFind<Vertex>,
    /// At the root of an orbit, whether one of its vertices was tried.
    tried: Vec<bool>,
    /// The orders reached with the best trace, by fingerprint.
    leaves: FxHashMap<u64, Vec<Vertex>>,
    best: Option<(u64, Vec<Vertex>)>,
}

impl<'g> Search<'g> {
    fn new(graph: &'g Graph, effort: Effort) -> Search<'g> {
        let orbits = UnionFind::new(graph.size());
        let tried = vec![false; graph.size()];
        Search { graph, effort, orbits, tried, leaves: FxHashMap::default(), best: None }
    }

    fn run(mut self, partition: &mut Partition) -> Labelling {
        let smallest = partition.cells().map(|cell| partition.members(cell)).min_by_key(|members| members.len());
        let candidates = smallest.unwrap_or_default().to_vec();
        let choices = if self.effort == Effort::Greedy { 1 } else { candidates.len() };
        let mut best_trace = None::<Vec<u64>>;
        let mark = partition.mark();
        for &vertex in &candidates[..choices] {
            if std::mem::replace(&mut self.tried[self.orbits.find_mut(vertex) as usize], true) {
                continue;
            }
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
        Labelling { order, symmetric, is_canonical: self.effort == Effort::Canonical }
    }

    fn descend(&mut self, partition: &Partition) {
        deeper(|| {
            let components = Components::of(self.graph, partition);
            let mut labelling = components.label(self.graph, partition, Effort::Greedy);
            let Some(mut fingerprint) = self.record(&labelling) else { return };
            if !labelling.is_canonical && self.effort == Effort::Canonical {
                labelling = components.label(self.graph, partition, Effort::Canonical);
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
            let tried = [a, b].iter().any(|&vertex| self.tried[self.orbits.find_mut(vertex) as usize]);
            self.orbits.union(a, b);
            self.tried[self.orbits.find_mut(a) as usize] = tried;
        }
        earlier.is_none().then_some(fingerprint)
    }
}
