//! Matches a formula against a pattern, to read off the instance of a lemma or the witness of a quantifier.

use super::Elaborator;
use crate::calculus::expression::System;
use crate::kernel::{Atom, Checked, Formula, Refusal, Shape, Store};
use crate::language::report::Fault;
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// Which atoms of a pattern may stand for something else.
#[derive(Clone, Copy, Default, PartialEq)]
enum Unknowns {
    #[default]
    All,
    Only(Atom),
    None,
}

#[derive(Default)]
pub struct FormulaMatcher {
    unknowns: Unknowns,
    values: FxHashMap<Atom, Formula>,
    /// In the order in which they were found.
    pub bindings: Vec<(Atom, Formula)>,
    /// Formulas share their parts, so each pair is looked at once.
    matched: FxHashSet<(Formula, Formula)>,
}

#[derive(Clone, Copy)]
pub enum Mismatch {
    /// The smallest closed parts that differ: the pattern's, then the target's.
    Parts(Formula, Formula),
    /// The atom would stand for both.
    Conflict(Atom, Formula, Formula),
    Arity(Atom, Formula),
}

impl FormulaMatcher {
    pub fn matches(&mut self, store: &Store, pattern: Formula, target: Formula) -> Result<(), Mismatch> {
        deeper(|| {
            if !self.matched.insert((pattern, target)) {
                return Ok(());
            }
            let own = store.shape(pattern);
            let other = store.shape(target);
            if let Shape::Atom { atom, dual } = own
                && (self.unknowns == Unknowns::All || self.unknowns == Unknowns::Only(atom))
                && store.loose(target) == 0
            {
                return self.assign(store, atom, target.dual_if(dual));
            }
            if !is_same_layer(own, other) {
                return Err(Mismatch::Parts(pattern, target));
            }
            for (own_part, other_part) in own.children().zip(other.children()) {
                match self.matches(store, own_part, other_part) {
                    // A part with a loose variable cannot be shown on its own.
                    Err(Mismatch::Parts(a, b)) if store.loose(a) > 0 || store.loose(b) > 0 => {
                        return Err(Mismatch::Parts(pattern, target));
                    }
                    matched => matched?,
                }
            }
            Ok(())
        })
    }

    fn assign(&mut self, store: &Store, atom: Atom, value: Formula) -> Result<(), Mismatch> {
        match self.values.get(&atom) {
            Some(&earlier) if store.same(earlier, value) => Ok(()),
            Some(&earlier) => Err(Mismatch::Conflict(atom, earlier, value)),
            None if store.arity(value) != atom.arity => Err(Mismatch::Arity(atom, value)),
            None => {
                self.values.insert(atom, value);
                self.bindings.push((atom, value));
                Ok(())
            }
        }
    }
}

/// Whether two formulas are alike but for their subformulas.
fn is_same_layer(own: Shape, other: Shape) -> bool {
    match own {
        Shape::Atom { .. } | Shape::Bound { .. } | Shape::Context(_) => own == other,
        Shape::Family { family, dual, .. } => {
            matches!(other, Shape::Family { family: found, dual: is_dual, .. } if found == family && is_dual == dual)
        }
        Shape::Binary(connective, ..) => matches!(other, Shape::Binary(found, ..) if found == connective),
        Shape::Modal(modality, _) => matches!(other, Shape::Modal(found, _) if found == modality),
        Shape::Binder(binder, x, _) => {
            matches!(other, Shape::Binder(found, y, _) if found == binder && x.arity == y.arity)
        }
    }
}

/// The `B` for which `instance` is `A[B/X]`, where `quantified` binds `X` in `A`. If `X` is not used, a fresh atom.
pub fn witness_of(store: &mut Store, quantified: Formula, instance: Formula) -> Checked<Result<Formula, Mismatch>> {
    let Shape::Binder(_, variable, _) = store.shape(quantified) else { return Err(Refusal::Shape) };
    let atom = Atom { name: store.fresh_like(variable.name), ..variable };
    let placeholder = store.atom(atom)?;
    let pattern = store.open(quantified, placeholder)?;
    let mut matcher = FormulaMatcher { unknowns: Unknowns::Only(atom), ..FormulaMatcher::default() };
    if let Err(mismatch) = matcher.matches(store, pattern, instance) {
        return Ok(Err(mismatch));
    }
    Ok(Ok(matcher.values.get(&atom).copied().unwrap_or(placeholder)))
}

/// Adds why a pattern did not match.
pub fn explain_mismatch(elaborator: &Elaborator, system: System, fault: Fault, mismatch: Mismatch) -> Fault {
    let show = |formula| elaborator.show(system, formula);
    let reason = match mismatch {
        Mismatch::Parts(a, b) => {
            // Left of an arrow, the parts of a stored type are dualised.
            let dual = system == System::Lm && elaborator.store.type_shape(a).is_err();
            format!("`{}` does not match `{}`", show(a.dual_if(dual)), show(b.dual_if(dual)))
        }
        Mismatch::Conflict(atom, a, b) => {
            format!("`{}` would be both `{}` and `{}`", elaborator.text(atom.name), show(a), show(b))
        }
        Mismatch::Arity(atom, value) => {
            let name = elaborator.text(atom.name);
            let arity = elaborator.store.arity(value);
            format!("`{name}` has arity {}, and would be `{}`, of arity {arity}", atom.arity, show(value))
        }
    };
    fault.fact("because", reason)
}

/// Adds two formulas that should be equal, under their headings. If they are long, adds where they differ too.
pub fn contrast(elaborator: &Elaborator, system: System, mut fault: Fault, sides: [(&str, Formula); 2]) -> Fault {
    const SHORT: usize = 40;
    let mut is_long = false;
    for (heading, formula) in sides {
        let text = elaborator.show(system, formula);
        is_long |= text.chars().count() > SHORT;
        fault = fault.fact(heading, text);
    }
    let [(_, first), (_, second)] = sides;
    let mut matcher = FormulaMatcher { unknowns: Unknowns::None, ..FormulaMatcher::default() };
    if is_long
        && let Err(mismatch @ Mismatch::Parts(part, _)) = matcher.matches(elaborator.store, first, second)
        && part != first
    {
        return explain_mismatch(elaborator, system, fault, mismatch);
    }
    fault
}
