//! The head of a family of pairs: which pairs it has, and the words that its items may name.

use super::Elaborator;
use super::names::{declared_twice, require_distinct};
use crate::calculus::Names;
use crate::kernel::{Logic, Modality, Pair, Side, Word};
use crate::language::environment::{Declaration, Meaning, Space};
use crate::language::report::{Code, Fault, Status};
use crate::language::source::{Place, Source};
use crate::language::syntax::ast::{For, Ident, PairRange};
use itertools::Itertools;
use std::sync::Arc;

/// Each letter more makes about four times as many pairs.
const MOST_LETTERS: u32 = 6;
/// The most times that an item is checked, for all the families around it together.
const MOST_RUNS: usize = 20_000;

/// The pairs of a family that is itself checked `runs` times.
pub fn pairs_of(elaborator: &mut Elaborator, family: &For, runs: usize) -> Result<Vec<Pair>, Fault> {
    let idents = word_names(family, elaborator.names);
    require_distinct(elaborator, &idents, "the words of this family")?;
    for ident in idents {
        // An abbreviation reads its words where it is used, so they must not change their meaning.
        let declared = elaborator.environment.get(Space::Modality, ident.name);
        if let Some(outer) = declared.filter(|outer| matches!(outer.meaning, Meaning::Word(_))) {
            return Err(declared_twice(elaborator, ident, &outer.place));
        }
    }
    let span = family.range.span;
    let pairs = match &family.range.kind {
        PairRange::Listed(written) => written.iter().map(|pair| elaborator.pair(pair)).collect::<Result<_, _>>()?,
        PairRange::Valid { letters, .. } if letters.kind > MOST_LETTERS => {
            let message = format!("a family has words of at most {MOST_LETTERS} letters");
            return Err(Fault::new(Code::LimitSize, letters.span, message).help("list the longer pairs that matter"));
        }
        PairRange::Valid { hand, logic, letters } => valid_pairs(*hand, *logic, letters.kind as usize),
    };
    if pairs.is_empty() {
        return Err(Fault::new(Code::ModalInvalid, span, "this family has no pair, so it would check nothing")
            .help("allow longer words: the shortest classical pairs, (!?, ?) and (!, ?!), have two letters"));
    }
    if pairs.len().saturating_mul(runs) > MOST_RUNS {
        let message = format!("the items of this family would be checked more than {MOST_RUNS} times");
        return Err(
            Fault::new(Code::LimitSize, span, message).help("take fewer pairs, here or in the families around it")
        );
    }
    Ok(pairs)
}

/// The shortest first, so that the first to fail is a simple one.
fn valid_pairs(hand: Option<Side>, logic: Logic, most_letters: usize) -> Vec<Pair> {
    const LETTERS: [Modality; 4] = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];
    let mut pairs = Vec::new();
    for length in 1..=most_letters {
        for longer in std::iter::repeat_n(LETTERS, length).multi_cartesian_product() {
            pairs.push(Pair { gamma: longer.clone(), delta: longer.clone() });
            for suffix in (1..length).map(|start| &longer[start..]) {
                if hand != Some(Side::Right) {
                    pairs.push(Pair { gamma: longer.clone(), delta: suffix.to_vec() });
                }
                if hand != Some(Side::Left) {
                    pairs.push(Pair { gamma: suffix.to_vec(), delta: longer.clone() });
                }
            }
        }
    }
    pairs.retain(|pair| pair.validity(logic).is_ok());
    pairs
}

/// `γ`, `δ`, `γ'` and `δ'`, by the names that the family has for the first two.
fn word_names(family: &For, names: &mut Names) -> [Ident; 4] {
    let [gamma, delta] = family.words;
    let mut primed = |ident: Ident| Ident { name: names.intern(&format!("{}'", names.text(ident.name))), ..ident };
    [gamma, delta, primed(gamma), primed(delta)]
}

/// What the items of a family see of one of its pairs.
pub fn words_of(family: &For, pair: &Pair, names: &mut Names, source: &Arc<Source>) -> Vec<Declaration> {
    let complement = |side: Side| match pair.complements() {
        Ok(complements) => Ok(Word::from(side.of(complements.into()))),
        Err(_) => Err(pair.clone()),
    };
    let words = [Ok(pair.gamma.clone()), Ok(pair.delta.clone()), complement(Side::Left), complement(Side::Right)];
    let declaration = |(ident, word): (Ident, _)| Declaration {
        name: ident.name,
        space: Space::Modality,
        place: Place { source: source.clone(), span: ident.span },
        status: Status::Ok,
        meaning: Meaning::Word(Box::new(word)),
    };
    word_names(family, names).into_iter().zip(words).map(declaration).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_each_valid_pair_once() {
        let letters = [Modality::Bang, Modality::WhyNot, Modality::Down, Modality::Up];
        let words = || (1..=4).flat_map(|length| std::iter::repeat_n(letters, length).multi_cartesian_product());
        for logic in [Logic::Intuitionistic, Logic::Classical] {
            for hand in [None, Some(Side::Left), Some(Side::Right)] {
                let is_wanted = |pair: &Pair| match hand {
                    None => true,
                    Some(Side::Left) => pair.gamma.ends_with(&pair.delta),
                    Some(Side::Right) => pair.delta.ends_with(&pair.gamma),
                };
                let all = words().flat_map(|gamma| words().map(move |delta| Pair { gamma: gamma.clone(), delta }));
                let expected = all.filter(|pair| pair.validity(logic).is_ok() && is_wanted(pair)).counts();
                assert_eq!(valid_pairs(hand, logic, 4).into_iter().counts(), expected);
            }
        }
    }
}
