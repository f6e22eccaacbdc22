//! One walk over a term, which sets the equations between types and drafts the derivation.

use super::choices::Choices;
use super::draft::Draft;
use super::graph::{Former, TypeGraph, TypeLayer, TypeNode};
use crate::calculus::{Step, StepId};
use crate::kernel::{Atom, LmRule, MAX_SIZE, Name, Refusal, Scope, Sort, Store, Term, TermShape, Type};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// The type of a subterm, but for some variables that may stand for anything.
#[derive(Clone)]
pub struct Hint {
    pub ty: Type,
    pub unknowns: Vec<Atom>,
}

pub type Hints = FxHashMap<Term, Hint>;

/// When the rules for `∀`, `μ` and `∩` are used. No one way suits all terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WalkStrategy {
    /// At once, and a function is typed before its arguments.
    Eager,
    /// An unknown may take a quantified type, and the arguments of a redex are typed first.
    Lazy,
    Never,
}

/// A subterm has the type `found`, where the type `needed` is needed.
#[derive(Clone, Copy)]
pub struct TypeEquation {
    pub at: Term,
    pub found: TypeNode,
    pub needed: TypeNode,
}

pub enum WalkStop {
    /// This equation fails, or is the first beyond the limit.
    At(TypeEquation),
    Unbound(Term, Sort, Name),
    Refused(Refusal),
}

impl From<Refusal> for WalkStop {
    fn from(refusal: Refusal) -> WalkStop {
        WalkStop::Refused(refusal)
    }
}

pub type Walked<T> = Result<T, WalkStop>;

pub struct Walk<'a> {
    pub store: &'a mut Store,
    pub graph: TypeGraph,
    pub scope: Scope<(Sort, Name), TypeNode>,
    pub drafts: Vec<Step<Draft>>,
    pub strategy: WalkStrategy,
    pub hints: &'a Hints,
    pub choices: Choices,
    /// How many equations were solved, and how many may be.
    pub solved: usize,
    pub limit: usize,
}

