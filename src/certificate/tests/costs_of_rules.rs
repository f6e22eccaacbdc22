//! A long chain of uses of a rule is cheap, and a short one cannot take long.

use super::script::Script;
use super::{steps_of, verdict, within, written};
use crate::calculus::{Derivation, KernelRule};
use crate::certificate::writer::Encoded;
use crate::kernel::{Atom, Binder, Connective, Entry, Rule, Shape};

fn file_of<R: Encoded>(script: &Script, derivation: &Derivation<R>) -> Vec<u8> {
    written(&script.fixture, |writer| writer.steps(derivation))
}

/// Some steps, and so many more copies of the last, each on the one before.
fn repeated<R: KernelRule>(mut derivation: Derivation<R>, copies: usize) -> Derivation<R> {
    for _ in 0..copies {
        let last = derivation.last();
        derivation.push(derivation.steps[last as usize].rule.clone(), &[last]);
    }
    derivation
}

/// The last step is paid for once, and not a hundred times.
#[track_caller]
fn assert_each_is_paid<R: Encoded + KernelRule>(script: &Script, derivation: Derivation<R>, record: &str) {
    let verdicts = [0, 100].map(|copies| within(100_000, &file_of(script, &repeated(derivation.clone(), copies))));
    assert_eq!(verdicts, ["ok".into(), format!("{record}: too costly")]);
}

