//! Makes a proof build a stated process by choosing what its `auto` steps build.
//!
//! The process of the other steps is a *pattern*, with a *hole* for each `auto`. The stated process is the *target*.
//! Both are flat. `matching` pairs each prefix of the pattern with one of the target, and `filling` shares what is left
//! at a level among the holes there, and has the guided search build it.
//!
//! Take `!a(x).'v<x> | !b(y).'u<y> ⊢ u : ?X^, v : ?X^, a b : !X ⊗ !X`, with a proof that does the `⊗` and the `!` on
//! `a` by hand, and leaves the rest to two `auto`. The pattern is `!a(x).□ | □`. Its prefix can only be the first of
//! the target, so the first hole must build `'v<x>`, and the second what is left outside, `!b(y).'u<y>`.
//!
//! Every pairing and every sharing is tried, so a failure is a refutation, but for two cases. What the channels of a
//! `cut` have become is only guessed. And with `∧`, `∨`, `μ` or `ν`, a hole may have a derivation with other equators
//! than the one that was found.

mod filling;
mod matching;
mod pattern;

use super::guided::Guide;
use super::kind::FeatureCache;
use super::plan::{EntryKey, PlanId};
use super::{Proof, Searcher};
use crate::engines::search::{Exhausted, Found};
use crate::kernel::{Checked, Entry, Flat, PartId, Process, Var};
use pattern::{Classes, HolePattern};
use rustc_hash::FxHashMap;

/// A goal that `auto` closed, and the process that it built there.
pub struct Hole {
    pub entries: Vec<Entry>,
    pub process: Process,
}

/// For each hole, a proof and its process. A hole on the second side of a `∧` has none.
pub type Fillings = Vec<Option<(Proof, Process)>>;

/// A prefix of the pattern that is still to match.
#[derive(Clone, Copy)]
struct Unmatched {
    part: PartId,
    /// The part of the target in whose level it must find its like.
    level: PartId,
}

/// Where a hole was met.
#[derive(Clone, Copy)]
struct Placement {
    hole: usize,
    /// What stands for it in the pattern.
    marker: PartId,
    /// The part of the target in whose level it stands.
    level: PartId,
}

/// The plan for a hole, and the key that it has for each entry of the hole.
struct HolePlan {
    plan: PlanId,
    keys: Vec<EntryKey>,
}

/// A search by backtracking. Each method goes on to the end of the whole match, and says whether that succeeded.
struct HoleMatcher<'m, 'a> {
    searcher: &'m mut Searcher<'a>,
    holes: &'m [Hole],
    built: Process,
    stated: Process,
    pattern: HolePattern,
    /// It has the target.
    guide: Guide,
    target_classes: Classes,
    /// For each part of the target, the one around it.
    parents: FxHashMap<PartId, PartId>,
    /// The variable of the target that each of the pattern is.
    values: Vec<Option<Var>>,
    /// For each part of the target, whether a prefix of the pattern or a hole has taken it.
    used: Vec<bool>,
    agenda: Vec<Unmatched>,
    placements: Vec<Placement>,
    /// For the first of the placements.
    plans: Vec<HolePlan>,
    /// Whether the stated process may have a derivation other than the one that it guides to.
    ambiguous: bool,
    /// Whether the other steps have a `cut`. What its channels become is only guessed, so a failure refutes nothing.
    has_cut: bool,
    /// `None` until the pattern has matched.
    verdict: Option<Found<Fillings>>,
}

impl Searcher<'_> {
    /// Proofs for the holes that make `built` congruent to `stated`. `None` if the fault lies outside the holes.
    pub fn fill(&mut self, built: Process, holes: &[Hole], stated: Process) -> Checked<Option<Found<Fillings>>> {
        let pattern = HolePattern::new(self.store, built, holes)?;
        let (_, target) = self.decider.normalise(self.store, stated)?;
        let formulas = holes.iter().flat_map(|hole| &hole.entries).map(|entry| entry.formula);
        let ambiguous = FeatureCache::default().of_all(self.store, formulas).subtyping;
        let pattern_root = pattern.flat.root();
        let target_root = target.root();
        let mut matcher = HoleMatcher {
            target_classes: Classes::of(&target),
            parents: parents(&target),
            values: free_values(&pattern.flat, &target),
            used: vec![false; target.parts().len()],
            ambiguous,
            has_cut: pattern.flat.parts().iter().any(|part| !part.body.hidden.is_empty()),
            guide: Guide::new(target),
            agenda: Vec::new(),
            placements: Vec::new(),
            plans: Vec::new(),
            verdict: None,
            searcher: self,
            holes,
            built,
            stated,
            pattern,
        };
        Ok(match matcher.descend(pattern_root, target_root) {
            Ok(_) => matcher.verdict,
            Err(Exhausted) => Some(Found::GaveUp),
        })
    }
}

fn parents(flat: &Flat) -> FxHashMap<PartId, PartId> {
    flat.parts().iter().zip(0..).flat_map(|(part, id)| part.body.parts.iter().map(move |&child| (child, id))).collect()
}

/// For each variable of the pattern that is a free name, the variable that the target has for that name.
fn free_values(pattern: &Flat, target: &Flat) -> Vec<Option<Var>> {
    let free: FxHashMap<_, _> =
        (0..target.variables() as Var).filter_map(|var| Some((target.free_name(var)?, var))).collect();
    let value = |var| pattern.free_name(var).map(|name| free.get(&name).copied().unwrap_or(absent(var)));
    (0..pattern.variables() as Var).map(value).collect()
}

/// A variable for a channel that the target does not mention.
fn absent(var: Var) -> Var {
    Var::MAX - var
}
