//! Whether a claimed result is the term that was read back.
//!
//! Terms are compared former by former, up to the names of bound variables. A `μ` is no former of its own: it only
//! says where a value goes, and a process shows nothing else of it. So `μa[a]x` is `x`, and a jump may stand before a
//! `let` or a `case` or inside its branches. Two terms must send each of their values to the same place.

use crate::kernel::{Checked, Name, Scope, Sort, Store, Term, TermShape};
use crate::memory::deeper;

/// What a variable stands for, or where a value goes.
#[derive(Clone, Copy, PartialEq)]
enum Referent {
    Free(Name),
    /// A binder, or the place of a subterm. The two terms number theirs in step.
    Numbered(u32),
}

/// A term, with the place to which its value goes.
#[derive(Clone, Copy)]
struct Directed {
    term: Term,
    place: Referent,
}

struct Comparison<'s> {
    store: &'s Store,
    /// One for each term.
    scopes: [Scope<(Sort, Name), Referent>; 2],
    numbered: u32,
}

pub fn same_result(store: &Store, claimed: Term, found: Term) -> Checked<bool> {
    store.term_extent(claimed).within_limits()?;
    Ok(Comparison { store, scopes: Default::default(), numbered: 0 }.terms([claimed, found]))
}

impl Comparison<'_> {
    fn next_referent(&mut self) -> Referent {
        self.numbered += 1;
        Referent::Numbered(self.numbered)
    }

    fn referent(&self, side: usize, sort: Sort, name: Name) -> Referent {
        self.scopes[side].get((sort, name)).unwrap_or(Referent::Free(name))
    }

    fn terms(&mut self, terms: [Term; 2]) -> bool {
        let place = self.next_referent();
        self.directed(terms.map(|term| Directed { term, place }))
    }

    fn directed(&mut self, [left, right]: [Directed; 2]) -> bool {
        let depths = self.scopes.each_ref().map(Scope::depth);
        let left = self.jump(0, left);
        let right = self.jump(1, right);
        let same = deeper(|| self.layers(left, right));
        for (scope, depth) in self.scopes.iter_mut().zip(depths) {
            scope.leave(scope.depth() - depth);
        }
        same
    }

    /// Follows the `μ` at the head of a term, to its first other former and the place to which that one's value goes.
    fn jump(&mut self, side: usize, mut directed: Directed) -> Directed {
        while let TermShape::Mu(bound, target, body) = self.store.term_shape(directed.term) {
            self.scopes[side].bind((Sort::Mu, bound), directed.place);
            directed = Directed { term: body, place: self.referent(side, Sort::Mu, target) };
        }
        directed
    }

    fn same_former(&self, left: TermShape, right: TermShape) -> bool {
        match left {
            TermShape::Var(x) => {
                let TermShape::Var(y) = right else { return false };
                self.referent(0, Sort::Lambda, x) == self.referent(1, Sort::Lambda, y)
            }
            TermShape::Inject(side, _) => matches!(right, TermShape::Inject(other, _) if side == other),
            TermShape::Abs(..)
            | TermShape::App(..)
            | TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Case(..) => std::mem::discriminant(&left) == std::mem::discriminant(&right),
            // No term with an unknown is run.
            TermShape::Unknown(_) | TermShape::Given(..) => false,
        }
    }

    /// For two terms that do not start with a `μ`.
    fn layers(&mut self, left: Directed, right: Directed) -> bool {
        let left_shape = self.store.term_shape(left.term);
        let right_shape = self.store.term_shape(right.term);
        // A `let` or a `case` has no value of its own: its branches send theirs.
        let has_branches = matches!(left_shape, TermShape::Let(..) | TermShape::Case(..));
        if !self.same_former(left_shape, right_shape) || (!has_branches && left.place != right.place) {
            return false;
        }
        for (position, ((m, xs), (n, ys))) in left_shape.children().zip(right_shape.children()).enumerate() {
            let mut bound = 0;
            for (x, y) in xs.into_iter().flatten().zip(ys.into_iter().flatten()) {
                let binder = self.next_referent();
                self.scopes[0].bind(x, binder);
                self.scopes[1].bind(y, binder);
                bound += 1;
            }
            let is_branch = has_branches && position > 0;
            let same = if is_branch {
                self.directed([Directed { term: m, ..left }, Directed { term: n, ..right }])
            } else {
                self.terms([m, n])
            };
            for scope in &mut self.scopes {
                scope.leave(bound);
            }
            if !same {
                return false;
            }
        }
        true
    }
}
