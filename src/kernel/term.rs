//! The terms of λμ, with products and sums.

use super::{Checked, Extent, Key, Name, Scope, Side, Store, count};
use crate::memory::deeper;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Term(u32);

impl Key for Term {
    fn index(self) -> u64 {
        self.0.into()
    }
}

/// λ-variables and μ-variables do not hide each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Sort {
    Lambda,
    Mu,
}

impl Key for (Sort, Name) {
    fn index(self) -> u64 {
        ((self.0 as u64) << 32) + self.1.index()
    }
}

/// The outermost layer of a term.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TermShape {
    Var(Name),
    Abs(Name, Term),
    App(Term, Term),
    /// `μα[β]M`; `α` binds `β` too.
    Mu(Name, Name, Term),
    Pair(Term, Term),
    /// `let x, y = M in N`
    Let(Name, Name, Term, Term),
    Inject(Side, Term),
    /// `case M of { inl x → N | inr y → P }`
    Case(Term, (Name, Term), (Name, Term)),
}

impl TermShape {
    /// Each subterm, with the variables that this layer binds in it.
    pub fn children(self) -> impl Iterator<Item = (Term, [Option<(Sort, Name)>; 2])> {
        let plain = |term| Some((term, [None, None]));
        let under = |x, term| Some((term, [Some((Sort::Lambda, x)), None]));
        let children = match self {
            TermShape::Var(_) => [None, None, None],
            TermShape::Abs(x, m) => [under(x, m), None, None],
            TermShape::App(m, n) | TermShape::Pair(m, n) => [plain(m), plain(n), None],
            TermShape::Mu(a, _, m) => [Some((m, [Some((Sort::Mu, a)), None])), None, None],
            TermShape::Let(x, y, m, n) => [plain(m), Some((n, [x, y].map(|z| Some((Sort::Lambda, z))))), None],
            TermShape::Inject(_, m) => [plain(m), None, None],
            TermShape::Case(m, (x, n), (y, p)) => [plain(m), under(x, n), under(y, p)],
        };
        children.into_iter().flatten()
    }
}

/// The bound variables of two terms that are compared, each with the number of its binder.
#[derive(Default)]
struct Binders {
    left: Scope<(Sort, Name), u32>,
    right: Scope<(Sort, Name), u32>,
    passed: u32,
}

impl Binders {
    fn agree(&self, sort: Sort, x: Name, y: Name) -> bool {
        self.left.get((sort, x)).ok_or(x) == self.right.get((sort, y)).ok_or(y)
    }
}

impl Store {
    pub fn term(&mut self, shape: TermShape) -> Term {
        let extent = Extent::above(1, shape.children().map(|(child, _)| self.term_extent(child)));
        self.terms.push((shape, extent));
        Term(count(self.terms.len() - 1))
    }

    pub fn term_shape(&self, term: Term) -> TermShape {
        self.terms[term.0 as usize].0
    }

    pub fn term_extent(&self, term: Term) -> Extent {
        self.terms[term.0 as usize].1
    }

    /// Equality up to the names of bound variables.
    pub fn same_term(&self, m: Term, n: Term) -> Checked<bool> {
        self.term_extent(m).within_limits()?;
        Ok(self.same_under(m, n, &mut Binders::default()))
    }

    fn same_under(&self, m: Term, n: Term, binders: &mut Binders) -> bool {
        deeper(|| {
            let m = self.term_shape(m);
            let n = self.term_shape(n);
            let same_layer = match (m, n) {
                (TermShape::Var(x), TermShape::Var(y)) => binders.agree(Sort::Lambda, x, y),
                (TermShape::Mu(a, b, _), TermShape::Mu(c, d, _)) if a == b || c == d => a == b && c == d,
                (TermShape::Mu(_, b, _), TermShape::Mu(_, d, _)) => binders.agree(Sort::Mu, b, d),
                (TermShape::Inject(i, _), TermShape::Inject(j, _)) => i == j,
                _ => std::mem::discriminant(&m) == std::mem::discriminant(&n),
            };
            same_layer
                && m.children().zip(n.children()).all(|((m, xs), (n, ys))| {
                    for (&x, &y) in xs.iter().flatten().zip(ys.iter().flatten()) {
                        binders.passed += 1;
                        binders.left.bind(x, binders.passed);
                        binders.right.bind(y, binders.passed);
                    }
                    let same = self.same_under(m, n, binders);
                    binders.left.leave(xs.iter().flatten().count());
                    binders.right.leave(ys.iter().flatten().count());
                    same
                })
        })
    }
}
