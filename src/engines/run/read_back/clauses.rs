//! The clauses of the translation, read from the process to the term.
//!
//! `expected`, wherever it is passed, is the channel on which the process answers unless it jumps.

use super::{NamedTerm, Opened, ProcessDecoder};
use crate::engines::run::Strategy;
use crate::kernel::{Modality, Name, Process, ProcessShape, Side, Term, TermShape};

impl ProcessDecoder<'_> {
    /// What a channel stands for as a λ-variable.
    pub(super) fn value(&mut self, channel: Name) -> Option<Term> {
        if let Some(&known) = self.values.get(&channel) {
            return Some(known);
        }
        let Some(&thread) = self.threads.get(&channel) else {
            if self.hidden.contains(&channel) {
                return None;
            }
            return Some(self.store.term(TermShape::Var(channel)));
        };
        if !self.open.insert(channel) {
            return None;
        }
        let term = match self.protocols.strategy {
            Strategy::ByName => self.inside(thread, Self::served)?,
            Strategy::ByValue => self.inside(thread, Self::construction)?.term,
            Strategy::Parallel => self.named_term(thread, None)?.term,
        };
        self.open.remove(&channel);
        self.values.insert(channel, term);
        Some(term)
    }

    /// The `M` of `δ'x(w).⟦M⟧w`.
    fn served(&mut self, process: Process) -> Option<Term> {
        if self.protocols.strategy == Strategy::Parallel {
            return Some(self.named_term(process, None)?.term);
        }
        let server = self.opened(&self.protocols.delta_prime, process)?;
        self.term_on(server.objects, server.body)
    }

    /// The `M` of `⟦M⟧w`, where `w` is bound just outside.
    fn term_on(&mut self, w: [Name; 1], process: Process) -> Option<Term> {
        self.binding(w, |reader, [w]| {
            let body = reader.named_term(process, Some(w))?;
            reader.mu(w, body)
        })
    }

    /// `[K]M` as `[β]N`, going no further than `stop`.
    fn unwind(&mut self, mut named: NamedTerm, stop: Name) -> Option<NamedTerm> {
        let mut passed = Vec::new();
        while named.target != stop
            && let Some(&frame) = self.threads.get(&named.target)
        {
            if !self.open.insert(named.target) {
                return None;
            }
            passed.push(named.target);
            named = self.inside(frame, |reader, frame| reader.continuation(frame, named.term, None))?;
        }
        for channel in passed {
            self.open.remove(&channel);
        }
        (!self.hidden.contains(&named.target)).then_some(named)
    }

    /// `μα[β]M`, or `M` if that is `μα[α]M` with no other use of `α`.
    pub(super) fn mu(&mut self, a: Name, body: NamedTerm) -> Option<Term> {
        let NamedTerm { target: b, term } = self.unwind(body, a)?;
        if a == b && !self.named.contains(&a) {
            return Some(term);
        }
        self.named.insert(b);
        Some(self.store.term(TermShape::Mu(a, b, term)))
    }

    /// A branch of a `let` or a `case` that answers on `u`.
    fn branch(&mut self, u: Name, body: NamedTerm) -> Option<Term> {
        if body.target == u {
            return Some(body.term);
        }
        let unused = self.store.fresh();
        self.mu(unused, body)
    }

    /// The `[β]M` of any `⟦M⟧β`.
    pub(super) fn named_term(&mut self, process: Process, expected: Option<Name>) -> Option<NamedTerm> {
        self.inside(process, |reader, process| match reader.store.process_shape(process).clone() {
            ProcessShape::Equator(u, x) => {
                Some(NamedTerm { target: reader.channel(u), term: reader.value(reader.channel(x))? })
            }
            ProcessShape::Hide(v, body) => reader.cut(v[..].try_into().ok()?, reader.two_parts(body)?, expected),
            ProcessShape::Prefix { .. } => reader.action(process, expected),
            ProcessShape::Parallel(_)
            | ProcessShape::Choice(_)
            | ProcessShape::Rename(..)
            | ProcessShape::Unknown(..) => None,
        })
    }

    /// `(νv)(first | second)`: an argument beside its caller, or a term beside its continuation.
    fn cut(&mut self, v: [Name; 1], [first, second]: [Process; 2], expected: Option<Name>) -> Option<NamedTerm> {
        if self.is_renaming(first) {
            let argument = self.served(second)?;
            return self.with_value(v[0], argument, |reader| reader.named_term(first, expected));
        }
        let is_caller = self.opened::<1>(&self.receive_word, first).is_some_and(|caller| [caller.subject] == v);
        let (producer, consumer) = if is_caller { (second, first) } else { (first, second) };
        let term = self.term_on(v, producer)?;
        self.continuation(consumer, term, expected)
    }

    /// Puts a term in the context that a continuation stands for.
    fn continuation(&mut self, process: Process, term: Term, expected: Option<Name>) -> Option<NamedTerm> {
        if self.protocols.strategy != Strategy::ByValue {
            return self.elimination(self.opened(&self.use_word, process)?, term, expected);
        }
        let Opened { objects: [x], body, .. } = self.opened(&self.receive_word, process)?;
        self.with_value(x, term, |reader| reader.named_term(body, expected))
    }

    /// A prefix that uses a value, calls a variable, or gives a result.
    fn action(&mut self, process: Process, expected: Option<Name>) -> Option<NamedTerm> {
        if self.protocols.strategy != Strategy::ByName
            && let Some(using) = self.opened(&self.use_word, process)
        {
            let subject = self.value(self.channel(using.subject))?;
            return self.elimination(using, subject, expected);
        }
        if let Some(Opened { subject, objects: [w], body }) = self.opened(&self.fetch_word, process)
            && let Some(target) = self.sent(body, w)
        {
            return Some(NamedTerm { target, term: self.value(self.channel(subject))? });
        }
        if self.protocols.strategy != Strategy::ByValue {
            return self.construction(process);
        }
        let Opened { subject, objects: [x], body } = self.opened(&self.protocols.gamma_prime, process)?;
        let term = match self.sent(body, x) {
            Some(variable) => self.value(variable)?,
            None => self.construction(body)?.term,
        };
        Some(NamedTerm { target: self.channel(subject), term })
    }

    /// An abstraction, a pair or an injection.
    fn construction(&mut self, process: Process) -> Option<NamedTerm> {
        let protocol = self.opened(self.protocols.core(), process)?;
        let Opened { subject, objects: [x, v], body } = protocol;
        let by_value = self.protocols.strategy == Strategy::ByValue;
        // By value `inr y` and `λx.y` can be one process. Only the λ has an object that the user has named.
        let is_named = self.store.origin(x).is_some();
        let shape = if let Some([first, second]) = self.two_parts(body) {
            if by_value {
                let [first, second] = self.sent_pair(&protocol)?;
                TermShape::Pair(self.value(first)?, self.value(second)?)
            } else {
                TermShape::Pair(self.served(first)?, self.served(second)?)
            }
        } else if !is_named
            && let Some(Opened { subject: tag, objects: [w], body }) = self.opened(&[Modality::Up], body)
            && [x, v].contains(&tag)
        {
            let inner = if by_value { self.value(self.sent(body, w)?)? } else { self.served(body)? };
            TermShape::Inject(if tag == x { Side::Left } else { Side::Right }, inner)
        } else {
            self.binding([x], |reader, [x]| Some(TermShape::Abs(x, reader.term_on([v], body)?)))?
        };
        Some(NamedTerm { target: self.channel(subject), term: self.store.term(shape) })
    }

    /// An application, a `let` or a `case` on this subject.
    fn elimination(&mut self, using: Opened<2>, subject: Term, expected: Option<Name>) -> Option<NamedTerm> {
        let (target, shape) = if let Some([x, u]) = self.sent_pair(&using) {
            (u, TermShape::App(subject, self.value(x)?))
        } else if let ProcessShape::Choice(summands) = self.store.process_shape(using.body) {
            let [left, right] = summands[..].try_into().ok()?;
            let (x, left) = self.arm(left, expected)?;
            let (y, right) = self.arm(right, expected)?;
            let u =
                expected.unwrap_or(if self.threads.contains_key(&right.target) { right.target } else { left.target });
            (u, TermShape::Case(subject, (x, self.branch(u, left)?), (y, self.branch(u, right)?)))
        } else {
            let ([x, y], body) =
                self.binding(using.objects, |reader, names| Some((names, reader.named_term(using.body, expected)?)))?;
            let u = expected.unwrap_or(body.target);
            (u, TermShape::Let(x, y, subject, self.branch(u, body)?))
        };
        Some(NamedTerm { target, term: self.store.term(shape) })
    }

    /// The `x` and `[β]N` of a summand `a(x).⟦N⟧β`.
    fn arm(&mut self, summand: Process, expected: Option<Name>) -> Option<(Name, NamedTerm)> {
        let Opened { objects, body, .. } = self.opened(&[Modality::Down], summand)?;
        self.binding(objects, |reader, [x]| Some((x, reader.named_term(body, expected)?)))
    }
}
