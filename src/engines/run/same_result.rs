//! Whether a claimed result is the term that was read back.
//!
//! Terms are compared former by former, up to the names of bound variables. A `μ` is no former of its own: it only
//! says where a value goes, and a process shows nothing else of it. So `μa[a]x` is `x`, and a jump may stand before a
//! `let` or a `case` or inside its branches. Two terms must send each of their values to the same place.

use crate::kernel::{Checked, Name, Scope, Sort, Store, Term, TermShape};
use crate::memory::deeper;

/// What a variable stands for, or where a value goes.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Free(Name),
    /// A binder, or the place of a subterm. The two terms number theirs in step.
    Numbered(u32),
}

struct Comparison<'s> {
    store: &'s Store,
    /// One for each term.
    scopes: [Scope<(Sort, Name), Target>; 2],
    numbered: u32,
}

pub fn same_result(store: &Store, claimed: Term, found: Term) -> Checked<bool> {
    store.term_extent(claimed).within_limits()?;
    Ok(Comparison { store, scopes: Default::default(), numbered: 0 }.terms([claimed, found]))
}

impl Comparison<'_> {
    fn next_target(&mut self) -> Target {
        self.numbered += 1;
        Target::Numbered(self.numbered)
    }

    fn target(&self, side: usize, sort: Sort, name: Name) -> Target {
        self.scopes[side].get((sort, name)).unwrap_or(Target::Free(name))
    }

    fn terms(&mut self, terms: [Term; 2]) -> bool {
        let place = self.next_target();
        self.commands(terms.map(|term| (place, term)))
    }

    /// Each is a term, with the place to which its value goes.
    fn commands(&mut self, [left, right]: [(Target, Term); 2]) -> bool {
        let depths = self.scopes.each_ref().map(Scope::depth);
        let layers = [self.jump(0, left), self.jump(1, right)];
        let same = deeper(|| self.layers(layers));
        for (scope, depth) in self.scopes.iter_mut().zip(depths) {
            scope.leave(scope.depth() - depth);
        }
        same
    }

    /// Follows the `μ` at the head of a term, to its first other former and the place to which that one's value goes.
    fn jump(&mut self, side: usize, (mut place, mut term): (Target, Term)) -> (Target, TermShape) {
        while let TermShape::Mu(bound, target, body) = self.store.term_shape(term) {
            self.scopes[side].bind((Sort::Mu, bound), place);
            place = self.target(side, Sort::Mu, target);
            term = body;
        }
        (place, self.store.term_shape(term))
    }

    fn layers(&mut self, [(left_place, left), (right_place, right)]: [(Target, TermShape); 2]) -> bool {
        let same_former = match (left, right) {
            (TermShape::Var(x), TermShape::Var(y)) => {
                self.target(0, Sort::Lambda, x) == self.target(1, Sort::Lambda, y)
            }
            (TermShape::Inject(i, _), TermShape::Inject(j, _)) => i == j,
            _ => std::mem::discriminant(&left) == std::mem::discriminant(&right),
        };
        let has_branches = matches!(left, TermShape::Let(..) | TermShape::Case(..));
        if !same_former || !has_branches && left_place != right_place {
            return false;
        }
        for (position, ((m, xs), (n, ys))) in left.children().zip(right.children()).enumerate() {
            let mut bound = 0;
            for (x, y) in xs.into_iter().flatten().zip(ys.into_iter().flatten()) {
                let binder = self.next_target();
                self.scopes[0].bind(x, binder);
                self.scopes[1].bind(y, binder);
                bound += 1;
            }
            let is_branch = has_branches && position > 0;
            let same = if is_branch { self.commands([(left_place, m), (right_place, n)]) } else { self.terms([m, n]) };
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
