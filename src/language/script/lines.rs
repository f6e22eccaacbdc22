//! A derivation that `auto` found, as numbered lines.

use super::{ByteCount, MOST_BYTES, Writer};
use crate::calculus::expression::atoms_of;
use crate::calculus::print::Printer;
use crate::calculus::{Derivation, KernelRule, RuleName, actives};
use crate::kernel::{At, Atom, Checked, Entry, Formula, Name, Refusal, Rule};
use rustc_hash::FxHashMap;

/// Whether a derivation has an entry of arity 0, which no step can name.
pub fn needs_lines(goal: &[Entry], derivation: &Derivation<Rule>) -> bool {
    let mut acted_on = derivation
        .steps
        .iter()
        .flat_map(|step| (0..step.premises.len()).flat_map(|premise| actives(&step.rule, premise)));
    goal.iter().any(|entry| entry.channels.is_empty()) || acted_on.any(|at| matches!(at, At::Silent(_)))
}

/// Eigenvariables that were given names that a user can write.
pub struct DeclaredAtoms {
    /// Their declarations.
    pub text: String,
    /// What takes the place of each.
    pub written: FxHashMap<Atom, Formula>,
}

/// The entries, in order, on these channels.
fn on_channels(entries: &[Entry], channels: &[Name]) -> Vec<Entry> {
    let mut channels = channels.iter().copied();
    let mut renamed = Vec::new();
    for entry in entries {
        let own = channels.by_ref().take(entry.channels.len()).collect();
        renamed.push(Entry { channels: own, formula: entry.formula });
    }
    renamed
}

impl Writer<'_> {
    /// The declarations of the eigenvariables of a derivation, and `derivation … qed`, with or without channels.
    pub fn lines(&mut self, goal: &[Entry], derivation: &Derivation<Rule>, channels: bool) -> Checked<[String; 2]> {
        let mut sequents = self.sequents(goal, derivation)?;
        let declared = self.declare(&mut sequents)?;
        let mut printer = self.printer();
        printer.reserve(goal.iter().flat_map(|entry| entry.channels.iter().copied()));
        Ok([declared.text, self.numbered(&mut printer, derivation, &sequents, channels)?])
    }

    /// The sequent of each step. The last has the order of the goal, and a `use` that of its lemma.
    pub(super) fn sequents(&mut self, goal: &[Entry], derivation: &Derivation<Rule>) -> Checked<Vec<Vec<Entry>>> {
        let mut sequents = Vec::new();
        let mut bytes = 0;
        derivation.replay(self.store, |store, id, theorem| {
            let sequent = if let Rule::Use { lemma, ref channels, .. } = derivation.steps[id as usize].rule {
                on_channels(&store.lemma(lemma).entries, channels)
            } else if id == derivation.last() {
                goal.to_vec()
            } else {
                // The replay cannot be stopped, so beyond the limit nothing more is copied.
                let mut sequent: Vec<_> = theorem.entries().take(MOST_BYTES.saturating_sub(bytes)).cloned().collect();
                sequent.sort_by_key(|entry| (entry.channels.front().copied(), entry.formula));
                sequent
            };
            bytes += sequent.len() * size_of::<Entry>();
            sequents.push(sequent);
        })?;
        if bytes < MOST_BYTES { Ok(sequents) } else { Err(Refusal::TooLarge) }
    }

    /// Gives a written name to each eigenvariable in these sequents: the first of `X1`, `X2`… that nothing else has.
    pub(super) fn declare(&mut self, sequents: &mut [Vec<Entry>]) -> Checked<DeclaredAtoms> {
        let mut declared = DeclaredAtoms { text: String::new(), written: FxHashMap::default() };
        let mut number = 0;
        for atom in atoms_of(self.store, sequents.iter().flatten().map(|entry| entry.formula)) {
            let is_written = atom.name.number().is_some();
            if is_written || declared.written.contains_key(&atom) {
                continue;
            }
            let text = loop {
                number += 1;
                let text = format!("X{number}");
                if self.names.find(&text).is_none() && !self.source.contains(&text) {
                    break text;
                }
            };
            let name = self.names.intern(&text);
            declared.written.insert(atom, self.store.atom(Atom { name, ..atom })?);
            declared.text += &format!("atom {text} : {};\n", atom.arity);
        }
        for entry in sequents.iter_mut().flatten() {
            entry.formula = self.store.substitute(entry.formula, &declared.written)?;
        }
        Ok(declared)
    }

    pub(super) fn numbered(
        &self,
        printer: &mut Printer,
        derivation: &Derivation<Rule>,
        sequents: &[Vec<Entry>],
        channels: bool,
    ) -> Checked<String> {
        let mut text = "derivation\n".to_string();
        let mut bytes = ByteCount::default();
        for (position, (step, sequent)) in derivation.steps.iter().zip(sequents).enumerate() {
            let sequent = if channels {
                printer.sequent(sequent)
            } else {
                printer.sequent_without_channels(sequent.iter().map(|entry| entry.formula))
            };
            let lemma = match step.rule.cited() {
                Some(lemma) => format!(" {}", self.lemma_name(lemma)?),
                None => String::new(),
            };
            let premises: String = step.premises.iter().map(|premise| format!(" {}", premise + 1)).collect();
            let line = format!("  {}. {sequent}  by {}{lemma}{premises};\n", position + 1, RuleName::of(&step.rule));
            bytes.charge(&line)?;
            text += &line;
        }
        Ok(text + "qed")
    }
}
