//! Encodes results, and all that they rest on. Things are numbered in the order in which they are first met.

mod expressions;
mod fields;
mod rules;
mod schemas;

use super::format::{CHECKSUM_BYTES, Frame, HEADER_BYTES, MAGIC, ResultTag, version_of};
use crate::calculus::{Archive, Certified, Derivation, Names};
use crate::kernel::{Calculation, LmSchema, Pair, Schema, Typing, Unknown};
use crate::kernel::{Entry, Evidence, Formula, Lemma, LmJudgement, LmRule, Name, Process, Rule, Scheme, Store, Term};
use crate::memory::deeper;
use fields::{Field, NameText};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most bytes that a record of padding takes beside its content.
pub const PADDING_OVERHEAD: u64 = 6;

pub struct RecordWriter<'w> {
    store: &'w Store,
    texts: &'w Names,
    archive: &'w Archive,
    /// The lowest version that has all the records so far.
    version: u32,
    /// The finished records.
    records: Vec<u8>,
    /// The records that are begun, innermost last. Each waits for the definition of something that it mentions.
    begun: Vec<u8>,
    names: FxHashMap<Name, u32>,
    /// Only one of a formula and its dual is here.
    formulas: FxHashMap<Formula, u32>,
    processes: FxHashMap<Process, u32>,
    terms: FxHashMap<Term, u32>,
    lemmas: FxHashMap<Lemma, u32>,
    typings: FxHashMap<Typing, u32>,
    unknowns: FxHashMap<Unknown, u32>,
    schemas: FxHashMap<Schema, u32>,
    lm_schemas: FxHashMap<LmSchema, u32>,
    /// The schemas whose conclusions are written.
    finished: FxHashSet<Schema>,
    lm_finished: FxHashSet<LmSchema>,
    calculations: FxHashMap<Calculation, u32>,
}

/// A rule, as the start of a record.
pub trait Encoded {
    /// Defines the lemma, the typing or the schema that it uses, whose steps must not fall among those of the derivation.
    fn prepare(&self, writer: &mut RecordWriter);

    fn begin(&self, writer: &mut RecordWriter);
}

/// The number of something, which `define` writes out if it has none yet.
fn numbered<'w, K: Copy + Eq + std::hash::Hash>(
    writer: &mut RecordWriter<'w>,
    table: for<'t> fn(&'t mut RecordWriter<'w>) -> &'t mut FxHashMap<K, u32>,
    key: K,
    define: impl FnOnce(&mut RecordWriter<'w>),
) -> u32 {
    if let Some(&number) = table(writer).get(&key) {
        return number;
    }
    deeper(|| define(writer));
    let number = table(writer).len() as u32;
    table(writer).insert(key, number);
    number
}

