use crate::{ATOMS, checked, place, statuses};
use pieq::{Budgets, Session, Status};

const MIXED: &str = r"theorem link : ⊢ x : X^, y : X proof ax x y qed
theorem wrong : ⊢ x : X^, u : !X proof promote u(y); ax x y qed
typing open : ⊢ λx. x : A → A proof abs; todo qed";

#[test]
fn a_report_has_all_that_the_command_shows() {
    let (_, items) = checked(MIXED);
    assert_eq!(statuses(&items), [("link", Status::Ok), ("wrong", Status::Error), ("open", Status::Incomplete)]);
    assert!(items[0].reports.is_empty());
    assert_eq!((items[1].kind.as_str(), items[1].file.as_str(), items[1].range.start.line), ("theorem", "a.lla", 3));

    let report = &items[1].reports[0];
    assert_eq!(place(report), ("lla.context", 3, 40));
    assert_eq!(report.labels()[0].range.start.column, 19);
    assert!(report.facts().contains(&("goal".into(), "⊢ x : X^⊥, u : !X".into())), "{:?}", report.facts());
    let drawn = report.to_string();
    assert!(drawn.contains(report.message()) && drawn.contains("promote u(y); ax x y"), "{drawn}");
    assert!(report.help().is_some() && !drawn.contains('\x1b'));
}

#[test]
fn the_short_way_gives_the_same_verdicts() {
    let verdicts = pieq::check("a.lla".as_ref(), &format!("{ATOMS}{MIXED}"));
    let short: Vec<_> = verdicts.iter().map(|verdict| (verdict.item.as_str(), verdict.status)).collect();
    assert_eq!(short, statuses(&checked(MIXED).1));
}

#[test]
fn each_item_has_its_own_goals() {
    let items = Session::new().with_goals().check("a.lla", &format!("{ATOMS}{MIXED}"));
    let texts = |item: &pieq::Item| item.goals.iter().map(|goal| goal.text.clone()).collect::<Vec<_>>();
    assert_eq!(texts(&items[0]), ["⊢ x : X^⊥, y : X"]);
    assert_eq!(texts(&items[1]), ["⊢ x : X^⊥, u : !X"]);
    assert_eq!(texts(&items[2]), ["⊢ λx. x : A → A", "x : A ⊢ x : A"]);
    assert!(checked(MIXED).1[0].goals.is_empty());
}

#[test]
fn only_what_has_not_failed_has_a_statement() {
    let (session, _) = checked(MIXED);
    assert_eq!(session.statement("link").unwrap(), "x = y ⊢ x : X^⊥, y : X");
    assert_eq!(session.statement("open").unwrap(), "⊢ λx. x : A → A");
    assert_eq!([session.statement("wrong"), session.statement("X"), session.statement("none")], [None, None, None]);
}

#[test]
fn a_budget_that_runs_out_gives_unknown() {
    let text = "check terminates 'a<x> | !a(y).'b<y> | !b(z).'c<z> | !c(w).1;";
    assert_eq!(Session::new().check("a.lla", text)[0].status, Status::Ok);
    let mut budgets = Budgets::default();
    budgets.run_steps = 1;
    budgets.run_states = 1;
    assert_eq!(Session::new().with_budgets(&budgets).check("a.lla", text)[0].status, Status::Unknown);
}

#[test]
fn threads_change_no_result() {
    let theorem = |n: usize| format!("theorem t{n} : ⊢ x : X^, y : {} proof ax x y qed\n", ["X", "Y"][n % 7 / 6]);
    let text = ATOMS.to_string() + &(0..3000).map(theorem).collect::<String>();
    let items = Session::new().check("a.lla", &text);
    assert_eq!(items.iter().filter(|item| item.status == Status::Error).count(), 3000 / 7);
    assert_eq!(statuses(&items), statuses(&Session::new().without_threads().check("a.lla", &text)));
}

#[test]
fn deep_input_needs_no_large_stack_of_the_caller() {
    let text = format!("typing t : x : A ⊢ {} x : {} A proof infer qed", "λy. ".repeat(5000), "A → ".repeat(5000));
    let work = move || {
        let (session, items) = checked(&text);
        assert_eq!(statuses(&items), [("t", Status::Ok)]);
        assert!(session.statement("t").unwrap().ends_with("A → A"));
        assert_eq!(pieq::verify(&session.certificate().unwrap()).unwrap().len(), 1);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn rules_and_calculations_state_what_they_assume() {
    let (mut session, _) = checked(
        "context Γ; process p(), q();
        rule ask : from p ⊢ Γ, x : X to ⊢ Γ, u : ?X with X fresh proof derelict u(x); premise qed
        rule open : from p ⊢ Γ to ⊢ Γ, u : X proof todo qed
        rule same : from Γ ⊢ M : A to Γ ⊢ M : A proof premise qed
        calc swap : from p ≅ q to p | q ≡ q | p ≅ q | q;",
    );
    assert_eq!(session.statement("ask").unwrap(), "from p ⊢ Γ, x : X to 'u(x).p ⊢ Γ, u : ?X with X fresh");
    assert_eq!(session.statement("open").unwrap(), "from p ⊢ Γ to ⊢ Γ, u : X");
    assert_eq!(session.statement("same").unwrap(), "from Γ ⊢ M : A to Γ ⊢ M : A");
    assert_eq!(session.statement("swap").unwrap(), "from p ≅ q to p | q ≡ q | p ≅ q | q");
    assert_eq!(session.derivation("swap").unwrap_err().code(), "name.unbound");
}
