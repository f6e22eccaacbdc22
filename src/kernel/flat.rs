//! The flat form of a process or a term: what is left when the laws that only rearrange have been applied.
//!
//! A flat form is a tree of *parts*. A part of a process is a prefix, a choice, an unknown, or the whole. The body of a
//! part is a *level*, `(ν hidden)(fusions | parts)`, in which no part is a hiding, an equator or a composition. Every binder has a
//! variable of its own, so none hides another. Take
//!
//! ```text
//! (νx)(x = y | ā⟨⟩) | y = z | x̄(w).(νv)1
//! ```
//!
//! Its level hides nothing, since the bound `x` gives way to `y`. It has one fusion, with the members `y` and `z`, and
//! two parts: the output on `a`, and that on the free `x`, whose own level is empty.
//!
//! **A flat form stands for a process**: write each fusion with the members `m₁ … mₖ` as `m₁ = m₂ | … | m₁ = mₖ`, and its
//! class as `m₁`. Another order of the hidden variables, the parts, the fusions or the members gives a congruent
//! process, since `ν`, `|`, `+` and `=` commute, and since beside those equators any member may replace any other.
//!
//! | The argument that | Is in |
//! |---|---|
//! | a process is congruent to its flat form | `flatten.rs` and `equators.rs` |
//! | a term is σ-equivalent to its flat form | `sigma.rs` |
//! | a fold keeps a flat form congruent | `fold.rs` |
//! | flat forms with one spelling differ only in order and in bound names | `spelling.rs` |

use super::{Action, Name, Side, Sort, Table, Unknown, count};

/// A variable of a flat form, numbered from 0.
pub type Var = u32;
/// A position in [`Flat::parts`]. A part comes after all the parts inside it.
pub type PartId = u32;

/// What a part is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Tag {
    /// A whole process.
    Root,
    Prefix(Action),
    /// Its level lists the summands.
    Choice,
    /// A prefix in a choice, and whether it is an output. It is never folded into a replication.
    Summand(bool),
    /// An unknown process or term. That of a process has a position for each of its channels, which is the subject there.
    Unknown(Unknown),
    /// A whole term, `λx⃗. let … in …`. Its level hides the variables of the lets.
    Abstraction,
    /// A let, whose subject is its variable.
    Binding,
    /// The piece of a term in this position. The head of an application is at 0.
    Position(u32),
    Variable,
    Mu,
    Pair,
    Let,
    Inject(Side),
    Case,
    /// An unknown term, with its subject for one of its variables.
    Given(Sort),
}

impl Tag {
    /// That of a prefix, alone or in a choice.
    pub fn action(self) -> Option<Action> {
        match self {
            Tag::Prefix(action) => Some(action),
            Tag::Summand(output) => Some(Action { output, replicated: false }),
            Tag::Root | Tag::Choice | Tag::Unknown(_) | Tag::Abstraction | Tag::Binding | Tag::Position(_) => None,
            Tag::Variable | Tag::Mu | Tag::Pair | Tag::Let | Tag::Inject(_) | Tag::Case | Tag::Given(_) => None,
        }
    }
}

/// Variables that a level does not hide, and that its equators make equal. Inside the level they are all written `class`.
///
/// It has at least two members, and shares none with another fusion of its level.
#[derive(Clone, Debug)]
pub struct Fusion {
    pub class: Var,
    pub members: Box<[Var]>,
}

/// `(ν hidden)(fusions | parts)`. In a process, every hidden variable is used.
#[derive(Clone, Default, Debug)]
pub struct Level {
    pub hidden: Box<[Var]>,
    pub fusions: Box<[Fusion]>,
    pub parts: Box<[PartId]>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub tag: Tag,
    pub subject: Option<Var>,
    /// Bound in `body`, in order.
    pub binders: Box<[Var]>,
    pub body: Level,
}

/// Where a variable comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Provenance {
    Free(Name),
    Bound(Name),
    /// It is the class of a fusion.
    Class,
}

/// A flat process or term. The whole is its last part.
#[derive(Clone, Default, Debug)]
pub struct Flat {
    pub(super) parts: Vec<Part>,
    variables: Vec<Provenance>,
    free: Table<Name, Var>,
}

impl Flat {
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn root(&self) -> PartId {
        count(self.parts.len() - 1)
    }

    /// How many variables it has.
    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// The name that the variable had; none for the class of a fusion.
    pub fn name(&self, var: Var) -> Option<Name> {
        match self.variables[var as usize] {
            Provenance::Free(name) | Provenance::Bound(name) => Some(name),
            Provenance::Class => None,
        }
    }

    pub fn free_name(&self, var: Var) -> Option<Name> {
        if let Provenance::Free(name) = self.variables[var as usize] { Some(name) } else { None }
    }

    pub(super) fn new_variable(&mut self, provenance: Provenance) -> Var {
        self.variables.push(provenance);
        count(self.variables.len() - 1)
    }

    /// The one variable of a free name.
    pub(super) fn free_variable(&mut self, name: Name) -> Var {
        if let Some(var) = self.free.get(name) {
            return var;
        }
        let var = self.new_variable(Provenance::Free(name));
        self.free.insert(name, var);
        var
    }

    pub(super) fn push(&mut self, part: Part) -> PartId {
        self.parts.push(part);
        self.root()
    }
}
