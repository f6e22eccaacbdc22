//! A bound λ-variable may have the name of a μ-variable, but a line cannot declare both: one of them is renamed.

use super::needed::NamedOutline;
use super::outline::{ProofTree, nodes};
use super::typings::Variable;
use crate::calculus::expression::lm_judgement;
use crate::kernel::{LmJudgement, Name, Sort, Store, Term, TermShape};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// The free variables of the last item keep their names.
pub fn separate_sorts(store: &mut Store, items: &mut [NamedOutline<LmJudgement>]) {
    let Some(NamedOutline { statement, .. }) = items.last() else { return };
    let mut renaming = VariableRenaming::default();
    for node in items.iter().flat_map(|item| nodes(&item.outline)) {
        let continuations: FxHashSet<_> = node.judgement.continuations.iter().map(|&(name, _)| name).collect();
        for &(name, _) in node.judgement.hypotheses.iter().filter(|(name, _)| continuations.contains(name)) {
            let is_free_continuation = statement.continuations.iter().any(|&(free, _)| free == name);
            let sort = if is_free_continuation { Sort::Lambda } else { Sort::Mu };
            renaming.names.entry((sort, name)).or_insert_with(|| store.fresh_like(name));
        }
    }
    if renaming.names.is_empty() {
        return;
    }
    for item in items {
        let supposed = item.premises.iter_mut().flat_map(|premises| &mut premises.judgements);
        for stated in supposed.chain([&mut item.statement]) {
            renaming.judgement(store, stated);
        }
        let mut pending: Vec<_> = item.outline.iter_mut().collect();
        while let Some(ProofTree { judgement, premises, .. }) = pending.pop() {
            renaming.judgement(store, judgement);
            pending.extend(premises);
        }
    }
}

/// Gives fresh names to some variables, wherever they are free or bound.
#[derive(Default)]
struct VariableRenaming {
    names: FxHashMap<Variable, Name>,
    done: FxHashMap<Term, Term>,
}

impl VariableRenaming {
    fn name(&self, sort: Sort, name: Name) -> Name {
        self.names.get(&(sort, name)).copied().unwrap_or(name)
    }

    fn judgement(&mut self, store: &mut Store, judgement: &mut LmJudgement) {
        let term = self.term(store, judgement.term);
        let context = judgement.context().map(|((sort, name), ty)| ((sort, self.name(sort, name)), ty));
        *judgement = lm_judgement(context, term, judgement.ty);
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Term {
        deeper(|| {
            if let Some(&done) = self.done.get(&term) {
                return done;
            }
            let shape = store.term_shape(term);
            let mut parts = Vec::new();
            for (child, _) in shape.children() {
                parts.push(self.term(store, child));
            }
            let lambda = |name| self.name(Sort::Lambda, name);
            let renamed = store.term(match shape {
                TermShape::Var(x) => TermShape::Var(lambda(x)),
                TermShape::Abs(x, _) => TermShape::Abs(lambda(x), parts[0]),
                TermShape::App(..) => TermShape::App(parts[0], parts[1]),
                TermShape::Mu(a, b, _) => TermShape::Mu(self.name(Sort::Mu, a), self.name(Sort::Mu, b), parts[0]),
                TermShape::Pair(..) => TermShape::Pair(parts[0], parts[1]),
                TermShape::Let(x, y, ..) => TermShape::Let(lambda(x), lambda(y), parts[0], parts[1]),
                TermShape::Unknown(_) => shape,
                TermShape::Given(_, sort, x) => TermShape::Given(parts[0], sort, self.name(sort, x)),
                TermShape::Inject(side, _) => TermShape::Inject(side, parts[0]),
                TermShape::Case(_, (x, _), (y, _)) => {
                    TermShape::Case(parts[0], (lambda(x), parts[1]), (lambda(y), parts[2]))
                }
            });
            self.done.insert(term, renamed);
            renamed
        })
    }
}
