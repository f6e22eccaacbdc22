//! The lexer. It takes both spellings of each symbol, and the look-alikes that come with text pasted from a PDF.

use super::{Names, Span, word};
use crate::kernel::Name;
use logos::Logos;
use unicode_normalization::UnicodeNormalization;

macro_rules! tokens {
    ($($token:ident: $shown:literal $($other:literal)*,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Token {
            Name(Name),
            /// Saturates, so `u32::MAX` is any number that is too large.
            Number(u32),
            /// A path in double quotes.
            Text,
            /// A character that starts no token.
            Stray,
            $($token),*
        }

        #[derive(Logos)]
        #[logos(skip r"[\p{White_Space}\u{feff}\u{200b}\u{2060}\u{1a}]+")]
        #[logos(skip(r"--[^\n]*", allow_greedy = true))]
        enum Lexeme {
            #[regex(r"[[\p{L}_]--[λμνµ]][[\p{L}\p{M}0-9₀-₉_'’′]--[λμνµ]]*", priority = 1)]
            Name,
            #[regex("[0-9]+")]
            Number,
            #[regex(r#"["“”][^"“”\n]*["“”]"#)]
            Text,
            $(#[token($shown, |_| Token::$token)] $(#[token($other, |_| Token::$token)])*)*
            Fixed(Token),
        }

        impl Token {
            /// How messages write this token.
            pub fn describe(self) -> String {
                match self {
                    Token::Name(name) => match name.number().and_then(|number| word::ALL.get(number as usize)) {
                        Some(text) => format!("`{text}`"),
                        None => "a name".into(),
                    },
                    Token::Number(number) => format!("`{number}`"),
                    Token::Text => "a path in quotes".into(),
                    Token::Stray => "a stray character".into(),
                    $(Token::$token => format!("`{}`", $shown)),*
                }
            }
        }
    };
}

tokens! {
    Import: "import", Atom: "atom", Type: "type", Formula: "formula", Term: "term", Process: "process",
    Modality: "modality", Theorem: "theorem", Typing: "typing", Translate: "translate", Reflect: "reflect",
    Check: "check", Proof: "proof", Derivation: "derivation", Qed: "qed", By: "by", As: "as", With: "with",
    From: "from", To: "to", On: "on", Let: "let", In: "in", Case: "case", Of: "of", Inl: "inl", Inr: "inr",
    Forall: "∀" "forall", Exists: "∃" "exists", Mu: "μ" "mu" "µ", Nu: "nu", New: "new", GreekNu: "ν",
    Up: "↑" "up", Down: "↓" "down", Lambda: "λ" "\\",
    Turnstile: "⊢" "|-" "|−", Equivalent: "≡" "==", Below: "≤" "<=" "⩽",
    Arrow: "→" "->" "−>" "⟶" "−→", ArrowStar: "→*" "->*" "→∗",
    Star: "⊗" "×" "*" "∗", Bar: "|" "⅋" "∣", Lolli: "⊸" "-o" "−o" "–o" "−◦", Plus: "+" "⊕", Ampersand: "&",
    Meet: "∧" "∩" "/\\", Join: "∨" "\\/", Caret: "^" "ˆ", Perp: "⊥" "^⊥" "⟂" "^⟂", Tilde: "~",
    Bang: "!", Query: "?", Quote: "'" "’" "‘" "′", Equals: "=",
    Dot: ".", Comma: ",", Colon: ":", Semicolon: ";",
    OpenParen: "(", CloseParen: ")", OpenBrace: "{", CloseBrace: "}", OpenBracket: "[", CloseBracket: "]",
    OpenAngle: "⟨" "<" "\u{3008}", CloseAngle: "⟩" ">" "\u{3009}", OpenMeaning: "⟦" "[[", CloseMeaning: "⟧" "]]",
}

impl Token {
    pub fn starts_item(self) -> bool {
        use Token::*;
        matches!(self, Import | Atom | Type | Formula | Term | Process | Modality) || self.starts_reported_item()
    }

    /// Whether it starts an item that has a result even when it is right.
    pub fn starts_reported_item(self) -> bool {
        matches!(self, Token::Theorem | Token::Typing | Token::Translate | Token::Reflect | Token::Check)
    }
}

/// Whether the text is one name, and no reserved word.
pub fn is_name(text: &str) -> bool {
    let mut lexer = Lexeme::lexer(text);
    matches!(lexer.next(), Some(Ok(Lexeme::Name))) && lexer.slice() == text
}

/// The path in a [`Token::Text`].
pub fn unquoted(text: &str) -> &str {
    text.trim_matches(['"', '“', '”'])
}

/// The tokens of a text.
pub struct Tokens<'t> {
    lexer: logos::Lexer<'t, Lexeme>,
    /// The channel of `x̄`, which is read as `'x`.
    under_bar: Option<(Token, Span)>,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Tokens<'t> {
        Tokens { lexer: Lexeme::lexer(text), under_bar: None }
    }

    pub fn next(&mut self, names: &mut Names) -> Option<(Token, Span)> {
        if self.under_bar.is_some() {
            return self.under_bar.take();
        }
        let lexeme = self.lexer.next()?;
        let (text, span) = (self.lexer.slice(), Span::from(self.lexer.span()));
        let token = match lexeme {
            Ok(Lexeme::Fixed(token)) => token,
            Ok(Lexeme::Name) if text.is_ascii() => Token::Name(names.intern(text)),
            Ok(Lexeme::Name) => {
                let text = text.replace(['’', '′'], "'");
                match without_overbar(&text).filter(|_| self.lexer.remainder().starts_with(['(', '<', '⟨', '\u{3008}']))
                {
                    Some(channel) => {
                        self.under_bar = Some((Token::Name(names.intern(&channel)), span));
                        return Some((Token::Quote, Span { end: span.start, ..span }));
                    }
                    None => Token::Name(names.intern(&text)),
                }
            }
            Ok(Lexeme::Number) => Token::Number(text.parse().unwrap_or(u32::MAX)),
            Ok(Lexeme::Text) => Token::Text,
            Err(()) => Token::Stray,
        };
        Some((token, span))
    }
}

/// The name under an overbar. A macron on some letters only, as in `Māori`, is an accent.
fn without_overbar(text: &str) -> Option<String> {
    let is_bar = |c: &char| matches!(c, '\u{304}' | '\u{305}');
    let bars = text.nfd().filter(is_bar).count();
    let is_overbar = text.contains('\u{305}') || bars >= text.chars().filter(|c| c.is_alphabetic()).count().max(1);
    is_overbar.then(|| text.nfd().filter(|c| !is_bar(c)).nfc().collect())
}
