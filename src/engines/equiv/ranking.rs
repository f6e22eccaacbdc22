//! A flat part as a coloured graph, whose isomorphisms are the rearrangements of the part.
//!
//! Only what could change places is a vertex. A part that differs at a glance from the others of its level is known by
//! the path that leads to it, and so is the only hidden variable of a level. They go into the colour of the nearest
//! vertex around them, and into the labels of its edges.
//!
//! Paths, colours and labels are 64-bit hashes. A collision could hide a difference from the labelling and so miss an
//! equation; it could not prove one, since the e-graph and the kernel compare exact spellings.

use super::graph::{Graph, Vertex, digest, mix};
use super::label;
use crate::kernel::{Flat, Fusion, Part, PartId, Ranked, Table, Var};
use crate::memory::deeper;
use smallvec::SmallVec;

/// The canonical place of each hidden variable and each part inside a part.
pub struct Ranking {
    places: Table<Var, Place>,
    /// The rank of a part, to which the position of its vertex is added if it has one.
    ranks: Table<PartId, (u32, Option<Vertex>)>,
    positions: Vec<u32>,
}

/// A part or a variable: the path to it from a vertex or, if no rearrangement moves it, from the whole.
#[derive(Clone, Copy)]
struct Place {
    vertex: Option<Vertex>,
    path: u64,
}

/// A step of a path, or how one place stands to another.
#[derive(Clone, Copy)]
enum Role {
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

const WHOLE: Place = Place { vertex: None, path: 0 };

impl Place {
    fn then(self, role: Role, which: u64) -> Place {
        Place { path: mix(mix(self.path, role as u64), which), ..self }
    }
}

struct Builder<'f> {
    flat: &'f Flat,
    places: Table<Var, Place>,
    ranks: Table<PartId, (u32, Option<Vertex>)>,
    colours: Vec<u64>,
    edges: Vec<(Vertex, Vertex, u64)>,
}

impl Ranking {
    pub fn of(flat: &Flat, part: &Part) -> Ranking {
        let (places, ranks, colours, edges) = Default::default();
        let mut builder = Builder { flat, places, ranks, colours, edges };
        builder.part(part, WHOLE);
        let Builder { places, ranks, colours, edges, .. } = builder;
        Ranking { places, ranks, positions: label::positions(&label::canonical_order(&Graph::new(colours, edges))) }
    }

    pub fn rank(&self, item: Ranked) -> u32 {
        let (rank, vertex) = match item {
            Ranked::Hidden(var) => (0, self.places.get(var).and_then(|place| place.vertex)),
            Ranked::Part(part) => self.ranks.get(part).unwrap_or_default(),
        };
        rank + vertex.map_or(0, |vertex| self.positions[vertex as usize])
    }
}

impl Builder<'_> {
    fn vertex(&mut self, owner: Place, role: Role) -> Place {
        let place = Place { vertex: Some(self.colours.len() as Vertex), path: 0 };
        self.colours.push(role as u64);
        self.relate(owner, role, place);
        place
    }

    fn relate(&mut self, from: Place, role: Role, to: Place) {
        let label = from.then(role, to.path).path;
        let (vertex, direction) = match (from.vertex, to.vertex) {
            (None, None) => return,
            (Some(a), Some(b)) if a != b => return self.edges.extend([(a, b, mix(label, 1)), (b, a, mix(label, 2))]),
            (Some(vertex), Some(_)) => (vertex, 3),
            (Some(vertex), None) => (vertex, 4),
            (None, Some(vertex)) => (vertex, 5),
        };
        let colour = &mut self.colours[vertex as usize];
        *colour = colour.wrapping_add(mix(label, direction));
    }

    fn place(&self, var: Var) -> Place {
        self.places.get(var).unwrap_or_else(|| match self.flat.free_name(var) {
            Some(name) => WHOLE.then(Role::Free, digest(name)),
            None => WHOLE.then(Role::Outer, var.into()),
        })
    }

    /// What a glance shows of a part. No rearrangement changes it.
    fn head(&self, Part { tag, subject, binders, body }: &Part) -> u64 {
        let subject = subject.and_then(|var| self.flat.free_name(var));
        digest((tag, subject, binders.len(), body.hidden.len(), body.fusions.len(), body.parts.len()))
    }

    fn part(&mut self, part: &Part, here: Place) {
        deeper(|| {
            self.variables(part, here);
            for (&inner, place) in part.body.parts.iter().zip(self.children(&part.body.parts, here)) {
                self.part(&self.flat.parts()[inner as usize], place);
            }
        });
    }

    #[inline(never)]
    fn variables(&mut self, part: &Part, here: Place) {
        self.relate(here, Role::Head, Place { vertex: None, path: self.head(part) });
        if let Some(subject) = part.subject {
            self.relate(here, Role::Subject, self.place(subject));
        }
        for (&var, slot) in part.binders.iter().zip(0..) {
            self.places.insert(var, here.then(Role::Binder, slot));
        }
        for fusion in &part.body.fusions {
            self.fusion(fusion, here);
        }
        for &var in &part.body.hidden {
            let is_alone = part.body.hidden.len() == 1;
            let place = if is_alone { here.then(Role::Hidden, 0) } else { self.vertex(here, Role::Hidden) };
            self.places.insert(var, place);
        }
    }

    /// Classes are disjoint, so a member that cannot move against this part tells its class from the others.
    fn fusion(&mut self, Fusion { class, members }: &Fusion, here: Place) {
        let members: SmallVec<[_; 4]> = members.iter().map(|&var| self.place(var)).collect();
        let fixed = members.iter().filter(|member| member.vertex.is_none() || member.vertex == here.vertex);
        let least = fixed.map(|member| mix(member.path, member.vertex.is_some().into())).min();
        let place = least.map_or_else(|| self.vertex(here, Role::Class), |least| here.then(Role::Class, least));
        for &member in &members {
            self.relate(place, Role::Member, member);
        }
        self.places.insert(*class, place);
    }

    /// The parts with a head of their own come first, in the order of their heads. The others become vertices.
    #[inline(never)]
    fn children(&mut self, parts: &[PartId], here: Place) -> SmallVec<[Place; 2]> {
        if parts.len() < 2 {
            return parts.iter().map(|_| here.then(Role::Child, 0)).collect();
        }
        let heads: SmallVec<[_; 4]> = parts.iter().map(|&part| self.head(&self.flat.parts()[part as usize])).collect();
        let mut sorted = heads.clone();
        sorted.sort_unstable();
        let unique: SmallVec<[_; 4]> =
            sorted.chunk_by(u64::eq).filter(|alike| alike.len() == 1).map(|alike| alike[0]).collect();
        let place = |(&part, head)| {
            let (rank, place) = match unique.binary_search(&head) {
                Ok(rank) => (rank, here.then(Role::Child, head)),
                Err(_) => (unique.len(), self.vertex(here, Role::Child)),
            };
            self.ranks.insert(part, (rank as u32, place.vertex.filter(|_| rank == unique.len())));
            place
        };
        parts.iter().zip(heads).map(place).collect()
    }
}
