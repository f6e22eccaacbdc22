//! A family of pairs: has its items checked once for each pair, and gives each of them one outcome.

use super::{OpenFile, Session, Sink};
use crate::calculus::Established;
use crate::calculus::print::Notation;
use crate::kernel::Pair;
use crate::language::elaborate::{Elaborator, Findings, Options, pairs_of, words_of};
use crate::language::report::{Code, Fault, Outcome};
use crate::language::source::Span;
use crate::language::syntax::ast::{For, Item, ItemKind};
use crate::language::syntax::{Heading, Parsed};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::mem::take;
use std::sync::Arc;

/// The outcome so far of each item, by where it starts.
type Outcomes = BTreeMap<u32, Outcome>;

/// What an item has come to, for one pair.
pub(super) struct Held {
    /// Where the item starts.
    pub start: u32,
    pub is_ok: bool,
    pub result: Option<Established>,
}

impl Session {
    pub(super) fn keep_result(&mut self, file: &mut OpenFile, found: Held) {
        match &mut file.held {
            Some(held) => held.push(found),
            None => self.results.extend(found.result),
        }
    }

    /// `is_closed` says whether it has its `}`. The result says whether to go on.
    pub(super) fn check_family(
        &mut self,
        file: &mut OpenFile,
        (head, items): (&Parsed, &[Parsed]),
        is_closed: bool,
        sink: &mut Sink,
    ) -> bool {
        let heading = Heading::of(head);
        let Ok(Item { kind: ItemKind::For(family), .. }) = head else {
            return self.check_item(file, head, sink) && self.give_up_on(file, items, heading.span, sink);
        };
        let mut elaborator = Elaborator::new(&mut self.tables, &file.environment, &file.source, &file.options);
        let pairs = pairs_of(&mut elaborator, family, file.runs);
        let failure = pairs.as_ref().err().cloned().or_else(|| (!is_closed).then(|| unclosed(heading.span)));
        let findings = Findings { failure, ..elaborator.finish() };
        if !self.keep_findings(file, &heading, findings, sink) {
            return false;
        }
        match pairs {
            Ok(pairs) => self.check_for_each(file, family, &pairs, (items, is_closed), sink),
            Err(_) => self.give_up_on(file, items, heading.span, sink),
        }
    }

    fn check_for_each(
        &mut self,
        file: &mut OpenFile,
        family: &For,
        pairs: &[Pair],
        (items, is_closed): (&[Parsed], bool),
        sink: &mut Sink,
    ) -> bool {
        let mut outcomes = Outcomes::new();
        let mut goes_on = true;
        let mut held = Vec::new();
        let mut trace = take(&mut self.trace);
        let mut shown = None;
        let is_wanted = self.is_wanted.clone();
        for pair in pairs {
            // A step shows one goal, which is that of the first pair. But an editor ends the text at the item that it
            // asks about, and then the pair is that of this item's report.
            let is_traced = file.options.trace && (shown.is_none() || !is_closed);
            let options = Options { trace: is_traced, ..file.options.clone() };
            let runs = file.runs * pairs.len();
            let mut inner = OpenFile {
                source: file.source.clone(),
                environment: file.environment.clone(),
                options,
                runs,
                held: Some(held),
            };
            inner.environment.extend(words_of(family, pair, &mut self.tables.names, &file.source), Notation::default());
            let mut found = Vec::new();
            goes_on = self.check_batch(&mut inner, items, &mut |outcome| {
                if !Arc::ptr_eq(&outcome.source, &file.source) {
                    return sink(outcome);
                }
                found.push(outcome);
                is_wanted()
            });
            held = inner.held.take().unwrap_or_default();
            let which = self.describe_pair(family, pair);
            self.note_family([&file.environment, &inner.environment], pair, &which);
            let of_pair = take(&mut self.trace);
            let of_last = found.last().map(gravity);
            if is_traced && shown.as_ref().is_none_or(|(earlier, _)| *earlier < of_last) {
                shown = Some((of_last, of_pair.for_pair(which.clone(), inner.environment)));
            }
            for outcome in found {
                merge(&mut outcomes, outcome, &which);
            }
            if !goes_on {
                break;
            }
        }
        let failed: FxHashSet<_> = held.iter().filter(|found| !found.is_ok).map(|found| found.start).collect();
        for found in held {
            let result = found.result.filter(|_| !failed.contains(&found.start));
            self.keep_result(file, Held { result, ..found });
        }
        trace.extend(shown.map(|(_, shown)| shown).unwrap_or_default());
        self.trace = trace;
        outcomes.into_values().all(sink) && goes_on
    }

