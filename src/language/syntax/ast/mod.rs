//! The surface tree. Chains such as `A ⊗ B ⊗ C` and `!?A` are lists, so only brackets and binders make it deep.

mod expression;
mod item;
mod proof;

pub use expression::*;
pub use item::*;
pub use proof::*;

use crate::kernel::Name;
use crate::language::source::Span;
use crate::memory::deeper;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// A piece of syntax and its place.
#[derive(Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

impl<T: Clone> Clone for Spanned<T> {
    fn clone(&self) -> Self {
        Spanned { kind: deeper(|| self.kind.clone()), span: self.span }
    }
}
