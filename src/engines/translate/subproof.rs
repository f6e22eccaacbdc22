//! The structural rules, which λμ leaves implicit.
//!
//! Each occurrence of a variable gets a channel of its own. Two are contracted where their derivations meet, and a
//! variable that has none is weakened where it is bound. So no rule carries a context that it does not use.

use crate::calculus::{Derivation, Proved};
use crate::kernel::{At, Checked, Entry, Formula, Modality, Name, Refusal, Rule, Schema, Scope, Sort, Store};
use rustc_hash::FxHashMap;

pub type VariableId = usize;

struct ScopedVariable {
    /// The channel that it has in the end. Its first occurrence takes that one.
    channel: Name,
    formula: Formula,
    has_occurred: bool,
}

/// The derivation of a subterm. It is passed in a box, to keep the frames of recursions small.
pub struct Subproof {
    proved: Proved<Rule>,
    /// The channel of each variable that it has an entry for.
    channels: FxHashMap<VariableId, Name>,
}

/// One use of a variable, and the channel that it takes.
#[derive(Clone, Copy)]
pub struct Occurrence {
    variable: VariableId,
    pub channel: Name,
}

pub struct SubproofBuilder<'s> {
    pub store: &'s mut Store,
    derivation: Derivation<Rule>,
    variables: Vec<ScopedVariable>,
    scope: Scope<(Sort, Name), VariableId>,
    /// Those of a rule, each a `?Γ`.
    contexts: Vec<Formula>,
}

