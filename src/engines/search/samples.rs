//! Random formulas for the property tests.

use crate::calculus::expression::bind;
use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Name, Store};

pub const MODALITIES: [Modality; 4] = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];

pub fn atom(number: u32) -> Atom {
    Atom { name: Name::written(number), arity: 1 }
}

pub fn literal(store: &mut Store, random: &mut fastrand::Rng, atoms: u32) -> Formula {
    store.atom(atom(random.u32(..atoms))).unwrap().dual_if(random.bool())
}

/// A formula of arity 1 over three atoms, with every connective and binder.
pub fn formula(store: &mut Store, random: &mut fastrand::Rng, depth: u32) -> Formula {
    if depth == 0 {
        return literal(store, random, 3);
    }
    let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| formula(store, random, depth));
    let modality = MODALITIES[random.usize(..4)];
    let made = match random.u32(..6) {
        0 => store.modal(&[modality], a),
        1 => store.binary(Connective::Meet, a, b),
        2 => bind(store, Binder::Forall, atom(random.u32(..3)), a),
        3 => bind(store, Binder::Mu, atom(random.u32(..3)), a),
        _ => store.binary(Connective::Tensor, a, b).and_then(|both| store.modal(&[modality], both)),
    };
    made.unwrap_or(a).dual_if(random.bool())
}
