//! The reports on a step that is refuted, or is not settled.

use super::Step;
use super::steps::law_name;
use crate::engines::calculate::{Counterexample, Gap, Question, Verdict, settle};
use crate::engines::run::{Importer, Reachability, Settled};
use crate::kernel::{Calculation, Fact, Name, Process, Reason, Relation};
use crate::language::elaborate::Elaborator;
use crate::language::elaborate::equation::show_difference;
use crate::language::report::{Code, Fault, all_of, counted};
use crate::language::running::{describe_counterexample, describe_reachability};
use crate::language::source::Span;
use itertools::Itertools;

/// Each search for a cure has this share of the budget.
const CURE: u64 = 64;
/// A cure is looked for among so many reducts.
const REDUCTS_TRIED: usize = 4;
const HEADINGS: [&str; 2] = ["left has", "right has"];

pub fn not_congruent(elaborator: &mut Elaborator, step: &Step) -> Fault {
    let fault = Fault::new(Code::CalcStep, step.span, "the two sides of this step are not congruent");
    show_difference(elaborator, fault.at("this step").help("mend the part shown"), step.fact.sides, HEADINGS)
}

pub fn unreachable(
    elaborator: &mut Elaborator,
    question: Question,
    Settled { store, finding }: &Settled<Reachability>,
    span: Span,
) -> Fault {
    let account = describe_reachability(finding, store, elaborator.lettering());
    let fault = account.into_fault(span).with_code(Code::CalcStep).at("this step");
    let fault = fault.help("mend the step; `pieq explore` shows all the reductions of a process");
    let reducts: Vec<_> = match finding {
        Reachability::NotInOneStep { reducts, .. } => reducts.clone(),
        Reachability::Never { ends, .. } => ends.iter().map(|&(_, end)| end).collect(),
        Reachability::InOneStep | Reachability::ByPath(_) | Reachability::AtEndOfRun { .. } => Vec::new(),
    };
    let mut importer = Importer::new(store, elaborator.store);
    let tried: Vec<_> =
        reducts.iter().take(REDUCTS_TRIED).filter_map(|&reduct| importer.process(reduct).ok()).collect();
    let claimed = question.step.sides[1];
    let is_bisimilar =
        |&reduct: &Process| reason(elaborator, question, Relation::Bisimilar, [reduct, claimed]).is_some();
    let bisimilar = tried.iter().copied().find(is_bisimilar);
    let fault = match tried[..] {
        [only] => show_difference(elaborator, fault, [only, claimed], ["the reduct has", "the claim has"]),
        _ => fault,
    };
    let Some(reduct) = bisimilar else { return fault };
    let mut printer = elaborator.printer();
    let arrow = printer.relation(question.step.relation);
    fault.help(format!("it holds only up to `≅`: write `{arrow} {}`, and go on with `≅`", printer.process(reduct)))
}

pub fn refuted(elaborator: &mut Elaborator, step: &Step, found: &Counterexample, gap: &Gap) -> Fault {
    let account = describe_counterexample(found, elaborator.store, elaborator.lettering());
    let fault = Fault::new(Code::CalcStep, step.span, &account.reason).at("this step").help("mend the part shown");
    account.add_facts_to(show_gap(elaborator, fault, gap, &step.cited))
}

pub fn left_open(elaborator: &mut Elaborator, gap: &Gap, cited: &[(Calculation, Name)], span: Span) -> Fault {
    let mut cure = String::from(
        "split it into smaller steps, or supply the equation that is missing, with `from` or `by` in a `calc`",
    );
    if gap.is_cut_short {
        cure += &format!("; or allow more than {} states, with `--run-states`", elaborator.options.run.states);
    }
    let fault = Fault::new(Code::SearchUnknown, span, "the search neither proved nor refuted this equation");
    show_gap(elaborator, fault.help(cure), gap, cited)
}

fn show_gap(elaborator: &mut Elaborator, mut fault: Fault, gap: &Gap, cited: &[(Calculation, Name)]) -> Fault {
    if !gap.laws.is_empty() {
        fault = fault.fact("after", all_of(gap.laws.iter().map(|&law| law_name(elaborator, law, cited)).unique()));
    }
    show_difference(elaborator, fault, gap.sides, HEADINGS)
}

/// The cure for a step that holds with another relation.
pub fn other_relation(elaborator: &mut Elaborator, question: Question) -> Option<String> {
    let Fact { relation, sides } = question.step;
    let others: &[_] = match relation {
        Relation::Congruent => &[Relation::Bisimilar, Relation::ReducesMany],
        Relation::Bisimilar => &[Relation::ReducesMany],
        Relation::Reduces => &[Relation::Congruent, Relation::ReducesMany, Relation::Bisimilar],
        Relation::ReducesMany => &[Relation::Congruent, Relation::Bisimilar],
    };
    others.iter().find_map(|&other| {
        Some(match reason(elaborator, question, other, sides)? {
            Reason::Reactions(reactions, _) => {
                let arrow = if reactions.len() == 1 { "→" } else { "→*" };
                format!("it takes {}: write `{arrow}`", counted(reactions.len(), "reduction"))
            }
            Reason::Rewrites(..) | Reason::Trusted => {
                format!("it holds with `{}`: write that", elaborator.printer().relation(other))
            }
        })
    })
}

/// Why another step holds under the same laws, if a short search shows that.
fn reason(elaborator: &mut Elaborator, question: Question, relation: Relation, sides: [Process; 2]) -> Option<Reason> {
    let question = Question { step: Fact { relation, sides }, ..question };
    let verdict = settle(elaborator.store, elaborator.decider, question, &elaborator.options.run.share(CURE));
    if let Ok(Verdict::Holds(reason)) = verdict { Some(reason) } else { None }
}