impl<'w> RecordWriter<'w> {
    pub fn new(store: &'w Store, texts: &'w Names, archive: &'w Archive) -> RecordWriter<'w> {
        RecordWriter {
            store,
            texts,
            archive,
            version: 1,
            records: Vec::new(),
            begun: Vec::new(),
            names: FxHashMap::default(),
            formulas: FxHashMap::default(),
            processes: FxHashMap::default(),
            terms: FxHashMap::default(),
            lemmas: FxHashMap::default(),
            typings: FxHashMap::default(),
            unknowns: FxHashMap::default(),
            schemas: FxHashMap::default(),
            lm_schemas: FxHashMap::default(),
            finished: FxHashSet::default(),
            lm_finished: FxHashSet::default(),
            calculations: FxHashMap::default(),
        }
    }

    /// The file, with the records so far.
    pub fn sealed(&self) -> Vec<u8> {
        seal(self.version, &self.records)
    }

    pub fn pad(&mut self, bytes: usize) {
        self.record(Frame::Padding as u8, &(bytes as u32));
        self.records.resize(self.records.len() + bytes, 0);
    }

    pub fn result(&mut self, name: Option<Name>, result: &Certified) {
        match result {
            Certified::Theorem(lemma) => self.record(ResultTag::Theorem as u8, &(NameText(name), lemma)),
            Certified::Typing(typing) => self.record(ResultTag::Typing as u8, &(NameText(name), typing)),
            Certified::Translation(translation, evidence) => self.translation(name, translation.parts(), evidence),
            Certified::Congruence(equation, evidence) => {
                self.record(ResultTag::Congruent as u8, &(equation.sides(), &**evidence));
            }
            Certified::Sigma(equation, evidence) => {
                self.record(ResultTag::Sigma as u8, &(equation.sides(), &**evidence));
            }
            Certified::Rule(schema) => {
                self.finish(*schema);
                self.record(ResultTag::Rule as u8, &(NameText(name), schema));
            }
            Certified::LmRule(schema) => {
                self.finish_lm(*schema);
                self.record(ResultTag::LmRule as u8, &(NameText(name), schema));
            }
            Certified::RuleTranslation(translation, evidence) => {
                self.rule_translation(name, translation.parts(), evidence)
            }
            Certified::Calculation(calculation) => {
                self.record(ResultTag::Calculation as u8, &(NameText(name), calculation))
            }
        }
    }

    pub fn translation(&mut self, name: Option<Name>, parts: (Typing, &Scheme, Lemma), evidence: &Evidence) {
        let label = NameText(name);
        let (typing, scheme, lemma) = parts;
        let rest = (typing, lemma, evidence);
        match scheme {
            Scheme::Modal(pair) => self.record(ResultTag::Modal as u8, &(label, pair, rest)),
            Scheme::Simple(arguments) => self.record(ResultTag::Simple as u8, &(label, arguments, rest)),
        }
    }

    pub fn rule_translation(&mut self, name: Option<Name>, parts: (LmSchema, &Pair, Schema), evidence: &Evidence) {
        let (source, pair, target) = parts;
        self.finish_lm(source);
        self.finish(target);
        self.record(ResultTag::RuleTranslation as u8, &(NameText(name), pair, source, target, evidence));
    }

    /// Writes a record, after the definitions of all that its fields mention.
    pub fn record(&mut self, tag: u8, fields: &impl Field) {
        self.whole(|writer| writer.tagged(tag, fields));
    }

    fn tagged(&mut self, tag: u8, fields: &impl Field) {
        self.version = self.version.max(version_of(tag));
        self.begun.push(tag);
        fields.put(self);
    }

    fn whole(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.begun.len();
        write(self);
        self.records.extend_from_slice(&self.begun[start..]);
        self.begun.truncate(start);
    }

    fn lemma(&mut self, lemma: Lemma) -> u32 {
        let store = self.store;
        let archive = self.archive;
        let define = |writer: &mut Self| writer.prove(&archive.lemmas[&lemma], &store.lemma(lemma).entries);
        numbered(self, |writer| &mut writer.lemmas, lemma, define)
    }

    fn typing(&mut self, typing: Typing) -> u32 {
        let store = self.store;
        let archive = self.archive;
        let define = |writer: &mut Self| writer.prove_lm(&archive.typings[&typing], store.typing(typing));
        numbered(self, |writer| &mut writer.typings, typing, define)
    }

    fn calculation(&mut self, calculation: Calculation) -> u32 {
        let archive = self.archive;
        let define = |writer: &mut Self| writer.record(Frame::Chain as u8, &archive.chains[&calculation]);
        numbered(self, |writer| &mut writer.calculations, calculation, define)
    }

    pub fn prove(&mut self, derivation: &Derivation<Rule>, entries: &[Entry]) {
        self.steps(derivation);
        self.record(Frame::Lemma as u8, &entries);
    }

    pub fn prove_lm(&mut self, derivation: &Derivation<LmRule>, statement: &LmJudgement) {
        self.steps(derivation);
        self.record(Frame::Typing as u8, statement);
    }

    /// Writes the steps that the last one rests on.
    pub fn steps<R: Encoded>(&mut self, Derivation { steps }: &Derivation<R>) {
        let mut uses = vec![0_u32; steps.len()];
        if let Some(last) = uses.last_mut() {
            *last = 1;
        }
        for (position, step) in steps.iter().enumerate().rev() {
            if uses[position] > 0 {
                for &premise in &step.premises {
                    uses[premise as usize] += 1;
                }
            }
        }
        let needed: Vec<_> = (0..steps.len()).filter(|&position| uses[position] > 0).collect();
        for &position in &needed {
            steps[position].rule.prepare(self);
        }
        let mut numbers = vec![0; steps.len()];
        for (number, position) in (0_u32..).zip(needed) {
            numbers[position] = number;
            // A premise is written as twice its distance back, and one more if a later step needs it again.
            let mut premises = Vec::with_capacity(steps[position].premises.len());
            for &premise in &steps[position].premises {
                uses[premise as usize] -= 1;
                let distance = number - 1 - numbers[premise as usize];
                premises.push(2 * distance + u32::from(uses[premise as usize] > 0));
            }
            self.whole(|writer| {
                steps[position].rule.begin(writer);
                premises.put(writer);
            });
        }
    }
}

/// Puts the header before some records, and `end` and the checksum after them.
pub fn seal(version: u32, records: &[u8]) -> Vec<u8> {
    let length = (HEADER_BYTES + records.len() + 1 + CHECKSUM_BYTES) as u64;
    let mut file = [MAGIC, &version.to_le_bytes()[..], &length.to_le_bytes(), records, &[Frame::End as u8]].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}
