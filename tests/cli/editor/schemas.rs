//! The editor on unknowns, rules, calculations and families of pairs.

use super::{Editor, edited, list, start, text};
use crate::harness::Sandbox;
use serde_json::{Value, json};

const UNKNOWNS: &str = "context Γ, Δ; atom A, B, F(A) : 1; type S, T(Z); process p(x y), q(); term M(x | a);\n";
const JOIN: &str = "rule join : from r ⊢ Γ, x : A from s ⊢ Δ, y : B to ⊢ Γ, Δ, x y : A ⊗ B\n";
const JOINED: &str = "proof tensor x { premise 1 } { premise 2 } qed\n";
const LAMBDA: &str = "rule lambda : from Γ, x : S ⊢ N : S to Γ ⊢ λx. N : S → S\n";
/// Its `protocol` fails for the second pair alone.
const FAMILY: &str = "for (γ, δ) in (!, ↑), (!, ↓), (!, ?) {\n";
const CALL: &str = "theorem call : ⊢ u : [δ]A, y : A^\n";

#[test]
fn hover_shows_unknowns_rules_and_calculations() {
    let mut editor = Editor::new();
    let declarations = [
        ("Γ", "context Γ"),
        ("F", "atom F(A) : 1"),
        ("T", "type T(Z)"),
        ("p(", "process p(x y)"),
        ("M", "term M(x | a)"),
    ];
    for (name, declaration) in declarations {
        assert_eq!(editor.hover(&UNKNOWNS.replace(name, &format!("¦{name}"))), declaration);
    }
    let mut hover = |marked: &str| editor.hover(&format!("{UNKNOWNS}{marked}"));
    let join = JOIN.replace("join", "jo¦in");
    assert_eq!(
        hover(&format!("{join}{JOINED}")),
        "rule join : from r ⊢ Γ, x : A from s ⊢ Δ, y : B to r | s ⊢ Γ, Δ, x y : A ⊗ B"
    );
    assert_eq!(
        hover(&format!("{join}proof todo qed")),
        "rule join : from ⊢ Γ, x : A from ⊢ Δ, y : B to ⊢ Γ, Δ, x y : A ⊗ B"
    );
    let lambda = format!("{LAMBDA}proof abs; premise qed translate ¦lambda by (!?, ?) as step;");
    assert_eq!(hover(&lambda), LAMBDA.trim_end());
    assert_eq!(hover("calc c : q | 1 ≡ 1 | q ≅ q; calc d : q ≅ q by ¦c;"), "calc c : q | 1 ≅ q");
    assert_eq!(hover("calc ¦c : from q ≅ 1 to q | q ≅ q ≅ 1;"), "calc c : from q ≅ 1 to q | q ≅ 1");
    assert_eq!(hover("calc ¦c : a().q | 'a().1 → q | 1 ≡ q;"), "calc c : a().q | 'a().1 → q | 1 ≡ q");
    // The process of a premise hides the unknown of the file.
    assert_eq!(hover("rule same : from p ⊢ z : A to ¦p ⊢ z : A proof premise qed"), "process p(z)");
}

#[test]
fn hover_shows_the_goals_of_a_rule() {
    let mut editor = Editor::new();
    let mut hover = |marked: &str| editor.hover(&format!("{UNKNOWNS}{marked}"));
    assert_eq!(hover(&format!("{JOIN}{}", JOINED.replace("premise 2", "¦premise 2"))), "goal\n⊢ Δ, y : B");
    assert_eq!(hover(&format!("{LAMBDA}proof abs; ¦")), "goal\nΓ, x : S ⊢ N : S");
    let user = format!("{JOIN}{JOINED}theorem t : ⊢ a b : A ⊗ B, c : A^, d : B^ proof use join(a b)");
    assert_eq!(hover(&format!("{user} {{ ax a c }} {{ ¦")), "goal\n⊢ d : B^⊥, b : B");
    for rest in ["", " } qed"] {
        assert!(hover(&format!("{user} {{ ¦{rest}")).contains("a : A"), "{rest}");
    }
}

