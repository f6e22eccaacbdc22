//! The outline of a theorem. Entries keep the order of the statement, and new ones stand where they come from.

use super::outline::{Node, Outline, Reason, Unfolder, Vertex, shared};
use crate::calculus::{Named, RuleName, actives};
use crate::kernel::{At, Atom, Entry, Formula, Judgement, Lemma, Name, Process, Rule, Store};
use crate::language::report::{Fault, Located};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn outline(unfolder: &mut Unfolder, lemma: Lemma) -> Result<Outline<Judgement>, Fault> {
    let shared = shared(&unfolder.archive.lemmas, lemma, &|rule| inlined(unfolder, rule));
    let (replays, made) = Default::default();
    let mut builder = Builder { unfolder, shared, replays, made, parts: Vec::new() };
    let statement = builder.unfolder.store.lemma(lemma).entries.clone();
    builder.part(builder.conclusion(lemma), statement)?;
    Ok(builder.parts)
}

/// A lemma that has no name is written in the place of its `use`.
fn inlined(unfolder: &Unfolder, rule: &Rule) -> Option<Lemma> {
    match rule {
        Rule::Use { lemma, atoms, .. } if atoms.is_empty() && !unfolder.lemma_names.contains_key(lemma) => Some(*lemma),
        _ => None,
    }
}

pub fn channels_of(entries: &[Entry]) -> impl Iterator<Item = Name> {
    entries.iter().flat_map(|entry| entry.channels.iter().copied())
}

fn renamed(entries: &[Entry], mut rename: impl FnMut(Name) -> Name) -> Vec<Entry> {
    let entry = |old: &Entry| Entry { channels: old.channels.iter().map(|&x| rename(x)).collect(), ..*old };
    entries.iter().map(entry).collect()
}

fn weight<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> usize {
    entries.into_iter().map(|entry| entry.channels.len().max(1)).sum()
}

/// How the channels of a lemma are written in one place where it is used.
#[derive(Default)]
struct Renaming {
    images: FxHashMap<Name, Name>,
    /// The channels of that place, which the lemma's inner channels must avoid.
    taken: FxHashSet<Name>,
}

impl Renaming {
    fn of(&mut self, store: &mut Store, name: Name) -> Name {
        *self
            .images
            .entry(name)
            .or_insert_with(|| if self.taken.contains(&name) { store.fresh_like(name) } else { name })
    }

    fn judgement(&mut self, store: &mut Store, process: Process, own: &[Entry]) -> Judgement {
        let entries = renamed(own, |name| self.of(store, name));
        let pairs: Vec<_> = channels_of(own).zip(channels_of(&entries)).filter(|(old, new)| old != new).collect();
        Judgement { process: if pairs.is_empty() { process } else { store.rename(&pairs, process) }, entries }
    }
}

struct Builder<'u, 'c> {
    unfolder: &'u mut Unfolder<'c>,
    shared: FxHashSet<Vertex<Lemma>>,
    /// What each step derives, with its entries in no order.
    replays: FxHashMap<Lemma, Rc<[Judgement]>>,
    made: FxHashMap<Vertex<Lemma>, usize>,
    parts: Outline<Judgement>,
}

impl Builder<'_, '_> {
    fn conclusion(&self, lemma: Lemma) -> Vertex<Lemma> {
        (lemma, self.unfolder.archive.lemmas[&lemma].last())
    }

    fn replay(&mut self, lemma: Lemma) -> Result<Rc<[Judgement]>, Fault> {
        if let Some(known) = self.replays.get(&lemma) {
            return Ok(known.clone());
        }
        let mut judgements = Vec::new();
        let mut theorems = Vec::new();
        let steps = &self.unfolder.archive.lemmas[&lemma].steps;
        // `Derivation::replay` cannot stop early, and copying every sequent of a long proof is quadratic.
        for step in steps {
            let premises = step.premises.iter().map(|&premise| Clone::clone(&theorems[premise as usize]));
            let theorem = self.unfolder.store.apply(&step.rule, premises).located(self.unfolder.span)?;
            self.unfolder.spend(0, weight(theorem.entries()))?;
            judgements.push(Judgement { process: theorem.process(), entries: theorem.entries().cloned().collect() });
            theorems.push(theorem);
        }
        Ok(self.replays.entry(lemma).or_insert(judgements.into()).clone())
    }

    /// The number of the part for this step. Its first use decides the order of its entries.
    fn part(&mut self, vertex: Vertex<Lemma>, entries: Vec<Entry>) -> Result<usize, Fault> {
        if !self.made.contains_key(&vertex) {
            let tree = self.step(vertex, entries, &mut Renaming::default())?;
            self.made.insert(vertex, self.parts.len());
            self.parts.push(tree);
        }
        Ok(self.made[&vertex])
    }

    fn premise(&mut self, vertex: Vertex<Lemma>, entries: Vec<Entry>, names: &mut Renaming) -> Result<Step, Fault> {
        if !self.shared.contains(&vertex) {
            return self.step(vertex, entries, names);
        }
        let number = self.part(vertex, entries)?;
        let Judgement { process, entries } = &self.parts[number].judgement;
        Ok(Node::leaf(names.judgement(self.unfolder.store, *process, entries), Reason::Part(number)))
    }

