//! Random formulas and types.

use super::Generator;
use crate::calculus::expression::bind;
use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Name, Shape, Type, TypeShape};

pub const MODALITIES: [Modality; 4] = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];
pub const TYPE_VARIABLES: [&str; 3] = ["X", "X1", "Y"];

/// The outermost form of a formula. Half of all formulas are dualised, so each form stands for its dual too.
#[derive(Clone, Copy)]
pub enum Layer {
    Atom,
    Modal,
    Binary(Connective),
    /// `↑A ⊕ ↑B`, the only `⊕` that has a rule.
    GuardedPlus,
    /// `A ⊗ B` under a modality, which has arity 1 whatever its parts.
    ModalTensor,
    Binder(Binder),
}

/// Which formulas are drawn.
#[derive(Clone, Copy)]
pub struct FormulaFamily {
    /// Each with its arity.
    pub atoms: &'static [(&'static str, u32)],
    pub modalities: &'static [Modality],
    /// Each with its weight.
    pub layers: &'static [(Layer, u32)],
    /// Whether a right operand may be as shallow as an atom, which keeps a formula small enough to search.
    pub is_lopsided: bool,
}

impl FormulaFamily {
    /// Every connective and binder, over atoms of several arities.
    pub const ALL: FormulaFamily = FormulaFamily {
        atoms: &[("X", 1), ("X1", 1), ("Y", 2), ("Z", 0)],
        modalities: &MODALITIES,
        layers: &[
            (Layer::Atom, 2),
            (Layer::Modal, 2),
            (Layer::Binder(Binder::Forall), 3),
            (Layer::Binder(Binder::Mu), 3),
            (Layer::Binary(Connective::Tensor), 2),
            (Layer::Binary(Connective::With), 2),
            (Layer::Binary(Connective::Meet), 2),
        ],
        is_lopsided: false,
    };

    /// Any two of these can be compared by `≤`, and put for each other's variables.
    pub const OF_ARITY_ONE: FormulaFamily = FormulaFamily {
        atoms: &[("X", 1), ("Y", 1), ("Z", 1)],
        modalities: &MODALITIES,
        layers: &[
            (Layer::Modal, 1),
            (Layer::Binary(Connective::Meet), 1),
            (Layer::Binder(Binder::Forall), 1),
            (Layer::Binder(Binder::Mu), 1),
            (Layer::ModalTensor, 2),
        ],
        is_lopsided: true,
    };

    /// No binder, no `∧` and no `∨`.
    pub const PROPOSITIONAL: FormulaFamily = FormulaFamily {
        atoms: &[("X", 1), ("Y", 1)],
        modalities: &MODALITIES,
        layers: &[
            (Layer::Modal, 4),
            (Layer::Binary(Connective::Tensor), 5),
            (Layer::Binary(Connective::Plus), 1),
            (Layer::GuardedPlus, 2),
        ],
        is_lopsided: true,
    };
}

/// How many of the formers `→`, `×`, `+`, `∀`, `μ` and `∩` a type may have, from the first on.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Fragment {
    /// Only `→`.
    Simple,
    /// With `×` and `+`.
    Data,
    /// With `∀` and `μ`. Its derivations have neither `meet` nor `sub`.
    Delayable,
    Full,
}

impl Fragment {
    fn formers(self) -> usize {
        match self {
            Fragment::Simple => 1,
            Fragment::Data => 3,
            Fragment::Delayable => 5,
            Fragment::Full => 6,
        }
    }
}

/// One of as many different atoms as a test needs. They are not to be printed.
pub fn numbered_atom(number: u32) -> Atom {
    Atom { name: Name::written(number), arity: 1 }
}

impl Generator {
    pub(super) fn atom(&mut self, family: &FormulaFamily) -> Atom {
        let (text, arity) = self.pick(family.atoms);
        Atom { name: self.name([text]), arity }
    }

    /// Binds the atom under a name that may well be that of a free one. A binder that is not well formed is left out.
    fn bound(&mut self, binder: Binder, atom: Atom, body: Formula) -> Formula {
        let name = self.name(TYPE_VARIABLES);
        let store = self.store();
        let Ok(whole) = bind(store, binder, atom, body) else { return body };
        let Shape::Binder(_, _, body) = store.shape(whole) else { panic!("`bind` makes a binder") };
        store.formula(Shape::Binder(binder, Atom { name, ..atom }, body)).unwrap()
    }

    fn operands(&mut self, family: &FormulaFamily, depth: u32) -> [Formula; 2] {
        let right_depth = if family.is_lopsided { self.rng.u32(..=depth) } else { depth };
        [self.formula(family, depth), self.formula(family, right_depth)]
    }

    pub fn formula(&mut self, family: &FormulaFamily, depth: u32) -> Formula {
        let atom = self.atom(family);
        let modality = self.pick(family.modalities);
        let layer = if depth == 0 { Layer::Atom } else { self.weighted(family.layers) };
        let formula = match layer {
            Layer::Atom => self.store().atom(atom).unwrap(),
            Layer::Modal => {
                let body = self.formula(family, depth - 1);
                self.store().modal(&[modality], body).unwrap()
            }
            Layer::Binary(connective) => {
                let [a, b] = self.operands(family, depth - 1);
                // A `∧` of two arities is not well formed.
                self.store().binary(connective, a, b).unwrap_or(a)
            }
            Layer::GuardedPlus => {
                let operands = self.operands(family, depth - 1);
                let [a, b] = operands.map(|part| self.store().modal(&[Modality::Up], part).unwrap());
                self.store().binary(Connective::Plus, a, b).unwrap()
            }
            Layer::ModalTensor => {
                let [a, b] = self.operands(family, depth - 1);
                let both = self.store().binary(Connective::Tensor, a, b).unwrap();
                self.store().modal(&[modality], both).unwrap()
            }
            Layer::Binder(binder) => {
                let body = self.formula(family, depth - 1);
                self.bound(binder, atom, body)
            }
        };
        formula.dual_if(self.rng.bool())
    }

    pub fn make_type(&mut self, shape: TypeShape) -> Type {
        self.store().make_type(shape).unwrap()
    }

    pub fn ty(&mut self, fragment: Fragment, depth: u32) -> Type {
        let variable = self.name(TYPE_VARIABLES);
        if depth == 0 || self.one_in(5) {
            return self.make_type(TypeShape::Variable(variable));
        }
        let a = self.ty(fragment, depth - 1);
        let b = self.ty(fragment, depth - 1);
        // `→` is twice as likely as another former.
        match self.rng.usize(..=fragment.formers()) {
            0 | 1 => self.make_type(TypeShape::Arrow(a, b)),
            2 => self.make_type(TypeShape::Product(a, b)),
            3 => self.make_type(TypeShape::Sum(a, b)),
            4 => self.bound(Binder::Forall, Atom::of_type(variable), a),
            5 => self.bound(Binder::Mu, Atom::of_type(variable), a),
            _ => self.make_type(TypeShape::Meet(a, b)),
        }
    }
}
