//! Matches a formula against a pattern, to read off the instance of a lemma or the witness of a quantifier.

use super::Checker;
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
pub struct Matcher {
    unknowns: Unknowns,
    values: FxHashMap<Atom, Formula>,
    /// In the order in which they were found.
    pub bindings: Vec<(Atom, Formula)>,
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

impl Matcher {
    pub fn matches(&mut self, store: &Store, pattern: Formula, target: Formula) -> Result<(), Mismatch> {
        deeper(|| {
            if !self.matched.insert((pattern, target)) {
                return Ok(());
            }
            let is_unknown = |atom| self.unknowns == Unknowns::All || self.unknowns == Unknowns::Only(atom);
            let result = match (store.shape(pattern), store.shape(target)) {
                (Shape::Atom { atom, dual }, _) if is_unknown(atom) && store.loose(target) == 0 => {
                    return self.assign(store, atom, target.dual_if(dual));
                }
                (Shape::Binary(c, a, b), Shape::Binary(d, x, y)) if c == d => {
                    self.matches(store, a, x).and_then(|()| self.matches(store, b, y))
                }
                (Shape::Modal(m, a), Shape::Modal(n, x)) if m == n => self.matches(store, a, x),
                (Shape::Binder(b, v, a), Shape::Binder(c, w, x)) if b == c && v.arity == w.arity => {
                    self.matches(store, a, x)
                }
                (first, second) if first == second => Ok(()),
                _ => Err(Mismatch::Parts(pattern, target)),
            };
            match result {
                Err(Mismatch::Parts(a, b)) if store.loose(a).max(store.loose(b)) > 0 => {
                    Err(Mismatch::Parts(pattern, target))
                }
                result => result,
            }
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

/// The `B` for which `instance` is `A[B/X]`, where `quantified` binds `X` in `A`. If `X` is not used, a fresh atom.
pub fn witness(store: &mut Store, quantified: Formula, instance: Formula) -> Checked<Result<Formula, Mismatch>> {
    let Shape::Binder(_, variable, _) = store.shape(quantified) else { return Err(Refusal::Shape) };
    let atom = Atom { name: store.fresh_like(variable.name), ..variable };
    let placeholder = store.atom(atom)?;
    let pattern = store.open(quantified, placeholder)?;
    let mut matcher = Matcher { unknowns: Unknowns::Only(atom), ..Matcher::default() };
    Ok(matcher.matches(store, pattern, instance).map(|()| matcher.values.get(&atom).copied().unwrap_or(placeholder)))
}

impl Checker {
    /// Prints a formula, or a type.
    pub(super) fn show(&self, formula: Formula, types: bool) -> String {
        if types { self.printer().ty(formula) } else { self.printer().formula(formula) }
    }

    /// Adds why a pattern did not match.
    pub(super) fn explain_mismatch(&self, fault: Fault, mismatch: Mismatch, types: bool) -> Fault {
        let show = |formula| self.show(formula, types);
        let reason = match mismatch {
            Mismatch::Parts(a, b) => {
                // Left of an arrow, the parts of a stored type are dualised.
                let dual = types && self.store.type_shape(a).is_err();
                format!("`{}` does not match `{}`", show(a.dual_if(dual)), show(b.dual_if(dual)))
            }
            Mismatch::Conflict(atom, a, b) => {
                format!("`{}` would be both `{}` and `{}`", self.text(atom.name), show(a), show(b))
            }
            Mismatch::Arity(atom, value) => {
                let name = self.text(atom.name);
                let arity = self.store.arity(value);
                format!("`{name}` has arity {}, and would be `{}`, of arity {arity}", atom.arity, show(value))
            }
        };
        fault.fact("because", reason)
    }

    /// Adds two formulas that should be equal and, if they are long, the smallest parts in which they differ.
    pub(super) fn contrast(&self, fault: Fault, [(first, a), (second, b)]: [(&str, Formula); 2], types: bool) -> Fault {
        const SHORT: usize = 40;
        let texts = [self.show(a, types), self.show(b, types)];
        let is_long = texts.iter().any(|text| text.chars().count() > SHORT);
        let [a_text, b_text] = texts;
        let fault = fault.fact(first, a_text).fact(second, b_text);
        match (Matcher { unknowns: Unknowns::None, ..Matcher::default() }).matches(&self.store, a, b) {
            Err(mismatch @ Mismatch::Parts(part, _)) if is_long && part != a => {
                self.explain_mismatch(fault, mismatch, types)
            }
            _ => fault,
        }
    }
}
