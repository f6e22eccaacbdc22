//! The formulas of LLa, interned, with de Bruijn indices for bound variables.
//!
//! *Interned* means that equal formulas have one handle, so comparing is free and sharing costs nothing. Only one of a
//! formula and its dual is stored: `A ⅋ B` is the dual of the stored `A^⊥ ⊗ B^⊥`. An *index* counts the binders between a
//! variable and its own, so `∀X.∀Y.X` is `∀.∀.1`. A formula is *closed* if every index has its binder inside it.
//!
//! The variable of `ν` is stored dualised: see the head of `mod.rs`.

use super::{Checked, Context, Extent, Key, Modality, Name, Refusal, Store, count, require, require_arity};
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
    /// In its body its variable is stored dualised, which makes `ν` the plain dual of `μ`.
    Nu,
}

/// The outermost layer of a formula.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Shape {
    Atom {
        atom: Atom,
        dual: bool,
    },
    Bound {
        index: u32,
        arity: u32,
        dual: bool,
    },
    Binary(Connective, Formula, Formula),
    Modal(Modality, Formula),
    Binder(Binder, Atom, Formula),
    /// `F(A)`: any formula of the arity of `family` that depends on `A`, in any way. Its dual has the same argument.
    Family {
        family: Atom,
        argument: Formula,
        dual: bool,
    },
    /// No formula, but it stands in the place of one in a rule. It never counts as closed, nor does anything around it,
    /// so it is refused wherever a formula is needed. Its dual is only a second handle for the same context.
    Context(Context),
}

pub(super) struct StoredFormula {
    shape: Shape,
    arity: u32,
    extent: Extent,
    /// How many binders it needs around it to be closed.
    loose: u32,
    /// The bits of all its atoms: see [`Store::may_contain`].
    atom_bits: u64,
    /// The same formula with the names of its binders erased.
    nameless: Formula,
    /// The first formula that had this one as its latest child: see [`Store::find_formula`].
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
    fn bit(self) -> u64 {
        1 << (self.name.0 % 64)
    }
}

impl Connective {
    fn dual(self) -> Connective {
        match self {
            Connective::Tensor => Connective::Par,
            Connective::Par => Connective::Tensor,
            Connective::With => Connective::Plus,
            Connective::Plus => Connective::With,
            Connective::Meet => Connective::Join,
            Connective::Join => Connective::Meet,
        }
    }
}

impl Binder {
    fn dual(self) -> Binder {
        match self {
            Binder::Forall => Binder::Exists,
            Binder::Exists => Binder::Forall,
            Binder::Mu => Binder::Nu,
            Binder::Nu => Binder::Mu,
        }
    }
}

impl Shape {
    fn dual(self) -> Shape {
        match self {
            Shape::Atom { atom, dual } => Shape::Atom { atom, dual: !dual },
            Shape::Bound { index, arity, dual } => Shape::Bound { index, arity, dual: !dual },
            Shape::Binary(connective, a, b) => Shape::Binary(connective.dual(), a.dual(), b.dual()),
            Shape::Modal(modality, a) => Shape::Modal(modality.dual(), a.dual()),
            Shape::Binder(binder, variable, a) => Shape::Binder(binder.dual(), variable, a.dual()),
            Shape::Family { family, argument, dual } => Shape::Family { family, argument, dual: !dual },
            Shape::Context(_) => self,
        }
    }

    /// Of a shape and its dual, exactly one is stored.
    fn is_stored(self) -> bool {
        match self {
            Shape::Atom { dual, .. } | Shape::Bound { dual, .. } | Shape::Family { dual, .. } => !dual,
            Shape::Context(_) => true,
            Shape::Binary(Connective::Tensor | Connective::With | Connective::Meet, ..) => true,
            Shape::Binary(Connective::Par | Connective::Plus | Connective::Join, ..) => false,
            Shape::Modal(Modality::Bang | Modality::Down, _) => true,
            Shape::Modal(Modality::WhyNot | Modality::Up, _) => false,
            Shape::Binder(Binder::Forall | Binder::Mu, ..) => true,
            Shape::Binder(Binder::Exists | Binder::Nu, ..) => false,
        }
    }

    /// The subformula that was made last.
    fn latest_child(self) -> Option<Formula> {
        self.children().max()
    }

