//! Unknowns, and the statements that have them: rules and calculations.

use super::Printer;
use super::spelling::Text;
use crate::calculus::{Family, Symbol};
use crate::kernel::{Context, ContextKind, Fact, Judgement, LmJudgement, Name, Premises, Relation, Signature, Sort};
use crate::kernel::{Modality, Pair, Unknown};
use itertools::Itertools;

impl Printer<'_> {
    /// `p(x y)` or `M(x | a)`, as it is declared. That of `⟦M⟧` is that of `M`.
    pub fn declaration(&mut self, unknown: Unknown) -> String {
        let text = self.spell_unknown(unknown);
        let name = self.printed(|printer| printer.put_before_bracket(text));
        match self.store.signature(unknown) {
            Signature::Process { parameters, .. } => format!("{name}({})", self.parameters(parameters.iter().copied())),
            Signature::Term { variables, .. } if variables.is_empty() => name,
            Signature::Term { variables, .. } => {
                let of_sort = |sort| variables.iter().filter(move |own| own.0 == sort).map(|own| own.1);
                let [lambdas, mus] = [Sort::Lambda, Sort::Mu].map(|sort| self.parameters(of_sort(sort)));
                let inside = if mus.is_empty() { lambdas } else { format!("{lambdas} | {mus}") };
                format!("{name}({})", inside.trim_start())
            }
            Signature::Translation { term, .. } => self.declaration(*term),
        }
    }

    /// `from p ⊢ Γ to q ⊢ Δ`, with its fresh variables.
    pub fn rule(&mut self, premises: &Premises<Judgement>, conclusion: &Judgement) -> String {
        self.rule_with(premises, conclusion, |printer, judgement| {
            printer.judgement(judgement.process, &judgement.entries)
        })
    }

    pub fn lm_rule(&mut self, premises: &Premises<LmJudgement>, conclusion: &LmJudgement) -> String {
        self.rule_with(premises, conclusion, Printer::typing)
    }

    /// [`Printer::rule`], with each judgement as `print` gives it.
    pub fn rule_with<J>(
        &mut self,
        premises: &Premises<J>,
        conclusion: &J,
        mut print: impl FnMut(&mut Self, &J) -> String,
    ) -> String {
        let mut text = String::new();
        for premise in &premises.judgements {
            text += &format!("from {} ", print(self, premise));
        }
        text += &format!("to {}", print(self, conclusion));
        if !premises.fresh.is_empty() {
            text += &format!(" with {} fresh", self.atoms(&premises.fresh));
        }
        text
    }

    pub fn relation(&self, relation: Relation) -> &'static str {
        self.charset.spell(Symbol::of_relation(relation))
    }

    /// `p ≅ q`
    pub fn fact(&mut self, Fact { relation, sides: [left, right] }: Fact) -> String {
        format!("{} {} {}", self.process(left), self.relation(relation), self.process(right))
    }

    /// Gives a family a text of its own, since a certificate may use its atom in other ways too. Returns that text,
    /// ready for a bracket to follow.
    pub fn spell_family_apart(&mut self, family: Family) -> String {
        let wish = self.wished_text(family.atom.name);
        let text = *self.families.entry(family).or_insert_with(|| self.atoms.unused(wish, &mut self.texts));
        self.printed(|printer| printer.put_before_bracket(text))
    }

    pub(super) fn spell_family(&mut self, family: Family) -> Text {
        self.families.get(&family).copied().unwrap_or_else(|| self.spell_atom(family.atom))
    }

    pub(super) fn spell_context(&mut self, name: Name) -> Text {
        let wish = self.wished_text(name);
        *self.contexts.entry(name).or_insert_with(|| self.atoms.unused(wish, &mut self.texts))
    }

    fn parameters(&mut self, names: impl Iterator<Item = Name>) -> String {
        let texts: Vec<_> = names.map(|name| self.spell_parameter(name)).collect();
        texts.into_iter().map(|text| self.texts.get(text)).collect::<Vec<_>>().join(" ")
    }

    /// An unknown that stands alone means its parameters by their texts, whichever name has that text here.
    fn spell_parameter(&mut self, name: Name) -> Text {
        let own = Text::Written(name);
        if self.wished_text(name) == Some(own) { own } else { self.spell_name(name) }
    }

    /// An unknown term stands where a variable could, so it shares their texts.
    fn spell_unknown(&mut self, unknown: Unknown) -> Text {
        if let Some(text) = self.unknowns.get(unknown) {
            return text;
        }
        match *self.store.signature(unknown) {
            Signature::Process { name, .. } => {
                let wish = self.wished_text(name);
                self.unknowns.choose(unknown, wish, &mut self.texts)
            }
            Signature::Term { name, .. } => {
                let wish = self.wished_text(name);
                let text = self.channels.unused(wish, &mut self.texts);
                self.unknowns.assign(unknown, text)
            }
            Signature::Translation { term, .. } => self.spell_unknown(term),
        }
    }

    pub(super) fn put_context(&mut self, context: Context) {
        match context.kind {
            ContextKind::Any => {}
            ContextKind::Up => self.put(self.charset.spell(Symbol::of_modality(Modality::Up))),
            ContextKind::WhyNot => self.put("?"),
        }
        let text = self.spell_context(context.name);
        self.put_text(text);
    }

    /// `p`, `p(y x)` or `⟦M⟧^PAIR(u)`, on channels with these texts.
    pub(super) fn put_unknown_process(&mut self, unknown: Unknown, channels: &[Text]) {
        let store = self.store;
        match store.signature(unknown) {
            Signature::Process { parameters, .. } => {
                let text = self.spell_unknown(unknown);
                if self.renamings(parameters.iter().copied(), channels).is_empty() {
                    return self.put_text(text);
                }
                self.put_before_bracket(text);
                self.put_arguments(channels);
            }
            Signature::Translation { term, pair } => {
                let (variables, result) = channels.split_at(channels.len() - 1);
                let sorts = store.variables_of(*term).unwrap_or_default().iter().map(|&(sort, _)| sort);
                if sorts.zip(variables).unique().map(|(_, text)| text).all_unique() {
                    self.put_translation(*term, pair, variables, result[0]);
                } else {
                    self.put_renamed_translation(*term, pair, channels);
                }
            }
            Signature::Term { .. } => self.put_unknown_term(unknown, channels),
        }
    }

    fn put_translation(&mut self, term: Unknown, pair: &Pair, variables: &[Text], result: Text) {
        self.put_symbol("⟦", "[[");
        self.put_unknown_term(term, variables);
        if !self.shows_pairs {
            self.put_symbol("⟧", "]]");
            return self.put_text(result);
        }
        // `]]]` would be read as `]]` and `]`.
        self.put_symbol("⟧^(", if self.out.ends_with(']') { " ]]^(" } else { "]]^(" });
        self.put_word(&pair.gamma);
        self.put(", ");
        self.put_word(&pair.delta);
        self.put(")");
        self.put_arguments(&[result]);
    }

    /// No term has one name as both a λ- and a μ-variable. So where those share a channel, the process is renamed.
    fn put_renamed_translation(&mut self, term: Unknown, pair: &Pair, channels: &[Text]) {
        let declared = self.store.variables_of(term).unwrap_or_default();
        let variables: Vec<_> = declared.iter().map(|&(_, name)| self.spell_parameter(name)).collect();
        let mut result = channels[channels.len() - 1];
        while variables.contains(&result) {
            result = self.channels.unused(Some(result), &mut self.texts);
        }
        self.put_translation(term, pair, &variables, result);
        let pairs = variables.into_iter().chain([result]).zip(channels.iter().copied());
        self.put_renamings(&Vec::from_iter(pairs.filter(|(own, found)| own != found)));
    }

    /// `M`, or `M[y/x]` where a variable has another text than in its declaration.
    pub(super) fn put_unknown_term(&mut self, unknown: Unknown, variables: &[Text]) {
        let text = self.spell_unknown(unknown);
        self.put_text(text);
        let declared = self.store.variables_of(unknown).unwrap_or_default();
        let renamings = self.renamings(declared.iter().map(|&(_, name)| name), variables);
        self.put_renamings(&renamings);
    }

    /// `[y/x, z/w]`, unless there is none.
    fn put_renamings(&mut self, renamings: &[(Text, Text)]) {
        for (position, &(own, found)) in renamings.iter().enumerate() {
            self.put(if position == 0 { "[" } else { ", " });
            self.put_text(found);
            self.put("/");
            self.put_text(own);
        }
        self.put(if renamings.is_empty() { "" } else { "]" });
    }

    /// The text of each parameter that is given another, with that.
    fn renamings(&mut self, parameters: impl Iterator<Item = Name>, given: &[Text]) -> Vec<(Text, Text)> {
        let own = parameters.map(|name| self.spell_parameter(name));
        own.zip(given.iter().copied()).filter(|(own, found)| own != found).collect()
    }

    fn put_arguments(&mut self, channels: &[Text]) {
        self.put("(");
        for (position, &channel) in channels.iter().enumerate() {
            self.put(if position == 0 { "" } else { " " });
            self.put_text(channel);
        }
        self.put(")");
    }
}
