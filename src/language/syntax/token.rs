//! The lexer. It takes both spellings of each symbol, and the look-alikes that come with text pasted from a PDF.

use crate::calculus::{Names, as_seen, without_overbar, word};
use crate::kernel::Name;
use crate::language::source::Span;
use logos::Logos;
use rustc_hash::{FxHashMap, FxHashSet};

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

        #[cfg(test)]
        const SPELLINGS: &[&str] = &[$($shown, $($other,)*)*];

        #[derive(Logos)]
        #[logos(skip r"[\p{White_Space}\u{feff}\u{200b}\u{2060}\u{1a}\u{115f}\u{1160}\u{3164}\u{ffa0}]+")]
        // A comment ends where `ends_line` says.
        #[logos(skip(r"--[^\n\x0b\x0c\u{85}\u{2028}\u{2029}]*", allow_greedy = true))]
        enum Lexeme {
            // What is invisible starts no name, and ends none.
            #[regex(
                r"[[\p{L}_]--[λμνµʼʹ\u{115f}\u{1160}\u{3164}\u{ffa0}]][[\p{L}\p{M}0-9₀-₉_'’′\u{feff}\u{200b}\u{2060}]--[λμνµ]]*",
                priority = 1
            )]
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

            /// A keyword or a symbol as it is written.
            pub fn spelling(self) -> String {
                self.describe().replace('`', "")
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
    Bang: "!", Query: "?", Quote: "'" "’" "‘" "′" "ʼ" "ʹ", Equals: "=",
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

/// The path in a [`Token::Text`].
pub fn unquoted(text: &str) -> &str {
    text.trim_matches(['"', '“', '”'])
}

/// The tokens of a text.
///
/// On paper `ū(x)` is an output on `u`, and it is read as `'u(x)`. But `ū` is also a name. An item that has it as a
/// name anywhere, as in `(νū)` or `ū : A`, means that name throughout.
pub struct Tokens<'t> {
    lexer: logos::Lexer<'t, Lexeme>,
    /// The channel of `x̄`, which comes after its quote.
    under_bar: Option<(Token, Span)>,
    item_start: usize,
    /// The names with a bar that this item has as names, once that has been asked.
    barred_names: Option<FxHashSet<String>>,
    /// The short names met so far, by their bytes as a number. Finding one here compares no text.
    short_names: FxHashMap<u64, Name>,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Tokens<'t> {
        Tokens {
            lexer: Lexeme::lexer(text),
            under_bar: None,
            item_start: 0,
            barred_names: None,
            short_names: FxHashMap::default(),
        }
    }

    /// Every call must give the same `names`, since short names are remembered.
    ///
    /// Inlined, so that a token goes to its list without a copy through the stack.
    #[inline(always)]
    pub fn next(&mut self, names: &mut Names) -> Option<(Token, Span)> {
        if self.under_bar.is_some() {
            return self.under_bar.take();
        }
        let lexeme = self.lexer.next()?;
        let text = self.lexer.slice();
        let span = Span::from(self.lexer.span());
        let token = match lexeme {
            Ok(Lexeme::Fixed(token)) => token,
            Ok(Lexeme::Name) if text.is_ascii() => Token::Name(self.ascii_name(text, names)),
            Ok(Lexeme::Name) => return Some(self.beyond_ascii(text, span, names)),
            Ok(Lexeme::Number) => Token::Number(text.parse().unwrap_or(u32::MAX)),
            Ok(Lexeme::Text) => Token::Text,
            Err(()) => Token::Stray,
        };
        self.follow_items(token, span);
        Some((token, span))
    }

    fn ascii_name(&mut self, word: &str, names: &mut Names) -> Name {
        if word.len() > size_of::<u64>() {
            return names.intern(word);
        }
        // No byte of a name is zero, so different words make different numbers.
        let packed = word.bytes().fold(0, |high, byte| high << 8 | u64::from(byte));
        *self.short_names.entry(packed).or_insert_with(|| names.intern(word))
    }

    /// What a bar means is settled afresh in each item.
    fn follow_items(&mut self, token: Token, span: Span) {
        if token.starts_item() {
            self.item_start = span.end as usize;
            self.barred_names = None;
        }
    }

    /// The token for a word that may have a bar, a look-alike or an invisible character.
    #[inline(never)]
    fn beyond_ascii(&mut self, word: &str, span: Span, names: &mut Names) -> (Token, Span) {
        let word = as_seen(word);
        if let Some(channel) = self.output_channel(&word) {
            self.under_bar = Some((word_token(&channel, names), span));
            return (Token::Quote, Span { end: span.start, ..span });
        }
        let token = word_token(&word, names);
        self.follow_items(token, span);
        (token, span)
    }

    /// The `u` of the word just read, if that is `ū` and stands for an output.
    fn output_channel(&mut self, word: &str) -> Option<String> {
        let channel = without_overbar(word).filter(|_| opens_objects(self.lexer.remainder()))?;
        let rest = &self.lexer.source()[self.item_start..];
        let is_name = self.barred_names.get_or_insert_with(|| barred_names(rest)).contains(word);
        (!is_name).then_some(channel)
    }
}

