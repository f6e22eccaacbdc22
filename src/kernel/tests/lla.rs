//! Each rule of LLa with its conclusion and process, and each of its conditions violated.

use super::congruence::{assert_congruent, evidence_for};
use super::formulas::loose;
use super::*;
use Refusal::{Arity, Clash, Context, Eigenvariable, Mismatch, NoEntry};

pub fn at(channel: char) -> At {
    At::Channel(name(channel))
}

/// Every use of a rule in these tests is also made with each premise assumed, and must then be open.
pub fn apply<const N: usize>(rule: Rule, premises: [Derived; N]) -> Checked<Derived> {
    let derived = store!(apply(&rule, premises.clone()))?;
    assert_eq!(derived.ground(), Ground::Proved);
    for position in 0..N {
        let mut premises = premises.clone();
        premises[position] = assumed(&premises[position]);
        let open = store!(apply(&rule, premises)).unwrap();
        refused(store!(conclude(open, derived.entries().cloned().collect())), Refusal::Open);
    }
    Ok(derived)
}

fn assumed(derived: &Derived) -> Derived {
    let goal = Judgement { process: derived.process(), entries: derived.entries().cloned().collect() };
    store!(apply(&Rule::Assume(Box::new(goal)), [])).unwrap()
}

fn axiom(left: &str, right: &str, a: &str) -> Checked<Derived> {
    apply(Rule::Axiom { left: names(left)[..].into(), right: names(right)[..].into(), formula: formula(a) }, [])
}

pub fn ax(left: &str, right: &str, a: &str) -> Derived {
    axiom(left, right, a).unwrap()
}

pub fn protocol(letters: &str, subject: char, object: char, p: Derived) -> Checked<Derived> {
    apply(Rule::Protocol { word: word(letters), at: at(object), subject: name(subject) }, [p])
}

pub fn weaken(channel: char, a: &str, p: Derived) -> Checked<Derived> {
    apply(Rule::Weaken { channel: name(channel), formula: formula(a) }, [p])
}

#[track_caller]
pub fn proves(theorem: Checked<Derived>, p: &str, sequent: &str) {
    let theorem = theorem.unwrap();
    let (found, expected): (Vec<_>, _) = (theorem.entries().collect(), entries(sequent));
    assert!(found.len() == expected.len() && expected.iter().all(|entry| found.contains(&entry)), "{found:?}");
    assert_congruent(theorem.process(), p);
}

#[test]
fn axiom_links_duals() {
    proves(axiom("ab", "xy", "X ⊗ !Y"), "a=x | b=y", "ab:~X ⅋ ?~Y, xy:X ⊗ !Y");
    proves(axiom("", "", "O"), "1", ":~O, :O");
    refused(axiom("a", "xy", "P"), Arity(2, 1));
    refused(axiom("ab", "x", "P"), Arity(2, 1));
    refused(axiom("a", "a", "X"), Clash(name('a')));
    refused(axiom("aa", "xy", "P"), Clash(name('a')));
    refused(
        apply(Rule::Axiom { left: names("a")[..].into(), right: names("b")[..].into(), formula: loose(0, 1) }, []),
        Refusal::Unbound,
    );
}

#[test]
fn a_rule_takes_exactly_its_premises() {
    let par = || Rule::Par { left: at('a'), right: at('b') };
    refused(apply(par(), []), Refusal::Premises);
    refused(apply(par(), [ax("a", "b", "X"), ax("a", "b", "X")]), Refusal::Premises);
}

#[test]
fn an_open_goal_is_well_formed_and_no_theorem() {
    let assume = |sequent| Rule::Assume(Box::new(Judgement { process: process("1"), entries: entries(sequent) }));
    let goal = store!(apply(&assume("a:X"), [])).unwrap();
    assert_eq!(goal.ground(), Ground::Open);
    refused(store!(conclude(goal, entries("a:X"))), Refusal::Open);
    assert_eq!(store!(apply(&assume("a:~X, b:X"), [ax("a", "b", "X")])).unwrap().ground(), Ground::Open);
    refused(store!(apply(&assume("a:X, a:Y"), [])), Clash(name('a')));
    refused(store!(apply(&assume("a:P"), [])), Arity(2, 1));
}

