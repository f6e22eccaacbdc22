//! Typings by steps.

use super::rules::{Argument, Context, Goal, Inversion, Placed};
use super::{Partial, Stated, Variable};
use crate::calculus::{LmRuleName, Named};
use crate::kernel::{Atom, LmJudgement, LmRule, Scope, Sort};
use crate::language::elaborate::{self, Checker};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::WrittenStep as _;
use crate::language::syntax::ast::{Block, Expr, Judgement, LmStep, Spanned};
use crate::memory::deeper;
use rustc_hash::FxHashSet;

type Step = Spanned<LmStep>;

impl Context for Scope<Variable, Placed> {
    fn get(&self, variable: Variable) -> Option<Placed> {
        Scope::get(self, variable)
    }

    fn variables(&self) -> Vec<Variable> {
        let mut seen = FxHashSet::default();
        self.keys().filter(|&variable| seen.insert(variable)).collect()
    }
}

struct Prover<'c> {
    checker: &'c mut Checker,
    context: Scope<Variable, Placed>,
    /// The rules of the steps with one premise, waiting for that premise.
    waiting: Vec<(LmRule, Span)>,
}

pub fn prove(checker: &mut Checker, stated: &Stated, proof: &Block<LmStep>) -> Result<Partial, Fault> {
    let mut context = Scope::default();
    for (variable, _) in stated.judgement.context() {
        context.bind(variable, stated.context[&variable]);
    }
    let goal = Goal { term: stated.judgement.term, ty: (stated.judgement.ty, stated.ty_span) };
    Prover { checker, context, waiting: Vec::new() }.block(goal, proof)
}

impl Prover<'_> {
    fn block(&mut self, mut goal: Goal, block: &Block<LmStep>) -> Result<Partial, Fault> {
        deeper(|| {
            let waiting = self.waiting.len();
            let variables = self.context.depth();
            let eigenvariables = self.checker.item.eigenvariables.depth();
            let last = block.steps.last().filter(|step| step.kind.rule().premises() != 1);
            for step in &block.steps[..block.steps.len() - usize::from(last.is_some())] {
                goal = self.single(goal, step)?;
            }
            let Some(last) = last else {
                self.trace(block.unwritten(), goal);
                return Err(self.with_goal(elaborate::unfinished(block), goal));
            };
            self.trace(last.span, goal);
            let mut proved = if block.branches.is_empty() {
                self.close(goal, last)?
            } else {
                self.branch(goal, last, &block.branches)?
            };
            for (rule, span) in self.waiting.drain(waiting..).rev() {
                proved = self.checker.apply_lm(rule, [proved], span)?;
            }
            self.context.leave(self.context.depth() - variables);
            let scope = &mut self.checker.item.eigenvariables;
            scope.leave(scope.depth() - eigenvariables);
            Ok(proved)
        })
    }

    fn judgement(&self, goal: Goal) -> LmJudgement {
        let variables = self.context.variables();
        let of_sort = |sort| {
            let typed = variables
                .iter()
                .filter(|variable| variable.0 == sort)
                .map(|&variable| Some((variable.1, self.context.get(variable)?.0)));
            typed.flatten().collect()
        };
        LmJudgement {
            hypotheses: of_sort(Sort::Lambda),
            term: goal.term,
            ty: goal.ty.0,
            continuations: of_sort(Sort::Mu),
        }
    }

    fn trace(&mut self, span: Span, goal: Goal) {
        if self.checker.options.trace {
            self.checker.trace.goals.push((span, elaborate::Goal::Lm(self.judgement(goal))));
        }
    }

    fn with_goal(&self, fault: Fault, goal: Goal) -> Fault {
        fault.first_fact("goal", self.checker.printer().typing(&self.judgement(goal)))
    }

    /// It stays out of [`Prover::block`], whose frames pile up.
    #[inline(never)]
    fn invert(&mut self, goal: Goal, step: &Step) -> Result<Inversion, Fault> {
        let mut placed = |written: &Expr| self.checker.ty(written).map(|ty| (ty, written.span));
        let argument = match &step.kind {
            LmStep::App(ty) | LmStep::Let(ty) | LmStep::Case(ty) | LmStep::Sub(ty) | LmStep::Unfold(ty) => {
                Argument::Type(placed(ty)?)
            }
            LmStep::Gen(name) => Argument::Variable(name.map(|ident| ident.name)),
            LmStep::Inst(types) => Argument::Instance(placed(&types[0])?, placed(&types[1])?.0),
            _ => Argument::None,
        };
        self.checker
            .invert(step.kind.rule(), goal, argument, &self.context, step.span)
            .map_err(|fault| self.with_goal(fault, goal))
    }

    #[inline(never)]
    fn single(&mut self, goal: Goal, step: &Step) -> Result<Goal, Fault> {
        self.trace(step.span, goal);
        if let LmStep::Show(shown) = &step.kind {
            return self.show(goal, shown, step.span).map(|()| goal);
        }
        let Inversion { rule, premises } = self.invert(goal, step)?;
        if let LmRule::Gen { eigenvariable, .. } = rule {
            self.checker.item.eigenvariables.bind(eigenvariable, Atom::of_type(eigenvariable));
        }
        self.waiting.push((rule, step.span));
        for &(variable, ty) in &premises[0].binds {
            self.context.bind(variable, ty);
        }
        Ok(premises[0].goal)
    }

    fn show(&mut self, goal: Goal, written: &Judgement, span: Span) -> Result<(), Fault> {
        let shown = self.checker.judgement(written)?;
        let Some(difference) = self.checker.judgements_differ(&shown.judgement, &self.judgement(goal), span)? else {
            return Ok(());
        };
        let fault = Fault::new(Code::LmShow, span, format!("this is not the goal: {difference}"));
        Err(self.with_goal(fault.help("write the goal as shown, with its whole context in any order"), goal))
    }

    fn branch(&mut self, goal: Goal, step: &Step, branches: &[Block<LmStep>]) -> Result<Partial, Fault> {
        let Inversion { rule, premises } = self.invert(goal, step)?;
        let mut proved = Vec::with_capacity(premises.len());
        for (premise, branch) in premises.iter().zip(branches) {
            for &(variable, ty) in &premise.binds {
                self.context.bind(variable, ty);
            }
            proved.push(self.block(premise.goal, branch)?);
            self.context.leave(premise.binds.len());
        }
        self.checker.apply_lm(rule, proved, step.span)
    }

    #[inline(never)]
    fn close(&mut self, goal: Goal, step: &Step) -> Result<Partial, Fault> {
        match (&step.kind, step.kind.rule()) {
            (&LmStep::Use(name), _) => {
                let used = self.checker.use_typing(
                    name,
                    (goal.term, goal.ty.0),
                    |variable| self.context.get(variable),
                    step.span,
                );
                used.map_err(|fault| if fault.code == Code::LmLemma { self.with_goal(fault, goal) } else { fault })
            }
            (_, LmRuleName::Infer) => self.checker.inferred(&self.judgement(goal), step.span),
            (_, LmRuleName::Todo) => {
                let shown = self.checker.printer().typing(&self.judgement(goal));
                self.checker.open_goal(step.span, shown);
                Ok(None)
            }
            _ => self.branch(goal, step, &[]),
        }
    }
}
