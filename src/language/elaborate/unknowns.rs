//! The use of an unknown process, term or context, and the unknowns that belong to the rule in hand.

use super::Elaborator;
use super::findings::{Goal, RuleTrace};
use super::names::declared_twice;
use crate::calculus::{Subject, unknowns_of};
use crate::kernel::Store;
use crate::kernel::{Atom, Context, ContextKind, Formula, LmSchema, Name, Schema, Shape, Signature, Sort, Unknown};
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Code, Fault, Located, Status};
use crate::language::source::{Place, Source, Span};
use crate::language::syntax::ast::Ident;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// What is in force only inside a `rule`.
#[derive(Default)]
pub struct RuleScope {
    /// The processes or the terms of its premises, and where each is named.
    unknowns: FxHashMap<(Space, Name), (Unknown, Span)>,
    /// How each context was first written, and where.
    contexts: FxHashMap<Name, (ContextUse, Span)>,
    /// Once its premises have been read, the one of its logic.
    pub schema: Option<Schema>,
    pub lm_schema: Option<LmSchema>,
    pub premises: Vec<PlacedPremise>,
    pub fresh: Vec<Atom>,
}

pub struct PlacedPremise {
    pub formulas: Vec<Formula>,
    pub span: Span,
}

/// A way to write a context.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ContextUse {
    Entries(ContextKind),
    Variables(Sort),
}

impl RuleScope {
    pub fn trace(&self, store: &Store, source: &Arc<Source>) -> RuleTrace {
        let lla = self.schema.iter().flat_map(|&schema| &store.premises(schema).judgements);
        let lm = self.lm_schema.iter().flat_map(|&schema| &store.lm_premises(schema).judgements);
        let premises = lla.map(|premise| Goal::Lla(premise.entries.clone())).chain(lm.cloned().map(Goal::Lm)).collect();
        let unknowns = self.unknowns.iter().map(|(&(space, name), &(unknown, span))| {
            let place = Place { source: source.clone(), span };
            Rc::new(Declaration { name, space, place, status: Status::Ok, meaning: Meaning::Unknown(unknown) })
        });
        RuleTrace { premises, unknowns: unknowns.collect() }
    }
}

impl ContextUse {
    fn describe(self) -> &'static str {
        match self {
            ContextUse::Entries(ContextKind::Any) => "as any entries",
            ContextUse::Entries(ContextKind::Up) => "as `↑` and `?` entries",
            ContextUse::Entries(ContextKind::WhyNot) => "as `?` entries",
            ContextUse::Variables(Sort::Lambda) => "as hypotheses",
            ContextUse::Variables(Sort::Mu) => "as continuations",
        }
    }
}

impl Elaborator<'_> {
    /// The unknown process or term that a name is, if it is one.
    pub(super) fn unknown(&mut self, space: Space, ident: Ident) -> Option<Unknown> {
        if let Some(&(unknown, _)) = self.rule.as_ref().and_then(|rule| rule.unknowns.get(&(space, ident.name))) {
            return Some(unknown);
        }
        let Meaning::Unknown(unknown) = self.environment.get(space, ident.name)?.meaning else { return None };
        self.lookup(space, ident).ok().map(|_| unknown)
    }

    pub(super) fn is_context(&self, name: Name) -> bool {
        let declared = self.environment.get(Space::Formula, name);
        self.eigenvariables.get(name).is_none()
            && declared.is_some_and(|found| matches!(found.meaning, Meaning::Context))
    }

    /// A name that is a context, as it stands in a judgement.
    pub(super) fn context(&mut self, ident: Ident, way: ContextUse) -> Result<Formula, Fault> {
        self.lookup(Space::Formula, ident)?;
        let name = self.text(ident.name);
        let Some(rule) = &mut self.rule else {
            return Err(Fault::new(
                Code::NameUnbound,
                ident.span,
                format!("the context `{name}` stands outside a rule"),
            )
            .help("only a `rule` has contexts: write `rule NAME : to …`, which needs no premise"));
        };
        let (first_way, first) = *rule.contexts.entry(ident.name).or_insert((way, ident.span));
        let (kind, code) = match way {
            ContextUse::Entries(kind) => (kind, Code::LlaContext),
            ContextUse::Variables(_) => (ContextKind::Any, Code::NameDuplicate),
        };
        if way != first_way {
            return Err(Fault::new(code, ident.span, format!("this rule writes the context `{name}` in two ways"))
                .at(way.describe())
                .label(first, first_way.describe())
                .help("write it one way throughout, or declare a second context"));
        }
        self.store.formula(Shape::Context(Context { name: ident.name, kind })).located(ident.span)
    }
}

/// Makes a new name the process or the term of a premise. It may hide an unknown of the file, and nothing else.
pub fn introduce(
    elaborator: &mut Elaborator,
    space: Space,
    ident: Ident,
    signature: Signature,
) -> Result<Unknown, Fault> {
    let declared = elaborator.environment.get(space, ident.name);
    if let Some(earlier) = declared.filter(|earlier| !matches!(earlier.meaning, Meaning::Unknown(_))) {
        return Err(
            declared_twice(elaborator, ident, &earlier.place).help("a premise is about a new name: choose another")
        );
    }
    let unknown = elaborator.store.unknown(signature).located(ident.span)?;
    let rule = elaborator.rule.get_or_insert_default();
    if let Some((_, span)) = rule.unknowns.insert((space, ident.name), (unknown, ident.span)) {
        let earlier = Place { source: elaborator.source.clone(), span };
        return Err(declared_twice(elaborator, ident, &earlier).help("give each premise a name of its own"));
    }
    Ok(unknown)
}

/// Refuses a process or a term with an unknown. `what` says what would have to run it, such as "`must`".
pub fn require_no_unknown(
    elaborator: &Elaborator,
    subject: impl Into<Subject>,
    what: &str,
    span: Span,
) -> Result<(), Fault> {
    let Some(&unknown) = unknowns_of(elaborator.store, [subject]).first() else { return Ok(()) };
    let shown = elaborator.printer().declaration(unknown);
    Err(Fault::new(Code::ClaimSchematic, span, format!("{what} takes no unknowns, and `{shown}` is one"))
        .fact("because", "what an unknown does when it runs is different in each instance")
        .help("put a concrete one in its place; `congruent`, `sigma`, `reduces`, `bisimilar` and `calc` take unknowns"))
}
