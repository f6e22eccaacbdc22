//! A long calculation is cheap, and a short one cannot take long.

use super::format::Frame;
use super::script::Script;
use super::script_chains::{one_link, reactions, rewrites};
use super::{steps_of, verdict, within, written};
use crate::kernel::{Chain, Evidence, Fact, Law, Link, Modality, Process, Reaction, Reason, Relation, Rewrite, Run};
use crate::testing::for_seeds;
use crate::testing::processes::CHANNELS;
use itertools::iproduct;

/// The steps that each byte of a file pays for.
const STEPS_PER_BYTE: u64 = 128;

fn run(start: Process, threads: impl IntoIterator<Item = [u32; 2]>, end: Process) -> Chain {
    one_link(Fact { relation: Relation::ReducesMany, sides: [start, end] }, reactions(threads))
}

/// The meter numbers threads and summands by itself. If it did so otherwise than the kernel, it would refuse true runs.
#[test]
fn the_meter_follows_every_run_of_the_kernel() {
    let mut followed = 0;
    let seeds = for_seeds(300, |generator| {
        let sketch = generator.system();
        let start = generator.build(&sketch, &CHANNELS);
        let store = &mut generator.fixture.store;
        let mut run = Run::new(store, start).unwrap();
        let mut reactions = Vec::new();
        for _ in 0..6 {
            let offers = Vec::from_iter((0..run.threads()).flat_map(|thread| run.offers(thread)));
            let candidates = iproduct!(&offers, &offers).map(|(&input, &output)| Reaction { input, output });
            let possible = Vec::from_iter(candidates.filter(|&reaction| run.clone().react(store, reaction).is_ok()));
            let Some(reaction) = generator.rng.choice(possible) else { break };
            run.react(store, reaction).unwrap();
            reactions.push(reaction);
        }
        followed += reactions.len() as u64;
        let step = Fact { relation: Relation::ReducesMany, sides: [start, run.process(store)] };
        let chain = one_link(step, Reason::Reactions(reactions, Evidence::default()));
        assert_eq!(verdict(&written(&generator.fixture, |writer| writer.record(Frame::Chain as u8, &chain))), "ok");
    });
    assert!(followed > seeds, "{followed}");
}

#[test]
fn a_long_run_pays_for_itself() {
    let mut script = Script::new("");
    let process = script.process("!a(x).'a<x> | 'a<b>");
    let file = script.file_of(&run(process, (1..=100_000).map(|thread| [0, thread]), process));
    assert!(steps_of(&file) < STEPS_PER_BYTE * file.len() as u64, "{} steps", steps_of(&file));
}

#[test]
fn a_run_pays_for_all_that_it_uncovers() {
    let mut script = Script::new("");
    let start = script.process("!a().1 | !'a().1");
    let a = script.name("a");
    let huge = script.doubled("1", 20);
    let server = script.store().prefix(Modality::Bang.action(), a, &[], huge);
    let start = script.store().parallel(&[start, server]);
    assert_eq!(verdict(&script.file_of(&run(start, [[2, 1]; 1000], start))), "chain: too costly");
}

#[test]
fn a_run_under_many_binders_pays_for_itself() {
    let mut script = Script::new("");
    let process = script.process(&format!("{}1 | !'a(y).1", "a(x).".repeat(20_000)));
    let end = script.process("!'a(y).1");
    let threads = std::iter::once(0).chain(2..).take(20_000).map(|thread| [thread, 1]);
    let file = script.file_of(&run(process, threads, end));
    assert!(steps_of(&file) < STEPS_PER_BYTE * file.len() as u64, "{} steps", steps_of(&file));
}

#[test]
fn a_run_pays_for_the_renamings_that_it_uncovers_and_for_the_threads_that_are_left() {
    let mut script = Script::new("");
    let [a, z] = ["a", "z"].map(|text| script.name(text));
    let nothing = script.process("1");
    let client = script.process("!'a().1");
    let renamed = script.store().rename(&[(z, z); 300], nothing);
    let large = script.doubled("1", 8);
    let waiting = script.store().prefix(Modality::Down.action(), z, &[], large);
    let verdicts = [nothing, renamed, waiting].map(|body| {
        let server = script.store().prefix(Modality::Bang.action(), a, &[], body);
        let start = script.store().parallel(&[server, client]);
        within(100_000, &script.file_of(&run(start, [[0, 1]; 100], start)))
    });
    assert_eq!(verdicts, ["ok", "chain: too costly", "chain: too costly"]);
}

#[test]
fn a_rewrite_pays_for_each_copy_of_its_law() {
    let mut script = Script::new("");
    let large = script.doubled("a().1", 11);
    let mut rewrite = script.at_top(Law::Hypothesis(0), "");
    for _ in 0..11 {
        rewrite.surrounding = script.store().parallel(&[rewrite.surrounding; 2]);
    }
    let hypotheses = vec![Fact { relation: Relation::Bisimilar, sides: [large; 2] }];
    let chain = Chain { hypotheses, ..script.chain(&[], "1 ≅ 1", rewrites([rewrite])) };
    assert_eq!(verdict(&script.file_of(&chain)), "chain: too costly");
}

#[test]
fn a_rewrite_pays_for_its_surrounding_its_hole_and_its_garbage() {
    let mut script = Script::new("");
    let [nothing, large] = [0, 10].map(|times| script.doubled("1", times));
    let small = script.at_top(Law::Garbage(nothing), "");
    let wide = script.at_top(small.law, &"x ".repeat(2000)).hole;
    let verdicts = [
        small,
        Rewrite { surrounding: large, ..small },
        Rewrite { surrounding: nothing, hole: wide, ..small },
        Rewrite { surrounding: nothing, law: Law::Garbage(large), ..small },
    ]
    .map(|rewrite| {
        let chain = script.chain(&[], "1 ≅ 1", rewrites([rewrite; 100]));
        within(100_000, &script.file_of(&chain))
    });
    assert_eq!(verdicts, ["ok", "chain: too costly", "chain: too costly", "chain: too costly"]);
}

#[test]
fn each_citation_pays_for_what_it_takes_on_trust() {
    let mut script = Script::new("");
    let mut link =
        || Link { relation: Relation::Bisimilar, end: script.store().parallel(&[]), reason: Reason::Trusted };
    let links = Vec::from_iter((0..200).map(|_| link()));
    let cited = script.calculate(Chain { hypotheses: Vec::new(), start: links[0].end, links });
    let rewrite = script.at_top(Law::Cited(cited), "");
    let verdicts = [10, 100].map(|citations| {
        let chain = script.chain(&[], "1 ≅ 1", rewrites(vec![rewrite; citations]));
        within(100_000, &script.file_of(&chain))
    });
    assert_eq!(verdicts, ["ok", "chain: too costly"]);
}
