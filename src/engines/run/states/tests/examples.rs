//! Claims that one shortcut is needed to settle, and claims that it would get wrong if it went a little further.

use super::{BUDGET, SEARCH_ONLY, WATCHED};
use crate::engines::run::{Bisimilarity, DeadEnd, Distinction, MustTest, Reachability, Termination, TransitionLabel};
use crate::engines::run::{Budget, bisimilar, must, reduces_in_many_steps, terminates};
use crate::kernel::{Process, Side, Store};
use crate::testing::Fixture;
use itertools::Itertools;

fn processes<const N: usize>(texts: [&str; N]) -> (Store, [Process; N]) {
    let mut fixture = Fixture::default();
    let processes = texts.map(|text| fixture.process(text));
    (fixture.into_tables().store, processes)
}

/// So many copies of a process, with a number for each `#`.
fn many(count: usize, pattern: &str) -> String {
    (0..count).map(|number| pattern.replace('#', &number.to_string())).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_finding_has_its_counterexample() {
    let (store, [growing, choosing, other, late, early]) = processes([
        "!a().('a().1 | 'a().1) | 'a().1",
        "w().1 + a().1 | 'a().1",
        "b().1",
        "a().(b().1 + c().1)",
        "a().b().1 + a().c().1",
    ]);
    let finding = terminates(&store, growing, &BUDGET).unwrap().finding;
    assert!(matches!(&finding, Termination::Grows { path, entry: 0 } if path.len() == 2), "{finding:?}");

    let finding = must(&store, choosing, WATCHED, &SEARCH_ONLY).unwrap().finding;
    assert!(matches!(&finding, MustTest::OutOfReach(path) if path.len() == 2), "{finding:?}");

    let finding = reduces_in_many_steps(&store, [choosing, other], &BUDGET).unwrap().finding;
    let Reachability::Never { ends, .. } = finding else { panic!("{finding:?}") };
    assert!(matches!(ends[..], [(DeadEnd::NameIsMissing, _)]), "{ends:?}");

    let finding = bisimilar(&store, [late, early], &BUDGET).unwrap().finding;
    let Bisimilarity::Distinguished(play) = finding else { panic!("{finding:?}") };
    assert_eq!(play.moves.iter().map(|one| (one.side, one.answers)).collect::<Vec<_>>(), [(Side::Right, 1)]);
    assert!(matches!(play.distinction, Distinction::CanDo(Side::Left, TransitionLabel::Action { .. })), "{play:?}");
}

#[test]
fn a_loop_ends_at_the_state_where_it_is_entered() {
    let (store, [process]) = processes(["c().'a().1 | 'c().1 | !a().'b(x).1 | !b(x).'a().1"]);
    let finding = terminates(&store, process, &SEARCH_ONLY).unwrap().finding;
    assert!(matches!(&finding, Termination::Loops { path, entry: 1 } if path.len() == 4), "{finding:?}");
}

#[test]
fn an_equator_of_one_side_alone_is_named() {
    let (store, sides) = processes(["a = b", "a = b | c = d"]);
    let finding = bisimilar(&store, sides, &BUDGET).unwrap().finding;
    let Bisimilarity::Distinguished(play) = finding else { panic!("{finding:?}") };
    assert!(matches!(play.distinction, Distinction::Unifies(Side::Right, x, y) if x != y), "{play:?}");
}

#[test]
fn must_is_settled() {
    let cases = [
        // Unfolded servers loop for ever, and the other steps still count.
        ("a(x).!a(x).1 | 'a(x).(x = w | !'a<w>) | w().1 | 'w().1".into(), false),
        ("a(x).!a(x).1 | 'a(x).(x = b | !'a<b>) | b().1 | 'b().'w().1".into(), true),
        // The step on the watched channel is independent, and an action is on offer only before it.
        ("(new a)(a().(w().1 | 'w().1) | 'a().1)".into(), false),
        (format!("{} | !k().'w().1 | 'k().1", many(12, "a#().'k().1 | 'a#().1")), true),
        ("!a().('a().1 | 'a().1) | 'a().1 | b().'w().1 | 'b().1".into(), true),
        ("!a().('a().1 | 'a().1) | 'a().1 | c().(w = d | 'a().1)".into(), false),
        ("!a().('a().1 | 'a().1 | 'w().1) | 'a().1".into(), true),
        ("a(x).'x().1 | 'a<w>".into(), true),
        ("a(x).x(y).'y().1 | 'a(z).'z<w>".into(), true),
        // The two prefixes meet only through several equators.
        ("a(x).'x().1 | 'c<w> | k().a = b | 'k().b = c".into(), true),
        ("'c<w> | k().(b = a | d = b) | 'k().c = d | a(x).'x().1".into(), true),
        ("w().1 + a().1 | 'a().1".into(), false),
        // No state is stuck, and each has the action behind a prefix that will never be met.
        ("!a().('a().1 | (new k)k().'c().1) | 'a().1 | c().'w().1".into(), false),
    ];
    for (text, expected) in cases {
        let (store, [process]) = processes([&text as &str]);
        let verdict = must(&store, process, WATCHED, &Budget { states: 400, ..SEARCH_ONLY });
        assert_eq!(verdict.map(|settled| settled.finding.holds()), Ok(expected), "{text}");
    }
}

#[test]
fn a_run_that_the_budget_cuts_short_is_not_forgotten() {
    // One choice fails after some steps. The other stops at once, and so costs nothing more.
    let failing = "c().(!a().1 | 'a().'a().'a().'a().'b().1 | b().b().'w().1)";
    let passing = "c().(w().1 | d().'w().1)";
    for choice in [format!("{failing} + {passing}"), format!("{passing} + {failing}")] {
        let (store, [process]) = processes([&format!("'c().1 | {choice}") as &str]);
        let verdict = |states| must(&store, process, WATCHED, &Budget { states, ..SEARCH_ONLY });
        let answers: Vec<_> = (0..40).map(|states| verdict(states).ok().map(|one| one.finding.holds())).collect();
        assert_eq!(answers.iter().dedup().collect::<Vec<_>>(), [&None, &Some(false)], "{choice}");
    }
}

#[test]
fn terminates_is_settled() {
    let cases = [
        (many(14, "a().'b#().1 | 'a().1"), true),
        (format!("{} | !k().1", many(12, "a#().'k().1 | 'a#().1")), true),
        ("!a().('a().1 | 'a().1) | 'a().1".into(), false),
        ("!a(x).(new y)('a<y> | 'x().1 | !y().1) | 'a<b>".into(), false),
        // A loop of two states, neither of which is found in the other.
        ("!a().'b(x).1 | !b(x).'a().1 | 'a().1".into(), false),
        ("!a().'b().1 | 'a().1 | 'a().1".into(), true),
        // The later state has threads like the earlier one's, under no one substitution.
        ("!a().('b().1 | 'b().1) | 'a().1".into(), true),
    ];
    for (text, expected) in cases {
        let (store, [process]) = processes([&text as &str]);
        let verdict = terminates(&store, process, &Budget { states: 1000, ..SEARCH_ONLY });
        assert_eq!(verdict.map(|settled| settled.finding.holds()), Ok(expected), "{text}");
    }
}

#[test]
fn reduces_is_settled_where_the_states_have_no_end() {
    let growing = "!a().('a().1 | 'a().1)";
    let cases = [
        ("!a().('a().1 | !b().1) | 'a().1".into(), "!a().('a().1 | !b().1) | !b().1".into(), false),
        (format!("{growing} | 'a().b = c"), format!("{growing} | b().c().1"), false),
        (format!("{growing} | 'a().1"), format!("{growing} | b().1"), false),
        (many(12, "a#().1 | 'a#().1"), "1".to_string(), true),
    ];
    for (from, to, expected) in cases {
        let (store, sides) = processes([&from as &str, &to]);
        assert_eq!(
            reduces_in_many_steps(&store, sides, &BUDGET).map(|settled| settled.finding.holds()),
            Ok(expected),
            "{from}"
        );
    }
    // One run ends elsewhere, which shows nothing.
    let (store, sides) = processes([&many(12, "a#().1 | 'a#().1"), "a0().1 | 'a0().1"]);
    assert!(reduces_in_many_steps(&store, sides, &BUDGET).is_err());
}

#[test]
fn bisimilarity_is_settled() {
    let shared = |server: &str, first: &str, second: &str| {
        [
            format!("(new k)({server} | {first} | {second})"),
            format!("(new k)({server} | {first}) | (new k)({server} | {second})"),
        ]
    };
    let pair = |left: &str, right: &str| [left.to_string(), right.to_string()];
    let cases = [
        (pair("!u().(a().1 | b().1)", "!u().(a().b().1 + b().a().1)"), true),
        (pair("x = y | !u().(a().1 | b().1)", "y = x | !u().(a().b().1 + b().a().1)"), true),
        (pair("!u().(a().1 | b().1) | !v().c().1", "!u().(a().b().1 + b().a().1) | !v().(c().1 + c().1)"), true),
        (
            pair("(new k)(!k().(a().1 | b().1) | !u().'k().1)", "(new k)(!k().(a().b().1 + b().a().1) | !u().'k().1)"),
            true,
        ),
        (shared("!k().'c().1", "!a().'k().1", "!b().'k().1"), true),
        // A private server cannot be copied if its channel has another input, is sent away, or serves outputs.
        (shared("!k().1", "a().k().'c().1", "b().'k().1"), false),
        (shared("!k().1", "a().(k().'c().1 + d().1)", "b().'k().1"), false),
        (shared("!k().1", "'a<k>", "'b<k>"), false),
        (shared("!'k().1", "a().'k().'c().1", "b().k().1"), false),
        // Nor if it knows a hidden channel that is no such server.
        (
            pair(
                "(new k s)(!k().s().'c().1 | 's().1 | a().'k().1 | b().'k().1)",
                "(new k s)(!k().s().'c().1 | 's().1 | a().'k().1) | (new k s)(!k().s().'c().1 | 's().1 | b().'k().1)",
            ),
            false,
        ),
        // The clients are the same, and their servers are not.
        (pair("(new k)(!k().'c().1 | a().'k().1)", "(new k)(!k().'d().1 | a().'k().1)"), false),
        (pair("a().(b().1 + c().1)", "a().b().1 + a().c().1"), false),
        (pair("a(x).a(y).x().1", "a(x).a(y).y().1"), false),
        (pair("a().1 | 'b().1", "a().'b().1 + 'b().a().1"), false),
        (pair("a().x = y", "a().1"), false),
        (pair("!a().b().1 | c().1", "!a().d().1 | c().1"), false),
    ];
    for ([left, right], expected) in cases {
        for texts in [[&left as &str, &right], [&right, &left]] {
            let (store, sides) = processes(texts);
            let verdict = bisimilar(&store, sides, &Budget { states: 2000, ..BUDGET });
            assert_eq!(verdict.map(|settled| settled.finding.holds()), Ok(expected), "{left}");
        }
    }
}
