//! Graphs as processes: hidden names are vertices. Those here defeat colour refinement.
//!
//! The processes of `testing` hardly ever have a symmetry, and symmetry is what makes labelling hard. So these are made
//! here.

use super::equivalent;
use crate::kernel::{Action, Name, Process, Store};
use crate::language::elaborate::Tables;
use crate::testing::{Generator, for_seeds};
use fastrand::Rng;
use rustc_hash::FxHashMap;

type Edges = Vec<(usize, usize)>;

/// The edges of an undirected graph, in both directions.
fn graph(vertices: usize, adjacent: impl Fn(usize, usize) -> bool) -> Edges {
    let pairs = (0..vertices).flat_map(|a| (0..vertices).map(move |b| (a, b)));
    pairs.filter(|&(a, b)| a != b && (adjacent(a, b) || adjacent(b, a))).collect()
}

fn order(edges: &Edges) -> usize {
    edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(0)
}

fn union(graphs: &[&Edges]) -> Edges {
    let mut whole = Edges::new();
    for edges in graphs {
        let offset = order(&whole);
        whole.extend(edges.iter().map(|(a, b)| (a + offset, b + offset)));
    }
    whole
}

/// `(νx⃗) ∏ a().b().1`, with the names and the parts in a random order.
fn shuffled(store: &mut Store, rng: &mut Rng, edges: &Edges) -> Process {
    let input = Action { output: false, replicated: false };
    let unit = store.parallel(&[]);
    let mut names: Vec<_> = (0..order(edges) as u32).map(Name::written).collect();
    let mut parts = Vec::new();
    for &(a, b) in edges {
        let second = store.prefix(input, names[b], &[], unit);
        parts.push(store.prefix(input, names[a], &[], second));
    }
    rng.shuffle(&mut parts);
    rng.shuffle(&mut names);
    let body = store.parallel(&parts);
    store.hide(&names, body)
}

/// No two of these are isomorphic, and each is recognised however it is written.
fn assert_distinct(graphs: &[Edges]) {
    for_seeds(1, |generator| {
        let Tables { store, decider, .. } = generator.fixture.tables();
        let [first, second] =
            [(); 2].map(|()| Vec::from_iter(graphs.iter().map(|edges| shuffled(store, &mut generator.rng, edges))));
        for (i, &p) in first.iter().enumerate() {
            for (j, &q) in second.iter().enumerate() {
                assert_eq!(equivalent(store, decider, p, q), i == j, "{i} {j}");
            }
        }
    });
}

fn permutations(length: usize) -> Vec<Vec<usize>> {
    let Some(last) = length.checked_sub(1) else { return vec![Vec::new()] };
    let insertions = |rest: Vec<usize>| (0..length).map(move |at| [&rest[..at], &[last], &rest[at..]].concat());
    permutations(last).into_iter().flat_map(insertions).collect()
}

/// The number of classes among all subsets of these edges, on which the decider and brute force must agree.
fn classes(generator: &mut Generator, vertices: usize, possible: &[Edges]) -> usize {
    let Tables { store, decider, .. } = generator.fixture.tables();
    let rng = &mut generator.rng;
    let permutations = permutations(vertices);
    let mut least_of = FxHashMap::default();
    let mut class_of = FxHashMap::default();
    for subset in 0..1_u32 << possible.len() {
        let chosen = possible.iter().zip(0..).filter(|(_, bit)| subset >> bit & 1 == 1);
        let edges: Edges = chosen.flat_map(|(edges, _)| edges.clone()).collect();
        let matrix = |to: &Vec<usize>| edges.iter().map(|&(a, b)| 1_u32 << (to[a] * vertices + to[b])).sum::<u32>();
        let least = permutations.iter().map(matrix).min();
        let process = shuffled(store, rng, &edges);
        let (class, _) = decider.normalise(store, process).unwrap();
        assert_eq!((*least_of.entry(class).or_insert(least), *class_of.entry(least).or_insert(class)), (least, class));
    }
    class_of.len()
}

#[test]
fn all_small_graphs_fall_into_their_classes() {
    for_seeds(1, |generator| {
        let undirected = (0..5).flat_map(|a| (0..a).map(move |b| vec![(a, b), (b, a)]));
        assert_eq!(classes(generator, 5, &Vec::from_iter(undirected)), 34);
        assert_eq!(classes(generator, 3, &Vec::from_iter((0..9).map(|pair| vec![(pair / 3, pair % 3)]))), 104);
    });
}

fn circulant(vertices: usize, steps: &[usize]) -> Edges {
    graph(vertices, |a, b| steps.iter().any(|step| (a + step) % vertices == b))
}

