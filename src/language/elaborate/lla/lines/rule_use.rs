//! A line `by use r 3 5`, for a rule.
//!
//! Each own entry of the rule, which is one that is no context, is given an entry of the line or of a cited line, by
//! backtracking. An entry that only one side has can be in no context, so mostly there is no choice. What is left of the
//! line must then be shared out to the contexts so that it is just what is left of each cited line.

use super::CheckedLine;
use crate::calculus::fits;
use crate::kernel::{Entry, Instance, Name, Rule, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::lla::faults::show_entry;
use crate::language::elaborate::lla::inference::{Pool, key_of};
use crate::language::elaborate::lla::proof::{Conclusion, LlaProof};
use crate::language::elaborate::lla::rule_use::{ContextRole, LlaRuleUse, is_shared_context, own_entries};
use crate::language::elaborate::lla::statement::{Stated, made_up_channels};
use crate::language::elaborate::matching::FormulaMatcher;
use crate::language::report::{Code, Fault};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// What trying one entry for one of the rule's costs of the budget of a search.
const TRIAL_STEPS: u64 = 100;

/// A judgement of the rule, and the line that is to be an instance of it.
struct Pairing<'l> {
    own: Vec<&'l Entry>,
    line: &'l Stated,
    /// The positions of the line's entries that no context can take.
    outside_contexts: Vec<usize>,
}

/// A reading, as far as it has come.
#[derive(Clone, Default)]
struct Choices {
    /// For each pairing, the position of the line's entry for each own entry.
    positions: Vec<Vec<usize>>,
    matcher: FormulaMatcher,
    /// What each channel of the rule is on the lines.
    channels: FxHashMap<Name, Name>,
}

/// How what is left of the lines falls to the contexts.
struct Sharing {
    /// For each context, the positions of its entries on the line.
    contents: Vec<Vec<usize>>,
    /// For each entry of each cited line, the entry of the line that it becomes.
    passive: Vec<Vec<Option<usize>>>,
}

struct UseReader<'l, 'a> {
    elaborator: &'l mut Elaborator<'a>,
    proof: &'l mut LlaProof,
    rule: &'l LlaRuleUse<'l>,
    cited: &'l [&'l CheckedLine],
    roles: Vec<ContextRole>,
    /// That of the conclusion, and then those of the premises.
    pairings: &'l [Pairing<'l>],
    by_channels: bool,
    trials_left: u64,
    /// The first fault among those of the readings that came furthest, and how far that is.
    failure: Option<(usize, Fault)>,
}

pub fn check(
    elaborator: &mut Elaborator,
    proof: &mut LlaProof,
    rule: &LlaRuleUse,
    line: &Stated,
    cited: &[&CheckedLine],
) -> Result<Conclusion, Fault> {
    rule.require_premises(elaborator, cited.len(), "the number of a line")?;
    let by_channels = line.has_channels && cited.iter().all(|cited| cited.stated.has_channels);
    let roles = rule.context_roles(elaborator.store);
    let pairings = &pairings(elaborator.store, rule, &roles, (line, cited), by_channels);
    let own_count: usize = pairings.iter().map(|pairing| pairing.own.len()).sum();
    let trials_left = own_count as u64 + elaborator.options.search.steps() / TRIAL_STEPS;
    let mut reader =
        UseReader { elaborator, proof, rule, cited, roles, pairings, by_channels, trials_left, failure: None };
    match (reader.read(Choices { positions: vec![Vec::new(); pairings.len()], ..Choices::default() })?, reader.failure)
    {
        (Some(conclusion), _) => Ok(conclusion),
        (None, Some((_, fault))) => {
            Err(fault.first_fact("line", elaborator.printer().sequent_as_written(&line.entries)))
        }
        (None, None) => unreachable!("every reading that fails leaves a fault"),
    }
}

