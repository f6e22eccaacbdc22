//! A reason why a process with ever new states runs for ever.
//!
//! If the threads `T` reduce, in one step or more, to threads that include `Tσ` for some substitution of names, then
//! so do those, since reduction is closed under substitution and parallel composition.

use super::space::{Space, StateId};
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider};
use crate::engines::run::Outcome;
use crate::kernel::{Action, Name};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// How many pairings of threads are tried for two states, beyond one for each thread.
const ATTEMPTS: usize = 200;

/// A thread, as its class with the free names abstracted, and those names.
type Pattern = (Class, Vec<Name>);

#[derive(Default)]
pub struct Growth {
    decider: Decider,
    patterns: FxHashMap<StateId, Vec<Pattern>>,
}

impl Growth {
    fn learn(&mut self, space: &mut Space, state: StateId) -> Outcome<()> {
        if !self.patterns.contains_key(&state) {
            let soup = &space.states[state].soup;
            let mut patterns = Vec::new();
            for (&thread, names) in soup.threads.iter().zip(soup.mentions(&space.store)) {
                let closed = space.store.prefix(Action { output: false, replicated: true }, word::U, &names, thread);
                space.allowance.spend(space.store.process_extent(closed).size)?;
                patterns.push((self.decider.normalise(&space.store, closed)?.0, names));
            }
            self.patterns.insert(state, patterns);
        }
        Ok(())
    }

    /// Whether the threads of `earlier`, under some substitution, are found among those of `later`.
    pub fn recurs(&mut self, space: &mut Space, earlier: StateId, later: StateId) -> Outcome<bool> {
        let size = |state: StateId| space.store.process_extent(space.states[state].process).size;
        if size(earlier) > size(later) {
            return Ok(false);
        }
        self.learn(space, earlier)?;
        self.learn(space, later)?;
        let wanted = &self.patterns[&earlier];
        let present = &self.patterns[&later];
        let mut available = FxHashMap::<Class, Vec<&[Name]>>::default();
        for (class, names) in present {
            available.entry(*class).or_default().push(names);
        }
        if wanted.iter().any(|(class, _)| !available.contains_key(class)) {
            return Ok(false);
        }
        let attempts = ATTEMPTS + wanted.len();
        Ok(Matcher { available, substitution: FxHashMap::default(), attempts }.place(wanted))
    }
}

struct Matcher<'p> {
    available: FxHashMap<Class, Vec<&'p [Name]>>,
    substitution: FxHashMap<Name, Name>,
    attempts: usize,
}

impl Matcher<'_> {
    fn place(&mut self, wanted: &[Pattern]) -> bool {
        deeper(|| {
            let Some(((class, names), rest)) = wanted.split_first() else { return true };
            for position in 0..self.available[class].len() {
                let Some(attempts) = self.attempts.checked_sub(1) else { return false };
                self.attempts = attempts;
                let images = self.available[class][position];
                let pairs = names.iter().copied().zip(images.iter().copied());
                if pairs.clone().any(|(name, image)| self.substitution.get(&name).is_some_and(|&known| known != image))
                {
                    continue;
                }
                let added: Vec<_> =
                    pairs.filter(|&(name, image)| self.substitution.insert(name, image).is_none()).collect();
                self.available.entry(*class).or_default().remove(position);
                if self.place(rest) {
                    return true;
                }
                self.available.entry(*class).or_default().insert(position, images);
                self.substitution.retain(|name, _| added.iter().all(|(new, _)| new != name));
            }
            false
        })
    }
}
