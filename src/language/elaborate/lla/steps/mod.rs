//! Proofs by steps: the goal is taken apart going up, and the kernel builds the theorem coming down.

mod branching;
mod closing;
mod single;

use super::conditions::Placed;
use super::goal::{Goal, Slot};
use super::mentions::{Mentions, Position};
use super::{Partial, Stated};
use crate::calculus::Named;
use crate::kernel::{At, Entry, Formula, Name, Rule, Scope};
use crate::language::elaborate::{self, Checker};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::WrittenStep as _;
use crate::language::syntax::ast::{Block, Ident, LlaStep, Spanned};
use crate::memory::deeper;

type Step = Spanned<LlaStep>;

struct Prover<'c> {
    checker: &'c mut Checker,
    state: &'c mut State,
}

struct State {
    mentions: Mentions,
    /// The channel at each position. Steps bind in the order in which [`Mentions`] has seen them do so.
    channels: Vec<Name>,
    scope: Scope<Name, Position>,
    /// The rules of the steps with one premise, waiting for that premise.
    waiting: Vec<(Rule, Span)>,
    has_channels: bool,
}

pub fn prove(checker: &mut Checker, stated: &Stated, proof: &Block<LlaStep>) -> Result<Partial, Fault> {
    let channels: Vec<_> = stated.entries.iter().flat_map(|entry| entry.channels.iter().copied()).collect();
    let mut scope = Scope::default();
    let mut goal = Goal::default();
    let mut start = 0;
    for (&name, position) in channels.iter().zip(0..) {
        scope.bind(name, position);
    }
    for (entry, &span) in stated.entries.iter().zip(&stated.spans) {
        let slot = Slot::new(&checker.store, start, entry.formula, span);
        goal.insert(&checker.store, slot);
        start = slot.end;
    }
    let mentions = Mentions::of(channels.iter().copied(), proof);
    checker.item.eigenvariables = Scope::default();
    let state = &mut State { mentions, channels, scope, waiting: Vec::new(), has_channels: stated.has_channels };
    Prover { checker, state }.block(goal, proof, 0)
}

