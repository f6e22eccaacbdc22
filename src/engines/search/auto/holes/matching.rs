//! Pairs each prefix of the pattern with one of the target, and so finds at which level each hole stands.

use super::{HoleMatcher, Placement, Unmatched};
use crate::engines::search::Searched;
use crate::kernel::{PartId, Var};
use crate::memory::deeper;

/// What a variable of the pattern is in the target.
pub enum Assignment {
    Known(Var),
    /// Nothing yet. This is the variable of the pattern to give a value to.
    Open(Var),
}

impl HoleMatcher<'_, '_> {
    pub(super) fn assignment(&self, var: Var) -> Assignment {
        let members = self.pattern.classes.members(var);
        match members.iter().find_map(|&member| self.values[member as usize]) {
            Some(value) => Assignment::Known(value),
            None => Assignment::Open(members[0]),
        }
    }

    /// Goes on with each of these values for a variable, until one succeeds.
    pub(super) fn guess(
        &mut self,
        var: Var,
        values: Vec<Var>,
        go_on: &mut dyn FnMut(&mut Self) -> Searched<bool>,
    ) -> Searched<bool> {
        for value in values {
            self.searcher.meter.spend(1)?;
            self.values[var as usize] = Some(value);
            if go_on(self)? {
                return Ok(true);
            }
        }
        self.values[var as usize] = None;
        Ok(false)
    }

    /// Matches what is inside a part of the pattern and one of the target, and then the rest of the agenda.
    pub(super) fn descend(&mut self, own: PartId, level: PartId) -> Searched<bool> {
        let part = self.pattern.part(own);
        let other = self.guide.part(level);
        self.searcher.meter.spend(1 + part.body.parts.len())?;
        for (&var, &value) in part.binders.iter().zip(&other.binders) {
            self.values[var as usize] = Some(value);
        }
        let agenda_before = self.agenda.len();
        let placements_before = self.placements.len();
        for &inner in part.body.parts.iter().rev() {
            match self.pattern.hole_of(inner) {
                Some(hole) => self.placements.push(Placement { hole, marker: inner, level }),
                None => self.agenda.push(Unmatched { part: inner, level }),
            }
        }
        // The target needs a part for each prefix, and may have more only if there is a hole to build them.
        let prefixes = self.agenda.len() - agenda_before;
        let has_hole = self.placements.len() > placements_before;
        let fits = if has_hole { other.body.parts.len() >= prefixes } else { other.body.parts.len() == prefixes };
        let matched = if fits { self.advance()? } else { false };
        self.agenda.truncate(agenda_before);
        self.placements.truncate(placements_before);
        Ok(matched)
    }

    /// Matches the next prefix of the agenda. After the last, fills the holes.
    fn advance(&mut self) -> Searched<bool> {
        deeper(|| {
            let Some(unmatched) = self.agenda.pop() else { return self.fill_next() };
            let own = unmatched.part;
            for candidate in self.unused(unmatched.level)? {
                let part = self.pattern.part(own);
                let other = self.guide.part(candidate);
                if part.tag != other.tag || part.binders.len() != other.binders.len() {
                    continue;
                }
                let subjects = other.subject.map(|subject| self.target_classes.members(subject)).unwrap_or_default();
                self.used[candidate as usize] = true;
                let matched = match part.subject.map(|subject| self.assignment(subject)) {
                    Some(Assignment::Open(var)) => {
                        self.guess(var, subjects, &mut |matcher| matcher.descend(own, candidate))?
                    }
                    Some(Assignment::Known(value)) if !subjects.contains(&value) => false,
                    Some(Assignment::Known(_)) | None => self.descend(own, candidate)?,
                };
                if matched {
                    return Ok(true);
                }
                self.used[candidate as usize] = false;
            }
            self.agenda.push(unmatched);
            Ok(false)
        })
    }

    /// The parts of a level of the target that nothing has taken.
    pub(super) fn unused(&mut self, level: PartId) -> Searched<Vec<PartId>> {
        let parts = &self.guide.part(level).body.parts;
        self.searcher.meter.spend(1 + parts.len() / 4)?;
        Ok(parts.iter().copied().filter(|&part| !self.used[part as usize]).collect())
    }
}
