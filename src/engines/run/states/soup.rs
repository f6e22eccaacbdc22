//! The reference semantics: a process with its top level laid open, its reductions and its transitions.

use crate::calculus::expression::free_channels;
use crate::engines::equiv::{Decider, Rebuilder};
use crate::kernel::{Action, Checked, Flat, Name, Process, ProcessShape, Store};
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

/// A prefix that repeats another up to `≡` and replication.
pub struct Twin {
    pub copy: Offer,
    /// The one that stands for all its copies. It is replicated if any is.
    pub leader: Offer,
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
    fn around(&self, store: &mut Store, threads: impl IntoIterator<Item = Process>) -> Process {
        let mut parts = Vec::new();
        for class in &self.classes {
            for &name in &class[1..] {
                parts.push(store.equator(class[0], name));
            }
        }
        parts.extend(threads);
        let body = store.parallel(&parts);
        store.hide(&self.hidden, body)
    }

    /// The first name of each class, with each of its members.
    pub fn equated(&self) -> impl Iterator<Item = (Name, Name)> {
        self.classes.iter().flat_map(|class| class.iter().map(|&name| (class[0], name)))
    }

    pub fn hides(&self, name: Name) -> bool {
        self.hidden.binary_search(&name).is_ok()
    }

    /// `p ⊨ x = y`
    pub fn unifies(&self, x: Name, y: Name) -> bool {
        x == y || self.classes.iter().any(|class| class.binary_search(&x).is_ok() && class.binary_search(&y).is_ok())
    }

    /// Sorted.
    pub fn offers(&self, store: &Store) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (thread, process) in self.threads.iter().enumerate() {
            let prefixes = if let ProcessShape::Choice(summands) = store.process_shape(*process) {
                &summands[..]
            } else {
                std::slice::from_ref(process)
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
        let (objects, _) = objects_and_body(store, pair[0].prefix);
        let objects = objects.to_vec();
        let bodies = pair.map(|offer| continuation(store, offer, &objects));
        let both = store.parallel(&bodies);
        let residue = store.hide(&objects, both);
        self.after(store, &pair, residue)
    }

    /// The free names of each thread.
    pub fn mentions(&self, store: &Store) -> Vec<Vec<Name>> {
        self.threads.iter().map(|&thread| free_channels(store, thread)).collect()
    }

    /// Keeps the threads at the positions that pass, and the hidden names that those use.
    pub fn retain(&mut self, store: &Store, keeps: impl Fn(usize) -> bool) {
        let before = self.threads.len();
        self.threads = (0..before).filter(|&position| keeps(position)).map(|position| self.threads[position]).collect();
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
                if !live[offer.thread] {
                    live[offer.thread] = true;
                    pending.extend(free_channels(store, self.threads[offer.thread]));
                }
            }
        }
        self.retain(store, |thread| live[thread]);
    }

    pub fn twins(&self, store: &mut Store) -> Checked<Vec<Twin>> {
        let mut offers = self.offers(store);
        offers.retain(|&offer| !self.is_summand(offer));
        // Normal forms are dear, so only the prefixes with one outline are compared.
        let outline = |offer: &Offer| (offer.subject, offer.action.output, store.process_extent(offer.prefix).size);
        offers.sort_by_key(|offer| (outline(offer), !offer.action.replicated));
        let alike = offers.chunk_by(|a, b| outline(a) == outline(b)).filter(|alike| alike.len() > 1);
        let candidates: Vec<_> = alike.flatten().copied().collect();
        let mut decider = None;
        let mut leaders = FxHashMap::default();
        let mut twins = Vec::new();
        for offer in candidates {
            let (objects, body) = objects_and_body(store, offer.prefix);
            let objects = objects.to_vec();
            let action = Action { replicated: true, ..offer.action };
            let server = store.prefix(action, offer.subject, &objects, body);
            let (class, _) = decider.get_or_insert_with(Decider::default).normalise(store, server)?;
            let leader = *leaders.entry(class).or_insert(offer);
            if leader != offer {
                twins.push(Twin { copy: offer, leader });
            }
        }
        Ok(twins)
    }

    /// Uses `!α.p | !α.p ≅ !α.p` and `α.p | !α.p ≅ !α.p`.
    pub fn absorb(&mut self, store: &mut Store) -> Checked<()> {
        if self.offers(store).iter().any(|offer| offer.action.replicated) {
            let served = self.twins(store)?.into_iter().filter(|twin| twin.leader.action.replicated);
            let absorbed: FxHashSet<_> = served.map(|twin| twin.copy.thread).collect();
            self.retain(store, |thread| !absorbed.contains(&thread));
        }
        Ok(())
    }
}

fn objects_and_body(store: &Store, prefix: Process) -> (&[Name], Process) {
    let ProcessShape::Prefix { objects, body, .. } = store.process_shape(prefix) else { return (&[], prefix) };
    (objects, *body)
}

/// The body of an offer, with these names for its objects.
fn continuation(store: &mut Store, offer: Offer, objects: &[Name]) -> Process {
    let (own, body) = objects_and_body(store, offer.prefix);
    let pairs: Vec<_> = own.iter().copied().zip(objects.iter().copied()).collect();
    store.rename(&pairs, body)
}