    /// The immediate subformulas. A binder's body is not closed.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Formula> + Clone {
        let children = match self {
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Context(_) => [None, None],
            Shape::Binary(_, a, b) => [Some(a), Some(b)],
            Shape::Modal(_, a) | Shape::Binder(_, _, a) | Shape::Family { argument: a, .. } => [Some(a), None],
        };
        children.into_iter().flatten()
    }

    /// The same layer over other subformulas.
    pub fn try_map<E>(self, mut part: impl FnMut(Formula) -> Result<Formula, E>) -> Result<Shape, E> {
        Ok(match self {
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Context(_) => self,
            Shape::Binary(connective, a, b) => Shape::Binary(connective, part(a)?, part(b)?),
            Shape::Modal(modality, a) => Shape::Modal(modality, part(a)?),
            Shape::Binder(binder, variable, a) => Shape::Binder(binder, variable, part(a)?),
            Shape::Family { family, argument, dual } => Shape::Family { family, argument: part(argument)?, dual },
        })
    }
}

impl Store {
    fn node(&self, formula: Formula) -> &StoredFormula {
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
    ///
    /// Speed: each `∀` asks whether its variable is free in the whole conclusion, and reading all of that each time is
    /// quadratic. So each atom has one of 64 bits, and a formula keeps those of all its atoms (a Bloom filter). Atoms
    /// share bits, so only a bit that is not set tells anything. The work that a certificate may take is counted with
    /// this test, so a weaker one would refuse old certificates.
    pub fn may_contain(&self, formula: Formula, atom: Atom) -> bool {
        self.node(formula).atom_bits & atom.bit() != 0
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

    /// The `A` and `B` of a formula that must be `A • B` for this connective.
    pub fn operands(&self, connective: Connective, formula: Formula) -> Checked<[Formula; 2]> {
        let Shape::Binary(found, a, b) = self.shape(formula) else { return Err(Refusal::Shape) };
        require(found == connective, Refusal::Shape)?;
        Ok([a, b])
    }

    /// The formula `γA`.
    pub fn modal(&mut self, word: &[Modality], mut formula: Formula) -> Checked<Formula> {
        for &modality in word.iter().rev() {
            formula = self.formula(Shape::Modal(modality, formula))?;
        }
        Ok(formula)
    }

    /// The `A` of a formula that must be `γA`.
    pub fn under(&self, word: &[Modality], mut formula: Formula) -> Checked<Formula> {
        for &modality in word {
            let Shape::Modal(found, inner) = self.shape(formula) else { return Err(Refusal::Shape) };
            require(found == modality, Refusal::Shape)?;
            formula = inner;
        }
        Ok(formula)
    }

    /// The only maker of formulas. A closed formula that it returns is well formed.
    pub fn formula(&mut self, shape: Shape) -> Checked<Formula> {
        if !shape.is_stored() {
            return self.formula(shape.dual()).map(Formula::dual);
        }
        if let Some(known) = self.find_formula(shape) {
            return Ok(known);
        }
        let extent = Extent::above(1, shape.children().map(|child| self.formula_extent(child)));
        extent.within_limits()?;
        let arity = self.arity_of(shape)?;
        let loose = self.loose_of(shape)?;
        // Checking once, when the outermost binder closes, keeps a nest of binders linear.
        if loose == 0 && matches!(shape, Shape::Binder(..)) {
            self.check_bound_variables(shape, &mut Vec::new(), 0)?;
        }
        let erased = self.without_names(shape);
        let nameless = if erased == shape { None } else { Some(self.formula(erased)?) };

        require(self.formulas.len() < MAX_FORMULAS, Refusal::TooLarge)?;
        let formula = Formula(count(self.formulas.len() * 2));
        let nameless = nameless.unwrap_or(formula);
        let atom_bits = self.atom_bits_of(shape);
        self.formulas.push(StoredFormula { shape, arity, extent, loose, atom_bits, nameless, first_parent: None });
        self.register_formula(shape, formula);
        Ok(formula)
    }

    /// The stored formula of this shape, if there is one.
    ///
    /// Speed: a proof builds each formula from those that it has just made, and most of these never get a second parent.
    /// So a formula remembers the first one that has it as its latest child, and only later ones go into the hash table,
    /// which is too large for the processor's cache. A child with no first parent has no such parent at all.
    fn find_formula(&self, shape: Shape) -> Option<Formula> {
        if let Some(child) = shape.latest_child() {
            let parent = self.node(child).first_parent?;
            if self.node(parent).shape == shape {
                return Some(parent);
            }
        }
        self.interned.get(&shape).copied()
    }

    /// Puts a new formula where [`Store::find_formula`] looks for it.
    fn register_formula(&mut self, shape: Shape, formula: Formula) {
        if let Some(child) = shape.latest_child()
            && self.node(child).first_parent.is_none()
        {
            self.formulas[child.position()].first_parent = Some(formula);
        } else {
            self.interned.insert(shape, formula);
        }
    }

    fn arity_of(&self, shape: Shape) -> Checked<u32> {
        match shape {
            Shape::Atom { atom, .. } | Shape::Family { family: atom, .. } => Ok(atom.arity),
            Shape::Context(_) => Ok(0),
            Shape::Bound { arity, .. } => Ok(arity),
            Shape::Modal(..) => Ok(1),
            Shape::Binary(Connective::Tensor | Connective::Par | Connective::With | Connective::Plus, a, b) => {
                self.arity(a).checked_add(self.arity(b)).ok_or(Refusal::ArityOverflow)
            }
            Shape::Binary(Connective::Meet | Connective::Join, a, b) => {
                require_arity(self.arity(a), self.arity(b))?;
                Ok(self.arity(a))
            }
            Shape::Binder(Binder::Forall | Binder::Exists, _, a) => Ok(self.arity(a)),
            Shape::Binder(Binder::Mu | Binder::Nu, x, a) => {
                require_arity(x.arity, self.arity(a))?;
                Ok(x.arity)
            }
        }
    }

    fn loose_of(&self, shape: Shape) -> Checked<u32> {
        Ok(match shape {
            Shape::Atom { .. } => 0,
            Shape::Bound { index, .. } => index.checked_add(1).ok_or(Refusal::TooDeep)?,
            Shape::Binary(_, a, b) => self.loose(a).max(self.loose(b)),
            Shape::Modal(_, a) | Shape::Family { argument: a, .. } => self.loose(a),
            // More than the deepest formula has binders.
            Shape::Context(_) => u32::MAX,
            Shape::Binder(_, _, a) => self.loose(a).saturating_sub(1),
        })
    }

    fn atom_bits_of(&self, shape: Shape) -> u64 {
        match shape {
            Shape::Atom { atom, .. } => atom.bit(),
            Shape::Bound { .. } | Shape::Context(_) => 0,
            Shape::Binary(_, a, b) => self.node(a).atom_bits | self.node(b).atom_bits,
            Shape::Modal(_, a) | Shape::Binder(_, _, a) | Shape::Family { argument: a, .. } => self.node(a).atom_bits,
        }
    }

    fn without_names(&self, shape: Shape) -> Shape {
        match shape {
            Shape::Atom { .. } | Shape::Bound { .. } | Shape::Context(_) => shape,
            Shape::Family { family, argument, dual } => {
                Shape::Family { family, argument: self.nameless(argument), dual }
            }
            Shape::Binary(connective, a, b) => Shape::Binary(connective, self.nameless(a), self.nameless(b)),
            Shape::Modal(modality, a) => Shape::Modal(modality, self.nameless(a)),
            Shape::Binder(binder, x, a) => Shape::Binder(binder, Atom { name: ERASED, ..x }, self.nameless(a)),
        }
    }

    /// Each bound variable has the arity of its binder, and that of a fix point is positive. `binders` are those around.
    /// The first `beyond` of them stand outside a family, which may use its argument negatively.
    fn check_bound_variables(&self, shape: Shape, binders: &mut Vec<(Binder, Atom)>, beyond: usize) -> Checked<()> {
        deeper(|| {
            if let Shape::Bound { index, arity, dual } = shape {
                let position = binders.len() - 1 - index as usize;
                let (binder, variable) = binders[position];
                require_arity(variable.arity, arity)?;
                let is_allowed = match binder {
                    Binder::Forall | Binder::Exists => true,
                    Binder::Mu => !dual && position >= beyond,
                    Binder::Nu => dual && position >= beyond,
                };
                return require(is_allowed, Refusal::Positivity(variable.name));
            }
            let outer = binders.len();
            if let Shape::Binder(binder, variable, _) = shape {
                binders.push((binder, variable));
            }
            let beyond = if let Shape::Family { .. } = shape { outer } else { beyond };
            // A closed part was checked when it was made.
            for child in shape.children().filter(|&child| self.loose(child) > 0) {
                self.check_bound_variables(self.shape(child), binders, beyond)?;
            }
            binders.truncate(outer);
            Ok(())
        })
    }
}
