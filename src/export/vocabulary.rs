//! The atoms, type variables and contexts that a file of lines must declare.

use super::needed::NamedOutline;
use super::outline::nodes;
use crate::calculus::expression::{System, atoms_of};
use crate::calculus::print::Printer;
use crate::calculus::{contexts_of, families_of};
use crate::kernel::{Atom, HasFormulas, Name, Store};
use itertools::Itertools;

pub struct Vocabulary {
    /// By arity.
    atoms: Vec<Atom>,
    /// Each atom that takes a parameter, with one of the `atoms` that shows the arity of that.
    families: Vec<(Atom, Atom)>,
    contexts: Vec<Name>,
}

impl Vocabulary {
    /// The names of the last item come first.
    pub fn of<J: HasFormulas>(store: &mut Store, items: &[NamedOutline<J>]) -> Vocabulary {
        let lines = items.iter().rev().flat_map(|item| nodes(&item.outline)).map(|node| &node.judgement);
        let rules = || items.iter().filter_map(|item| item.premises.as_ref());
        let stated = items.iter().map(|item| &item.statement).chain(rules().flat_map(|rule| &rule.judgements));
        let formulas: Vec<_> = lines.chain(stated).flat_map(J::formulas).collect();

        let fresh = rules().flat_map(|rule| rule.fresh.iter().copied());
        let mut atoms: Vec<_> = atoms_of(store, formulas.iter().copied()).into_iter().chain(fresh).unique().collect();
        let mut families = Vec::new();
        for family in families_of(store, formulas.iter().copied()) {
            let arity = family.parameter_arity;
            let known = atoms.iter().copied().find(|atom| atom.arity == arity);
            let parameter = known.unwrap_or_else(|| Atom { name: store.fresh(), arity });
            atoms.extend(known.is_none().then_some(parameter));
            families.push((family.atom, parameter));
        }
        atoms.sort_by_key(|atom| atom.arity);
        let contexts = contexts_of(store, formulas).into_iter().map(|context| context.name).unique().collect();
        Vocabulary { atoms, families, contexts }
    }

    pub fn declarations(&self, printer: &mut Printer, system: System) -> String {
        let declare = |names: String, arity| match system {
            System::Lla => format!("atom {names} : {arity};\n"),
            System::Lm => format!("type {names};\n"),
        };
        let mut text = String::new();
        for group in self.atoms.chunk_by(|a, b| a.arity == b.arity) {
            text += &declare(printer.atoms(group), group[0].arity);
        }
        for &(family, parameter) in &self.families {
            text += &declare(format!("{}({})", printer.atom(family), printer.atom(parameter)), family.arity);
        }
        if !self.contexts.is_empty() {
            text += &format!("context {};\n", self.contexts.iter().map(|&name| printer.context_name(name)).join(", "));
        }
        text
    }
}
