//! The rules of λμ read from the goal upward, as steps and lines both need them.

use super::statement::{Assertion, InScope, PlacedType};
use crate::calculus::expression::System;
use crate::calculus::{LmRuleName, rules_for_typing};
use crate::kernel::{Atom, LmRule, Name, Sort, Term, TermShape, Type, TypeShape};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::instance::require_generalisable;
use crate::language::elaborate::matching::contrast;
use crate::language::elaborate::subtyping::subtyping;
use crate::language::report::{Code, Fault, Located, alternatives};
use crate::language::source::Span;
use smallvec::SmallVec;

/// What a rule needs beyond its goal. A step gives it; a line reads it off its premises.
#[derive(Clone, Copy)]
pub enum Argument {
    None,
    /// The type in `app A`, `let T`, `case T`, `sub from A` and `unfold T`.
    Type(PlacedType),
    /// The variable of `gen`, unless it is the one that the goal binds.
    Variable(Option<Name>),
    /// `inst T with B`
    Instance(PlacedType, Type),
}

/// What must be derived for one premise, under the variables that the rule binds there.
pub struct Subgoal {
    pub binds: SmallVec<[((Sort, Name), PlacedType); 2]>,
    pub goal: Assertion,
}

/// The kernel's rule for a goal, and the premises that it needs.
pub struct Inversion {
    pub rule: LmRule,
    pub premises: Vec<Subgoal>,
}

/// One rule, to be read upward from one goal.
pub struct Inverter<'i, 'a, C> {
    pub elaborator: &'i mut Elaborator<'a>,
    pub rule: LmRuleName,
    pub goal: Assertion,
    pub context: &'i C,
    pub span: Span,
}

impl Subgoal {
    pub fn new(term: Term, ty: PlacedType) -> Subgoal {
        Subgoal { binds: SmallVec::new(), goal: Assertion { term, ty } }
    }

    fn binding(mut self, sort: Sort, name: Name, ty: PlacedType) -> Subgoal {
        self.binds.push(((sort, name), ty));
        self
    }
}

/// The types that a rule makes or takes apart.
fn form_for(rule: LmRuleName) -> &'static str {
    use LmRuleName::*;
    match rule {
        Abs | App => "`A → B`",
        Gen | Inst => "`∀X. A`",
        Pair | Let => "`A × B`",
        Inl | Inr | Case => "`A + B`",
        Meet => "`A ∩ B`",
        Fold | Unfold => "`μX. A`",
        Var | Mu | Sub | Use | Premise | Infer | Todo | Show | Exchange | Congr => "of any form",
    }
}

/// Refuses unless the type that something has is the one needed. `what` says what has it.
pub fn require_type(
    elaborator: &Elaborator,
    what: impl Fn() -> String,
    found: PlacedType,
    needed: PlacedType,
    span: Span,
) -> Result<(), Fault> {
    if elaborator.store.same(found.ty, needed.ty) {
        return Ok(());
    }
    let shown = elaborator.show(System::Lm, found.ty);
    let cure = match elaborator.store.type_shape(found.ty).located(span)? {
        TypeShape::Forall(..) => format!("instantiate it first: `inst {shown} with …`"),
        TypeShape::Mu(..) => format!("unfold it first: `unfold {shown}`"),
        TypeShape::Meet(..) => format!("take a part of it: `sub from {shown}`"),
        TypeShape::Variable(_)
        | TypeShape::Bound(_)
        | TypeShape::Arrow(..)
        | TypeShape::Product(..)
        | TypeShape::Family(..)
        | TypeShape::Sum(..) => "mend one of the two types".into(),
    };
    let fault = Fault::new(Code::LmType, span, format!("{} does not have the type that is needed", what()))
        .label(found.origin, "its type comes from here")
        .label(needed.origin, "the needed type comes from here")
        .help(cure);
    Err(contrast(elaborator, System::Lm, fault, [("its type", found.ty), ("needed", needed.ty)]))
}

impl<C: InScope> Inverter<'_, '_, C> {
    pub fn invert(&mut self, argument: Argument) -> Result<Inversion, Fault> {
        use LmRuleName::*;
        // The type that the rule takes apart.
        let given = match argument {
            Argument::Type(given) | Argument::Instance(given, _) => given,
            Argument::None | Argument::Variable(_) => self.goal.ty,
        };
        match self.rule {
            Var | Abs | App | Mu | Pair | Let | Inl | Inr | Case => self.follow_term(given),
            Gen => self.generalise(argument),
            Inst => self.instantiate(given, argument),
            Meet => self.meet(),
            Sub => self.sub(given),
            Fold => self.fold(),
            Unfold => self.unfold(given),
            Use | Premise | Infer | Todo | Show | Exchange | Congr => {
                unreachable!("its premises do not come from its goal")
            }
        }
    }

