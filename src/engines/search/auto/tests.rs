use super::kind::{FormulaKind, kind};
use super::{Hole, Proof, Searcher};
use crate::engines::equiv::Decider;
use crate::engines::search::samples::{MODALITIES, atom, formula, literal};
use crate::engines::search::{Budget, Found};
use crate::kernel::{Connective, Entry, Formula, Modality, Process, Store};
use rustc_hash::FxHashMap;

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

/// A formula without quantifiers and fix points, over these modalities.
fn propositional(store: &mut Store, random: &mut fastrand::Rng, modalities: &[Modality], depth: u32) -> Formula {
    if depth == 0 {
        return literal(store, random, 2);
    }
    let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| propositional(store, random, modalities, depth));
    let made = match random.u32(..12) {
        0..4 => store.modal(&[modalities[random.usize(..modalities.len())]], a),
        4..9 => store.binary(Connective::Tensor, a, b),
        9 => store.binary(Connective::Plus, a, b),
        _ => {
            let [a, b] = [a, b].map(|part| store.modal(&[Modality::Up], part).unwrap());
            store.binary(Connective::Plus, a, b)
        }
    };
    made.unwrap().dual_if(random.bool())
}

/// The formula with some parts swapped or changed, so that it often follows from it, and often just fails to.
fn disturbed(store: &mut Store, random: &mut fastrand::Rng, modalities: &[Modality], formula: Formula) -> Formula {
    use crate::kernel::Shape::{Atom, Binary, Binder, Bound, Modal};
    let modality = modalities[random.usize(..modalities.len())];
    let roll = random.u32(..8);
    let shape = store.shape(formula);
    let mut part = |part| disturbed(store, random, modalities, part);
    let shape = match shape {
        _ if roll == 0 => Modal(modality, formula),
        Modal(_, a) if roll == 1 => return part(a),
        Modal(own, a) => Modal(if roll == 2 { modality } else { own }, part(a)),
        Binary(connective, a, b) if roll < 5 => Binary(connective, part(b), part(a)),
        Binary(connective, a, b) => Binary(connective, part(a), part(b)),
        Atom { .. } | Bound { .. } | Binder(..) => shape,
    };
    store.formula(shape).unwrap()
}

fn sequent(store: &mut Store, random: &mut fastrand::Rng, modalities: &[Modality]) -> Vec<Formula> {
    let [a, b] = [3, 1].map(|depth| propositional(store, random, modalities, depth));
    if random.bool() {
        return vec![a.dual(), disturbed(store, random, modalities, a)];
    }
    let both = store.binary(Connective::Tensor, a, b).unwrap();
    vec![a.dual(), b.dual(), disturbed(store, random, modalities, both)]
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
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(0);
    let mut proved = 0;
    for round in 0..2000 {
        let formulas = sequent(&mut store, &mut random, &[Modality::Down, Modality::Up]);
        let goal = entries(&mut store, &formulas);
        let expected = if naive(&store, formulas, 0, &mut FxHashMap::default()) { Found::Yes(()) } else { Found::No };
        assert_eq!(prove(&mut store, &goal, &Budget::default()).map(drop), expected, "round {round}");
        if expected != Found::No {
            proved += 1;
        }
    }
    assert!((400..1600).contains(&proved), "{proved}");
}

#[test]
fn with_exponentials_it_finds_all_that_a_naive_prover_finds() {
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(1);
    let mut refuted = 0;
    for round in 0..600 {
        let formulas = sequent(&mut store, &mut random, &MODALITIES);
        let goal = entries(&mut store, &formulas);
        let found = prove(&mut store, &goal, &BUDGET).map(drop);
        assert!(found == Found::Yes(()) || !naive(&store, formulas, 1, &mut FxHashMap::default()), "round {round}");
        if found == Found::No {
            refuted += 1;
        }
    }
    assert!(refuted > 100, "{refuted}");
}

/// The naive prover takes `∧` for a plain conjunction, so it may find more; but what it finds is never refuted.
#[test]
fn with_meets_and_joins_it_refutes_nothing_that_a_naive_prover_finds() {
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(5);
    let mut found = 0;
    for round in 0..150 {
        let mut formulas = sequent(&mut store, &mut random, &MODALITIES);
        // Each entry gets a rival of its arity, which is itself as often as not.
        for entry in &mut formulas {
            let rival = if random.bool() { *entry } else { entry.dual() };
            let connective = if random.u32(..4) == 0 { Connective::Meet } else { Connective::Join };
            let (a, b) = if random.bool() { (*entry, rival) } else { (rival, *entry) };
            *entry = store.binary(connective, a, b).unwrap();
        }
        if naive(&store, formulas.clone(), 1, &mut FxHashMap::default()) {
            let goal = entries(&mut store, &formulas);
            assert_ne!(prove(&mut store, &goal, &Budget { search_steps: Some(5_000) }), Found::No, "round {round}");
            found += 1;
        }
    }
    assert!(found > 30, "{found}");
}

