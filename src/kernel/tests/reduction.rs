//! Runs, one reaction at a time.

use super::congruence::assert_congruent;
use super::*;
use crate::kernel::reduction::Port;

/// The input, then the output: each a thread and a summand.
pub fn reaction([input, output]: [(u32, u32); 2]) -> Reaction {
    let offer = |(thread, summand)| Offer { thread, summand };
    Reaction { input: offer(input), output: offer(output) }
}

fn run_from(p: Process, reactions: &[[(u32, u32); 2]]) -> Checked<Run> {
    STORE.with_borrow_mut(|store| {
        let mut run = Run::new(store, p)?;
        for &offers in reactions {
            run.react(store, reaction(offers))?;
        }
        Ok(run)
    })
}

/// Each reaction is between two threads that are no choices, the input first.
fn run(p: &str, threads: &[[u32; 2]]) -> Checked<Run> {
    run_from(process(p), &Vec::from_iter(threads.iter().map(|pair| pair.map(|thread| (thread, 0)))))
}

fn reached(run: Checked<Run>) -> Process {
    STORE.with_borrow_mut(|store| run.unwrap().process(store))
}

#[test]
fn a_run_starts_at_its_process() {
    for p in [
        "1",
        "x=y | y=z | z=x | 'x<>",
        "(νx.x().1) | x().1 | νx.(x=y | P[x])",
        "{xy yx}('x<y> | νx.{yx}'y<z>)",
        "{xy xz}'x<>",
        "νx.({yx}a().y().1 | {yx}b().{zy}P[z] | c().x=d)",
    ] {
        assert_congruent(reached(run(p, &[])), p);
    }
}

#[test]
fn an_input_and_an_output_share_their_objects() {
    for (p, q) in [
        ("a(xy).'x<y> | 'a(yx).y().P[x]", "νxy.('x<y> | x().P[y])"),
        ("a(x).'x<> | 'a<b>", "'b<>"),
        ("a(xx).'x<> | 'a<bc>", "'c<>"),
        ("a(x).'x<y> | 'a(y).'y<x>", "νz.('z<y> | 'z<x>)"),
        ("a(a).'a<> | 'a<b> | 'a<>", "'b<> | 'a<>"),
        ("{ba xc}b(y).'x<y> | 'a<x>", "'c<x>"),
        ("a(x).x=b | 'a<c>", "b=c"),
    ] {
        assert_congruent(reached(run(p, &[[0, 1]])), q);
    }
}

#[test]
fn equators_join_channels() {
    assert_congruent(reached(run("a().1 | 'd<> | a=b | c=d | b=c", &[[0, 1]])), "a=b | a=c | a=d");
    assert_congruent(reached(run("c().a=b | 'c<> | a().P[] | 'b<>", &[[0, 1], [2, 3]])), "a=b | P[]");
    refused(run("c().a=b | 'c<> | a().P[] | 'b<>", &[[2, 3]]), Refusal::Evidence);
    let joined = run("a=b | b=a | c=b", &[]).unwrap();
    assert_eq!(joined.equators(), [['a', 'b'].map(name), ['c', 'b'].map(name)]);
    assert_eq!(['a', 'b', 'c', 'd'].map(|x| joined.channel(name(x))), ['b', 'b', 'b', 'd'].map(name));
}

#[test]
fn the_smaller_class_gives_up_its_name() {
    for (equators, kept) in
        [("a=b | b=c", 'b'), ("a=b | c=b | d=e | b=e", 'b'), ("a=b | c=d | b=d | e=f | g=f | d=f", 'd')]
    {
        assert_eq!(run(equators, &[]).unwrap().channel(name('a')), name(kept), "{equators}");
    }
    let five_and_four = "a=b | c=b | d=b | e=b | f=g | h=i | g=i | b=i";
    let six_and_five = "a=b | c=b | d=e | f=e | b=e | g=h | i=h | j=h | k=h | e=h";
    assert_eq!([five_and_four, six_and_five].map(|p| run(p, &[]).unwrap().channel(name('a'))), ['b', 'e'].map(name));
}

