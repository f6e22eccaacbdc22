//! Each rule of λμ with its conclusion, and each of its conditions violated.

use super::formulas::loose;
use super::*;
use Refusal::{Clash, Eigenvariable, Mismatch};

/// Every use of a rule in these tests is also made with each premise assumed, and must then be open.
pub fn apply<const N: usize>(rule: LmRule, premises: [LmDerived; N]) -> Checked<LmDerived> {
    let derived = store!(apply_lm(&rule, premises.clone()))?;
    for position in 0..N {
        let mut premises = premises.clone();
        let goal = Box::new(statement_of(&premises[position]));
        premises[position] = store!(apply_lm(&LmRule::Assume(goal), [])).unwrap();
        let open = store!(apply_lm(&rule, premises)).unwrap();
        refused(store!(conclude_lm(open, statement_of(&derived))), Refusal::Open);
    }
    Ok(derived)
}

fn statement_of(derived: &LmDerived) -> LmJudgement {
    let of_sort = |wanted| {
        let variables = derived.context().filter(|&((sort, _), _)| sort == wanted);
        variables.map(|((_, name), ty)| (name, ty)).collect()
    };
    let hypotheses = of_sort(Sort::Lambda);
    LmJudgement { hypotheses, term: derived.term(), ty: derived.ty(), continuations: of_sort(Sort::Mu) }
}

pub fn var(x: char, a: &str) -> LmDerived {
    apply(LmRule::Var { name: name(x), ty: ty(a) }, []).unwrap()
}

pub fn abs(x: char, a: &str, m: LmDerived) -> Checked<LmDerived> {
    apply(LmRule::Abs { name: name(x), ty: ty(a) }, [m])
}

pub fn mu(alpha: char, a: &str, beta: char, m: LmDerived) -> Checked<LmDerived> {
    apply(LmRule::Mu { name: name(alpha), ty: ty(a), target: name(beta) }, [m])
}

pub fn conclude(m: Checked<LmDerived>, statement: &str) -> Checked<Typing> {
    store!(conclude_lm(m.unwrap(), lm_judgement(statement)))
}

#[track_caller]
pub fn derives(m: Checked<LmDerived>, statement: &str) {
    let m = m.unwrap();
    let expected = lm_judgement(statement);
    assert_eq!((store!(same_term(m.term(), expected.term)), m.ty()), (Ok(true), expected.ty));
    assert_eq!(m.context().collect::<FxHashSet<_>>(), expected.context().collect());
}

#[test]
fn only_closed_types_enter_a_judgement() {
    derives(Ok(var('x', "A")), "x:A ⊢ x : A");
    let inside = formula("?~P ⅋ !(P ∧ ~Q)");
    for (other, refusal) in [(formula("X"), Refusal::Shape), (inside, Refusal::Shape), (loose(0, 2), Refusal::Unbound)]
    {
        // The cache of known types holds the open body of this one, and must not hold what was refused.
        var('x', "∀X.X");
        refused(apply(LmRule::Var { name: name('x'), ty: other }, []), refusal);
        refused(apply(LmRule::Abs { name: name('y'), ty: other }, [var('x', "A")]), refusal);
        refused(apply(LmRule::Inst { witness: other }, [var('x', "∀X.A")]), refusal);
        let mut statement = lm_judgement("x:A ⊢ x : A");
        statement.hypotheses.push((name('y'), other));
        refused(store!(conclude_lm(var('x', "A"), statement)), refusal);
    }
    refused(apply(LmRule::App, [var('f', "A → B")]), Refusal::Premises);
    refused(apply(LmRule::Unfold, [var('x', "μX.A"), var('x', "A")]), Refusal::Premises);
}

#[test]
fn an_open_goal_has_types_and_is_no_typing() {
    let assume = |goal| store!(apply_lm(&LmRule::Assume(Box::new(goal)), []));
    let statement = || lm_judgement("x:A ⊢ x : B");
    refused(conclude(assume(statement()), "x:A ⊢ x : B"), Refusal::Open);
    refused(assume(LmJudgement { ty: formula("X"), ..statement() }), Refusal::Shape);
    refused(assume(LmJudgement { hypotheses: vec![(name('x'), formula("X"))], ..statement() }), Refusal::Shape);
}

