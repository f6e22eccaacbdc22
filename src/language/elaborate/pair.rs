//! Words and pairs of modalities, and why one is not valid.

use super::Elaborator;
use super::names::{blame_import, wrong_kind};
use crate::kernel::{Invalid, Logic, Name, Pair, Word, dual_word};
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, PairKind, PairRef, Spanned, Syllable};

/// What follows `by`.
#[derive(Clone, Debug)]
pub enum Method {
    Simple,
    Modal { pair: Pair, delayed: bool },
}

/// The words for a condition of validity that a pair fails.
pub struct Invalidity {
    pub condition: &'static str,
    /// The rule that would fail without it.
    pub consequence: &'static str,
    pub cure: &'static str,
}

impl Elaborator<'_> {
    pub fn pair(&mut self, written: &PairRef) -> Result<Pair, Fault> {
        let ident = match written.kind {
            PairKind::Words([ref gamma, ref delta]) => {
                return Ok(Pair { gamma: self.word(gamma)?, delta: self.word(delta)? });
            }
            PairKind::Named(name) => Ident { name, span: written.span },
        };
        let declaration = self.lookup(Space::Modality, ident)?;
        let Meaning::Modality(pair) = &declaration.meaning else {
            return Err(wrong_kind(self, ident, declaration, "a pair"));
        };
        Ok(Pair::clone(pair))
    }

    pub fn word(&mut self, written: &[Syllable]) -> Result<Word, Fault> {
        let mut word = Word::with_capacity(written.len());
        for &syllable in written {
            match syllable {
                Syllable::Letter(letter) => word.push(letter),
                Syllable::Named { ident, dual } => {
                    let (earlier, last) = self.run_together(ident).unwrap_or((Vec::new(), ident));
                    for ident in earlier {
                        word.extend(self.named_word(ident)?);
                    }
                    let last = self.named_word(last)?;
                    word.extend(if dual { dual_word(&last) } else { last });
                }
            }
        }
        Ok(word)
    }

    /// The paper writes `γ'γ`, which is read as one name. This gives the words that it consists of, the last apart.
    fn run_together(&self, ident: Ident) -> Option<(Vec<Ident>, Ident)> {
        if self.environment.get(Space::Modality, ident.name).is_some() {
            return None;
        }
        let is_word = |&name: &Name| {
            self.environment.get(Space::Modality, name).is_some_and(|found| matches!(found.meaning, Meaning::Word(_)))
        };
        let known: Vec<_> = self.environment.names_in(Space::Modality).filter(is_word).collect();
        let mut rest = self.names.text(ident.name);
        let mut idents = Vec::new();
        while !rest.is_empty() {
            let starts = known.iter().copied().filter(|&name| rest.starts_with(self.names.text(name)));
            let name = starts.max_by_key(|&name| self.names.text(name).len())?;
            rest = &rest[self.names.text(name).len()..];
            idents.push(Ident { name, ..ident });
        }
        let last = idents.pop()?;
        Some((idents, last))
    }

    fn named_word(&mut self, ident: Ident) -> Result<Word, Fault> {
        if self.environment.get(Space::Modality, ident.name).is_none() {
            let message = format!("`{}` is no modality, and no word is called so", self.text(ident.name));
            let cure = "a word is made of `! ? ↓ ↑`; inside `for (γ, δ) in … { … }` also of `γ`, `δ`, `γ'` and `δ'`";
            let fault = Fault::new(Code::Syntax, ident.span, message).help(cure);
            return Err(blame_import(self, ident).unwrap_or(fault));
        }
        let declaration = self.lookup(Space::Modality, ident)?;
        let Meaning::Word(word) = &declaration.meaning else {
            return Err(wrong_kind(self, ident, declaration, "a word"));
        };
        Result::clone(word).map_err(|pair| invalid_pair(self, &pair, Invalid::NoSuffix, ident.span))
    }
}

pub fn method(elaborator: &mut Elaborator, written: &Spanned<ast::Scheme>) -> Result<Method, Fault> {
    match &written.kind {
        ast::Scheme::Simple => Ok(Method::Simple),
        ast::Scheme::Modal { pair, delayed } => Ok(Method::Modal { pair: elaborator.pair(pair)?, delayed: *delayed }),
    }
}

pub fn require_valid(elaborator: &Elaborator, pair: &Pair, logic: Logic, span: Span) -> Result<(), Fault> {
    pair.validity(logic).map_err(|reason| invalid_pair(elaborator, pair, reason, span))
}

pub fn invalid_pair(elaborator: &Elaborator, pair: &Pair, reason: Invalid, span: Span) -> Fault {
    let Invalidity { condition, consequence, cure } = Invalidity::of(reason);
    let message = format!("the pair {} is not valid: {condition}", elaborator.printer().pair(pair));
    Fault::new(Code::ModalInvalid, span, message).fact("would fail", consequence).help(cure)
}

impl Invalidity {
    pub fn of(reason: Invalid) -> Invalidity {
        match reason {
            Invalid::EmptyWord => Invalidity {
                condition: "neither word may be empty",
                consequence: "`exists`: the arity of A* would depend on A, so `inst` would have no witness",
                cure: "give both words a modality; `by simple` is the translation with an empty δ",
            },
            Invalid::NoSuffix => Invalidity {
                condition: "one word must be a suffix of the other",
                consequence: "`ax` and `cut`: a result δA cannot be passed as an argument γA",
                cure: "make γ end with δ, for call-by-name, or δ with γ, for call-by-value",
            },
            Invalid::GammaStart => Invalidity {
                condition: "γ must start with `!`",
                consequence: "`weaken` and `contract`, on the channel of a λ-variable",
                cure: "put `!` in front of γ",
            },
            Invalid::WhyNotInside => Invalidity {
                condition: "with a `?` in either word, δ must start with `?`",
                consequence: "`promote`: the dual protocol is a server, and its context has the result, which is no `?`",
                cure: "start δ with `?`, or use no `?`",
            },
            Invalid::UpInside => Invalidity {
                condition: "with a `↑` in either word, δ must start with `↑` or `?`",
                consequence: "`down`: the dual protocol is an input, and its context has the result, which is no `↑` or `?`",
                cure: "start δ with `↑` or `?`, or use no `↑`",
            },
            Invalid::DeltaStart => Invalidity {
                condition: "for classical logic, δ must start with `?`",
                consequence: "`weaken` and `contract`, on the channel of a μ-variable",
                cure: "use a classical pair, such as (!?, ?) by name or (!, ?!) by value",
            },
        }
    }
}
