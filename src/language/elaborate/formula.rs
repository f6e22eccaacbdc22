//! Formulas, types and their abbreviations.

use super::{Checker, Declaration, Meaning, Space};
use crate::calculus::expression::shift;
use crate::kernel::{Atom, Binder, Checked, Connective, Extent, Formula, Name, Refusal, Scope, Shape, Type, TypeShape};
use crate::language::limits::MAX_EXPRESSION_DEPTH;
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{Abbreviation, Expr, ExprKind, Ident, Operator};
use crate::memory::{deeper, drop_deeper};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The most expansions of abbreviations with parameters in one item, not counting repeated ones.
const MAX_ABBREVIATION_USES: u32 = 1 << 21;

type Captured = FxHashMap<Name, Rc<Declaration>>;

/// An abbreviation of a formula or a type. Its parameters have no arity until it is used, so it keeps its tree.
pub struct Template {
    parameters: Vec<Name>,
    body: Expr,
    /// What the free names of the body meant where it was declared.
    captured: Captured,
    expansions: RefCell<FxHashMap<Vec<Formula>, Formula>>,
}

#[derive(Clone, Copy)]
enum Local {
    Bound { level: u32, arity: u32, dualised: bool },
    Argument(Formula),
}

struct Environment<'t> {
    space: Space,
    locals: Scope<Name, Local>,
    /// The number of binders entered.
    depth: u32,
    /// The abbreviation whose body is being expanded.
    inside: Option<&'t Template>,
}

impl Environment<'_> {
    fn new(space: Space) -> Self {
        Environment { space, locals: Scope::default(), depth: 0, inside: None }
    }
}

impl Checker {
    pub fn formula(&mut self, expr: &Expr) -> Result<Formula, Fault> {
        self.expr(expr, &mut Environment::new(Space::Formula))
    }

    pub fn ty(&mut self, expr: &Expr) -> Result<Type, Fault> {
        self.expr(expr, &mut Environment::new(Space::Type))
    }

    pub(super) fn template(&mut self, space: Space, abbreviation: &Abbreviation<Expr>) -> Result<Meaning, Fault> {
        self.require_distinct(&abbreviation.parameters, "the parameters")?;
        let parameters: Vec<_> = abbreviation.parameters.iter().map(|parameter| parameter.name).collect();
        let mut template = Template {
            parameters,
            body: abbreviation.body.clone(),
            captured: Captured::default(),
            expansions: RefCell::default(),
        };
        if !template.parameters.is_empty() {
            let mut bound = Scope::default();
            for &parameter in &template.parameters {
                bound.bind(parameter, ());
            }
            self.capture(space, &abbreviation.body, &mut bound, &mut template.captured)?;
        }

        // A trial on placeholders finds the faults that no arguments could cure.
        let arity = if space == Space::Type { 2 } else { 1 };
        let placeholder = |&parameter: &Name| {
            let name = self.store.fresh_like(parameter);
            self.store.atom(Atom { name, arity })
        };
        let arguments =
            template.parameters.iter().map(placeholder).collect::<Checked<_>>().located(abbreviation.name.span)?;
        match self.expand(space, abbreviation.name, &template, arguments) {
            Err(fault) if fault.code != Code::FormulaArity || template.parameters.is_empty() => Err(fault),
            _ => Ok(Meaning::Template(Box::new(template))),
        }
    }

    fn capture(
        &mut self,
        space: Space,
        expr: &Expr,
        bound: &mut Scope<Name, ()>,
        captured: &mut Captured,
    ) -> Result<(), Fault> {
        deeper(|| {
            let (variables, parts) = match &expr.kind {
                ExprKind::Name(ident, arguments) => {
                    if bound.get(ident.name).is_none() {
                        captured.insert(ident.name, self.global(space, *ident, bound.keys())?);
                    }
                    (&[][..], &arguments[..])
                }
                ExprKind::Prefixed(_, operand) => (&[][..], std::slice::from_ref(&**operand)),
                ExprKind::Infix(_, operands) => (&[][..], &operands[..]),
                ExprKind::Binder(_, variables, body) => {
                    let without_arity = variables.iter().filter(|(_, arity)| arity.is_none());
                    captured.extend(
                        without_arity
                            .filter_map(|(ident, _)| Some((ident.name, self.declared(space, ident.name)?.clone()))),
                    );
                    (&variables[..], std::slice::from_ref(&**body))
                }
            };
            for (ident, _) in variables {
                bound.bind(ident.name, ());
            }
            for part in parts {
                self.capture(space, part, bound, captured)?;
            }
            bound.leave(variables.len());
            Ok(())
        })
    }

