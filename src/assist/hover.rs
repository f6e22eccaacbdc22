//! The goal at the cursor, and what the name under it stands for.

use super::Unsettled;
use super::document::Document;
use super::meaning::describe;
use super::probe::Probe;
use super::typed_step::StepStart;
use super::workspace::Workspace;
use crate::language::elaborate::Goal;
use crate::language::report::Status;
use crate::language::source::Span;
use crate::language::syntax::Token;

#[derive(Default)]
pub struct Hover {
    pub goal: Option<HoverGoal>,
    /// The declaration of the name under the cursor.
    pub meaning: Option<Shown>,
}

pub struct Shown {
    /// In the notation of the language.
    pub text: String,
    /// Inside a family, which pair it is for: `(γ, δ) = (!, ?!)`.
    pub pairs: Option<String>,
}

pub enum HoverGoal {
    /// What is to be proved before a step of a `proof`.
    Step(Shown),
    /// The judgement of a line of a `derivation`.
    Line(Shown),
}

pub fn hover(workspace: &Workspace, offset: u32) -> Result<Hover, Unsettled> {
    let document = workspace.document;
    let Some(item) = document.item_at(offset) else { return Ok(Hover::default()) };
    let word = document.word_at(offset);
    let before = document.pieces_in(Span { end: offset + 1, ..document.item_span(item) });
    let is_in_lines = before.iter().any(|piece| piece.token == Token::Derivation);
    let is_in_body = is_in_lines || before.iter().any(|piece| piece.token == Token::Proof);
    if word.is_none() && !is_in_body {
        return Ok(Hover::default());
    }
    let probe = Probe::trace(workspace, item);
    let goal = if !is_in_body {
        None
    } else if document.items[item].is_err() {
        StepStart::before(document, offset).and_then(|step| typed_goal(workspace, &step)).map(HoverGoal::Step)
    } else if is_in_lines {
        traced_goal(document, &probe, item, offset).map(HoverGoal::Line)
    } else {
        let in_use = || typed_goal(workspace, &StepStart::before(document, offset).filter(StepStart::is_in_use)?);
        traced_goal(document, &probe, item, offset).or_else(in_use).map(HoverGoal::Step)
    };
    let declaration = word.and_then(|word| probe.declaration(word));
    let lacks_goal = is_in_body && goal.is_none();
    let lacks_meaning = declaration.is_some_and(|declaration| declaration.status == Status::Unknown);
    if (lacks_goal || lacks_meaning) && probe.status() == Status::Unknown && workspace.effort.next().is_some() {
        return Err(Unsettled);
    }
    let aftermath = &probe.aftermath;
    let meaning = declaration.map(|declaration| Shown {
        text: describe(aftermath, declaration),
        pairs: aftermath.pairs().filter(|_| !aftermath.is_outside_families(declaration)),
    });
    Ok(Hover { goal, meaning })
}

fn show(probe: &Probe, goal: &Goal) -> Shown {
    Shown { text: probe.aftermath.show_goal(goal), pairs: probe.aftermath.pairs() }
}

/// In a proof that cannot be checked as it stands.
fn typed_goal(workspace: &Workspace, step: &StepStart) -> Option<Shown> {
    let (probe, goal) = step.goal(workspace)?;
    Some(show(&probe, &goal))
}

/// Between two steps, the goal is that of the second.
fn traced_goal(document: &Document, probe: &Probe, item: usize, offset: u32) -> Option<Shown> {
    let goal = probe.goal_at(offset).or_else(|| probe.goal_at(next_step(document, item, offset)?))?;
    Some(show(probe, goal))
}

fn next_step(document: &Document, item: usize, offset: u32) -> Option<u32> {
    let start = document.word_at(offset).map_or(offset, |word| word.span.start);
    let mut rest = document.pieces_in(Span { start, ..document.item_span(item) }).iter();
    let first = rest.find(|piece| !matches!(piece.token, Token::Semicolon | Token::OpenBrace | Token::Proof))?;
    Some(first.span.start)
}
