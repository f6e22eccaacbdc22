//! From a reading of a line to the kernel's rule, with the side conditions of that rule.

use super::LineChecker;
use super::candidates::Candidate;
use crate::calculus::expression::System;
use crate::calculus::{RuleName, admits, strictest};
use crate::kernel::{Connective, Entry, Formula, Rule, Shape, Side, Word};
use crate::language::elaborate::instance::require_generalisable;
use crate::language::elaborate::lla::faults;
use crate::language::elaborate::lla::faults::show_entry;
use crate::language::elaborate::lla::inference::Reading;
use crate::language::elaborate::lla::proof::Conclusion;
use crate::language::elaborate::lla::statement::made_up_channels;
use crate::language::elaborate::matching::{Mismatch, explain_mismatch, witness_of};
use crate::language::elaborate::subtyping::subtyping;
use crate::language::report::{Code, Fault, Located};

impl LineChecker<'_, '_> {
    /// Has the kernel derive the line by this reading, with the process that the line states.
    pub(super) fn follow(&mut self, candidate: &Candidate, reading: &Reading) -> Result<Conclusion, Fault> {
        let actives = self.actives(candidate, reading)?;
        let conclusion = if self.keeps_entries() {
            self.premise(0, reading, &actives)?
        } else if self.rule == RuleName::Meet {
            let premises = [self.premise(0, reading, &actives)?, self.premise(1, reading, &actives)?];
            let places = [self.cited[0].stated.span, self.cited[1].stated.span];
            self.proof.meet(self.elaborator, premises, [actives[0].at(), actives[1].at()], self.span, places)?
        } else {
            let rule = match candidate.principal {
                Some(principal) => self.making(principal, &actives, reading)?,
                None => Rule::Cut { left: actives[0].at(), right: actives[1].at() },
            };
            let mut premises = Vec::new();
            for number in 0..self.cited.len() {
                premises.push(self.premise(number, reading, &actives)?);
            }
            self.proof.apply(self.elaborator.store, rule, premises, self.span)?
        };
        self.proof.impose_process(self.elaborator, conclusion, self.inference.line)
    }

    /// Whether the rule changes the formula of an entry that the line alone does not show, and nothing else.
    fn only_retypes(&self) -> bool {
        matches!(self.rule, RuleName::Forall | RuleName::Exists | RuleName::Sub)
    }

    /// The active entries. Where the lines leave channels out, they get those that the rule needs.
    fn actives(&mut self, candidate: &Candidate, reading: &Reading) -> Result<Vec<Entry>, Fault> {
        let made = candidate.principal.map(|position| &self.inference.line.entries[position]);
        let mut actives: Vec<Entry> = Vec::new();
        for (want, &seat) in candidate.wants.iter().zip(&reading.actives) {
            let entry = self.inference.entry(seat);
            let needed = match made {
                _ if self.inference.by_channels => Some(&entry.channels),
                Some(made) if self.only_retypes() => Some(&made.channels),
                Some(_) => want.channels.as_ref(),
                // The two sides of a cut have the same channels.
                None => actives.first().map(|first| &first.channels),
            };
            let channels = match needed {
                Some(channels) => channels.clone(),
                None => made_up_channels(self.elaborator.store, entry.formula, self.span)?,
            };
            actives.push(Entry { channels, formula: entry.formula });
        }
        Ok(actives)
    }

    /// The conclusion of a cited line. Where channels are left out, it is moved to those that the reading needs.
    fn premise(&mut self, number: usize, reading: &Reading, actives: &[Entry]) -> Result<Conclusion, Fault> {
        let line = self.cited[number];
        if self.inference.by_channels {
            return Ok(line.conclusion.clone());
        }
        let own_entries = &self.inference.line.entries;
        let mut targets: Vec<_> =
            reading.passive[number].iter().map(|target| target.map(|at| &own_entries[at])).collect();
        for (seat, active) in reading.actives.iter().zip(actives) {
            if seat.premise == number {
                targets[seat.position] = Some(active);
            }
        }
        line.moved_to(self.elaborator, self.proof, targets.into_iter().flatten().cloned().collect(), self.span)
    }