    fn shape(&self, given: PlacedType) -> Result<TypeShape, Fault> {
        self.elaborator.store.type_shape(given.ty).located(self.span)
    }

    /// Every variable of a statement is in scope, until the use of a rule withholds it from a premise.
    fn declared(&self, sort: Sort, name: Name) -> Result<PlacedType, Fault> {
        self.context.type_of((sort, name)).ok_or_else(|| {
            let message = format!("`{}` is not in the context of this premise", self.elaborator.text(name));
            Fault::new(Code::LmLemma, self.span, message)
                .help("use a rule whose premise has that variable, or a context that can take it")
        })
    }

    /// The rules for the forms of terms.
    fn follow_term(&mut self, given: PlacedType) -> Result<Inversion, Fault> {
        let Assertion { term, ty: wanted } = self.goal;
        let shape = self.elaborator.store.term_shape(term);
        if self.rule != LmRuleName::of_term(shape) {
            return Err(self.wrong_term(LmRuleName::of_term(shape)));
        }
        let (rule, premises) = match shape {
            TermShape::Var(name) => {
                let what = || format!("`{}`", self.elaborator.text(name));
                require_type(self.elaborator, what, self.declared(Sort::Lambda, name)?, wanted, self.span)?;
                (LmRule::Var { name, ty: wanted.ty }, Vec::new())
            }
            TermShape::Abs(name, m) => {
                let TypeShape::Arrow(a, b) = self.shape(wanted)? else { return Err(self.wrong_shape(wanted)) };
                let body = Subgoal::new(m, wanted.with(b)).binding(Sort::Lambda, name, wanted.with(a));
                (LmRule::Abs { name, ty: a }, vec![body])
            }
            TermShape::App(m, n) => {
                let function =
                    self.elaborator.store.make_type(TypeShape::Arrow(given.ty, wanted.ty)).located(self.span)?;
                (LmRule::App, vec![Subgoal::new(m, given.with(function)), Subgoal::new(n, given)])
            }
            TermShape::Mu(name, target, m) => {
                let named = if name == target { wanted } else { self.declared(Sort::Mu, target)? };
                let body = Subgoal::new(m, named).binding(Sort::Mu, name, wanted);
                (LmRule::Mu { name, ty: wanted.ty, target }, vec![body])
            }
            TermShape::Pair(m, n) => {
                let TypeShape::Product(a, b) = self.shape(wanted)? else { return Err(self.wrong_shape(wanted)) };
                (LmRule::Pair, vec![Subgoal::new(m, wanted.with(a)), Subgoal::new(n, wanted.with(b))])
            }
            TermShape::Let(left, right, m, n) => {
                let TypeShape::Product(a, b) = self.shape(given)? else { return Err(self.wrong_shape(given)) };
                let body = Subgoal::new(n, wanted).binding(Sort::Lambda, left, given.with(a));
                let body = body.binding(Sort::Lambda, right, given.with(b));
                (LmRule::Let { left, right }, vec![Subgoal::new(m, given), body])
            }
            TermShape::Inject(side, m) => {
                let TypeShape::Sum(a, b) = self.shape(wanted)? else { return Err(self.wrong_shape(wanted)) };
                (LmRule::Inject { side, ty: wanted.ty }, vec![Subgoal::new(m, wanted.with(side.of([a, b])))])
            }
            TermShape::Case(m, (left, n), (right, p)) => {
                let TypeShape::Sum(a, b) = self.shape(given)? else { return Err(self.wrong_shape(given)) };
                let first = Subgoal::new(n, wanted).binding(Sort::Lambda, left, given.with(a));
                let second = Subgoal::new(p, wanted).binding(Sort::Lambda, right, given.with(b));
                (LmRule::Case { left, right }, vec![Subgoal::new(m, given), first, second])
            }
            TermShape::Unknown(_) | TermShape::Given(..) => {
                unreachable!("its rule is `premise`, which is not inverted")
            }
        };
        Ok(Inversion { rule, premises })
    }

    /// A rule whose premises have the same term, at these types.
    fn retyping(&self, rule: LmRule, types: &[PlacedType]) -> Inversion {
        Inversion { rule, premises: types.iter().map(|&ty| Subgoal::new(self.goal.term, ty)).collect() }
    }

    fn generalise(&mut self, argument: Argument) -> Result<Inversion, Fault> {
        let wanted = self.goal.ty;
        let (TypeShape::Forall(bound, _), Argument::Variable(chosen)) = (self.shape(wanted)?, argument) else {
            return Err(self.wrong_shape(wanted));
        };
        let eigenvariable = chosen.or(self.elaborator.store.origin(bound)).unwrap_or(bound);
        self.require_generic(eigenvariable)?;
        let generic = self.elaborator.store.atom(Atom::of_type(eigenvariable)).located(self.span)?;
        let body = self.elaborator.store.open(wanted.ty, generic).located(self.span)?;
        Ok(self.retyping(LmRule::Gen { ty: wanted.ty, eigenvariable }, &[wanted.with(body)]))
    }

