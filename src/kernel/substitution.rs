//! Substitution in formulas. What is put in is always closed, so nothing is shifted and nothing is captured.

use super::{Atom, Binder, Checked, Formula, Refusal, Shape, Store, require, require_arity};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// Says what a subformula under so many binders becomes, or `None` to look inside it.
pub type Visitor<'v> = dyn FnMut(&mut Store, Formula, u32) -> Checked<Option<Formula>> + 'v;

impl Store {
    /// Rebuilds a formula with the parts that `visit` replaces. A shared part is visited once.
    pub fn rewrite(&mut self, formula: Formula, visit: &mut Visitor) -> Checked<Formula> {
        self.rewrite_under(formula, 0, visit, &mut FxHashMap::default())
    }

    fn rewrite_under(
        &mut self,
        formula: Formula,
        depth: u32,
        visit: &mut Visitor,
        done: &mut FxHashMap<(Formula, u32), Formula>,
    ) -> Checked<Formula> {
        deeper(|| {
            if let Some(&known) = done.get(&(formula, depth)) {
                return Ok(known);
            }
            if let Some(replacement) = visit(self, formula, depth)? {
                return Ok(replacement);
            }
            let shape = self.shape(formula);
            let mut inside = |child, binders| self.rewrite_under(child, depth + binders, visit, done);
            let shape = match shape {
                Shape::Atom { .. } | Shape::Bound { .. } => return Ok(formula),
                Shape::Binary(connective, a, b) => Shape::Binary(connective, inside(a, 0)?, inside(b, 0)?),
                Shape::Modal(modality, a) => Shape::Modal(modality, inside(a, 0)?),
                Shape::Binder(binder, variable, a) => Shape::Binder(binder, variable, inside(a, 1)?),
            };
            let rebuilt = self.formula(shape)?;
            done.insert((formula, depth), rebuilt);
            Ok(rebuilt)
        })
    }

    /// `A[B/X]`, for a closed formula that binds `X` in `A`, where ar(B) = ar(X).
    pub fn open(&mut self, formula: Formula, witness: Formula) -> Checked<Formula> {
        let Shape::Binder(binder, variable, body) = self.shape(formula) else { return Err(Refusal::Shape) };
        self.require_closed(formula)?;
        self.require_closed(witness)?;
        require_arity(variable.arity, self.arity(witness))?;
        // The variable of `ν` is stored dualised.
        let witness = witness.dual_if(binder == Binder::Nu);
        self.rewrite(body, &mut |store, part, depth| {
            // Under `depth` binders, only the variable of the outermost one is loose.
            if store.loose(part) <= depth {
                return Ok(Some(part));
            }
            let Shape::Bound { dual, .. } = store.shape(part) else { return Ok(None) };
            Ok(Some(witness.dual_if(dual)))
        })
    }

    /// [`Store::open`], for a formula that must start with this binder.
    pub(super) fn instantiate(&mut self, binder: Binder, formula: Formula, witness: Formula) -> Checked<Formula> {
        require(matches!(self.shape(formula), Shape::Binder(found, ..) if found == binder), Refusal::Shape)?;
        self.open(formula, witness)
    }

    /// `A[μX.A/X]`, and likewise for `ν`.
    pub fn unfold(&mut self, formula: Formula) -> Checked<Formula> {
        require(matches!(self.shape(formula), Shape::Binder(Binder::Mu | Binder::Nu, ..)), Refusal::Shape)?;
        self.open(formula, formula)
    }

    /// Replaces atoms, all at once, by closed formulas of their arities.
    pub fn substitute(&mut self, formula: Formula, atoms: &FxHashMap<Atom, Formula>) -> Checked<Formula> {
        if atoms.is_empty() {
            return Ok(formula);
        }
        self.rewrite(formula, &mut |store, part, _| {
            let Shape::Atom { atom, dual } = store.shape(part) else { return Ok(None) };
            let Some(&replacement) = atoms.get(&atom) else { return Ok(Some(part)) };
            store.require_closed(replacement)?;
            require_arity(atom.arity, store.arity(replacement))?;
            Ok(Some(replacement.dual_if(dual)))
        })
    }

    /// Whether the atom is free in any of the formulas.
    pub fn occurs(&self, atom: Atom, formulas: impl IntoIterator<Item = Formula>) -> bool {
        let mut pending: Vec<_> = formulas.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(formula) = pending.pop() {
            if !self.may_contain(formula, atom) {
                continue;
            }
            let shape = self.shape(formula);
            if matches!(shape, Shape::Atom { atom: found, .. } if found == atom) {
                return true;
            }
            if seen.insert(formula) {
                pending.extend(shape.children());
            }
        }
        false
    }

    /// The conditions of every generalisation: `general` is `∀X.A`, `premise` is `A[Y/X]`, and `Y` is free neither
    /// in `general` nor in the rest of the conclusion.
    pub(super) fn generalise(
        &mut self,
        premise: Formula,
        general: Formula,
        eigenvariable: Atom,
        rest: impl IntoIterator<Item = Formula>,
    ) -> Checked<()> {
        let variable = self.atom(eigenvariable)?;
        let instance = self.instantiate(Binder::Forall, general, variable)?;
        self.require_same(premise, instance)?;
        require(!self.occurs(eigenvariable, rest.into_iter().chain([general])), Refusal::Eigenvariable)
    }
}