    /// The kernel's rule that makes the entry at `principal` from the active ones.
    fn making(&mut self, principal: usize, actives: &[Entry], reading: &Reading) -> Result<Rule, Fault> {
        use RuleName::*;
        let made = &self.inference.line.entries[principal];
        let Entry { ref channels, formula } = *made;
        let at = |number: usize| actives[number].at();
        let rule = match self.rule {
            Tensor => Rule::Tensor { left: at(0), right: at(1) },
            Par => Rule::Par { left: at(0), right: at(1) },
            Up | Derelict | Down | Promote | Protocol => {
                Rule::Protocol { word: self.word(principal, &actives[0])?, at: at(0), subject: channels[0] }
            }
            Weaken if channels.is_empty() => Rule::WeakenContext(formula),
            Weaken => Rule::Weaken { channel: channels[0], formula },
            Contract => {
                Rule::Contract { left: actives[0].channels[0], right: actives[1].channels[0], into: channels[0] }
            }
            Forall => self.forall(principal, &actives[0], reading)?,
            Exists => self.exists(principal, &actives[0], reading)?,
            Left => self.choose(Side::Left, made, &actives[0]),
            Right => self.choose(Side::Right, made, &actives[0]),
            With => Rule::With { left: at(0), right: at(1), subjects: [channels[0], channels[1]] },
            Sub => {
                let sides = [actives[0].formula, formula];
                Rule::Sub {
                    at: at(0),
                    evidence: subtyping(self.elaborator, System::Lla, sides, Code::LlaSubtype, self.span)?,
                }
            }
            Fold => Rule::Fold { at: at(0), formula },
            Meet => unreachable!("it needs the processes of its premises, so `follow` applies it"),
            Ax | Cut | Use | Premise | Auto | Todo | Show | Exchange | Congr | Rename => {
                unreachable!("it has no principal entry")
            }
        };
        if self.only_retypes() && *channels != actives[0].channels {
            let [before, after] = [&actives[0], made].map(|entry| show_entry(self.elaborator, entry));
            let message = format!("`{}` keeps the channels of `{before}`, and `{after}` has others", self.rule);
            return Err(self.does_not_follow(message));
        }
        Ok(rule)
    }

    /// `left` and `right`.
    fn choose(&self, side: Side, made: &Entry, active: &Entry) -> Rule {
        let formula = made.formula;
        if let Shape::Binary(Connective::Join, ..) = self.elaborator.store.shape(formula) {
            return Rule::Join { side, at: active.at(), formula };
        }
        let other = side.other().of([made.channels[0], made.channels[1]]);
        Rule::Plus { side, channel: active.channels[0], other, formula }
    }

    /// The modalities that the line puts around the active entry. Its other entries must admit them.
    fn word(&self, principal: usize, active: &Entry) -> Result<Word, Fault> {
        let store = &*self.elaborator.store;
        let line = self.inference.line;
        let whole = line.entries[principal].formula;
        let mut word = Word::new();
        let mut formula = whole;
        while !store.same(formula, active.formula) {
            let Shape::Modal(modality, body) = store.shape(formula) else {
                let [outer, inner] = [whole, active.formula].map(|formula| self.elaborator.show(System::Lla, formula));
                return Err(self.does_not_follow(format!("`{outer}` is not `{inner}` under a word of modalities")));
            };
            word.push(modality);
            formula = body;
        }
        let modality = strictest(&word);
        for (position, entry) in line.entries.iter().enumerate() {
            if position != principal && !admits(store, modality, entry.formula) {
                return Err(faults::wrong_context(
                    self.elaborator,
                    self.rule,
                    modality,
                    self.span,
                    &line.placed(position),
                ));
            }
        }
        Ok(word)
    }

    fn exists(&mut self, principal: usize, active: &Entry, reading: &Reading) -> Result<Rule, Fault> {
        let line = self.inference.line;
        let formula = line.entries[principal].formula;
        match witness_of(self.elaborator.store, formula, active.formula).located(self.span)? {
            Ok(witness) => Ok(Rule::Exists { at: active.at(), formula, witness }),
            Err(Mismatch::Arity(variable, witness)) => {
                Err(faults::wrong_witness(self.elaborator, self.span, variable, witness, line.spans[principal]))
            }
            Err(mismatch) => Err(self.no_witness(formula, reading, mismatch)),
        }
    }

    fn forall(&mut self, principal: usize, active: &Entry, reading: &Reading) -> Result<Rule, Fault> {
        let line = self.inference.line;
        let formula = line.entries[principal].formula;
        let witness = witness_of(self.elaborator.store, formula, active.formula).located(self.span)?;
        let witness = witness.map_err(|mismatch| self.no_witness(formula, reading, mismatch))?;
        let store = &*self.elaborator.store;
        let Shape::Atom { atom, dual: false } = store.shape(witness) else {
            return Err(self.not_an_instance(formula, reading, "a variable"));
        };
        if let Some(holder) = line.entries.iter().position(|entry| store.occurs(atom, [entry.formula])) {
            let cure = "the premise must hold of a variable that occurs nowhere in this line";
            return Err(faults::not_generic(self.elaborator, self.span, atom, &line.placed(holder)).help(cure));
        }
        require_generalisable(self.elaborator, System::Lla, atom, self.span)?;
        Ok(Rule::Forall { at: active.at(), formula, eigenvariable: atom })
    }

    fn no_witness(&self, quantified: Formula, reading: &Reading, mismatch: Mismatch) -> Fault {
        explain_mismatch(
            self.elaborator,
            System::Lla,
            self.not_an_instance(quantified, reading, "any witness"),
            mismatch,
        )
    }

    fn not_an_instance(&self, quantified: Formula, reading: &Reading, at_what: &str) -> Fault {
        let seat = reading.actives[0];
        let general = self.elaborator.show(System::Lla, quantified);
        let instance = self.elaborator.show(System::Lla, self.inference.entry(seat).formula);
        self.does_not_follow(format!("`{instance}` is not `{general}` at {at_what}"))
            .label(self.inference.premises[seat.premise].spans[seat.position], "the entry of the premise")
    }
}
