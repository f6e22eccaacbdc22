//! What is printed parses back to the same thing, in both spellings.

use crate::calculus::expression::System;
use crate::calculus::print::{Charset, Notation};
use crate::kernel::{Evidence, Formula, TermShape};
use crate::testing::formulas::{FormulaFamily, Fragment, TYPE_VARIABLES};
use crate::testing::{Fixture, for_seeds};

const CHARSETS: [Charset; 2] = [Charset::Unicode, Charset::Ascii];

fn assert_reads_as(fixture: &mut Fixture, system: System, text: &str, formula: Formula) {
    let atoms =
        String::from_iter(FormulaFamily::ALL.atoms.iter().map(|(name, arity)| format!("atom {name} : {arity};")));
    fixture.assert_checks(&format!("{atoms} type {};", TYPE_VARIABLES.join(", ")));
    let read = match system {
        System::Lla => fixture.formula(text),
        System::Lm => fixture.ty(text),
    };
    assert!(fixture.store.same(read, formula), "{text}");
}

#[test]
fn formulas() {
    for_seeds(200, |generator| {
        let formula = generator.formula(&FormulaFamily::ALL, 5);
        let mut notation = Notation::default();
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            if generator.rng.bool() {
                notation.note_implication(generator.store().nameless(part));
            }
            pending.extend(generator.store().shape(part).children());
        }
        for charset in CHARSETS {
            let text = generator.fixture.printer().in_charset(charset).with_implications(&notation).formula(formula);
            assert_reads_as(&mut generator.fixture, System::Lla, &text, formula);
        }
    });
}

#[test]
fn types() {
    for_seeds(150, |generator| {
        let ty = generator.ty(Fragment::Full, 4);
        for charset in CHARSETS {
            let text = generator.fixture.printer().in_charset(charset).ty(ty);
            assert_reads_as(&mut generator.fixture, System::Lm, &text, ty);
        }
    });
}

#[test]
fn terms() {
    for_seeds(200, |generator| {
        let [x, x1, a, free] = generator.names(["x", "x1", "a", "b"]);
        let names = [x, x1, a, generator.store().fresh_like(x), generator.store().fresh()];
        let mut term = generator.term(&names, 4);
        let fixture = &mut generator.fixture;
        // Only written names can be read back free, and each in one sort only.
        for name in names {
            term = fixture.store.term(TermShape::Mu(name, free, term));
            if name != x1 {
                term = fixture.store.term(TermShape::Abs(name, term));
            }
        }
        for charset in CHARSETS {
            let text = fixture.printer().in_charset(charset).term(term);
            let read = fixture.term(&text);
            assert_eq!(fixture.store.same_term(term, read), Ok(true), "{text}");
        }
    });
}

#[test]
fn processes_with_pending_renamings() {
    for_seeds(400, |generator| {
        let [x, x1, a] = generator.names(["x", "x1", "a"]);
        let names = [x, x1, a, generator.store().fresh_like(x), generator.store().fresh()];
        let sketch = generator.sketch(&names, 5);
        let process = generator.build(&sketch, &names);
        let fixture = &mut generator.fixture;
        for charset in CHARSETS {
            let mut printer = fixture.printer().in_charset(charset);
            let text = printer.process(process);
            let spellings = names.map(|name| (name, printer.name(name)));
            let pairs = spellings.map(|(name, text)| (name, fixture.names.intern(&text)));
            let expected = fixture.store.rename(&pairs, process);
            let read = fixture.process(&text);
            // With no evidence, every part must be in its place.
            assert!(fixture.store.congruent(expected, read, &Evidence::default()).is_ok(), "{text}");
        }
    });
}
