//! What is printed parses back to the same thing, in both spellings.

use crate::calculus::print::{Charset, Notation, Printer};
use crate::kernel::{Evidence, Formula, TermShape};
use crate::language::elaborate::{Checker, FreeNames};
use crate::language::syntax::{Phrase, parse_expression};
use crate::testing::expressions::{ATOMS, TYPE_VARIABLES};
use crate::testing::{assert_checks, for_seeds};

const CHARSETS: [Charset; 2] = [Charset::Unicode, Charset::Ascii];

fn printer(checker: &Checker, charset: Charset) -> Printer<'_> {
    Printer::new(&checker.store, &checker.names).in_charset(charset)
}

fn parse<T: Phrase>(checker: &mut Checker, text: &str) -> T {
    parse_expression(text, &mut checker.names).unwrap_or_else(|fault| panic!("{text}\n{fault:?}"))
}

/// Declares `F` as the text, and finds it under the formula among the abbreviations.
fn assert_reads_as(checker: &mut Checker, is_type: bool, text: &str, formula: Formula) {
    let atoms = ATOMS.map(|(name, arity)| format!("atom {name} : {arity};")).concat();
    let keyword = if is_type { "type" } else { "formula" };
    assert_checks(checker, &format!("{atoms} type {}; {keyword} F = {text};", TYPE_VARIABLES.join(", ")));
    let Notation { formulas, types, .. } = &checker.namespace.notation;
    let is_abbreviated = if is_type { types } else { formulas }.contains_key(&checker.store.nameless(formula));
    assert_eq!(is_abbreviated, checker.store.formula_extent(formula).size > 1, "{text}");
}

#[test]
fn formulas() {
    for_seeds(200, |generator| {
        let formula = generator.formula(5);
        let mut notation = Notation::default();
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            notation.implications.extend(generator.rng.bool().then_some(generator.store().nameless(part)));
            pending.extend(generator.store().shape(part).children());
        }
        for charset in CHARSETS {
            let text = printer(&generator.checker, charset).with_implications(&notation).formula(formula);
            assert_reads_as(&mut generator.checker, false, &text, formula);
        }
    });
}

#[test]
fn types() {
    for_seeds(150, |generator| {
        let ty = generator.ty(6, 4);
        for charset in CHARSETS {
            let text = printer(&generator.checker, charset).ty(ty);
            assert_reads_as(&mut generator.checker, true, &text, ty);
        }
    });
}

#[test]
fn terms() {
    for_seeds(200, |generator| {
        let [x, x1, a, free] = generator.names(["x", "x1", "a", "b"]);
        let names = [x, x1, a, generator.store().fresh_like(x), generator.store().fresh()];
        let body = generator.term(&names, 4);
        let checker = &mut generator.checker;
        // Only written names can be read back free, and each in one sort only.
        let term = names.iter().fold(body, |body, &name| {
            let body = checker.store.term(TermShape::Mu(name, free, body));
            if name == x1 { body } else { checker.store.term(TermShape::Abs(name, body)) }
        });
        for charset in CHARSETS {
            let text = printer(checker, charset).term(term);
            let tree = parse(checker, &text);
            let read = checker.term(&tree, FreeNames::Any).unwrap_or_else(|fault| panic!("{text}\n{fault:?}"));
            assert_eq!(checker.store.same_term(term, read), Ok(true), "{text}");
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
        let checker = &mut generator.checker;
        for charset in CHARSETS {
            let mut printer = printer(checker, charset);
            let text = printer.process(process);
            let spellings = names.map(|name| (name, printer.name(name)));
            let pairs = spellings.map(|(name, text)| (name, checker.names.intern(&text)));
            let expected = checker.store.rename(&pairs, process);
            let tree = parse(checker, &text);
            let read = checker.process(&tree).unwrap_or_else(|fault| panic!("{text}\n{fault:?}"));
            // With no evidence, every part must be in its place.
            assert!(checker.store.congruent(expected, read, &Evidence::default()).is_ok(), "{text}");
        }
    });
}
