//! The rules of second-order λμ, with products, sums, subtyping and fix points.
//!
//! A derived judgement holds only the variables that it uses, and those that a cited typing or an open goal states.
//! Weakening is admissible, and is done once at the end.

use super::{
    Atom, Binder, Checked, Logic, Name, Refusal, Side, Sort, Store, SubRule, Term, TermShape, Type, TypeShape,
};
use super::{Context, ContextKind, Ground, HasFormulas, LmInstance, LmSchema, count, require};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type Variables = FxHashMap<(Sort, Name), Type>;

/// `Γ ⊢ M : A | Δ`, derived, perhaps from premises or open goals. Only this file and `lm_schema.rs` make one.
#[derive(Clone, Debug)]
pub struct LmDerived {
    pub(super) context: Variables,
    pub(super) term: Term,
    pub(super) ty: Type,
    pub(super) logic: Logic,
    pub(super) ground: Ground<LmSchema>,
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
    /// A premise of a schema, by its number from 0. Whatever rests on it can only conclude that schema.
    Premise {
        schema: LmSchema,
        number: u32,
    },
    /// A finished schema. It has as many premises as that.
    UseSchema(Box<LmInstance>),
    /// An open goal: any judgement, taken on trust. Whatever rests on it is open, and [`Store::conclude_lm`] refuses that.
    Assume(Box<LmJudgement>),
}

impl LmDerived {
    /// [`Store::apply_lm`] says what it rests on, after the rule has made it.
    fn new(context: Variables, term: Term, ty: Type, logic: Logic) -> LmDerived {
        LmDerived { context, term, ty, logic, ground: Ground::Open }
    }

