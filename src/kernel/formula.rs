//! The formulas of LLa, interned, with de Bruijn indices for bound variables.

use super::{Checked, Extent, Key, Modality, Name, Refusal, Store, count, require, require_arity};
use crate::memory::deeper;

/// A formula. The low bit says whether it is the dual of the stored node, so De Morgan's laws hold by construction.
/// Binders keep their names as written: compare with [`Store::same`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Formula(u32);

/// A free variable. Two atoms of one name and different arities are unrelated.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Atom {
    pub name: Name,
    pub arity: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Connective {
    Tensor,
    Par,
    With,
    Plus,
    Meet,
    Join,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Binder {
    Forall,
    Exists,
    Mu,
    /// In the body of `ν` its variable is stored dualised, which makes `ν` the plain dual of `μ`.
    Nu,
}

/// The outermost layer of a formula.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Shape {
    Atom { atom: Atom, dual: bool },
    Bound { index: u32, arity: u32, dual: bool },
    Binary(Connective, Formula, Formula),
    Modal(Modality, Formula),
    Binder(Binder, Atom, Formula),
}

pub(super) struct Node {
    shape: Shape,
    arity: u32,
    extent: Extent,
    /// How many binders it needs around it to be closed.
    loose: u32,
    /// A Bloom filter of its atoms.
    atoms: u64,
    /// The same formula with the names of its binders erased.
    nameless: Formula,
    /// The first formula that had this one as its latest child. Most have one such parent, which needs no hashing.
    first_parent: Option<Formula>,
}

const ERASED: Name = Name::written(0);
const MAX_FORMULAS: usize = 1 << 25;

impl Formula {
    pub fn dual(self) -> Formula {
        Formula(self.0 ^ 1)
    }

    pub fn dual_if(self, dual: bool) -> Formula {
        if dual { self.dual() } else { self }
    }

