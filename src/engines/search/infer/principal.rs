//! The typing of a term of which no type is stated.

use super::Untypable;
use super::problem::TypingProblem;
use super::walk::{Walk, WalkStrategy};
use crate::calculus::{Derivation, Names};
use crate::kernel::{Checked, LmJudgement, LmRule, Name, Sort, Store, Term, Type, TypeShape};

/// Names the unknowns that are left, as they are met: `A` to `Z`, then `A1` to `Z1`, and so on.
struct UnknownNamer<'a> {
    names: &'a mut Names,
    given: usize,
}

impl UnknownNamer<'_> {
    fn next_variable(&mut self, store: &mut Store) -> Checked<Type> {
        let letter = char::from(b'A' + (self.given % 26) as u8);
        let round = self.given / 26;
        self.given += 1;
        let text = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
        store.make_type(TypeShape::Variable(self.names.intern(&text)))
    }

    /// The types that a walk found for the variables of one sort.
    fn declarations(&mut self, problem: &TypingProblem, walk: &mut Walk, sort: Sort) -> Checked<Vec<(Name, Type)>> {
        let mut declarations = Vec::new();
        for name in problem.variables(sort) {
            if let Some(node) = walk.scope.get((sort, name)) {
                let ty = walk.graph.resolve(walk.store, node, &mut |store| self.next_variable(store))?;
                declarations.push((name, ty));
            }
        }
        Ok(declarations)
    }
}

/// The most general simple typing of a term, over the variables `A`, `B`, `C`…, and its derivation.
pub fn principal(
    store: &mut Store,
    names: &mut Names,
    term: Term,
) -> Checked<Result<(LmJudgement, Derivation<LmRule>), Untypable>> {
    store.term_extent(term).within_limits()?;
    let problem = TypingProblem::untyped(store, term);
    let mut attempt = problem.attempt(store, WalkStrategy::Never, usize::MAX)?;
    if !attempt.succeeded() {
        return Ok(Err(problem.diagnose(store)?));
    }
    let walk = &mut attempt.walk;
    let mut lettering = UnknownNamer { names, given: 0 };
    let hypotheses = lettering.declarations(&problem, walk, Sort::Lambda)?;
    let ty = walk.graph.resolve(walk.store, attempt.ty, &mut |store| lettering.next_variable(store))?;
    let continuations = lettering.declarations(&problem, walk, Sort::Mu)?;
    let filler = walk.store.make_type(TypeShape::Variable(names.intern("A")))?;
    let derivation = attempt.derivation(filler)?;
    Ok(Ok((LmJudgement { hypotheses, term, ty, continuations }, derivation)))
}
