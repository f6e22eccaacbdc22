use crate::checked;

#[test]
fn a_certificate_holds_what_was_ok_and_nothing_else() {
    let (mut session, _) = checked(
        "theorem link : ⊢ x : X^, y : X proof ax x y qed
        theorem open : ⊢ x : X proof todo qed
        theorem wrong : ⊢ x : X, y : X proof ax x y qed",
    );
    session.translate("λx. x", "simple").unwrap();
    let statements = pieq::verify(&session.certificate().unwrap()).unwrap();
    assert_eq!(statements[0], "theorem link : x = y ⊢ x : X^⊥, y : X\n  atom X : 1;");
    assert!(statements.len() == 2 && statements[1].contains("λx. x"), "{statements:?}");
}

#[test]
fn no_certificate_is_written_of_nothing() {
    let (session, _) = checked("theorem open : ⊢ x : X proof todo qed");
    assert_eq!(session.certificate().unwrap_err().to_string(), "the certificate holds no result, so it proves nothing");
}

#[test]
fn a_stored_certificate_verifies_and_no_part_of_it_does() {
    let stored = include_bytes!("../certificates/version-1.cert");
    assert!(pieq::verify(stored).unwrap().len() > 10);
    for length in (0..stored.len()).step_by(97) {
        assert!(pieq::verify(&stored[..length]).is_err());
    }
}
