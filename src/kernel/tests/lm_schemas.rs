//! Deriving a rule of λμ, and using it.

use super::lm::{derives, mu, var};
use super::*;
use Refusal::{Arity, Clash, Eigenvariable, Mismatch, Supposed, Unbound};

pub fn step<const N: usize>(rule: LmRule, premises: [LmDerived; N]) -> Checked<LmDerived> {
    store!(apply_lm(&rule, premises))
}

fn try_suppose(premises: &[&str], fresh: &str) -> Checked<LmSchema> {
    let judgements = premises.iter().map(|text| lm_judgement(text)).collect();
    store!(suppose_lm(Premises { judgements, fresh: names(fresh).into_iter().map(Atom::of_type).collect() }))
}

/// A schema that has no conclusion yet, and its premises as derived.
pub fn suppose<const N: usize>(premises: [&str; N], fresh: &str) -> (LmSchema, [LmDerived; N]) {
    let schema = try_suppose(&premises, fresh).unwrap();
    (schema, std::array::from_fn(|number| step(LmRule::Premise { schema, number: count(number) }, []).unwrap()))
}

pub fn finish(schema: LmSchema, derived: Checked<LmDerived>, statement: &str) -> Checked<LmSchema> {
    store!(conclude_lm_schema(schema, derived.unwrap(), lm_judgement(statement))).map(|()| schema)
}

fn given(text: &str, fresh: &str) -> LmDerived {
    let (_, [m]) = suppose([text], fresh);
    m
}

fn generalise(m: LmDerived) -> Checked<LmDerived> {
    step(LmRule::Gen { ty: ty("∀X.T[X]"), eigenvariable: name('X') }, [m])
}

/// A rule with one premise, which one step derives.
fn rule(premise: &str, by: LmRule, conclusion: &str) -> LmSchema {
    let (schema, premises) = suppose([premise], "");
    finish(schema, step(by, premises), conclusion).unwrap()
}

fn abs_rule() -> LmSchema {
    rule("Γ, x:A ⊢ M[x] : B", LmRule::Abs { name: name('x'), ty: ty("A") }, "Γ ⊢ λx.M[x] : A → B")
}

fn pair_rule() -> LmSchema {
    let (schema, sides) = suppose(["Γ, x:C ⊢ M[x] : A", "Γ ⊢ N[] : B"], "");
    finish(schema, step(LmRule::Pair, sides), "Γ, x:C ⊢ ⟨M[x], N[]⟩ : A × B").unwrap()
}

/// `variables` has those of each premise, and then those of the conclusion. `term` has the terms of the premises for
/// `P[]` and `Q[]`, whatever binds their variables there.
fn apply<const N: usize>(
    schema: LmSchema,
    variables: &[&str],
    types: &[(char, &str)],
    term: &str,
    given: [LmDerived; N],
) -> Checked<LmDerived> {
    let mut premises: Vec<_> = variables.iter().map(|letters| names(letters)).collect();
    let conclusion = premises.pop().unwrap();
    let types = types.iter().map(|&(letter, a)| (name(letter), ty(a))).collect();
    let term = grafted(super::term(term), &given);
    step(LmRule::UseSchema(Box::new(LmInstance { schema, types, premises, conclusion, term })), given)
}

fn grafted(pattern: Term, given: &[LmDerived]) -> Term {
    for (hole, derived) in ["P[]", "Q[]"].into_iter().zip(given) {
        if store!(same_term(pattern, term(hole))).unwrap() {
            return derived.term();
        }
    }
    let shape = match store!(term_shape(pattern)) {
        TermShape::Abs(x, m) => TermShape::Abs(x, grafted(m, given)),
        TermShape::Mu(a, b, m) => TermShape::Mu(a, b, grafted(m, given)),
        TermShape::Pair(m, n) => TermShape::Pair(grafted(m, given), grafted(n, given)),
        other => other,
    };
    store!(term(shape))
}

