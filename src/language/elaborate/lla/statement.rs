//! A sequent as the user states it: in a theorem, on a line, or after `show`.

use crate::calculus::expression::System;
use crate::kernel::{ContextKind, Entry, Formula, MAX_SIZE, Modality, Name, Process, Refusal, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::names::require_distinct;
use crate::language::elaborate::process::stated_process;
use crate::language::elaborate::unknowns::ContextUse;
use crate::language::environment::Space;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, ExprKind, Ident, Prefix, Spanned};
use std::collections::VecDeque;

/// `p ⊢ Γ`
pub struct Stated {
    pub process: Option<Spanned<Process>>,
    pub entries: Vec<Entry>,
    /// The place of each entry.
    pub spans: Vec<Span>,
    /// False if its channels are made up.
    pub has_channels: bool,
    pub span: Span,
}

/// An entry, and where it came from.
pub struct PlacedEntry {
    pub entry: Entry,
    pub origin: Span,
}

impl Stated {
    pub fn process(&self) -> Option<Process> {
        self.process.as_ref().map(|process| process.kind)
    }

    pub fn placed(&self, position: usize) -> PlacedEntry {
        PlacedEntry { entry: self.entries[position].clone(), origin: self.spans[position] }
    }
}

pub fn read(elaborator: &mut Elaborator, sequent: &ast::Sequent) -> Result<Stated, Fault> {
    let has_channels = names_its_channels(elaborator, sequent)?;
    let process = stated_process(elaborator, sequent)?;
    Ok(Stated { process, ..entries_of(elaborator, sequent, has_channels)? })
}

/// Without its process.
pub fn read_entries(elaborator: &mut Elaborator, sequent: &ast::Sequent) -> Result<Stated, Fault> {
    let has_channels = names_its_channels(elaborator, sequent)?;
    entries_of(elaborator, sequent, has_channels)
}

/// The name and the kind of an entry that is written as a context is, whether or not that name is one.
pub fn written_as_context(entry: &ast::Entry) -> Option<(Ident, ContextKind)> {
    let (kind, name) = match &entry.formula.kind {
        ExprKind::Prefixed(prefixes, operand) => match prefixes[..] {
            [Prefix::Modal(Modality::WhyNot)] => (ContextKind::WhyNot, &operand.kind),
            [Prefix::Modal(Modality::Up)] => (ContextKind::Up, &operand.kind),
            [] | [Prefix::Modal(_) | Prefix::Dual | Prefix::Word(_), ..] => return None,
        },
        name @ (ExprKind::Name(..) | ExprKind::Infix(..) | ExprKind::Binder(..)) => (ContextKind::Any, name),
    };
    let ExprKind::Name(ident, arguments) = name else { return None };
    (arguments.is_empty() && entry.channels.is_none()).then_some((*ident, kind))
}

fn context_in(elaborator: &Elaborator, entry: &ast::Entry) -> Option<(Ident, ContextKind)> {
    written_as_context(entry).filter(|(ident, _)| elaborator.is_context(ident.name))
}

fn entries_of(elaborator: &mut Elaborator, sequent: &ast::Sequent, has_channels: bool) -> Result<Stated, Fault> {
    let mut entries = Vec::with_capacity(sequent.entries.len());
    let mut contexts = Vec::new();
    for written in &sequent.entries {
        if let Some((ident, kind)) = context_in(elaborator, written) {
            entries.push(Entry::new(&[], elaborator.context(ident, ContextUse::Entries(kind))?));
            contexts.push(ident);
            continue;
        }
        let formula = elaborator.formula(&written.formula)?;
        let channels = match &written.channels {
            Some(channels) => {
                require_arity(elaborator, formula, channels.len(), written.span)?;
                channels.iter().map(|ident| ident.name).collect()
            }
            None => made_up_channels(elaborator.store, formula, written.span)?,
        };
        entries.push(Entry { channels, formula });
    }
    let channels = sequent.entries.iter().flat_map(|entry| entry.channels.iter().flatten());
    // A step names a context as it names a channel.
    require_distinct(elaborator, channels.chain(&contexts), "the sequent")?;
    let spans = sequent.entries.iter().map(|entry| entry.span).collect();
    Ok(Stated { process: None, entries, spans, has_channels, span: sequent.span })
}

/// It must name all of them or none, and can state a process only if it names them.
fn names_its_channels(elaborator: &Elaborator, sequent: &ast::Sequent) -> Result<bool, Fault> {
    let mut entries = sequent.entries.iter().filter(|entry| context_in(elaborator, entry).is_none());
    let Some(first) = entries.next() else { return Ok(true) };
    let has_channels = first.channels.is_some();
    if let Some(odd) = entries.find(|entry| entry.channels.is_some() != has_channels) {
        let fault = Fault::new(Code::Syntax, odd.span, "a sequent names all its channels or none")
            .at(if has_channels { "has none" } else { "has some" })
            .label(first.span, if has_channels { "has channels" } else { "has no channels" });
        let bare = written_as_context(if has_channels { odd } else { first });
        let undeclared = bare.filter(|(ident, _)| elaborator.environment.get(Space::Formula, ident.name).is_none());
        return Err(fault.help(match undeclared {
            Some((ident, _)) => {
                format!("for any entries, declare `context {};` and state a `rule`", elaborator.text(ident.name))
            }
            None => "write each entry as `x : A`, or each as `A`".into(),
        }));
    }
    if let (Some(process), false) = (&sequent.process, has_channels) {
        return Err(Fault::new(Code::Syntax, process.span, "a sequent without channels has no process to state")
            .help("name the channels, as in `x : A`, or leave the process out"));
    }
    Ok(has_channels)
}

pub fn made_up_channels(store: &mut Store, formula: Formula, span: Span) -> Result<VecDeque<Name>, Fault> {
    let arity = store.arity(formula);
    if arity >= MAX_SIZE {
        return Err(Fault::refused(span, Refusal::TooLarge));
    }
    Ok((0..arity).map(|_| store.fresh()).collect())
}

pub fn require_arity(elaborator: &Elaborator, formula: Formula, channels: usize, span: Span) -> Result<(), Fault> {
    let arity = elaborator.store.arity(formula);
    if arity as usize == channels {
        return Ok(());
    }
    let shown = elaborator.show(System::Lla, formula);
    let message = format!("`{shown}` has arity {arity}, and is given {}", counted(channels, "channel"));
    let cure = if arity == 0 {
        "an entry of arity 0 is written `() : A`, and its prefix `u()`".into()
    } else {
        let wanted = counted(arity, "channel");
        format!("name {wanted}: a modality takes one, and `⊗`, `⅋`, `⊕` and `&` those of both parts")
    };
    Err(Fault::new(Code::FormulaArity, span, message).help(cure))
}
