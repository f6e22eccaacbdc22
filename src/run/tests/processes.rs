//! The engine and the searches, against naive definitions on small processes with many redexes.

use super::style;
use crate::equiv::Decider;
use crate::kernel::{Action, Name, Process, Store};
use crate::run::states::{Label, Soup, Space, redexes};
use crate::run::{Budget, Engine, Exploration, Moves, Precision, bisimilar, must, terminates, trace};
use crate::syntax::word;
use fastrand::Rng;
use petgraph::algo::{has_path_connecting, is_cyclic_directed};

const CHANNELS: [Name; 3] = [word::U, word::V, word::W];
const SMALL: Budget = Budget { steps: 200, states: 200, megabytes: 1 };

struct Generator<'s> {
    store: &'s mut Store,
    rng: Rng,
    /// One prefix in this many is replicated.
    rarity: u32,
}

impl Generator<'_> {
    fn channel(&mut self) -> Name {
        CHANNELS[self.rng.usize(..3).min(self.rng.usize(..3))]
    }

    fn prefix(&mut self, depth: u32, replicated: bool) -> Process {
        let (subject, object, width) = (self.channel(), self.channel(), self.rng.usize(..3));
        let (action, arity) = (Action { output: self.rng.bool(), replicated }, self.rng.usize(..3) / 2);
        let body = self.process(depth - 1, width);
        self.store.prefix(action, subject, &[object][..arity], body)
    }

    fn thread(&mut self, depth: u32) -> Process {
        let (x, y) = (self.channel(), self.channel());
        match self.rng.u32(..12) {
            _ if depth == 0 => self.store.parallel(&[]),
            0 => self.store.equator(x, y),
            1 => {
                let body = self.process(depth, 2);
                self.store.hide(&[x], body)
            }
            2 => {
                let body = self.thread(depth);
                self.store.rename(&[(x, y)], body)
            }
            3 | 4 => {
                let summands = [self.prefix(depth, false), self.prefix(depth, false)];
                self.store.choice(&summands).unwrap()
            }
            _ => {
                let replicated = self.rng.u32(..self.rarity) == 0;
                self.prefix(depth, replicated)
            }
        }
    }

    fn process(&mut self, depth: u32, width: usize) -> Process {
        let threads: Vec<_> = (0..width).map(|_| self.thread(depth)).collect();
        self.store.parallel(&threads)
    }
}

fn random_process(store: &mut Store, seed: u64, depth: u32, width: usize) -> Process {
    Generator { store, rng: Rng::with_seed(seed), rarity: 3 }.process(depth, width)
}

fn congruent(store: &Store, p: Process, q: Process) -> bool {
    Decider::default().decide(store, p, q).unwrap().is_some()
}

#[test]
fn each_step_of_the_engine_is_a_reduction_and_it_stops_only_when_there_is_none() {
    let mut steps = 0;
    for seed in 0..300 {
        let store = &mut Store::default();
        let process = random_process(store, seed, 3, 5);
        let moments = trace(store, process, 6).unwrap();
        assert!(congruent(store, process, moments[0].process), "seed {seed}");
        for (position, moment) in moments.iter().enumerate() {
            let soup = Soup::of(store, moment.process).unwrap();
            let reducts: Vec<_> = redexes(&soup.offers(store)).map(|pair| soup.react(store, pair)).collect();
            assert_eq!(reducts.is_empty(), moment.next.is_none(), "seed {seed}");
            if let Some(next) = moments.get(position + 1) {
                assert!(reducts.iter().any(|&reduct| congruent(store, reduct, next.process)), "seed {seed}");
                steps += 1;
            }
        }
    }
    assert!(steps > 200, "only {steps} steps");
}

#[test]
fn the_engine_collects_what_the_reference_semantics_does_and_then_runs_on() {
    for seed in 0..300 {
        let store = &mut Store::default();
        let process = random_process(store, seed, 3, 5);
        let process = store.hide(&CHANNELS[..2], process);
        let mut engines = [(); 2].map(|()| Engine::new(store, process).unwrap());
        let stopped = engines[0].advance(5, &SMALL).unwrap();
        for _ in 0..5 {
            engines[1].advance(1, &SMALL).unwrap();
            engines[1].collect();
        }
        if stopped && !engines[0].has_raced() {
            let [whole, collected] = engines.map(|mut engine| engine.snapshot(store).process(store));
            let mut soup = Soup::of(store, whole).unwrap();
            soup.collect(store);
            let expected = soup.process(store);
            let verdict = bisimilar(store, [expected, collected], &Budget::default(), style());
            assert!(congruent(store, expected, collected) || verdict.unwrap().holds, "seed {seed}");
        }
    }
}

