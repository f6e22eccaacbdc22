//! The steps with no premise.

use super::{Goal, Partial, Prover, Slot, Step};
use crate::kernel::Rule;
use crate::language::elaborate::Declaration;
use crate::language::elaborate::lla::conditions::theorem_of;
use crate::language::elaborate::matching::Matcher;
use crate::language::report::{Code, Fault, counted};
use crate::language::syntax::ast::{LlaStep, Opening};

impl Prover<'_> {
    #[inline(never)]
    pub(super) fn close(&mut self, goal: Goal, step: &Step) -> Result<Partial, Fault> {
        let closed = match &step.kind {
            LlaStep::Ax(u, v) => {
                let ends = [self.find(&goal, *u)?, self.find(&goal, *v)?];
                self.axiom(&goal, step, ends)
            }
            LlaStep::Use(call) => {
                let declaration = self.checker.lemma_named(call.subject)?;
                for &channel in &call.objects {
                    self.find(&goal, channel).map(drop)?;
                }
                self.lemma(&goal, step, call, &declaration)
            }
            LlaStep::Auto => return self.checker.auto(&self.entries(&goal), step.span).map(Some),
            _ => {
                self.checker.open_goal(step.span, self.checker.show_sequent(&self.entries(&goal)));
                Ok(None)
            }
        };
        closed.map_err(|fault| self.with_goal(fault, &goal, None))
    }

    fn axiom(&mut self, goal: &Goal, step: &Step, [left, right]: [Slot; 2]) -> Result<Partial, Fault> {
        if left.start == right.start {
            return Err(Fault::new(
                Code::LlaAxiom,
                step.span,
                "`ax` links two entries, and both channels belong to one",
            )
            .label(left.origin, "this entry")
            .help("if it is a `⅋` or a `⊸`, take it apart first with `par`"));
        }
        if !self.checker.store.same(left.formula.dual(), right.formula) {
            return Err(self.checker.not_dual(step.span, [&self.placed(left), &self.placed(right)]));
        }
        if let Some(&extra) =
            goal.slots().find(|slot| ![left, right].iter().any(|end| end.positions() == slot.positions()))
        {
            return Err(self.checker.left_over(step.span, "at `ax`", &self.placed(extra)));
        }
        let rule = Rule::Axiom {
            left: self.channels_of(left).into(),
            right: self.channels_of(right).into(),
            formula: right.formula,
        };
        self.checker.apply_lla(rule, [], step.span)
    }

    fn lemma(&mut self, goal: &Goal, step: &Step, call: &Opening, declaration: &Declaration) -> Result<Partial, Fault> {
        let own = &theorem_of(declaration).entries;
        let name = self.checker.text(call.subject.name);
        let refuse = |prover: &Self, message| {
            prover
                .checker
                .wrong_lemma(step.span, message, declaration)
                .help("list the goal's channels in the order of the lemma's statement; its atoms keep their arities")
        };
        let wanted: usize = own.iter().map(|entry| entry.channels.len()).sum();
        if wanted != call.objects.len() {
            return Err(refuse(
                self,
                format!("`{name}` has {}, and is given {}", counted(wanted, "channel"), call.objects.len()),
            ));
        }
        let mut rest = goal.clone();
        let mut arguments = &call.objects[..];
        let mut targets = Vec::new();
        for entry in own {
            let (these, later) = arguments.split_at(entry.channels.len());
            arguments = later;
            let target = match these.first() {
                Some(first) => self.lookup(&rest, first.name).inspect(|&slot| rest.remove(&self.checker.store, slot)),
                None => {
                    let fits = |slot: &Slot| {
                        Matcher::default().matches(&self.checker.store, entry.formula, slot.formula).is_ok()
                    };
                    rest.silent.iter().position(fits).map(|index| rest.silent.remove(index))
                }
            };
            let target = target.filter(|&slot| self.channels_of(slot).iter().eq(these.iter().map(|ident| &ident.name)));
            let target = target.ok_or_else(|| {
                let given = self.checker.printer().names(these.iter().map(|ident| ident.name));
                refuse(
                    self,
                    format!("the goal has no entry on `{given}` for the lemma's `{}`", self.checker.show_entry(entry)),
                )
            })?;
            targets.push(self.placed(target));
        }
        let proved = self.checker.use_lemma(declaration, &targets, step.span)?;
        let extra = rest.slots().next().copied();
        extra.map_or(Ok(proved), |extra| {
            Err(self.checker.left_over(step.span, &format!("by `{name}`"), &self.placed(extra)))
        })
    }
}
