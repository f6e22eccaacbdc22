//! The outline of a derivation in LLa. Its entries keep the order of the statement, as far as they can.

use super::order::order;
use super::outline::{Justification, Outline, ProofTree, Unfolder};
use super::sharing::{Derivations, Owner, SharedStep};
use crate::calculus::expression::channels_of;
use crate::calculus::{Derivation, KernelRule, Named, RuleName};
use crate::kernel::{Atom, Derived, Entry, Formula, Judgement, Lemma, Name, Process, Refusal, Rule, Schema, Store};
use crate::language::report::{Fault, Located};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn outline_of_lemma(unfolder: &mut Unfolder, lemma: Lemma) -> Result<Outline<Judgement>, Fault> {
    let statement = unfolder.store.lemma(lemma).entries.clone();
    outline(unfolder, &unfolder.archive.lemmas[&lemma], statement)
}

pub fn outline_of_schema(unfolder: &mut Unfolder, schema: Schema) -> Result<Outline<Judgement>, Fault> {
    let statement = conclusion_of(unfolder, schema)?.entries;
    outline(unfolder, &unfolder.archive.schemas[&schema], statement)
}

pub fn conclusion_of(unfolder: &Unfolder, schema: Schema) -> Result<Judgement, Fault> {
    unfolder.store.conclusion(schema).cloned().ok_or(Refusal::Supposed).located(unfolder.span)
}

/// `statement` has the entries of the last step, in the order to be shown. The derivation may have open goals.
pub fn outline(
    unfolder: &mut Unfolder,
    derivation: &Derivation<Rule>,
    statement: Vec<Entry>,
) -> Result<Outline<Judgement>, Fault> {
    let derivations = Derivations { root: derivation, kept: &unfolder.archive.lemmas };
    let shared = derivations.shared(&|rule| inlined(unfolder, rule));
    let conclusion = derivations.conclusion(Owner::Root);
    let mut builder = SequentTrees {
        unfolder,
        derivations,
        shared,
        replays: FxHashMap::default(),
        part_numbers: FxHashMap::default(),
        parts: Vec::new(),
    };
    builder.part(conclusion, statement)?;
    Ok(builder.parts)
}

/// A lemma that has no name is written in the place of its `use`, unless that puts formulas for its atoms.
fn inlined(unfolder: &Unfolder, rule: &Rule) -> Option<Lemma> {
    let Rule::Use { lemma, atoms, .. } = rule else { return None };
    (atoms.is_empty() && !unfolder.lemma_names.contains_key(lemma)).then_some(*lemma)
}

/// The entries on other channels, which are given in the order of [`channels_of`].
fn on_channels(entries: &[Entry], channels: &[Name]) -> Vec<Entry> {
    let mut moved = Vec::new();
    let mut rest = channels;
    for entry in entries {
        let (own, later) = rest.split_at(entry.channels.len());
        moved.push(Entry { channels: own.iter().copied().collect(), formula: entry.formula });
        rest = later;
    }
    moved
}

/// What entries cost of the unfolder's allowance.
fn weight<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> usize {
    entries.into_iter().map(|entry| entry.channels.len().max(1)).sum()
}

/// How the channels of a lemma are written in one place where it is used.
#[derive(Default)]
struct ChannelRenaming {
    images: FxHashMap<Name, Name>,
    /// The channels of that place, which the lemma's inner channels must avoid.
    taken: FxHashSet<Name>,
}

impl ChannelRenaming {
    /// A channel is given its image when it is first met.
    fn images(&mut self, store: &mut Store, channels: &[Name]) -> Vec<Name> {
        let mut images = Vec::new();
        for &channel in channels {
            let unclashing = || if self.taken.contains(&channel) { store.fresh_like(channel) } else { channel };
            images.push(*self.images.entry(channel).or_insert_with(unclashing));
        }
        images
    }

    fn judgement(&mut self, store: &mut Store, process: Process, entries: &[Entry]) -> Judgement {
        let own: Vec<_> = channels_of(entries).collect();
        let images = self.images(store, &own);
        let entries = on_channels(entries, &images);
        let changes: Vec<_> = own.into_iter().zip(images).filter(|(old, new)| old != new).collect();
        let process = if changes.is_empty() { process } else { store.rename(&changes, process) };
        Judgement { process, entries }
    }
}

struct SequentTrees<'u, 'c> {
    unfolder: &'u mut Unfolder<'c>,
    derivations: Derivations<'u, Lemma, Rule>,
    /// The steps that become parts.
    shared: FxHashSet<SharedStep<Lemma>>,
    /// What each step derives, with its entries in no order.
    replays: FxHashMap<Owner<Lemma>, Rc<[Judgement]>>,
    part_numbers: FxHashMap<SharedStep<Lemma>, usize>,
    parts: Outline<Judgement>,
}

/// A tree, unless the allowance has run out or the kernel has refused a step.
type Unfolded = Result<ProofTree<Judgement>, Fault>;

impl SequentTrees<'_, '_> {
    fn replay(&mut self, owner: Owner<Lemma>) -> Result<Rc<[Judgement]>, Fault> {
        if let Some(known) = self.replays.get(&owner) {
            return Ok(known.clone());
        }
        let mut judgements = Vec::new();
        let mut results: Vec<Derived> = Vec::new();
        // `Derivation::replay` cannot stop early, and copying every sequent of a long proof is quadratic.
        for step in &self.derivations.of(owner).steps {
            let premises = step.premises.iter().map(|&premise| results[premise as usize].clone());
            let derived = self.unfolder.store.apply(&step.rule, premises).located(self.unfolder.span)?;
            self.unfolder.spend(0, weight(derived.entries()))?;
            judgements.push(Judgement { process: derived.process(), entries: derived.entries().cloned().collect() });
            results.push(derived);
        }
        let judgements = Rc::<[Judgement]>::from(judgements);
        self.replays.insert(owner, judgements.clone());
        Ok(judgements)
    }

