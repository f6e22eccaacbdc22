//! A bound λ-variable may have the name of a μ-variable, but a line cannot declare both: one of them is renamed.

use super::lines::Unit;
use super::outline::{Node, nodes};
use super::typings::{self, Variable};
use crate::kernel::{LmJudgement, Name, Sort, Store, Term, TermShape};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// The free variables of the last unit keep their names.
pub fn separate_sorts(store: &mut Store, units: &mut [Unit<LmJudgement>]) {
    let Some(Unit { statement, .. }) = units.last() else { return };
    let mut renaming = Renaming::default();
    for LmJudgement { hypotheses, continuations, .. } in
        units.iter().flat_map(|unit| nodes(&unit.outline)).map(|node| &node.judgement)
    {
        let continuations: FxHashSet<_> = continuations.iter().map(|&(name, _)| name).collect();
        for &(name, _) in hypotheses.iter().filter(|(name, _)| continuations.contains(name)) {
            let is_free = statement.continuations.iter().any(|&(free, _)| free == name);
            let variable = (if is_free { Sort::Lambda } else { Sort::Mu }, name);
            renaming.names.entry(variable).or_insert_with(|| store.fresh_like(name));
        }
    }
    if renaming.names.is_empty() {
        return;
    }
    for unit in units {
        renaming.judgement(store, &mut unit.statement);
        let mut pending: Vec<_> = unit.outline.iter_mut().collect();
        while let Some(Node { judgement, premises, .. }) = pending.pop() {
            renaming.judgement(store, judgement);
            pending.extend(premises);
        }
    }
}

/// Gives fresh names to some variables, wherever they are free or bound.
#[derive(Default)]
struct Renaming {
    names: FxHashMap<Variable, Name>,
    done: FxHashMap<Term, Term>,
}

impl Renaming {
    fn name(&self, sort: Sort, name: Name) -> Name {
        self.names.get(&(sort, name)).copied().unwrap_or(name)
    }

    fn judgement(&mut self, store: &mut Store, judgement: &mut LmJudgement) {
        let term = self.term(store, judgement.term);
        let context = judgement.context().map(|((sort, name), ty)| ((sort, self.name(sort, name)), ty));
        *judgement = typings::judgement(context, term, judgement.ty);
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Term {
        deeper(|| {
            if let Some(&done) = self.done.get(&term) {
                return done;
            }
            let shape = store.term_shape(term);
            let parts: Vec<_> = shape.children().map(|(child, _)| self.term(store, child)).collect();
            let lambda = |name| self.name(Sort::Lambda, name);
            let renamed = store.term(match shape {
                TermShape::Var(x) => TermShape::Var(lambda(x)),
                TermShape::Abs(x, _) => TermShape::Abs(lambda(x), parts[0]),
                TermShape::App(..) => TermShape::App(parts[0], parts[1]),
                TermShape::Mu(a, b, _) => TermShape::Mu(self.name(Sort::Mu, a), self.name(Sort::Mu, b), parts[0]),
                TermShape::Pair(..) => TermShape::Pair(parts[0], parts[1]),
                TermShape::Let(x, y, ..) => TermShape::Let(lambda(x), lambda(y), parts[0], parts[1]),
                TermShape::Inject(side, _) => TermShape::Inject(side, parts[0]),
                TermShape::Case(_, (x, _), (y, _)) => {
                    TermShape::Case(parts[0], (lambda(x), parts[1]), (lambda(y), parts[2]))
                }
            });
            *self.done.entry(term).or_insert(renamed)
        })
    }
}
