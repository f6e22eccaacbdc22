//! From the finding that one process reduces to another, to the reactions that the kernel replays.
//!
//! The searches work on normal forms, and the kernel numbers the threads of the process as it is written. So the
//! reactions are found again, on a [`Run`] of the kernel. Mostly no two compete, and then any order of them will do.

use super::scratch::Importer;
use super::{Allowance, Budget, Budgeted, Halt, Reachability, Settled};
use crate::engines::equiv::{Class, Decider};
use crate::kernel::{Name, Offer, Process, Reaction, Reason, Refusal, Run, Store};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

/// So many nodes of the end of a run are paid for as one, since that is only compared, and not kept.
const NODES_FOR_ONE: u32 = 4;
/// What a reaction costs, in nodes.
const REACTION: u32 = 8;

/// The reason for a finding that holds. It is [`Reason::Trusted`] if the run is too long to replay within the budget,
/// or if its order is not found again.
pub fn reason_for(
    store: &mut Store,
    decider: &mut Decider,
    sides: [Process; 2],
    settled: Settled<Reachability>,
    budget: &Budget,
) -> Reason {
    let Ok(reactions) = find_reactions(store, sides, settled, budget) else { return Reason::Trusted };
    with_evidence(store, decider, sides, reactions).unwrap_or(Reason::Trusted)
}

fn with_evidence(
    store: &mut Store,
    decider: &mut Decider,
    [start, end]: [Process; 2],
    reactions: Vec<Reaction>,
) -> Result<Reason, Refusal> {
    let mut run = Run::new(store, start)?;
    for &reaction in &reactions {
        run.react(store, reaction)?;
    }
    let reached = run.process(store);
    Ok(Reason::Reactions(reactions, decider.decide(store, reached, end)?.ok_or(Refusal::Evidence)?))
}

fn find_reactions(
    from: &Store,
    [start, end]: [Process; 2],
    Settled { mut store, finding }: Settled<Reachability>,
    budget: &Budget,
) -> Budgeted<Vec<Reaction>> {
    let mut importer = Importer::new(from, &mut store);
    let [start, end] = [importer.process(start)?, importer.process(end)?];
    let (steps, path) = match finding {
        Reachability::InOneStep => (1, vec![start, end]),
        Reachability::ByPath(path) => (path.len() as u64 - 1, path),
        Reachability::AtEndOfRun { steps } => (steps, Vec::new()),
        Reachability::NotInOneStep { .. } | Reachability::Never { .. } => return Err(Refusal::Evidence.into()),
    };
    let mut finder = Finder { store, decider: Decider::default(), allowance: Allowance::of(budget) };
    match finder.in_any_order(start, end, steps) {
        Err(_) if !path.is_empty() => {
            finder.allowance = Allowance::of(budget);
            finder.along(start, &path[1..])
        }
        found => found,
    }
}

struct Finder {
    store: Store,
    decider: Decider,
    allowance: Allowance,
}

/// The inputs and the outputs that wait on one channel with one arity.
type Queues = [VecDeque<Offer>; 2];

/// The offers of a run, by channel and arity.
#[derive(Default)]
struct Waiting {
    channels: FxHashMap<Name, BTreeMap<usize, Queues>>,
    /// The channels that have changed since they were last found to have no reaction.
    agenda: VecDeque<Name>,
    /// How many of the threads and of the equators of the run it has seen.
    threads: u32,
    equators: usize,
}

impl Finder {
    fn spend(&mut self, nodes: u64) -> Budgeted<()> {
        self.allowance.spend(u32::try_from(nodes).unwrap_or(u32::MAX))
    }

    fn class_of(&mut self, run: &Run) -> Budgeted<Class> {
        let process = run.process(&mut self.store);
        self.allowance.spend(self.store.process_extent(process).size / NODES_FOR_ONE)?;
        Ok(self.decider.normalise(&self.store, process)?.0)
    }