#[test]
fn a_server_stays_and_each_copy_has_names_of_its_own() {
    let server = "!a(x).νy.'x<y>";
    let twice = run(&format!("{server} | 'a<b> | 'a<c>"), &[[0, 1], [0, 2]]);
    assert_congruent(reached(twice), &format!("{server} | (νy.'b<y>) | νy.'c<y>"));
    assert_congruent(reached(run("!a().P[] | !'a().1", &[[0, 1], [0, 1]])), "!a().P[] | !'a().1 | P[] | P[]");
}

#[test]
fn a_summand_discards_the_others() {
    let p = || process("(a().P[] + {cb}('c<> + c().Q[])) | ('a<> + 'b().R[])");
    assert_congruent(reached(run_from(p(), &[[(0, 0), (1, 0)]])), "P[]");
    assert_congruent(reached(run_from(p(), &[[(0, 2), (1, 1)]])), "Q[] | R[]");
    refused(run_from(p(), &[[(0, 2), (0, 1)]]), Refusal::Evidence);
    refused(run_from(p(), &[[(0, 3), (1, 1)]]), Refusal::Evidence);
    refused(run_from(p(), &[[(0, 0), (1, 0)], [(0, 2), (1, 1)]]), Refusal::Evidence);
}

#[test]
fn only_an_input_and_an_output_of_one_channel_and_arity_meet() {
    for p in [
        "a().1 | 'b<>",
        "a().1 | a().1",
        "'a<> | 'a<>",
        "'a<> | a().1",
        "a(x).1 | 'a<>",
        "a().1 | νa.'a<>",
        "(νa.a().1) | νa.'a<>",
        "a().1 | {ab}'a<>",
        "a().1 | P[a]",
        "a().1",
    ] {
        refused(run(p, &[[0, 1]]), Refusal::Evidence);
    }
    refused(run("a().1 | 'a<> | 'a<>", &[[0, 1], [0, 2]]), Refusal::Evidence);
    refused(run("!a().1 | 'a<>", &[[0, 1], [0, 1]]), Refusal::Evidence);
}

#[test]
fn threads_are_numbered_as_they_are_uncovered() {
    let run = run("a().(b(x).1 | (c().1 + d().1)) | P[] | 'a().!'e<xy>", &[[0, 2]]).unwrap();
    assert_eq!(Vec::from_iter((0..=run.threads()).map(|thread| run.offers(thread).count())), [0, 0, 0, 1, 2, 1, 0]);
    assert_eq!([0, 1, 3, 6].map(|thread| run.has_thread(thread)), [false, true, true, false]);
    let port = |thread| STORE.with_borrow(|store| run.port(store, run.offers(thread).last().unwrap()).unwrap());
    assert_eq!(port(4).channel, name('d'));
    assert_eq!(port(5), Port { action: Action { output: true, replicated: true }, channel: name('e'), arity: 2 });
}

#[test]
fn nested_hidings_are_not_written_again_for_each_thread() {
    let nested = (0..1000).fold(process("1"), |inner, _| {
        let x = store!(fresh());
        let thread = store!(unknown_process(unknown('P', 1), &[x])).unwrap();
        store!(hide(&[x], store!(parallel(&[thread, inner]))))
    });
    assert!(store!(process_extent(reached(run_from(nested, &[])))).size < 6000);
}

/// A process of so many nodes, nearly all of them shared.
fn of_size(nodes: u32) -> Process {
    if nodes == 1 {
        return process("1");
    }
    if nodes.is_multiple_of(2) {
        return store!(hide(&[], of_size(nodes - 1)));
    }
    let half = of_size(nodes / 2);
    store!(parallel(&[half, half]))
}

#[test]
fn a_run_stays_small_enough_to_compare() {
    refused(run_from(of_size(MAX_SIZE + 1), &[]), Refusal::TooLarge);
    // The server and two copies of its body leave room for three more nodes. The callers no longer count.
    let body = store!(prefix(Modality::Down.action(), name('b'), &[], of_size(MAX_SIZE / 3 - 2)));
    let server = store!(prefix(Modality::Bang.action(), name('a'), &[], body));
    let beside = |rest| {
        let p = store!(parallel(&[server, process("'a<> | 'a<>"), process(rest)]));
        run_from(p, &[[(0, 0), (1, 0)], [(0, 0), (2, 0)]])
    };
    assert!(beside("νx.(u=v | v=w)").is_ok());
    refused(beside("νx.(u=v | v=w | w=x)"), Refusal::TooLarge);
}
