//! A flat part as a coloured graph, whose isomorphisms are the rearrangements of the part.
//!
//! Only what could change places is a vertex. A part that differs at a glance from the others of its level is known by
//! the path that leads to it, and so is the only hidden variable of a level. They go into the colour of the nearest
//! vertex around them, and into the labels of its edges.
//!
//! In `(νx y)(a().1 | x().'y⟨⟩ | y().1 | x().1)` the first two parts each look like no other, so they
//! are ranked by their looks. The other two look alike, so they are vertices, as `x` and `y` are, with an edge from
//! each to its subject. That `x` is the subject of the second part, and `y` of the one under that, goes into their
//! colours. The canonical order of this graph (`label`) gives the other ranks.
//!
//! Paths, colours and labels are 64-bit hashes. A collision could hide a difference from the labelling and so miss an
//! equation; it could not prove one, since the e-graph and the kernel compare exact spellings.

use super::graph::{ColouredGraph, LabelledEdge, Vertex, digest, mix};
use super::label;
use crate::kernel::{Flat, Fusion, Part, PartId, Ranked, Table, Var};
use crate::memory::deeper;
use smallvec::SmallVec;

/// The canonical rank of each hidden variable and each part inside a part.
pub struct Ranking {
    locators: Table<Var, Locator>,
    ranks: Table<PartId, PartRank>,
    /// Of each vertex, in the canonical order.
    positions: Vec<u32>,
}

/// The rank of a part is `base`, plus the position of its vertex if it has one.
#[derive(Clone, Copy, Default)]
struct PartRank {
    base: u32,
    vertex: Option<Vertex>,
}

/// A part or a variable: the path to it from a vertex or, if no rearrangement moves it, from the whole.
#[derive(Clone, Copy)]
struct Locator {
    vertex: Option<Vertex>,
    path: u64,
}

/// A step of a path, or how one part or variable stands to another. Its number is only something to hash.
#[derive(Clone, Copy)]
enum Relation {
    Head,
    Child,
    Binder,
    Hidden,
    Class,
    Subject,
    Member,
    Free,
    Outer,
}

/// How a vertex takes part in a relation. It is hashed into the label of its edge, or into its colour.
const EDGE_FORWARD: u64 = 1;
const EDGE_BACKWARD: u64 = 2;
const WITHIN_VERTEX: u64 = 3;
const TO_UNMOVED: u64 = 4;
const FROM_UNMOVED: u64 = 5;

const WHOLE: Locator = Locator { vertex: None, path: 0 };

impl Locator {
    fn then(self, relation: Relation, which: u64) -> Locator {
        Locator { path: mix(mix(self.path, relation as u64), which), ..self }
    }
}

struct GraphBuilder<'f> {
    flat: &'f Flat,
    locators: Table<Var, Locator>,
    ranks: Table<PartId, PartRank>,
    colours: Vec<u64>,
    edges: Vec<LabelledEdge>,
}

impl Ranking {
    pub fn of(flat: &Flat, part: &Part) -> Ranking {
        let mut builder = GraphBuilder {
            flat,
            locators: Table::default(),
            ranks: Table::default(),
            colours: Vec::new(),
            edges: Vec::new(),
        };
        builder.part(part, WHOLE);
        let GraphBuilder { locators, ranks, colours, edges, .. } = builder;
        let order = label::canonical_order(&ColouredGraph::new(colours, edges));
        Ranking { locators, ranks, positions: label::positions(&order) }
    }

    pub fn rank(&self, item: Ranked) -> u32 {
        let PartRank { base, vertex } = match item {
            Ranked::Hidden(var) => {
                PartRank { base: 0, vertex: self.locators.get(var).and_then(|locator| locator.vertex) }
            }
            Ranked::Part(part) => self.ranks.get(part).unwrap_or_default(),
        };
        base + vertex.map_or(0, |vertex| self.positions[vertex as usize])
    }
}