#[test]
fn terminates_and_must_agree_with_the_whole_graph_of_reductions() {
    let mut seen = [[0; 2]; 2];
    for seed in 0..300 {
        let store = &mut Store::default();
        let process = random_process(store, seed, 2 + seed as u32 % 2, 5);
        let mut search = Exploration::new(store, process, Precision::Congruence, &SMALL).unwrap();
        if search.complete(Moves::Reductions).is_err() {
            continue;
        }
        let (graph, space) = (&search.graph, &search.space);
        let offers = |node: &petgraph::graph::NodeIndex| {
            let soup = &space.states[node.index()].soup;
            soup.offers(&space.store).iter().any(|offer| soup.unifies(offer.subject, word::V))
        };
        let succeeds = |from| graph.node_indices().filter(offers).any(|to| has_path_connecting(graph, from, to, None));
        let expected = [!is_cyclic_directed(graph), graph.node_indices().all(succeeds)];
        let budget = Budget { states: 2000, ..SMALL };
        let found = [terminates(store, process, &budget, style()), must(store, process, word::V, &budget, style())];
        assert_eq!(found.map(|verdict| verdict.unwrap().holds), expected, "seed {seed}");
        (0..2).for_each(|claim| seen[claim][usize::from(expected[claim])] += 1);
    }
    assert!(seen.iter().flatten().all(|&count| count > 0), "{seen:?}");
}

/// Whether no play of this many moves tells the two apart, by the definition.
fn alike_for(space: &mut Space, states: [usize; 2], moves: u32) -> bool {
    if space.states[states[0]].soup.classes != space.states[states[1]].soup.classes {
        return false;
    }
    if moves == 0 || states[0] == states[1] {
        return true;
    }
    // A label may use any name of a class.
    let steps = states.map(|state| {
        let classes = space.states[state].soup.classes.clone();
        let first = |name| classes.iter().find(|class| class.contains(&name)).map_or(name, |class| class[0]);
        let steps = space.transitions(state, &states).unwrap().into_iter();
        let renamed = |label| match label {
            Label::Action { output, subject, objects } => Label::Action { output, subject: first(subject), objects },
            Label::Conditional(u, v) => Label::Conditional(first(u).min(first(v)), first(u).max(first(v))),
            Label::Tau => Label::Tau,
        };
        steps.map(|(label, target)| (renamed(label), target)).collect::<Vec<_>>()
    });
    (0..2).all(|side| {
        steps[side].iter().all(|(label, target)| {
            let mut answers = steps[1 - side].iter().filter(|(other, _)| other == label);
            answers.any(|&(_, answer)| alike_for(space, [*target, answer], moves - 1))
        })
    })
}

#[test]
fn bisimilarity_agrees_with_its_definition() {
    let (mut seen, unlimited) = ([0; 2], Budget { states: u64::MAX, ..SMALL });
    for seed in 0..300 {
        let store = &mut Store::default();
        let mut generator = Generator { store, rng: Rng::with_seed(seed), rarity: 2 };
        let [common, left, right] = [2, 1, 1].map(|width| generator.process(2, width));
        let sides = [left, right].map(|own| {
            let both = store.parallel(&[common, own]);
            store.hide(&CHANNELS[..seed as usize % 3], both)
        });
        let Ok(verdict) = bisimilar(store, sides, &SMALL, style()) else { continue };
        let moves = verdict.facts.iter().filter(|(name, _)| name.starts_with("move")).count() as u32;
        let mut space = Space::new(std::mem::take(store), Precision::Congruence, &unlimited);
        let states = sides.map(|side| space.intern(side).unwrap());
        if verdict.holds {
            assert!(alike_for(&mut space, states, 3), "seed {seed}");
        } else if moves < 3 {
            assert!((1..7).any(|moves| !alike_for(&mut space, states, moves)), "seed {seed}");
        }
        seen[usize::from(verdict.holds)] += usize::from(states[0] != states[1]);
    }
    assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
}
