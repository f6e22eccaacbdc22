//! The rules of λμ read from the goal upward, as steps and lines both need them.

use super::Variable;
use crate::calculus::{LmRuleName, rules_for_typing};
use crate::kernel::{Atom, LmRule, Name, Side, Sort, Term, TermShape, Type, TypeShape};
use crate::language::elaborate::Checker;
use crate::language::report::{Code, Fault, Located, alternatives};
use crate::language::source::Span;
use smallvec::{SmallVec, smallvec};

/// A type, and the place that gives it.
pub type Placed = (Type, Span);

#[derive(Clone, Copy)]
pub struct Goal {
    pub term: Term,
    pub ty: Placed,
}

/// The variables in scope.
pub trait Context {
    fn get(&self, variable: Variable) -> Option<Placed>;
    fn variables(&self) -> Vec<Variable>;
}

/// What a rule needs beyond its goal. A step gives it; a line reads it off its premises.
#[derive(Clone, Copy)]
pub enum Argument {
    None,
    /// The type in `app A`, `let T`, `case T`, `sub from A` and `unfold T`.
    Type(Placed),
    /// The variable of `gen`, unless it is the one that the goal binds.
    Variable(Option<Name>),
    /// `inst T with B`
    Instance(Placed, Type),
}

pub struct Premise {
    pub binds: SmallVec<[(Variable, Placed); 2]>,
    pub goal: Goal,
}

pub struct Inversion {
    pub rule: LmRule,
    pub premises: Vec<Premise>,
}

fn type_form(rule: LmRuleName) -> &'static str {
    match rule {
        LmRuleName::Abs | LmRuleName::App => "`A → B`",
        LmRuleName::Gen | LmRuleName::Inst => "`∀X. A`",
        LmRuleName::Pair | LmRuleName::Let => "`A × B`",
        LmRuleName::Meet => "`A ∩ B`",
        LmRuleName::Fold | LmRuleName::Unfold => "`μX. A`",
        _ => "`A + B`",
    }
}

fn plain(term: Term, ty: Placed) -> Premise {
    Premise { binds: SmallVec::new(), goal: Goal { term, ty } }
}

impl Checker {
    /// The kernel's rule for a goal, and the premises that it needs.
    pub(super) fn invert(
        &mut self,
        rule: LmRuleName,
        goal: Goal,
        argument: Argument,
        context: &impl Context,
        span: Span,
    ) -> Result<Inversion, Fault> {
        use LmRuleName as R;
        let shape = self.store.term_shape(goal.term);
        let (rule, premises) = match rule {
            R::Gen | R::Inst | R::Meet | R::Sub | R::Fold | R::Unfold => {
                self.invert_type(rule, goal, argument, context, span)?
            }
            _ if rule == LmRuleName::of_term(shape) => self.invert_term(rule, goal, argument, context, span)?,
            _ => {
                let message =
                    format!("`{rule}` does not fit the term `{}`", self.printer().cut_at(120).term(goal.term));
                let fault = Fault::new(Code::LmShape, span, message)
                    .help(format!("steps follow the term: this one is typed by `{}`", LmRuleName::of_term(shape)));
                return Err(self
                    .span_of(goal.term)
                    .into_iter()
                    .fold(fault, |fault, place| fault.label(place, "the term")));
            }
        };
        Ok(Inversion { rule, premises })
    }

    pub(super) fn wrong_type_shape(&self, rule: LmRuleName, goal: Goal, (ty, origin): Placed, span: Span) -> Fault {
        let others: Vec<_> =
            rules_for_typing(&self.store, goal.term, ty).into_iter().filter(|&other| other != rule).collect();
        let cure = match &others[..] {
            [_, ..] if origin == goal.ty.1 => {
                format!("try {}", alternatives(others.iter().map(|rule| format!("`{rule}`"))))
            }
            _ => format!("give the type that the term has before this step, which has the form {}", type_form(rule)),
        };
        Fault::new(
            Code::LmShape,
            span,
            format!("`{rule}` needs a type {}, and finds `{}`", type_form(rule), self.show(ty, true)),
        )
        .label(origin, "the type comes from here")
        .help(cure)
    }

    /// Refuses unless the type that something has is the one needed.
    pub(super) fn require_type(
        &self,
        what: impl Fn() -> String,
        (found, source): Placed,
        (needed, origin): Placed,
        span: Span,
    ) -> Result<(), Fault> {
        if self.store.same(found, needed) {
            return Ok(());
        }
        let cure = match self.store.type_shape(found) {
            Ok(TypeShape::Forall(..)) => format!("instantiate it first: `inst {} with …`", self.show(found, true)),
            Ok(TypeShape::Mu(..)) => format!("unfold it first: `unfold {}`", self.show(found, true)),
            Ok(TypeShape::Meet(..)) => format!("take a part of it: `sub from {}`", self.show(found, true)),
            _ => "mend one of the two types".into(),
        };
        let fault = Fault::new(Code::LmType, span, format!("{} does not have the type that is needed", what()));
        let fault =
            fault.label(source, "its type comes from here").label(origin, "the needed type comes from here").help(cure);
        Err(self.contrast(fault, [("its type", found), ("needed", needed)], true))
    }

