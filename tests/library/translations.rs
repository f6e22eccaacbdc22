use crate::{checked, place};
use pieq::Session;

#[test]
fn a_term_and_a_pair_may_use_the_names_of_the_text() {
    let (mut session, _) = checked("term id = λx. x; modality mine = (!↓, ↓);");
    let named = session.translate("id", "mine").unwrap();
    assert_eq!(named, Session::new().translate("λx. x", "(!↓, ↓)").unwrap());
    assert_eq!((named.typing.as_str(), named.by.as_str()), ("⊢ λx. x : A → A", "(!↓, ↓)"));
    assert_eq!(session.translate("id", "simple").unwrap().by, "simple");
}

#[test]
fn a_report_points_into_the_argument_at_fault() {
    let mut session = Session::new();
    for (term, by, file, expected) in [
        ("λx. x x", "simple", "term", ("lm.infer", 1, 1)),
        ("λx. (x", "simple", "term", ("syntax", 1, 6)),
        ("λx. x", "nothing", "by", ("name.unbound", 1, 1)),
    ] {
        let report = session.translate(term, by).unwrap_err();
        assert_eq!((report.file(), place(&report)), (file, expected));
    }
    assert!(session.certificate().is_err());
}
