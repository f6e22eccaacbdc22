//! `translate`: the translation theorem on one typing, or one step of its induction on one rule.

use super::Elaborator;
use super::equation::equate;
use super::infer::simple_typing;
use super::names::{cited_typing, rests_on};
use super::pair::{Method, method, require_valid};
use super::term::FreeNames;
use crate::calculus::expression::System;
use crate::calculus::{Certified, Established, LmRuleName};
use crate::engines::translate::{self, Built, BuiltRule, Obstacle, Origin, Owner, TypingTree};
use crate::kernel::{
    Checked, Evidence, Judgement, Logic, Pair, Process, Refusal, Scheme, Translation, TypeShape, Typing,
};
use crate::kernel::{Formula, HasFormulas, LmRule, Rule};
use crate::language::environment::{Declaration, Meaning, RuleInfo, Space, Standing, TheoremInfo};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::{Place, Span};
use crate::language::syntax::ast::{self, Conversion};
use rustc_hash::FxHashMap;

/// The translation of a term at its simple type.
pub struct TranslatedTerm {
    pub translation: Translation,
    /// `⟦M⟧`, as the kernel defines it.
    pub process: Process,
    /// For a certificate.
    pub established: Established,
}

/// The item `translate n by … as m`.
pub fn check_translation(elaborator: &mut Elaborator, written: &Conversion) -> Result<Meaning, Fault> {
    let declared = elaborator.environment.get(Space::Process, written.source.name);
    if let Some(Meaning::LmRule(info)) = declared.map(|declaration| &declaration.meaning) {
        let declaration = elaborator.lookup(Space::Process, written.source)?;
        return translate_rule(elaborator, written, declaration, info).map(Box::new).map(Meaning::Rule);
    }
    translate_typing(elaborator, written).map(Box::new).map(Meaning::Theorem)
}

fn translate_rule(
    elaborator: &mut Elaborator,
    written: &Conversion,
    declaration: &Declaration,
    source: &RuleInfo<LmRule>,
) -> Result<RuleInfo<Rule>, Fault> {
    let span = written.scheme.span;
    let Method::Modal { pair, delayed: false } = method(elaborator, &written.scheme)? else {
        return Err(Fault::new(Code::TranslateFragment, span, "a rule is translated by a pair alone")
            .fact("because", "under `simple` and `delayed`, the process of a term depends on its derivation")
            .help("name a pair, such as (!?, ?); or use the rule in a typing, and translate that"));
    };
    if source.open.is_some() {
        require_valid(elaborator, &pair, Logic::Intuitionistic, span)?;
        return Err(rests_on(elaborator, written.source, declaration));
    }
    let tree = TypingTree::of(elaborator.store, elaborator.archive, Owner::Schema(source.schema)).located(span)?;
    if let Err(fault) =
        require_valid(elaborator, &pair, elaborator.store.schema_logic(source.schema).located(span)?, span)
    {
        return Err(blame_control(elaborator, fault, &pair, &tree));
    }
    let built = translate::modal_rule(
        elaborator.store,
        elaborator.decider,
        &elaborator.options.search,
        (source.schema, &tree),
        &pair,
    );
    let BuiltRule { schema, derivation, proved, conclusion } =
        built.map_err(|obstacle| explain_obstacle_in_rule(elaborator, obstacle, span))?;
    let types: Vec<_> =
        elaborator.store.lm_premises(source.schema).formulas().chain(source.conclusion.formulas()).collect();
    note_implications(elaborator, &types, &Scheme::Modal(pair.clone())).located(span)?;

    let process = proved.judgement.process();
    let entries = conclusion.entries;
    elaborator.archive.conclude_schema(elaborator.store, schema, derivation, proved, entries.clone()).located(span)?;
    let evidence = equate(elaborator, [process, conclusion.process], span)?.ok_or(Refusal::Evidence).located(span)?;
    let translation = Box::new(elaborator.store.certify_schema(source.schema, pair, schema, &evidence).located(span)?);
    elaborator.findings.establish(Some(written.name.name), Certified::RuleTranslation(translation.clone(), evidence));
    let conclusion = Judgement { process, entries };
    Ok(RuleInfo {
        schema,
        conclusion,
        has_process: true,
        has_channels: true,
        open: None,
        translation: Some(translation),
    })
}