    pub fn ground(&self) -> Ground<LmSchema> {
        self.ground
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

impl HasFormulas for LmJudgement {
    fn formulas(&self) -> impl Iterator<Item = Type> {
        self.context().map(|(_, ty)| ty).chain([self.ty])
    }
}

impl LmJudgement {
    /// Γ, then Δ.
    pub fn context(&self) -> impl Iterator<Item = ((Sort, Name), Type)> {
        let sorted = |sort| move |&(name, ty): &(Name, Type)| ((sort, name), ty);
        self.hypotheses.iter().map(sorted(Sort::Lambda)).chain(self.continuations.iter().map(sorted(Sort::Mu)))
    }

    /// Free variables become channels, so not even a λ-variable and a μ-variable may share a name.
    pub(super) fn require_distinct_names(&self) -> Checked<()> {
        let mut names = FxHashSet::default();
        for ((_, name), _) in self.context() {
            let is_new = names.insert(name);
            require(is_new, Refusal::Clash(name))?;
        }
        Ok(())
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

    /// Keeps a statement that follows by weakening, if it rests on no premise or open goal, and has no context.
    pub fn conclude_lm(&mut self, derived: LmDerived, statement: LmJudgement) -> Checked<Typing> {
        derived.ground.require_within(None)?;
        require(statement.context().all(|(_, ty)| self.as_context(ty).is_none()), Refusal::Supposed)?;
        let logic = self.weaken_to(derived, &statement)?;
        self.typings.push((statement, logic));
        Ok(Typing(count(self.typings.len() - 1)))
    }

    /// Weakening: the statement must have the derived term and type, in a context that includes the derived one.
    pub(super) fn weaken_to(&mut self, mut derived: LmDerived, statement: &LmJudgement) -> Checked<Logic> {
        require(self.same_term(derived.term, statement.term)?, Refusal::Mismatch)?;
        self.require_same(derived.ty, statement.ty)?;
        statement.require_distinct_names()?;
        for (variable, ty) in self.stated_variables(statement)? {
            self.require_same(derived.context.remove(&variable).unwrap_or(ty), ty)?;
        }
        require(derived.context.is_empty(), Refusal::Unbound)?;
        Ok(derived.logic)
    }

    /// Those of a judgement. Each has a type, or is a context under its own name.
    pub(super) fn stated_variables(&mut self, judgement: &LmJudgement) -> Checked<Variables> {
        let mut variables = Variables::default();
        for ((sort, name), ty) in judgement.context() {
            if self.as_context(ty) != Some(Context { name, kind: ContextKind::Any }) {
                self.require_type(ty)?;
            }
            self.declare(&mut variables, (sort, name), ty)?;
        }
        Ok(variables)
    }

    /// Applies a rule to all of its premises.
    pub fn apply_lm(&mut self, rule: &LmRule, premises: impl IntoIterator<Item = LmDerived>) -> Checked<LmDerived> {
        let mut premises = premises.into_iter();
        let mut ground = Ground::Proved;
        let mut next = || {
            let premise = premises.next().ok_or(Refusal::Premises)?;
            ground = ground.and(premise.ground)?;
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
            LmRule::Premise { schema, number } => {
                ground = Ground::Supposed(schema);
                self.lm_premise(schema, number)
            }
            LmRule::UseSchema(ref instance) => return self.use_lm_schema(instance, premises.collect()),
            LmRule::Assume(ref goal) => {
                ground = Ground::Open;
                self.assume_typing(goal)
            }
        }?;
        self.require_type(derived.ty)?;
        require(premises.next().is_none(), Refusal::Premises)?;
        Ok(LmDerived { ground, ..derived })
    }

    /// Adds a variable to the context, unless it is there with that type.
    fn declare(&self, context: &mut Variables, variable: (Sort, Name), ty: Type) -> Checked<()> {
        self.require_same(*context.entry(variable).or_insert(ty), ty)
    }

    /// Takes a variable of this type out of the context, if the term uses it.
    pub(super) fn discharge(&mut self, m: &mut LmDerived, variable: (Sort, Name), ty: Type) -> Checked<()> {
        self.require_type(ty)?;
        self.require_same(m.context.remove(&variable).unwrap_or(ty), ty)
    }

    /// The variables of both, which must agree. The fewer move, or a long term would be quadratic.
    pub(super) fn merge(&self, first: Variables, second: Variables) -> Checked<Variables> {
        let (mut large, small) = if first.len() >= second.len() { (first, second) } else { (second, first) };
        for (variable, ty) in small {
            self.declare(&mut large, variable, ty)?;
        }
        Ok(large)
    }

    /// A conclusion in the contexts of both premises.
    fn combine(&self, m: LmDerived, n: LmDerived, term: Term, ty: Type) -> Checked<LmDerived> {
        Ok(LmDerived::new(self.merge(m.context, n.context)?, term, ty, m.logic.max(n.logic)))
    }

    /// `x : A ⊢ x : A`
    fn var(&mut self, x: Name, ty: Type) -> Checked<LmDerived> {
        let context = Variables::from_iter([((Sort::Lambda, x), ty)]);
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
        self.require_lm_generalisable(m.ground, Atom::of_type(eigenvariable))?;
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

    pub fn type_substitution(&mut self, types: &[(Name, Type)]) -> Checked<FxHashMap<Atom, Type>> {
        types.iter().map(|&(name, ty)| Ok((Atom::of_type(name), self.require_type(ty)?))).collect()
    }

    /// Typings are closed under substitution for type variables.
    fn typing_instance(&mut self, typing: Typing, types: &[(Name, Type)]) -> Checked<LmDerived> {
        let substitution = self.type_substitution(types)?;
        let (statement, logic) = self.typings[typing.0 as usize].clone();
        let mut context = Variables::default();
        for (variable, ty) in statement.context() {
            context.insert(variable, self.substitute(ty, &substitution)?);
        }
        Ok(LmDerived::new(context, statement.term, self.substitute(statement.ty, &substitution)?, logic))
    }

    /// Any judgement, as an open goal.
    fn assume_typing(&mut self, goal: &LmJudgement) -> Checked<LmDerived> {
        Ok(LmDerived::new(self.stated_variables(goal)?, goal.term, goal.ty, Logic::Intuitionistic))
    }
}
