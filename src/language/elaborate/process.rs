//! Processes.

use super::names::{blame_import, require_distinct, rests_on, suggestion, undeclared, wrong_kind};
use super::pair::invalid_pair;
use super::term::{BoundChannels, FreeNames};
use super::{Elaborator, require_depth, require_extent};
use crate::calculus::expression::channels_of;
use crate::kernel::{Extent, Name, Process, Refusal, Scope, Signature, Unknown};
use crate::language::environment::{Meaning, ProcessInfo, Space, StatedTranslation};
use crate::language::report::{Code, Fault, Located, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Abbreviation, Guard, Head, Ident, PairRef, ProcessKind, Renaming, Spanned};
use crate::memory::deeper;
use smallvec::SmallVec;

/// Reads one process.
struct ProcessReader<'r, 'a> {
    elaborator: &'r mut Elaborator<'a>,
    channels: BoundChannels,
}

fn names_of(idents: &[Ident]) -> SmallVec<[Name; 4]> {
    idents.iter().map(|ident| ident.name).collect()
}

impl Elaborator<'_> {
    pub fn process(&mut self, process: &ast::Process) -> Result<Process, Fault> {
        ProcessReader { elaborator: self, channels: BoundChannels::default() }.read(process)
    }
}

/// A reader for the process of a sequent, whose channels are bound there.
fn reader_in<'r, 'a>(elaborator: &'r mut Elaborator<'a>, sequent: &ast::Sequent) -> ProcessReader<'r, 'a> {
    let mut reader = ProcessReader { elaborator, channels: BoundChannels::default() };
    for channels in sequent.entries.iter().filter_map(|entry| entry.channels.as_ref()) {
        reader.bind(channels);
    }
    reader
}

/// The process that a sequent states, if it states one.
pub fn stated_process(elaborator: &mut Elaborator, sequent: &ast::Sequent) -> Result<Option<Spanned<Process>>, Fault> {
    let Some(written) = &sequent.process else { return Ok(None) };
    Ok(Some(Spanned { kind: reader_in(elaborator, sequent).read(written)?, span: written.span }))
}

/// The parts of the process of a sequent, if it is stated as `⟦M⟧^PAIR(u)`.
pub fn stated_translation(
    elaborator: &mut Elaborator,
    sequent: &ast::Sequent,
) -> Result<Option<Box<StatedTranslation>>, Fault> {
    let Some(Spanned { kind: ProcessKind::Translation(parts), .. }) = &sequent.process else { return Ok(None) };
    let (term, _, channel) = &**parts;
    let reader = reader_in(elaborator, sequent);
    let term = reader.elaborator.term(term, FreeNames::Channels(&reader.channels))?;
    Ok(Some(Box::new(StatedTranslation { term, channel: channel.name })))
}

/// The meaning of `process p(x y) = …`.
pub fn process_definition(
    elaborator: &mut Elaborator,
    written: &Abbreviation<ast::Process>,
) -> Result<ProcessInfo, Fault> {
    require_distinct(elaborator, &written.parameters, "the parameters")?;
    let mut reader = ProcessReader { elaborator, channels: BoundChannels { scope: Scope::default(), is_closed: true } };
    reader.bind(&written.parameters);
    let body = reader.read(&written.body)?;
    Ok(ProcessInfo { parameters: names_of(&written.parameters).to_vec(), body })
}

/// The process of a definition, an unknown or a theorem.
pub fn named_process(elaborator: &mut Elaborator, ident: Ident) -> Result<ProcessInfo, Fault> {
    if let Some(unknown) = elaborator.unknown(Space::Process, ident) {
        let parameters = parameters_of(elaborator, unknown);
        let body = elaborator.store.unknown_process(unknown, &parameters).located(ident.span)?;
        return Ok(ProcessInfo { parameters, body });
    }
    let declaration = elaborator.lookup(Space::Process, ident)?;
    if let Meaning::Process(info) = &declaration.meaning {
        return Ok(ProcessInfo::clone(info));
    }
    let Meaning::Theorem(theorem) = &declaration.meaning else {
        return Err(wrong_kind(elaborator, ident, declaration, "a process or a theorem"));
    };
    let body = theorem.process.ok_or_else(|| rests_on(elaborator, ident, declaration))?;
    Ok(ProcessInfo { parameters: channels_of(&theorem.entries).collect(), body })
}

fn parameters_of(elaborator: &Elaborator, unknown: Unknown) -> Vec<Name> {
    match elaborator.store.signature(unknown) {
        Signature::Process { parameters, .. } => parameters.to_vec(),
        // Neither has a name among the processes.
        Signature::Term { .. } | Signature::Translation { .. } => Vec::new(),
    }
}

