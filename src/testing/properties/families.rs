//! The kernel's substitution for atoms and families, against that of a textbook, on formulas whose binders have names.

use crate::kernel::{Atom, Binder, Checked, Connective, Formula, Modality, Name, Refusal, Shape, Store};
use crate::testing::{Generator, for_seeds};
use Named::*;
use rustc_hash::FxHashMap;

const VARIABLES: [&str; 3] = ["X", "Y", "Z"];
const FAMILIES: [&str; 2] = ["F", "G"];

/// Everything has arity 1. The other connectives and binders are the duals of these.
#[derive(Clone, Debug)]
enum Named {
    Variable(Name),
    Family(Name, Box<Named>),
    Dual(Box<Named>),
    Bang(Box<Named>),
    Meet(Box<Named>, Box<Named>),
    Bind(Binder, Name, Box<Named>),
}

/// A formula for each variable, and a parameter and a body for each family.
#[derive(Clone, Default)]
struct Substitution {
    variables: FxHashMap<Name, Named>,
    families: FxHashMap<Name, (Name, Named)>,
}

fn atom(name: Name) -> Atom {
    Atom { name, arity: 1 }
}

impl Named {
    /// `bound` has the variables of the binders around it, innermost last.
    fn stored(&self, store: &mut Store, bound: &[Name]) -> Checked<Formula> {
        let shape = match self {
            Variable(x) => match bound.iter().rev().position(|own| own == x) {
                Some(index) => Shape::Bound { index: index as u32, arity: 1, dual: false },
                None => Shape::Atom { atom: atom(*x), dual: false },
            },
            Family(name, a) => Shape::Family { family: atom(*name), argument: a.stored(store, bound)?, dual: false },
            Dual(a) => return a.stored(store, bound).map(Formula::dual),
            Bang(a) => Shape::Modal(Modality::Bang, a.stored(store, bound)?),
            Meet(a, b) => Shape::Binary(Connective::Meet, a.stored(store, bound)?, b.stored(store, bound)?),
            Bind(binder, x, a) => Shape::Binder(*binder, atom(*x), a.stored(store, &[bound, &[*x]].concat())?),
        };
        store.formula(shape)
    }

    /// Every binder on the way gets a new name, so none captures.
    fn substituted(&self, store: &mut Store, by: &Substitution) -> Named {
        match self {
            Variable(x) => by.variables.get(x).unwrap_or(self).clone(),
            Family(name, a) => {
                let argument = a.substituted(store, by);
                let Some((parameter, body)) = by.families.get(name) else { return Family(*name, argument.into()) };
                let variables = FxHashMap::from_iter([(*parameter, argument)]);
                body.substituted(store, &Substitution { variables, ..Substitution::default() })
            }
            Dual(a) => Dual(a.substituted(store, by).into()),
            Bang(a) => Bang(a.substituted(store, by).into()),
            Meet(a, b) => Meet(a.substituted(store, by).into(), b.substituted(store, by).into()),
            Bind(binder, x, a) => {
                let new = store.fresh();
                let mut inside = by.clone();
                inside.variables.insert(*x, Variable(new));
                Bind(*binder, new, a.substituted(store, &inside).into())
            }
        }
    }
}

impl Generator {
    fn named(&mut self, depth: u32) -> Named {
        let x = self.name(VARIABLES);
        if depth == 0 {
            return Variable(x);
        }
        let part = Box::new(self.named(depth - 1));
        match self.rng.u32(..12) {
            0..3 => Family(self.name(FAMILIES), part),
            3 | 4 => Dual(part),
            5 => Bang(part),
            6..8 => Meet(part, self.named(depth - 1).into()),
            8 => Bind(Binder::Mu, x, part),
            _ => Bind(Binder::Forall, x, part),
        }
    }

    /// One whose fix points are positive, and its handle.
    fn well_formed(&mut self, depth: u32) -> (Named, Formula) {
        loop {
            let named = self.named(depth);
            match named.stored(self.store(), &[]) {
                Ok(formula) => return (named, formula),
                Err(refusal) => assert!(matches!(refusal, Refusal::Positivity(_)), "{refusal:?}"),
            }
        }
    }
}

#[test]
fn substitution_agrees_with_that_on_named_formulas_and_keeps_fix_points_positive() {
    let mut changed = 0;
    let seeds = for_seeds(600, |generator| {
        let (named, formula) = generator.well_formed(4);
        let mut plain = Substitution::default();
        let mut atoms = FxHashMap::default();
        for _ in 0..2 {
            let [x, parameter] = [generator.name(VARIABLES), generator.name(VARIABLES)];
            let (image, handle) = generator.well_formed(1);
            plain.variables.insert(x, image);
            atoms.insert(atom(x), handle);

            let family = generator.name(FAMILIES);
            let (body, _) = generator.well_formed(3);
            let function = Bind(Binder::Forall, parameter, body.clone().into());
            atoms.insert(atom(family), function.stored(generator.store(), &[]).unwrap());
            plain.families.insert(family, (parameter, body));
        }
        let store = generator.store();
        let found = store.substitute(formula, &atoms).unwrap();
        let expected = named.substituted(store, &plain).stored(store, &[]).unwrap();
        assert!(store.same(found, expected), "{named:?}");
        changed += u64::from(found != formula);
    });
    assert!(changed > seeds / 2, "{changed}");
}
