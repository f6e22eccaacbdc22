//! Formulas and types.

use super::Printer;
use super::spelling::{NO_TEXT, Text};
use crate::calculus::connective::{Symbol, Tightness};
use crate::calculus::expression::atoms_of;
use crate::calculus::word;
use crate::kernel::{Atom, Binder, Connective, Formula, Name, Shape, Table, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashSet;

/// Where a formula stands.
#[derive(Clone, Copy)]
struct Place {
    /// The loosest form that needs no parentheses here.
    least: Tightness,
    /// The connective whose right operand it is, which it may repeat.
    after: Option<&'static str>,
    is_last: bool,
}

const ALONE: Place = Place { least: Tightness::Implication, after: None, is_last: true };

/// The binders around a subformula.
struct Binders {
    types: bool,
    /// Innermost last, each with whether its variable is stored dualised.
    stack: Vec<(Text, bool)>,
    whole: Formula,
    /// The texts that a binder must not take: those of the free atoms and of the binders around it.
    taken: Option<Table<Text, ()>>,
    /// The atoms of the whole formula.
    free: Option<FxHashSet<Atom>>,
}

impl Printer<'_> {
    /// Spells the atoms of those formulas that it has not seen, the written ones first, and returns them as they occur.
    pub fn reserve_atoms(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Vec<Atom> {
        let is_new = |formula: &Formula| self.reserved.insert(formula.dual().min(*formula));
        let atoms = atoms_of(self.store, formulas.into_iter().filter(is_new));
        for is_written in [true, false] {
            for &atom in atoms.iter().filter(|atom| atom.name.number().is_some() == is_written) {
                self.spell_atom(atom);
            }
        }
        atoms
    }

    pub(super) fn put_formula(&mut self, whole: Formula, types: bool) {
        self.reserve_atoms([whole]);
        self.put_part(whole, ALONE, &mut Binders { types, stack: Vec::new(), whole, taken: None, free: None });
    }

    fn taken<'b>(&mut self, binders: &'b mut Binders) -> &'b mut Table<Text, ()> {
        binders.taken.get_or_insert_with(|| {
            let mut taken = Table::default();
            for atom in atoms_of(self.store, [binders.whole]) {
                taken.insert(self.spell_atom(atom), ());
            }
            taken
        })
    }

    fn put_part(&mut self, formula: Formula, place: Place, binders: &mut Binders) {
        deeper(|| {
            if self.is_full() || self.put_abbreviation(formula, binders) {
                return;
            }
            let type_shape = binders.types.then(|| self.store.type_shape(formula).ok()).flatten();
            let (operator, tightness, a, b) = match (type_shape, self.store.shape(formula)) {
                (Some(TypeShape::Arrow(a, b)), _) => (self.symbol("→", "->"), Tightness::Implication, a, b),
                (Some(TypeShape::Meet(a, b)), _) => (self.symbol("∩", "/\\"), Tightness::Lattice, a, b),
                (Some(TypeShape::Sum(a, b)), _) => ("+", Tightness::Par, a, b),
                (Some(TypeShape::Product(a, b)), _) => (self.symbol("×", "*"), Tightness::Tensor, a, b),
                (_, Shape::Binary(Connective::Par, a, b)) if self.is_implication(formula) => {
                    (self.symbol("⊸", "-o"), Tightness::Implication, a.dual(), b)
                }
                (_, Shape::Binary(connective, a, b)) => {
                    let (symbol, tightness) = Symbol::of_connective(connective);
                    (self.charset.spell(symbol), tightness, a, b)
                }
                (_, Shape::Modal(modality, body)) => {
                    self.put_modality(modality);
                    return self.put_part(
                        body,
                        Place { least: Tightness::Prefix, after: None, is_last: false },
                        binders,
                    );
                }
                (_, Shape::Binder(binder, variable, body)) => {
                    let needed = !place.is_last || place.least > Tightness::Implication && place.after.is_none();
                    return self.parenthesised(needed, |printer| printer.put_binder(binder, variable, body, binders));
                }
                (_, Shape::Atom { atom, dual }) => {
                    let text = self.spell_atom(atom);
                    return self.put_variable(text, dual);
                }
                (_, Shape::Bound { index, dual, .. }) => {
                    let bound = binders.stack.iter().nth_back(index as usize).copied();
                    let (text, dualised) = bound.unwrap_or((NO_TEXT, false));
                    return self.put_variable(text, dual != dualised);
                }
            };
            let needed = tightness < place.least && place.after != Some(operator);
            self.parenthesised(needed, |printer| {
                let least = tighter(tightness);
                printer.put_part(a, Place { least, after: None, is_last: false }, binders);
                for text in [" ", operator, " "] {
                    printer.put(text);
                }
                printer.put_part(b, Place { least, after: Some(operator), is_last: needed || place.is_last }, binders);
            });
        });
    }

    fn is_implication(&self, formula: Formula) -> bool {
        self.notation.is_some_and(|notation| notation.implications.contains(&self.store.nameless(formula)))
    }

    fn put_variable(&mut self, text: Text, dual: bool) {
        self.put_text(text);
        self.put_dual_mark(dual);
    }

    fn put_dual_mark(&mut self, dual: bool) {
        if dual {
            self.put_symbol("^⊥", "^");
        }
    }

    fn put_abbreviation(&mut self, formula: Formula, binders: &mut Binders) -> bool {
        let Some(notation) = self.notation.filter(|_| self.abbreviates) else { return false };
        let table = if binders.types { &notation.types } else { &notation.formulas };
        let lookup = |dual| Some((table.get(&self.store.nameless(formula).dual_if(dual))?, dual));
        let Some(((name, arguments), dual)) = lookup(false).or_else(|| lookup(true)) else { return false };
        if !self.reads_back(*name, arguments, binders) {
            return false;
        }
        if arguments.is_empty() {
            self.put_text(Text::Written(*name));
        } else {
            self.put_before_bracket(Text::Written(*name));
        }
        for (position, &argument) in arguments.iter().enumerate() {
            self.put(if position == 0 { "(" } else { ", " });
            self.put_part(argument, ALONE, binders);
        }
        self.put(if arguments.is_empty() { "" } else { ")" });
        self.put_dual_mark(dual);
        true
    }

    /// Whether an abbreviation on these arguments means here what it meant where it was used.
    fn reads_back(&mut self, name: Name, arguments: &[Formula], binders: &mut Binders) -> bool {
        let text = Text::Written(name);
        let is_hidden =
            self.taken(binders).get(text).is_some() || self.in_scope.is_some_and(|scope| scope.get(name).is_some());
        if is_hidden {
            return false;
        }
        // An argument that the abbreviation ignores may have atoms that mean something else here, or nothing.
        let whole = binders.whole;
        let free = binders.free.get_or_insert_with(|| atoms_of(self.store, [whole]).into_iter().collect());
        let are_in_formula = atoms_of(self.store, arguments.iter().copied()).iter().all(|atom| free.contains(atom));
        are_in_formula && self.atoms.lend(text)
    }

    fn put_binder(&mut self, binder: Binder, variable: Atom, body: Formula, binders: &mut Binders) {
        self.put(self.charset.spell(Symbol::of_binder(binder)));
        let text = self.binder_text(variable.name, binders);
        self.put_text(text);
        self.put(&if binders.types { ". ".into() } else { format!(":{}. ", variable.arity) });
        binders.stack.push((text, binder == Binder::Nu));
        self.put_part(body, ALONE, binders);
        binders.stack.pop();
        *self.taken(binders).slot(text) = None;
    }

    fn binder_text(&mut self, name: Name, binders: &mut Binders) -> Text {
        let wish = self.wished_text(name).filter(|&text| text != NO_TEXT).unwrap_or(Text::Written(word::UPPER_X));
        let stem = self.texts.get(wish).to_string();
        let depth = binders.stack.len();
        let taken = self.taken(binders);
        // Numbering from the depth finds a free text at once, however many binders share the name.
        let numbered = (depth.max(1)..).map(|number| self.texts.of(&format!("{stem}{number}")));
        let mut candidates = std::iter::once(wish).chain(numbered);
        candidates.find(|&text| taken.insert(text, ()).is_none()).expect("there are infinitely many candidates")
    }
}

fn tighter(tightness: Tightness) -> Tightness {
    match tightness {
        Tightness::Implication => Tightness::Lattice,
        Tightness::Lattice => Tightness::Par,
        Tightness::Par => Tightness::Tensor,
        Tightness::Tensor | Tightness::Prefix => Tightness::Prefix,
    }
}
