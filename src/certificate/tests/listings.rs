//! What `verify` prints for rules, calculations and unknowns.

use super::format::ResultTag;
use super::script::{Script, word};
use super::script_chains::{one_link, reactions, rewrites};
use super::{listing, written};
use crate::calculus::Certified;
use crate::kernel::{Chain, Evidence, Fact, Law, Link, Pair, Reason, Relation, Sort};

fn shown(script: &mut Script, label: Option<&str>, result: &Certified) -> String {
    let label = label.map(|text| script.name(text));
    listing(&written(&script.fixture, |writer| writer.result(label, result))).concat()
}

#[test]
fn a_rule_has_its_premises_its_fresh_variables_and_its_declarations() {
    let mut script = Script::new("");
    let rule = script.derive("?Γ, x : X / ↑Δ, y : Y of W", "Z", "premise, #, 0; protocol, !, x, u", "?Γ, u : !X");
    assert_eq!(
        shown(&mut script, Some("r"), &rule),
        "rule r : from p ⊢ ?Γ, x : X from q ⊢ ↑Δ, y : Y(W) to !u(x).p ⊢ ?Γ, u : !X with Z fresh\n  context Γ, Δ;\n  \
         atom Z : 0;\n  atom X : 1;\n  atom W, X1 : 2;\n  atom Y(X1) : 1;\n  process p(x), q(y);"
    );
    let rule = script.derive("", "", "use, link, x y", "x : X^, y : X");
    assert_eq!(shown(&mut script, Some("r"), &rule), "rule r : to x = y ⊢ x : X^⊥, y : X\n  atom X : 1;");
    let rule = script.derive_lm("Γ, x : A ⊢ B | k : A, Δ", "", "premise, #, 0; abs, x, A", "Γ ⊢ A → B | k : A, Δ");
    assert_eq!(
        shown(&mut script, Some("r"), &rule),
        "rule r : from Γ, x : A ⊢ M : B | k : A, Δ to Γ ⊢ λx. M : A → B | k : A, Δ\n  context Γ, Δ;\n  term M(x | k);"
    );
}

#[test]
fn a_translated_rule_has_its_source_its_pair_and_its_target() {
    let mut script = Script::new("");
    let pair = Pair { gamma: word("!"), delta: word("!") };
    script.derive_lm("Γ, x : A ⊢ B", "", "premise, #, 0; abs, x, A", "Γ ⊢ A → B");
    let target = script.translated(0, &pair, "premise, #, 0; par, x, u; protocol, !, x, u");
    let parts = (script.lm_schemas[0], &pair, target);
    assert_eq!(
        listing(&written(&script.fixture, |writer| writer.rule_translation(None, parts, &Evidence::default()))),
        ["translated rule : from Γ, x : A ⊢ M : B to Γ ⊢ λx. M : A → B\n  by (!, !)\n  \
          gives from ⟦M⟧^(!, !)(u) ⊢ ?Γ, x : ?A^⊥, u : !B to !u(x u).⟦M⟧^(!, !)(u) ⊢ ?Γ, u : !(?A^⊥ ⅋ !B)\n  \
          context Γ;\n  atom A, B : 2;\n  term M(x);"]
    );
}

#[test]
fn a_step_taken_on_trust_is_a_hypothesis_of_all_that_cites_it() {
    let mut script = Script::new("");
    let trusted = script.chain(&[], "a().1 ≅ b().1", Reason::Trusted);
    let trusted = script.calculate(trusted);
    let note = "\n  (the last hypothesis is a step taken on trust: the kernel did not replay it)";
    assert_eq!(
        shown(&mut script, None, &Certified::Calculation(trusted)),
        format!("bisimilar : from a().1 ≅ b().1 to a().1 ≅ b().1{note}")
    );
    let reason = rewrites([script.at_top(Law::Cited(trusted), "")]);
    let mut chain = script.chain(&["c().1 ≡ 1"], "a().1 ≅ b().1", reason);
    chain.links.push(Link { relation: Relation::ReducesMany, end: chain.links[0].end, reason: reactions([]) });
    let citing = Certified::Calculation(script.calculate(chain));
    assert_eq!(
        shown(&mut script, Some("c"), &citing),
        format!("calc c : from c().1 ≡ 1 from a().1 ≅ b().1 to a().1 ≅ b().1 →* b().1{note}")
    );
    let chain = script.chain(&[], "a().1 | 'a().1 → 1", reactions([[0, 1]]));
    let claim = Certified::Calculation(script.calculate(chain));
    assert_eq!(shown(&mut script, None, &claim), "reduces : a().1 | 'a().1 → 1");
}

#[test]
fn unknowns_of_one_name_are_declared_and_spelt_apart() {
    let mut script = Script::new("");
    let [x, y, hidden] = ["x", "y", "x\u{fe0f}"].map(|text| script.name(text));
    let parts = [x, y].map(|parameter| script.unknown_process("p", &[parameter]));
    let process = script.store().parallel(&parts);
    let term = script.unknown_term("M", &[(Sort::Lambda, hidden), (Sort::Lambda, x)]);
    let term = script.abstraction("M", term);
    let file = written(&script.fixture, |writer| {
        writer.record(ResultTag::Congruent as u8, &(process, process, Evidence::default()));
        writer.record(ResultTag::Sigma as u8, &(term, term, Evidence::default()));
    });
    assert_eq!(
        listing(&file),
        ["congruent : p | p1 ≡ p | p1\n  process p(x), p1(y);", "sigma : λM1. M ≡ λM1. M\n  term M(x1 x);"]
    );
}

#[test]
fn an_atom_and_the_families_of_its_name_are_spelt_apart() {
    let mut script = Script::new("");
    let sequent = "x : X, y : X of X, z : X of Z";
    let rule = script.derive(sequent, "", "premise, #, 0", sequent);
    let text = shown(&mut script, None, &rule);
    assert!(text.starts_with("rule : from p ⊢ x : X, y : X1(X), z : X2(Z) to "), "{text}");
    assert!(text.contains("\n  atom Z, X3 : 0;\n  atom X : 1;\n  atom X1(X) : 1;\n  atom X2(X3) : 1;"), "{text}");
}

#[test]
fn a_huge_hypothesis_is_cut_and_stays_and_a_long_calculation_is_printed_only_so_often() {
    let mut script = Script::new("");
    let huge = script.doubled("a().1", 40);
    let nothing = script.process("1");
    let mut chain = one_link(Fact { relation: Relation::Congruent, sides: [nothing; 2] }, rewrites([]));
    chain.hypotheses.push(Fact { relation: Relation::Bisimilar, sides: [huge, nothing] });
    let result = Certified::Calculation(script.calculate(chain.clone()));
    assert!(shown(&mut script, None, &result).starts_with("calc : from … ≅ 1 to 1 ≡ 1\n  (verified in full"));

    let long = Chain { hypotheses: Vec::new(), links: vec![chain.links[0].clone(); 5000], ..chain };
    let result = Certified::Calculation(script.calculate(long));
    let listing = listing(&written(&script.fixture, |writer| (0..200).for_each(|_| writer.result(None, &result))));
    assert!(listing[0].len() > 20_000 && listing[199].starts_with("calc : …\n"));
}
