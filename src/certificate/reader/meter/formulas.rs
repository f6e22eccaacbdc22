//! The cost of substituting in formulas, and of searching them.

use super::{Meter, Read};
use crate::kernel::{Atom, Formula, Name, Shape, Store, Type};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// What is put for some atoms and families.
pub type Images = FxHashMap<Atom, Formula>;

pub fn type_images(types: &[(Name, Type)]) -> Images {
    types.iter().map(|&(name, ty)| (Atom::of_type(name), ty)).collect()
}

/// The parts of a formula that a substitution makes anew.
#[derive(Clone, Copy)]
pub enum Rebuilt<'i> {
    /// Those that are not closed.
    OpenParts,
    AllParts(&'i Images),
}

/// The subformulas that a traversal has met, each under so many binders, with its answer for them.
type Met = FxHashMap<(Formula, u32), u64>;

impl Meter {
    /// A binder that closes a formula has its variables checked.
    pub fn binding(&mut self, store: &Store, body: Formula) -> Read<()> {
        if store.loose(body) == 1 { self.rewriting(store, body, Rebuilt::OpenParts) } else { Ok(()) }
    }

    /// Putting a formula for the variable of a binder.
    pub(super) fn opening(&mut self, store: &Store, formula: Formula) -> Read<()> {
        for body in store.shape(formula).children() {
            self.rewriting(store, body, Rebuilt::OpenParts)?;
        }
        Ok(())
    }

    pub(super) fn substituting(
        &mut self,
        store: &Store,
        formulas: impl IntoIterator<Item = Formula>,
        images: &Images,
    ) -> Read<()> {
        if images.is_empty() {
            return Ok(());
        }
        for formula in formulas {
            self.rewriting(store, formula, Rebuilt::AllParts(images))?;
        }
        Ok(())
    }

    pub(super) fn rewriting(&mut self, store: &Store, formula: Formula, rebuilt: Rebuilt) -> Read<()> {
        let unchecked = self.rebuild(store, formula, 0, rebuilt, &mut Met::default())?;
        self.visit(unchecked)
    }

    /// Returns the number of parts, with sharing written out, that the kernel checks when a binder around closes them.
    fn rebuild(&mut self, store: &Store, formula: Formula, depth: u32, rebuilt: Rebuilt, met: &mut Met) -> Read<u64> {
        deeper(|| {
            let is_closed = store.loose(formula) == 0;
            if is_closed && matches!(rebuilt, Rebuilt::OpenParts) {
                return Ok(0);
            }
            if let Some(&known) = met.get(&(formula, depth)) {
                return Ok(known);
            }
            self.build(1)?;
            let shape = store.shape(formula);
            let inner_depth = if let Shape::Binder(..) = shape { depth + 1 } else { depth };
            let mut unchecked = 0_u64;
            for child in shape.children() {
                unchecked = unchecked.saturating_add(self.rebuild(store, child, inner_depth, rebuilt, met)?);
            }
            if let (Shape::Family { family, .. }, Rebuilt::AllParts(images)) = (shape, rebuilt)
                && let Some(&function) = images.get(&family)
            {
                unchecked = self.applying(store, function, unchecked)?;
            }
            unchecked = unchecked.saturating_add(1);
            if is_closed {
                self.visit(unchecked)?;
                unchecked = 0;
            }
            met.insert((formula, depth), unchecked);
            Ok(unchecked)
        })
    }

    /// Opening `∀X.A` with an argument that has so many open parts. Those are shifted anew for each `X` in `A`. Returns
    /// the number of open parts in the outcome.
    fn applying(&mut self, store: &Store, function: Formula, open_parts: u64) -> Read<u64> {
        let Shape::Binder(_, _, body) = store.shape(function) else { return Ok(0) };
        let own = self.rebuild(store, body, 0, Rebuilt::OpenParts, &mut Met::default())?;
        let shifted = occurrences(store, body, 0, &mut Met::default()).saturating_mul(open_parts);
        self.build(shifted)?;
        Ok(own.saturating_add(shifted))
    }

    /// Opening `general`, and searching it and the rest for the eigenvariable.
    pub(super) fn generalising(
        &mut self,
        store: &Store,
        general: Formula,
        atom: Atom,
        mut rest: Vec<Formula>,
    ) -> Read<()> {
        self.opening(store, general)?;
        rest.push(general);
        self.searching(store, atom, rest)
    }

    pub(super) fn searching(&mut self, store: &Store, atom: Atom, mut formulas: Vec<Formula>) -> Read<()> {
        let mut met = FxHashSet::default();
        while let Some(formula) = formulas.pop() {
            self.visit(1)?;
            if store.may_contain(formula, atom) && met.insert(formula) {
                formulas.extend(store.shape(formula).children());
            }
        }
        Ok(())
    }
}

/// How often a variable stands in a formula that is bound beyond `depth` binders around it, with sharing written out.
fn occurrences(store: &Store, formula: Formula, depth: u32, met: &mut Met) -> u64 {
    deeper(|| {
        if store.loose(formula) <= depth {
            return 0;
        }
        if let Some(&known) = met.get(&(formula, depth)) {
            return known;
        }
        let shape = store.shape(formula);
        let inner_depth = if let Shape::Binder(..) = shape { depth + 1 } else { depth };
        let mut found = u64::from(matches!(shape, Shape::Bound { .. }));
        for child in shape.children() {
            found += occurrences(store, child, inner_depth, met);
        }
        met.insert((formula, depth), found);
        found
    })
}
