//! Head linear reduction of simply typed terms.
//!
//! The *head* of a term is its leftmost variable. If a redex binds it, a step puts a copy of that redex's argument in
//! place of this one occurrence, and keeps the redex: `(λf x. f (f x)) (λy. y)` becomes
//! `(λf x. (λy. y) (f x)) (λy. y)`. Each step is one reduction of the simple translation.

use crate::calculus::word;
use crate::kernel::{Checked, LmDerived, LmJudgement, LmRule, Name, Process, Refusal, Scheme, Scope, Store, Term};
use crate::kernel::{TermShape, Type, TypeShape, Typing};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A typed term in which no two binders bind the same name.
pub struct HeadLinear {
    pub judgement: LmJudgement,
    /// The type of the argument of each application.
    arguments: FxHashMap<Term, Type>,
    /// The channels of the result.
    channels: Vec<Name>,
}

impl HeadLinear {
    /// `arguments` are those of [`Scheme::Simple`].
    pub fn new(store: &mut Store, typing: Typing, arguments: &[Type]) -> Checked<HeadLinear> {
        let judgement = store.typing(typing).clone();
        store.term_extent(judgement.term).within_limits()?;
        let formula = store.translate_type(judgement.ty, &Scheme::Simple(Vec::new()), &mut FxHashMap::default())?;
        let channels = (0..store.arity(formula)).map(|_| store.fresh_like(word::Y)).collect();
        let mut reduction = HeadLinear { judgement, arguments: FxHashMap::default(), channels };
        let mut types = arguments.iter().copied();
        reduction.judgement.term =
            reduction.copy(store, reduction.judgement.term, &mut types, &mut Scope::default())?;
        Ok(reduction)
    }

    fn apply(&mut self, store: &mut Store, function: Term, argument: Term, ty: Type) -> Term {
        let application = store.term(TermShape::App(function, argument));
        self.arguments.insert(application, ty);
        application
    }

    /// A copy with fresh binders. `types` gives those of its arguments, outermost and leftmost first.
    fn copy(
        &mut self,
        store: &mut Store,
        term: Term,
        types: &mut impl Iterator<Item = Type>,
        scope: &mut Scope<Name, Name>,
    ) -> Checked<Term> {
        deeper(|| match store.term_shape(term) {
            TermShape::Var(x) => Ok(store.term(TermShape::Var(scope.get(x).unwrap_or(x)))),
            TermShape::Abs(x, body) => {
                let fresh = store.fresh_like(x);
                scope.bind(x, fresh);
                let body = self.copy(store, body, types, scope)?;
                scope.leave(1);
                Ok(store.term(TermShape::Abs(fresh, body)))
            }
            TermShape::App(m, n) => {
                let ty = types.next().ok_or(Refusal::Premises)?;
                let m = self.copy(store, m, types, scope)?;
                let n = self.copy(store, n, types, scope)?;
                Ok(self.apply(store, m, n, ty))
            }
            TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Inject(..)
            | TermShape::Case(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => Err(Refusal::Shape),
        })
    }

    /// Outermost and leftmost first.
    fn argument_types(&self, store: &Store, term: Term) -> Vec<Type> {
        let mut pending = vec![term];
        let mut types = Vec::new();
        while let Some(term) = pending.pop() {
            types.extend(self.arguments.get(&term));
            let first_child = pending.len();
            pending.extend(store.term_shape(term).children().map(|(child, _)| child));
            pending[first_child..].reverse();
        }
        types
    }

    /// If a redex binds the head variable, puts a copy of its argument in place of that one occurrence, and gives
    /// the variable.
    pub fn step(&mut self, store: &mut Store) -> Checked<Option<Name>> {
        // The terms on the way down to the head, and the arguments on it that no λ has taken yet.
        let mut spine = Vec::new();
        let mut waiting = Vec::new();
        let mut redexes = FxHashMap::default();
        let mut term = self.judgement.term;
        let head = loop {
            let inner = match store.term_shape(term) {
                TermShape::Var(x) => break x,
                TermShape::App(function, argument) => {
                    waiting.push(argument);
                    function
                }
                TermShape::Abs(x, body) => {
                    if let Some(argument) = waiting.pop() {
                        redexes.insert(x, argument);
                    }
                    body
                }
                TermShape::Mu(..)
                | TermShape::Pair(..)
                | TermShape::Let(..)
                | TermShape::Inject(..)
                | TermShape::Case(..)
                | TermShape::Unknown(_)
                | TermShape::Given(..) => return Err(Refusal::Shape),
            };
            spine.push(term);
            term = inner;
        };
        let Some(&argument) = redexes.get(&head) else { return Ok(None) };
        let mut types = self.argument_types(store, argument).into_iter();
        term = self.copy(store, argument, &mut types, &mut Scope::default())?;
        for outer in spine.into_iter().rev() {
            term = match store.term_shape(outer) {
                TermShape::App(_, argument) => self.apply(store, term, argument, self.arguments[&outer]),
                TermShape::Abs(x, _) => store.term(TermShape::Abs(x, term)),
                TermShape::Var(_)
                | TermShape::Mu(..)
                | TermShape::Pair(..)
                | TermShape::Let(..)
                | TermShape::Inject(..)
                | TermShape::Case(..)
                | TermShape::Unknown(_)
                | TermShape::Given(..) => return Err(Refusal::Shape),
            };
        }
        self.judgement.term = term;
        Ok(Some(head))
    }

    /// The simple translation of the term. The kernel types the term again for it.
    pub fn image(&self, store: &mut Store) -> Checked<Process> {
        let LmJudgement { term, ty, .. } = self.judgement;
        let typed = self.derive(store, term, ty)?;
        let typing = store.conclude_lm(typed, self.judgement.clone())?;
        let scheme = Scheme::Simple(self.argument_types(store, term));
        Ok(store.translate(typing, &scheme, &self.channels)?.process)
    }

    fn derive(&self, store: &mut Store, term: Term, ty: Type) -> Checked<LmDerived> {
        deeper(|| match store.term_shape(term) {
            TermShape::Var(name) => store.apply_lm(&LmRule::Var { name, ty }, []),
            TermShape::Abs(name, body) => {
                let TypeShape::Arrow(a, b) = store.type_shape(ty)? else { return Err(Refusal::Shape) };
                let body = self.derive(store, body, b)?;
                store.apply_lm(&LmRule::Abs { name, ty: a }, [body])
            }
            TermShape::App(m, n) => {
                let a = self.arguments[&term];
                let function_type = store.make_type(TypeShape::Arrow(a, ty))?;
                let premises = [self.derive(store, m, function_type)?, self.derive(store, n, a)?];
                store.apply_lm(&LmRule::App, premises)
            }
            TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Inject(..)
            | TermShape::Case(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => Err(Refusal::Shape),
        })
    }
}
