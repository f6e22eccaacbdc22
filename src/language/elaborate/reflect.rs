//! `reflect`: the typing of which a theorem is the translation.

use super::Elaborator;
use super::equation::equate;
use super::infer::untypable;
use super::names::{Cited, cited_theorem, rests_on};
use super::pair::require_valid;
use crate::calculus::{Certified, Derivation};
use crate::engines::run::has_mu;
use crate::engines::search::is_refutation;
use crate::engines::search::reflect::{self, NoImage};
use crate::kernel::{Entry, LmJudgement, LmRule, Logic, Pair, Process, Store};
use crate::language::environment::{Standing, StatedTranslation, TheoremInfo, TypingInfo};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Conversion, PairRef};

/// A judgement, and a derivation that the kernel has still to check.
type Reflected = (LmJudgement, Derivation<LmRule>);

pub fn check_reflection(elaborator: &mut Elaborator, written: &Conversion) -> Result<TypingInfo, Fault> {
    let Conversion { source, scheme, name } = written;
    let span = source.span;
    let Cited { declaration, info: theorem } = cited_theorem(elaborator, *source)?;
    let (statement, derivation) = match &scheme.kind {
        ast::Scheme::Simple => {
            let process = theorem.process.ok_or_else(|| rests_on(elaborator, *source, declaration))?;
            by_simple(elaborator, process, &theorem.entries, span)?
        }
        ast::Scheme::Modal { delayed: true, .. } => {
            return Err(Fault::new(
                Code::ReflectImage,
                scheme.span,
                "`delayed` rewrites a typing, and cannot be undone",
            )
            .help("leave out `delayed`, to get the rewritten typing"));
        }
        ast::Scheme::Modal { pair, delayed: false } => by_pair(elaborator, theorem, pair, span)?,
    };
    let typing = elaborator.archive.replay_typing(elaborator.store, derivation, statement.clone()).located(span)?;
    elaborator.findings.establish(Some(name.name), Certified::Typing(typing));
    let text = elaborator.printer().typing(&statement);
    elaborator.findings.detail("typing", text);
    // The reflection of an incomplete theorem is incomplete too, so nothing may use it as proved.
    let standing = match theorem.standing {
        Standing::Kept(_) => Standing::Kept(typing),
        Standing::Open(_) => Standing::Open(elaborator.archive.typings[&typing].clone()),
    };
    Ok(TypingInfo { statement, standing })
}

fn by_simple(elaborator: &mut Elaborator, process: Process, entries: &[Entry], span: Span) -> Result<Reflected, Fault> {
    let read = reflect::simple(elaborator.store, elaborator.decider, process, entries).located(span)?;
    let (statement, inferred) = read.map_err(|why| no_image(elaborator, why, "simple types", span))?;
    let derivation = inferred.map_err(|why| untypable(elaborator, why, span).with_code(Code::ReflectImage))?;
    Ok((statement, derivation))
}

fn by_pair(
    elaborator: &mut Elaborator,
    theorem: &TheoremInfo,
    written: &PairRef,
    span: Span,
) -> Result<Reflected, Fault> {
    let pair = elaborator.pair(written)?;
    require_valid(elaborator, &pair, Logic::Intuitionistic, written.span)?;
    let by = elaborator.printer().pair(&pair);
    let Some(StatedTranslation { term, channel }) = translated_term(elaborator.store, theorem) else {
        return Err(Fault::new(Code::ReflectImage, span, "this theorem is not stated as the translation of a term")
            .help(format!("state its process as `[[M]]^{by}(u)`")));
    };
    let read = reflect::modal(elaborator.store, &pair, &theorem.entries, term, channel);
    let statement = read.map_err(|why| no_image(elaborator, why, &by, span))?;
    if has_mu(elaborator.store, term) || !statement.continuations.is_empty() {
        require_valid(elaborator, &pair, Logic::Classical, written.span)
            .map_err(|fault| fault.fact("note", "the typing is classical, since it has a μ or μ-variables"))?;
    }
    let is_image = match elaborator.store.translate_term(term, &pair, channel).ok().zip(theorem.process) {
        Some((image, process)) => equate(elaborator, [image, process], span)?.is_some(),
        None => false,
    };
    if !is_image {
        return Err(no_image(elaborator, NoImage::Process, &by, span));
    }
    let derivation = derive(elaborator, theorem, &pair, &statement, span)?;
    Ok((statement, derivation))
}

/// The term that the theorem is stated with, or that `translate` made it from.
fn translated_term(store: &Store, theorem: &TheoremInfo) -> Option<StatedTranslation> {
    if let Some(stated) = &theorem.stated_translation {
        return Some(StatedTranslation { term: stated.term, channel: stated.channel });
    }
    let (typing, _, _) = theorem.translation.as_ref()?.parts();
    let typing = store.typing(typing);
    Some(StatedTranslation { term: typing.term, channel: theorem.entries[typing.hypotheses.len()].channels[0] })
}

/// Infers a derivation, with the types that the theorem's own derivation suggests.
fn derive(
    elaborator: &mut Elaborator,
    theorem: &TheoremInfo,
    pair: &Pair,
    statement: &LmJudgement,
    span: Span,
) -> Result<Derivation<LmRule>, Fault> {
    let archive = &*elaborator.archive;
    let own = theorem.standing.kept().map(|lemma| &archive.lemmas[&lemma]);
    let lemmas = own.map(|own| archive.lemmas_behind(own)).unwrap_or_default();
    let derivations = lemmas.iter().map(|lemma| &archive.lemmas[lemma]).chain(own);
    let types = reflect::hard_types(elaborator.store, pair, derivations);
    let why = match reflect::derive(elaborator.store, statement, &types, &elaborator.options.search).located(span)? {
        Ok(derivation) => return Ok(derivation),
        Err(why) => why,
    };
    if let Some(translation) = &theorem.translation {
        let (typing, _, _) = translation.parts();
        let mut derivation = Derivation::default();
        derivation.push(LmRule::Use { typing, types: Vec::new() }, &[]);
        return Ok(derivation);
    }
    // With quantifiers or subtyping, a derivation may exist that inference does not find.
    let is_refuted = types.is_empty() && is_refutation(elaborator.store, statement, why);
    Err(untypable(elaborator, why, span)
        .with_code(if is_refuted { Code::ReflectImage } else { Code::SearchUnknown })
        .first_fact("judgement", elaborator.printer().typing(statement))
        .help("prove this judgement as a `typing`, step by step"))
}

fn no_image(elaborator: &Elaborator, why: NoImage, by: &str, span: Span) -> Fault {
    let fault =
        |what| Fault::new(Code::ReflectImage, span, format!("{what} of this theorem is no translation by {by}"));
    let fault = match why {
        NoImage::Entry(entry) => fault("an entry").fact("entry", elaborator.printer().entry(&entry)),
        NoImage::Result => fault("the sequent").fact("missing", "an entry for the type of the term"),
        NoImage::Process => fault("the process"),
    };
    fault.help("`pieq translate` shows what the translation of a typing looks like")
}
