//! From a stopped process to the term that it stands for.
//!
//! Each thread is read by inverting the clauses of the translation. A hidden channel stands for what waits on it: a
//! server gives a term, which is put in its place unreduced, and a continuation gives a context.

use super::engine::Snapshot;
use super::{Protocols, Strategy};
use crate::kernel::{Modality, Name, Process, ProcessShape, Scope, Side, Store, Term, TermShape, Word, dual_word};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// `[β]M`: a process that is `⟦M⟧β`.
type Command = (Name, Term);

/// A protocol `ζu(x⃗).p`, with `N` objects.
struct Opened<const N: usize> {
    subject: Name,
    objects: [Name; N],
    body: Process,
}

struct Reader<'a> {
    store: &'a mut Store,
    protocols: &'a Protocols,
    /// The duals of the protocols by which a value is used, a result received, and a variable served.
    use_word: Word,
    receive_word: Word,
    fetch_word: Word,
    scope: Scope<Name, Name>,
    hidden: FxHashSet<Name>,
    /// The thread that defines each hidden channel.
    threads: FxHashMap<Name, Process>,
    values: FxHashMap<Name, Term>,
    /// The threads that are being read. One that needs itself is no term.
    open: FxHashSet<Name>,
    /// The channels that some `[β]` names.
    named: FxHashSet<Name>,
}

/// `None` if the process is not of the form of a translation on the channel `result`.
pub fn read_back(store: &mut Store, stopped: &Snapshot, protocols: &Protocols, result: Name) -> Option<Term> {
    let [use_word, receive_word, fetch_word] =
        [protocols.core(), &protocols.gamma_prime, &protocols.delta_prime].map(dual_word);
    let (scope, threads, values, open, named) = Default::default();
    let hidden = stopped.hidden.iter().copied().collect();
    let mut reader =
        Reader { store, protocols, use_word, receive_word, fetch_word, scope, hidden, threads, values, open, named };
    let mut heads = Vec::new();
    let is_parallel = protocols.strategy == Strategy::Parallel;
    for &thread in &stopped.threads {
        match reader.channel_of(thread, is_parallel)? {
            channel if !is_parallel && !reader.hidden.contains(&channel) => heads.push(thread),
            channel => reader.threads.insert(channel, thread).is_none().then_some(())?,
        }
    }
    match (&heads[..], &stopped.equators[..]) {
        (&[head], []) => reader.command(head, None).and_then(|command| reader.named(result, command)),
        ([], []) if is_parallel && reader.threads.contains_key(&result) => reader.value(result),
        // The threads know the fused class by its first name.
        ([], &[(x, first)]) if is_parallel && [x, first].contains(&result) => {
            Some(reader.store.term(TermShape::Var(if x == result { first } else { x })))
        }
        _ => None,
    }
}

