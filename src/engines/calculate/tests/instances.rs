//! What is said of every instance is held against random instances, which are written out as plain claims.

use super::{FOREIGN, Leaves, NAMES, UNKNOWNS, process, renaming, surrounding};
use crate::engines::run::Budget;
use crate::language::elaborate::Options;
use crate::language::report::Status;
use crate::testing::{Fixture, Generator, for_seeds};

const INSTANCES: usize = 3;

/// That of the last item. All the others must be right.
fn status(text: &str) -> Status {
    let mut fixture =
        Fixture::with_options(Options { run: Budget { states: 400, ..Budget::default() }, ..Options::default() });
    let mut outcomes = fixture.outcomes("", text);
    let last = outcomes.pop().unwrap();
    assert!(outcomes.iter().all(|outcome| outcome.status() == Status::Ok), "{text}");
    let is_a_verdict = |code: String| ["claim.false", "calc.step", "search.unknown"].contains(&&*code);
    let mut faults = last.faults.iter().filter(|fault| fault.status() != Status::Ok);
    assert!(faults.all(|fault| is_a_verdict(fault.code.to_string())), "{text}\n{:?}", last.faults);
    last.status()
}

fn for_all(item: &str) -> Status {
    status(&format!("{UNKNOWNS} {}", item.replace(FOREIGN, "")))
}

/// The foreign name is `f`.
fn for_instance([p, q, r]: &[String; 3], item: &str) -> Status {
    let definitions = format!("process p(x f) = {p}; process q(x y f) = {q}; process r(f) = {r};");
    status(&format!("{definitions} {}", item.replace(FOREIGN, " f")))
}

fn random_instance(g: &mut Generator) -> [String; 3] {
    [&["x", "f"][..], &["x", "y", "f"], &["f"]].map(|names| process(g, names, Leaves::Concrete, 2))
}

/// The unknowns show who they are, and their channels.
fn telling_instance() -> [String; 3] {
    ["'f<x f f>", "'f<x y f f>", "'f<f f f f f>"].map(String::from)
}

/// A claim that is a law, if its random names allow it.
fn nearly_a_law(g: &mut Generator) -> String {
    let [a, b] = [(); 2].map(|()| process(g, &NAMES, Leaves::WithUnknowns, 1));
    let [x, y, z] = [(); 3].map(|()| g.pick(&NAMES));
    let (claim, relation, left, right) = match g.rng.u32(..8) {
        0 => ("congruent", "≡", format!("(new {x})({a} | {b})"), format!("{a} | (new {x}) {b}")),
        1 => ("congruent", "≡", format!("{x} = {y} | {a}"), format!("{x} = {y} | {a}[{z}/{x}]")),
        2 => ("congruent", "≡", format!("!{x}({y}).{a}"), format!("{x}({y}).({a} | !{x}({y}).{a})")),
        3 => ("bisimilar", "≅", format!("(new {x})({a} | !{y}({z}).{b})"), format!("(new {x}) {a}")),
        4 => ("bisimilar", "≅", format!("(new {x} {y})({x}().{a} | '{y}().1 | {b})"), format!("(new {x} {y}) {b}")),
        5 => ("bisimilar", "≅", format!("{a} | (new {x})({x}().{b} + {y}().1)"), a.clone()),
        6 => return format!("reduces {x}({z}).{a} | '{y}({z}).{b} → (new {z})({a} | {b})"),
        _ => return format!("reduces {x}().{y}().{a} | '{x}().'{z}().1 | {b} →* {a} | {b}"),
    };
    let around = surrounding(g, Leaves::WithUnknowns);
    format!("{claim} {} {relation} {}", around.replace('□', &left), around.replace('□', &right))
}

#[test]
fn a_claim_with_unknowns_holds_of_its_instances_and_a_denied_one_fails_of_some() {
    let [mut accepted, mut denied] = [0; 2];
    let seeds = for_seeds(160, |g| {
        let claim = nearly_a_law(g);
        let item = format!("check {claim};");
        if for_all(&item) == Status::Ok {
            accepted += 1;
            for _ in 0..INSTANCES {
                let instance = random_instance(g);
                // The search for a bisimulation may give up.
                let status = for_instance(&instance, &item);
                let may_give_up = claim.starts_with("bisimilar") && status == Status::Unknown;
                assert!(status == Status::Ok || may_give_up, "{item}\n{instance:?}");
            }
        } else if for_all(&format!("check not {claim};")) == Status::Ok {
            denied += 1;
            assert_ne!(for_instance(&telling_instance(), &item), Status::Ok, "{item}");
        }
    });
    assert!(accepted > seeds / 4 && denied > seeds / 8, "{accepted} and {denied} of {seeds}");
}

