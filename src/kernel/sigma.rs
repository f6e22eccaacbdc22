//! The flat form of a term: its σ-normal form `λx⃗. let … in (H)M⃗`, with the lets as an unordered list.
//!
//! Write `let x = N in M` for `(λx.M)N`. Once every binder has a variable of its own, the two laws of σ always apply
//! from left to right:
//!
//! ```text
//! (let x = N in M)P  =  let x = N in (M)P         let x = N in λy.M  =  λy. let x = N in M
//! ```
//!
//! **Why the result is σ-equivalent.** Going down the spine of a term, the first law brings each waiting argument to the
//! next `λ`, where it makes a let. The second brings each `λ` that meets no argument to the front. What is left is a
//! head `H` that is no abstraction or application, with its arguments. So `(λx. λy. (f)x)a` is `λy. let x = a in (f)x`.
//! The arguments, and the subterms of a head, are flattened on their own, since σ is a congruence.
//!
//! **Why the order of the lets does not matter.** If `x` is not free in `P`, nor `y` in `N`, the laws give
//!
//! ```text
//! let x = N in let y = P in M  =  ((λx. λy. M)N)P  =  let y = P in let x = N in M
//! ```
//!
//! In the order in which they are met, each let uses only earlier ones. If two terms have one spelling, they have the
//! same lets in two such orders, and two such orders differ by swaps of neighbours that do not use each other.

use super::flat::{Flat, Level, Part, PartId, Provenance, Tag, Var};
use super::{Checked, Name, Scope, Sort, Store, Term, TermShape, count};
use crate::memory::deeper;

impl Store {
    pub fn flatten_term(&self, term: Term) -> Checked<Flat> {
        self.term_extent(term).within_limits()?;
        let mut normaliser = Normaliser { store: self, flat: Flat::default(), scope: Scope::default() };
        normaliser.whole(term);
        Ok(normaliser.flat)
    }
}

struct Normaliser<'s> {
    store: &'s Store,
    flat: Flat,
    scope: Scope<(Sort, Name), Var>,
}

impl Normaliser<'_> {
    /// A free λ-variable and a free μ-variable of one name share a variable. The tag of their part tells them apart.
    fn var(&mut self, (sort, name): (Sort, Name)) -> Var {
        self.scope.get((sort, name)).unwrap_or_else(|| self.flat.free_variable(name))
    }

    fn bind(&mut self, (sort, name): (Sort, Name)) -> Var {
        let var = self.flat.new_variable(Provenance::Bound(name));
        self.scope.bind((sort, name), var);
        var
    }

    /// A part that hides nothing.
    fn wrap(&mut self, tag: Tag, subject: Option<Var>, binders: Box<[Var]>, parts: Box<[PartId]>) -> PartId {
        self.flat.push(Part { tag, subject, binders, body: Level { parts, ..Level::default() } })
    }

    /// The parts of a level have no order, so a piece whose place matters is wrapped in that place.
    fn at_position(&mut self, position: usize, binders: Box<[Var]>, piece: PartId) -> PartId {
        self.wrap(Tag::Position(count(position)), None, binders, [piece].into())
    }

    /// Walks down the spine. A `λ` that meets a waiting argument is a let; any other moves to the front.
    fn whole(&mut self, mut term: Term) -> PartId {
        deeper(|| {
            let outside = self.scope.depth();
            let mut binders = Vec::new();
            let mut hidden = Vec::new();
            let mut parts = Vec::new();
            let mut waiting = Vec::new();
            let tag = loop {
                match self.store.term_shape(term) {
                    TermShape::App(function, argument) => {
                        waiting.push(self.whole(argument));
                        term = function;
                    }
                    TermShape::Abs(x, body) => {
                        let var = self.bind((Sort::Lambda, x));
                        if let Some(argument) = waiting.pop() {
                            hidden.push(var);
                            parts.push(self.wrap(Tag::Binding, Some(var), Box::default(), [argument].into()));
                        } else {
                            binders.push(var);
                        }
                        term = body;
                    }
                    TermShape::Var(_) => break Tag::Variable,
                    TermShape::Mu(..) => break Tag::Mu,
                    TermShape::Pair(..) => break Tag::Pair,
                    TermShape::Let(..) => break Tag::Let,
                    TermShape::Inject(side, _) => break Tag::Inject(side),
                    TermShape::Case(..) => break Tag::Case,
                    TermShape::Unknown(unknown) => break Tag::Unknown(unknown),
                    TermShape::Given(_, sort, _) => break Tag::Given(sort),
                }
            };
            waiting.push(self.head(tag, term));
            for (position, piece) in waiting.into_iter().rev().enumerate() {
                parts.push(self.at_position(position, Box::default(), piece));
            }
            self.scope.leave_to(outside);
            let body = Level { hidden: hidden.into(), fusions: Box::default(), parts: parts.into() };
            self.flat.push(Part { tag: Tag::Abstraction, subject: None, binders: binders.into(), body })
        })
    }

    /// On the other term formers σ is only a congruence. A `μ` that names itself has no subject.
    fn head(&mut self, tag: Tag, term: Term) -> PartId {
        let shape = self.store.term_shape(term);
        let subject = shape.occurrence().map(|variable| self.var(variable));
        let mut pieces = Vec::new();
        for (position, (child, bound)) in shape.children().enumerate() {
            let binders: Box<[_]> = bound.into_iter().flatten().map(|variable| self.bind(variable)).collect();
            let inner = self.whole(child);
            self.scope.leave(binders.len());
            pieces.push(self.at_position(position, binders, inner));
        }
        self.wrap(tag, subject, Box::default(), pieces.into())
    }
}
