//! A sequent as the user states it: in a theorem, on a line, or after `show`.

use crate::calculus::expression::System;
use crate::kernel::{Entry, Formula, MAX_SIZE, Name, Process, Refusal, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::names::require_distinct;
use crate::language::elaborate::process::stated_process;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Spanned};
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
    let has_channels = names_its_channels(sequent)?;
    let process = stated_process(elaborator, sequent)?;
    let mut entries = Vec::with_capacity(sequent.entries.len());
    for written in &sequent.entries {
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
    require_distinct(elaborator, channels, "the sequent")?;
    let spans = sequent.entries.iter().map(|entry| entry.span).collect();
    Ok(Stated { process, entries, spans, has_channels, span: sequent.span })
}

/// It must name all of them or none, and can state a process only if it names them.
fn names_its_channels(sequent: &ast::Sequent) -> Result<bool, Fault> {
    let has_channels = sequent.entries.first().is_none_or(|entry| entry.channels.is_some());
    if let Some(odd) = sequent.entries.iter().find(|entry| entry.channels.is_some() != has_channels) {
        return Err(Fault::new(Code::Syntax, odd.span, "a sequent names all its channels or none")
            .at(if has_channels { "has none" } else { "has some" })
            .label(sequent.entries[0].span, if has_channels { "has channels" } else { "has no channels" })
            .help("write each entry as `x : A`, or each as `A`"));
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
