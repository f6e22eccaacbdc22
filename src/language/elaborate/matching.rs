//! Matches a formula against a pattern, to read off the instance of a lemma or the witness of a quantifier.
//!
//! A family `F(A)` of a pattern is left until all else is matched. `∀X. F(X)` shows what `F` is, and then `F(A)` shows
//! what `A` is. Where nothing shows `F`, it is taken to have its argument wherever that stands in the target. If
//! the argument is not known either, it is taken to be the part in which the target differs from another of `F`.

use super::Elaborator;
use crate::calculus::expression::{System, atoms_of, bind};
use crate::calculus::word;
use crate::kernel::{Atom, Binder, Checked, Formula, Refusal, Shape, Store};
use crate::language::report::Fault;
use crate::memory::deeper;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Which atoms of a pattern may stand for something else.
#[derive(Clone, Copy, Default, PartialEq)]
enum Unknowns {
    #[default]
    All,
    Only(Atom),
    None,
}

#[derive(Clone, Default)]
pub struct FormulaMatcher {
    unknowns: Unknowns,
    values: FxHashMap<Atom, Formula>,
    /// In the order in which they were found.
    pub bindings: Vec<(Atom, Formula)>,
    /// Formulas share their parts, so each pair is looked at once.
    matched: FxHashSet<(Formula, Formula)>,
    /// The parts of the patterns that are families, with their targets.
    families: Vec<(Formula, Formula)>,
    /// The whole patterns with their targets, from the first that has a family on.
    unverified: Vec<(Formula, Formula)>,
    /// The families that were taken to be constant, only because nothing showed their argument.
    guessed: Vec<Atom>,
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
    pub fn values(&self) -> &FxHashMap<Atom, Formula> {
        &self.values
    }

    pub fn knows(&self, atom: Atom) -> bool {
        self.values.contains_key(&atom)
    }

    /// Whether the targets have settled what it stands for.
    pub fn was_shown(&self, atom: Atom) -> bool {
        self.knows(atom) && !self.guessed.contains(&atom)
    }

    /// For an atom or a family that it does not know yet.
    pub fn give(&mut self, atom: Atom, value: Formula) {
        self.values.insert(atom, value);
        self.bindings.push((atom, value));
    }

    /// The families of the pattern are matched only by [`FormulaMatcher::finish`].
    pub fn matches(&mut self, store: &Store, pattern: Formula, target: Formula) -> Result<(), Mismatch> {
        self.match_parts(store, pattern, target)?;
        if !self.families.is_empty() {
            self.unverified.push((pattern, target));
        }
        Ok(())
    }

    /// Finds what the families stand for, after all patterns have been matched.
    pub fn finish(&mut self, store: &mut Store) -> Result<(), Mismatch> {
        while let Some(position) = self.most_telling(store) {
            let (pattern, target) = self.families.remove(position);
            self.match_family(store, pattern, target).unwrap_or(Err(Mismatch::Parts(pattern, target)))?;
        }
        // Those were guesses.
        for (pattern, target) in std::mem::take(&mut self.unverified) {
            let instance = store.substitute(pattern, &self.values).map_err(|_| Mismatch::Parts(pattern, target))?;
            if !store.same(instance, target) {
                return Err(Mismatch::Parts(instance, target));
            }
        }
        Ok(())
    }

    /// The position of a family that is known, or else of one on a bound variable, or else on a known argument.
    fn most_telling(&self, store: &Store) -> Option<usize> {
        let doubt = |&(pattern, _): &(Formula, Formula)| {
            let Shape::Family { family, argument, .. } = store.shape(pattern) else { return None };
            let is_on_variable = matches!(store.shape(argument), Shape::Bound { .. });
            Some((!self.knows(family), !is_on_variable, !self.knows_all(store, argument)))
        };
        self.families.iter().map(doubt).position_min()
    }

    fn knows_all(&self, store: &Store, formula: Formula) -> bool {
        atoms_of(store, [formula]).into_iter().all(|atom| self.knows(atom))
    }

