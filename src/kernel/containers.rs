//! Lists and tables that keep a large proof compact in memory. There is no logic here.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::marker::PhantomData;

/// A list that allocates only beyond three items.
#[derive(Clone, Default, Debug)]
#[expect(clippy::box_collection, reason = "it keeps a list of handles to two words")]
pub enum Few<T> {
    #[default]
    Zero,
    One([T; 1]),
    Two([T; 2]),
    Three([T; 3]),
    Many(Box<Vec<T>>),
}

impl<T> Few<T> {
    pub fn push(&mut self, item: T) {
        if let Few::Many(items) = self {
            return items.push(item);
        }
        *self = match std::mem::take(self) {
            Few::One([a]) => Few::Two([a, item]),
            Few::Two([a, b]) => Few::Three([a, b, item]),
            Few::Three([a, b, c]) => Few::Many(Box::new(vec![a, b, c, item])),
            _ => Few::One([item]),
        };
    }
}

impl<T> std::ops::Deref for Few<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Few::Zero => &[],
            Few::One(items) => items,
            Few::Two(items) => items,
            Few::Three(items) => items,
            Few::Many(items) => items,
        }
    }
}

impl<T> FromIterator<T> for Few<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Few<T> {
        let mut items = items.into_iter();
        let Some(a) = items.next() else { return Few::Zero };
        let Some(b) = items.next() else { return Few::One([a]) };
        let Some(c) = items.next() else { return Few::Two([a, b]) };
        let Some(d) = items.next() else { return Few::Three([a, b, c]) };
        Few::Many(Box::new([a, b, c, d].into_iter().chain(items).collect()))
    }
}

impl<T: Copy> From<&[T]> for Few<T> {
    fn from(items: &[T]) -> Few<T> {
        items.iter().copied().collect()
    }
}

impl<'f, T> IntoIterator for &'f Few<T> {
    type Item = &'f T;
    type IntoIter = std::slice::Iter<'f, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: PartialEq> PartialEq for Few<T> {
    fn eq(&self, other: &Few<T>) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Few<T> {}

/// A map that is mostly short, and hashes only what does not fit in a short list.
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
        if self.listed.len() < 8 { self.listed.push((key, value)) } else { drop(self.hashed.insert(key, value)) }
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

const PAGE: u64 = 32;

/// A map that keeps neighbouring keys on one page. What is made together is mostly used together, and a hash table
/// would scatter it.
#[derive(Clone, Debug)]
pub struct Table<K, V>(FxHashMap<u64, Box<[Option<V>; PAGE as usize]>>, PhantomData<K>);

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table(FxHashMap::default(), PhantomData)
    }
}

impl<K: Key, V: Copy> Table<K, V> {
    pub fn get(&self, key: K) -> Option<V> {
        self.0.get(&(key.index() / PAGE))?[(key.index() % PAGE) as usize]
    }

    pub fn slot(&mut self, key: K) -> &mut Option<V> {
        let page = self.0.entry(key.index() / PAGE).or_insert_with(|| Box::new([None; PAGE as usize]));
        &mut page[(key.index() % PAGE) as usize]
    }

    /// Returns the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.slot(key).replace(value)
    }
}

/// The bindings in force at one point of a traversal. Inner bindings hide outer ones until they are left.
pub struct Scope<K, V> {
    visible: Table<K, V>,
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
        self.hidden.push((key, self.visible.insert(key, value)));
    }

    /// Undoes the latest `bindings` calls of [`Scope::bind`].
    pub fn leave(&mut self, bindings: usize) {
        for (key, outer) in self.hidden.drain(self.hidden.len() - bindings..).rev() {
            *self.visible.slot(key) = outer;
        }
    }

    /// The number of bindings that have not been left.
    pub fn depth(&self) -> usize {
        self.hidden.len()
    }

    /// The keys in force, outermost first. A hidden key is listed too.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = K> {
        self.hidden.iter().map(|&(key, _)| key)
    }
}
