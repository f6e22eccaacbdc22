//! Gives each token its role, from the tree of its item.

use super::brackets::paint_brackets;
use super::logic::Vocabulary;
use super::piece::{Piece, Role};
use crate::calculus::Names;
use crate::calculus::expression::System;
use crate::language::source::Span;
use crate::language::syntax::ast::{
    Block, Body, Claim, Conversion, Dynamic, Ident, Import, Item, ItemKind, Judgement, WrittenStep,
};
use crate::language::syntax::ast::{Calc, For, PairRange, Rule, RuleReadings, Use};
use crate::language::syntax::ast::{LlaStep, LmStep, Process, ProcessKind, Scheme, Sequent, Spanned, Statement};
use crate::language::syntax::{Parsed, Token, Tokens, heading};
use crate::memory::deeper;

/// All the tokens of a text, given its items.
pub fn pieces(text: &str, items: &[Parsed], names: &mut Names) -> Vec<Piece> {
    let mut tokens = Tokens::new(text);
    let mut painter = Painter { pieces: Vec::new(), vocabulary: Vocabulary::default() };
    while let Some((token, span)) = tokens.next(names) {
        painter.pieces.push(Piece { token, span, role: Role::Plain });
    }
    for item in items.iter().flatten() {
        painter.item(item, names);
        paint_brackets(painter.within(item.span));
    }
    painter.pieces
}

/// Paints a whole expression at once, and then the few parts of it that have another role.
struct Painter {
    pieces: Vec<Piece>,
    vocabulary: Vocabulary,
}

impl Painter {
    fn within(&mut self, span: Span) -> &mut [Piece] {
        let rest = self.starting_at(span.start);
        let count = rest.iter().take_while(|piece| piece.span.start < span.end).count();
        &mut rest[..count]
    }

    fn starting_at(&mut self, offset: u32) -> &mut [Piece] {
        let first = self.pieces.partition_point(|piece| piece.span.start < offset);
        &mut self.pieces[first..]
    }

    fn paint(&mut self, role: Role, spans: impl IntoIterator<Item = Span>) {
        for span in spans {
            for piece in self.within(span) {
                piece.role = role;
            }
        }
    }

