//! What the searches need to know of a formula: which rule it has, and which rules its parts may come to need.

use crate::calculus::{guarded_plus, guarded_with};
use crate::kernel::{Binder, Connective, Formula, Modality, Shape, Store};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// Tells a literal from its dual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Plain,
    Dual,
}

/// The rule that a formula has.
#[derive(Clone, Copy)]
pub enum FormulaKind {
    /// Only the axiom: an atom, a family, or a `⊕` or `&` that lacks its modalities.
    Literal(Sign),
    Tensor(Formula, Formula),
    Par(Formula, Formula),
    /// `↑A ⊕ ↑B`, with `↑A` and `↑B`.
    Plus([Formula; 2]),
    /// `↓A & ↓B`, with `A` and `B`.
    With([Formula; 2]),
    Join([Formula; 2]),
    Meet([Formula; 2]),
    Modal(Modality, Formula),
    /// With the arity of its variable.
    Forall(u32),
    Exists,
    /// `μ` or `ν`. Both have the one rule `fold`.
    Fix,
}

pub fn kind(store: &Store, formula: Formula) -> FormulaKind {
    use FormulaKind::*;
    match store.shape(formula) {
        Shape::Atom { dual, .. } | Shape::Bound { dual, .. } | Shape::Family { dual, .. } => {
            Literal(if dual { Sign::Dual } else { Sign::Plain })
        }
        // No goal that is searched has one.
        Shape::Context(_) => Literal(Sign::Plain),
        Shape::Binary(Connective::Tensor, a, b) => Tensor(a, b),
        Shape::Binary(Connective::Par, a, b) => Par(a, b),
        Shape::Binary(Connective::Plus, a, b) => match guarded_plus(store, formula) {
            Some(_) => Plus([a, b]),
            None => Literal(Sign::Dual),
        },
        Shape::Binary(Connective::With, ..) => match guarded_with(store, formula) {
            Some(bodies) => With(bodies),
            None => Literal(Sign::Plain),
        },
        Shape::Binary(Connective::Join, a, b) => Join([a, b]),
        Shape::Binary(Connective::Meet, a, b) => Meet([a, b]),
        Shape::Modal(modality, a) => Modal(modality, a),
        Shape::Binder(Binder::Forall, variable, _) => Forall(variable.arity),
        Shape::Binder(Binder::Exists, ..) => Exists,
        Shape::Binder(Binder::Mu | Binder::Nu, ..) => Fix,
    }
}

/// Which rules a derivation of some formulas may use, among those that change how it is searched for.
#[derive(Clone, Copy)]
pub struct Features {
    /// The `↓` that stands alone, and not that of a `&`.
    pub down: bool,
    /// `!` and `?`.
    pub exponential: bool,
    pub quantifier: bool,
    /// `∧`, `∨`, `μ` and `ν`.
    pub subtyping: bool,
}

impl Features {
    const NONE: Features = Features { down: false, exponential: false, quantifier: false, subtyping: false };
    const ALL: Features = Features { down: true, exponential: true, quantifier: true, subtyping: true };

    fn union(self, other: Features) -> Features {
        Features {
            down: self.down || other.down,
            exponential: self.exponential || other.exponential,
            quantifier: self.quantifier || other.quantifier,
            subtyping: self.subtyping || other.subtyping,
        }
    }

    /// Whether a search that has only these rules is sure to end with a proof or a refutation.
    pub fn search_ends(self) -> bool {
        let Features { down: _, exponential, quantifier, subtyping } = self;
        !(exponential || quantifier || subtyping)
    }
}

/// The features of each formula that was asked about.
#[derive(Default)]
pub struct FeatureCache {
    known: FxHashMap<Formula, Features>,
}

impl FeatureCache {
    pub fn of_all(&mut self, store: &Store, formulas: impl IntoIterator<Item = Formula>) -> Features {
        let mut features = Features::NONE;
        for formula in formulas {
            features = features.union(self.of(store, formula));
        }
        features
    }

    pub fn of(&mut self, store: &Store, formula: Formula) -> Features {
        use FormulaKind::*;
        deeper(|| {
            if let Some(&known) = self.known.get(&formula) {
                return known;
            }
            let mut inside = || self.of_all(store, store.shape(formula).children());
            let features = match kind(store, formula) {
                Literal(_) => Features::NONE,
                With(bodies) => self.of_all(store, bodies),
                Tensor(..) | Par(..) | Plus(_) | Modal(Modality::Up, _) => inside(),
                Modal(Modality::Down, _) => Features { down: true, ..inside() },
                Modal(Modality::Bang | Modality::WhyNot, _) => Features { exponential: true, ..inside() },
                Forall(_) => Features { quantifier: true, ..inside() },
                // The witness may bring any rule.
                Exists => Features::ALL,
                Join(_) | Meet(_) | Fix => Features { subtyping: true, ..inside() },
            };
            self.known.insert(formula, features);
            features
        })
    }
}
