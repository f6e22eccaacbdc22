//! Decodes a certificate, and hands each record to the kernel as it comes.
//!
//! Nothing here can make a result: a fault in decoding can only offer the kernel another derivation.

mod bulk;
mod envelope;
mod expressions;
mod fields;
mod meter;
mod rules;
mod steps;

pub use envelope::load;
pub use meter::Meter;

use crate::certificate::format::{FormulaTag, Frame, HEADER_BYTES, LlaTag, LmTag, ProcessTag, ResultTag, TermTag};
use crate::kernel::{Derived, Entry, Equation, Formula, Lemma, LmDerived, LmJudgement, Name, Pair, Process, Refusal};
use crate::kernel::{Scheme, Store, Term, Translation, Typing};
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

/// A result, as the kernel returned it.
pub enum KernelResult {
    Theorem(Lemma),
    Typing(Typing),
    Translation(Box<Translation>),
    Congruence(Equation<Process>),
    Sigma(Equation<Term>),
}

pub struct Replayed {
    pub store: Store,
    pub results: Vec<(Option<Name>, KernelResult)>,
    /// The work that the meter counted.
    pub steps: u64,
}

/// Gives the written name that has a text, or `None` if the text is no name.
pub type Intern<'i> = dyn FnMut(&str) -> Option<Name> + 'i;

struct Reader<'r> {
    /// The bytes of the records that are still to be read.
    rest: &'r [u8],
    intern: &'r mut Intern<'r>,
    meter: Meter,
    store: Store,
    defined: Definitions,
    lla: Steps<Derived>,
    lm: Steps<LmDerived>,
    results: Vec<(Option<Name>, KernelResult)>,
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
}

pub fn replay<'r>(file: &'r [u8], meter: Meter, intern: &'r mut Intern<'r>) -> Result<Replayed, Rejection> {
    let records = envelope::records(file)?;
    let mut reader = Reader {
        rest: records,
        intern,
        meter,
        store: Store::default(),
        defined: Definitions::default(),
        lla: Steps::default(),
        lm: Steps::default(),
        results: Vec::new(),
    };
    while reader.rest != [Frame::End as u8] {
        crate::memory::tick();
        let offset = HEADER_BYTES + records.len() - reader.rest.len();
        let tag = reader.byte().map_err(|_| Rejection::Damaged("its last record is not `end`"))?;
        reader.record(tag).map_err(|flaw| Rejection::Record { offset, tag, flaw })?;
    }
    Ok(Replayed { store: reader.store, results: reader.results, steps: reader.meter.spent() })
}

impl Reader<'_> {
    fn record(&mut self, byte: u8) -> Read<()> {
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
        } else if let Some(tag) = LlaTag::of(byte) {
            let rule = self.lla_rule(tag)?;
            self.lla_step(&rule)?;
        } else if let Some(tag) = LmTag::of(byte) {
            let rule = self.lm_rule(tag)?;
            self.lm_step(&rule)?;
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
                let lemma = self.conclude_lemma()?;
                self.defined.lemmas.push(lemma);
            }
            Frame::Typing => {
                let typing = self.conclude_typing()?;
                self.defined.typings.push(typing);
            }
        }
        Ok(())
    }

    fn conclude_lemma(&mut self) -> Read<Lemma> {
        let entries = self.list(|reader| Ok(Entry { channels: reader.names()?, formula: reader.formula()? }))?;
        let (theorem, bulk) = self.lla.finish()?;
        self.meter.comparison(bulk)?;
        Ok(self.store.conclude(theorem, entries)?)
    }

    fn conclude_typing(&mut self) -> Read<Typing> {
        let statement = LmJudgement {
            hypotheses: self.typed_names()?,
            term: self.term()?,
            ty: self.formula()?,
            continuations: self.typed_names()?,
        };
        let (typed, _) = self.lm.finish()?;
        self.meter.visit(self.store.term_extent(typed.term()).size.into())?;
        Ok(self.store.conclude_lm(typed, statement)?)
    }

    fn result(&mut self, tag: ResultTag) -> Read<(Option<Name>, KernelResult)> {
        Ok(match tag {
            ResultTag::Theorem => (self.label()?, KernelResult::Theorem(self.lemma()?)),
            ResultTag::Typing => (self.label()?, KernelResult::Typing(self.typing()?)),
            ResultTag::Modal => {
                let label = self.label()?;
                let pair = Pair { gamma: self.word()?, delta: self.word()? };
                (label, self.translation(Scheme::Modal(pair))?)
            }
            ResultTag::Simple => {
                let label = self.label()?;
                let arguments = self.list(Reader::formula)?;
                (label, self.translation(Scheme::Simple(arguments))?)
            }
            ResultTag::Congruent => {
                let p = self.process()?;
                let q = self.process()?;
                let evidence = self.evidence()?;
                self.meter.flattening(&self.store, [p, q])?;
                (None, KernelResult::Congruence(self.store.congruent(p, q, &evidence)?))
            }
            ResultTag::Sigma => {
                let m = self.term()?;
                let n = self.term()?;
                let evidence = self.evidence()?;
                self.meter.normalising(&self.store, [m, n])?;
                (None, KernelResult::Sigma(self.store.sigma_equivalent(m, n, &evidence)?))
            }
        })
    }

    fn translation(&mut self, scheme: Scheme) -> Read<KernelResult> {
        let typing = self.typing()?;
        let lemma = self.lemma()?;
        let evidence = self.evidence()?;
        self.meter.translation(&self.store, typing, &scheme, lemma)?;
        Ok(KernelResult::Translation(Box::new(self.store.certify(typing, scheme, lemma, &evidence)?)))
    }
}
