//! A normal form, with what a search needs to find its way in it.

use crate::engines::equiv::{digest, mix, unordered};
use crate::kernel::{Flat, Fusion, Level, Part, PartId, Tag, Var};
use rustc_hash::FxHashSet;

pub struct Form {
    pub flat: Flat,
    /// Each part before those inside it, from left to right. What a fold has dropped is not among them.
    order: Vec<PartId>,
    parents: Vec<Option<PartId>>,
    /// For each variable, the part that binds it, hides it, or has it as a class. For a free one, the root.
    owners: Vec<PartId>,
    /// For each part, a hash that ignores all names and all order.
    outlines: Vec<u64>,
    /// For each part, a hash that it shares only with its exact copies in the same level.
    spellings: Vec<u64>,
}

impl Form {
    pub fn of(flat: Flat) -> Form {
        let parts = flat.parts().len();
        let mut form = Form {
            order: inside(&flat, flat.root()),
            parents: vec![None; parts],
            owners: vec![flat.root(); flat.variables()],
            outlines: vec![0; parts],
            spellings: vec![0; parts],
            flat,
        };
        let places = form.place_variables();
        form.hash_parts(&places);
        form
    }

    /// Finds the parents and the owners. Gives a hash of each variable, by the depth and the position of its binding.
    fn place_variables(&mut self) -> Vec<u64> {
        let mut places: Vec<_> = (0..self.flat.variables() as u64).map(|var| mix(0, var)).collect();
        let mut depths = vec![0; self.flat.parts().len()];
        for &id in &self.order {
            let part = &self.flat.parts()[id as usize];
            for (position, var) in introduced(part).enumerate() {
                self.owners[var as usize] = id;
                places[var as usize] = mix(1 + depths[id as usize], position as u64);
            }
            for &inner in &part.body.parts {
                self.parents[inner as usize] = Some(id);
                depths[inner as usize] = depths[id as usize] + 1;
            }
        }
        places
    }

    fn hash_parts(&mut self, places: &[u64]) {
        for &id in self.order.iter().rev() {
            let Part { tag, subject, binders, body } = &self.flat.parts()[id as usize];
            let head = digest((tag, binders.len(), body.hidden.len()));
            let outlines = body.parts.iter().map(|&inner| self.outlines[inner as usize]);
            self.outlines[id as usize] = mix(head, unordered(outlines));
            let place = |var: &Var| places[*var as usize];
            let fusions = body.fusions.iter().map(|fusion| unordered(fusion.members.iter().map(place)));
            let spellings = body.parts.iter().map(|&inner| self.spellings[inner as usize]);
            self.spellings[id as usize] = subject.iter().map(place).chain(fusions).chain(spellings).fold(head, mix);
        }
    }

    pub fn size(&self) -> usize {
        self.order.len()
    }

    pub fn part(&self, id: PartId) -> &Part {
        &self.flat.parts()[id as usize]
    }

    pub fn top(&self) -> &Level {
        &self.part(self.flat.root()).body
    }

    /// The parts whose bodies are processes, outermost first.
    pub fn levels(&self) -> impl Iterator<Item = PartId> {
        self.order.iter().copied().filter(|&id| self.part(id).tag == Tag::Root || self.part(id).tag.action().is_some())
    }

    pub fn servers(&self) -> impl Iterator<Item = PartId> {
        self.order.iter().copied().filter(|&id| self.part(id).tag.action().is_some_and(|action| action.replicated))
    }

    pub fn parent(&self, id: PartId) -> Option<PartId> {
        self.parents[id as usize]
    }

    pub fn outline(&self, id: PartId) -> u64 {
        self.outlines[id as usize]
    }

    pub fn spelling(&self, id: PartId) -> u64 {
        self.spellings[id as usize]
    }

    pub fn owner(&self, var: Var) -> PartId {
        self.owners[var as usize]
    }

    /// Whether a variable that is met somewhere inside a level comes from one of its parts.
    pub fn is_below(&self, var: Var, level: PartId) -> bool {
        self.owner(var) < level
    }

    /// The fusion of which a variable is the class.
    fn fusion(&self, class: Var) -> Option<&Fusion> {
        self.part(self.owner(class)).body.fusions.iter().find(|fusion| fusion.class == class)
    }

    /// All that an occurrence of a variable may stand for: a class that is made below the level, any of its members.
    pub fn meanings(&self, var: Var, level: PartId) -> Vec<Var> {
        let mut meanings = Vec::new();
        let mut pending = vec![var];
        while let Some(var) = pending.pop() {
            match self.is_below(var, level).then(|| self.fusion(var)).flatten() {
                Some(fusion) => pending.extend(&fusion.members),
                None => meanings.push(var),
            }
        }
        meanings
    }

    /// The variables that a part of a level can use, innermost first.
    pub fn in_scope(&self, level: PartId) -> Vec<Var> {
        let around = || std::iter::successors(Some(level), |&id| self.parent(id)).map(|id| self.part(id));
        let fusions = around().flat_map(|part| &part.body.fusions);
        let fused: FxHashSet<_> = fusions.flat_map(|fusion| &fusion.members).collect();
        let free = (0..self.flat.variables() as Var).filter(|&var| self.flat.free_name(var).is_some());
        around().flat_map(introduced).chain(free).filter(|var| !fused.contains(var)).collect()
    }
}

fn introduced(part: &Part) -> impl Iterator<Item = Var> {
    let classes = part.body.fusions.iter().map(|fusion| fusion.class);
    part.binders.iter().chain(&part.body.hidden).copied().chain(classes)
}

/// A part and all those inside it, each before its own, from left to right.
pub fn inside(flat: &Flat, id: PartId) -> Vec<PartId> {
    let mut order = Vec::new();
    let mut pending = vec![id];
    while let Some(id) = pending.pop() {
        order.push(id);
        pending.extend(flat.parts()[id as usize].body.parts.iter().rev());
    }
    order
}

/// A sorted bag of hashes, one for each part and fusion. It guides a search, and decides nothing.
pub struct Profile(Vec<u64>);

impl Profile {
    pub fn of(flat: &Flat) -> Profile {
        let head = |part: &Part| digest((part.tag, part.subject.and_then(|var| flat.free_name(var))));
        let mut hashes = Vec::new();
        for id in inside(flat, flat.root()) {
            let part = &flat.parts()[id as usize];
            let inner = part.body.parts.iter().map(|&inner| head(&flat.parts()[inner as usize]));
            let fusions = part.body.fusions.iter().map(|fusion| digest(fusion.members.len()));
            hashes.extend(inner.chain(fusions).map(|hash| mix(head(part), hash)));
        }
        hashes.sort_unstable();
        Profile(hashes)
    }

    /// How many hashes only one of the two has.
    pub fn distance(&self, other: &Profile) -> usize {
        let merged = itertools::merge_join_by(&self.0, &other.0, Ord::cmp);
        merged.filter(|entry| !entry.is_both()).count()
    }
}
