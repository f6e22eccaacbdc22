//! The smallest place where two expressions differ. It explains a refutation, and decides nothing.
//!
//! At a level, the parts that both sides have are struck out. If each side is left with a part of one head, the
//! difference is looked for inside those. So `a().'b⟨⟩ | c().1` and `c().1 | a().'c⟨⟩` differ under `a()`.

use super::graph::{digest, mix};
use super::{Decider, Rebuilder};
use crate::calculus::Subject;
use crate::kernel::{Checked, Flat, Fusion, Level, Part, PartId, Store, Tag, Var};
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
    let (_, left_flat) = decider.normalise(store, left)?;
    let (_, right_flat) = decider.normalise(store, right)?;
    let flats = [&left_flat, &right_flat];
    let Descent { path, leftovers } = Descent::of(flats);
    let is_wiring = leftovers.iter().all(|level| level.parts.is_empty() && level.fusions.is_empty());
    let left_path: Vec<_> = path.iter().map(|&[id, _]| &left_flat.parts()[id as usize]).collect();
    // A term is shown whole; so is a choice, and a prefix when only its equators differ, as in `ū⟨x⟩`.
    let shown_whole = match left {
        Subject::Term(_) => left_path.iter().rposition(|part| part.tag == Tag::Abstraction),
        Subject::Process(_) => {
            let last = left_path[path.len() - 1];
            let is_bare_prefix = last.body.parts.is_empty() && path.len() > 1;
            (is_wiring || last.tag == Tag::Choice || is_bare_prefix).then(|| path.len() - 1)
        }
    };
    let rebuilders = [Rebuilder::new(store, &left_flat), Rebuilder::new(store, &right_flat)];
    let mut side = |side: usize| match shown_whole {
        Some(position) => rebuilders[side].subject(store, path[position][side]),
        None => rebuilders[side].level(store, &leftovers[side]).map(Subject::Process),
    };
    let sides = [side(0)?, side(1)?];
    let mut under = Vec::new();
    for part in &left_path[..shown_whole.unwrap_or(path.len())] {
        if let (Tag::Prefix(action), Some(subject)) = (part.tag, part.subject) {
            let objects: Vec<_> = part.binders.iter().map(|&var| rebuilders[0].name(var)).collect();
            let body = store.parallel(&[]);
            under.push(store.prefix(action, rebuilders[0].name(subject), &objects, body).into());
        }
    }
    Ok(Difference { sides, under, is_wiring })
}

/// The way down two flat forms to where they differ.
struct Descent {
    /// Pairs of parts with one head, from the roots inward.
    path: Vec<[PartId; 2]>,
    /// What each of the last pair has and the other lacks.
    leftovers: [Level; 2],
}

impl Descent {
    fn of(flats: [&Flat; 2]) -> Descent {
        // If hidden names all look alike the path is shortest, so they are told apart only when that shows nothing.
        let [mut left, mut right] = flats.map(PartHashes::of);
        let [mut left_id, mut right_id] = flats.map(Flat::root);
        if left.whole(left_id) == right.whole(right_id) {
            left.tell_hidden_names_apart();
            right.tell_hidden_names_apart();
        }
        let mut path = Vec::new();
        loop {
            path.push([left_id, right_id]);
            let only_left = left.leftover(left_id, &right, right_id);
            let only_right = right.leftover(right_id, &left, left_id);
            // Backwards, so that the first part of each head is the one kept.
            let heads: FxHashMap<_, _> = only_right.parts.iter().rev().map(|&part| (right.head(part), part)).collect();
            // An unknown is shown whole.
            let has_inside =
                |&&part: &&PartId| !matches!(flats[0].parts()[part as usize].tag, Tag::Unknown(_) | Tag::Given(_));
            let alike =
                only_left.parts.iter().filter(has_inside).find_map(|&part| Some((part, *heads.get(&left.head(part))?)));
            let same_fusions = only_left.fusions.is_empty() && only_right.fusions.is_empty();
            let Some((left_part, right_part)) = alike.filter(|_| same_fusions) else {
                return Descent { path, leftovers: [only_left, only_right] };
            };
            left_id = left_part;
            right_id = right_part;
        }
    }
}

/// Hashes of the parts of a flat form that depend on no order and no bound name.
struct PartHashes<'f> {
    flat: &'f Flat,
    /// Of each variable.
    vars: Vec<u64>,
    /// Of each part, with all that is inside it.
    wholes: Vec<u64>,
}

impl<'f> PartHashes<'f> {
    /// All the hidden names of one depth look alike.
    fn of(flat: &'f Flat) -> PartHashes<'f> {
        let vars = (0..flat.variables() as Var).map(|var| digest(flat.free_name(var))).collect();
        let mut hashes = PartHashes { flat, vars, wholes: vec![0; flat.parts().len()] };
        hashes.visit(flat.root(), 0, &vec![0; flat.variables()]);
        hashes
    }

    /// Hashes again, with each hidden name known by the parts that use it.
    fn tell_hidden_names_apart(&mut self) {
        let mut uses = vec![0_u64; self.flat.variables()];
        for (part, &whole) in self.flat.parts().iter().zip(&self.wholes) {
            let members =
                part.body.fusions.iter().flat_map(|fusion| fusion.members.iter().map(|&var| (var, fusion.class)));
            for (var, written_as) in members.chain(part.subject.map(|var| (var, var))) {
                uses[var as usize] = uses[var as usize].wrapping_add(mix(whole, self.vars[written_as as usize]));
            }
        }
        self.visit(self.flat.root(), 0, &uses);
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
    fn leftover(&self, id: PartId, other: &PartHashes, other_id: PartId) -> Level {
        let own = &self.flat.parts()[id as usize].body;
        let theirs = &other.flat.parts()[other_id as usize].body;
        let mut available = FxHashMap::<u64, usize>::default();
        let fusions = theirs.fusions.iter().map(|fusion| other.vars[fusion.class as usize]);
        for hash in fusions.chain(theirs.parts.iter().map(|&part| other.whole(part))) {
            *available.entry(hash).or_default() += 1;
        }
        let mut fusions = Vec::new();
        for fusion in &own.fusions {
            if !take_one(&mut available, self.vars[fusion.class as usize]) {
                fusions.push(fusion.clone());
            }
        }
        let mut parts = Vec::new();
        for &part in &own.parts {
            if !take_one(&mut available, self.whole(part)) {
                parts.push(part);
            }
        }
        Level { fusions: fusions.into(), parts: parts.into_iter().collect(), ..Level::default() }
    }
}

/// Takes one copy of a hash out of a bag, if it has any left.
fn take_one(bag: &mut FxHashMap<u64, usize>, hash: u64) -> bool {
    let Some(copies) = bag.get_mut(&hash).filter(|copies| **copies > 0) else { return false };
    *copies -= 1;
    true
}

pub fn unordered(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.map(|hash| mix(hash, 0)).fold(0, u64::wrapping_add)
}
