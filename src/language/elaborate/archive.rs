//! How each result was obtained, for translations, certificates and exports.

use super::Checker;
use crate::calculus::{Certified, Derivation, Established, Proved};
use crate::kernel::{Checked, Entry, Lemma, LmJudgement, LmRule, Name, Rule, Typing};

impl Checker {
    /// Has the kernel keep a theorem, whose steps are in `derivation`, under this statement.
    pub fn conclude(
        &mut self,
        derivation: Derivation<Rule>,
        proved: Proved<Rule>,
        entries: Vec<Entry>,
    ) -> Checked<Lemma> {
        let lemma = self.store.conclude(proved.judgement, entries)?;
        let mut derivation = derivation.ending_at(proved.step);
        derivation.steps.shrink_to_fit();
        self.archive.lemmas.insert(lemma, derivation);
        Ok(lemma)
    }

    /// Has the kernel keep a typing, whose steps are in `derivation`, under this statement.
    pub fn conclude_lm(
        &mut self,
        mut derivation: Derivation<LmRule>,
        proved: Proved<LmRule>,
        statement: LmJudgement,
    ) -> Checked<Typing> {
        let typing = self.store.conclude_lm(proved.judgement, statement)?;
        derivation.steps.truncate(proved.step as usize + 1);
        self.archive.typings.insert(typing, derivation);
        Ok(typing)
    }

    /// Records a result, unless its item is incomplete.
    pub fn establish(&mut self, name: Option<Name>, result: Certified) {
        if !self.item.is_incomplete() {
            self.archive.results.push(Established { name, result });
        }
    }
}
