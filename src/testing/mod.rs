//! Seeded generators, and the property tests that span several modules.

mod expressions;
mod fixture;
pub mod processes;
mod properties;
mod systems;
pub mod typings;

pub use fixture::Fixture;

use crate::kernel::{Name, Store};
use fastrand::Rng;

/// Draws expressions into the store of a fixture. The same seed gives the same expressions.
pub struct Generator {
    pub fixture: Fixture,
    pub rng: Rng,
}

/// A generator for each of so many seeds, times `PIEQ_SEEDS` if that is set, for a longer hunt.
pub fn for_seeds(seeds: u64, mut test: impl FnMut(&mut Generator)) {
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
    for seed in (0..seeds * factor).map(Seed) {
        test(&mut Generator { fixture: Fixture::default(), rng: Rng::with_seed(seed.0) });
    }
}

impl Generator {
    pub fn store(&mut self) -> &mut Store {
        &mut self.fixture.store
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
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
