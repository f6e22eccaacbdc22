//! `reflect`.

use super::{Certified, Checker, Meaning, Space, TheoremInfo, TypingInfo};
use crate::calculus::Derivation;
use crate::engines::run::has_mu;
use crate::engines::search::is_refutation;
use crate::engines::search::reflect::{self, NoImage};
use crate::kernel::{LmJudgement, LmRule, Logic, Pair};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{Conversion, Scheme};

type Reflected = Result<(LmJudgement, Derivation<LmRule>), Fault>;

impl Checker {
    pub(super) fn reflect(&mut self, Conversion { source, scheme, name }: &Conversion) -> Result<TypingInfo, Fault> {
        let declaration = self.lookup(Space::Process, *source)?;
        let span = source.span;
        let Meaning::Theorem(theorem) = &declaration.meaning else {
            return Err(self.wrong_kind(*source, &declaration, "a theorem"));
        };
        let (statement, derivation) = match &scheme.kind {
            Scheme::Simple if theorem.process.is_none() => return Err(self.rests_on(*source, &declaration)),
            Scheme::Simple => self.reflect_simple(theorem, span)?,
            Scheme::Modal { delayed: true, .. } => {
                let fault =
                    Fault::new(Code::ReflectImage, scheme.span, "`delayed` rewrites a typing, and cannot be undone");
                return Err(fault.help("leave out `delayed`, to get the rewritten typing"));
            }
            Scheme::Modal { pair, .. } => {
                let words = self.pair(pair)?;
                self.reflect_modal(theorem, (&words, pair.span), span)?
            }
        };
        let typing = self.keep_typing(derivation, statement.clone(), span)?;
        self.establish(Some(name.name), Certified::Typing(typing));
        let text = self.printer().typing(&statement);
        self.item.details.push(("typing".into(), text));
        Ok(TypingInfo { statement, typing: theorem.lemma.map(|_| typing) })
    }

    fn reflect_simple(&mut self, theorem: &TheoremInfo, span: Span) -> Reflected {
        let process = theorem.process.ok_or_else(|| self.no_image(NoImage::Process, "simple types", span))?;
        let read = reflect::simple(&mut self.store, &mut self.decider, process, &theorem.entries).located(span)?;
        let (statement, inferred) = read.map_err(|why| self.no_image(why, "simple types", span))?;
        let derivation = inferred.map_err(|why| self.untypable(why, span).with_code(Code::ReflectImage))?;
        Ok((statement, derivation))
    }

    fn reflect_modal(&mut self, theorem: &TheoremInfo, (pair, pair_span): (&Pair, Span), span: Span) -> Reflected {
        self.require_valid_pair(pair, Logic::Intuitionistic, pair_span)?;
        let name = self.printer().pair(pair);
        let source = theorem.translation.as_ref().map(|translation| translation.parts().0);
        let (term, result) = match (&theorem.stated_translation, source.map(|typing| self.store.typing(typing))) {
            (Some(stated), _) => (stated.0, stated.2),
            (None, Some(typing)) => (typing.term, theorem.entries[typing.hypotheses.len()].channels[0]),
            (None, None) => {
                let fault =
                    Fault::new(Code::ReflectImage, span, "this theorem is not stated as the translation of a term");
                return Err(fault.help(format!("state its process as `[[M]]^{name}(u)`")));
            }
        };
        let read = reflect::modal(&mut self.store, pair, &theorem.entries, term, result);
        let statement = read.map_err(|why| self.no_image(why, &name, span))?;
        if has_mu(&self.store, term) || !statement.continuations.is_empty() {
            self.require_valid_pair(pair, Logic::Classical, pair_span)
                .map_err(|fault| fault.fact("note", "the typing is classical, since it has a μ or μ-variables"))?;
        }
        let image = self.store.translate_term(term, pair, result).ok().zip(theorem.process);
        if image.map(|(image, process)| self.equate(image, process, span)).transpose()?.flatten().is_none() {
            return Err(self.no_image(NoImage::Process, &name, span));
        }
        let own = theorem.lemma.and_then(|lemma| self.archive.lemmas.get(&lemma));
        let lemmas = self.lemmas_behind(own.iter().flat_map(|own| &own.steps).map(|step| &step.rule));
        let types = reflect::hard_types(
            &mut self.store,
            pair,
            lemmas.iter().map(|lemma| &self.archive.lemmas[lemma]).chain(own),
        );
        let why = match reflect::derive(&mut self.store, &statement, &types, &self.options.search).located(span)? {
            Ok(derivation) => return Ok((statement, derivation)),
            Err(why) => why,
        };
        if let Some(typing) = source {
            let mut derivation = Derivation::default();
            derivation.push(LmRule::Use { typing, types: Vec::new() }, &[]);
            return Ok((statement, derivation));
        }
        // With quantifiers or subtyping, a derivation may exist that inference does not find.
        let is_refuted = types.is_empty() && is_refutation(&self.store, &statement, why);
        let fault =
            self.untypable(why, span).with_code(if is_refuted { Code::ReflectImage } else { Code::SearchUnknown });
        Err(fault
            .first_fact("judgement", self.printer().typing(&statement))
            .help("prove this judgement as a `typing`, step by step"))
    }

    fn no_image(&self, why: NoImage, scheme: &str, span: Span) -> Fault {
        let fault = |what| {
            Fault::new(Code::ReflectImage, span, format!("{what} of this theorem is no translation by {scheme}"))
        };
        let fault = match why {
            NoImage::Entry(entry) => fault("an entry").fact("entry", self.printer().entry(&entry)),
            NoImage::Result => fault("the sequent").fact("missing", "an entry for the type of the term"),
            NoImage::Process => fault("the process"),
        };
        fault.help("`pieq translate` shows what the translation of a typing looks like")
    }
}
