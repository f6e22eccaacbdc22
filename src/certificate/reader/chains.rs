//! The record of a calculation. Fields are read in the order written here.

use super::{Flaw, Read, Reader};
use crate::certificate::format::{LawTag, RELATIONS, ReasonTag};
use crate::kernel::{Calculation, Chain, Fact, Law, Link, Offer, Reaction, Reason, Rewrite};

impl Reader<'_> {
    pub(super) fn define_calculation(&mut self) -> Read<Calculation> {
        let chain =
            Chain { hypotheses: self.list(Reader::fact)?, start: self.process()?, links: self.list(Reader::link)? };
        self.meter.chain(&mut self.store, &chain)?;
        Ok(self.store.calculate(&chain)?)
    }

    fn fact(&mut self) -> Read<Fact> {
        Ok(Fact { relation: self.one_of(&RELATIONS)?, sides: [self.process()?, self.process()?] })
    }

    fn link(&mut self) -> Read<Link> {
        Ok(Link { relation: self.one_of(&RELATIONS)?, end: self.process()?, reason: self.reason()? })
    }

    fn reason(&mut self) -> Read<Reason> {
        Ok(match ReasonTag::of(self.byte()?).ok_or(Flaw::Malformed("no reason has this tag"))? {
            ReasonTag::Rewrites => {
                let rewrites = self.list(|reader| Ok((*reader.evidence()?, reader.rewrite()?)))?;
                Reason::Rewrites(rewrites, *self.evidence()?)
            }
            ReasonTag::Reactions => Reason::Reactions(self.list(Reader::reaction)?, *self.evidence()?),
            ReasonTag::Trusted => Reason::Trusted,
        })
    }

    fn rewrite(&mut self) -> Read<Rewrite> {
        Ok(Rewrite { surrounding: self.process()?, hole: self.unknown()?, law: self.law()?, backwards: self.flag()? })
    }

    fn law(&mut self) -> Read<Law> {
        Ok(match LawTag::of(self.byte()?).ok_or(Flaw::Malformed("no law has this tag"))? {
            LawTag::Hypothesis => Law::Hypothesis(self.number()?),
            LawTag::Cited => Law::Cited(self.calculation()?),
            LawTag::Garbage => Law::Garbage(self.process()?),
        })
    }

    fn reaction(&mut self) -> Read<Reaction> {
        Ok(Reaction { input: self.offer()?, output: self.offer()? })
    }

    fn offer(&mut self) -> Read<Offer> {
        Ok(Offer { thread: self.number()?, summand: self.number()? })
    }
}
