//! What the `use` of a rule puts for the rule's atoms, in either logic, and what may be generalised under premises.

use super::Elaborator;
use super::matching::FormulaMatcher;
use super::names::require_distinct;
use crate::calculus::expression::{System, atoms_of};
use crate::calculus::{Family, KernelRule, families_of};
use crate::kernel::{Atom, Formula, HasFormulas, Premises, Shape};
use crate::language::environment::{Declaration, RuleInfo};
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{ExprKind, Given, Ident};

/// One `use` of a rule.
pub struct RuleUse<'a, R: KernelRule> {
    pub declaration: &'a Declaration,
    pub info: &'a RuleInfo<R>,
    pub premises: Premises<R::Judgement>,
    pub span: Span,
}

fn eigenvariable_code(system: System) -> Code {
    match system {
        System::Lla => Code::LlaEigenvariable,
        System::Lm => Code::LmEigenvariable,
    }
}

impl<'a, R: KernelRule> RuleUse<'a, R> {
    pub fn new(elaborator: &Elaborator, declaration: &'a Declaration, info: &'a RuleInfo<R>, span: Span) -> Self {
        RuleUse { declaration, info, premises: R::premises(elaborator.store, info.schema).clone(), span }
    }

    pub fn name(&self, elaborator: &Elaborator) -> String {
        elaborator.text(self.declaration.name)
    }

    /// A use that does not fit the rule, with the rule's statement.
    pub fn mismatch(&self, elaborator: &Elaborator, message: String) -> Fault {
        let code = match R::SYSTEM {
            System::Lla => Code::LlaLemma,
            System::Lm => Code::LmLemma,
        };
        let mut fault = elaborator.point_at(Fault::new(code, self.span, message), &self.declaration.place, "the rule");
        let mut printer = elaborator.printer();
        for premise in &self.premises.judgements {
            fault = fault.fact("from", R::show(&mut printer, premise, self.info.has_channels));
        }
        fault.fact("to", R::show(&mut printer, &self.info.conclusion, self.info.has_channels))
    }

    /// Refuses unless so many premises are given. `noun` is what gives one: a branch or a line.
    pub fn require_premises(&self, elaborator: &Elaborator, found: usize, noun: &str) -> Result<(), Fault> {
        let wanted = self.premises.judgements.len();
        if found == wanted {
            return Ok(());
        }
        let message = format!("`{}` has {}, and is given {found}", self.name(elaborator), counted(wanted, "premise"));
        Err(self
            .mismatch(elaborator, message)
            .help(format!("a rule is no theorem: give {noun} for each premise, in order")))
    }

    fn formulas(&self) -> impl Iterator<Item = Formula> {
        self.premises.formulas().chain(self.info.conclusion.formulas())
    }

    /// A matcher that knows what the `with` of a step gives.
    pub fn given(&self, elaborator: &mut Elaborator, given: &[Given]) -> Result<FormulaMatcher, Fault> {
        let mut matcher = FormulaMatcher::default();
        if given.is_empty() {
            return Ok(matcher);
        }
        require_distinct(elaborator, given.iter().map(|given| &given.atom), "this `with`")?;
        let atoms = atoms_of(elaborator.store, self.formulas());
        let families = families_of(elaborator.store, self.formulas());
        for given in given {
            let name = given.atom.name;
            let atom = atoms.iter().chain(&self.premises.fresh).find(|atom| atom.name == name);
            let family = families.iter().find(|family| family.atom.name == name);
            let (atom, value) = match (atom, family, given.parameter) {
                (Some(&atom), _, None) => (atom, self.value(elaborator, atom, given)?),
                (_, Some(&Family { atom, parameter_arity }), Some(parameter)) => {
                    (atom, elaborator.function_of(R::SYSTEM, parameter, parameter_arity, &given.value)?)
                }
                (None, _, None) | (_, None, Some(_)) => return Err(self.no_such_atom(elaborator, given.atom)),
            };
            let found = elaborator.store.arity(value);
            if found != atom.arity {
                let message = format!(
                    "`{}` has arity {}, and is given a formula of arity {found}",
                    elaborator.text(name),
                    atom.arity
                );
                let fault = self.mismatch(elaborator, message).label(given.value.span, format!("arity {found}"));
                return Err(fault.help("an atom of a rule stands only for formulas of its arity"));
            }
            matcher.give(atom, value);
        }
        Ok(matcher)
    }

    /// A fresh variable may be given a name that is not declared, as after `forall x as`.
    fn value(&self, elaborator: &mut Elaborator, atom: Atom, given: &Given) -> Result<Formula, Fault> {
        if let ExprKind::Name(ident, _) = given.value.kind
            && self.premises.fresh.contains(&atom)
            && elaborator.eigenvariables.get(ident.name).is_none()
            && elaborator.environment.get(R::SYSTEM.into(), ident.name).is_none()
        {
            elaborator.eigenvariables.bind(ident.name, Atom { name: ident.name, ..atom });
        }
        elaborator.formula_of(R::SYSTEM, &given.value)
    }

