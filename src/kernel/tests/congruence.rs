//! Processes, protocols, and the replay of evidence for `≡`.

use super::*;

fn flat(text: &str) -> Flat {
    store!(flatten(process(text))).unwrap()
}

pub fn evidence_for(p: Process, q: Process) -> Option<Evidence> {
    brute_force::evidence(store!(flatten(p)).unwrap(), store!(flatten(q)).unwrap())
}

#[track_caller]
pub fn assert_congruent(p: Process, expected: &str) {
    let q = process(expected);
    let evidence = evidence_for(p, q).unwrap_or_else(|| panic!("not congruent to {expected}"));
    assert_eq!(store!(congruent(p, q, &evidence)).map(Equation::sides), Ok((p, q)));
}

pub fn all_congruent(equations: &[(&str, &str)]) {
    for &(p, q) in equations {
        assert_congruent(process(p), q);
        assert_congruent(process(q), p);
    }
}

pub fn none_congruent(equations: &[(&str, &str)]) {
    for &(p, q) in equations {
        assert_eq!(evidence_for(process(p), process(q)), None, "{p} and {q}");
        refused(store!(congruent(process(p), process(q), &Evidence::default())), Refusal::Evidence);
    }
}

#[test]
fn composition_and_scoping() {
    all_congruent(&[
        ("a().1 | (b().1 | 1) | c().1", "c().1 | a().1 | b().1"),
        ("νx.νy.'x<y>", "νyx.'x<y>"),
        ("νx.(a().1 | x().1)", "a().1 | νy.y().1"),
        ("a(x).νy.1", "a(z).1"),
        ("(νx.x().1) | x().1", "νy.(x().1 | y().1)"),
        ("a(x).x().1 | x().1", "a(y).y().1 | x().1"),
        ("a(xx).x().1", "a(xy).y().1"),
        ("(a().1 + 'b().1) + c(x).x=a", "c(y).a=y + 'b().1 + a().1"),
        ("(a().1 + b().1) + c().1", "a().1 + (b().1 + c().1)"),
    ]);
    none_congruent(&[
        ("a().1", "b().1"),
        ("a().1", "'a().1"),
        ("a().1", "!a().1"),
        ("a(x).1", "a().1"),
        ("a(xy).x().1", "a(xy).y().1"),
        ("a(x).b(y).x().1", "a(x).b(y).y().1"),
        ("a().1 | a().1", "a().1"),
        ("a().b().1", "a().1 | b().1"),
        ("νx.a().x().1", "a().νx.x().1"),
        ("νx.(x().1 | x().1)", "(νx.x().1) | νx.x().1"),
        ("νx.!x().1", "1"),
        ("a().1 + b().1", "a().1 | b().1"),
        ("a().1 + b().1", "a().1 + 'b().1"),
        ("a().(b().1 + c().1) + d().1", "a().(b().1 | c().1) + d().1"),
    ]);
}

#[test]
fn an_equator_acts_beside_it_and_nowhere_else() {
    all_congruent(&[
        ("x=x", "1"),
        ("νx.x=y", "1"),
        ("νx.(x=y | 'x<z>)", "'y<z>"),
        ("νxy.(x=y | x().y().1)", "νz.z().z().1"),
        ("x=y | y=z | z=x", "z=y | x=z"),
        ("x=y | a().x().1", "y=x | a().y().1"),
        ("x=y | a().x=y", "x=y | a().1"),
        ("x=y | a().y=z", "x=y | a().z=x"),
        ("νh.(x=h | h=y)", "x=y"),
        ("a=b | c=d | a().c().1", "d=c | b=a | b().d().1"),
        ("a=b | c=d | b=d | e=f | c().e().1", "a=c | a=d | e=f | a=b | b().f().1"),
        ("a().x=y | b().x().1", "b().x().1 | a().y=x"),
        ("νx.a().x=x", "a().1"),
    ]);
    none_congruent(&[
        ("x=y", "1"),
        ("x=y", "x=z"),
        ("a=b | c=d", "a=c | b=d"),
        ("a=b | c=d | a().1", "a=b | c=d | c().1"),
        ("a().x=y | x().1", "a().x=y | y().1"),
        ("x().x=y", "y().x=y"),
        ("νx.a().x=y", "a().1"),
        ("a(x).x=y", "a(x).1"),
        ("a().x=y + x().1", "a().x=y + y().1"),
    ]);
}

