//! Graphs with coloured vertices and labelled edges, and the hashes that make colours and labels.

use petgraph::csr::Csr;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

pub type Vertex = u32;
/// From, to, and the label, as petgraph takes them.
pub type LabelledEdge = (Vertex, Vertex, u64);

/// Every edge has its reverse, with a label of its own.
pub struct ColouredGraph {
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

/// The two ends of an edge as one word, which orders edges by where they start, and then by where they end.
pub fn ends(from: Vertex, to: Vertex) -> u64 {
    u64::from(from) << 32 | u64::from(to)
}

impl ColouredGraph {
    /// The labels of parallel edges add up.
    pub fn new(colours: Vec<u64>, mut edges: Vec<LabelledEdge>) -> ColouredGraph {
        edges.sort_unstable_by_key(|&(from, to, _)| ends(from, to));
        edges.dedup_by(|&mut (from, to, label), (kept_from, kept_to, kept_label)| {
            let is_parallel = from == *kept_from && to == *kept_to;
            if is_parallel {
                *kept_label = kept_label.wrapping_add(label);
            }
            is_parallel
        });
        let mut edges = Csr::from_sorted_edges(&edges).expect("the edges are sorted and distinct");
        while edges.node_count() < colours.len() {
            edges.add_node(());
        }
        ColouredGraph { colours, edges }
    }

    pub fn size(&self) -> usize {
        self.colours.len()
    }

    /// Each with the label of the edge to it.
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, u64)> {
        self.edges.neighbors_slice(vertex).iter().copied().zip(self.edges.edges_slice(vertex).iter().copied())
    }
}
