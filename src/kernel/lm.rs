//! The rules of second-order λμ, with products, sums, subtyping and fix points.
//!
//! A derived judgement holds only the variables that it uses, and those that a cited typing or an open goal states.
//! Weakening is admissible, and is done once at the end.

use super::{
    Atom, Binder, Checked, Logic, Name, Refusal, Side, Sort, Store, SubRule, Term, TermShape, Type, TypeShape,
};
use super::{count, require};
use rustc_hash::{FxHashMap, FxHashSet};

type Context = FxHashMap<(Sort, Name), Type>;

/// `Γ ⊢ M : A | Δ`, derived, perhaps from open goals. Only the rules of this file make one.
#[derive(Clone, Debug)]
pub struct LmDerived {
    context: Context,
    term: Term,
    ty: Type,
    logic: Logic,
    is_open: bool,
}

/// `Γ ⊢ M : A | Δ` as it is stated.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct LmJudgement {
    pub hypotheses: Vec<(Name, Type)>,
    pub term: Term,
    pub ty: Type,
    pub continuations: Vec<(Name, Type)>,
}

/// A finished typing, kept in the store to be used again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Typing(u32);

/// A rule with its arguments. The `ty` of `Var`, `Abs` and `Mu` is that of the variable; elsewhere of the conclusion.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum LmRule {
    Var {
        name: Name,
        ty: Type,
    },
    Abs {
        name: Name,
        ty: Type,
    },
    App,
    Mu {
        name: Name,
        ty: Type,
        target: Name,
    },
    Gen {
        ty: Type,
        eigenvariable: Name,
    },
    Inst {
        witness: Type,
    },
    Pair,
    Let {
        left: Name,
        right: Name,
    },
    Inject {
        side: Side,
        ty: Type,
    },
    Case {
        left: Name,
        right: Name,
    },
    Meet,
    Sub {
        evidence: Vec<SubRule>,
    },
    Fold {
        ty: Type,
    },
    Unfold,
    /// A finished typing, with types for some of its type variables.
    Use {
        typing: Typing,
        types: Vec<(Name, Type)>,
    },
    /// An open goal: any judgement, taken on trust. Whatever rests on it is open, and [`Store::conclude_lm`] refuses that.
    Assume(Box<LmJudgement>),
}

impl LmDerived {
    /// [`Store::apply_lm`] alone says whether it is open, after the rule has made it.
    fn new(context: Context, term: Term, ty: Type, logic: Logic) -> LmDerived {
        LmDerived { context, term, ty, logic, is_open: true }
    }

    pub fn term(&self) -> Term {
        self.term
    }

    pub fn ty(&self) -> Type {
        self.ty
    }

    /// Its variables, in no particular order.
    pub fn context(&self) -> impl Iterator<Item = ((Sort, Name), Type)> {
        self.context.iter().map(|(&variable, &ty)| (variable, ty))
    }
}

impl LmJudgement {
    /// Γ, then Δ.
    pub fn context(&self) -> impl Iterator<Item = ((Sort, Name), Type)> {
        let sorted = |sort| move |&(name, ty): &(Name, Type)| ((sort, name), ty);
        self.hypotheses.iter().map(sorted(Sort::Lambda)).chain(self.continuations.iter().map(sorted(Sort::Mu)))
    }
}

impl Store {
    pub fn typing(&self, typing: Typing) -> &LmJudgement {
        &self.typings[typing.0 as usize].0
    }

    /// Classical if the typing has a `μ` or a non-empty Δ.
    pub fn logic(&self, typing: Typing) -> Logic {
        if self.typing(typing).continuations.is_empty() { self.typings[typing.0 as usize].1 } else { Logic::Classical }
    }

    /// Weakening: keeps the statement, if it has the derived term and type in a context that includes the derived one,
    /// and if it rests on no open goal.
    pub fn conclude_lm(&mut self, mut derived: LmDerived, statement: LmJudgement) -> Checked<Typing> {
        require(!derived.is_open, Refusal::Open)?;
        require(self.same_term(derived.term, statement.term)?, Refusal::Mismatch)?;
        self.require_same(derived.ty, statement.ty)?;
        let mut names = FxHashSet::default();
        for (variable, ty) in statement.context() {
            // Free variables become channels, so not even a λ-variable and a μ-variable may share a name.
            let (_, name) = variable;
            let is_new = names.insert(name);
            require(is_new, Refusal::Clash(name))?;
            self.discharge(&mut derived, variable, ty)?;
        }
        require(derived.context.is_empty(), Refusal::Unbound)?;
        self.typings.push((statement, derived.logic));
        Ok(Typing(count(self.typings.len() - 1)))
    }

