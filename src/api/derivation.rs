//! A derivation, to be walked.

use super::checking::LONGEST_TEXT;
use super::in_memory;
use super::report::Report;
use crate::calculus::print::Printer;
use crate::calculus::{Named, Names, RuleName};
use crate::export::outline::{Justification, Outline, ProofTree, Unfolder, too_large};
use crate::export::{is_item, not_proved, sequents, typings};
use crate::kernel::{Judgement, LmJudgement};
use crate::language::environment::{Declaration, Meaning, Space, Standing};
use crate::language::report::{Code, Fault, excerpt};
use crate::language::source::{Source, Span};
use crate::session::Session;
use std::rc::Rc;
use std::sync::Arc;

const MOST_STEPS: usize = 100_000;

/// The rules that the kernel has applied for a theorem, a typing or a rule.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// The conclusion first. Each step comes before its premises.
    pub steps: Vec<Step>,
}

/// One use of a rule.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Step {
    /// As the language writes it, such as `tensor`. An open goal is by `todo`, and so is the use of an incomplete item.
    /// A premise of a rule is by `premise`.
    /// A large part that is needed twice stands once, as the premise of a `use` in each place.
    pub rule: &'static str,
    /// The theorem, the typing or the rule that a `use` cites.
    pub lemma: Option<String>,
    /// `⊢ Γ` in LLa, and `Γ ⊢ M : A | Δ` in λμ.
    pub judgement: String,
    /// In LLa, unless the step is open.
    pub process: Option<String>,
    /// Whether it is an open goal, or rests on one.
    pub is_open: bool,
    /// Positions in [`Derivation::steps`].
    pub premises: Vec<usize>,
}

impl Session {
    /// The derivation of a theorem, a typing, a rule or a translation of the text that was checked last, with the steps that
    /// `auto` and `infer` found. That of an incomplete item has its open goals as premises.
    ///
    /// ```
    /// let mut session = pieq::Session::new();
    /// session.check("a.lla", "atom X : 1; theorem t : ⊢ u : !X, x : ?X^ proof promote u(y); todo qed");
    /// let steps = session.derivation("t")?.steps;
    /// let premise = &steps[steps[0].premises[0]];
    /// assert_eq!((steps[0].rule, premise.rule), ("promote", "todo"));
    /// assert_eq!(premise.judgement, "⊢ y : X, x : ?X^⊥");
    /// # Ok::<(), pieq::Report>(())
    /// ```
    ///
    /// # Errors
    /// `name.unbound` if there is no such item, the code of its status if it did not check, and `limit.size` if the
    /// derivation has more than 100,000 steps or 64 MB of text.
    pub fn derivation(&mut self, name: &str) -> Result<Derivation, Report> {
        let has_derivation = |found: &&Rc<Declaration>| is_item(found) && !matches!(found.meaning, Meaning::Calc(_));
        let declared = self.find(Space::Process, name).filter(has_derivation);
        let Some(declaration) = declared.cloned() else {
            let source = Arc::new(Source::new("name", name));
            let message = format!("no theorem, typing, rule or translation is called `{}`", excerpt(name));
            let fault = Fault::new(Code::NameUnbound, Span::from(0..source.text.len()), message);
            return Err(Report::new(&source, fault.help("name one of the text that was checked last"), None));
        };
        let steps = in_memory(declaration.place.span, || self.steps_of(&declaration));
        steps.map(|steps| Derivation { steps }).map_err(|fault| Report::new(&declaration.place.source, fault, None))
    }

    fn steps_of(&mut self, declaration: &Declaration) -> Result<Vec<Step>, Fault> {
        let span = declaration.place.span;
        let (tables, environment) = self.workbench();
        let declarations = environment.declarations().map(Rc::as_ref);
        let unfolder = &mut Unfolder::new(&mut tables.store, &tables.archive, declarations, span, MOST_STEPS);
        if let Some(outline) = in_lla(unfolder, &declaration.meaning)? {
            return self.write(&outline, span, |printer, judgement, is_open| {
                let sequent = printer.sequent(&judgement.entries);
                (sequent, (!is_open).then(|| printer.process(judgement.process)))
            });
        }
        let Some(outline) = in_lm(unfolder, &declaration.meaning)? else {
            return Err(not_proved(&excerpt(tables.names.text(declaration.name)), declaration));
        };
        self.write(&outline, span, |printer, judgement, _| (printer.typing(judgement), None))
    }

