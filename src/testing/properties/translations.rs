//! The translation theorem on random derivations, and the exactness of the conditions of validity.

use crate::calculus::print::{Charset, Printer};
use crate::calculus::{Certified, Established};
use crate::certificate::{self, Listing, Metering};
use crate::engines::search::Budget;
use crate::engines::translate::{self, Obstacle, Owner, TypingTree};
use crate::kernel::{Logic, Pair, Refusal, Word};
use crate::language::elaborate::{self, Method, Tables};
use crate::language::report::Code;
use crate::language::source::Span;
use crate::testing::formulas::{Fragment, MODALITIES};
use crate::testing::typings::{Assumptions, Sample};
use crate::testing::{Fixture, Generator, for_seeds};

const LOGICS: [Logic; 2] = [Logic::Intuitionistic, Logic::Classical];

/// All pairs of words of up to so many letters.
fn pairs(letters: usize) -> Vec<Pair> {
    let longer = |words: &Vec<Word>| {
        Some(words.iter().flat_map(|word| MODALITIES.map(|letter| [&word[..], &[letter]].concat())).collect())
    };
    let words: Vec<_> = std::iter::successors(Some(vec![Word::new()]), longer).take(letters + 1).flatten().collect();
    let pair = |gamma: &Word, delta: &Word| Pair { gamma: gamma.clone(), delta: delta.clone() };
    words.iter().flat_map(|gamma| words.iter().map(move |delta| pair(gamma, delta))).collect()
}

/// Translates a typing, and has a certificate of it verified.
fn certify(generator: &mut Generator, sample: &Sample, method: &Method) -> Result<(), Code> {
    let name = generator.name(["translated"]);
    let fixture = &mut generator.fixture;
    let translated =
        fixture.elaborate(|elaborator| elaborate::translate(elaborator, sample.typing, method, Span::default()));
    let (translation, evidence) = translated.map_err(|fault| fault.code)?;
    let result = Certified::Translation(Box::new(translation.clone()), evidence);
    let bytes = fixture.session.certify(&[Established { name: Some(name), result }]).unwrap();
    let verified = certificate::verify(&bytes, Metering::Limited).unwrap();
    let listed: Vec<_> = Listing::new(&verified, Charset::Unicode).collect();
    let (typing, _, lemma) = translation.parts();
    let printer = || Printer::new(&fixture.store, &fixture.names);
    let typing = printer().typing(fixture.store.typing(typing));
    let sequent = printer().sequent(&fixture.store.lemma(lemma).entries);
    let is_listed = |text: &String| text.contains(&typing) && text.lines().any(|line| line.ends_with(&sequent));
    assert!(listed.len() == 1 && is_listed(&listed[0]), "{listed:?}\n{typing}\n{sequent}");
    Ok(())
}

/// Calls `test` on random typings, each with a random pair that is valid for it.
fn for_typings(seeds: u64, fragment: Fragment, mut test: impl FnMut(&mut Generator, &Sample, Pair)) {
    let all = pairs(3);
    let valid = LOGICS.map(|logic| (logic, Vec::from_iter(all.iter().filter(|pair| pair.validity(logic).is_ok()))));
    for_seeds(seeds, |generator| {
        let (logic, pairs) = generator.rng.choice(&valid).unwrap();
        let depth = generator.rng.u32(1..5);
        let sample = generator.typing(fragment, *logic, Assumptions::Any, depth);
        let pair = generator.pick(pairs);
        test(generator, &sample, pair.clone());
    });
}

#[test]
fn every_typing_translates_unless_it_generalises_what_is_no_abstraction() {
    let mut certified = 0;
    for_typings(150, Fragment::Full, |generator, sample, pair| {
        match certify(generator, sample, &Method::Modal { pair, delayed: false }) {
            Err(Code::TranslateGeneralisation) if sample.has_hard_gen => {}
            Err(code) => panic!("{code}"),
            Ok(()) => certified += 1,
        }
    });
    assert!(certified > 100, "only {certified} translations");
}

#[test]
fn every_typing_without_subtyping_translates_when_delayed() {
    for_typings(100, Fragment::Delayable, |generator, sample, pair| {
        assert_eq!(certify(generator, sample, &Method::Modal { pair, delayed: true }), Ok(()));
    });
}

#[test]
fn every_simple_typing_has_a_simple_translation() {
    for_seeds(80, |generator| {
        let sample = generator.typing(Fragment::Simple, Logic::Intuitionistic, Assumptions::Any, 4);
        assert_eq!(certify(generator, &sample, &Method::Simple), Ok(()));
    });
}

#[test]
fn a_pair_is_valid_exactly_where_the_derivations_go_through() {
    // Both use a variable twice and another never, and nest applications under an abstraction.
    let source = r"type A, B;
        typing intuitionistic : f : A -> A -> A, y : B |- \x. f x (f x x) : A -> A proof infer qed
        typing classical : f : A -> A -> A, y : B |- \x. mu a [a] f x (mu d [a] x) : A -> A | b : B proof infer qed";
    let mut fixture = Fixture::after(source);
    let pairs = pairs(4);
    for (position, logic) in LOGICS.into_iter().enumerate() {
        let Certified::Typing(typing) = fixture.session.results()[position].result else { panic!("not a typing") };
        let Tables { store, archive, decider, .. } = fixture.tables();
        assert_eq!(store.logic(typing), logic);
        let tree = TypingTree::of(store, archive, Owner::Typing(typing)).unwrap();
        for pair in &pairs {
            let built = translate::modal(store, decider, &Budget::default(), &tree, pair);
            let goes_through = match built {
                Ok(_) => true,
                Err(Obstacle::Refused(Refusal::Modal(_) | Refusal::Context | Refusal::Shape)) => false,
                Err(_) => panic!("{pair:?} fails for another reason"),
            };
            assert_eq!(goes_through, pair.validity(logic).is_ok(), "{logic:?} {pair:?}");
        }
    }
}
