//! Formulas, types and their abbreviations.

use super::names::{require_distinct, rests_on, undeclared};
use super::{Elaborator, require_depth, require_extent};
use crate::calculus::Family;
use crate::calculus::expression::System;
use crate::kernel::{Atom, Binder, Checked, Connective, Formula, Name, Refusal, Scope, Shape, Type, TypeShape};
use crate::language::environment::{Declaration, Meaning, Space, Template};
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{Abbreviation, Expr, ExprKind, Ident, Operator, Prefix};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::rc::Rc;

/// The most expansions of abbreviations with parameters in one item, not counting repeated ones.
const MAX_ABBREVIATION_USES: u32 = 1 << 21;

/// What a name means inside a formula.
#[derive(Clone, Copy)]
enum Local {
    /// `level` counts the binders outside its own. The kernel stores the variable of `ν` dualised.
    Bound {
        level: u32,
        arity: u32,
        dualised: bool,
    },
    Argument(Formula),
}

/// Reads one formula or type, or one use of an abbreviation.
struct FormulaReader<'r, 'a> {
    elaborator: &'r mut Elaborator<'a>,
    system: System,
    locals: Scope<Name, Local>,
    /// The number of binders entered.
    depth: u32,
    /// The abbreviation whose body is being read.
    inside: Option<&'r Template>,
}

impl Elaborator<'_> {
    pub fn formula_of(&mut self, system: System, expr: &Expr) -> Result<Formula, Fault> {
        FormulaReader::new(self, system).read(expr)
    }

    /// `∀X. A`, for the `F(X) = A` that gives a family its value.
    pub(super) fn function_of(
        &mut self,
        system: System,
        parameter: Ident,
        arity: u32,
        body: &Expr,
    ) -> Result<Formula, Fault> {
        FormulaReader::new(self, system).binder(Binder::Forall, &[(parameter, Some(arity))], body)
    }

    pub fn formula(&mut self, expr: &Expr) -> Result<Formula, Fault> {
        self.formula_of(System::Lla, expr)
    }

    pub fn ty(&mut self, expr: &Expr) -> Result<Type, Fault> {
        self.formula_of(System::Lm, expr)
    }
}

/// The meaning of `formula F(A) = …` or `type T(A) = …`.
pub fn template(elaborator: &mut Elaborator, system: System, written: &Abbreviation<Expr>) -> Result<Template, Fault> {
    require_distinct(elaborator, &written.parameters, "the parameters")?;
    let parameters: Vec<_> = written.parameters.iter().map(|parameter| parameter.name).collect();
    let mut captured = FxHashMap::default();
    if !parameters.is_empty() {
        let mut bound = Scope::default();
        for &parameter in &parameters {
            bound.bind(parameter, ());
        }
        capture(elaborator, system.into(), &written.body, &mut bound, &mut captured)?;
    }
    let template = Template { parameters, body: written.body.clone(), captured, expansions: RefCell::default() };

    // A trial on placeholders finds the faults that no arguments could cure.
    let mut placeholders = Vec::new();
    for &parameter in &template.parameters {
        let name = elaborator.store.fresh_like(parameter);
        let atom = match system {
            System::Lla => Atom { name, arity: 1 },
            System::Lm => Atom::of_type(name),
        };
        placeholders.push(elaborator.store.atom(atom).located(written.name.span)?);
    }
    if let Err(fault) = expand(elaborator, system, written.name, &template, placeholders) {
        let may_be_cured = fault.code == Code::FormulaArity && !template.parameters.is_empty();
        if !may_be_cured {
            return Err(fault);
        }
    }
    Ok(template)
}

/// Notes what the free names in the body of an abbreviation mean here.
fn capture(
    elaborator: &mut Elaborator,
    space: Space,
    expr: &Expr,
    bound: &mut Scope<Name, ()>,
    captured: &mut FxHashMap<Name, Rc<Declaration>>,
) -> Result<(), Fault> {
    deeper(|| {
        let outside = bound.depth();
        if let ExprKind::Name(ident, _) = &expr.kind
            && bound.get(ident.name).is_none()
        {
            captured.insert(ident.name, global(elaborator, space, *ident, bound.keys())?.clone());
        }
        if let ExprKind::Binder(_, variables, _) = &expr.kind {
            for (ident, arity) in variables {
                // Without `:k`, a binder takes the arity of the atom that it hides.
                if let (None, Some(hidden)) = (arity, elaborator.environment.get(space, ident.name)) {
                    captured.insert(ident.name, hidden.clone());
                }
                bound.bind(ident.name, ());
            }
        }
        for part in expr.kind.parts() {
            capture(elaborator, space, part, bound, captured)?;
        }
        bound.leave_to(outside);
        Ok(())
    })
}

