//! Calculations: their steps, the equations that they use, and what they take on trust.

use super::congruence::{assert_congruent, evidence_for};
use super::reduction::reaction;
use super::*;
use Relation::{Bisimilar, Congruent, Reduces, ReducesMany};

fn fact(left: &str, relation: Relation, right: &str) -> Fact {
    Fact { relation, sides: [process(left), process(right)] }
}

/// The hole is `H`, and these are its parameters.
fn rewrite(law: Law, parameters: &str, surrounding: &str) -> Rewrite {
    let hole = store!(unknown(Signature::Process { name: name('H'), parameters: names(parameters).into() })).unwrap();
    let marked = store!(unknown_process(hole, &names(parameters))).unwrap();
    let fillings = Fillings::from_iter([(unknown('H', parameters.len()), (names(parameters), marked))]);
    Rewrite { surrounding: store!(fill(process(surrounding), &[], &fillings)).unwrap(), hole, law, backwards: false }
}

/// A chain of one step.
fn calculate(hypotheses: &[Fact], step: Fact, reason: Reason) -> Checked<Calculation> {
    let [start, end] = step.sides;
    let links = vec![Link { relation: step.relation, end, reason }];
    store!(calculate(&Chain { hypotheses: hypotheses.to_vec(), start, links }))
}

/// With the right evidence, wherever there is any.
fn by_rewrites(hypotheses: &[Fact], step: Fact, rewrites: &[Rewrite]) -> Checked<Calculation> {
    let [mut reached, end] = step.sides;
    let mut uses = Vec::new();
    for rewrite in rewrites {
        let [before, after] = store!(rewritten(hypotheses, rewrite)).map_or([reached; 2], |fact| fact.sides);
        uses.push((evidence_for(reached, before).unwrap_or_default(), *rewrite));
        reached = after;
    }
    calculate(hypotheses, step, Reason::Rewrites(uses, evidence_for(reached, end).unwrap_or_default()))
}

fn stated(calculation: Checked<Calculation>) -> Calculated {
    STORE.with_borrow(|store| store.calculation(calculation.unwrap()).clone())
}

#[test]
fn a_chain_states_its_steps_end_to_end() {
    let [p, q, r] = ["a().P[] | 'a<>", "P[]", "νx.P[]"].map(process);
    let reacts = Reason::Reactions(vec![reaction([(0, 0), (1, 0)])], Evidence::default());
    let links = vec![
        Link { relation: Reduces, end: q, reason: reacts },
        Link { relation: Congruent, end: r, reason: Reason::Rewrites(Vec::new(), Evidence::default()) },
    ];
    let hypotheses = vec![fact("P[]", Bisimilar, "1")];
    let found = stated(store!(calculate(&Chain { hypotheses: hypotheses.clone(), start: p, links })));
    assert_eq!(found.steps, [Fact { relation: Reduces, sides: [p, q] }, Fact { relation: Congruent, sides: [q, r] }]);
    assert_eq!((found.hypotheses, found.trusted.len()), (hypotheses, 0));
    refused(store!(calculate(&Chain { hypotheses: Vec::new(), start: p, links: Vec::new() })), Refusal::Premises);
}

#[test]
fn without_an_equation_a_step_is_a_congruence() {
    for relation in [Congruent, Bisimilar] {
        assert!(by_rewrites(&[], fact("P[] | Q[]", relation, "Q[] | P[]"), &[]).is_ok());
        refused(by_rewrites(&[], fact("P[]", relation, "Q[]"), &[]), Refusal::Evidence);
    }
    for relation in [Reduces, ReducesMany] {
        refused(by_rewrites(&[], fact("1", relation, "1"), &[]), Refusal::Evidence);
        refused(by_rewrites(&[fact("1", relation, "1")], fact("1", Congruent, "1"), &[]), Refusal::Shape);
    }
}

#[test]
fn a_reduction_has_as_many_reactions_as_its_arrow_says() {
    let reduces = |relation, calls, end| {
        let reactions = vec![reaction([(0, 0), (1, 0)]); calls];
        let step = fact("!a().P[] | !'a<>", relation, &format!("!a().P[] | !'a<> {end}"));
        calculate(&[], step, Reason::Reactions(reactions, Evidence::default()))
    };
    for (calls, end) in ["", "| P[]", "| P[] | P[]"].into_iter().enumerate() {
        assert!(reduces(ReducesMany, calls, end).is_ok());
        assert_eq!(reduces(Reduces, calls, end).err(), (calls != 1).then_some(Refusal::Evidence));
        refused(reduces(ReducesMany, calls + 1, end), Refusal::Evidence);
        refused(reduces(Congruent, calls, end), Refusal::Evidence);
        refused(reduces(Bisimilar, calls, end), Refusal::Evidence);
    }
    let impossible = Reason::Reactions(vec![reaction([(0, 0), (1, 0)])], Evidence::default());
    refused(calculate(&[], fact("P[]", Reduces, "P[]"), impossible), Refusal::Evidence);
}

