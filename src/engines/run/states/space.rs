//! The states that a search has met, merged up to `≡`, and the appendix's transitions between them.

use super::soup::{Offer, Soup, linked, redexes};
use crate::calculus::expression::free_channels;
use crate::calculus::print::Printer;
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider};
use crate::engines::run::budget::Allowance;
use crate::engines::run::{Budget, Outcome, Style};
use crate::kernel::{Flat, Name, Process, Store, Tag};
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

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Label {
    Action {
        output: bool,
        subject: Name,
        objects: Vec<Name>,
    },
    /// `[u = v]`, with the names in order.
    Conditional(Name, Name),
    Tau,
}

impl Label {
    /// Whether the two are the same but for the objects.
    pub fn is_like(&self, other: &Label) -> bool {
        match (self, other) {
            (Label::Action { output, subject, .. }, Label::Action { output: polarity, subject: channel, .. }) => {
                (output, subject) == (polarity, channel)
            }
            _ => self == other,
        }
    }

    pub fn show(&self, printer: &mut Printer, style: Style) -> String {
        match self {
            Label::Action { output, subject, objects } => {
                let subject = printer.before_bracket(*subject);
                let objects: Vec<_> = objects.iter().map(|&name| printer.name(name)).collect();
                format!("{}{subject}({})", if *output { "'" } else { "" }, objects.join(" "))
            }
            Label::Conditional(u, v) => format!("[{} = {}]", printer.name(*u), printer.name(*v)),
            Label::Tau => style.symbol("τ", "tau").into(),
        }
    }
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

pub struct Space {
    pub store: Store,
    pub states: Vec<State>,
    pub allowance: Allowance,
    decider: Decider,
    ids: FxHashMap<Class, StateId>,
    precision: Precision,
    /// The names that visible actions reveal. The first unused ones are taken, so that states recur.
    revealed: Vec<Name>,
}

impl Space {
    pub fn new(store: Store, precision: Precision, budget: &Budget) -> Space {
        let (states, decider, ids, revealed) = Default::default();
        Space { store, states, allowance: Allowance::of(budget), decider, ids, precision, revealed }
    }

    /// The state of a process, without adding it to the space.
    pub fn examine(&mut self, process: Process) -> Outcome<State> {
        self.allowance.spend(self.store.process_extent(process).size)?;
        let normal = self.decider.folded(&self.store, process)?;
        let mut soup = Soup::of_flat(&mut self.store, &normal)?;
        if self.precision != Precision::Congruence {
            soup.collect(&self.store);
            soup.absorb(&mut self.store)?;
        }
        if let Precision::Observing(channel) = self.precision {
            let mut names = soup.mentions(&self.store);
            names.extend(soup.classes.iter().cloned());
            names.push(vec![channel]);
            let related = linked(&names).into_iter().find(|group| group.last() == Some(&(names.len() - 1)));
            soup.retain(&self.store, |thread| related.as_ref().is_some_and(|all| all.binary_search(&thread).is_ok()));
        }
        let process = soup.process(&mut self.store);
        let (class, flat) = self.decider.normalise(&self.store, process)?;
        Ok(State { soup, process, class, servers: servers(&flat) })
    }

    pub fn intern(&mut self, process: Process) -> Outcome<StateId> {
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

    pub fn show(&self, state: StateId, style: Style) -> String {
        style.process(&self.store, self.states[state].process)
    }

    /// The offers of a state, with one of each set of equal prefixes: the others lead to the same states.
    pub fn offers(&mut self, state: StateId) -> Outcome<Vec<Offer>> {
        let soup = &self.states[state].soup;
        let twins = soup.twins(&mut self.store)?.into_iter().filter(|[twin, leader]| twin.action == leader.action);
        let repeated: FxHashSet<_> = twins.map(|[twin, _]| twin.thread).collect();
        Ok(soup.offers(&self.store).into_iter().filter(|offer| !repeated.contains(&offer.thread)).collect())
    }

    pub fn react(&mut self, state: StateId, pair: [Offer; 2]) -> Outcome<StateId> {
        let reduct = self.states[state].soup.react(&mut self.store, pair);
        self.intern(reduct)
    }

    /// The transitions of a state, sorted. The objects of its actions are fresh for all the states in `beside`.
    pub fn transitions(&mut self, state: StateId, beside: &[StateId]) -> Outcome<Vec<(Label, StateId)>> {
        let offers = self.offers(state)?;
        let mut found = Vec::new();
        for pair in redexes(&offers) {
            let target = self.react(state, pair)?;
            let channel = pair[0].subject;
            found.push((Label::Tau, target));
            if !self.states[state].soup.hides(channel) {
                found.push((Label::Conditional(channel, channel), target));
            }
        }
        let visible: Vec<_> =
            offers.into_iter().filter(|offer| !self.states[state].soup.hides(offer.subject)).collect();
        let objects = self.fresh_names(visible.iter().map(|offer| offer.arity).max().unwrap_or(0), beside);
        for &offer in &visible {
            let Offer { subject, arity, action, thread, .. } = offer;
            let target = self.states[state].soup.act(&mut self.store, offer, &objects[..arity]);
            let label = Label::Action { output: action.output, subject, objects: objects[..arity].to_vec() };
            found.push((label, self.intern(target)?));
            let partners = visible.iter().filter(|other| other.action.output && !action.output && other.arity == arity);
            for &other in partners.filter(|other| other.thread != thread && other.subject != subject) {
                let label = Label::Conditional(subject.min(other.subject), subject.max(other.subject));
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

fn servers(flat: &Flat) -> usize {
    let top = flat.parts()[flat.root() as usize].body.parts.iter();
    top.filter(|&&part| matches!(flat.parts()[part as usize].tag, Tag::Prefix(action) if action.replicated)).count()
}
