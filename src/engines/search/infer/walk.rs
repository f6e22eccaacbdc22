//! One walk over a term, which sets the equations between types and drafts the derivation.

use super::choices::Choices;
use super::graph::{Former, Graph, Layer, Node};
use crate::calculus::{Step, StepId};
use crate::kernel::Type;
use crate::kernel::{
    Atom, Checked, LmRule, MAX_SIZE, Name, Refusal, Scope, Side, Sort, Store, SubRule, Term, TermShape,
};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// How far the sides of a `∩` are compared with the type that is needed.
const COMPARED_LAYERS: u32 = 6;

/// The type of a subterm, but for some variables that may stand for anything.
#[derive(Clone)]
pub struct Hint {
    pub ty: Type,
    pub unknowns: Vec<Atom>,
}

pub type Hints = FxHashMap<Term, Hint>;

/// When the rules for `∀`, `μ` and `∩` are used. No one way suits all terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// At once, and a function is typed before its arguments.
    Eager,
    /// An unknown may take a quantified type, and the arguments of a redex are typed first.
    Lazy,
    Never,
}

/// A rule whose types are not yet known.
pub enum Draft {
    Ready(LmRule),
    Var(Name, Node),
    Abs(Name, Node),
    Mu(Name, Node, Name),
    Gen(Node, Name),
    Inst(Node),
    Inject(Side, Node),
    Fold(Node),
    Project(Side, Node),
}

/// A subterm has the type `found`, where the type `needed` is needed.
#[derive(Clone, Copy)]
pub struct Equation {
    pub at: Term,
    pub found: Node,
    pub needed: Node,
}

pub enum Stop {
    /// This equation fails, or is the first beyond the limit.
    At(Equation),
    Unbound(Term, Sort, Name),
    Refused(Refusal),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Stop {
        Stop::Refused(refusal)
    }
}

type Walked<T> = Result<T, Stop>;

/// What is done to the head of an application, in order.
enum Elimination {
    Rule(Draft),
    Argument(Term, Node),
}

pub struct Walk<'a> {
    pub store: &'a mut Store,
    pub graph: Graph,
    pub scope: Scope<(Sort, Name), Node>,
    pub drafts: Vec<Step<Draft>>,
    pub strategy: Strategy,
    pub hints: &'a Hints,
    pub choices: Choices,
    /// How many equations were solved, and how many may be.
    pub solved: usize,
    pub limit: usize,
}

impl Draft {
    pub fn finish(self, mut resolve: impl FnMut(Node) -> Checked<Type>) -> Checked<LmRule> {
        Ok(match self {
            Draft::Ready(rule) => rule,
            Draft::Var(name, ty) => LmRule::Var { name, ty: resolve(ty)? },
            Draft::Abs(name, ty) => LmRule::Abs { name, ty: resolve(ty)? },
            Draft::Mu(name, ty, target) => LmRule::Mu { name, ty: resolve(ty)?, target },
            Draft::Gen(ty, eigenvariable) => LmRule::Gen { ty: resolve(ty)?, eigenvariable },
            Draft::Inst(witness) => LmRule::Inst { witness: resolve(witness)? },
            Draft::Inject(side, ty) => LmRule::Inject { side, ty: resolve(ty)? },
            Draft::Project(side, meet) => LmRule::Sub { evidence: vec![SubRule::Project(side, resolve(meet)?)] },
            Draft::Fold(ty) => LmRule::Fold { ty: resolve(ty)? },
        })
    }
}

