//! The reference semantics: a process with its top level laid open, its reductions and its transitions.

use crate::calculus::expression::free_channels;
use crate::engines::equiv::{Decider, Rebuilder};
use crate::kernel::{Action, Checked, Flat, Name, Process, ProcessShape, Store};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// `(ν hidden)(equators | threads)`. No two binders in it bind the same name.
#[derive(Clone, Default)]
pub struct Soup {
    /// Sorted.
    pub hidden: Vec<Name>,
    /// The free names that it unifies, all sorted. The threads use one member of each class.
    pub classes: Vec<Vec<Name>>,
    /// Prefixes and choices.
    pub threads: Vec<Process>,
}

/// A prefix that is ready to act.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offer {
    pub subject: Name,
    pub arity: usize,
    pub action: Action,
    pub thread: usize,
    pub prefix: Process,
}

/// The inputs and outputs that can meet, among sorted offers.
pub fn redexes(offers: &[Offer]) -> impl Iterator<Item = [Offer; 2]> {
    offers.chunk_by(|a, b| (a.subject, a.arity) == (b.subject, b.arity)).flat_map(|port| {
        let (inputs, outputs) = port.split_at(port.partition_point(|offer| !offer.action.output));
        let pairs = inputs.iter().flat_map(move |&input| outputs.iter().map(move |&output| [input, output]));
        pairs.filter(|[input, output]| input.thread != output.thread)
    })
}

impl Soup {
    pub fn of(store: &mut Store, process: Process) -> Checked<Soup> {
        let flat = store.flatten(process)?;
        Soup::of_flat(store, &flat)
    }

    pub fn of_flat(store: &mut Store, flat: &Flat) -> Checked<Soup> {
        let rebuilder = Rebuilder::new(store, flat);
        let top = &flat.parts()[flat.root() as usize].body;
        let sorted = |vars: &[u32]| {
            let mut names: Vec<_> = vars.iter().map(|&var| rebuilder.name(var)).collect();
            names.sort_unstable();
            names
        };
        let mut classes: Vec<_> = top.fusions.iter().map(|fusion| sorted(&fusion.members)).collect();
        classes.sort_unstable();
        let threads = top.parts.iter().map(|&part| rebuilder.process(store, part)).collect::<Checked<_>>()?;
        Ok(Soup { hidden: sorted(&top.hidden), classes, threads })
    }

    pub fn process(&self, store: &mut Store) -> Process {
        self.around(store, self.threads.iter().copied())
    }

    /// These threads in place of its own.
    pub fn around(&self, store: &mut Store, threads: impl IntoIterator<Item = Process>) -> Process {
        let pairs = self.classes.iter().flat_map(|class| class[1..].iter().map(|&name| (class[0], name)));
        let mut parts: Vec<_> = pairs.map(|(x, y)| store.equator(x, y)).collect();
        parts.extend(threads);
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }

    pub fn hides(&self, name: Name) -> bool {
        self.hidden.binary_search(&name).is_ok()
    }

    /// `p ⊨ x = y`
    pub fn unifies(&self, x: Name, y: Name) -> bool {
        x == y || self.classes.iter().any(|class| class.binary_search(&x).and(class.binary_search(&y)).is_ok())
    }