    /// Takes so many steps, oldest first, and sees whether they lead to `end`.
    fn in_any_order(&mut self, start: Process, end: Process, steps: u64) -> Budgeted<Vec<Reaction>> {
        self.spend(steps.saturating_mul(REACTION.into()))?;
        let mut run = Run::new(&mut self.store, start)?;
        let mut waiting = Waiting::default();
        let mut reactions = Vec::new();
        for _ in 0..steps {
            self.catch_up(&mut waiting, &run)?;
            let reaction = waiting.next_reaction(&run).ok_or(Halt::Race)?;
            run.react(&mut self.store, reaction)?;
            reactions.push(reaction);
        }
        let is_there = self.class_of(&run)? == self.decider.normalise(&self.store, end)?.0;
        is_there.then_some(reactions).ok_or(Halt::Race)
    }

    /// At each step, tries the reactions until one leads to the next of these processes.
    fn along(&mut self, start: Process, path: &[Process]) -> Budgeted<Vec<Reaction>> {
        let mut run = Run::new(&mut self.store, start)?;
        let mut reactions = Vec::new();
        for &next in path {
            let (wanted, _) = self.decider.normalise(&self.store, next)?;
            reactions.push(self.step_to(&mut run, wanted)?);
        }
        Ok(reactions)
    }

    fn step_to(&mut self, run: &mut Run, wanted: Class) -> Budgeted<Reaction> {
        let mut waiting = Waiting::default();
        self.catch_up(&mut waiting, run)?;
        let mut ports: Vec<_> = waiting.channels.values().flat_map(BTreeMap::values).collect();
        ports.sort_by_key(|queues| queues[0].front().map(|offer| (offer.thread, offer.summand)));
        // The ports take turns, so that one with many equal offers does not hold up the others.
        let mut turns: VecDeque<_> = ports.into_iter().map(reactions_of).collect();
        while let Some(mut reactions) = turns.pop_front() {
            let Some(reaction) = reactions.next() else { continue };
            self.spend(u64::from(REACTION + run.threads()))?;
            let mut tried = run.clone();
            tried.react(&mut self.store, reaction)?;
            if self.class_of(&tried)? == wanted {
                *run = tried;
                return Ok(reaction);
            }
            turns.push_back(reactions);
        }
        Err(Halt::Race)
    }

    /// Takes in the equators and the threads that are new.
    fn catch_up(&mut self, waiting: &mut Waiting, run: &Run) -> Budgeted<()> {
        for &[gone, kept] in &run.equators()[waiting.equators..] {
            self.spend(1)?;
            waiting.merge(gone, kept);
        }
        waiting.equators = run.equators().len();
        for offer in (waiting.threads..run.threads()).flat_map(|thread| run.offers(thread)) {
            self.spend(1)?;
            let port = run.port(&self.store, offer)?;
            let queues = waiting.channels.entry(port.channel).or_default().entry(port.arity).or_default();
            queues[usize::from(port.action.output)].push_back(offer);
            waiting.agenda.push_back(port.channel);
        }
        waiting.threads = run.threads();
        Ok(())
    }
}

fn reactions_of([inputs, outputs]: &Queues) -> impl Iterator<Item = Reaction> {
    let pairs = inputs.iter().flat_map(|&input| outputs.iter().map(move |&output| Reaction { input, output }));
    pairs.filter(|reaction| reaction.input.thread != reaction.output.thread)
}

impl Waiting {
    fn merge(&mut self, gone: Name, kept: Name) {
        for (arity, queues) in self.channels.remove(&gone).unwrap_or_default() {
            let joined = self.channels.entry(kept).or_default().entry(arity).or_default();
            for (joined, queue) in joined.iter_mut().zip(queues) {
                joined.extend(queue);
            }
            self.agenda.push_back(kept);
        }
    }

    /// The two offers go to the backs of their queues, where only those of servers will count again.
    fn next_reaction(&mut self, run: &Run) -> Option<Reaction> {
        let is_open = |offer: &Offer| run.has_thread(offer.thread);
        while let Some(channel) = self.agenda.pop_front() {
            for queues in self.channels.get_mut(&channel).into_iter().flat_map(BTreeMap::values_mut) {
                for queue in queues.iter_mut() {
                    queue.drain(..queue.iter().position(is_open).unwrap_or(queue.len()));
                }
                if queues.iter().any(VecDeque::is_empty) {
                    continue;
                }
                let Some(reaction) = reactions_of(queues).find(|both| is_open(&both.input) && is_open(&both.output))
                else {
                    continue;
                };
                for queue in queues {
                    queue.rotate_left(1);
                }
                self.agenda.push_back(channel);
                return Some(reaction);
            }
        }
        None
    }
}
