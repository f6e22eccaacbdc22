//! Under a cap on memory, and without one. Only Linux tells a program its cap.
#![cfg(target_os = "linux")]

use crate::harness::{Output, Sandbox, nested};

fn capped(sandbox: &Sandbox, megabytes: u32, arguments: &[&str]) -> Output {
    Output::of(&mut sandbox.capped_command(megabytes, arguments))
}

#[test]
fn a_file_of_many_items_checks_under_any_cap_that_holds_it() {
    let sandbox = Sandbox::with("check sigma x == x;\n".repeat(14_000));
    for megabytes in [260, 300, 1040, 1055, 1070, 1100] {
        assert_eq!(capped(&sandbox, megabytes, &["check", "a.lla"]).expect(0), "14000 ok\n", "{megabytes} MB");
    }
}

#[test]
fn an_item_that_is_too_deep_for_the_cap_is_a_limit_and_the_next_is_checked() {
    let sandbox =
        Sandbox::with(format!("atom X : 1;\nformula F = {};\ncheck sigma x == x;", nested("!(", "X", ")", 200_000)));
    assert_eq!(capped(&sandbox, 400, &["check", "--format", "json", "a.lla"]).verdicts(), ["limit.memory 2:1", "ok"]);
}

#[test]
fn a_short_item_that_grows_in_depth_is_a_limit() {
    let mut text = "process P0(x) = x().1;".to_string();
    for level in 0..40_000 {
        text += &format!("process P{}(x) = {}P{level}(x);", level + 1, "x().".repeat(12));
    }
    let sandbox = Sandbox::with(format!("{text}\ncheck congruent P40000(a) == 1;"));
    // The first line fits under the least of these caps, so no thread may crowd it out under a greater one.
    for megabytes in [340, 380, 420] {
        let output = capped(&sandbox, megabytes, &["check", "--format", "json", "a.lla"]);
        assert_eq!(output.verdicts(), ["limit.memory 2:1"], "{megabytes} MB");
    }
}

#[test]
fn one_table_that_doubles_is_a_limit_wherever_the_cap_falls() {
    let mut text = "process P0(x) = x().1;".to_string();
    for level in 0..21 {
        text += &format!("process P{}(x) = P{level}(x) | P{level}(x);", level + 1);
    }
    let sandbox = Sandbox::with(format!("{text}\ncheck congruent P21(a) == 1;"));
    for megabytes in (200..500).step_by(25) {
        let output = capped(&sandbox, megabytes, &["check", "--format", "json", "a.lla"]);
        assert_eq!(output.verdicts(), ["limit.memory 2:1"], "{megabytes} MB");
    }
}

#[test]
fn a_run_that_outgrows_the_cap_is_a_limit() {
    let arguments =
        ["run", "!a().('a().1 | 'b().1 | 'b().1) | 'a().1", "--run-memory", "2000", "--run-steps", "1000000000"];
    let output = capped(&Sandbox::new(), 200, &arguments);
    assert!(output.status == 1 && output.stderr.starts_with("error[limit.memory]"), "{output:?}");
}
