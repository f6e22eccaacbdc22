//! What a declared name stands for, in the notation of the language.

use super::workspace::Aftermath;
use crate::calculus::Names;
use crate::calculus::print::Printer;
use crate::kernel::{Calculated, Judgement, Rule, Store};
use crate::language::environment::{Declaration, Meaning, RuleInfo, Space};
use crate::language::syntax::{Token, Tokens};

pub fn describe(aftermath: &Aftermath, declaration: &Declaration) -> String {
    let name = aftermath.names().text(declaration.name);
    let keyword = keyword(declaration.space);
    let store = aftermath.store();
    let mut printer = aftermath.printer();
    match &declaration.meaning {
        Meaning::Missing => format!("{name} -- did not check"),
        Meaning::Atom(atom) if declaration.space == Space::Formula => format!("atom {name} : {}", atom.arity),
        Meaning::Atom(_) => format!("type {name}"),
        Meaning::Family(family) if declaration.space == Space::Formula => {
            format!("atom {}) : {}", as_written(declaration, Token::CloseParen), family.atom.arity)
        }
        Meaning::Family(_) => format!("type {})", as_written(declaration, Token::CloseParen)),
        Meaning::Context => format!("context {name}"),
        Meaning::Unknown(unknown) => format!("{keyword} {}", printer.declaration(*unknown)),
        Meaning::Theorem(theorem) => match theorem.process {
            Some(process) if theorem.has_channels => {
                format!("theorem {name} : {}", printer.judgement(process, &theorem.entries))
            }
            Some(_) | None => format!("theorem {name} : {}", printer.sequent_as_written(&theorem.entries)),
        },
        Meaning::Typing(typing) => format!("typing {name} : {}", printer.typing(&typing.statement)),
        Meaning::Rule(info) => format!("rule {name} : {}", rule(&mut printer, store, info)),
        Meaning::LmRule(info) => {
            format!("rule {name} : {}", printer.lm_rule(store.lm_premises(info.schema), &info.conclusion))
        }
        Meaning::Calc(own) => format!("calc {name} : {}", calculation(&mut printer, store.calculation(*own))),
        Meaning::Word(word) => match &**word {
            Ok(word) => format!("[{name}] = [{}]", printer.word(word)),
            Err(_) => format!("{name} -- there is none: neither word is a suffix of the other"),
        },
        Meaning::Template(_) | Meaning::Term(_) | Meaning::Process(_) | Meaning::Modality(_) => {
            format!("{keyword} {}", as_written(declaration, Token::Semicolon))
        }
    }
}

/// It has no processes if it has no channels, or if that of its conclusion is not known yet.
fn rule(printer: &mut Printer, store: &Store, info: &RuleInfo<Rule>) -> String {
    let premises = store.premises(info.schema);
    if info.has_channels && info.has_process {
        return printer.rule(premises, &info.conclusion);
    }
    let sequent = |printer: &mut Printer, judgement: &Judgement| printer.sequent_as_written(&judgement.entries);
    printer.rule_with(premises, &info.conclusion, sequent)
}

/// Its hypotheses, and its two ends. A chain with a reduction is no equation, so it keeps its steps.
fn calculation(printer: &mut Printer, calculated: &Calculated) -> String {
    const MOST_STEPS: usize = 20;
    let mut text = String::new();
    for &hypothesis in &calculated.hypotheses {
        text += &format!("from {} ", printer.fact(hypothesis));
    }
    if !text.is_empty() {
        text += "to ";
    }
    let chain = Calculated { hypotheses: Vec::new(), ..calculated.clone() };
    let steps = chain.equation().map_or(chain.steps, |equation| vec![equation]);
    for (position, step) in steps.iter().enumerate() {
        match position {
            0 => text += &printer.fact(*step),
            MOST_STEPS => return text + " …",
            _ => text += &format!(" {} {}", printer.relation(step.relation), printer.process(step.sides[1])),
        }
    }
    text
}

/// That of an abbreviation or an unknown.
fn keyword(space: Space) -> &'static str {
    match space {
        Space::Formula => "formula",
        Space::Type => "type",
        Space::Term => "term",
        Space::Process => "process",
        Space::Modality => "modality",
    }
}

/// A declaration from its name up to the first `end`.
fn as_written(declaration: &Declaration, end: Token) -> String {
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
        if token == end {
            return before.into();
        }
        count += 1;
    }
    text.into()
}