    fn global(
        &mut self,
        space: Space,
        ident: Ident,
        locals: impl Iterator<Item = Name>,
    ) -> Result<Rc<Declaration>, Fault> {
        match self.declared(space, ident.name) {
            Some(_) => self.lookup(space, ident),
            None => Err(self.undeclared(space, ident, locals.chain(self.item.eigenvariables.keys()))),
        }
    }

    fn expand(
        &mut self,
        space: Space,
        name: Ident,
        template: &Template,
        arguments: Vec<Formula>,
    ) -> Result<Formula, Fault> {
        if let Some(&known) = template.expansions.borrow().get(&arguments) {
            return Ok(known);
        }
        self.item.abbreviation_uses += 1;
        if self.item.abbreviation_uses > MAX_ABBREVIATION_USES {
            return Err(Fault::refused(name.span, Refusal::TooLarge));
        }
        // Without parameters it is expanded once, where it is declared, so it captures nothing.
        let mut environment =
            Environment { inside: Some(template).filter(|_| !arguments.is_empty()), ..Environment::new(space) };
        for (&parameter, &argument) in template.parameters.iter().zip(&arguments) {
            environment.locals.bind(parameter, Local::Argument(argument));
        }
        let formula = self.expr(&template.body, &mut environment)?;
        let size = |formula| self.store.formula_extent(formula).size;
        let is_proper = |&argument: &Formula| self.store.loose(argument) == 0 && size(argument) < size(formula);
        if size(formula) > 1 && arguments.iter().all(is_proper) {
            let notation = &mut self.namespace.notation;
            let table = if space == Space::Type { &mut notation.types } else { &mut notation.formulas };
            table.entry(self.store.nameless(formula)).or_insert_with(|| (name.name, arguments.clone()));
        }
        template.expansions.borrow_mut().insert(arguments, formula);
        Ok(formula)
    }

    fn expr(&mut self, expr: &Expr, environment: &mut Environment) -> Result<Formula, Fault> {
        deeper(|| {
            let formula = match &expr.kind {
                ExprKind::Name(ident, arguments) => self.named(*ident, arguments, environment)?,
                ExprKind::Prefixed(prefixes, operand) => {
                    require_depth(Extent { size: 0, depth: prefixes.len() as u32 }, expr.span)?;
                    let operand = self.expr(operand, environment)?;
                    let apply = |inner: Formula, prefix: &Option<_>| match *prefix {
                        Some(modality) => self.store.formula(Shape::Modal(modality, inner)),
                        None => Ok(inner.dual()),
                    };
                    prefixes.iter().rev().try_fold(operand, apply).located(expr.span)?
                }
                ExprKind::Infix(operator, operands) => self.infix(*operator, operands, environment)?,
                ExprKind::Binder(binder, variables, body) => self.binder(*binder, variables, body, environment)?,
            };
            require_depth(self.store.formula_extent(formula), expr.span)?;
            Ok(formula)
        })
    }

