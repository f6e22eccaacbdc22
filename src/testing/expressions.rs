//! Random formulas, types and untyped terms.

use super::Generator;
use crate::calculus::expression::bind;
use crate::kernel::{Atom, Binder, Connective, Formula, Modality, Name, Shape, Side, Term, TermShape, Type, TypeShape};

pub const MODALITIES: [Modality; 4] = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];
/// The atoms of formulas, and their arities.
pub const ATOMS: [(&str, u32); 4] = [("X", 1), ("X1", 1), ("Y", 2), ("Z", 0)];
pub const TYPE_VARIABLES: [&str; 3] = ["X", "X1", "Y"];

impl Generator {
    fn atom(&mut self) -> Atom {
        let (text, arity) = self.pick(&ATOMS);
        Atom { name: self.name([text]), arity }
    }

    /// Binds the atom under a name that may well be that of a free one. A binder that is not well formed is left out.
    fn bound(&mut self, binder: Binder, atom: Atom, body: Formula) -> Formula {
        let name = self.name(TYPE_VARIABLES);
        let store = self.store();
        match bind(store, binder, atom, body).map(|whole| store.shape(whole)) {
            Ok(Shape::Binder(_, _, body)) => store.formula(Shape::Binder(binder, Atom { name, ..atom }, body)).unwrap(),
            _ => body,
        }
    }

    pub fn formula(&mut self, depth: u32) -> Formula {
        let atom = self.atom();
        let modality = self.pick(&MODALITIES);
        let formula = match self.rng.u32(..8) {
            choice if depth == 0 || choice == 0 => self.store().atom(atom).unwrap(),
            1 => {
                let body = self.formula(depth - 1);
                self.store().modal(&[modality], body).unwrap()
            }
            2..5 => {
                let binder = self.pick(&[Binder::Forall, Binder::Mu]);
                let body = self.formula(depth - 1);
                self.bound(binder, atom, body)
            }
            _ => {
                let connective = self.pick(&[Connective::Tensor, Connective::With, Connective::Meet]);
                let [a, b] = [(); 2].map(|()| self.formula(depth - 1));
                self.store().binary(connective, a, b).unwrap_or(a)
            }
        };
        formula.dual_if(self.rng.bool())
    }

    pub fn make_type(&mut self, shape: TypeShape) -> Type {
        self.store().make_type(shape).unwrap()
    }

    /// A type made by the first so many of `→`, `×`, `+`, `∀`, `μ` and `∩`.
    pub fn ty(&mut self, formers: usize, depth: u32) -> Type {
        let variable = self.name(TYPE_VARIABLES);
        if depth == 0 || self.one_in(5) {
            return self.make_type(TypeShape::Variable(variable));
        }
        let [a, b] = [(); 2].map(|()| self.ty(formers, depth - 1));
        match self.rng.usize(..=formers).saturating_sub(1) {
            0 => self.make_type(TypeShape::Arrow(a, b)),
            1 => self.make_type(TypeShape::Product(a, b)),
            2 => self.make_type(TypeShape::Sum(a, b)),
            3 => self.bound(Binder::Forall, Atom::of_type(variable), a),
            4 => self.bound(Binder::Mu, Atom::of_type(variable), a),
            _ => self.make_type(TypeShape::Meet(a, b)),
        }
    }

    /// Two different names among these.
    pub fn two_of(&mut self, names: &[Name]) -> [Name; 2] {
        let first = self.rng.usize(..names.len());
        let offset = self.rng.usize(1..names.len());
        [names[first], names[(first + offset) % names.len()]]
    }

    /// A term with every former, whose variables of both sorts are among these.
    pub fn term(&mut self, names: &[Name], depth: u32) -> Term {
        let [x, y] = self.two_of(names);
        let z = self.pick(names);
        let side = self.pick(&[Side::Left, Side::Right]);
        let choice = if depth == 0 { 0 } else { self.rng.u32(..12) };
        let mut sub = || self.term(names, depth - 1);
        let shape = match choice {
            0 => TermShape::Var(x),
            1 => TermShape::Mu(x, z, sub()),
            2 => TermShape::Pair(sub(), sub()),
            3 => TermShape::Let(x, y, sub(), sub()),
            4 => TermShape::Inject(side, sub()),
            5 => TermShape::Case(sub(), (x, sub()), (z, sub())),
            6..9 => TermShape::Abs(x, sub()),
            _ => TermShape::App(sub(), sub()),
        };
        self.store().term(shape)
    }
}