fn pairings<'l>(
    store: &Store,
    rule: &'l LlaRuleUse,
    roles: &[ContextRole],
    (line, cited): (&'l Stated, &[&'l CheckedLine]),
    by_channels: bool,
) -> Vec<Pairing<'l>> {
    let keys =
        |stated: &Stated| stated.entries.iter().map(|entry| key_of(store, entry, by_channels)).collect::<Vec<_>>();
    let on_line = FxHashSet::from_iter(keys(line));
    let in_cited: FxHashSet<_> = cited.iter().flat_map(|cited| keys(&cited.stated)).collect();
    let missing = |stated, others: &FxHashSet<_>| {
        let absent = keys(stated).into_iter().enumerate().filter(|(_, key)| !others.contains(key));
        absent.map(|(position, _)| position).collect::<Vec<_>>()
    };
    let weakens = roles.iter().any(|role| role.premises.is_empty());
    let outside_contexts = if weakens { Vec::new() } else { missing(line, &in_cited) };
    let mut pairings = vec![Pairing { own: own_entries(store, &rule.info.conclusion), line, outside_contexts }];
    for (premise, cited) in rule.premises.judgements.iter().zip(cited) {
        let outside_contexts = missing(&cited.stated, &on_line);
        pairings.push(Pairing { own: own_entries(store, premise), line: &cited.stated, outside_contexts });
    }
    pairings
}

impl UseReader<'_, '_> {
    fn store(&self) -> &Store {
        self.elaborator.store
    }

    fn note(&mut self, progress: usize, fault: impl FnOnce(&Self) -> Fault) {
        if self.failure.as_ref().is_none_or(|&(furthest, _)| progress > furthest) {
            self.failure = Some((progress, fault(self)));
        }
    }

    /// The first reading that goes on from these choices and gives the line. An error is a search that gave up.
    fn read(&mut self, choices: Choices) -> Result<Option<Conclusion>, Fault> {
        deeper(|| {
            let pairings = self.pairings;
            let progress = 2 * choices.positions.iter().map(Vec::len).sum::<usize>();
            let Some(number) = (0..pairings.len()).find(|&at| choices.positions[at].len() < pairings[at].own.len())
            else {
                return Ok(self.follow(choices).map_err(|fault| self.note(progress + weight(&fault), |_| fault)).ok());
            };
            let pairing = &pairings[number];
            let own = pairing.own[choices.positions[number].len()];
            for position in self.candidates(pairing, &choices.positions[number]) {
                let entry = &pairing.line.entries[position];
                if !self.has_channels_of(own, entry, &choices) {
                    continue;
                }
                self.spend_trial()?;
                let mut next = choices.clone();
                next.positions[number].push(position);
                next.channels.extend(own.channels.iter().copied().zip(entry.channels.iter().copied()));
                if let Err(mismatch) = next.matcher.matches(self.store(), own.formula, entry.formula) {
                    let placed = pairing.line.placed(position);
                    self.note(progress + 1, |reader| {
                        reader.rule.not_an_instance(reader.elaborator, own, &placed, mismatch)
                    });
                } else if let Some(conclusion) = self.read(next)? {
                    return Ok(Some(conclusion));
                }
            }
            self.note(progress, |reader| reader.nothing_for(own, pairing));
            Ok(None)
        })
    }

    fn spend_trial(&mut self) -> Result<(), Fault> {
        let cure = "name the channels on the lines, so that it has one reading";
        let gave_up = || self.elaborator.gave_up(self.rule.span, "that this line is an instance of the rule", cure);
        self.trials_left = self.trials_left.checked_sub(1).ok_or_else(gave_up)?;
        Ok(())
    }

    /// The entries of a line that are not `taken`, first those that no context can take. While there are as many of
    /// those as own entries to come, no other is tried.
    fn candidates(&self, pairing: &Pairing, taken: &[usize]) -> Vec<usize> {
        let is_free = |position: &usize| {
            !taken.contains(position) && self.store().as_context(pairing.line.entries[*position].formula).is_none()
        };
        let mut candidates: Vec<_> = pairing.outside_contexts.iter().copied().filter(is_free).collect();
        let may_drop = self.roles.iter().any(|role| !role.is_in_conclusion);
        if candidates.len() < pairing.own.len() - taken.len() || may_drop {
            let is_other = |position: &usize| pairing.outside_contexts.binary_search(position).is_err();
            candidates.extend((0..pairing.line.entries.len()).filter(is_free).filter(is_other));
        }
        candidates
    }