    fn named(&mut self, ident: Ident, arguments: &[Expr], environment: &mut Environment) -> Result<Formula, Fault> {
        let eigenvariable = self.item.eigenvariables.get(ident.name).filter(|_| environment.inside.is_none());
        let variable = match (environment.locals.get(ident.name), eigenvariable) {
            (Some(Local::Bound { level, arity, dualised }), _) => {
                self.store.formula(Shape::Bound { index: environment.depth - 1 - level, arity, dual: dualised })
            }
            (Some(Local::Argument(argument)), _) => shift(&mut self.store, argument, environment.depth),
            (None, Some(atom)) => self.store.atom(atom),
            (None, None) => {
                let declaration = match environment.inside.and_then(|template| template.captured.get(&ident.name)) {
                    Some(captured) => captured.clone(),
                    None => self.global(environment.space, ident, environment.locals.keys())?,
                };
                match &declaration.meaning {
                    Meaning::Template(template) => return self.expanded(ident, template, arguments, environment),
                    &Meaning::Atom(atom) => self.store.atom(atom),
                    _ => return Err(self.rests_on(ident, &declaration)),
                }
            }
        };
        self.require_arguments(ident, 0, arguments.len())?;
        variable.located(ident.span)
    }

    fn expanded(
        &mut self,
        ident: Ident,
        template: &Template,
        arguments: &[Expr],
        environment: &mut Environment,
    ) -> Result<Formula, Fault> {
        self.require_arguments(ident, template.parameters.len(), arguments.len())?;
        let arguments = arguments.iter().map(|argument| self.expr(argument, environment)).collect::<Result<_, _>>()?;
        let expansion = self.expand(environment.space, ident, template, arguments);
        expansion.map_err(|fault| fault.moved_to(ident.span).at("in this use of the abbreviation"))
    }

    fn require_arguments(&self, ident: Ident, wanted: usize, found: usize) -> Result<(), Fault> {
        if wanted == found {
            return Ok(());
        }
        let name = self.text(ident.name);
        let message = format!("`{name}` takes {}, and is given {found}", counted(wanted, "argument"));
        let form = if wanted == 0 { String::new() } else { format!("({})", vec!["…"; wanted.min(9)].join(", ")) };
        Err(Fault::new(Code::FormulaArity, ident.span, message).help(format!("write `{name}{form}`")))
    }

    fn infix(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        environment: &mut Environment,
    ) -> Result<Formula, Fault> {
        let last = operands[operands.len() - 1].span;
        require_depth(Extent { size: 0, depth: operands.len() as u32 }, operands[0].span)?;
        let mut formulas = smallvec::SmallVec::<[Formula; 4]>::new();
        for operand in operands {
            formulas.push(self.expr(operand, environment)?);
        }
        let mut right = formulas[formulas.len() - 1];
        for (position, &left) in formulas.iter().enumerate().rev().skip(1) {
            let spans = [operands[position].span, operands[position + 1].span.to(last)];
            right = match self.connect(environment.space, operator, left, right) {
                Err(Refusal::Arity(first, second)) => return Err(uneven(spans, first, second)),
                made => made.located(spans[0].to(last))?,
            };
        }
        Ok(right)
    }

    fn connect(&mut self, space: Space, operator: Operator, a: Formula, b: Formula) -> Checked<Formula> {
        let connective = match (space, operator) {
            (Space::Type, Operator::Tensor) => return self.store.make_type(TypeShape::Product(a, b)),
            (Space::Type, Operator::Plus) => return self.store.make_type(TypeShape::Sum(a, b)),
            (Space::Type, Operator::Implies) => return self.store.make_type(TypeShape::Arrow(a, b)),
            (_, Operator::Implies) => {
                let implication = self.store.binary(Connective::Par, a.dual(), b)?;
                self.namespace.notation.implications.insert(self.store.nameless(implication));
                return Ok(implication);
            }
            (_, Operator::Tensor) => Connective::Tensor,
            (_, Operator::Par) => Connective::Par,
            (_, Operator::With) => Connective::With,
            (_, Operator::Plus) => Connective::Plus,
            (_, Operator::Meet) => Connective::Meet,
            (_, Operator::Join) => Connective::Join,
        };
        self.store.binary(connective, a, b)
    }