#[test]
fn the_process_of_a_proof_leads_back_to_a_proof() {
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(2);
    let mut followed = 0;
    for round in 0..1500 {
        let formulas = match round % 3 {
            0 => [2, 2, 1].map(|depth| formula(&mut store, &mut random, depth)).to_vec(),
            _ => sequent(&mut store, &mut random, &MODALITIES),
        };
        let goal = entries(&mut store, &formulas);
        let Found::Yes(process) = prove(&mut store, &goal, &Budget { search_steps: Some(10_000) }) else {
            continue;
        };
        let mut decider = Decider::default();
        let found = Searcher::new(&mut store, &mut decider, &Budget::default(), &goal).follow(&goal, process).unwrap();
        let Found::Yes(again) = replayed(&mut store, found, &goal) else { panic!("round {round}") };
        assert!(decider.decide(&store, process, again).unwrap().is_some());
        followed += 1;
    }
    assert!(followed > 300, "{followed}");
}

/// Two proofs, joined by a `⊗` or a `cut`, and under a prefix or not. They stand for the steps around two `auto`.
#[test]
fn the_process_of_a_proof_is_never_refused_to_its_parts() {
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(4);
    let mut filled_tensors = 0;
    let mut filled_cuts = 0;
    for round in 0..600 {
        let formulas = sequent(&mut store, &mut random, &MODALITIES);
        let first = entries(&mut store, &formulas);
        let joint = first[first.len() - 1].clone();
        let is_cut = random.bool();
        let formulas = [joint.formula.dual(), disturbed(&mut store, &mut random, &MODALITIES, joint.formula)];
        let mut second = entries(&mut store, &formulas);
        if is_cut {
            second[0].channels = joint.channels.clone();
        }
        let budget = Budget { search_steps: Some(10_000) };
        let [Found::Yes(p), Found::Yes(q)] = [&first, &second].map(|goal| prove(&mut store, goal, &budget)) else {
            continue;
        };
        let holes = [(first, p), (second, q)].map(|(entries, process)| Hole { entries, process });
        let mut whole = store.parallel(&[p, q]);
        if is_cut {
            whole = store.hide(&Vec::from(joint.channels), whole);
        }
        if random.bool() {
            let subject = store.fresh();
            whole =
                store.prefix(Modality::Up.action(), subject, &Vec::from(holes[0].entries[0].channels.clone()), whole);
        }
        let mut decider = Decider::default();
        let mut searcher =
            Searcher::new(&mut store, &mut decider, &BUDGET, holes.iter().flat_map(|hole| &hole.entries));
        match searcher.fill(whole, &holes, whole).unwrap() {
            Some(Found::Yes(_)) if is_cut => filled_cuts += 1,
            Some(Found::Yes(_)) => filled_tensors += 1,
            Some(Found::GaveUp) if is_cut => {}
            refusal => panic!("round {round}: {:?}", refusal.map(|found| found.map(drop))),
        }
    }
    assert!(filled_tensors > 30 && filled_cuts > 30, "{filled_tensors} and {filled_cuts}");
}

#[test]
fn a_proof_that_doubles_at_each_link_stays_small() {
    let mut store = Store::default();
    let atoms: Vec<_> = (0..60).map(|number| store.atom(atom(number)).unwrap()).collect();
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
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(3);
    let mut literals: Vec<_> =
        (0..500).map(|number| store.atom(atom(number)).unwrap().dual_if(random.bool())).collect();
    let mut shuffled_tensor = || {
        random.shuffle(&mut literals);
        let mut tensor = literals[0];
        for &literal in &literals[1..] {
            tensor = store.binary(Connective::Tensor, literal, tensor).unwrap();
        }
        tensor
    };
    let a = shuffled_tensor();
    let b = shuffled_tensor();
    let goal = entries(&mut store, &[a.dual(), b]);
    assert_eq!(prove(&mut store, &goal, &Budget::default()).map(drop), Found::Yes(()));
}