/// A torus of this width and height, with edges along these vectors.
fn torus(width: usize, height: usize, steps: &[(usize, usize)]) -> Edges {
    let reached = |a: usize, (x, y): (usize, usize)| (a + x) % width + (a / width + y) % height * width;
    graph(width * height, |a, b| steps.iter().any(|&step| reached(a, step) == b))
}

#[test]
fn cycles_cliques_and_grids() {
    let [triangle, hexagon] = [3, 6].map(|length| circulant(length, &[1]));
    assert_distinct(&[circulant(60, &[1]), union(&[&triangle; 20]), union(&[&union(&[&triangle; 18]), &hexagon])]);
    let clique = |vertices| graph(vertices, |_, _| true);
    assert_distinct(&[clique(12), union(&[&clique(7); 2]), circulant(14, &[1, 2, 3]), circulant(14, &[1, 3, 5])]);
    assert_distinct(&[(6, 6), (4, 9), (3, 12)].map(|(width, height)| torus(width, height, &[(1, 0), (0, 1)])));
}

#[test]
fn strongly_regular_graphs() {
    let shrikhande = torus(4, 4, &[(1, 0), (0, 1), (1, 1)]);
    let rook = torus(4, 4, &[(1, 0), (2, 0), (0, 1), (0, 2)]);
    assert_distinct(&[shrikhande.clone(), rook.clone()]);
    // A matching keeps the two halves in one component.
    let matched = |halves| [union(halves), graph(32, |a, b| a + 16 == b)].concat();
    assert_distinct(&[matched(&[&rook, &rook]), matched(&[&rook, &shrikhande]), matched(&[&shrikhande, &shrikhande])]);
}

/// The line graph of K₈ and the three Chang graphs, which are switchings of it with the same parameters.
#[test]
fn strongly_regular_graphs_with_several_orbits() {
    let pairs: Edges = graph(8, |_, _| true).into_iter().filter(|(a, b)| a < b).collect();
    let two_cycles = union(&[&circulant(3, &[1]), &circulant(5, &[1])]);
    assert_distinct(&[Edges::new(), circulant(8, &[4]), circulant(8, &[1]), two_cycles].map(|switched| {
        graph(28, |i, j| {
            let (a, b) = pairs[i];
            let (c, d) = pairs[j];
            (a == c || a == d || b == c || b == d) ^ switched.contains(&(a, b)) ^ switched.contains(&(c, d))
        })
    }));
}

#[test]
fn random_regular_graphs_are_recognised() {
    for_seeds(60, |generator| {
        let Tables { store, decider, .. } = generator.fixture.tables();
        let rng = &mut generator.rng;
        let vertices = rng.usize(4..16);
        let mut edges = Edges::new();
        for _ in 0..rng.usize(1..4) {
            let mut targets = Vec::from_iter(0..vertices);
            rng.shuffle(&mut targets);
            edges.extend(targets.into_iter().enumerate().flat_map(|(a, b)| [(a, b), (b, a)]));
        }
        let [p, q] = [(); 2].map(|()| shuffled(store, rng, &edges));
        assert!(equivalent(store, decider, p, q));
    });
}

/// Two copies of one random process with few kinds of part, in which each level and its hidden names are shuffled.
fn twins(store: &mut Store, rng: &mut Rng, mut names: Vec<Name>, depth: u32) -> [Process; 2] {
    let mut hidden = Vec::from_iter((0..rng.usize(..4)).map(|_| store.fresh()));
    names.extend(&hidden);
    let mut parts = Vec::new();
    for _ in 0..rng.u32(..=2 * depth) {
        let [x, y] = [(); 2].map(|()| names[rng.usize(..names.len())]);
        if rng.usize(..5) == 0 {
            parts.push([store.equator(x, y), store.equator(y, x)]);
            continue;
        }
        let objects = Vec::from_iter((0..rng.usize(..2)).map(|_| store.fresh()));
        let inner = rng.u32(..depth);
        let input = Action { output: false, replicated: false };
        let bodies = twins(store, rng, [&names[..], &objects].concat(), inner);
        for _ in 0..rng.usize(1..3) {
            parts.push(bodies.map(|body| store.prefix(input, x, &objects, body)));
        }
    }
    [0, 1].map(|side| {
        rng.shuffle(&mut parts);
        rng.shuffle(&mut hidden);
        let body = store.parallel(&Vec::from_iter(parts.iter().map(|twins| twins[side])));
        store.hide(&hidden, body)
    })
}

/// The labelling treats a part with a head of its own, a lone hidden name and a fixed class unlike the others.
#[test]
fn nested_levels_of_similar_parts_are_recognised() {
    for_seeds(400, |generator| {
        let Tables { store, decider, .. } = generator.fixture.tables();
        let [p, q] = twins(store, &mut generator.rng, vec![Name::written(0), Name::written(1)], 4);
        assert!(equivalent(store, decider, p, q));
    });
}
