//! Seeded generators, and the property tests that span several modules.
//!
//! A random test runs under [`for_seeds`], and draws what it needs from the [`Generator`] that it is lent. Each kind of
//! thing has one file here. A test that needs a fragment says which, with a `FormulaFamily`, a `Fragment` or a
//! `TermUse`.

mod answers;
mod fixture;
pub mod formulas;
pub mod processes;
mod properties;
pub mod sequents;
mod systems;
pub mod terms;
mod theorems;
pub mod typings;

pub use answers::Answers;
pub use fixture::Fixture;

use crate::kernel::{Name, Side, Store};
use fastrand::Rng;

/// Draws expressions into the store of a fixture. The same seed gives the same expressions.
pub struct Generator {
    pub fixture: Fixture,
    pub rng: Rng,
}

/// A generator for each of so many seeds, times `PIEQ_SEEDS` if that is set, for a longer hunt.
/// Returns how many seeds that makes.
pub fn for_seeds(seeds: u64, mut test: impl FnMut(&mut Generator)) -> u64 {
    /// Names the seed when a test unwinds.
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("with seed {}", self.0);
            }
        }
    }
    let factor = std::env::var("PIEQ_SEEDS").map_or(1, |factor| factor.parse().expect("PIEQ_SEEDS is a number"));
    for seed in 0..seeds * factor {
        let _named = Seed(seed);
        test(&mut Generator { fixture: Fixture::default(), rng: Rng::with_seed(seed) });
    }
    seeds * factor
}

impl Generator {
    pub fn store(&mut self) -> &mut Store {
        &mut self.fixture.store
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// One of these items, each as likely as its weight.
    fn weighted<T: Copy>(&mut self, items: &[(T, u32)]) -> T {
        let repeated = items.iter().flat_map(|&(item, weight)| std::iter::repeat_n(item, weight as usize));
        self.pick(&Vec::from_iter(repeated))
    }

    fn side(&mut self) -> Side {
        self.pick(&[Side::Left, Side::Right])
    }

    /// Two different names among these.
    pub fn two_of(&mut self, names: &[Name]) -> [Name; 2] {
        let first = self.rng.usize(..names.len());
        let offset = self.rng.usize(1..names.len());
        [names[first], names[(first + offset) % names.len()]]
    }

    pub fn one_in(&mut self, cases: u32) -> bool {
        self.rng.u32(..cases) == 0
    }

    pub fn names<const N: usize>(&mut self, texts: [&str; N]) -> [Name; N] {
        texts.map(|text| self.fixture.names.intern(text))
    }

    /// One of these names. With so few, binders often hide one another.
    pub fn name<const N: usize>(&mut self, texts: [&str; N]) -> Name {
        let names = self.names(texts);
        self.pick(&names)
    }
}