    /// Applies a rule to all of its premises.
    pub fn apply_lm(&mut self, rule: &LmRule, premises: impl IntoIterator<Item = LmDerived>) -> Checked<LmDerived> {
        let mut premises = premises.into_iter();
        let mut is_open = false;
        let mut next = || {
            let premise = premises.next().ok_or(Refusal::Premises)?;
            is_open |= premise.is_open;
            Ok(premise)
        };
        let derived = match *rule {
            LmRule::Var { name, ty } => self.var(name, ty),
            LmRule::Abs { name, ty } => self.abs(next()?, name, ty),
            LmRule::App => self.app(next()?, next()?),
            LmRule::Mu { name, ty, target } => self.mu(next()?, name, ty, target),
            LmRule::Gen { ty, eigenvariable } => self.generalisation(next()?, ty, eigenvariable),
            LmRule::Inst { witness } => self.instantiation(next()?, witness),
            LmRule::Pair => self.pair(next()?, next()?),
            LmRule::Let { left, right } => self.let_pair(next()?, next()?, left, right),
            LmRule::Inject { side, ty } => self.inject(next()?, side, ty),
            LmRule::Case { left, right } => self.case(next()?, (left, next()?), (right, next()?)),
            LmRule::Meet => self.intersection(next()?, next()?),
            LmRule::Sub { ref evidence } => self.subsumption(next()?, evidence),
            LmRule::Fold { ty } => self.folding(next()?, ty),
            LmRule::Unfold => self.unfolding(next()?),
            LmRule::Use { typing, ref types } => self.typing_instance(typing, types),
            LmRule::Assume(ref goal) => {
                is_open = true;
                self.assume_typing(goal)
            }
        }?;
        self.require_type(derived.ty)?;
        require(premises.next().is_none(), Refusal::Premises)?;
        Ok(LmDerived { is_open, ..derived })
    }

    /// Adds a variable to the context, unless it is there with that type.
    fn declare(&self, context: &mut Context, variable: (Sort, Name), ty: Type) -> Checked<()> {
        self.require_same(*context.entry(variable).or_insert(ty), ty)
    }

    /// Takes a variable of this type out of the context, if the term uses it.
    fn discharge(&mut self, m: &mut LmDerived, variable: (Sort, Name), ty: Type) -> Checked<()> {
        self.require_type(ty)?;
        self.require_same(m.context.remove(&variable).unwrap_or(ty), ty)
    }

    /// A conclusion in the contexts of both premises, which must agree. The smaller moves, or a long term would be quadratic.
    fn combine(&self, m: LmDerived, n: LmDerived, term: Term, ty: Type) -> Checked<LmDerived> {
        let logic = m.logic.max(n.logic);
        let (mut context, small) =
            if m.context.len() >= n.context.len() { (m.context, n.context) } else { (n.context, m.context) };
        for (variable, ty) in small {
            self.declare(&mut context, variable, ty)?;
        }
        Ok(LmDerived::new(context, term, ty, logic))
    }

    /// `x : A ⊢ x : A`
    fn var(&mut self, x: Name, ty: Type) -> Checked<LmDerived> {
        let context = Context::from_iter([((Sort::Lambda, x), ty)]);
        Ok(LmDerived::new(context, self.term(TermShape::Var(x)), ty, Logic::Intuitionistic))
    }

    /// `x : A ⊢ M : B` gives `⊢ λx.M : A → B`.
    fn abs(&mut self, mut m: LmDerived, x: Name, a: Type) -> Checked<LmDerived> {
        self.discharge(&mut m, (Sort::Lambda, x), a)?;
        Ok(LmDerived {
            term: self.term(TermShape::Abs(x, m.term)),
            ty: self.make_type(TypeShape::Arrow(a, m.ty))?,
            ..m
        })
    }

    /// `M : A → B` and `N : A` give `(M)N : B`.
    fn app(&mut self, m: LmDerived, n: LmDerived) -> Checked<LmDerived> {
        let TypeShape::Arrow(a, b) = self.type_shape(m.ty)? else { return Err(Refusal::Shape) };
        self.require_same(a, n.ty)?;
        let term = self.term(TermShape::App(m.term, n.term));
        self.combine(m, n, term, b)
    }

    /// `M : B | α : A, β : B` gives `μα[β]M : A | β : B`. When β is α, it is bound too.
    fn mu(&mut self, mut m: LmDerived, alpha: Name, a: Type, beta: Name) -> Checked<LmDerived> {
        self.declare(&mut m.context, (Sort::Mu, beta), m.ty)?;
        self.discharge(&mut m, (Sort::Mu, alpha), a)?;
        Ok(LmDerived { term: self.term(TermShape::Mu(alpha, beta, m.term)), ty: a, logic: Logic::Classical, ..m })
    }

    /// `M : A[Y/X]` gives `M : ∀X.A`, where `Y` is not free in the conclusion.
    fn generalisation(&mut self, m: LmDerived, ty: Type, eigenvariable: Name) -> Checked<LmDerived> {
        self.generalise(m.ty, ty, Atom::of_type(eigenvariable), m.context.values().copied())?;
        Ok(LmDerived { ty, ..m })
    }

    /// `M : ∀X.A` gives `M : A[B/X]`.
    fn instantiation(&mut self, m: LmDerived, witness: Type) -> Checked<LmDerived> {
        self.require_type(witness)?;
        Ok(LmDerived { ty: self.instantiate(Binder::Forall, m.ty, witness)?, ..m })
    }

