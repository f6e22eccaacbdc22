//! Bisimilarity, and the ways in which it is split into pieces.

use super::plain::Plain;
use super::{BUDGET, UNLIMITED};
use crate::engines::run::states::Precision;
use crate::engines::run::states::decompose::decompositions;
use crate::engines::run::states::space::StateSpace;
use crate::engines::run::{Bisimilarity, bisimilar};
use crate::kernel::{Action, Process};
use crate::testing::processes::{CHANNELS, Sketch, parallel};
use crate::testing::{Generator, for_seeds};

/// Two processes that are often bisimilar without being congruent, and often just fail to be.
fn rivals(generator: &mut Generator) -> [Process; 2] {
    let [common, left, right] = [2, 1, 1].map(|width| generator.threads(2, width));
    let private = CHANNELS[0];
    let hidden = |body: Sketch| Sketch::Hide(private, body.into());
    let serve = |channel, body: Sketch| {
        Sketch::Prefix(Action { output: false, replicated: true }, channel, Vec::new(), body.into())
    };
    let sketches = match generator.rng.u32(..6) {
        0 => [left, right].map(|own| parallel(common.clone(), own)),
        1 => [left, right].map(|own| hidden(parallel(common.clone(), own))),
        2 => [generator.edited(common.clone()), common].map(|own| hidden(parallel(own, left.clone()))),
        // One server for two clients, against a copy for each.
        3 | 4 => {
            let server = serve(private, generator.threads(1, 1));
            let served = |clients| hidden(parallel(server.clone(), clients));
            [served(parallel(common.clone(), left.clone())), parallel(served(common), served(left))]
        }
        // Servers that differ by garbage, or by more.
        _ => {
            let bodies = [parallel(left.clone(), hidden(generator.threads(1, 1))), left];
            bodies.map(|body| parallel(serve(CHANNELS[1], body), generator.edited(common.clone())))
        }
    };
    sketches.map(|sketch| generator.build(&sketch, &[]))
}

#[test]
fn bisimilarity_agrees_with_its_definition() {
    let mut bisimilar_pairs = 0;
    let mut distinguished_pairs = 0;
    for_seeds(200, |generator| {
        let sides = rivals(generator);
        let store = generator.store();
        let Ok(settled) = bisimilar(store, sides, &BUDGET) else { return };
        let mut plain = Plain::default();
        match settled.finding {
            Bisimilarity::Bisimilar => {
                assert!(plain.are_alike(store, sides, 3));
                if plain.class(store, sides[0]) != plain.class(store, sides[1]) {
                    bisimilar_pairs += 1;
                }
            }
            Bisimilarity::Distinguished(play) => {
                assert!(play.moves.len() >= 3 || (1..7).any(|moves| !plain.are_alike(store, sides, moves)));
                distinguished_pairs += 1;
            }
        }
    });
    assert!(bisimilar_pairs >= 20 && distinguished_pairs >= 20, "{bisimilar_pairs} {distinguished_pairs}");
}

#[test]
fn pieces_that_are_alike_make_wholes_that_are_alike() {
    let mut confirmed = 0;
    for_seeds(400, |generator| {
        let sides = rivals(generator);
        let mut space = StateSpace::new(std::mem::take(generator.store()), Precision::Bisimilarity, &UNLIMITED);
        let states = sides.map(|side| space.intern(side).unwrap());
        if states[0] == states[1] || states.iter().any(|&state| !space.states[state].soup.classes.is_empty()) {
            return;
        }
        let mut plain = Plain::default();
        for pieces in decompositions(&mut space, states).unwrap() {
            let mut pieces = pieces.iter().map(|piece| piece.map(|state| space.states[state].process));
            if pieces.all(|piece| plain.are_alike(&mut space.store, piece, 2)) {
                assert!(plain.are_alike(&mut space.store, sides, 2));
                confirmed += 1;
            }
        }
    });
    assert!(confirmed >= 10, "{confirmed}");
}
