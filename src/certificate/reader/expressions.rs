//! The records that define formulas, processes, terms and unknowns.

use super::{Read, Reader};
use crate::certificate::format::{BINDERS, CONNECTIVES, FormulaTag, MODALITIES, ProcessTag, SIDES, TermTag};
use crate::certificate::format::{CONTEXT_KINDS, SORTS, SignatureTag};
use crate::kernel::{Action, Context, Formula, Process, Refusal, Shape, Signature, Term, TermShape, Unknown};
use rustc_hash::FxHashSet;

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
            FormulaTag::Family => Shape::Family { family: self.atom()?, argument: self.formula()?, dual: false },
            FormulaTag::Context => Shape::Context(Context { name: self.name()?, kind: self.one_of(&CONTEXT_KINDS)? }),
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
                let pairs: Vec<_> = self.renaming()?;
                let body = self.process()?;
                Ok(self.store.rename(&pairs, body))
            }
            ProcessTag::Unknown => {
                let unknown = self.unknown()?;
                let channels: Vec<_> = self.names()?;
                Ok(self.store.unknown_process(unknown, &channels)?)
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
            TermTag::Unknown => {
                let unknown = self.unknown()?;
                let variables: Vec<_> = self.names()?;
                return Ok(self.store.unknown_term(unknown, &variables)?);
            }
        };
        Ok(self.store.term(shape))
    }

    pub(super) fn define_unknown(&mut self, tag: SignatureTag) -> Read<Unknown> {
        let signature = match tag {
            SignatureTag::Process => Signature::Process { name: self.name()?, parameters: self.names()? },
            SignatureTag::Term => {
                let name = self.name()?;
                let variables: Box<[_]> = self.list(|reader| Ok((reader.one_of(&SORTS)?, reader.name()?)))?;
                // Otherwise `M[y/x]` would not say which of two variables is renamed.
                let mut seen = FxHashSet::default();
                if let Some(&(_, twice)) = variables.iter().find(|&&(_, variable)| !seen.insert(variable)) {
                    return Err(Refusal::Clash(twice).into());
                }
                Signature::Term { name, variables }
            }
            SignatureTag::Translation => {
                let term = self.unknown()?;
                let pair = self.pair()?;
                self.most_letters = self.most_letters.max(pair.gamma.len() + pair.delta.len());
                Signature::Translation { term, pair }
            }
        };
        Ok(self.store.unknown(signature)?)
    }
}
