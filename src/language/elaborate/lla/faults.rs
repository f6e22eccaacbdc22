//! The reports on the side conditions that steps and lines share.

use super::statement::PlacedEntry;
use crate::calculus::expression::System;
use crate::calculus::{RuleName, admits, rules_for};
use crate::kernel::{Atom, Connective, Context, ContextKind, Entry, Formula, Modality, Shape};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::matching::contrast;
use crate::language::report::{Code, Fault, alternatives};
use crate::language::source::Span;

/// An entry, without its channels if they are made up.
pub fn show_entry(elaborator: &Elaborator, entry: &Entry) -> String {
    let is_made_up = entry.channels.front().is_some_and(|channel| channel.number().is_none());
    let mut printer = elaborator.printer().cut_at(120);
    if is_made_up { printer.formula(entry.formula) } else { printer.entry(entry) }
}

/// The formulas that a rule makes.
fn form_for(rule: RuleName) -> &'static str {
    use RuleName::*;
    match rule {
        Tensor => "a `⊗`",
        Par => "a `⅋` or a `⊸`",
        Up => "a `↑`",
        Down => "a `↓`",
        Promote => "a `!`",
        Derelict | Weaken | Contract => "a `?`",
        Forall => "a `∀`",
        Exists => "an `∃`",
        Left | Right => "`↑… ⊕ ↑…` or a `∨`",
        With => "`↓… & ↓…`",
        Meet => "a `∧`",
        Fold => "a `μ` or a `ν`",
        Protocol => "a formula that starts with its word",
        Ax | Cut | Sub | Use | Premise | Auto | Todo | Show | Exchange | Congr | Rename => "any formula",
    }
}

pub fn wrong_shape(elaborator: &Elaborator, rule: RuleName, span: Span, placed: &PlacedEntry) -> Fault {
    let formula = placed.entry.formula;
    if elaborator.store.as_context(formula).is_some() {
        return opens_context(elaborator, rule, span, placed);
    }
    let fitting = rules_for(elaborator.store, formula);
    let is_additive = matches!(elaborator.store.shape(formula), Shape::Binary(Connective::Plus | Connective::With, ..));
    let cure = if is_additive && fitting == [RuleName::Ax] {
        "the additives have rules only on `↑A ⊕ ↑B` and `↓A & ↓B`: guard both parts".into()
    } else {
        format!("the rule for this formula is {}", alternatives(fitting.iter().map(|rule| format!("`{rule}`"))))
    };
    let message = format!("`{rule}` needs {}, and finds `{}`", form_for(rule), show_entry(elaborator, &placed.entry));
    Fault::new(Code::LlaShape, span, message).label(placed.origin, "the entry comes from here").help(cure)
}

fn opens_context(elaborator: &Elaborator, rule: RuleName, span: Span, placed: &PlacedEntry) -> Fault {
    let context = show_entry(elaborator, &placed.entry);
    let (message, cure) = if rule == RuleName::Weaken {
        (
            format!("`{context}` may have entries that are no `?`, so `weaken` cannot take it"),
            "write it with a `?`, throughout the rule",
        )
    } else {
        (
            format!("`{context}` is a context, and `{rule}` acts on one entry"),
            "no rule opens a context: state the entry beside it",
        )
    };
    Fault::new(Code::LlaShape, span, message).label(placed.origin, "the context comes from here").help(cure)
}

/// Both premises of a rule that shares its context out have this context, which is no `?Γ`.
pub fn cure_for_shared_context(elaborator: &Elaborator, context: Context) -> String {
    let name = elaborator.text(context.name);
    format!(
        "only `?` entries can be copied: write `?{name}` throughout the rule, or give each premise a context of its own"
    )
}

