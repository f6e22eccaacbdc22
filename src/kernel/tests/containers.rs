//! The containers against those of the standard library, and the kernel's uses of them past their small cases.

use super::super::containers::{SharedMap, ShortMap};
use super::*;
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn maps_agree_with_a_tree() {
    let mut short = ShortMap::default();
    let mut table = Table::default();
    let mut tree = BTreeMap::new();
    for step in 0..2000_u32 {
        let key = step * step % 101 * 7;
        let known = tree.remove(&key);
        assert_eq!((short.remove(key), table.get(key), table.slot(key).take()), (known, known, known));
        if step % 3 > 0 {
            short.add(key, step);
            assert_eq!((table.insert(key, 0), table.insert(key, step)), (None, Some(0)));
            tree.insert(key, step);
        }
        assert_eq!((short.len(), short.values().sum::<u32>()), (tree.len(), tree.values().sum::<u32>()));
    }
    assert!(tree.len() > 20);
    assert_eq!(BTreeMap::from_iter(short.into_pairs()), tree);
}

#[test]
fn an_insertion_leaves_the_clones_of_a_shared_map_as_they_were() {
    let mut versions = vec![(SharedMap::default(), BTreeMap::new())];
    for step in 0..300_u32 {
        let (mut shared, mut tree) = versions[(step - step % 3) as usize].clone();
        shared.insert(step * step % 101, step);
        tree.insert(step * step % 101, step);
        versions.push((shared, tree));
    }
    for (shared, tree) in versions {
        assert!((0..101).all(|key| shared.get(key) == tree.get(&key).copied()));
    }
}

#[test]
fn different_keys_have_different_indices() {
    fn assert_distinct<K: Key>(keys: impl IntoIterator<Item = K>) {
        let mut seen = BTreeSet::new();
        assert!(keys.into_iter().all(|key| seen.insert(key.index())));
    }
    let names = [Name::written(0), Name::written(1), Name::written(2), store!(fresh()), store!(fresh())];
    assert_distinct(names);
    assert_distinct([Sort::Lambda, Sort::Mu].into_iter().flat_map(|sort| names.map(|name| (sort, name))));
    assert_distinct(names.map(|name| store!(term(TermShape::Var(name)))));
    assert_distinct(['P', 'Q', 'R'].map(|letter| unknown(letter, 0)));
    let atoms = names.map(|name| store!(atom(Atom { name, arity: 1 })).unwrap());
    assert_distinct(atoms.into_iter().chain(atoms.map(Formula::dual)));
}

#[test]
fn leaving_a_scope_uncovers_what_it_hid() {
    let mut scope = Scope::default();
    let [x, y] = ['x', 'y'].map(name);
    for (key, value) in [(x, 1), (y, 2), (x, 3), (x, 4)] {
        scope.bind(key, value);
    }
    assert_eq!((scope.get(x), scope.depth(), scope.keys().collect()), (Some(4), 4, vec![x, y, x, x]));
    scope.leave(3);
    assert_eq!((scope.get(x), scope.get(y), scope.depth()), (Some(1), None, 1));
}

/// Channels are bits of words, and a sequent lists only its first words and entries.
#[test]
fn a_wide_sequent_knows_each_of_its_channels() {
    let mut store = Store::default();
    let atom = store.atom(Atom { name: name('X'), arity: 1 }).unwrap();
    let formula = store.modal(&[Modality::WhyNot], atom).unwrap();
    let mut wide = |numbers: &[u32]| {
        let [left, right] = [(); 2].map(|()| store.fresh());
        let axiom = store.apply(&Rule::Axiom { left: [left].into(), right: [right].into(), formula }, []);
        let weaken =
            |theorem, &number| store.apply(&Rule::Weaken { channel: Name::written(number), formula }, [theorem]);
        (At::Channel(left), numbers.iter().try_fold(axiom.unwrap(), weaken).unwrap())
    };
    let held = Vec::from_iter((0..800).step_by(9));
    let (left, large) = wide(&held);
    let singles = Vec::from_iter((0..800).map(|number| (number, wide(&[number]))));
    for (number, (right, small)) in singles {
        let clash = held.contains(&number).then_some(Refusal::Clash(Name::written(number)));
        let weaken = Rule::Weaken { channel: Name::written(number), formula };
        assert_eq!(store.apply(&weaken, [large.clone()]).err(), clash);
        assert_eq!(store.apply(&Rule::Tensor { left, right }, [large.clone(), small]).err(), clash);
    }
    // A contraction frees its own two channels, and no neighbour.
    let [u, v, w] = [63, 720, 1].map(Name::written);
    let contracted = store.apply(&Rule::Contract { left: u, right: v, into: w }, [large]).unwrap();
    for channel in held.into_iter().map(Name::written) {
        let again = store.apply(&Rule::Weaken { channel, formula }, [contracted.clone()]);
        assert_eq!(again.err(), (channel != u && channel != v).then_some(Refusal::Clash(channel)));
    }
}

#[test]
fn a_formula_is_made_once_however_many_parents_its_children_have() {
    let made = || ["!X", "?X", "X⊗X", "X⊗Y", "Y⊗X", "X&Y", "!!X", "!X⊗Y"].map(formula);
    let first = made();
    assert_eq!((made(), BTreeSet::from(first).len()), (first, first.len()));
}
