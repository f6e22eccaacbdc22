//! Colour refinement on an ordered partition, in O(m log n), with undo.
//!
//! The vertices are kept in a row of *cells*, at first one for each colour. A cell is taken as the *splitter*, each
//! vertex is *weighed* by the labels of its edges from the splitter, and every cell whose vertices differ in weight is
//! split. When no splitter splits anything, the partition is *equitable*.
//!
//! The path `a – b – c – d` starts as one cell. Weighed against that, `a` and `d` have one edge, and `b` and `c` two,
//! so the cells become `{a, d}` and `{b, c}`, which is equitable. To *individualise* `a` is to give it a cell of its
//! own. That splits `b`, its neighbour, from `c`, and then every vertex is *fixed*: alone in its cell.
//!
//! Cells are ordered by colours and weights, never by the numbers of vertices, so isomorphic graphs get the same cells.

use super::graph::{ColouredGraph, Vertex, mix};
use std::cmp::Ordering;
use std::collections::VecDeque;

/// A cell is a range of positions, and is known by its first.
pub type CellId = u32;

/// A vertex that a splitter has weighed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Weighed {
    cell: CellId,
    weight: u64,
    vertex: Vertex,
}

pub struct Partition<'g> {
    graph: &'g ColouredGraph,
    /// The vertices, cell after cell.
    pub order: Vec<Vertex>,
    /// Of each vertex, in `order`.
    position: Vec<u32>,
    /// Of each vertex.
    cell: Vec<CellId>,
    /// At the first position of a cell, the position after its last.
    end: Vec<u32>,
    /// The cells that splitting has made, latest last.
    trail: Vec<CellId>,
    splitters: VecDeque<CellId>,
    /// For each cell, whether it waits among the splitters.
    is_splitter: Vec<bool>,
    /// The sum of the labels from the current splitter to each vertex that it touches.
    weight: Vec<Option<u64>>,
}

impl<'g> Partition<'g> {
    /// The coarsest equitable partition that respects the colours.
    pub fn equitable(graph: &'g ColouredGraph) -> Partition<'g> {
        let size = graph.size();
        let mut partition = Partition {
            graph,
            order: (0..size as Vertex).collect(),
            position: (0..size as u32).collect(),
            cell: vec![0; size],
            end: vec![size as u32; size],
            trail: Vec::new(),
            splitters: VecDeque::new(),
            is_splitter: vec![false; size],
            weight: vec![None; size],
        };
        partition.enqueue(0);
        let mut coloured: Vec<_> =
            graph.colours.iter().zip(0..).map(|(&weight, vertex)| Weighed { cell: 0, weight, vertex }).collect();
        coloured.sort_unstable();
        partition.split(&coloured);
        partition.refine(&mut Vec::new(), None);
        partition
    }

    pub fn cell_of(&self, vertex: Vertex) -> CellId {
        self.cell[vertex as usize]
    }

    pub fn members(&self, cell: CellId) -> &[Vertex] {
        &self.order[cell as usize..self.end[cell as usize] as usize]
    }

    pub fn is_fixed(&self, vertex: Vertex) -> bool {
        let cell = self.cell_of(vertex);
        self.end[cell as usize] == cell + 1
    }

    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        std::iter::successors(Some(0), |&cell| {
            Some(self.end[cell as usize]).filter(|&next| (next as usize) < self.end.len())
        })
    }

    /// Gives a vertex a cell of its own, and refines. `trace` receives a summary of each round that isomorphisms
    /// preserve. The result compares it with `best`, and refinement stops as soon as it is greater.
    pub fn individualise(&mut self, vertex: Vertex, trace: &mut Vec<u64>, best: Option<&[u64]>) -> Ordering {
        self.split(&[Weighed { cell: self.cell_of(vertex), weight: 0, vertex }]);
        self.refine(trace, best)
    }

