//! The numbers of names and expressions, each defined when it is first met.

use super::fields::NameText;
use super::{RecordWriter, numbered};
use crate::certificate::format::{FormulaTag, Frame, ProcessTag, SignatureTag, TermTag};
use crate::kernel::{Formula, Name, Process, ProcessShape, Shape, Signature, Term, TermShape, Unknown};

impl RecordWriter<'_> {
    pub(super) fn name(&mut self, name: Name) -> u32 {
        let define = |writer: &mut Self| match writer.store.origin(name) {
            Some(origin) if origin == name => writer.record(Frame::Name as u8, &NameText(Some(name))),
            origin => {
                let model = origin.map_or(0, |origin| writer.name(origin) + 1);
                writer.record(Frame::Fresh as u8, &model);
            }
        };
        numbered(self, |writer| &mut writer.names, name, define)
    }

    pub(super) fn formula(&mut self, formula: Formula) -> u32 {
        let dual = match self.store.shape(formula) {
            Shape::Atom { dual, .. } | Shape::Bound { dual, .. } | Shape::Family { dual, .. } => dual,
            Shape::Binary(..) | Shape::Modal(..) | Shape::Binder(..) | Shape::Context(_) => {
                self.formulas.contains_key(&formula.dual())
            }
        };
        let formula = formula.dual_if(dual);
        let define = |writer: &mut Self| match writer.store.shape(formula) {
            Shape::Atom { atom, .. } => writer.record(FormulaTag::Atom as u8, &atom),
            Shape::Bound { index, arity, .. } => writer.record(FormulaTag::Bound as u8, &(index, arity)),
            Shape::Binary(connective, a, b) => writer.record(FormulaTag::Binary as u8, &(connective, a, b)),
            Shape::Modal(modality, a) => writer.record(FormulaTag::Modal as u8, &(modality, a)),
            Shape::Binder(binder, variable, a) => writer.record(FormulaTag::Binder as u8, &(binder, variable, a)),
            Shape::Family { family, argument, .. } => writer.record(FormulaTag::Family as u8, &(family, argument)),
            Shape::Context(context) => writer.record(FormulaTag::Context as u8, &(context.name, context.kind)),
        };
        2 * numbered(self, |writer| &mut writer.formulas, formula, define) + u32::from(dual)
    }

    pub(super) fn process(&mut self, process: Process) -> u32 {
        let shape = self.store.process_shape(process);
        let define = |writer: &mut Self| match shape {
            ProcessShape::Parallel(parts) => writer.record(ProcessTag::Parallel as u8, &&parts[..]),
            ProcessShape::Equator(x, y) => writer.record(ProcessTag::Equator as u8, &(x, y)),
            ProcessShape::Hide(names, body) => writer.record(ProcessTag::Hide as u8, &(&names[..], body)),
            ProcessShape::Prefix { action, subject, objects, body } => {
                let action = (action.output, action.replicated);
                writer.record(ProcessTag::Prefix as u8, &(action, subject, &objects[..], body));
            }
            ProcessShape::Choice(summands) => writer.record(ProcessTag::Choice as u8, &&summands[..]),
            ProcessShape::Rename(pairs, body) => writer.record(ProcessTag::Rename as u8, &(&pairs[..], body)),
            ProcessShape::Unknown(unknown, channels) => {
                writer.record(ProcessTag::Unknown as u8, &(unknown, &channels[..]))
            }
        };
        numbered(self, |writer| &mut writer.processes, process, define)
    }

    pub(super) fn term(&mut self, term: Term) -> u32 {
        let define = |writer: &mut Self| match writer.store.term_shape(term) {
            TermShape::Var(x) => writer.record(TermTag::Var as u8, &x),
            TermShape::Abs(x, m) => writer.record(TermTag::Abs as u8, &(x, m)),
            TermShape::App(m, n) => writer.record(TermTag::App as u8, &(m, n)),
            TermShape::Mu(a, b, m) => writer.record(TermTag::Mu as u8, &(a, b, m)),
            TermShape::Pair(m, n) => writer.record(TermTag::Pair as u8, &(m, n)),
            TermShape::Let(x, y, m, n) => writer.record(TermTag::Let as u8, &(x, y, m, n)),
            TermShape::Inject(side, m) => writer.record(TermTag::Inject as u8, &(side, m)),
            TermShape::Case(m, left, right) => writer.record(TermTag::Case as u8, &(m, left, right)),
            TermShape::Unknown(_) | TermShape::Given(..) => {
                let (unknown, variables) =
                    writer.store.as_unknown_term(term).expect("it is made with all its variables");
                let names: Vec<_> = variables.into_iter().map(|(_, name)| name).collect();
                writer.record(TermTag::Unknown as u8, &(unknown, names));
            }
        };
        numbered(self, |writer| &mut writer.terms, term, define)
    }

    pub(super) fn unknown(&mut self, unknown: Unknown) -> u32 {
        let signature = self.store.signature(unknown);
        let define = |writer: &mut Self| match signature {
            Signature::Process { name, parameters } => {
                writer.record(SignatureTag::Process as u8, &(name, &parameters[..]))
            }
            Signature::Term { name, variables } => writer.record(SignatureTag::Term as u8, &(name, &variables[..])),
            Signature::Translation { term, pair } => writer.record(SignatureTag::Translation as u8, &(term, pair)),
        };
        numbered(self, |writer| &mut writer.unknowns, unknown, define)
    }
}
