//! Seeded generators, for property tests.