    /// The point to which [`Partition::undo`] comes back.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for cell in self.trail.drain(mark..).rev() {
            let parent = self.cell[self.order[cell as usize - 1] as usize];
            let end = self.end[cell as usize];
            for &vertex in &self.order[cell as usize..end as usize] {
                self.cell[vertex as usize] = parent;
            }
            self.end[parent as usize] = end;
        }
    }

    fn enqueue(&mut self, cell: CellId) {
        if !self.is_splitter[cell as usize] {
            self.is_splitter[cell as usize] = true;
            self.splitters.push_back(cell);
        }
    }

    fn refine(&mut self, trace: &mut Vec<u64>, best: Option<&[u64]>) -> Ordering {
        let mut comparison = if best.is_some() { Ordering::Equal } else { Ordering::Less };
        let best = best.unwrap_or_default();
        let mut touched = Vec::new();
        while let Some(splitter) = self.splitters.pop_front() {
            self.is_splitter[splitter as usize] = false;
            let all_fixed = self.trail.len() + 1 == self.order.len();
            if comparison == Ordering::Greater || all_fixed {
                continue;
            }
            self.weigh(splitter, &mut touched);
            for in_one_cell in touched.chunk_by(|a, b| a.cell == b.cell) {
                self.split(in_one_cell);
            }
            let summary = touched.iter().fold(0, |summary, next| mix(summary ^ next.weight, next.cell.into()));
            comparison = comparison.then(Some(&summary).cmp(&best.get(trace.len())));
            trace.push(summary);
        }
        comparison.then(trace.len().cmp(&best.len()))
    }

    /// Lists the vertices next to a splitter that are not yet alone, by cell and weight.
    fn weigh(&mut self, splitter: CellId, touched: &mut Vec<Weighed>) {
        touched.clear();
        for position in splitter..self.end[splitter as usize] {
            for (neighbour, label) in self.graph.neighbours(self.order[position as usize]) {
                if self.is_fixed(neighbour) {
                    continue;
                }
                let weight = &mut self.weight[neighbour as usize];
                if weight.is_none() {
                    touched.push(Weighed { cell: self.cell[neighbour as usize], weight: 0, vertex: neighbour });
                }
                *weight = Some(weight.unwrap_or(0).wrapping_add(label));
            }
        }
        for weighed in touched.iter_mut() {
            weighed.weight = self.weight[weighed.vertex as usize].take().unwrap_or(0);
        }
        touched.sort_unstable_by_key(|weighed| (weighed.cell, weighed.weight));
    }

    /// Moves these vertices of one cell to its end, with a new cell for each weight.
    fn split(&mut self, touched: &[Weighed]) {
        let cell = touched[0].cell;
        let end = self.end[cell as usize];
        let mut next = end - touched.len() as u32;
        let mark = self.trail.len();
        let is_whole_cell = next == cell;
        if is_whole_cell && touched[0].weight == touched[touched.len() - 1].weight {
            return;
        }
        self.end[cell as usize] = next;
        for group in touched.chunk_by(|a, b| a.weight == b.weight) {
            let start = next;
            for &Weighed { vertex, .. } in group {
                let from = self.position[vertex as usize];
                let displaced = self.order[next as usize];
                self.order.swap(from as usize, next as usize);
                self.position[displaced as usize] = from;
                self.position[vertex as usize] = next;
                self.cell[vertex as usize] = start;
                next += 1;
            }
            self.end[start as usize] = next;
            if start != cell {
                self.trail.push(start);
            }
        }
        self.enqueue_pieces(cell, mark);
    }

    /// Makes splitters of a cell and of the pieces that were split off it since the mark.
    fn enqueue_pieces(&mut self, cell: CellId, mark: usize) {
        // Hopcroft's rule: what the whole and the other pieces tell, the largest piece cannot add to. That needs the
        // whole to have been a splitter already.
        let pieces = std::iter::once(cell).chain(self.trail[mark..].iter().copied());
        let spared =
            if self.is_splitter[cell as usize] { None } else { pieces.max_by_key(|&piece| self.members(piece).len()) };
        for position in mark..self.trail.len() {
            let piece = self.trail[position];
            if Some(piece) != spared {
                self.enqueue(piece);
            }
        }
        if Some(cell) != spared {
            self.enqueue(cell);
        }
    }
}