/// A name that no binder binds. `locals` are those that one does, for the report.
fn global<'a>(
    elaborator: &mut Elaborator<'a>,
    space: Space,
    ident: Ident,
    locals: impl Iterator<Item = Name>,
) -> Result<&'a Rc<Declaration>, Fault> {
    if elaborator.environment.get(space, ident.name).is_none() {
        return Err(undeclared(elaborator, space, ident, locals.chain(elaborator.eigenvariables.keys())));
    }
    elaborator.lookup(space, ident)
}

/// The body of the abbreviation `ident` on these arguments.
fn expand(
    elaborator: &mut Elaborator,
    system: System,
    ident: Ident,
    template: &Template,
    arguments: Vec<Formula>,
) -> Result<Formula, Fault> {
    if let Some(&known) = template.expansions.borrow().get(&arguments) {
        return Ok(known);
    }
    elaborator.abbreviation_uses += 1;
    if elaborator.abbreviation_uses > MAX_ABBREVIATION_USES {
        return Err(Fault::refused(ident.span, Refusal::TooLarge));
    }
    let mut reader = FormulaReader::new(elaborator, system);
    // Without parameters it is expanded once, where it is declared, so it captures nothing.
    if !arguments.is_empty() {
        reader.inside = Some(template);
    }
    for (&parameter, &argument) in template.parameters.iter().zip(&arguments) {
        reader.locals.bind(parameter, Local::Argument(argument));
    }
    let formula = reader.read(&template.body)?;

    // It is printed by its name only if that is shorter, and if printing its arguments comes to an end.
    let store = &*elaborator.store;
    let size = |formula| store.formula_extent(formula).size;
    let is_proper = |&argument: &Formula| store.loose(argument) == 0 && size(argument) < size(formula);
    if size(formula) > 1 && arguments.iter().all(is_proper) {
        elaborator.findings.notation.abbreviate(system, store.nameless(formula), ident.name, &arguments);
    }
    template.expansions.borrow_mut().insert(arguments, formula);
    Ok(formula)
}

impl<'r, 'a> FormulaReader<'r, 'a> {
    fn new(elaborator: &'r mut Elaborator<'a>, system: System) -> Self {
        FormulaReader { elaborator, system, locals: Scope::default(), depth: 0, inside: None }
    }

    fn read(&mut self, expr: &Expr) -> Result<Formula, Fault> {
        deeper(|| {
            let formula = match &expr.kind {
                ExprKind::Name(ident, arguments) => self.named(*ident, arguments)?,
                ExprKind::Prefixed(prefixes, operand) => self.prefixed(prefixes, operand, expr.span)?,
                ExprKind::Infix(operator, operands) => self.infix(*operator, operands)?,
                ExprKind::Binder(binder, variables, body) => self.binder(*binder, variables, body)?,
            };
            require_extent(self.elaborator.store.formula_extent(formula), expr.span)?;
            Ok(formula)
        })
    }

    /// The body of an abbreviation does not see the eigenvariables around its use.
    fn eigenvariable(&self, name: Name) -> Option<Atom> {
        if self.inside.is_some() { None } else { self.elaborator.eigenvariables.get(name) }
    }