#[test]
fn abstraction_and_application() {
    derives(abs('x', "A", var('x', "A")), "⊢ λx.x : A → A");
    derives(abs('y', "B", var('x', "A")), "x:A ⊢ λy.x : B → A");
    refused(abs('x', "B", var('x', "A")), Mismatch);
    derives(apply(LmRule::App, [var('f', "A → B"), var('x', "A")]), "f:A → B, x:A ⊢ f x : B");
    refused(apply(LmRule::App, [var('f', "A → B"), var('x', "B")]), Mismatch);
    refused(apply(LmRule::App, [var('f', "A × B"), var('x', "A")]), Refusal::Shape);
    refused(apply(LmRule::App, [var('x', "A → B"), var('x', "A")]), Mismatch);
}

#[test]
fn mu_names_a_conclusion() {
    derives(mu('a', "A", 'b', var('x', "B")), "x:B ⊢ μa[b]x : A ; b:B");
    derives(mu('x', "A", 'x', var('x', "A")), "x:A ⊢ μa[a]x : A");
    refused(mu('a', "A", 'a', var('x', "B")), Mismatch);
    let thrown = || mu('c', "C", 'a', var('x', "A")).unwrap();
    derives(mu('a', "A", 'b', thrown()), "x:A ⊢ μa[b]μc[a]x : A ; b:C");
    refused(mu('a', "B", 'b', thrown()), Mismatch);
    refused(mu('b', "B", 'a', thrown()), Mismatch);
}

#[test]
fn quantifiers() {
    let generalise = |a, y, m| apply(LmRule::Gen { ty: ty(a), eigenvariable: name(y) }, [m]);
    let identity = || abs('x', "Y", var('x', "Y")).unwrap();
    derives(generalise("∀X.X → X", 'Y', identity()), "⊢ λx.x : ∀X.X → X");
    refused(generalise("∀X.X", 'Y', var('x', "Y")), Eigenvariable);
    refused(generalise("∀X.X → Y", 'Y', identity()), Eigenvariable);
    refused(generalise("∀X.X", 'Y', mu('a', "Y", 'b', identity()).unwrap()), Eigenvariable);
    refused(generalise("∀X.X → X", 'Z', identity()), Mismatch);
    refused(generalise("μX.X", 'Y', var('x', "Y")), Refusal::Shape);
    let instantiate = |a| apply(LmRule::Inst { witness: ty("A → B") }, [var('x', a)]);
    derives(instantiate("∀X.X × C"), "x:∀X.X × C ⊢ x : (A → B) × C");
    refused(instantiate("μX.X × C"), Refusal::Shape);
}

#[test]
fn products() {
    let pair = |m, n| apply(LmRule::Pair, [m, n]);
    derives(pair(var('x', "A"), var('y', "B")), "x:A, y:B ⊢ ⟨x, y⟩ : A × B");
    refused(pair(var('x', "A"), var('x', "B")), Mismatch);
    let split = |x, y, a| {
        let swapped = pair(var('y', "B"), var('x', "A")).unwrap();
        apply(LmRule::Let { left: name(x), right: name(y) }, [var('x', a), swapped])
    };
    derives(split('x', 'y', "A × B"), "x:A × B ⊢ let x y = x in ⟨y, x⟩ : B × A");
    refused(split('x', 'y', "C × B"), Mismatch);
    refused(split('x', 'y', "A × C"), Mismatch);
    refused(split('z', 'y', "A × B"), Mismatch);
    refused(split('x', 'x', "A × B"), Clash(name('x')));
    refused(split('x', 'y', "A + B"), Refusal::Shape);
}

#[test]
fn sums() {
    let inject = |side, a| apply(LmRule::Inject { side, ty: ty(a) }, [var('x', "A")]);
    derives(inject(Side::Left, "A + B"), "x:A ⊢ inl x : A + B");
    derives(inject(Side::Right, "B + A"), "x:A ⊢ inr x : B + A");
    refused(inject(Side::Right, "A + B"), Mismatch);
    refused(inject(Side::Left, "A × B"), Refusal::Shape);
    let case = |a, n, p| apply(LmRule::Case { left: name('x'), right: name('y') }, [var('s', a), n, p]);
    derives(case("A + B", var('x', "A"), var('x', "A")), "s:A + B, x:A ⊢ case s of x.x | y.x : A");
    derives(case("B + A", var('z', "A"), var('y', "A")), "s:B + A, z:A ⊢ case s of x.z | y.y : A");
    refused(case("A + B", var('x', "A"), var('y', "B")), Mismatch);
    refused(case("A + B", var('x', "B"), var('y', "B")), Mismatch);
    refused(case("A + B", var('x', "A"), var('y', "A")), Mismatch);
    refused(case("A + B", var('s', "A"), var('z', "A")), Mismatch);
    refused(case("A × A", var('x', "A"), var('y', "A")), Refusal::Shape);
}

