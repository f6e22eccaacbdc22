//! A document for pdflatex, with `ebproof` trees. It is all ASCII, whatever letters the names have.

use super::figure::{Figure, Label};
use super::layout::{Block, Page, fit};
use super::markup::{Piece, pieces, serif_width};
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
    ('𝔹', r"\mathbb{B}"), ('ß', r"\textit{\ss}"), ('ø', r"\textit{\o}"), ('æ', r"\textit{\ae}"), ('ł', r"\textit{\l}"),
];

#[rustfmt::skip]
const ACCENTS: &[(char, &str)] = &[
    ('\u{300}', "grave"), ('\u{301}', "acute"), ('\u{302}', "hat"), ('\u{303}', "tilde"), ('\u{306}', "breve"),
    ('\u{307}', "dot"), ('\u{308}', "ddot"), ('\u{30a}', "mathring"), ('\u{30c}', "check"),
];

pub fn write(title: &str, figure: Figure, names: &Names) -> String {
    let mut out = format!("{PREAMBLE}\n\\begin{{document}}\n\n");
    out += &format!("\\begin{{fitted}}\\large$\\mathsf{{{}}}$\\end{{fitted}}\n", letters(title));
    for (number, block) in fit(figure, &PAGE).iter().enumerate() {
        out += "\n\\begin{fitted}\n";
        if number > 0 {
            out += &format!("$\\pi_{{{number}}} =$\\quad\n");
        }
        out += "\\begin{prooftree}\n";
        put_tree(block, names, &mut out);
        out += "\\end{prooftree}\n\\end{fitted}\n";
    }
    out + "\n\\end{document}\n"
}

fn put_tree(block: &Block, names: &Names, out: &mut String) {
    deeper(|| {
        for premise in &block.premises {
            put_tree(premise, names, out);
        }
        let judgement = match &block.lines[..] {
            [only] => math(only, names),
            // The empty group keeps `\\` from taking a `[` that starts the next line.
            lines => format!(
                r"\stacked{{{}}}",
                Vec::from_iter(lines.iter().map(|line| math(line, names))).join("\\\\{}\n    ")
            ),
        };
        *out += &match &block.label {
            Label::Rule(rule) => {
                format!("  \\infer{}[\\rulename{{{}}}]{{{judgement}}}\n", block.premises.len(), letters(rule))
            }
            Label::Part(number) => format!("  \\hypo{{\\pi_{{{number}}}}}\\infer[no rule]1{{{judgement}}}\n"),
        };
    });
}

fn math(text: &str, names: &Names) -> String {
    let pieces = pieces(text, names);
    let beside = |position: usize| [position.wrapping_sub(1), position + 1].map(|other| pieces.get(other));
    let is_spaced = |piece| matches!(piece, Some(&Piece::Symbol(symbol)) if "⊢⊗⅋⊸⊕∧∨∩×→|&+=:".contains(symbol));
    let set = |(position, piece): (usize, &Piece)| match (piece, beside(position)) {
        (Piece::Symbol(' '), [Some(Piece::Symbol(',')), _]) => r"\; ".into(),
        (Piece::Symbol(' '), [before, after]) if is_spaced(before) || is_spaced(after) => " ".into(),
        (Piece::Symbol(' '), [Some(Piece::Keyword(_)), _] | [_, Some(Piece::Keyword(_))]) => r"\;".into(),
        (Piece::Symbol(' '), _) => r"\,".into(),
        (Piece::Symbol(':'), [Some(Piece::Name { .. }), _]) => "{:}".into(),
        (Piece::Symbol('='), _) => "{=}".into(),
        (&Piece::Symbol(symbol), _) => letter(symbol),
        (Piece::Keyword(word), _) => format!(r"\mathsf{{{word}}}"),
        (Piece::Dual, [Some(Piece::Name { primes: 1.., .. }), _]) => r"{}^\perp ".into(),
        (Piece::Dual, _) => r"^\perp ".into(),
        (&Piece::Name { stem, ref index, primes, is_output }, _) => name(stem, index, primes, is_output),
    };
    pieces.iter().enumerate().map(set).collect::<String>().replace("  ", " ").trim_end().into()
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
        return format!("{command}{}", if command.ends_with(char::is_alphabetic) { " " } else { "" });
    }
    if let [base, mark] = Vec::from_iter(character.nfd())[..]
        && let Some((_, accent)) = ACCENTS.iter().find(|(known, _)| *known == mark)
    {
        return format!(r"\{accent}{{{}}}", letter(base));
    }
    match character {
        ' ' => r"\ ".into(),
        '₀'..='₉' => format!("{{}}_{}", character as u32 - '₀' as u32),
        _ if character.is_ascii_alphanumeric() || "()[].,:=+".contains(character) => character.into(),
        _ => format!(r"\codepoint{{{:04X}}}", character as u32),
    }
}
