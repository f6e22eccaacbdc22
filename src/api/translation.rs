//! The translation theorem on one term.

use super::checking::LONGEST_TEXT;
use super::in_memory;
use super::report::Report;
use crate::calculus::print::{Charset, Printer};
use crate::kernel::Scheme;
use crate::language::elaborate::{Elaborator, TranslatedTerm, method, translate_term};
use crate::language::report::{Fault, Status};
use crate::language::source::{Source, Span};
use crate::language::syntax::Phrase;
use crate::session::Session;
use std::sync::Arc;

/// A term at its simple type, and its translation, for which the kernel has checked the translation theorem.
///
/// A text of more than 64 MB is cut at `…`.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// `Γ ⊢ M : A | Δ`
    pub typing: String,
    /// The pair, or `simple`.
    pub by: String,
    /// `⟦M⟧`
    pub process: String,
    /// The sequent of LLa that the process has.
    pub sequent: String,
    /// How many rules of LLa derive it.
    pub rules: usize,
}

impl Session {
    /// Infers the simple type of a term, and translates it. `by` is a pair, its name, or `simple`.
    ///
    /// Both may use the names of the text that was checked last, and the pairs of `std.pairs`. The result goes into
    /// the session's [certificate](Session::certificate). For a polymorphic term, check a `typing` and a `translate`.
    ///
    /// ```
    /// let translation = pieq::Session::new().translate(r"\x. x", "(!↓, ↓)")?;
    /// assert_eq!(translation.process, "u(x a).'x⟨a⟩");
    /// # Ok::<(), pieq::Report>(())
    /// ```
    ///
    /// # Errors
    /// The report points into the argument that is at fault, whose name it has as its file.
    pub fn translate(&mut self, term: &str, by: &str) -> Result<Translation, Report> {
        let pairs = self.standard_pairs();
        self.offer(&pairs);
        let method = self.argument("by", by, method)?;
        let translated = self.argument("term", term, |elaborator, term| translate_term(elaborator, term, &method))?;
        let written =
            in_memory(Span::default(), || Ok(Translation::of(self, &translated, Charset::Unicode, LONGEST_TEXT)));
        self.establish(translated.established);
        written.map_err(|fault| Report::new(&Arc::new(Source::new("term", term)), fault, None))
    }

    fn argument<P: Phrase, T>(
        &mut self,
        name: &str,
        text: &str,
        work: impl FnOnce(&mut Elaborator, &P) -> Result<T, Fault>,
    ) -> Result<T, Report> {
        let source = Arc::new(Source::new(name, text));
        let value = in_memory(Span::default(), || {
            let answer = self.elaborate_phrase(&source, work);
            let value = answer.value?;
            answer.notes.into_iter().find(|note| note.status() != Status::Ok).map_or(Ok(value), Err)
        });
        value.map_err(|fault| Report::new(&source, fault, None))
    }
}

impl Translation {
    /// Each text is cut after `longest` bytes.
    pub(crate) fn of(session: &Session, translated: &TranslatedTerm, charset: Charset, longest: usize) -> Translation {
        let tables = session.tables();
        let (typing, scheme, lemma) = translated.translation.parts();
        let new_printer = || -> Printer { session.full_printer().in_charset(charset).cut_at(longest) };
        let by = match scheme {
            Scheme::Modal(pair) => new_printer().pair(pair),
            Scheme::Simple(_) => "simple".into(),
        };
        let typing = new_printer().typing(tables.store.typing(typing));
        // The term's bound variables do not stand in the process, so their names are free again.
        let mut printer = new_printer();
        let sequent = printer.sequent(&tables.store.lemma(lemma).entries);
        let process = printer.process(translated.process);
        Translation { typing, by, process, sequent, rules: tables.archive.lemmas[&lemma].steps.len() }
    }
}
