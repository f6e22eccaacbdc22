//! The states that a search has met, merged up to `≡`, and the appendix's transitions between them.

use super::groups::linked;
use super::label::TransitionLabel;
use super::soup::{Offer, Soup, redexes};
use crate::calculus::expression::free_channels;
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider};
use crate::engines::run::scratch::Importer;
use crate::engines::run::{Allowance, Budget, Budgeted, Settled};
use crate::kernel::{Checked, Flat, Name, Process, Store, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

pub type StateId = usize;

/// What a state must keep of the process that it stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Congruence,
    /// Unreachable threads are dropped, and so are copies of a server.
    Bisimilarity,
    /// So is all that shares no name, however indirectly, with the threads that know this channel.
    Observing(Name),
}

/// One process stands for all those congruent to it, and the searches take shortcuts by reading it. So it is kept in
/// normal form, with every server folded: `α.(p | !α.p)` would pass for a prefix that acts only once.
pub struct State {
    pub soup: Soup,
    pub process: Process,
    pub class: Class,
    /// How many replications its normal form has at the top. No reduction lowers this.
    pub servers: usize,
}

pub struct StateSpace {
    pub store: Store,
    pub states: Vec<State>,
    pub allowance: Allowance,
    decider: Decider,
    ids: FxHashMap<Class, StateId>,
    precision: Precision,
    /// The names that visible actions reveal. The first unused ones are taken, so that states recur.
    revealed: Vec<Name>,
}

impl StateSpace {
    pub fn new(store: Store, precision: Precision, budget: &Budget) -> StateSpace {
        StateSpace {
            store,
            states: Vec::new(),
            allowance: Allowance::of(budget),
            decider: Decider::default(),
            ids: FxHashMap::default(),
            precision,
            revealed: Vec::new(),
        }
    }

    /// A space with no state yet, and the copies of these processes in its store.
    pub fn importing<const N: usize>(
        store: &Store,
        mut processes: [Process; N],
        precision: Precision,
        budget: &Budget,
    ) -> Checked<(StateSpace, [Process; N])> {
        let mut own = Store::default();
        let mut importer = Importer::new(store, &mut own);
        for process in &mut processes {
            *process = importer.process(*process)?;
        }
        Ok((StateSpace::new(own, precision, budget), processes))
    }

    /// Ends a search, and keeps of it only what a finding needs.
    pub fn settle<F>(self, finding: F) -> Settled<F> {
        Settled { store: self.store, finding }
    }

    /// The state of a process, without adding it to the space.
    pub fn examine(&mut self, process: Process) -> Budgeted<State> {
        self.allowance.spend(self.store.process_extent(process).size)?;
        let normal = self.decider.folded(&self.store, process)?;
        let mut soup = Soup::of_flat(&mut self.store, &normal)?;
        if self.precision != Precision::Congruence {
            soup.collect(&self.store);
            soup.absorb(&mut self.store)?;
        }
        if let Precision::Observing(channel) = self.precision {
            keep_related(&mut soup, &self.store, channel);
        }
        let process = soup.process(&mut self.store);
        let (class, flat) = self.decider.normalise(&self.store, process)?;
        Ok(State { soup, process, class, servers: servers(&flat) })
    }

    pub fn intern(&mut self, process: Process) -> Budgeted<StateId> {
        let state = self.examine(process)?;
        if let Some(&known) = self.ids.get(&state.class) {
            return Ok(known);
        }
        self.allowance.keep(self.store.process_extent(process).size)?;
        self.ids.insert(state.class, self.states.len());
        self.states.push(state);
        Ok(self.states.len() - 1)
    }

    pub fn revealed(&self) -> &[Name] {
        &self.revealed
    }

    pub fn processes(&self, states: &[StateId]) -> Vec<Process> {
        states.iter().map(|&state| self.states[state].process).collect()
    }

    /// The offers of a state, with one of each set of equal prefixes: the others lead to the same states.
    pub fn offers(&mut self, state: StateId) -> Budgeted<Vec<Offer>> {
        let soup = &self.states[state].soup;
        let twins = soup.twins(&mut self.store)?.into_iter().filter(|twin| twin.copy.action == twin.leader.action);
        let repeated: FxHashSet<_> = twins.map(|twin| twin.copy.thread).collect();
        Ok(soup.offers(&self.store).into_iter().filter(|offer| !repeated.contains(&offer.thread)).collect())
    }

    pub fn react(&mut self, state: StateId, pair: [Offer; 2]) -> Budgeted<StateId> {
        let reduct = self.states[state].soup.react(&mut self.store, pair);
        self.intern(reduct)
    }

    /// The transitions of a state, sorted. The objects of its actions are fresh for all the states in `beside`.
    pub fn transitions(&mut self, state: StateId, beside: &[StateId]) -> Budgeted<Vec<(TransitionLabel, StateId)>> {
        let offers = self.offers(state)?;
        let mut found = Vec::new();
        for pair in redexes(&offers) {
            let target = self.react(state, pair)?;
            let channel = pair[0].subject;
            found.push((TransitionLabel::Tau, target));
            if !self.states[state].soup.hides(channel) {
                found.push((TransitionLabel::Conditional(channel, channel), target));
            }
        }
        let visible: Vec<_> =
            offers.into_iter().filter(|offer| !self.states[state].soup.hides(offer.subject)).collect();
        let objects = self.fresh_names(visible.iter().map(|offer| offer.arity).max().unwrap_or(0), beside);
        for &offer in &visible {
            let Offer { subject, arity, action, thread, .. } = offer;
            let target = self.states[state].soup.act(&mut self.store, offer, &objects[..arity]);
            let label = TransitionLabel::Action { output: action.output, subject, objects: objects[..arity].to_vec() };
            found.push((label, self.intern(target)?));
            if action.output {
                continue;
            }
            let outputs = visible.iter().filter(|other| other.action.output && other.arity == arity);
            for &other in outputs.filter(|other| other.thread != thread && other.subject != subject) {
                let label = TransitionLabel::Conditional(subject.min(other.subject), subject.max(other.subject));
                found.push((label, self.react(state, [offer, other])?));
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// At least this many names that are free in none of these states.
    pub fn fresh_names(&mut self, count: usize, beside: &[StateId]) -> Vec<Name> {
        let taken: FxHashSet<_> =
            beside.iter().flat_map(|&state| free_channels(&self.store, self.states[state].process)).collect();
        let mut objects: Vec<_> = self.revealed.iter().copied().filter(|name| !taken.contains(name)).collect();
        while objects.len() < count {
            let name = self.store.fresh_like([word::X, word::Y, word::Z][self.revealed.len() % 3]);
            self.revealed.push(name);
            objects.push(name);
        }
        objects
    }
}

/// Drops the threads that share no name, however indirectly, with those that know the channel.
fn keep_related(soup: &mut Soup, store: &Store, channel: Name) {
    // The threads come first, so that their positions here are those in the soup.
    let mut names = soup.mentions(store);
    names.extend(soup.classes.iter().cloned());
    let observer = names.len();
    names.push(vec![channel]);
    let related = linked(&names).into_iter().find(|group| group.last() == Some(&observer)).unwrap_or_default();
    soup.retain(store, |thread| related.binary_search(&thread).is_ok());
}

fn servers(flat: &Flat) -> usize {
    let top = flat.parts()[flat.root() as usize].body.parts.iter();
    top.filter(|&&part| matches!(flat.parts()[part as usize].tag, Tag::Prefix(action) if action.replicated)).count()
}
