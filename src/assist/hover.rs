//! The goal at the cursor, and what the name under it stands for.

use super::Unsettled;
use super::document::Document;
use super::probe::Probe;
use super::typed_step::StepStart;
use super::workspace::{Aftermath, Workspace};
use crate::calculus::Names;
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::Status;
use crate::language::source::Span;
use crate::language::syntax::{Token, Tokens};

/// Both parts are in the notation of the language.
#[derive(Default)]
pub struct Hover {
    pub goal: Option<HoverGoal>,
    /// The declaration of the name under the cursor.
    pub meaning: Option<String>,
}

pub enum HoverGoal {
    /// What is to be proved before a step of a `proof`.
    Step(String),
    /// The judgement of a line of a `derivation`.
    Line(String),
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
        typed_goal(workspace, offset).map(HoverGoal::Step)
    } else if is_in_lines {
        traced_goal(document, &probe, item, offset).map(HoverGoal::Line)
    } else {
        traced_goal(document, &probe, item, offset).map(HoverGoal::Step)
    };
    let declaration = word.and_then(|word| probe.declaration(word));
    let lacks_goal = is_in_body && goal.is_none();
    let lacks_meaning = declaration.is_some_and(|declaration| declaration.status == Status::Unknown);
    if (lacks_goal || lacks_meaning) && probe.status() == Status::Unknown && workspace.effort.next().is_some() {
        return Err(Unsettled);
    }
    Ok(Hover { goal, meaning: declaration.map(|declaration| describe(&probe.aftermath, declaration)) })
}

/// In an item that does not parse.
fn typed_goal(workspace: &Workspace, offset: u32) -> Option<String> {
    let (probe, goal) = StepStart::before(workspace.document, offset)?.goal(workspace)?;
    Some(probe.aftermath.show_goal(&goal))
}

/// Between two steps, the goal is that of the second.
fn traced_goal(document: &Document, probe: &Probe, item: usize, offset: u32) -> Option<String> {
    let goal = probe.goal_at(offset).or_else(|| probe.goal_at(next_step(document, item, offset)?))?;
    Some(probe.aftermath.show_goal(goal))
}

fn next_step(document: &Document, item: usize, offset: u32) -> Option<u32> {
    let start = document.word_at(offset).map_or(offset, |word| word.span.start);
    let mut rest = document.pieces_in(Span { start, ..document.item_span(item) }).iter();
    let first = rest.find(|piece| !matches!(piece.token, Token::Semicolon | Token::OpenBrace | Token::Proof))?;
    Some(first.span.start)
}

fn describe(aftermath: &Aftermath, declaration: &Declaration) -> String {
    let name = aftermath.names().text(declaration.name);
    match &declaration.meaning {
        Meaning::Missing => format!("{name} -- did not check"),
        Meaning::Atom(atom) if declaration.space == Space::Formula => format!("atom {name} : {}", atom.arity),
        Meaning::Atom(_) => format!("type {name}"),
        Meaning::Theorem(theorem) => match theorem.process {
            Some(process) if theorem.has_channels => {
                format!("theorem {name} : {}", aftermath.printer().judgement(process, &theorem.entries))
            }
            Some(_) | None => format!("theorem {name} : {}", aftermath.show_sequent(&theorem.entries)),
        },
        Meaning::Typing(typing) => format!("typing {name} : {}", aftermath.printer().typing(&typing.statement)),
        Meaning::Template(_) | Meaning::Term(_) | Meaning::Process(_) | Meaning::Modality(_) => {
            format!("{} {}", abbreviation_keyword(declaration.space), as_written(declaration))
        }
        _ => todo!(),
    }
}

fn abbreviation_keyword(space: Space) -> &'static str {
    match space {
        Space::Formula => "formula",
        Space::Type => "type",
        Space::Term => "term",
        Space::Process => "process",
        Space::Modality => "modality",
    }
}

/// An abbreviation from its name to its `;`.
fn as_written(declaration: &Declaration) -> String {
    const MOST_TOKENS: usize = 500;
    let text = &declaration.place.source.text[declaration.place.span.start as usize..];
    let mut tokens = Tokens::new(text);
    let mut names = Names::default();
    let mut count = 0;
    while let Some((token, span)) = tokens.next(&mut names) {
        let before = &text[..span.start as usize];
        if count == MOST_TOKENS {
            return format!("{before}…");
        }
        if token == Token::Semicolon {
            return before.into();
        }
        count += 1;
    }
    text.into()
}
