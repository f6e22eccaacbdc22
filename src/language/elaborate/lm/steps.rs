//! Typings by steps.

use super::inversion::{Argument, Inversion, Inverter, Subgoal};
use super::lemma::use_typing;
use super::proof::LmProof;
use super::rule_use::{Application, LmRuleUse};
use super::statement::{Assertion, InScope, LmStated, PlacedType};
use super::variables::Variables;
use super::{rule, statement};
use crate::calculus::expression::lm_judgement;
use crate::calculus::{Named, Proved};
use crate::kernel::{Atom, LmJudgement, LmRule};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::findings::Goal;
use crate::language::elaborate::names::{cited_typing, require_plain_use};
use crate::language::elaborate::{premises, unfinished};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Block, Expr, LmStep, Spanned, WrittenStep};
use crate::memory::deeper;

/// Checks the steps of one proof.
struct LmStepChecker<'s, 'a> {
    elaborator: &'s mut Elaborator<'a>,
    proof: &'s mut LmProof,
    context: Variables,
    /// The rules of the steps with one premise, waiting for that premise.
    waiting: Vec<(LmRule, Span)>,
}

pub fn check(
    elaborator: &mut Elaborator,
    proof: &mut LmProof,
    stated: &LmStated,
    block: &Block<LmStep>,
) -> Result<Proved<LmRule>, Fault> {
    let mut checker = LmStepChecker { elaborator, proof, context: Variables::default(), waiting: Vec::new() };
    checker.block(&Subgoal { binds: stated.variables().into(), goal: stated.assertion() }, block)
}

impl LmStepChecker<'_, '_> {
    fn block(&mut self, subgoal: &Subgoal, block: &Block<LmStep>) -> Result<Proved<LmRule>, Fault> {
        deeper(|| {
            let waiting = self.waiting.len();
            let variables = self.context.mark();
            let eigenvariables = self.elaborator.eigenvariables.depth();
            let mut goal = self.enter(subgoal);
            for step in &block.steps {
                self.trace(step.span, goal);
                let proved = match step.kind.rule().premises() {
                    0 => self.last_step(goal, step, &block.branches)?,
                    1 => {
                        goal = self.single(goal, step)?;
                        continue;
                    }
                    _ => self.branch(goal, step, &block.branches)?,
                };
                self.context.go_back(variables);
                self.elaborator.eigenvariables.leave_to(eigenvariables);
                return self.come_down(proved, waiting);
            }
            self.trace(block.unwritten(), goal);
            Err(self.with_goal(unfinished(block), goal))
        })
    }

    fn enter(&mut self, subgoal: &Subgoal) -> Assertion {
        for &(variable, ty) in &subgoal.binds {
            self.context.bind(variable, ty);
        }
        subgoal.goal
    }

    /// Applies the rules that wait, but for so many first ones.
    #[inline(never)]
    fn come_down(&mut self, mut proved: Proved<LmRule>, outer: usize) -> Result<Proved<LmRule>, Fault> {
        for (rule, span) in self.waiting.drain(outer..).rev() {
            proved = self.proof.apply(self.elaborator.store, rule, [proved], span)?;
        }
        Ok(proved)
    }

    fn judgement(&self, goal: Assertion) -> LmJudgement {
        let context = self.context.variables().into_iter().map(|(variable, placed)| (variable, placed.ty));
        lm_judgement(context, goal.term, goal.ty.ty)
    }

    #[inline(never)]
    fn trace(&mut self, span: Span, goal: Assertion) {
        if self.elaborator.options.trace {
            let judgement = self.judgement(goal);
            self.elaborator.findings.trace.goals.push((span, Goal::Lm(judgement)));
        }
    }

    #[inline(never)]
    fn with_goal(&self, fault: Fault, goal: Assertion) -> Fault {
        fault.first_fact("goal", self.elaborator.printer().typing(&self.judgement(goal)))
    }

    fn placed(&mut self, written: &Expr) -> Result<PlacedType, Fault> {
        Ok(PlacedType { ty: self.elaborator.ty(written)?, origin: written.span })
    }

    /// It stays out of [`LmStepChecker::block`], whose frames pile up.
    #[inline(never)]
    fn invert(&mut self, goal: Assertion, step: &Spanned<LmStep>) -> Result<Inversion, Fault> {
        use LmStep::*;
        let argument = match &step.kind {
            App(ty) | Let(ty) | Case(ty) | Sub(ty) | Unfold(ty) => Argument::Type(self.placed(ty)?),
            Gen(chosen) => Argument::Variable(chosen.map(|ident| ident.name)),
            Inst(types) => Argument::Instance(self.placed(&types[0])?, self.elaborator.ty(&types[1])?),
            Var | Abs | Mu | Pair | Inject(_) | Meet | Fold | Use(_) | Premise(_) | Infer | Todo | Show(_) => {
                Argument::None
            }
        };
        let rule = step.kind.rule();
        let mut inverter =
            Inverter { elaborator: self.elaborator, rule, goal, context: &self.context, span: step.span };
        inverter.invert(argument).map_err(|fault| self.with_goal(fault, goal))
    }

