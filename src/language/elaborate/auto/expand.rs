//! The explicit steps that stand for an `auto` or an `infer`.

use crate::calculus::Derivation;
use crate::calculus::print::Charset;
use crate::kernel::{Entry, LmJudgement, LmRule, Rule};
use crate::language::elaborate::Checker;
use crate::language::script::{Writer, needs_lines};
use crate::language::source::Span;
use crate::language::syntax::{Token, Tokens};

const TOO_LARGE: &str = "its steps are too many to write out; `pieq prove` writes the parts that repeat as lemmas";
const NO_STEPS: &str = "only a `derivation` can write this out, and one cannot stand inside another proof";

impl Checker {
    /// Writes in the characters that the source is written in.
    pub(super) fn writer(&mut self) -> Writer<'_> {
        let source = &self.source.text;
        let notation = &self.namespace.notation;
        let charset = if source.is_ascii() { Charset::Ascii } else { Charset::Unicode };
        Writer {
            store: &mut self.store,
            names: &mut self.names,
            source,
            notation,
            eigenvariables: &self.item.eigenvariables,
            charset,
            lemmas: Default::default(),
        }
    }

    fn record_expansion(&mut self, span: Span, text: Result<String, &str>) {
        match text {
            Ok(text) => {
                let place = self.source.position(span.start);
                self.item.details.push((format!("at {}:{}", place.line, place.column), text.trim_end().into()));
                self.item.expansions.push((span, text));
            }
            Err(why) => self.item.details.push(("not expanded".into(), why.into())),
        }
    }

    /// The indentation for more lines of a step, or `None` if it is the rule of a line.
    fn indent_at(&self, span: Span) -> Option<usize> {
        let before = &self.source.text[..span.start as usize];
        let line = &before[self.source.line_range(self.source.line(span.start)).start..];
        let is_step = !before.trim_end().ends_with("by");
        let spaces = line.len() - line.trim_start().len();
        is_step.then_some(if spaces == line.len() { spaces } else { spaces + 2 })
    }

    /// From `proof` to `qed`, if this step is all that stands between them.
    fn whole_body(&self, span: Span) -> Option<Span> {
        let before = &self.source.text[..span.start as usize];
        let after = &self.source.text[span.end as usize..];
        let rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == ';').strip_prefix("qed")?;
        Some(Span::from(before.trim_end().strip_suffix("proof")?.len()..self.source.text.len() - rest.len()))
    }

    /// The empty span before the theorem that a step is in.
    fn theorem_start(&mut self, step: Span) -> Span {
        let mut tokens = Tokens::new(&self.source.text[..step.start as usize]);
        let keywords =
            std::iter::from_fn(|| tokens.next(&mut self.names)).filter(|&(token, _)| token == Token::Theorem);
        keywords.last().map_or(Span::default(), |(_, span)| Span { end: span.start, ..span })
    }

    pub(super) fn expand_auto(&mut self, goal: &[Entry], derivation: &Derivation<Rule>, span: Span) {
        let channels = goal.iter().flat_map(|entry| &entry.channels).all(|channel| channel.number().is_some());
        if let Some(indent) = self.indent_at(span).filter(|_| channels && !needs_lines(goal, derivation)) {
            let steps = self.writer().steps(goal, derivation);
            return self.record_expansion(span, steps.map(|block| block.text(indent)).or(Err(TOO_LARGE)));
        }
        let Some(body) = self.whole_body(span) else { return self.record_expansion(span, Err(NO_STEPS)) };
        let Ok([declarations, lines]) = self.writer().lines(goal, derivation, channels) else {
            return self.record_expansion(span, Err(TOO_LARGE));
        };
        if !declarations.is_empty() {
            let start = self.theorem_start(span);
            self.record_expansion(start, Ok(declarations));
        }
        self.record_expansion(body, Ok(lines));
    }

    pub(in crate::language::elaborate) fn expand_infer(
        &mut self,
        goal: &LmJudgement,
        derivation: &Derivation<LmRule>,
        span: Span,
    ) {
        let steps = self.indent_at(span).ok_or("it is the rule of a line").and_then(|indent| {
            self.writer()
                .typing_steps(goal, derivation)
                .map(|block| block.text(indent))
                .or(Err("its types are too large to write out"))
        });
        self.record_expansion(span, steps);
    }
}
