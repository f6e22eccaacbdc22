//! `translate`: the translation theorem on one typing.

use super::{Certified, Checker, Meaning, Place, Space, TheoremInfo};
use crate::calculus::Derivation;
use crate::calculus::print::Printer;
use crate::engines::translate::{self, Built, Obstacle, Origin, Tree};
use crate::kernel::{self, Invalid, LmJudgement, LmRule, Logic, Name, Pair, Refusal, Translation, TypeShape, Typing};
use crate::language::report::{Code, Fault, Located};
use crate::language::source::Span;
use crate::language::syntax::ast::{Conversion, Scheme, Spanned};

/// What follows `by`.
#[derive(Clone, Debug)]
pub enum Method {
    Simple,
    Modal { pair: Pair, delayed: bool },
}

/// Names the condition that a pair fails, and the rule that would fail without it.
pub fn explain_invalid(printer: &mut Printer, pair: &Pair, reason: Invalid, span: Span) -> Fault {
    let (condition, consequence, cure) = match reason {
        Invalid::EmptyWord => (
            "neither word may be empty",
            "`exists`: the arity of A* would depend on A, so `inst` would have no witness",
            "give both words a modality; `by simple` is the translation with an empty δ",
        ),
        Invalid::NoSuffix => (
            "one word must be a suffix of the other",
            "`ax` and `cut`: a result δA cannot be passed as an argument γA",
            "make γ end with δ, for call-by-name, or δ with γ, for call-by-value",
        ),
        Invalid::GammaStart => (
            "γ must start with `!`",
            "`weaken` and `contract`, on the channel of a λ-variable",
            "put `!` in front of γ",
        ),
        Invalid::WhyNotInside => (
            "with a `?` in either word, δ must start with `?`",
            "`promote`: the dual protocol is a server, and its context has the result, which is no `?`",
            "start δ with `?`, or use no `?`",
        ),
        Invalid::UpInside => (
            "with a `↑` in either word, δ must start with `↑` or `?`",
            "`down`: the dual protocol is an input, and its context has the result, which is no `↑` or `?`",
            "start δ with `↑` or `?`, or use no `↑`",
        ),
        Invalid::DeltaStart => (
            "for classical logic, δ must start with `?`",
            "`weaken` and `contract`, on the channel of a μ-variable",
            "use a classical pair, such as (!?, ?) by name or (!, ?!) by value",
        ),
    };
    Fault::new(Code::ModalInvalid, span, format!("the pair {} is not valid: {condition}", printer.pair(pair)))
        .fact("would fail", consequence)
        .help(cure)
}

impl Checker {
    pub fn method(&mut self, scheme: &Spanned<Scheme>) -> Result<Method, Fault> {
        match &scheme.kind {
            Scheme::Simple => Ok(Method::Simple),
            Scheme::Modal { pair, delayed } => Ok(Method::Modal { pair: self.pair(pair)?, delayed: *delayed }),
        }
    }

    pub(super) fn translation(
        &mut self,
        Conversion { source, scheme, name }: &Conversion,
    ) -> Result<TheoremInfo, Fault> {
        let declaration = self.lookup(Space::Process, *source)?;
        let Meaning::Typing(info) = &declaration.meaning else {
            return Err(self.wrong_kind(*source, &declaration, "a typing"));
        };
        let method = self.method(scheme)?;
        let Some(typing) = info.typing else {
            self.require_valid(&method, Logic::Intuitionistic, scheme.span)?;
            return Err(self.rests_on(*source, &declaration));
        };
        let translation = self.translate(typing, &method, Some(name.name), scheme.span)?;
        let (_, _, lemma) = translation.parts();
        let process = Some(self.store.lemma(lemma).process);
        let entries = self.store.lemma(lemma).entries.clone();
        Ok(TheoremInfo {
            entries,
            has_channels: true,
            lemma: Some(lemma),
            process,
            stated_translation: None,
            translation: Some(Box::new(translation)),
        })
    }

    fn require_valid(&self, method: &Method, logic: Logic, span: Span) -> Result<(), Fault> {
        let Method::Modal { pair, .. } = method else { return Ok(()) };
        self.require_valid_pair(pair, logic, span)
    }

    pub(super) fn require_valid_pair(&self, pair: &Pair, logic: Logic, span: Span) -> Result<(), Fault> {
        pair.validity(logic).map_err(|reason| explain_invalid(&mut self.printer(), pair, reason, span))
    }

    /// Builds the LLa derivation of a typing, has the kernel certify it, and records the result under this name.
    pub fn translate(
        &mut self,
        typing: Typing,
        method: &Method,
        name: Option<Name>,
        span: Span,
    ) -> Result<Translation, Fault> {
        let (typing, built) = self.build(typing, method, span)?;
        self.note_implications(typing, &built.scheme).located(span)?;
        let Built { derivation, proved, scheme, wanted } = built;
        let process = proved.judgement.process();
        let lemma = self.conclude(derivation, proved, wanted.entries).located(span)?;
        // A modal derivation mostly follows ⟦M⟧ part by part, and then there is nothing to rearrange.
        let mut evidence = Box::default();
        let mut certified = self.store.certify(typing, scheme.clone(), lemma, &evidence);
        if matches!(certified, Err(Refusal::Evidence)) {
            evidence = self.equate(process, wanted.process, span)?.ok_or(Refusal::Evidence).located(span)?;
            certified = self.store.certify(typing, scheme, lemma, &evidence);
        }
        let translation = certified.located(span)?;
        self.establish(name, Certified::Translation(Box::new(translation.clone()), evidence));
        Ok(translation)
    }