/// A name that stands alone as a process, and is no unknown.
fn not_an_unknown(elaborator: &mut Elaborator, ident: Ident) -> Fault {
    let name = elaborator.text(ident.name);
    if elaborator.environment.get(Space::Process, ident.name).is_none() {
        let cure =
            format!("for any process, declare `process {name}(x y);`, or make `{name}` the process of a premise");
        let fault =
            Fault::new(Code::Syntax, ident.span, format!("`{name}` is no process, and no unknown is called so"));
        return blame_import(elaborator, ident).unwrap_or(fault.at("not declared").help(cure));
    }
    let parameters = match named_process(elaborator, ident) {
        Ok(info) => elaborator.printer().names(info.parameters),
        Err(fault) => return fault,
    };
    Fault::new(Code::Syntax, ident.span, format!("`{name}` needs its channels"))
        .help(format!("write `{name}({parameters})`; only an unknown may stand alone"))
}

impl ProcessReader<'_, '_> {
    /// Where any name may be free, a binder matters only if it hides a declared term. The others are not kept.
    fn bind(&mut self, idents: &[Ident]) {
        let environment = self.elaborator.environment;
        let keeps_all = self.channels.is_closed || environment.gap().is_some();
        for ident in idents {
            if keeps_all || environment.get(Space::Term, ident.name).is_some() {
                self.channels.scope.bind(ident.name, ());
            }
        }
    }

