//! Deriving a rule of LLa: its premises, its contexts and its fresh variables.

use super::congruence::evidence_for;
use super::lla::{at, ax, proves};
use super::*;
use Refusal::{Arity, Clash, Context, Eigenvariable, Mismatch, NoEntry, Supposed};

pub fn step<const N: usize>(rule: Rule, premises: [Derived; N]) -> Checked<Derived> {
    store!(apply(&rule, premises))
}

fn try_suppose(premises: &[&str], fresh: &str) -> Checked<Schema> {
    let judgements = premises.iter().map(|text| judgement(text)).collect();
    store!(suppose(Premises { judgements, fresh: fresh.chars().map(atom).collect() }))
}

/// A schema that has no conclusion yet, and its premises as derived.
pub fn suppose<const N: usize>(premises: [&str; N], fresh: &str) -> (Schema, [Derived; N]) {
    let schema = try_suppose(&premises, fresh).unwrap();
    (schema, std::array::from_fn(|number| step(Rule::Premise { schema, number: count(number) }, []).unwrap()))
}

pub fn finish(schema: Schema, derived: Checked<Derived>, sequent: &str) -> Checked<Schema> {
    store!(conclude_schema(schema, derived.unwrap(), entries(sequent))).map(|()| schema)
}

pub fn protocol(letters: &str, p: Derived) -> Checked<Derived> {
    step(Rule::Protocol { word: word(letters), at: at('x'), subject: name('u') }, [p])
}

pub fn tensor([p, q]: [Derived; 2]) -> Checked<Derived> {
    step(Rule::Tensor { left: at('x'), right: at('y') }, [p, q])
}

pub fn forall(a: &str, eigenvariable: char, p: Derived) -> Checked<Derived> {
    step(Rule::Forall { at: at('x'), formula: formula(a), eigenvariable: atom(eigenvariable) }, [p])
}

pub fn weaken_context(text: &str, p: Derived) -> Checked<Derived> {
    step(Rule::WeakenContext(context(text)), [p])
}

fn premise(text: &str) -> Derived {
    let (_, [p]) = suppose([text], "");
    p
}

#[test]
fn a_rule_keeps_its_premises_and_its_conclusion() {
    let (schema, [p]) = suppose(["P[x] ⊢ ?Γ, x:A"], "");
    assert_eq!(p.ground(), Ground::Supposed(schema));
    let derived = protocol("!", p);
    proves(derived.clone(), "!u(x).P[x]", "?Γ, u:!A");
    assert!(STORE.with_borrow(|store| store.conclusion(schema).is_none()));
    let expected = Judgement { process: derived.clone().unwrap().process(), entries: entries("u:!A, ?Γ") };
    finish(schema, derived, "u:!A, ?Γ").unwrap();
    STORE.with_borrow(|store| assert_eq!(store.conclusion(schema), Some(&expected)));
}

#[test]
fn a_premise_is_an_unknown_of_its_own_on_the_channels_of_a_sequent() {
    assert!(try_suppose(&["P[yx] ⊢ x:A, y:B", "Q[] ⊢ Γ"], "").is_ok());
    for process in ["1", "'x<>", "P[x] | 1", "{yx}P[y]"] {
        refused(try_suppose(&[&format!("{process} ⊢ x:A")], ""), Refusal::Shape);
    }
    refused(try_suppose(&["P[x] ⊢ x:A", "P[y] ⊢ y:B"], ""), Refusal::Shape);
    for premise in ["P[] ⊢ x:A", "P[y] ⊢ x:A", "P[xy] ⊢ x:A", "P[xx] ⊢ x:A, y:B"] {
        refused(try_suppose(&[premise], ""), Mismatch);
    }
    refused(try_suppose(&["P[xx] ⊢ x:A, x:B"], ""), Clash(name('x')));
    refused(try_suppose(&["P[x] ⊢ x:P"], ""), Arity(2, 1));
    refused(try_suppose(&["P[] ⊢ ?Γ, ?Γ"], ""), Clash(name('Γ')));
    let on_a_channel = Judgement { process: process("P[x]"), entries: vec![Entry::new(&names("x"), context("Γ"))] };
    refused(store!(suppose(Premises { judgements: vec![on_a_channel], fresh: Vec::new() })), Arity(0, 1));
}

#[test]
fn only_the_stated_premises_can_be_taken() {
    let (schema, [p]) = suppose(["P[x] ⊢ x:A"], "");
    refused(step(Rule::Premise { schema, number: 1 }, []), Refusal::Premises);
    refused(step(Rule::Premise { schema, number: 0 }, [p]), Refusal::Premises);
}