#[test]
fn cut_hides_the_channels_of_two_duals() {
    let cut = |left, right, p, q| apply(Rule::Cut { left, right }, [p, q]);
    proves(cut(at('x'), at('x'), ax("ab", "xy", "P"), ax("xy", "cd", "P")), "a=c | b=d", "ab:~P, cd:P");
    let silent = |a| At::Silent(formula(a));
    proves(cut(silent("O"), silent("~O"), ax("", "", "O"), ax("", "", "O")), "1", ":~O, :O");
    refused(cut(silent("O"), silent("O"), ax("", "", "O"), ax("", "", "O")), Mismatch);
    refused(cut(silent("O ⊗ O"), silent("~O"), ax("", "", "O"), ax("", "", "O")), NoEntry);
    refused(cut(at('x'), at('x'), ax("a", "x", "X"), ax("b", "x", "X")), Mismatch);
    refused(cut(at('x'), at('x'), ax("ab", "xy", "P"), ax("xz", "cd", "P")), Mismatch);
    refused(cut(at('x'), at('x'), ax("a", "x", "X"), ax("x", "a", "X")), Clash(name('a')));
    refused(cut(at('y'), at('x'), ax("ab", "xy", "P"), ax("xy", "cd", "P")), NoEntry);
    let reused = cut(at('x'), at('x'), ax("a", "x", "X"), ax("x", "b", "X")).and_then(|p| weaken('x', "?Y", p));
    proves(reused, "a=b", "a:~X, b:X, x:?Y");
}

fn tensor(left: char, right: char, p: Derived, q: Derived) -> Checked<Derived> {
    apply(Rule::Tensor { left: at(left), right: at(right) }, [p, q])
}

#[test]
fn tensor_and_par_keep_channels_in_order() {
    let one = || ax("a", "x", "X");
    let two = || ax("bc", "yz", "P");
    proves(tensor('x', 'y', one(), two()), "a=x | b=y | c=z", "a:~X, bc:~P, xyz:X ⊗ P");
    proves(tensor('y', 'x', two(), one()), "a=x | b=y | c=z", "a:~X, bc:~P, yzx:P ⊗ X");
    let three = || tensor('x', 'y', one(), two()).unwrap();
    let par = |left, right| apply(Rule::Par { left: at(left), right: at(right) }, [three()]);
    proves(par('b', 'x'), "a=x | b=y | c=z", "a:~X, bcxyz:~P ⅋ X ⊗ P");
    refused(par('a', 'a'), NoEntry);
    refused(tensor('x', 'y', one(), ax("a", "y", "Y")), Clash(name('a')));
    refused(tensor('x', 'x', one(), ax("b", "x", "Y")), Clash(name('x')));
    refused(tensor('x', 'y', one(), ax("bx", "yz", "P")), Clash(name('x')));
    refused(weaken('z', "?X", three()), Clash(name('z')));
}

#[test]
fn a_modality_looks_at_its_context() {
    proves(protocol("↑", 'u', 'x', ax("ab", "xy", "P")), "'u<ab>", "ab:~P, u:↑P");
    proves(protocol("?", 'x', 'x', ax("a", "x", "X")), "'x<a>", "a:~X, x:?X");
    proves(protocol("↓", 'u', 'x', ax("a", "x", "↓X")), "u<a>", "a:↑~X, u:↓↓X");
    proves(protocol("↓", 'u', 'x', ax("a", "x", "!X")), "u<a>", "a:?~X, u:↓!X");
    proves(protocol("?!", 'u', 'x', ax("a", "x", "!X")), "'u(v).!v<a>", "a:?~X, u:?!!X");
    proves(protocol("", 'u', 'x', ax("a", "x", "X")), "a=u", "a:~X, u:X");
    for (letters, a) in [("↓", "X"), ("↓", "?X"), ("↓", "↑X"), ("!", "↓X"), ("!", "X"), ("↑!", "↓X"), ("↓?", "X")]
    {
        refused(protocol(letters, 'u', 'x', ax("a", "x", a)), Context);
    }
    refused(protocol("↑", 'a', 'x', ax("a", "x", "X")), Clash(name('a')));
    refused(protocol("", 'u', 'x', ax("ab", "xy", "P")), Arity(1, 2));
    let beside_silent = |letters| {
        apply(
            Rule::Protocol { word: word(letters), at: At::Silent(formula("O")), subject: name('u') },
            [ax("", "", "O")],
        )
    };
    proves(beside_silent("↑"), "'u().1", ":~O, u:↑O");
    refused(beside_silent("!"), Context);
    refused(beside_silent("↓"), Context);
}

