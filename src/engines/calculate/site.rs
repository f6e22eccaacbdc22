//! A place where an equation may be used, and the surrounding that is left when that is cut out.

use super::form::Form;
use crate::engines::equiv::Rebuilder;
use crate::kernel::{Action, Checked, Fusion, Level, Name, Part, PartId, Process, Refusal, Store, Tag, Unknown, Var};

/// Some of the parts of one level.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Site {
    /// The part whose body the level is.
    pub level: PartId,
    /// Sorted.
    pub parts: Vec<PartId>,
    /// What each name of the equation stands for.
    pub images: Vec<Image>,
    /// The members of the level's fusions that only the equation's own equators are to fuse.
    pub unfused: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Image {
    Var(Var),
    /// A name that the process does not have.
    Spare(Name),
}

impl Site {
    /// The whole process, with a hole in place of the site. The hidden names that only the site had are left unused.
    pub fn surrounding(&self, store: &mut Store, form: &Form, names: &Rebuilder, hole: Unknown) -> Checked<Process> {
        let name = |image: &Image| match *image {
            Image::Var(var) => names.name(var),
            Image::Spare(name) => name,
        };
        let hole = store.unknown_process(hole, &Vec::from_iter(self.images.iter().map(name)))?;
        self.replaced(store, form, names, hole)
    }

    fn replaced(&self, store: &mut Store, form: &Form, names: &Rebuilder, inner: Process) -> Checked<Process> {
        let mut part = form.part(self.level).clone();
        part.body.fusions = part.body.fusions.iter().map(|fusion| self.rest_of(fusion, names)).collect();
        let mut process = replacing(store, names, &part, &self.parts, inner)?;
        let mut id = self.level;
        while let Some(parent) = form.parent(id) {
            process = replacing(store, names, form.part(parent), &[id], process)?;
            id = parent;
        }
        Ok(process)
    }

    /// One of the unfused members stays, to tie them to the others, unless the class is written as one of them.
    fn rest_of(&self, fusion: &Fusion, names: &Rebuilder) -> Fusion {
        let (unfused, mut members): (Vec<Var>, _) = fusion.members.iter().partition(|var| self.unfused.contains(var));
        if unfused.iter().all(|&var| names.name(var) != names.name(fusion.class)) {
            members.extend(unfused.first());
        }
        Fusion { class: fusion.class, members: members.into() }
    }
}

/// The whole process, with `α.(p | !α.p)` in place of one `!α.p`.
pub fn unfolded(store: &mut Store, form: &Form, server: PartId) -> Checked<Process> {
    let names = Rebuilder::new(store, &form.flat);
    let mut prefix = form.part(server).clone();
    let (Some(action), Some(level)) = (prefix.tag.action(), form.parent(server)) else { return Err(Refusal::Shape) };
    prefix.tag = Tag::Prefix(Action { replicated: false, ..action });
    // The copy binds the names of the prefix again, which hides none that it needs.
    let copy = names.process(store, server)?;
    let unfolded = replacing(store, &names, &prefix, &[], copy)?;
    Site { level, parts: vec![server], images: Vec::new(), unfused: Vec::new() }.replaced(store, form, &names, unfolded)
}

/// A part, with `inner` in place of some of the parts of its body. The order is kept, for the sake of the reader.
fn replacing(store: &mut Store, names: &Rebuilder, part: &Part, cut: &[PartId], inner: Process) -> Checked<Process> {
    let mut pieces = Vec::new();
    if !part.body.fusions.is_empty() {
        pieces.push(names.level(store, &Level { fusions: part.body.fusions.clone(), ..Level::default() })?);
    }
    let mut inner = Some(inner);
    for &id in &part.body.parts {
        if cut.binary_search(&id).is_ok() {
            pieces.extend(inner.take());
        } else {
            pieces.push(names.process(store, id)?);
        }
    }
    pieces.extend(inner);
    if part.tag == Tag::Choice {
        return store.choice(&pieces);
    }
    let mut process = store.parallel(&pieces);
    if !part.body.hidden.is_empty() {
        process = store.hide(&names.names(&part.body.hidden), process);
    }
    if let (Some(action), Some(subject)) = (part.tag.action(), part.subject) {
        process = store.prefix(action, names.name(subject), &names.names(&part.binders), process);
    }
    Ok(process)
}