impl Walk<'_> {
    fn push(&mut self, rule: Draft, premises: &[StepId]) -> StepId {
        self.drafts.push(Step { rule, premises: premises.into() });
        (self.drafts.len() - 1) as StepId
    }

    fn equate(&mut self, at: Term, found: Node, needed: Node) -> Walked<()> {
        if self.solved == self.limit || !self.graph.unify(self.store, needed, found)? {
            return Err(Stop::At(Equation { at, found, needed }));
        }
        self.solved += 1;
        Ok(())
    }

    /// A type with this former over two unknowns, and those.
    fn pattern(&mut self, former: Former) -> (Node, [Node; 2]) {
        let [a, b] = [(); 2].map(|()| self.graph.add(Layer::Unknown));
        (self.graph.add(Layer::Binary(former, a, b)), [a, b])
    }

    /// The parts of the type that is needed of a term that introduces this former.
    fn introduce(&mut self, term: Term, former: Former, needed: Node) -> Walked<[Node; 2]> {
        let (found, parts) = self.pattern(former);
        self.equate(term, found, needed)?;
        Ok(parts)
    }

    fn lookup(&self, at: Term, sort: Sort, name: Name) -> Walked<Node> {
        self.scope.get((sort, name)).ok_or(Stop::Unbound(at, sort, name))
    }

    fn under(&mut self, variables: &[(Name, Node)], term: Term, needed: Node) -> Walked<StepId> {
        for &(x, ty) in variables {
            self.scope.bind((Sort::Lambda, x), ty);
        }
        self.check(term, needed).inspect(|_| self.scope.leave(variables.len()))
    }

    fn take_hint(&mut self, term: Term, needed: Node) -> Walked<()> {
        if let Some(Hint { ty, unknowns }) = self.hints.get(&term) {
            let found = self.graph.instance(self.store, *ty, unknowns)?;
            if !self.graph.unify(self.store, needed, found)? {
                return Err(Stop::At(Equation { at: term, found, needed }));
            }
        }
        Ok(())
    }

    pub fn check(&mut self, term: Term, needed: Node) -> Walked<StepId> {
        self.take_hint(term, needed)?;
        self.peel(term, needed, &mut FxHashSet::default())
    }

    /// The rules that the needed type calls for, whatever the term. `seen` stops them on a type that loops.
    fn peel(&mut self, term: Term, needed: Node, seen: &mut FxHashSet<Node>) -> Walked<StepId> {
        deeper(|| {
            let shape = self.store.term_shape(term);
            let root = self.graph.find(needed);
            let declared = if let TermShape::Var(x) = shape { self.scope.get((Sort::Lambda, x)) } else { None };
            if self.strategy == Strategy::Never
                || declared.is_some_and(|ty| self.graph.find(ty) == root)
                || seen.contains(&root)
            {
                return self.follow(term, needed);
            }
            let (rule, parts) = match self.graph.layer(needed) {
                Layer::Forall(ty) => {
                    let (variable, name) = self.graph.eigenvariable(self.store, ty)?;
                    (Draft::Gen(needed, name), vec![self.graph.open(self.store, ty, variable)?])
                }
                Layer::Mu(ty) if matches!(shape, TermShape::Abs(..) | TermShape::Pair(..) | TermShape::Inject(..)) => {
                    (Draft::Fold(needed), vec![self.graph.open(self.store, ty, ty)?])
                }
                Layer::Binary(Former::Meet, _, _) if self.drafts.len() > MAX_SIZE as usize => {
                    return Err(Refusal::TooLarge.into());
                }
                Layer::Binary(Former::Meet, a, b) => (Draft::Ready(LmRule::Meet), vec![a, b]),
                _ => return self.follow(term, needed),
            };
            seen.insert(root);
            let premises = parts.into_iter().map(|part| self.peel(term, part, seen)).collect::<Walked<Vec<_>>>()?;
            seen.remove(&root);
            Ok(self.push(rule, &premises))
        })
    }

    /// The rule of the term's own form.
    fn follow(&mut self, term: Term, needed: Node) -> Walked<StepId> {
        Ok(match self.store.term_shape(term) {
            TermShape::Var(_) | TermShape::App(..) => self.application(term, needed)?,
            TermShape::Abs(x, m) => {
                let [a, b] = self.introduce(term, Former::Arrow, needed)?;
                let body = self.under(&[(x, a)], m, b)?;
                self.push(Draft::Abs(x, a), &[body])
            }
            TermShape::Mu(alpha, beta, m) => {
                self.scope.bind((Sort::Mu, alpha), needed);
                let body = self.check(m, self.lookup(term, Sort::Mu, beta)?)?;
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
                let body = self.check(m, side.pick(a, b).0)?;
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
        })
    }

    fn application(&mut self, term: Term, needed: Node) -> Walked<StepId> {
        // Each argument with the function that takes it, the last first.
        let mut head = term;
        let mut spine = Vec::new();
        while let TermShape::App(function, argument) = self.store.term_shape(head) {
            spine.push((function, argument));
            head = function;
        }
        let TermShape::Var(x) = self.store.term_shape(head) else { return self.redex(head, &spine, needed) };
        let declared = self.lookup(head, Sort::Lambda, x)?;
        let mut found = declared;
        let mut eliminations = Vec::new();
        for (function, argument) in spine.into_iter().rev() {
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
    fn fit(&mut self, at: Term, mut found: Node, needed: Node, eliminations: &mut Vec<Elimination>) -> Walked<()> {
        let mut seen = FxHashSet::default();
        while self.strategy != Strategy::Never && seen.insert(self.graph.find(found)) {
            let (rule, next) = match (self.graph.layer(found), self.graph.layer(needed)) {
                (Layer::Forall(_), Layer::Forall(_)) | (Layer::Mu(_), Layer::Mu(_) | Layer::Unknown) => break,
                (Layer::Binary(Former::Meet, a, b), _) => match self.side_for(a, needed) {
                    Some(side) => (Draft::Project(side, found), side.pick(a, b).0),
                    None => break,
                },
                (Layer::Forall(_), Layer::Unknown) if self.strategy == Strategy::Lazy => break,
                (Layer::Forall(ty), _) => {
                    let (variable, witness) = self.graph.witness(self.store)?;
                    (Draft::Inst(witness), self.graph.open(self.store, ty, variable)?)
                }
                (Layer::Mu(ty), _) => (Draft::Ready(LmRule::Unfold), self.graph.open(self.store, ty, ty)?),
                _ => break,
            };
            eliminations.push(Elimination::Rule(rule));
            found = next;
        }
        self.equate(at, found, needed)
    }

    /// The side to take of a `∩` that has this left side, or `None` to keep it whole. The likeliest is tried first.
    fn side_for(&mut self, left: Node, needed: Node) -> Option<Side> {
        let [first, second] = [Side::Left, Side::Right].map(Some);
        match self.graph.layer(needed) {
            Layer::Binary(Former::Meet, ..) | Layer::Unknown => self.choices.take(&[None, first, second]),
            _ if self.graph.resemble(left, needed, COMPARED_LAYERS) => self.choices.take(&[first, second]),
            _ => self.choices.take(&[second, first]),
        }
    }

    /// An application whose head is no variable.
    fn redex(&mut self, head: Term, spine: &[(Term, Term)], needed: Node) -> Walked<StepId> {
        let mut function = needed;
        let mut arguments = Vec::new();
        for &(_, argument) in spine {
            let ty = self.graph.add(Layer::Unknown);
            self.take_hint(argument, ty)?;
            function = self.graph.add(Layer::Binary(Former::Arrow, ty, function));
            let early = (self.strategy == Strategy::Lazy).then(|| self.check(argument, ty)).transpose()?;
            arguments.push((argument, ty, early));
        }
        let mut step = self.check(head, function)?;
        for (argument, ty, early) in arguments.into_iter().rev() {
            let argument = early.map_or_else(|| self.check(argument, ty), Ok)?;
            step = self.push(Draft::Ready(LmRule::App), &[step, argument]);
        }
        Ok(step)
    }
}
