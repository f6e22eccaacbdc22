//! σ against its two laws, on terms with de Bruijn indices.
//!
//! These terms are a model of their own, which shares neither names nor substitution with what it tests.

use super::super::{Decider, Rebuilder};
use super::{assert_chain, congruent, equivalent};
use crate::calculus::{Derivation, StepId};
use crate::engines::translate::{Owner, TypingTree};
use crate::kernel::{LmRule, Logic, Name, Store, Term, TermShape, Type, TypeShape};
use crate::language::elaborate::{Method, translate};
use crate::language::source::Span;
use crate::testing::for_seeds;
use crate::testing::formulas::Fragment;
use crate::testing::typings::Assumptions;
use Lambda::*;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
enum Lambda {
    Var(usize),
    Abs(Rc<Lambda>),
    /// With the type of the argument, in a typed term.
    App(Rc<Lambda>, Rc<Lambda>, Option<Type>),
}

impl Lambda {
    /// Changes the indices that are free, under so many binders.
    fn reindex(&self, depth: usize, change: fn(usize) -> usize) -> Rc<Lambda> {
        Rc::new(match self {
            &Var(index) => Var(index.checked_sub(depth).map_or(index, |free| depth + change(free))),
            Abs(m) => Abs(m.reindex(depth + 1, change)),
            App(m, n, ty) => App(m.reindex(depth, change), n.reindex(depth, change), *ty),
        })
    }

    /// The results of one law, from left to right, at any place.
    fn rewrites(&self) -> Vec<Lambda> {
        let (function, argument, ty) = match self {
            Var(_) => return Vec::new(),
            Abs(m) => return m.rewrites().into_iter().map(|m| Abs(m.into())).collect(),
            App(m, n, ty) => (m, n, *ty),
        };
        let shifted = argument.reindex(0, |index| index + 1);
        let at_root = match &**function {
            // (λx.M)NP = (λx.(M)P)N
            App(redex, n, inner) => {
                redex.body().map(|m| App(Abs(App(m.clone(), shifted, ty).into()).into(), n.clone(), *inner))
            }
            // (λxy.M)N = λy.(λx.M)N
            Var(_) | Abs(_) => function.body().and_then(|m| m.body()).map(|m| {
                let swapped = m.reindex(0, |index| if index < 2 { 1 - index } else { index });
                Abs(App(Abs(swapped).into(), shifted, ty).into())
            }),
        };
        let left = function.rewrites().into_iter().map(|m| App(m.into(), argument.clone(), ty));
        let right = argument.rewrites().into_iter().map(|n| App(function.clone(), n.into(), ty));
        left.chain(right).chain(at_root).collect()
    }

    fn body(&self) -> Option<&Rc<Lambda>> {
        if let Abs(m) = self { Some(m) } else { None }
    }

    /// A variable is named by its level.
    fn term(&self, store: &mut Store, depth: usize) -> Term {
        let shape = match self {
            Var(index) => TermShape::Var(Name::written((depth - 1 - index) as u32)),
            Abs(m) => TermShape::Abs(Name::written(depth as u32), m.term(store, depth + 1)),
            App(m, n, _) => TermShape::App(m.term(store, depth), n.term(store, depth)),
        };
        store.term(shape)
    }

    /// The term of a simple derivation, at this node.
    fn of(tree: &TypingTree, store: &Store, id: u32, term: Term, scope: &[Name]) -> Lambda {
        let premise = |position: usize, term, scope| Lambda::of(tree, store, tree[id].premises[position], term, scope);
        match store.term_shape(term) {
            TermShape::Var(x) => Var(scope.iter().rev().position(|&y| y == x).unwrap()),
            TermShape::Abs(x, m) => Abs(premise(0, m, &[scope, &[x]].concat()).into()),
            TermShape::App(m, n) => {
                App(premise(0, m, scope).into(), premise(1, n, scope).into(), Some(tree[tree[id].premises[1]].ty))
            }
            TermShape::Mu(..)
            | TermShape::Pair(..)
            | TermShape::Let(..)
            | TermShape::Inject(..)
            | TermShape::Case(..)
            | TermShape::Unknown(_)
            | TermShape::Given(..) => panic!("the term is not simple"),
        }
    }

