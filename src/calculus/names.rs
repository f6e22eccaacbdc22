//! The table of written names.

use super::as_seen;
use crate::kernel::Name;
use rustc_hash::FxBuildHasher;
use string_interner::{DefaultSymbol, StringInterner, Symbol, backend::StringBackend};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

macro_rules! words {
    ($($constant:ident $text:literal)*) => {
        /// The words that are special only where they are expected. They are the first names of every table.
        #[allow(dead_code, reason = "the rules that only lines have are found by their text")]
        pub mod word {
            use crate::kernel::Name;

            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Number { $($constant),* }
            $(pub const $constant: Name = Name::written(Number::$constant as u32);)*
            pub const ALL: &[&str] = &[$($text),*];

            pub fn find(text: &str) -> Option<Name> {
                match text { $($text => Some($constant),)* _ => None }
            }
        }
    };
}

words! {
    UNDERSCORE "_" U "u" V "v" W "w" X "x" Y "y" Z "z" UPPER_X "X" UPPER_Y "Y"
    AX "ax" CUT "cut" TENSOR "tensor" PAR "par" DERELICT "derelict" PROMOTE "promote" PROTOCOL "protocol"
    WEAKEN "weaken" CONTRACT "contract" LEFT "left" RIGHT "right" MEET "meet" SUB "sub" FOLD "fold" UNFOLD "unfold"
    USE "use" AUTO "auto" TODO "todo" SHOW "show" EXCHANGE "exchange" CONGR "congr"
    VAR "var" ABS "abs" APP "app" GEN "gen" INST "inst" PAIR "pair" INFER "infer"
    NOT "not" CONGRUENT "congruent" SIGMA "sigma" VALID "valid" CLASSICAL "classical"
    INTUITIONISTIC "intuitionistic" SUBTYPE "subtype" TYPES "types" REDUCES "reduces" BISIMILAR "bisimilar"
    TERMINATES "terminates" MUST "must" EVALUATES "evaluates" SIMULATES "simulates"
    SIMPLE "simple" DELAYED "delayed" STD "std"
    RULE "rule" CALC "calc" CONTEXT "context" FOR "for" PREMISE "premise" FRESH "fresh" RENAME "rename"
}

/// Names are numbered in the order in which they are first met.
#[derive(Clone)]
pub struct Names(StringInterner<StringBackend, FxBuildHasher>);

impl Default for Names {
    fn default() -> Names {
        Names(word::ALL.iter().collect())
    }
}

fn numbered(symbol: DefaultSymbol) -> Name {
    Name::written(symbol.to_usize() as u32)
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        numbered(self.0.get_or_intern(text))
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.get(text).map(numbered)
    }

    /// The text of a written name. A fresh name has none: a [`crate::calculus::print::Printer`] gives it one.
    pub fn text(&self, name: Name) -> &str {
        name.number().and_then(|number| self.0.resolve(DefaultSymbol::try_from_usize(number as usize)?)).unwrap_or("_")
    }
}

/// The words of the language that can be no name. The list is closed: stored files and certificates rely on it.
#[rustfmt::skip]
pub const RESERVED: &[&str] = &[
    "import", "atom", "type", "formula", "term", "process", "modality", "theorem", "typing", "translate", "reflect",
    "check", "proof", "derivation", "qed", "by", "as", "with", "from", "to", "on", "let", "in", "case", "of", "inl",
    "inr", "forall", "exists", "mu", "nu", "new", "up", "down", "ˆ",
];

/// Whether the text is one name, and no reserved word, and is spelt as pieq spells that name.
///
/// A certificate is read without the lexer, so this repeats its pattern. A test holds the two together.
pub fn is_name(text: &str) -> bool {
    let mut characters = text.chars();
    let starts_well = characters.next().is_some_and(|first| first == '_' || is_letter(first));
    starts_well && characters.all(continues_name) && !RESERVED.contains(&text) && as_seen(text) == text
}

/// `λ`, `μ` and `ν` are binders, and so is the micro sign, which looks like `μ`.
fn is_letter(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphabetic();
    }
    character.general_category_group() == GeneralCategoryGroup::Letter && !matches!(character, 'λ' | 'μ' | 'ν' | 'µ')
}

fn continues_name(character: char) -> bool {
    matches!(character, '0'..='9' | '₀'..='₉' | '_' | '\'')
        || is_letter(character)
        || character.general_category_group() == GeneralCategoryGroup::Mark
}
