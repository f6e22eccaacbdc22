//! The handles of derived rules, and what a use of one is given. `schema.rs` and `lm_schema.rs` check those.

use super::{Atom, Entry, Formula, Name, Term, Type};

/// A rule of LLa. It can be used once it has its conclusion.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Schema(pub(super) u32);

/// What one use of a schema puts for its unknowns. The processes are those of the premises that it is applied to.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Instance {
    pub schema: Schema,
    pub atoms: Vec<(Atom, Formula)>,
    /// The channels of each premise, in the order of its statement.
    pub premises: Vec<Vec<Name>>,
    /// Likewise for the conclusion.
    pub conclusion: Vec<Name>,
    /// The entries of some contexts. Any other context takes all that is left of the first premise that has it.
    pub contexts: Vec<(Name, Vec<Entry>)>,
}

/// A rule of λμ. It can be used once it has its conclusion.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct LmSchema(pub(super) u32);

/// What one use of a schema puts for its unknowns. The terms are those of the premises that it is applied to.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct LmInstance {
    pub schema: LmSchema,
    pub types: Vec<(Name, Type)>,
    /// The variables of each premise, in the order of its statement.
    pub premises: Vec<Vec<Name>>,
    /// Likewise for the conclusion.
    pub conclusion: Vec<Name>,
    /// The term of the conclusion, with the very terms of the premises in the places of the unknowns. So a use never
    /// reads or renames those.
    pub term: Term,
}