    /// Returns the premise.
    #[inline(never)]
    fn single(&mut self, goal: Assertion, step: &Spanned<LmStep>) -> Result<Assertion, Fault> {
        if let LmStep::Show(shown) = &step.kind {
            self.show(goal, shown, step.span)?;
            return Ok(goal);
        }
        let Inversion { rule, premises } = self.invert(goal, step)?;
        if let LmRule::Gen { eigenvariable, .. } = rule {
            self.elaborator.eigenvariables.bind(eigenvariable, Atom::of_type(eigenvariable));
        }
        self.waiting.push((rule, step.span));
        Ok(self.enter(&premises[0]))
    }

    fn show(&mut self, goal: Assertion, written: &ast::Judgement, span: Span) -> Result<(), Fault> {
        let shown = statement::read(self.elaborator, written)?;
        let Some(difference) = statement::difference(self.elaborator, &shown.judgement, &self.judgement(goal), span)?
        else {
            return Ok(());
        };
        let fault = Fault::new(Code::LmShow, span, format!("this is not the goal: {difference}"));
        Err(self.with_goal(fault.help("write the goal as shown, with its whole context in any order"), goal))
    }

    fn branch(
        &mut self,
        goal: Assertion,
        step: &Spanned<LmStep>,
        blocks: &[Block<LmStep>],
    ) -> Result<Proved<LmRule>, Fault> {
        let Inversion { rule, premises } = self.invert(goal, step)?;
        let mut proved = Vec::with_capacity(premises.len());
        for (premise, block) in premises.iter().zip(blocks) {
            proved.push(self.block(premise, block)?);
        }
        self.proof.apply(self.elaborator.store, rule, proved, step.span)
    }

    /// A step that closes the goal, or else uses a rule.
    fn last_step(
        &mut self,
        goal: Assertion,
        step: &Spanned<LmStep>,
        blocks: &[Block<LmStep>],
    ) -> Result<Proved<LmRule>, Fault> {
        let LmStep::Use(written) = &step.kind else { return self.close(goal, step, blocks) };
        let Some(rule) = LmRuleUse::of(self.elaborator, written.name, step.span)? else {
            return self.close(goal, step, blocks);
        };
        let application =
            self.application(goal, rule, written, blocks.len()).map_err(|fault| self.with_goal(fault, goal))?;
        let outside = self.context.mark();
        let mut proved = Vec::with_capacity(blocks.len());
        for (position, block) in blocks.iter().enumerate() {
            let subgoal = self.enter_premise(&application, position)?;
            proved.push(self.block(&subgoal, block)?);
            self.context.go_back(outside);
        }
        application.apply(self.elaborator, self.proof, proved)
    }

    /// It is boxed, to keep the frames of the recursion small.
    #[inline(never)]
    fn application<'r>(
        &mut self,
        goal: Assertion,
        rule: LmRuleUse<'r>,
        written: &ast::Use,
        branches: usize,
    ) -> Result<Box<Application<'r>>, Fault> {
        rule.require_premises(self.elaborator, branches, "a branch `{ … }`")?;
        let given = rule.given(self.elaborator, &written.given)?;
        let mut application = Box::new(Application::new(self.elaborator, rule, (goal, &self.context), given)?);
        application.require_copies_alike(self.elaborator)?;
        application.finish_types(self.elaborator)?;
        application.rule.require_all_atoms(self.elaborator, &mut application.matcher)?;
        application.require_fresh(self.elaborator, &self.context)?;
        Ok(application)
    }

    /// Withholds the variables that a premise of a rule does not have.
    #[inline(never)]
    fn enter_premise(&mut self, application: &Application, position: usize) -> Result<Subgoal, Fault> {
        let premise = &application.premises[position];
        for &sort in &premise.closed_sorts {
            self.context.withhold_all(sort);
        }
        for &variable in &premise.withheld {
            self.context.withhold(variable);
        }
        application.subgoal(self.elaborator, position, |_| true)
    }

    #[inline(never)]
    fn close(
        &mut self,
        goal: Assertion,
        step: &Spanned<LmStep>,
        blocks: &[Block<LmStep>],
    ) -> Result<Proved<LmRule>, Fault> {
        use LmStep::*;
        match step.kind {
            Var => self.branch(goal, step, &[]),
            Premise(ref number) => {
                let position = premises::of_step(self.elaborator, Code::LmPremise, number.as_ref(), step.span)?;
                let closed = rule::close(self.elaborator, self.proof, position, (goal, &self.context), step.span);
                closed.map_err(|fault| self.with_goal(fault, goal))
            }
            Use(ref written) => {
                let lemma = cited_typing(self.elaborator, written.name)?;
                require_plain_use(self.elaborator, written, &Vec::from_iter(blocks.iter().map(|block| block.span)))?;
                let used = use_typing(self.elaborator, self.proof, &lemma, goal, &self.context, step.span);
                used.map_err(|fault| self.with_goal(fault, goal))
            }
            Infer => {
                let judgement = self.judgement(goal);
                self.proof.infer(self.elaborator, &judgement, step.span)
            }
            Todo => {
                let judgement = self.judgement(goal);
                self.proof.leave_open(self.elaborator, judgement, step.span)
            }
            Abs | Mu | App(_) | Gen(_) | Inst(_) | Pair | Inject(_) | Let(_) | Case(_) | Meet | Sub(_) | Fold
            | Unfold(_) | Show(_) => unreachable!("it has a premise"),
        }
    }
}
