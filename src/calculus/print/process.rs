//! Processes, with their pending renamings carried out.

use super::Printer;
use super::spelling::Text;
use crate::kernel::{Action, Name, Process, ProcessShape, Scope, Table};
use crate::memory::deeper;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum ProcessPlace {
    Parallel,
    Summand,
    Guarded,
}

/// How the names in scope are written.
#[derive(Default)]
struct ChannelTexts {
    texts: Scope<Name, Text>,
    /// How many renamings in force lead to each text. A binder of that text would capture them.
    targets: Table<Text, u32>,
}

impl Printer<'_> {
    pub(super) fn put_whole_process(&mut self, process: Process) {
        self.reserve(crate::calculus::expression::free_channels(self.store, process));
        self.put_process(process, ProcessPlace::Parallel, &mut ChannelTexts::default());
    }

    fn text(&mut self, name: Name, renaming: &ChannelTexts) -> Text {
        renaming.texts.get(name).unwrap_or_else(|| self.spell_name(name))
    }

    fn put_channels(&mut self, [before, between, after]: [&str; 3], names: &[Name], renaming: &ChannelTexts) {
        self.put(before);
        for (position, &name) in names.iter().enumerate().take(self.limit) {
            let text = self.text(name, renaming);
            self.put(if position == 0 { "" } else { between });
            self.put_text(text);
        }
        self.put(after);
    }

    /// Writes a list of binders, and the body under them.
    fn put_binding(&mut self, around: [&str; 3], names: &[Name], body: Process, renaming: &mut ChannelTexts) {
        for &name in names {
            let own = self.spell_name(name);
            let captures = renaming.targets.get(own).is_some_and(|count| count > 0);
            renaming.texts.bind(name, if captures { self.channels.unused(Some(own), &mut self.texts) } else { own });
        }
        self.put_channels(around, names, renaming);
        self.put_process(body, ProcessPlace::Guarded, renaming);
        renaming.texts.leave(names.len());
    }

    fn put_process(&mut self, process: Process, place: ProcessPlace, renaming: &mut ChannelTexts) {
        deeper(|| {
            if self.is_full() {
                return;
            }
            match self.store.process_shape(process) {
                ProcessShape::Parallel(parts) if parts.is_empty() => self.put("1"),
                ProcessShape::Parallel(parts) => self.put_list(parts, " | ", ProcessPlace::Parallel, place, renaming),
                ProcessShape::Choice(parts) => self.put_list(parts, " + ", ProcessPlace::Summand, place, renaming),
                &ProcessShape::Equator(x, y) => self.put_channels(["", " = ", ""], &[x, y], renaming),
                ProcessShape::Unknown(unknown, channels) => {
                    let channels: Vec<_> = channels.iter().map(|&channel| self.text(channel, renaming)).collect();
                    self.put_unknown_process(*unknown, &channels);
                }
                ProcessShape::Hide(names, body) if names.is_empty() => self.put_process(*body, place, renaming),
                ProcessShape::Hide(names, body) => {
                    self.put_binding([self.symbol("(ν", "(new "), " ", ")"], names, *body, renaming);
                }
                ProcessShape::Prefix { action, subject, objects, body } => {
                    self.put(if action.replicated { "!" } else { "" });
                    self.put(if action.output { "'" } else { "" });
                    let subject = self.text(*subject, renaming);
                    self.put_before_bracket(subject);
                    match self.sent(*action, objects, *body) {
                        Some(sent) => {
                            self.put_channels([self.symbol("⟨", "<"), " ", self.symbol("⟩", ">")], &sent, renaming);
                        }
                        None => self.put_binding(["(", " ", ")."], objects, *body, renaming),
                    }
                }
                ProcessShape::Rename(pairs, body) => {
                    let targets: SmallVec<[_; 4]> =
                        pairs.iter().map(|&(_, target)| self.text(target, renaming)).collect();
                    for (&(name, _), &target) in pairs.iter().zip(&targets) {
                        renaming.texts.bind(name, target);
                        *renaming.targets.slot(target).get_or_insert(0) += 1;
                    }
                    self.put_process(*body, place, renaming);
                    renaming.texts.leave(pairs.len());
                    for &target in &targets {
                        *renaming.targets.slot(target).get_or_insert(1) -= 1;
                    }
                }
            }
        });
    }

    fn put_list(
        &mut self,
        parts: &[Process],
        separator: &str,
        own: ProcessPlace,
        place: ProcessPlace,
        renaming: &mut ChannelTexts,
    ) {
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
        let equators = if let ProcessShape::Parallel(parts) = self.store.process_shape(body) {
            parts
        } else {
            std::slice::from_ref(&body)
        };
        if !action.output
            || action.replicated
            || objects.is_empty()
            || [equators.len(), bound.len()] != [objects.len(); 2]
        {
            return None;
        }
        let partner = |(&equator, &object)| {
            let ProcessShape::Equator(x, y) = *self.store.process_shape(equator) else { return None };
            [(x, y), (y, x)]
                .into_iter()
                .find(|&(sent, copy)| copy == object && !bound.contains(&sent))
                .map(|(sent, _)| sent)
        };
        equators.iter().zip(objects).map(partner).collect()
    }
}
