//! Using a rule of LLa.

use super::lla::{at, ax, proves, weaken};
use super::schemas::{finish, forall, protocol, step, suppose, tensor, weaken_context};
use super::*;
use Refusal::{Arity, Clash, Context, Eigenvariable, Mismatch, NoEntry, Supposed, Unbound};

/// `channels` has those of each premise, and then those of the conclusion.
fn instance(schema: Schema, channels: &[&str], atoms: &[(char, &str)]) -> Instance {
    let mut premises: Vec<_> = channels.iter().map(|letters| names(letters)).collect();
    let conclusion = premises.pop().unwrap();
    let atoms = atoms.iter().map(|&(letter, a)| (atom(letter), formula(a))).collect();
    Instance { schema, atoms, premises, conclusion, contexts: Vec::new() }
}

impl Instance {
    fn with(mut self, context: char, content: &str) -> Instance {
        self.contexts.push((name(context), entries(content)));
        self
    }

    fn on<const N: usize>(self, premises: [Derived; N]) -> Checked<Derived> {
        step(Rule::UseSchema(Box::new(self)), premises)
    }
}

/// From `P[x] ⊢ gamma, x:A` to `u : letters A`.
fn modal_rule(letters: &str, gamma: &str) -> Schema {
    let (schema, [p]) = suppose([&format!("P[x] ⊢ {gamma}, x:A")], "");
    finish(schema, protocol(letters, p), &format!("{gamma}, u:{letters}A")).unwrap()
}

fn tensor_rule(left: &str, right: &str, both: &str) -> Schema {
    let (schema, sides) = suppose([&format!("P[x] ⊢ {left}, x:A"), &format!("Q[y] ⊢ {right}, y:B")], "");
    finish(schema, tensor(sides), &format!("{both}, xy:A ⊗ B")).unwrap()
}

/// From `P[xy] ⊢ Γ, x:F[X], y:A` to `x : ∀X.F[X]`, with `X` fresh.
fn forall_rule() -> Schema {
    let (schema, [p]) = suppose(["P[xy] ⊢ Γ, x:F[X], y:A"], "X");
    finish(schema, forall("∀X.F[X]", 'X', p), "Γ, x:∀X.F[X], y:A").unwrap()
}

/// Any judgement with an unknown process, as the premise of a rule.
fn given(text: &str, fresh: &str) -> Derived {
    let (_, [p]) = suppose([text], fresh);
    p
}

#[test]
fn a_use_on_theorems_gives_a_theorem() {
    let used = instance(modal_rule("!", "?Γ"), &["b", "c"], &[('A', "!X")]).on([ax("a", "b", "!X")]);
    proves(used.clone(), "!c(b).a=b", "a:?~X, c:!!X");
    assert!(store!(conclude(used.unwrap(), entries("a:?~X, c:!!X"))).is_ok());
}

#[test]
fn the_names_of_a_rule_capture_none_of_its_instance() {
    let rule = modal_rule("↑", "Γ");
    proves(instance(rule, &["u", "v"], &[]).on([ax("x", "u", "A")]), "'v(y).x=y", "x:~A, v:↑A");
    proves(instance(rule, &["v", "x"], &[]).on([ax("u", "v", "A")]), "'x(y).u=y", "u:~A, x:↑A");
    let pair = instance(tensor_rule("Γ", "Δ", "Γ, Δ"), &["y", "x", "ab"], &[('A', "B"), ('B', "A")]);
    proves(pair.on([ax("x", "y", "B"), ax("y", "x", "A")]), "x=a | y=b", "x:~B, y:~A, ab:B ⊗ A");
}

#[test]
fn the_parameters_of_a_premise_need_not_be_in_the_order_of_its_entries() {
    let (schema, [p]) = suppose(["P[yx] ⊢ x:A, y:B"], "");
    let rule = finish(schema, protocol("↑", p), "y:B, u:↑A").unwrap();
    proves(instance(rule, &["ab", "cd"], &[]).on([given("R[ab] ⊢ a:A, b:B", "")]), "'d(x).R[xc]", "c:B, d:↑A");
}

