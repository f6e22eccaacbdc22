//! What each rule asks of the premises of a line.

use super::Attempt;
use super::open::{Derived, process_below};
use crate::calculus::{Named, RuleName};
use crate::kernel::{Binder, Checked, Connective, Entry, Formula, Modality, Name, Rule, Shape, Side, Word};
use crate::language::elaborate::Checker;
use crate::language::elaborate::lla::conditions::{admits, guarded_parts, strictest};
use crate::language::elaborate::lla::reading::{Reading, Want};
use crate::language::elaborate::matching::{Mismatch, witness};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use rustc_hash::FxHashSet;

/// The entry of the line that the rule makes, if any, and what it is made from.
type Candidate = (Option<usize>, Vec<Want>);

fn anywhere(premise: usize, formula: Formula) -> Want {
    Want { premise, channels: None, formula: Some(formula) }
}

fn on<'n>(premise: usize, channels: impl IntoIterator<Item = &'n Name>, formula: Formula) -> Want {
    Want { premise, channels: Some(channels.into_iter().copied().collect()), formula: Some(formula) }
}

fn side_of(rule: RuleName) -> Side {
    if rule == RuleName::Left { Side::Left } else { Side::Right }
}

impl Checker {
    /// The ways in which a line may be read, in written order.
    pub(super) fn candidates(&mut self, attempt: &Attempt) -> Result<Vec<Candidate>, Fault> {
        let Attempt { rule, inference, span, .. } = attempt;
        match rule {
            RuleName::Exchange | RuleName::Congr => return Ok(vec![(None, Vec::new())]),
            RuleName::Cut => {
                let duals: FxHashSet<_> = inference.premises[1]
                    .entries
                    .iter()
                    .map(|entry| self.store.nameless(entry.formula.dual()))
                    .collect();
                let cuts = inference.premises[0]
                    .entries
                    .iter()
                    .filter(|entry| duals.contains(&self.store.nameless(entry.formula)));
                let wants = |entry: &Entry| {
                    vec![on(0, &entry.channels, entry.formula), on(1, &entry.channels, entry.formula.dual())]
                };
                let cuts: Vec<_> = cuts.map(|entry| (None, wants(entry))).collect();
                let none = || {
                    self.does_not_follow(
                        attempt,
                        "`cut` needs a formula in the first premise whose dual is in the second".into(),
                    )
                };
                return if cuts.is_empty() { Err(none()) } else { Ok(cuts) };
            }
            _ => {}
        }
        // A line with nothing new may still be a contraction into one of its two channels, or a trivial step.
        let gained = inference.gained();
        let positions =
            if gained.is_empty() { (0..inference.line.entries.len()).collect() } else { inference.with_twins(&gained) };
        let mut candidates = Vec::new();
        for position in positions {
            candidates.extend(
                self.wants(*rule, &inference.line.entries[position])
                    .located(*span)?
                    .map(|wants| (Some(position), wants)),
            );
        }
        match gained.first() {
            Some(&position) if candidates.is_empty() => {
                Err(self.wrong_shape(*rule, *span, &inference.line.placed(position)))
            }
            _ => Ok(candidates),
        }
    }

    /// What the rule needs in order to make this entry, or `None` if it cannot.
    fn wants(&mut self, rule: RuleName, Entry { channels, formula }: &Entry) -> Checked<Option<Vec<Want>>> {
        use {Connective as C, RuleName as R};
        let to_be_read = || vec![Want { premise: 0, channels: None, formula: None }];
        Ok(Some(match (rule, self.store.shape(*formula)) {
            (R::Tensor, Shape::Binary(C::Tensor, a, b)) | (R::Par, Shape::Binary(C::Par, a, b)) => {
                let middle = self.store.arity(a) as usize;
                vec![on(0, channels.range(..middle), a), on(rule.premises() - 1, channels.range(middle..), b)]
            }
            (R::Weaken, Shape::Modal(Modality::WhyNot, _)) => Vec::new(),
            (R::Contract, Shape::Modal(Modality::WhyNot, _)) => vec![anywhere(0, *formula), anywhere(0, *formula)],
            (_, Shape::Modal(modality, body)) if rule == R::of_modality(modality) => vec![anywhere(0, body)],
            (R::Protocol, _) if channels.len() == 1 => to_be_read(),
            (R::Forall, Shape::Binder(Binder::Forall, ..))
            | (R::Exists, Shape::Binder(Binder::Exists, ..))
            | (R::Sub, _) => to_be_read(),
            (R::Fold, Shape::Binder(Binder::Mu | Binder::Nu, ..)) => {
                vec![on(0, channels, self.store.unfold(*formula)?)]
            }
            (R::Meet, Shape::Binary(C::Meet, a, b)) => vec![on(0, channels, a), on(1, channels, b)],
            (R::Left | R::Right, Shape::Binary(C::Join, a, b)) => vec![on(0, channels, side_of(rule).pick(a, b).0)],
            (R::Left | R::Right, Shape::Binary(_, a, b)) if guarded_parts(&self.store, C::Plus, *formula).is_some() => {
                let (channel, part) = side_of(rule).pick((&channels[0], a), (&channels[1], b)).0;
                vec![on(0, [channel], part)]
            }
            (R::With, _) => {
                return Ok(
                    guarded_parts(&self.store, C::With, *formula).map(|[a, b]| vec![anywhere(0, a), anywhere(1, b)])
                );
            }
            _ => return Ok(None),
        }))
    }

