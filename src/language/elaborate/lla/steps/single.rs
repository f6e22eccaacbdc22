//! The steps with one premise. Each turns the goal into that premise, and returns the kernel's rule.

use super::slots::{Slot, Slots};
use super::{Site, StepChecker};
use crate::calculus::expression::System;
use crate::calculus::{guarded_plus, strictest};
use crate::kernel::{At, Atom, Binder, Connective, Formula, Modality, Rule, Shape, Side};
use crate::language::elaborate::instance::require_generalisable;
use crate::language::elaborate::lla::faults::show_entry;
use crate::language::elaborate::lla::inference::first_unmatched;
use crate::language::elaborate::lla::rule_use::is_shared_context;
use crate::language::elaborate::lla::{faults, statement};
use crate::language::elaborate::subtyping::subtyping;
use crate::language::environment::Space;
use crate::language::report::{Code, Fault, Located};
use crate::language::syntax::ast::{self, Expr, Ident, LlaStep, Opening, Spanned};

impl StepChecker<'_, '_> {
    /// It stays out of [`StepChecker::block`], whose frames pile up.
    #[inline(never)]
    pub(super) fn single(&mut self, goal: &mut Slots, step: &Spanned<LlaStep>) -> Result<(), Fault> {
        let site = Site::of(step);
        let rule = match &step.kind {
            LlaStep::Par(x) => self.par(goal, site, *x)?,
            LlaStep::Modal(modality, opening) => self.protocol(goal, site, &[*modality], opening)?,
            LlaStep::Protocol(parts) => {
                let word = self.elaborator.word(&parts.0)?;
                self.protocol(goal, site, &word, &parts.1)?
            }
            LlaStep::Weaken(u) => self.weaken(goal, site, *u)?,
            LlaStep::Contract(w, u, v) => self.contract(goal, site, *w, [*u, *v])?,
            LlaStep::Forall(x, name) => self.forall(goal, site, *x, *name)?,
            LlaStep::Exists(x, witness) => self.exists(goal, site, *x, witness)?,
            LlaStep::Choose(side, x) => self.choose(goal, site, *side, *x)?,
            LlaStep::Sub(x, from) => self.sub(goal, site, *x, from)?,
            LlaStep::Fold(x) => self.fold(goal, site, *x)?,
            LlaStep::Show(sequent) => return self.show(goal, site, sequent),
            LlaStep::Ax(..) | LlaStep::Use(_) | LlaStep::Premise(_) | LlaStep::Auto | LlaStep::Todo => {
                unreachable!("it has no premise")
            }
            LlaStep::Cut(..) | LlaStep::Tensor(_) | LlaStep::With(_) | LlaStep::Meet(_) => unreachable!("it has two"),
        };
        self.path.waiting.push((rule, step.span));
        Ok(())
    }

    /// Puts an entry back on the same channels with another formula.
    fn retype(&self, goal: &mut Slots, slot: Slot, formula: Formula) -> At {
        let premise = Slot { formula, ..slot };
        goal.insert(self.store(), premise);
        self.at(premise)
    }

