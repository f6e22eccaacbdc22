//! The short notation for derived rules. Premises stand between ` / `, and so do the channels of each in a use.

use super::script::Script;
use crate::calculus::{Certified, Derivation, Proved};
use crate::kernel::{Atom, Context, ContextKind, Entry, Formula, Instance, Judgement, LmInstance, LmJudgement, LmRule};
use crate::kernel::{Name, Pair, Premises, Process, Rule, Schema, Shape, Signature, Sort, Store, Term, TermShape};

fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split(" / ").filter(|_| !text.is_empty())
}

impl Script {
    pub fn store(&mut self) -> &mut Store {
        &mut self.fixture.store
    }

    pub fn schematic_formula(&mut self, text: &str) -> Option<Formula> {
        let text = text.strip_prefix("type ").filter(|rest| rest.starts_with(['Γ', 'Δ'])).unwrap_or(text);
        let shape = if let Some((family, argument)) = text.split_once(" of ") {
            Shape::Family { family: self.atom(family), argument: self.formula(argument), dual: false }
        } else {
            let name = Some(text.trim_start_matches(['?', '↑'])).filter(|name| name.starts_with(['Γ', 'Δ']))?;
            let kind = match text.chars().next() {
                Some('?') => ContextKind::WhyNot,
                Some('↑') => ContextKind::Up,
                _ => ContextKind::Any,
            };
            Shape::Context(Context { name: self.name(name), kind })
        };
        self.store().formula(shape).ok()
    }

    /// `p(x⃗)`, on its own parameters.
    pub fn unknown_process(&mut self, name: &str, parameters: &[Name]) -> Process {
        let signature = Signature::Process { name: self.name(name), parameters: parameters.into() };
        let unknown = self.store().unknown(signature).unwrap();
        self.store().unknown_process(unknown, parameters).unwrap()
    }

    pub fn unknown_term(&mut self, name: &str, variables: &[(Sort, Name)]) -> Term {
        let signature = Signature::Term { name: self.name(name), variables: variables.into() };
        let unknown = self.store().unknown(signature).unwrap();
        self.store().unknown_term(unknown, &Vec::from_iter(variables.iter().map(|own| own.1))).unwrap()
    }

    /// Supposes a rule, whose premises have the processes `p`, `q` and `r`.
    pub fn suppose(&mut self, premises: &str, fresh: &str) {
        let mut judgements = Vec::new();
        for (text, name) in pieces(premises).zip(["p", "q", "r"]) {
            let entries = self.entries(text);
            let channels = Vec::from_iter(entries.iter().flat_map(|entry| entry.channels.iter().copied()));
            judgements.push(Judgement { process: self.unknown_process(name, &channels), entries });
        }
        let fresh = fresh.split_whitespace().map(|atom| self.atom(atom)).collect();
        let schema = self.store().suppose(Premises { judgements, fresh }).unwrap();
        self.schemas.push(schema);
    }

    /// Finishes the rule that was supposed last.
    pub fn conclude(&mut self, derivation: Derivation<Rule>, entries: Vec<Entry>) -> Certified {
        let schema = *self.schemas.last().unwrap();
        let tables = self.fixture.tables();
        let judgement = derivation.replay(&mut tables.store, |_, _, _| ()).unwrap();
        let proved = Proved { judgement, step: derivation.last() };
        tables.archive.conclude_schema(&mut tables.store, schema, derivation, proved, entries).unwrap();
        Certified::Rule(schema)
    }

    /// In its steps, `#` is the rule itself.
    pub fn derive(&mut self, premises: &str, fresh: &str, steps: &str, conclusion: &str) -> Certified {
        self.suppose(premises, fresh);
        let derivation = self.lla(&steps.replace('#', &(self.schemas.len() - 1).to_string()));
        let entries = self.entries(conclusion);
        self.conclude(derivation, entries)
    }

    /// `Γ, x : A ⊢ B | k : A`, whose term is an unknown of this name.
    pub fn lm_judgement(&mut self, text: &str, name: &str) -> LmJudgement {
        let (gamma, rest) = text.split_once('⊢').unwrap();
        let (ty, delta) = rest.split_once('|').unwrap_or((rest, ""));
        let [hypotheses, continuations] = [gamma, delta].map(|side| {
            let declared = side.trim().split(", ").filter(|entry| !entry.is_empty());
            let declared = declared.map(|entry| entry.split_once(" : ").unwrap_or((entry, entry)));
            declared.map(|(name, ty)| (self.name(name), self.ty(ty))).collect()
        });
        let placeholder = self.term("x");
        let judgement = LmJudgement { hypotheses, term: placeholder, ty: self.ty(ty.trim()), continuations };
        let variables = Vec::from_iter(self.store().own_variables(&judgement).into_iter().map(|own| own.0));
        LmJudgement { term: self.unknown_term(name, &variables), ..judgement }
    }