    fn position(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn is_dual(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Key for Formula {
    fn index(self) -> u64 {
        self.0.into()
    }
}

impl Atom {
    fn filter(self) -> u64 {
        1 << (self.name.0 % 64)
    }
}

impl Shape {
    fn dual(self) -> Shape {
        use {Binder::*, Connective::*};
        match self {
            Shape::Atom { atom, dual } => Shape::Atom { atom, dual: !dual },
            Shape::Bound { index, arity, dual } => Shape::Bound { index, arity, dual: !dual },
            Shape::Binary(connective, a, b) => {
                Shape::Binary([Par, Tensor, Plus, With, Join, Meet][connective as usize], a.dual(), b.dual())
            }
            Shape::Modal(modality, a) => Shape::Modal(modality.dual(), a.dual()),
            Shape::Binder(binder, variable, a) => {
                Shape::Binder([Exists, Forall, Nu, Mu][binder as usize], variable, a.dual())
            }
        }
    }

    fn is_stored_dualised(self) -> bool {
        match self {
            Shape::Atom { dual, .. } | Shape::Bound { dual, .. } => dual,
            Shape::Binary(connective, ..) => {
                matches!(connective, Connective::Par | Connective::Plus | Connective::Join)
            }
            Shape::Modal(modality, _) => matches!(modality, Modality::Up | Modality::WhyNot),
            Shape::Binder(binder, ..) => matches!(binder, Binder::Exists | Binder::Nu),
        }
    }

    fn latest_child(self) -> Option<Formula> {
        self.children().max()
    }

    /// The immediate subformulas. A binder's body is not closed.
    pub fn children(self) -> impl Iterator<Item = Formula> + Clone {
        let children = match self {
            Shape::Atom { .. } | Shape::Bound { .. } => [None, None],
            Shape::Binary(_, a, b) => [Some(a), Some(b)],
            Shape::Modal(_, a) | Shape::Binder(_, _, a) => [Some(a), None],
        };
        children.into_iter().flatten()
    }
}

impl Store {
    fn node(&self, formula: Formula) -> &Node {
        &self.formulas[formula.position()]
    }

    pub fn shape(&self, formula: Formula) -> Shape {
        let shape = self.node(formula).shape;
        if formula.is_dual() { shape.dual() } else { shape }
    }

    pub fn arity(&self, formula: Formula) -> u32 {
        self.node(formula).arity
    }

    pub fn formula_extent(&self, formula: Formula) -> Extent {
        self.node(formula).extent
    }

    /// How many binders the formula needs around it to be closed.
    pub fn loose(&self, formula: Formula) -> u32 {
        self.node(formula).loose
    }

    /// False only if the atom does not occur in the formula.
    pub fn may_contain(&self, formula: Formula, atom: Atom) -> bool {
        self.node(formula).atoms & atom.filter() != 0
    }

    /// One handle for all the formulas that differ only in the names of bound variables.
    pub fn nameless(&self, formula: Formula) -> Formula {
        self.node(formula).nameless.dual_if(formula.is_dual())
    }

    /// Equality up to the names of bound variables.
    pub fn same(&self, a: Formula, b: Formula) -> bool {
        self.nameless(a) == self.nameless(b)
    }

    pub(super) fn require_same(&self, a: Formula, b: Formula) -> Checked<()> {
        require(self.same(a, b), Refusal::Mismatch)
    }

    pub(super) fn require_closed(&self, formula: Formula) -> Checked<()> {
        require(self.loose(formula) == 0, Refusal::Unbound)
    }

    pub fn atom(&mut self, atom: Atom) -> Checked<Formula> {
        self.formula(Shape::Atom { atom, dual: false })
    }

    pub fn binary(&mut self, connective: Connective, a: Formula, b: Formula) -> Checked<Formula> {
        self.formula(Shape::Binary(connective, a, b))
    }

    /// The formula `γA`.
    pub fn modal(&mut self, word: &[Modality], body: Formula) -> Checked<Formula> {
        word.iter().rev().try_fold(body, |inner, &modality| self.formula(Shape::Modal(modality, inner)))
    }

    /// The only maker of formulas. A closed formula that it returns is well formed.
    pub fn formula(&mut self, shape: Shape) -> Checked<Formula> {
        if shape.is_stored_dualised() {
            return self.formula(shape.dual()).map(Formula::dual);
        }
        if let Some(known) = self.interned(shape) {
            return Ok(known);
        }
        let children = shape.children().map(|child| self.node(child));
        let extent = Extent::above(1, children.clone().map(|child| child.extent));
        extent.within_limits()?;
        let arity = self.arity_of(shape)?;
        let (loose, atoms) =
            children.fold((0, 0), |(loose, atoms), child| (child.loose.max(loose), child.atoms | atoms));
        let (loose, atoms, erased) = match shape {
            Shape::Atom { atom, .. } => (0, atom.filter(), shape),
            Shape::Bound { index, .. } => (index.checked_add(1).ok_or(Refusal::TooDeep)?, 0, shape),
            Shape::Binary(c, a, b) => (loose, atoms, Shape::Binary(c, self.nameless(a), self.nameless(b))),
            Shape::Modal(m, a) => (loose, atoms, Shape::Modal(m, self.nameless(a))),
            Shape::Binder(b, x, a) => {
                (loose.saturating_sub(1), atoms, Shape::Binder(b, Atom { name: ERASED, ..x }, self.nameless(a)))
            }
        };
        // Checking once, when the outermost binder closes, keeps a nest of binders linear.
        if loose == 0 && matches!(shape, Shape::Binder(..)) {
            self.check_bound_variables(shape, &mut Vec::new())?;
        }
        let nameless = if erased == shape { None } else { Some(self.formula(erased)?) };
        require(self.formulas.len() < MAX_FORMULAS, Refusal::TooLarge)?;
        let formula = Formula(count(self.formulas.len() * 2));
        let nameless = nameless.unwrap_or(formula);
        self.formulas.push(Node { shape, arity, extent, loose, atoms, nameless, first_parent: None });
        match shape.latest_child().map(|child| &mut self.formulas[child.position()].first_parent) {
            Some(vacant @ None) => *vacant = Some(formula),
            _ => drop(self.interned.insert(shape, formula)),
        }
        Ok(formula)
    }

    fn interned(&self, shape: Shape) -> Option<Formula> {
        if let Some(child) = shape.latest_child() {
            let parent = self.node(child).first_parent?;
            if self.node(parent).shape == shape {
                return Some(parent);
            }
        }
        self.interned.get(&shape).copied()
    }

    fn arity_of(&self, shape: Shape) -> Checked<u32> {
        match shape {
            Shape::Atom { atom: Atom { arity, .. }, .. } | Shape::Bound { arity, .. } => Ok(arity),
            Shape::Modal(..) => Ok(1),
            Shape::Binary(Connective::Meet | Connective::Join, a, b) => {
                require_arity(self.arity(a), self.arity(b)).map(|()| self.arity(a))
            }
            Shape::Binary(_, a, b) => self.arity(a).checked_add(self.arity(b)).ok_or(Refusal::ArityOverflow),
            Shape::Binder(Binder::Mu | Binder::Nu, x, a) => require_arity(x.arity, self.arity(a)).map(|()| x.arity),
            Shape::Binder(_, _, a) => Ok(self.arity(a)),
        }
    }

    /// Each bound variable has the arity of its binder, and that of a fix point is positive.
    fn check_bound_variables(&self, shape: Shape, binders: &mut Vec<(Binder, Atom)>) -> Checked<()> {
        deeper(|| {
            if let Shape::Bound { index, arity, dual } = shape {
                let (binder, variable) = binders[binders.len() - 1 - index as usize];
                require_arity(variable.arity, arity)?;
                let negative = matches!((binder, dual), (Binder::Mu, true) | (Binder::Nu, false));
                return require(!negative, Refusal::Positivity(variable.name));
            }
            let outer = binders.len();
            if let Shape::Binder(binder, variable, _) = shape {
                binders.push((binder, variable));
            }
            for child in shape.children().filter(|&child| self.loose(child) > 0) {
                self.check_bound_variables(self.shape(child), binders)?;
            }
            binders.truncate(outer);
            Ok(())
        })
    }
}
