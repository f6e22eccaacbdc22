//! The flat form of a term: its σ-normal form `λx⃗. let … in (H)M⃗`, with the lets as an unordered list.

use super::{Checked, Few, Flat, Level, Name, PartId, Scope, Sort, Store, Tag, Term, TermShape, Var, count};
use crate::memory::deeper;

impl Store {
    pub fn flatten_term(&self, term: Term) -> Checked<Flat> {
        self.term_extent(term).within_limits()?;
        let mut normaliser = Normaliser { store: self, flat: Flat::default(), scope: Scope::default() };
        normaliser.flat.parts.reserve(2 * self.term_extent(term).size as usize);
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
    fn var(&mut self, sort: Sort, name: Name) -> Var {
        self.scope.get((sort, name)).unwrap_or_else(|| self.flat.free_variable(name))
    }

    fn bind(&mut self, variable: (Sort, Name)) -> Var {
        let var = self.flat.variable(Some(variable.1), false);
        self.scope.bind(variable, var);
        var
    }

    fn wrap(&mut self, tag: Tag, subject: Option<Var>, binders: Few<Var>, parts: Few<PartId>) -> PartId {
        self.flat.push(tag, subject, binders, Level { parts, ..Level::default() })
    }

    /// Walks down the spine. A `λ` that meets a waiting argument is a let; any other moves to the front.
    fn whole(&mut self, mut term: Term) -> PartId {
        deeper(|| {
            let mut binders = Few::Zero;
            let mut level = Level::default();
            let mut waiting = Vec::new();
            let head = loop {
                match self.store.term_shape(term) {
                    TermShape::App(function, argument) => {
                        waiting.push(self.whole(argument));
                        term = function;
                    }
                    TermShape::Abs(x, body) => {
                        let var = self.bind((Sort::Lambda, x));
                        if let Some(argument) = waiting.pop() {
                            level.hidden.push(var);
                            level.parts.push(self.wrap(Tag::Binding, Some(var), Few::Zero, Few::One([argument])));
                        } else {
                            binders.push(var);
                        }
                        term = body;
                    }
                    TermShape::Var(x) => break (Tag::Variable, Some(self.var(Sort::Lambda, x))),
                    // A μ that names itself has no subject.
                    TermShape::Mu(a, b, _) => break (Tag::Mu, (a != b).then(|| self.var(Sort::Mu, b))),
                    TermShape::Pair(..) => break (Tag::Pair, None),
                    TermShape::Let(..) => break (Tag::Let, None),
                    TermShape::Inject(side, _) => break (Tag::Inject(side), None),
                    TermShape::Case(..) => break (Tag::Case, None),
                }
            };
            let head = self.head(head, term);
            for (position, piece) in std::iter::once(head).chain(waiting.into_iter().rev()).enumerate() {
                level.parts.push(self.wrap(Tag::Position(count(position)), None, Few::Zero, Few::One([piece])));
            }
            self.scope.leave(binders.len() + level.hidden.len());
            self.flat.push(Tag::Abstraction, None, binders, level)
        })
    }

    /// On the other term formers σ is only a congruence.
    fn head(&mut self, (tag, subject): (Tag, Option<Var>), term: Term) -> PartId {
        let mut pieces = Few::Zero;
        for (child, bound) in self.store.term_shape(term).children() {
            let binders: Few<_> = bound.into_iter().flatten().map(|variable| self.bind(variable)).collect();
            let inner = self.whole(child);
            self.scope.leave(binders.len());
            pieces.push(self.wrap(Tag::Position(count(pieces.len())), None, binders, Few::One([inner])));
        }
        self.wrap(tag, subject, Few::Zero, pieces)
    }
}