    fn require_bound<'i>(&self, idents: impl IntoIterator<Item = &'i Ident>) -> Result<(), Fault> {
        if !self.channels.is_closed {
            return Ok(());
        }
        let Some(ident) = idents.into_iter().find(|ident| !self.channels.has(ident.name)) else { return Ok(()) };
        let name = self.elaborator.text(ident.name);
        let guess = suggestion(self.elaborator.names, ident.name, self.channels.scope.keys());
        let cure = guess.unwrap_or_else(|| format!("add `{name}` to the parameters, or hide it with `(new {name})`"));
        let message = format!("the channel `{name}` is free in a process definition");
        Err(Fault::new(Code::NameUnbound, ident.span, message).help(cure))
    }

    fn read(&mut self, process: &ast::Process) -> Result<Process, Fault> {
        deeper(|| {
            let made = match &process.kind {
                ProcessKind::Inaction => self.elaborator.store.parallel(&[]),
                ProcessKind::Equator(x, y) => {
                    self.require_bound([x, y])?;
                    self.elaborator.store.equator(x.name, y.name)
                }
                ProcessKind::Parallel(parts) => {
                    let parts = self.read_all(parts)?;
                    self.elaborator.store.parallel(&parts)
                }
                ProcessKind::Choice(summands) => self.choice(summands)?,
                ProcessKind::Guarded(guards, body) => self.guarded(guards, body)?,
                ProcessKind::Send(head, subject, objects) => {
                    self.require_bound(objects.iter().chain([subject]))?;
                    let (copies, body) = self.elaborator.store.copies(&names_of(objects));
                    self.prefix(head, *subject, &copies, body)?
                }
                ProcessKind::Call(ident, arguments) => self.call(*ident, arguments)?,
                ProcessKind::Unknown(ident) => self.unknown(*ident)?,
                ProcessKind::Renamed(body, renamings) => self.renamed(body, renamings)?,
                // A translation is several times deeper than its term, so only the kernel's limits apply to it.
                ProcessKind::Translation(parts) => return self.translation(parts, process.span),
            };
            require_extent(self.elaborator.store.process_extent(made), process.span)?;
            Ok(made)
        })
    }

    fn read_all(&mut self, parts: &[ast::Process]) -> Result<Vec<Process>, Fault> {
        parts.iter().map(|part| self.read(part)).collect()
    }

    fn choice(&mut self, summands: &[ast::Process]) -> Result<Process, Fault> {
        let made = self.read_all(summands)?;
        if let Some(position) = made.iter().position(|&summand| !self.elaborator.store.is_summand(summand)) {
            let message = "`+` stands only between plain inputs and outputs";
            return Err(Fault::new(Code::Syntax, summands[position].span, message)
                .at("this is neither")
                .help("start each summand with a prefix that is not replicated, as in `a(x).p + 'b(y).q`"));
        }
        self.elaborator.store.choice(&made).located(summands[0].span)
    }

    fn guarded(&mut self, guards: &[Guard], body: &ast::Process) -> Result<Process, Fault> {
        require_depth(guards.len(), body.span)?;
        let outside = self.channels.scope.depth();
        for guard in guards {
            match guard {
                Guard::Hide(hidden) => self.bind(hidden),
                Guard::Prefix(_, subject, objects) => {
                    self.require_bound([subject])?;
                    if objects.len() > 1 {
                        require_distinct(self.elaborator, objects, "this prefix")?;
                    }
                    self.bind(objects);
                }
            }
        }
        let mut process = self.read(body)?;
        self.channels.scope.leave_to(outside);
        for guard in guards.iter().rev() {
            process = match guard {
                Guard::Hide(hidden) => self.elaborator.store.hide(&names_of(hidden), process),
                Guard::Prefix(head, subject, objects) => self.prefix(head, *subject, &names_of(objects), process)?,
            };
        }
        Ok(process)
    }

    fn prefix(&mut self, head: &Head, subject: Ident, objects: &[Name], body: Process) -> Result<Process, Fault> {
        let word = match head {
            Head::Action(action) => return Ok(self.elaborator.store.prefix(*action, subject.name, objects, body)),
            Head::Protocol(word) => self.elaborator.word(word)?,
        };
        let store = &mut *self.elaborator.store;
        let Extent { size, depth } = store.process_extent(body);
        require_extent(Extent { size, depth: depth.saturating_add(word.len() as u32) }, subject.span)?;
        store.protocol(&word, subject.name, objects, body).map_err(|_| {
            let message = format!("the empty protocol takes 1 name, and is given {}", objects.len());
            Fault::new(Code::FormulaArity, subject.span, message)
                .help("`[]u(x).p` is `p[u/x]`; for other numbers of names, put a modality in the word")
        })
    }

    fn unknown(&mut self, ident: Ident) -> Result<Process, Fault> {
        let Some(unknown) = self.elaborator.unknown(Space::Process, ident) else {
            return Err(not_an_unknown(self.elaborator, ident));
        };
        let parameters = parameters_of(self.elaborator, unknown);
        self.require_bound(&Vec::from_iter(parameters.iter().map(|&name| Ident { name, ..ident })))?;
        self.elaborator.store.unknown_process(unknown, &parameters).located(ident.span)
    }

    /// A renaming binds the names that it replaces, so the last is the outermost.
    fn renamed(&mut self, body: &ast::Process, renamings: &[Renaming]) -> Result<Process, Fault> {
        require_depth(renamings.len(), body.span)?;
        let outside = self.channels.scope.depth();
        for renaming in renamings.iter().rev() {
            let replaced: Vec<_> = renaming.iter().map(|&(name, _)| name).collect();
            require_distinct(self.elaborator, &replaced, "this renaming")?;
            self.require_bound(renaming.iter().map(|(_, target)| target))?;
            self.bind(&replaced);
        }
        let mut process = self.read(body)?;
        self.channels.scope.leave_to(outside);
        for renaming in renamings {
            let pairs: Vec<_> = renaming.iter().map(|(name, target)| (name.name, target.name)).collect();
            process = self.elaborator.store.rename(&pairs, process);
        }
        Ok(process)
    }

    fn call(&mut self, ident: Ident, arguments: &[Ident]) -> Result<Process, Fault> {
        self.require_bound(arguments)?;
        let elaborator = &mut *self.elaborator;
        let environment = elaborator.environment;
        let unknown = elaborator.unknown(Space::Process, ident);
        if unknown.is_none() && environment.get(Space::Process, ident.name).is_none() && environment.gap().is_none() {
            let name = elaborator.text(ident.name);
            let input = format!("declare it first; or, if this is an input, add its continuation: `{name}(…).1`");
            let guess = suggestion(elaborator.names, ident.name, environment.names_in(Space::Process));
            return Err(undeclared(elaborator, Space::Process, ident, []).help(guess.unwrap_or(input)));
        }
        let ProcessInfo { parameters, body } = named_process(elaborator, ident)?;
        if parameters.len() != arguments.len() {
            let name = elaborator.text(ident.name);
            let wanted = counted(parameters.len(), "channel");
            let declared = elaborator.printer().names(parameters);
            let message = format!("`{name}` has {wanted}, and is given {}", arguments.len());
            return Err(Fault::new(Code::FormulaArity, ident.span, message)
                .help(format!("give them in the order of its declaration: `{name}({declared})`")));
        }
        if let Some(unknown) = unknown {
            return elaborator.store.unknown_process(unknown, &names_of(arguments)).located(ident.span);
        }
        let pairs: Vec<_> = parameters.into_iter().zip(names_of(arguments)).collect();
        Ok(elaborator.store.rename(&pairs, body))
    }

    fn translation(&mut self, parts: &(ast::Term, PairRef, Ident), span: Span) -> Result<Process, Fault> {
        let (term, written_pair, channel) = parts;
        self.require_bound([channel])?;
        let elaborator = &mut *self.elaborator;
        let term = elaborator.term(term, FreeNames::Channels(&self.channels))?;
        let pair = elaborator.pair(written_pair)?;
        let process = match elaborator.store.translate_term(term, &pair, channel.name) {
            Err(Refusal::Modal(reason)) => return Err(invalid_pair(elaborator, &pair, reason, written_pair.span)),
            translated => translated.located(span)?,
        };
        elaborator.store.process_extent(process).within_limits().located(span)?;
        Ok(process)
    }
}
