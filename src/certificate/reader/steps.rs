//! The derivation that is being replayed.

use super::bulk::{Bulk, Measured};
use super::grafting::WrittenRule;
use super::meter::Meter;
use super::{Flaw, Read, Reader};
use crate::kernel::Rule;

/// The conclusion of each step so far, until a later step uses it up.
pub struct Steps<J> {
    conclusions: Vec<Option<(J, Bulk)>>,
}

impl<J> Default for Steps<J> {
    fn default() -> Self {
        Steps { conclusions: Vec::new() }
    }
}

const NO_PREMISE: Flaw = Flaw::Malformed("a premise is no earlier step, or is used up");

impl<J: Measured + Clone> Steps<J> {
    /// The premises that these numbers give, and their bulk together.
    fn premises(&mut self, numbers: &[u32], meter: &mut Meter) -> Read<(Vec<J>, Bulk)> {
        let mut premises = Vec::with_capacity(numbers.len().min(3));
        let mut total = Bulk::default();
        for &number in numbers {
            let (judgement, bulk) = self.premise(number, meter)?;
            premises.push(judgement);
            total = total.beside(bulk);
        }
        Ok((premises, total))
    }

    /// The number is twice the distance back, and one more if the step is needed again.
    fn premise(&mut self, number: u32, meter: &mut Meter) -> Read<(J, Bulk)> {
        let conclusion = self.conclusions.iter_mut().nth_back(number as usize / 2).ok_or(NO_PREMISE)?;
        let is_needed_again = number % 2 == 1;
        if !is_needed_again {
            return conclusion.take().ok_or(NO_PREMISE);
        }
        let (judgement, bulk) = conclusion.as_ref().ok_or(NO_PREMISE)?;
        meter.copy(*bulk)?;
        Ok((judgement.clone(), *bulk))
    }

    fn push(&mut self, judgement: J, bulk: Bulk, meter: &mut Meter) -> Read<()> {
        let bulk = meter.tighten(bulk, &judgement)?;
        self.conclusions.push(Some((judgement, bulk)));
        Ok(())
    }

    /// The conclusion of the last step. The next step starts another derivation.
    pub fn finish(&mut self) -> Read<(J, Bulk)> {
        let last = self.conclusions.pop().flatten().ok_or(Flaw::Malformed("no step comes before it"))?;
        self.conclusions.clear();
        Ok(last)
    }
}

impl Reader<'_> {
    pub(super) fn lla_step(&mut self, rule: &Rule) -> Read<()> {
        let numbers: Vec<_> = self.list(Reader::number)?;
        let (premises, bulk) = self.lla.premises(&numbers, &mut self.meter)?;
        let bulk = self.meter.lla_step(&mut self.store, rule, &premises, bulk)?;
        self.lla.push(self.store.apply(rule, premises)?, bulk, &mut self.meter)
    }

    pub(super) fn lm_step(&mut self, rule: WrittenRule) -> Read<()> {
        let numbers: Vec<_> = self.list(Reader::number)?;
        let (premises, bulk) = self.lm.premises(&numbers, &mut self.meter)?;
        let rule = &match rule {
            WrittenRule::Whole(rule) => rule,
            WrittenRule::Use(written) => self.graft(written, &premises)?,
        };
        let bulk = self.meter.lm_step(&mut self.store, rule, &premises, bulk)?;
        self.lm.push(self.store.apply_lm(rule, premises)?, bulk, &mut self.meter)
    }
}