#[test]
fn a_use_rests_on_what_its_premises_rest_on() {
    let pair = || instance(tensor_rule("Γ", "Δ", "Γ, Δ"), &["x", "y", "xy"], &[]);
    let (outer, [q, p]) = suppose(["P[y] ⊢ Γ, y:B", "Q[x] ⊢ Δ, x:A"], "");
    let used = pair().on([p.clone(), q.clone()]);
    proves(used.clone(), "Q[x] | P[y]", "Γ, Δ, xy:A ⊗ B");
    assert_eq!(used.unwrap().ground(), Ground::Supposed(outer));
    assert_eq!(pair().on([p.clone(), ax("z", "y", "B")]).unwrap().ground(), Ground::Supposed(outer));
    assert_eq!(pair().on([ax("z", "x", "A"), q]).unwrap().ground(), Ground::Supposed(outer));
    refused(pair().on([p.clone(), given("R[y] ⊢ y:B", "")]), Supposed);
    let goal = step(Rule::Assume(Box::new(judgement("1 ⊢ y:B"))), []).unwrap();
    assert_eq!(pair().on([p, goal]).unwrap().ground(), Ground::Open);
}

#[test]
fn a_rule_is_used_only_when_it_is_finished_and_with_all_its_premises() {
    let (unfinished, [p]) = suppose(["P[x] ⊢ x:A"], "");
    refused(instance(unfinished, &["x", "x"], &[]).on([p]), Supposed);
    let rule = modal_rule("↑", "Γ");
    let p = || ax("a", "x", "A");
    refused(instance(rule, &["u"], &[]).on([]), Refusal::Premises);
    refused(instance(rule, &["u"], &[]).on([p()]), Refusal::Premises);
    refused(instance(rule, &["x", "u"], &[]).on([]), Refusal::Premises);
    refused(instance(rule, &["x", "x", "u"], &[]).on([p(), p()]), Refusal::Premises);
}

#[test]
fn each_premise_must_match() {
    let rule = modal_rule("↑", "Γ");
    let p = || [ax("a", "x", "A")];
    refused(instance(rule, &["x", "u"], &[('A', "B")]).on(p()), Mismatch);
    refused(instance(rule, &["x", "u"], &[('A', "P")]).on(p()), Arity(1, 2));
    refused(instance(rule, &["y", "u"], &[]).on(p()), NoEntry);
    refused(instance(rule, &["xa", "u"], &[]).on(p()), Arity(1, 2));
    refused(instance(rule, &["x", ""], &[]).on(p()), Arity(1, 0));
    refused(instance(rule, &["x", "a"], &[]).on(p()), Clash(name('a')));
    refused(instance(modal_rule("↑", ""), &["x", "u"], &[]).on(p()), Mismatch);
    refused(instance(modal_rule("↑", ""), &["x", "u"], &[]).on([given("R[x] ⊢ ?Γ, x:A", "")]), Mismatch);
    let twice = instance(forall_rule(), &["xx", "xy"], &[('A', "F[X]")]);
    refused(twice.on([given("R[x] ⊢ x:F[X]", "X")]), NoEntry);
}

#[test]
fn a_context_takes_only_what_its_kind_allows() {
    for (gamma, taken) in [("?Γ", 2), ("↑Γ", 4), ("Γ", 6)] {
        let rule = modal_rule("↑", gamma);
        for (position, content) in ["a:?B", "?Θ", "a:↑B", "↑Θ", "a:!B", "Θ"].into_iter().enumerate() {
            let channels = if content.contains(':') { "xa" } else { "x" };
            let p = || [given(&format!("R[{channels}] ⊢ x:A, {content}"), "")];
            let expected = (position >= taken).then_some(Context);
            assert_eq!(instance(rule, &["x", "u"], &[]).on(p()).err(), expected, "{content} for {gamma}");
            assert_eq!(instance(rule, &["x", "u"], &[]).with('Γ', content).on(p()).err(), expected);
        }
    }
}

#[test]
fn the_kind_of_a_context_counts_in_a_premise_that_the_rule_does_not_use() {
    let (schema, _) = suppose(["P[] ⊢ ?Γ"], "");
    let rule = finish(schema, Ok(ax("a", "b", "X")), "a:~X, b:X").unwrap();
    refused(instance(rule, &["", "ab"], &[]).on([ax("c", "d", "X")]), Context);
    refused(instance(rule, &["", "ab"], &[]).with('Γ', "c:~X, d:X").on([ax("c", "d", "X")]), Context);
}