    /// Supposes a rule of λμ, whose premises have the terms `M`, `N` and `P`.
    pub fn suppose_lm(&mut self, premises: &str, fresh: &str) {
        let judgements =
            pieces(premises).zip(["M", "N", "P"]).map(|(text, name)| self.lm_judgement(text, name)).collect();
        let fresh = self.names(fresh).into_iter().map(Atom::of_type).collect();
        let schema = self.store().suppose_lm(Premises { judgements, fresh }).unwrap();
        self.lm_schemas.push(schema);
    }

    pub fn derive_lm(&mut self, premises: &str, fresh: &str, steps: &str, conclusion: &str) -> Certified {
        self.suppose_lm(premises, fresh);
        let derivation = self.lm(&steps.replace('#', &(self.lm_schemas.len() - 1).to_string()));
        let statement = self.lm_judgement(conclusion, "M");
        self.conclude_lm(derivation, statement)
    }

    /// Finishes the rule of λμ that was supposed last, with the term that is derived.
    pub fn conclude_lm(&mut self, derivation: Derivation<LmRule>, statement: LmJudgement) -> Certified {
        let schema = *self.lm_schemas.last().unwrap();
        let tables = self.fixture.tables();
        let judgement = derivation.replay(&mut tables.store, |_, _, _| ()).unwrap();
        let statement = LmJudgement { term: judgement.term(), ..statement };
        let proved = Proved { judgement, step: derivation.last() };
        tables.archive.conclude_lm_schema(&mut tables.store, schema, derivation, proved, statement).unwrap();
        Certified::LmRule(schema)
    }

    /// After the channels of a use come `X := A` for an atom, and `Γ = x : A + y : B` for a context.
    pub fn schematic_rule(&mut self, words: &[&str]) -> Rule {
        let number = |text: &str| text.parse::<usize>().unwrap();
        match *words {
            ["rename", x, y] => Rule::Rename([(self.name(x), self.name(y))].into()),
            ["weaken", context] => Rule::WeakenContext(self.formula(context)),
            ["premise", rule, n] => Rule::Premise { schema: self.schemas[number(rule)], number: number(n) as u32 },
            ["rule", rule, premises, conclusion, ref rest @ ..] => {
                let atoms = rest.iter().filter_map(|word| word.split_once(" := "));
                let contexts = rest.iter().filter_map(|word| word.split_once(" = "));
                Rule::UseSchema(Box::new(Instance {
                    schema: self.schemas[number(rule)],
                    atoms: atoms.map(|(atom, formula)| (self.atom(atom), self.formula(formula))).collect(),
                    premises: pieces(premises).map(|channels| self.names(channels)).collect(),
                    conclusion: self.names(conclusion),
                    contexts: contexts
                        .map(|(name, entries)| (self.name(name), self.entries(&entries.replace(" + ", ", "))))
                        .collect(),
                }))
            }
            _ => panic!("{words:?}"),
        }
    }

    /// The term of a use may have anything in the places of its premises, since a certificate does not hold those.
    pub fn schematic_lm_rule(&mut self, words: &[&str]) -> LmRule {
        let number = |text: &str| text.parse::<usize>().unwrap();
        match *words {
            ["premise", rule, n] => LmRule::Premise { schema: self.lm_schemas[number(rule)], number: number(n) as u32 },
            ["rule", rule, premises, conclusion, term, ref rest @ ..] => {
                let types = rest.iter().filter_map(|word| word.split_once(" := "));
                LmRule::UseSchema(Box::new(LmInstance {
                    schema: self.lm_schemas[number(rule)],
                    types: types.map(|(name, ty)| (self.name(name), self.ty(ty))).collect(),
                    premises: pieces(premises).map(|names| self.names(names.trim_matches('-'))).collect(),
                    conclusion: self.names(conclusion),
                    term: self.term(term),
                }))
            }
            _ => panic!("{words:?}"),
        }
    }

    /// Derives the rule between the translated judgements of a rule of λμ, with every result on `u`.
    pub fn translated(&mut self, source: usize, pair: &Pair, steps: &str) -> Schema {
        let source = self.lm_schemas[source];
        let results = vec![self.name("u"); self.store().lm_premises(source).judgements.len() + 1];
        let (premises, conclusion) = self.store().translate_schema(source, pair, &results).unwrap();
        let schema = self.store().suppose(premises).unwrap();
        self.schemas.push(schema);
        let derivation = self.lla(&steps.replace('#', &(self.schemas.len() - 1).to_string()));
        self.conclude(derivation, conclusion.entries);
        schema
    }

    pub fn abstraction(&mut self, variable: &str, body: Term) -> Term {
        let variable = self.name(variable);
        self.store().term(TermShape::Abs(variable, body))
    }
}
