//! Processes and pairs of modalities.

use super::formula::require_depth;
use super::{Checker, FreeNames, Meaning, Space, explain_invalid};
use crate::kernel::{Extent, Name, Pair, Process, Refusal, Scope};
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Abbreviation, Guard, Head, Ident, PairKind, PairRef, ProcessKind};
use crate::memory::deeper;
use smallvec::SmallVec;

/// The channels that are bound around a part of a process.
#[derive(Default)]
pub struct Channels {
    bound: Scope<Name, ()>,
    /// Whether no other name may be free, as in a process definition.
    pub is_closed: bool,
}

impl Channels {
    pub fn has(&self, name: Name) -> bool {
        self.bound.get(name).is_some()
    }
}

fn names(idents: &[Ident]) -> SmallVec<[Name; 4]> {
    idents.iter().map(|ident| ident.name).collect()
}

impl Checker {
    pub fn pair(&mut self, pair: &PairRef) -> Result<Pair, Fault> {
        match &pair.kind {
            PairKind::Words(words) => Ok(words.clone()),
            &PairKind::Named(name) => {
                let ident = Ident { name, span: pair.span };
                let declaration = self.lookup(Space::Modality, ident)?;
                if let Meaning::Modality(words) = &declaration.meaning {
                    Ok(words.clone())
                } else {
                    Err(self.rests_on(ident, &declaration))
                }
            }
        }
    }

    pub fn process(&mut self, process: &ast::Process) -> Result<Process, Fault> {
        self.subprocess(process, &mut Channels::default())
    }

    /// The channels of a sequent, which are bound in its process.
    pub(super) fn channels_of(&self, sequent: &ast::Sequent) -> Channels {
        let mut channels = Channels::default();
        self.bind_channels(sequent.entries.iter().flat_map(|entry| entry.channels.iter().flatten()), &mut channels);
        channels
    }

