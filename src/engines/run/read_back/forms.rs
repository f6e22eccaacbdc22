//! The forms of process that the translation builds. Each function gives `None` for a process of another form.

use super::{Opened, ProcessDecoder};
use crate::kernel::{Modality, Name, Process, ProcessShape};
use crate::memory::deeper;

impl ProcessDecoder<'_> {
    /// The process as the protocol `ζu(x⃗).p` of this word.
    pub(super) fn opened<const N: usize>(&self, word: &[Modality], process: Process) -> Option<Opened<N>> {
        deeper(|| {
            let (first, rest) = word.split_first()?;
            let ProcessShape::Prefix { action, subject, objects, body } = self.store.process_shape(process) else {
                return None;
            };
            if *action != first.action() {
                return None;
            }
            if rest.is_empty() {
                return Some(Opened { subject: *subject, objects: objects[..].try_into().ok()?, body: *body });
            }
            let inner = self.opened(rest, *body)?;
            if objects[..] != [inner.subject] {
                return None;
            }
            Some(Opened { subject: *subject, ..inner })
        })
    }

    /// The `p` and `q` of `p | q`.
    pub(super) fn two_parts(&self, process: Process) -> Option<[Process; 2]> {
        let ProcessShape::Parallel(parts) = self.store.process_shape(process) else { return None };
        parts[..].try_into().ok()
    }

    /// The `x` of `x = object`.
    pub(super) fn sent(&self, equator: Process, object: Name) -> Option<Name> {
        let ProcessShape::Equator(x, y) = *self.store.process_shape(equator) else { return None };
        (y == object).then(|| self.channel(x))
    }

    /// The `x y` of `ζu⟨xy⟩`.
    pub(super) fn sent_pair(&self, protocol: &Opened<2>) -> Option<[Name; 2]> {
        let [first, second] = self.two_parts(protocol.body)?;
        Some([self.sent(first, protocol.objects[0])?, self.sent(second, protocol.objects[1])?])
    }

    pub(super) fn is_renaming(&self, process: Process) -> bool {
        matches!(self.store.process_shape(process), ProcessShape::Rename(..))
    }

    /// The channel on which a thread waits.
    pub(super) fn subject_of(&mut self, thread: Process) -> Option<Name> {
        self.inside(thread, |reader, thread| {
            let ProcessShape::Prefix { subject, .. } = reader.store.process_shape(thread) else { return None };
            Some(reader.channel(*subject))
        })
    }

    /// Under γ = δ, the channel on which a process puts its result.
    pub(super) fn result_channel_of(&mut self, process: Process) -> Option<Name> {
        self.inside(process, |reader, process| match reader.store.process_shape(process).clone() {
            ProcessShape::Prefix { subject, .. } => {
                let Some(using) = reader.opened::<2>(&reader.use_word, process) else {
                    return Some(reader.channel(subject));
                };
                match reader.sent_pair(&using) {
                    Some([_, u]) => Some(u),
                    None => reader.result_channel_of(using.body),
                }
            }
            ProcessShape::Equator(u, _) => Some(reader.channel(u)),
            ProcessShape::Choice(summands) => {
                let first = reader.opened::<1>(&[Modality::Down], summands[0])?;
                reader.result_channel_of(first.body)
            }
            ProcessShape::Hide(_, body) => {
                let [first, second] = reader.two_parts(body)?;
                reader.result_channel_of(if reader.is_renaming(first) { first } else { second })
            }
            ProcessShape::Parallel(_) | ProcessShape::Rename(..) | ProcessShape::Unknown(..) => None,
        })
    }
}