/// `obstacle` may not stand beside the rule for `modality`, which is `!` or `↓`.
pub fn wrong_context(
    elaborator: &Elaborator,
    rule: RuleName,
    modality: Modality,
    span: Span,
    obstacle: &PlacedEntry,
) -> Fault {
    let (wanted, reason) = if modality == Modality::Bang {
        ("a `?`", "a server may run any number of times, and only a `?` may be used so")
    } else {
        ("a `↑` or a `?`", "an input blocks all that is under it, and only outputs may be kept waiting")
    };
    let entry = show_entry(elaborator, &obstacle.entry);
    if let Some(context) = elaborator.store.as_context(obstacle.entry.formula) {
        let written =
            format!("{}{}", if modality == Modality::Bang { "?" } else { "↑" }, elaborator.text(context.name));
        let message = format!("`{rule}` needs every other entry to be {wanted}, and those of `{entry}` need not be");
        return Fault::new(Code::LlaContext, span, message)
            .label(obstacle.origin, "that context comes from here")
            .fact("because", reason)
            .help(format!("write `{written}` throughout the rule"));
    }
    Fault::new(Code::LlaContext, span, format!("`{rule}` needs every other entry to be {wanted}, and `{entry}` is not"))
        .label(obstacle.origin, "that entry comes from here")
        .fact("because", reason)
        .help(format!("use `{rule}` nearer the conclusion, while that entry is still {wanted}; or make it one"))
}

pub fn not_dual(elaborator: &Elaborator, span: Span, [first, second]: [PlacedEntry; 2]) -> Fault {
    let fault = Fault::new(Code::LlaAxiom, span, "`ax` needs two entries with dual formulas")
        .label(first.origin, "the first comes from here")
        .label(second.origin, "the second comes from here")
        .help("link each entry to its dual; `^` goes through a formula by De Morgan's laws and keeps the order");
    let sides = [("dual of the first", first.entry.formula.dual()), ("second", second.entry.formula)];
    contrast(elaborator, System::Lla, fault, sides)
}

/// `by_what` is such as "at `ax`".
pub fn left_over(
    elaborator: &Elaborator,
    span: Span,
    by_what: &str,
    PlacedEntry { entry, origin }: &PlacedEntry,
) -> Fault {
    let cure = match entry.channels.front() {
        None => match elaborator.store.as_context(entry.formula) {
            Some(Context { name, kind: ContextKind::WhyNot }) => {
                format!("discard it first: `weaken {}`", elaborator.text(name))
            }
            Some(_) => {
                "only a `?Γ` may be discarded: pass this on to a premise, or to a rule that has a context".into()
            }
            None => "no step can name an entry of arity 0: use `auto` or a `derivation`".into(),
        },
        Some(&channel) if admits(elaborator.store, Modality::Bang, entry.formula) => {
            format!("discard it first: `weaken {}`", elaborator.printer().name(channel))
        }
        Some(_) => "only a `?` may be discarded: use this entry exactly once".into(),
    };
    Fault::new(Code::LlaUnused, span, format!("`{}` is left over {by_what}", show_entry(elaborator, entry)))
        .label(*origin, "it comes from here")
        .help(cure)
}

/// `origin` is the place of the entry that binds `variable`.
pub fn wrong_witness(elaborator: &Elaborator, span: Span, variable: Atom, witness: Formula, origin: Span) -> Fault {
    let name = elaborator.text(variable.name);
    let wanted = variable.arity;
    let found = elaborator.store.arity(witness);
    let shown = elaborator.show(System::Lla, witness);
    let cure = if wanted == 1 {
        "a modality has arity 1, so put one around the witness".into()
    } else {
        format!("choose a witness of arity {wanted}")
    };
    let message = format!("the witness `{shown}` has arity {found}, and `{name}` has arity {wanted}");
    Fault::new(Code::LlaWitness, span, message)
        .at(format!("arity {found}"))
        .label(origin, format!("`{name}` is bound with arity {wanted}"))
        .help(format!("{cure}, or bind it as `{name}:{found}`"))
}

pub fn not_generic(elaborator: &Elaborator, span: Span, atom: Atom, holder: &PlacedEntry) -> Fault {
    let name = elaborator.text(atom.name);
    let entry = show_entry(elaborator, &holder.entry);
    let message = format!("`{name}` is free in `{entry}`, so `forall` cannot generalise it");
    Fault::new(Code::LlaEigenvariable, span, message).label(holder.origin, "the entry comes from here")
}
