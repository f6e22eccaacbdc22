//! The steps of a derivation that `infer` found.

use super::{ScriptBlock, Writer};
use crate::calculus::{Derivation, LmRuleName};
use crate::kernel::{Atom, Checked, LmJudgement, LmRule, Refusal};

impl Writer<'_> {
    pub fn typing_steps(&mut self, goal: &LmJudgement, derivation: &Derivation<LmRule>) -> Checked<ScriptBlock> {
        let mut types = Vec::new();
        derivation.replay(self.store, |_, _, typed| types.push(typed.ty()))?;
        let mut printer = self.printer();
        printer.typing(goal);
        ScriptBlock::of(derivation, &mut |id| {
            let step = &derivation.steps[id as usize];
            let name = LmRuleName::of(&step.rule);
            let premise = |position: usize| types[step.premises[position] as usize];
            Ok(match step.rule {
                LmRule::App => format!("{name} {}", printer.ty(premise(1))),
                LmRule::Let { .. } | LmRule::Case { .. } | LmRule::Unfold => {
                    format!("{name} {}", printer.ty(premise(0)))
                }
                LmRule::Gen { eigenvariable, .. } => {
                    format!("{name} as {}", printer.atom(Atom::of_type(eigenvariable)))
                }
                LmRule::Inst { witness } => format!("{name} {} with {}", printer.ty(premise(0)), printer.ty(witness)),
                LmRule::Sub { .. } => format!("{name} from {}", printer.ty(premise(0))),
                LmRule::Use { .. } => return Err(Refusal::Shape),
                LmRule::Var { .. }
                | LmRule::Abs { .. }
                | LmRule::Mu { .. }
                | LmRule::Pair
                | LmRule::Inject { .. }
                | LmRule::Meet
                | LmRule::Fold { .. }
                | LmRule::Premise { .. }
                | LmRule::UseSchema(_)
                | LmRule::Assume(_) => name.to_string(),
            })
        })
    }
}