fn translate_typing(elaborator: &mut Elaborator, written: &Conversion) -> Result<TheoremInfo, Fault> {
    let cited = cited_typing(elaborator, written.source)?;
    let method = method(elaborator, &written.scheme)?;
    let span = written.scheme.span;
    let Some(typing) = cited.info.standing.kept() else {
        if let Method::Modal { pair, .. } = &method {
            require_valid(elaborator, pair, Logic::Intuitionistic, span)?;
        }
        return Err(rests_on(elaborator, written.source, cited.declaration));
    };
    let (translation, evidence) = translate(elaborator, typing, &method, span)?;
    let translation = Box::new(translation);
    elaborator.findings.establish(Some(written.name.name), Certified::Translation(translation.clone(), evidence));
    let (_, _, lemma) = translation.parts();
    let Judgement { process, entries } = elaborator.store.lemma(lemma).clone();
    Ok(TheoremInfo {
        entries,
        has_channels: true,
        standing: Standing::Kept(lemma),
        process: Some(process),
        stated_translation: None,
        translation: Some(translation),
    })
}

/// Infers the simple type of a term, and has the kernel check the translation theorem for it.
pub fn translate_term(
    elaborator: &mut Elaborator,
    written: &ast::Term,
    method: &Method,
) -> Result<TranslatedTerm, Fault> {
    let span = written.span;
    let term = elaborator.term(written, FreeNames::Any)?;
    let typing = simple_typing(elaborator, term, span)?;
    let (translation, evidence) = translate(elaborator, typing, method, span)?;
    let established =
        Established { name: None, result: Certified::Translation(Box::new(translation.clone()), evidence) };
    let (typing, scheme, lemma) = translation.parts();
    let store = &mut *elaborator.store;
    let result = store.lemma(lemma).entries[store.typing(typing).hypotheses.len()].channels.clone();
    let process = store.translate(typing, scheme, &Vec::from(result)).located(span)?.process;
    Ok(TranslatedTerm { translation, process, established })
}

/// Builds the LLa derivation of a typing, and has the kernel certify it with this evidence for `≡`.
pub fn translate(
    elaborator: &mut Elaborator,
    typing: Typing,
    method: &Method,
    span: Span,
) -> Result<(Translation, Box<Evidence>), Fault> {
    let (typing, Built { derivation, proved, image }) = build(elaborator, typing, method, span)?;
    let types: Vec<_> = elaborator.store.typing(typing).formulas().collect();
    note_implications(elaborator, &types, image.scheme()).located(span)?;
    let wanted = image.judgement();
    let process = proved.judgement.process();
    let lemma =
        elaborator.archive.conclude(elaborator.store, derivation, proved, wanted.entries.clone()).located(span)?;
    // A modal derivation mostly follows ⟦M⟧ part by part, and then there is nothing to rearrange.
    let mut evidence = Box::default();
    let mut certified = elaborator.store.certify_image(&image, lemma, &evidence);
    if matches!(certified, Err(Refusal::Evidence)) {
        evidence = equate(elaborator, [process, wanted.process], span)?.ok_or(Refusal::Evidence).located(span)?;
        certified = elaborator.store.certify_image(&image, lemma, &evidence);
    }
    Ok((certified.located(span)?, evidence))
}

/// Makes the image of each arrow print as `γA ⊸ δB`.
fn note_implications(elaborator: &mut Elaborator, types: &[Formula], scheme: &Scheme) -> Checked<()> {
    let mut images = FxHashMap::default();
    for &ty in types {
        if elaborator.store.as_context(ty).is_some() {
            continue;
        }
        elaborator.store.translate_type(ty, scheme, &mut images)?;
    }
    for (ty, image) in images {
        if let Ok(TypeShape::Arrow(..)) = elaborator.store.type_shape(ty) {
            elaborator.findings.notation.note_implication(elaborator.store.nameless(image));
        }
    }
    Ok(())
}

/// The typing that is translated, which `delayed` makes another, and its derivation in LLa.
fn build(elaborator: &mut Elaborator, typing: Typing, method: &Method, span: Span) -> Result<(Typing, Built), Fault> {
    let mut tree = TypingTree::of(elaborator.store, elaborator.archive, Owner::Typing(typing)).located(span)?;
    let built = match method {
        Method::Simple => translate::simple(elaborator.store, &tree),
        Method::Modal { pair, delayed } => {
            if let Err(fault) = require_valid(elaborator, pair, elaborator.store.logic(typing), span) {
                return Err(blame_control(elaborator, fault, pair, &tree));
            }
            if *delayed {
                tree = delay(elaborator, &tree, span)?;
            }
            translate::modal(elaborator.store, elaborator.decider, &elaborator.options.search, &tree, pair)
        }
    };
    Ok((tree.typing().located(span)?, built.map_err(|obstacle| explain_obstacle(elaborator, obstacle, span))?))
}

