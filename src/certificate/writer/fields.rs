//! How each kind of field is written.

use super::RecordWriter;
use crate::certificate::format::{BINDERS, CONNECTIVES, CONTEXT_KINDS, FLAGS, MODALITIES, RELATIONS, SIDES, SORTS};
use crate::kernel::{Arrangement, At, Atom, Binder, Connective, Entry, Evidence, Fold, Formula, Lemma, Modality, Name};
use crate::kernel::{
    Calculation, Chain, ContextKind, Fact, Judgement, Link, LmJudgement, LmSchema, Offer, Pair, Process,
};
use crate::kernel::{Reaction, Relation, Rewrite, Schema, Side, Sort, Term, Typing, Unknown};

pub trait Field {
    /// Adds itself to the innermost record that is begun.
    fn put(&self, writer: &mut RecordWriter);
}

/// The text of a written name, or the empty text.
pub struct NameText(pub Option<Name>);

impl Field for NameText {
    fn put(&self, writer: &mut RecordWriter) {
        let text = self.0.map_or("", |name| writer.texts.text(name));
        (text.len() as u32).put(writer);
        writer.begun.extend_from_slice(text.as_bytes());
    }
}

impl Field for u32 {
    fn put(&self, writer: &mut RecordWriter) {
        let mut rest = *self;
        while rest >= 0x80 {
            writer.begun.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        writer.begun.push(rest as u8);
    }
}

impl<T: Field> Field for [T] {
    fn put(&self, writer: &mut RecordWriter) {
        (self.len() as u32).put(writer);
        for item in self {
            item.put(writer);
        }
    }
}

impl<T: Field> Field for Vec<T> {
    fn put(&self, writer: &mut RecordWriter) {
        self[..].put(writer);
    }
}

impl<T: Field + ?Sized> Field for &T {
    fn put(&self, writer: &mut RecordWriter) {
        (**self).put(writer);
    }
}

impl Field for () {
    fn put(&self, _: &mut RecordWriter) {}
}

impl Field for At {
    fn put(&self, writer: &mut RecordWriter) {
        match *self {
            At::Channel(channel) => (writer.name(channel) + 1).put(writer),
            At::Silent(formula) => (0, formula).put(writer),
        }
    }
}

/// The fields of a tuple follow each other.
macro_rules! tuples {
    ($(($($kind:ident $position:tt)*))*) => {$(
        impl<$($kind: Field),*> Field for ($($kind),*) {
            fn put(&self, writer: &mut RecordWriter) {
                $(self.$position.put(writer);)*
            }
        }
    )*};
}

tuples! { (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) }

/// A value of each of these kinds is written as the field on the right.
macro_rules! written_as {
    ($($kind:ty: |$value:ident, $writer:ident| $field:expr;)*) => {$(
        impl Field for $kind {
            fn put(&self, $writer: &mut RecordWriter) {
                let $value = self;
                $field.put($writer);
            }
        }
    )*};
}

fn position<T: PartialEq>(values: &[T], value: &T) -> u32 {
    values.iter().take_while(|other| *other != value).count() as u32
}

written_as! {
    bool: |flag, writer| position(&FLAGS, flag);
    Side: |side, writer| position(&SIDES, side);
    Modality: |modality, writer| position(&MODALITIES, modality);
    Connective: |connective, writer| position(&CONNECTIVES, connective);
    Binder: |binder, writer| position(&BINDERS, binder);
    Sort: |sort, writer| position(&SORTS, sort);
    ContextKind: |kind, writer| position(&CONTEXT_KINDS, kind);
    Relation: |relation, writer| position(&RELATIONS, relation);
    Name: |name, writer| writer.name(*name);
    Formula: |formula, writer| writer.formula(*formula);
    Process: |process, writer| writer.process(*process);
    Term: |term, writer| writer.term(*term);
    Lemma: |lemma, writer| writer.lemma(*lemma);
    Typing: |typing, writer| writer.typing(*typing);
    Unknown: |unknown, writer| writer.unknown(*unknown);
    Schema: |schema, writer| writer.schema(*schema);
    LmSchema: |schema, writer| writer.lm_schema(*schema);
    Calculation: |calculation, writer| writer.calculation(*calculation);
    Pair: |pair, writer| (&pair.gamma, &pair.delta);
    Judgement: |judgement, writer| (judgement.process, &judgement.entries);
    LmJudgement: |judgement, writer| (&judgement.hypotheses, judgement.term, judgement.ty, &judgement.continuations);
    Atom: |atom, writer| (atom.name, atom.arity);
    Entry: |entry, writer| (Vec::from_iter(&entry.channels), entry.formula);
    Evidence: |evidence, writer| (&evidence.left, &evidence.right);
    Arrangement: |arrangement, writer| (&arrangement.folds, &arrangement.ranks);
    Fold: |fold, writer| (fold.part, fold.server, &fold.ranks);
    Chain: |chain, writer| (&chain.hypotheses, chain.start, &chain.links);
    Fact: |fact, writer| (fact.relation, fact.sides[0], fact.sides[1]);
    Link: |link, writer| (link.relation, link.end, &link.reason);
    Rewrite: |rewrite, writer| (rewrite.surrounding, rewrite.hole, rewrite.law, rewrite.backwards);
    Reaction: |reaction, writer| (reaction.input, reaction.output);
    Offer: |offer, writer| (offer.thread, offer.summand);
}
