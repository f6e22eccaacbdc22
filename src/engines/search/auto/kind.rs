//! What the searches need to know of a formula.

use crate::kernel::{Binder, Connective, Formula, Modality, Shape, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The rule that a formula has.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Only the axiom: an atom, or a `⊕` or `&` that lacks its modalities. A formula and its dual differ in the flag.
    Literal(bool),
    Tensor(Formula, Formula),
    Par(Formula, Formula),
    /// `↑A ⊕ ↑B`, with `↑A` and `↑B`.
    Plus([Formula; 2]),
    /// `↓A & ↓B`, with `A` and `B`.
    With([Formula; 2]),
    Join([Formula; 2]),
    Meet([Formula; 2]),
    Modal(Modality, Formula),
    Forall(u32),
    Exists,
    Fix,
}

pub fn kind(store: &Store, formula: Formula) -> Kind {
    let under = |modality, a, b| Some([store.under(&[modality], a).ok()?, store.under(&[modality], b).ok()?]);
    match store.shape(formula) {
        Shape::Atom { dual, .. } | Shape::Bound { dual, .. } => Kind::Literal(dual),
        Shape::Binary(Connective::Tensor, a, b) => Kind::Tensor(a, b),
        Shape::Binary(Connective::Par, a, b) => Kind::Par(a, b),
        Shape::Binary(Connective::Plus, a, b) => {
            under(Modality::Up, a, b).map_or(Kind::Literal(true), |_| Kind::Plus([a, b]))
        }
        Shape::Binary(Connective::With, a, b) => under(Modality::Down, a, b).map_or(Kind::Literal(false), Kind::With),
        Shape::Binary(Connective::Join, a, b) => Kind::Join([a, b]),
        Shape::Binary(Connective::Meet, a, b) => Kind::Meet([a, b]),
        Shape::Modal(modality, a) => Kind::Modal(modality, a),
        Shape::Binder(Binder::Forall, variable, _) => Kind::Forall(variable.arity),
        Shape::Binder(Binder::Exists, ..) => Kind::Exists,
        Shape::Binder(Binder::Mu | Binder::Nu, ..) => Kind::Fix,
    }
}

/// The rules that a derivation of some formulas may use, as a set of the flags below.
#[derive(Default)]
pub struct Features(FxHashMap<Formula, u8>);

impl Features {
    pub const DOWN: u8 = 1;
    pub const EXPONENTIAL: u8 = 2;
    pub const QUANTIFIER: u8 = 4;
    /// `∧`, `∨`, `μ` and `ν`.
    pub const SUBTYPING: u8 = 8;

    pub fn of_all(&mut self, store: &Store, formulas: impl IntoIterator<Item = Formula>) -> u8 {
        formulas.into_iter().fold(0, |flags, formula| flags | self.of(store, formula))
    }

    pub fn of(&mut self, store: &Store, formula: Formula) -> u8 {
        deeper(|| {
            if let Some(&known) = self.0.get(&formula) {
                return known;
            }
            let mut inside = || self.of_all(store, store.shape(formula).children());
            let flags = match kind(store, formula) {
                Kind::Literal(_) => 0,
                Kind::With(bodies) => self.of_all(store, bodies),
                Kind::Tensor(..) | Kind::Par(..) | Kind::Plus(_) | Kind::Modal(Modality::Up, _) => inside(),
                Kind::Modal(Modality::Down, _) => Features::DOWN | inside(),
                Kind::Modal(..) => Features::EXPONENTIAL | inside(),
                Kind::Forall(_) => Features::QUANTIFIER | inside(),
                // The witness may bring any rule.
                Kind::Exists => u8::MAX,
                Kind::Join(_) | Kind::Meet(_) | Kind::Fix => Features::SUBTYPING | inside(),
            };
            self.0.insert(formula, flags);
            flags
        })
    }
}