impl<'s> SubproofBuilder<'s> {
    pub fn new(store: &'s mut Store) -> SubproofBuilder<'s> {
        SubproofBuilder {
            store,
            derivation: Derivation::default(),
            variables: Vec::new(),
            scope: Scope::default(),
            contexts: Vec::new(),
        }
    }

    /// Notes the contexts among the entries of the conclusion.
    pub fn take_contexts(&mut self, entries: &[Entry]) {
        let formulas = entries.iter().map(|entry| entry.formula);
        self.contexts = formulas.filter(|&formula| self.store.as_context(formula).is_some()).collect();
    }

    /// The same subproof, with each context that no premise has brought to it.
    fn with_contexts(&mut self, mut subproof: Box<Subproof>) -> Checked<Box<Subproof>> {
        for context in self.contexts.clone() {
            if subproof.proved.judgement.entries().all(|entry| entry.formula != context) {
                subproof = self.unary(Rule::WeakenContext(context), subproof)?;
            }
        }
        Ok(subproof)
    }

    /// Ends the scopes of the variables of the typing's own context, which are given in the order of their binding.
    pub fn finish(
        mut self,
        mut subproof: Box<Subproof>,
        context: &[VariableId],
    ) -> Checked<(Derivation<Rule>, Proved<Rule>)> {
        for &id in context.iter().rev() {
            subproof = self.unbind(subproof, id)?;
        }
        let subproof = self.with_contexts(subproof)?;
        Ok((self.derivation, subproof.proved))
    }

    /// Brings a variable into scope, as the entry `channel : formula`.
    pub fn bind(&mut self, variable: (Sort, Name), channel: Name, formula: Formula) -> VariableId {
        self.scope.bind(variable, self.variables.len());
        self.variables.push(ScopedVariable { channel, formula, has_occurred: false });
        self.variables.len() - 1
    }

    /// Ends the scope of the latest variable, and leaves its entry in the subproof on its own channel.
    pub fn unbind(&mut self, subproof: Box<Subproof>, id: VariableId) -> Checked<Box<Subproof>> {
        self.scope.leave(1);
        let mut subproof = self.place(subproof, id, self.variables[id].channel)?;
        subproof.channels.remove(&id);
        Ok(subproof)
    }

    /// A channel for one more occurrence of a variable.
    pub fn occurrence(&mut self, variable: (Sort, Name)) -> Checked<Occurrence> {
        let id = self.scope.get(variable).ok_or(Refusal::Unbound)?;
        let known = &mut self.variables[id];
        let channel = if known.has_occurred { self.store.fresh_like(known.channel) } else { known.channel };
        known.has_occurred = true;
        Ok(Occurrence { variable: id, channel })
    }

    /// Takes note that this channel of the subproof is an occurrence of the variable.
    pub fn absorb(
        &mut self,
        mut subproof: Box<Subproof>,
        Occurrence { variable, channel }: Occurrence,
    ) -> Checked<Box<Subproof>> {
        let Some(other) = subproof.channels.insert(variable, channel) else { return Ok(subproof) };
        let into = if channel == self.variables[variable].channel { channel } else { other };
        subproof.channels.insert(variable, into);
        self.unary(Rule::Contract { left: other, right: channel, into }, subproof)
    }

    /// The same subproof, with the variable on this very channel.
    fn place(&mut self, mut subproof: Box<Subproof>, id: VariableId, channel: Name) -> Checked<Box<Subproof>> {
        let other = subproof.channels.insert(id, channel);
        if other == Some(channel) {
            return Ok(subproof);
        }
        let subproof = self.unary(Rule::Weaken { channel, formula: self.variables[id].formula }, subproof)?;
        match other {
            Some(other) => self.unary(Rule::Contract { left: channel, right: other, into: channel }, subproof),
            None => Ok(subproof),
        }
    }

    /// `left : A^⊥, right : A`
    #[inline(never)]
    pub fn axiom(&mut self, left: &[Name], right: &[Name], formula: Formula) -> Checked<Box<Subproof>> {
        let proved =
            self.derivation.apply(self.store, Rule::Axiom { left: left.into(), right: right.into(), formula }, [])?;
        Ok(Box::new(Subproof { proved, channels: FxHashMap::default() }))
    }

    /// A premise of the schema, on these channels.
    pub fn premise(&mut self, schema: Schema, number: u32, channels: &[Name]) -> Checked<Box<Subproof>> {
        let proved = self.derivation.apply(self.store, Rule::Premise { schema, number }, [])?;
        let own = self.store.premises(schema).judgements[number as usize].channels();
        let pairs = own.zip(channels.iter().copied()).filter(|(own, channel)| own != channel).collect();
        self.unary(Rule::Rename(pairs), Box::new(Subproof { proved, channels: FxHashMap::default() }))
    }

    #[inline(never)]
    pub fn unary(&mut self, rule: Rule, mut subproof: Box<Subproof>) -> Checked<Box<Subproof>> {
        subproof.proved = self.derivation.apply(self.store, rule, [subproof.proved])?;
        Ok(subproof)
    }

    /// A rule that puts two contexts side by side. The variables that they share are then contracted.
    #[inline(never)]
    #[allow(clippy::boxed_local, reason = "opening the boxes in the caller would enlarge the frames of a recursion")]
    fn binary(&mut self, rule: Rule, left: Box<Subproof>, right: Box<Subproof>) -> Checked<Box<Subproof>> {
        let Subproof { proved: p, channels: mut large } = *left;
        let Subproof { proved: q, channels: mut small } = *right;
        if large.len() < small.len() {
            std::mem::swap(&mut large, &mut small);
        }
        let proved = self.derivation.apply(self.store, rule, [p, q])?;
        let mut subproof = Box::new(Subproof { proved, channels: large });
        for (variable, channel) in small {
            subproof = self.absorb(subproof, Occurrence { variable, channel })?;
        }
        Ok(subproof)
    }

    pub fn cut(&mut self, channel: Name, left: Box<Subproof>, right: Box<Subproof>) -> Checked<Box<Subproof>> {
        self.binary(Rule::Cut { left: At::Channel(channel), right: At::Channel(channel) }, left, right)
    }

    pub fn tensor(
        &mut self,
        (x, left): (Name, Box<Subproof>),
        (y, right): (Name, Box<Subproof>),
    ) -> Checked<Box<Subproof>> {
        self.binary(Rule::Tensor { left: At::Channel(x), right: At::Channel(y) }, left, right)
    }

    pub fn par(&mut self, x: Name, y: Name, subproof: Box<Subproof>) -> Checked<Box<Subproof>> {
        self.unary(Rule::Par { left: At::Channel(x), right: At::Channel(y) }, subproof)
    }

    /// A rule whose premises have the same context. `rule` gets them once they do.
    #[inline(never)]
    pub fn additive(
        &mut self,
        mut subproofs: [Box<Subproof>; 2],
        rule: impl FnOnce(&Store, [&Proved<Rule>; 2]) -> Checked<Rule>,
    ) -> Checked<Box<Subproof>> {
        let mut channels: Vec<_> = subproofs
            .iter()
            .flat_map(|subproof| subproof.channels.iter().map(|(&id, &channel)| (id, channel)))
            .collect();
        channels.sort_by_key(|&(id, channel)| (id, channel != self.variables[id].channel));
        channels.dedup_by_key(|&mut (id, _)| id);
        for (id, channel) in channels {
            let [left, right] = subproofs;
            subproofs = [self.place(left, id, channel)?, self.place(right, id, channel)?];
        }
        let [left, right] = subproofs;
        let [left, right] = [self.with_contexts(left)?, self.with_contexts(right)?];
        let rule = rule(self.store, [&left.proved, &right.proved])?;
        let proved = self.derivation.apply(self.store, rule, [left.proved, right.proved])?;
        Ok(Box::new(Subproof { proved, channels: left.channels }))
    }

    /// The channel to use under a protocol on `subject`. Under the empty word it is `subject` itself.
    pub fn under(&mut self, word: &[Modality], subject: Name, model: Name) -> Name {
        if word.is_empty() { subject } else { self.store.fresh_like(model) }
    }

    pub fn protocol(
        &mut self,
        word: &[Modality],
        subject: Name,
        first_object: Name,
        subproof: Box<Subproof>,
    ) -> Checked<Box<Subproof>> {
        if word.is_empty() {
            return Ok(subproof);
        }
        self.unary(Rule::Protocol { word: word.into(), at: At::Channel(first_object), subject }, subproof)
    }
}