    /// `print` gives the text of a judgement and of its process, and is told whether its step is open.
    fn write<J>(
        &self,
        outline: &Outline<J>,
        span: Span,
        print: impl Fn(&mut Printer, &J, bool) -> (String, Option<String>),
    ) -> Result<Vec<Step>, Fault> {
        let (trees, mut steps) = skeleton(outline, &self.tables().names);
        // One printer writes them all, so that a channel has one spelling throughout.
        let mut printer = self.full_printer();
        let mut bytes = 0;
        for (step, tree) in steps.iter_mut().zip(trees) {
            (step.judgement, step.process) = print(&mut printer, &tree.judgement, step.is_open);
            bytes += step.judgement.len() + step.process.as_ref().map_or(0, String::len);
            if bytes > LONGEST_TEXT {
                return Err(too_large(span, format!("its judgements have more than {LONGEST_TEXT} bytes")));
            }
        }
        Ok(steps)
    }
}

/// The outline of a theorem or of a rule of LLa.
fn in_lla(unfolder: &mut Unfolder, meaning: &Meaning) -> Result<Option<Outline<Judgement>>, Fault> {
    if let Meaning::Rule(rule) = meaning {
        return match &rule.open {
            None => sequents::outline_of_schema(unfolder, rule.schema).map(Some),
            Some(derivation) => sequents::outline(unfolder, derivation, rule.conclusion.entries.clone()).map(Some),
        };
    }
    let Meaning::Theorem(theorem) = meaning else { return Ok(None) };
    match &theorem.standing {
        Standing::Kept(lemma) => sequents::outline_of_lemma(unfolder, *lemma).map(Some),
        Standing::Open(derivation) => sequents::outline(unfolder, derivation, theorem.entries.clone()).map(Some),
    }
}

/// The outline of a typing or of a rule of λμ.
fn in_lm(unfolder: &mut Unfolder, meaning: &Meaning) -> Result<Option<Outline<LmJudgement>>, Fault> {
    if let Meaning::LmRule(rule) = meaning {
        return match &rule.open {
            None => typings::outline_of_schema(unfolder, rule.schema).map(Some),
            Some(derivation) => typings::outline(unfolder, derivation, &rule.conclusion).map(Some),
        };
    }
    let Meaning::Typing(typing) = meaning else { return Ok(None) };
    match &typing.standing {
        Standing::Kept(kept) => typings::outline_of_typing(unfolder, *kept).map(Some),
        Standing::Open(derivation) => typings::outline(unfolder, derivation, &typing.statement).map(Some),
    }
}

/// The trees of an outline in the order of their steps, and those steps without their judgements.
fn skeleton<'o, J>(outline: &'o Outline<J>, names: &Names) -> (Vec<&'o ProofTree<J>>, Vec<Step>) {
    let mut trees = Vec::new();
    let mut steps: Vec<Step> = Vec::new();
    let mut part_positions = vec![0; outline.len()];
    // A part cites only earlier ones, so from the last to the first each comes after all that cite it.
    for (number, part) in outline.iter().enumerate().rev() {
        part_positions[number] = steps.len();
        let mut pending: Vec<(_, Option<usize>)> = vec![(part, None)];
        while let Some((tree, conclusion)) = pending.pop() {
            let position = steps.len();
            if let Some(conclusion) = conclusion {
                steps[conclusion].premises.push(position);
            }
            pending.extend(tree.premises.iter().rev().map(|premise| (premise, Some(position))));
            trees.push(tree);
            steps.push(bare_step(tree, names));
        }
    }
    for (position, tree) in trees.iter().enumerate().rev() {
        if let Justification::Part(number) = tree.justification {
            steps[position].premises.push(part_positions[number]);
        }
        let rests_on_open = steps[position].premises.iter().any(|&premise| steps[premise].is_open);
        steps[position].is_open |= rests_on_open;
    }
    (trees, steps)
}

fn bare_step<J>(tree: &ProofTree<J>, names: &Names) -> Step {
    let mut lemma = None;
    let mut rule = match tree.justification {
        Justification::Rule(rule) => rule,
        Justification::Part(_) => RuleName::Use.facts(),
        Justification::Premise(_) => RuleName::Premise.facts(),
        Justification::Lemma(name) => {
            lemma = Some(names.text(name).into());
            RuleName::Use.facts()
        }
    };
    let is_open = rule == RuleName::Todo.facts();
    // What is assumed of a derivation that is itself open is only its process, or other names for its channels.
    if is_open && !tree.premises.is_empty() {
        rule = RuleName::Congr.facts();
    }
    Step { rule: rule.text, lemma, judgement: String::new(), process: None, is_open, premises: Vec::new() }
}
