//! The table of written names.

use crate::kernel::Name;
use rustc_hash::FxHashMap;
use std::sync::Arc;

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
}

#[derive(Clone)]
pub struct Names {
    texts: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, Name>,
}

impl Default for Names {
    fn default() -> Names {
        let mut names = Names { texts: Vec::new(), numbers: FxHashMap::default() };
        for text in word::ALL {
            names.intern(text);
        }
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let (name, text) = (Name::written(self.texts.len() as u32), Arc::<str>::from(text));
            self.texts.push(text.clone());
            self.numbers.insert(text, name);
            name
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.numbers.get(text).copied()
    }

    /// The text of a written name. A fresh name has none: a [`crate::print::Printer`] gives it one.
    pub fn text(&self, name: Name) -> &str {
        name.number().and_then(|number| self.texts.get(number as usize)).map_or("_", |text| text)
    }
}
