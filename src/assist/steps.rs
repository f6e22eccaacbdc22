//! The steps that fit a goal, written out with its channels.

use super::workspace::Aftermath;
use crate::calculus::expression::channels_of;
use crate::calculus::{LmRuleName, Named, Names, RuleName, admits, rules_for, rules_for_typing, strictest};
use crate::kernel::{Entry, Formula, LmJudgement, Modality, Shape, Store, Word, dual_word};
use crate::language::elaborate::Goal;
use crate::language::environment::Meaning;
use itertools::Itertools;
use rustc_hash::FxHashSet;

const MOST_ENTRIES: usize = 100;
const MOST_CHANNELS: u32 = 100;

/// Best first. A step that needs a formula, a type or a name ends where that is to be typed.
pub fn fitting(aftermath: &Aftermath, goal: &Goal) -> Vec<String> {
    let mut steps = premise_steps(aftermath, goal);
    steps.extend(match goal {
        Goal::Lla(entries) => lla_steps(aftermath, entries),
        Goal::Lm(judgement) => lm_steps(aftermath.store(), judgement),
    });
    steps.push(format!("show {}", aftermath.show_goal(goal)));
    steps
}

/// One for each premise of the rule in hand that closes the goal.
fn premise_steps(aftermath: &Aftermath, goal: &Goal) -> Vec<String> {
    let Some(rule) = &aftermath.trace().rule else { return Vec::new() };
    let closing = rule.premises.iter().zip(1..).filter(|(premise, _)| closes(aftermath.store(), premise, goal));
    let step = |(_, number)| if rule.premises.len() == 1 { "premise".into() } else { format!("premise {number}") };
    closing.map(step).collect()
}

fn closes(store: &Store, premise: &Goal, goal: &Goal) -> bool {
    match (premise, goal) {
        (Goal::Lla(premise), Goal::Lla(goal)) => {
            let by_channels = channels_of(premise).chain(channels_of(goal)).all(|channel| channel.number().is_some());
            let key = |entry: &Entry| (by_channels.then(|| entry.channels.clone()), store.nameless(entry.formula));
            premise.iter().map(key).counts() == goal.iter().map(key).counts()
        }
        (Goal::Lm(premise), Goal::Lm(goal)) => {
            let in_scope: FxHashSet<_> = goal.context().map(|(variable, ty)| (variable, store.nameless(ty))).collect();
            store.as_unknown_term(premise.term) == store.as_unknown_term(goal.term)
                && store.same(premise.ty, goal.ty)
                && premise.context().all(|(variable, ty)| in_scope.contains(&(variable, store.nameless(ty))))
        }
        (Goal::Lla(_), Goal::Lm(_)) | (Goal::Lm(_), Goal::Lla(_)) => false,
    }
}

/// The words of the families around the goal and their duals, each as it is written in brackets. Sorted.
fn words(aftermath: &Aftermath) -> Vec<(String, Word)> {
    let mut words = Vec::new();
    for declaration in aftermath.environment().declarations() {
        if let Meaning::Word(word) = &declaration.meaning
            && let Ok(word) = &**word
            && !word.is_empty()
        {
            let name = aftermath.names().text(declaration.name);
            words.push((name.to_owned(), word.clone()));
            words.push((format!("{name}^"), dual_word(word)));
        }
    }
    words.sort_by(|(first, _), (second, _)| first.cmp(second));
    words
}

/// An open branch for each premise, if the rule has several.
fn branches(rule: impl Named) -> String {
    if rule.premises() > 1 { " { todo }".repeat(rule.premises()) } else { String::new() }
}

fn lm_steps(store: &Store, goal: &LmJudgement) -> Vec<String> {
    // An unknown term suggests `premise`, but not which one, or whether it fits.
    let rules = rules_for_typing(store, goal.term, goal.ty).into_iter().filter(|&rule| rule != LmRuleName::Premise);
    let mut steps: Vec<_> = rules.map(lm_step).collect();
    steps.extend(["infer", "todo", "use ", "inst ", "sub from ", "unfold "].map(String::from));
    steps
}

fn lm_step(rule: LmRuleName) -> String {
    use LmRuleName::*;
    match rule {
        App | Let | Case | Inst | Sub | Unfold | Use | Show => format!("{rule} "),
        Var | Abs | Mu | Gen | Pair | Inl | Inr | Meet | Fold | Premise | Infer | Todo | Exchange | Congr => {
            format!("{rule}{}", branches(rule))
        }
    }
}