    /// A channel that the rule has in several judgements is one channel on the lines too.
    fn has_channels_of(&self, own: &Entry, entry: &Entry, choices: &Choices) -> bool {
        let agrees = |(own, found)| choices.channels.get(own).is_none_or(|known| known == found);
        !self.by_channels || own.channels.iter().zip(&entry.channels).all(agrees)
    }

    fn nothing_for(&self, own: &Entry, pairing: &Pairing) -> Fault {
        let message = format!("no entry is left for the rule's `{}`", show_entry(self.elaborator, own));
        self.rule
            .mismatch(self.elaborator, message)
            .label(pairing.line.span, "it is not here")
            .help("check which lines are cited, and in which order; a channel that the rule keeps must keep its name")
    }

    /// Has the kernel derive the line by a whole reading, with the process that the line states.
    fn follow(&mut self, mut choices: Choices) -> Result<Conclusion, Fault> {
        let rule = self.rule;
        let line = self.pairings[0].line;
        choices
            .matcher
            .finish(self.elaborator.store)
            .map_err(|mismatch| rule.no_instance(self.elaborator, mismatch))?;
        let sharing = self.share_out(&choices)?;
        let others =
            sharing.contents.iter().flatten().map(|&position| (line.entries[position].formula, line.spans[position]));
        rule.require_fresh(self.elaborator, &mut choices.matcher, &Vec::from_iter(others))?;
        if rule.info.open.is_some() {
            return self.proof.assume(self.elaborator.store, line.process(), line.entries.clone(), None, rule.span);
        }

        let channels = |entries: &[Entry], positions: &[usize]| {
            positions.iter().flat_map(|&position| entries[position].channels.iter().copied()).collect()
        };
        let mut instance = Instance {
            schema: rule.info.schema,
            atoms: choices.matcher.bindings,
            premises: Vec::new(),
            conclusion: channels(&line.entries, &choices.positions[0]),
            contexts: Vec::new(),
        };
        for (role, content) in self.roles.iter().zip(&sharing.contents).filter(|(role, _)| role.is_in_conclusion) {
            instance
                .contexts
                .push((role.context.name, content.iter().map(|&position| line.entries[position].clone()).collect()));
        }
        let mut premises = Vec::new();
        for (number, cited) in self.cited.iter().enumerate() {
            let targets = self.targets(&cited.stated, &sharing.passive[number])?;
            instance.premises.push(channels(&targets, &choices.positions[number + 1]));
            premises.push(cited.moved_to(self.elaborator, self.proof, targets, rule.span)?);
        }
        let conclusion =
            self.proof.apply(self.elaborator.store, Rule::UseSchema(Box::new(instance)), premises, rule.span)?;
        self.proof.impose_process(self.elaborator, conclusion, line)
    }

    /// The entries of a cited line, on the channels that the reading needs.
    fn targets(&mut self, cited: &Stated, passive: &[Option<usize>]) -> Result<Vec<Entry>, Fault> {
        let mut targets = cited.entries.clone();
        if self.by_channels {
            return Ok(targets);
        }
        for (target, passive) in targets.iter_mut().zip(passive) {
            target.channels = match *passive {
                Some(position) => self.pairings[0].line.entries[position].channels.clone(),
                None => made_up_channels(self.elaborator.store, target.formula, self.rule.span)?,
            };
        }
        Ok(targets)
    }

