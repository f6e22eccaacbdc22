//! Reads types off their translations.

use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Pair, Shape, Store, Type, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

pub struct TypeReader<'a> {
    /// `None` for the translation of simple types.
    pair: Option<&'a Pair>,
    done: FxHashMap<Formula, Option<Type>>,
}

impl<'a> TypeReader<'a> {
    pub fn by_pair(pair: &'a Pair) -> TypeReader<'a> {
        TypeReader { pair: Some(pair), done: FxHashMap::default() }
    }

    pub fn of_simple_types() -> TypeReader<'a> {
        TypeReader { pair: None, done: FxHashMap::default() }
    }

    /// The `A` of `γA*`, where `γ` is this word.
    pub fn under(&mut self, store: &mut Store, word: &[Modality], formula: Formula) -> Option<Type> {
        deeper(|| {
            let formula = store.under(word, formula).ok()?;
            if let Some(&known) = self.done.get(&formula) {
                return known;
            }
            let layer = match self.pair {
                Some(pair) => self.modal_layer(store, pair, formula),
                None => self.simple_layer(store, formula),
            };
            let ty = layer.and_then(|layer| store.make_type(layer).ok());
            self.done.insert(formula, ty);
            ty
        })
    }

    /// A type variable is an atom of arity 1, and `A → B` is `!A* ⊸ B*`.
    fn simple_layer(&mut self, store: &mut Store, formula: Formula) -> Option<TypeShape> {
        use Connective::*;
        match store.shape(formula) {
            Shape::Atom { atom: Atom { name, arity: 1 }, dual: false } => Some(TypeShape::Variable(name)),
            Shape::Binary(Par, a, b) => {
                let argument = self.under(store, &[Modality::Bang], a.dual())?;
                let result = self.under(store, &[], b)?;
                Some(TypeShape::Arrow(argument, result))
            }
            Shape::Atom { .. }
            | Shape::Bound { .. }
            | Shape::Binary(Tensor | With | Plus | Meet | Join, ..)
            | Shape::Modal(..)
            | Shape::Binder(..)
            | Shape::Family { .. }
            | Shape::Context(_) => None,
        }
    }

    /// The translation of every type has arity 2.
    fn modal_layer(&mut self, store: &mut Store, pair: &Pair, formula: Formula) -> Option<TypeShape> {
        use Connective::*;
        let shape = store.shape(formula);
        let mut part = |word: &[Modality], formula| self.under(store, word, formula);
        Some(match shape {
            Shape::Atom { atom: Atom { name, arity: 2 }, dual: false } => TypeShape::Variable(name),
            Shape::Bound { index, arity: 2, dual: false } => TypeShape::Bound(index),
            Shape::Binary(Par, a, b) => TypeShape::Arrow(part(&pair.gamma, a.dual())?, part(&pair.delta, b)?),
            Shape::Binary(Tensor, a, b) => TypeShape::Product(part(&pair.gamma, a)?, part(&pair.gamma, b)?),
            Shape::Binary(Plus, a, b) => {
                let word = [&[Modality::Up], &pair.gamma[..]].concat();
                TypeShape::Sum(part(&word, a)?, part(&word, b)?)
            }
            Shape::Binary(Meet, a, b) => TypeShape::Meet(part(&[], a)?, part(&[], b)?),
            Shape::Binder(Binder::Forall, Atom { name, arity: 2 }, a) => TypeShape::Forall(name, part(&[], a)?),
            Shape::Binder(Binder::Mu, Atom { name, arity: 2 }, a) => TypeShape::Mu(name, part(&[], a)?),
            Shape::Atom { .. }
            | Shape::Bound { .. }
            | Shape::Binary(With | Join, ..)
            | Shape::Modal(..)
            | Shape::Binder(Binder::Forall | Binder::Exists | Binder::Mu | Binder::Nu, ..)
            | Shape::Family { .. }
            | Shape::Context(_) => return None,
        })
    }
}