#[test]
fn the_context_is_counted_through_every_rule() {
    let joined = |a, b| tensor('x', 'y', weaken('c', "?Z", ax("a", "x", a)).unwrap(), ax("b", "y", b)).unwrap();
    proves(protocol("!", 'u', 'x', joined("!X", "!Y")), "!u<ab>", "a:?~X, b:?~Y, c:?Z, u:!(!X ⊗ !Y)");
    proves(protocol("↓", 'u', 'x', joined("↓X", "↓Y")), "u<ab>", "a:↑~X, b:↑~Y, c:?Z, u:↓(↓X ⊗ ↓Y)");
    refused(protocol("!", 'u', 'x', joined("!X", "↓Y")), Context);
    refused(protocol("↓", 'u', 'x', joined("↓X", "Y")), Context);
    // The entry that the rule takes is no part of its context.
    let beside_why_not = |a| protocol("?", 'x', 'x', ax("a", "x", a)).unwrap();
    proves(protocol("!", 'u', 'a', beside_why_not("!X")), "!u(a).'x<a>", "u:!?~X, x:?!X");
    proves(protocol("↓", 'u', 'a', beside_why_not("↓X")), "u(a).'x<a>", "u:↓↑~X, x:?↓X");
    refused(protocol("!", 'u', 'a', ax("a", "x", "!X")), Context);
    refused(protocol("↓", 'u', 'a', ax("a", "x", "↓X")), Context);
}

#[test]
fn only_why_not_is_weakened_and_contracted() {
    proves(weaken('u', "?P", ax("a", "x", "X")), "a=x", "a:~X, x:X, u:?P");
    refused(weaken('u', "↑X", ax("a", "x", "X")), Refusal::Shape);
    refused(weaken('a', "?X", ax("a", "x", "X")), Clash(name('a')));
    let contract = |a, b, [left, right, into]: [char; 3]| {
        let p = tensor('x', 'y', ax("a", "x", a), ax("b", "y", b)).unwrap();
        apply(Rule::Contract { left: name(left), right: name(right), into: name(into) }, [p])
    };
    proves(contract("!X", "!X", ['a', 'b', 'w']), "w=x | w=y", "w:?~X, xy:!X ⊗ !X");
    proves(contract("!X", "!X", ['a', 'b', 'b']), "b=x | b=y", "b:?~X, xy:!X ⊗ !X");
    refused(contract("!X", "!Y", ['a', 'b', 'w']), Mismatch);
    refused(contract("↓X", "↓X", ['a', 'b', 'w']), Refusal::Shape);
    refused(contract("!X", "!X", ['a', 'a', 'w']), NoEntry);
    refused(contract("!X", "!X", ['a', 'b', 'y']), Clash(name('y')));
}

#[test]
fn an_eigenvariable_is_free_nowhere_in_the_conclusion() {
    let forall = |a, y, p| apply(Rule::Forall { at: at('a'), formula: formula(a), eigenvariable: atom(y) }, [p]);
    let identity = || apply(Rule::Par { left: at('a'), right: at('x') }, [ax("a", "x", "Y")]).unwrap();
    proves(forall("∀X.~X ⅋ X", 'Y', identity()), "a=x", "ax:∀X.~X ⅋ X");
    refused(forall("∀X.~X", 'Y', ax("a", "x", "Y")), Eigenvariable);
    refused(forall("∀X.~X ⅋ Y", 'Y', identity()), Eigenvariable);
    refused(forall("∀X.~X ⅋ X", 'Y', weaken('u', "?∃Z.Z ⊗ Y", identity()).unwrap()), Eigenvariable);
    refused(forall("∀X.~X ⅋ X", 'Z', identity()), Mismatch);
    refused(forall("∃X.~X ⅋ X", 'Y', identity()), Refusal::Shape);
    refused(forall("∀X.~Y ⅋ Y", 'P', identity()), Arity(1, 2));
    let silent = Rule::Forall { at: At::Silent(formula("O")), formula: formula("∀O.O"), eigenvariable: atom('O') };
    refused(apply(silent, [ax("", "", "O")]), Eigenvariable);
}

