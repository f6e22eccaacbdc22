//! Random untyped terms.

use super::Generator;
use crate::calculus::word;
use crate::kernel::{Name, Store, Term, TermShape};

/// What a term is to be used as. With any but `Anything`, no pair is applied and no function is taken apart.
#[derive(Clone, Copy, PartialEq)]
pub enum TermUse {
    Anything,
    Function,
    Pair,
    Sum,
}

/// The names that terms are made with.
pub struct TermNames<'n> {
    pub variables: &'n [Name],
    /// With none, an application stands in the place of each `μ`.
    pub continuations: &'n [Name],
}

#[derive(Clone, Copy)]
enum Former {
    Var,
    Abs,
    App,
    Mu,
    Pair,
    Let,
    Inject,
    Case,
}

impl TermUse {
    /// Each with its weight.
    fn formers(self) -> &'static [(Former, u32)] {
        use Former::*;
        match self {
            TermUse::Anything => &[(Var, 1), (Abs, 3), (App, 3), (Mu, 1), (Pair, 1), (Let, 1), (Inject, 1), (Case, 1)],
            TermUse::Function => &[(Var, 2), (Abs, 4), (App, 4), (Mu, 2), (Let, 1), (Case, 1)],
            TermUse::Pair => &[(Var, 1), (Pair, 11), (Let, 1), (Case, 1)],
            TermUse::Sum => &[(Var, 1), (Inject, 11), (Let, 1), (Case, 1)],
        }
    }
}

/// A process does not show where a jump stands among the `let`, `case` and other jumps next to it.
fn has_unseen_jump(store: &Store, shape: TermShape) -> bool {
    let is_jump = |shape| matches!(shape, TermShape::Mu(..));
    let is_match = |shape| matches!(shape, TermShape::Let(..) | TermShape::Case(..));
    let mut inner = shape.children().map(|(child, _)| store.term_shape(child));
    inner.any(|inner| is_match(shape) && is_jump(inner) || is_jump(shape) && (is_match(inner) || is_jump(inner)))
}

impl Generator {
    /// A term with every former, whose variables of both sorts are among these.
    pub fn term(&mut self, names: &[Name], depth: u32) -> Term {
        self.term_for(TermUse::Anything, &TermNames { variables: names, continuations: names }, depth)
    }

    /// For any use but `Anything`, the term can be run, and read back from its process.
    pub fn term_for(&mut self, usage: TermUse, names: &TermNames, depth: u32) -> Term {
        loop {
            let shape = self.term_layer(usage, names, depth);
            if usage == TermUse::Anything || !has_unseen_jump(self.store(), shape) {
                return self.store().term(shape);
            }
        }
    }

    fn term_layer(&mut self, usage: TermUse, names: &TermNames, depth: u32) -> TermShape {
        let is_free = usage == TermUse::Anything;
        let [x, other] = self.two_of(names.variables);
        let y = self.pick(names.variables);
        let side = self.side();
        let former = if depth == 0 { Former::Var } else { self.weighted(usage.formers()) };
        let continuations = [self.rng.choice(names.continuations), self.rng.choice(names.continuations)];
        let mut part = |wanted| self.term_for(if is_free { usage } else { wanted }, names, depth - 1);
        match former {
            // No binder has this name, so no function is ever put for it.
            Former::Var if matches!(usage, TermUse::Pair | TermUse::Sum) => TermShape::Var(word::PAIR),
            Former::Var => TermShape::Var(x),
            Former::Abs => TermShape::Abs(x, part(usage)),
            Former::App => TermShape::App(part(usage), part(usage)),
            Former::Mu => match continuations {
                [Some(&bound), Some(&target)] => TermShape::Mu(bound, target, part(usage)),
                [None, _] | [_, None] => TermShape::App(part(usage), part(usage)),
            },
            Former::Pair => TermShape::Pair(part(TermUse::Function), part(TermUse::Function)),
            // The language has no `let x, x`, so only a term that is to be run may have one.
            Former::Let => TermShape::Let(x, if is_free { other } else { y }, part(TermUse::Pair), part(usage)),
            Former::Inject => TermShape::Inject(side, part(TermUse::Function)),
            Former::Case => TermShape::Case(part(TermUse::Sum), (x, part(usage)), (y, part(usage))),
        }
    }
}
