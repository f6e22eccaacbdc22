//! Maps that are faster than a plain hash table on the keys of a large proof. There is no logic here.
//!
//! Each behaves as a map of the standard library does, and a test holds it against one.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::Arc;

/// A map that keeps its first few keys in a list.
///
/// Speed: every axiom makes a sequent, and most sequents stay short. Looking through a short list costs less than
/// making a hash table.
#[derive(Clone, Debug)]
pub struct ShortMap<K, V> {
    listed: Vec<(K, V)>,
    hashed: FxHashMap<K, V>,
}

impl<K, V> Default for ShortMap<K, V> {
    fn default() -> Self {
        ShortMap { listed: Vec::new(), hashed: FxHashMap::default() }
    }
}

impl<K: Eq + Hash, V> ShortMap<K, V> {
    const MOST_LISTED: usize = 8;

    pub fn len(&self) -> usize {
        self.listed.len() + self.hashed.len()
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.listed.iter().map(|(_, value)| value).chain(self.hashed.values())
    }

    pub fn into_pairs(self) -> impl Iterator<Item = (K, V)> {
        self.listed.into_iter().chain(self.hashed)
    }

    /// Adds a key that is not there.
    pub fn add(&mut self, key: K, value: V) {
        if self.listed.len() < Self::MOST_LISTED {
            self.listed.push((key, value));
        } else {
            self.hashed.insert(key, value);
        }
    }

    pub fn remove(&mut self, key: K) -> Option<V> {
        match self.listed.iter().position(|(listed, _)| *listed == key) {
            Some(position) => Some(self.listed.swap_remove(position).1),
            None => self.hashed.remove(&key),
        }
    }
}

/// A key of a [`Table`]. Different keys have different indices.
pub trait Key: Copy {
    fn index(self) -> u64;
}

impl Key for u32 {
    fn index(self) -> u64 {
        self.into()
    }
}

/// The number of neighbouring keys that share a page.
const PAGE: u64 = 32;

/// A map that hashes only the page of a key, and keeps the values of one page side by side.
///
/// Speed: names are numbered as they are made, and those made together are mostly used together. A hash table would
/// scatter them, and a large one does not fit in the processor's cache.
#[derive(Clone, Debug)]
pub struct Table<K, V> {
    pages: FxHashMap<u64, Box<[Option<V>; PAGE as usize]>>,
    keys: PhantomData<K>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { pages: FxHashMap::default(), keys: PhantomData }
    }
}

impl<K: Key, V: Copy> Table<K, V> {
    pub fn get(&self, key: K) -> Option<V> {
        let page = self.pages.get(&(key.index() / PAGE))?;
        page[(key.index() % PAGE) as usize]
    }

    pub fn slot(&mut self, key: K) -> &mut Option<V> {
        let page = self.pages.entry(key.index() / PAGE).or_insert_with(|| Box::new([None; PAGE as usize]));
        &mut page[(key.index() % PAGE) as usize]
    }

    /// Returns the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.slot(key).replace(value)
    }
}

/// A map that costs nothing to clone. It is a binary tree with a key at each node, in which the bits of a key, lowest
/// first, give the way to it. Clones share their nodes, and an insertion copies those on its way.
///
/// Speed: each thread of a run keeps the renaming that it was uncovered under, and many differ only in a few names.
#[derive(Clone)]
pub struct SharedMap<K, V>(Option<Arc<SharedNode<K, V>>>);

#[derive(Clone)]
struct SharedNode<K, V> {
    key: K,
    value: V,
    children: [SharedMap<K, V>; 2],
}

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        SharedMap(None)
    }
}

impl<K: Key + Eq, V: Copy> SharedMap<K, V> {
    pub fn get(&self, key: K) -> Option<V> {
        let mut node = self.0.as_ref()?;
        let mut way = key.index();
        while node.key != key {
            node = node.children[(way % 2) as usize].0.as_ref()?;
            way /= 2;
        }
        Some(node.value)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let mut tree = self;
        let mut way = key.index();
        loop {
            let leaf = || Arc::new(SharedNode { key, value, children: Default::default() });
            let node = Arc::make_mut(tree.0.get_or_insert_with(leaf));
            if node.key == key {
                node.value = value;
                return;
            }
            tree = &mut node.children[(way % 2) as usize];
            way /= 2;
        }
    }
}

/// The bindings in force at one point of a traversal. Inner bindings hide outer ones until they are left.
pub struct Scope<K, V> {
    visible: Table<K, V>,
    /// For each binding, outermost first: its key, and the value that it hides.
    hidden: Vec<(K, Option<V>)>,
}

impl<K, V> Default for Scope<K, V> {
    fn default() -> Self {
        Scope { visible: Table::default(), hidden: Vec::new() }
    }
}

impl<K: Key, V: Copy> Scope<K, V> {
    pub fn get(&self, key: K) -> Option<V> {
        self.visible.get(key)
    }

    pub fn bind(&mut self, key: K, value: V) {
        let outer = self.visible.insert(key, value);
        self.hidden.push((key, outer));
    }

    /// The number of bindings that have not been left.
    pub fn depth(&self) -> usize {
        self.hidden.len()
    }

    /// Undoes the latest `bindings` calls of [`Scope::bind`].
    pub fn leave(&mut self, bindings: usize) {
        self.leave_to(self.depth() - bindings);
    }

    /// Undoes all the bindings since the scope had this depth.
    pub fn leave_to(&mut self, depth: usize) {
        for (key, outer) in self.hidden.drain(depth..).rev() {
            *self.visible.slot(key) = outer;
        }
    }

    /// The keys in force, outermost first. A hidden key is listed too.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = K> {
        self.hidden.iter().map(|&(key, _)| key)
    }
}
