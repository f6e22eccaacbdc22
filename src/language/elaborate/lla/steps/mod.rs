//! Proofs by steps: the goal is taken apart going up, and the kernel builds the theorem coming down.

mod arguments;
mod branching;
mod closing;
mod mentions;
mod rule_use;
mod single;
mod slots;

use super::proof::{Conclusion, LlaProof};
use super::rule_use::LlaRuleUse;
use super::statement::{PlacedEntry, Stated};
use super::{faults, statement};
use crate::calculus::{Named, RuleName};
use crate::kernel::{At, Connective, Entry, Formula, Name, Rule, Scope, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::findings::Goal;
use crate::language::elaborate::names::suggestion;
use crate::language::elaborate::unfinished;
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::{Block, Ident, LlaStep, Spanned, WrittenStep};
use crate::memory::deeper;
use mentions::{ChannelId, Mentions, names_for};
use slots::{Slot, Slots};

/// Checks the steps of one proof.
struct StepChecker<'s, 'a> {
    elaborator: &'s mut Elaborator<'a>,
    proof: &'s mut LlaProof,
    path: &'s mut Ascent,
}

/// What the steps from the statement up to the present one have left.
struct Ascent {
    mentions: Mentions,
    /// The name of each channel. Steps bind in the order in which [`Mentions`] has seen them do so.
    channels: Vec<Name>,
    scope: Scope<Name, ChannelId>,
    /// The rules of the steps with one premise, waiting for that premise.
    waiting: Vec<(Rule, Span)>,
    has_channels: bool,
}

/// How much was waiting or in scope where a block began.
struct Depths {
    waiting: usize,
    channels: usize,
    eigenvariables: usize,
}

/// The rule of a step and its place, for the report on it.
#[derive(Clone, Copy)]
struct Site {
    rule: RuleName,
    span: Span,
}

pub fn check(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    stated: &Stated,
    block: &Block<LlaStep>,
) -> Result<Conclusion, Fault> {
    let channels: Vec<_> = stated.entries.iter().flat_map(|entry| names_for(elaborator.store, entry)).collect();
    let mut scope = Scope::default();
    for (&name, id) in channels.iter().zip(0..) {
        scope.bind(name, id);
    }
    let mut goal = Slots::default();
    let mut start = 0;
    for (entry, &span) in stated.entries.iter().zip(&stated.spans) {
        let slot = Slot::new(elaborator.store, start, entry.formula, span);
        goal.insert(elaborator.store, slot);
        start = slot.end;
    }
    let mentions = Mentions::of(elaborator, &channels, block);
    // A rule for each step, and one for the stated process.
    proof.derivation.steps.reserve(mentions.steps() + 1);
    let path = &mut Ascent { mentions, channels, scope, waiting: Vec::new(), has_channels: stated.has_channels };
    StepChecker { elaborator, proof, path }.block(goal, block, 0)
}

impl StepChecker<'_, '_> {
    /// `number` is that of the block in [`Mentions`].
    fn block(&mut self, mut goal: Slots, block: &Block<LlaStep>, number: usize) -> Result<Conclusion, Fault> {
        deeper(|| {
            let outside = self.depths();
            for step in &block.steps {
                self.trace(step.span, &goal);
                let conclusion = match step.kind.rule().premises() {
                    0 => self.last_step(goal, step, (&block.branches, number))?,
                    1 => {
                        self.single(&mut goal, step)?;
                        continue;
                    }
                    _ => self.branch(goal, step, &block.branches, number)?,
                };
                return self.come_down(conclusion, &outside);
            }
            Err(self.unfinished(&goal, block))
        })
    }

    /// A step that closes the goal, or else uses a rule. `branches` are the blocks after it, with the number of its own.
    fn last_step(
        &mut self,
        goal: Slots,
        step: &Spanned<LlaStep>,
        branches: (&[Block<LlaStep>], usize),
    ) -> Result<Conclusion, Fault> {
        if let LlaStep::Use(written) = &step.kind
            && let Some(rule) = LlaRuleUse::of(self.elaborator, written.name, step.span)?
        {
            return self.use_rule(goal, &rule, written, branches);
        }
        self.close(&goal, step, branches.0)
    }

    fn depths(&self) -> Depths {
        Depths {
            waiting: self.path.waiting.len(),
            channels: self.path.scope.depth(),
            eigenvariables: self.elaborator.eigenvariables.depth(),
        }
    }

    /// Applies the rules that wait, and leaves the scopes of a block.
    #[inline(never)]
    fn come_down(&mut self, mut conclusion: Conclusion, outside: &Depths) -> Result<Conclusion, Fault> {
        for (rule, span) in self.path.waiting.drain(outside.waiting..).rev() {
            conclusion = self.proof.apply(self.elaborator.store, rule, [conclusion], span)?;
        }
        self.path.scope.leave_to(outside.channels);
        self.elaborator.eigenvariables.leave_to(outside.eigenvariables);
        Ok(conclusion)
    }

    #[inline(never)]
    fn unfinished(&mut self, goal: &Slots, block: &Block<LlaStep>) -> Fault {
        self.trace(block.unwritten(), goal);
        self.with_goal(unfinished(block), goal, None)
    }

    fn trace(&mut self, span: Span, goal: &Slots) {
        if self.elaborator.options.trace {
            let entries = self.entries(goal);
            self.elaborator.findings.trace.goals.push((span, Goal::Lla(entries)));
        }
    }

    fn store(&self) -> &Store {
        self.elaborator.store
    }

    fn channels(&self, slot: Slot) -> &[Name] {
        &self.path.channels[slot.start as usize..slot.end as usize]
    }

    fn entry(&self, slot: Slot) -> Entry {
        let is_context = self.store().as_context(slot.formula).is_some();
        Entry::new(if is_context { &[] } else { self.channels(slot) }, slot.formula)
    }

    fn placed(&self, slot: Slot) -> PlacedEntry {
        PlacedEntry { entry: self.entry(slot), origin: slot.origin }
    }

    fn entries(&self, goal: &Slots) -> Vec<Entry> {
        goal.iter().map(|&slot| self.entry(slot)).collect()
    }

    fn at(&self, slot: Slot) -> At {
        self.channels(slot).first().map_or(At::Silent(slot.formula), |&first| At::Channel(first))
    }

    /// Adds the goal to a report, with the entries that the failing step has taken out already.
    fn with_goal(&self, fault: Fault, goal: &Slots, taken: impl IntoIterator<Item = Slot>) -> Fault {
        let mut slots: Vec<_> = goal.iter().copied().chain(taken).collect();
        slots.sort_by_key(|slot| slot.start);
        let entries: Vec<_> = slots.into_iter().map(|slot| self.entry(slot)).collect();
        fault.first_fact("goal", self.elaborator.printer().sequent_as_written(&entries))
    }

    fn lookup(&self, goal: &Slots, name: Name) -> Option<Slot> {
        goal.find(self.path.scope.get(name)?)
    }

    /// The entry that has this channel.
    fn find(&self, goal: &Slots, ident: Ident) -> Result<Slot, Fault> {
        self.lookup(goal, ident.name).ok_or_else(|| self.with_goal(self.no_such_channel(goal, ident), goal, None))
    }

    fn no_such_channel(&self, goal: &Slots, ident: Ident) -> Fault {
        let cure = if !self.path.has_channels {
            "name the channels in the statement, or use `auto` or a `derivation`".into()
        } else if self.path.scope.get(ident.name).is_some() {
            "an earlier step has used it up, or it belongs to the other branch".into()
        } else {
            let known = goal.iter().flat_map(|&slot| self.channels(slot).iter().copied());
            suggestion(self.elaborator.names, ident.name, known).unwrap_or_else(|| "name a channel of the goal".into())
        };
        let message = format!("the goal has no channel `{}`", self.elaborator.text(ident.name));
        Fault::new(Code::NameUnbound, ident.span, message).help(cure)
    }

    /// Takes out the entry that has this channel.
    fn take(&self, goal: &mut Slots, ident: Ident) -> Result<Slot, Fault> {
        let slot = self.find(goal, ident)?;
        goal.remove(self.store(), slot);
        Ok(slot)
    }

    fn wrong_shape(&self, goal: &Slots, site: Site, taken: Slot) -> Fault {
        let fault = faults::wrong_shape(self.elaborator, site.rule, site.span, &self.placed(taken));
        self.with_goal(fault, goal, Some(taken))
    }

    /// The two entries of which `x⃗y⃗ : A ⊗ B` or `x⃗y⃗ : A ⅋ B` is made.
    fn halves(&self, goal: &Slots, site: Site, taken: Slot, connective: Connective) -> Result<[Slot; 2], Fault> {
        let [a, b] =
            self.store().operands(connective, taken.formula).map_err(|_| self.wrong_shape(goal, site, taken))?;
        let first = Slot::new(self.store(), taken.start, a, taken.origin);
        Ok([first, Slot::new(self.store(), first.end, b, taken.origin)])
    }

    /// Numbers new channels, which must be distinct and not in the rest of the goal. Returns the first number.
    fn bind(&mut self, goal: &Slots, idents: &[Ident], taken: Option<Slot>) -> Result<ChannelId, Fault> {
        let start = self.path.channels.len() as ChannelId;
        for &ident in idents {
            if let Some(earlier) = self.path.scope.get(ident.name) {
                if earlier >= start {
                    let other = idents[(earlier - start) as usize].span;
                    return Err(self.with_goal(
                        self.not_fresh(ident, other, "is bound twice by this step"),
                        goal,
                        taken,
                    ));
                }
                if let Some(slot) = goal.find(earlier) {
                    return Err(self.with_goal(
                        self.not_fresh(ident, slot.origin, "is in the goal already"),
                        goal,
                        taken,
                    ));
                }
            }
            self.path.scope.bind(ident.name, self.path.channels.len() as ChannelId);
            self.path.channels.push(ident.name);
        }
        Ok(start)
    }

    fn not_fresh(&self, ident: Ident, other: Span, clash: &str) -> Fault {
        let name = self.elaborator.text(ident.name);
        Fault::new(Code::LlaFresh, ident.span, format!("the channel `{name}` {clash}"))
            .at("bound here")
            .label(other, format!("the other `{name}`"))
            .help(format!("choose a new name, such as `{name}'`"))
    }

    /// The new entry `x⃗ : A` of a step that names its channels.
    fn open(
        &mut self,
        goal: &Slots,
        channels: &[Ident],
        formula: Formula,
        span: Span,
        taken: Option<Slot>,
    ) -> Result<Slot, Fault> {
        if let Err(fault) = statement::require_arity(self.elaborator, formula, channels.len(), span) {
            return Err(self.with_goal(fault, goal, taken));
        }
        let start = self.bind(goal, channels, taken)?;
        Ok(Slot::new(self.store(), start, formula, span))
    }
}

impl Site {
    fn of(step: &Spanned<LlaStep>) -> Site {
        Site { rule: step.kind.rule(), span: step.span }
    }
}
