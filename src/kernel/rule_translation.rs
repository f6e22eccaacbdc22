//! The translation of a rule of λμ: one step of the induction that proves the translation theorem.
//!
//! Each judgement is translated as a typing is. An unknown term `M` becomes the unknown process `⟦M⟧`. A context becomes
//! a `?` context of its name, which is right for every instance: for a valid pair `γ̄` starts with `?`, and so does `δ`
//! if there is anything after a bar.

use super::{Checked, Evidence, Judgement, LmSchema, Name, Pair, Premises, Refusal, Schema, Scheme, Store, require};

/// A schema of λμ, and one of LLa that leads from its translated premises to its translated conclusion.
#[derive(Clone, Debug)]
pub struct RuleTranslation(LmSchema, Pair, Schema);

impl RuleTranslation {
    pub fn parts(&self) -> (LmSchema, &Pair, Schema) {
        (self.0, &self.1, self.2)
    }
}

impl Store {
    /// The translated premises and conclusion, with their results on these channels, that of the conclusion last.
    pub fn translate_schema(
        &mut self,
        source: LmSchema,
        pair: &Pair,
        results: &[Name],
    ) -> Checked<(Premises<Judgement>, Judgement)> {
        let logic = self.schema_logic(source)?;
        let Premises { mut judgements, fresh } = self.lm_premises(source).clone();
        judgements.extend(self.lm_conclusion(source).cloned());
        require(judgements.len() == results.len(), Refusal::Premises)?;
        let scheme = Scheme::Modal(pair.clone());
        let mut images = Vec::new();
        for (judgement, &result) in judgements.iter().zip(results) {
            images.push(self.translate_judgement(judgement, logic, &scheme, &[result])?);
        }
        let conclusion = images.pop().ok_or(Refusal::Premises)?;
        Ok((Premises { judgements: images, fresh }, conclusion))
    }

    /// The evidence relates the process of the target's conclusion to the translated term.
    pub fn certify_schema(
        &mut self,
        source: LmSchema,
        pair: Pair,
        target: Schema,
        evidence: &Evidence,
    ) -> Checked<RuleTranslation> {
        let premises = self.premises(target).clone();
        let conclusion = self.conclusion(target).ok_or(Refusal::Supposed)?.clone();
        require(premises.judgements.len() == self.lm_premises(source).judgements.len(), Refusal::Premises)?;
        let typings = self.lm_premises(source).judgements.iter().chain(self.lm_conclusion(source));
        let mut results = Vec::new();
        for (typing, judgement) in typings.zip(premises.judgements.iter().chain([&conclusion])) {
            let result = judgement.entries.get(typing.hypotheses.len()).and_then(|entry| entry.channels.front());
            results.push(*result.ok_or(Refusal::Mismatch)?);
        }
        let (wanted_premises, wanted_conclusion) = self.translate_schema(source, &pair, &results)?;
        require(premises.fresh == wanted_premises.fresh, Refusal::Mismatch)?;
        for (found, wanted) in premises.judgements.iter().zip(&wanted_premises.judgements) {
            self.require_alike(found, wanted, &Evidence::default())?;
        }
        self.require_alike(&conclusion, &wanted_conclusion, evidence)?;
        Ok(RuleTranslation(source, pair, target))
    }
}
