//! Which keywords and names the grammar allows after the first tokens of an item, outside its body.

use crate::calculus::word;
use crate::language::format::Piece;
use crate::language::syntax::Token;

/// The keywords that start an item, the commonest first.
const ITEM_KEYWORDS: &[Token] = {
    use Token::*;
    &[
        Theorem, Typing, Check, Rule, Calc, For, Translate, Reflect, Import, Atom, Type, Context, Formula, Term,
        Process, Modality,
    ]
};

const RANGE_KEYWORDS: &[Token] = &[
    Token::Name(word::CLASSICAL),
    Token::Name(word::INTUITIONISTIC),
    Token::Name(word::LEFT),
    Token::Name(word::RIGHT),
];

pub struct Expected {
    pub keywords: &'static [Token],
    pub names: Option<Wanted>,
}

/// Which of the declared names may stand somewhere.
#[derive(Clone, Copy)]
pub enum Wanted {
    Any,
    Pair,
    /// A theorem, a typing or a rule.
    Derived,
    /// A calculation that can be cited.
    Equation,
}

impl Expected {
    pub const ITEM: Expected = Expected::only(ITEM_KEYWORDS);

    const fn only(keywords: &'static [Token]) -> Expected {
        Expected { keywords, names: None }
    }

    fn name(wanted: Wanted) -> Expected {
        Expected { keywords: &[], names: Some(wanted) }
    }

    fn or_name(keywords: &'static [Token]) -> Expected {
        Expected { keywords, names: Some(Wanted::Any) }
    }

    /// `pieces` runs from the start of an item to the cursor.
    pub fn after(pieces: &[Piece]) -> Expected {
        use Token::*;
        let tokens: Vec<_> = pieces.iter().map(|piece| piece.token).collect();
        let is_in_body = tokens.iter().any(|token| matches!(token, Proof | Derivation));
        match tokens[..] {
            [] | [CloseBrace] | [.., Qed] | [.., Qed, Semicolon] | [For, .., OpenBrace] => Expected::ITEM,
            [.., Semicolon] if !is_in_body => Expected::ITEM,
            [.., Name(word::USE)] if is_in_body => Expected::name(Wanted::Derived),
            [Rule, ..] if !is_in_body => in_rule(&tokens),
            [Calc, ..] => in_calc(&tokens),
            [For, ..] => in_family_head(&tokens),
            [.., By] => Expected::name(Wanted::Pair),
            [.., Translate | Reflect] => Expected::name(Wanted::Derived),
            _ => Expected::name(Wanted::Any),
        }
    }
}

fn in_rule(tokens: &[Token]) -> Expected {
    use Token::*;
    let clause = tokens.iter().rposition(|token| matches!(token, From | To | With));
    match &tokens[clause.unwrap_or(0)..] {
        [Rule, _, Colon] => Expected::only(&[From, To]),
        [Rule, ..] => Expected::only(&[]),
        [With, .., Name(_), Name(word::FRESH)] => Expected::only(&[Proof, Derivation]),
        [With, .., Name(_)] => Expected::only(&[Name(word::FRESH)]),
        judgement @ [From, ..] if may_end(judgement, &[Turnstile]) => Expected::or_name(&[To, From]),
        judgement @ [To, ..] if may_end(judgement, &[Turnstile]) => Expected::or_name(&[Proof, Derivation, With]),
        _ => Expected::name(Wanted::Any),
    }
}

fn in_calc(tokens: &[Token]) -> Expected {
    use Token::*;
    let clause = tokens.iter().rposition(|token| matches!(token, From | To));
    let before_names = tokens.iter().rfind(|token| !matches!(token, Name(_) | Comma));
    match &tokens[clause.unwrap_or(0)..] {
        [Calc] | [Calc, _] => Expected::only(&[]),
        [Calc, _, Colon] => Expected::or_name(&[From]),
        [.., By | Comma] if before_names == Some(&By) => Expected::name(Wanted::Equation),
        _ if before_names == Some(&By) => Expected::only(&[]),
        hypothesis @ [From, ..] if may_end(hypothesis, &[Equivalent, Bisimilar]) => Expected::or_name(&[To, From]),
        chain if may_end(chain, &[Equivalent, Bisimilar]) => Expected::or_name(&[By]),
        _ => Expected::name(Wanted::Any),
    }
}

fn in_family_head(tokens: &[Token]) -> Expected {
    use Token::*;
    match tokens {
        [.., In] => Expected { keywords: RANGE_KEYWORDS, names: Some(Wanted::Pair) },
        [.., In, Name(word::LEFT | word::RIGHT)] => Expected::only(&RANGE_KEYWORDS[..2]),
        [.., Comma] if tokens.contains(&In) && is_balanced(tokens) => Expected::name(Wanted::Pair),
        _ if tokens.contains(&In) => Expected::name(Wanted::Any),
        [.., CloseParen] => Expected::only(&[In]),
        _ => Expected::only(&[]),
    }
}

/// Whether a clause has one of these relations, and could end here.
fn may_end(clause: &[Token], relations: &[Token]) -> bool {
    use Token::*;
    let ends_well = matches!(
        clause.last(),
        Some(Name(_) | Number(_) | CloseParen | CloseAngle | CloseBracket | Caret | Perp | Turnstile)
    );
    ends_well && is_balanced(clause) && clause.iter().any(|token| relations.contains(token))
}

fn is_balanced(tokens: &[Token]) -> bool {
    use Token::*;
    let opened = tokens.iter().filter(|token| matches!(token, OpenParen | OpenBracket | OpenAngle | OpenMeaning));
    let closed = tokens.iter().filter(|token| matches!(token, CloseParen | CloseBracket | CloseAngle | CloseMeaning));
    opened.count() == closed.count()
}
