//! The vocabulary that all rooms share, over the kernel's objects: names, derivations as data, the facts of each rule
//! and connective, and the printer. Nothing here searches, and nothing knows of a source text.

mod archive;
mod connective;
mod derivation;
pub mod expression;
mod lookalikes;
mod names;
pub mod print;
mod regraft;
mod rule;
mod subject;
mod unknowns;

pub use archive::{Archive, Certified, Established};
pub use connective::{
    Symbol, Tightness, admits, fits, guarded_plus, guarded_with, rules_for, rules_for_typing, strictest,
};
pub use derivation::{Derivation, KernelRule, Proved, Step, StepId};
pub use lookalikes::{as_seen, is_bar, without_overbar};
#[cfg(test)]
pub use names::RESERVED;
pub use names::{Names, is_name, word};
pub use rule::{LmRuleName, Named, RuleFacts, RuleName, actives};
pub use subject::Subject;
pub use unknowns::{Family, contexts_of, families_of, unknowns_of};