    /// The number of the part for this step. Its first use decides the order of its entries.
    fn part(&mut self, vertex: SharedStep<Lemma>, entries: Vec<Entry>) -> Result<usize, Fault> {
        if !self.part_numbers.contains_key(&vertex) {
            let tree = self.step(vertex, entries, &mut ChannelRenaming::default())?;
            self.part_numbers.insert(vertex, self.parts.len());
            self.parts.push(tree);
        }
        Ok(self.part_numbers[&vertex])
    }

    /// The tree of a step, or a leaf that cites its part.
    fn premise(&mut self, vertex: SharedStep<Lemma>, entries: Vec<Entry>, renaming: &mut ChannelRenaming) -> Unfolded {
        if !self.shared.contains(&vertex) {
            return self.step(vertex, entries, renaming);
        }
        let number = self.part(vertex, entries)?;
        let Judgement { process, entries } = &self.parts[number].judgement;
        Ok(ProofTree::leaf(renaming.judgement(self.unfolder.store, *process, entries), Justification::Part(number)))
    }

    /// `entries` are those of the step, on the channels of its own derivation.
    fn step(&mut self, vertex: SharedStep<Lemma>, entries: Vec<Entry>, renaming: &mut ChannelRenaming) -> Unfolded {
        deeper(|| {
            let derived = self.replay(vertex.owner)?;
            let step = self.derivations.step(vertex);
            let process = derived[vertex.step as usize].process;
            if let Rule::Use { lemma, atoms, channels } = &step.rule {
                if inlined(self.unfolder, &step.rule).is_some() {
                    return self.inline(*lemma, channels, &entries, renaming);
                }
                let (entries, justification) = self.cite(*lemma, atoms, channels)?;
                return Ok(ProofTree::leaf(renaming.judgement(self.unfolder.store, process, &entries), justification));
            }
            if let Rule::Premise { schema, number } = step.rule {
                let stated = self.unfolder.store.premises(schema).judgements[number as usize].clone();
                self.unfolder.spend(1, weight(&stated.entries))?;
                return Ok(ProofTree::leaf(stated, Justification::Premise(number)));
            }
            let only_states_process = self.only_states_process(vertex);
            self.unfolder.spend(if only_states_process { 0 } else { 1 }, weight(&entries))?;
            let judgement = renaming.judgement(self.unfolder.store, process, &entries);
            let unordered = step.premises.iter().map(|&premise| &derived[premise as usize].entries[..]);
            let ordered = order(self.unfolder.store, &step.rule, &entries, unordered);
            let mut premises = Vec::new();
            for (&premise, entries) in step.premises.iter().zip(ordered) {
                premises.push(self.premise(SharedStep { step: premise, ..vertex }, entries, renaming)?);
            }
            if only_states_process && let Some(mut only) = premises.pop() {
                only.judgement.process = judgement.process;
                return Ok(only);
            }
            Ok(ProofTree { judgement, justification: self.justify(&step.rule), premises })
        })
    }

    fn justify(&self, rule: &Rule) -> Justification {
        match rule.cited_schema().and_then(|schema| self.unfolder.schema_names.get(&schema)) {
            Some(&name) => Justification::Lemma(name),
            None => Justification::Rule(RuleName::of(rule).facts()),
        }
    }

    /// Whether this is a `congr` that gives the process that is stated on the conclusion of a rule. It is then shown as
    /// no step of its own. A premise keeps its process, since it shows what is assumed.
    fn only_states_process(&self, vertex: SharedStep<Lemma>) -> bool {
        let step = self.derivations.step(vertex);
        let above = || &self.derivations.step(SharedStep { step: step.premises[0], ..vertex }).rule;
        matches!(step.rule, Rule::Congr { .. }) && !matches!(above(), Rule::Congr { .. } | Rule::Premise { .. })
    }

    /// The tree of a lemma, in the place of its `use` on these channels.
    fn inline(&mut self, lemma: Lemma, channels: &[Name], entries: &[Entry], outer: &mut ChannelRenaming) -> Unfolded {
        self.unfolder.spend(0, weight(entries))?;
        let own: Vec<_> = channels_of(&self.unfolder.store.lemma(lemma).entries).collect();
        let to_own: FxHashMap<_, _> = channels.iter().zip(&own).collect();
        let own_in_order: Vec<_> = channels_of(entries).map(|channel| *to_own[&channel]).collect();
        let images = outer.images(self.unfolder.store, channels);
        let taken = images.iter().copied().collect();
        let mut inner = ChannelRenaming { images: own.into_iter().zip(images).collect(), taken };
        self.premise(self.derivations.conclusion(Owner::Kept(lemma)), on_channels(entries, &own_in_order), &mut inner)
    }

    /// The entries of a `use`, in the order of the lemma's statement.
    fn cite(
        &mut self,
        lemma: Lemma,
        atoms: &[(Atom, Formula)],
        channels: &[Name],
    ) -> Result<(Vec<Entry>, Justification), Fault> {
        let statement = self.unfolder.store.lemma(lemma).entries.clone();
        self.unfolder.spend(1, weight(&statement))?;
        let atoms = atoms.iter().copied().collect();
        let entries =
            self.unfolder.store.instantiate_entries(&statement, &atoms, channels).located(self.unfolder.span)?;
        let justification = match self.unfolder.lemma_names.get(&lemma) {
            Some(&name) => Justification::Lemma(name),
            None => Justification::Part(self.part(self.derivations.conclusion(Owner::Kept(lemma)), statement)?),
        };
        Ok((entries, justification))
    }
}
