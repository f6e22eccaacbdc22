//! One item, from its tree to its outcome.

use super::module::Sink;
use super::{Checker, FreeNames, ItemState, Meaning, Space};
use crate::engines::equiv::Decider;
use crate::kernel::{Atom, Refusal};
use crate::language::report::{Code, Fault, Outcome, Status};
use crate::language::syntax::ast::{Ident, Item, ItemKind};
use crate::language::syntax::{Broken, Parsed, Token, heading};
use crate::memory::{Shortage, attempt, deeper, has_room};

impl Checker {
    /// Checks an item and reports on it. The result says whether to go on.
    pub(super) fn check_item(&mut self, parsed: &Parsed, sink: &mut Sink) -> bool {
        self.item = ItemState::default();
        let (span, (keyword, names), mut fault) = match parsed {
            Ok(item) => (item.span, heading(item), self.item_in_memory(item, sink).err()),
            Err(Broken { fault, span, keyword, names }) => (*span, (*keyword, &names[..]), Some(fault.clone())),
        };
        // What the earlier items have made cannot be freed, so there may be no room to go on.
        let is_last = fault.as_ref().is_some_and(|fault| fault.code == Code::LimitMemory) && !has_room(0);
        if is_last {
            fault = fault.map(|fault| fault.fact("note", "the rest of the file is not checked"));
        }
        // An import that only clashes has still brought its names.
        let is_lost_import =
            keyword == Token::Import && fault.as_ref().is_some_and(|fault| fault.code != Code::NameDuplicate);
        if (is_last || is_lost_import) && self.namespace.gap.is_none() {
            self.namespace.gap = Some(self.place(span));
        }
        if let (Some(fault), Some(space)) = (&fault, space_of(keyword)) {
            for &ident in names {
                if self.declared(space, ident.name).is_none() {
                    self.declare(space, ident, fault.status(), Meaning::Missing);
                }
            }
        }
        let ItemState { notes, details, expansions, .. } = std::mem::take(&mut self.item);
        let mut faults: Vec<_> = fault.into_iter().chain(notes).collect();
        faults.sort_by_key(|fault| std::cmp::Reverse(fault.status() as u8));
        faults.dedup_by(|a, b| (a.code, a.span) == (b.code, b.span));
        let is_reported = keyword.starts_reported_item();
        if faults.is_empty() && !is_reported || self.modules.is_muted() {
            return !is_last;
        }
        let kind = if keyword.starts_item() { keyword.describe().replace('`', "") } else { "item".into() };
        let item = names.first().map_or_else(|| kind.clone(), |ident| self.names.text(ident.name).into());
        sink(Outcome { source: self.source.clone(), span, kind, item, is_reported, faults, details, expansions })
            && !is_last
    }

    fn item_in_memory(&mut self, item: &Item, sink: &mut Sink) -> Result<(), Fault> {
        attempt(|| deeper(|| self.item(item, sink))).unwrap_or_else(|Shortage| {
            // The store only ever gains whole expressions, but these two may be half done.
            self.decider = Decider::default();
            self.item = ItemState::default();
            Err(Fault::out_of_memory(heading(item).1.first().map_or(item.span, |name| name.span)))
        })
    }

    fn item(&mut self, item: &Item, sink: &mut Sink) -> Result<(), Fault> {
        let (keyword, names) = heading(item);
        let mut define =
            |meaning: &dyn Fn(&mut Self) -> Result<Meaning, Fault>| self.define(keyword, names[0], meaning);
        match &item.kind {
            ItemKind::Formula(formula) => define(&|checker| checker.template(Space::Formula, formula)),
            ItemKind::Type(ty) => define(&|checker| checker.template(Space::Type, ty)),
            ItemKind::Term(name, body) => define(&|checker| {
                let term = checker.term(body, FreeNames::None)?;
                checker.namespace.notation.terms.entry(term).or_insert(name.name);
                Ok(Meaning::Term(term))
            }),
            ItemKind::Process(process) => define(&|checker| checker.process_definition(process)),
            ItemKind::Modality(_, pair) => define(&|checker| checker.pair(pair).map(Meaning::Modality)),
            ItemKind::Theorem(theorem) => define(&|checker| checker.theorem(theorem).map(Meaning::Theorem)),
            ItemKind::Typing(typing) => define(&|checker| checker.typing(typing).map(Box::new).map(Meaning::Typing)),
            ItemKind::Translate(conversion) => define(&|checker| checker.translation(conversion).map(Meaning::Theorem)),
            ItemKind::Reflect(conversion) => {
                define(&|checker| checker.reflect(conversion).map(Box::new).map(Meaning::Typing))
            }
            ItemKind::Import(import) => self.import(import, sink),
            ItemKind::Atoms(_, arity) if arity.kind == u32::MAX => {
                Err(Fault::refused(arity.span, Refusal::ArityOverflow))
            }
            ItemKind::Atoms(_, arity) => self.declare_atoms(Space::Formula, names, arity.kind),
            ItemKind::TypeVariables(_) => self.declare_atoms(Space::Type, names, 2),
            ItemKind::Check { negated, claim } => self.claim(claim, *negated),
        }
    }

    fn define(
        &mut self,
        keyword: Token,
        name: Ident,
        meaning: &dyn Fn(&mut Self) -> Result<Meaning, Fault>,
    ) -> Result<(), Fault> {
        let space = space_of(keyword).unwrap_or(Space::Process);
        self.require_new(space, name, &Meaning::Missing)?;
        let meaning = meaning(self).map_err(|fault| {
            let is_itself =
                fault.code == Code::NameUnbound && self.source.text[fault.span.range()] == *self.names.text(name.name);
            if is_itself {
                fault.help("an item cannot use itself; recursion is written with `μ`, `ν` or `!`")
            } else {
                fault
            }
        })?;
        self.declare(space, name, if self.item.is_incomplete() { Status::Incomplete } else { Status::Ok }, meaning);
        Ok(())
    }

    /// A duplicate in the list does not stop the others from being declared.
    fn declare_atoms(&mut self, space: Space, names: &[Ident], arity: u32) -> Result<(), Fault> {
        let mut result = Ok(());
        for &ident in names {
            let meaning = Meaning::Atom(Atom { name: ident.name, arity });
            match self.require_new(space, ident, &meaning) {
                Ok(()) => self.declare(space, ident, Status::Ok, meaning),
                duplicate => result = result.and(duplicate),
            }
        }
        result
    }
}

fn space_of(keyword: Token) -> Option<Space> {
    match keyword {
        Token::Atom | Token::Formula => Some(Space::Formula),
        Token::Type => Some(Space::Type),
        Token::Term => Some(Space::Term),
        Token::Modality => Some(Space::Modality),
        Token::Process | Token::Theorem | Token::Typing | Token::Translate | Token::Reflect => Some(Space::Process),
        _ => None,
    }
}