#[test]
fn a_pending_renaming_is_simultaneous_and_captures_nothing() {
    all_congruent(&[
        ("{xy yx}'x<y>", "'y<x>"),
        ("{xy}a(y).'x<y>", "a(z).'y<z>"),
        ("{xy}νy.'x<y>", "νz.'y<z>"),
        ("{xy}a(x).x().1 | x().1", "a(z).z().1 | x().1"),
        ("{yz}{xy}x=w", "z=w"),
        ("{xy}x().1 + {xz}(x().1 + b().1)", "y().1 + z().1 + b().1"),
    ]);
}

#[test]
fn a_replication_is_its_unfolding() {
    all_congruent(&[
        ("!a(x).x().1", "a(y).(y().1 | !a(x).x().1)"),
        ("!'a().1", "'a().'a().!'a().1"),
        ("!a().νh.(h().1 | b().1)", "a().νh.(!a().νk.(b().1 | k().1) | h().1 | b().1)"),
        ("!u().u=v", "u().(u=v | !v().1)"),
        ("!u().(v=w | v().1)", "u().(v=w | w().1 | !u().v().1)"),
        ("!u(x).x=u", "u(x).(x=u | !x(y).y=x)"),
        ("!u(x).(x=v | v=w)", "u(x).(x=v | v=w | !u(y).y=w)"),
        ("!u(xy).x=y", "u(xy).(x=y | !u(zw).z=w)"),
    ]);
    none_congruent(&[("!a().1", "!a().1 | !a().1"), ("!a().1", "!a().!a().1"), ("!a().1", "a().1 | !a().1")]);
}

#[test]
fn a_fold_that_captures_or_differs_is_refused() {
    for text in [
        "a(x).(x().1 | !a(y).x().1)",
        "a(a).!a(y).1",
        "a().νh.(h().1 | !a().h().1)",
        "a().νa.!a().1",
        "a(xy).(x=y | x().1 | !a(zw).(z=w | x().1))",
        "a(xy).(x=y | !a(zw).1)",
        "a(x).(x=v | !a(y).1)",
        "a().(b=c | !b().1)",
        "a().!'a().1",
        "a().a().1",
        "a().!a(x).1",
        "a().(b().1 | !a().1)",
        "!a().!a().1",
        "a().!a().1 + b().1",
    ] {
        let mut flat = flat(text);
        for (part, server) in (0..flat.root() + 2).flat_map(|part| (0..3).map(move |server| (part, server))) {
            assert_eq!(flat.fold(&Fold { part, server, ranks: Vec::new() }), Err(Refusal::Evidence), "{text}");
        }
    }
}

#[test]
fn wrong_evidence_for_a_true_equation_is_refused() {
    let p = process("νxy.x().'y().1");
    let q = process("νxy.y().'x().1");
    let ranked = |ranks: &[u32]| Evidence {
        right: Arrangement { folds: Vec::new(), ranks: ranks.to_vec() },
        ..Evidence::default()
    };
    assert_eq!(store!(congruent(p, q, &ranked(&[1, 0]))).err(), None);
    assert_eq!(store!(congruent(p, q, &ranked(&[1]))).err(), None);
    refused(store!(congruent(p, q, &ranked(&[0, 1]))), Refusal::Evidence);
    // Giving two names one rank does not identify them.
    refused(store!(congruent(process("νx.x().'x().1"), q, &ranked(&[0, 0]))), Refusal::Evidence);
    let mut stray = Evidence::default();
    stray.left.folds.push(Fold { part: u32::MAX, server: u32::MAX, ranks: Vec::new() });
    refused(store!(congruent(p, p, &stray)), Refusal::Evidence);
}