    fn share_out(&self, choices: &Choices) -> Result<Sharing, Fault> {
        let store = self.store();
        let rest = |number: usize| {
            let entries = self.pairings[number].line.entries.iter().enumerate();
            let rest = entries.filter(move |(position, _)| !choices.positions[number].contains(position));
            rest.map(|(position, entry)| (position, key_of(store, entry, self.by_channels)))
        };
        let mut pools: Vec<_> = (1..self.pairings.len()).map(|number| Pool::of(rest(number))).collect();
        let passive = self.cited.iter().map(|cited| vec![None; cited.stated.entries.len()]).collect();
        let mut sharing = Sharing { contents: vec![Vec::new(); self.roles.len()], passive };
        for (position, key) in rest(0) {
            let formula = self.pairings[0].line.entries[position].formula;
            let mut is_taken = false;
            // A `?Γ` of the line may come from several premises, through several contexts.
            while !is_taken || is_shared_context(store, formula) {
                let is_there = |role: &ContextRole| role.premises.iter().all(|&premise| pools[premise].count(&key) > 0);
                let may_take = |role: &ContextRole| is_there(role) && !(is_taken && role.premises.is_empty());
                let Some(taker) = self.widest(|role| may_take(role) && role.takes(store, formula)) else {
                    if is_taken {
                        break;
                    }
                    return Err(
                        self.no_context_for(position, self.widest(|role| role.is_in_conclusion && is_there(role)))
                    );
                };
                for &premise in &self.roles[taker].premises {
                    if let Some(taken) = pools[premise].take(&key) {
                        sharing.passive[premise][taken] = Some(position);
                    }
                }
                sharing.contents[taker].push(position);
                is_taken = true;
            }
        }
        for (premise, pool) in pools.iter().enumerate() {
            self.require_dropped(premise, pool)?;
        }
        Ok(sharing)
    }

    /// Among the contexts that pass, the first that stands in the most premises.
    fn widest(&self, passes: impl Fn(&ContextRole) -> bool) -> Option<usize> {
        let candidates = self.roles.iter().enumerate().rev().filter(|(_, role)| passes(role));
        candidates.max_by_key(|(_, role)| role.premises.len()).map(|(position, _)| position)
    }

    /// `misfit` is a context that would take the entry at this position of the line, but for its kind.
    fn no_context_for(&self, position: usize, misfit: Option<usize>) -> Fault {
        let placed = self.pairings[0].line.placed(position);
        if let Some(misfit) = misfit {
            return self.rule.wrong_kind(self.elaborator, self.roles[misfit].context, &placed);
        }
        let message = format!(
            "`{}` is no entry of the rule, and none of its contexts brings it from the cited lines",
            show_entry(self.elaborator, &placed.entry)
        );
        self.rule
            .mismatch(self.elaborator, message)
            .label(placed.origin, "this comes from nowhere")
            .help("what a context stands for must be the same on every line for which the rule has it")
    }

    /// What a cited line has beyond the line is lost, as only a premise that the rule does not use can be.
    fn require_dropped(&self, premise: usize, left: &Pool) -> Result<(), Fault> {
        let cited = &self.cited[premise].stated;
        let mut dropping = self.roles.iter().filter(|role| !role.is_in_conclusion && role.premises == [premise]);
        let dropping = dropping.next().filter(|_| dropping.next().is_none());
        let is_dropped = |&position: &usize| {
            dropping.is_some_and(|role| fits(self.store(), role.context.kind, cited.entries[position].formula))
        };
        let Some(position) = left.positions().filter(|position| !is_dropped(position)).min() else { return Ok(()) };
        let entry = show_entry(self.elaborator, &cited.entries[position]);
        Err(self
            .rule
            .mismatch(self.elaborator, format!("`{entry}` is on a cited line, and the rule has no place for it"))
            .label(cited.spans[position], "this is left over")
            .help(
                "keep it on this line, if the premise has a context; two premises share only a context that both have",
            ))
    }
}

/// How much the fault of a whole reading says: any code but that of a mismatch means that more has lined up.
fn weight(fault: &Fault) -> usize {
    if fault.code == Code::LlaLemma { 0 } else { 1 }
}
