//! Substitution in formulas. What is put for an atom or a bound variable is closed, so nothing is captured.
//!
//! What is put for a family `F` is a closed formula `∀X.A`, read as a function: `F(B)` becomes `A[B/X]`. That `B` may
//! stand under binders, and is the one thing that is ever shifted.
//!
//! An atom and a family are unrelated even if they have one name and arity: no binder binds a family, and
//! [`Store::occurs`] does not count it. A substitution then puts one formula for both, which is one instance among others.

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
            if shape.children().next().is_none() {
                return Ok(formula);
            }
            let inner = if let Shape::Binder(..) = shape { depth + 1 } else { depth };
            let shape = shape.try_map(|child| self.rewrite_under(child, inner, visit, done))?;
            let rebuilt = self.formula(shape)?;
            done.insert((formula, depth), rebuilt);
            Ok(rebuilt)
        })
    }

    /// The same formula under this many more binders.
    pub fn shift(&mut self, formula: Formula, binders: u32) -> Checked<Formula> {
        self.rewrite(formula, &mut |store, part, depth| {
            if binders == 0 || store.loose(part) <= depth {
                return Ok(Some(part));
            }
            let Shape::Bound { index, arity, dual } = store.shape(part) else { return Ok(None) };
            let index = index.checked_add(binders).ok_or(Refusal::TooDeep)?;
            store.formula(Shape::Bound { index, arity, dual }).map(Some)
        })
    }

    /// `A[B/X]`, for a closed formula that binds `X` in `A`, and a closed `B` of the arity of `X`.
    pub fn open(&mut self, formula: Formula, witness: Formula) -> Checked<Formula> {
        require(matches!(self.shape(formula), Shape::Binder(..)), Refusal::Shape)?;
        self.require_closed(witness)?;
        self.open_under_binders(formula, witness)
    }

    /// [`Store::open`], for a `B` that need not be closed.
    fn open_under_binders(&mut self, formula: Formula, witness: Formula) -> Checked<Formula> {
        let Shape::Binder(binder, variable, body) = self.shape(formula) else { return Err(Refusal::Shape) };
        self.require_closed(formula)?;
        require_arity(variable.arity, self.arity(witness))?;
        // The variable of `ν` is stored dualised.
        let witness = witness.dual_if(binder == Binder::Nu);
        self.rewrite(body, &mut |store, part, depth| {
            // Under `depth` binders, only the variable of the outermost one is loose.
            if store.loose(part) <= depth {
                return Ok(Some(part));
            }
            let Shape::Bound { dual, .. } = store.shape(part) else { return Ok(None) };
            store.shift(witness.dual_if(dual), depth).map(Some)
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

    /// Replaces atoms and families, all at once, by closed formulas of their arities.
    pub fn substitute(&mut self, formula: Formula, atoms: &FxHashMap<Atom, Formula>) -> Checked<Formula> {
        if atoms.is_empty() {
            return Ok(formula);
        }
        self.substitute_once(formula, atoms, &mut FxHashMap::default())
    }

    /// `done` has the parts that have been met, so that a shared one is rebuilt once.
    fn substitute_once(
        &mut self,
        formula: Formula,
        atoms: &FxHashMap<Atom, Formula>,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Checked<Formula> {
        deeper(|| {
            if let Shape::Atom { atom, dual } = self.shape(formula) {
                return Ok(self.replacement(atom, atoms)?.map_or(formula, |replacement| replacement.dual_if(dual)));
            }
            if let Some(&known) = done.get(&formula) {
                return Ok(known);
            }
            let shape = self.shape(formula).try_map(|child| self.substitute_once(child, atoms, done))?;
            let rebuilt = if let Shape::Family { family, argument, dual } = shape
                && let Some(function) = self.replacement(family, atoms)?
            {
                require(matches!(self.shape(function), Shape::Binder(Binder::Forall, ..)), Refusal::Shape)?;
                self.open_under_binders(function, argument)?.dual_if(dual)
            } else {
                self.formula(shape)?
            };
            done.insert(formula, rebuilt);
            Ok(rebuilt)
        })
    }

    fn replacement(&self, atom: Atom, atoms: &FxHashMap<Atom, Formula>) -> Checked<Option<Formula>> {
        let Some(&replacement) = atoms.get(&atom) else { return Ok(None) };
        self.require_closed(replacement)?;
        require_arity(atom.arity, self.arity(replacement))?;
        Ok(Some(replacement))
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
