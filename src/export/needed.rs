//! The named items that a file must have in order to check on its own.

use super::outline::{Justification, Outline, ProofTree, Unfolder, nodes};
use super::{Accepted, Material, sequents, typings};
use crate::kernel::{Checked, Fillings, Judgement, LmJudgement, Name, Premises, ProcessShape, Signature, Store};
use crate::language::environment::Space;
use crate::language::report::{Fault, Located};
use crate::language::source::Span;
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_LINES: usize = 50_000;

/// A theorem, a typing or a rule, with its statement.
pub struct NamedOutline<J> {
    pub name: Name,
    /// Those of a rule.
    pub premises: Option<Premises<J>>,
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
        let unfolder = &mut material.unfolder(span, MOST_LINES);
        let mut theorems = Vec::new();
        let mut typings = Vec::new();
        let mut pending = vec![name];
        let mut seen = FxHashSet::from_iter([name]);
        while let Some(name) = pending.pop() {
            let Some(accepted) = environment.get(Space::Process, name).and_then(|found| Accepted::of(found)) else {
                continue;
            };
            if let Some(item) = in_lla(unfolder, name, accepted)? {
                pending.extend(citations(&item.outline).filter(|&cited| seen.insert(cited)));
                theorems.push((accepted, item));
            }
            if let Some(item) = in_lm(unfolder, name, accepted)? {
                pending.extend(citations(&item.outline).filter(|&cited| seen.insert(cited)));
                typings.push((accepted, item));
            }
        }
        Ok(Needed { theorems: in_order(theorems), typings: in_order(typings) })
    }
}

fn in_lla(unfolder: &mut Unfolder, name: Name, accepted: Accepted) -> Result<Option<NamedOutline<Judgement>>, Fault> {
    match accepted {
        Accepted::Theorem { lemma, .. } => {
            let statement = unfolder.store.lemma(lemma).clone();
            let outline = sequents::outline_of_lemma(unfolder, lemma)?;
            Ok(Some(NamedOutline { name, premises: None, statement, outline }))
        }
        Accepted::Rule { schema, .. } => {
            let premises = Some(unfolder.store.premises(schema).clone());
            let statement = sequents::conclusion_of(unfolder, schema)?;
            let outline = sequents::outline_of_schema(unfolder, schema)?;
            let mut item = NamedOutline { name, premises, statement, outline };
            name_premises(unfolder, &mut item)?;
            Ok(Some(item))
        }
        Accepted::Typing(_) | Accepted::LmRule(_) | Accepted::Calculation(_) => Ok(None),
    }
}

fn in_lm(unfolder: &mut Unfolder, name: Name, accepted: Accepted) -> Result<Option<NamedOutline<LmJudgement>>, Fault> {
    match accepted {
        Accepted::Typing(typing) => {
            let statement = unfolder.store.typing(typing).clone();
            let outline = typings::outline_of_typing(unfolder, typing)?;
            Ok(Some(NamedOutline { name, premises: None, statement, outline }))
        }
        Accepted::LmRule(schema) => {
            let premises = Some(unfolder.store.lm_premises(schema).clone());
            let statement = typings::conclusion_of(unfolder, schema)?;
            let outline = typings::outline_of_schema(unfolder, schema)?;
            Ok(Some(NamedOutline { name, premises, statement, outline }))
        }
        Accepted::Theorem { .. } | Accepted::Rule { .. } | Accepted::Calculation(_) => Ok(None),
    }
}

/// A premise is written with a name for its process, so in a translated rule each `⟦M⟧` gives way to one.
fn name_premises(unfolder: &mut Unfolder, item: &mut NamedOutline<Judgement>) -> Result<(), Fault> {
    let Some(Premises { judgements, .. }) = &mut item.premises else { return Ok(()) };
    let fillings = names_for_translations(unfolder.store, judgements).located(unfolder.span)?;
    if fillings.is_empty() {
        return Ok(());
    }
    let mut all = Vec::from_iter(judgements.iter_mut().chain([&mut item.statement]));
    let mut pending = Vec::from_iter(&mut item.outline);
    while let Some(ProofTree { judgement, premises, .. }) = pending.pop() {
        all.push(judgement);
        pending.extend(premises);
    }
    for judgement in all {
        unfolder.spend(0, unfolder.store.process_extent(judgement.process).size as usize)?;
        judgement.process = unfolder.store.fill(judgement.process, &[], &fillings).located(unfolder.span)?;
    }
    Ok(())
}

fn names_for_translations(store: &mut Store, premises: &[Judgement]) -> Checked<Fillings> {
    let mut fillings = Fillings::default();
    for premise in premises {
        if let ProcessShape::Unknown(unknown, given) = store.process_shape(premise.process).clone()
            && let Signature::Translation { .. } = store.signature(unknown)
        {
            let channels: Vec<_> = premise.channels().collect();
            let name = store.fresh();
            let named = store.unknown(Signature::Process { name, parameters: channels.clone().into() })?;
            fillings.insert(unknown, (given.to_vec(), store.unknown_process(named, &channels)?));
        }
    }
    Ok(fillings)
}

fn citations<J>(outline: &Outline<J>) -> impl Iterator<Item = Name> {
    nodes(outline)
        .filter_map(|node| if let Justification::Lemma(name) = node.justification { Some(name) } else { None })
}

/// In the order in which the kernel accepted them, but with each rule just before its first use.
fn in_order<J>(mut items: Vec<(Accepted, NamedOutline<J>)>) -> Vec<NamedOutline<J>> {
    fn place<J>(name: Name, unplaced: &mut FxHashMap<Name, NamedOutline<J>>, placed: &mut Vec<NamedOutline<J>>) {
        let Some(item) = unplaced.remove(&name) else { return };
        for cited in citations(&item.outline) {
            deeper(|| place(cited, unplaced, placed));
        }
        placed.push(item);
    }
    items.sort_by_key(|&(accepted, _)| accepted);
    let names: Vec<_> = items.iter().map(|(_, item)| item.name).collect();
    let mut unplaced = items.into_iter().map(|(_, item)| (item.name, item)).collect();
    let mut placed = Vec::new();
    for name in names {
        place(name, &mut unplaced, &mut placed);
    }
    placed
}
