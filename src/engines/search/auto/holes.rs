//! Makes a proof build a stated process by choosing what its `auto` steps build.
//!
//! The process of the other steps is a pattern with a hole for each `auto`. Its prefixes are matched with those of
//! the stated process; what is left at a level guides the search for the holes there.

use super::guided::Guide;
use super::kind::Features;
use super::plan::{Key, PlanId};
use super::{Proof, Searcher};
use crate::engines::search::{Exhausted, Found, Searched};
use crate::kernel::{Checked, Entry, Flat, Modality, Name, PartId, Process, ProcessShape, Store, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A goal that `auto` closed, and the process that it built there.
pub struct Hole {
    pub entries: Vec<Entry>,
    pub process: Process,
}

/// For each hole, a proof and its process. A hole on the second side of a `∧` has none.
pub type Fillings = Vec<Option<(Proof, Process)>>;

/// The process with others in the place of some of its parts.
fn replaced(store: &mut Store, process: Process, parts: &mut FxHashMap<Process, Process>) -> Checked<Process> {
    deeper(|| {
        if let Some(&part) = parts.get(&process) {
            return Ok(part);
        }
        let mut all = |store: &mut Store, list: &[Process]| {
            list.iter().map(|&part| replaced(store, part, parts)).collect::<Checked<Vec<_>>>()
        };
        let rebuilt = match store.process_shape(process).clone() {
            ProcessShape::Equator(..) => process,
            ProcessShape::Parallel(list) => all(store, &list).map(|list| store.parallel(&list))?,
            ProcessShape::Choice(list) => all(store, &list).and_then(|list| store.choice(&list))?,
            ProcessShape::Hide(names, body) => replaced(store, body, parts).map(|body| store.hide(&names, body))?,
            ProcessShape::Rename(pairs, body) => replaced(store, body, parts).map(|body| store.rename(&pairs, body))?,
            ProcessShape::Prefix { action, subject, objects, body } => {
                replaced(store, body, parts).map(|body| store.prefix(action, subject, &objects, body))?
            }
        };
        parts.insert(process, rebuilt);
        Ok(rebuilt)
    })
}

/// The variables that each class of a fusion stands for.
struct Classes(FxHashMap<Var, Vec<Var>>);

impl Classes {
    fn of(flat: &Flat) -> Classes {
        Classes(
            flat.parts()
                .iter()
                .flat_map(|part| &part.body.fusions)
                .map(|fusion| (fusion.class, fusion.members.to_vec()))
                .collect(),
        )
    }

    fn members(&self, var: Var) -> Vec<Var> {
        deeper(|| {
            self.0
                .get(&var)
                .map_or_else(|| vec![var], |members| members.iter().flat_map(|&member| self.members(member)).collect())
        })
    }
}

/// A hole, its marker in the pattern, and the part of the target in whose level it stands.
#[derive(Clone, Copy)]
struct Place {
    hole: usize,
    marker: PartId,
    level: PartId,
}

struct Matcher<'m, 'a> {
    searcher: &'m mut Searcher<'a>,
    holes: &'m [Hole],
    built: Process,
    stated: Process,
    pattern: Flat,
    markers: FxHashMap<Name, usize>,
    guide: Guide,
    /// Of the pattern and of the target.
    classes: [Classes; 2],
    parents: FxHashMap<PartId, PartId>,
    /// The variable of the target that each of the pattern is.
    values: Vec<Option<Var>>,
    used: Vec<bool>,
    /// Parts of the pattern to match, each with a level of the target.
    agenda: Vec<(PartId, PartId)>,
    places: Vec<Place>,
    plans: Vec<(PlanId, Vec<Key>)>,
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
        let mut markers = FxHashMap::default();
        let mut stand_ins = FxHashMap::default();
        let action = Modality::Up.action();
        let inaction = self.store.parallel(&[]);
        for (index, hole) in holes.iter().enumerate() {
            let channels = hole.entries.iter().flat_map(|entry| &entry.channels);
            let channels: Vec<_> = channels.map(|&channel| self.store.prefix(action, channel, &[], inaction)).collect();
            let marker = self.store.fresh();
            let body = self.store.parallel(&channels);
            markers.insert(marker, index);
            stand_ins.insert(hole.process, self.store.prefix(action, marker, &[], body));
        }
        let pattern = replaced(self.store, built, &mut stand_ins).and_then(|pattern| self.store.flatten(pattern))?;
        let (_, target) = self.decider.normalise(self.store, stated)?;
        let free: FxHashMap<_, _> =
            (0..target.variables() as Var).filter_map(|var| Some((target.free_name(var)?, var))).collect();
        let value = |var| pattern.free_name(var).map(|name| free.get(&name).copied().unwrap_or(absent(var)));
        let formulas = holes.iter().flat_map(|hole| &hole.entries).map(|entry| entry.formula);
        let has_choices = Features::default().of_all(self.store, formulas) & Features::SUBTYPING != 0;
        let children =
            target.parts().iter().zip(0..).flat_map(|(part, id)| part.body.parts.iter().map(move |&child| (child, id)));
        let roots = (pattern.root(), target.root());
        let mut matcher = Matcher {
            classes: [Classes::of(&pattern), Classes::of(&target)],
            parents: children.collect(),
            values: (0..pattern.variables() as Var).map(value).collect(),
            used: vec![false; target.parts().len()],
            ambiguous: has_choices,
            has_cut: pattern.parts().iter().any(|part| !part.body.hidden.is_empty()),
            guide: Guide::new(target),
            agenda: Vec::new(),
            places: Vec::new(),
            plans: Vec::new(),
            verdict: None,
            searcher: self,
            holes,
            built,
            stated,
            pattern,
            markers,
        };
        Ok(if matcher.descend(roots.0, roots.1).is_ok() { matcher.verdict } else { Some(Found::GaveUp) })
    }
}

