//! The steps of a derivation that `auto` found.

use super::{ScriptBlock, Writer};
use crate::calculus::print::Printer;
use crate::calculus::{Derivation, RuleName, StepId};
use crate::kernel::{At, Checked, Entry, Name, Refusal, Rule};
use rustc_hash::FxHashMap;

/// One premise of a step, by its position among them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PremiseOf {
    step: StepId,
    position: usize,
}

/// The channels that each rule with a prefix binds in each of its premises. The rule itself names only the first.
pub type Objects = FxHashMap<PremiseOf, Vec<Name>>;

/// For each premise of a rule, the entry whose channels its prefix binds.
fn bound_entries(rule: &Rule) -> Vec<At> {
    use Rule::*;
    match *rule {
        Protocol { at, .. } => vec![at],
        With { left, right, .. } => vec![left, right],
        Axiom { .. }
        | Cut { .. }
        | Tensor { .. }
        | Par { .. }
        | Weaken { .. }
        | Contract { .. }
        | Forall { .. }
        | Exists { .. }
        | Plus { .. }
        | Join { .. }
        | Meet { .. }
        | Sub { .. }
        | Fold { .. }
        | Congr { .. }
        | Use { .. }
        | Rename(_)
        | WeakenContext(_)
        | Premise { .. }
        | UseSchema(_)
        | Assume(_) => Vec::new(),
    }
}

impl Writer<'_> {
    /// The steps that prove a goal, which has no need of lines.
    pub fn steps(&mut self, goal: &[Entry], derivation: &Derivation<Rule>) -> Checked<ScriptBlock> {
        let objects = self.objects(derivation)?;
        let mut printer = self.printer();
        // The printer names things as it meets them, and must name those of the goal as the statement does.
        printer.sequent(goal);
        self.block(&mut printer, derivation, &objects)
    }

    pub(super) fn objects(&mut self, derivation: &Derivation<Rule>) -> Checked<Objects> {
        let mut wanted = FxHashMap::default();
        for (step, id) in derivation.steps.iter().zip(0..) {
            for (position, at) in bound_entries(&step.rule).into_iter().enumerate() {
                wanted.insert(step.premises[position], (PremiseOf { step: id, position }, at));
            }
        }
        let mut objects = Objects::default();
        derivation.replay(self.store, |_, id, theorem| {
            if let Some(&(premise, at)) = wanted.get(&id) {
                let entry = theorem.entries().find(|entry| entry.at() == at);
                objects.insert(premise, entry.map(|entry| entry.channels.clone().into()).unwrap_or_default());
            }
        })?;
        Ok(objects)
    }

    pub(super) fn block(
        &self,
        printer: &mut Printer,
        derivation: &Derivation<Rule>,
        objects: &Objects,
    ) -> Checked<ScriptBlock> {
        ScriptBlock::of(derivation, &mut |id| {
            let rule = &derivation.steps[id as usize].rule;
            let arguments = self.arguments(printer, id, rule, objects)?;
            Ok(format!("{} {arguments}", RuleName::of(rule)))
        })
    }

    /// What a step has after the name of its rule.
    fn arguments(&self, printer: &mut Printer, step: StepId, rule: &Rule, objects: &Objects) -> Checked<String> {
        let opening = |printer: &mut Printer, subject, position| {
            let objects = &objects[&PremiseOf { step, position }];
            format!("{}({})", printer.before_bracket(subject), printer.names(objects.iter().copied()))
        };
        let channel = |printer: &mut Printer, at| match at {
            At::Channel(first) => Ok(printer.name(first)),
            At::Silent(_) => Err(Refusal::NoEntry),
        };
        Ok(match *rule {
            Rule::Axiom { ref left, ref right, .. } => {
                printer.names(left.first().into_iter().chain(right.first()).copied())
            }
            Rule::Tensor { left: at, .. } | Rule::Par { left: at, .. } | Rule::Meet { left: at, .. } => {
                channel(printer, at)?
            }
            Rule::Join { at, .. } | Rule::Fold { at, .. } => channel(printer, at)?,
            Rule::Protocol { subject, .. } => opening(printer, subject, 0),
            Rule::Weaken { channel, .. } | Rule::Plus { channel, .. } => printer.name(channel),
            Rule::Contract { left, right, into } => {
                format!("{} as {}", printer.name(into), printer.names([left, right]))
            }
            Rule::Forall { at, eigenvariable, .. } => {
                format!("{} as {}", channel(printer, at)?, printer.atom(eigenvariable))
            }
            Rule::Exists { at, witness, .. } => format!("{} with {}", channel(printer, at)?, printer.formula(witness)),
            Rule::With { subjects: [u, v], .. } => format!("{} {}", opening(printer, u, 0), opening(printer, v, 1)),
            Rule::Use { lemma, ref channels, .. } => {
                format!("{}({})", self.lemma_name(lemma)?, printer.names(channels.iter().copied()))
            }
            // `auto` finds none of these.
            Rule::Cut { .. } | Rule::Sub { .. } | Rule::Congr { .. } | Rule::Assume(_) => return Err(Refusal::Shape),
            Rule::Rename(_) | Rule::Premise { .. } | Rule::UseSchema(_) => return Err(Refusal::Shape),
            Rule::WeakenContext(context) => {
                printer.context_name(self.store.as_context(context).ok_or(Refusal::Shape)?.name)
            }
        })
    }
}
