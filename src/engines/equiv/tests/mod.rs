//! The decider against the printed laws, and against brute force.

mod graphs;
mod sigma;

use super::{Decider, difference, links, simplify};
use crate::calculus::Subject;
use crate::calculus::print::Printer;
use crate::kernel::tests::brute_force;
use crate::kernel::{Process, Store};
use crate::testing::{Answers, for_seeds};

/// The decider's answer. The kernel must accept each yes.
fn equivalent(store: &Store, decider: &mut Decider, left: impl Into<Subject>, right: impl Into<Subject>) -> bool {
    let left = left.into();
    let right = right.into();
    let Some(evidence) = decider.decide(store, left, right).unwrap() else { return false };
    let refusal = match (left, right) {
        (Subject::Process(p), Subject::Process(q)) => store.congruent(p, q, &evidence).err(),
        (Subject::Term(m), Subject::Term(n)) => store.sigma_equivalent(m, n, &evidence).err(),
        (Subject::Process(_), Subject::Term(_)) | (Subject::Term(_), Subject::Process(_)) => {
            panic!("a process and a term are equivalent")
        }
    };
    assert_eq!(refusal, None);
    true
}

fn congruent(store: &Store, p: Process, q: Process) -> bool {
    equivalent(store, &mut Decider::default(), p, q)
}

/// The chain that is shown runs from one side to the other, through their class.
fn assert_chain(store: &mut Store, decider: &mut Decider, left: Subject, right: Subject) {
    let chain = links(decider, store, left, right).unwrap().unwrap();
    assert_eq!((chain[0].subject, chain[chain.len() - 1].subject), (left, right));
    assert!(chain.iter().all(|link| equivalent(store, decider, left, link.subject)));
}

#[test]
fn a_process_rewritten_by_the_laws_stays_congruent() {
    for_seeds(300, |generator| {
        let names = generator.names(["x", "y", "z"]);
        let start = generator.sketch(&names, 4);
        let [p, q] = [2, 5].map(|rounds| {
            let mut end = start.clone();
            for _ in 0..rounds {
                end = generator.rewrite(end, &names);
            }
            generator.build(&end, &[])
        });
        let tables = generator.fixture.tables();
        assert!(
            equivalent(&tables.store, &mut tables.decider, p, q),
            "{}",
            Printer::new(&tables.store, &tables.names).process(p)
        );
        assert_chain(&mut tables.store, &mut tables.decider, p.into(), q.into());
    });
}

#[test]
fn a_pending_renaming_is_a_substitution() {
    for_seeds(200, |generator| {
        let names = generator.names(["x", "y", "z"]);
        let sketch = generator.sketch(&names, 4);
        let [from, to] = generator.two_of(&names);
        let substituted = generator.substitute(&sketch, [from, to], true);
        let p = generator.build(&sketch, &[]);
        let q = generator.build(&substituted, &[]);
        let store = generator.store();
        let renamed = store.rename(&[(from, to)], p);
        let simplified = simplify(store, renamed).unwrap();
        assert!(congruent(store, renamed, q) && congruent(store, simplified, q));
    });
}

#[test]
fn on_small_processes_the_decider_agrees_with_trying_every_order() {
    let mut answers = Answers::default();
    for_seeds(600, |generator| {
        let names = generator.names(["x", "y", "z"]);
        let sketch = generator.sketch(&names, 3);
        let pair = generator.two_of(&names);
        let nearby = generator.substitute(&sketch, pair, false);
        let hidden = &names[..generator.rng.usize(..4)];
        let [p, q] = [sketch, generator.rewrite(nearby, &names)].map(|sketch| {
            let body = generator.build(&sketch, &[]);
            generator.store().hide(hidden, body)
        });
        let store = generator.store();
        let answer = congruent(store, p, q);
        assert_eq!(answer, brute_force::evidence(store.flatten(p).unwrap(), store.flatten(q).unwrap()).is_some());
        if !answer {
            let [left, right] = difference(store, p.into(), q.into()).unwrap().sides;
            assert!(!equivalent(store, &mut Decider::default(), left, right));
        }
        answers.note(answer);
    });
    assert!(answers.rarer() > 100, "{answers:?}");
}
