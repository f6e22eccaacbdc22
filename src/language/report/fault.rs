//! What went wrong, as data.

use super::Code;
use crate::kernel::{MAX_DEPTH, MAX_SIZE, Refusal};
use crate::language::source::{Place, Source, Span};
use std::sync::Arc;

/// The verdict on an item.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Status {
    /// It checks.
    Ok,
    /// It has a `todo`, or rests on an item that has.
    Incomplete,
    /// A search gave up.
    Unknown,
    /// It has a fault, or rests on an item that has.
    Error,
}

impl Status {
    /// An item has the status of the greatest gravity among its faults.
    pub(crate) fn gravity(self) -> u8 {
        match self {
            Status::Ok => 0,
            Status::Incomplete => 1,
            Status::Unknown => 2,
            Status::Error => 3,
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Status::Ok => "ok",
            Status::Incomplete => "incomplete",
            Status::Unknown => "unknown",
            Status::Error => "error",
        })
    }
}

/// One report. It is boxed so that results stay small in deep recursions.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    pub span: Span,
    /// One line.
    pub message: String,
    /// The label of `span`.
    pub label: Option<String>,
    /// The other places involved, in the same file.
    pub others: Vec<(Span, String)>,
    /// Named values, such as the goal, shown under the source.
    pub facts: Vec<(String, String)>,
    /// What to do.
    pub help: Option<String>,
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Fault {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Fault {
        let message = message.into();
        Fault(Box::new(Details { code, span, message, label: None, others: Vec::new(), facts: Vec::new(), help: None }))
    }

    /// Labels the place of the fault.
    pub fn at(mut self, label: impl Into<String>) -> Fault {
        self.0.label = Some(label.into());
        self
    }

    /// Labels another place.
    pub fn label(mut self, span: Span, label: impl Into<String>) -> Fault {
        self.0.others.push((span, label.into()));
        self
    }

    /// Labels another place if it is in the same source, and else names it.
    pub fn label_in(self, source: &Arc<Source>, place: &Place, label: &str) -> Fault {
        if place.is_in(source) { self.label(place.span, label) } else { self.fact(label, place.describe()) }
    }

    pub fn fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Fault {
        self.0.facts.push((name.into(), value.into()));
        self
    }

    pub fn first_fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Fault {
        self.0.facts.insert(0, (name.into(), value.into()));
        self
    }

    /// The same fault, for one of several cases that were checked.
    pub fn in_case(mut self, case: &str) -> Fault {
        self.0.message += &format!(", for {case}");
        self
    }

    pub fn with_code(mut self, code: Code) -> Fault {
        self.0.code = code;
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Fault {
        self.0.help = Some(help.into());
        self
    }

    /// The same fault seen from another place, such as the use of an abbreviation from another file.
    pub fn moved_to(mut self, span: Span) -> Fault {
        self.0.span = span;
        self.0.label = None;
        self.0.others.clear();
        self
    }

    /// The verdict on an item with this fault. A warning leaves it `ok`.
    pub fn status(&self) -> Status {
        match self.code {
            Code::SyntaxKrivine | Code::SyntaxBinder | Code::NameCapital => Status::Ok,
            Code::ProofTodo => Status::Incomplete,
            Code::SearchUnknown => Status::Unknown,
            _ => Status::Error,
        }
    }

    /// `error`, `unknown`, `incomplete` or `warning`.
    pub fn severity(&self) -> String {
        if self.status() == Status::Ok { "warning".into() } else { self.status().to_string() }
    }

    /// The fault in one line, for where it has no place to show.
    pub fn headline(&self) -> String {
        let cure = self.help.as_ref().map_or(String::new(), |help| format!("; {help}"));
        format!("{}[{}]: {}{cure}", self.severity(), self.code, self.message)
    }

    pub fn out_of_memory(span: Span) -> Fault {
        Fault::new(Code::LimitMemory, span, "this needs more memory than pieq is allowed")
            .help("raise the cap (`ulimit -v` or `ulimit -d`), or split the work into smaller parts")
    }

    /// The same fault, after which checking stops.
    pub fn ending_the_file(self) -> Fault {
        self.fact("note", "the rest of the file is not checked")
    }

    /// A refusal of the kernel that no earlier check explained: a limit, or else a bug outside the kernel.
    pub fn refused(span: Span, refusal: Refusal) -> Fault {
        match refusal {
            Refusal::TooLarge => {
                Fault::new(Code::LimitSize, span, format!("written out, this has more than {MAX_SIZE} parts"))
                    .help("look for abbreviations or lemmas that double in size at each use")
            }
            Refusal::TooDeep => {
                Fault::new(Code::LimitDepth, span, format!("written out, this is more than {MAX_DEPTH} levels deep"))
                    .help("look for abbreviations or lemmas that double in depth at each use")
            }
            Refusal::ArityOverflow => {
                Fault::new(Code::LimitArity, span, format!("this arity is not below {}", u32::MAX))
                    .help("use smaller arities, or put a modality around a part, which has arity 1")
            }
            _ => Fault::new(Code::KernelRefused, span, "the kernel refused a step that pieq built")
                .fact("refusal", format!("{refusal:?}"))
                .help("this is a bug in pieq, and nothing false was accepted; please report it with this file"),
        }
    }
}

/// Gives the kernel's refusals a place.
pub trait Located<T> {
    fn located(self, span: Span) -> Result<T, Fault>;
}

impl<T> Located<T> for Result<T, Refusal> {
    fn located(self, span: Span) -> Result<T, Fault> {
        self.map_err(|refusal| Fault::refused(span, refusal))
    }
}
