use super::kind::{FormulaKind, kind};
use super::{Hole, Proof, Searcher};
use crate::engines::equiv::Decider;
use crate::engines::search::{Budget, Found};
use crate::kernel::{Connective, Entry, Formula, Modality, Process, Store};
use crate::testing::formulas::{FormulaFamily, numbered_atom};
use crate::testing::{Answers, for_seeds};
use rustc_hash::FxHashMap;

const PROPOSITIONAL: FormulaFamily = FormulaFamily::PROPOSITIONAL;
const BUDGET: Budget = Budget { search_steps: Some(50_000) };

fn entries(store: &mut Store, formulas: &[Formula]) -> Vec<Entry> {
    let entry = |&formula| Entry { channels: (0..store.arity(formula)).map(|_| store.fresh()).collect(), formula };
    formulas.iter().map(entry).collect()
}

/// Replays what was found, and gives its process.
fn replayed(store: &mut Store, found: Found<Proof>, goal: &[Entry]) -> Found<Process> {
    let proof = match found {
        Found::Yes(proof) => proof,
        Found::No => return Found::No,
        Found::GaveUp => return Found::GaveUp,
    };
    let theorem = proof.derivation.replay(store, |_, _, _| ()).unwrap();
    let lemma = store.conclude(theorem, goal.to_vec()).unwrap();
    Found::Yes(store.lemma(lemma).process)
}

fn prove(store: &mut Store, goal: &[Entry], budget: &Budget) -> Found<Process> {
    let found = Searcher::new(store, &mut Decider::default(), budget, goal).prove(goal).unwrap();
    replayed(store, found, goal)
}

/// Tries every rule on every entry, with at most `copies` contractions on a branch.
fn naive(store: &Store, mut goal: Vec<Formula>, copies: u32, known: &mut FxHashMap<(Vec<Formula>, u32), bool>) -> bool {
    goal.sort();
    if let Some(&answer) = known.get(&(goal.clone(), copies)) {
        return answer;
    }
    let answer = matches!(goal[..], [a, b] if a == b.dual())
        || (0..goal.len()).any(|position| {
            let rest = [&goal[..position], &goal[position + 1..]].concat();
            let all_are = |allowed: &[Modality]| {
                rest.iter().all(|&other| matches!(kind(store, other), FormulaKind::Modal(m, _) if allowed.contains(&m)))
            };
            let mut with =
                |context: &[Formula], added: &[Formula], copies| naive(store, [context, added].concat(), copies, known);
            match kind(store, goal[position]) {
                FormulaKind::Par(a, b) => with(&rest, &[a, b], copies),
                FormulaKind::Tensor(a, b) => (0..1 << rest.len()).any(|mask| {
                    let side =
                        |bit| (0..rest.len()).filter(|at| mask >> at & 1 == bit).map(|at| rest[at]).collect::<Vec<_>>();
                    with(&side(0), &[a], copies) && with(&side(1), &[b], copies)
                }),
                FormulaKind::Plus(parts) | FormulaKind::Join(parts) => {
                    parts.iter().any(|&part| with(&rest, &[part], copies))
                }
                FormulaKind::With(parts) | FormulaKind::Meet(parts) => {
                    parts.iter().all(|&part| with(&rest, &[part], copies))
                }
                FormulaKind::Modal(Modality::Bang, _) if !all_are(&[Modality::WhyNot]) => false,
                FormulaKind::Modal(Modality::Down, _) if !all_are(&[Modality::WhyNot, Modality::Up]) => false,
                FormulaKind::Modal(Modality::WhyNot, a) => {
                    with(&rest, &[a], copies)
                        || with(&rest, &[], copies)
                        || copies > 0 && with(&goal, &goal[position..=position], copies - 1)
                }
                FormulaKind::Modal(_, a) => with(&rest, &[a], copies),
                FormulaKind::Literal(_) => false,
                FormulaKind::Forall(_) | FormulaKind::Exists | FormulaKind::Fix => panic!("no sample has a binder"),
            }
        });
    known.insert((goal, copies), answer);
    answer
}