    fn no_such_atom(&self, elaborator: &Elaborator, ident: Ident) -> Fault {
        let name = elaborator.text(ident.name);
        self.mismatch(elaborator, format!("`{}` has no `{name}` of this form", self.name(elaborator)))
            .label(ident.span, "given here")
            .help("name an atom of the rule's statement, as in `with A = …`, or with its parameter: `with F(X) = …`")
    }

    /// For a step, which has no premises to read the atoms off. A fresh variable of a premise keeps its name unless it
    /// is given one.
    pub fn require_all_atoms(&self, elaborator: &mut Elaborator, matcher: &mut FormulaMatcher) -> Result<(), Fault> {
        for &fresh in &self.premises.fresh {
            if !matcher.knows(fresh) && elaborator.store.occurs(fresh, self.premises.formulas()) {
                matcher.give(fresh, elaborator.store.atom(fresh).located(self.span)?);
            }
        }
        let store = &*elaborator.store;
        let atoms = atoms_of(store, self.premises.formulas()).into_iter().map(|atom| (atom, ""));
        let families = families_of(store, self.premises.formulas()).into_iter().map(|family| (family.atom, "(X)"));
        let missing = atoms.chain(families).filter(|&(atom, _)| !matcher.was_shown(atom));
        let missing: Vec<_> = missing.map(|(atom, parameter)| elaborator.text(atom.name) + parameter).collect();
        let Some(first) = missing.first() else { return Ok(()) };
        let message = format!("the goal does not show what `{first}` of `{}` stands for", self.name(elaborator));
        Err(self
            .mismatch(elaborator, message)
            .help(format!("give it before the branches: `with {} = …`", missing.join(" = …, "))))
    }

    /// Each fresh variable of the rule must stand for a variable that is free in nothing else of the instance.
    /// `contexts` has the formulas that its contexts take, each with the place that it comes from.
    pub fn require_fresh(
        &self,
        elaborator: &mut Elaborator,
        matcher: &mut FormulaMatcher,
        contexts: &[(Formula, Span)],
    ) -> Result<(), Fault> {
        for &fresh in &self.premises.fresh {
            if !matcher.knows(fresh) {
                // The instance does not show it, so any new variable will do.
                let new = Atom { name: elaborator.store.fresh_like(fresh.name), ..fresh };
                matcher.give(fresh, elaborator.store.atom(new).located(self.span)?);
            }
            let value = matcher.values()[&fresh];
            let Shape::Atom { atom: variable, dual: false } = elaborator.store.shape(value) else {
                return Err(self.not_fresh(elaborator, fresh, value, "that is no variable".into()));
            };
            let holds_it = |formula| elaborator.store.occurs(variable, [formula]);
            if let Some(&(other, _)) = matcher.bindings.iter().find(|&&(atom, value)| atom != fresh && holds_it(value))
            {
                let reason = format!("that is free in what `{}` stands for", elaborator.text(other.name));
                return Err(self.not_fresh(elaborator, fresh, value, reason));
            }
            if let Some(&(_, origin)) = contexts.iter().find(|&&(formula, _)| holds_it(formula)) {
                let fault = self.not_fresh(elaborator, fresh, value, "that is free in the context".into());
                return Err(fault.label(origin, "it is free here"));
            }
            require_generalisable(elaborator, R::SYSTEM, variable, self.span)?;
        }
        Ok(())
    }

    fn not_fresh(&self, elaborator: &Elaborator, fresh: Atom, value: Formula, reason: String) -> Fault {
        let name = elaborator.text(fresh.name);
        let shown = elaborator.show(R::SYSTEM, value);
        let message =
            format!("`{}` needs `{name}` fresh, and it stands for `{shown}`: {reason}", self.name(elaborator));
        self.mismatch(elaborator, message).with_code(eigenvariable_code(R::SYSTEM)).help(format!(
            "prove the premises for a variable that is free nowhere else; as a step, `with {name} = {name}'`"
        ))
    }
}

/// Refuses to generalise a variable that is free in a premise of the rule in hand, unless the rule calls it fresh.
pub fn require_generalisable(elaborator: &Elaborator, system: System, variable: Atom, span: Span) -> Result<(), Fault> {
    let Some(rule) = &elaborator.rule else { return Ok(()) };
    if rule.fresh.contains(&variable) {
        return Ok(());
    }
    let holder =
        rule.premises.iter().find(|premise| elaborator.store.occurs(variable, premise.formulas.iter().copied()));
    let Some(premise) = holder else { return Ok(()) };
    let name = elaborator.text(variable.name);
    Err(Fault::new(
        eigenvariable_code(system),
        span,
        format!("`{name}` is free in a premise, so it cannot be generalised"),
    )
    .label(premise.span, "this premise")
    .fact("because", format!("an instance of the rule may put any formula for `{name}`, or have it free in a context"))
    .help(format!("rule those instances out: write `with {name} fresh` after the conclusion")))
}
