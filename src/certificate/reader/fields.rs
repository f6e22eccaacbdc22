//! The fields that records are made of.

use super::{Flaw, Read, Reader};
use crate::certificate::format::{FLAGS, MODALITIES};
use crate::kernel::{Arrangement, At, Atom, Evidence, Fold, Formula, Lemma, Name, Process, Term, Type, Typing, Word};
use crate::kernel::{Calculation, Entry, LmJudgement, LmSchema, Pair, Schema, Unknown};

const PAST_THE_END: Flaw = Flaw::Malformed("it runs past the end of the file");

pub(super) fn lookup<T: Copy>(table: &[T], number: u32) -> Read<T> {
    table.get(number as usize).copied().ok_or(Flaw::Malformed("it refers to something that is not defined before it"))
}

impl<'r> Reader<'r> {
    pub(super) fn byte(&mut self) -> Read<u8> {
        self.rest.split_off_first().copied().ok_or(PAST_THE_END)
    }

    /// LEB128, in its shortest form.
    pub(super) fn number(&mut self) -> Read<u32> {
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7F) << shift;
            match (byte, u32::try_from(value)) {
                (0, _) if shift > 0 => return Err(Flaw::Malformed("a number is not in its shortest form")),
                (..0x80, Ok(number)) => return Ok(number),
                _ => {}
            }
        }
        Err(Flaw::Malformed("a number does not fit in 32 bits"))
    }

    /// The length of a list. Every item takes at least a byte.
    pub(super) fn length(&mut self) -> Read<usize> {
        let length = self.number()? as usize;
        if length <= self.rest.len() { Ok(length) } else { Err(PAST_THE_END) }
    }

    /// The list grows with the items that are really there, whatever its length field says.
    pub(super) fn list<T, L: FromIterator<T>>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<L> {
        (0..self.length()?).map(|_| item(self)).collect()
    }

    pub(super) fn bytes(&mut self) -> Read<&'r [u8]> {
        let length = self.length()?;
        self.rest.split_off(..length).ok_or(PAST_THE_END)
    }

    pub(super) fn one_of<T: Copy>(&mut self, values: &[T]) -> Read<T> {
        values.get(usize::from(self.byte()?)).copied().ok_or(Flaw::Malformed("a field has none of its possible values"))
    }

    /// The written name with the text that follows, unless that is empty.
    pub(super) fn label(&mut self) -> Read<Option<Name>> {
        match self.bytes()? {
            [] => Ok(None),
            bytes => {
                let name = str::from_utf8(bytes).ok().and_then(|text| (self.intern)(text));
                name.map(Some).ok_or(Flaw::Malformed("its text is not a name"))
            }
        }
    }

    pub(super) fn name(&mut self) -> Read<Name> {
        self.number().and_then(|number| lookup(&self.defined.names, number))
    }

    pub(super) fn names<L: FromIterator<Name>>(&mut self) -> Read<L> {
        self.list(Reader::name)
    }

    pub(super) fn typed_names(&mut self) -> Read<Vec<(Name, Type)>> {
        self.list(|reader| Ok((reader.name()?, reader.formula()?)))
    }

    pub(super) fn renaming<L: FromIterator<(Name, Name)>>(&mut self) -> Read<L> {
        self.list(|reader| Ok((reader.name()?, reader.name()?)))
    }

    pub(super) fn substitution<L: FromIterator<(Atom, Formula)>>(&mut self) -> Read<L> {
        self.list(|reader| Ok((reader.atom()?, reader.formula()?)))
    }

    pub(super) fn entries(&mut self) -> Read<Vec<Entry>> {
        self.list(|reader| Ok(Entry { channels: reader.names()?, formula: reader.formula()? }))
    }

    pub(super) fn lm_judgement(&mut self) -> Read<LmJudgement> {
        Ok(LmJudgement {
            hypotheses: self.typed_names()?,
            term: self.term()?,
            ty: self.formula()?,
            continuations: self.typed_names()?,
        })
    }

    pub(super) fn atom(&mut self) -> Read<Atom> {
        Ok(Atom { name: self.name()?, arity: self.number()? })
    }

    pub(super) fn word(&mut self) -> Read<Word> {
        self.list(|reader| reader.one_of(&MODALITIES))
    }

    pub(super) fn pair(&mut self) -> Read<Pair> {
        Ok(Pair { gamma: self.word()?, delta: self.word()? })
    }

    pub(super) fn formula(&mut self) -> Read<Formula> {
        let number = self.number()?;
        Ok(lookup(&self.defined.formulas, number / 2)?.dual_if(number % 2 == 1))
    }

    pub(super) fn process(&mut self) -> Read<Process> {
        self.number().and_then(|number| lookup(&self.defined.processes, number))
    }

    pub(super) fn term(&mut self) -> Read<Term> {
        self.number().and_then(|number| lookup(&self.defined.terms, number))
    }

    pub(super) fn lemma(&mut self) -> Read<Lemma> {
        self.number().and_then(|number| lookup(&self.defined.lemmas, number))
    }

    pub(super) fn typing(&mut self) -> Read<Typing> {
        self.number().and_then(|number| lookup(&self.defined.typings, number))
    }

    pub(super) fn unknown(&mut self) -> Read<Unknown> {
        self.number().and_then(|number| lookup(&self.defined.unknowns, number))
    }

    pub(super) fn schema(&mut self) -> Read<Schema> {
        self.number().and_then(|number| lookup(&self.defined.schemas, number))
    }

    pub(super) fn lm_schema(&mut self) -> Read<LmSchema> {
        self.number().and_then(|number| lookup(&self.defined.lm_schemas, number))
    }

    pub(super) fn calculation(&mut self) -> Read<Calculation> {
        self.number().and_then(|number| lookup(&self.defined.calculations, number))
    }

    pub(super) fn flag(&mut self) -> Read<bool> {
        self.one_of(&FLAGS)
    }

    pub(super) fn at(&mut self) -> Read<At> {
        match self.number()?.checked_sub(1) {
            Some(channel) => lookup(&self.defined.names, channel).map(At::Channel),
            None => self.formula().map(At::Silent),
        }
    }

    pub(super) fn evidence(&mut self) -> Read<Box<Evidence>> {
        Ok(Box::new(Evidence { left: self.arrangement()?, right: self.arrangement()? }))
    }

    fn arrangement(&mut self) -> Read<Arrangement> {
        Ok(Arrangement { folds: self.list(Reader::fold)?, ranks: self.list(Reader::number)? })
    }

    fn fold(&mut self) -> Read<Fold> {
        Ok(Fold { part: self.number()?, server: self.number()?, ranks: self.list(Reader::number)? })
    }
}