impl Prover<'_> {
    fn block(&mut self, mut goal: Goal, block: &Block<LlaStep>, number: usize) -> Result<Partial, Fault> {
        deeper(|| {
            let marks = [self.state.waiting.len(), self.state.scope.depth(), self.checker.item.eigenvariables.depth()];
            let last = block.steps.last().filter(|step| step.kind.rule().premises() != 1);
            for step in &block.steps[..block.steps.len() - usize::from(last.is_some())] {
                self.trace(step.span, &goal);
                self.single(&mut goal, step)?;
            }
            let Some(last) = last else {
                self.trace(block.unwritten(), &goal);
                return Err(self.with_goal(elaborate::unfinished(block), &goal, None));
            };
            self.trace(last.span, &goal);
            let proved = match &block.branches[..] {
                [first, second] => self.branch(goal, last, [first, second], number)?,
                _ => self.close(goal, last)?,
            };
            self.come_down(proved, marks)
        })
    }

    /// Applies the rules that wait, and leaves the scopes of a block.
    #[inline(never)]
    fn come_down(
        &mut self,
        mut proved: Partial,
        [waiting, channels, eigenvariables]: [usize; 3],
    ) -> Result<Partial, Fault> {
        for (rule, span) in self.state.waiting.drain(waiting..).rev() {
            proved = self.checker.apply_lla(rule, [proved], span)?;
        }
        self.state.scope.leave(self.state.scope.depth() - channels);
        let scope = &mut self.checker.item.eigenvariables;
        scope.leave(scope.depth() - eigenvariables);
        Ok(proved)
    }

    fn trace(&mut self, span: Span, goal: &Goal) {
        if self.checker.options.trace {
            self.checker.trace.goals.push((span, elaborate::Goal::Lla(self.entries(goal))));
        }
    }

    fn entry(&self, slot: Slot) -> Entry {
        Entry::new(self.channels_of(slot), slot.formula)
    }

    fn channels_of(&self, slot: Slot) -> &[Name] {
        &self.state.channels[slot.start as usize..slot.end as usize]
    }

    fn placed(&self, slot: Slot) -> Placed {
        (self.entry(slot), slot.origin)
    }

    fn entries(&self, goal: &Goal) -> Vec<Entry> {
        goal.slots().map(|&slot| self.entry(slot)).collect()
    }

    fn at(&self, slot: Slot) -> At {
        self.channels_of(slot).first().map_or(At::Silent(slot.formula), |&first| At::Channel(first))
    }

    fn slot(&self, start: Position, formula: Formula, origin: Span) -> Slot {
        Slot::new(&self.checker.store, start, formula, origin)
    }

    /// Adds the goal to a report, with an entry that the failing step has taken out already.
    fn with_goal(&self, fault: Fault, goal: &Goal, taken: Option<Slot>) -> Fault {
        let mut slots: Vec<_> = goal.slots().copied().chain(taken).collect();
        slots.sort_by_key(|slot| slot.start);
        let entries: Vec<_> = slots.into_iter().map(|slot| self.entry(slot)).collect();
        fault.first_fact("goal", self.checker.show_sequent(&entries))
    }

    fn lookup(&self, goal: &Goal, name: Name) -> Option<Slot> {
        self.state.scope.get(name).and_then(|position| goal.find(position))
    }

    /// The entry that has this channel.
    fn find(&self, goal: &Goal, ident: Ident) -> Result<Slot, Fault> {
        self.lookup(goal, ident.name).ok_or_else(|| {
            let known = goal.slots().flat_map(|&slot| self.channels_of(slot).iter().copied());
            let cure = match self.state.scope.get(ident.name) {
                _ if !self.state.has_channels => {
                    "name the channels in the statement, or use `auto` or a `derivation`".into()
                }
                Some(_) => "an earlier step has used it up, or it belongs to the other branch".into(),
                None => {
                    self.checker.suggestion(ident.name, known).unwrap_or_else(|| "name a channel of the goal".into())
                }
            };
            let message = format!("the goal has no channel `{}`", self.checker.text(ident.name));
            self.with_goal(Fault::new(Code::NameUnbound, ident.span, message).help(cure), goal, None)
        })
    }

    /// Takes out the entry that has this channel.
    fn take(&self, goal: &mut Goal, ident: Ident) -> Result<Slot, Fault> {
        self.find(goal, ident).inspect(|&slot| goal.remove(&self.checker.store, slot))
    }

    fn wrong_shape(&self, goal: &Goal, step: &Step, slot: Slot) -> Fault {
        self.with_goal(self.checker.wrong_shape(step.kind.rule(), step.span, &self.placed(slot)), goal, Some(slot))
    }

    /// Gives positions to new channels, which must be distinct and not in the rest of the goal.
    fn bind(&mut self, goal: &Goal, idents: &[Ident], taken: Option<Slot>) -> Result<Position, Fault> {
        let start = self.state.channels.len() as Position;
        for ident in idents {
            let earlier = match self.state.scope.get(ident.name) {
                Some(position) if position >= start => {
                    Some((idents[(position - start) as usize].span, "is bound twice by this step"))
                }
                position => position
                    .and_then(|position| goal.find(position))
                    .map(|slot| (slot.origin, "is in the goal already")),
            };
            if let Some((span, clash)) = earlier {
                let name = self.checker.text(ident.name);
                let fault =
                    Fault::new(Code::LlaFresh, ident.span, format!("the channel `{name}` {clash}")).at("bound here");
                let fault = fault
                    .label(span, format!("the other `{name}`"))
                    .help(format!("choose a new name, such as `{name}'`"));
                return Err(self.with_goal(fault, goal, taken));
            }
            self.state.scope.bind(ident.name, self.state.channels.len() as Position);
            self.state.channels.push(ident.name);
        }
        Ok(start)
    }

    /// The new entry `x⃗ : A` of a step that names its channels.
    fn open(
        &mut self,
        goal: &Goal,
        channels: &[Ident],
        formula: Formula,
        span: Span,
        taken: Option<Slot>,
    ) -> Result<Slot, Fault> {
        self.checker
            .require_arity(formula, channels.len(), span)
            .map_err(|fault| self.with_goal(fault, goal, taken))?;
        self.bind(goal, channels, taken).map(|start| self.slot(start, formula, span))
    }
}
