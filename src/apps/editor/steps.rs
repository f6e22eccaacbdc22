//! The steps that fit a goal, written out with its channels.

use super::hover::show_goal;
use crate::calculus::{LmRuleName, Named, RuleName, rules_for, rules_for_typing};
use crate::kernel::{Entry, Formula, Shape};
use crate::language::elaborate::{Checker, Goal};
use rustc_hash::FxHashSet;

const MOST_ENTRIES: usize = 100;
const MOST_CHANNELS: u32 = 100;

/// Best first. A step that needs a formula, a type or a name ends where that is to be typed.
pub fn fitting(checker: &Checker, goal: &Goal) -> Vec<String> {
    let (mut steps, always) = match goal {
        Goal::Lla(entries) => (lla_steps(checker, entries), ["auto", "todo", "use ", "cut ", "sub "].as_slice()),
        Goal::Lm(judgement) => {
            let rules = rules_for_typing(&checker.store, judgement.term, judgement.ty);
            let step = |rule| match rule {
                LmRuleName::App | LmRuleName::Let | LmRuleName::Case => format!("{rule} "),
                _ => format!("{rule}{}", branches(rule)),
            };
            (
                rules.into_iter().map(step).collect(),
                ["infer", "todo", "use ", "inst ", "sub from ", "unfold "].as_slice(),
            )
        }
    };
    steps.extend(always.iter().map(|&step| step.into()));
    steps.push(format!("show {}", show_goal(checker, goal)));
    steps
}

fn branches(rule: impl Named) -> String {
    " { todo }".repeat(if rule.premises() > 1 { rule.premises() } else { 0 })
}

fn lla_steps(checker: &Checker, entries: &[Entry]) -> Vec<String> {
    let store = &checker.store;
    let channel = |entry: &Entry, position| {
        entry.channels.get(position).filter(|name| name.number().is_some()).map(|&name| checker.names.text(name))
    };
    let mut steps = Vec::new();
    if let [first, second] = entries
        && store.same(first.formula.dual(), second.formula)
    {
        steps.extend(channel(first, 0).zip(channel(second, 0)).map(|(u, v)| format!("ax {u} {v}")));
    }
    let taken: FxHashSet<_> =
        entries.iter().flat_map(|entry| &entry.channels).map(|&name| checker.names.text(name)).collect();
    let count = |rule| entries.iter().filter(|entry| rules_for(store, entry.formula).contains(&rule)).count();
    let why_nots = count(RuleName::Derelict);
    let ups = count(RuleName::Up);
    for entry in entries.iter().take(MOST_ENTRIES) {
        let Some(u) = channel(entry, 0) else { continue };
        let opening = |subject: &str, guarded: Formula| {
            let Shape::Modal(_, body) = store.shape(guarded) else { return None };
            let arity = Some(store.arity(body)).filter(|&arity| arity <= MOST_CHANNELS)?;
            Some(format!("{subject}({})", unused(&["x", "y", "z"], &taken, arity)))
        };
        for &rule in rules_for(store, entry.formula) {
            let arguments = match (rule, store.shape(entry.formula)) {
                (RuleName::Ax, _) => None,
                (RuleName::Promote, _) if why_nots + 1 < entries.len() => None,
                (RuleName::Down, _) if why_nots + ups + 1 < entries.len() => None,
                (RuleName::Contract, _) => Some(format!("{u} as {}", unused(&[u], &taken, 2))),
                (RuleName::Promote | RuleName::Down | RuleName::Up | RuleName::Derelict, _) => {
                    opening(u, entry.formula)
                }
                (RuleName::With, Shape::Binary(_, left, right)) => {
                    let second = channel(entry, 1).and_then(|v| opening(v, right));
                    opening(u, left).zip(second).map(|(first, second)| format!("{first} {second}"))
                }
                (RuleName::Exists, _) => Some(format!("{u} with ")),
                _ => Some(u.into()),
            };
            steps.extend(arguments.map(|arguments| format!("{rule} {arguments}{}", branches(rule))));
        }
    }
    steps
}

/// So many names that are not taken: the stems, and then the stems with numbers.
fn unused(stems: &[&str], taken: &FxHashSet<&str>, count: u32) -> String {
    let suffixes = std::iter::once(String::new()).chain((1_u32..).map(|number| number.to_string()));
    let names = suffixes.flat_map(|suffix| stems.iter().map(move |stem| format!("{stem}{suffix}")));
    names.filter(|name| !taken.contains(name.as_str())).take(count as usize).collect::<Vec<_>>().join(" ")
}