    fn instantiate(&mut self, given: PlacedType, argument: Argument) -> Result<Inversion, Fault> {
        let (TypeShape::Forall(..), Argument::Instance(_, witness)) = (self.shape(given)?, argument) else {
            return Err(self.wrong_shape(given));
        };
        let instance = self.elaborator.store.open(given.ty, witness).located(self.span)?;
        require_type(self.elaborator, || "the instance".into(), given.with(instance), self.goal.ty, self.span)?;
        Ok(self.retyping(LmRule::Inst { witness }, &[given]))
    }

    fn meet(&self) -> Result<Inversion, Fault> {
        let wanted = self.goal.ty;
        let TypeShape::Meet(a, b) = self.shape(wanted)? else { return Err(self.wrong_shape(wanted)) };
        Ok(self.retyping(LmRule::Meet, &[wanted.with(a), wanted.with(b)]))
    }

    fn sub(&mut self, given: PlacedType) -> Result<Inversion, Fault> {
        let evidence = subtyping(self.elaborator, System::Lm, [given.ty, self.goal.ty.ty], Code::LmSubtype, self.span)?;
        Ok(self.retyping(LmRule::Sub { evidence }, &[given]))
    }

    fn unfolding(&mut self, fixed: PlacedType) -> Result<PlacedType, Fault> {
        let TypeShape::Mu(..) = self.shape(fixed)? else { return Err(self.wrong_shape(fixed)) };
        Ok(fixed.with(self.elaborator.store.unfold(fixed.ty).located(self.span)?))
    }

    fn fold(&mut self) -> Result<Inversion, Fault> {
        let unfolding = self.unfolding(self.goal.ty)?;
        Ok(self.retyping(LmRule::Fold { ty: self.goal.ty.ty }, &[unfolding]))
    }

    fn unfold(&mut self, given: PlacedType) -> Result<Inversion, Fault> {
        let unfolding = self.unfolding(given)?;
        require_type(self.elaborator, || "the unfolded term".into(), unfolding, self.goal.ty, self.span)?;
        Ok(self.retyping(LmRule::Unfold, &[given]))
    }

    fn require_generic(&self, eigenvariable: Name) -> Result<(), Fault> {
        let occurs = |placed: PlacedType| self.elaborator.store.occurs(Atom::of_type(eigenvariable), [placed.ty]);
        let (holder, origin) = match self.context.variables().into_iter().find(|&(_, placed)| occurs(placed)) {
            Some(((_, name), placed)) => (format!("the type of `{}`", self.elaborator.text(name)), placed.origin),
            None if occurs(self.goal.ty) => ("the type itself".into(), self.goal.ty.origin),
            None => return require_generalisable(self.elaborator, System::Lm, Atom::of_type(eigenvariable), self.span),
        };
        let name = self.elaborator.text(eigenvariable);
        let message = format!("`{name}` is free in {holder}, so `gen` cannot generalise it");
        Err(Fault::new(Code::LmEigenvariable, self.span, message)
            .label(origin, "that type comes from here")
            .help(format!("prove the premise for a variable that is free nowhere else; as a step, `gen as {name}'`")))
    }

    fn wrong_term(&self, fitting: LmRuleName) -> Fault {
        let term = self.elaborator.printer().cut_at(120).term(self.goal.term);
        let fault = Fault::new(Code::LmShape, self.span, format!("`{}` does not fit the term `{term}`", self.rule))
            .help(format!("steps follow the term: this one is typed by `{fitting}`"));
        match self.elaborator.term_spans.get(self.goal.term) {
            Some(place) => fault.label(place, "the term"),
            None => fault,
        }
    }

    pub fn wrong_shape(&self, found: PlacedType) -> Fault {
        let rule = self.rule;
        let form = form_for(rule);
        let mut others = rules_for_typing(self.elaborator.store, self.goal.term, found.ty);
        others.retain(|&other| other != rule);
        let cure = if found.origin == self.goal.ty.origin && !others.is_empty() {
            format!("try {}", alternatives(others.iter().map(|rule| format!("`{rule}`"))))
        } else {
            format!("give the type that the term has before this step, which has the form {form}")
        };
        let message =
            format!("`{rule}` needs a type {form}, and finds `{}`", self.elaborator.show(System::Lm, found.ty));
        Fault::new(Code::LmShape, self.span, message).label(found.origin, "the type comes from here").help(cure)
    }
}
