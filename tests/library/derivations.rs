use crate::{checked, place};
use pieq::{Status, Step};

/// The derivation of `t`, as in `tensor(ax, todo)`.
fn walk(text: &str) -> (String, Vec<Step>) {
    fn shape(steps: &[Step], position: usize) -> String {
        let step = &steps[position];
        assert!(step.premises.iter().all(|&premise| premise > position));
        assert_eq!(step.is_open, step.rule == "todo" || step.premises.iter().any(|&premise| steps[premise].is_open));
        let premises: Vec<_> = step.premises.iter().map(|&premise| shape(steps, premise)).collect();
        if premises.is_empty() { step.rule.into() } else { format!("{}({})", step.rule, premises.join(", ")) }
    }
    let (mut session, items) = checked(text);
    let steps = session.derivation("t").unwrap_or_else(|report| panic!("{report}{items:?}")).steps;
    assert_eq!(steps[0].is_open, items.last().unwrap().status == Status::Incomplete);
    (shape(&steps, 0), steps)
}

const PAIR: &str = "theorem t : ⊢ a : X^, b : Y^, c d : X ⊗ Y";

#[test]
fn a_finished_theorem_has_a_process_at_each_step() {
    for proof in ["tensor c { ax a c } { ax b d }", "auto"] {
        let (shape, steps) = walk(&format!("{PAIR} proof {proof} qed"));
        assert_eq!(shape, "tensor(ax, ax)");
        let processes: Vec<_> = steps.iter().map(|step| step.process.as_deref().unwrap()).collect();
        assert_eq!(processes, ["a = c | b = d", "a = c", "b = d"]);
    }
}

#[test]
fn an_open_goal_is_a_premise_in_both_styles() {
    let lines = "derivation 1. ⊢ a : X^, c : X by ax;  2. ⊢ b : Y^, d : Y by todo;
        3. ⊢ a : X^, b : Y^, c d : X ⊗ Y by tensor 1 2; qed";
    for proof in ["proof tensor c { ax a c } { show ⊢ b : Y^, d : Y; todo } qed", lines] {
        let (shape, steps) = walk(&format!("{PAIR} {proof}"));
        assert_eq!(shape, "tensor(ax, todo)");
        assert_eq!(steps[2].judgement, "⊢ b : Y^⊥, d : Y");
        assert_eq!(steps.iter().map(|step| step.process.is_some()).collect::<Vec<_>>(), [false, true, false]);
    }
}

#[test]
fn so_it_is_in_a_typing() {
    let lines = "derivation 1. f : A → B ⊢ f : A → B by var;  2. x : A ⊢ x : A by todo;
        3. f : A → B, x : A ⊢ f x : B by app 1 2;  4. f : A → B ⊢ λx. f x : A → B by abs 3; qed";
    for proof in ["proof abs; app A { var } { todo } qed", lines] {
        let (shape, steps) = walk(&format!("typing t : f : A → B ⊢ λx. f x : A → B {proof}"));
        assert_eq!(shape, "abs(app(var, todo))");
        assert!(steps[3].judgement.ends_with("x : A ⊢ x : A"), "{}", steps[3].judgement);
    }
}

#[test]
fn a_lemma_is_cited_if_it_is_finished_and_open_if_not() {
    let using = |proof| {
        format!(
            "theorem link : ⊢ x : X^, y : X proof {proof} qed theorem t : ⊢ x y : X^ ⅋ X proof par x; use link(x y) qed"
        )
    };
    let (shape, steps) = walk(&using("ax x y"));
    assert_eq!((shape.as_str(), steps[1].lemma.as_deref()), ("par(use)", Some("link")));
    assert_eq!(walk(&using("todo")).0, "par(todo)");
}

#[test]
fn what_has_no_derivation_is_refused() {
    let (mut session, _) = checked("process p = 1;\ntheorem t : ⊢ x : X, y : X proof ax x y qed");
    assert_eq!(place(&session.derivation("p").unwrap_err()), ("name.unbound", 1, 1));
    assert_eq!(place(&session.derivation("none").unwrap_err()), ("name.unbound", 1, 1));
    assert_eq!(place(&session.derivation("t").unwrap_err()), ("name.failed", 3, 9));
}

#[test]
fn a_rule_has_its_premises_as_leaves() {
    const ASK: &str = "context Γ; rule ask : from p ⊢ Γ, x : X to ⊢ Γ, u : ?X proof derelict u(x); premise qed\n";
    let (shape, steps) =
        walk(&format!("{ASK}rule t : from q ⊢ Γ, y : Y to ⊢ Γ, v : ?Y proof use ask(v y) {{ premise }} qed"));
    assert_eq!((&shape[..], steps[0].lemma.as_deref()), ("use(premise)", Some("ask")));
    assert_eq!((&steps[1].judgement[..], steps[1].process.as_deref()), ("⊢ Γ, y : Y", Some("q")));
    let (shape, _) = walk("context Γ; rule t : from Γ ⊢ M : A to Γ ⊢ M M : A proof app A { todo } { premise } qed");
    assert_eq!(shape, "app(todo, premise)");
}
