//! The smallest place where two expressions differ. It explains a refutation, and decides nothing.

use super::graph::{digest, mix};
use super::{Decider, Rebuilder};
use crate::calculus::Subject;
use crate::kernel::{Checked, Few, Flat, Fusion, Level, Part, PartId, Store, Tag};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub struct Difference {
    /// What each side has and the other lacks.
    pub sides: [Subject; 2],
    /// The prefixes of the first process under which that stands, outermost first, each with an empty body.
    pub under: Vec<Subject>,
    /// The sides have the same pieces, and only their hidden names or lets are connected differently.
    pub is_wiring: bool,
}

/// For two processes or two terms that are not equivalent.
pub fn difference(store: &mut Store, left: Subject, right: Subject) -> Checked<Difference> {
    let mut decider = Decider::default();
    let flats = [decider.normalise(store, left)?.1, decider.normalise(store, right)?.1];
    // If hidden names all look alike the trail is shortest, so they are told apart only when that shows nothing.
    let mut outlines = flats.each_ref().map(|flat| Outline::of(flat, false));
    if outlines[0].whole(flats[0].root()) == outlines[1].whole(flats[1].root()) {
        outlines = flats.each_ref().map(|flat| Outline::of(flat, true));
    }
    let mut path = vec![flats.each_ref().map(Flat::root)];
    let leftovers = loop {
        let ids = path[path.len() - 1];
        let leftovers = [0, 1].map(|side| outlines[side].leftover(ids[side], &outlines[1 - side], ids[1 - side]));
        let heads: FxHashMap<_, _> =
            leftovers[1].parts.iter().rev().map(|&part| (outlines[1].head(part), part)).collect();
        match leftovers[0].parts.iter().find_map(|&part| Some([part, *heads.get(&outlines[0].head(part))?])) {
            Some(alike) if leftovers.iter().all(|level| level.fusions.is_empty()) => path.push(alike),
            _ => break leftovers,
        }
    };
    let is_wiring = leftovers.iter().all(|level| level.parts.is_empty() && level.fusions.is_empty());
    let rebuilders = flats.each_ref().map(|flat| Rebuilder::new(store, flat));
    let part = |id: PartId| &flats[0].parts()[id as usize];
    // A term is shown whole; so is a choice, and a prefix when only its equators differ, as in `ū⟨x⟩`.
    let whole = match left {
        Subject::Term(_) => path.iter().rposition(|ids| part(ids[0]).tag == Tag::Abstraction),
        Subject::Process(_) => {
            let last = part(path[path.len() - 1][0]);
            (is_wiring || last.tag == Tag::Choice || last.body.parts.is_empty() && path.len() > 1)
                .then(|| path.len() - 1)
        }
    };
    let mut side = |side: usize| match whole {
        Some(position) => rebuilders[side].subject(store, path[position][side]),
        None => rebuilders[side].level(store, &leftovers[side]).map(Subject::Process),
    };
    let sides = [side(0)?, side(1)?];
    let mut under = Vec::new();
    for Part { tag, subject, binders, .. } in path[..whole.unwrap_or(path.len())].iter().map(|ids| part(ids[0])) {
        if let (&Tag::Prefix(action), &Some(subject)) = (tag, subject) {
            let objects: Vec<_> = binders.iter().map(|&var| rebuilders[0].name(var)).collect();
            let body = store.parallel(&[]);
            under.push(store.prefix(action, rebuilders[0].name(subject), &objects, body).into());
        }
    }
    Ok(Difference { sides, under, is_wiring })
}

/// Hashes of the parts of a flat form that depend on no order and no bound name.
struct Outline<'f> {
    flat: &'f Flat,
    vars: Vec<u64>,
    wholes: Vec<u64>,
}

impl<'f> Outline<'f> {
    fn of(flat: &'f Flat, by_use: bool) -> Outline<'f> {
        let vars = (0..flat.variables() as u32).map(|var| digest(flat.free_name(var))).collect();
        let mut outline = Outline { flat, vars, wholes: vec![0; flat.parts().len()] };
        let mut uses = vec![0_u64; flat.variables()];
        outline.visit(flat.root(), 0, &uses);
        if by_use {
            for (part, &whole) in flat.parts().iter().zip(&outline.wholes) {
                let members =
                    part.body.fusions.iter().flat_map(|fusion| fusion.members.iter().map(|&var| (var, fusion.class)));
                for (var, role) in members.chain(part.subject.map(|var| (var, var))) {
                    uses[var as usize] = uses[var as usize].wrapping_add(mix(whole, outline.vars[role as usize]));
                }
            }
            outline.visit(flat.root(), 0, &uses);
        }
        outline
    }

    fn visit(&mut self, id: PartId, depth: u64, uses: &[u64]) {
        deeper(|| {
            let Part { binders, body, .. } = &self.flat.parts()[id as usize];
            for (&var, slot) in binders.iter().zip(1..) {
                self.vars[var as usize] = mix(depth, slot);
            }
            for &var in &body.hidden {
                self.vars[var as usize] = mix(depth, uses[var as usize]);
            }
            for Fusion { class, members } in &body.fusions {
                self.vars[*class as usize] = unordered(members.iter().map(|&var| self.vars[var as usize]));
            }
            for &inner in &body.parts {
                self.visit(inner, depth + 1, uses);
            }
            let fusions = body.fusions.iter().map(|fusion| self.vars[fusion.class as usize]);
            self.wholes[id as usize] =
                mix(self.head(id), unordered(fusions.chain(body.parts.iter().map(|&part| self.whole(part)))));
        });
    }

    fn head(&self, id: PartId) -> u64 {
        let Part { tag, subject, binders, .. } = &self.flat.parts()[id as usize];
        digest((tag, subject.map(|var| self.vars[var as usize]), binders.len()))
    }

    fn whole(&self, id: PartId) -> u64 {
        self.wholes[id as usize]
    }

    /// The fusions and parts in the body of `id` that have no counterpart in that of `other_id`.
    fn leftover(&self, id: PartId, other: &Outline, other_id: PartId) -> Level {
        let own = &self.flat.parts()[id as usize].body;
        let theirs = &other.flat.parts()[other_id as usize].body;
        let mut available = FxHashMap::<u64, usize>::default();
        let fusions = theirs.fusions.iter().map(|fusion| other.vars[fusion.class as usize]);
        for hash in fusions.chain(theirs.parts.iter().map(|&part| other.whole(part))) {
            *available.entry(hash).or_default() += 1;
        }
        let mut is_unmatched =
            |hash| available.get_mut(&hash).filter(|count| **count > 0).map(|count| *count -= 1).is_none();
        let fusions =
            own.fusions.iter().filter(|fusion| is_unmatched(self.vars[fusion.class as usize])).cloned().collect();
        let parts = own.parts.iter().copied().filter(|&part| is_unmatched(self.whole(part))).collect();
        Level { hidden: Few::Zero, fusions, parts }
    }
}

fn unordered(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.map(|hash| mix(hash, 0)).fold(0, u64::wrapping_add)
}
