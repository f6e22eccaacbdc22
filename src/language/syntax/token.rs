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
            /// These four are names too. They are keywords only where an item starts.
            Rule,
            Calc,
            Context,
            For,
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
                    Token::Rule => "`rule`".into(),
                    Token::Calc => "`calc`".into(),
                    Token::Context => "`context`".into(),
                    Token::For => "`for`".into(),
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
    Turnstile: "⊢" "|-" "|−", Equivalent: "≡" "==", Bisimilar: "≅" "~=", Below: "≤" "<=" "⩽",
    Arrow: "→" "->" "−>" "⟶" "−→", ArrowStar: "→*" "->*" "→∗",
    Star: "⊗" "×" "*" "∗", Bar: "|" "⅋" "∣", Lolli: "⊸" "-o" "−o" "–o" "−◦", Plus: "+" "⊕", Ampersand: "&",
    Meet: "∧" "∩" "/\\", Join: "∨" "\\/", Caret: "^" "ˆ", Perp: "⊥" "^⊥" "⟂" "^⟂", Tilde: "~",
    Bang: "!", Query: "?", Quote: "'" "’" "‘" "′" "ʼ" "ʹ", Equals: "=", Slash: "/",
    Dot: ".", Comma: ",", Colon: ":", Semicolon: ";",
    OpenParen: "(", CloseParen: ")", OpenBrace: "{", CloseBrace: "}", OpenBracket: "[", CloseBracket: "]",
    OpenAngle: "⟨" "<" "\u{3008}", CloseAngle: "⟩" ">" "\u{3009}", OpenMeaning: "⟦" "[[", CloseMeaning: "⟧" "]]",
}

impl Token {
    pub fn starts_item(self) -> bool {
        use Token::*;
        matches!(self, Import | Atom | Type | Formula | Term | Process | Modality | Context | For)
            || self.starts_reported_item()
    }

    fn starts_premises(self) -> bool {
        matches!(self, Token::From | Token::To)
    }

    /// Whether it starts an item that has a result even when it is right.
    pub fn starts_reported_item(self) -> bool {
        use Token::*;
        matches!(self, Theorem | Typing | Translate | Reflect | Check | Rule | Calc)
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
    position: ItemPosition,
    item_start: usize,
    /// The names with a bar that this item has as names, once that has been asked.
    barred_names: Option<FxHashSet<String>>,
    /// The short names met so far, by their bytes as a number. Finding one here compares no text.
    short_names: FxHashMap<u64, Name>,
}

/// Tells the words that start an item from the names that are spelt like them.
#[derive(Clone, Copy)]
struct ItemPosition {
    /// After `;`, `qed`, `{`, or a `}` that follows one of those. Inside an item, none of the four words can stand there.
    may_start_item: bool,
    is_in_calc: bool,
}

impl ItemPosition {
    /// The token itself, or the keyword that it is here. `rest` is the text after it.
    #[inline(always)]
    fn read(&mut self, token: Token, rest: &str) -> Token {
        let token = match token {
            Token::Name(word::RULE) if self.may_start_item || names_an_item(rest, Token::starts_premises) => {
                Token::Rule
            }
            Token::Name(word::CALC) if self.may_start_item || self.is_in_calc && names_an_item(rest, |_| true) => {
                Token::Calc
            }
            Token::Name(word::CONTEXT) if self.may_start_item => Token::Context,
            Token::Name(word::FOR) if self.may_start_item => Token::For,
            _ => token,
        };
        if token.starts_item() {
            self.is_in_calc = token == Token::Calc;
        }
        if token != Token::CloseBrace {
            self.may_start_item = matches!(token, Token::Semicolon | Token::Qed | Token::OpenBrace);
        }
        token
    }
}

/// Whether a text starts with a name, a colon, and a token that fits. So an item is found after one that has no end.
#[inline(never)]
fn names_an_item(text: &str, fits: fn(Token) -> bool) -> bool {
    let mut lexemes = Lexeme::lexer(text);
    matches!(lexemes.next(), Some(Ok(Lexeme::Name)))
        && matches!(lexemes.next(), Some(Ok(Lexeme::Fixed(Token::Colon))))
        && fits(if let Some(Ok(Lexeme::Fixed(token))) = lexemes.next() { token } else { Token::Stray })
}

impl<'t> Tokens<'t> {
    /// For a text that is a part of an item, such as a term.
    pub fn inside_item(text: &'t str) -> Tokens<'t> {
        Tokens { position: ItemPosition { may_start_item: false, is_in_calc: false }, ..Tokens::new(text) }
    }

    pub fn new(text: &'t str) -> Tokens<'t> {
        Tokens {
            lexer: Lexeme::lexer(text),
            under_bar: None,
            position: ItemPosition { may_start_item: true, is_in_calc: false },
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
        Some((self.follow_items(token, span), span))
    }

    fn ascii_name(&mut self, word: &str, names: &mut Names) -> Name {
        if word.len() > size_of::<u64>() {
            return names.intern(word);
        }
        // No byte of a name is zero, so different words make different numbers.
        let packed = word.bytes().fold(0, |high, byte| high << 8 | u64::from(byte));
        *self.short_names.entry(packed).or_insert_with(|| names.intern(word))
    }

    /// The token as it reads where it stands. What a bar means is settled afresh in each item.
    #[inline(always)]
    fn follow_items(&mut self, token: Token, span: Span) -> Token {
        let token = self.position.read(token, self.lexer.remainder());
        if token.starts_item() {
            self.item_start = span.end as usize;
            self.barred_names = None;
        }
        token
    }

    /// The token for a word that may have a bar, a look-alike or an invisible character.
    #[inline(never)]
    fn beyond_ascii(&mut self, word: &str, span: Span, names: &mut Names) -> (Token, Span) {
        let word = as_seen(word);
        if let Some(channel) = self.output_channel(&word) {
            self.under_bar = Some((word_token(&channel, names), span));
            self.position.may_start_item = false;
            return (Token::Quote, Span { end: span.start, ..span });
        }
        let token = word_token(&word, names);
        (self.follow_items(token, span), span)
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
    let mut position = ItemPosition { may_start_item: false, is_in_calc: false };
    while let Some(lexeme) = lexer.next() {
        let token = match lexeme {
            Ok(Lexeme::Fixed(token)) => token,
            Ok(Lexeme::Name) => word::find(lexer.slice()).map_or(Token::Stray, Token::Name),
            Ok(Lexeme::Number | Lexeme::Text) | Err(()) => Token::Stray,
        };
        if position.read(token, lexer.remainder()).starts_item() {
            break;
        }
        if matches!(lexeme, Ok(Lexeme::Name)) && (follows_quote || !opens_objects(lexer.remainder())) {
            let word = as_seen(lexer.slice());
            if without_overbar(&word).is_some() {
                found.insert(word.into_owned());
            }
        }
        follows_quote = token == Token::Quote;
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