impl Walk<'_> {
    pub fn push(&mut self, rule: Draft, premises: &[StepId]) -> StepId {
        self.drafts.push(Step { rule, premises: premises.into() });
        (self.drafts.len() - 1) as StepId
    }

    pub fn equate(&mut self, at: Term, found: TypeNode, needed: TypeNode) -> Walked<()> {
        if self.solved == self.limit || !self.graph.unify(self.store, needed, found)? {
            return Err(WalkStop::At(TypeEquation { at, found, needed }));
        }
        self.solved += 1;
        Ok(())
    }

    /// A type with this former over two unknowns, and those.
    pub fn pattern(&mut self, former: Former) -> (TypeNode, [TypeNode; 2]) {
        let a = self.graph.add(TypeLayer::Unknown);
        let b = self.graph.add(TypeLayer::Unknown);
        (self.graph.add(TypeLayer::Binary(former, a, b)), [a, b])
    }

    /// The parts of the type that is needed of a term that introduces this former.
    fn introduce(&mut self, term: Term, former: Former, needed: TypeNode) -> Walked<[TypeNode; 2]> {
        let (found, parts) = self.pattern(former);
        self.equate(term, found, needed)?;
        Ok(parts)
    }

    pub fn lookup(&self, at: Term, sort: Sort, name: Name) -> Walked<TypeNode> {
        self.scope.get((sort, name)).ok_or(WalkStop::Unbound(at, sort, name))
    }

    /// Checks a term with these variables in scope too.
    fn under(&mut self, variables: &[(Name, TypeNode)], term: Term, needed: TypeNode) -> Walked<StepId> {
        for &(x, ty) in variables {
            self.scope.bind((Sort::Lambda, x), ty);
        }
        let step = self.check(term, needed)?;
        self.scope.leave(variables.len());
        Ok(step)
    }

    pub fn take_hint(&mut self, term: Term, needed: TypeNode) -> Walked<()> {
        if let Some(Hint { ty, unknowns }) = self.hints.get(&term) {
            let found = self.graph.instance(self.store, *ty, unknowns)?;
            if !self.graph.unify(self.store, needed, found)? {
                return Err(WalkStop::At(TypeEquation { at: term, found, needed }));
            }
        }
        Ok(())
    }

    /// Drafts a derivation in which the term has the type that is needed, and gives its last step.
    pub fn check(&mut self, term: Term, needed: TypeNode) -> Walked<StepId> {
        self.take_hint(term, needed)?;
        self.peel(term, needed, &mut FxHashSet::default())
    }

    /// The rules that the needed type calls for, whatever the term. `seen` stops them on a type that loops.
    fn peel(&mut self, term: Term, needed: TypeNode, seen: &mut FxHashSet<TypeNode>) -> Walked<StepId> {
        deeper(|| {
            let shape = self.store.term_shape(term);
            let root = self.graph.find(needed);
            let declared = if let TermShape::Var(x) = shape { self.scope.get((Sort::Lambda, x)) } else { None };
            if self.strategy == WalkStrategy::Never
                || declared.is_some_and(|ty| self.graph.find(ty) == root)
                || seen.contains(&root)
            {
                return self.follow(term, needed);
            }
            let (rule, parts) = match self.graph.layer(needed) {
                TypeLayer::Forall(ty) => {
                    let (variable, name) = self.graph.eigenvariable(self.store, ty)?;
                    (Draft::Gen(needed, name), vec![self.graph.open(self.store, ty, variable)?])
                }
                TypeLayer::Mu(ty) if is_introduction(shape) => {
                    (Draft::Fold(needed), vec![self.graph.open(self.store, ty, ty)?])
                }
                TypeLayer::Binary(Former::Meet, _, _) if self.drafts.len() > MAX_SIZE as usize => {
                    return Err(Refusal::TooLarge.into());
                }
                TypeLayer::Binary(Former::Meet, a, b) => (Draft::Ready(LmRule::Meet), vec![a, b]),
                TypeLayer::Unknown
                | TypeLayer::Variable(_)
                | TypeLayer::Binary(Former::Arrow | Former::Product | Former::Sum | Former::Family(_), ..)
                | TypeLayer::Mu(_) => return self.follow(term, needed),
            };
            seen.insert(root);
            let mut premises = Vec::new();
            for part in parts {
                premises.push(self.peel(term, part, seen)?);
            }
            seen.remove(&root);
            Ok(self.push(rule, &premises))
        })
    }

    /// The rule of the term's own form.
    fn follow(&mut self, term: Term, needed: TypeNode) -> Walked<StepId> {
        Ok(match self.store.term_shape(term) {
            TermShape::Var(_) | TermShape::App(..) => self.application(term, needed)?,
            TermShape::Abs(x, m) => {
                let [a, b] = self.introduce(term, Former::Arrow, needed)?;
                let body = self.under(&[(x, a)], m, b)?;
                self.push(Draft::Abs(x, a), &[body])
            }
            TermShape::Mu(alpha, beta, m) => {
                self.scope.bind((Sort::Mu, alpha), needed);
                let target = self.lookup(term, Sort::Mu, beta)?;
                let body = self.check(m, target)?;
                self.scope.leave(1);
                self.push(Draft::Mu(alpha, needed, beta), &[body])
            }
            TermShape::Pair(m, n) => {
                let [a, b] = self.introduce(term, Former::Product, needed)?;
                let premises = [self.check(m, a)?, self.check(n, b)?];
                self.push(Draft::Ready(LmRule::Pair), &premises)
            }
            TermShape::Inject(side, m) => {
                let [a, b] = self.introduce(term, Former::Sum, needed)?;
                let chosen = side.of([a, b]);
                let body = self.check(m, chosen)?;
                self.push(Draft::Inject(side, needed), &[body])
            }
            TermShape::Let(left, right, m, n) => {
                let (product, [a, b]) = self.pattern(Former::Product);
                let premises = [self.check(m, product)?, self.under(&[(left, a), (right, b)], n, needed)?];
                self.push(Draft::Ready(LmRule::Let { left, right }), &premises)
            }
            TermShape::Case(m, (left, n), (right, p)) => {
                let (sum, [a, b]) = self.pattern(Former::Sum);
                let premises =
                    [self.check(m, sum)?, self.under(&[(left, a)], n, needed)?, self.under(&[(right, b)], p, needed)?];
                self.push(Draft::Ready(LmRule::Case { left, right }), &premises)
            }
            // Only a premise types an unknown, so no such term is inferred.
            TermShape::Unknown(_) | TermShape::Given(..) => return Err(Refusal::Shape.into()),
        })
    }
}

/// Whether a term of this form makes the outermost layer of its type, which so cannot be a `μ` unless it is folded.
fn is_introduction(shape: TermShape) -> bool {
    match shape {
        TermShape::Abs(..) | TermShape::Pair(..) | TermShape::Inject(..) => true,
        TermShape::Var(_) | TermShape::App(..) | TermShape::Mu(..) | TermShape::Let(..) | TermShape::Case(..) => false,
        TermShape::Unknown(_) | TermShape::Given(..) => false,
    }
}
