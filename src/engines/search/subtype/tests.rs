use super::subtype;
use crate::calculus::expression::bind;
use crate::engines::search::samples::{MODALITIES, atom, formula};
use crate::engines::search::{Budget, Found};
use crate::kernel::{Binder, Connective, Formula, Inclusion, Modality, Side, Store, SubRule};

fn verdict(store: &mut Store, below: Formula, above: Formula) -> Found<()> {
    let found = subtype(store, below, above, &Budget { search_steps: Some(200_000) }).unwrap();
    if let Found::Yes(evidence) = &found {
        let (a, b) = store.subtype(evidence).unwrap().sides();
        assert!(store.same(a, below) && store.same(b, above));
    }
    found.map(drop)
}

/// Lines that the kernel derives by rules taken at random.
fn derived(store: &mut Store, random: &mut fastrand::Rng) -> Vec<Inclusion> {
    let mut lines: Vec<Inclusion> = Vec::new();
    while lines.len() < 30 {
        let [a, b] = [3, 1].map(|depth| formula(store, random, depth));
        let i = random.u32(..lines.len().max(1) as u32);
        let j = random.u32(..lines.len().max(1) as u32);
        let top = lines.get(i as usize).map_or(a, |line| line.sides().1);
        let variable = atom(random.u32(..3));
        let rule = match random.u32(..14) {
            0 => SubRule::Serve(b),
            1 => SubRule::Dual(i),
            2 => SubRule::Binary([Connective::Par, Connective::Meet, Connective::Join][random.usize(..3)], i, j),
            3 => SubRule::Modal(MODALITIES[random.usize(..4)], i),
            4 => SubRule::Project(Side::Right, top),
            5 => SubRule::Meet(i, j),
            6 => SubRule::Instance(top, b),
            7 => SubRule::Instance(bind(store, Binder::Forall, variable, a).unwrap(), b),
            8 => SubRule::Generalise(i, bind(store, Binder::Forall, variable, top).unwrap(), variable),
            9 => SubRule::Fold(a),
            10 => SubRule::Unfold(top),
            11 => SubRule::Unfold(a),
            _ => SubRule::Transitive(i, lines.len().saturating_sub(1) as u32),
        };
        if let Ok(line) = store.inclusion(rule, &lines) {
            lines.push(line);
        }
    }
    lines
}

#[test]
fn derived_inclusions_are_found_and_never_refuted() {
    let mut store = Store::default();
    let mut missed = 0;
    for seed in 0..100 {
        for line in derived(&mut store, &mut fastrand::Rng::with_seed(seed)) {
            let found = verdict(&mut store, line.sides().0, line.sides().1);
            assert_ne!(found, Found::No, "seed {seed}");
            if found == Found::GaveUp {
                missed += 1;
            }
        }
    }
    assert!(missed <= 3, "{missed} of 3000 were missed");
}

#[test]
fn verdicts_on_random_formulas_respect_transitivity_and_duality() {
    let mut store = Store::default();
    let mut random = fastrand::Rng::with_seed(1);
    let mut open = 0;
    let formulas: Vec<_> = (0..60).map(|_| formula(&mut store, &mut random, 3)).collect();
    let table: Vec<Vec<_>> =
        formulas.iter().map(|&a| formulas.iter().map(|&b| verdict(&mut store, a, b)).collect()).collect();
    for (i, j) in (0..60).flat_map(|i| (0..60).map(move |j| (i, j))) {
        if table[i][j] == Found::GaveUp {
            open += 1;
        }
        if table[i][j] == Found::No {
            assert!((0..60).all(|k| table[i][k] != Found::Yes(()) || table[k][j] != Found::Yes(())));
            assert_ne!(verdict(&mut store, formulas[j].dual(), formulas[i].dual()), Found::Yes(()));
        }
    }
    assert!(open <= 36, "{open} of 3600 were left open");
}

#[test]
fn fix_points_of_different_periods_are_compared() {
    let mut store = Store::default();
    let mut cycle = |binder, word: &[Modality]| {
        let variable = store.atom(atom(0)).unwrap();
        let body = store.modal(word, variable).unwrap();
        bind(&mut store, binder, atom(0), body).unwrap()
    };
    let two = cycle(Binder::Mu, &[Modality::Bang; 2]);
    let three = cycle(Binder::Mu, &[Modality::Down; 3]);
    let endless = cycle(Binder::Nu, &[Modality::Bang]);
    assert_eq!(verdict(&mut store, two, three), Found::Yes(()));
    assert_eq!(verdict(&mut store, two, endless), Found::Yes(()));
    assert_eq!(verdict(&mut store, three, two), Found::No);
    assert_eq!(verdict(&mut store, endless, two), Found::No);
}

#[test]
fn a_deep_difference_is_reached_whatever_the_budget() {
    let mut store = Store::default();
    let x = store.atom(atom(0)).unwrap();
    let [below, above] =
        [Modality::Bang, Modality::Down].map(|modality| store.modal(&vec![modality; 200_000], x).unwrap());
    assert_eq!(verdict(&mut store, below, above), Found::Yes(()));
    assert_eq!(verdict(&mut store, above, below), Found::No);
}
