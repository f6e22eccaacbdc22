//! Derived rules of LLa, which are called *schemas* here to tell them from the rules of `lla.rs`, and their uses.
//!
//! [`Store::suppose`] takes the premises. [`Rule::Premise`](super::Rule::Premise) derives each of them, and whatever rests
//! on that can only be kept as the conclusion of the same schema. `premises.rs` says why each instance then holds.
//!
//! A context stands in a sequent as an entry without channels, which no rule can take out. Its channels are foreign, so
//! a process does not show them. Two premises of `cut` or `⊗` may share a `?Γ`: in an instance, one of them is moved to
//! other channels, and contraction brings those back. The same goes for a `?Θ` that a use puts into two of its contexts.
//! No rule drops a context, so those of the premises that a derivation rests on all meet in its conclusion. That is
//! where a use tests that their channels differ.

use super::sequent::Sequent;
use super::{Atom, Checked, Derived, Entry, Fillings, Ground, HasFormulas, Judgement, Name, Premises};
use super::{Instance, ProcessShape, Refusal, Schema, Store, Unknown, count, require};
use rustc_hash::{FxHashMap, FxHashSet};

/// The entries that each context stands for.
type Contents = FxHashMap<Name, Box<Sequent>>;

impl Store {
    pub fn premises(&self, schema: Schema) -> &Premises<Judgement> {
        &self.schemas[schema.0 as usize].0
    }

    /// `None` until it has been derived.
    pub fn conclusion(&self, schema: Schema) -> Option<&Judgement> {
        self.schemas[schema.0 as usize].1.as_ref()
    }

    /// Starts a schema. The process of each premise is an unknown of its own, on exactly the channels of the premise.
    pub fn suppose(&mut self, premises: Premises<Judgement>) -> Checked<Schema> {
        let mut unknowns = FxHashSet::default();
        for premise in &premises.judgements {
            Sequent::stated(self, premise.entries.iter().cloned())?;
            let (unknown, parameters) = self.unknown_of(premise)?;
            let is_new = unknowns.insert(unknown);
            require(is_new, Refusal::Shape)?;
            let mut parameters = parameters.to_vec();
            let mut channels: Vec<_> = premise.channels().collect();
            parameters.sort_unstable();
            channels.sort_unstable();
            require(parameters == channels, Refusal::Mismatch)?;
        }
        self.schemas.push((premises, None));
        Ok(Schema(count(self.schemas.len() - 1)))
    }

    fn unknown_of(&self, premise: &Judgement) -> Checked<(Unknown, &[Name])> {
        let ProcessShape::Unknown(unknown, channels) = self.process_shape(premise.process) else {
            return Err(Refusal::Shape);
        };
        Ok((*unknown, channels))
    }

    /// Finishes a schema, as [`Store::conclude`] does a theorem. Each of its contexts is of one kind throughout.
    pub fn conclude_schema(&mut self, schema: Schema, derived: Derived, entries: Vec<Entry>) -> Checked<()> {
        derived.ground.require_within(Some(schema))?;
        require(self.conclusion(schema).is_none(), Refusal::Supposed)?;
        derived.sequent.require_exactly(self, &entries)?;
        let conclusion = Judgement { process: derived.process, entries };
        let mut kinds = FxHashMap::default();
        for formula in self.premises(schema).formulas().chain(conclusion.formulas()) {
            if let Some(context) = self.as_context(formula) {
                let first = *kinds.entry(context.name).or_insert(context.kind);
                require(first == context.kind, Refusal::Context)?;
            }
        }
        self.schemas[schema.0 as usize].1 = Some(conclusion);
        Ok(())
    }

    /// The premise with this number, from 0.
    pub(super) fn premise(&self, schema: Schema, number: u32) -> Checked<Derived> {
        let premise = self.premises(schema).judgements.get(number as usize).ok_or(Refusal::Premises)?;
        let sequent = Sequent::stated(self, premise.entries.iter().cloned())?;
        Ok(Derived { process: premise.process, sequent, ground: Ground::Supposed(schema) })
    }