#[test]
fn hover_in_a_family_is_for_the_pair_that_fails_or_else_the_first() {
    let mut editor = Editor::new();
    let mut hover = |marked: &str| editor.hover(&format!("{UNKNOWNS}{FAMILY}{marked}"));
    assert_eq!(hover(&format!("{CALL}proof ¦todo qed }}")), "goal, for `(γ, δ) = (!, ↑)`\n⊢ u : ↑A, y : A^⊥");
    let failing = format!("{CALL}proof ¦protocol [δ] u(x); ax x y qed }}");
    assert_eq!(hover(&failing), "goal, for `(γ, δ) = (!, ↓)`\n⊢ u : ↓A, y : A^⊥");
    assert_eq!(hover("formula G = [¦δ]A; }"), "for `(γ, δ) = (!, ↑)`\n[δ] = [↑]");
    assert_eq!(hover("formula G = [δ]¦A; }"), "atom A : 1");
    assert_eq!(
        hover("formula G = [δ]A; for (ε, ζ) in (!, ?) { theorem t : ⊢ u : G, v : [ζ]A proof ¦"),
        "goal, for `(γ, δ) = (!, ↑), (ε, ζ) = (!, ?)`\n⊢ u : G, v : ?A"
    );
}

#[test]
fn a_family_hides_its_names_from_what_follows() {
    let mut editor = Editor::new();
    let closed = format!("{UNKNOWNS}{FAMILY}theorem t : ⊢ x : A, y : A^ proof ax x y qed }}\n");
    assert_eq!(editor.completions(&format!("{closed}theorem s : ⊢ proof use ¦")), [""; 0]);
    assert_eq!(editor.hover(&format!("{closed}check terminates ¦t(x y);")), "");
    let again = format!("{closed}{FAMILY}theorem t : ⊢ proof todo qed\ntheorem s : ⊢ proof use ¦t() qed }}");
    assert_eq!(start(&editor.ask("definition", &again)["range"]), "4:8");
    assert_eq!(editor.completions(&again), ["t"]);
    // The claim is left out of the check, and the item before it has no end.
    let unended = format!("atom X :\ncheck sigma x ≡ x;\n{FAMILY}check valid classical (γ, ¦δ); }}");
    assert!(editor.hover(&unended).contains("[δ] = "));
}

#[test]
fn definitions_of_words_contexts_and_premises() {
    let mut editor = Editor::new();
    let mut place = |marked: &str| start(&editor.ask("definition", &format!("{UNKNOWNS}{marked}"))["range"]);
    assert_eq!(place(&format!("{FAMILY}formula G = [¦δ]A; }}")), "1:8");
    assert_eq!(place("for (γ, δ) in (!, !) { check congruent [γ ¦δ']u<x> ≡ 1; }"), "1:8");
    assert_eq!(place(&format!("{}{JOINED}", JOIN.replace("Δ, x y", "¦Δ, x y"))), "0:11");
    assert_eq!(place(&format!("{}proof todo qed", LAMBDA.replace("λx. N", "λx. ¦N"))), "1:30");
    assert_eq!(place("calc c : q ≡ q;\ncalc d : q ≅ q by ¦c;"), "1:5");
}

#[test]
fn completion_offers_each_keyword_where_it_is_expected() {
    let mut editor = Editor::new();
    for before in ["", "type A;", FAMILY, "for (γ, δ) in (!, !) { }", "rule r : to ⊢ proof todo qed;"] {
        let offered = editor.completions(&format!("{before} ¦"));
        for keyword in ["rule", "calc", "for", "context", "process"] {
            assert!(offered.contains(&keyword.into()), "{keyword} after {before}");
        }
    }
    let places: [(&str, &[&str]); 11] = [
        ("rule r : ¦", &["from", "to"]),
        ("rule r : from p ⊢ x : A t¦", &["to", "from"]),
        ("rule r : from p ⊢ x : ¦", &[]),
        ("rule r : to ⊢ x : A ¦", &["proof", "derivation", "with"]),
        ("rule r : to ⊢ x : A with X, Y f¦", &["fresh"]),
        ("rule r : to ⊢ x : A with X fresh ¦", &["proof", "derivation"]),
        ("calc c : ¦", &["from"]),
        ("calc c : from p ≅ q ¦", &["to", "from"]),
        ("calc c : p ≅ q ¦", &["by"]),
        ("for (γ, δ) in ¦", &["classical", "intuitionistic", "left", "right"]),
        ("for (γ, δ) in left ¦", &["classical", "intuitionistic"]),
    ];
    for (marked, keywords) in places {
        assert_eq!(editor.completions(marked), keywords, "{marked}");
    }
}

