//! Each shortcut of the searches, on its own.

use super::plain::{Plain, first_name, offers_on, transitions};
use super::{BUDGET, UNLIMITED, WATCHED};
use crate::calculus::expression::free_channels;
use crate::engines::run::states::flow::{Prospect, prospect};
use crate::engines::run::states::growth::Growth;
use crate::engines::run::states::space::StateSpace;
use crate::engines::run::states::{Exploration, Moves, Precision, Soup, TransitionLabel};
use crate::kernel::{Modality, Name, Process, Store};
use crate::testing::{Answers, Generator, for_seeds};
use itertools::Itertools;
use petgraph::algo::{has_path_connecting, is_cyclic_directed};
use rustc_hash::FxHashSet;

fn system(generator: &mut Generator) -> (Store, Process) {
    let process = generator.built_system();
    (std::mem::take(generator.store()), process)
}

#[test]
fn one_of_several_equal_prefixes_has_the_transitions_of_all() {
    let mut with_twins = 0;
    for_seeds(150, |generator| {
        let (store, process) = system(generator);
        let mut space = StateSpace::new(store, Precision::Congruence, &UNLIMITED);
        let state = space.intern(process).unwrap();
        let soup = space.states[state].soup.clone();
        if space.offers(state).unwrap().len() < soup.offers(&space.store).len() {
            with_twins += 1;
        }
        let mut found = FxHashSet::default();
        for (label, target) in space.transitions(state, &[state]).unwrap() {
            let first = |name| first_name(&soup, name);
            let label = match label {
                TransitionLabel::Action { output, subject, objects } => {
                    TransitionLabel::Action { output, subject: first(subject), objects }
                }
                TransitionLabel::Conditional(u, v) => {
                    TransitionLabel::Conditional(first(u).min(first(v)), first(u).max(first(v)))
                }
                TransitionLabel::Tau => TransitionLabel::Tau,
            };
            found.insert((label, target));
        }
        let revealed = space.fresh_names(1, &[state])[0];
        let plain = transitions(&mut space.store, process, revealed);
        let expected = plain.into_iter().map(|(label, target)| (label, space.intern(target).unwrap()));
        assert_eq!(found, expected.collect());
    });
    assert!(with_twins >= 10, "{with_twins}");
}

#[test]
fn dropping_unreachable_threads_and_repeated_servers_leaves_a_bisimilar_state() {
    let mut changed = 0;
    for_seeds(150, |generator| {
        let (store, process) = system(generator);
        let mut space = StateSpace::new(store, Precision::Bisimilarity, &UNLIMITED);
        let kept = space.examine(process).unwrap().process;
        let mut plain = Plain::default();
        if plain.class(&space.store, process) != plain.class(&space.store, kept) {
            changed += 1;
        }
        assert!(plain.are_alike(&mut space.store, [process, kept], 2));
    });
    assert!(changed >= 30, "{changed}");
}

#[test]
fn dropping_what_shares_no_name_with_the_channel_changes_no_failure() {
    let mut changed = 0;
    for_seeds(200, |generator| {
        let (store, process) = system(generator);
        let mut space = StateSpace::new(store, Precision::Observing(WATCHED), &UNLIMITED);
        let kept = space.examine(process).unwrap().process;
        let [whole, part] = [process, kept].map(|process| Plain::default().reductions(&mut space.store, process));
        if whole.is_complete() && part.is_complete() {
            assert_eq!(whole.has_failure(&mut space.store, WATCHED), part.has_failure(&mut space.store, WATCHED));
            if part.graph.node_count() < whole.graph.node_count() {
                changed += 1;
            }
        }
    });
    assert!(changed >= 10, "{changed}");
}

#[test]
fn a_prospect_holds_of_every_reduct() {
    let mut always = 0;
    let mut never = 0;
    for_seeds(300, |generator| {
        let (mut store, process) = system(generator);
        let promised = match prospect(&store.flatten(process).unwrap(), WATCHED) {
            Prospect::Always => true,
            Prospect::Never => false,
            Prospect::Open => return,
        };
        for &reduct in Plain::default().reductions(&mut store, process).graph.node_weights() {
            assert_eq!(offers_on(&mut store, reduct, WATCHED), promised);
        }
        if promised {
            always += 1;
        } else {
            never += 1;
        }
    });
    assert!(always >= 10 && never >= 10, "{always} {never}");
}