    /// Refuses to generalise a variable that is free in a premise, and not fresh.
    pub(super) fn require_generalisable(&self, ground: Ground<Schema>, variable: Atom) -> Checked<()> {
        let Ground::Supposed(schema) = ground else { return Ok(()) };
        require(self.premises(schema).let_generalise(self, variable), Refusal::Eigenvariable)
    }

    /// Instances of the premises of a schema give the same instance of its conclusion.
    pub(super) fn use_schema(&mut self, instance: &Instance, given: Vec<Derived>) -> Checked<Derived> {
        let premises = self.premises(instance.schema).clone();
        let conclusion = self.conclusion(instance.schema).ok_or(Refusal::Supposed)?.clone();
        require(given.len() == premises.judgements.len(), Refusal::Premises)?;
        require(given.len() == instance.premises.len(), Refusal::Premises)?;
        let atoms = instance.atoms.iter().copied().collect();
        let mut contents = Contents::default();
        for (name, entries) in &instance.contexts {
            contents.insert(*name, Sequent::stated(self, entries.iter().cloned())?);
        }

        let mut ground = Ground::Proved;
        let mut fillings = Fillings::default();
        for ((premise, channels), derived) in premises.judgements.iter().zip(&instance.premises).zip(given) {
            ground = ground.and(derived.ground)?;
            let entries = self.instantiate_entries(&premise.entries, &atoms, channels)?;
            self.match_premise(&entries, derived.sequent, &mut contents)?;
            let images: FxHashMap<_, _> = premise.channels().zip(channels).collect();
            let (unknown, parameters) = self.unknown_of(premise)?;
            fillings.insert(unknown, (parameters.iter().map(|name| *images[name]).collect(), derived.process));
        }

        for &fresh in &premises.fresh {
            let statement: Vec<_> = premises.formulas().chain(conclusion.formulas()).collect();
            let contexts = contents.values().flat_map(|content| content.entries()).map(|entry| entry.formula);
            let variable = self.fresh_image(fresh, &atoms, &statement, contexts)?;
            self.require_generalisable(ground, variable)?;
        }

        let entries = self.instantiate_entries(&conclusion.entries, &atoms, &instance.conclusion)?;
        let sequent = self.assemble(entries, contents)?;
        let names: Vec<_> = conclusion.channels().zip(instance.conclusion.iter().copied()).collect();
        Ok(Derived { process: self.fill(conclusion.process, &names, &fillings)?, sequent, ground })
    }

    /// Finds the entries of a premise in a sequent. What is left goes to the one context that is not known yet.
    fn match_premise(&self, entries: &[Entry], mut sequent: Box<Sequent>, contents: &mut Contents) -> Checked<()> {
        let mut last = None;
        for entry in entries {
            match self.as_context(entry.formula) {
                None => sequent.remove_exactly(self, [entry])?,
                Some(context) => match contents.get(&context.name) {
                    Some(content) => {
                        require(content.is_of(context.kind), Refusal::Context)?;
                        sequent.remove_exactly(self, content.entries())?;
                    }
                    None if last.is_none() => last = Some(context),
                    None => return Err(Refusal::Unbound),
                },
            }
        }
        let Some(context) = last else { return sequent.require_exactly(self, []) };
        require(sequent.is_of(context.kind), Refusal::Context)?;
        contents.insert(context.name, sequent);
        Ok(())
    }

    /// The sequent of these entries, with its content in the place of each context.
    fn assemble(&self, entries: Vec<Entry>, mut contents: Contents) -> Checked<Box<Sequent>> {
        let mut sequent = Box::<Sequent>::default();
        for entry in entries {
            match self.as_context(entry.formula) {
                None => sequent.add(self, entry)?,
                Some(context) => {
                    let content = contents.remove(&context.name).ok_or(Refusal::Unbound)?;
                    require(content.is_of(context.kind), Refusal::Context)?;
                    sequent = sequent.union(content)?;
                }
            }
        }
        Ok(sequent)
    }
}
