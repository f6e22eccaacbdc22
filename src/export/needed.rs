//! The named items that a file must have in order to check on its own.

use super::outline::{Justification, Outline, nodes};
use super::sequents::outline_of_lemma;
use super::typings::outline_of_typing;
use super::{Accepted, Material};
use crate::kernel::{Judgement, LmJudgement, Name};
use crate::language::environment::Space;
use crate::language::report::Fault;
use crate::language::source::Span;
use rustc_hash::FxHashSet;

const MOST_LINES: usize = 50_000;

/// A theorem or a typing, with its statement.
pub struct NamedOutline<J> {
    pub name: Name,
    pub statement: J,
    pub outline: Outline<J>,
}

/// An item and all the named ones that it rests on, each before its uses.
pub struct Needed {
    pub theorems: Vec<NamedOutline<Judgement>>,
    pub typings: Vec<NamedOutline<LmJudgement>>,
}

impl Needed {
    pub fn by(material: &mut Material, name: Name, span: Span) -> Result<Needed, Fault> {
        let environment = material.environment;
        let mut unfolder = material.unfolder(span, MOST_LINES);
        let mut theorems = Vec::new();
        let mut typings = Vec::new();
        let mut pending = vec![name];
        let mut seen = FxHashSet::from_iter([name]);
        while let Some(name) = pending.pop() {
            match environment.get(Space::Process, name).and_then(|declaration| Accepted::of(declaration)) {
                Some(Accepted::Theorem { lemma, .. }) => {
                    let statement = unfolder.store.lemma(lemma).clone();
                    let outline = outline_of_lemma(&mut unfolder, lemma)?;
                    queue_citations(&outline, &mut seen, &mut pending);
                    theorems.push((lemma, NamedOutline { name, statement, outline }));
                }
                Some(Accepted::Typing(typing)) => {
                    let statement = unfolder.store.typing(typing).clone();
                    let outline = outline_of_typing(&mut unfolder, typing)?;
                    queue_citations(&outline, &mut seen, &mut pending);
                    typings.push((typing, NamedOutline { name, statement, outline }));
                }
                None => {}
            }
        }
        Ok(Needed { theorems: in_order(theorems), typings: in_order(typings) })
    }
}

fn queue_citations<J>(outline: &Outline<J>, seen: &mut FxHashSet<Name>, pending: &mut Vec<Name>) {
    for node in nodes(outline) {
        if let Justification::Lemma(name) = node.justification
            && seen.insert(name)
        {
            pending.push(name);
        }
    }
}

/// In the order in which the kernel accepted them, so that each comes before its uses.
fn in_order<K: Ord + Copy, J>(mut items: Vec<(K, NamedOutline<J>)>) -> Vec<NamedOutline<J>> {
    items.sort_by_key(|&(key, _)| key);
    items.into_iter().map(|(_, item)| item).collect()
}