#[test]
fn without_exponentials_it_decides_as_a_naive_prover_does() {
    let mut provable = Answers::default();
    for_seeds(2000, |generator| {
        let formulas =
            generator.sequent(&FormulaFamily { modalities: &[Modality::Down, Modality::Up], ..PROPOSITIONAL });
        let store = generator.store();
        let goal = entries(store, &formulas);
        let is_provable = naive(store, formulas, 0, &mut FxHashMap::default());
        let expected = if is_provable { Found::Yes(()) } else { Found::No };
        assert_eq!(prove(store, &goal, &Budget::default()).map(drop), expected);
        provable.note(is_provable);
    });
    assert!(provable.rarer() > 400, "{provable:?}");
}

#[test]
fn with_exponentials_it_finds_all_that_a_naive_prover_finds() {
    let mut refuted = 0;
    for_seeds(600, |generator| {
        let formulas = generator.sequent(&PROPOSITIONAL);
        let store = generator.store();
        let goal = entries(store, &formulas);
        let found = prove(store, &goal, &BUDGET).map(drop);
        assert!(found == Found::Yes(()) || !naive(store, formulas, 1, &mut FxHashMap::default()));
        if found == Found::No {
            refuted += 1;
        }
    });
    assert!(refuted > 100, "{refuted}");
}

/// The naive prover takes `∧` for a plain conjunction, so it may find more; but what it finds is never refuted.
#[test]
fn with_meets_and_joins_it_refutes_nothing_that_a_naive_prover_finds() {
    let mut found = 0;
    for_seeds(150, |generator| {
        let mut formulas = generator.sequent(&PROPOSITIONAL);
        // Each entry gets a rival of its arity, which is itself as often as not.
        for entry in &mut formulas {
            let rival = entry.dual_if(generator.rng.bool());
            let connective = if generator.one_in(4) { Connective::Meet } else { Connective::Join };
            let (a, b) = if generator.rng.bool() { (*entry, rival) } else { (rival, *entry) };
            *entry = generator.store().binary(connective, a, b).unwrap();
        }
        let store = generator.store();
        if naive(store, formulas.clone(), 1, &mut FxHashMap::default()) {
            let goal = entries(store, &formulas);
            assert_ne!(prove(store, &goal, &Budget { search_steps: Some(5_000) }), Found::No);
            found += 1;
        }
    });
    assert!(found > 30, "{found}");
}

#[test]
fn the_process_of_a_proof_leads_back_to_a_proof() {
    let mut followed = 0;
    for_seeds(1700, |generator| {
        let formulas = if generator.one_in(3) {
            [2, 2, 1].map(|depth| generator.formula(&FormulaFamily::OF_ARITY_ONE, depth)).to_vec()
        } else {
            generator.sequent(&PROPOSITIONAL)
        };
        let store = generator.store();
        let goal = entries(store, &formulas);
        let Found::Yes(process) = prove(store, &goal, &Budget { search_steps: Some(10_000) }) else { return };
        let mut decider = Decider::default();
        let found = Searcher::new(store, &mut decider, &Budget::default(), &goal).follow(&goal, process).unwrap();
        let Found::Yes(again) = replayed(store, found, &goal) else { panic!("the process is not followed") };
        assert!(decider.decide(store, process, again).unwrap().is_some());
        followed += 1;
    });
    assert!(followed > 300, "{followed}");
}