#[test]
fn a_shared_context_is_the_same_in_each_premise() {
    let pair = || instance(tensor_rule("?Γ", "?Γ", "?Γ"), &["x", "y", "xy"], &[('A', "!X"), ('B', "!X")]);
    let left = || ax("a", "x", "!X");
    proves(pair().on([left(), ax("a", "y", "!X")]), "a=x | a=y", "a:?~X, xy:!X ⊗ !X");
    refused(pair().on([left(), ax("b", "y", "!X")]), NoEntry);
    refused(pair().on([left(), weaken('b', "?X", ax("a", "y", "!X")).unwrap()]), Mismatch);
    refused(pair().on([left(), weaken_context("?Θ", ax("a", "y", "!X")).unwrap()]), Mismatch);
}

#[test]
fn different_contexts_share_nothing_but_a_why_not_context() {
    let pair = || instance(tensor_rule("Γ", "Δ", "Γ, Δ"), &["x", "y", "xy"], &[]);
    refused(pair().on([ax("a", "x", "A"), ax("a", "y", "B")]), Clash(name('a')));
    refused(pair().on(suppose(["P[x] ⊢ Θ, x:A", "Q[y] ⊢ Θ, y:B"], "").1), Clash(name('Θ')));
    proves(pair().on(suppose(["P[x] ⊢ ?Θ, x:A", "Q[y] ⊢ ?Θ, y:B"], "").1), "P[x] | Q[y]", "?Θ, xy:A ⊗ B");
}

#[test]
fn a_use_says_how_two_contexts_split_a_premise() {
    let split = || instance(modal_rule("↑", "?Γ, Δ"), &["x", "u"], &[]);
    let p = || [weaken('b', "?B", ax("a", "x", "A")).unwrap()];
    refused(split().on(p()), Unbound);
    proves(split().with('Γ', "b:?B").on(p()), "'u(x).a=x", "a:~A, b:?B, u:↑A");
    proves(split().with('Δ', "a:~A").on(p()), "'u(x).a=x", "a:~A, b:?B, u:↑A");
    refused(split().with('Γ', "b:?A").on(p()), Mismatch);
    refused(split().with('Γ', "b:?B").with('Δ', "a:~A, b:?B").on(p()), NoEntry);
    refused(split().with('Γ', "").with('Δ', "a:~A").on(p()), Mismatch);
}

#[test]
fn a_use_splits_even_a_premise_that_the_rule_does_not_use() {
    let (schema, _) = suppose(["P[] ⊢ Γ, Δ"], "");
    let rule = finish(schema, Ok(ax("a", "b", "X")), "a:~X, b:X").unwrap();
    refused(instance(rule, &["", "ab"], &[]).on([ax("c", "d", "X")]), Unbound);
}

#[test]
fn a_use_says_what_a_weakened_context_is() {
    let (schema, []) = suppose([], "");
    let rule = finish(schema, weaken_context("?Γ", ax("a", "b", "X")), "?Γ, a:~X, b:X").unwrap();
    let axiom = || instance(rule, &["xy"], &[]);
    proves(axiom().with('Γ', "a:?B, ?Θ").on([]), "x=y", "a:?B, ?Θ, x:~X, y:X");
    refused(axiom().on([]), Unbound);
    refused(axiom().with('Γ', "a:↑B").on([]), Context);
    refused(axiom().with('Γ', "↑Θ").on([]), Context);
    refused(axiom().with('Γ', "x:?B").on([]), Clash(name('x')));
    refused(axiom().with('Γ', "ab:?B").on([]), Arity(1, 2));
}

