//! `auto`.
//!
//! A first run of a proof takes any derivation for each `auto`. If the process is then not the stated one, the search
//! finds what each `auto` should build, and a second run aims at that.

mod expand;
mod prove;
#[cfg(test)]
mod tests;

use super::Checker;
use crate::calculus::Proved;
use crate::engines::search::{Found, Hole, Proof, Searcher};
use crate::kernel::{Entry, Process, Rule};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use rustc_hash::FxHashMap;

/// Steps can name no lemma that `auto` made, so under `--expand` a derivation of up to so many rules has none.
const LARGEST_EXPANSION: u64 = 100_000;

/// What `auto` remembers during one item.
#[derive(Default)]
pub(super) struct State {
    /// The uses of `auto` so far.
    holes: Vec<Hole>,
    places: Vec<Span>,
    /// The process of the whole proof, until the first `auto` has tried it.
    stated: Option<Process>,
    /// What the `auto` that starts at each offset must build.
    targets: FxHashMap<u32, Process>,
}

/// A run of a proof's steps, or of one line. It gives `None` if it rests on a `todo`.
pub(super) type Attempt<'a> = dyn FnMut(&mut Checker) -> Result<Option<Proved<Rule>>, Fault> + 'a;

impl Checker {
    fn searcher<'e>(&mut self, entries: impl IntoIterator<Item = &'e Entry>) -> Searcher<'_> {
        let mut searcher = Searcher::new(&mut self.store, &mut self.decider, &self.options.search, entries);
        if self.options.expand {
            searcher.largest_tree = LARGEST_EXPANSION;
        }
        searcher
    }

    /// A proof of the goal: by the wished process if there is one, and else by any.
    fn search(&mut self, goal: &[Entry], wish: Option<Process>, span: Span) -> Result<Proof, Fault> {
        if let Some(process) = wish
            && let Found::Yes(proof) = self.searcher(goal).follow(goal, process).located(span)?
        {
            return Ok(proof);
        }
        let fault = match self.searcher(goal).prove(goal).located(span)? {
            Found::Yes(proof) => return Ok(proof),
            Found::GaveUp => {
                self.gave_up(span, "this goal", "write its first steps by hand, above all `exists`, `cut` and `sub`")
            }
            Found::No => Fault::new(Code::LlaAuto, span, "this goal has no derivation without `cut` and `sub`")
                .at("the search was exhaustive")
                .help("check the goal: only a `?` entry may be copied or dropped, and there is no mix rule"),
        };
        Err(fault.fact("goal", self.show_sequent(goal)))
    }

    /// Proves a goal. The steps are recorded in `self.item.lla`.
    pub(super) fn auto(&mut self, goal: &[Entry], span: Span) -> Result<Proved<Rule>, Fault> {
        let stated = self.item.auto.stated.take();
        let Proof { derivation, lemmas } =
            self.search(goal, self.item.auto.targets.get(&span.start).copied().or(stated), span)?;
        self.archive.lemmas.extend(lemmas);
        if self.options.expand {
            self.expand_auto(goal, &derivation, span);
        }
        let proved = self.item.lla.append(&mut self.store, derivation).located(span)?;
        self.item.auto.holes.push(Hole { entries: goal.to_vec(), process: proved.judgement.process() });
        self.item.auto.places.push(span);
        Ok(proved)
    }

    /// Runs `attempt`, again if need be, so that its uses of `auto` give the stated process where they can.
    /// If the other steps are at fault, the caller compares the processes and reports the difference.
    pub(super) fn aim_at(
        &mut self,
        stated: Option<Process>,
        attempt: &mut Attempt,
    ) -> Result<Option<Proved<Rule>>, Fault> {
        let first = self.item.auto.holes.len();
        let item = &self.item;
        let recorded = (
            item.notes.len(),
            item.details.len(),
            item.expansions.len(),
            self.trace.goals.len(),
            self.trace.references.len(),
        );
        let outer = std::mem::replace(&mut self.item.auto.stated, stated);
        let proved = attempt(self);
        self.item.auto.stated = outer;
        let proved = proved?;
        let (Some(stated), Some(built), Some(&span)) =
            (stated, proved.as_ref().map(|proved| proved.judgement.process()), self.item.auto.places.get(first))
        else {
            return Ok(proved);
        };
        if matches!(self.decider.decide(&self.store, built, stated), Ok(Some(_))) {
            return Ok(proved);
        }
        let holes = self.item.auto.holes.split_off(first);
        let places = self.item.auto.places.split_off(first);
        let fault = match self
            .searcher(holes.iter().flat_map(|hole| &hole.entries))
            .fill(built, &holes, stated)
            .located(span)?
        {
            None => return Ok(proved),
            Some(Found::Yes(fillings)) => {
                let targets =
                    places.iter().zip(fillings).filter_map(|(place, filling)| Some((place.start, filling?.1)));
                self.item.auto.targets.extend(targets);
                self.item.notes.truncate(recorded.0);
                self.item.details.truncate(recorded.1);
                self.item.expansions.truncate(recorded.2);
                self.trace.goals.truncate(recorded.3);
                self.trace.references.truncate(recorded.4);
                return attempt(self);
            }
            Some(Found::GaveUp) => {
                self.gave_up(span, "that this goal has the stated process", "write more of the steps by hand")
            }
            Some(Found::No) => {
                Fault::new(Code::LlaAuto, span, "`auto` proves this goal, but not with the stated process").help(
                    "state the process that it found, or leave the process out; one that hides a name needs `cut`",
                )
            }
        };
        let mut printer = self.printer();
        Err(fault.fact("stated", printer.process(stated)).fact("found", printer.process(built)))
    }
}
