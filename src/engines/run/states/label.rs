//! The labels of the appendix's transitions.

use crate::kernel::Name;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum TransitionLabel {
    /// A prefix on a free channel acts with the outside, and reveals its objects.
    Action { output: bool, subject: Name, objects: Vec<Name> },
    /// `[u = v]`, with the names in order: a reduction that there would be if the two were fused.
    Conditional(Name, Name),
    /// A reduction.
    Tau,
}

impl TransitionLabel {
    /// Whether the two are the same but for the objects.
    pub fn is_like(&self, other: &TransitionLabel) -> bool {
        match self {
            TransitionLabel::Action { output, subject, .. } => {
                let TransitionLabel::Action { output: polarity, subject: channel, .. } = other else { return false };
                output == polarity && subject == channel
            }
            TransitionLabel::Conditional(..) | TransitionLabel::Tau => self == other,
        }
    }
}