    /// Sorted.
    pub fn offers(&self, store: &Store) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (thread, process) in self.threads.iter().enumerate() {
            let prefixes = match store.process_shape(*process) {
                ProcessShape::Choice(summands) => summands,
                _ => std::slice::from_ref(process),
            };
            for &prefix in prefixes {
                if let ProcessShape::Prefix { action, subject, objects, .. } = store.process_shape(prefix) {
                    offers.push(Offer { subject: *subject, arity: objects.len(), action: *action, thread, prefix });
                }
            }
        }
        offers.sort_unstable();
        offers
    }

    pub fn is_summand(&self, offer: Offer) -> bool {
        self.threads[offer.thread] != offer.prefix
    }

    /// `residue`, beside the threads that are left when these offers have acted.
    fn after(&self, store: &mut Store, acting: &[Offer], residue: Process) -> Process {
        let is_spent = |thread| acting.iter().any(|offer| offer.thread == thread && !offer.action.replicated);
        let rest = self.threads.iter().enumerate().filter(|&(thread, _)| !is_spent(thread));
        self.around(store, std::iter::once(residue).chain(rest.map(|(_, &thread)| thread)))
    }

    /// The target of the visible action of an offer, with these fresh names for its objects.
    pub fn act(&self, store: &mut Store, offer: Offer, objects: &[Name]) -> Process {
        let residue = continuation(store, offer, objects);
        self.after(store, &[offer], residue)
    }

    /// `(νx⃗)(p | q)` in place of `u(x⃗).p | v̄(x⃗).q`.
    pub fn react(&self, store: &mut Store, pair: [Offer; 2]) -> Process {
        let objects = parts(store, pair[0].prefix).0.to_vec();
        let bodies = pair.map(|offer| continuation(store, offer, &objects));
        let both = store.parallel(&bodies);
        let residue = store.hide(&objects, both);
        self.after(store, &pair, residue)
    }

    /// The free names of each thread.
    pub fn mentions(&self, store: &Store) -> Vec<Vec<Name>> {
        self.threads.iter().map(|&thread| free_channels(store, thread)).collect()
    }

    pub fn retain(&mut self, store: &Store, mut keeps: impl FnMut(usize) -> bool) {
        let before = self.threads.len();
        let mut positions = 0..;
        self.threads.retain(|_| positions.next().is_some_and(&mut keeps));
        if self.threads.len() < before {
            let used: FxHashSet<_> = self.mentions(store).into_iter().flatten().collect();
            self.hidden.retain(|name| used.contains(name));
        }
    }

    /// Drops the threads that wait on hidden channels which nothing can reach. The result is bisimilar.
    pub fn collect(&mut self, store: &Store) {
        let offers = self.offers(store);
        let visible = offers.iter().filter(|offer| !self.hides(offer.subject));
        let mut pending: Vec<_> = visible.map(|offer| offer.subject).collect();
        let ports = || offers.chunk_by(|a, b| a.subject == b.subject);
        let mut waiting: FxHashMap<_, _> = ports().map(|port| (port[0].subject, port)).collect();
        pending.extend(ports().filter(|port| redexes(port).next().is_some()).map(|port| port[0].subject));
        let mut live = vec![false; self.threads.len()];
        while let Some(channel) = pending.pop() {
            for offer in waiting.remove(&channel).unwrap_or_default() {
                if !std::mem::replace(&mut live[offer.thread], true) {
                    pending.extend(free_channels(store, self.threads[offer.thread]));
                }
            }
        }
        self.retain(store, |thread| live[thread]);
    }

    /// Each prefix that repeats another up to `≡` and replication, with that other, which is replicated if any is.
    pub fn twins(&self, store: &mut Store) -> Checked<Vec<[Offer; 2]>> {
        let mut offers = self.offers(store);
        offers.retain(|&offer| !self.is_summand(offer));
        let outline = |offer: &Offer| (offer.subject, offer.action.output, store.process_extent(offer.prefix).size);
        let mut outlined: Vec<_> = offers.into_iter().map(|offer| (outline(&offer), offer)).collect();
        outlined.sort_by_key(|&(outline, offer)| (outline, !offer.action.replicated));
        let mut decider = None;
        let mut leaders = FxHashMap::default();
        let mut twins = Vec::new();
        for &(_, offer) in outlined.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1).flatten() {
            let (objects, body) = parts(store, offer.prefix);
            let objects = objects.to_vec();
            let action = Action { replicated: true, ..offer.action };
            let server = store.prefix(action, offer.subject, &objects, body);
            let (class, _) = decider.get_or_insert_with(Decider::default).normalise(store, server)?;
            let leader = *leaders.entry(class).or_insert(offer);
            twins.extend((leader != offer).then_some([offer, leader]));
        }
        Ok(twins)
    }

    /// Uses `!α.p | !α.p ≅ !α.p` and `α.p | !α.p ≅ !α.p`.
    pub fn absorb(&mut self, store: &mut Store) -> Checked<()> {
        if self.offers(store).iter().any(|offer| offer.action.replicated) {
            let served = self.twins(store)?.into_iter().filter(|[_, leader]| leader.action.replicated);
            let absorbed: FxHashSet<_> = served.map(|[twin, _]| twin.thread).collect();
            self.retain(store, |thread| !absorbed.contains(&thread));
        }
        Ok(())
    }
}

/// The objects and the body of a prefix.
fn parts(store: &Store, prefix: Process) -> (&[Name], Process) {
    match store.process_shape(prefix) {
        ProcessShape::Prefix { objects, body, .. } => (objects, *body),
        _ => (&[], prefix),
    }
}

fn continuation(store: &mut Store, offer: Offer, objects: &[Name]) -> Process {
    let (own, body) = parts(store, offer.prefix);
    let pairs: Vec<_> = own.iter().copied().zip(objects.iter().copied()).collect();
    store.rename(&pairs, body)
}

/// Groups the positions of lists that are linked by common keys, in the order of their first members.
pub fn linked<K: Copy + Eq + std::hash::Hash>(lists: &[Vec<K>]) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::<usize>::new(lists.len());
    let mut owners = FxHashMap::default();
    for (position, keys) in lists.iter().enumerate() {
        for &key in keys {
            sets.union(*owners.entry(key).or_insert(position), position);
        }
    }
    let mut groups = vec![Vec::new(); lists.len()];
    for position in 0..lists.len() {
        groups[sets.find_mut(position)].push(position);
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_unstable();
    groups
}
