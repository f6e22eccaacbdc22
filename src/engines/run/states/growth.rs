//! A reason why a process with ever new states runs for ever.
//!
//! If the threads `T` reduce, in one step or more, to threads that include `Tσ` for some substitution of names, then
//! so do those, since reduction is closed under substitution and parallel composition.

use super::space::{StateId, StateSpace};
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider};
use crate::engines::run::Budgeted;
use crate::kernel::{Action, Name};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// How many pairings of threads are tried for two states, beyond one for each thread.
const ATTEMPTS: usize = 200;

/// A thread, as its class with the free names abstracted, and those names.
struct ThreadPattern {
    class: Class,
    names: Vec<Name>,
}

#[derive(Default)]
pub struct Growth {
    decider: Decider,
    patterns: FxHashMap<StateId, Vec<ThreadPattern>>,
}

impl Growth {
    fn learn(&mut self, space: &mut StateSpace, state: StateId) -> Budgeted<()> {
        if self.patterns.contains_key(&state) {
            return Ok(());
        }
        let soup = &space.states[state].soup;
        let mut patterns = Vec::new();
        for (&thread, names) in soup.threads.iter().zip(soup.mentions(&space.store)) {
            // A prefix that binds the free names abstracts them.
            let closed = space.store.prefix(Action { output: false, replicated: true }, word::U, &names, thread);
            space.allowance.spend(space.store.process_extent(closed).size)?;
            let (class, _) = self.decider.normalise(&space.store, closed)?;
            patterns.push(ThreadPattern { class, names });
        }
        self.patterns.insert(state, patterns);
        Ok(())
    }

    /// Whether the threads of `earlier`, under some substitution, are found among those of `later`.
    pub fn recurs(&mut self, space: &mut StateSpace, earlier: StateId, later: StateId) -> Budgeted<bool> {
        let size = |state: StateId| space.store.process_extent(space.states[state].process).size;
        if size(earlier) > size(later) {
            return Ok(false);
        }
        self.learn(space, earlier)?;
        self.learn(space, later)?;
        let wanted = &self.patterns[&earlier];
        let present = &self.patterns[&later];
        let mut available = FxHashMap::<Class, Vec<&[Name]>>::default();
        for ThreadPattern { class, names } in present {
            available.entry(*class).or_default().push(names);
        }
        if wanted.iter().any(|pattern| !available.contains_key(&pattern.class)) {
            return Ok(false);
        }
        let attempts = ATTEMPTS + wanted.len();
        Ok(ThreadMatcher { available, substitution: FxHashMap::default(), attempts }.place(wanted))
    }
}

struct ThreadMatcher<'p> {
    /// The names of the later state's threads that are not yet taken, by class.
    available: FxHashMap<Class, Vec<&'p [Name]>>,
    substitution: FxHashMap<Name, Name>,
    attempts: usize,
}

impl ThreadMatcher<'_> {
    /// Finds an available thread for each wanted one, with backtracking, and says whether it could.
    fn place(&mut self, wanted: &[ThreadPattern]) -> bool {
        deeper(|| {
            let Some((ThreadPattern { class, names }, rest)) = wanted.split_first() else { return true };
            for position in 0..self.available[class].len() {
                if self.attempts == 0 {
                    return false;
                }
                self.attempts -= 1;
                let images = self.available[class][position];
                let Some(added) = self.extend_substitution(names, images) else { continue };
                self.available.entry(*class).or_default().remove(position);
                if self.place(rest) {
                    return true;
                }
                self.available.entry(*class).or_default().insert(position, images);
                for name in added {
                    self.substitution.remove(&name);
                }
            }
            false
        })
    }

    /// Sends each name to its image, and gives those that had none. `None`, and no change, if one has another.
    fn extend_substitution(&mut self, names: &[Name], images: &[Name]) -> Option<Vec<Name>> {
        let mut pairs = names.iter().zip(images);
        if pairs.any(|(name, image)| self.substitution.get(name).is_some_and(|known| known != image)) {
            return None;
        }
        let mut added = Vec::new();
        for (&name, &image) in names.iter().zip(images) {
            if self.substitution.insert(name, image).is_none() {
                added.push(name);
            }
        }
        Some(added)
    }
}
