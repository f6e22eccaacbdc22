use crate::{place, statuses};
use pieq::{Session, Status};
use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A session that has only these files, and the paths that it has read.
fn with_files(files: &'static [(&str, &str)]) -> (Session, Rc<RefCell<Vec<PathBuf>>>) {
    let read = Rc::new(RefCell::new(Vec::new()));
    let log = read.clone();
    let session = Session::new().with_loader(move |path: &Path| {
        log.borrow_mut().push(path.to_path_buf());
        let (_, text) = files.iter().find(|(name, _)| Path::new(name) == path).ok_or(io::ErrorKind::NotFound)?;
        Ok(text.as_bytes().to_vec())
    });
    (session, read)
}

#[test]
fn each_import_is_read_once_relative_to_its_importer() {
    let (mut session, read) = with_files(&[
        ("lib/atoms.lla", "\u{feff}atom X : 1;\r\n"),
        ("lib/link.lla", r#"import "./atoms.lla"; theorem link : ⊢ x : X^, y : X proof ax x y qed"#),
    ]);
    let text = r#"import "../lib/link.lla"; import "../lib/atoms.lla"; import std.pairs;
        theorem again : ⊢ a : X^, b : X proof use link(a b) qed"#;
    assert_eq!(statuses(&session.check("work/a.lla", text)), [("again", Status::Ok)]);
    assert_eq!(statuses(&session.check("work/b.lla", text)), [("again", Status::Ok)]);
    assert_eq!(*read.borrow(), ["lib/link.lla", "lib/atoms.lla"].map(PathBuf::from));
}

#[test]
fn a_loader_hides_the_disk() {
    let on_disk = Path::new(env!("CARGO_MANIFEST_DIR")).join("stdlib/a.lla");
    let text = r#"import "pairs.lla";"#;
    assert!(Session::new().check(&on_disk, text).is_empty());
    let items = with_files(&[]).0.check(&on_disk, text);
    assert_eq!(place(&items[0].reports[0]), ("import.missing", 1, 8));
}

#[test]
fn a_fault_in_an_import_points_into_it() {
    let (mut session, _) = with_files(&[("b.lla", "atom X : 1;\ntheorem t : ⊢ x : X, y : X proof ax x y qed")]);
    let items = session.check("a.lla", r#"import "b.lla"; theorem u : ⊢ x : X, y : X proof use t(x y) qed"#);
    assert_eq!((items[0].reports[0].file(), place(&items[0].reports[0])), ("b.lla", ("lla.axiom", 2, 34)));
    assert!(items.iter().all(|item| item.status != Status::Ok));
}

#[test]
fn a_circle_of_imports_is_an_error() {
    let (mut session, _) = with_files(&[("b.lla", r#"import "x/../a.lla";"#)]);
    let items = session.check("a.lla", r#"import "b.lla";"#);
    assert_eq!(place(&items[0].reports[0]), ("import.cycle", 1, 8));
}

#[test]
fn a_text_that_is_checked_again_replaces_the_earlier_one() {
    let (mut session, _) = with_files(&[]);
    let stated = |ty| format!("type A, B; typing t : x : A ⊢ x : {ty} proof var qed");
    assert_eq!(statuses(&session.check("a.lla", &stated("A"))), [("t", Status::Ok)]);
    assert_eq!(statuses(&session.check("a.lla", &stated("B"))), [("t", Status::Error)]);
    assert_eq!(session.statement("t"), None);
}
