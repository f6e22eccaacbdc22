//! Formulas and types.

use super::Printer;
use super::spelling::{NO_TEXT, Text};
use crate::calculus::connective::{Symbol, Tightness};
use crate::calculus::expression::{System, atoms_of};
use crate::calculus::{Family, families_of, word};
use crate::kernel::{Atom, Binder, Connective, Formula, Name, Shape, Table, TypeShape};
use crate::memory::deeper;
use rustc_hash::FxHashSet;

/// Where a formula stands.
#[derive(Clone, Copy)]
struct FormulaPlace {
    /// The loosest form that needs no parentheses here.
    least: Tightness,
    /// The connective whose right operand it is, which it may repeat.
    after: Option<&'static str>,
    is_last: bool,
}

const ALONE: FormulaPlace = FormulaPlace { least: Tightness::Implication, after: None, is_last: true };

/// The binders around a subformula.
struct Enclosing {
    system: System,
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
        let mut unseen = Vec::new();
        for formula in formulas {
            if self.reserved.insert(formula.dual().min(formula)) {
                unseen.push(formula);
            }
        }
        let atoms = atoms_of(self.store, unseen);
        for is_written in [true, false] {
            for &atom in atoms.iter().filter(|atom| atom.name.number().is_some() == is_written) {
                self.spell_atom(atom);
            }
        }
        atoms
    }

    pub(super) fn put_formula(&mut self, system: System, whole: Formula) {
        self.reserve_atoms([whole]);
        self.put_part(whole, ALONE, &mut Enclosing { system, stack: Vec::new(), whole, taken: None, free: None });
    }

    fn taken<'b>(&mut self, binders: &'b mut Enclosing) -> &'b mut Table<Text, ()> {
        binders.taken.get_or_insert_with(|| {
            let mut taken = Table::default();
            for atom in atoms_of(self.store, [binders.whole]) {
                taken.insert(self.spell_atom(atom), ());
            }
            for family in families_of(self.store, [binders.whole]) {
                taken.insert(self.spell_family(family), ());
            }
            taken
        })
    }

    fn put_part(&mut self, formula: Formula, place: FormulaPlace, binders: &mut Enclosing) {
        deeper(|| {
            if self.is_full() || self.put_abbreviation(formula, binders) {
                return;
            }
            match binders.system {
                System::Lla => self.put_layer_of_formula(formula, place, binders),
                System::Lm => self.put_layer_of_type(formula, place, binders),
            }
        })
    }

    fn put_layer_of_type(&mut self, ty: Formula, place: FormulaPlace, binders: &mut Enclosing) {
        let (operator, operands) = match self.store.type_shape(ty) {
            Ok(TypeShape::Arrow(a, b)) => ((Symbol::new("→", "->"), Tightness::Implication), [a, b]),
            Ok(TypeShape::Meet(a, b)) => ((Symbol::new("∩", "/\\"), Tightness::Lattice), [a, b]),
            Ok(TypeShape::Sum(a, b)) => ((Symbol::new("+", "+"), Tightness::Par), [a, b]),
            Ok(TypeShape::Product(a, b)) => ((Symbol::new("×", "*"), Tightness::Tensor), [a, b]),
            // Variables and binders are written as in formulas. So is a part of a stored type that is no type itself.
            Ok(TypeShape::Variable(_) | TypeShape::Bound(_) | TypeShape::Forall(..) | TypeShape::Mu(..))
            | Ok(TypeShape::Family(..))
            | Err(_) => {
                return self.put_layer_of_formula(ty, place, binders);
            }
        };
        self.put_infix(operator, operands, place, binders);
    }

    fn put_layer_of_formula(&mut self, formula: Formula, place: FormulaPlace, binders: &mut Enclosing) {
        match self.store.shape(formula) {
            Shape::Atom { atom, dual } => {
                let text = self.spell_atom(atom);
                self.put_variable(text, dual);
            }
            Shape::Bound { index, dual, .. } => {
                let bound = binders.stack.iter().nth_back(index as usize).copied();
                let (text, dualised) = bound.unwrap_or((NO_TEXT, false));
                self.put_variable(text, dual != dualised);
            }
            Shape::Family { family, argument, dual } => {
                let text = self.spell_family(Family { atom: family, parameter_arity: self.store.arity(argument) });
                self.put_before_bracket(text);
                self.parenthesised(true, |printer| printer.put_part(argument, ALONE, binders));
                self.put_dual_mark(dual);
            }
            Shape::Context(context) => self.put_context(context),
            Shape::Binary(Connective::Par, a, b) if self.is_implication(formula) => {
                self.put_infix((Symbol::new("⊸", "-o"), Tightness::Implication), [a.dual(), b], place, binders);
            }
            Shape::Binary(connective, a, b) => {
                self.put_infix(Symbol::of_connective(connective), [a, b], place, binders)
            }
            Shape::Modal(modality, body) => {
                self.put(self.charset.spell(Symbol::of_modality(modality)));
                self.put_part(body, FormulaPlace { least: Tightness::Prefix, after: None, is_last: false }, binders);
            }
            Shape::Binder(binder, variable, body) => {
                let needed = !place.is_last || place.least > Tightness::Implication && place.after.is_none();
                self.parenthesised(needed, |printer| printer.put_binder(binder, variable, body, binders));
            }
        }
    }

    fn put_infix(
        &mut self,
        (symbol, tightness): (Symbol, Tightness),
        [a, b]: [Formula; 2],
        place: FormulaPlace,
        binders: &mut Enclosing,
    ) {
        let operator = self.charset.spell(symbol);
        let needed = tightness < place.least && place.after != Some(operator);
        let least = tighter(tightness);
        self.parenthesised(needed, |printer| {
            printer.put_part(a, FormulaPlace { least, after: None, is_last: false }, binders);
            printer.put(" ");
            printer.put(operator);
            printer.put(" ");
            printer.put_part(
                b,
                FormulaPlace { least, after: Some(operator), is_last: needed || place.is_last },
                binders,
            );
        });
    }

    fn is_implication(&self, formula: Formula) -> bool {
        self.notations.iter().any(|notation| notation.is_implication(self.store.nameless(formula)))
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

    fn put_abbreviation(&mut self, formula: Formula, binders: &mut Enclosing) -> bool {
        if !self.abbreviates {
            return false;
        }
        let nameless = self.store.nameless(formula);
        let lookup = |dual| {
            let found = self
                .notations
                .iter()
                .find_map(|notation| notation.abbreviation(binders.system, nameless.dual_if(dual)));
            Some((found?, dual))
        };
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
    fn reads_back(&mut self, name: Name, arguments: &[Formula], binders: &mut Enclosing) -> bool {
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

    fn put_binder(&mut self, binder: Binder, variable: Atom, body: Formula, binders: &mut Enclosing) {
        self.put(self.charset.spell(Symbol::of_binder(binder)));
        let text = self.binder_text(variable.name, binders);
        self.put_text(text);
        match binders.system {
            System::Lla => self.put(&format!(":{}. ", variable.arity)),
            System::Lm => self.put(". "),
        }
        binders.stack.push((text, binder == Binder::Nu));
        self.put_part(body, ALONE, binders);
        binders.stack.pop();
        *self.taken(binders).slot(text) = None;
    }

    fn binder_text(&mut self, name: Name, binders: &mut Enclosing) -> Text {
        let wish = self.wished_text(name).filter(|&text| text != NO_TEXT).unwrap_or(Text::Written(word::UPPER_X));
        let stem = self.texts.get(wish).to_string();
        let depth = binders.stack.len();
        let taken = self.taken(binders);
        // Numbering from the depth finds a free text at once, however many binders share the name.
        let numbered = (depth.max(1)..).map(|number| self.texts.of(&format!("{stem}{number}")));
        let mut candidates = std::iter::once(wish).chain(numbered);
        let text = candidates.find(|&text| taken.get(text).is_none()).expect("there are infinitely many candidates");
        taken.insert(text, ());
        text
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
