//! A long calculation is cheap, and a short one cannot take long.

use super::script::Script;
use super::script_chains::{one_link, reactions, rewrites};
use super::{steps_of, verdict, within};
use crate::kernel::{Chain, Fact, Law, Link, Modality, Process, Reason, Relation, Rewrite};

/// The steps that each byte of a file pays for.
const STEPS_PER_BYTE: u64 = 128;

fn run(start: Process, threads: impl IntoIterator<Item = [u32; 2]>, end: Process) -> Chain {
    one_link(Fact { relation: Relation::ReducesMany, sides: [start, end] }, reactions(threads))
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
