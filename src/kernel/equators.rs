//! The second pass from a process to its flat form: solves the equators of each level, from the outside in.
//!
//! **Why the result is congruent.** By `x = y | p[x/z] ≡ x = y | p[y/z]`, an equator lets either of its names replace
//! the other in all that stands beside it, under prefixes and in other equators too. So the equators of a level, with
//! those of the levels around it, part the variables into classes, and one variable may be written for a whole class.
//! An equator that the outer levels imply has then become `x = x`, which is `1`.
//!
//! Take a class that this level has made by joining several. A member that the level hides is replaced by another, and
//! then goes with its equator, by `(νx)(x = y) ≡ 1`. The paper's proofs use that law, though its table lacks it. Any
//! other member is *from outside* the level, as the objects of its prefix are too. If there is at most one, no equator is
//! left. If there are more, their equators stay, as a fusion. Last, a hidden variable that nothing uses goes, by
//! `(νx)1 ≡ 1`.
//!
//! An equator under a prefix acts only there, so the classes are parted again on leaving a level.

use super::count;
use super::flat::{Flat, Fusion, Level, PartId, Provenance, Var};
use crate::memory::deeper;

/// The equators of each part's own level.
#[derive(Default)]
pub(super) struct Equators {
    all: Vec<[Var; 2]>,
    /// For each part, where its equators end in `all`.
    ends: Vec<u32>,
}

impl Equators {
    /// For the next part.
    pub fn add_part(&mut self, equators: impl Iterator<Item = [Var; 2]>) {
        self.all.extend(equators);
        self.ends.push(count(self.all.len()));
    }

    fn of(&self, id: PartId) -> &[[Var; 2]] {
        let start = if id == 0 { 0 } else { self.ends[id as usize - 1] };
        &self.all[start as usize..self.ends[id as usize] as usize]
    }
}

/// A node of a union-find forest, whose trees are the classes. No path is compressed, so that a union can be undone.
#[derive(Clone, Copy)]
struct Member {
    /// A root is its own parent.
    parent: Var,
    /// At a root, the size of its tree. The smaller tree goes under the larger, which keeps paths short.
    size: u32,
    /// At a root, the variable that is written for the class.
    written: Var,
}

struct EquatorSolver<'e> {
    flat: Flat,
    equators: &'e Equators,
    forest: Vec<Member>,
    /// The roots that the open levels have touched, as they were before. Each is its own parent, which says which it is.
    saved_roots: Vec<Member>,
    /// Whether a variable is hidden by the level whose equators are being solved.
    is_local: Vec<bool>,
    /// Whether a variable is written anywhere in the result.
    is_used: Vec<bool>,
}

pub(super) fn solve(flat: Flat, equators: &Equators) -> Flat {
    let variables = flat.variables();
    let mut solver = EquatorSolver {
        flat,
        equators,
        forest: (0..count(variables)).map(|var| Member { parent: var, size: 1, written: var }).collect(),
        saved_roots: Vec::new(),
        is_local: vec![false; variables],
        is_used: vec![false; variables],
    };
    solver.solve_part(solver.flat.root());
    solver.flat
}

impl EquatorSolver<'_> {
    fn root(&self, mut var: Var) -> Var {
        while self.forest[var as usize].parent != var {
            var = self.forest[var as usize].parent;
        }
        var
    }

    fn solve_part(&mut self, id: PartId) {
        deeper(|| {
            // The subject stands outside the part's own level.
            if let Some(subject) = self.flat.parts[id as usize].subject {
                let written = self.forest[self.root(subject) as usize].written;
                self.is_used[written as usize] = true;
                self.flat.parts[id as usize].subject = Some(written);
            }
            let Level { hidden, parts, .. } = std::mem::take(&mut self.flat.parts[id as usize].body);
            let outer_roots = self.saved_roots.len();
            self.mark_local(&hidden, true);
            let fusions = self.fuse(self.equators.of(id));
            self.mark_local(&hidden, false);
            for &part in &parts {
                self.solve_part(part);
            }
            for root in self.saved_roots.drain(outer_roots..) {
                self.forest[root.parent as usize] = root;
            }
            let hidden = hidden.iter().copied().filter(|&var| self.is_used[var as usize]).collect();
            self.flat.parts[id as usize].body = Level { hidden, fusions, parts };
        })
    }

    fn mark_local(&mut self, hidden: &[Var], is_local: bool) {
        for &var in hidden {
            self.is_local[var as usize] = is_local;
        }
    }

    /// Joins the classes that one level equates, and returns the fusions that are left of that.
    #[inline(never)]
    fn fuse(&mut self, equators: &[[Var; 2]]) -> Box<[Fusion]> {
        let old_roots: Vec<_> =
            equators.as_flattened().iter().map(|&var| self.forest[self.root(var) as usize]).collect();
        for &[x, y] in equators {
            self.unite(x, y);
        }
        // Each old root once, beside its new one, and grouped by that.
        let mut joined: Vec<_> = old_roots.into_iter().map(|old| (self.root(old.parent), old)).collect();
        joined.sort_unstable_by_key(|&(root, old)| (root, old.parent));
        joined.dedup_by_key(|(_, old)| old.parent);
        self.saved_roots.extend(joined.iter().map(|&(_, old)| old));

        let mut fusions = Vec::new();
        for class in joined.chunk_by(|a, b| a.0 == b.0) {
            let (root, _) = class[0];
            let written = class.iter().map(|(_, old)| old.written);
            let from_outside: Box<[_]> = written.filter(|&var| !self.is_local[var as usize]).collect();
            match *from_outside {
                // All are hidden here, so the one that is written for the root will do.
                [] => {}
                [only] => self.forest[root as usize].written = only,
                [_, _, ..] => fusions.push(self.fusion(root, from_outside)),
            }
        }
        fusions.into()
    }

    fn unite(&mut self, x: Var, y: Var) {
        let mut roots = [self.root(x), self.root(y)];
        roots.sort_by_key(|&root| self.forest[root as usize].size);
        let [small, large] = roots;
        if small != large {
            self.forest[small as usize].parent = large;
            self.forest[large as usize].size += self.forest[small as usize].size;
        }
    }

    /// A new variable is written for the class, so that nothing depends on the choice of a member.
    fn fusion(&mut self, root: Var, members: Box<[Var]>) -> Fusion {
        let class = self.flat.new_variable(Provenance::Class);
        self.is_local.push(false);
        self.is_used.push(false);
        self.forest[root as usize].written = class;
        for &member in &members {
            self.is_used[member as usize] = true;
        }
        Fusion { class, members }
    }
}
