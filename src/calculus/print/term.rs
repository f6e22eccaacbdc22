//! Terms.

use super::Printer;
use super::spelling::Text;
use crate::kernel::{Name, Side, Term, TermShape};
use crate::memory::deeper;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq)]
enum TermPlace {
    Alone,
    Function,
    Argument,
}

impl Printer<'_> {
    pub(super) fn put_whole_term(&mut self, term: Term) {
        let mut pending = vec![term];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            let shape = self.store.term_shape(term);
            if let TermShape::Var(name) | TermShape::Mu(_, name, _) | TermShape::Given(_, _, name) = shape {
                self.reserve([name]);
            }
            for (child, bound) in shape.children() {
                self.reserve(bound.into_iter().flatten().map(|(_, name)| name));
                if seen.insert(child) {
                    pending.push(child);
                }
            }
        }
        self.put_term(term, TermPlace::Alone);
    }

    /// None that a variable would hide.
    fn abbreviation(&mut self, term: Term) -> Option<Name> {
        if !self.abbreviates {
            return None;
        }
        let name = self.notations.iter().find_map(|notation| notation.term_name(term))?;
        self.channels.lend(Text::Written(name)).then_some(name)
    }

    fn put_term(&mut self, term: Term, place: TermPlace) {
        deeper(|| {
            if self.is_full() {
                return;
            }
            if let Some(name) = self.abbreviation(term) {
                return self.put(self.names.text(name));
            }
            let shape = self.store.term_shape(term);
            let needed = match shape {
                TermShape::Var(_) | TermShape::Pair(..) | TermShape::Unknown(_) | TermShape::Given(..) => false,
                TermShape::App(..) => place == TermPlace::Argument,
                TermShape::Abs(..)
                | TermShape::Mu(..)
                | TermShape::Let(..)
                | TermShape::Inject(..)
                | TermShape::Case(..) => place != TermPlace::Alone,
            };
            self.parenthesised(needed, |printer| printer.put_layer(term));
        });
    }

    fn put_layer(&mut self, term: Term) {
        match self.store.term_shape(term) {
            TermShape::Unknown(_) | TermShape::Given(..) => {
                // Nothing in pieq makes an unknown without all its variables.
                let Some((unknown, variables)) = self.store.as_unknown_term(term) else { return self.put("…") };
                let texts: Vec<_> = variables.into_iter().map(|(_, name)| self.spell_name(name)).collect();
                self.put_unknown_term(unknown, &texts);
            }
            TermShape::Var(x) => self.put_name(x),
            TermShape::Abs(x, mut body) => {
                let mut variables = vec![x];
                while let (TermShape::Abs(y, inner), None) = (self.store.term_shape(body), self.abbreviation(body)) {
                    variables.push(y);
                    body = inner;
                }
                self.put_symbol("λ", "\\");
                self.put_names(variables);
                self.put_after(". ", body);
            }
            TermShape::App(function, argument) => {
                self.put_term(function, TermPlace::Function);
                self.put(" ");
                self.put_term(argument, TermPlace::Argument);
            }
            TermShape::Mu(a, b, body) => {
                self.put_symbol("μ", "mu ");
                self.put_name(a);
                self.put_symbol("[", " [");
                self.put_name(b);
                self.put_after("] ", body);
            }
            TermShape::Pair(m, n) => self.parenthesised(true, |printer| {
                printer.put_after("", m);
                printer.put_after(", ", n);
            }),
            TermShape::Let(x, y, m, n) => {
                self.put("let ");
                self.put_name(x);
                self.put(", ");
                self.put_name(y);
                self.put_after(" = ", m);
                self.put_after(" in ", n);
            }
            TermShape::Inject(side, m) => {
                self.put(if side == Side::Left { "inl " } else { "inr " });
                self.put_term(m, TermPlace::Argument);
            }
            TermShape::Case(m, (x, n), (y, p)) => {
                self.put_after("case ", m);
                for (opening, variable, body) in [(" of { inl ", x, n), (" | inr ", y, p)] {
                    self.put(opening);
                    self.put_name(variable);
                    self.put_after(self.symbol(" → ", " -> "), body);
                }
                self.put(" }");
            }
        }
    }

    fn put_after(&mut self, text: &str, term: Term) {
        self.put(text);
        self.put_term(term, TermPlace::Alone);
    }
}
