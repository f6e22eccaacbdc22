//! A judgement of λμ as the user states it: in a typing, on a line, or after `show`.

use crate::calculus::expression::lm_judgement;
use crate::kernel::{LmJudgement, Name, Sort, Term, Type};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::names::{blame_import, require_distinct};
use crate::language::elaborate::term::FreeNames;
use crate::language::elaborate::unknowns::ContextUse;
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident};
use rustc_hash::FxHashMap;

/// A type, and the place that gives it.
#[derive(Clone, Copy)]
pub struct PlacedType {
    pub ty: Type,
    pub origin: Span,
}

/// `M : A`, to be derived in some context.
#[derive(Clone, Copy)]
pub struct Assertion {
    pub term: Term,
    pub ty: PlacedType,
}

/// The variables in scope, with their types.
pub trait InScope {
    fn type_of(&self, variable: (Sort, Name)) -> Option<PlacedType>;
    /// Each once, outermost first.
    fn variables(&self) -> Vec<((Sort, Name), PlacedType)>;
}

/// `Γ ⊢ M : A | Δ`
pub struct LmStated {
    pub judgement: LmJudgement,
    context: FxHashMap<(Sort, Name), PlacedType>,
    ty_span: Span,
    pub span: Span,
}

impl PlacedType {
    /// Another type from the same place.
    pub fn with(self, ty: Type) -> PlacedType {
        PlacedType { ty, origin: self.origin }
    }
}

impl LmStated {
    pub fn assertion(&self) -> Assertion {
        Assertion { term: self.judgement.term, ty: PlacedType { ty: self.judgement.ty, origin: self.ty_span } }
    }
}

impl InScope for LmStated {
    fn type_of(&self, variable: (Sort, Name)) -> Option<PlacedType> {
        self.context.get(&variable).copied()
    }

    fn variables(&self) -> Vec<((Sort, Name), PlacedType)> {
        self.judgement.context().map(|(variable, _)| (variable, self.context[&variable])).collect()
    }
}

pub fn read(elaborator: &mut Elaborator, written: &ast::Judgement) -> Result<LmStated, Fault> {
    read_with(elaborator, written, &|elaborator, own| elaborator.term(&written.term, FreeNames::Context(own)))
}

/// Gives the term of a judgement that has these variables.
type TermOf<'t> = dyn Fn(&mut Elaborator, &[(Sort, Name)]) -> Result<Term, Fault> + 't;

pub fn read_with(elaborator: &mut Elaborator, written: &ast::Judgement, read_term: &TermOf) -> Result<LmStated, Fault> {
    let sides = [(Sort::Lambda, &written.hypotheses), (Sort::Mu, &written.continuations)];
    for (_, declarations) in sides {
        require_distinct(elaborator, declarations.iter().map(|(ident, _)| ident), "the context")?;
    }
    let mut variables = Vec::new();
    let mut context = FxHashMap::default();
    for (sort, declarations) in sides {
        for (ident, ty) in declarations {
            let placed = match ty {
                Some(ty) => PlacedType { ty: elaborator.ty(ty)?, origin: ident.span.to(ty.span) },
                None => PlacedType { ty: read_context(elaborator, sort, *ident)?, origin: ident.span },
            };
            variables.push((sort, ident.name));
            context.insert((sort, ident.name), placed);
        }
    }
    let is_own = |variable: &(Sort, Name)| elaborator.store.as_context(context[variable].ty).is_none();
    let own: Vec<_> = variables.iter().copied().filter(is_own).collect();
    let term = read_term(elaborator, &own)?;
    let ty = elaborator.ty(&written.ty)?;
    let judgement = lm_judgement(variables.iter().map(|variable| (*variable, context[variable].ty)), term, ty);
    Ok(LmStated { judgement, context, ty_span: written.ty.span, span: written.span })
}

/// A name that is given no type.
fn read_context(elaborator: &mut Elaborator, sort: Sort, ident: Ident) -> Result<Type, Fault> {
    if elaborator.is_context(ident.name) {
        return elaborator.context(ident, ContextUse::Variables(sort));
    }
    let name = elaborator.text(ident.name);
    let fault = Fault::new(Code::Syntax, ident.span, format!("`{name}` has no type, and no context is called so"))
        .help(format!("write `{name} : A`; or, for any variables in a rule, declare `context {name};`"));
    Err(blame_import(elaborator, ident).unwrap_or(fault))
}

/// What keeps two judgements from being the same, if anything.
pub fn difference(
    elaborator: &Elaborator,
    a: &LmJudgement,
    b: &LmJudgement,
    span: Span,
) -> Result<Option<String>, Fault> {
    let store = &*elaborator.store;
    if !store.same_term(a.term, b.term).located(span)? {
        return Ok(Some("the terms differ".into()));
    }
    if !store.same(a.ty, b.ty) {
        return Ok(Some("the types differ".into()));
    }
    for (own, other) in [(a, b), (b, a)] {
        let others: FxHashMap<_, _> = other.context().collect();
        for ((sort, name), ty) in own.context() {
            if others.get(&(sort, name)).is_none_or(|&found| !store.same(found, ty)) {
                return Ok(Some(format!("the contexts differ at `{}`", elaborator.text(name))));
            }
        }
    }
    Ok(None)
}
