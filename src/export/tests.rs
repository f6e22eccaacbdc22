use super::order::order;
use super::outline::{Justification, Outline, Unfolder, nodes};
use super::{sequents, typings};
use crate::calculus::Archive;
use crate::kernel::{Rule, Store};
use crate::language::elaborate::Tables;
use crate::language::source::Span;
use crate::testing::Fixture;

const TEXT: &str = "atom X, Y : 1; type A;
    theorem pair : ⊢ a : X^⊥, b : Y^⊥, c d : Y ⊗ X proof tensor c { ax b c } { ax a d } qed
    typing first : y : A ⊢ λx. x : A → A proof abs; var qed";

fn checked() -> (Store, Archive) {
    let Tables { store, archive, .. } = Fixture::after(TEXT).into_tables();
    (store, archive)
}

fn rules<J>(outline: &Outline<J>) -> Vec<&str> {
    let text = |justification| if let Justification::Rule(rule) = justification { rule.text } else { "cited" };
    nodes(outline).map(|node| text(node.justification)).collect()
}

#[test]
fn a_derivation_that_is_in_no_archive_has_an_outline() {
    let (mut store, archive) = checked();
    let (&lemma, in_lla) = archive.lemmas.iter().next().unwrap();
    let (&typing, in_lm) = archive.typings.iter().next().unwrap();
    let sequent = store.lemma(lemma).entries.clone();
    let judgement = store.typing(typing).clone();
    let empty = Archive::default();
    let mut unfolder = Unfolder::new(&mut store, &empty, [], Span::default(), 100);

    let outline = sequents::outline(&mut unfolder, in_lla, sequent.clone()).unwrap();
    assert_eq!(rules(&outline), ["tensor", "ax", "ax"]);
    assert_eq!(outline[0].judgement.entries, sequent);

    let outline = typings::outline(&mut unfolder, in_lm, &judgement).unwrap();
    assert_eq!(rules(&outline), ["abs", "var"]);
    assert_eq!(outline[0].judgement.hypotheses, judgement.hypotheses);
    assert_eq!(outline[0].judgement.ty, judgement.ty);
    assert_eq!(outline[0].premises[0].judgement.hypotheses.len(), 2);
}

#[test]
fn the_premises_of_an_open_goal_keep_all_their_entries() {
    let (store, archive) = checked();
    let statement = store.lemma(*archive.lemmas.keys().next().unwrap());
    let entries = |positions: &[usize]| Vec::from_iter(positions.iter().map(|&at| statement.entries[at].clone()));
    let premises = [entries(&[2, 1, 0]), entries(&[1]), entries(&[2])];
    let rule = Rule::Assume(Box::new(statement.clone()));
    let ordered = order(&store, &rule, &entries(&[0, 1]), premises.iter().map(Vec::as_slice));
    assert_eq!(ordered, [entries(&[0, 1, 2]), entries(&[1]), entries(&[2])]);
}