    /// `M : A` and `N : B` give `(M, N) : A × B`.
    fn pair(&mut self, m: LmDerived, n: LmDerived) -> Checked<LmDerived> {
        let term = self.term(TermShape::Pair(m.term, n.term));
        let ty = self.make_type(TypeShape::Product(m.ty, n.ty))?;
        self.combine(m, n, term, ty)
    }

    /// `M : A × B` and `x : A, y : B ⊢ N : C` give `let x, y = M in N : C`.
    fn let_pair(&mut self, m: LmDerived, mut n: LmDerived, x: Name, y: Name) -> Checked<LmDerived> {
        let TypeShape::Product(a, b) = self.type_shape(m.ty)? else { return Err(Refusal::Shape) };
        require(x != y, Refusal::Clash(x))?;
        self.discharge(&mut n, (Sort::Lambda, x), a)?;
        self.discharge(&mut n, (Sort::Lambda, y), b)?;
        let term = self.term(TermShape::Let(x, y, m.term, n.term));
        let ty = n.ty;
        self.combine(m, n, term, ty)
    }

    /// `M : A` gives `inl M : A + B`, and likewise on the right.
    fn inject(&mut self, m: LmDerived, side: Side, ty: Type) -> Checked<LmDerived> {
        let TypeShape::Sum(a, b) = self.type_shape(ty)? else { return Err(Refusal::Shape) };
        self.require_same(m.ty, side.of([a, b]))?;
        Ok(LmDerived { term: self.term(TermShape::Inject(side, m.term)), ty, ..m })
    }

    /// `M : A + B`, `x : A ⊢ N : C` and `y : B ⊢ P : C` give `case M of { inl x → N | inr y → P } : C`.
    fn case(
        &mut self,
        m: LmDerived,
        (x, mut n): (Name, LmDerived),
        (y, mut p): (Name, LmDerived),
    ) -> Checked<LmDerived> {
        let TypeShape::Sum(a, b) = self.type_shape(m.ty)? else { return Err(Refusal::Shape) };
        self.discharge(&mut n, (Sort::Lambda, x), a)?;
        self.discharge(&mut p, (Sort::Lambda, y), b)?;
        self.require_same(n.ty, p.ty)?;
        let term = self.term(TermShape::Case(m.term, (x, n.term), (y, p.term)));
        let ty = n.ty;
        let branches = self.combine(n, p, term, ty)?;
        self.combine(m, branches, term, ty)
    }

    /// `M : A` and `M : B` give `M : A ∩ B`.
    fn intersection(&mut self, m: LmDerived, n: LmDerived) -> Checked<LmDerived> {
        require(self.same_term(m.term, n.term)?, Refusal::Mismatch)?;
        let term = m.term;
        let ty = self.make_type(TypeShape::Meet(m.ty, n.ty))?;
        self.combine(m, n, term, ty)
    }

    /// `M : A` gives `M : B`, where `A ≤ B`.
    fn subsumption(&mut self, m: LmDerived, evidence: &[SubRule]) -> Checked<LmDerived> {
        let (below, above) = self.subtype(evidence)?.sides();
        self.require_same(m.ty, below)?;
        Ok(LmDerived { ty: above, ..m })
    }

    /// `M : A[μX.A/X]` gives `M : μX.A`.
    fn folding(&mut self, m: LmDerived, ty: Type) -> Checked<LmDerived> {
        let unfolding = self.unfold(ty)?;
        self.require_same(m.ty, unfolding)?;
        Ok(LmDerived { ty, ..m })
    }

    /// `M : μX.A` gives `M : A[μX.A/X]`.
    fn unfolding(&mut self, m: LmDerived) -> Checked<LmDerived> {
        Ok(LmDerived { ty: self.unfold(m.ty)?, ..m })
    }

    /// Typings are closed under substitution for type variables.
    fn typing_instance(&mut self, typing: Typing, types: &[(Name, Type)]) -> Checked<LmDerived> {
        let mut substitution = FxHashMap::default();
        for &(name, ty) in types {
            substitution.insert(Atom::of_type(name), self.require_type(ty)?);
        }
        let (statement, logic) = self.typings[typing.0 as usize].clone();
        let mut context = Context::default();
        for (variable, ty) in statement.context() {
            context.insert(variable, self.substitute(ty, &substitution)?);
        }
        Ok(LmDerived::new(context, statement.term, self.substitute(statement.ty, &substitution)?, logic))
    }

    /// Any judgement, as an open goal.
    fn assume_typing(&mut self, goal: &LmJudgement) -> Checked<LmDerived> {
        let mut context = Context::default();
        for (variable, ty) in goal.context() {
            self.require_type(ty)?;
            self.declare(&mut context, variable, ty)?;
        }
        Ok(LmDerived::new(context, goal.term, goal.ty, Logic::Intuitionistic))
    }
}
