//! Turns the parser's complaint into a report that names the likely cause.

use super::Token;
use crate::calculus::{LmRuleName, Named, RuleName, is_name, word};
use crate::language::report::{Code, Fault, alternatives, excerpt, nearest};
use crate::language::source::Span;
use chumsky::error::{Rich, RichPattern, RichReason};

/// LaTeX commands, each with its symbol and the ASCII spelling of that.
#[rustfmt::skip]
pub const COMMANDS: &[(&str, &str, &str)] = &[
    ("otimes", "⊗", "*"), ("times", "×", "*"), ("parr", "⅋", "|"), ("invamp", "⅋", "|"), ("multimap", "⊸", "-o"),
    ("lolli", "⊸", "-o"), ("oplus", "⊕", "+"), ("with", "&", "&"), ("wedge", "∧", "/\\"), ("land", "∧", "/\\"),
    ("cap", "∩", "/\\"), ("vee", "∨", "\\/"), ("lor", "∨", "\\/"), ("vdash", "⊢", "|-"), ("equiv", "≡", "=="),
    ("cong", "≅", "~="), ("leq", "≤", "<="), ("to", "→", "->"), ("rightarrow", "→", "->"), ("bot", "⊥", "^"), ("perp", "⊥", "^"),
    ("forall", "∀", "forall"), ("exists", "∃", "exists"), ("lambda", "λ", "\\"), ("mu", "μ", "mu"),
    ("nu", "ν", "nu"), ("downarrow", "↓", "down"), ("uparrow", "↑", "up"), ("langle", "⟨", "<"),
    ("rangle", "⟩", ">"), ("llbracket", "⟦", "[["), ("rrbracket", "⟧", "]]"), ("oc", "!", "!"), ("wn", "?", "?"),
    ("mid", "|", "|"),
];

const ITEMS: &[&str] = &[
    "import",
    "atom",
    "type",
    "formula",
    "term",
    "process",
    "modality",
    "theorem",
    "typing",
    "translate",
    "reflect",
    "check",
    "context",
    "rule",
    "calc",
    "for",
];

/// The place where the parser stopped.
struct Stop<'a> {
    text: &'a str,
    before: &'a [(Token, Span)],
    /// Empty at the end of the item.
    rest: &'a [(Token, Span)],
    expected: Vec<String>,
}

pub fn explain(error: &Rich<Token, Span>, tokens: &[(Token, Span)], text: &str) -> Fault {
    let span = *error.span();
    if let RichReason::Custom(explained) = error.reason() {
        let (message, cure) = explained.split_once('\n').unwrap_or((explained, ""));
        return Fault::new(Code::Syntax, span, message).help(cure);
    }
    let (before, rest) = tokens.split_at(tokens.partition_point(|token| token.1.start < span.start));
    let mut expected: Vec<_> = error.expected().filter_map(describe).collect();
    expected.sort_by_key(|text| (text.starts_with('`'), text.clone()));
    expected.dedup();
    let stop = Stop { text, before, rest, expected };
    let causes = [Stop::latex, Stop::stray, Stop::misspelt_word, Stop::missing_end, Stop::reserved, Stop::other_logic];
    causes.iter().find_map(|cause| cause(&stop)).unwrap_or_else(|| stop.unexpected())
}

fn describe(pattern: &RichPattern<Token>) -> Option<String> {
    match pattern {
        RichPattern::Token(token) => Some(token.describe()),
        RichPattern::Label(label) => Some(label.to_string()),
        RichPattern::EndOfInput => Some("the end".into()),
        _ => None,
    }
}