    fn match_family(&mut self, store: &mut Store, pattern: Formula, target: Formula) -> Checked<Result<(), Mismatch>> {
        let Shape::Family { family, argument, dual } = store.shape(pattern) else { return Err(Refusal::Shape) };
        let target = target.dual_if(dual);
        if !self.knows(family) {
            let known = if self.knows_all(store, argument) {
                Some(store.substitute(argument, &self.values)?)
            } else {
                self.varying_part(store, family, target).filter(|&part| store.arity(part) == store.arity(argument))
            };
            let is_told = store.loose(argument) > 0 || matches!(store.shape(target), Shape::Family { .. });
            if known.is_none() && !is_told {
                self.guessed.push(family);
            }
            let function = function_for(store, target, known, store.arity(argument))?;
            if let Err(mismatch) = self.assign(store, family, function) {
                return Ok(Err(mismatch));
            }
        }
        if store.loose(target) > 0 || store.loose(argument) > 0 {
            return Ok(Ok(()));
        }
        Ok(match argument_of(store, self.values[&family], target)? {
            Ok(Some(value)) => self.match_parts(store, argument, value),
            // The family does not use its argument, or the last comparison shows that it does not fit.
            Ok(None) | Err(_) => Ok(()),
        })
    }

    /// The first small part in which a target differs from the next one of its family that is not the same.
    fn varying_part(&self, store: &Store, family: Atom, target: Formula) -> Option<Formula> {
        self.families.iter().find_map(|&(pattern, other)| {
            let Shape::Family { family: own, dual, .. } = store.shape(pattern) else { return None };
            let mut exact = FormulaMatcher { unknowns: Unknowns::None, ..FormulaMatcher::default() };
            match exact.matches(store, target, other.dual_if(dual)) {
                Err(Mismatch::Parts(part, _)) if own == family && store.loose(part) == 0 => Some(part),
                Ok(()) | Err(Mismatch::Parts(..) | Mismatch::Conflict(..) | Mismatch::Arity(..)) => None,
            }
        })
    }

    fn match_parts(&mut self, store: &Store, pattern: Formula, target: Formula) -> Result<(), Mismatch> {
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
            if matches!(own, Shape::Family { .. }) && self.unknowns == Unknowns::All {
                self.families.push((pattern, target));
                return Ok(());
            }
            if !is_same_layer(own, other) {
                return Err(Mismatch::Parts(pattern, target));
            }
            for (own_part, other_part) in own.children().zip(other.children()) {
                match self.match_parts(store, own_part, other_part) {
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
                self.give(atom, value);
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

/// `∀X. A`, where `A` is the target with `X` for each occurrence of the argument. If that is not known, `X` stands only
/// for the argument of a target that is itself a family. It is refused if the target has other loose variables.
fn function_for(store: &mut Store, target: Formula, argument: Option<Formula>, arity: u32) -> Checked<Formula> {
    let parameter = Atom { name: store.fresh_like(word::UPPER_X), arity };
    let variable = store.atom(parameter)?;
    let own_argument = if let Shape::Family { argument, .. } = store.shape(target) { Some(argument) } else { None };
    let own_argument = own_argument.filter(|&argument| store.arity(argument) == arity);
    let mut body = target;
    if let Some(argument) = argument.or(own_argument) {
        body = store.rewrite(target, &mut |store, part, depth| {
            let argument = store.shift(argument, depth)?;
            Ok([false, true]
                .into_iter()
                .find(|&dual| store.same(part, argument.dual_if(dual)))
                .map(|dual| variable.dual_if(dual)))
        })?;
    }
    if store.loose(body) > 0 {
        return Err(Refusal::Unbound);
    }
    bind(store, Binder::Forall, parameter, body)
}

/// The `B` for which `instance` is `A[B/X]`, where `quantified` binds `X` in `A`. `None` if `X` is not used.
fn argument_of(
    store: &mut Store,
    quantified: Formula,
    instance: Formula,
) -> Checked<Result<Option<Formula>, Mismatch>> {
    let atom = placeholder_for(store, quantified)?;
    let placeholder = store.atom(atom)?;
    let pattern = store.open(quantified, placeholder)?;
    let mut matcher = FormulaMatcher { unknowns: Unknowns::Only(atom), ..FormulaMatcher::default() };
    Ok(matcher.matches(store, pattern, instance).map(|()| matcher.values.get(&atom).copied()))
}

/// A fresh atom like the variable that a formula binds.
fn placeholder_for(store: &mut Store, quantified: Formula) -> Checked<Atom> {
    let Shape::Binder(_, variable, _) = store.shape(quantified) else { return Err(Refusal::Shape) };
    Ok(Atom { name: store.fresh_like(variable.name), ..variable })
}

/// [`argument_of`], with a fresh atom if `X` is not used.
pub fn witness_of(store: &mut Store, quantified: Formula, instance: Formula) -> Checked<Result<Formula, Mismatch>> {
    match argument_of(store, quantified, instance)? {
        Ok(Some(witness)) => Ok(Ok(witness)),
        Ok(None) => placeholder_for(store, quantified).and_then(|atom| store.atom(atom)).map(Ok),
        Err(mismatch) => Ok(Err(mismatch)),
    }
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