#[test]
fn a_calculation_holds_of_the_instances_of_its_hypothesis() {
    let [mut accepted, mut refuted] = [0; 2];
    let seeds = for_seeds(80, |g| {
        let known = process(g, &NAMES, Leaves::WithUnknowns, 2);
        let (relation, claim, extra) = g.pick(&[("≡", "congruent", "1"), ("≅", "bisimilar", "(new z) !z().'x<>")]);
        let around = surrounding(g, Leaves::WithUnknowns);
        let first = renaming(g);
        let second = if g.rng.bool() { first.clone() } else { renaming(g) };
        let call = format!("h(x y z w{FOREIGN})");
        let left = around.replace('□', &format!("{known}{first}"));
        let right = around.replace('□', &format!("{call}{second}"));
        let step = format!("{left} {relation} {right}");
        let plain = format!("process h(x y z w f) = {known} | {extra}; check {claim} {step};");
        match for_all(&format!("process h(x y z w); calc c : from {known} {relation} {call} to {step};")) {
            Status::Ok => {
                accepted += 1;
                for _ in 0..INSTANCES {
                    assert_ne!(for_instance(&random_instance(g), &plain), Status::Error, "{plain}");
                }
            }
            Status::Error => {
                refuted += 1;
                assert_ne!(for_instance(&telling_instance(), &plain), Status::Ok, "{plain}");
            }
            Status::Unknown | Status::Incomplete => assert_ne!(first, second, "{plain}"),
        }
    });
    assert!(accepted > seeds / 3 && refuted > seeds / 10, "{accepted} and {refuted} of {seeds}");
}

fn term(g: &mut Generator, leaves: &[&str], depth: u32) -> String {
    match g.rng.u32(..if depth == 0 { 1 } else { 4 }) {
        0 => g.pick(leaves).into(),
        1 => format!("(λ{}. {})", g.pick(&NAMES), term(g, leaves, depth - 1)),
        _ => format!("({} {})", term(g, leaves, depth - 1), term(g, leaves, depth - 1)),
    }
}

#[test]
fn a_claim_with_unknown_terms_holds_of_its_instances() {
    let [mut accepted, mut denied] = [0; 2];
    let seeds = for_seeds(120, |g| {
        let [a, b, c] = [(); 3].map(|()| term(g, &["M", "N", "P", "x", "y"], 1));
        let [x, y] = [(); 2].map(|()| g.pick(&NAMES));
        let claim = match g.rng.u32(..3) {
            0 => format!("sigma (λ{x}. {a}) {b} {c} ≡ (λ{x}. {a} {c}) {b}"),
            1 => format!("sigma (λ{x}. λ{y}. {a}) {b} ≡ λ{y}. (λ{x}. {a}) {b}"),
            _ => format!("congruent ⟦λ{x}. {a}⟧^(!, ?!)(u) ≡ [?!]u({y} v).⟦{a}⟧^(!, ?!)(v)"),
        };
        let plain =
            |[m, n, p]: [&str; 3]| status(&format!("check {};", claim.replace('M', m).replace('N', n).replace('P', p)));
        if status(&format!("term M(x), N(x y), P; check {claim};")) == Status::Ok {
            accepted += 1;
            for _ in 0..INSTANCES {
                let terms = [&["x", "f"][..], &["x", "y", "f"], &["f"]].map(|leaves| term(g, leaves, 2));
                assert_eq!(plain(terms.each_ref().map(String::as_str)), Status::Ok, "{claim}\n{terms:?}");
            }
        } else {
            denied += 1;
            assert_eq!(plain(["(f x)", "(g x y)", "h"]), Status::Error, "{claim}");
        }
    });
    assert!(accepted > seeds / 4 && denied > seeds / 4, "{accepted} and {denied} of {seeds}");
}