#[test]
fn completion_offers_what_can_be_cited() {
    let mut editor = Editor::new();
    let calculations = "calc same : q ≡ q; calc runs : q →* q; calc supposed : from q ≅ 1 to q ≅ 1;\n";
    let mut offered = |marked: &str| editor.completions(&format!("{UNKNOWNS}{calculations}{JOIN}{JOINED}{marked}"));
    assert_eq!(offered("calc c : q ≅ q by ¦"), ["same"]);
    assert_eq!(offered("calc c : q ≅ q by runs, s¦;"), ["same"]);
    assert_eq!(offered("theorem t : ⊢ proof use ¦"), ["join"]);
    let mut rules = |head: &str| {
        let all = offered(&format!("{head} derivation 1. ⊢ by ¦"));
        ["premise", "rename", "abs"].map(|rule| all.contains(&rule.into()))
    };
    assert_eq!(rules("rule r : to ⊢ x : A"), [true, true, false]);
    assert_eq!(rules(LAMBDA), [true, false, true]);
    assert_eq!(rules("theorem t : ⊢"), [false, true, false]);
}

#[test]
fn completion_offers_a_premise_only_where_it_closes_the_goal() {
    let mut editor = Editor::new();
    let mut fitting = |marked: &str| {
        let all = editor.completions(&format!("{UNKNOWNS}{marked}"));
        all.into_iter().take_while(|step| step != "auto" && step != "infer").collect::<Vec<_>>()
    };
    assert_eq!(fitting(&format!("{JOIN}proof ¦")), ["tensor x { todo } { todo }"]);
    assert_eq!(fitting(&format!("{JOIN}proof tensor x {{ premise 1 }} {{ ¦")), ["premise 2"]);
    assert_eq!(fitting(&format!("{LAMBDA}proof ¦")), ["abs"]);
    assert_eq!(fitting(&format!("{LAMBDA}proof abs; p¦")), ["premise"]);
    assert_eq!(fitting("rule r : from ⊢ x : A to ⊢ ?Γ, x : A proof ¦"), ["weaken Γ"]);
    assert_eq!(fitting("rule r : from ⊢ x : A to ⊢ ?Γ, x : A proof weaken Γ; ¦"), ["premise"]);
    assert_eq!(fitting(&format!("{FAMILY}{CALL}proof ¦\n}}")), ["protocol [δ] u(x)", "up u(x)"]);
}

#[test]
fn a_fault_in_a_family_stands_on_its_step_and_names_its_pair() {
    let mut editor = Editor::new();
    let version = editor.write("a.lla", &format!("{UNKNOWNS}{FAMILY}{CALL}proof protocol [δ] u(x); ax x y qed }}"));
    let published = editor.receive()["params"].take();
    assert!(text(&published["diagnostics"][0]["message"]).contains("for (γ, δ) = (!, ↓)"), "{published}");
    editor.published.push(published);
    assert_eq!(editor.diagnostics(version), ["lla.context 3:6"]);
}