    fn derive(&self, store: &mut Store, steps: &mut Derivation<LmRule>, ty: Type, scope: &[Name]) -> StepId {
        let (rule, premises) = match (self, store.type_shape(ty).unwrap()) {
            (Var(index), _) => (LmRule::Var { name: scope[scope.len() - 1 - index], ty }, vec![]),
            (Abs(m), TypeShape::Arrow(a, b)) => {
                let name = store.fresh();
                (LmRule::Abs { name, ty: a }, vec![m.derive(store, steps, b, &[scope, &[name]].concat())])
            }
            (&App(ref m, ref n, Some(a)), _) => {
                let function = store.make_type(TypeShape::Arrow(a, ty)).unwrap();
                (LmRule::App, vec![m.derive(store, steps, function, scope), n.derive(store, steps, a, scope)])
            }
            (Abs(_) | App(_, _, None), _) => panic!("{self:?} is ill-typed"),
        };
        steps.push(rule, &premises)
    }
}

/// All terms of this many nodes over so many free variables.
fn terms(size: usize, free: usize) -> Vec<Rc<Lambda>> {
    if size == 1 {
        return (0..free).map(|index| Var(index).into()).collect();
    }
    let mut all: Vec<_> = terms(size - 1, free + 1).into_iter().map(|m| Abs(m).into()).collect();
    for left in 1..size - 1 {
        let arguments = terms(size - 1 - left, free);
        for m in terms(left, free) {
            all.extend(arguments.iter().map(|n| App(m.clone(), n.clone(), None).into()));
        }
    }
    all
}

/// The laws keep the size of a term, so rewriting all terms of one size gives the classes exactly.
#[test]
fn on_all_small_terms_sigma_agrees_with_exhaustive_rewriting() {
    let store = &mut Store::default();
    let decider = &mut Decider::default();
    let terms = terms(9, 1);
    let positions: FxHashMap<&Lambda, usize> = terms.iter().map(|m| &**m).zip(0..).collect();
    let mut rewritten = UnionFind::new(terms.len());
    for (position, m) in terms.iter().enumerate() {
        for n in &m.rewrites() {
            rewritten.union(position, positions[n]);
        }
    }
    let mut root_of = FxHashMap::default();
    let mut class_of = FxHashMap::default();
    for (m, root) in terms.iter().zip(rewritten.into_labeling()) {
        let term = m.term(store, 1);
        let (class, _) = decider.normalise(store, term).unwrap();
        assert_eq!(
            (*root_of.entry(class).or_insert(root), *class_of.entry(root).or_insert(class)),
            (root, class),
            "{m:?}"
        );
    }
    assert!(class_of.len() + 1000 < terms.len(), "{} classes of {} terms", class_of.len(), terms.len());
}

#[test]
fn a_term_of_any_kind_is_equivalent_to_its_normal_form() {
    for_seeds(150, |generator| {
        let names = generator.names(["x", "y", "z"]);
        let term = generator.term(&names, 4);
        let tables = generator.fixture.tables();
        let flat = tables.store.flatten_term(term).unwrap();
        let normal = Rebuilder::new(&mut tables.store, &flat).term(&mut tables.store, flat.root()).unwrap();
        assert_chain(&mut tables.store, &mut tables.decider, term.into(), normal.into());
    });
}

#[test]
fn equivalent_simply_typed_terms_have_congruent_simple_translations() {
    let mut changed = 0;
    for_seeds(80, |generator| {
        let typing = generator.typing(Fragment::Simple, Logic::Intuitionistic, Assumptions::Any, 3).typing;
        let tables = generator.fixture.tables();
        let statement = tables.store.typing(typing).clone();
        let scope: Vec<_> = statement.hypotheses.iter().map(|&(name, _)| name).collect();
        let tree = TypingTree::of(&mut tables.store, &tables.archive, Owner::Typing(typing)).unwrap();
        let start = Lambda::of(&tree, &tables.store, tree.root(), statement.term, &scope);
        let mut end = start.clone();
        for _ in 0..6 {
            end = generator.rng.choice(end.rewrites()).unwrap_or(end);
        }
        if start != end {
            changed += 1;
        }

        let mut steps = Derivation::default();
        end.derive(&mut tables.store, &mut steps, statement.ty, &scope);
        let other = tables.archive.replay_typing(&mut tables.store, steps, statement.clone()).unwrap();
        assert!(equivalent(&tables.store, &mut tables.decider, statement.term, tables.store.typing(other).term));
        let [first, second] = [typing, other].map(|typing| {
            let translated = generator
                .fixture
                .elaborate(|elaborator| translate(elaborator, typing, &Method::Simple, Span::default()));
            let (translation, _) = translated.unwrap();
            let (_, _, lemma) = translation.parts();
            generator.store().lemma(lemma).clone()
        });
        let [from, to] = [&second, &first].map(|judgement| judgement.entries[scope.len()].channels.iter().copied());
        let renamed = generator.store().rename(&Vec::from_iter(from.zip(to)), second.process);
        assert!(congruent(generator.store(), first.process, renamed));
    });
    assert!(changed > 40, "only {changed} terms were rewritten");
}
