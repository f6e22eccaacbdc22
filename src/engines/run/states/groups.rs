//! The groups into which things fall when those that share a key belong together, such as threads by their names.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// Groups the positions of lists that are linked by common keys, in the order of their first members.
pub fn linked<K: Copy + Eq + std::hash::Hash>(lists: &[Vec<K>]) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::<usize>::new(lists.len());
    let mut owners = FxHashMap::default();
    for (position, keys) in lists.iter().enumerate() {
        for &key in keys {
            let owner = *owners.entry(key).or_insert(position);
            sets.union(owner, position);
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
