//! `pieq modal`

use super::argument::{self, checker_in};
use super::{Console, Exit, Failure};
use crate::calculus::print::Printer;
use crate::kernel::{Logic, Modality, Pair, dual_word};
use crate::language::elaborate::{Method, Options, explain_invalid};
use crate::language::source::Span;

/// Say whether and why a pair is valid, and give its strategy and its translation table
#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if the pair is valid for some logic, 1 if for none.\n\nExample:\n  pieq modal '(!, ?!)'\n  pieq modal milner"
)]
pub struct Args {
    /// A pair such as '(!, ?!)', or lkt, lkq, milner, linear_lkq or eager
    pair: String,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let mut checker = checker_in(None, Options::default(), console)?;
    let Method::Modal { pair, delayed: false } = argument::method(&mut checker, console, &args.pair)? else {
        return Err(Failure::Usage("`pieq modal` takes a pair, such as '(!, ?!)'".into()));
    };
    let mut printer = Printer::new(&checker.store, &checker.names);
    let mut rows = vec![("pair", printer.pair(&pair))];
    let reasons = [
        (
            Logic::Intuitionistic,
            "intuitionistic",
            "γ starts with `!`, one word is a suffix of the other, and δ may stand beside both protocols",
        ),
        (Logic::Classical, "classical", "δ starts with `?`, so a continuation can be copied and discarded"),
    ];
    for (logic, name, reason) in reasons {
        let verdict =
            pair.validity(logic).map_err(|invalid| explain_invalid(&mut printer, &pair, invalid, Span::default()));
        let refusal = |fault: crate::language::report::Fault| {
            let condition = fault.message.split_once(": ").map_or("", |(_, condition)| condition);
            format!(
                "not valid: {condition}\nwould fail: {}\ncure: {}",
                fault.facts[0].1,
                fault.help.as_deref().unwrap_or_default()
            )
        };
        rows.push((name, verdict.map_or_else(refusal, |()| format!("valid: {reason}"))));
    }
    let complements = pair.complements().ok().filter(|_| pair.validity(Logic::Intuitionistic).is_ok());
    if let Some((gamma_prime, delta_prime)) = complements {
        let strategy = match (gamma_prime, delta_prime) {
            ([], []) => "call-by-value, with a function and its argument run in parallel (γ = δ)",
            ([], _) => "call-by-name (δ is a suffix of γ)",
            _ => "call-by-value, argument first (γ is a suffix of δ)",
        };
        let gamma = printer.word(&pair.gamma);
        let delta = printer.word(&pair.delta);
        let types = format!(
            "(A → B)* = {gamma}A* ⊸ {delta}B*\n(A × B)* = {gamma}A* ⊗ {gamma}B*\n(A + B)* = ↑{gamma}A* ⊕ ↑{gamma}B*"
        );
        let sequent = format!("{}Γ*^⊥, u : {delta}A*, {delta}Δ*", printer.word(&dual_word(&pair.gamma)));
        let terms =
            table(&pair, gamma_prime, delta_prime).map(|(term, process)| format!("⟦{term}⟧u = {process}")).join("\n");
        rows.extend([("strategy", strategy.into()), ("types", types), ("sequent", sequent), ("terms", terms)]);
    }
    console
        .print(console.style.table(&rows.into_iter().map(|(name, value)| (name.into(), value)).collect::<Vec<_>>()))?;
    complements.map(drop).ok_or(Failure::NotOk)
}

/// The prefixes of `ζu(x⃗)`, for a word that is not empty. The last has no objects yet.
fn prefixes(word: &[Modality], subject: &str) -> String {
    let channel = |position: usize| if position == 0 { subject.to_string() } else { format!("{subject}{position}") };
    let prefix = |(position, modality): (usize, &Modality)| {
        let head = format!("{}{}", ["!", "'", "", "'"][*modality as usize], channel(position));
        if position + 1 == word.len() { head } else { format!("{head}({}).", channel(position + 1)) }
    };
    word.iter().enumerate().map(prefix).collect()
}

/// `ζu⟨x y⟩`
fn send(word: &[Modality], subject: &str, objects: &[&str]) -> String {
    if word.last().is_some_and(|last| last.action().output) {
        return format!("{}⟨{}⟩", prefixes(word, subject), objects.join(" "));
    }
    let copies: Vec<_> = objects.iter().map(|object| format!("{object}'")).collect();
    let equators: Vec<_> = objects.iter().zip(&copies).map(|(object, copy)| format!("{object} = {copy}")).collect();
    let body = if objects.len() == 1 { equators.concat() } else { format!("({})", equators.join(" | ")) };
    format!("{}({}).{body}", prefixes(word, subject), copies.join(" "))
}

/// The clauses of the translation, with `⟦M⟧v` for that of a subterm. A test holds them to the kernel's.
fn table(Pair { delta, .. }: &Pair, gamma_prime: &[Modality], delta_prime: &[Modality]) -> [(&'static str, String); 8] {
    let callee = dual_word(delta);
    let receiver = dual_word(gamma_prime);
    let serve = |word: &[Modality], channel: &str, term: &str| match word {
        [] => format!("⟦{term}⟧{channel}"),
        _ => format!("{}(w).⟦{term}⟧w", prefixes(word, channel)),
    };
    let after = |term: &str, word: &[Modality], objects: &str, rest: String| {
        format!("(νv)(⟦{term}⟧v | {}({objects}).{rest})", prefixes(word, "v"))
    };
    let call = |argument| format!("(νv)(⟦M⟧v | {})", send(&callee, "v", &[argument, "u"]));
    let result = prefixes(delta, "u");
    let (variable, application, pair, injection) = match (gamma_prime, delta_prime) {
        ([], _) => (
            if delta_prime.is_empty() { "u = x".into() } else { send(&dual_word(delta_prime), "x", &["u"]) },
            format!("(νz)({} | {})", call("z"), serve(delta_prime, "z", "N")),
            format!("{result}(x y).({} | {})", serve(delta_prime, "x", "M"), serve(delta_prime, "y", "N")),
            format!("{result}(a b).{}", serve(&[&[Modality::Up], delta_prime].concat(), "a", "M")),
        ),
        _ => (
            send(gamma_prime, "u", &["x"]),
            format!("(νz)({}(x).{} | ⟦N⟧z)", prefixes(&receiver, "z"), call("x")),
            after("M", &receiver, "x", after("N", &receiver, "y", send(delta, "u", &["x", "y"]))),
            after("M", &receiver, "x", format!("{result}(a b).'a⟨x⟩")),
        ),
    };
    [
        ("x", variable),
        ("λx. M", format!("{result}(x v).⟦M⟧v")),
        ("M N", application),
        ("μu[b] M", "⟦M⟧b".into()),
        ("(M, N)", pair),
        ("let x, y = M in N", after("M", &callee, "x y", "⟦N⟧u".into())),
        ("inl M", injection),
        ("case M of { inl x → N | inr y → P }", after("M", &callee, "a b", "(a(x).⟦N⟧u + b(y).⟦P⟧u)".into())),
    ]
}