fn opens_objects(rest: &str) -> bool {
    rest.starts_with(['(', '<', '⟨', '\u{3008}'])
}

/// A word that has lost its bar or its invisible characters may have become a reserved one.
fn word_token(word: &str, names: &mut Names) -> Token {
    let mut lexer = Lexeme::lexer(word);
    match lexer.next() {
        Some(Ok(Lexeme::Fixed(token))) if lexer.slice() == word => token,
        _ => Token::Name(names.intern(word)),
    }
}

/// The names with a bar that stand where no output can, from the start of this text to the next item.
fn barred_names(text: &str) -> FxHashSet<String> {
    let mut found = FxHashSet::default();
    let mut lexer = Lexeme::lexer(text);
    let mut follows_quote = false;
    while let Some(lexeme) = lexer.next() {
        match lexeme {
            Ok(Lexeme::Fixed(token)) if token.starts_item() => break,
            Ok(Lexeme::Name) if follows_quote || !opens_objects(lexer.remainder()) => {
                let word = as_seen(lexer.slice());
                if without_overbar(&word).is_some() {
                    found.insert(word.into_owned());
                }
            }
            _ => {}
        }
        follows_quote = matches!(lexeme, Ok(Lexeme::Fixed(Token::Quote)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::{Lexeme, Logos, Token, Tokens, as_seen};
    use crate::calculus::{Names, RESERVED, is_name};
    use crate::testing::for_seeds;

    fn lexes_as_name(text: &str) -> bool {
        let mut lexer = Lexeme::lexer(text);
        matches!(lexer.next(), Some(Ok(Lexeme::Name))) && lexer.slice() == text && as_seen(text) == text
    }

    #[test]
    fn a_remembered_name_is_the_one_that_the_table_gives() {
        for_seeds(20, |generator| {
            // With two letters, words recur, and those too long to be remembered often differ in only one place.
            let rng = &mut generator.rng;
            let mut word = || (0..rng.usize(1..=10)).map(|_| if rng.bool() { 'a' } else { 'b' }).collect::<String>();
            let words: Vec<_> = (0..500).map(|_| word()).collect();
            let text = words.join(" ");
            let mut names = Names::default();
            let mut tokens = Tokens::new(&text);
            for word in &words {
                let (token, _) = tokens.next(&mut names).unwrap();
                assert_eq!(token, Token::Name(names.intern(word)), "{word}");
            }
        });
    }

    #[test]
    fn a_certificate_has_the_names_that_the_lexer_has() {
        // No plane beyond these has a letter or a mark.
        for character in ('\0'..='\u{3ffff}').chain('\u{e0000}'..='\u{e0fff}') {
            for text in [format!("{character}"), format!("{character}_"), format!("_{character}")] {
                assert_eq!(is_name(&text), lexes_as_name(&text), "{text:?}");
            }
        }
        for word in super::SPELLINGS.iter().chain(RESERVED) {
            assert!(!is_name(word) && !lexes_as_name(word), "{word}");
        }
    }
}
