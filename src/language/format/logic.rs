//! The logic of a rule that can be read in both, which decides whether its `*` is a `⊗` or a `×`.

use crate::calculus::Names;
use crate::calculus::expression::System;
use crate::kernel::Name;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{ExprKind, Ident, LmRule};
use rustc_hash::FxHashSet;

/// The names that the text has declared so far. Its imports are not read.
#[derive(Default)]
pub struct Vocabulary {
    contexts: FxHashSet<Name>,
    formulas: FxHashSet<Name>,
    types: FxHashSet<Name>,
}

impl Vocabulary {
    pub fn declare(&mut self, keyword: Token, idents: &[Ident]) {
        let declared = match keyword {
            Token::Context => &mut self.contexts,
            Token::Atom | Token::Formula => &mut self.formulas,
            Token::Type => &mut self.types,
            _ => return,
        };
        declared.extend(idents.iter().map(|ident| ident.name));
    }

    /// Where the declarations do not tell, a capital before a `⊢` is taken for a context of λμ, and not for a process.
    pub fn logic_of(&self, rule: &LmRule, names: &Names) -> System {
        let judgements = || rule.premises.iter().chain([&rule.statement.judgement]);
        let mut variables = judgements().flat_map(|own| own.hypotheses.iter().chain(&own.continuations));
        if variables.any(|(ident, _)| self.contexts.contains(&ident.name)) {
            return System::Lm;
        }
        let mut pending: Vec<_> = judgements().map(|judgement| &judgement.ty).collect();
        while let Some(expr) = pending.pop() {
            if let ExprKind::Name(Ident { name, .. }, _) = &expr.kind {
                match (self.formulas.contains(name), self.types.contains(name)) {
                    (true, false) => return System::Lla,
                    (false, true) => return System::Lm,
                    (true, true) | (false, false) => {}
                }
            }
            pending.extend(expr.kind.parts());
        }
        let is_capital = |ident: &Ident| names.text(ident.name).starts_with(char::is_uppercase);
        let has_capital = rule.statement.judgement.hypotheses.iter().any(|(ident, _)| is_capital(ident));
        if has_capital { System::Lm } else { System::Lla }
    }
}
