//! Text means what it looks like, and what pieq prints reads back as what it means.

use crate::harness::{Sandbox, verdicts};

#[test]
fn a_comment_ends_at_every_line_separator() {
    for separator in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        let sandbox =
            Sandbox::with(format!("-- a remark{separator}check sigma x == y; -- another{separator}-- a third"));
        assert_eq!(
            sandbox.pieq(&["check", "--format", "json", "a.lla"]).verdicts(),
            ["claim.false 1:25"],
            "{separator:?}"
        );
        sandbox.pieq(&["fmt", "a.lla"]).expect(0);
        assert_eq!(sandbox.read("a.lla"), "-- a remark\ncheck sigma x == y; -- another\n-- a third\n");
    }
}

#[test]
fn an_invisible_character_makes_no_other_name() {
    for invisible in ['\u{34f}', '\u{200b}', '\u{2060}', '\u{3164}', '\u{fe0f}', '\u{feff}', '\u{e0100}'] {
        let text = "check congruent a#(x#y).x#y().1 == a(xy).xy#().1;\ncheck# sigma x# == x;"
            .replace('#', &invisible.to_string());
        assert_eq!(verdicts(text), ["ok"; 2], "{invisible:?}");
    }
}

#[test]
fn a_channel_with_a_bar_is_printed_so_that_it_reads_back() {
    let sandbox = Sandbox::with("process P(a) = a(x).1 | 'a(x).1;\ncheck congruent P(ū) ≡ P(ū);");
    sandbox.pieq(&["check", "a.lla", "--certificate", "a.cert"]).expect(0);
    let printed = sandbox.pieq(&["verify", "a.cert"]).expect(0);
    let side = printed.lines().next().and_then(|line| line.split(" ≡ ").nth(1)).unwrap();
    let claims = format!(
        "process Q(ū) = {side};\ncheck congruent Q(a) ≡ a(x).1 | 'a(x).1;\ncheck not congruent {side} ≡ 'u(x).1 | 'u(x).1;"
    );
    let sandbox = Sandbox::with(claims);
    for option in ["--ascii", "--unicode"] {
        sandbox.pieq(&["fmt", option, "a.lla"]).expect(0);
        assert_eq!(sandbox.pieq(&["check", "a.lla"]).expect(0), "2 ok\n");
    }
}

#[test]
fn exports_set_different_names_differently() {
    let names = ["x1", "x₁", "x12", "x₁₂", "x1₂", "x₁2", "y1", "ū"];
    let entries: String = names.iter().map(|name| format!(", {name} : ?X")).collect();
    let steps: String = names.iter().map(|name| format!("weaken {name}; ")).collect();
    let sandbox = Sandbox::with(format!("atom X : 1; theorem t : ⊢ a : X^, b : X{entries} proof {steps} ax a b qed"));
    let export = |format| sandbox.pieq(&["export", "a.lla", "t", "--to", format]).expect(0);
    let latex = export("latex");
    for name in [r"\mathit{x1}", "x_{1}", r"\mathit{x12}", "x_{12}", r"\mathit{x1}_{2}", r"\mathit{x{}_12}", "y_{1}"] {
        assert!(latex.contains(&format!("{name} :")), "{name}\n{latex}");
    }
    for (format, element) in [("svg", "tspan"), ("html", "i")] {
        let page = export(format);
        for name in [">x1</> ", ">x</>₁ ", ">x12</> ", ">x</>₁₂ ", ">x1</>₂ ", ">x₁2</> ", ">y</>₁ ", ">u[0304]</> "]
        {
            assert!(page.contains(&name.replace("</>", &format!("</{element}>"))), "{name} in {format}");
        }
    }
}

#[test]
fn a_goal_shows_no_abbreviation_that_a_variable_hides() {
    let text = "type A; type T = A → A; term id = λx. x; term constant = λy. id;
        typing one : f : T ⊢ f : ∀T. T proof gen; todo qed
        typing two : ⊢ λid. constant : A proof todo qed
        typing three : id : A ⊢ constant : A → T proof abs; todo qed
        atom X, Y : 1; formula K(A, B) = !A; formula Unused = K(X, Y);
        theorem four : ⊢ x : !X proof todo qed";
    let results = Sandbox::with(text).pieq(&["check", "--format", "json", "a.lla"]).objects();
    let goals: Vec<_> = results.iter().map(|result| result["facts"][0]["value"].as_str().unwrap()).collect();
    assert_eq!(goals, ["f : A → A ⊢ f : T", "⊢ λid. constant : A", "id : A, y : A ⊢ λx. x : T", "⊢ x : !X"]);
}