    fn named(&mut self, ident: Ident, arguments: &[Expr]) -> Result<Formula, Fault> {
        let variable = match (self.locals.get(ident.name), self.eigenvariable(ident.name)) {
            (Some(Local::Bound { level, arity, dualised }), _) => {
                self.elaborator.store.formula(Shape::Bound { index: self.depth - 1 - level, arity, dual: dualised })
            }
            (Some(Local::Argument(argument)), _) => self.elaborator.store.shift(argument, self.depth),
            (None, Some(atom)) => self.elaborator.store.atom(atom),
            (None, None) => {
                let declaration = match self.inside.and_then(|template| template.captured.get(&ident.name)) {
                    Some(captured) => captured,
                    None => global(self.elaborator, self.system.into(), ident, self.locals.keys())?,
                };
                if let Meaning::Template(template) = &declaration.meaning {
                    return self.abbreviation(ident, template, arguments);
                }
                if let Meaning::Family(family) = declaration.meaning {
                    return self.family(ident, family, arguments);
                }
                if let Meaning::Context = declaration.meaning {
                    let message = format!("`{}` is a context, not a formula", self.elaborator.text(ident.name));
                    let cure = "a context stands alone among the entries of a rule, as `Γ`, `?Γ` or `↑Γ`";
                    return Err(Fault::new(Code::NameUnbound, ident.span, message).help(cure));
                }
                let atom = declaration.atom().ok_or_else(|| rests_on(self.elaborator, ident, declaration))?;
                self.elaborator.store.atom(atom)
            }
        };
        self.require_arguments(ident, 0, arguments.len())?;
        variable.located(ident.span)
    }

    fn abbreviation(&mut self, ident: Ident, template: &Template, arguments: &[Expr]) -> Result<Formula, Fault> {
        self.require_arguments(ident, template.parameters.len(), arguments.len())?;
        let arguments = arguments.iter().map(|argument| self.read(argument)).collect::<Result<_, _>>()?;
        let expansion = expand(self.elaborator, self.system, ident, template, arguments);
        expansion.map_err(|fault| fault.moved_to(ident.span).at("in this use of the abbreviation"))
    }

    fn family(&mut self, ident: Ident, family: Family, arguments: &[Expr]) -> Result<Formula, Fault> {
        self.require_arguments(ident, 1, arguments.len())?;
        let argument = self.read(&arguments[0])?;
        let wanted = family.parameter_arity;
        let found = self.elaborator.store.arity(argument);
        if found != wanted {
            let name = self.elaborator.text(ident.name);
            let message = format!("`{name}` takes a formula of arity {wanted}, and is given one of arity {found}");
            return Err(Fault::new(Code::FormulaArity, arguments[0].span, message)
                .help("its argument has the arity of the atom in its declaration"));
        }
        self.elaborator.store.formula(Shape::Family { family: family.atom, argument, dual: false }).located(ident.span)
    }

    fn require_arguments(&self, ident: Ident, wanted: usize, found: usize) -> Result<(), Fault> {
        if wanted == found {
            return Ok(());
        }
        let name = self.elaborator.text(ident.name);
        let message = format!("`{name}` takes {}, and is given {found}", counted(wanted, "argument"));
        let form = if wanted == 0 { String::new() } else { format!("({})", vec!["…"; wanted.min(9)].join(", ")) };
        Err(Fault::new(Code::FormulaArity, ident.span, message).help(format!("write `{name}{form}`")))
    }

    fn prefixed(&mut self, prefixes: &[Prefix], operand: &Expr, span: Span) -> Result<Formula, Fault> {
        require_depth(prefixes.len(), span)?;
        let mut formula = self.read(operand)?;
        for prefix in prefixes.iter().rev() {
            formula = match prefix {
                Prefix::Modal(modality) => {
                    self.elaborator.store.formula(Shape::Modal(*modality, formula)).located(span)?
                }
                Prefix::Dual => formula.dual(),
                Prefix::Word(written) => {
                    let word = self.elaborator.word(written)?;
                    self.elaborator.store.modal(&word, formula).located(span)?
                }
            };
        }
        Ok(formula)
    }

    fn infix(&mut self, operator: Operator, operands: &[Expr]) -> Result<Formula, Fault> {
        require_depth(operands.len(), operands[0].span)?;
        let mut formulas = SmallVec::<[Formula; 4]>::new();
        for operand in operands {
            formulas.push(self.read(operand)?);
        }
        let last = operands.len() - 1;
        let mut right = formulas[last];
        for position in (0..last).rev() {
            let left_span = operands[position].span;
            let right_span = operands[position + 1].span.to(operands[last].span);
            right = match self.connect(operator, formulas[position], right) {
                Err(Refusal::Arity(first, second)) => return Err(uneven([left_span, right_span], [first, second])),
                made => made.located(left_span.to(right_span))?,
            };
        }
        Ok(right)
    }