#[test]
fn what_rests_on_a_premise_concludes_only_its_own_rule() {
    let (own, [p]) = suppose(["P[x] ⊢ x:A"], "");
    let (other, [q]) = suppose(["Q[y] ⊢ y:B"], "");
    let joined = tensor([p.clone(), ax("z", "y", "B")]);
    let swapped = tensor([ax("z", "x", "A"), q.clone()]);
    refused(store!(conclude(joined.clone().unwrap(), entries("xy:A ⊗ B, z:~B"))), Supposed);
    refused(store!(conclude(swapped.unwrap(), entries("xy:A ⊗ B, z:~A"))), Supposed);
    refused(finish(other, joined.clone(), "xy:A ⊗ B, z:~B"), Supposed);
    refused(tensor([p.clone(), q]), Supposed);
    finish(own, joined, "xy:A ⊗ B, z:~B").unwrap();
    refused(finish(own, Ok(p.clone()), "x:A"), Supposed);
    refused(store!(conclude(p, entries("x:A"))), Supposed);
}

#[test]
fn an_open_goal_concludes_no_rule() {
    let (schema, [p, q]) = suppose(["P[x] ⊢ x:A", "Q[y] ⊢ y:B"], "");
    let goal = |text| step(Rule::Assume(Box::new(judgement(text))), []).unwrap();
    refused(finish(schema, tensor([p, goal("1 ⊢ Γ, y:B")]), "Γ, xy:A ⊗ B"), Refusal::Open);
    refused(finish(schema, tensor([goal("1 ⊢ x:A"), q]), "xy:A ⊗ B"), Refusal::Open);
}

#[test]
fn a_conclusion_has_exactly_the_derived_contexts() {
    let (schema, [p]) = suppose(["P[x] ⊢ ↑Γ, x:A"], "");
    for (sequent, refusal) in
        [("x:A", Mismatch), ("Γ, x:A", Mismatch), ("↑Δ, x:A", NoEntry), ("↑Γ, ↑Γ, x:A", NoEntry), ("↑Γ, x:B", Mismatch)]
    {
        refused(finish(schema, Ok(p.clone()), sequent), refusal);
    }
    let on_a_channel = vec![Entry::new(&names("y"), context("↑Γ")), entries("x:A").remove(0)];
    refused(store!(conclude_schema(schema, p, on_a_channel)), Mismatch);
}

#[test]
fn a_context_is_of_one_kind_in_its_rule() {
    let (schema, [p, _]) = suppose(["P[] ⊢ ?Γ", "Q[] ⊢ Γ"], "");
    refused(finish(schema, Ok(p), "?Γ"), Context);
    let (schema, _) = suppose(["P[] ⊢ Γ"], "");
    refused(finish(schema, weaken_context("?Γ", ax("a", "b", "X")), "?Γ, a:~X, b:X"), Context);
}

#[test]
fn a_theorem_has_no_context() {
    let derived = weaken_context("?Γ", ax("a", "b", "X")).unwrap();
    refused(store!(conclude(derived.clone(), entries("?Γ, a:~X, b:X"))), Supposed);
    refused(store!(conclude(derived, entries("a:~X, b:X"))), Mismatch);
}

#[test]
fn the_kind_of_a_context_says_which_modalities_may_cross_it() {
    for (gamma, allowed) in [("Γ", "?↑"), ("↑Γ", "?↑↓"), ("?Γ", "?↑↓!")] {
        for letter in ["?", "↑", "↓", "!"] {
            let derived = protocol(letter, premise(&format!("P[x] ⊢ ?Δ, {gamma}, x:A")));
            assert_eq!(derived.err(), (!allowed.contains(letter)).then_some(Context), "{letter} beside {gamma}");
        }
    }
    refused(protocol("!", premise("P[xy] ⊢ ?Γ, x:A, y:↑B")), Context);
}

#[test]
fn only_a_why_not_context_is_weakened() {
    proves(weaken_context("?Γ", premise("P[x] ⊢ x:A")), "P[x]", "?Γ, x:A");
    proves(weaken_context("?Γ", premise("P[] ⊢ ?Γ")), "P[]", "?Γ");
    refused(weaken_context("Γ", premise("P[x] ⊢ x:A")), Context);
    refused(weaken_context("↑Γ", premise("P[x] ⊢ x:A")), Context);
    refused(weaken_context("?Γ", premise("P[] ⊢ Γ")), Clash(name('Γ')));
    refused(step(Rule::WeakenContext(formula("?A")), [premise("P[x] ⊢ x:A")]), Refusal::Shape);
}

