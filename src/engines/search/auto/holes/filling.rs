//! Once the prefixes of the pattern are matched, shares the rest of the target among the holes, and proves each.

use super::matching::Assignment;
use super::pattern::replaced;
use super::{Fillings, HoleMatcher, HolePlan, Placement, absent};
use crate::engines::search::auto::guided::FlatEntry;
use crate::engines::search::{Exhausted, Found, Searched};
use crate::kernel::{PartId, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

impl HoleMatcher<'_, '_> {
    /// Fills the first hole that has no plan, and then the others.
    pub(super) fn fill_next(&mut self) -> Searched<bool> {
        deeper(|| {
            if self.verdict.is_none() {
                self.verdict = Some(if self.has_cut { Found::GaveUp } else { Found::No });
            }
            let Some(&placement) = self.placements.get(self.plans.len()) else { return self.conclude() };
            let mut values = Vec::new();
            for channel in self.pattern.channels(placement.marker).collect::<Vec<_>>() {
                match self.assignment(channel) {
                    Assignment::Known(value) => values.push(value),
                    Assignment::Open(var) => {
                        let guesses = self.guesses(var, placement.level)?;
                        return self.guess(var, guesses, &mut Self::fill_next);
                    }
                }
            }
            let spellings = self.spellings(placement.level)?;
            let vars: Vec<_> = values.iter().map(|value| *spellings.get(value).unwrap_or(value)).collect();
            let entries = self.entries(placement, &vars)?;
            let unused = self.unused(placement.level)?;

            // The last hole of a level takes all that is left there.
            let is_last = self.placements.get(self.plans.len() + 1).is_none_or(|next| next.level != placement.level);
            if is_last {
                return self.fill_with(&entries, &unused);
            }
            // Any other takes some of the parts that mention only its channels: all of them first, and then fewer.
            let mut candidates = Vec::new();
            for part in unused {
                let mentioned = self.guide.mentioned(&mut self.searcher.meter, part)?;
                if mentioned.iter().all(|var| vars.contains(var)) {
                    candidates.push(part);
                }
            }
            for left_out in 0..1_u64 << candidates.len().min(63) {
                let is_kept = |bit: u32| left_out.checked_shr(bit).unwrap_or(0) & 1 == 0;
                let parts: Vec<_> =
                    (0..).zip(&candidates).filter(|&(bit, _)| is_kept(bit)).map(|(_, &part)| part).collect();
                if self.fill_with(&entries, &parts)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    /// Has the next hole build just these parts, and goes on with the others.
    fn fill_with(&mut self, entries: &[FlatEntry], parts: &[PartId]) -> Searched<bool> {
        let plan = match self.guide.search(self.searcher.store, &mut self.searcher.meter, entries, parts)? {
            Found::Yes(plan) => plan,
            Found::No => return Ok(false),
            Found::GaveUp => {
                self.verdict = Some(Found::GaveUp);
                return Ok(false);
            }
        };
        self.plans.push(HolePlan { plan, keys: entries.iter().map(|entry| entry.key).collect() });
        for &part in parts {
            self.used[part as usize] = true;
        }
        if self.fill_next()? {
            return Ok(true);
        }
        for &part in parts {
            self.used[part as usize] = false;
        }
        self.plans.pop();
        Ok(false)
    }

    /// The entries of a hole, whose channels are these variables of the target.
    fn entries(&mut self, placement: Placement, mut vars: &[Var]) -> Searched<Vec<FlatEntry>> {
        let mut entries = Vec::new();
        for entry in &self.holes[placement.hole].entries {
            let own = vars.split_off(..entry.channels.len()).ok_or(Exhausted)?;
            entries.push(self.guide.entry(self.searcher.store.nameless(entry.formula), own));
        }
        Ok(entries)
    }

    /// How a level of the target writes the variables that it or the levels around it fuse.
    fn spellings(&mut self, level: PartId) -> Searched<FxHashMap<Var, Var>> {
        let mut spellings = FxHashMap::default();
        for around in std::iter::successors(Some(level), |part| self.parents.get(part).copied()) {
            self.searcher.meter.spend(1)?;
            for fusion in &self.guide.part(around).body.fusions {
                let class = spellings.get(&fusion.class).copied().unwrap_or(fusion.class);
                spellings.extend(fusion.members.iter().map(|&member| (member, class)));
            }
        }
        Ok(spellings)
    }

    /// What a cut channel that no prefix has placed may be: hidden, or fused by an axiom with some other channel.
    fn guesses(&mut self, var: Var, level: PartId) -> Searched<Vec<Var>> {
        let mut nearby: Vec<_> = self.guide.flat.parts().iter().flat_map(|part| &part.body.hidden).copied().collect();
        for part in self.unused(level)? {
            nearby.extend(self.guide.mentioned(&mut self.searcher.meter, part)?.iter());
        }
        nearby.extend(self.guide.part(level).body.fusions.iter().map(|fusion| fusion.class));
        let mut values: Vec<_> = nearby.into_iter().flat_map(|value| self.target_classes.members(value)).collect();
        for channel in self.placements.iter().flat_map(|placement| self.pattern.channels(placement.marker)) {
            if let Assignment::Known(value) = self.assignment(channel) {
                values.push(value);
            }
        }
        values.push(absent(var));
        values.sort_unstable();
        values.dedup();
        self.searcher.meter.spend(self.used.len() / 4)?;
        Ok(values)
    }

    /// The match is loose about equators, so the whole is compared once more.
    fn conclude(&mut self) -> Searched<bool> {
        self.searcher.meter.spend(self.used.len() * 16)?;
        let mut fillings: Fillings = vec![None; self.holes.len()];
        let mut processes = FxHashMap::default();
        for (placement, HolePlan { plan, keys }) in self.placements.iter().zip(&self.plans) {
            let hole = &self.holes[placement.hole];
            let goal = keys.iter().copied().zip(hole.entries.iter().cloned()).collect();
            let (proof, process) = self.searcher.emit(&self.guide.plans, *plan, goal)?;
            processes.insert(hole.process, process);
            fillings[placement.hole] = Some((proof, process));
        }
        let filled = replaced(self.searcher.store, self.built, &mut processes)?;
        let matched = self.searcher.decider.decide(self.searcher.store, filled, self.stated)?.is_some();
        if matched {
            self.verdict = Some(Found::Yes(fillings));
        } else if self.ambiguous {
            self.verdict = Some(Found::GaveUp);
        }
        Ok(matched)
    }
}
