//! The converse of the translation theorem: from a theorem of LLa back to a typing.
//!
//! The translation by a pair `(γ, δ)` of words of modalities sends a type `A` to a formula `A*`, with `(A → B)*` being
//! `γA* ⊸ δB*`. A hypothesis `x : A` becomes the entry `x : (γA*)^`, and the result becomes `u : δA*`. Take
//! `⟦λx. x⟧(u) ⊢ u : ↓(!↓P ⊸ ↓P)`, by the pair `(!↓, ↓)`.
//!
//! 1. `u` is the channel of the result. Taking `δ` off its formula leaves `!↓P ⊸ ↓P`, and taking `γ` and `δ` off the
//!    sides of that leaves `P` and `P`. So the type is `P → P` (`reader`).
//! 2. The statement has the term, so the judgement is `⊢ λx. x : P → P`. With the translation of simple types the
//!    statement has only a process, and the term is read back from that (`simple`).
//! 3. The judgement is derived by inference. The derivation in LLa is not turned into one of λμ. It only suggests the
//!    types with `∀`, `∩` or `μ` that inference cannot guess (`hints`).
//!
//! # Why a refutation is exhaustive
//!
//! The translation of types is one to one, and reading undoes it layer by layer, with no choice. So an entry that
//! cannot be read is the translation of no declaration, and that is a [`NoImage`]. If the judgement is read but not
//! derived, that refutes it only where a failure of inference does. Hints can only add to what is found.

mod hints;
mod reader;
mod simple;

pub use hints::{derive, hard_types};
pub use simple::simple;

use crate::calculus::expression::free_variables;
use crate::kernel::{Entry, LmJudgement, Name, Pair, Sort, Store, Term};
use reader::TypeReader;
use rustc_hash::FxHashMap;

/// Why a theorem is the translation of no judgement.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum NoImage {
    /// This entry is not the translation of a declaration, or of the result.
    Entry(Entry),
    /// No entry is left for the result.
    Result,
    Process,
}

/// The judgement on `term` whose translation has these entries, with its result on the channel `result`.
pub fn modal(
    store: &mut Store,
    pair: &Pair,
    entries: &[Entry],
    term: Term,
    result: Name,
) -> Result<LmJudgement, NoImage> {
    let mut reader = TypeReader::by_pair(pair);
    let sorts: FxHashMap<_, _> = free_variables(store, term).into_iter().map(|(sort, name)| (name, sort)).collect();
    let mut hypotheses = Vec::new();
    let mut continuations = Vec::new();
    let mut result_type = None;
    for entry in entries {
        let as_hypothesis = reader.under(store, &pair.gamma, entry.formula.dual());
        // A continuation is translated as the result is.
        let as_result = reader.under(store, &pair.delta, entry.formula);
        let Some(&channel) = entry.channels.front() else { return Err(NoImage::Entry(entry.clone())) };
        let sort = sorts.get(&channel).copied();
        if let Some(ty) = as_result
            && channel == result
        {
            result_type = Some(ty);
        } else if let Some(ty) = as_hypothesis
            && channel != result
            && sort != Some(Sort::Mu)
        {
            hypotheses.push((channel, ty));
        } else if let Some(ty) = as_result
            && sort != Some(Sort::Lambda)
        {
            continuations.push((channel, ty));
        } else {
            return Err(NoImage::Entry(entry.clone()));
        }
    }
    Ok(LmJudgement { hypotheses, term, ty: result_type.ok_or(NoImage::Result)?, continuations })
}
