//! The rules of both logics and of `≤`, with their arguments. Fields are read in the order written here.

use super::grafting::WrittenRule;
use super::{Flaw, Read, Reader};
use crate::certificate::format::{CONNECTIVES, LineTag, LlaTag, LmTag, MODALITIES, SIDES};
use crate::kernel::{Instance, LmRule, Rule, SubRule};

impl Reader<'_> {
    pub(super) fn lla_rule(&mut self, tag: LlaTag) -> Read<Rule> {
        Ok(match tag {
            LlaTag::Ax => Rule::Axiom { left: self.names()?, right: self.names()?, formula: self.formula()? },
            LlaTag::Cut => Rule::Cut { left: self.at()?, right: self.at()? },
            LlaTag::Tensor => Rule::Tensor { left: self.at()?, right: self.at()? },
            LlaTag::Par => Rule::Par { left: self.at()?, right: self.at()? },
            LlaTag::Protocol => Rule::Protocol { word: self.word()?, at: self.at()?, subject: self.name()? },
            LlaTag::Weaken => Rule::Weaken { channel: self.name()?, formula: self.formula()? },
            LlaTag::Contract => Rule::Contract { left: self.name()?, right: self.name()?, into: self.name()? },
            LlaTag::Forall => Rule::Forall { at: self.at()?, formula: self.formula()?, eigenvariable: self.atom()? },
            LlaTag::Exists => Rule::Exists { at: self.at()?, formula: self.formula()?, witness: self.formula()? },
            LlaTag::Plus => Rule::Plus {
                side: self.one_of(&SIDES)?,
                channel: self.name()?,
                other: self.name()?,
                formula: self.formula()?,
            },
            LlaTag::With => Rule::With { left: self.at()?, right: self.at()?, subjects: [self.name()?, self.name()?] },
            LlaTag::Meet => Rule::Meet { left: self.at()?, right: self.at()?, evidence: self.evidence()? },
            LlaTag::Join => Rule::Join { side: self.one_of(&SIDES)?, at: self.at()?, formula: self.formula()? },
            LlaTag::Sub => Rule::Sub { at: self.at()?, evidence: self.list(Reader::line)? },
            LlaTag::Fold => Rule::Fold { at: self.at()?, formula: self.formula()? },
            LlaTag::Congr => Rule::Congr { process: self.process()?, evidence: self.evidence()? },
            LlaTag::Use => Rule::Use { lemma: self.lemma()?, atoms: self.substitution()?, channels: self.names()? },
            LlaTag::Rename => Rule::Rename(self.renaming()?),
            LlaTag::WeakenContext => Rule::WeakenContext(self.formula()?),
            LlaTag::Premise => Rule::Premise { schema: self.schema()?, number: self.number()? },
            LlaTag::UseSchema => Rule::UseSchema(Box::new(Instance {
                schema: self.schema()?,
                atoms: self.substitution()?,
                premises: self.list(Reader::names)?,
                conclusion: self.names()?,
                contexts: self.list(|reader| Ok((reader.name()?, reader.entries()?)))?,
            })),
        })
    }

    pub(super) fn lm_rule(&mut self, tag: LmTag) -> Read<WrittenRule> {
        Ok(WrittenRule::Whole(match tag {
            LmTag::Var => LmRule::Var { name: self.name()?, ty: self.formula()? },
            LmTag::Abs => LmRule::Abs { name: self.name()?, ty: self.formula()? },
            LmTag::App => LmRule::App,
            LmTag::Mu => LmRule::Mu { name: self.name()?, ty: self.formula()?, target: self.name()? },
            LmTag::Gen => LmRule::Gen { ty: self.formula()?, eigenvariable: self.name()? },
            LmTag::Inst => LmRule::Inst { witness: self.formula()? },
            LmTag::Pair => LmRule::Pair,
            LmTag::Let => LmRule::Let { left: self.name()?, right: self.name()? },
            LmTag::Inject => LmRule::Inject { side: self.one_of(&SIDES)?, ty: self.formula()? },
            LmTag::Case => LmRule::Case { left: self.name()?, right: self.name()? },
            LmTag::Meet => LmRule::Meet,
            LmTag::Sub => LmRule::Sub { evidence: self.list(Reader::line)? },
            LmTag::Fold => LmRule::Fold { ty: self.formula()? },
            LmTag::Unfold => LmRule::Unfold,
            LmTag::Use => LmRule::Use { typing: self.typing()?, types: self.typed_names()? },
            LmTag::Premise => LmRule::Premise { schema: self.lm_schema()?, number: self.number()? },
            LmTag::UseSchema => return self.lm_use().map(WrittenRule::Use),
        }))
    }

    fn line(&mut self) -> Read<SubRule> {
        Ok(match LineTag::of(self.byte()?).ok_or(Flaw::Malformed("no subtyping line has this tag"))? {
            LineTag::Reflexive => SubRule::Reflexive(self.formula()?),
            LineTag::Transitive => SubRule::Transitive(self.number()?, self.number()?),
            LineTag::Dual => SubRule::Dual(self.number()?),
            LineTag::Binary => SubRule::Binary(self.one_of(&CONNECTIVES)?, self.number()?, self.number()?),
            LineTag::Modal => SubRule::Modal(self.one_of(&MODALITIES)?, self.number()?),
            LineTag::Serve => SubRule::Serve(self.formula()?),
            LineTag::Project => SubRule::Project(self.one_of(&SIDES)?, self.formula()?),
            LineTag::Meet => SubRule::Meet(self.number()?, self.number()?),
            LineTag::Instance => SubRule::Instance(self.formula()?, self.formula()?),
            LineTag::Generalise => SubRule::Generalise(self.number()?, self.formula()?, self.atom()?),
            LineTag::Fold => SubRule::Fold(self.formula()?),
            LineTag::Unfold => SubRule::Unfold(self.formula()?),
            LineTag::Induction => SubRule::Induction(self.number()?, self.formula()?),
        })
    }
}
