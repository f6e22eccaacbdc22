//! Colour refinement on an ordered partition, in O(m log n), with undo.

use super::graph::{Graph, Vertex, mix};
use std::cmp::Ordering;
use std::collections::VecDeque;

/// A cell is a range of positions, and is known by its first.
pub type Cell = u32;

pub struct Partition<'g> {
    graph: &'g Graph,
    /// The vertices, cell after cell.
    pub order: Vec<Vertex>,
    position: Vec<u32>,
    cell: Vec<Cell>,
    /// At the first position of a cell, the position after its last.
    end: Vec<u32>,
    /// The cells that splitting has made, latest last.
    trail: Vec<Cell>,
    splitters: VecDeque<Cell>,
    is_splitter: Vec<bool>,
    /// The sum of the labels from the current splitter to each vertex that it touches.
    weight: Vec<Option<u64>>,
}

impl<'g> Partition<'g> {
    /// The coarsest equitable partition that respects the colours.
    pub fn equitable(graph: &'g Graph) -> Partition<'g> {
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
        let mut coloured: Vec<_> = graph.colours.iter().zip(0..).map(|(&colour, vertex)| (0, colour, vertex)).collect();
        coloured.sort_unstable();
        partition.split(&coloured);
        partition.refine(&mut Vec::new(), None);
        partition
    }

    pub fn cell_of(&self, vertex: Vertex) -> Cell {
        self.cell[vertex as usize]
    }

    pub fn members(&self, cell: Cell) -> &[Vertex] {
        &self.order[cell as usize..self.end[cell as usize] as usize]
    }

    pub fn is_fixed(&self, vertex: Vertex) -> bool {
        let cell = self.cell_of(vertex);
        self.end[cell as usize] == cell + 1
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        std::iter::successors(Some(0), |&cell| {
            Some(self.end[cell as usize]).filter(|&next| (next as usize) < self.end.len())
        })
    }

    /// Gives a vertex a cell of its own, and refines. `trace` receives a summary of each round that isomorphisms
    /// preserve. The result compares it with `best`, and refinement stops as soon as it is greater.
    pub fn individualise(&mut self, vertex: Vertex, trace: &mut Vec<u64>, best: Option<&[u64]>) -> Ordering {
        self.split(&[(self.cell_of(vertex), 0, vertex)]);
        self.refine(trace, best)
    }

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

    fn enqueue(&mut self, cell: Cell) {
        if !std::mem::replace(&mut self.is_splitter[cell as usize], true) {
            self.splitters.push_back(cell);
        }
    }

    fn refine(&mut self, trace: &mut Vec<u64>, best: Option<&[u64]>) -> Ordering {
        let mut comparison = if best.is_some() { Ordering::Equal } else { Ordering::Less };
        let best = best.unwrap_or_default();
        let mut touched = Vec::new();
        while let Some(splitter) = self.splitters.pop_front() {
            self.is_splitter[splitter as usize] = false;
            if comparison == Ordering::Greater || self.trail.len() + 1 == self.order.len() {
                continue;
            }
            self.weigh(splitter, &mut touched);
            for in_one_cell in touched.chunk_by(|a, b| a.0 == b.0) {
                self.split(in_one_cell);
            }
            let summary = touched.iter().fold(0, |summary, &(cell, weight, _)| mix(summary ^ weight, cell.into()));
            comparison = comparison.then(Some(&summary).cmp(&best.get(trace.len())));
            trace.push(summary);
        }
        comparison.then(trace.len().cmp(&best.len()))
    }

    /// Lists the vertices next to a splitter that are not yet alone, by cell and weight.
    fn weigh(&mut self, splitter: Cell, touched: &mut Vec<(Cell, u64, Vertex)>) {
        touched.clear();
        for position in splitter..self.end[splitter as usize] {
            for (neighbour, label) in self.graph.neighbours(self.order[position as usize]) {
                if !self.is_fixed(neighbour) {
                    let weight = self.weight[neighbour as usize].get_or_insert_with(|| {
                        touched.push((self.cell[neighbour as usize], 0, neighbour));
                        0
                    });
                    *weight = weight.wrapping_add(label);
                }
            }
        }
        for (_, weight, vertex) in touched.iter_mut() {
            *weight = self.weight[*vertex as usize].take().unwrap_or(0);
        }
        touched.sort_unstable_by_key(|&(cell, weight, _)| (cell, weight));
    }

    /// Moves these vertices of one cell to its end, with a new cell for each weight.
    fn split(&mut self, touched: &[(Cell, u64, Vertex)]) {
        let cell = touched[0].0;
        let end = self.end[touched[0].0 as usize];
        let mut next = end - touched.len() as u32;
        let mark = self.trail.len();
        if next == cell && touched[0].1 == touched[touched.len() - 1].1 {
            return;
        }
        self.end[cell as usize] = next;
        for group in touched.chunk_by(|a, b| a.1 == b.1) {
            let start = next;
            for &(_, _, vertex) in group {
                let from = self.position[vertex as usize];
                let displaced = self.order[next as usize];
                self.order.swap(from as usize, next as usize);
                self.position[displaced as usize] = from;
                self.position[vertex as usize] = next;
                self.cell[vertex as usize] = start;
                next += 1;
            }
            self.end[start as usize] = next;
            self.trail.extend((start != cell).then_some(start));
        }
        // Hopcroft's rule: what the whole and the other pieces tell, the largest piece cannot add to.
        let pieces = std::iter::once(cell).chain(self.trail[mark..].iter().copied());
        let largest =
            pieces.max_by_key(|&piece| self.members(piece).len()).filter(|_| !self.is_splitter[cell as usize]);
        for position in mark..=self.trail.len() {
            let piece = self.trail.get(position).copied().unwrap_or(cell);
            if Some(piece) != largest {
                self.enqueue(piece);
            }
        }
    }
}