#[test]
fn taking_an_independent_step_alone_keeps_every_loop_and_every_failure() {
    let mut smaller = 0;
    for_seeds(300, |generator| {
        let (mut store, process) = system(generator);
        let plain = Plain::default().reductions(&mut store, process);
        if !plain.is_complete() {
            return;
        }
        let mut search = Exploration::new(&store, process, Precision::Congruence, &UNLIMITED).unwrap();
        search.complete(Moves::Essential(Some(WATCHED))).unwrap();
        let Exploration { graph, space, .. } = &mut search;
        assert_eq!(is_cyclic_directed(&*graph), is_cyclic_directed(&plain.graph));
        let mut offering: Vec<_> = graph.node_indices().collect();
        offering.retain(|node| offers_on(&mut space.store, space.states[node.index()].process, WATCHED));
        let succeeds = |from| offering.iter().any(|&to| has_path_connecting(&*graph, from, to, None));
        assert_eq!(graph.node_indices().all(succeeds), !plain.has_failure(&mut store, WATCHED));
        if graph.node_count() < plain.graph.node_count() {
            smaller += 1;
        }
    });
    assert!(smaller >= 10, "{smaller}");
}

/// Whether some substitution makes the threads of `earlier` a part of those of `later`, by trying them all.
fn is_found_in(store: &mut Store, earlier: &Soup, later: &Soup) -> bool {
    let mut plain = Plain::default();
    let names = |soup: &Soup| -> Vec<Name> {
        soup.threads.iter().flat_map(|&one| free_channels(store, one)).unique().collect()
    };
    let own = names(earlier);
    let others = names(later);
    let present = later.threads.iter().map(|&thread| plain.class(store, thread)).counts();
    own.iter().map(|_| others.iter().copied()).multi_cartesian_product().any(|images| {
        let pairs: Vec<_> = own.iter().copied().zip(images).collect();
        let renamed: Vec<_> = earlier.threads.iter().map(|&thread| store.rename(&pairs, thread)).collect();
        let wanted = renamed.into_iter().map(|thread| plain.class(store, thread)).counts();
        wanted.iter().all(|(class, count)| present.get(class).is_some_and(|there| there >= count))
    })
}

#[test]
fn threads_of_one_pattern_recur_exactly_where_a_substitution_finds_them() {
    let mut seen = Answers::default();
    for_seeds(150, |generator| {
        let names = generator.names(["a", "b", "c", "d"]);
        let [earlier, later] = [3, 4].map(|width| {
            let threads: Vec<_> = (0..width).map(|_| link(generator, &names)).collect();
            generator.store().parallel(&threads)
        });
        let mut space = StateSpace::new(std::mem::take(generator.store()), Precision::Congruence, &UNLIMITED);
        let [earlier, later] = [earlier, later].map(|process| space.intern(process).unwrap());
        let expected = is_found_in(&mut space.store, &space.states[earlier].soup, &space.states[later].soup);
        assert_eq!(Growth::default().recurs(&mut space, earlier, later), Ok(expected));
        seen.note(expected);
    });
    assert!(seen.rarer() >= 20, "{seen:?}");
}

/// `x().y().1`, for two different names.
fn link(generator: &mut Generator, names: &[Name]) -> Process {
    let channels = generator.two_of(names);
    let store = generator.store();
    let mut process = store.parallel(&[]);
    for channel in channels {
        process = store.prefix(Modality::Down.action(), channel, &[], process);
    }
    process
}

#[test]
fn a_state_recurs_only_where_a_substitution_finds_its_threads() {
    let mut recurrences = 0;
    for_seeds(150, |generator| {
        let (store, process) = system(generator);
        let mut search = Exploration::new(&store, process, Precision::Bisimilarity, &BUDGET).unwrap();
        for _ in 0..3 {
            let Some(state) = search.next_state() else { break };
            search.expand(state, Moves::Reductions).unwrap();
        }
        let space = &mut search.space;
        let mut growth = Growth::default();
        for pair in (0..space.states.len().min(5)).permutations(2) {
            if growth.recurs(space, pair[0], pair[1]).unwrap() {
                assert!(is_found_in(&mut space.store, &space.states[pair[0]].soup, &space.states[pair[1]].soup));
                recurrences += 1;
            }
        }
    });
    assert!(recurrences >= 20, "{recurrences}");
}