    fn invert_term(
        &mut self,
        rule: LmRuleName,
        goal: Goal,
        argument: Argument,
        context: &impl Context,
        span: Span,
    ) -> Result<(LmRule, Vec<Premise>), Fault> {
        let (ty, origin) = goal.ty;
        let given = if let Argument::Type(given) = argument { given } else { goal.ty };
        let declared =
            |variable| context.get(variable).ok_or_else(|| Fault::refused(span, crate::kernel::Refusal::Unbound));
        let lambda = |name, ty| ((Sort::Lambda, name), (ty, given.1));
        Ok(match (self.store.term_shape(goal.term), self.store.type_shape(given.0).located(span)?) {
            (TermShape::Var(name), _) => {
                self.require_type(|| format!("`{}`", self.text(name)), declared((Sort::Lambda, name))?, goal.ty, span)?;
                (LmRule::Var { name, ty }, Vec::new())
            }
            (TermShape::Abs(name, m), TypeShape::Arrow(a, b)) => (
                LmRule::Abs { name, ty: a },
                vec![Premise { binds: smallvec![lambda(name, a)], ..plain(m, (b, origin)) }],
            ),
            (TermShape::App(m, n), _) => {
                let function = self.store.make_type(TypeShape::Arrow(given.0, ty)).located(span)?;
                (LmRule::App, vec![plain(m, (function, given.1)), plain(n, given)])
            }
            (TermShape::Mu(name, target, m), _) => {
                let body = plain(m, if name == target { goal.ty } else { declared((Sort::Mu, target))? });
                (
                    LmRule::Mu { name, ty, target },
                    vec![Premise { binds: smallvec![((Sort::Mu, name), goal.ty)], ..body }],
                )
            }
            (TermShape::Pair(m, n), TypeShape::Product(a, b)) => {
                (LmRule::Pair, vec![plain(m, (a, origin)), plain(n, (b, origin))])
            }
            (TermShape::Let(left, right, m, n), TypeShape::Product(a, b)) => {
                let body = Premise { binds: smallvec![lambda(left, a), lambda(right, b)], ..plain(n, goal.ty) };
                (LmRule::Let { left, right }, vec![plain(m, given), body])
            }
            (TermShape::Inject(side, m), TypeShape::Sum(a, b)) => {
                (LmRule::Inject { side, ty }, vec![plain(m, (if side == Side::Left { a } else { b }, origin))])
            }
            (TermShape::Case(m, (left, n), (right, p)), TypeShape::Sum(a, b)) => {
                let branch = |name, ty, body| Premise { binds: smallvec![lambda(name, ty)], ..plain(body, goal.ty) };
                (LmRule::Case { left, right }, vec![plain(m, given), branch(left, a, n), branch(right, b, p)])
            }
            _ => return Err(self.wrong_type_shape(rule, goal, given, span)),
        })
    }

    /// The rules that leave the term as it is.
    fn invert_type(
        &mut self,
        rule: LmRuleName,
        goal: Goal,
        argument: Argument,
        context: &impl Context,
        span: Span,
    ) -> Result<(LmRule, Vec<Premise>), Fault> {
        let (ty, origin) = goal.ty;
        let given = if let Argument::Type(given) | Argument::Instance(given, _) = argument { given } else { goal.ty };
        let (rule, types) = match (rule, self.store.type_shape(given.0).located(span)?, argument) {
            (LmRuleName::Gen, TypeShape::Forall(bound, _), Argument::Variable(name)) => {
                let eigenvariable = name.or(self.store.origin(bound)).unwrap_or(bound);
                self.require_generic(eigenvariable, goal, context, span)?;
                let body =
                    self.store.atom(Atom::of_type(eigenvariable)).and_then(|variable| self.store.open(ty, variable));
                (LmRule::Gen { ty, eigenvariable }, vec![(body.located(span)?, origin)])
            }
            (LmRuleName::Inst, TypeShape::Forall(..), Argument::Instance(_, witness)) => {
                let instance = self.store.open(given.0, witness).located(span)?;
                self.require_type(|| "the instance".into(), (instance, given.1), goal.ty, span)?;
                (LmRule::Inst { witness }, vec![given])
            }
            (LmRuleName::Meet, TypeShape::Meet(a, b), _) => (LmRule::Meet, vec![(a, origin), (b, origin)]),
            (LmRuleName::Sub, ..) => {
                (LmRule::Sub { evidence: self.subtyping(given.0, ty, true, Code::LmSubtype, span)? }, vec![given])
            }
            (LmRuleName::Fold, TypeShape::Mu(..), _) => {
                (LmRule::Fold { ty }, vec![(self.store.unfold(ty).located(span)?, origin)])
            }
            (LmRuleName::Unfold, TypeShape::Mu(..), _) => {
                let unfolding = self.store.unfold(given.0).located(span)?;
                self.require_type(|| "the unfolded term".into(), (unfolding, given.1), goal.ty, span)?;
                (LmRule::Unfold, vec![given])
            }
            _ => return Err(self.wrong_type_shape(rule, goal, given, span)),
        };
        Ok((rule, types.into_iter().map(|ty| plain(goal.term, ty)).collect()))
    }

    fn require_generic(
        &self,
        eigenvariable: Name,
        goal: Goal,
        context: &impl Context,
        span: Span,
    ) -> Result<(), Fault> {
        let variables =
            context.variables().into_iter().filter_map(|variable| Some((Some(variable.1), context.get(variable)?)));
        let mut holders = variables.chain([(None, goal.ty)]);
        let Some((holder, (_, origin))) =
            holders.find(|(_, (ty, _))| self.store.occurs(Atom::of_type(eigenvariable), [*ty]))
        else {
            return Ok(());
        };
        let (name, place) = (
            self.text(eigenvariable),
            holder.map_or("the type itself".into(), |name| format!("the type of `{}`", self.text(name))),
        );
        Err(Fault::new(
            Code::LmEigenvariable,
            span,
            format!("`{name}` is free in {place}, so `gen` cannot generalise it"),
        )
        .label(origin, "that type comes from here")
        .help(format!("prove the premise for a variable that is free nowhere else; as a step, `gen as {name}'`")))
    }
}
