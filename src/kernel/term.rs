//! The terms of λμ, with products and sums.

use super::{Checked, Extent, Key, Name, Scope, Side, Sort, Store, Unknown, count};
use crate::memory::deeper;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Term(u32);

impl Key for Term {
    fn index(self) -> u64 {
        self.0.into()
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
    /// An unknown term, before it is given its variables: see [`Store::unknown_term`].
    Unknown(Unknown),
    /// An unknown term that is given one more of its variables.
    Given(Term, Sort, Name),
}

impl TermShape {
    /// The variable from outside that this layer itself uses: the `x` of `x`, or the `β` of `μα[β]M` unless it is `α`.
    pub fn occurrence(self) -> Option<(Sort, Name)> {
        match self {
            TermShape::Var(x) => Some((Sort::Lambda, x)),
            TermShape::Mu(alpha, beta, _) => (alpha != beta).then_some((Sort::Mu, beta)),
            TermShape::Given(_, sort, x) => Some((sort, x)),
            TermShape::Abs(..)
            | TermShape::Unknown(_)
            | TermShape::App(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Inject(..)
            | TermShape::Case(..) => None,
        }
    }

    /// Each subterm, with the variables that this layer binds in it.
    pub fn children(self) -> impl Iterator<Item = (Term, [Option<(Sort, Name)>; 2])> {
        let plain = |term| Some((term, [None, None]));
        let under = |x, term| Some((term, [Some((Sort::Lambda, x)), None]));
        let children = match self {
            TermShape::Var(_) | TermShape::Unknown(_) => [None, None, None],
            TermShape::Abs(x, m) => [under(x, m), None, None],
            TermShape::App(m, n) | TermShape::Pair(m, n) => [plain(m), plain(n), None],
            TermShape::Mu(a, _, m) => [Some((m, [Some((Sort::Mu, a)), None])), None, None],
            TermShape::Let(x, y, m, n) => [plain(m), Some((n, [x, y].map(|z| Some((Sort::Lambda, z))))), None],
            TermShape::Inject(_, m) | TermShape::Given(m, ..) => [plain(m), None, None],
            TermShape::Case(m, (x, n), (y, p)) => [plain(m), under(x, n), under(y, p)],
        };
        children.into_iter().flatten()
    }
}

/// The bound variables of two terms that are compared. Those of corresponding binders have one number.
#[derive(Default)]
pub(super) struct PairedBinders {
    left: Scope<(Sort, Name), u32>,
    right: Scope<(Sort, Name), u32>,
}

impl PairedBinders {
    pub fn bind(&mut self, x: (Sort, Name), y: (Sort, Name)) {
        let number = count(self.left.depth());
        self.left.bind(x, number);
        self.right.bind(y, number);
    }

    /// Whether the two are bound by corresponding binders, or are one free variable.
    pub fn agree(&self, x: (Sort, Name), y: (Sort, Name)) -> bool {
        match (self.left.get(x), self.right.get(y)) {
            (None, None) => x == y,
            (left, right) => left == right,
        }
    }

    pub fn bound_on_the_right(&self) -> impl Iterator<Item = (Sort, Name)> {
        self.right.keys()
    }

    /// Whether two terms are alike but for their subterms.
    fn is_same_layer(&self, m: TermShape, n: TermShape) -> bool {
        let is_same_former = match m {
            TermShape::Var(_) => matches!(n, TermShape::Var(_)),
            TermShape::Abs(..) => matches!(n, TermShape::Abs(..)),
            TermShape::App(..) => matches!(n, TermShape::App(..)),
            TermShape::Mu(..) => matches!(n, TermShape::Mu(..)),
            TermShape::Pair(..) => matches!(n, TermShape::Pair(..)),
            TermShape::Let(..) => matches!(n, TermShape::Let(..)),
            TermShape::Inject(side, _) => matches!(n, TermShape::Inject(other, _) if other == side),
            TermShape::Case(..) => matches!(n, TermShape::Case(..)),
            TermShape::Unknown(_) => m == n,
            TermShape::Given(_, sort, _) => matches!(n, TermShape::Given(_, other, _) if other == sort),
        };
        let is_same_variable = match (m.occurrence(), n.occurrence()) {
            (Some(x), Some(y)) => self.agree(x, y),
            (None, None) => true,
            (Some(_), None) | (None, Some(_)) => false,
        };
        is_same_former && is_same_variable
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
        Ok(self.same_under(m, n, &mut PairedBinders::default(), &|_, _, _| None))
    }

    /// `settle` may give the answer for two subterms, which are then not looked into.
    pub(super) fn same_under(
        &self,
        m: Term,
        n: Term,
        binders: &mut PairedBinders,
        settle: &impl Fn(Term, Term, &PairedBinders) -> Option<bool>,
    ) -> bool {
        deeper(|| {
            if let Some(answer) = settle(m, n, binders) {
                return answer;
            }
            let m = self.term_shape(m);
            let n = self.term_shape(n);
            if !binders.is_same_layer(m, n) {
                return false;
            }
            let outside = binders.left.depth();
            for ((m, xs), (n, ys)) in m.children().zip(n.children()) {
                for (x, y) in xs.into_iter().flatten().zip(ys.into_iter().flatten()) {
                    binders.bind(x, y);
                }
                if !self.same_under(m, n, binders, settle) {
                    return false;
                }
                binders.left.leave_to(outside);
                binders.right.leave_to(outside);
            }
            true
        })
    }
}