fn lla_steps(aftermath: &Aftermath, entries: &[Entry]) -> Vec<String> {
    let writer = StepWriter::new(aftermath, entries);
    let mut steps = Vec::new();
    if let Some(axiom) = writer.axiom() {
        steps.push(axiom);
    }
    let words = words(aftermath);
    for entry in entries.iter().take(MOST_ENTRIES) {
        // The rule for one letter may serve only the pair that is shown, so these come first.
        for (written, word) in &words {
            if let Some(opening) = writer.protocol(word, entry) {
                steps.push(format!("{} [{written}] {opening}", RuleName::Protocol));
            }
        }
        for &rule in rules_for(writer.store, entry.formula) {
            if let Some(arguments) = writer.arguments(rule, entry) {
                steps.push(format!("{rule} {arguments}{}", branches(rule)));
            }
        }
    }
    steps.extend(["auto", "todo", "use ", "cut ", "sub "].map(String::from));
    steps
}

/// Writes steps for one goal of LLa.
struct StepWriter<'g> {
    store: &'g Store,
    names: &'g Names,
    entries: &'g [Entry],
    /// The channels of the goal, which a new one must avoid.
    taken: FxHashSet<&'g str>,
}

impl<'g> StepWriter<'g> {
    fn new(aftermath: &'g Aftermath, entries: &'g [Entry]) -> StepWriter<'g> {
        let names = aftermath.names();
        let taken = entries.iter().flat_map(|entry| &entry.channels).map(|&name| names.text(name)).collect();
        StepWriter { store: aftermath.store(), names, entries, taken }
    }

    /// A channel of an entry, unless it was made up and so cannot be typed.
    fn channel(&self, entry: &Entry, position: usize) -> Option<&'g str> {
        let &name = entry.channels.get(position)?;
        name.number().is_some().then(|| self.names.text(name))
    }

    fn axiom(&self) -> Option<String> {
        let [first, second] = self.entries else { return None };
        if !self.store.same(first.formula.dual(), second.formula) {
            return None;
        }
        Some(format!("{} {} {}", RuleName::Ax, self.channel(first, 0)?, self.channel(second, 0)?))
    }

    /// What follows the name of a rule that acts on this entry. `None` if the step is not to be offered.
    fn arguments(&self, rule: RuleName, entry: &Entry) -> Option<String> {
        use RuleName::*;
        // Only `weaken` acts on a context.
        if let Some(context) = self.store.as_context(entry.formula) {
            return Some(self.names.text(context.name).into());
        }
        let subject = self.channel(entry, 0)?;
        match rule {
            Tensor | Par | Weaken | Forall | Left | Right | Meet | Fold => Some(subject.into()),
            Promote if self.is_blocked(Modality::Bang) => None,
            Down if self.is_blocked(Modality::Down) => None,
            Promote | Down | Up | Derelict => self.opening(subject, entry.formula),
            Contract => Some(format!("{subject} as {}", self.unused(&[subject], 2))),
            Exists => Some(format!("{subject} with ")),
            With => {
                let Shape::Binary(_, left, right) = self.store.shape(entry.formula) else { return None };
                let first = self.opening(subject, left)?;
                let second = self.opening(self.channel(entry, 1)?, right)?;
                Some(format!("{first} {second}"))
            }
            // These do not follow from the form of one entry.
            Ax | Cut | Protocol | Sub | Use | Premise | Auto | Todo | Show | Exchange | Congr | Rename => None,
        }
    }

    /// What follows `protocol [word]`, if that can act on this entry.
    fn protocol(&self, word: &[Modality], entry: &Entry) -> Option<String> {
        let body = self.store.under(word, entry.formula).ok()?;
        let mut others = self.entries.iter().filter(|other| !std::ptr::eq(*other, entry));
        if !others.all(|other| admits(self.store, strictest(word), other.formula)) {
            return None;
        }
        self.opening_on(self.channel(entry, 0)?, body)
    }

    /// Whether the rule for `!` or `↓` cannot be used. The entry that it acts on is one that may not stand beside it,
    /// so it takes a second to block it.
    fn is_blocked(&self, modality: Modality) -> bool {
        let mut refused = self.entries.iter().filter(|entry| !admits(self.store, modality, entry.formula));
        refused.nth(1).is_some()
    }

    /// `u(x y)`, with a new channel for each that the formula has under its modality.
    fn opening(&self, subject: &str, guarded: Formula) -> Option<String> {
        let Shape::Modal(_, body) = self.store.shape(guarded) else { return None };
        self.opening_on(subject, body)
    }

    fn opening_on(&self, subject: &str, body: Formula) -> Option<String> {
        let arity = self.store.arity(body);
        (arity <= MOST_CHANNELS).then(|| format!("{subject}({})", self.unused(&["x", "y", "z"], arity)))
    }

    /// So many names that are not taken: the stems, and then the stems with numbers.
    fn unused(&self, stems: &[&str], count: u32) -> String {
        let suffixes = std::iter::once(String::new()).chain((1_u32..).map(|number| number.to_string()));
        let names = suffixes.flat_map(|suffix| stems.iter().map(move |stem| format!("{stem}{suffix}")));
        let unused: Vec<_> = names.filter(|name| !self.taken.contains(name.as_str())).take(count as usize).collect();
        unused.join(" ")
    }
}
