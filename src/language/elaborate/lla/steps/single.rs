//! The steps with one premise.

use super::{Goal, Prover, Slot, Step};
use crate::kernel::{At, Atom, Binder, Connective, Formula, Modality, Rule, Shape, Side};
use crate::language::elaborate::lla::conditions::{guarded_parts, strictest};
use crate::language::elaborate::lla::reading::{key_of, unmatched};
use crate::language::elaborate::{Meaning, Space};
use crate::language::report::{Code, Fault, Located};
use crate::language::syntax::ast::WrittenStep as _;
use crate::language::syntax::ast::{Expr, Ident, LlaStep, Opening, Sequent};

impl Prover<'_> {
    /// Turns the goal into the step's premise. It stays out of [`Prover::block`], whose frames pile up.
    #[inline(never)]
    pub(super) fn single(&mut self, goal: &mut Goal, step: &Step) -> Result<(), Fault> {
        let rule = match &step.kind {
            LlaStep::Par(x) => self.par(goal, step, *x),
            LlaStep::Modal(modality, opening) => self.protocol(goal, step, &[*modality], opening),
            LlaStep::Protocol(parts) => self.protocol(goal, step, &parts.0, &parts.1),
            LlaStep::Weaken(u) => {
                self.why_not(goal, step, *u).map(|slot| Rule::Weaken { channel: u.name, formula: slot.formula })
            }
            LlaStep::Contract(w, u, v) => self.contract(goal, step, *w, [*u, *v]),
            LlaStep::Forall(x, name) => self.forall(goal, step, *x, *name),
            LlaStep::Exists(x, witness) => self.exists(goal, step, *x, witness),
            LlaStep::Choose(side, x) => self.choose(goal, step, *side, *x),
            LlaStep::Sub(x, from) => self.sub(goal, step, *x, from),
            LlaStep::Fold(x) => self.fold(goal, step, *x),
            LlaStep::Show(sequent) => return self.show(goal, step, sequent),
            _ => unreachable!("the parser puts only steps with one premise before the last"),
        }?;
        self.state.waiting.push((rule, step.span));
        Ok(())
    }

    /// Puts an entry back on the same channels with another formula.
    fn retype(&self, goal: &mut Goal, slot: Slot, formula: Formula) -> At {
        let premise = Slot { formula, ..slot };
        goal.insert(&self.checker.store, premise);
        self.at(premise)
    }

    /// An entry `x⃗y⃗ : A ⊗ B` or `A ⅋ B`, and the two of which it is made.
    pub(super) fn halves(
        &self,
        goal: &mut Goal,
        step: &Step,
        x: Ident,
        connective: Connective,
    ) -> Result<(Slot, [Slot; 2]), Fault> {
        let slot = self.take(goal, x)?;
        match self.checker.store.shape(slot.formula) {
            Shape::Binary(found, a, b) if found == connective => {
                let first = self.slot(slot.start, a, slot.origin);
                Ok((slot, [first, self.slot(first.end, b, slot.origin)]))
            }
            _ => Err(self.wrong_shape(goal, step, slot)),
        }
    }

    fn par(&mut self, goal: &mut Goal, step: &Step, x: Ident) -> Result<Rule, Fault> {
        let (_, halves) = self.halves(goal, step, x, Connective::Par)?;
        for &half in &halves {
            goal.insert(&self.checker.store, half);
        }
        Ok(Rule::Par { left: self.at(halves[0]), right: self.at(halves[1]) })
    }

    fn protocol(&mut self, goal: &mut Goal, step: &Step, word: &[Modality], opening: &Opening) -> Result<Rule, Fault> {
        let slot = self.take(goal, opening.subject)?;
        let body = self.checker.store.under(word, slot.formula).ok().filter(|_| slot.end == slot.start + 1);
        let body = body.ok_or_else(|| self.wrong_shape(goal, step, slot))?;
        let modality = strictest(word);
        if let Some(obstacle) = goal.obstacle(&self.checker.store, modality) {
            let fault = self.checker.wrong_context(step.kind.rule(), modality, step.span, &self.placed(obstacle));
            return Err(self.with_goal(fault, goal, Some(slot)));
        }
        let premise = self.open(goal, &opening.objects, body, step.span, Some(slot))?;
        goal.insert(&self.checker.store, premise);
        Ok(Rule::Protocol { word: word.into(), at: self.at(premise), subject: opening.subject.name })
    }

    fn why_not(&self, goal: &mut Goal, step: &Step, u: Ident) -> Result<Slot, Fault> {
        let slot = self.take(goal, u)?;
        self.checker
            .store
            .under(&[Modality::WhyNot], slot.formula)
            .map(|_| slot)
            .map_err(|_| self.wrong_shape(goal, step, slot))
    }

    fn contract(&mut self, goal: &mut Goal, step: &Step, w: Ident, copies: [Ident; 2]) -> Result<Rule, Fault> {
        let slot = self.why_not(goal, step, w)?;
        let start = self.bind(goal, &copies, Some(slot))?;
        for (copy, position) in copies.iter().zip(start..) {
            goal.insert(&self.checker.store, self.slot(position, slot.formula, copy.span));
        }
        Ok(Rule::Contract { left: copies[0].name, right: copies[1].name, into: w.name })
    }

    fn quantified(&self, goal: &mut Goal, step: &Step, x: Ident, binder: Binder) -> Result<(Slot, Atom), Fault> {
        let slot = self.take(goal, x)?;
        match self.checker.store.shape(slot.formula) {
            Shape::Binder(found, variable, _) if found == binder => Ok((slot, variable)),
            _ => Err(self.wrong_shape(goal, step, slot)),
        }
    }

    fn forall(&mut self, goal: &mut Goal, step: &Step, x: Ident, name: Option<Ident>) -> Result<Rule, Fault> {
        let (slot, variable) = self.quantified(goal, step, x, Binder::Forall)?;
        let checker = &*self.checker;
        let name =
            name.map_or_else(|| checker.store.origin(variable.name).unwrap_or(variable.name), |ident| ident.name);
        let eigenvariable = Atom { name, ..variable };
        // An atom of that name and another arity is another atom to the kernel, but not to a reader.
        let declared = checker.declared(Space::Formula, name).map(|declaration| &declaration.meaning);
        let namesake = checker.item.eigenvariables.get(name).or(if let Some(&Meaning::Atom(atom)) = declared {
            Some(atom)
        } else {
            None
        });
        let is_free = |slot: &&Slot| {
            [Some(eigenvariable), namesake].iter().flatten().any(|&atom| checker.store.occurs(atom, [slot.formula]))
        };
        if let Some(&holder) = goal.slots().chain([&slot]).find(is_free) {
            let cure = format!("take a new variable: `forall {} as {}'`", checker.text(x.name), checker.text(name));
            return Err(self.with_goal(
                checker.not_generic(step.span, eigenvariable, &self.placed(holder)).help(cure),
                goal,
                Some(slot),
            ));
        }
        self.checker.item.eigenvariables.bind(name, eigenvariable);
        let store = &mut self.checker.store;
        let body = store.atom(eigenvariable).and_then(|atom| store.open(slot.formula, atom)).located(step.span)?;
        Ok(Rule::Forall { at: self.retype(goal, slot, body), formula: slot.formula, eigenvariable })
    }

    fn exists(&mut self, goal: &mut Goal, step: &Step, x: Ident, written: &Expr) -> Result<Rule, Fault> {
        let (slot, variable) = self.quantified(goal, step, x, Binder::Exists)?;
        let witness = self.checker.formula(written)?;
        if self.checker.store.arity(witness) != variable.arity {
            return Err(self.with_goal(
                self.checker.wrong_witness(step.span, variable, witness, slot.origin),
                goal,
                Some(slot),
            ));
        }
        let body = self.checker.store.open(slot.formula, witness).located(step.span)?;
        Ok(Rule::Exists { at: self.retype(goal, slot, body), formula: slot.formula, witness })
    }

    fn choose(&mut self, goal: &mut Goal, step: &Step, side: Side, x: Ident) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let store = &self.checker.store;
        let formula = slot.formula;
        match store.shape(formula) {
            Shape::Binary(Connective::Join, a, b) => {
                Ok(Rule::Join { side, at: self.retype(goal, slot, side.pick(a, b).0), formula })
            }
            Shape::Binary(_, a, b) if guarded_parts(store, Connective::Plus, formula).is_some() => {
                let (taken, other) = side.pick(slot.start, slot.start + 1);
                goal.insert(store, self.slot(taken, side.pick(a, b).0, slot.origin));
                Ok(Rule::Plus {
                    side,
                    channel: self.state.channels[taken as usize],
                    other: self.state.channels[other as usize],
                    formula,
                })
            }
            _ => Err(self.wrong_shape(goal, step, slot)),
        }
    }

    fn sub(&mut self, goal: &mut Goal, step: &Step, x: Ident, from: &Expr) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        let below = self.checker.formula(from)?;
        let evidence = self.checker.subtyping(below, slot.formula, false, Code::LlaSubtype, step.span);
        let evidence = evidence
            .map_err(|fault| self.with_goal(fault.label(slot.origin, "the entry comes from here"), goal, Some(slot)))?;
        Ok(Rule::Sub { at: self.retype(goal, Slot { origin: step.span, ..slot }, below), evidence })
    }

    fn fold(&mut self, goal: &mut Goal, step: &Step, x: Ident) -> Result<Rule, Fault> {
        let slot = self.take(goal, x)?;
        if !matches!(self.checker.store.shape(slot.formula), Shape::Binder(Binder::Mu | Binder::Nu, ..)) {
            return Err(self.wrong_shape(goal, step, slot));
        }
        let unfolding = self.checker.store.unfold(slot.formula).located(step.span)?;
        Ok(Rule::Fold { at: self.retype(goal, slot, unfolding), formula: slot.formula })
    }

    fn show(&mut self, goal: &mut Goal, step: &Step, sequent: &Sequent) -> Result<(), Fault> {
        let shown = self.checker.sequent(sequent)?;
        let actual = self.entries(goal);
        goal.forget_confirmations();
        let [extra, missing] =
            unmatched([&shown.entries, &actual], |entry| key_of(&self.checker.store, entry, shown.has_channels));
        if extra.or(missing).is_none() {
            return Ok(());
        }
        let fault = Fault::new(Code::LlaShow, step.span, "this is not the goal")
            .help("write the goal as shown; the order of entries is free");
        let fault =
            extra.into_iter().fold(fault, |fault, index| fault.label(shown.spans[index], "the goal has no such entry"));
        let fault = missing
            .into_iter()
            .fold(fault, |fault, index| fault.fact("missing", self.checker.show_entry(&actual[index])));
        Err(self.with_goal(fault, goal, None))
    }
}