    /// Checks the side conditions of a reading, and has the kernel apply its rule.
    pub(super) fn follow(
        &mut self,
        attempt: &Attempt,
        principal: Option<usize>,
        wants: &[Want],
        reading: &Reading,
    ) -> Result<Derived, Fault> {
        let Attempt { rule, span, inference, .. } = attempt;
        let made = principal.map(|position| &inference.line.entries[position]);
        let keeps_channels = matches!(rule, RuleName::Forall | RuleName::Exists | RuleName::Sub);
        let mut actives: Vec<Entry> = Vec::new();
        for (want, &(premise, position)) in wants.iter().zip(&reading.actives) {
            let entry = &inference.premises[premise].entries[position];
            let channels = match (actives.first(), made, &want.channels) {
                _ if inference.by_channels => entry.channels.clone(),
                (Some(first), ..) if *rule == RuleName::Cut => first.channels.clone(),
                (_, Some(made), _) if keeps_channels => made.channels.clone(),
                (_, Some(_), Some(channels)) => channels.clone(),
                _ => self.made_up_channels(entry.formula, *span)?.into(),
            };
            actives.push(Entry { channels, formula: entry.formula });
        }
        let kernel_rule = match (principal, &actives[..]) {
            (None, [left, right]) => Some(Rule::Cut { left: left.at(), right: right.at() }),
            (Some(principal), _) if *rule != RuleName::Meet => {
                Some(self.rule_of(attempt, principal, &actives, reading)?)
            }
            _ => None,
        };
        if let Some(made) = made.filter(|made| keeps_channels && made.channels != actives[0].channels) {
            let message = format!(
                "`{rule}` keeps the channels of `{}`, and `{}` has others",
                self.show_entry(&actives[0]),
                self.show_entry(made)
            );
            return Err(self.does_not_follow(attempt, message));
        }
        let mut premises = self.premises_for(attempt, reading, &actives)?;
        match (kernel_rule, &inference.premises[..]) {
            (Some(rule), _) => self.apply_to_lines(rule, premises, &actives, *span),
            (None, [left, right]) => self.meet_lines(premises, &actives, *span, [left.span, right.span]),
            (None, _) => Ok(premises.remove(0)),
        }
    }

    fn apply_to_lines(
        &mut self,
        rule: Rule,
        premises: Vec<Derived>,
        actives: &[Entry],
        span: Span,
    ) -> Result<Derived, Fault> {
        let processes: Option<Vec<_>> = premises.iter().map(|premise| premise.process).collect();
        let theorems: Option<Vec<_>> = premises.into_iter().map(|premise| premise.proved).collect();
        match (theorems, processes) {
            (Some(theorems), _) => Ok(Some(self.item.lla.apply(&mut self.store, rule, theorems).located(span)?).into()),
            (None, Some(processes)) => {
                let process = process_below(&mut self.store, &rule, &processes, actives).located(span)?;
                Ok(Derived { proved: None, process: Some(process) })
            }
            (None, None) => Ok(Derived::default()),
        }
    }

    fn meet_lines(
        &mut self,
        premises: Vec<Derived>,
        actives: &[Entry],
        span: Span,
        places: [Span; 2],
    ) -> Result<Derived, Fault> {
        let (Some(p), Some(q)) = (premises[0].process, premises[1].process) else {
            return Ok(Derived { proved: None, process: premises[0].process.or(premises[1].process) });
        };
        let evidence = self.require_one_process([p, q], span, places)?;
        let rule = Rule::Meet { left: actives[0].at(), right: actives[1].at(), evidence };
        self.apply_to_lines(rule, premises, actives, span)
    }