#[test]
fn an_equation_is_used_in_any_surrounding_and_on_any_names() {
    let hypotheses = [fact("1", Congruent, "1"), fact("P[xy]", Bisimilar, "'x<y>")];
    let used = |parameters, surrounding| rewrite(Law::Hypothesis(1), parameters, surrounding);
    for (parameters, surrounding, before, after) in [
        ("", "H[] | Q[]", "P[xy] | Q[]", "'x<y> | Q[]"),
        ("xy", "H[yx] | H[zz]", "P[yx] | P[zz]", "'y<x> | 'z<z>"),
        ("x", "!a(y).H[y]", "!a(z).P[zy]", "!a(z).'z<y>"),
    ] {
        let forwards = used(parameters, surrounding);
        let backwards = Rewrite { backwards: true, ..forwards };
        assert!(by_rewrites(&hypotheses, fact(before, Bisimilar, after), &[forwards]).is_ok());
        assert!(by_rewrites(&hypotheses, fact(after, Bisimilar, before), &[backwards]).is_ok());
        assert!(by_rewrites(&hypotheses, fact(before, Bisimilar, before), &[forwards, backwards]).is_ok());
        refused(by_rewrites(&hypotheses, fact(after, Bisimilar, after), &[forwards]), Refusal::Evidence);
        refused(by_rewrites(&hypotheses, fact(before, Bisimilar, before), &[forwards]), Refusal::Evidence);
    }
    refused(by_rewrites(&hypotheses, fact("Q[xy]", Bisimilar, "'x<y>"), &[used("", "H[]")]), Refusal::Evidence);
}

#[test]
fn a_rewrite_names_a_hypothesis_and_a_hole_that_exist() {
    let step = fact("P[]", Congruent, "Q[]");
    let first = rewrite(Law::Hypothesis(0), "", "H[]");
    assert!(by_rewrites(&[step], step, &[first]).is_ok());
    refused(by_rewrites(&[], step, &[first]), Refusal::Premises);
    let (hole, _) = store!(as_unknown_term(term("M[]"))).unwrap();
    refused(by_rewrites(&[step], step, &[Rewrite { hole, ..first }]), Refusal::Shape);
}

#[test]
fn a_bisimilarity_shows_no_congruence() {
    let first = [rewrite(Law::Hypothesis(0), "", "H[]")];
    let [congruent, bisimilar] = [Congruent, Bisimilar].map(|relation| fact("P[]", relation, "Q[]"));
    assert!(by_rewrites(&[congruent], bisimilar, &first).is_ok());
    refused(by_rewrites(&[bisimilar], congruent, &first), Refusal::Evidence);
    let garbage = [rewrite(Law::Garbage(process("νx.x().1")), "", "H[]")];
    assert!(by_rewrites(&[], fact("νx.x().1", Bisimilar, "1"), &garbage).is_ok());
    refused(by_rewrites(&[], fact("νx.x().1", Congruent, "1"), &garbage), Refusal::Evidence);
}

#[test]
fn garbage_waits_on_hidden_channels_in_one_direction() {
    let law = |p| store!(law(&[], Law::Garbage(process(p))));
    for p in
        ["1", "νx.(!x(y).P[xy] | x().a=b)", "νxy.(x().'y<> | 'y<a>)", "νxy.(x().1 + 'y<>)", "νxy.(x=y | 'x<> | 'y<>)"]
    {
        let Fact { relation, sides: [left, right] } = law(p).unwrap();
        assert_eq!(relation, Bisimilar);
        assert_congruent(left, p);
        assert_congruent(right, "1");
    }
    for p in [
        "a().1",
        "a=b",
        "νx.P[x]",
        "P[]",
        "νx.(x().1 | 'a<>)",
        "νx.(x().1 | 'x<>)",
        "νx.(!'x<> | !x().1)",
        "νx.(x=a | x().1)",
        "νx.(x=a | x=b)",
        "νxy.(x=y | x().1 | 'y<>)",
        "νx.(x().1 + a().1)",
        "νxy.((y().1 + x().1) | 'x<>)",
        "νx.{xa}x().1",
    ] {
        refused(law(p), Refusal::Evidence);
    }
}

#[test]
fn a_cited_calculation_is_the_weakest_equation_between_its_ends() {
    let cite = |hypotheses: &[Fact], relations: &[Relation]| {
        let link = |(&relation, end)| Link { relation, end: process(end), reason: Reason::Trusted };
        let links = relations.iter().zip(["Q[]", "R[]"]).map(link).collect();
        let chain = Chain { hypotheses: hypotheses.to_vec(), start: process("P[]"), links };
        store!(law(&[], Law::Cited(store!(calculate(&chain)).unwrap())))
    };
    let Fact { relation, sides: [left, right] } = cite(&[], &[Congruent, Congruent]).unwrap();
    assert_eq!(relation, Congruent);
    assert_congruent(left, "P[]");
    assert_congruent(right, "R[]");
    for relations in [[Congruent, Bisimilar], [Bisimilar, Congruent]] {
        assert_eq!(cite(&[], &relations).unwrap().relation, Bisimilar);
    }
    refused(cite(&[], &[Reduces, Bisimilar]), Refusal::Supposed);
    refused(cite(&[], &[Congruent, ReducesMany]), Refusal::Supposed);
    refused(cite(&[fact("1", Congruent, "1")], &[Congruent]), Refusal::Supposed);
}

#[test]
fn what_is_taken_on_trust_stays_listed_through_every_citation() {
    let unchecked = fact("a().1", Bisimilar, "1");
    let mut calculation = calculate(&[], unchecked, Reason::Trusted);
    for _ in 0..3 {
        assert_eq!(Vec::from_iter(stated(calculation).trusted), [unchecked]);
        let cited = rewrite(Law::Cited(calculation.unwrap()), "", "H[]");
        calculation = by_rewrites(&[], fact("a().1", Bisimilar, "1"), &[cited]);
    }
}