    /// Makes the image of each arrow print as `γA ⊸ δB`.
    fn note_implications(&mut self, typing: Typing, scheme: &kernel::Scheme) -> kernel::Checked<()> {
        let statement = self.store.typing(typing).clone();
        let mut images = Default::default();
        for ty in statement.context().map(|(_, ty)| ty).chain([statement.ty]) {
            self.store.translate_type(ty, scheme, &mut images)?;
        }
        let arrows =
            images.into_iter().filter(|&(ty, _)| matches!(self.store.type_shape(ty), Ok(TypeShape::Arrow(..))));
        self.namespace.notation.implications.extend(arrows.map(|(_, image)| self.store.nameless(image)));
        Ok(())
    }

    /// The typing that is translated, which `delayed` makes another, and its derivation in LLa.
    fn build(&mut self, typing: Typing, method: &Method, span: Span) -> Result<(Typing, Built), Fault> {
        let mut tree = Tree::of(&mut self.store, &self.archive.typings, typing).located(span)?;
        self.require_valid(method, self.store.logic(typing), span)
            .map_err(|fault| self.blame_control(fault, method, &tree))?;
        if let Method::Modal { delayed: true, .. } = method {
            let (derivation, statement) =
                translate::delay(&mut self.store, &tree).map_err(|obstacle| self.obstacle(obstacle, span))?;
            let delayed = self.keep_typing(derivation, statement, span)?;
            tree = Tree::of(&mut self.store, &self.archive.typings, delayed).located(span)?;
        }
        let built = match method {
            Method::Simple => translate::simple(&mut self.store, &tree),
            Method::Modal { pair, .. } => {
                translate::modal(&mut self.store, &mut self.decider, &self.options.search, &tree, pair)
            }
        };
        built.map(|built| (tree.typing, built)).map_err(|obstacle| self.obstacle(obstacle, span))
    }

    /// Has the kernel check a derivation, and keep it under this statement with the term that it derives.
    pub fn keep_typing(
        &mut self,
        derivation: Derivation<LmRule>,
        statement: LmJudgement,
        span: Span,
    ) -> Result<Typing, Fault> {
        let mut recorded = Derivation::default();
        let proved = recorded.append(&mut self.store, derivation).located(span)?;
        let statement = LmJudgement { term: proved.judgement.term(), ..statement };
        self.conclude_lm(recorded, proved, statement).located(span)
    }

    fn point_at_step(&self, fault: Fault, (typing, step): Origin, label: &str) -> Fault {
        match self.typing_steps.get(&typing) {
            Some((source, spans)) => {
                self.point_at(fault, &Place { source: source.clone(), span: spans[step as usize] }, label)
            }
            None => fault,
        }
    }

    /// Says what makes a typing classical, if that is why its pair is not valid.
    fn blame_control(&self, fault: Fault, method: &Method, tree: &Tree) -> Fault {
        match tree.nodes.iter().rfind(|node| node.rule == crate::calculus::LmRuleName::Mu) {
            _ if self.require_valid(method, Logic::Intuitionistic, fault.span).is_err() => fault,
            Some(node) => self.point_at_step(fault, node.origin, "this `mu` makes the typing classical"),
            None => fault.fact("note", "the typing is classical, since it has μ-variables"),
        }
    }

    fn obstacle(&self, obstacle: Obstacle, span: Span) -> Fault {
        let fragment = |found: String| {
            Fault::new(
                Code::TranslateFragment,
                span,
                format!("`simple` takes only `var`, `abs` and `app` at simple types, and this typing has {found}"),
            )
            .help("translate by a pair, such as (!?, ?) or (!, ?!), which takes quantifiers, control and data")
        };
        let generalisation =
            |message: String, cure: &str| Fault::new(Code::TranslateGeneralisation, span, message).help(cure);
        let (fault, origin) = match obstacle {
            Obstacle::Refused(refusal) => return Fault::refused(span, refusal),
            Obstacle::TypeNotSimple(ty) => {
                return fragment(ty.map_or("μ-variables".into(), |ty| format!("the type `{}`", self.show(ty, true))));
            }
            Obstacle::RuleNotSimple(origin, rule) => (fragment(format!("`{rule}`")), origin),
            Obstacle::Generalisation { origin, variable, start } => {
                let message = format!(
                    "`gen` of `{}` has no translation on this term, which is not an abstraction",
                    self.text(variable)
                );
                let fault = generalisation(
                    message,
                    "η-expand the term, so that `gen` meets a `λ`; or write `delayed` after the pair",
                );
                let reason = format!(
                    "LLa would give ∀X.δA*, not δ∀X.A*; and no subtyping leads there from `{}`",
                    self.show(start, true)
                );
                (fault.fact("because", reason), origin)
            }
            Obstacle::Meet(origin) => {
                let message = "`meet` has no translation on this term, which is not an abstraction".into();
                (generalisation(message, "η-expand the term, or derive both branches by `sub` from one type"), origin)
            }
            Obstacle::NotDelayable(origin, rule) => (
                generalisation(
                    format!("`delayed` does not take `{rule}`"),
                    "leave `delayed` out, and η-expand the terms that are generalised",
                ),
                origin,
            ),
            Obstacle::Subtyping(origin) => {
                let fault =
                    Fault::new(Code::SearchUnknown, span, "the search for a `sub` gave up on the translated types");
                (fault.help("raise `--search-steps`, or split the step in two"), origin)
            }
        };
        self.point_at_step(fault, origin, "this step")
    }
}