    fn binder(
        &mut self,
        binder: Binder,
        variables: &[(Ident, Option<u32>)],
        body: &Expr,
        environment: &mut Environment,
    ) -> Result<Formula, Fault> {
        let mut atoms = Vec::new();
        for &(ident, arity) in variables {
            let arity = arity.map_or_else(|| self.inherited_arity(ident, environment), Ok)?;
            if arity == u32::MAX {
                return Err(Fault::refused(ident.span, Refusal::ArityOverflow));
            }
            environment
                .locals
                .bind(ident.name, Local::Bound { level: environment.depth, arity, dualised: binder == Binder::Nu });
            environment.depth += 1;
            atoms.push((Atom { name: ident.name, arity }, ident.span));
        }
        let mut formula = self.expr(body, environment)?;
        environment.locals.leave(variables.len());
        environment.depth -= variables.len() as u32;
        for (atom, span) in atoms.into_iter().rev() {
            let made = self.store.formula(Shape::Binder(binder, atom, formula));
            formula = made.map_err(|refusal| self.bad_fix_point(refusal, span, body.span, environment.space))?;
        }
        Ok(formula)
    }

    /// Without `:k`, a binder has the arity of the variable of its name that is in scope.
    fn inherited_arity(&self, ident: Ident, environment: &Environment) -> Result<u32, Fault> {
        let declared = |declaration: &Rc<Declaration>| {
            if let Meaning::Atom(atom) = declaration.meaning { Some(atom) } else { None }
        };
        let outer = match environment.inside {
            Some(template) => template.captured.get(&ident.name).and_then(declared),
            None => self
                .item
                .eigenvariables
                .get(ident.name)
                .or_else(|| self.declared(Space::Formula, ident.name).and_then(declared)),
        };
        match (environment.locals.get(ident.name), outer) {
            _ if environment.space == Space::Type => Ok(2),
            (Some(Local::Bound { arity, .. }), _) | (None, Some(Atom { arity, .. })) => Ok(arity),
            (Some(Local::Argument(argument)), _) => Ok(self.store.arity(argument)),
            (None, None) => {
                let name = self.text(ident.name);
                let fault = Fault::new(
                    Code::NameUnbound,
                    ident.span,
                    format!("no variable `{name}` is in scope to give this binder its arity"),
                );
                Err(fault.help(format!("give the arity, as in `{name}:1`")))
            }
        }
    }

    fn bad_fix_point(&self, refusal: Refusal, variable: Span, body: Span, space: Space) -> Fault {
        match refusal {
            Refusal::Arity(bound, found) => {
                Fault::new(Code::FormulaArity, variable, "a fix point must have the arity of its variable")
                    .at(format!("arity {bound}"))
                    .label(body, format!("arity {found}"))
                    .help("put the body under a modality, which has arity 1, and give the variable arity 1")
            }
            Refusal::Positivity(name) => {
                let name = self.text(name);
                let negative = if space == Space::Type {
                    "to the left of an odd number of `→`"
                } else {
                    "under `^⊥` or to the left of `⊸`"
                };
                Fault::new(
                    Code::FormulaPositivity,
                    variable.to(body),
                    format!("`{name}` occurs negatively in its fix point"),
                )
                .help(format!("a fix point exists only for an increasing body: `{name}` may not stand {negative}"))
            }
            _ => Fault::refused(variable.to(body), refusal),
        }
    }
}

fn uneven([left, right]: [Span; 2], first: u32, second: u32) -> Fault {
    Fault::new(Code::FormulaArity, left, "the two parts of `∧` or `∨` must have one arity")
        .at(format!("arity {first}"))
        .label(right, format!("arity {second}"))
        .help("they type the same channels; a modality around each gives both arity 1")
}

/// Refuses an expression that is too deep or too large.
pub(super) fn require_depth(extent: Extent, span: Span) -> Result<(), Fault> {
    if extent.depth <= MAX_EXPRESSION_DEPTH {
        return extent.within_limits().located(span);
    }
    Err(Fault::new(
        Code::LimitDepth,
        span,
        format!("written out, this is more than {MAX_EXPRESSION_DEPTH} levels deep"),
    )
    .help("look for a very long chain of operators, or for abbreviations that double in depth at each use"))
}

impl Drop for Template {
    fn drop(&mut self) {
        drop_deeper(&mut self.captured, Captured::default);
    }
}