#[test]
fn a_premise_is_an_unknown_of_its_own_on_the_variables_of_its_judgement() {
    assert!(try_suppose(&["Γ, x:A, y:B ⊢ M[xy|a] : A ; a:B, Δ", "⊢ N[] : A"], "").is_ok());
    refused(try_suppose(&["x:A ⊢ x : A"], ""), Refusal::Shape);
    refused(try_suppose(&["⊢ M[] : A", "⊢ M[] : B"], ""), Refusal::Shape);
    for premise in ["x:A ⊢ M[] : A", "⊢ M[x] : A", "x:A ⊢ M[|x] : A", "x:A, y:A ⊢ M[xx] : A", "Γ ⊢ M[Γ] : A"]
    {
        refused(try_suppose(&[premise], ""), Mismatch);
    }
    refused(try_suppose(&["x:A ⊢ M[x|x] : A ; x:A"], ""), Clash(name('x')));
    refused(try_suppose(&["Γ ⊢ M[] : A ; Γ"], ""), Clash(name('Γ')));
    refused(try_suppose(&["?Γ ⊢ M[] : A"], ""), Unbound);
    let forged = |judgement| store!(suppose_lm(Premises { judgements: vec![judgement], fresh: Vec::new() }));
    let plain = || lm_judgement("⊢ M[] : A");
    refused(forged(LmJudgement { hypotheses: vec![(name('Δ'), context("Γ"))], ..plain() }), Unbound);
    refused(forged(LmJudgement { ty: context("Γ"), ..plain() }), Unbound);
    refused(forged(LmJudgement { ty: formula("X"), ..plain() }), Refusal::Shape);
}

#[test]
fn what_rests_on_a_premise_concludes_only_its_own_rule() {
    let (own, [m]) = suppose(["⊢ M[] : A"], "");
    let (other, [n]) = suppose(["⊢ N[] : A"], "");
    assert_eq!(m.ground(), Ground::Supposed(own));
    refused(step(LmRule::Premise { schema: own, number: 1 }, []), Refusal::Premises);
    refused(store!(conclude_lm(m.clone(), lm_judgement("⊢ M[] : A"))), Supposed);
    refused(finish(other, Ok(m.clone()), "⊢ M[] : A"), Supposed);
    refused(step(LmRule::Pair, [m.clone(), n]), Supposed);
    let goal = step(LmRule::Assume(Box::new(lm_judgement("Γ ⊢ M[] : A"))), []);
    refused(finish(own, goal, "Γ ⊢ M[] : A"), Refusal::Open);
    finish(own, Ok(m.clone()), "⊢ M[] : A").unwrap();
    refused(finish(own, Ok(m), "Γ ⊢ M[] : A"), Supposed);
}

#[test]
fn a_conclusion_keeps_the_contexts_of_the_premises_on_their_sides() {
    let (schema, [m, _]) = suppose(["Γ ⊢ M[] : A", "⊢ N[] : A ; Δ"], "");
    refused(finish(schema, Ok(m.clone()), "⊢ M[] : A"), Unbound);
    refused(finish(schema, Ok(m.clone()), "Γ:A ⊢ M[] : A"), Mismatch);
    refused(finish(schema, Ok(m.clone()), "Γ ⊢ N[] : A"), Mismatch);
    refused(finish(schema, Ok(m.clone()), "Γ, Δ ⊢ M[] : A"), Refusal::Context);
    refused(step(LmRule::Abs { name: name('Γ'), ty: ty("A") }, [m.clone()]), Mismatch);
    refused(step(LmRule::Abs { name: name('Γ'), ty: context("Γ") }, [m.clone()]), Unbound);
    assert!(finish(schema, Ok(m), "Γ, Θ ⊢ M[] : A ; Δ").is_ok());
    refused(store!(conclude_lm(var('x', "A"), lm_judgement("Γ, x:A ⊢ x : A"))), Supposed);
}

#[test]
fn a_variable_of_a_premise_is_generalised_only_if_it_is_fresh() {
    derives(generalise(given("Γ ⊢ M[] : T[X]", "X")), "Γ ⊢ M[] : ∀X.T[X]");
    refused(generalise(given("Γ ⊢ M[] : T[X]", "")), Eigenvariable);
    refused(generalise(given("x:X ⊢ M[x] : T[X]", "X")), Eigenvariable);
    let vacuous = || LmRule::Gen { ty: ty("∀X.A"), eigenvariable: name('X') };
    derives(step(vacuous(), [given("Γ ⊢ M[] : A", "")]), "Γ ⊢ M[] : ∀X.A");
    let (_, [m, _]) = suppose(["⊢ M[] : A", "x:X ⊢ N[x] : A"], "");
    refused(step(vacuous(), [m]), Eigenvariable);
}

