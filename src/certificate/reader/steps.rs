//! The derivation that is being replayed.

use super::meter::{Bulk, Measured, Meter};
use super::{Flaw, Read, Reader};
use crate::kernel::{LmRule, Rule};

/// The conclusion of each step so far, until a later step uses it up.
pub struct Steps<J>(Vec<Option<(J, Bulk)>>);

impl<J> Default for Steps<J> {
    fn default() -> Self {
        Steps(Vec::new())
    }
}

impl<J: Measured + Clone> Steps<J> {
    /// The premises that these numbers give: twice the distance back, and one more if the step is needed again.
    fn premises(&mut self, numbers: &[u32], meter: &mut Meter) -> Read<(Vec<J>, Bulk)> {
        let mut premises = Vec::with_capacity(numbers.len().min(3));
        let mut total = Bulk::default();
        for number in numbers {
            let slot = self.0.iter_mut().nth_back(*number as usize / 2).filter(|slot| slot.is_some());
            let premise = match slot {
                Some(Some(kept)) if number % 2 == 1 => Some(meter.copy(kept.1).map(|()| kept.clone())?),
                slot => slot.and_then(Option::take),
            };
            let (judgement, bulk) = premise.ok_or(Flaw::Malformed("a premise is no earlier step, or is used up"))?;
            premises.push(judgement);
            total = total.beside(bulk);
        }
        Ok((premises, total))
    }

    fn push(&mut self, judgement: J, bulk: Bulk, meter: &mut Meter) -> Read<()> {
        let bulk = meter.tighten(bulk, &judgement)?;
        self.0.push(Some((judgement, bulk)));
        Ok(())
    }

    /// The conclusion of the last step. The next step starts another derivation.
    pub fn finish(&mut self) -> Read<(J, Bulk)> {
        let last = self.0.pop().flatten().ok_or(Flaw::Malformed("no step comes before it"))?;
        self.0.clear();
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

    pub(super) fn lm_step(&mut self, rule: &LmRule) -> Read<()> {
        let numbers: Vec<_> = self.list(Reader::number)?;
        let (premises, bulk) = self.lm.premises(&numbers, &mut self.meter)?;
        let bulk = self.meter.lm_step(&mut self.store, rule, &premises, bulk)?;
        self.lm.push(self.store.apply_lm(rule, premises)?, bulk, &mut self.meter)
    }
}
