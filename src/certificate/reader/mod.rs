//! Decodes a certificate, and hands each record to the kernel as it comes.
//!
//! Nothing here can make a result: a fault in decoding can only offer the kernel another derivation.

mod bulk;
mod chains;
mod envelope;
mod expressions;
mod fields;
mod grafting;
mod meter;
mod results;
mod rules;
mod steps;

pub use envelope::load;
pub use meter::Meter;
pub use results::KernelResult;

use crate::certificate::format::{FormulaTag, Frame, HEADER_BYTES, LlaTag, LmTag, ProcessTag, ResultTag, TermTag};
use crate::certificate::format::{SignatureTag, describe, version_of};
use crate::kernel::{Calculation, Derived, Formula, Judgement, Lemma, LmDerived, LmSchema, Name, Premises, Process};
use crate::kernel::{Refusal, Schema, Store, Term, Typing, Unknown};
use steps::Steps;

/// Why a file is not accepted.
#[derive(Debug)]
pub enum Rejection {
    Unreadable(std::io::Error),
    /// It does not start as a certificate does.
    Foreign,
    Newer(u32),
    Oversized,
    /// It has so many bytes, and its header, if that is whole, promises more.
    Truncated {
        found: u64,
        promised: Option<u64>,
    },
    Damaged(&'static str),
    /// It is well formed, and has no result.
    Empty,
    /// The record at this offset, which has this tag.
    Record {
        offset: usize,
        tag: u8,
        flaw: Flaw,
    },
}

/// What is wrong with a record.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Flaw {
    Malformed(&'static str),
    Refused(Refusal),
    /// It asks for more work than the length of the file allows.
    TooCostly,
}

impl From<Refusal> for Flaw {
    fn from(refusal: Refusal) -> Flaw {
        Flaw::Refused(refusal)
    }
}

type Read<T> = Result<T, Flaw>;

pub struct Replayed {
    pub store: Store,
    pub results: Vec<(Option<Name>, KernelResult)>,
    /// The work that the meter counted.
    pub steps: u64,
    /// The most letters in the pair of any `⟦M⟧`.
    pub most_letters: usize,
}

/// Gives the written name that has a text, or `None` if the text is no name.
pub type Intern<'i> = dyn FnMut(&str) -> Option<Name> + 'i;

struct Reader<'r> {
    version: u32,
    /// The bytes of the records that are still to be read.
    rest: &'r [u8],
    intern: &'r mut Intern<'r>,
    meter: Meter,
    store: Store,
    defined: Definitions,
    lla: Steps<Derived>,
    lm: Steps<LmDerived>,
    results: Vec<(Option<Name>, KernelResult)>,
    most_letters: usize,
}

/// What the records so far have defined, by number.
#[derive(Default)]
struct Definitions {
    names: Vec<Name>,
    formulas: Vec<Formula>,
    processes: Vec<Process>,
    terms: Vec<Term>,
    lemmas: Vec<Lemma>,
    typings: Vec<Typing>,
    unknowns: Vec<Unknown>,
    schemas: Vec<Schema>,
    lm_schemas: Vec<LmSchema>,
    calculations: Vec<Calculation>,
}

pub fn replay<'r>(file: &'r [u8], meter: Meter, intern: &'r mut Intern<'r>) -> Result<Replayed, Rejection> {
    let (version, records) = envelope::records(file)?;
    let mut reader = Reader {
        version,
        rest: records,
        intern,
        meter,
        store: Store::default(),
        defined: Definitions::default(),
        lla: Steps::default(),
        lm: Steps::default(),
        results: Vec::new(),
        most_letters: 0,
    };
    while reader.rest != [Frame::End as u8] {
        crate::memory::tick();
        let offset = HEADER_BYTES + records.len() - reader.rest.len();
        let tag = reader.byte().map_err(|_| Rejection::Damaged("its last record is not `end`"))?;
        reader.record(tag).map_err(|flaw| Rejection::Record { offset, tag, flaw })?;
    }
    let Reader { store, results, meter, most_letters, .. } = reader;
    Ok(Replayed { store, results, steps: meter.spent(), most_letters })
}