#[test]
fn a_use_binds_its_own_variables_and_passes_the_others_on() {
    let types = [('A', "B"), ('B', "A")];
    derives(apply(abs_rule(), &["y", ""], &[('B', "A")], "λy.P[]", [var('y', "A")]), "⊢ λy.y : A → A");
    derives(apply(abs_rule(), &["y", ""], &types, "λy.P[]", [var('x', "A")]), "x:A ⊢ λy.x : B → A");
    let inner = given("Θ, x:C, y:B ⊢ N[xy|a] : A ; a:C", "");
    derives(apply(abs_rule(), &["y", ""], &types, "λy.P[]", [inner]), "Θ, x:C ⊢ λy.N[xy|a] : B → A ; a:C");
    let pair = apply(pair_rule(), &["y", "", "y"], &[('C', "A")], "⟨P[], Q[]⟩", [var('y', "A"), var('z', "B")]);
    assert!(store!(conclude_lm(pair.unwrap(), lm_judgement("y:A, z:B ⊢ ⟨y, z⟩ : A × B"))).is_ok());
}

#[test]
fn the_term_of_a_use_is_that_of_the_rule() {
    let abstraction = |own, term| apply(abs_rule(), &[own, ""], &[('B', "A")], term, [var('y', "A")]);
    for term in ["λz.P[]", "P[]", "λy.λy.P[]", "λy.z", "μy[y]P[]"] {
        refused(abstraction("y", term), Mismatch);
    }
    refused(abstraction("z", "λy.P[]"), Mismatch);
    let pair =
        |variables: &[&str], term| apply(pair_rule(), variables, &[('C', "A")], term, [var('y', "A"), var('z', "B")]);
    refused(pair(&["y", "", "y"], "⟨Q[], P[]⟩"), Mismatch);
    refused(pair(&["y", "", "w"], "⟨P[], Q[]⟩"), Mismatch);
}

#[test]
fn no_binder_of_a_rule_captures_a_variable_of_its_instance() {
    let constant = rule("⊢ M[] : B", LmRule::Abs { name: name('x'), ty: ty("A") }, "⊢ λx.M[] : A → B");
    derives(apply(constant, &["", ""], &[], "λy.P[]", [var('x', "B")]), "x:B ⊢ λy.x : A → B");
    refused(apply(constant, &["", ""], &[], "λx.P[]", [var('x', "B")]), Mismatch);

    let (schema, [m]) = suppose(["x:A ⊢ M[x] : A"], "");
    let inner = step(LmRule::Abs { name: name('y'), ty: ty("B") }, [m]).unwrap();
    let both = step(LmRule::Abs { name: name('x'), ty: ty("A") }, [inner]);
    let first = finish(schema, both, "⊢ λx.λy.M[x] : A → B → A").unwrap();
    derives(apply(first, &["y", ""], &[], "λy.λx.P[]", [var('y', "A")]), "⊢ λy.λx.y : A → B → A");
    refused(apply(first, &["y", ""], &[], "λy.λy.P[]", [var('y', "A")]), Mismatch);
}

#[test]
fn a_continuation_is_captured_only_by_mu() {
    let by = LmRule::Mu { name: name('a'), ty: ty("A"), target: name('b') };
    let naming = rule("⊢ M[] : B", by, "⊢ μa[b]M[] : A ; b:B");
    let m = || [given("x:C ⊢ N[x|c] : B ; c:C", "")];
    derives(apply(naming, &["", "d"], &[], "μx[d]P[]", m()), "x:C ⊢ μx[d]N[x|c] : A ; c:C, d:B");
    for term in ["μc[d]P[]", "μd[d]P[]", "μx[b]P[]"] {
        refused(apply(naming, &["", "d"], &[], term, m()), Mismatch);
    }
}

#[test]
fn each_premise_must_match() {
    let abstraction = |variables: &[&str], types: &[_]| apply(abs_rule(), variables, types, "λy.P[]", [var('y', "A")]);
    refused(abstraction(&["y", ""], &[]), Mismatch);
    refused(abstraction(&["y", ""], &[('A', "B"), ('B', "A")]), Mismatch);
    refused(abstraction(&["yz", ""], &[('B', "A")]), Arity(1, 2));
    refused(abstraction(&["y", "z"], &[('B', "A")]), Arity(0, 1));
    refused(abstraction(&[""], &[('B', "A")]), Refusal::Premises);
    refused(apply(abs_rule(), &[""], &[], "λy.y", []), Refusal::Premises);
    let (unfinished, premises) = suppose(["⊢ M[] : A"], "");
    refused(apply(unfinished, &["", ""], &[], "P[]", premises), Supposed);
    let types = vec![(name('A'), formula("~P"))];
    let forged =
        LmInstance { schema: abs_rule(), types, premises: vec![names("y")], conclusion: vec![], term: term("x") };
    refused(step(LmRule::UseSchema(Box::new(forged)), [var('x', "B")]), Refusal::Shape);
}

