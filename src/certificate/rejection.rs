//! The words for a file that is not accepted.

use super::format::{MAX_BYTES, VERSION, describe};
use super::reader::{Flaw, Rejection};
use crate::kernel::{MAX_DEPTH, MAX_SIZE, Refusal};
use std::fmt::{Display, Formatter, Result};

/// What follows the name of the file in a sentence.
impl Display for Rejection {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self {
            Rejection::Unreadable(ref error) => write!(f, "cannot be read: {error}"),
            Rejection::Foreign => {
                write!(f, "is not a pieq certificate; `pieq check FILE --certificate OUT` writes one")
            }
            Rejection::Newer(version) => write!(
                f,
                "has format version {version}, which is newer than version {VERSION} that this pieq reads; update pieq"
            ),
            Rejection::Oversized => write!(f, "is too large: a certificate has at most {MAX_BYTES} bytes"),
            Rejection::Truncated { found, promised: None } => {
                let unit = if found == 1 { "byte" } else { "bytes" };
                write!(f, "is truncated: it ends after {found} {unit}, inside its header")
            }
            Rejection::Truncated { found, promised: Some(promised) } => {
                write!(f, "is truncated: it has {found} of its {promised} bytes")
            }
            Rejection::Empty => write!(f, "holds no result, so it proves nothing"),
            Rejection::Damaged(reason) => write!(f, "is damaged: {reason}"),
            Rejection::Record { offset, tag, flaw } => {
                let record = describe(tag).map_or(format!("tag {tag:#04X}"), |(kind, text)| format!("{kind} `{text}`"));
                let place = format!("the {record} at byte {offset}");
                match flaw {
                    Flaw::Malformed(reason) => write!(f, "is malformed in {place}: {reason}"),
                    Flaw::Refused(refusal) => write!(f, "is refused by the kernel in {place}: {}", explain(refusal)),
                    Flaw::TooCostly => write!(
                        f,
                        "asks for more work than a file of its length may, in {place}; `--unlimited` lifts the limit"
                    ),
                }
            }
        }
    }
}

fn explain(refusal: Refusal) -> String {
    match refusal {
        Refusal::TooLarge => format!("an expression has more than {MAX_SIZE} parts"),
        Refusal::TooDeep => format!("an expression is more than {MAX_DEPTH} levels deep"),
        Refusal::ArityOverflow => "an arity does not fit in 32 bits".into(),
        Refusal::Arity(expected, found) => format!("the arity is {found} where it must be {expected}"),
        Refusal::Positivity(_) => "the variable of a fix point occurs negatively, or under a family".into(),
        Refusal::Unbound => "a variable is not bound, or a context is out of place or has no content".into(),
        Refusal::Shape => "an expression has a form that the rule does not take".into(),
        Refusal::Premises => "the premises, hypotheses or steps are not those that it takes".into(),
        Refusal::NoEntry => "the sequent has no such entry".into(),
        Refusal::Clash(_) => "a name or a context would stand twice".into(),
        Refusal::Mismatch => "two things that must be equal differ".into(),
        Refusal::Context => "the context does not allow `↓` or `!`, or a context of a rule is not of its kind".into(),
        Refusal::Eigenvariable => "a variable that is generalised or called fresh is free where it must not be".into(),
        Refusal::Evidence => "the evidence does not show the equation or the reduction".into(),
        Refusal::Open => "the derivation has an open goal".into(),
        Refusal::Supposed => {
            "what is only supposed is taken for proved, a rule is concluded twice, or what is cited is no equation"
                .into()
        }
        Refusal::Modal(_) => "the pair of modalities is not valid".into(),
    }
}
