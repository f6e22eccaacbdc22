//! Tests of search.

use crate::harness::{Sandbox, verdicts};

const DECLARATIONS: &str = "atom X, Y : 1; atom P, Q : 2; type A, B;\n";

/// Each case is one line of items, with the verdict on its last: `ok`, or a code and the text that it points at.
#[track_caller]
fn expect(cases: &[(&str, &str, &str)]) {
    for &(items, code, place) in cases {
        let column = items.rfind(place).map_or(0, |offset| items[..offset].chars().count() + 1);
        let expected = if code == "ok" { code.to_string() } else { format!("{code} 2:{column}") };
        let mut found = verdicts(format!("{DECLARATIONS}{items}"));
        assert_eq!(found.pop(), Some(expected), "{items}");
        assert!(found.iter().all(|verdict| verdict == "ok"), "{items}: {found:?}");
    }
}

fn expect_of_auto(code: &str, statements: &[&str]) {
    for statement in statements {
        expect(&[(&format!("theorem t : {statement} proof auto qed"), code, "auto")]);
    }
}

#[test]
fn auto_proves() {
    expect_of_auto(
        "ok",
        &[
            "|- X + Y -o X + Y",
            "|- X^, Y^, down (X * Y) & down (Y * X)",
            "|- !X -o down X * down X",
            "|- (forall Z:2. Z -o Z) -o X * Y -o Y * X",
            "|- X^, Y^, exists Z:2. Z",
            "|- (exists U:1. forall V:1. U * V) -o forall V:1. exists U:1. V * U",
            "|- !(forall U:1 V:1. U * V -o V * U) -o X * (!Y * !P) -o (!P * !Y) * X",
            "|- (forall U:1 V:1 W:1. (U -o V) -o (V -o W) -o U -o W) -o (X -o Y) -o (Y -o !P) -o X -o !P",
            "|- X /\\ Y -o Y /\\ X",
            "|- !X /\\ !Y -o !X /\\ !(X \\/ Y)",
            "|- (nu S:1. !(X * !S)) -o X * X",
            "|- X -o mu N:1. up (up X + up N)",
        ],
    );
}

#[test]
fn auto_refutes() {
    expect_of_auto(
        "lla.auto",
        &[
            "|- X^, down X",
            "|- up X^, !X",
            "|- X^, X + Y",
            "|- X -o X * X",
            "|- ?(!X * X^), X",
            "|- !(!X -o Y) -o !(!Y -o X) -o X",
            "|- X -o forall Z:1. Z",
            "|- mu L:1. up L",
        ],
    );
}

#[test]
fn auto_follows_the_stated_process() {
    expect_of_auto(
        "ok",
        &[
            "u = v |- u : up X^, v : down X",
            "v(y).'u<y> |- u : up X^, v : down X",
            "a = d | b = c |- a : X^, b : X^, c d : X * X",
            "'u(a).'u(b).(a = y | b = x) |- u : ?X^, x y : X * X",
            "'u<x> | 'v<y> |- u : ?X^, v : ?X^, x y : X * X",
            "x = u | !y(z).'u<z> |- u : ?X^, x y : !X * !X",
            "'v<x> |- x : X^, u v : up X + up X",
            "[[\\x. x]]^(!?, ?)(u) |- u : ?(!?P -o ?P)",
        ],
    );
    expect_of_auto(
        "lla.auto",
        &["1 |- x : X^, y : X", "!v(y).'u<y> |- u : up X^, v : down X", "x = y | y = u |- x : X^, y : X, u : ?X"],
    );
}

#[test]
fn auto_in_a_branch_follows_the_stated_process() {
    expect(&[
        ("theorem t : 'w(z).v(y).'z<y> |- w : up up X^, v : down X proof up w(z); auto qed", "ok", ""),
        (
            "theorem t : !v(y).'u<y> |- u : ?X^, v : !X proof cut c : !X { show |- u : ?X^, c : !X; auto } { show |- c : ?X^, v : !X; auto } qed",
            "ok",
            "",
        ),
        (
            "theorem t : (new c)(!c(x).'u<x> | !v(y).'c<y>) |- u : ?X^, v : !X \
             proof cut c : !X { show |- u : ?X^, c : !X; auto } { show |- c : ?X^, v : !X; auto } qed",
            "ok",
            "",
        ),
        ("theorem t : 'w(z).z = z |- w : up up X^, v : down X proof up w(z); auto qed", "lla.auto", "auto"),
        ("theorem t : w = v |- w : up X^, v : down X proof down v(z); auto qed", "lla.process", "w = v"),
    ]);
}

#[test]
fn a_search_that_runs_out_names_its_flag() {
    let sandbox = Sandbox::with(format!("{DECLARATIONS}theorem t : |- X * Y -o Y * X proof auto qed"));
    assert_eq!(
        sandbox.pieq(&["check", "--format", "json", "--search-steps", "2", "a.lla"]).verdicts(),
        ["search.unknown 2:37"]
    );
    assert!(sandbox.pieq(&["check", "--search-steps", "2", "a.lla"]).expect(1).contains("--search-steps"));
}

#[test]
fn infer_shows_the_two_types_that_clash() {
    let typing = "typing t : f : A -> A, b : B |- f (f b) : A proof infer qed";
    expect(&[
        (typing, "lm.infer", "infer"),
        ("typing t : |- \\x. x : forall X. X -> forall Y. Y proof infer qed", "lm.infer", "infer"),
        ("typing t : a : A |- (\\x y. x) a : forall X. X -> X proof infer qed", "lm.infer", "infer"),
    ]);
    let report = Sandbox::with(format!("{DECLARATIONS}{typing}")).pieq(&["check", "a.lla"]).expect(1);
    let words = report.split_whitespace().collect::<Vec<_>>().join(" ").replace(" :", "").replace(": ", " ");
    assert!(["`b` cannot", "its type B", "needed A"].iter().all(|part| words.contains(part)), "{report}");
}

