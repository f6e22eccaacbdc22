//! Processes, with their pending renamings carried out.

use super::Printer;
use super::spelling::Text;
use crate::kernel::{Action, Name, Process, ProcessShape};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Parallel,
    Summand,
    Guarded,
}

/// How the names in scope are written.
#[derive(Default)]
struct Renaming {
    texts: FxHashMap<Name, Vec<Text>>,
    /// How many renamings in force lead to each text. A binder of that text would capture them.
    targets: FxHashMap<Text, usize>,
}

impl Printer<'_> {
    pub(super) fn put_whole_process(&mut self, process: Process) {
        self.reserve(crate::expression::free_channels(self.store, process));
        self.put_process(process, Place::Parallel, &mut Renaming::default());
    }

    fn text(&mut self, name: Name, renaming: &Renaming) -> Text {
        renaming.texts.get(&name).and_then(|texts| texts.last().cloned()).unwrap_or_else(|| self.spell_name(name))
    }

    fn texts(&mut self, names: &[Name], renaming: &Renaming) -> String {
        names.iter().take(self.limit).map(|&name| self.text(name, renaming)).collect::<Vec<_>>().join(" ")
    }

    /// Runs `write` with these names bound.
    fn binding(&mut self, names: &[Name], renaming: &mut Renaming, write: impl FnOnce(&mut Self, &mut Renaming)) {
        for &name in names {
            let own = self.spell_name(name);
            let captures = renaming.targets.get(&own).is_some_and(|&count| count > 0);
            renaming.texts.entry(name).or_default().push(if captures { self.channels.unused(Some(&own)) } else { own });
        }
        write(self, renaming);
        names.iter().for_each(|name| drop(renaming.texts.get_mut(name).and_then(Vec::pop)));
    }

    fn put_process(&mut self, process: Process, place: Place, renaming: &mut Renaming) {
        if self.is_full() {
            return;
        }
        match self.store.process_shape(process) {
            ProcessShape::Parallel(parts) if parts.is_empty() => self.put("1"),
            ProcessShape::Parallel(parts) => self.put_list(parts, " | ", Place::Parallel, place, renaming),
            ProcessShape::Choice(parts) => self.put_list(parts, " + ", Place::Summand, place, renaming),
            &ProcessShape::Equator(x, y) => {
                let equator = format!("{} = {}", self.text(x, renaming), self.text(y, renaming));
                self.put(&equator);
            }
            ProcessShape::Hide(names, body) if names.is_empty() => self.put_process(*body, place, renaming),
            ProcessShape::Hide(names, body) => self.binding(names, renaming, |printer, renaming| {
                let opening = format!("({}{})", printer.symbol("ν", "new "), printer.texts(names, renaming));
                printer.put(&opening);
                printer.put_process(*body, Place::Guarded, renaming);
            }),
            ProcessShape::Prefix { action, subject, objects, body } => {
                self.put(if action.replicated { "!" } else { "" });
                self.put(if action.output { "'" } else { "" });
                let subject = self.text(*subject, renaming);
                self.put(&subject);
                if let Some(sent) = self.sent(*action, objects, *body) {
                    let sent =
                        format!("{}{}{}", self.symbol("⟨", "<"), self.texts(&sent, renaming), self.symbol("⟩", ">"));
                    return self.put(&sent);
                }
                self.binding(objects, renaming, |printer, renaming| {
                    let objects = format!("({}).", printer.texts(objects, renaming));
                    printer.put(&objects);
                    printer.put_process(*body, Place::Guarded, renaming);
                });
            }
            ProcessShape::Rename(pairs, body) => {
                let targets: Vec<_> = pairs.iter().map(|&(_, target)| self.text(target, renaming)).collect();
                for (&(name, _), target) in pairs.iter().zip(&targets) {
                    renaming.texts.entry(name).or_default().push(target.clone());
                    *renaming.targets.entry(target.clone()).or_default() += 1;
                }
                self.put_process(*body, place, renaming);
                for ((name, _), target) in pairs.iter().zip(targets) {
                    renaming.texts.get_mut(name).and_then(Vec::pop);
                    renaming.targets.entry(target).and_modify(|count| *count -= 1);
                }
            }
        }
    }

    fn put_list(&mut self, parts: &[Process], separator: &str, own: Place, place: Place, renaming: &mut Renaming) {
        self.parenthesised(place > own, |printer| {
            for (position, &part) in parts.iter().enumerate() {
                printer.put(if position == 0 { "" } else { separator });
                printer.put_process(part, own, renaming);
            }
        });
    }

    /// The `x⃗` of an output that is `ū⟨x⃗⟩`.
    fn sent(&self, action: Action, objects: &[Name], body: Process) -> Option<Vec<Name>> {
        let bound: FxHashSet<_> = objects.iter().collect();
        let equators = match self.store.process_shape(body) {
            ProcessShape::Parallel(parts) => parts,
            _ => std::slice::from_ref(&body),
        };
        if !action.output
            || action.replicated
            || objects.is_empty()
            || [equators.len(), bound.len()] != [objects.len(); 2]
        {
            return None;
        }
        let partner = |(&equator, &object)| match *self.store.process_shape(equator) {
            ProcessShape::Equator(x, y) | ProcessShape::Equator(y, x) if y == object && !bound.contains(&x) => Some(x),
            _ => None,
        };
        equators.iter().zip(objects).map(partner).collect()
    }
}
