//! The rules that add no prefix.
//!
//! Throughout, `entry` is the principal entry, and `rest` is the goal without it.

use super::{FlatEntry, GuidedGoal, GuidedPremise, GuidedSearch, Solved};
use crate::engines::search::auto::kind::{FormulaKind, kind};
use crate::engines::search::auto::plan::{EntryKey, Inference, is_reusable};
use crate::engines::search::auto::witness::{Surroundings, witnesses};
use crate::engines::search::{Exhausted, Searched, open};
use crate::kernel::{Atom, Formula, PartId, Side, Var};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What must stay on one side of a `⊗`, since it shares a linear channel. Each group is known by one of its members.
struct Groups {
    of_halves: [usize; 2],
    of_entries: Vec<usize>,
    of_parts: Vec<usize>,
    /// The groups of neither half, in order.
    loose: Vec<usize>,
}

impl Groups {
    /// The premise, 0 or 1, to which a group goes. Each bit of `choice` decides for one loose group.
    fn premise_of(&self, group: usize, choice: u64) -> usize {
        match self.loose.binary_search(&group) {
            Ok(bit) => (choice >> bit & 1) as usize,
            Err(_) if group == self.of_halves[0] => 0,
            Err(_) => 1,
        }
    }
}

impl GuidedSearch<'_> {
    pub(super) fn silent(&mut self, rest: GuidedGoal, entry: &FlatEntry, fuel: u32) -> Solved {
        use FormulaKind::*;
        let formula = entry.key.formula;
        match kind(self.store, formula) {
            Par(a, b) => {
                let taken = self.halves(entry, a, b).into();
                self.rule(Inference::Par, entry.key, vec![GuidedPremise { context: rest, taken }], fuel)
            }
            Tensor(a, b) => {
                let halves = self.halves(entry, a, b);
                self.tensor(&rest, entry.key, halves, fuel)
            }
            Forall(arity) => {
                let eigenvariable = Atom { name: self.store.fresh(), arity };
                let variable = self.store.atom(eigenvariable)?;
                let instance = open(self.store, self.meter, formula, variable)?;
                self.retype(Inference::Forall(eigenvariable), &rest, entry, &[instance], fuel)
            }
            Exists => self.exists(&rest, entry, fuel),
            Meet(parts) => self.retype(Inference::Meet, &rest, entry, &parts, fuel),
            // A `⊕` can wait until the tensors of its level are done.
            Plus(_) if rest.parts.len() > 1 => Ok(None),
            Plus([a, b]) => self.either(&rest, entry.key, [(a, &entry.vars[..1]), (b, &entry.vars[1..])], fuel),
            Join([a, b]) => self.either(&rest, entry.key, [(a, &entry.vars), (b, &entry.vars)], fuel),
            Fix if fuel == 0 => {
                self.starved = true;
                Ok(None)
            }
            Fix => {
                let unfolding = open(self.store, self.meter, formula, formula)?;
                self.retype(Inference::Fold, &rest, entry, &[unfolding], fuel - 1)
            }
            Literal(_) | Modal(..) | With(_) => Ok(None),
        }
    }

    fn halves(&mut self, entry: &FlatEntry, a: Formula, b: Formula) -> [FlatEntry; 2] {
        let (left, right) = entry.vars.split_at(self.store.arity(a) as usize);
        [self.guide.entry(a, left), self.guide.entry(b, right)]
    }

    /// A rule that changes only the formula of an entry, with a premise for each of these formulas.
    fn retype(
        &mut self,
        inference: Inference,
        rest: &GuidedGoal,
        entry: &FlatEntry,
        formulas: &[Formula],
        fuel: u32,
    ) -> Solved {
        let mut premises = Vec::new();
        for &formula in formulas {
            let taken = vec![self.guide.entry(formula, &entry.vars)];
            premises.push(GuidedPremise { context: rest.clone(), taken });
        }
        self.rule(inference, entry.key, premises, fuel)
    }

    /// A `⊕` or a `∨`, with the formula and the channels of each side.
    fn either(&mut self, rest: &GuidedGoal, principal: EntryKey, sides: [(Formula, &[Var]); 2], fuel: u32) -> Solved {
        for (side, (formula, vars)) in [Side::Left, Side::Right].into_iter().zip(sides) {
            let premise = GuidedPremise { context: rest.clone(), taken: vec![self.guide.entry(formula, vars)] };
            if let Some(plan) = self.rule(Inference::Choose(side), principal, vec![premise], fuel)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    fn exists(&mut self, rest: &GuidedGoal, entry: &FlatEntry, fuel: u32) -> Solved {
        let formula = entry.key.formula;
        let (reusable, linear): (Vec<_>, Vec<_>) =
            rest.entries.iter().map(|other| other.key.formula).partition(|&other| is_reusable(self.store, other));
        let around = Surroundings { linear: &linear, reusable: &reusable, root: self.root };
        for witness in witnesses(self.store, self.meter, &mut self.guide.features, formula, &around)? {
            let Some(fuel) = fuel.checked_sub(witness.cost) else {
                self.starved = true;
                continue;
            };
            let instance = open(self.store, self.meter, formula, witness.formula)?;
            if let Some(plan) = self.retype(Inference::Exists(witness.formula), rest, entry, &[instance], fuel)? {
                return Ok(Some(plan));
            }
        }
        self.lacks_witnesses = true;
        Ok(None)
    }

    /// Entries and parts that share a linear channel stay together. Only what touches neither half is a choice.
    fn tensor(&mut self, rest: &GuidedGoal, principal: EntryKey, halves: [FlatEntry; 2], fuel: u32) -> Solved {
        let (linear, reusable): (Vec<_>, Vec<_>) =
            rest.entries.iter().cloned().partition(|entry| self.is_linear(entry));
        let groups = self.groups(&halves, &linear, &reusable, &rest.parts)?;
        if groups.of_halves[0] == groups.of_halves[1] {
            return Ok(None);
        }
        let choices = 1_u64.checked_shl(groups.loose.len() as u32).ok_or(Exhausted)?;
        for choice in 0..choices {
            self.meter.spend(halves.len() + linear.len() + rest.parts.len())?;
            let mut premises = halves.clone().map(|half| GuidedPremise {
                context: GuidedGoal { entries: reusable.clone(), parts: Vec::new() },
                taken: vec![half],
            });
            for (entry, &group) in linear.iter().zip(&groups.of_entries) {
                premises[groups.premise_of(group, choice)].context.entries.push(entry.clone());
            }
            for (&part, &group) in rest.parts.iter().zip(&groups.of_parts) {
                premises[groups.premise_of(group, choice)].context.parts.push(part);
            }
            let left = premises[0].context.entries[reusable.len()..].iter().map(|entry| entry.key).collect();
            if let Some(plan) = self.rule(Inference::Tensor(Side::Left, left), principal, premises.into(), fuel)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    fn groups(
        &mut self,
        halves: &[FlatEntry; 2],
        linear: &[FlatEntry],
        reusable: &[FlatEntry],
        parts: &[PartId],
    ) -> Searched<Groups> {
        // The members are numbered in this order: the halves, the linear entries, the parts.
        let mut mentions: Vec<Rc<[Var]>> = halves.iter().chain(linear).map(|entry| entry.vars[..].into()).collect();
        for &part in parts {
            mentions.push(self.guide.mentioned(self.meter, part)?);
        }
        self.meter.spend(mentions.iter().map(|vars| vars.len()).sum::<usize>() / 4)?;
        // The first member to mention each variable. The channel of a `?` entry has none, since both sides may use it.
        let mut holders: FxHashMap<Var, Option<usize>> = reusable.iter().map(|entry| (entry.vars[0], None)).collect();
        let mut together = UnionFind::new(mentions.len());
        for (member, vars) in mentions.iter().enumerate() {
            for &var in vars.iter() {
                if let Some(holder) = *holders.entry(var).or_insert(Some(member)) {
                    together.union(holder, member);
                }
            }
        }
        let group_of = together.into_labeling();
        let of_halves = [group_of[0], group_of[1]];
        let (of_entries, of_parts) = group_of[halves.len()..].split_at(linear.len());
        let loose = (0..group_of.len()).filter(|&member| group_of[member] == member && !of_halves.contains(&member));
        Ok(Groups { of_halves, of_entries: of_entries.to_vec(), of_parts: of_parts.to_vec(), loose: loose.collect() })
    }
}