impl Reader<'_> {
    fn record(&mut self, byte: u8) -> Read<()> {
        if version_of(byte) > self.version && describe(byte).is_some() {
            return Err(Flaw::Malformed("the version of the file has no such record"));
        }
        if let Some(tag) = Frame::of(byte) {
            self.frame(tag)?;
        } else if let Some(tag) = FormulaTag::of(byte) {
            let formula = self.define_formula(tag)?;
            self.defined.formulas.push(formula);
        } else if let Some(tag) = ProcessTag::of(byte) {
            let process = self.define_process(tag)?;
            self.defined.processes.push(process);
        } else if let Some(tag) = TermTag::of(byte) {
            let term = self.define_term(tag)?;
            self.defined.terms.push(term);
        } else if let Some(tag) = SignatureTag::of(byte) {
            let unknown = self.define_unknown(tag)?;
            self.defined.unknowns.push(unknown);
        } else if let Some(tag) = LlaTag::of(byte) {
            let rule = self.lla_rule(tag)?;
            self.lla_step(&rule)?;
        } else if let Some(tag) = LmTag::of(byte) {
            let rule = self.lm_rule(tag)?;
            self.lm_step(rule)?;
        } else if let Some(tag) = ResultTag::of(byte) {
            let result = self.result(tag)?;
            self.results.push(result);
        } else {
            return Err(Flaw::Malformed("no record has this tag"));
        }
        Ok(())
    }

    fn frame(&mut self, tag: Frame) -> Read<()> {
        match tag {
            Frame::End => return Err(Flaw::Malformed("more records follow it")),
            Frame::Padding => {
                self.bytes()?;
            }
            Frame::Name => {
                let name = self.label()?.ok_or(Flaw::Malformed("its text is empty"))?;
                self.defined.names.push(name);
            }
            // The file gets a name made for it alone, so it has no way to speak of one that a rule makes.
            Frame::Fresh => {
                let name = match self.number()?.checked_sub(1) {
                    Some(model) => self.store.fresh_like(fields::lookup(&self.defined.names, model)?),
                    None => self.store.fresh(),
                };
                self.defined.names.push(name);
            }
            Frame::Lemma => {
                let entries = self.entries()?;
                let derived = self.finish_lla()?;
                self.defined.lemmas.push(self.store.conclude(derived, entries)?);
            }
            Frame::Typing => {
                let statement = self.lm_judgement()?;
                let derived = self.finish_lm()?;
                self.defined.typings.push(self.store.conclude_lm(derived, statement)?);
            }
            Frame::Premises => {
                let premises =
                    self.premises(|reader| Ok(Judgement { process: reader.process()?, entries: reader.entries()? }))?;
                self.defined.schemas.push(self.store.suppose(premises)?);
            }
            Frame::Conclusion => {
                let schema = self.schema()?;
                let entries = self.entries()?;
                let derived = self.finish_lla()?;
                self.store.conclude_schema(schema, derived, entries)?;
            }
            Frame::LmPremises => {
                let premises = self.premises(Reader::lm_judgement)?;
                self.defined.lm_schemas.push(self.store.suppose_lm(premises)?);
            }
            Frame::LmConclusion => {
                let schema = self.lm_schema()?;
                let statement = self.lm_judgement()?;
                let derived = self.finish_lm()?;
                self.store.conclude_lm_schema(schema, derived, statement)?;
            }
            Frame::Chain => {
                let calculation = self.define_calculation()?;
                self.defined.calculations.push(calculation);
            }
        }
        Ok(())
    }

    /// The conclusion of the derivation in progress, which is about to be compared with a statement.
    fn finish_lla(&mut self) -> Read<Derived> {
        let (derived, bulk) = self.lla.finish()?;
        self.meter.comparison(bulk)?;
        Ok(derived)
    }

    fn finish_lm(&mut self) -> Read<LmDerived> {
        let (derived, _) = self.lm.finish()?;
        self.meter.visit(self.store.term_extent(derived.term()).size.into())?;
        Ok(derived)
    }

    fn premises<J>(&mut self, judgement: fn(&mut Self) -> Read<J>) -> Read<Premises<J>> {
        Ok(Premises { judgements: self.list(judgement)?, fresh: self.list(Reader::atom)? })
    }
}