/// Two proofs, joined by a `⊗` or a `cut`, with or without prefixes. They stand for the steps around two `auto`.
#[test]
fn the_process_of_a_proof_is_never_refused_to_its_parts() {
    let mut filled_tensors = 0;
    let mut filled_cuts = 0;
    for_seeds(800, |generator| {
        let formulas = generator.sequent(&PROPOSITIONAL);
        let first = entries(generator.store(), &formulas);
        let joint = first[first.len() - 1].clone();
        let is_cut = generator.rng.bool();
        let is_under_prefix = generator.rng.bool();
        let formulas = [joint.formula.dual(), generator.disturbed(&PROPOSITIONAL, joint.formula)];
        let has_each_a_prefix = generator.rng.bool();
        let store = generator.store();
        let mut second = entries(store, &formulas);
        if is_cut {
            second[0].channels = joint.channels.clone();
        }
        let budget = Budget { search_steps: Some(10_000) };
        let [Found::Yes(p), Found::Yes(q)] = [&first, &second].map(|goal| prove(store, goal, &budget)) else { return };
        let holes = [(first, p), (second, q)].map(|(entries, process)| Hole { entries, process });
        let mut parts = [p, q];
        if has_each_a_prefix {
            for part in &mut parts {
                let subject = store.fresh();
                *part = store.prefix(Modality::Up.action(), subject, &[], *part);
            }
        }
        let mut whole = store.parallel(&parts);
        if is_cut {
            whole = store.hide(&Vec::from(joint.channels), whole);
        }
        if is_under_prefix {
            let subject = store.fresh();
            let objects = Vec::from(holes[0].entries[0].channels.clone());
            whole = store.prefix(Modality::Up.action(), subject, &objects, whole);
        }
        let mut decider = Decider::default();
        let mut searcher = Searcher::new(store, &mut decider, &BUDGET, holes.iter().flat_map(|hole| &hole.entries));
        match searcher.fill(whole, &holes, whole).unwrap() {
            Some(Found::Yes(_)) if is_cut => filled_cuts += 1,
            Some(Found::Yes(_)) => filled_tensors += 1,
            Some(Found::GaveUp) if is_cut => {}
            refusal => panic!("{:?}", refusal.map(|found| found.map(drop))),
        }
    });
    assert!(filled_tensors > 30 && filled_cuts > 30, "{filled_tensors} and {filled_cuts}");
}

#[test]
fn a_proof_that_doubles_at_each_link_stays_small() {
    let mut store = Store::default();
    let atoms: Vec<_> = (0..60).map(|number| store.atom(numbered_atom(number)).unwrap()).collect();
    let mut formulas = vec![store.modal(&[Modality::WhyNot], atoms[0].dual()).unwrap(), atoms[59]];
    for link in atoms.windows(2) {
        let premise = store.modal(&[Modality::Bang], link[0]).unwrap();
        let twice = store.binary(Connective::Tensor, premise, premise).unwrap();
        let rule = store.binary(Connective::Tensor, twice, link[1].dual()).unwrap();
        formulas.push(store.modal(&[Modality::WhyNot], rule).unwrap());
    }
    let goal = entries(&mut store, &formulas);
    let found = Searcher::new(&mut store, &mut Decider::default(), &Budget::default(), &goal).prove(&goal).unwrap();
    let Found::Yes(proof) = &found else { panic!("not found") };
    assert!(proof.lemmas.iter().map(|(_, derivation)| derivation.steps.len()).sum::<usize>() < 5_000);
    assert_eq!(replayed(&mut store, found, &goal).map(drop), Found::Yes(()));
}

#[test]
fn a_long_tensor_is_permuted() {
    for_seeds(1, |generator| {
        let store = &mut generator.fixture.store;
        let rng = &mut generator.rng;
        let mut literals: Vec<_> =
            (0..500).map(|number| store.atom(numbered_atom(number)).unwrap().dual_if(rng.bool())).collect();
        let mut shuffled_tensor = || {
            rng.shuffle(&mut literals);
            let mut tensor = literals[0];
            for &literal in &literals[1..] {
                tensor = store.binary(Connective::Tensor, literal, tensor).unwrap();
            }
            tensor
        };
        let a = shuffled_tensor();
        let b = shuffled_tensor();
        let goal = entries(store, &[a.dual(), b]);
        assert_eq!(prove(store, &goal, &Budget::default()).map(drop), Found::Yes(()));
    });
}
