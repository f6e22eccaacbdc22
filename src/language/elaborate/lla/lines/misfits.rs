//! The reports on a line that does not follow from those that it cites.

use super::LineChecker;
use crate::calculus::expression::System;
use crate::kernel::Entry;
use crate::language::elaborate::lla::faults::{cure_for_shared_context, show_entry};
use crate::language::elaborate::lla::inference::{Misfit, Want};
use crate::language::elaborate::lla::statement::Stated;
use crate::language::report::{Code, Fault};

impl LineChecker<'_, '_> {
    pub(super) fn does_not_follow(&self, message: String) -> Fault {
        let show = |stated: &Stated| self.elaborator.printer().sequent_as_written(&stated.entries);
        let mut fault = Fault::new(Code::LlaPremise, self.span, message).fact("line", show(self.inference.line));
        for premise in &self.inference.premises {
            fault = fault.fact("premise", show(premise));
        }
        let order = if self.cited.len() > 1 { ", and in which order" } else { "" };
        fault.help(format!("check which lines are cited{order}; what the rule does not touch must stay as it is"))
    }

    /// How a report calls the premise with this number, or any premise.
    fn premise_called(&self, number: Option<usize>) -> &'static str {
        match number {
            _ if self.cited.len() == 1 => "the premise",
            Some(0) => "the first premise",
            Some(_) => "the second premise",
            None => "either premise",
        }
    }

    pub(super) fn explain_misfit(&self, wants: &[Want], misfit: Misfit) -> Fault {
        let rule = self.rule;
        match misfit {
            Misfit::Wanted(number) => {
                let want = &wants[number];
                let premise = self.premise_called(Some(want.premise));
                self.does_not_follow(format!("`{rule}` needs {} in {premise}", self.show_want(want)))
                    .label(self.inference.premises[want.premise].span, "it is not here, or the line keeps it")
            }
            Misfit::Unfounded { position, premise } => {
                let entry = show_entry(self.elaborator, &self.inference.line.entries[position]);
                let premise = self.premise_called(premise);
                self.does_not_follow(format!("`{entry}` is not in {premise}, and `{rule}` does not make it"))
                    .label(self.inference.line.spans[position], "this comes from nowhere")
            }
            Misfit::Shared(seat) => {
                let entry = self.inference.entry(seat);
                let message = format!("both premises of `{rule}` have `{}`", show_entry(self.elaborator, entry));
                let context = self.elaborator.store.as_context(entry.formula);
                self.does_not_follow(message)
                    .with_code(Code::LlaLinear)
                    .label(self.inference.premises[seat.premise].spans[seat.position], "again here")
                    .help(context.map(|context| cure_for_shared_context(self.elaborator, context)).unwrap_or_default())
            }
            Misfit::Dropped(seat) => {
                let entry = show_entry(self.elaborator, self.inference.entry(seat));
                let premise = self.premise_called(Some(seat.premise));
                self.does_not_follow(format!("`{entry}` is in {premise}, and `{rule}` does not remove it"))
                    .with_code(Code::LlaUnused)
                    .label(self.inference.premises[seat.premise].spans[seat.position], "this is left over")
                    .help("keep the entry on this line; two premises may not share a channel")
            }
        }
    }

    fn show_want(&self, want: &Want) -> String {
        let Some(formula) = want.formula else { return "an entry to act on".into() };
        match want.channels.clone().filter(|_| self.inference.by_channels) {
            Some(channels) => format!("`{}`", show_entry(self.elaborator, &Entry { channels, formula })),
            None => format!("an entry `{}` to act on", self.elaborator.show(System::Lla, formula)),
        }
    }
}
