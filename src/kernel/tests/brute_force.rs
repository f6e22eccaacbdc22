//! Finds evidence by trying every order of every level. It is slow, and too plain to be wrong.

use crate::kernel::{Arrangement, Evidence, Flat, Fold, Letter, Part, Ranked};

/// Evidence that the two are equal, if there is any.
pub fn evidence(mut left: Flat, mut right: Flat) -> Option<Evidence> {
    let folds = [fold_all(&mut left), fold_all(&mut right)];
    let root = |flat: &Flat| flat.parts()[flat.root() as usize].clone();
    let (spelling, _) = as_written(&left, &root(&left));
    let ranks = ranks_for(&right, &root(&right), &spelling)?;
    let [left, right] = folds;
    Some(Evidence { left: Arrangement { folds: left, ranks: Vec::new() }, right: Arrangement { folds: right, ranks } })
}

fn fold_all(flat: &mut Flat) -> Vec<Fold> {
    let mut folds = Vec::new();
    for part in 0..flat.root() {
        let fold = (0..).map_while(|server| Some((server, flat.fold_sides(part, server).ok()?))).find_map(
            |(server, (expected, found))| {
                let (spelling, mut ranks) = as_written(flat, &expected);
                ranks.extend(ranks_for(flat, found, &spelling)?);
                Some(Fold { part, server, ranks })
            },
        );
        folds.extend(fold.inspect(|fold| flat.fold(fold).unwrap()));
    }
    folds
}

fn as_written(flat: &Flat, part: &Part) -> (Vec<Letter>, Vec<u32>) {
    spell(flat, part, |_| 0)
}

fn spell(flat: &Flat, part: &Part, rank: impl Fn(Ranked) -> u32) -> (Vec<Letter>, Vec<u32>) {
    let mut ranks = Vec::new();
    let spelling = flat.spell(part, |item| {
        ranks.push(rank(item));
        rank(item)
    });
    (spelling, ranks)
}

/// Each list of hidden variables or of parts inside `part`, as positions in one table of ranks.
fn lists(flat: &Flat, part: &Part) -> Vec<Vec<usize>> {
    let hidden = part.body.hidden.iter().map(|&var| slot(Ranked::Hidden(var))).collect();
    let parts = part.body.parts.iter().map(|&id| slot(Ranked::Part(id))).collect();
    let inner = part.body.parts.iter().flat_map(|&id| lists(flat, &flat.parts()[id as usize]));
    [hidden, parts].into_iter().chain(inner).collect()
}

fn slot(item: Ranked) -> usize {
    match item {
        Ranked::Hidden(var) => 2 * var as usize,
        Ranked::Part(id) => 2 * id as usize + 1,
    }
}

fn ranks_for(flat: &Flat, part: &Part, wanted: &[Letter]) -> Option<Vec<u32>> {
    if as_written(flat, part).0.len() != wanted.len() {
        return None;
    }
    let lists = lists(flat, part);
    let orders: usize = lists.iter().flat_map(|list| 1..=list.len()).product();
    (0..orders).find_map(|mut order| {
        let mut table = vec![0; 2 * flat.variables().max(flat.parts().len())];
        for mut list in lists.iter().cloned() {
            for rank in 0..list.len() as u32 {
                let choices = list.len();
                table[list.remove(order % choices)] = rank;
                order /= choices;
            }
        }
        let (spelling, ranks) = spell(flat, part, |item| table[slot(item)]);
        (spelling == wanted).then_some(ranks)
    })
}
