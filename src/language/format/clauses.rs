//! How deep the rows of an item stand, outside its brackets.
//!
//! ```text
//! calc pop :           0
//!   from p ≅ q         1
//!   to  p | r          1, a link
//!     ≅ q | r          2, a link
//!         by other;    one more than the row that it goes on with
//! ```

use crate::language::syntax::Token;

/// How a row takes part in the chain of a calculation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// It starts with the first process.
    Bare,
    /// It starts with `to` or a relation, and a process follows.
    Led,
}

/// Where a row stands that starts with some token.
#[derive(Clone, Copy)]
pub struct Placement {
    /// In levels, from where the item starts.
    pub depth: usize,
    pub link: Option<Link>,
}

/// What has been seen of the item in hand.
#[derive(Default)]
pub struct Clauses {
    pub keyword: Option<Token>,
    /// That of the last row that began a clause.
    depth: usize,
    /// That of the relations, once the chain of a calculation has begun.
    chain_depth: Option<usize>,
}

impl Clauses {
    /// Must see each token that is in no bracket of its item, in order.
    pub fn place(&mut self, before: Option<Token>, token: Token, starts_row: bool) -> Placement {
        use Token::*;
        if token.starts_item() {
            *self = Clauses { keyword: Some(token), ..Clauses::default() };
        }
        let (depth, link) = match (self.keyword, token, self.chain_depth) {
            _ if token.starts_item() || matches!(token, Proof | Derivation) => (0, None),
            (Some(Rule), From | To | With, _) | (Some(Calc), From, _) => (1, None),
            (Some(Calc), To, _) => {
                self.chain_depth = Some(if starts_row { 2 } else { 1 });
                (1, Some(Link::Led))
            }
            (Some(Calc), ..) if matches!(before, Some(Colon | To)) => {
                (*self.chain_depth.get_or_insert(1), Some(Link::Bare))
            }
            (Some(Calc), Equivalent | Bisimilar | Arrow | ArrowStar, Some(depth)) => (depth, Some(Link::Led)),
            _ => return Placement { depth: self.depth + 1, link: None },
        };
        if starts_row {
            self.depth = depth;
        }
        Placement { depth, link }
    }
}