fn listed(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn a_chain_of_uses_beside_a_large_context_pays_for_itself() {
    let mut script = Script::new("");
    script.derive("Γ, x : X", "", "premise, #, 0; ax, x, y, X; cut, x, x", "Γ, y : X");
    script.derive_lm("Γ ⊢ A", "", "var, x, A; abs, x, A; premise, #, 0; app", "Γ ⊢ A");
    let context = listed(2000, |n| format!("weaken, w{n}, ?X; "));
    let uses = script.lla(&format!("ax, a, b, Y; {context}rule, 0, b, b, X := Y"));
    let lm_uses = script.lm("var, z, B; rule, 0, -, , (λx. x) hole, A := B");
    for file in [file_of(&script, &repeated(uses, 10_000)), file_of(&script, &repeated(lm_uses, 10_000))] {
        assert!(steps_of(&file) < 128 * file.len() as u64, "{} steps for {} bytes", steps_of(&file), file.len());
    }
}

#[test]
fn each_use_pays_for_copying_the_process_of_its_rule() {
    let mut script = Script::new("");
    let steps = listed(100, |_| "; ax, x, y, X; cut, x, x; rename, y, x".into());
    script.derive("x : X", "", &format!("premise, #, 0{steps}"), "x : X");
    let derivation = script.lla("premise, 0, 0; rule, 0, x, x");
    assert_each_is_paid(&script, derivation, "use rule");
}

#[test]
fn each_use_pays_for_the_statement_and_the_term_of_its_rule() {
    let mut script = Script::new("");
    let large = format!("x : {}X", "!".repeat(200));
    script.derive(&large, "", "premise, #, 0", &large);
    let derivation = script.lla("premise, 0, 0; rule, 0, x, x, Y := X");
    assert_each_is_paid(&script, derivation, "use rule");

    let steps = listed(100, |_| "; premise, #, 0; app".into());
    let ty = "A → ".repeat(100);
    script.derive_lm(&format!("⊢ A / ⊢ {ty}A"), "", &format!("premise, #, 1{steps}"), "⊢ A");
    let term = "hole ".repeat(101);
    let mut derivation = script.lm(&format!("premise, 0, 0; premise, 0, 1; rule, 0, - / -, , {term}"));
    let verdicts = [0, 100].map(|copies| {
        for _ in 0..copies {
            derivation.push(derivation.steps[2].rule.clone(), &[derivation.last(), 1]);
        }
        within(100_000, &file_of(&script, &derivation))
    });
    assert_eq!(verdicts, ["ok", "use rule: too costly"]);
}

#[test]
fn each_fresh_variable_pays_for_searching_the_context() {
    let mut script = Script::new("");
    script.derive("Γ", &"Y ".repeat(10), "premise, #, 0", "Γ");
    let context = listed(200, |n| format!("weaken, w{n}, ?X; "));
    let derivation = script.lla(&format!("ax, a, b, X; {context}rule, 0,  , "));
    assert_each_is_paid(&script, derivation, "use rule");
}

#[test]
fn each_generalisation_pays_for_searching_the_premises() {
    let mut script = Script::new("");
    script.suppose("x : X", &"Y ".repeat(2000));
    let derivation =
        script.lla(&format!("premise, 0, 0{}", "; forall, x, ∀V:1. X, Y; ≤ instance, ∀V:1. X, X; sub, x".repeat(100)));
    assert_eq!(within(100_000, &file_of(&script, &derivation.extract(20))), "ok");
    assert_eq!(within(100_000, &file_of(&script, &derivation)), "forall: too costly");

    script.suppose_lm("⊢ A", &"B ".repeat(2000));
    let derivation = script.lm(&format!("premise, 0, 0{}", "; gen, ∀V. A, B; inst, A".repeat(100)));
    assert_eq!(within(100_000, &file_of(&script, &derivation.extract(20))), "ok");
    assert_eq!(within(100_000, &file_of(&script, &derivation)), "gen: too costly");
}

#[test]
fn renaming_and_contexts_are_paid_for() {
    let mut script = Script::new("");
    let entries = listed(200, |n| format!("weaken, w{n}, ?X; "));
    let derivation = script.lla(&format!("ax, a, b, X; {entries}rename, a, a"));
    assert_each_is_paid(&script, derivation, "rename");

    script.suppose(&listed(200, |n| format!("?Γ{n}, ")), "");
    let derivation = script.lla("premise, 0, 0; weaken, ?Δ");
    assert_each_is_paid(&script, derivation, "weaken context");
}

#[test]
fn each_premise_step_pays_for_its_statement() {
    let mut script = Script::new("");
    script.suppose(&listed(200, |n| format!("x{n} : X, ")), "");
    script.suppose_lm(&format!("{}y : A ⊢ A", listed(200, |n| format!("x{n} : A, "))), "");
    let lla = script.lla("premise, 0, 0");
    let lm = script.lm("premise, 0, 0");
    for (copies, expected) in [(2, "ok"), (100, "premise: too costly")] {
        let lla = written(&script.fixture, |writer| (0..copies).for_each(|_| writer.steps(&lla)));
        let lm = written(&script.fixture, |writer| (0..copies).for_each(|_| writer.steps(&lm)));
        assert_eq!([within(100_000, &lla), within(100_000, &lm)], [expected; 2]);
    }
}

/// `∀V. F(F(…F(V)))`, where `F(A)` becomes `A ∧ A`: each layer doubles what the kernel checks under the binder.
#[test]
fn a_family_under_a_binder_pays_for_what_it_becomes() {
    let mut script = Script::new("");
    let family = script.atom("Y");
    let variable = Atom { name: script.name("V"), arity: 1 };
    let bound = script.formula("loose");
    let twice = script.store().binary(Connective::Meet, bound, bound).unwrap();
    let function = script.store().formula(Shape::Binder(Binder::Forall, variable, twice)).unwrap();
    let [x, y] = ["x", "y"].map(|text| script.name(text));
    let verdicts = [5, 60].map(|layers| {
        let layer = |argument, _| script.store().formula(Shape::Family { family, argument, dual: false }).unwrap();
        let body = (0..layers).fold(bound, layer);
        let formula = script.store().formula(Shape::Binder(Binder::Forall, variable, body)).unwrap();
        script.suppose("", "");
        let mut axiom = Derivation::default();
        axiom.push(Rule::Axiom { left: [x].into(), right: [y].into(), formula }, &[]);
        script.conclude(axiom, vec![Entry::new(&[x], formula.dual()), Entry::new(&[y], formula)]);
        let mut derivation = script.lla(&format!("rule, {}, , x y", script.schemas.len() - 1));
        if let Rule::UseSchema(instance) = &mut derivation.steps[0].rule {
            instance.atoms.push((family, function));
        }
        verdict(&file_of(&script, &derivation))
    });
    assert_eq!(verdicts, ["ok", "use rule: too costly"]);
}
