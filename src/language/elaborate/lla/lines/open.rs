//! The processes of lines that rest on a `todo`.
//!
//! The kernel has no theorem for such a line, and nothing here makes one: the item stays incomplete. But a process
//! that is stated above a rule still fixes the one below it, and a slip there is worth knowing of at once.

use crate::kernel::{Checked, Entry, Modality, Name, Process, Rule, Store};
use crate::language::elaborate::Checker;
use crate::language::elaborate::lla::Partial;
use crate::language::report::Fault;
use crate::language::source::Span;

/// What is known of a line.
#[derive(Clone, Default)]
pub struct Derived {
    pub proved: Partial,
    /// `None` if it rests on a `todo`, and no process has been stated since.
    pub process: Option<Process>,
}

impl From<Partial> for Derived {
    fn from(proved: Partial) -> Derived {
        Derived { process: proved.as_ref().map(|proved| proved.judgement.process()), proved }
    }
}

/// The process that a rule builds from those of its premises. `actives` are the entries on which it acts.
pub fn process_below(store: &mut Store, rule: &Rule, premises: &[Process], actives: &[Entry]) -> Checked<Process> {
    let channels = |number: usize| -> Vec<Name> { actives[number].channels.iter().copied().collect() };
    match *rule {
        Rule::Cut { .. } => {
            let both = store.parallel(premises);
            Ok(store.hide(&channels(0), both))
        }
        Rule::Tensor { .. } => Ok(store.parallel(premises)),
        Rule::Protocol { ref word, subject, .. } => store.protocol(word, subject, &channels(0), premises[0]),
        Rule::Contract { left, right, into } => Ok(store.rename(&[(left, into), (right, into)], premises[0])),
        Rule::With { subjects, .. } => {
            let input = Modality::Down.action();
            let summands = [0, 1].map(|side| store.prefix(input, subjects[side], &channels(side), premises[side]));
            store.choice(&summands)
        }
        Rule::Congr { process, .. } => Ok(process),
        Rule::Par { .. }
        | Rule::Weaken { .. }
        | Rule::Forall { .. }
        | Rule::Exists { .. }
        | Rule::Plus { .. }
        | Rule::Meet { .. }
        | Rule::Join { .. }
        | Rule::Sub { .. }
        | Rule::Fold { .. } => Ok(premises[0]),
        Rule::Axiom { .. } | Rule::Use { .. } | Rule::Assume(_) => {
            unreachable!("a rule without premises rests on no open line")
        }
    }
}

impl Checker {
    /// A line that rests on a `todo`, with its process, if that is known, moved from its own entries to these.
    pub(super) fn open_on<'e>(
        &mut self,
        process: Option<Process>,
        own: &[Entry],
        targets: impl IntoIterator<Item = &'e Entry>,
    ) -> Derived {
        let own = own.iter().flat_map(|entry| entry.channels.iter().copied());
        let pairs: Vec<_> = own.zip(targets.into_iter().flat_map(|entry| entry.channels.iter().copied())).collect();
        Derived { proved: None, process: process.map(|process| self.store.rename(&pairs, process)) }
    }

    /// Gives a line its stated process, which must be congruent to the one that is known.
    pub(super) fn impose_on_line(
        &mut self,
        derived: Derived,
        stated: Option<(Process, Span)>,
    ) -> Result<Derived, Fault> {
        if derived.proved.is_some() {
            return self.impose_process(derived.proved, stated).map(Derived::from);
        }
        if let (Some(built), Some(stated)) = (derived.process, stated) {
            self.require_stated(built, stated)?;
        }
        Ok(Derived { proved: None, process: stated.map(|(process, _)| process).or(derived.process) })
    }
}
