//! The steps and lines of a derivation that `auto` found.

use super::{Block, MOST_BYTES, Writer, charge};
use crate::calculus::expression::atoms_of;
use crate::calculus::print::Printer;
use crate::calculus::{Derivation, RuleName, StepId};
use crate::kernel::{At, Atom, Checked, Entry, Formula, Name, Process, Refusal, Rule};
use rustc_hash::FxHashMap;

/// Whether a derivation has an entry of arity 0, which no step can name.
pub fn needs_lines(goal: &[Entry], derivation: &Derivation<Rule>) -> bool {
    let is_silent = |rule: &Rule| match *rule {
        Rule::Tensor { left, right } | Rule::Par { left, right } | Rule::With { left, right, .. } => {
            [left, right].iter().any(|at| matches!(at, At::Silent(_)))
        }
        Rule::Protocol { at, .. } => matches!(at, At::Silent(_)),
        _ => false,
    };
    goal.iter().any(|entry| entry.channels.is_empty()) || derivation.steps.iter().any(|step| is_silent(&step.rule))
}

/// The channels that each `Protocol` and `With` binds in each of its premises.
type Objects = FxHashMap<(StepId, usize), Vec<Name>>;

impl Writer<'_> {
    fn objects(&mut self, derivation: &Derivation<Rule>) -> Checked<Objects> {
        let mut wanted = FxHashMap::default();
        for (step, id) in derivation.steps.iter().zip(0..) {
            let bound = match step.rule {
                Rule::Protocol { at, .. } => vec![at],
                Rule::With { left, right, .. } => vec![left, right],
                _ => continue,
            };
            wanted.extend(bound.into_iter().enumerate().map(|(side, at)| (step.premises[side], (id, side, at))));
        }
        let mut objects = Objects::default();
        derivation.replay(self.store, |_, premise, theorem| {
            if let Some(&(id, side, at)) = wanted.get(&premise) {
                let entry = theorem.entries().find(|entry| entry.at() == at);
                objects.insert((id, side), entry.map(|entry| entry.channels.clone().into()).unwrap_or_default());
            }
        })?;
        Ok(objects)
    }

    /// The steps that prove a goal, which has no need of lines.
    pub fn steps(&mut self, goal: &[Entry], derivation: &Derivation<Rule>) -> Checked<Block> {
        let objects = self.objects(derivation)?;
        let mut printer = self.printer();
        printer.sequent(goal);
        self.block(&mut printer, derivation, &objects)
    }

    fn block(&self, printer: &mut Printer, derivation: &Derivation<Rule>, objects: &Objects) -> Checked<Block> {
        Block::of(derivation, derivation.last(), &mut 0, &mut |id| {
            let rule = &derivation.steps[id as usize].rule;
            let opening = |printer: &mut Printer, subject, side| {
                format!("{}({})", printer.before_bracket(subject), printer.names(objects[&(id, side)].iter().copied()))
            };
            let channel = |printer: &mut Printer, at| match at {
                At::Channel(first) => Ok(printer.name(first)),
                At::Silent(_) => Err(Refusal::NoEntry),
            };
            let arguments = match *rule {
                Rule::Axiom { ref left, ref right, .. } => {
                    printer.names(left.iter().take(1).chain(right.first()).copied())
                }
                Rule::Tensor { left: at, .. } | Rule::Par { left: at, .. } | Rule::Meet { left: at, .. } => {
                    channel(printer, at)?
                }
                Rule::Join { at, .. } | Rule::Fold { at, .. } => channel(printer, at)?,
                Rule::Protocol { subject, .. } => opening(printer, subject, 0),
                Rule::Weaken { channel, .. } | Rule::Plus { channel, .. } => printer.name(channel),
                Rule::Contract { left, right, into } => {
                    format!("{} as {}", printer.name(into), printer.names([left, right]))
                }
                Rule::Forall { at, eigenvariable, .. } => {
                    format!("{} as {}", channel(printer, at)?, printer.atom(eigenvariable))
                }
                Rule::Exists { at, witness, .. } => {
                    format!("{} with {}", channel(printer, at)?, printer.formula(witness))
                }
                Rule::With { subjects: [u, v], .. } => format!("{} {}", opening(printer, u, 0), opening(printer, v, 1)),
                Rule::Use { lemma, ref channels, .. } => {
                    format!(
                        "{}({})",
                        self.lemmas.get(&lemma).ok_or(Refusal::TooLarge)?,
                        printer.names(channels.iter().copied())
                    )
                }
                Rule::Cut { .. } | Rule::Sub { .. } | Rule::Congr { .. } | Rule::Assume(_) => {
                    return Err(Refusal::Shape);
                }
            };
            Ok(format!("{} {arguments}", RuleName::of(rule)))
        })
    }

    /// The sequent of each step. The last has the order of the goal, and a `use` that of its lemma.
    fn sequents(&mut self, goal: &[Entry], derivation: &Derivation<Rule>) -> Checked<Vec<Vec<Entry>>> {
        let mut sequents = Vec::new();
        let mut bytes = 0;
        derivation.replay(self.store, |store, id, theorem| {
            let mut sequent: Vec<_> = theorem.entries().take(MOST_BYTES.saturating_sub(bytes)).cloned().collect();
            sequent.sort_by_key(|entry| (entry.channels.front().copied(), entry.formula));
            if id == derivation.last() {
                sequent = goal.to_vec();
            }
            if let Rule::Use { lemma, ref channels, .. } = derivation.steps[id as usize].rule {
                let mut channels = channels.iter().copied();
                let renamed = |entry: &Entry| Entry {
                    channels: channels.by_ref().take(entry.channels.len()).collect(),
                    ..*entry
                };
                sequent = store.lemma(lemma).entries.iter().map(renamed).collect();
            }
            bytes += sequent.len() * size_of::<Entry>();
            sequents.push(sequent);
        })?;
        if bytes < MOST_BYTES { Ok(sequents) } else { Err(Refusal::TooLarge) }
    }

    /// Gives a written name to each eigenvariable in these sequents. The text declares them.
    fn declare(&mut self, sequents: &mut [Vec<Entry>]) -> Checked<(String, FxHashMap<Atom, Formula>)> {
        let mut declarations = String::new();
        let mut written = FxHashMap::default();
        let mut number = 0;
        for atom in atoms_of(self.store, sequents.iter().flatten().map(|entry| entry.formula)) {
            while atom.name.number().is_none() && !written.contains_key(&atom) {
                number += 1;
                let text = format!("X{number}");
                if self.names.find(&text).is_none() && !self.source.contains(&text) {
                    written.insert(atom, self.store.atom(Atom { name: self.names.intern(&text), ..atom })?);
                    declarations += &format!("atom {text} : {};\n", atom.arity);
                }
            }
        }
        for entry in sequents.iter_mut().flatten() {
            entry.formula = self.store.substitute(entry.formula, &written)?;
        }
        Ok((declarations, written))
    }

    /// The declarations of the eigenvariables of a derivation, and `derivation … qed`, with or without channels.
    pub fn lines(&mut self, goal: &[Entry], derivation: &Derivation<Rule>, channels: bool) -> Checked<[String; 2]> {
        let mut sequents = self.sequents(goal, derivation)?;
        let (declarations, _) = self.declare(&mut sequents)?;
        let mut printer = self.printer();
        printer.reserve(goal.iter().flat_map(|entry| entry.channels.iter().copied()));
        Ok([declarations, self.numbered(&mut printer, derivation, &sequents, channels)?])
    }

    fn numbered(
        &self,
        printer: &mut Printer,
        derivation: &Derivation<Rule>,
        sequents: &[Vec<Entry>],
        channels: bool,
    ) -> Checked<String> {
        let mut text = "derivation\n".to_string();
        let mut bytes = 0;
        for (position, (step, sequent)) in derivation.steps.iter().zip(sequents).enumerate() {
            let sequent = if channels {
                printer.sequent(sequent)
            } else {
                printer.sequent_without_channels(sequent.iter().map(|entry| entry.formula))
            };
            let lemma = match step.rule {
                Rule::Use { lemma, .. } => format!(" {}", self.lemmas.get(&lemma).ok_or(Refusal::TooLarge)?),
                _ => String::new(),
            };
            let premises: String = step.premises.iter().map(|premise| format!(" {}", premise + 1)).collect();
            text += &charge(
                &mut bytes,
                format!("  {}. {sequent}  by {}{lemma}{premises};\n", position + 1, RuleName::of(&step.rule)),
            )?;
        }
        Ok(text + "qed")
    }

    /// A whole theorem, after the declarations of the eigenvariables that it leaves free.
    pub fn theorem(
        &mut self,
        name: &str,
        process: Option<Process>,
        goal: &[Entry],
        derivation: &Derivation<Rule>,
    ) -> Checked<String> {
        let by_lines = needs_lines(goal, derivation);
        let mut sequents = if by_lines { self.sequents(goal, derivation)? } else { Vec::new() };
        sequents.push(goal.to_vec());
        let (declarations, written) = self.declare(&mut sequents)?;
        let objects = self.objects(derivation)?;
        let mut derivation = derivation.clone();
        for step in &mut derivation.steps {
            if let Rule::Exists { witness, .. } = &mut step.rule {
                *witness = self.store.substitute(*witness, &written)?;
            }
        }
        let mut printer = self.printer();
        let goal = &sequents[sequents.len() - 1];
        let statement = match process {
            Some(process) => printer.judgement(process, goal),
            None => printer.sequent(goal),
        };
        let body = match by_lines {
            true => self.numbered(&mut printer, &derivation, &sequents, true)?,
            false => format!("proof\n  {}\nqed", self.block(&mut printer, &derivation, &objects)?.text(2)),
        };
        charge(&mut 0, format!("{declarations}theorem {name} : {statement}\n{body}\n"))
    }
}