/// A variable for a channel that the target does not mention.
fn absent(var: Var) -> Var {
    Var::MAX - var
}

impl Matcher<'_, '_> {
    fn hole_of(&self, id: PartId) -> Option<usize> {
        self.markers.get(&self.pattern.free_name(self.pattern.parts()[id as usize].subject?)?).copied()
    }

    /// The value of a variable of the pattern, or else the variable to give one to.
    fn value(&self, var: Var) -> Result<Var, Var> {
        let members = self.classes[0].members(var);
        members.iter().find_map(|&member| self.values[member as usize]).ok_or(members[0])
    }

    /// Goes on with each of these values for a variable, until one succeeds.
    fn guess(
        &mut self,
        var: Var,
        values: Vec<Var>,
        next: &mut dyn FnMut(&mut Self) -> Searched<bool>,
    ) -> Searched<bool> {
        for value in values {
            self.searcher.meter.spend(1)?;
            self.values[var as usize] = Some(value);
            if next(self)? {
                return Ok(true);
            }
        }
        self.values[var as usize] = None;
        Ok(false)
    }

    /// Matches what is inside two parts, and then the rest of the agenda.
    fn descend(&mut self, own: PartId, level: PartId) -> Searched<bool> {
        let part = &self.pattern.parts()[own as usize];
        let other = self.guide.part(level);
        self.searcher.meter.spend(1 + part.body.parts.len())?;
        for (&var, &value) in part.binders.iter().zip(&other.binders) {
            self.values[var as usize] = Some(value);
        }
        let agenda = self.agenda.len();
        let places = self.places.len();
        for &inner in part.body.parts.iter().rev() {
            match self.hole_of(inner) {
                Some(hole) => self.places.push(Place { hole, marker: inner, level }),
                None => self.agenda.push((inner, level)),
            }
        }
        let spare = other.body.parts.len().checked_sub(self.agenda.len() - agenda);
        let matched = spare.is_some_and(|spare| spare == 0 || self.places.len() > places) && self.advance()?;
        self.agenda.truncate(agenda);
        self.places.truncate(places);
        Ok(matched)
    }

    fn advance(&mut self) -> Searched<bool> {
        deeper(|| {
            let Some((own, level)) = self.agenda.pop() else { return self.fill_next() };
            for candidate in self.unused(level)? {
                let part = &self.pattern.parts()[own as usize];
                let other = self.guide.part(candidate);
                if (part.tag, part.binders.len()) != (other.tag, other.binders.len()) {
                    continue;
                }
                let subjects = other.subject.map(|subject| self.classes[1].members(subject)).unwrap_or_default();
                self.used[candidate as usize] = true;
                let matched = match part.subject.map(|subject| self.value(subject)) {
                    Some(Err(var)) => self.guess(var, subjects, &mut |matcher| matcher.descend(own, candidate))?,
                    Some(Ok(value)) if !subjects.contains(&value) => false,
                    _ => self.descend(own, candidate)?,
                };
                if matched {
                    return Ok(true);
                }
                self.used[candidate as usize] = false;
            }
            self.agenda.push((own, level));
            Ok(false)
        })
    }

    fn unused(&mut self, level: PartId) -> Searched<Vec<PartId>> {
        let parts = &self.guide.part(level).body.parts;
        self.searcher.meter.spend(1 + parts.len() / 4)?;
        Ok(parts.iter().copied().filter(|&part| !self.used[part as usize]).collect())
    }

