//! The walk over an application `(h)M⃗`. If its head `h` is a variable, its type is known, and is taken apart first.

use super::draft::Draft;
use super::graph::{Former, TypeLayer, TypeNode};
use super::walk::{Walk, WalkStrategy, Walked};
use crate::calculus::StepId;
use crate::kernel::{LmRule, Side, Sort, Term, TermShape};
use rustc_hash::FxHashSet;

/// How far the sides of a `∩` are compared with the type that is needed.
const COMPARED_LAYERS: u32 = 6;

/// An argument, and the function that takes it.
#[derive(Clone, Copy)]
struct Call {
    function: Term,
    argument: Term,
}

/// What is done to the head of an application, in order.
enum Elimination {
    Rule(Draft),
    Argument(Term, TypeNode),
}

/// An argument of a redex.
struct RedexArgument {
    term: Term,
    ty: TypeNode,
    /// Its derivation, if it was typed before the function.
    early: Option<StepId>,
}

impl Walk<'_> {
    /// A variable is an application without arguments.
    pub fn application(&mut self, term: Term, needed: TypeNode) -> Walked<StepId> {
        let mut head = term;
        // The last call first.
        let mut spine = Vec::new();
        while let TermShape::App(function, argument) = self.store.term_shape(head) {
            spine.push(Call { function, argument });
            head = function;
        }
        let TermShape::Var(x) = self.store.term_shape(head) else { return self.redex(head, &spine, needed) };
        let declared = self.lookup(head, Sort::Lambda, x)?;
        let mut found = declared;
        let mut eliminations = Vec::new();
        for Call { function, argument } in spine.into_iter().rev() {
            let (arrow, [a, b]) = self.pattern(Former::Arrow);
            self.fit(function, found, arrow, &mut eliminations)?;
            eliminations.push(Elimination::Argument(argument, a));
            found = b;
        }
        self.fit(term, found, needed, &mut eliminations)?;
        let mut step = self.push(Draft::Var(x, declared), &[]);
        for elimination in eliminations {
            step = match elimination {
                Elimination::Rule(rule) => self.push(rule, &[step]),
                Elimination::Argument(argument, ty) => {
                    let argument = self.check(argument, ty)?;
                    self.push(Draft::Ready(LmRule::App), &[step, argument])
                }
            };
        }
        Ok(step)
    }

    /// Instantiates, unfolds and projects the type that was found, until it can be the one needed.
    fn fit(
        &mut self,
        at: Term,
        mut found: TypeNode,
        needed: TypeNode,
        eliminations: &mut Vec<Elimination>,
    ) -> Walked<()> {
        let mut seen = FxHashSet::default();
        while self.strategy != WalkStrategy::Never && seen.insert(self.graph.find(found)) {
            let (rule, next) = match (self.graph.layer(found), self.graph.layer(needed)) {
                (TypeLayer::Forall(_), TypeLayer::Forall(_)) => break,
                (TypeLayer::Forall(_), TypeLayer::Unknown) if self.strategy == WalkStrategy::Lazy => break,
                (TypeLayer::Forall(ty), _) => {
                    let (variable, witness) = self.graph.witness(self.store)?;
                    (Draft::Inst(witness), self.graph.open(self.store, ty, variable)?)
                }
                (TypeLayer::Mu(_), TypeLayer::Mu(_) | TypeLayer::Unknown) => break,
                (TypeLayer::Mu(ty), _) => (Draft::Ready(LmRule::Unfold), self.graph.open(self.store, ty, ty)?),
                (TypeLayer::Binary(Former::Meet, a, b), _) => {
                    let Some(side) = self.side_for(a, needed) else { break };
                    let kept = side.of([a, b]);
                    (Draft::Project(side, found), kept)
                }
                (TypeLayer::Binary(Former::Arrow | Former::Product | Former::Sum | Former::Family(_), ..), _) => break,
                (TypeLayer::Unknown | TypeLayer::Variable(_), _) => break,
            };
            eliminations.push(Elimination::Rule(rule));
            found = next;
        }
        self.equate(at, found, needed)
    }

    /// The side to take of a `∩` that has this left side, or `None` to keep it whole. The likeliest is tried first.
    fn side_for(&mut self, left: TypeNode, needed: TypeNode) -> Option<Side> {
        if matches!(self.graph.layer(needed), TypeLayer::Binary(Former::Meet, ..) | TypeLayer::Unknown) {
            self.choices.take(&[None, Some(Side::Left), Some(Side::Right)])
        } else if self.graph.resemble(left, needed, COMPARED_LAYERS) {
            Some(self.choices.take(&[Side::Left, Side::Right]))
        } else {
            Some(self.choices.take(&[Side::Right, Side::Left]))
        }
    }

    /// An application whose head is no variable.
    fn redex(&mut self, head: Term, spine: &[Call], needed: TypeNode) -> Walked<StepId> {
        let mut function = needed;
        let mut arguments = Vec::new();
        for &Call { argument: term, .. } in spine {
            let ty = self.graph.add(TypeLayer::Unknown);
            self.take_hint(term, ty)?;
            function = self.graph.add(TypeLayer::Binary(Former::Arrow, ty, function));
            let early = if self.strategy == WalkStrategy::Lazy { Some(self.check(term, ty)?) } else { None };
            arguments.push(RedexArgument { term, ty, early });
        }
        let mut step = self.check(head, function)?;
        for RedexArgument { term, ty, early } in arguments.into_iter().rev() {
            let argument = match early {
                Some(argument) => argument,
                None => self.check(term, ty)?,
            };
            step = self.push(Draft::Ready(LmRule::App), &[step, argument]);
        }
        Ok(step)
    }
}