    /// `(γ, δ) = (!, ?!)`
    fn describe_pair(&self, family: &For, pair: &Pair) -> String {
        let [gamma, delta] = family.words.map(|word| self.tables.names.text(word.name));
        format!("({gamma}, {delta}) = {}", self.printer().pair(pair))
    }

    /// Reports the items of a family that has no pairs to check them for.
    fn give_up_on(&mut self, file: &OpenFile, items: &[Parsed], head: Span, sink: &mut Sink) -> bool {
        let mut inner = OpenFile::new(file.source.clone(), file.options.clone());
        for parsed in items {
            let heading = Heading::of(parsed);
            let failure = match parsed {
                Err(broken) => broken.fault.clone(),
                Ok(_) if heading.keyword.starts_reported_item() => rests_on_head(&heading, head),
                Ok(_) => continue,
            };
            if !self.keep_findings(&mut inner, &heading, Findings::of_failure(Some(failure)), sink) {
                return false;
            }
        }
        true
    }
}

/// Keeps the first of the gravest outcomes of an item, and counts its pairs.
fn merge(outcomes: &mut Outcomes, mut outcome: Outcome, which: &str) {
    let earlier = outcomes.remove(&outcome.span.start);
    let pairs = outcome.pairs.unwrap_or(1) + earlier.as_ref().and_then(|earlier| earlier.pairs).unwrap_or(0);
    let mut expansions = take(&mut outcome.expansions);
    if let Some(earlier) = &earlier {
        keep_common(&mut expansions, &earlier.expansions);
    }
    let kept = match earlier {
        Some(earlier) if gravity(&earlier) >= gravity(&outcome) => earlier,
        Some(_) | None => {
            // An item that does not parse fails in one way for all pairs.
            let name_pair = |fault: Fault| if fault.code == Code::Syntax { fault } else { fault.in_case(which) };
            outcome.faults = outcome.faults.into_iter().map(name_pair).collect();
            if !outcome.details.is_empty() {
                outcome.details.insert(0, ("shown for".into(), which.into()));
            }
            outcome
        }
    };
    outcomes.insert(kept.span.start, Outcome { pairs: Some(pairs), expansions, ..kept });
}

fn gravity(outcome: &Outcome) -> impl Ord + use<> {
    (outcome.status().gravity(), !outcome.faults.is_empty())
}

/// Steps can replace an `auto` only if they are the same for all pairs, and so are the declarations that they need.
fn keep_common(expansions: &mut Vec<(Span, String)>, others: &[(Span, String)]) {
    let is_declaration = |(span, _): &&(Span, String)| span.start == span.end;
    let declare_alike = expansions.iter().filter(is_declaration).eq(others.iter().filter(is_declaration));
    expansions.retain(|expansion| declare_alike && others.contains(expansion));
}

fn unclosed(head: Span) -> Fault {
    Fault::new(Code::Syntax, head, "this family has no `}`")
        .at("it runs to the end of the file")
        .help("close it after its last item")
}

fn rests_on_head(item: &Heading, head: Span) -> Fault {
    let span = item.names.first().map_or(item.span, |name| name.span);
    Fault::new(Code::NameFailed, span, "this is in a family whose pairs are not known")
        .label(head, "the family")
        .help("mend the family's first line")
}