    fn par(&mut self, goal: &mut Slots, site: Site, x: Ident) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let [left, right] = self.halves(goal, site, slot, Connective::Par)?;
        goal.insert(self.store(), left);
        goal.insert(self.store(), right);
        Ok(Rule::Par { left: self.at(left), right: self.at(right) })
    }

    fn protocol(&mut self, goal: &mut Slots, site: Site, word: &[Modality], opening: &Opening) -> Result<Rule, Fault> {
        let slot = self.take(goal, opening.subject)?;
        // Under the empty word any formula would do, but a protocol has one subject.
        let body = self.store().under(word, slot.formula).ok().filter(|_| self.store().arity(slot.formula) == 1);
        let body = body.ok_or_else(|| self.wrong_shape(goal, site, slot))?;
        let modality = strictest(word);
        if let Some(obstacle) = goal.obstacle(self.store(), modality) {
            let fault = faults::wrong_context(self.elaborator, site.rule, modality, site.span, &self.placed(obstacle));
            return Err(self.with_goal(fault, goal, Some(slot)));
        }
        let premise = self.open(goal, &opening.objects, body, site.span, Some(slot))?;
        goal.insert(self.store(), premise);
        Ok(Rule::Protocol { word: word.into(), at: self.at(premise), subject: opening.subject.name })
    }

    fn take_why_not(&self, goal: &mut Slots, site: Site, u: Ident) -> Result<Slot, Fault> {
        let slot = self.take(goal, u)?;
        if !matches!(self.store().shape(slot.formula), Shape::Modal(Modality::WhyNot, _)) {
            return Err(self.wrong_shape(goal, site, slot));
        }
        Ok(slot)
    }

    fn weaken(&self, goal: &mut Slots, site: Site, u: Ident) -> Result<Rule, Fault> {
        if let Some(context) = self.lookup(goal, u.name).filter(|slot| is_shared_context(self.store(), slot.formula)) {
            goal.remove(self.store(), context);
            return Ok(Rule::WeakenContext(context.formula));
        }
        let slot = self.take_why_not(goal, site, u)?;
        Ok(Rule::Weaken { channel: u.name, formula: slot.formula })
    }

    fn contract(&mut self, goal: &mut Slots, site: Site, w: Ident, copies: [Ident; 2]) -> Result<Rule, Fault> {
        let slot = self.take_why_not(goal, site, w)?;
        let start = self.bind(goal, &copies, Some(slot))?;
        for (copy, id) in copies.iter().zip(start..) {
            goal.insert(self.store(), Slot::new(self.store(), id, slot.formula, copy.span));
        }
        Ok(Rule::Contract { left: copies[0].name, right: copies[1].name, into: w.name })
    }

    /// The variable of an entry that must start with this binder.
    fn bound_variable(&self, goal: &Slots, site: Site, taken: Slot, binder: Binder) -> Result<Atom, Fault> {
        if let Shape::Binder(found, variable, _) = self.store().shape(taken.formula)
            && found == binder
        {
            return Ok(variable);
        }
        Err(self.wrong_shape(goal, site, taken))
    }

    fn forall(&mut self, goal: &mut Slots, site: Site, x: Ident, chosen: Option<Ident>) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let variable = self.bound_variable(goal, site, slot, Binder::Forall)?;
        let name = match chosen {
            Some(ident) => ident.name,
            None => self.store().origin(variable.name).unwrap_or(variable.name),
        };
        let eigenvariable = Atom { name, ..variable };
        if let Some(holder) = self.holder_of(eigenvariable, goal.iter().chain([&slot])) {
            let cure = format!(
                "take a new variable: `forall {} as {}'`",
                self.elaborator.text(x.name),
                self.elaborator.text(name)
            );
            let fault = faults::not_generic(self.elaborator, site.span, eigenvariable, &self.placed(holder));
            return Err(self.with_goal(fault.help(cure), goal, Some(slot)));
        }
        require_generalisable(self.elaborator, System::Lla, eigenvariable, site.span)
            .map_err(|fault| self.with_goal(fault, goal, Some(slot)))?;
        self.elaborator.eigenvariables.bind(name, eigenvariable);
        let generic = self.elaborator.store.atom(eigenvariable).located(site.span)?;
        let body = self.elaborator.store.open(slot.formula, generic).located(site.span)?;
        Ok(Rule::Forall { at: self.retype(goal, slot, body), formula: slot.formula, eigenvariable })
    }

    /// An entry in which the variable is free. An atom of its name and another arity is another atom to the kernel,
    /// but not to a reader, so that counts too.
    fn holder_of<'g>(&self, variable: Atom, mut slots: impl Iterator<Item = &'g Slot>) -> Option<Slot> {
        let declared = || self.elaborator.environment.get(Space::Formula, variable.name)?.atom();
        let namesake = self.elaborator.eigenvariables.get(variable.name).or_else(declared);
        let namesake = namesake.filter(|&namesake| namesake != variable);
        let occurs = |atom, slot: &Slot| self.store().occurs(atom, [slot.formula]);
        slots.find(|slot| occurs(variable, slot) || namesake.is_some_and(|namesake| occurs(namesake, slot))).copied()
    }

    fn exists(&mut self, goal: &mut Slots, site: Site, x: Ident, written: &Expr) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let variable = self.bound_variable(goal, site, slot, Binder::Exists)?;
        let witness = self.elaborator.formula(written)?;
        if self.store().arity(witness) != variable.arity {
            let fault = faults::wrong_witness(self.elaborator, site.span, variable, witness, slot.origin);
            return Err(self.with_goal(fault, goal, Some(slot)));
        }
        let body = self.elaborator.store.open(slot.formula, witness).located(site.span)?;
        Ok(Rule::Exists { at: self.retype(goal, slot, body), formula: slot.formula, witness })
    }

    /// `left` and `right`.
    fn choose(&mut self, goal: &mut Slots, site: Site, side: Side, x: Ident) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let formula = slot.formula;
        if let Ok(parts) = self.store().operands(Connective::Join, formula) {
            return Ok(Rule::Join { side, at: self.retype(goal, slot, side.of(parts)), formula });
        }
        if guarded_plus(self.store(), formula).is_none() {
            return Err(self.wrong_shape(goal, site, slot));
        }
        let halves = self.halves(goal, site, slot, Connective::Plus)?;
        goal.insert(self.store(), side.of(halves));
        let channels = halves.map(|half| self.channels(half)[0]);
        Ok(Rule::Plus { side, channel: side.of(channels), other: side.other().of(channels), formula })
    }

    fn sub(&mut self, goal: &mut Slots, site: Site, x: Ident, from: &Expr) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        if self.store().as_context(slot.formula).is_some() {
            return Err(self.wrong_shape(goal, site, slot));
        }
        let below = self.elaborator.formula(from)?;
        let evidence = subtyping(self.elaborator, System::Lla, [below, slot.formula], Code::LlaSubtype, site.span)
            .map_err(|fault| self.with_goal(fault.label(slot.origin, "the entry comes from here"), goal, Some(slot)))?;
        Ok(Rule::Sub { at: self.retype(goal, Slot { origin: site.span, ..slot }, below), evidence })
    }

    fn fold(&mut self, goal: &mut Slots, site: Site, x: Ident) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        if !matches!(self.store().shape(slot.formula), Shape::Binder(Binder::Mu | Binder::Nu, ..)) {
            return Err(self.wrong_shape(goal, site, slot));
        }
        let unfolding = self.elaborator.store.unfold(slot.formula).located(site.span)?;
        Ok(Rule::Fold { at: self.retype(goal, slot, unfolding), formula: slot.formula })
    }

    fn show(&mut self, goal: &mut Slots, site: Site, sequent: &ast::Sequent) -> Result<(), Fault> {
        let shown = statement::read(self.elaborator, sequent)?;
        let actual = self.entries(goal);
        goal.forget_confirmations();
        let extra = first_unmatched(self.store(), &shown.entries, &actual, shown.has_channels);
        let missing = first_unmatched(self.store(), &actual, &shown.entries, shown.has_channels);
        if extra.is_none() && missing.is_none() {
            return Ok(());
        }
        let mut fault = Fault::new(Code::LlaShow, site.span, "this is not the goal")
            .help("write the goal as shown; the order of entries is free");
        if let Some(position) = extra {
            fault = fault.label(shown.spans[position], "the goal has no such entry");
        }
        if let Some(position) = missing {
            fault = fault.fact("missing", show_entry(self.elaborator, &actual[position]));
        }
        Err(self.with_goal(fault, goal, None))
    }
}