#[test]
fn subtyping_finds_witnesses_and_refutes() {
    let claims = [
        "subtype forall Z:1. Z -o Z -o Z <= X -o Y -o X \\/ Y",
        "subtype forall Z:1. Z * Z^ * Z <= X * (X /\\ Y)^ * Y",
        "subtype forall Z:1. !(Z * X) <= !(forall W:1. W * X)",
        "subtype exists U:1. forall V:1. U * V <= forall V:1. exists U:1. U * V",
        "subtype forall Z:1. Z * Z^ <= (mu L:1. !L) * (!(mu L:1. !L))^",
        "subtype mu L:1. X \\/ L <= X",
        "subtype mu U:1. nu V:1. !(U * V) <= nu V:1. mu U:1. !(U * V)",
        "subtype mu U:1. mu V:1. !(U * V) <= mu W:1. !(W * W)",
        "subtype mu W:1. !(W * W) <= mu U:1. mu V:1. !(U * V)",
        "subtype types mu L. (A /\\ B) + A * L <= mu L. A + A * (B + A * L)",
        "not subtype forall V:1. exists U:1. U * V^ * U^ * V <= exists U:1. forall V:1. U * V^ * U^ * V",
        "not subtype forall Z:1. !(Z * Z^) <= !(forall W:1. W * W^)",
        "not subtype forall Z:1. Z -o Z <= Y -o X",
        "not subtype X /\\ (Y \\/ !X) <= (X /\\ Y) \\/ (X /\\ !X)",
        "not subtype nu L:1. !L <= mu L:1. !L",
        "not subtype types (A -> B) /\\ (A -> A) <= A -> B /\\ A",
        "not subtype types mu L. A + L <= mu L. B + L",
    ];
    let text: String = claims.iter().map(|claim| format!("check {claim};\n")).collect();
    assert_eq!(verdicts(format!("{DECLARATIONS}{text}")), vec!["ok"; claims.len()]);
}

#[test]
fn reflect_undoes_translate() {
    let typings = [
        ("f : A -> B -> B, a : A |- \\b. (\\g. (\\c. g (g c)) b) (f a) : B -> B", "infer", "simple"),
        ("a : A |- (\\x. a) (\\y z. y) : A", "app A -> (B -> B) -> A { infer } { infer }", "simple"),
        ("s : A + B |- case s of { inl x -> mu d [k] x | inr y -> (y, y) } : B * B | k : A", "infer", "(!?, ?)"),
        ("a : A, b : B |- (\\i. (i a, i b)) (\\x. x) : A * B", "app forall X. X -> X { infer } { infer }", "(!, ?!)"),
    ];
    for (judgement, proof, by) in typings {
        let items = format!(
            "typing t : {judgement} proof {proof} qed translate t by {by} as m; reflect m by {by} as r; translate r by {by} as n;"
        );
        expect(&[(&items, "ok", "")]);
    }
}

#[test]
fn reflect_takes_a_quantified_type_from_the_derivation() {
    let term = "(\\i. (i a, i b)) (\\x. x)";
    let by = "(!, !)";
    let items = format!(
        "typing t : a : A, b : B |- {term} : A * B proof app forall X. X -> X {{ infer }} {{ infer }} qed translate t by {by} as m; \
         theorem h : [[{term}]]^{by}(u) |- a : ?P^, b : ?Q^, u : !(!P * !Q) proof use m(a b u) qed reflect h by {by} as r;"
    );
    expect(&[(&items, "ok", "")]);
}

#[test]
fn reflect_refuses_what_is_no_image() {
    expect(&[
        ("theorem t : |- x : X^, y : X proof auto qed reflect t by simple as r;", "reflect.image", "t by"),
        ("theorem t : |- x : ?P^, u : !P proof auto qed reflect t by (!, !) as r;", "reflect.image", "t by"),
        (
            "theorem t : [[x]]^(!, !)(u) |- x : ?X^, u : !X proof auto qed reflect t by (!, !) as r;",
            "reflect.image",
            "t by",
        ),
        (
            "theorem t : 'f(a b).(!a(z).'x<z> | b = y) |- f : ?(!X -o X)^, x y : !X -o X proof auto qed reflect t by simple as r;",
            "reflect.image",
            "t by",
        ),
    ]);
}

#[test]
fn expand_shows_the_steps() {
    let sandbox = Sandbox::with(format!("{DECLARATIONS}typing t : |- \\x y. x : A -> B -> A proof abs; infer qed"));
    assert!(sandbox.pieq(&["check", "--expand", "a.lla"]).expect(0).contains("abs; var"));
}

#[test]
fn what_prove_prints_checks_again() {
    let doubling: Vec<_> = (0..30).map(|link| format!("?(!X{link} * !X{link} * X{}^)", link + 1)).collect();
    let doubling = format!("?X0^, {}, X30", doubling.join(", "));
    let general = format!("|- forall X0:1. {}", doubling.replace(',', " |"));
    let sequents = [
        &format!("|- {doubling}"),
        &general,
        "|- x y : P^, a b : P",
        "v(y).'u<y> |- u : up X^, v : down X",
        "|- () : O, u : up O^",
    ];
    for sequent in sequents {
        let theorem = Sandbox::new().pieq(&["prove", sequent]).expect(0);
        let found = verdicts(&theorem);
        assert!(
            !theorem.contains("auto") && !found.is_empty() && found.iter().all(|verdict| verdict == "ok"),
            "{theorem}\n{found:?}"
        );
    }
    assert!(Sandbox::new().pieq(&["prove", "|- X, X"]).stderr.contains("lla.auto"));
}
