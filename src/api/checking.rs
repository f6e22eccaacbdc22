//! Checking a text in a session, and reading what it states.

use super::in_memory;
use super::report::{Report, range_of};
use crate::calculus::print::Printer;
use crate::engines::{run, search};
use crate::kernel::Calculated;
use crate::language::elaborate::Options;
use crate::language::environment::{Meaning, Space};
use crate::language::report::{Outcome, Status};
use crate::language::source::{Position, Source, Span};
use crate::memory::with_first_stack;
use crate::session::Session;
use std::ops::Range;
use std::path::Path;

/// How far searches and runs may go before their item is [`Status::Unknown`]. They count work and not time, so a
/// verdict does not depend on the machine.
///
/// ```
/// let mut budgets = pieq::Budgets::default();
/// budgets.search_steps = Some(1);
/// let mut session = pieq::Session::new().with_budgets(&budgets);
/// let items = session.check("a.lla", "atom X, Y : 1; theorem swap : ⊢ X ⊗ Y ⊸ Y ⊗ X proof auto qed");
/// assert_eq!(items[0].status, pieq::Status::Unknown);
/// ```
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Budgets {
    /// The most steps of one search for a proof or a subtyping. `None` is the default of `--search-steps`, which sets
    /// no bound on a goal that `auto` decides.
    pub search_steps: Option<u64>,
    /// The most steps in one run of a process or a machine.
    pub run_steps: u64,
    /// The most states in one search or comparison of processes.
    pub run_states: u64,
    /// The most megabytes that a running process or machine may hold.
    pub run_megabytes: usize,
}

impl Default for Budgets {
    fn default() -> Budgets {
        let run::Budget { steps, states, megabytes } = run::Budget::default();
        Budgets { search_steps: None, run_steps: steps, run_states: states, run_megabytes: megabytes }
    }
}

/// All that is known of one item of a text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// The file that was checked, or one that it imports.
    pub file: String,
    /// Where it stands in that file.
    pub range: Range<Position>,
    /// Its keyword, such as `theorem` or `check`.
    pub kind: String,
    /// Its name, or else its keyword.
    pub name: String,
    /// Whether it checks.
    pub status: Status,
    /// The gravest first, and warnings last. An open goal has one too.
    pub reports: Vec<Report>,
    /// What `pieq check` shows of it even when it is right, under headings, such as the `process` of a theorem that
    /// has no channels.
    pub details: Vec<(String, String)>,
    /// The goal at each step that was reached, in the order of the text. Empty without [`Session::with_goals`].
    pub goals: Vec<Goal>,
}

