//! The term that a use of a rule of λμ concludes.
//!
//! The kernel wants it with the very terms of the premises inside. Steps have made those, so no record can refer to
//! them. The file gives only the names in the rest of the term, and the rule's conclusion gives its form.

use super::{Flaw, Read, Reader};
use crate::kernel::{LmDerived, LmInstance, LmRule, LmSchema, Name, Refusal, Store, Term, TermShape, Type, Unknown};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A step of λμ, as far as it can be read without its premises.
pub enum WrittenRule {
    Whole(LmRule),
    Use(WrittenUse),
}

/// An [`LmInstance`], with the names in its term in the place of that.
pub struct WrittenUse {
    schema: LmSchema,
    types: Vec<(Name, Type)>,
    premises: Vec<Vec<Name>>,
    conclusion: Vec<Name>,
    names: Vec<Name>,
}

const WRONG_NAMES: Flaw = Flaw::Malformed("it has not one name for each in the term of its rule");

impl Reader<'_> {
    pub(super) fn lm_use(&mut self) -> Read<WrittenUse> {
        Ok(WrittenUse {
            schema: self.lm_schema()?,
            types: self.typed_names()?,
            premises: self.list(Reader::names)?,
            conclusion: self.names()?,
            names: self.names()?,
        })
    }

    pub(super) fn graft(&mut self, written: WrittenUse, given: &[LmDerived]) -> Read<LmRule> {
        let WrittenUse { schema, types, premises, conclusion, names } = written;
        let pattern = self.store.lm_conclusion(schema).ok_or(Refusal::Supposed)?.term;
        self.meter.grafting(&self.store, schema, pattern)?;
        let mut grafts = FxHashMap::default();
        for (premise, derived) in self.store.lm_premises(schema).judgements.iter().zip(given) {
            let (unknown, _) = self.store.as_unknown_term(premise.term).ok_or(Refusal::Shape)?;
            grafts.insert(unknown, derived.term());
        }
        let mut grafter = Grafter { store: &mut self.store, grafts, names: &names };
        let term = grafter.copy(pattern)?;
        if !grafter.names.is_empty() {
            return Err(WRONG_NAMES);
        }
        Ok(LmRule::UseSchema(Box::new(LmInstance { schema, types, premises, conclusion, term })))
    }
}

struct Grafter<'g> {
    store: &'g mut Store,
    grafts: FxHashMap<Unknown, Term>,
    /// Those that are still to be used.
    names: &'g [Name],
}

impl Grafter<'_> {
    fn name(&mut self) -> Read<Name> {
        self.names.split_off_first().copied().ok_or(WRONG_NAMES)
    }

    /// A layer takes its own names before its subterms take theirs.
    fn copy(&mut self, pattern: Term) -> Read<Term> {
        deeper(|| {
            let shape = match self.store.term_shape(pattern) {
                TermShape::Var(_) => TermShape::Var(self.name()?),
                TermShape::Abs(_, m) => TermShape::Abs(self.name()?, self.copy(m)?),
                TermShape::App(m, n) => TermShape::App(self.copy(m)?, self.copy(n)?),
                TermShape::Mu(_, _, m) => TermShape::Mu(self.name()?, self.name()?, self.copy(m)?),
                TermShape::Pair(m, n) => TermShape::Pair(self.copy(m)?, self.copy(n)?),
                TermShape::Let(_, _, m, n) => TermShape::Let(self.name()?, self.name()?, self.copy(m)?, self.copy(n)?),
                TermShape::Inject(side, m) => TermShape::Inject(side, self.copy(m)?),
                TermShape::Case(m, (_, n), (_, p)) => {
                    let x = self.name()?;
                    let y = self.name()?;
                    TermShape::Case(self.copy(m)?, (x, self.copy(n)?), (y, self.copy(p)?))
                }
                TermShape::Given(inner, ..) => return self.copy(inner),
                TermShape::Unknown(unknown) => return Ok(*self.grafts.get(&unknown).ok_or(Refusal::Premises)?),
            };
            Ok(self.store.term(shape))
        })
    }
}