#[test]
fn subtyping_and_fix_points() {
    let identity = |x, a| abs(x, a, var(x, a)).unwrap();
    derives(apply(LmRule::Meet, [identity('x', "A"), identity('y', "B")]), "⊢ λx.x : (A → A) ∩ (B → B)");
    refused(apply(LmRule::Meet, [var('x', "A"), var('y', "B")]), Mismatch);
    refused(apply(LmRule::Meet, [var('x', "A"), var('x', "B")]), Mismatch);
    let sub = |a, rule| apply(LmRule::Sub { evidence: vec![rule] }, [var('x', a)]);
    derives(sub("A ∩ B", SubRule::Project(Side::Right, ty("A ∩ B"))), "x:A ∩ B ⊢ x : B");
    refused(sub("B", SubRule::Project(Side::Right, ty("A ∩ B"))), Mismatch);
    refused(sub("∀X.X", SubRule::Instance(ty("∀X.X"), formula("~P"))), Refusal::Shape);
    let fold = |a| apply(LmRule::Fold { ty: ty("μX.A + X") }, [var('x', a)]);
    derives(fold("A + μX.A + X"), "x:A + μX.A + X ⊢ x : μX.A + X");
    refused(fold("A + A"), Mismatch);
    derives(apply(LmRule::Unfold, [var('x', "μX.A + X")]), "x:μX.A + X ⊢ x : A + μX.A + X");
    refused(apply(LmRule::Unfold, [var('x', "∀X.A + X")]), Refusal::Shape);
    let negative = store!(make_type(TypeShape::Arrow(loose(0, 2), ty("A")))).unwrap();
    refused(store!(make_type(TypeShape::Mu(name('X'), negative))), Refusal::Positivity(name('X')));
}

#[test]
fn a_statement_may_only_weaken() {
    let stated = |statement| conclude(abs('y', "B", var('x', "A")), statement);
    let logic = |typing: Checked<Typing>| store!(logic(typing.unwrap()));
    assert_eq!(logic(stated("y:C, x:A ⊢ λz.x : B → A")), Logic::Intuitionistic);
    assert_eq!(logic(stated("x:A ⊢ λz.x : B → A ; a:C")), Logic::Classical);
    let with_mu = apply(LmRule::Pair, [var('x', "A"), mu('a', "A", 'a', var('x', "A")).unwrap()]);
    assert_eq!(logic(conclude(with_mu, "x:A ⊢ ⟨x, μa[a]x⟩ : A × A")), Logic::Classical);
    refused(stated("x:A ⊢ λx.x : B → A"), Mismatch);
    refused(stated("x:A ⊢ λy.x : A → A"), Mismatch);
    refused(stated("x:B ⊢ λy.x : B → A"), Mismatch);
    refused(stated("⊢ λy.x : B → A"), Refusal::Unbound);
    refused(stated("⊢ λy.x : B → A ; x:A"), Refusal::Unbound);
    refused(stated("x:A, x:B ⊢ λy.x : B → A"), Clash(name('x')));
    refused(stated("x:A ⊢ λy.x : B → A ; x:A"), Clash(name('x')));
}

#[test]
fn a_typing_is_used_at_any_types_and_keeps_its_logic() {
    let typing = conclude(mu('a', "A", 'b', var('x', "B")), "x:B ⊢ μa[b]x : A ; b:B").unwrap();
    let instance = |typing, a| apply(LmRule::Use { typing, types: vec![(name('B'), a), (name('A'), ty("B"))] }, []);
    derives(instance(typing, ty("A → A")), "x:A → A ⊢ μa[b]x : B ; b:A → A");
    refused(instance(typing, formula("~P")), Refusal::Shape);
    let closed = conclude(mu('a', "A", 'a', var('x', "A")), "x:A ⊢ μa[a]x : A").unwrap();
    let again = conclude(instance(closed, ty("C")), "x:B ⊢ μa[a]x : B").unwrap();
    assert_eq!(store!(logic(again)), Logic::Classical);
}