#[test]
fn a_spelling_has_indices_and_asks_only_where_there_is_a_choice() {
    use Letter::*;
    let flat = flat("a(xy).νh.h().(x=b | y().1)");
    let input = Open(Tag::Prefix(Action { output: false, replicated: false }));
    let outer = [input, Free(name('a')), Binders(2), Hidden(1)];
    let parts = [&outer[..], &[input, Bound(0), Fusion, Bound(2), Free(name('b'))], &[input, Bound(2)], &[Close; 3]];
    assert_eq!(flat.spell(&flat.parts()[2], |_| unreachable!()), parts.concat());
    assert_eq!((flat.root(), flat.variables()), (3, 6));
    assert_eq!([0, 1, 5].map(|var| flat.name(var)), [Some(name('a')), Some(name('x')), None]);
    assert_eq!([0, 1].map(|var| flat.free_name(var)), [Some(name('a')), None]);
}

/// Stored evidence depends on the order of the questions.
#[test]
fn ranks_are_asked_as_parts_are_written_and_move_whole_parts() {
    let nested = flat("a().(b().1 | c().(d().1 | e().1) | f().1) | g().(h().1 | i().1)");
    let letter = |id: PartId| nested.parts()[id as usize].subject.and_then(|var| nested.name(var)).unwrap();
    let spelt = |order: &str| {
        let mut asked = Vec::new();
        let spelling = nested.spell(&nested.parts()[nested.root() as usize], |item| {
            let Ranked::Part(id) = item else { unreachable!() };
            asked.push(letter(id));
            names(order).iter().position(|&name| name == letter(id)).unwrap() as u32
        });
        assert_eq!(asked, names("agbcfdehi"));
        spelling
    };
    let as_written = |text| {
        let flat = flat(text);
        flat.spell(&flat.parts()[flat.root() as usize], |_| 0)
    };
    assert_eq!(spelt("ihgfedcba"), as_written("g().(i().1 | h().1) | a().(f().1 | c().(e().1 | d().1) | b().1)"));
    assert_eq!(spelt("acedfbghi"), as_written("a().(c().(e().1 | d().1) | f().1 | b().1) | g().(h().1 | i().1)"));
}

/// Stored evidence ranks the hidden names that are left, so it depends on this choice.
#[test]
fn of_fused_hidden_names_the_larger_class_keeps_its_own() {
    let flat = flat("νxyz.(x=y | y=z | x().1)");
    let hidden = &flat.parts()[flat.root() as usize].body.hidden;
    assert_eq!(hidden.iter().map(|&var| flat.name(var)).collect::<Vec<_>>(), [Some(name('y'))]);
}

#[test]
fn a_choice_is_between_plain_prefixes() {
    let choice = |texts: &[&str]| store!(choice(&texts.iter().map(|text| process(text)).collect::<Vec<_>>()));
    refused(choice(&["a().1"]), Refusal::Shape);
    for other in ["!a().1", "{ab}!a().1", "1", "x=y", "νx.a().1", "a().1 | b().1"] {
        refused(choice(&["a().1", other]), Refusal::Shape);
    }
}

#[test]
fn a_protocol_has_one_prefix_for_each_letter() {
    let protocol = |letters, objects| store!(protocol(&word(letters), name('u'), &names(objects), process("'x<y>")));
    assert_congruent(protocol("!?↓↑", "xy").unwrap(), "!u(a).'a(b).b(c).'c(xy).'x<y>");
    assert_congruent(protocol("", "x").unwrap(), "'u<y>");
    refused(protocol("", "xy"), Refusal::Arity(1, 2));
    refused(protocol("", ""), Refusal::Arity(1, 0));
    assert_congruent(store!(send(&word("↓↑"), name('u'), &names("ux"))).unwrap(), "u(v).'v(ab).(u=a | x=b)");
}

#[test]
fn a_process_too_large_to_write_out_is_refused() {
    assert_eq!(store!(process_extent(process("νxy.{xz}a(w).(x=y | 1)"))), Extent { size: 10, depth: 5 });
    let huge = (0..40).fold(process("1"), |p, _| store!(parallel(&[p, p])));
    assert_eq!(store!(process_extent(huge)).size, u32::MAX);
    refused(store!(congruent(huge, huge, &Evidence::default())), Refusal::TooLarge);
}
