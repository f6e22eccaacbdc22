//! The records that define formulas, processes and terms.

use super::{Read, Reader};
use crate::certificate::format::{BINDERS, CONNECTIVES, FormulaTag, MODALITIES, ProcessTag, SIDES, TermTag};
use crate::kernel::{Action, Formula, Process, Shape, Term, TermShape};

impl Reader<'_> {
    pub(super) fn define_formula(&mut self, tag: FormulaTag) -> Read<Formula> {
        let shape = match tag {
            FormulaTag::Atom => Shape::Atom { atom: self.atom()?, dual: false },
            FormulaTag::Bound => Shape::Bound { index: self.number()?, arity: self.number()?, dual: false },
            FormulaTag::Binary => Shape::Binary(self.one_of(&CONNECTIVES)?, self.formula()?, self.formula()?),
            FormulaTag::Modal => Shape::Modal(self.one_of(&MODALITIES)?, self.formula()?),
            FormulaTag::Binder => {
                let binder = self.one_of(&BINDERS)?;
                let variable = self.atom()?;
                let body = self.formula()?;
                self.meter.binding(&self.store, body)?;
                Shape::Binder(binder, variable, body)
            }
        };
        Ok(self.store.formula(shape)?)
    }

    pub(super) fn define_process(&mut self, tag: ProcessTag) -> Read<Process> {
        match tag {
            ProcessTag::Parallel => {
                let parts: Vec<_> = self.list(Reader::process)?;
                Ok(self.store.parallel(&parts))
            }
            ProcessTag::Equator => {
                let x = self.name()?;
                let y = self.name()?;
                Ok(self.store.equator(x, y))
            }
            ProcessTag::Hide => {
                let names: Vec<_> = self.names()?;
                let body = self.process()?;
                Ok(self.store.hide(&names, body))
            }
            ProcessTag::Prefix => {
                let action = Action { output: self.flag()?, replicated: self.flag()? };
                let subject = self.name()?;
                let objects: Vec<_> = self.names()?;
                let body = self.process()?;
                Ok(self.store.prefix(action, subject, &objects, body))
            }
            ProcessTag::Choice => {
                let summands: Vec<_> = self.list(Reader::process)?;
                self.meter.choice(&self.store, &summands)?;
                Ok(self.store.choice(&summands)?)
            }
            ProcessTag::Rename => {
                let pairs: Vec<_> = self.list(|reader| Ok((reader.name()?, reader.name()?)))?;
                let body = self.process()?;
                Ok(self.store.rename(&pairs, body))
            }
        }
    }

    pub(super) fn define_term(&mut self, tag: TermTag) -> Read<Term> {
        let shape = match tag {
            TermTag::Var => TermShape::Var(self.name()?),
            TermTag::Abs => TermShape::Abs(self.name()?, self.term()?),
            TermTag::App => TermShape::App(self.term()?, self.term()?),
            TermTag::Mu => TermShape::Mu(self.name()?, self.name()?, self.term()?),
            TermTag::Pair => TermShape::Pair(self.term()?, self.term()?),
            TermTag::Let => TermShape::Let(self.name()?, self.name()?, self.term()?, self.term()?),
            TermTag::Inject => TermShape::Inject(self.one_of(&SIDES)?, self.term()?),
            TermTag::Case => TermShape::Case(self.term()?, (self.name()?, self.term()?), (self.name()?, self.term()?)),
        };
        Ok(self.store.term(shape))
    }
}
