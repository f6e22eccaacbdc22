//! The process that a proof builds, with a marker in the place of each hole.

use super::Hole;
use crate::kernel::{Checked, Flat, Modality, Name, Part, PartId, Process, ProcessShape, Store, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// A marker is an output on a fresh name. Under it is an output on each channel of its hole, in order, so that
/// flattening tells what becomes of those channels.
pub struct HolePattern {
    pub flat: Flat,
    pub classes: Classes,
    /// The number of the hole that each of those fresh names marks.
    markers: FxHashMap<Name, usize>,
}

/// The variables that each class of a fusion stands for.
pub struct Classes {
    members: FxHashMap<Var, Vec<Var>>,
}

impl HolePattern {
    pub fn new(store: &mut Store, built: Process, holes: &[Hole]) -> Checked<HolePattern> {
        let mut markers = FxHashMap::default();
        let mut stand_ins = FxHashMap::default();
        let output = Modality::Up.action();
        let inaction = store.parallel(&[]);
        for (index, hole) in holes.iter().enumerate() {
            let mut outputs = Vec::new();
            for &channel in hole.entries.iter().flat_map(|entry| &entry.channels) {
                outputs.push(store.prefix(output, channel, &[], inaction));
            }
            let marker = store.fresh();
            let body = store.parallel(&outputs);
            markers.insert(marker, index);
            stand_ins.insert(hole.process, store.prefix(output, marker, &[], body));
        }
        let marked = replaced(store, built, &mut stand_ins)?;
        let flat = store.flatten(marked)?;
        Ok(HolePattern { classes: Classes::of(&flat), flat, markers })
    }

    pub fn part(&self, id: PartId) -> &Part {
        &self.flat.parts()[id as usize]
    }

    /// The hole of a part that is a marker.
    pub fn hole_of(&self, id: PartId) -> Option<usize> {
        let name = self.flat.free_name(self.part(id).subject?)?;
        self.markers.get(&name).copied()
    }

    /// The variables for the channels of the hole of a marker.
    pub fn channels(&self, marker: PartId) -> impl Iterator<Item = Var> {
        self.part(marker).body.parts.iter().filter_map(|&output| self.part(output).subject)
    }
}

impl Classes {
    pub fn of(flat: &Flat) -> Classes {
        let fusions = flat.parts().iter().flat_map(|part| &part.body.fusions);
        Classes { members: fusions.map(|fusion| (fusion.class, fusion.members.to_vec())).collect() }
    }

    /// None of them is a class. A variable that is no class stands for itself.
    pub fn members(&self, var: Var) -> Vec<Var> {
        deeper(|| match self.members.get(&var) {
            Some(members) => members.iter().flat_map(|&member| self.members(member)).collect(),
            None => vec![var],
        })
    }
}

/// The process with others in the place of some of its parts. `images` says which, and remembers all that is rebuilt.
pub fn replaced(store: &mut Store, process: Process, images: &mut FxHashMap<Process, Process>) -> Checked<Process> {
    deeper(|| {
        if let Some(&image) = images.get(&process) {
            return Ok(image);
        }
        let rebuilt = match store.process_shape(process).clone() {
            ProcessShape::Equator(..) | ProcessShape::Unknown(..) => process,
            ProcessShape::Parallel(parts) => {
                let parts = all_replaced(store, &parts, images)?;
                store.parallel(&parts)
            }
            ProcessShape::Choice(summands) => {
                let summands = all_replaced(store, &summands, images)?;
                store.choice(&summands)?
            }
            ProcessShape::Hide(names, body) => {
                let body = replaced(store, body, images)?;
                store.hide(&names, body)
            }
            ProcessShape::Rename(pairs, body) => {
                let body = replaced(store, body, images)?;
                store.rename(&pairs, body)
            }
            ProcessShape::Prefix { action, subject, objects, body } => {
                let body = replaced(store, body, images)?;
                store.prefix(action, subject, &objects, body)
            }
        };
        images.insert(process, rebuilt);
        Ok(rebuilt)
    })
}

fn all_replaced(
    store: &mut Store,
    processes: &[Process],
    images: &mut FxHashMap<Process, Process>,
) -> Checked<Vec<Process>> {
    processes.iter().map(|&process| replaced(store, process, images)).collect()
}