#[test]
fn two_premises_share_only_a_why_not_context() {
    let both = |left, right| tensor(suppose([&format!("P[x] ⊢ {left}, x:A"), &format!("Q[y] ⊢ {right}, y:B")], "").1);
    proves(both("Γ", "↑Δ"), "P[x] | Q[y]", "Γ, ↑Δ, xy:A ⊗ B");
    assert_eq!([both("Γ", "↑Δ"), both("?Γ", "?Γ")].map(|derived| derived.unwrap().contexts()), [2, 1]);
    proves(both("?Γ", "?Γ"), "P[x] | Q[y]", "?Γ, xy:A ⊗ B");
    for (left, right) in [("Γ", "Γ"), ("↑Γ", "↑Γ"), ("?Γ", "↑Γ"), ("Γ", "?Γ")] {
        refused(both(left, right), Clash(name('Γ')));
    }
    let (_, sides) = suppose(["P[x] ⊢ Γ, x:A", "Q[x] ⊢ Γ, x:~A"], "");
    refused(step(Rule::Cut { left: at('x'), right: at('x') }, sides), Clash(name('Γ')));
}

#[test]
fn the_branches_of_with_and_meet_have_the_same_contexts() {
    let sides = |left, right| suppose([&format!("P[x] ⊢ {left}, x:A"), &format!("Q[x] ⊢ {right}, x:B")], "").1;
    let with = |sides| step(Rule::With { left: at('x'), right: at('x'), subjects: ['u', 'v'].map(name) }, sides);
    proves(with(sides("Γ", "Γ")), "u(x).P[x] + v(x).Q[x]", "Γ, uv:↓A & ↓B");
    refused(with(sides("Γ", "Δ")), NoEntry);
    refused(with(sides("Γ", "?Γ")), Mismatch);
    refused(with(sides("", "?Γ")), Mismatch);
    let meet = |sides| step(Rule::Meet { left: at('x'), right: at('x'), evidence: Box::default() }, sides);
    refused(meet(sides("Γ", "Γ")), Refusal::Evidence);
    let p = premise("P[x] ⊢ Γ, x:A");
    proves(meet([p.clone(), p.clone()]), "P[x]", "Γ, x:A ∧ A");
    refused(meet([p.clone(), weaken_context("?Δ", p).unwrap()]), Mismatch);
}

#[test]
fn no_rule_opens_or_drops_a_context() {
    let p = || premise("P[x] ⊢ Γ, x:A");
    refused(step(Rule::Par { left: At::Silent(context("Γ")), right: at('x') }, [p()]), NoEntry);
    proves(step(Rule::Rename([(name('x'), name('y')), (name('Γ'), name('Δ'))].into()), [p()]), "P[y]", "Γ, y:A");
    let q = process("νy.(x=y | P[y])");
    let evidence = Box::new(evidence_for(process("P[x]"), q).unwrap());
    proves(step(Rule::Congr { process: q, evidence }, [p()]), "P[x]", "Γ, x:A");
}

#[test]
fn a_variable_of_a_premise_is_generalised_only_if_it_is_fresh() {
    let general = |premises: [&str; 2], fresh| {
        let (_, [p, _]) = suppose(premises, fresh);
        forall("∀X.F[X]", 'X', p)
    };
    proves(general(["P[x] ⊢ Γ, x:F[X]", "Q[] ⊢"], "X"), "P[x]", "Γ, x:∀X.F[X]");
    refused(general(["P[x] ⊢ Γ, x:F[X]", "Q[] ⊢"], ""), Eigenvariable);
    refused(general(["P[x] ⊢ Γ, x:F[X]", "Q[] ⊢"], "Y"), Eigenvariable);
    refused(general(["P[xy] ⊢ x:F[X], y:X", "Q[] ⊢"], "X"), Eigenvariable);
    proves(forall("∀X.A", 'X', premise("P[x] ⊢ Γ, x:A")), "P[x]", "Γ, x:∀X.A");

    // The sequent no longer shows the variable, but the process still depends on it.
    let hidden =
        step(Rule::Exists { at: at('x'), formula: formula("∃Y.Y"), witness: formula("X") }, [premise("P[x] ⊢ x:X")]);
    refused(forall("∀X.∃Y.Y", 'X', hidden.unwrap()), Eigenvariable);
}

#[test]
fn a_renaming_keeps_channels_apart() {
    let rename = |pairs: &[(char, char)]| {
        let pairs = pairs.iter().map(|&(old, new)| (name(old), name(new))).collect();
        step(Rule::Rename(pairs), [premise("P[xy] ⊢ Γ, x:A, y:B")])
    };
    proves(rename(&[('x', 'y'), ('y', 'x')]), "P[yx]", "Γ, y:A, x:B");
    refused(rename(&[('x', 'y')]), Clash(name('y')));
    refused(rename(&[('x', 'z'), ('y', 'z')]), Clash(name('z')));
}