    fn connect(&mut self, operator: Operator, a: Formula, b: Formula) -> Checked<Formula> {
        let store = &mut *self.elaborator.store;
        match (self.system, operator) {
            (System::Lla, Operator::Connective(connective)) => store.binary(connective, a, b),
            (System::Lla, Operator::Implies) => {
                let implication = store.binary(Connective::Par, a.dual(), b)?;
                self.elaborator.findings.notation.note_implication(store.nameless(implication));
                Ok(implication)
            }
            (System::Lm, Operator::Implies) => store.make_type(TypeShape::Arrow(a, b)),
            (System::Lm, Operator::Connective(Connective::Tensor)) => store.make_type(TypeShape::Product(a, b)),
            (System::Lm, Operator::Connective(Connective::Plus)) => store.make_type(TypeShape::Sum(a, b)),
            (System::Lm, Operator::Connective(Connective::Meet)) => store.make_type(TypeShape::Meet(a, b)),
            // The grammar of types does not have these.
            (System::Lm, Operator::Connective(Connective::Par | Connective::With | Connective::Join)) => {
                Err(Refusal::Shape)
            }
        }
    }

    fn binder(&mut self, binder: Binder, variables: &[(Ident, Option<u32>)], body: &Expr) -> Result<Formula, Fault> {
        let mut atoms = Vec::new();
        for &(ident, arity) in variables {
            let arity = arity.map_or_else(|| self.inherited_arity(ident), Ok)?;
            if arity == u32::MAX {
                return Err(Fault::refused(ident.span, Refusal::ArityOverflow));
            }
            self.locals.bind(ident.name, Local::Bound { level: self.depth, arity, dualised: binder == Binder::Nu });
            self.depth += 1;
            atoms.push((Atom { name: ident.name, arity }, ident.span));
        }
        let mut formula = self.read(body)?;
        self.locals.leave(variables.len());
        self.depth -= variables.len() as u32;
        for (atom, span) in atoms.into_iter().rev() {
            let made = self.elaborator.store.formula(Shape::Binder(binder, atom, formula));
            formula = made.map_err(|refusal| self.bad_fix_point(refusal, span, body.span))?;
        }
        Ok(formula)
    }

    /// Without `:k`, a binder has the arity of the variable of its name that is in scope.
    fn inherited_arity(&self, ident: Ident) -> Result<u32, Fault> {
        if self.system == System::Lm {
            return Ok(Atom::of_type(ident.name).arity);
        }
        match self.locals.get(ident.name) {
            Some(Local::Bound { arity, .. }) => return Ok(arity),
            Some(Local::Argument(argument)) => return Ok(self.elaborator.store.arity(argument)),
            None => {}
        }
        let declared = match self.inside {
            Some(template) => template.captured.get(&ident.name),
            None => self.elaborator.environment.get(Space::Formula, ident.name),
        };
        if let Some(atom) = self.eigenvariable(ident.name).or_else(|| declared?.atom()) {
            return Ok(atom.arity);
        }
        let name = self.elaborator.text(ident.name);
        let message = format!("no variable `{name}` is in scope to give this binder its arity");
        Err(Fault::new(Code::NameUnbound, ident.span, message).help(format!("give the arity, as in `{name}:1`")))
    }

    fn bad_fix_point(&self, refusal: Refusal, variable: Span, body: Span) -> Fault {
        if let Refusal::Arity(bound, found) = refusal {
            return Fault::new(Code::FormulaArity, variable, "a fix point must have the arity of its variable")
                .at(format!("arity {bound}"))
                .label(body, format!("arity {found}"))
                .help("put the body under a modality, which has arity 1, and give the variable arity 1");
        }
        let Refusal::Positivity(name) = refusal else { return Fault::refused(variable.to(body), refusal) };
        let name = self.elaborator.text(name);
        let negative = match self.system {
            System::Lla => "under `^⊥`, to the left of `⊸`, or in the argument of an atom",
            System::Lm => "to the left of an odd number of `→`, or in the argument of a type variable",
        };
        Fault::new(Code::FormulaPositivity, variable.to(body), format!("`{name}` occurs negatively in its fix point"))
            .help(format!("a fix point exists only for an increasing body: `{name}` may not stand {negative}"))
    }
}

fn uneven([left, right]: [Span; 2], [first, second]: [u32; 2]) -> Fault {
    Fault::new(Code::FormulaArity, left, "the two parts of `∧` or `∨` must have one arity")
        .at(format!("arity {first}"))
        .label(right, format!("arity {second}"))
        .help("they type the same channels; a modality around each gives both arity 1")
}