fn delay(elaborator: &mut Elaborator, tree: &TypingTree, span: Span) -> Result<TypingTree, Fault> {
    let delayed = translate::delay(elaborator.store, tree);
    let (derivation, statement) = delayed.map_err(|obstacle| explain_obstacle(elaborator, obstacle, span))?;
    let typing = elaborator.archive.replay_typing(elaborator.store, derivation, statement).located(span)?;
    TypingTree::of(elaborator.store, elaborator.archive, Owner::Typing(typing)).located(span)
}

fn point_at_step(elaborator: &Elaborator, fault: Fault, (owner, step): Origin, label: &str) -> Fault {
    let Some((source, spans)) = elaborator.step_places.get(&owner) else { return fault };
    elaborator.point_at(fault, &Place { source: source.clone(), span: spans[step as usize] }, label)
}

/// Says what makes a typing classical, if that is why its pair is not valid.
fn blame_control(elaborator: &Elaborator, fault: Fault, pair: &Pair, tree: &TypingTree) -> Fault {
    if pair.validity(Logic::Intuitionistic).is_err() {
        return fault;
    }
    match tree.nodes.iter().rfind(|node| node.rule == LmRuleName::Mu) {
        Some(node) => point_at_step(elaborator, fault, node.origin, "this `mu` makes the typing classical"),
        None if tree.typing().is_err() => {
            fault.fact("note", "the rule is classical, since it has something after a `|`")
        }
        None => fault.fact("note", "the typing is classical, since it has μ-variables"),
    }
}

/// `delayed` takes no rule, so it is no cure here.
fn explain_obstacle_in_rule(elaborator: &Elaborator, obstacle: Obstacle, span: Span) -> Fault {
    let is_generalisation = matches!(obstacle, Obstacle::Generalisation { .. });
    let fault = explain_obstacle(elaborator, obstacle, span);
    if is_generalisation { fault.help("state the rule for an abstraction, so that `gen` meets a `λ`") } else { fault }
}

fn explain_obstacle(elaborator: &Elaborator, obstacle: Obstacle, span: Span) -> Fault {
    let at_step = |fault, origin| point_at_step(elaborator, fault, origin, "this step");
    let generalisation = |message: String| Fault::new(Code::TranslateGeneralisation, span, message);
    match obstacle {
        Obstacle::Refused(refusal) => Fault::refused(span, refusal),
        Obstacle::TypeNotSimple(ty) => not_simple(&format!("the type `{}`", elaborator.show(System::Lm, ty)), span),
        Obstacle::ContinuationsNotSimple => not_simple("μ-variables", span),
        Obstacle::RuleNotSimple(origin, rule) => at_step(not_simple(&format!("`{rule}`"), span), origin),
        Obstacle::Generalisation { origin, variable, start } => {
            let name = elaborator.text(variable);
            let start = elaborator.show(System::Lm, start);
            let message = format!("`gen` of `{name}` has no translation on this term, which is not an abstraction");
            let reason = format!("LLa would give ∀X.δA*, not δ∀X.A*; and no subtyping leads there from `{start}`");
            let cure = "η-expand the term, so that `gen` meets a `λ`; or write `delayed` after the pair";
            at_step(generalisation(message).fact("because", reason).help(cure), origin)
        }
        Obstacle::Meet(origin) => {
            let message = "`meet` has no translation on this term, which is not an abstraction";
            let cure = "η-expand the term, or derive both branches by `sub` from one type";
            at_step(generalisation(message.into()).help(cure), origin)
        }
        Obstacle::NotDelayable(origin, rule) => {
            let cure = "leave `delayed` out, and η-expand the terms that are generalised";
            at_step(generalisation(format!("`delayed` does not take `{rule}`")).help(cure), origin)
        }
        Obstacle::Subtyping(origin) => {
            let fault = Fault::new(Code::SearchUnknown, span, "the search for a `sub` gave up on the translated types");
            at_step(fault.help("raise `--search-steps`, or split the step in two"), origin)
        }
    }
}

fn not_simple(found: &str, span: Span) -> Fault {
    let message = format!("`simple` takes only `var`, `abs` and `app` at simple types, and this typing has {found}");
    Fault::new(Code::TranslateFragment, span, message)
        .help("translate by a pair, such as (!?, ?) or (!, ?!), which takes quantifiers, control and data")
}
