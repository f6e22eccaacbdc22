use super::subtype;
use crate::calculus::expression::bind;
use crate::engines::search::{Budget, Found};
use crate::kernel::{Binder, Formula, Modality, Store};
use crate::testing::for_seeds;
use crate::testing::formulas::{FormulaFamily, numbered_atom};

fn verdict(store: &mut Store, below: Formula, above: Formula) -> Found<()> {
    let found = subtype(store, below, above, &Budget { search_steps: Some(200_000) }).unwrap();
    if let Found::Yes(evidence) = &found {
        let (a, b) = store.subtype(evidence).unwrap().sides();
        assert!(store.same(a, below) && store.same(b, above));
    }
    found.map(drop)
}

#[test]
fn derived_inclusions_are_found_and_never_refuted() {
    let mut missed = 0;
    let seeds = for_seeds(100, |generator| {
        for line in generator.inclusions(30) {
            let (below, above) = line.sides();
            let found = verdict(generator.store(), below, above);
            assert_ne!(found, Found::No);
            if found == Found::GaveUp {
                missed += 1;
            }
        }
    });
    let lines = seeds * 30;
    assert!(missed <= lines / 1000, "{missed} of {lines} were missed");
}

#[test]
fn verdicts_on_random_formulas_respect_transitivity_and_duality() {
    for_seeds(1, |generator| {
        let formulas: Vec<_> = (0..60).map(|_| generator.formula(&FormulaFamily::OF_ARITY_ONE, 3)).collect();
        let store = generator.store();
        let table: Vec<Vec<_>> =
            formulas.iter().map(|&a| formulas.iter().map(|&b| verdict(store, a, b)).collect()).collect();
        for (i, j) in (0..60).flat_map(|i| (0..60).map(move |j| (i, j))) {
            if table[i][j] == Found::No {
                assert!((0..60).all(|k| table[i][k] != Found::Yes(()) || table[k][j] != Found::Yes(())));
                assert_ne!(verdict(store, formulas[j].dual(), formulas[i].dual()), Found::Yes(()));
            }
        }
        let open = table.iter().flatten().filter(|&found| *found == Found::GaveUp).count();
        assert!(open <= 36, "{open} of 3600 were left open");
    });
}

#[test]
fn fix_points_of_different_periods_are_compared() {
    let mut store = Store::default();
    let mut cycle = |binder, word: &[Modality]| {
        let variable = store.atom(numbered_atom(0)).unwrap();
        let body = store.modal(word, variable).unwrap();
        bind(&mut store, binder, numbered_atom(0), body).unwrap()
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
    let x = store.atom(numbered_atom(0)).unwrap();
    let [below, above] =
        [Modality::Bang, Modality::Down].map(|modality| store.modal(&vec![modality; 200_000], x).unwrap());
    assert_eq!(verdict(&mut store, below, above), Found::Yes(()));
    assert_eq!(verdict(&mut store, above, below), Found::No);
}