    /// The variables of the pattern for the channels of a hole.
    fn channels(&self, place: Place) -> impl Iterator<Item = Var> {
        let parts = self.pattern.parts();
        parts[place.marker as usize].body.parts.iter().filter_map(|&channel| parts[channel as usize].subject)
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
        let mut values: Vec<_> = self.guide.flat.parts().iter().flat_map(|part| &part.body.hidden).copied().collect();
        for part in self.unused(level)? {
            values.extend(self.guide.mentioned(&mut self.searcher.meter, part)?.iter());
        }
        values.extend(self.guide.part(level).body.fusions.iter().map(|fusion| fusion.class));
        let mut values: Vec<_> = values.into_iter().flat_map(|value| self.classes[1].members(value)).collect();
        values
            .extend(self.places.iter().flat_map(|&place| self.channels(place)).filter_map(|var| self.value(var).ok()));
        values.push(absent(var));
        values.sort_unstable();
        values.dedup();
        self.searcher.meter.spend(self.used.len() / 4)?;
        Ok(values)
    }

    fn fill_next(&mut self) -> Searched<bool> {
        deeper(|| {
            self.verdict.get_or_insert(if self.has_cut { Found::GaveUp } else { Found::No });
            let Some(&place) = self.places.get(self.plans.len()) else { return self.conclude() };
            let values: Result<Vec<_>, _> = self.channels(place).map(|var| self.value(var)).collect();
            let values = match values {
                Ok(values) => values,
                Err(var) => {
                    return self
                        .guesses(var, place.level)
                        .and_then(|values| self.guess(var, values, &mut Self::fill_next));
                }
            };
            let spellings = self.spellings(place.level)?;
            let vars: Vec<_> = values.iter().map(|value| *spellings.get(value).unwrap_or(value)).collect();
            let mut slots = Vec::new();
            let mut rest = &vars[..];
            for entry in &self.holes[place.hole].entries {
                let own = rest.split_off(..entry.channels.len()).ok_or(Exhausted)?;
                slots.push(self.guide.slot(self.searcher.store.nameless(entry.formula), own));
            }
            let mut parts = self.unused(place.level)?;
            let is_last = self.places.get(self.plans.len() + 1).is_none_or(|next| next.level != place.level);
            if !is_last {
                let mut within = Vec::new();
                for part in parts {
                    let mentioned = self.guide.mentioned(&mut self.searcher.meter, part)?;
                    within.extend(mentioned.iter().all(|var| vars.contains(var)).then_some(part));
                }
                parts = within;
            }
            // The last hole of a level takes all that is left there.
            for left_out in 0..if is_last { 1 } else { 1_u64 << parts.len().min(63) } {
                let own: Vec<_> = (0..)
                    .zip(&parts)
                    .filter(|&(bit, _)| left_out.checked_shr(bit).unwrap_or(0) & 1 == 0)
                    .map(|(_, &part)| part)
                    .collect();
                match self.guide.search(self.searcher.store, &mut self.searcher.meter, &slots, &own)? {
                    Found::Yes(plan) => self.plans.push((plan, slots.iter().map(|slot| slot.key).collect())),
                    Found::No => continue,
                    Found::GaveUp => {
                        self.verdict = Some(Found::GaveUp);
                        continue;
                    }
                }
                for &part in &own {
                    self.used[part as usize] = true;
                }
                if self.fill_next()? {
                    return Ok(true);
                }
                for &part in &own {
                    self.used[part as usize] = false;
                }
                self.plans.pop();
            }
            Ok(false)
        })
    }

    /// The match is loose about equators, so the whole is compared once more.
    fn conclude(&mut self) -> Searched<bool> {
        self.searcher.meter.spend(self.used.len() * 16)?;
        let (mut proofs, mut processes): (Vec<_>, _) =
            (self.holes.iter().map(|_| None).collect(), FxHashMap::default());
        for (place, (plan, keys)) in self.places.iter().zip(&self.plans) {
            let hole = &self.holes[place.hole];
            let goal = keys.iter().copied().zip(hole.entries.iter().cloned()).collect();
            let (proof, process) = self.searcher.emit(&self.guide.plans, *plan, goal)?;
            processes.insert(hole.process, process);
            proofs[place.hole] = Some((proof, process));
        }
        let filled = replaced(self.searcher.store, self.built, &mut processes)?;
        let matched = self.searcher.decider.decide(self.searcher.store, filled, self.stated)?.is_some();
        if matched || self.ambiguous {
            self.verdict = Some(if matched { Found::Yes(proofs) } else { Found::GaveUp });
        }
        Ok(matched)
    }
}
