//! What a pair of modalities does, as `pieq modal` shows it. The clauses are the kernel's own translations.

use super::elaborate::Invalidity;
use crate::calculus::Names;
use crate::calculus::print::{Notation, Printer};
use crate::kernel::{Checked, Logic, Pair, Scheme, Side, Signature, Store, TermShape, Type};
use crate::kernel::{TypeShape, dual_word};
use rustc_hash::FxHashMap;

/// Values under their headings. Only a pair that is valid for some logic has a translation to show.
pub fn pair_table(store: &mut Store, names: &mut Names, pair: &Pair) -> Checked<Vec<(String, String)>> {
    let mut rows = vec![
        ("pair", Printer::new(store, names).pair(pair)),
        ("intuitionistic", validity(pair, Logic::Intuitionistic)),
        ("classical", validity(pair, Logic::Classical)),
    ];
    if let (Ok(()), Ok(complements)) = (pair.validity(Logic::Intuitionistic), pair.complements()) {
        let strategy = match complements {
            ([], []) => "call-by-value, with a function and its argument run in parallel (γ = δ)",
            ([], _) => "call-by-name (δ is a suffix of γ)",
            (_, _) => "call-by-value, argument first (γ is a suffix of δ)",
        };
        rows.push(("strategy", strategy.into()));
        rows.push(("types", types(store, names, pair)?));
        rows.push(("sequent", sequent(&mut Printer::new(store, names), pair)));
        rows.push(("terms", terms(store, names, pair)?));
    }
    Ok(rows.into_iter().map(|(heading, value)| (heading.into(), value)).collect())
}

fn validity(pair: &Pair, logic: Logic) -> String {
    if let Err(reason) = pair.validity(logic) {
        let Invalidity { condition, consequence, cure } = Invalidity::of(reason);
        return format!("not valid: {condition}\nwould fail: {consequence}\ncure: {cure}");
    }
    let reason = match logic {
        Logic::Intuitionistic => {
            "γ starts with `!`, one word is a suffix of the other, and δ may stand beside both protocols"
        }
        Logic::Classical => "δ starts with `?`, so a continuation can be copied and discarded",
    };
    format!("valid: {reason}")
}

fn sequent(printer: &mut Printer, pair: &Pair) -> String {
    let hypotheses = printer.word(&dual_word(&pair.gamma));
    let delta = printer.word(&pair.delta);
    format!("{hypotheses}Γ*^⊥, u : {delta}A*, {delta}Δ*")
}

/// The translation of a variable is the atom of its name, so variables called `A*` and `B*` give the right side.
fn types(store: &mut Store, names: &mut Names, pair: &Pair) -> Checked<String> {
    let mut variable = |text| store.make_type(TypeShape::Variable(names.intern(text)));
    let [a, b, a_star, b_star] = [variable("A")?, variable("B")?, variable("A*")?, variable("B*")?];
    let formers: [fn(Type, Type) -> TypeShape; 3] = [TypeShape::Arrow, TypeShape::Product, TypeShape::Sum];
    let mut clauses = Vec::new();
    for former in formers {
        let ty = store.make_type(former(a, b))?;
        let starred = store.make_type(former(a_star, b_star))?;
        let image = store.translate_type(starred, &Scheme::Modal(pair.clone()), &mut FxHashMap::default())?;
        // Only the image of an arrow is a `⅋`, so the others are not touched.
        let mut notation = Notation::default();
        notation.note_implication(store.nameless(image));
        let mut printer = Printer::new(store, names).with_implications(&notation);
        clauses.push(format!("({})* = {}", printer.ty(ty), printer.formula(image)));
    }
    Ok(clauses.join("\n"))
}

/// Translates each term former over the unknown terms `M`, `N` and `P`.
fn terms(store: &mut Store, names: &mut Names, pair: &Pair) -> Checked<String> {
    let [u, x, y, b] = ["u", "x", "y", "b"].map(|text| names.intern(text));
    let mut subterm = |text| {
        let unknown = store.unknown(Signature::Term { name: names.intern(text), variables: Box::default() })?;
        store.unknown_term(unknown, &[])
    };
    let [m, n, p] = [subterm("M")?, subterm("N")?, subterm("P")?];
    let formers = [
        TermShape::Var(x),
        TermShape::Abs(x, m),
        TermShape::App(m, n),
        TermShape::Mu(u, b, m),
        TermShape::Pair(m, n),
        TermShape::Let(x, y, m, n),
        TermShape::Inject(Side::Left, m),
        TermShape::Case(m, (x, n), (y, p)),
    ];
    let mut clauses = Vec::new();
    for former in formers {
        let term = store.term(former);
        let image = store.translate_term(term, pair, u)?;
        let mut printer = Printer::new(store, names).without_pairs();
        clauses.push(format!("⟦{}⟧u = {}", Printer::new(store, names).term(term), printer.process(image)));
    }
    Ok(clauses.join("\n"))
}
