//! The records that state results.

use super::{Read, Reader};
use crate::certificate::format::ResultTag;
use crate::kernel::{Calculation, Equation, Lemma, LmSchema, Name, Process, Refusal, RuleTranslation, Schema, Scheme};
use crate::kernel::{Term, Translation, Typing};

/// A result, as the kernel returned it.
pub enum KernelResult {
    Theorem(Lemma),
    Typing(Typing),
    Translation(Box<Translation>),
    Congruence(Equation<Process>),
    Sigma(Equation<Term>),
    /// It has its conclusion, and so has the next.
    Rule(Schema),
    LmRule(LmSchema),
    RuleTranslation(Box<RuleTranslation>),
    Calculation(Calculation),
}

impl Reader<'_> {
    pub(super) fn result(&mut self, tag: ResultTag) -> Read<(Option<Name>, KernelResult)> {
        Ok(match tag {
            ResultTag::Theorem => (self.label()?, KernelResult::Theorem(self.lemma()?)),
            ResultTag::Typing => (self.label()?, KernelResult::Typing(self.typing()?)),
            ResultTag::Modal => {
                let label = self.label()?;
                let pair = self.pair()?;
                (label, self.translation(Scheme::Modal(pair))?)
            }
            ResultTag::Simple => {
                let label = self.label()?;
                let arguments = self.list(Reader::formula)?;
                (label, self.translation(Scheme::Simple(arguments))?)
            }
            ResultTag::Congruent => {
                let p = self.process()?;
                let q = self.process()?;
                let evidence = self.evidence()?;
                self.meter.flattening(&self.store, [p, q])?;
                (None, KernelResult::Congruence(self.store.congruent(p, q, &evidence)?))
            }
            ResultTag::Sigma => {
                let m = self.term()?;
                let n = self.term()?;
                let evidence = self.evidence()?;
                self.meter.normalising(&self.store, [m, n])?;
                (None, KernelResult::Sigma(self.store.sigma_equivalent(m, n, &evidence)?))
            }
            ResultTag::Rule => {
                let label = self.label()?;
                let schema = self.schema()?;
                self.store.conclusion(schema).ok_or(Refusal::Supposed)?;
                (label, KernelResult::Rule(schema))
            }
            ResultTag::LmRule => {
                let label = self.label()?;
                let schema = self.lm_schema()?;
                self.store.lm_conclusion(schema).ok_or(Refusal::Supposed)?;
                (label, KernelResult::LmRule(schema))
            }
            ResultTag::RuleTranslation => (self.label()?, self.rule_translation()?),
            ResultTag::Calculation => (self.label()?, KernelResult::Calculation(self.calculation()?)),
        })
    }

    fn translation(&mut self, scheme: Scheme) -> Read<KernelResult> {
        let typing = self.typing()?;
        let lemma = self.lemma()?;
        let evidence = self.evidence()?;
        self.meter.translation(&self.store, typing, &scheme, lemma)?;
        Ok(KernelResult::Translation(Box::new(self.store.certify(typing, scheme, lemma, &evidence)?)))
    }

    fn rule_translation(&mut self) -> Read<KernelResult> {
        let pair = self.pair()?;
        let source = self.lm_schema()?;
        let target = self.schema()?;
        let evidence = self.evidence()?;
        self.meter.rule_translation(&self.store, source, &pair, target)?;
        Ok(KernelResult::RuleTranslation(Box::new(self.store.certify_schema(source, pair, target, &evidence)?)))
    }
}
