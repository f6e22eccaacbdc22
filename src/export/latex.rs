//! A document for pdflatex, with `ebproof` trees or an `align*`. It is all ASCII, whatever letters the names have.

use super::chain::{Lead, Row, wrapped};
use super::figure::{Caption, Figure};
use super::layout::{Page, PlacedTree, fit};
use super::markup::{MathToken, serif_width, tokens};
use crate::calculus::Names;
use crate::memory::deeper;
use unicode_normalization::UnicodeNormalization;

/// The text of an A4 page, in hundredths of an em, less a margin for the error of the measure.
const PAGE: Page = Page { width: 4900, height: 6400, gap: 150, line_height: 130, bar_height: 40, measure: serif_width };

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=18mm]{geometry}
\usepackage{amsmath,amssymb,adjustbox,ebproof}

\providecommand\parr{\mathbin{\rotatebox[origin=c]{180}{\&}}}
\newcommand\rulename[1]{$\scriptstyle\mathsf{#1}$}
% A judgement on several lines.
\newcommand\stacked[1]{\begin{array}[b]{@{}c@{}}#1\end{array}}
% A letter that pdflatex lacks, by its Unicode number.
\newcommand\codepoint[1]{{\scriptstyle[\mathtt{#1}]}}
% Shrinks what is still too large for the page.
\newenvironment{fitted}
  {\begin{center}\small\begin{adjustbox}{max width=\linewidth,max totalheight=.9\textheight}}
  {\end{adjustbox}\end{center}}
";

#[rustfmt::skip]
const COMMANDS: &[(char, &str)] = &[
    ('⊢', r"\vdash"), ('⊗', r"\otimes"), ('⅋', r"\parr"), ('⊸', r"\multimap"), ('⊕', r"\oplus"), ('∧', r"\wedge"),
    ('∨', r"\vee"), ('∩', r"\cap"), ('×', r"\times"), ('→', r"\to"), ('∀', r"\forall"), ('∃', r"\exists"),
    ('↓', r"{\downarrow}"), ('↑', r"{\uparrow}"), ('⟨', r"\langle"), ('⟩', r"\rangle"), ('…', r"\dots"),
    ('|', r"\mid"), ('&', r"\mathbin{\&}"), ('!', "{!}"), ('?', "{?}"), ('{', r"\{"), ('}', r"\}"), ('_', r"\_"),
    ('\'', r"{}^\prime"), ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"),
    ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"),
    ('μ', r"\mu"), ('ν', r"\nu"), ('ξ', r"\xi"), ('π', r"\pi"), ('ρ', r"\rho"), ('σ', r"\sigma"), ('ς', r"\varsigma"),
    ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"),
    ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Θ', r"\Theta"),
    ('Λ', r"\Lambda"), ('Ξ', r"\Xi"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"),
    ('Ψ', r"\Psi"), ('Ω', r"\Omega"), ('ℓ', r"\ell"), ('ℕ', r"\mathbb{N}"), ('ℤ', r"\mathbb{Z}"), ('ℝ', r"\mathbb{R}"),
    ('≡', r"\equiv"), ('≅', r"\cong"), ('⟦', r"[\!["), ('⟧', r"]\!]"), ('*', r"{}^*"),
    ('𝔹', r"\mathbb{B}"), ('ß', r"\textit{\ss}"), ('ø', r"\textit{\o}"), ('æ', r"\textit{\ae}"), ('ł', r"\textit{\l}"),
];

#[rustfmt::skip]
const ACCENTS: &[(char, &str)] = &[
    ('\u{300}', "grave"), ('\u{301}', "acute"), ('\u{302}', "hat"), ('\u{303}', "tilde"), ('\u{306}', "breve"),
    ('\u{307}', "dot"), ('\u{308}', "ddot"), ('\u{30a}', "mathring"), ('\u{30c}', "check"),
];

/// The operators and relations.
const SPACED: &str = "⊢⊗⅋⊸⊕∧∨∩×→≡≅|&+=:";

pub fn write(title: &str, figure: Figure, names: &Names) -> String {
    let mut out = String::new();
    for (number, placed) in fit(figure, &PAGE).iter().enumerate() {
        out += "\n\\begin{fitted}\n";
        if number > 0 {
            out += &format!("$\\pi_{{{number}}} =$\\quad\n");
        }
        out += "\\begin{prooftree}\n";
        put_tree(placed, names, &mut out);
        out += "\\end{prooftree}\n\\end{fitted}\n";
    }
    document(title, &out)
}

pub fn write_chain(title: &str, rows: &[Row], names: &Names) -> String {
    let line = |Row { lead, text, note }: &Row| {
        let lead = match lead {
            Lead::Word("") => String::new(),
            Lead::Word(word) => format!(r"\mathsf{{{word}}}\;"),
            Lead::Relation(relation) => format!("{}{{}}", letters(relation)),
        };
        let note =
            if note.is_empty() { String::new() } else { format!(r" && \text{{\rulename{{{}}}}}", letters(note)) };
        // The empty group keeps the `\\` before it from taking a `[`.
        format!("  {{}}{lead} & {}{note}", math(text, names))
    };
    // Nothing shrinks an `align*`, and its type is larger than that of a tree.
    let lines: Vec<_> = wrapped(rows, PAGE.width * 9 / 10, PAGE.measure).iter().map(line).collect();
    document(title, &format!("\n\\allowdisplaybreaks\n\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n")))
}

fn document(title: &str, body: &str) -> String {
    let heading = format!("\\begin{{fitted}}\\large$\\mathsf{{{}}}$\\end{{fitted}}", letters(title));
    format!("{PREAMBLE}\n\\begin{{document}}\n\n{heading}\n{body}\n\\end{{document}}\n")
}

fn put_tree(placed: &PlacedTree, names: &Names, out: &mut String) {
    deeper(|| {
        for premise in &placed.premises {
            put_tree(premise, names, out);
        }
        let lines: Vec<_> = placed.lines.iter().map(|line| math(line, names)).collect();
        let judgement = match &lines[..] {
            [only] => only.clone(),
            // The empty group keeps `\\` from taking a `[` that starts the next line.
            _ => format!(r"\stacked{{{}}}", lines.join("\\\\{}\n    ")),
        };
        *out += &match &placed.caption {
            Caption::Rule(rule) => {
                format!("  \\infer{}[\\rulename{{{}}}]{{{judgement}}}\n", placed.premises.len(), letters(rule))
            }
            Caption::Part(number) => format!("  \\hypo{{\\pi_{{{number}}}}}\\infer[no rule]1{{{judgement}}}\n"),
            Caption::Open => format!("  \\hypo{{{judgement}}}\n"),
        };
    });
}

fn math(text: &str, names: &Names) -> String {
    let tokens = tokens(text, names);
    let mut out = String::new();
    for (position, token) in tokens.iter().enumerate() {
        let before = tokens[..position].last();
        let after = tokens.get(position + 1);
        out += &match token {
            MathToken::Symbol(' ') => space(before, after).into(),
            MathToken::Symbol(':') if matches!(before, Some(MathToken::Name { .. })) => "{:}".into(),
            MathToken::Symbol('=') => "{=}".into(),
            &MathToken::Symbol(symbol) => letter(symbol),
            MathToken::Keyword(word) => format!(r"\mathsf{{{word}}}"),
            // A prime is a superscript already, and TeX refuses a second.
            MathToken::Dual if matches!(before, Some(MathToken::Name { primes: 1.., .. })) => r"{}^\perp ".into(),
            MathToken::Dual => r"^\perp ".into(),
            MathToken::Pair(words) => format!("^{{{}}}", letters(&words.replace(' ', ""))),
            MathToken::Name { stem, index, primes, is_output } => name(stem, index, *primes, *is_output),
        };
    }
    out.replace("  ", " ").trim_end().into()
}

/// TeX ignores a plain space in mathematics, and sets its own around an operator or a relation.
fn space(before: Option<&MathToken>, after: Option<&MathToken>) -> &'static str {
    let beside = || before.into_iter().chain(after);
    if before == Some(&MathToken::Symbol(',')) {
        r"\; "
    } else if beside().any(|token| matches!(token, &MathToken::Symbol(symbol) if SPACED.contains(symbol))) {
        " "
    } else if beside().any(|token| matches!(token, MathToken::Keyword(_))) {
        r"\;"
    } else {
        r"\,"
    }
}

fn name(stem: &str, index: &[usize], primes: usize, is_output: bool) -> String {
    let mut name = match (stem.chars().count(), is_output) {
        (1, false) => letters(stem),
        (1, true) => format!(r"\bar{{{}}}", letters(stem)),
        (_, false) => format!(r"\mathit{{{}}}", letters(stem)),
        (_, true) => format!(r"\overline{{\mathit{{{}}}}}", letters(stem)),
    };
    if !index.is_empty() {
        name += &format!("_{{{}}}", index.iter().map(usize::to_string).collect::<String>());
    }
    name + &"'".repeat(primes)
}

fn letters(text: &str) -> String {
    text.nfc().map(letter).collect()
}

/// One character, in math mode.
fn letter(character: char) -> String {
    if let Some((_, command)) = COMMANDS.iter().find(|(known, _)| *known == character) {
        // The space keeps a letter that follows out of the name of the command.
        let space = if command.ends_with(char::is_alphabetic) { " " } else { "" };
        return format!("{command}{space}");
    }
    if let [base, mark] = Vec::from_iter(character.nfd())[..]
        && let Some((_, accent)) = ACCENTS.iter().find(|(known, _)| *known == mark)
    {
        return format!(r"\{accent}{{{}}}", letter(base));
    }
    match character {
        ' ' => r"\ ".into(),
        '₀'..='₉' => format!("{{}}_{}", character as u32 - '₀' as u32),
        _ if character.is_ascii_alphanumeric() || "()[].,:=+/".contains(character) => character.into(),
        _ => format!(r"\codepoint{{{:04X}}}", character as u32),
    }
}
