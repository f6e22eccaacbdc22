//! A sequent, made into a theorem with explicit steps.

use crate::calculus::expression::atoms_of;
use crate::calculus::print::Charset;
use crate::kernel::{Atom, Lemma, Name, Rule};
use crate::language::elaborate::{Checker, Meaning, Space};
use crate::language::report::{Code, Fault, Located, Status};
use crate::language::syntax::ast::{self, Expr, ExprKind, Ident};
use crate::memory::deeper;

/// A larger process is left out of the statement.
const LARGEST_STATED_PROCESS: u32 = 60;

/// The names that a formula uses without arguments.
fn variables(expr: &Expr, found: &mut Vec<Ident>) {
    deeper(|| match &expr.kind {
        ExprKind::Name(ident, arguments) if arguments.is_empty() => found.push(*ident),
        ExprKind::Name(_, parts) | ExprKind::Infix(_, parts) => {
            for part in parts {
                variables(part, found);
            }
        }
        ExprKind::Prefixed(_, body) | ExprKind::Binder(_, _, body) => variables(body, found),
    });
}

/// The atom that an entry consists of, perhaps dualised.
fn lone_atom(expr: &Expr) -> Option<Ident> {
    deeper(|| match &expr.kind {
        ExprKind::Name(ident, arguments) if arguments.is_empty() => Some(*ident),
        ExprKind::Prefixed(prefixes, body) if prefixes.iter().all(Option::is_none) => lone_atom(body),
        _ => None,
    })
}

impl Checker {
    /// Declares the atoms that are not yet. One that is a whole entry has the arity of its channels, and any other 1.
    fn declare_missing(&mut self, sequent: &ast::Sequent) -> Vec<Name> {
        let counted = sequent
            .entries
            .iter()
            .filter_map(|entry| Some((lone_atom(&entry.formula)?, entry.channels.as_ref()?.len() as u32)));
        let mut others = Vec::new();
        let mut declared = Vec::new();
        for entry in &sequent.entries {
            variables(&entry.formula, &mut others);
        }
        for (ident, arity) in counted.chain(others.into_iter().map(|ident| (ident, 1))) {
            if self.declared(Space::Formula, ident.name).is_none() {
                self.declare(Space::Formula, ident, Status::Ok, Meaning::Atom(Atom { name: ident.name, arity }));
                declared.push(ident.name);
            }
        }
        declared
    }

    /// A theorem called `name` that proves the sequent, after the atoms and the lemmas that it needs.
    pub fn prove(&mut self, sequent: &ast::Sequent, name: &str, charset: Charset) -> Result<String, Fault> {
        let missing = self.declare_missing(sequent);
        let span = sequent.span;
        let stated = self.sequent(sequent)?;
        let goal = &stated.entries;
        let process = stated.process.map(|(process, _)| process);
        let proved = self.aim_at(process, &mut |checker| checker.auto(goal, span).map(Some))?;
        let proved = proved.ok_or_else(|| Fault::new(Code::LlaAuto, span, "this goal has no derivation"))?;
        let derivation = self.item.lla.extract(proved.step);
        let built = proved.judgement.process();
        let is_small = self.store.process_extent(built).size <= LARGEST_STATED_PROCESS;
        let process = process
            .or_else(|| is_small.then(|| crate::engines::equiv::simplify(&mut self.store, built).ok()).flatten());

        let mut atoms = atoms_of(&self.store, goal.iter().map(|entry| entry.formula));
        atoms.retain(|atom| missing.contains(&atom.name));
        atoms.sort_by_key(|atom| atom.arity);
        let declaration = |same: &[Atom]| {
            let names: Vec<_> = same.iter().map(|atom| self.names.text(atom.name)).collect();
            format!("atom {} : {};\n", names.join(", "), same[0].arity)
        };
        let mut items = vec![atoms.chunk_by(|a, b| a.arity == b.arity).map(declaration).collect::<String>()];

        let lemmas = self.lemmas_behind(derivation.steps.iter().map(|step| &step.rule));
        let parts: Vec<_> = lemmas
            .iter()
            .map(|lemma| (self.store.lemma(*lemma).entries.clone(), self.archive.lemmas[lemma].clone()))
            .collect();
        let mut writer = self.writer();
        writer.charset = charset;
        for (number, (&lemma, (entries, derivation))) in (1..).zip(lemmas.iter().zip(parts)) {
            let own = format!("{name}_{number}");
            items.push(writer.theorem(&own, None, &entries, &derivation).located(span)?);
            writer.lemmas.insert(lemma, own);
        }
        items.push(writer.theorem(name, process, goal, &derivation).located(span)?);
        items.retain(|item| !item.is_empty());
        Ok(items.join("\n"))
    }

    /// The lemmas that some rules rest on, each after those that it rests on itself.
    pub(in crate::language::elaborate) fn lemmas_behind<'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rule>,
    ) -> Vec<Lemma> {
        let used = |rule: &Rule| if let Rule::Use { lemma, .. } = *rule { Some(lemma) } else { None };
        let mut pending = Vec::from_iter(rules.into_iter().filter_map(used));
        let mut found = std::collections::BTreeSet::new();
        while let Some(lemma) = pending.pop() {
            if let Some(derivation) = self.archive.lemmas.get(&lemma).filter(|_| found.insert(lemma)) {
                pending.extend(derivation.steps.iter().filter_map(|step| used(&step.rule)));
            }
        }
        Vec::from_iter(found)
    }
}
