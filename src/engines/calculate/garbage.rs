//! The parts of a level that the garbage law removes.

use super::form::{Form, inside};
use crate::engines::equiv::Rebuilder;
use crate::kernel::{Action, Checked, Level, Part, PartId, Process, Store, Tag, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// `(ν subjects)(parts)`, which is `≅ 1`.
pub struct Garbage {
    subjects: Vec<Var>,
    /// Sorted.
    pub parts: Vec<PartId>,
}

impl Garbage {
    pub fn process(&self, store: &mut Store, names: &Rebuilder) -> Checked<Process> {
        names
            .level(store, &Level { hidden: self.subjects[..].into(), parts: self.parts[..].into(), ..Level::default() })
    }
}

/// The greatest set of parts whose subjects the level hides, no other part mentions, and none has both an input and an
/// output. The other parts are *live*, and so is each name that they mention. Adds the parts that it reads to `work`.
pub fn garbage(form: &Form, level: PartId, work: &mut usize) -> Option<Garbage> {
    let body = &form.part(level).body;
    if body.hidden.is_empty() {
        return None;
    }
    let hidden: FxHashSet<_> = body.hidden.iter().copied().collect();
    let mut waiting = FxHashMap::<Var, Vec<PartId>>::default();
    let mut directions = FxHashMap::default();
    let mut pending = Vec::new();
    for &id in &body.parts {
        let offers = offers(form, id);
        let mut is_live = offers.is_empty();
        for (subject, action) in offers {
            waiting.entry(subject).or_default().push(id);
            is_live |=
                !hidden.contains(&subject) || *directions.entry(subject).or_insert(action.output) != action.output;
        }
        if is_live {
            pending.push(id);
        }
    }
    let mut dead: FxHashSet<_> = body.parts.iter().copied().collect();
    while let Some(id) = pending.pop() {
        if !dead.remove(&id) {
            continue;
        }
        if dead.is_empty() {
            return None;
        }
        for inner in inside(&form.flat, id) {
            *work += 1;
            for var in mentions(form.part(inner)) {
                pending.extend(waiting.remove(&var).unwrap_or_default());
            }
        }
    }
    let mut parts = Vec::from_iter(dead);
    parts.sort_unstable();
    let subjects = body.hidden.iter().copied().filter(|var| waiting.contains_key(var)).collect();
    Some(Garbage { subjects, parts })
}

/// Those of a prefix or a choice. An unknown has none.
fn offers(form: &Form, id: PartId) -> Vec<(Var, Action)> {
    let part = form.part(id);
    let prefixes = if part.tag == Tag::Choice { &part.body.parts[..] } else { &[id] };
    prefixes.iter().filter_map(|&prefix| form.part(prefix).subject.zip(form.part(prefix).tag.action())).collect()
}

/// Its subject, and the members of its fusions.
fn mentions(part: &Part) -> impl Iterator<Item = Var> {
    part.body.fusions.iter().flat_map(|fusion| fusion.members.iter().copied()).chain(part.subject)
}