    /// `entries` are those of the step, on the channels of its own lemma.
    fn step(&mut self, (lemma, id): Vertex<Lemma>, entries: Vec<Entry>, names: &mut Renaming) -> Result<Step, Fault> {
        deeper(|| {
            let derivation = &self.unfolder.archive.lemmas[&lemma];
            let derived = self.replay(lemma)?;
            let step = &derivation.steps[id as usize];
            let process = derived[id as usize].process;
            if let Rule::Use { lemma: used, atoms, channels } = &step.rule {
                if inlined(self.unfolder, &step.rule).is_some() {
                    return self.inline(*used, channels, &entries, names);
                }
                let (entries, reason) = self.cite(*used, atoms, channels)?;
                return Ok(Node::leaf(names.judgement(self.unfolder.store, process, &entries), reason));
            }
            // The process that is stated on the conclusion of a rule is no step of its own.
            let is_congr = |id: u32| matches!(derivation.steps[id as usize].rule, Rule::Congr { .. });
            let is_stated = is_congr(id) && !is_congr(step.premises[0]);
            self.unfolder.spend(usize::from(!is_stated), weight(&entries))?;
            let judgement = names.judgement(self.unfolder.store, process, &entries);
            let unordered = step.premises.iter().map(|&premise| &derived[premise as usize].entries[..]);
            let ordered = order(self.unfolder.store, &step.rule, entries, unordered);
            let mut premises = Vec::new();
            for (&premise, entries) in step.premises.iter().zip(ordered) {
                premises.push(self.premise((lemma, premise), entries, names)?);
            }
            match premises.pop_if(|_| is_stated) {
                Some(mut only) => {
                    only.judgement.process = judgement.process;
                    Ok(only)
                }
                None => Ok(Node { judgement, reason: Reason::Rule(RuleName::of(&step.rule).facts()), premises }),
            }
        })
    }

    fn inline(
        &mut self,
        lemma: Lemma,
        channels: &[Name],
        entries: &[Entry],
        outer: &mut Renaming,
    ) -> Result<Step, Fault> {
        self.unfolder.spend(0, weight(entries))?;
        let own: Vec<_> = channels_of(&self.unfolder.store.lemma(lemma).entries).collect();
        let images: Vec<_> = channels.iter().map(|&channel| outer.of(self.unfolder.store, channel)).collect();
        let back: FxHashMap<_, _> = channels.iter().copied().zip(own.iter().copied()).collect();
        let mut inner =
            Renaming { taken: images.iter().copied().collect(), images: own.into_iter().zip(images).collect() };
        self.premise(self.conclusion(lemma), renamed(entries, |channel| back[&channel]), &mut inner)
    }

    /// The entries of a `use`, in the order of the lemma's statement.
    fn cite(
        &mut self,
        lemma: Lemma,
        atoms: &[(Atom, Formula)],
        channels: &[Name],
    ) -> Result<(Vec<Entry>, Reason), Fault> {
        let statement = self.unfolder.store.lemma(lemma).entries.clone();
        self.unfolder.spend(1, weight(&statement))?;
        let atoms = atoms.iter().copied().collect();
        let mut channels = channels.iter().copied();
        let mut entries = renamed(&statement, |own| channels.next().unwrap_or(own));
        for entry in &mut entries {
            entry.formula = self.unfolder.store.substitute(entry.formula, &atoms).located(self.unfolder.span)?;
        }
        let reason = match self.unfolder.lemma_names.get(&lemma) {
            Some(&name) => Reason::Lemma(name),
            None => Reason::Part(self.part(self.conclusion(lemma), statement)?),
        };
        Ok((entries, reason))
    }
}

type Step = Node<Judgement>;

/// The entries of each premise, in the order of those of the conclusion.
fn order<'e>(
    store: &Store,
    rule: &Rule,
    conclusion: Vec<Entry>,
    premises: impl Iterator<Item = &'e [Entry]>,
) -> Vec<Vec<Entry>> {
    let key = |at| if let At::Silent(formula) = at { At::Silent(store.nameless(formula)) } else { at };
    let mut passive = Vec::new();
    let mut active = Vec::<Vec<Entry>>::new();
    for (number, entries) in premises.enumerate() {
        let mut pool = FxHashMap::<At, Vec<&Entry>>::default();
        for entry in entries {
            pool.entry(key(entry.at())).or_default().push(entry);
        }
        active
            .push(actives(rule, number).into_iter().filter_map(|at| pool.get_mut(&key(at))?.pop().cloned()).collect());
        passive.push(pool);
    }
    let mut ordered = vec![Vec::new(); passive.len()];
    if let Rule::Cut { .. } = rule {
        ordered[1].append(&mut active[1]);
    }
    let takers = if RuleName::of(rule).is_additive() { 2 } else { 1 };
    for entry in conclusion {
        let holds = |number: &usize| passive[*number].get_mut(&key(entry.at())).and_then(Vec::pop).is_some();
        let holders: Vec<_> = (0..ordered.len()).filter(holds).take(takers).collect();
        for &number in &holders {
            ordered[number].push(entry.clone());
        }
        if holders.is_empty() {
            for (entries, active) in ordered.iter_mut().zip(&mut active) {
                entries.append(active);
            }
        }
    }
    for (entries, active) in ordered.iter_mut().zip(&mut active) {
        entries.append(active);
    }
    ordered
}