    /// Where any name may be free, a binder matters only if it hides a declared term. The others are not kept.
    fn bind_channels<'i>(&self, idents: impl IntoIterator<Item = &'i Ident>, channels: &mut Channels) {
        for ident in idents {
            if channels.is_closed || self.namespace.gap.is_some() || self.declared(Space::Term, ident.name).is_some() {
                channels.bound.bind(ident.name, ());
            }
        }
    }

    pub(super) fn process_definition(&mut self, definition: &Abbreviation<ast::Process>) -> Result<Meaning, Fault> {
        self.require_distinct(&definition.parameters, "the parameters")?;
        let mut channels = Channels { is_closed: true, ..Channels::default() };
        self.bind_channels(&definition.parameters, &mut channels);
        let body = self.subprocess(&definition.body, &mut channels)?;
        Ok(Meaning::Process(names(&definition.parameters).to_vec(), body))
    }

    fn require_channels<'i>(
        &self,
        idents: impl IntoIterator<Item = &'i Ident>,
        channels: &Channels,
    ) -> Result<(), Fault> {
        if !channels.is_closed {
            return Ok(());
        }
        let Some(ident) = idents.into_iter().find(|ident| !channels.has(ident.name)) else { return Ok(()) };
        let name = self.text(ident.name);
        let cure = self.suggestion(ident.name, channels.bound.keys());
        Err(Fault::new(Code::NameUnbound, ident.span, format!("the channel `{name}` is free in a process definition"))
            .help(cure.unwrap_or_else(|| format!("add `{name}` to the parameters, or hide it with `(new {name})`"))))
    }

    pub(super) fn subprocess(&mut self, process: &ast::Process, channels: &mut Channels) -> Result<Process, Fault> {
        deeper(|| {
            let made = match &process.kind {
                ProcessKind::Inaction => self.store.parallel(&[]),
                ProcessKind::Equator(x, y) => {
                    self.require_channels([x, y], channels).map(|()| self.store.equator(x.name, y.name))?
                }
                ProcessKind::Parallel(parts) => {
                    self.subprocesses(parts, channels).map(|parts| self.store.parallel(&parts))?
                }
                ProcessKind::Choice(summands) => self.choice(summands, channels)?,
                ProcessKind::Guarded(guards, body) => self.guarded(guards, body, channels)?,
                ProcessKind::Send(head, subject, objects) => {
                    self.require_channels(objects.iter().chain([subject]), channels)?;
                    let (copies, body) = self.store.copies(&names(objects));
                    self.prefix(head, *subject, &copies, body)?
                }
                ProcessKind::Call(name, arguments) => {
                    self.require_channels(arguments, channels)?;
                    self.call(*name, arguments)?
                }
                // A translation is several times deeper than its term, so only the kernel's limits apply to it.
                ProcessKind::Translation(parts) => return self.translated_term(parts, process.span, channels),
            };
            require_depth(self.store.process_extent(made), process.span)?;
            Ok(made)
        })
    }

    fn subprocesses(&mut self, parts: &[ast::Process], channels: &mut Channels) -> Result<Vec<Process>, Fault> {
        parts.iter().map(|part| self.subprocess(part, channels)).collect()
    }

    fn choice(&mut self, summands: &[ast::Process], channels: &mut Channels) -> Result<Process, Fault> {
        let made = self.subprocesses(summands, channels)?;
        if let Some(position) = made.iter().position(|&summand| !self.store.is_summand(summand)) {
            return Err(Fault::new(
                Code::Syntax,
                summands[position].span,
                "`+` stands only between plain inputs and outputs",
            )
            .at("this is neither")
            .help("start each summand with a prefix that is not replicated, as in `a(x).p + 'b(y).q`"));
        }
        self.store.choice(&made).located(summands[0].span)
    }

    fn guarded(&mut self, guards: &[Guard], body: &ast::Process, channels: &mut Channels) -> Result<Process, Fault> {
        require_depth(Extent { size: 0, depth: guards.len() as u32 }, body.span)?;
        let outside = channels.bound.depth();
        for guard in guards {
            let (Guard::Prefix(_, _, bound) | Guard::Hide(bound)) = guard;
            if let Guard::Prefix(_, subject, objects) = guard {
                self.require_channels([subject], channels)?;
                if objects.len() > 1 {
                    self.require_distinct(objects, "this prefix")?;
                }
            }
            self.bind_channels(bound, channels);
        }
        let body = self.subprocess(body, channels)?;
        channels.bound.leave(channels.bound.depth() - outside);
        guards.iter().rev().try_fold(body, |body, guard| match guard {
            Guard::Prefix(head, subject, objects) => self.prefix(head, *subject, &names(objects), body),
            Guard::Hide(hidden) => Ok(self.store.hide(&names(hidden), body)),
        })
    }

    fn prefix(&mut self, head: &Head, subject: Ident, objects: &[Name], body: Process) -> Result<Process, Fault> {
        if let Head::Protocol(word) = head {
            let Extent { size, depth } = self.store.process_extent(body);
            require_depth(Extent { size, depth: depth.saturating_add(word.len() as u32) }, subject.span)?;
        }
        match head {
            Head::Action(action) => Ok(self.store.prefix(*action, subject.name, objects, body)),
            Head::Protocol(word) => self.store.protocol(word, subject.name, objects, body).map_err(|_| {
                Fault::new(
                    Code::FormulaArity,
                    subject.span,
                    format!("the empty protocol takes 1 name, and is given {}", objects.len()),
                )
                .help("`[]u(x).p` is `p[u/x]`; for other numbers of names, put a modality in the word")
            }),
        }
    }

    /// The channels and the process of a definition or a theorem.
    pub fn named_process(&mut self, name: Ident) -> Result<(Vec<Name>, Process), Fault> {
        let declaration = self.lookup(Space::Process, name)?;
        match &declaration.meaning {
            Meaning::Process(parameters, body) => Ok((parameters.clone(), *body)),
            Meaning::Theorem(theorem) => {
                let channels = theorem.entries.iter().flat_map(|entry| entry.channels.iter().copied()).collect();
                Ok((channels, theorem.process.ok_or_else(|| self.rests_on(name, &declaration))?))
            }
            _ => Err(self.wrong_kind(name, &declaration, "a process or a theorem")),
        }
    }

    fn call(&mut self, name: Ident, arguments: &[Ident]) -> Result<Process, Fault> {
        if self.declared(Space::Process, name.name).is_none() && self.namespace.gap.is_none() {
            let declared = self.namespace.declarations.keys().filter(|key| key.0 == Space::Process).map(|key| key.1);
            let input = format!(
                "declare it first; or, if this is an input, add its continuation: `{}(…).1`",
                self.text(name.name)
            );
            return Err(self
                .undeclared(Space::Process, name, [])
                .help(self.suggestion(name.name, declared).unwrap_or(input)));
        }
        let (parameters, body) = self.named_process(name)?;
        if parameters.len() != arguments.len() {
            let text = self.text(name.name);
            let wanted = counted(parameters.len(), "channel");
            let fault = Fault::new(
                Code::FormulaArity,
                name.span,
                format!("`{text}` has {wanted}, and is given {}", arguments.len()),
            );
            return Err(fault.help(format!(
                "give them in the order of its declaration: `{text}({})`",
                self.printer().names(parameters)
            )));
        }
        let pairs: Vec<_> = parameters.into_iter().zip(names(arguments)).collect();
        Ok(self.store.rename(&pairs, body))
    }

    fn translated_term(
        &mut self,
        (term, pair, channel): &(ast::Term, PairRef, Ident),
        span: Span,
        channels: &Channels,
    ) -> Result<Process, Fault> {
        self.require_channels([channel], channels)?;
        let term = self.term(term, FreeNames::Channels(channels))?;
        let words = self.pair(pair)?;
        let process = self.store.translate_term(term, &words, channel.name);
        process.and_then(|process| self.store.process_extent(process).within_limits().map(|()| process)).map_err(
            |refusal| match refusal {
                Refusal::Modal(reason) => explain_invalid(&mut self.printer(), &words, reason, pair.span),
                _ => Fault::refused(span, refusal),
            },
        )
    }
}