impl Reader<'_> {
    fn channel(&self, name: Name) -> Name {
        self.scope.get(name).unwrap_or(name)
    }

    fn renamed<T>(&mut self, pairs: &[(Name, Name)], read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let targets: Vec<_> = pairs.iter().map(|&(_, target)| self.channel(target)).collect();
        for (&(name, _), target) in pairs.iter().zip(targets) {
            self.scope.bind(name, target);
        }
        let result = read(self);
        self.scope.leave(pairs.len());
        result
    }

    /// Reads under binders, which get fresh names: a body is read once for each thread that shares it.
    fn binding<T, const N: usize>(
        &mut self,
        names: [Name; N],
        read: impl FnOnce(&mut Self, [Name; N]) -> Option<T>,
    ) -> Option<T> {
        let fresh = names.map(|name| self.store.fresh_like(name));
        self.renamed(&std::array::from_fn::<_, N, _>(|i| (names[i], fresh[i])), |reader| read(reader, fresh))
    }

    /// Reads where `name` stands for a term.
    fn with_value<T>(&mut self, name: Name, term: Term, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.binding([name], |reader, [name]| {
            reader.values.insert(name, term);
            read(reader)
        })
    }

    /// Reads what is under the pending renamings of a process.
    fn inside<T>(&mut self, process: Process, read: impl FnOnce(&mut Self, Process) -> Option<T>) -> Option<T> {
        deeper(|| match self.store.process_shape(process).clone() {
            ProcessShape::Rename(pairs, body) => self.renamed(&pairs, |reader| reader.inside(body, read)),
            _ => read(self, process),
        })
    }

    fn opened<const N: usize>(&self, word: &[Modality], process: Process) -> Option<Opened<N>> {
        deeper(|| {
            let (first, rest) = word.split_first()?;
            let ProcessShape::Prefix { action, subject, objects, body } = self.store.process_shape(process) else {
                return None;
            };
            (*action == first.action()).then_some(())?;
            if rest.is_empty() {
                return Some(Opened { subject: *subject, objects: objects[..].try_into().ok()?, body: *body });
            }
            let inner = self.opened(rest, *body).filter(|inner| objects[..] == [inner.subject])?;
            Some(Opened { subject: *subject, ..inner })
        })
    }

    fn two_parts(&self, process: Process) -> Option<[Process; 2]> {
        match self.store.process_shape(process) {
            ProcessShape::Parallel(parts) => parts[..].try_into().ok(),
            _ => None,
        }
    }

    /// The `x` of `x = object`.
    fn sent(&self, equator: Process, object: Name) -> Option<Name> {
        match *self.store.process_shape(equator) {
            ProcessShape::Equator(x, y) if y == object => Some(self.channel(x)),
            _ => None,
        }
    }

    /// The `x y` of `ζu⟨xy⟩`.
    fn sent_pair(&self, protocol: &Opened<2>) -> Option<[Name; 2]> {
        let [first, second] = self.two_parts(protocol.body)?;
        Some([self.sent(first, protocol.objects[0])?, self.sent(second, protocol.objects[1])?])
    }

    /// The subject of a thread; or with `of_result`, under γ = δ, the channel on which it puts its result.
    fn channel_of(&mut self, process: Process, of_result: bool) -> Option<Name> {
        self.inside(process, |reader, process| match reader.store.process_shape(process).clone() {
            ProcessShape::Prefix { subject, .. } if of_result => match reader.opened::<2>(&reader.use_word, process) {
                Some(using) => reader.sent_pair(&using).map(|[_, u]| u).or_else(|| reader.channel_of(using.body, true)),
                None => Some(reader.channel(subject)),
            },
            ProcessShape::Prefix { subject: u, .. } | ProcessShape::Equator(u, _) => Some(reader.channel(u)),
            ProcessShape::Choice(summands) if of_result => {
                reader.channel_of(reader.opened::<1>(&[Modality::Down], summands[0])?.body, true)
            }
            ProcessShape::Hide(_, body) => {
                let [first, second] = reader.two_parts(body)?;
                reader.channel_of(if reader.is_renaming(first) { first } else { second }, true)
            }
            _ => None,
        })
    }

    fn is_renaming(&self, process: Process) -> bool {
        matches!(self.store.process_shape(process), ProcessShape::Rename(..))
    }

    /// What a channel stands for as a λ-variable.
    fn value(&mut self, channel: Name) -> Option<Term> {
        if let Some(&known) = self.values.get(&channel) {
            return Some(known);
        }
        let Some(&thread) = self.threads.get(&channel) else {
            return (!self.hidden.contains(&channel)).then(|| self.store.term(TermShape::Var(channel)));
        };
        self.open.insert(channel).then_some(())?;
        let term = match self.protocols.strategy {
            Strategy::ByName => self.inside(thread, Self::served),
            Strategy::ByValue => self.inside(thread, Self::construction).map(|(_, term)| term),
            Strategy::Parallel => self.command(thread, None).map(|(_, term)| term),
        }?;
        self.open.remove(&channel);
        self.values.insert(channel, term);
        Some(term)
    }

    /// The `M` of `δ'x(w).⟦M⟧w`.
    fn served(&mut self, process: Process) -> Option<Term> {
        if self.protocols.strategy == Strategy::Parallel {
            return self.command(process, None).map(|(_, term)| term);
        }
        let server = self.opened(&self.protocols.delta_prime, process)?;
        self.term_on(server.objects, server.body)
    }

    /// The `M` of `⟦M⟧w`, where `w` is bound just outside.
    fn term_on(&mut self, w: [Name; 1], process: Process) -> Option<Term> {
        self.binding(w, |reader, [w]| reader.command(process, Some(w)).and_then(|command| reader.named(w, command)))
    }

    /// `[K]M` as `[β]N`, going no further than `stop`.
    fn unwind(&mut self, (mut target, mut term): Command, stop: Name) -> Option<Command> {
        let mut passed = Vec::new();
        while let Some(&frame) = self.threads.get(&target).filter(|_| target != stop) {
            self.open.insert(target).then(|| passed.push(target))?;
            (target, term) = self.inside(frame, |reader, frame| reader.continuation(frame, term, None))?;
        }
        for channel in passed {
            self.open.remove(&channel);
        }
        (!self.hidden.contains(&target)).then_some((target, term))
    }

    /// `μα[β]M`, or `M` if that is `μα[α]M` with no other use of `α`.
    fn named(&mut self, a: Name, command: Command) -> Option<Term> {
        let (b, term) = self.unwind(command, a)?;
        if a == b && !self.named.contains(&a) {
            return Some(term);
        }
        self.named.insert(b);
        Some(self.store.term(TermShape::Mu(a, b, term)))
    }

    /// A branch of a `let` or a `case` that answers on `u`.
    fn branch(&mut self, u: Name, command: Command) -> Option<Term> {
        if command.0 == u {
            return Some(command.1);
        }
        let unused = self.store.fresh();
        self.named(unused, command)
    }

    /// `expected` is the channel on which the process answers unless it jumps.
    fn command(&mut self, process: Process, expected: Option<Name>) -> Option<Command> {
        self.inside(process, |reader, process| match reader.store.process_shape(process).clone() {
            ProcessShape::Equator(u, x) => Some((reader.channel(u), reader.value(reader.channel(x))?)),
            ProcessShape::Hide(v, body) => reader.cut(v[..].try_into().ok()?, reader.two_parts(body)?, expected),
            _ => reader.action(process, expected),
        })
    }

    /// `(νv)(first | second)`: an argument beside its caller, or a term beside its continuation.
    fn cut(&mut self, v: [Name; 1], [first, second]: [Process; 2], expected: Option<Name>) -> Option<Command> {
        if self.is_renaming(first) {
            let argument = self.served(second)?;
            return self.with_value(v[0], argument, |reader| reader.command(first, expected));
        }
        let is_caller = self.opened::<1>(&self.receive_word, first).is_some_and(|caller| [caller.subject] == v);
        let (producer, consumer) = if is_caller { (second, first) } else { (first, second) };
        let term = self.term_on(v, producer)?;
        self.continuation(consumer, term, expected)
    }

    /// Puts a term in the context that a continuation stands for.
    fn continuation(&mut self, process: Process, term: Term, expected: Option<Name>) -> Option<Command> {
        if self.protocols.strategy != Strategy::ByValue {
            return self.elimination(self.opened(&self.use_word, process)?, term, expected);
        }
        let Opened { objects: [x], body, .. } = self.opened(&self.receive_word, process)?;
        self.with_value(x, term, |reader| reader.command(body, expected))
    }

    /// A prefix that uses a value, calls a variable, or gives a result.
    fn action(&mut self, process: Process, expected: Option<Name>) -> Option<Command> {
        if self.protocols.strategy != Strategy::ByName
            && let Some(using) = self.opened(&self.use_word, process)
        {
            let subject = self.value(self.channel(using.subject))?;
            return self.elimination(using, subject, expected);
        }
        if let Some(Opened { subject, objects: [w], body }) = self.opened(&self.fetch_word, process)
            && let Some(u) = self.sent(body, w)
        {
            return Some((u, self.value(self.channel(subject))?));
        }
        if self.protocols.strategy != Strategy::ByValue {
            return self.construction(process);
        }
        let Opened { subject, objects: [x], body } = self.opened(&self.protocols.gamma_prime, process)?;
        let value = match self.sent(body, x) {
            Some(variable) => self.value(variable)?,
            None => self.construction(body)?.1,
        };
        Some((self.channel(subject), value))
    }

    /// An abstraction, a pair or an injection.
    fn construction(&mut self, process: Process) -> Option<Command> {
        let protocol = self.opened(self.protocols.core(), process)?;
        let Opened { subject, objects: [x, v], body } = protocol;
        let by_value = self.protocols.strategy == Strategy::ByValue;
        let tag = self.opened::<1>(&[Modality::Up], body).filter(|tag| [x, v].contains(&tag.subject));
        // By value `inr y` and `λx.y` can be one process. Only the λ has an object that the user has named.
        let shape = match (self.two_parts(body), tag.filter(|_| self.store.origin(x).is_none())) {
            (Some(_), _) if by_value => {
                let [first, second] = self.sent_pair(&protocol)?;
                TermShape::Pair(self.value(first)?, self.value(second)?)
            }
            (Some([first, second]), _) => TermShape::Pair(self.served(first)?, self.served(second)?),
            (None, Some(Opened { subject: taken, objects: [w], body })) => {
                let inner = if by_value { self.value(self.sent(body, w)?) } else { self.served(body) }?;
                TermShape::Inject(if taken == x { Side::Left } else { Side::Right }, inner)
            }
            (None, None) => self.binding([x], |reader, [x]| Some(TermShape::Abs(x, reader.term_on([v], body)?)))?,
        };
        Some((self.channel(subject), self.store.term(shape)))
    }

    /// An application, a `let` or a `case` on this subject.
    fn elimination(&mut self, using: Opened<2>, subject: Term, expected: Option<Name>) -> Option<Command> {
        let arm = |reader: &mut Self, summand| {
            let Opened { objects, body, .. } = reader.opened(&[Modality::Down], summand)?;
            reader.binding(objects, |reader, [x]| Some((x, reader.command(body, expected)?)))
        };
        let (u, shape) = if let Some([x, u]) = self.sent_pair(&using) {
            (u, TermShape::App(subject, self.value(x)?))
        } else if let ProcessShape::Choice(summands) = self.store.process_shape(using.body) {
            let [left, right] = summands[..].try_into().ok()?;
            let (x, left) = arm(self, left)?;
            let (y, right) = arm(self, right)?;
            let u = expected.unwrap_or(if self.threads.contains_key(&right.0) { right.0 } else { left.0 });
            (u, TermShape::Case(subject, (x, self.branch(u, left)?), (y, self.branch(u, right)?)))
        } else {
            let ([x, y], body) =
                self.binding(using.objects, |reader, names| Some((names, reader.command(using.body, expected)?)))?;
            let u = expected.unwrap_or(body.0);
            (u, TermShape::Let(x, y, subject, self.branch(u, body)?))
        };
        Some((u, self.store.term(shape)))
    }
}