#[test]
fn the_variables_of_a_use_differ_and_keep_one_type() {
    let (schema, [m]) = suppose(["x:A, y:A ⊢ M[xy] : A"], "");
    let same = finish(schema, Ok(m), "x:A, y:A ⊢ M[xy] : A").unwrap();
    refused(apply(same, &["zz", "zw"], &[], "P[]", [var('z', "A")]), Clash(name('z')));
    refused(apply(same, &["zw", "zz"], &[], "P[]", [var('z', "A")]), Clash(name('z')));
    refused(apply(pair_rule(), &["x", "", "x"], &[], "⟨P[], Q[]⟩", [var('z', "A"), var('z', "B")]), Mismatch);
}

#[test]
fn a_use_rests_on_what_its_premises_rest_on() {
    let pair = |sides| apply(pair_rule(), &["x", "", "x"], &[], "⟨P[], Q[]⟩", sides);
    let conclude = |sides, statement| store!(conclude_lm(pair(sides).unwrap(), lm_judgement(statement)));
    let goal = step(LmRule::Assume(Box::new(lm_judgement("⊢ y : A"))), []).unwrap();
    refused(conclude([goal, var('z', "B")], "x:C, z:B ⊢ ⟨y, z⟩ : A × B"), Refusal::Open);
    refused(conclude([var('y', "A"), given("⊢ N[] : B", "")], "x:C, y:A ⊢ ⟨y, N[]⟩ : A × B"), Supposed);
    refused(pair([given("⊢ M[] : A", ""), given("⊢ N[] : B", "")]), Supposed);
}

#[test]
fn a_use_is_classical_if_its_rule_or_a_premise_is() {
    let logic = |used: Checked<LmDerived>, statement| {
        store!(logic(store!(conclude_lm(used.unwrap(), lm_judgement(statement))).unwrap()))
    };
    let abstraction = |m| apply(abs_rule(), &["x", ""], &[('B', "A")], "λx.P[]", [m]);
    assert_eq!(logic(abstraction(var('x', "A")), "⊢ λx.x : A → A"), Logic::Intuitionistic);
    assert_eq!(logic(abstraction(mu('a', "A", 'a', var('x', "A")).unwrap()), "⊢ λx.μa[a]x : A → A"), Logic::Classical);
    let naming = rule("⊢ M[] : A", LmRule::Mu { name: name('a'), ty: ty("A"), target: name('a') }, "⊢ μa[a]M[] : A");
    assert_eq!(logic(apply(naming, &["", ""], &[], "μa[a]P[]", [var('x', "A")]), "x:A ⊢ μa[a]x : A"), Logic::Classical);
    assert_eq!(
        [abs_rule(), naming].map(|schema| store!(schema_logic(schema))),
        [Ok(Logic::Intuitionistic), Ok(Logic::Classical)]
    );
}

#[test]
fn a_fresh_variable_becomes_one_that_is_free_in_nothing_else() {
    let (schema, [m]) = suppose(["x:A ⊢ M[x] : T[X]"], "X");
    let general = finish(schema, generalise(m), "x:A, y:B ⊢ M[x] : ∀X.T[X]").unwrap();
    let used = |types: &[_], premise, fresh| apply(general, &["x", "xy"], types, "P[]", [given(premise, fresh)]);
    let types = [('T', "∀Z.Z → C"), ('X', "Y")];
    derives(used(&types, "Θ, z:C ⊢ N[z] : Y → C", "Y"), "Θ, x:A, y:B, z:C ⊢ N[z] : ∀X.X → C");
    refused(used(&types, "⊢ N[] : Y → C", ""), Eigenvariable);
    refused(used(&types, "z:Y ⊢ N[z] : Y → C", "Y"), Eigenvariable);
    refused(used(&types, "⊢ N[|a] : Y → C ; a:Y", "Y"), Eigenvariable);
    refused(used(&[('T', "∀Z.X")], "⊢ N[] : X", "X"), Eigenvariable);
    refused(used(&[('A', "X")], "⊢ N[] : T[X]", "X"), Eigenvariable);
    refused(used(&[('B', "X")], "⊢ N[] : T[X]", "X"), Eigenvariable);
    refused(used(&[('X', "Y → Y")], "⊢ N[] : T[Y → Y]", "Y"), Eigenvariable);
}
