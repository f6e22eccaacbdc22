//! What is known of each connective, modality and binder, said once: how it is written, and which rules make it.
//!
//! Their duals and arities are part of the logic, so those are in the kernel.

use super::rule::{LmRuleName, RuleName};
use crate::kernel::{
    Binder, Connective, ContextKind, Formula, Modality, Relation, Shape, Store, Term, Type, TypeShape,
};

/// The two ways to write a symbol. An ASCII word has the space that must follow it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Symbol {
    pub unicode: &'static str,
    pub ascii: &'static str,
}

/// How tightly a form binds. A binder is loosest, but needs no parentheses when nothing follows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    Implication,
    Lattice,
    Par,
    Tensor,
    Prefix,
}

impl Symbol {
    pub const fn new(unicode: &'static str, ascii: &'static str) -> Symbol {
        Symbol { unicode, ascii }
    }

    pub fn of_connective(connective: Connective) -> (Symbol, Tightness) {
        match connective {
            Connective::Tensor => (Symbol::new("⊗", "*"), Tightness::Tensor),
            Connective::Par => (Symbol::new("⅋", "|"), Tightness::Par),
            Connective::With => (Symbol::new("&", "&"), Tightness::Lattice),
            Connective::Plus => (Symbol::new("⊕", "+"), Tightness::Lattice),
            Connective::Meet => (Symbol::new("∧", "/\\"), Tightness::Lattice),
            Connective::Join => (Symbol::new("∨", "\\/"), Tightness::Lattice),
        }
    }

    pub fn of_modality(modality: Modality) -> Symbol {
        match modality {
            Modality::Bang => Symbol::new("!", "!"),
            Modality::WhyNot => Symbol::new("?", "?"),
            Modality::Down => Symbol::new("↓", "down "),
            Modality::Up => Symbol::new("↑", "up "),
        }
    }

    pub fn of_relation(relation: Relation) -> Symbol {
        match relation {
            Relation::Congruent => Symbol::new("≡", "=="),
            Relation::Bisimilar => Symbol::new("≅", "~="),
            Relation::Reduces => Symbol::new("→", "->"),
            Relation::ReducesMany => Symbol::new("→*", "->*"),
        }
    }

    pub fn of_binder(binder: Binder) -> Symbol {
        match binder {
            Binder::Forall => Symbol::new("∀", "forall "),
            Binder::Exists => Symbol::new("∃", "exists "),
            Binder::Mu => Symbol::new("μ", "mu "),
            Binder::Nu => Symbol::new("ν", "nu "),
        }
    }
}

/// Whether an entry with this formula may stand beside the rule for a modality.
pub fn admits(store: &Store, modality: Modality, formula: Formula) -> bool {
    fits(store, modality.context(), formula)
}

/// Whether a context of this kind may have an entry with this formula, or all of this other context.
pub fn fits(store: &Store, kind: ContextKind, formula: Formula) -> bool {
    let narrowest = match store.shape(formula) {
        Shape::Context(context) => context.kind,
        Shape::Modal(Modality::WhyNot, _) => ContextKind::WhyNot,
        Shape::Modal(Modality::Up, _) => ContextKind::Up,
        Shape::Modal(Modality::Bang | Modality::Down, _) | Shape::Binary(..) | Shape::Binder(..) => ContextKind::Any,
        Shape::Atom { .. } | Shape::Bound { .. } | Shape::Family { .. } => ContextKind::Any,
    };
    narrowest >= kind
}

/// The letter of a word that asks the most of its context.
pub fn strictest(word: &[Modality]) -> Modality {
    [Modality::Bang, Modality::Down].into_iter().find(|modality| word.contains(modality)).unwrap_or(Modality::Up)
}

/// The `A` and `B` of `↑A ⊕ ↑B`. No other `⊕` has a rule.
pub fn guarded_plus(store: &Store, formula: Formula) -> Option<[Formula; 2]> {
    let Shape::Binary(Connective::Plus, left, right) = store.shape(formula) else { return None };
    Some([store.under(&[Modality::Up], left).ok()?, store.under(&[Modality::Up], right).ok()?])
}

/// The `A` and `B` of `↓A & ↓B`. No other `&` has a rule.
pub fn guarded_with(store: &Store, formula: Formula) -> Option<[Formula; 2]> {
    guarded_plus(store, formula.dual()).map(|parts| parts.map(Formula::dual))
}

/// The rules that can make this formula. Where its connective has none, only `ax` can. No rule makes a context,
/// but that `weaken` adds a `?Γ`.
pub fn rules_for(store: &Store, formula: Formula) -> &'static [RuleName] {
    use RuleName::*;
    match store.shape(formula) {
        Shape::Atom { .. } | Shape::Bound { .. } | Shape::Family { .. } => &[Ax],
        Shape::Context(context) if context.kind == ContextKind::WhyNot => &[Weaken],
        Shape::Context(_) => &[],
        Shape::Binary(Connective::Tensor, ..) => &[Tensor],
        Shape::Binary(Connective::Par, ..) => &[Par],
        Shape::Binary(Connective::With, ..) if guarded_with(store, formula).is_some() => &[With],
        Shape::Binary(Connective::Plus, ..) if guarded_plus(store, formula).is_some() => &[Left, Right],
        Shape::Binary(Connective::With | Connective::Plus, ..) => &[Ax],
        Shape::Binary(Connective::Meet, ..) => &[Meet],
        Shape::Binary(Connective::Join, ..) => &[Left, Right],
        Shape::Modal(Modality::WhyNot, _) => &[Derelict, Weaken, Contract],
        Shape::Modal(Modality::Bang, _) => &[Promote],
        Shape::Modal(Modality::Down, _) => &[Down],
        Shape::Modal(Modality::Up, _) => &[Up],
        Shape::Binder(Binder::Forall, ..) => &[Forall],
        Shape::Binder(Binder::Exists, ..) => &[Exists],
        Shape::Binder(Binder::Mu | Binder::Nu, ..) => &[Fold],
    }
}

/// The rules that the form of a typing suggests: that of its type if it has one, and that of its term.
pub fn rules_for_typing(store: &Store, term: Term, ty: Type) -> Vec<LmRuleName> {
    let for_term = LmRuleName::of_term(store.term_shape(term));
    match store.type_shape(ty) {
        Ok(TypeShape::Forall(..)) => vec![LmRuleName::Gen, for_term],
        Ok(TypeShape::Meet(..)) => vec![LmRuleName::Meet, for_term],
        Ok(TypeShape::Mu(..)) => vec![LmRuleName::Fold, for_term],
        Ok(TypeShape::Variable(_) | TypeShape::Bound(_) | TypeShape::Family(..))
        | Ok(TypeShape::Arrow(..) | TypeShape::Product(..) | TypeShape::Sum(..))
        | Err(_) => vec![for_term],
    }
}