impl Stop<'_> {
    fn spelling(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn expects(&self, what: &str) -> bool {
        self.expected.iter().any(|expected| expected.starts_with(what))
    }

    fn follows(&self, tokens: &[Token]) -> bool {
        self.is_within(1, tokens)
    }

    /// Whether one of these is among the last few tokens read.
    fn is_within(&self, distance: usize, tokens: &[Token]) -> bool {
        self.before.iter().rev().take(distance).any(|(token, _)| tokens.contains(token))
    }

    fn last_span(&self) -> Span {
        self.before.last().map_or(Span::default(), |token| token.1)
    }

    /// The innermost bracket that is still open.
    fn open_bracket(&self) -> Option<(Token, Span)> {
        use Token::*;
        let mut open = Vec::new();
        for &(token, span) in self.before {
            match token {
                OpenParen | OpenBrace | OpenBracket | OpenAngle | OpenMeaning => open.push((token, span)),
                CloseParen | CloseBrace | CloseBracket | CloseAngle | CloseMeaning => drop(open.pop()),
                _ => {}
            }
        }
        open.pop()
    }

    fn latex(&self) -> Option<Fault> {
        let near = self.before[self.before.len().saturating_sub(3)..].iter().chain(self.rest.iter().take(2));
        near.filter(|token| self.spelling(token.1) == "\\").find_map(|&(_, span)| {
            let after = &self.text[span.end as usize..];
            let command = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
            let (_, symbol, ascii) = COMMANDS.iter().find(|known| known.0 == command)?;
            let span = Span { end: span.end + command.len() as u32, ..span };
            let spellings = if symbol == ascii { format!("`{symbol}`") } else { format!("`{symbol}` or `{ascii}`") };
            let fault = Fault::new(Code::Syntax, span, format!("`\\{command}` is LaTeX, which pieq does not read"));
            Some(fault.help(format!("write {spellings}")))
        })
    }

    fn stray(&self) -> Option<Fault> {
        let &(_, span) = self.rest.first().filter(|token| matches!(token.0, Token::Stray | Token::Slash))?;
        let character = self.spelling(span).chars().next()?;
        let cure = match character {
            '#' | '/' | '%' | '–' | '—' => "a comment starts with `--`",
            '-' | '−' => {
                "write `-o` or `⊸` for linear implication, `->` or `→` for a function type, and `--` for a comment"
            }
            '"' | '“' | '”' => {
                let fault = Fault::new(Code::Syntax, span, "this path has no closing `\"`");
                return Some(fault.help("close it on the same line"));
            }
            '≃' | '≈' | '∼' => "write `≅` or `~=` for bisimilarity",
            '¯' | '‾' | '\u{304}' | '\u{305}' => "write an output as `'x<y>`",
            '¬' => "write the dual of `A` as `A^` or `A^⊥`",
            '⇒' | '↦' => "write `→` or `->`",
            _ => "remove it; the chapter on the language lists the symbols",
        };
        let message =
            format!("the character `{}` (U+{:04X}) has no meaning here", character.escape_debug(), character as u32);
        Some(Fault::new(Code::Syntax, span, message).help(cure))
    }

    /// Whether the item is a typing, or a rule with a symbol or a step that only λμ has, or with a term such as `M`.
    fn is_in_lm(&self) -> bool {
        let is_of_lm =
            |token| matches!(token, Token::Lambda | Token::Arrow | Token::Name(word::ABS | word::APP | word::GEN));
        let states_term = |tokens: &[(Token, Span)]| {
            let [(Token::Turnstile, _), (Token::Name(_), name), (Token::Colon, _)] = *tokens else { return false };
            self.spelling(name).starts_with(char::is_uppercase)
        };
        match self.before.first() {
            Some((Token::Rule, _)) => {
                self.before.iter().any(|&(token, _)| is_of_lm(token)) || self.before.windows(3).any(states_term)
            }
            first => first.is_some_and(|token| token.0 == Token::Typing),
        }
    }

    fn misspelt_word(&self) -> Option<Fault> {
        let &(Token::Name(_), span) = self.rest.first()? else { return None };
        let is_typing = self.is_in_lm();
        let rules = if is_typing { LmRuleName::FACTS } else { RuleName::FACTS };
        let (kind, known): (_, Vec<_>) = match () {
            () if self.expects("a step") => {
                ("a step", rules.iter().filter(|rule| rule.is_step()).map(|rule| rule.text).collect())
            }
            () if self.expects("a rule") => {
                ("a rule", rules.iter().filter(|rule| rule.is_line()).map(|rule| rule.text).collect())
            }
            () if self.expects("an item") => ("the start of an item", ITEMS.to_vec()),
            () if self.expects("a claim") => ("a claim", claims().collect()),
            () => return None,
        };
        let found = self.spelling(span);
        let logic = if is_typing { " of λμ" } else { " of LLa" };
        let logic = if self.expects("a step") || self.expects("a rule") { logic } else { "" };
        let cure = match nearest(found, known.iter().copied()) {
            Some(word) => format!("did you mean `{word}`?"),
            None => format!("write one of: {}", known.join(", ")),
        };
        Some(Fault::new(Code::Syntax, span, format!("`{}` is not {kind}{logic}", excerpt(found))).help(cure))
    }

    fn missing_end(&self) -> Option<Fault> {
        let missing = |what: &str, cure: &str| {
            let fault = Fault::new(Code::Syntax, self.last_span(), format!("`{what}` is missing"));
            Some(fault.at(format!("expected `{what}` after this")).help(cure))
        };
        let Some(&(_, found)) = self.rest.first() else {
            return match self.open_bracket() {
                None if self.expects("`qed`") => missing("qed", "end the proof with `qed`"),
                None if self.expects("`;`") => missing(";", "end the item with `;`"),
                _ => None,
            };
        };
        let is_step = RuleName::FACTS.iter().chain(LmRuleName::FACTS).any(|rule| rule.text == self.spelling(found));
        let after_branch = self.before.last().is_some_and(|token| token.0 == Token::CloseBrace);
        if is_step && self.expects("`;`") && !after_branch {
            return missing(";", "separate steps by `;`");
        }
        // The number of the next line was read as one more premise.
        let [.., (_, end), (Token::Number(_), _)] = self.before else { return None };
        (self.rest[0].0 == Token::Dot && self.expects("`;`")).then(|| {
            Fault::new(Code::Syntax, *end, "`;` is missing")
                .at("expected `;` after this")
                .help("end each line with `;`")
        })
    }

    fn reserved(&self) -> Option<Fault> {
        let &[(_, span), (next, _), ..] = self.rest else { return None };
        let found = self.spelling(span);
        let is_used_as_name = matches!(
            next,
            Token::Colon
                | Token::Comma
                | Token::Equals
                | Token::Dot
                | Token::CloseParen
                | Token::Semicolon
                | Token::Qed
                | Token::CloseBrace
        );
        let is_reserved = found.bytes().all(|byte| byte.is_ascii_lowercase()) && !found.is_empty() && !is_name(found);
        (is_reserved && found != "qed" && is_used_as_name && self.expects("a name")).then(|| {
            Fault::new(Code::Syntax, span, format!("`{found}` is a reserved word"))
                .help(format!("choose another name, such as `{found}'`"))
        })
    }

    fn other_logic(&self) -> Option<Fault> {
        let cure = match self.rest.first()?.0 {
            Token::Arrow if self.expects("a connective") => "`→` makes a type of λμ; in a formula write `⊸` or `-o`",
            Token::Lolli if self.expects("a type operator") => {
                "`⊸` makes a formula of LLa; in a type write `→` or `->`"
            }
            Token::Bisimilar if self.expects("`≡`") => {
                "`≅` is for `check bisimilar` and `calc`; here write `≡` or `==`"
            }
            Token::Equals if self.expects("`≡`") => "write `≡` or `==` between the two sides",
            Token::OpenAngle if self.expects("`(`") && self.expects("`=`") => {
                "an output is written with a quote: `'u<x>`"
            }
            Token::Nu if self.expects("a process") => "hiding is written `(new x)` or `(νx)`; `nu` is the fix point",
            Token::New if self.expects("a formula") => "a greatest fix point is written `nu` or `ν`; `new` is hiding",
            Token::OpenParen if self.follows(&[Token::Bang]) => "only a prefix is replicated: `!u(x).p`",
            Token::Name(_) if self.is_within(2, &[Token::By]) && self.expects("`qed`") => {
                "on a line, a rule takes only the numbers of its premises"
            }
            _ if self.follows(&[Token::Name(word::SHOW)]) => "`show` takes a sequent and no process: `show ⊢ …`",
            _ if self.expects("`(`") && self.is_within(2, &[Token::Name(word::USE)]) => {
                "list the goal's channels in the order of the lemma's statement: `use n(x y)`"
            }
            Token::Name(_) if self.expects("`(`") && self.is_within(12, &[Token::CloseMeaning]) => {
                "the channel goes in parentheses: `⟦M⟧^PAIR(u)`"
            }
            Token::Name(_) if self.is_within(2, &[Token::Inl, Token::Inr]) => {
                "`inl` and `inr` take one argument: write `inl (f x)` or `(inl f) x`"
            }
            _ if self.expects("`.`") && self.before.last()?.0 == Token::CloseParen => {
                "a prefix needs a continuation: `u(x).1`"
            }
            _ => return None,
        };
        Some(self.unexpected().help(cure))
    }

    fn unexpected(&self) -> Fault {
        let wanted = alternatives(self.expected.iter().take(8));
        let fault = match self.rest.first() {
            Some(&(_, span)) => {
                let found = excerpt(self.spelling(span));
                Fault::new(Code::Syntax, span, format!("expected {wanted}, found `{found}`")).at("not expected here")
            }
            None => Fault::new(Code::Syntax, self.last_span(), format!("expected {wanted}, found the end"))
                .at("it ends after this"),
        };
        let closers = ["`)`", "`}`", "`]`", "`⟩`", "`⟧`"];
        match self.open_bracket().filter(|_| closers.iter().any(|closer| self.expects(closer))) {
            Some((_, span)) => {
                fault.label(span, "this is still open").help("close the bracket, or mend what stands inside it")
            }
            None => fault.help(format!("write {wanted} here")),
        }
    }
}

fn claims() -> impl Iterator<Item = &'static str> {
    use word::*;
    let words = [CONGRUENT, SIGMA, VALID, SUBTYPE, REDUCES, BISIMILAR, TERMINATES, MUST, EVALUATES, SIMULATES];
    words.into_iter().filter_map(|word| Some(ALL[word.number()? as usize]))
}
