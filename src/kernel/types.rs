//! The types of λμ.
//!
//! A type is stored as its translation by the pair `(!, !)`. That translation is injective and commutes with
//! substitution, so types need no binders, substitution or subtyping of their own.

use super::{Atom, Binder, Checked, Connective, Formula, Modality, Name, Refusal, Shape, Store};
use crate::memory::deeper;

/// A formula for which [`Store::type_shape`] answers at every layer.
pub type Type = Formula;

/// The outermost layer of a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum TypeShape {
    Variable(Name),
    Bound(u32),
    Arrow(Type, Type),
    Product(Type, Type),
    Sum(Type, Type),
    Meet(Type, Type),
    Forall(Name, Type),
    Mu(Name, Type),
    /// `T(A)`: any type that depends on `A`.
    Family(Name, Type),
}

impl Atom {
    /// The atom that stands for a type variable.
    pub fn of_type(name: Name) -> Atom {
        Atom { name, arity: 2 }
    }
}

impl TypeShape {
    /// The same layer over other parts.
    pub fn try_map<E>(self, mut part: impl FnMut(Type) -> Result<Type, E>) -> Result<TypeShape, E> {
        Ok(match self {
            TypeShape::Variable(_) | TypeShape::Bound(_) => self,
            TypeShape::Arrow(a, b) => TypeShape::Arrow(part(a)?, part(b)?),
            TypeShape::Product(a, b) => TypeShape::Product(part(a)?, part(b)?),
            TypeShape::Sum(a, b) => TypeShape::Sum(part(a)?, part(b)?),
            TypeShape::Meet(a, b) => TypeShape::Meet(part(a)?, part(b)?),
            TypeShape::Forall(x, a) => TypeShape::Forall(x, part(a)?),
            TypeShape::Mu(x, a) => TypeShape::Mu(x, part(a)?),
            TypeShape::Family(name, a) => TypeShape::Family(name, part(a)?),
        })
    }
}

impl Store {
    pub fn make_type(&mut self, shape: TypeShape) -> Checked<Type> {
        self.star_layer(shape, &[Modality::Bang], &[Modality::Bang])
    }

    /// One layer of `A*`, over parts that are translated already.
    pub(super) fn star_layer(&mut self, shape: TypeShape, gamma: &[Modality], delta: &[Modality]) -> Checked<Formula> {
        let shape = match shape {
            TypeShape::Variable(x) => Shape::Atom { atom: Atom::of_type(x), dual: false },
            TypeShape::Bound(index) => Shape::Bound { index, arity: 2, dual: false },
            TypeShape::Arrow(a, b) => {
                Shape::Binary(Connective::Par, self.modal(gamma, a)?.dual(), self.modal(delta, b)?)
            }
            TypeShape::Product(a, b) => Shape::Binary(Connective::Tensor, self.modal(gamma, a)?, self.modal(gamma, b)?),
            TypeShape::Sum(a, b) => {
                let word = [&[Modality::Up], gamma].concat();
                Shape::Binary(Connective::Plus, self.modal(&word, a)?, self.modal(&word, b)?)
            }
            TypeShape::Meet(a, b) => Shape::Binary(Connective::Meet, a, b),
            TypeShape::Forall(x, a) => Shape::Binder(Binder::Forall, Atom::of_type(x), a),
            TypeShape::Mu(x, a) => Shape::Binder(Binder::Mu, Atom::of_type(x), a),
            TypeShape::Family(name, argument) => Shape::Family { family: Atom::of_type(name), argument, dual: false },
        };
        self.formula(shape)
    }

    pub fn type_shape(&self, ty: Type) -> Checked<TypeShape> {
        let value = |formula| self.under(&[Modality::Bang], formula);
        let case = |formula| self.under(&[Modality::Up, Modality::Bang], formula);
        Ok(match self.shape(ty) {
            Shape::Atom { atom: Atom { name, arity: 2 }, dual: false } => TypeShape::Variable(name),
            Shape::Bound { index, arity: 2, dual: false } => TypeShape::Bound(index),
            Shape::Binary(Connective::Par, a, b) => TypeShape::Arrow(value(a.dual())?, value(b)?),
            Shape::Binary(Connective::Tensor, a, b) => TypeShape::Product(value(a)?, value(b)?),
            Shape::Binary(Connective::Plus, a, b) => TypeShape::Sum(case(a)?, case(b)?),
            Shape::Binary(Connective::Meet, a, b) => TypeShape::Meet(a, b),
            Shape::Binder(Binder::Forall, Atom { name, arity: 2 }, a) => TypeShape::Forall(name, a),
            Shape::Binder(Binder::Mu, Atom { name, arity: 2 }, a) => TypeShape::Mu(name, a),
            Shape::Family { family: Atom { name, arity: 2 }, argument, dual: false } => {
                TypeShape::Family(name, argument)
            }
            Shape::Atom { .. }
            | Shape::Family { .. }
            | Shape::Context(_)
            | Shape::Bound { .. }
            | Shape::Modal(..)
            | Shape::Binder(..)
            | Shape::Binary(Connective::With | Connective::Join, ..) => return Err(Refusal::Shape),
        })
    }

    /// Passes a closed type through, and refuses any other formula.
    pub(super) fn require_type(&mut self, ty: Type) -> Checked<Type> {
        self.require_closed(ty)?;
        self.require_open_type(ty)
    }

    fn require_open_type(&mut self, ty: Type) -> Checked<Type> {
        deeper(|| {
            if !self.known_types.contains(&ty) {
                self.type_shape(ty)?.try_map(|part| self.require_open_type(part))?;
                self.known_types.insert(ty);
            }
            Ok(ty)
        })
    }
}