#[test]
fn a_witness_has_the_arity_of_its_variable() {
    let exists = |a, witness| apply(Rule::Exists { at: at('x'), formula: formula(a), witness }, [ax("a", "x", "!P")]);
    proves(exists("∃Q.!Q", formula("P")), "a=x", "a:?~P, x:∃Q.!Q");
    refused(exists("∃X.!X", formula("P")), Arity(1, 2));
    refused(exists("∃Q.!Q", formula("Q")), Mismatch);
    refused(exists("∀Q.!Q", formula("P")), Refusal::Shape);
    refused(exists("∃Q.!P", loose(0, 2)), Refusal::Unbound);
}

#[test]
fn plus_is_between_two_ups() {
    let plus = |side, other, a| {
        apply(Rule::Plus { side, channel: name('x'), other: name(other), formula: formula(a) }, [ax("a", "x", "↑X")])
    };
    proves(plus(Side::Left, 'v', "↑X ⊕ ↑Y"), "a=x", "a:↓~X, xv:↑X ⊕ ↑Y");
    proves(plus(Side::Right, 'v', "↑Y ⊕ ↑X"), "a=x", "a:↓~X, vx:↑Y ⊕ ↑X");
    refused(plus(Side::Right, 'v', "↑X ⊕ ↑Y"), Mismatch);
    refused(plus(Side::Left, 'v', "↑X ⊕ ?Y"), Refusal::Shape);
    refused(plus(Side::Right, 'v', "Y ⊕ ↑X"), Refusal::Shape);
    refused(plus(Side::Left, 'v', "↑X & ↑Y"), Refusal::Shape);
    refused(plus(Side::Left, 'a', "↑X ⊕ ↑Y"), Clash(name('a')));
    refused(plus(Side::Left, 'x', "↑X ⊕ ↑Y"), Clash(name('x')));
}

#[test]
fn the_branches_of_with_share_their_context() {
    let with = |subjects: [char; 2], p, q| {
        apply(Rule::With { left: at('x'), right: at('y'), subjects: subjects.map(name) }, [p, q])
    };
    let p = || ax("a", "x", "X");
    let q = || protocol("↑", 'y', 'z', ax("a", "z", "X")).unwrap();
    proves(with(['u', 'v'], p(), q()), "u<a> + v(y).'y<a>", "a:~X, uv:↓X & ↓↑X");
    refused(with(['u', 'v'], p(), ax("a", "y", "Y")), Mismatch);
    refused(with(['u', 'v'], p(), ax("b", "y", "X")), NoEntry);
    refused(with(['u', 'v'], p(), weaken('w', "?X", q()).unwrap()), Mismatch);
    refused(with(['u', 'v'], weaken('w', "?X", p()).unwrap(), q()), NoEntry);
    refused(with(['u', 'u'], p(), q()), Clash(name('u')));
    refused(with(['u', 'a'], p(), q()), Clash(name('a')));
}

#[test]
fn meet_takes_one_process_at_two_types() {
    let meet = |right, p, q| apply(Rule::Meet { left: at('u'), right: at(right), evidence: Box::default() }, [p, q]);
    let sent = |letters, u, a| protocol(letters, u, 'x', ax("a", "x", a)).unwrap();
    let up = || sent("↑", 'u', "!X");
    proves(meet('u', up(), sent("?", 'u', "!X")), "'u<a>", "a:?~X, u:↑!X ∧ ?!X");
    refused(meet('u', up(), sent("↓", 'u', "!X")), Refusal::Evidence);
    refused(meet('v', up(), sent("?", 'v', "!X")), Mismatch);
    refused(meet('u', up(), sent("?", 'u', "!Y")), Mismatch);
    refused(meet('u', up(), weaken('w', "?X", up()).unwrap()), Mismatch);
}