    fn names<'i>(&mut self, role: Role, idents: impl IntoIterator<Item = &'i Ident>) {
        self.paint(role, idents.into_iter().map(|ident| ident.span));
    }

    /// The names here that have no role yet are words of the language.
    fn keywords(&mut self, span: Span) {
        let unclaimed = |piece: &&mut Piece| piece.role == Role::Plain && matches!(piece.token, Token::Name(_));
        for piece in self.within(span).iter_mut().filter(unclaimed) {
            piece.role = Role::Keyword;
        }
    }

    fn item(&mut self, item: &Item, names: &Names) {
        let (keyword, declared) = heading(item);
        let role = match keyword {
            Token::Atom | Token::Formula | Token::Context => Role::Formula,
            Token::Type => Role::Type,
            Token::Term => Role::Term,
            Token::Modality => Role::Pair,
            _ => Role::Item,
        };
        self.names(role, declared);
        self.vocabulary.declare(keyword, declared);
        match &item.kind {
            ItemKind::Import(Import::File(_)) | ItemKind::Contexts(_) | ItemKind::EndFor => {}
            ItemKind::UnknownProcesses(_) => {}
            ItemKind::Atoms(declared, _) | ItemKind::TypeVariables(declared) => {
                self.names(role, declared.parameters.iter().flatten().flat_map(|parameters| &parameters.names));
            }
            ItemKind::UnknownTerms(declared) => {
                for parameters in declared.parameters.iter().flatten() {
                    self.names(role, parameters.names.iter().chain(&parameters.after_bar));
                }
            }
            ItemKind::Rule(readings) => self.readings(readings, names),
            ItemKind::Calc(calc) => self.calc(calc),
            ItemKind::For(family) => self.family(family),
            ItemKind::Import(Import::Bundled(module)) => {
                // All but the word `import`.
                for piece in self.within(item.span.to(module.span)).iter_mut().skip(1) {
                    piece.role = Role::Module;
                }
            }
            ItemKind::Formula(definition) | ItemKind::Type(definition) => {
                self.names(role, &definition.parameters);
                self.paint(role, [definition.body.span]);
            }
            ItemKind::Term(_, Spanned { span, .. }) | ItemKind::Modality(_, Spanned { span, .. }) => {
                self.paint(role, [*span]);
            }
            ItemKind::Process(definition) => self.process(&definition.body),
            ItemKind::Theorem(theorem) => self.statement(theorem, Self::lla_step, Self::sequent),
            ItemKind::Typing(typing) => self.statement(typing, Self::lm_step, Self::judgement),
            ItemKind::Translate(conversion) | ItemKind::Reflect(conversion) => self.conversion(conversion),
            ItemKind::Check { claim, .. } => {
                self.claim(&claim.kind);
                self.keywords(item.span);
            }
        }
    }

    fn readings(&mut self, readings: &RuleReadings, names: &Names) {
        match readings {
            RuleReadings::Lla(rule) => self.rule(rule, Role::Formula, Self::lla_step, Self::sequent),
            RuleReadings::Lm(rule) => self.rule(rule, Role::Type, Self::lm_step, Self::judgement),
            RuleReadings::Both(rules) => match self.vocabulary.logic_of(&rules.1, names) {
                System::Lla => self.rule(&rules.0, Role::Formula, Self::lla_step, Self::sequent),
                System::Lm => self.rule(&rules.1, Role::Type, Self::lm_step, Self::judgement),
            },
        }
    }

    fn rule<S: WrittenStep, J>(
        &mut self,
        rule: &Rule<S, J>,
        atoms: Role,
        step: fn(&mut Self, &S),
        judgement: fn(&mut Self, &J),
    ) {
        for premise in &rule.premises {
            judgement(self, premise);
        }
        self.names(atoms, &rule.fresh);
        // The word `fresh` follows the last of them.
        if let Some(last) = rule.fresh.last()
            && let Some(word) = self.starting_at(last.span.end).first_mut()
        {
            word.role = Role::Keyword;
        }
        self.statement(&rule.statement, step, judgement);
    }

    fn calc(&mut self, calc: &Calc) {
        for side in calc.hypotheses.iter().flat_map(|hypothesis| &hypothesis.sides) {
            self.process(side);
        }
        self.process(&calc.start);
        for step in &calc.steps {
            self.process(&step.kind.end);
            self.names(Role::Item, &step.kind.cited);
        }
    }

    fn family(&mut self, family: &For) {
        self.names(Role::Pair, &family.words);
        match &family.range.kind {
            PairRange::Listed(pairs) => self.paint(Role::Pair, pairs.iter().map(|pair| pair.span)),
            PairRange::Valid { .. } => self.keywords(family.range.span),
        }
    }

    fn citation(&mut self, citation: &Use, atoms: Role) {
        self.names(Role::Item, [&citation.name]);
        for given in &citation.given {
            self.names(atoms, given.parameter.iter().chain([&given.atom]));
            self.paint(atoms, [given.value.span]);
        }
    }

    fn conversion(&mut self, conversion: &Conversion) {
        self.names(Role::Item, [&conversion.source]);
        if let Scheme::Modal { pair, .. } = &conversion.scheme.kind {
            self.paint(Role::Pair, [pair.span]);
        }
        self.keywords(conversion.scheme.span);
    }

    fn claim(&mut self, claim: &Claim) {
        match claim {
            Claim::Congruent(p, q)
            | Claim::Dynamic(Dynamic::Reduces { from: p, to: q, .. } | Dynamic::Bisimilar(p, q)) => {
                self.process(p);
                self.process(q);
            }
            Claim::Sigma(m, n) => self.paint(Role::Term, [m.span, n.span]),
            Claim::Valid(_, pair) => self.paint(Role::Pair, [pair.span]),
            Claim::Subtype { system, below, above } => {
                self.paint(
                    match system {
                        System::Lla => Role::Formula,
                        System::Lm => Role::Type,
                    },
                    [below.span, above.span],
                );
            }
            Claim::Dynamic(Dynamic::Terminates(process)) => self.process(process),
            Claim::Dynamic(Dynamic::Must(process, channel)) => {
                self.process(process);
                self.names(Role::Process, [channel]);
            }
            Claim::Dynamic(Dynamic::Evaluates { term, pair, result }) => {
                self.paint(Role::Term, [term.span, result.span]);
                self.paint(Role::Pair, [pair.span]);
            }
            Claim::Dynamic(Dynamic::Simulates(term, pair)) => {
                self.paint(Role::Term, [term.span]);
                self.paint(Role::Pair, [pair.span]);
            }
            Claim::Dynamic(Dynamic::SimulatesSimple(typing)) => self.names(Role::Item, [typing]),
        }
    }

    fn process(&mut self, whole: &Process) {
        self.paint(Role::Process, [whole.span]);
        let mut pending = vec![whole];
        while let Some(process) = pending.pop() {
            match &process.kind {
                ProcessKind::Parallel(parts) | ProcessKind::Choice(parts) => pending.extend(parts),
                ProcessKind::Guarded(_, body) | ProcessKind::Renamed(body, _) => pending.push(body),
                ProcessKind::Call(name, _) | ProcessKind::Unknown(name) => self.names(Role::Item, [name]),
                ProcessKind::Translation(parts) => {
                    let (term, pair, _channel) = &**parts;
                    self.paint(Role::Term, [term.span]);
                    self.paint(Role::Pair, [pair.span]);
                }
                ProcessKind::Inaction | ProcessKind::Equator(..) | ProcessKind::Send(..) => {}
            }
        }
    }

    fn sequent(&mut self, sequent: &Sequent) {
        if let Some(process) = &sequent.process {
            self.process(process);
        }
        self.paint(Role::Formula, sequent.entries.iter().map(|entry| entry.formula.span));
    }

    fn judgement(&mut self, judgement: &Judgement) {
        for (variable, ty) in judgement.hypotheses.iter().chain(&judgement.continuations) {
            // A context has no type, and is in the name space of formulas.
            self.names(if ty.is_some() { Role::Term } else { Role::Formula }, [variable]);
            self.paint(Role::Type, ty.iter().map(|ty| ty.span));
        }
        self.paint(Role::Term, [judgement.term.span]);
        self.paint(Role::Type, [judgement.ty.span]);
    }

    fn statement<S: WrittenStep, J>(
        &mut self,
        statement: &Statement<S, J>,
        step: fn(&mut Self, &S),
        judgement: fn(&mut Self, &J),
    ) {
        judgement(self, &statement.judgement);
        match &statement.body {
            Body::Proof(block) => self.block(block, step),
            Body::Derivation(lines) => {
                for line in &lines.kind {
                    judgement(self, &line.judgement);
                    self.paint(Role::Rule, [line.rule.span]);
                    self.names(Role::Item, &line.lemma);
                }
            }
        }
    }

    fn block<S>(&mut self, block: &Block<S>, paint_step: fn(&mut Self, &S)) {
        deeper(|| {
            for step in &block.steps {
                if let Some(first) = self.starting_at(step.span.start).first_mut() {
                    first.role = Role::Rule;
                }
                paint_step(self, &step.kind);
            }
            for branch in &block.branches {
                self.block(branch, paint_step);
            }
        });
    }

    fn lla_step(&mut self, step: &LlaStep) {
        match step {
            LlaStep::Cut(_, formula) | LlaStep::Exists(_, formula) | LlaStep::Sub(_, formula) => {
                self.paint(Role::Formula, [formula.span]);
            }
            LlaStep::Forall(_, eigenvariable) => self.names(Role::Formula, eigenvariable),
            LlaStep::Use(citation) => self.citation(citation, Role::Formula),
            LlaStep::Show(sequent) => self.sequent(sequent),
            LlaStep::Ax(..)
            | LlaStep::Tensor(_)
            | LlaStep::Par(_)
            | LlaStep::Modal(..)
            | LlaStep::Protocol(_)
            | LlaStep::Weaken(_)
            | LlaStep::Contract(..)
            | LlaStep::Choose(..)
            | LlaStep::With(_)
            | LlaStep::Meet(_)
            | LlaStep::Fold(_)
            | LlaStep::Premise(_)
            | LlaStep::Auto
            | LlaStep::Todo => {}
        }
    }

    fn lm_step(&mut self, step: &LmStep) {
        match step {
            LmStep::App(ty) | LmStep::Let(ty) | LmStep::Case(ty) | LmStep::Sub(ty) | LmStep::Unfold(ty) => {
                self.paint(Role::Type, [ty.span]);
            }
            LmStep::Inst(types) => self.paint(Role::Type, types.iter().map(|ty| ty.span)),
            LmStep::Gen(eigenvariable) => self.names(Role::Type, eigenvariable),
            LmStep::Use(citation) => self.citation(citation, Role::Type),
            LmStep::Show(judgement) => self.judgement(judgement),
            LmStep::Var
            | LmStep::Abs
            | LmStep::Mu
            | LmStep::Pair
            | LmStep::Inject(_)
            | LmStep::Meet
            | LmStep::Fold
            | LmStep::Premise(_)
            | LmStep::Infer
            | LmStep::Todo => {}
        }
    }
}
