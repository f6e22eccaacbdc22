//! The rules of both logics, of `≤` and of calculations, with their arguments.

use super::fields::Field;
use super::schemas::names_around_premises;
use super::{Encoded, RecordWriter};
use crate::certificate::format::{LawTag, LineTag, LlaTag, LmTag, ReasonTag};
use crate::kernel::{Instance, Law, LmInstance, LmRule, Reason, Rule, SubRule};

impl Encoded for Rule {
    fn prepare(&self, writer: &mut RecordWriter) {
        if let Rule::Use { lemma, .. } = *self {
            writer.lemma(lemma);
        }
        if let Rule::UseSchema(instance) = self {
            writer.finish(instance.schema);
        }
    }

    fn begin(&self, writer: &mut RecordWriter) {
        let mut put = |tag: LlaTag, fields: &dyn Field| writer.tagged(tag as u8, &fields);
        match self {
            Rule::Axiom { left, right, formula } => put(LlaTag::Ax, &(&left[..], &right[..], formula)),
            Rule::Cut { left, right } => put(LlaTag::Cut, &(left, right)),
            Rule::Tensor { left, right } => put(LlaTag::Tensor, &(left, right)),
            Rule::Par { left, right } => put(LlaTag::Par, &(left, right)),
            Rule::Protocol { word, at, subject } => put(LlaTag::Protocol, &(word, at, subject)),
            Rule::Weaken { channel, formula } => put(LlaTag::Weaken, &(channel, formula)),
            Rule::Contract { left, right, into } => put(LlaTag::Contract, &(left, right, into)),
            Rule::Forall { at, formula, eigenvariable } => put(LlaTag::Forall, &(at, formula, eigenvariable)),
            Rule::Exists { at, formula, witness } => put(LlaTag::Exists, &(at, formula, witness)),
            Rule::Plus { side, channel, other, formula } => put(LlaTag::Plus, &(side, channel, other, formula)),
            Rule::With { left, right, subjects: [u, v] } => put(LlaTag::With, &(left, right, u, v)),
            Rule::Meet { left, right, evidence } => put(LlaTag::Meet, &(left, right, &**evidence)),
            Rule::Join { side, at, formula } => put(LlaTag::Join, &(side, at, formula)),
            Rule::Sub { at, evidence } => put(LlaTag::Sub, &(at, evidence)),
            Rule::Fold { at, formula } => put(LlaTag::Fold, &(at, formula)),
            Rule::Congr { process, evidence } => put(LlaTag::Congr, &(process, &**evidence)),
            Rule::Use { lemma, atoms, channels } => put(LlaTag::Use, &(lemma, &atoms[..], &channels[..])),
            Rule::Rename(pairs) => put(LlaTag::Rename, &&pairs[..]),
            Rule::WeakenContext(context) => put(LlaTag::WeakenContext, context),
            Rule::Premise { schema, number } => put(LlaTag::Premise, &(schema, number)),
            Rule::UseSchema(instance) => {
                let Instance { schema, atoms, premises, conclusion, contexts } = &**instance;
                put(LlaTag::UseSchema, &(schema, atoms, premises, conclusion, contexts));
            }
            Rule::Assume(_) => unreachable!("the kernel keeps no lemma that rests on an open goal"),
        }
    }
}

impl Encoded for LmRule {
    fn prepare(&self, writer: &mut RecordWriter) {
        if let LmRule::Use { typing, .. } = *self {
            writer.typing(typing);
        }
        if let LmRule::UseSchema(instance) = self {
            writer.finish_lm(instance.schema);
        }
    }

    fn begin(&self, writer: &mut RecordWriter) {
        let store = writer.store;
        let mut put = |tag: LmTag, fields: &dyn Field| writer.tagged(tag as u8, &fields);
        match self {
            LmRule::Var { name, ty } => put(LmTag::Var, &(name, ty)),
            LmRule::Abs { name, ty } => put(LmTag::Abs, &(name, ty)),
            LmRule::App => put(LmTag::App, &()),
            LmRule::Mu { name, ty, target } => put(LmTag::Mu, &(name, ty, target)),
            LmRule::Gen { ty, eigenvariable } => put(LmTag::Gen, &(ty, eigenvariable)),
            LmRule::Inst { witness } => put(LmTag::Inst, witness),
            LmRule::Pair => put(LmTag::Pair, &()),
            LmRule::Let { left, right } => put(LmTag::Let, &(left, right)),
            LmRule::Inject { side, ty } => put(LmTag::Inject, &(side, ty)),
            LmRule::Case { left, right } => put(LmTag::Case, &(left, right)),
            LmRule::Meet => put(LmTag::Meet, &()),
            LmRule::Sub { evidence } => put(LmTag::Sub, evidence),
            LmRule::Fold { ty } => put(LmTag::Fold, ty),
            LmRule::Unfold => put(LmTag::Unfold, &()),
            LmRule::Use { typing, types } => put(LmTag::Use, &(typing, types)),
            LmRule::Premise { schema, number } => put(LmTag::Premise, &(schema, number)),
            LmRule::UseSchema(instance) => {
                let LmInstance { schema, types, premises, conclusion, term } = &**instance;
                let names = names_around_premises(store, *schema, *term);
                put(LmTag::UseSchema, &(schema, types, premises, conclusion, names));
            }
            LmRule::Assume(_) => unreachable!("the kernel keeps no typing that rests on an open goal"),
        }
    }
}

impl Field for SubRule {
    fn put(&self, writer: &mut RecordWriter) {
        let mut put = |tag: LineTag, fields: &dyn Field| writer.tagged(tag as u8, &fields);
        match self {
            SubRule::Reflexive(a) => put(LineTag::Reflexive, a),
            SubRule::Transitive(i, j) => put(LineTag::Transitive, &(i, j)),
            SubRule::Dual(i) => put(LineTag::Dual, i),
            SubRule::Binary(connective, i, j) => put(LineTag::Binary, &(connective, i, j)),
            SubRule::Modal(modality, i) => put(LineTag::Modal, &(modality, i)),
            SubRule::Serve(a) => put(LineTag::Serve, a),
            SubRule::Project(side, meet) => put(LineTag::Project, &(side, meet)),
            SubRule::Meet(i, j) => put(LineTag::Meet, &(i, j)),
            SubRule::Instance(general, witness) => put(LineTag::Instance, &(general, witness)),
            SubRule::Generalise(i, general, eigenvariable) => put(LineTag::Generalise, &(i, general, eigenvariable)),
            SubRule::Fold(fixed) => put(LineTag::Fold, fixed),
            SubRule::Unfold(fixed) => put(LineTag::Unfold, fixed),
            SubRule::Induction(i, least) => put(LineTag::Induction, &(i, least)),
        }
    }
}

impl Field for Reason {
    fn put(&self, writer: &mut RecordWriter) {
        match self {
            Reason::Rewrites(rewrites, last) => writer.tagged(ReasonTag::Rewrites as u8, &(rewrites, last)),
            Reason::Reactions(reactions, last) => writer.tagged(ReasonTag::Reactions as u8, &(reactions, last)),
            Reason::Trusted => writer.tagged(ReasonTag::Trusted as u8, &()),
        }
    }
}

impl Field for Law {
    fn put(&self, writer: &mut RecordWriter) {
        match self {
            Law::Hypothesis(number) => writer.tagged(LawTag::Hypothesis as u8, number),
            Law::Cited(calculation) => writer.tagged(LawTag::Cited as u8, calculation),
            Law::Garbage(process) => writer.tagged(LawTag::Garbage as u8, process),
        }
    }
}
