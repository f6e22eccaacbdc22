//! What each rule asks of the premises of a line.

use super::LineChecker;
use crate::calculus::{Named, RuleName, guarded_with, rules_for};
use crate::kernel::{Checked, Connective, Entry, Formula, Name, Refusal, Side, Store};
use crate::language::elaborate::lla::faults;
use crate::language::elaborate::lla::inference::Want;
use crate::language::report::{Fault, Located};
use rustc_hash::FxHashSet;

/// One way to take a line, before its premises are looked at.
pub struct Candidate {
    /// The position of the entry that the rule makes, if it makes one.
    pub principal: Option<usize>,
    pub wants: Vec<Want>,
}

fn anywhere(premise: usize, formula: Formula) -> Want {
    Want { premise, channels: None, formula: Some(formula) }
}

fn on<'n>(premise: usize, channels: impl IntoIterator<Item = &'n Name>, formula: Formula) -> Want {
    Want { premise, channels: Some(channels.into_iter().copied().collect()), formula: Some(formula) }
}

impl LineChecker<'_, '_> {
    /// Whether the rule acts on no entry.
    pub(super) fn keeps_entries(&self) -> bool {
        matches!(self.rule, RuleName::Exchange | RuleName::Congr | RuleName::Rename)
    }

    /// In written order.
    pub(super) fn candidates(&mut self) -> Result<Vec<Candidate>, Fault> {
        if self.keeps_entries() {
            return Ok(vec![Candidate { principal: None, wants: Vec::new() }]);
        }
        if self.rule == RuleName::Cut {
            return self.cuts();
        }
        // A line with nothing new may still be a contraction into one of its two channels, or a trivial step.
        let line = self.inference.line;
        let gained = self.inference.gained();
        let positions =
            if gained.is_empty() { (0..line.entries.len()).collect() } else { self.inference.with_twins(&gained) };
        let mut candidates = Vec::new();
        for position in positions {
            if let Some(wants) = wants(self.elaborator.store, self.rule, &line.entries[position]).located(self.span)? {
                candidates.push(Candidate { principal: Some(position), wants });
            }
        }
        if let (Some(&position), []) = (gained.first(), &candidates[..]) {
            return Err(faults::wrong_shape(self.elaborator, self.rule, self.span, &line.placed(position)));
        }
        Ok(candidates)
    }

    fn cuts(&self) -> Result<Vec<Candidate>, Fault> {
        let store = &*self.elaborator.store;
        let second = &self.inference.premises[1].entries;
        let duals: FxHashSet<_> = second.iter().map(|entry| store.nameless(entry.formula.dual())).collect();
        let mut candidates = Vec::new();
        for Entry { channels, formula } in &self.inference.premises[0].entries {
            if duals.contains(&store.nameless(*formula)) {
                let wants = vec![on(0, channels, *formula), on(1, channels, formula.dual())];
                candidates.push(Candidate { principal: None, wants });
            }
        }
        if candidates.is_empty() {
            let message = "`cut` needs a formula in the first premise whose dual is in the second";
            return Err(self.does_not_follow(message.into()));
        }
        Ok(candidates)
    }
}

/// What a rule needs in order to make this entry, or `None` if it cannot.
fn wants(store: &mut Store, rule: RuleName, entry: &Entry) -> Checked<Option<Vec<Want>>> {
    use RuleName::*;
    let Entry { ref channels, formula } = *entry;
    // These two make formulas of any form.
    let makes_any = rule == Sub && store.as_context(formula).is_none() || rule == Protocol && channels.len() == 1;
    let can_make = makes_any || rules_for(store, formula).contains(&rule);
    if !can_make {
        return Ok(None);
    }
    let parts: Vec<_> = store.shape(formula).children().collect();
    Ok(Some(match rule {
        Tensor | Par => {
            let middle = store.arity(parts[0]) as usize;
            vec![on(0, channels.range(..middle), parts[0]), on(rule.premises() - 1, channels.range(middle..), parts[1])]
        }
        Up | Derelict | Down | Promote => vec![anywhere(0, parts[0])],
        Weaken => Vec::new(),
        Contract => vec![anywhere(0, formula), anywhere(0, formula)],
        Protocol | Forall | Exists | Sub => vec![Want { premise: 0, channels: None, formula: None }],
        Left => vec![alternative(store, entry, Side::Left)?],
        Right => vec![alternative(store, entry, Side::Right)?],
        With => {
            let [a, b] = guarded_with(store, formula).ok_or(Refusal::Shape)?;
            vec![anywhere(0, a), anywhere(1, b)]
        }
        Meet => vec![on(0, channels, parts[0]), on(1, channels, parts[1])],
        Fold => vec![on(0, channels, store.unfold(formula)?)],
        Ax | Cut | Use | Premise | Auto | Todo | Show | Exchange | Congr | Rename => return Ok(None),
    }))
}

/// One side of `x⃗ : A ∨ B`, or of `u v : ↑A ⊕ ↑B`.
fn alternative(store: &Store, Entry { channels, formula }: &Entry, side: Side) -> Checked<Want> {
    if let Ok(parts) = store.operands(Connective::Join, *formula) {
        return Ok(on(0, channels, side.of(parts)));
    }
    let parts = store.operands(Connective::Plus, *formula)?;
    Ok(on(0, [side.of([&channels[0], &channels[1]])], side.of(parts)))
}