/// What is to prove at one step of a proof. For a line of a derivation, its judgement.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The step. Where the steps end too soon, the place where the next would stand.
    pub range: Range<Position>,
    /// With the abbreviations of the text. A long one is cut at `…`, as in a report.
    pub text: String,
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Session {
    /// A session with the default budgets, which reads imports from the [`Disk`](crate::Disk).
    pub fn new() -> Session {
        Session::with_options(Options::default())
    }

    /// Searches and runs within these budgets.
    #[must_use]
    pub fn with_budgets(mut self, budgets: &Budgets) -> Session {
        let Budgets { search_steps, run_steps, run_states, run_megabytes } = *budgets;
        self.options_mut().search = search::Budget { search_steps };
        self.options_mut().run = run::Budget { steps: run_steps, states: run_states, megabytes: run_megabytes };
        self
    }

    /// Fills [`Item::goals`]. That copies the goal at every step, which is slow on a huge proof.
    ///
    /// ```
    /// let mut session = pieq::Session::new().with_goals();
    /// let items = session.check("a.lla", "type A; typing id : ⊢ λx. x : A → A proof abs; todo qed");
    /// assert_eq!(items[0].goals[1].text, "x : A ⊢ x : A");
    /// ```
    #[must_use]
    pub fn with_goals(mut self) -> Session {
        self.options_mut().trace = true;
        self
    }

    /// Checks a text as if it were the file at `path`, to which its imports are relative.
    ///
    /// The result has every theorem, typing, rule, translation, calculation and claim of the text, and any other item, of the text or of
    /// an import, that has a fault or a warning. An import is read and reported only the first time in a session.
    ///
    /// ```
    /// let text = "atom X : 1;\ntheorem t : ⊢ x : X, y : X\nproof ax x y qed";
    /// let items = pieq::Session::new().check("a.lla", text);
    /// let report = &items[0].reports[0];
    /// assert_eq!((report.code(), report.range().start.line), ("lla.axiom", 3));
    /// ```
    pub fn check(&mut self, path: impl AsRef<Path>, text: &str) -> Vec<Item> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let mut outcomes = Vec::new();
        with_first_stack(|| {
            self.check_source(Source::new(&name, text), path, &mut |outcome| {
                outcomes.push(outcome);
                true
            });
        });
        let mut items = Vec::new();
        for outcome in outcomes {
            let goals = if outcome.source.name == name { self.goals_in(&outcome) } else { Vec::new() };
            items.push(Item::of(outcome, goals));
        }
        items
    }

    fn goals_in(&self, outcome: &Outcome) -> Vec<Goal> {
        // Items are checked in the order of the text, so the goals of one stand together.
        let traced = &self.trace().goals;
        let before = |offset| traced.partition_point(|(span, _)| span.start < offset);
        let mut goals = Vec::new();
        for (span, goal) in &traced[before(outcome.span.start)..before(outcome.span.end)] {
            let text = in_memory(*span, || Ok(goal.show(&mut self.printer()))).unwrap_or_else(|_| "…".into());
            goals.push(Goal { range: range_of(&outcome.source, *span), text });
        }
        goals
    }

    /// The judgement of a theorem or a typing that is `ok` or incomplete, with its abbreviations written out. A theorem
    /// has its process, if that is known, and a spelling for the channels that it left out. A rule is written
    /// `from … to …`, and a calculation as its hypotheses and its chain.
    ///
    /// `None` if the text that was checked last has no such item, or if the judgement is too large to write out.
    ///
    /// ```
    /// let mut session = pieq::Session::new();
    /// session.check("a.lla", "atom X : 1; theorem link : ⊢ x : X^, y : X proof ax x y qed");
    /// assert_eq!(session.statement("link").unwrap(), "x = y ⊢ x : X^⊥, y : X");
    /// ```
    pub fn statement(&self, name: &str) -> Option<String> {
        let tables = self.tables();
        let mut printer = self.full_printer();
        let mut write = || {
            Some(match &self.find(Space::Process, name)?.meaning {
                Meaning::Theorem(theorem) => match theorem.process {
                    Some(process) => {
                        tables.store.process_extent(process).within_limits().ok()?;
                        printer.judgement(process, &theorem.entries)
                    }
                    None => printer.sequent(&theorem.entries),
                },
                Meaning::Typing(typing) => printer.typing(&typing.statement),
                Meaning::Rule(rule) => {
                    tables.store.process_extent(rule.conclusion.process).within_limits().ok()?;
                    printer.rule_with(tables.store.premises(rule.schema), &rule.conclusion, |printer, judgement| {
                        if rule.has_process || !std::ptr::eq(judgement, &rule.conclusion) {
                            printer.judgement(judgement.process, &judgement.entries)
                        } else {
                            printer.sequent(&judgement.entries)
                        }
                    })
                }
                Meaning::LmRule(rule) => printer.lm_rule(tables.store.lm_premises(rule.schema), &rule.conclusion),
                &Meaning::Calc(calculation) => chain_of(&mut printer, tables.store.calculation(calculation))?,
                Meaning::Missing
                | Meaning::Atom(_)
                | Meaning::Family(_)
                | Meaning::Context
                | Meaning::Unknown(_)
                | Meaning::Template(_)
                | Meaning::Term(_)
                | Meaning::Process(_)
                | Meaning::Modality(_)
                | Meaning::Word(_) => return None,
            })
        };
        in_memory(Span::default(), || Ok(write())).ok()?.filter(|text| text.len() <= LONGEST_TEXT)
    }

    /// Writes abbreviations out, and stops only after [`LONGEST_TEXT`].
    pub(super) fn full_printer(&self) -> Printer<'_> {
        let tables = self.tables();
        Printer::new(&tables.store, &tables.names).with_implications(self.environment().notation()).cut_at(LONGEST_TEXT)
    }
}

/// The most bytes in a statement, a translation, or all the steps of a derivation. Sharing lets a short file stand for
/// far more.
pub(super) const LONGEST_TEXT: usize = 1 << 26;

/// `from p ≅ q to r ≅ s → t`, unless that is too long.
fn chain_of(printer: &mut Printer, Calculated { hypotheses, steps, .. }: &Calculated) -> Option<String> {
    let mut text = String::new();
    let mut add = |piece: String| {
        text += &piece;
        (text.len() <= LONGEST_TEXT).then_some(())
    };
    for &hypothesis in hypotheses {
        add(format!("from {} ", printer.fact(hypothesis)))?;
    }
    add(format!("{}{}", if hypotheses.is_empty() { "" } else { "to " }, printer.process(steps.first()?.sides[0])))?;
    for step in steps {
        add(format!(" {} {}", printer.relation(step.relation), printer.process(step.sides[1])))?;
    }
    Some(text)
}

impl Item {
    fn of(outcome: Outcome, goals: Vec<Goal>) -> Item {
        let status = outcome.status();
        let title = outcome.title();
        let Outcome { source, span, kind, item, faults, details, .. } = outcome;
        let reports = faults.into_iter().map(|fault| Report::new(&source, fault, Some(title.clone()))).collect();
        Item {
            file: source.name.clone(),
            range: range_of(&source, span),
            kind,
            name: item,
            status,
            reports,
            details,
            goals,
        }
    }
}