#[test]
fn a_search_in_a_family_is_replaced_only_by_steps_that_serve_all_pairs() {
    let mut editor = Editor::new();
    let family = format!("{UNKNOWNS}for (γ, δ) in (!, ↑), (!, ?) {{\n");
    let marked = format!("{family}theorem t : ⊢ x y : A ⊸ A proof au¦to qed }}");
    let actions = editor.ask("codeAction", &marked);
    let result = edited(&marked, &actions[0]["edit"]["changes"][text(&editor.uri("a.lla"))]);
    assert!(!result.contains("auto"), "{result}");
    Sandbox::with(&result).pieq(&["check", "a.lla"]).expect(0);
    let differing = format!("{family}{CALL}proof au¦to qed }}");
    Sandbox::with(differing.replace('¦', "")).pieq(&["check", "a.lla"]).expect(0);
    assert_eq!(editor.ask("codeAction", &differing), json!([]));
}

#[test]
fn the_outline_has_the_items_of_a_family_inside_it() {
    fn show(symbols: &Value) -> String {
        let one = |symbol: &Value| match symbol.get("children") {
            Some(children) => format!("{} {{{}}}", text(&symbol["name"]), show(children)),
            None => text(&symbol["name"]),
        };
        list(symbols).map(one).collect::<Vec<_>>().join("; ")
    }
    let mut editor = Editor::new();
    let nested = "context Γ; for (γ, δ) in classical 2 { calc c : 1 ≡ 1; for (ε, ζ) in m { rule r : } } term M;";
    let outline = editor.ask("documentSymbol", nested);
    assert_eq!(show(&outline), "Γ; (γ, δ) in classical 2 {c; (ε, ζ) in m {r}}; M");
    assert_eq!(outline[1]["range"]["end"]["character"], nested.chars().count() - " term M;".len());
    let deep = editor.ask("documentSymbol", &"for (a, b) in m {".repeat(200));
    assert_eq!(show(&deep).matches(" in m").count(), 200);
}

#[test]
fn words_contexts_and_keywords_have_their_colours() {
    let mut editor = Editor::new();
    let line =
        "for (g, d) in left classical 2 { rule r : from p |- G, x : [d]A to p[y/x] |- with A fresh proof premise qed }";
    let colours = editor.ask("semanticTokens/full", line);
    let numbers: Vec<_> = list(&colours["data"]).map(|number| number.as_u64().expect("a number") as usize).collect();
    let mut column = 0;
    let mut of_type = vec![Vec::new(); 12];
    for token in numbers.chunks(5) {
        column += token[1];
        of_type[token[3]].push(&line[column..column + token[2]]);
    }
    let [keyword, ty, channel, item, rule, pair] = [1, 6, 8, 9, 10, 11].map(|number| of_type[number].join(" "));
    assert_eq!(keyword, "for in left classical rule from to with fresh proof qed");
    assert_eq!([ty, channel, item, rule, pair], ["G A A", "x y x", "r p p", "premise", "g d d"]);
}

#[test]
fn requests_are_answered_after_each_word_that_is_typed() {
    let whole = format!(
        "{UNKNOWNS}{JOIN}{JOINED}{FAMILY}for (ε, ζ) in left classical 2 {{ {LAMBDA}with S fresh proof abs; premise qed }}
        rule t : from r ⊢ ?Γ, a : [δ^]F(B) to r[b/a] ⊢ ?Γ, b : [δ^]F(B)
        derivation 1. r ⊢ ?Γ, a : [δ^]F(B) by premise; 2. ⊢ ?Γ, b : [δ^]F(B) by rename 1; qed
        theorem u : ⊢ a b : A ⊗ B, c : A^, d : B^ proof use join(a b) with A = A {{ ax a c }} {{ auto }} qed
        calc c : from q ≅ 1 to ⟦M[y/x]⟧^(γ, δ)(u) | q ≅ p[w/x,y] by d, e →* 1; }}"
    );
    let mut editor = Editor::new();
    let mut others = ["definition", "codeAction", "documentSymbol", "semanticTokens/full", "formatting"].iter().cycle();
    for (end, _) in whole.match_indices(' ').filter(|&(end, _)| !whole[..end].ends_with(' ')) {
        let marked = format!("{}¦", &whole[..end]);
        for method in ["hover", "completion", others.next().expect("a cycle")] {
            editor.ask(method, &marked);
        }
    }
}
