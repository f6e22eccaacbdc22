//! A flat part as a coloured graph, whose isomorphisms are the rearrangements of the part.
//!
//! Colours and edge labels are 64-bit hashes. A collision could hide a difference from the labelling and so miss an
//! equation; it could not prove one, since the e-graph and the kernel compare exact spellings.

use super::label;
use crate::kernel::{Flat, Part, PartId, Ranked, Var};
use petgraph::csr::Csr;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash};

pub type Vertex = u32;

/// Every edge has its reverse, with a label of its own.
pub struct Graph {
    pub colours: Vec<u64>,
    edges: Csr<(), u64>,
}

/// The finaliser of SplitMix64, over two words.
pub fn mix(a: u64, b: u64) -> u64 {
    let mut z =
        a.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_add(b).wrapping_add(0x632b_e59b_d9b4_e019);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

pub fn digest(value: impl Hash) -> u64 {
    mix(0, FxBuildHasher.hash_one(value))
}

impl Graph {
    /// For a connected graph of two vertices or more. The labels of parallel edges add up.
    pub fn new(colours: Vec<u64>, mut edges: Vec<(Vertex, Vertex, u64)>) -> Graph {
        edges.sort_unstable_by_key(|&(from, to, _)| u64::from(from) << 32 | u64::from(to));
        edges.dedup_by(|later, first| {
            let parallel = (later.0, later.1) == (first.0, first.1);
            first.2 = first.2.wrapping_add(if parallel { later.2 } else { 0 });
            parallel
        });
        Graph { colours, edges: Csr::from_sorted_edges(&edges).expect("the edges are sorted and distinct") }
    }

    pub fn size(&self) -> usize {
        self.colours.len()
    }

    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, u64)> {
        self.edges.neighbors_slice(vertex).iter().copied().zip(self.edges.edges_slice(vertex).iter().copied())
    }
}

/// The canonical place of each hidden variable and each part inside a part.
pub struct Ranking {
    places: FxHashMap<Var, Place>,
    vertices: FxHashMap<PartId, Vertex>,
    positions: Vec<u32>,
}

/// A variable is a vertex (slot 0), or one of the binders of the part that is that vertex.
#[derive(Clone, Copy)]
struct Place {
    vertex: Vertex,
    slot: u32,
}

#[derive(Clone, Copy, Hash)]
enum Role {
    Child,
    Hidden,
    Class,
    Subject,
    /// A member of the class that is written as this slot.
    Member(u32),
}

struct Builder<'f> {
    flat: &'f Flat,
    places: FxHashMap<Var, Place>,
    vertices: FxHashMap<PartId, Vertex>,
    colours: Vec<u64>,
    edges: Vec<(Vertex, Vertex, u64)>,
}

impl Ranking {
    pub fn of(flat: &Flat, part: &Part) -> Ranking {
        let (places, vertices, colours, edges) = Default::default();
        let mut builder = Builder { flat, places, vertices, colours, edges };
        builder.part(part);
        let Builder { places, vertices, colours, edges, .. } = builder;
        Ranking { places, vertices, positions: label::positions(&label::canonical_order(&Graph::new(colours, edges))) }
    }

    pub fn rank(&self, item: Ranked) -> u32 {
        let vertex = match item {
            Ranked::Hidden(var) => self.places[&var].vertex,
            Ranked::Part(part) => self.vertices[&part],
        };
        self.positions[vertex as usize]
    }
}

impl Builder<'_> {
    fn vertex(&mut self, colour: u64) -> Vertex {
        self.colours.push(colour);
        self.colours.len() as Vertex - 1
    }

    fn edge(&mut self, from: Vertex, to: Vertex, label: u64) {
        self.edges.extend([(from, to, mix(label, 1)), (to, from, mix(label, 2))]);
    }

    /// A vertex for a variable of this part's level.
    fn variable(&mut self, owner: Vertex, role: Role) -> Place {
        let vertex = self.vertex(digest(role));
        self.edge(owner, vertex, digest(role));
        Place { vertex, slot: 0 }
    }

    /// What is no other vertex, a name from outside or a binder of this very part, goes into the colour.
    fn refer(&mut self, from: Vertex, role: Role, var: Var) {
        let constant = match self.places.get(&var) {
            Some(&Place { vertex, slot }) if vertex != from => {
                return self.edge(from, vertex, mix(digest(role), slot.into()));
            }
            Some(place) => mix(1, place.slot.into()),
            None => self.flat.free_name(var).map_or(mix(2, var.into()), |name| mix(3, digest(name))),
        };
        let colour = &mut self.colours[from as usize];
        *colour = colour.wrapping_add(mix(digest(role), constant));
    }

    fn part(&mut self, Part { tag, subject, binders, body }: &Part) -> Vertex {
        let vertex = self.vertex(mix(digest(tag), binders.len() as u64));
        subject.iter().for_each(|&subject| self.refer(vertex, Role::Subject, subject));
        self.places.extend(binders.iter().zip(1..).map(|(&var, slot)| (var, Place { vertex, slot })));
        for fusion in &body.fusions {
            // A class that holds a binder of this part needs no vertex: it is written as the first such binder.
            let places = fusion.members.iter().filter_map(|member| self.places.get(member).copied());
            let own = places.filter(|place| place.vertex == vertex).min_by_key(|place| place.slot);
            let class = own.unwrap_or_else(|| self.variable(vertex, Role::Class));
            fusion.members.iter().for_each(|&member| self.refer(class.vertex, Role::Member(class.slot), member));
            if !body.parts.is_empty() {
                self.places.insert(fusion.class, class);
            }
        }
        for &var in &body.hidden {
            let place = self.variable(vertex, Role::Hidden);
            self.places.insert(var, place);
        }
        for &inner in &body.parts {
            let child = self.part(&self.flat.parts()[inner as usize]);
            self.vertices.insert(inner, child);
            self.edge(vertex, child, digest(Role::Child));
        }
        for var in binders {
            self.places.remove(var);
        }
        vertex
    }
}
