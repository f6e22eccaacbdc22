//! Derived rules. One gets its number with its premises, since its own steps refer to those.

use super::{RecordWriter, numbered};
use crate::certificate::format::Frame;
use crate::kernel::{LmSchema, Name, Premises, Schema, Store, Term, TermShape};
use crate::memory::deeper;

impl RecordWriter<'_> {
    pub(super) fn schema(&mut self, schema: Schema) -> u32 {
        let Premises { judgements, fresh } = self.store.premises(schema);
        let define = |writer: &mut Self| writer.record(Frame::Premises as u8, &(judgements, fresh));
        numbered(self, |writer| &mut writer.schemas, schema, define)
    }

    pub(super) fn lm_schema(&mut self, schema: LmSchema) -> u32 {
        let Premises { judgements, fresh } = self.store.lm_premises(schema);
        let define = |writer: &mut Self| writer.record(Frame::LmPremises as u8, &(judgements, fresh));
        numbered(self, |writer| &mut writer.lm_schemas, schema, define)
    }

    /// Writes the derivation and the conclusion of a schema that has them, once.
    pub(super) fn finish(&mut self, schema: Schema) {
        let archive = self.archive;
        if let Some(conclusion) = self.store.conclusion(schema)
            && self.finished.insert(schema)
        {
            deeper(|| self.steps(&archive.schemas[&schema]));
            self.record(Frame::Conclusion as u8, &(schema, &conclusion.entries));
        }
    }

    pub(super) fn finish_lm(&mut self, schema: LmSchema) {
        let archive = self.archive;
        if let Some(conclusion) = self.store.lm_conclusion(schema)
            && self.lm_finished.insert(schema)
        {
            deeper(|| self.steps(&archive.lm_schemas[&schema]));
            self.record(Frame::LmConclusion as u8, &(schema, conclusion));
        }
    }
}

/// The names in the term that a use of a schema concludes, outside the terms of its premises. Those of a layer come
/// before those of its subterms.
pub fn names_around_premises(store: &Store, schema: LmSchema, term: Term) -> Vec<Name> {
    let mut names = Vec::new();
    let mut pending = Vec::from_iter(store.lm_conclusion(schema).map(|conclusion| (conclusion.term, term)));
    while let Some((pattern, term)) = pending.pop() {
        let pattern = store.term_shape(pattern);
        if let TermShape::Unknown(_) | TermShape::Given(..) = pattern {
            continue;
        }
        let shape = store.term_shape(term);
        match shape {
            TermShape::Var(x) | TermShape::Abs(x, _) => names.push(x),
            TermShape::Mu(x, y, _) | TermShape::Let(x, y, ..) | TermShape::Case(_, (x, _), (y, _)) => {
                names.extend([x, y])
            }
            TermShape::App(..) | TermShape::Pair(..) | TermShape::Inject(..) => {}
            TermShape::Unknown(_) | TermShape::Given(..) => {}
        }
        let first_inner = pending.len();
        pending.extend(pattern.children().zip(shape.children()).map(|((own, _), (found, _))| (own, found)));
        pending[first_inner..].reverse();
    }
    names
}
