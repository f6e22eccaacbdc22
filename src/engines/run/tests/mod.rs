//! Property tests that hold the engine, the reference semantics, the machines and read-back together.

mod kernel;
mod processes;
mod realisability;
mod terms;
mod typed_terms;

use crate::kernel::{Modality::*, Pair};

/// Valid pairs of each strategy, with short and long words.
fn pairs() -> Vec<Pair> {
    let words = [
        (vec![Bang, WhyNot], vec![WhyNot]),
        (vec![Bang, Down], vec![Down]),
        (vec![Bang, Bang], vec![Bang]),
        (vec![Bang, WhyNot, Bang], vec![WhyNot, Bang]),
        (vec![Bang, Down, WhyNot, Up], vec![WhyNot, Up]),
        (vec![Bang], vec![WhyNot, Bang]),
        (vec![Bang], vec![Up, Bang]),
        (vec![Bang], vec![Bang, Bang]),
        (vec![Bang], vec![Down, Bang]),
        (vec![Bang, Down], vec![WhyNot, Up, Bang, Down]),
        (vec![Bang, WhyNot], vec![WhyNot, Bang, Bang, WhyNot]),
        (vec![Bang], vec![Bang]),
        (vec![Bang, Down], vec![Bang, Down]),
    ];
    words.into_iter().map(|(gamma, delta)| Pair { gamma, delta }).collect()
}
