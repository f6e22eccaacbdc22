//! The explicit steps that stand for an `auto` or an `infer`.

use super::Elaborator;
use crate::calculus::Derivation;
use crate::calculus::expression::channels_of;
use crate::calculus::print::Charset;
use crate::kernel::{Entry, LmJudgement, LmRule, Rule};
use crate::language::script::{Writer, needs_lines};
use crate::language::source::{Source, Span};
use crate::language::syntax::Token;
use crate::language::syntax::Tokens;

const TOO_LARGE: &str = "its steps are too many to write out; `pieq prove` writes the parts that repeat as lemmas";
const NO_STEPS: &str = "only a `derivation` can write this out, and one cannot stand inside another proof";

/// Writes in the characters that the source is written in.
pub fn writer<'w>(elaborator: &'w mut Elaborator) -> Writer<'w> {
    let source = &elaborator.source.text;
    Writer {
        store: elaborator.store,
        names: elaborator.names,
        source,
        notation: [elaborator.environment.notation(), &elaborator.findings.notation],
        eigenvariables: &elaborator.eigenvariables,
        charset: if source.is_ascii() { Charset::Ascii } else { Charset::Unicode },
        lemmas: Default::default(),
    }
}

/// Records the text that may replace the `auto` at `span`, which has found this derivation of its goal.
pub fn expand_auto(elaborator: &mut Elaborator, goal: &[Entry], derivation: &Derivation<Rule>, span: Span) {
    let has_channels = channels_of(goal).all(|channel| channel.number().is_some());
    let entries: Vec<_> =
        goal.iter().filter(|entry| elaborator.store.as_context(entry.formula).is_none()).cloned().collect();
    if let Some(indent) = indent_at(elaborator.source, span)
        && has_channels
        && !needs_lines(&entries, derivation)
    {
        return match writer(elaborator).steps(goal, derivation) {
            Ok(steps) => replace(elaborator, span, steps.text(indent)),
            Err(_) => leave(elaborator, TOO_LARGE),
        };
    }
    let Some(body) = whole_body(elaborator.source, span) else { return leave(elaborator, NO_STEPS) };
    let Ok([declarations, lines]) = writer(elaborator).lines(goal, derivation, has_channels) else {
        return leave(elaborator, TOO_LARGE);
    };
    if !declarations.is_empty() {
        let start = theorem_start(elaborator, span);
        replace(elaborator, start, declarations);
    }
    replace(elaborator, body, lines);
}

/// Likewise for `infer`.
pub fn expand_infer(elaborator: &mut Elaborator, goal: &LmJudgement, derivation: &Derivation<LmRule>, span: Span) {
    let Some(indent) = indent_at(elaborator.source, span) else { return leave(elaborator, "it is the rule of a line") };
    match writer(elaborator).typing_steps(goal, derivation) {
        Ok(steps) => replace(elaborator, span, steps.text(indent)),
        Err(_) => leave(elaborator, "its types are too large to write out"),
    }
}

fn replace(elaborator: &mut Elaborator, span: Span, text: String) {
    let at = elaborator.source.position(span.start);
    elaborator.findings.detail(format!("at {}:{}", at.line, at.column), text.trim_end());
    elaborator.findings.expansions.push((span, text));
}

fn leave(elaborator: &mut Elaborator, why: &str) {
    elaborator.findings.detail("not expanded", why);
}

/// The indentation for more lines of a step, or `None` if it is the rule of a line.
fn indent_at(source: &Source, span: Span) -> Option<usize> {
    let before = &source.text[..span.start as usize];
    if before.trim_end().ends_with("by") {
        return None;
    }
    let line = &before[source.line_range(source.line(span.start)).start..];
    let spaces = line.len() - line.trim_start().len();
    Some(if spaces == line.len() { spaces } else { spaces + 2 })
}

/// From `proof` to `qed`, if this step is all that stands between them.
fn whole_body(source: &Source, span: Span) -> Option<Span> {
    let before = source.text[..span.start as usize].trim_end().strip_suffix("proof")?;
    let rest = source.text[span.end as usize..].trim_start_matches(|c: char| c.is_whitespace() || c == ';');
    let after = rest.strip_prefix("qed")?;
    Some(Span::from(before.len()..source.text.len() - after.len()))
}

/// The empty span before the theorem or the rule that a step is in.
fn theorem_start(elaborator: &mut Elaborator, step: Span) -> Span {
    let mut tokens = Tokens::new(&elaborator.source.text[..step.start as usize]);
    let mut start = 0;
    while let Some((token, span)) = tokens.next(elaborator.names) {
        if matches!(token, Token::Theorem | Token::Rule) {
            start = span.start;
        }
    }
    Span { start, end: start }
}