#[test]
fn a_fresh_variable_becomes_one_that_is_free_in_nothing_else() {
    let general = |atoms: &[(char, &str)], sequent: &str| {
        instance(forall_rule(), &["xy", "xy"], atoms).on([given(&format!("R[xyz] ⊢ {sequent}"), "XY")])
    };
    let identity = ('F', "∀Z.Z");
    proves(general(&[], "x:F[X], y:A, z:B"), "R[xyz]", "x:∀X.F[X], y:A, z:B");
    proves(general(&[identity, ('X', "Y"), ('A', "X")], "x:Y, y:X, z:X"), "R[xyz]", "x:∀X.X, y:X, z:X");
    refused(general(&[], "x:F[X], y:A, z:!X"), Eigenvariable);
    refused(general(&[('A', "!X")], "x:F[X], y:!X, z:B"), Eigenvariable);
    refused(general(&[('F', "∀Z.X")], "x:X, y:A, z:B"), Eigenvariable);
    refused(general(&[('X', "Y")], "x:F[Y], y:A, z:Y"), Eigenvariable);
    refused(general(&[('X', "Y"), ('A', "Y")], "x:F[Y], y:Y, z:B"), Eigenvariable);
    for image in ["!Y", "~Y", "G[Y]"] {
        refused(general(&[identity, ('X', image)], &format!("x:{image}, y:A, z:B")), Eigenvariable);
    }
}

#[test]
fn a_fresh_variable_becomes_no_atom_that_the_use_leaves_alone() {
    let p = given("R[xy] ⊢ x:F[A], y:A", "A");
    refused(instance(forall_rule(), &["xy", "xy"], &[('X', "A")]).on([p]), Eigenvariable);
}

#[test]
fn a_fresh_variable_is_not_free_in_what_only_the_conclusion_has() {
    let (schema, [p]) = suppose(["P[x] ⊢ x:F[X]"], "X");
    let weakened =
        weaken_context("?Γ", step(Rule::Weaken { channel: name('y'), formula: formula("?A") }, [p]).unwrap());
    let rule = finish(schema, forall("∀X.F[X]", 'X', weakened.unwrap()), "?Γ, x:∀X.F[X], y:?A").unwrap();
    let general =
        |a, gamma| instance(rule, &["x", "xy"], &[('A', a)]).with('Γ', gamma).on([given("R[x] ⊢ x:F[X]", "X")]);
    assert!(general("B", "z:?B").is_ok());
    refused(general("X", "z:?B"), Eigenvariable);
    refused(general("B", "z:?X"), Eigenvariable);
}

#[test]
fn two_fresh_variables_stay_apart() {
    let (schema, [p]) = suppose(["P[x] ⊢ x:X ∧ Y"], "XY");
    let rule = finish(schema, forall("∀X.X ∧ Y", 'X', p), "x:∀X.X ∧ Y").unwrap();
    let merged = instance(rule, &["x", "x"], &[('X', "Z"), ('Y', "Z")]);
    refused(merged.on([given("R[x] ⊢ x:Z ∧ Z", "Z")]), Eigenvariable);
}

#[test]
fn a_use_does_not_hide_a_generalisation_from_the_rule_around_it() {
    let general = |fresh| instance(forall_rule(), &["xy", "xy"], &[]).on([given("R[xy] ⊢ Θ, x:F[X], y:A", fresh)]);
    proves(general("X"), "R[xy]", "Θ, x:∀X.F[X], y:A");
    refused(general(""), Eigenvariable);
}

#[test]
fn a_variable_that_no_premise_has_may_be_free_in_an_instance() {
    let (schema, [p]) = suppose(["P[x] ⊢ Γ, x:A"], "");
    let rule = finish(schema, forall("∀X.A", 'X', p), "Γ, x:∀X.A").unwrap();
    let used = instance(rule, &["x", "x"], &[('A', "X")]).on([ax("a", "x", "X")]).unwrap();
    assert!(store!(conclude(used.clone(), entries("a:~X, x:∀Y.X"))).is_ok());
    refused(store!(conclude(used, entries("a:~X, x:∀X.X"))), Mismatch);
}

#[test]
fn a_use_does_not_copy_the_process_of_its_premise() {
    let (schema, [p]) = suppose(["P[x] ⊢ Γ, x:A"], "");
    let identity = step(Rule::Cut { left: at('x'), right: at('x') }, [p, ax("x", "y", "A")]);
    let rule = finish(schema, identity, "Γ, y:A").unwrap();
    let mut derived = ax("a", "x", "A");
    for _ in 0..1000 {
        derived = instance(rule, &["x", "x"], &[]).on([derived]).unwrap();
    }
    assert!(STORE.with_borrow(|store| store.processes.len()) < 10_000);
    proves(Ok(derived), "a=x", "a:~A, x:A");
}