#[test]
fn join_sub_and_fold_change_only_the_formula() {
    let on = |a, rule| apply(rule, [ax("a", "x", a)]);
    let join = |side, a| on("X", Rule::Join { side, at: at('x'), formula: formula(a) });
    proves(join(Side::Left, "X ∨ Y"), "a=x", "a:~X, x:X ∨ Y");
    proves(join(Side::Right, "Y ∨ X"), "a=x", "a:~X, x:Y ∨ X");
    refused(join(Side::Right, "X ∨ Y"), Mismatch);
    refused(join(Side::Left, "X ∧ Y"), Refusal::Shape);
    let open = store!(binary(Connective::Join, formula("X"), loose(0, 1))).unwrap();
    refused(on("X", Rule::Join { side: Side::Left, at: at('x'), formula: open }), Refusal::Unbound);
    let sub = |a| on(a, Rule::Sub { at: at('x'), evidence: vec![SubRule::Serve(formula("X"))] });
    proves(sub("!X"), "a=x", "a:?~X, x:↓X");
    refused(sub("↓X"), Mismatch);
    let fold = |from, to| on(from, Rule::Fold { at: at('x'), formula: formula(to) });
    proves(fold("!μX.!X", "μX.!X"), "a=x", "a:~!μX.!X, x:μX.!X");
    proves(fold("!νX.!X", "νX.!X"), "a=x", "a:~!νX.!X, x:νX.!X");
    refused(fold("!νX.!X", "μX.!X"), Mismatch);
    refused(fold("!∀X.!X", "∀X.!X"), Refusal::Shape);
}

#[test]
fn congr_replaces_the_process_by_a_congruent_one() {
    let p = ax("a", "x", "X");
    let q = process("νh.(h=a | x=h)");
    let evidence = Box::new(evidence_for(p.process(), q).unwrap());
    let congr = |process| apply(Rule::Congr { process, evidence: evidence.clone() }, [p.clone()]);
    assert_eq!(congr(q).map(|theorem| theorem.process()), Ok(q));
    proves(congr(q), "a=x", "a:~X, x:X");
    refused(congr(process("1")), Refusal::Evidence);
}

#[test]
fn a_statement_lists_exactly_what_was_derived() {
    let conclude = |sequent| store!(conclude(ax("ab", "xy", "∀X.P"), entries(sequent)));
    let lemma = conclude("xy:∀Y.P, ab:∃X.~P").unwrap();
    assert_eq!(STORE.with_borrow(|store| store.lemma(lemma).entries.clone()), entries("xy:∀Y.P, ab:∃X.~P"));
    refused(conclude("xy:∀X.P"), Mismatch);
    refused(conclude("xz:∀X.P, ab:∃X.~P"), Mismatch);
    refused(conclude("xy:∀X.Q, ab:∃X.~P"), Mismatch);
    refused(conclude("yx:∀X.P, ab:∃X.~P"), NoEntry);
    refused(conclude("xy:∀X.P, xy:∀X.P, ab:∃X.~P"), NoEntry);
    refused(store!(conclude(ax("", "", "O"), entries(":O"))), Mismatch);
    refused(store!(conclude(ax("", "", "O"), entries(":O, :O"))), NoEntry);
}

#[test]
fn a_lemma_is_used_on_distinct_channels_at_formulas_of_the_same_arity() {
    store!(conclude(ax("a", "x", "Y"), entries("a:~Y, x:Y"))).unwrap();
    let sent = protocol("↑", 'u', 'x', ax("ab", "xy", "P")).unwrap();
    let lemma = store!(conclude(sent, entries("u:↑P, ab:~P"))).unwrap();
    let instance = |a, channels| {
        apply(Rule::Use { lemma, atoms: [(atom('P'), formula(a))].into(), channels: names(channels).into() }, [])
    };
    proves(instance("X ⊗ !P", "axu"), "'a<xu>", "a:↑(X ⊗ !P), xu:~X ⅋ ?~P");
    refused(instance("X", "uab"), Arity(2, 1));
    refused(instance("Q", "ua"), Arity(3, 2));
    refused(instance("Q", "uabc"), Arity(3, 4));
    refused(instance("Q", "uau"), Clash(name('u')));
}