    fn rule_of(
        &mut self,
        attempt: &Attempt,
        principal: usize,
        actives: &[Entry],
        reading: &Reading,
    ) -> Result<Rule, Fault> {
        let Entry { channels, formula } = &attempt.inference.line.entries[principal];
        let formula = *formula;
        let at = |number: usize| actives[number].at();
        Ok(match attempt.rule {
            RuleName::Tensor => Rule::Tensor { left: at(0), right: at(1) },
            RuleName::Par => Rule::Par { left: at(0), right: at(1) },
            RuleName::Weaken => Rule::Weaken { channel: channels[0], formula },
            RuleName::Contract => {
                Rule::Contract { left: actives[0].channels[0], right: actives[1].channels[0], into: channels[0] }
            }
            RuleName::With => Rule::With { left: at(0), right: at(1), subjects: [channels[0], channels[1]] },
            RuleName::Fold => Rule::Fold { at: at(0), formula },
            RuleName::Sub => Rule::Sub {
                at: at(0),
                evidence: self.subtyping(actives[0].formula, formula, false, Code::LlaSubtype, attempt.span)?,
            },
            RuleName::Left | RuleName::Right => {
                let side = side_of(attempt.rule);
                match self.store.shape(formula) {
                    Shape::Binary(Connective::Join, ..) => Rule::Join { side, at: at(0), formula },
                    _ => Rule::Plus {
                        side,
                        channel: actives[0].channels[0],
                        other: side.pick(channels[0], channels[1]).1,
                        formula,
                    },
                }
            }
            RuleName::Forall | RuleName::Exists => {
                let premise = attempt.inference.premises[0].spans[reading.actives[0].1];
                self.quantifier_rule(attempt, principal, &actives[0], premise)?
            }
            _ => {
                Rule::Protocol { word: self.word_of(attempt, principal, &actives[0])?, at: at(0), subject: channels[0] }
            }
        })
    }

    /// The modalities that the line puts around the active entry. Its other entries must admit them.
    fn word_of(&self, attempt: &Attempt, principal: usize, active: &Entry) -> Result<Word, Fault> {
        let line = attempt.inference.line;
        let mut word = Word::new();
        let mut formula = line.entries[principal].formula;
        while !self.store.same(formula, active.formula) {
            let Shape::Modal(modality, body) = self.store.shape(formula) else {
                let outer = self.show(line.entries[principal].formula, false);
                let inner = self.show(active.formula, false);
                return Err(
                    self.does_not_follow(attempt, format!("`{outer}` is not `{inner}` under a word of modalities"))
                );
            };
            word.push(modality);
            formula = body;
        }
        let modality = strictest(&word);
        let obstacle = (0..line.entries.len())
            .find(|&other| other != principal && !admits(&self.store, modality, line.entries[other].formula));
        obstacle.map_or(Ok(word), |other| {
            Err(self.wrong_context(attempt.rule, modality, attempt.span, &line.placed(other)))
        })
    }

    fn quantifier_rule(
        &mut self,
        attempt: &Attempt,
        principal: usize,
        active: &Entry,
        premise: Span,
    ) -> Result<Rule, Fault> {
        let line = attempt.inference.line;
        let span = attempt.span;
        let formula = line.entries[principal].formula;
        let not_an_instance = |checker: &Checker, kind: &str| {
            let general = checker.show(formula, false);
            let instance = checker.show(active.formula, false);
            checker
                .does_not_follow(attempt, format!("`{instance}` is not `{general}` at {kind}"))
                .label(premise, "the entry of the premise")
        };
        match (attempt.rule, witness(&mut self.store, formula, active.formula).located(span)?) {
            (RuleName::Exists, Ok(witness)) => Ok(Rule::Exists { at: active.at(), formula, witness }),
            (RuleName::Exists, Err(Mismatch::Arity(variable, witness))) => {
                Err(self.wrong_witness(span, variable, witness, line.spans[principal]))
            }
            (_, Err(mismatch)) => Err(self.explain_mismatch(not_an_instance(self, "any witness"), mismatch, false)),
            (_, Ok(witness)) => {
                let Shape::Atom { atom, dual: false } = self.store.shape(witness) else {
                    return Err(not_an_instance(self, "a variable"));
                };
                let cure = "the premise must hold of a variable that occurs nowhere in this line";
                match line.entries.iter().position(|entry| self.store.occurs(atom, [entry.formula])) {
                    Some(holder) => Err(self.not_generic(span, atom, &line.placed(holder)).help(cure)),
                    None => Ok(Rule::Forall { at: active.at(), formula, eigenvariable: atom }),
                }
            }
        }
    }
}