impl GraphBuilder<'_> {
    fn vertex(&mut self, owner: Locator, relation: Relation) -> Locator {
        let locator = Locator { vertex: Some(self.colours.len() as Vertex), path: 0 };
        self.colours.push(relation as u64);
        self.relate(owner, relation, locator);
        locator
    }

    /// Records a relation as an edge if it joins two vertices, and else in the colour of the one that it touches.
    fn relate(&mut self, from: Locator, relation: Relation, to: Locator) {
        let label = from.then(relation, to.path).path;
        let (vertex, direction) = match (from.vertex, to.vertex) {
            (None, None) => return,
            (Some(a), Some(b)) if a != b => {
                self.edges.extend([(a, b, mix(label, EDGE_FORWARD)), (b, a, mix(label, EDGE_BACKWARD))]);
                return;
            }
            (Some(vertex), Some(_)) => (vertex, WITHIN_VERTEX),
            (Some(vertex), None) => (vertex, TO_UNMOVED),
            (None, Some(vertex)) => (vertex, FROM_UNMOVED),
        };
        let colour = &mut self.colours[vertex as usize];
        *colour = colour.wrapping_add(mix(label, direction));
    }

    fn locator(&self, var: Var) -> Locator {
        self.locators.get(var).unwrap_or_else(|| match self.flat.free_name(var) {
            Some(name) => WHOLE.then(Relation::Free, digest(name)),
            None => WHOLE.then(Relation::Outer, var.into()),
        })
    }

    /// What a glance shows of a part. No rearrangement changes it.
    fn head(&self, Part { tag, subject, binders, body }: &Part) -> u64 {
        let subject = subject.and_then(|var| self.flat.free_name(var));
        digest((tag, subject, binders.len(), body.hidden.len(), body.fusions.len(), body.parts.len()))
    }

    fn part(&mut self, part: &Part, here: Locator) {
        deeper(|| {
            self.variables(part, here);
            let children = self.children(&part.body.parts, here);
            for (&inner, locator) in part.body.parts.iter().zip(children) {
                self.part(&self.flat.parts()[inner as usize], locator);
            }
        });
    }

    #[inline(never)]
    fn variables(&mut self, part: &Part, here: Locator) {
        self.relate(here, Relation::Head, Locator { vertex: None, path: self.head(part) });
        if let Some(subject) = part.subject {
            self.relate(here, Relation::Subject, self.locator(subject));
        }
        for (&var, slot) in part.binders.iter().zip(0..) {
            self.locators.insert(var, here.then(Relation::Binder, slot));
        }
        for fusion in &part.body.fusions {
            self.fusion(fusion, here);
        }
        for &var in &part.body.hidden {
            let is_alone = part.body.hidden.len() == 1;
            let locator = if is_alone { here.then(Relation::Hidden, 0) } else { self.vertex(here, Relation::Hidden) };
            self.locators.insert(var, locator);
        }
    }

    /// Classes are disjoint, so a member that cannot move against this part tells its class from the others.
    fn fusion(&mut self, Fusion { class, members }: &Fusion, here: Locator) {
        let members: SmallVec<[_; 4]> = members.iter().map(|&var| self.locator(var)).collect();
        let fixed = members.iter().filter(|member| member.vertex.is_none() || member.vertex == here.vertex);
        let least = fixed.map(|member| mix(member.path, member.vertex.is_some().into())).min();
        let locator = match least {
            Some(least) => here.then(Relation::Class, least),
            None => self.vertex(here, Relation::Class),
        };
        for &member in &members {
            self.relate(locator, Relation::Member, member);
        }
        self.locators.insert(*class, locator);
    }

    /// The parts with a head of their own come first, in the order of their heads. The others become vertices.
    #[inline(never)]
    fn children(&mut self, parts: &[PartId], here: Locator) -> SmallVec<[Locator; 2]> {
        if parts.len() < 2 {
            return parts.iter().map(|_| here.then(Relation::Child, 0)).collect();
        }
        let heads: SmallVec<[_; 4]> = parts.iter().map(|&part| self.head(&self.flat.parts()[part as usize])).collect();
        let mut sorted = heads.clone();
        sorted.sort_unstable();
        let unique: SmallVec<[_; 4]> =
            sorted.chunk_by(u64::eq).filter(|alike| alike.len() == 1).map(|alike| alike[0]).collect();
        let mut locators = SmallVec::with_capacity(parts.len());
        for (&part, head) in parts.iter().zip(heads) {
            if let Ok(rank) = unique.binary_search(&head) {
                self.ranks.insert(part, PartRank { base: rank as u32, vertex: None });
                locators.push(here.then(Relation::Child, head));
            } else {
                let locator = self.vertex(here, Relation::Child);
                self.ranks.insert(part, PartRank { base: unique.len() as u32, vertex: locator.vertex });
                locators.push(locator);
            }
        }
        locators
    }
}
