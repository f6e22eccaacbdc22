//! What the `use` of a rule of LLa is as a step and on a line alike: its contexts, and the reports on a misfit.

use super::faults::show_entry;
use super::statement::PlacedEntry;
use crate::calculus::expression::System;
use crate::calculus::{contexts_of, fits};
use crate::kernel::{Context, ContextKind, Entry, Formula, HasFormulas, Judgement, Rule, Store};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::instance::RuleUse;
use crate::language::elaborate::matching::{Mismatch, explain_mismatch};
use crate::language::elaborate::names::declared_for_use;
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::Ident;

pub type LlaRuleUse<'a> = RuleUse<'a, Rule>;

/// Where a context stands in a rule.
pub struct ContextRole {
    pub context: Context,
    /// The positions of the premises that have it.
    pub premises: Vec<usize>,
    /// It is missing only if its premises are not used.
    pub is_in_conclusion: bool,
}

impl ContextRole {
    /// Whether an entry of the conclusion may be among those that it stands for.
    pub fn takes(&self, store: &Store, formula: Formula) -> bool {
        self.is_in_conclusion && fits(store, self.context.kind, formula)
    }
}

/// The entries of a judgement that are no contexts.
pub fn own_entries<'j>(store: &Store, judgement: &'j Judgement) -> Vec<&'j Entry> {
    judgement.entries.iter().filter(|entry| store.as_context(entry.formula).is_none()).collect()
}

/// Whether it is a `?Γ`, which may stand in several premises at once.
pub fn is_shared_context(store: &Store, formula: Formula) -> bool {
    store.as_context(formula).is_some_and(|context| context.kind == ContextKind::WhyNot)
}

impl<'a> LlaRuleUse<'a> {
    /// `None` if the name is no rule of LLa.
    pub fn of(elaborator: &mut Elaborator<'a>, ident: Ident, span: Span) -> Result<Option<LlaRuleUse<'a>>, Fault> {
        let Some(Meaning::Rule(info)) = declared_for_use(elaborator, ident)? else { return Ok(None) };
        let declaration = elaborator.lookup(Space::Process, ident)?;
        Ok(Some(RuleUse::new(elaborator, declaration, info, span)))
    }

    /// Those of the conclusion first.
    pub fn context_roles(&self, store: &Store) -> Vec<ContextRole> {
        let conclusion = &self.info.conclusion;
        let has = |judgement: &Judgement, context| {
            judgement.formulas().any(|formula| store.as_context(formula) == Some(context))
        };
        let role = |context| {
            let judgements = self.premises.judgements.iter().enumerate();
            let premises =
                judgements.filter(|(_, premise)| has(premise, context)).map(|(position, _)| position).collect();
            ContextRole { context, premises, is_in_conclusion: has(conclusion, context) }
        };
        contexts_of(store, conclusion.formulas().chain(self.premises.formulas())).into_iter().map(role).collect()
    }

    /// `own` is an entry of the rule.
    pub fn not_an_instance(
        &self,
        elaborator: &Elaborator,
        own: &Entry,
        target: &PlacedEntry,
        mismatch: Mismatch,
    ) -> Fault {
        let [found, wanted] = [&target.entry, own].map(|entry| show_entry(elaborator, entry));
        let fault = self.mismatch(elaborator, format!("`{found}` is not an instance of the rule's `{wanted}`"));
        self.because(elaborator, fault.label(target.origin, "this entry does not fit"), mismatch)
    }

    /// For a mismatch that shows only when all entries are seen together.
    pub fn no_instance(&self, elaborator: &Elaborator, mismatch: Mismatch) -> Fault {
        self.because(
            elaborator,
            self.mismatch(elaborator, format!("this is no instance of `{}`", self.name(elaborator))),
            mismatch,
        )
    }

    fn because(&self, elaborator: &Elaborator, fault: Fault, mismatch: Mismatch) -> Fault {
        explain_mismatch(elaborator, System::Lla, fault, mismatch)
            .help("each atom of the rule stands for one formula of its arity, in the premises too")
    }

    /// An entry that only this context could take, and that is not of its kind.
    pub fn wrong_kind(&self, elaborator: &Elaborator, context: Context, placed: &PlacedEntry) -> Fault {
        let name = elaborator.text(context.name);
        let (written, wanted) = match context.kind {
            ContextKind::WhyNot => (format!("?{name}"), "`?` entries"),
            ContextKind::Up | ContextKind::Any => (format!("↑{name}"), "`↑` and `?` entries"),
        };
        let entry = show_entry(elaborator, &placed.entry);
        let message = format!("`{written}` of `{}` takes only {wanted}, and `{entry}` is none", self.name(elaborator));
        self.mismatch(elaborator, message)
            .with_code(Code::LlaContext)
            .label(placed.origin, "that entry comes from here")
            .help("use the rule nearer the conclusion, while that entry is still one; or make it one")
    }
}
