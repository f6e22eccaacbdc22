//! The outline of a derivation in λμ. The kernel keeps only the variables that a term uses; here each line has all that
//! are in scope.

use super::outline::{Justification, Outline, ProofTree, Unfolder};
use super::sharing::Derivations;
use crate::calculus::expression::{atoms_of, lm_judgement};
use crate::calculus::{Derivation, KernelRule, LmRuleName, Named, Step, StepId};
use crate::kernel::{
    Atom, Checked, LmInstance, LmJudgement, LmRule, LmSchema, Name, Refusal, Sort, Term, Type, TypeShape, Typing,
};
use crate::language::report::{Fault, Located};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type Variable = (Sort, Name);
/// Variables with their types, outermost first.
type TypedVariables = Vec<(Variable, Type)>;

pub fn outline_of_typing(unfolder: &mut Unfolder, typing: Typing) -> Result<Outline<LmJudgement>, Fault> {
    let statement = unfolder.store.typing(typing).clone();
    outline(unfolder, &unfolder.archive.typings[&typing], &statement)
}

pub fn outline_of_schema(unfolder: &mut Unfolder, schema: LmSchema) -> Result<Outline<LmJudgement>, Fault> {
    let statement = conclusion_of(unfolder, schema)?;
    outline(unfolder, &unfolder.archive.lm_schemas[&schema], &statement)
}

pub fn conclusion_of(unfolder: &Unfolder, schema: LmSchema) -> Result<LmJudgement, Fault> {
    unfolder.store.lm_conclusion(schema).cloned().ok_or(Refusal::Supposed).located(unfolder.span)
}

/// `statement` is that of the last step, with its whole context. The derivation may have open goals.
pub fn outline(
    unfolder: &mut Unfolder,
    derivation: &Derivation<LmRule>,
    statement: &LmJudgement,
) -> Result<Outline<LmJudgement>, Fault> {
    let mut parts = Vec::new();
    append(unfolder, derivation, statement.context().collect(), &mut parts)?;
    Ok(parts)
}

/// Adds the trees of a derivation to an outline, and gives the number of its conclusion.
fn append(
    unfolder: &mut Unfolder,
    derivation: &Derivation<LmRule>,
    context: TypedVariables,
    parts: &mut Outline<LmJudgement>,
) -> Result<usize, Fault> {
    let derivations = Derivations { root: derivation, kept: &unfolder.archive.typings };
    let shared: FxHashSet<_> = derivations.shared(&|_| None).iter().map(|vertex| vertex.step).collect();
    let mut derived = Vec::new();
    let mut used = FxHashMap::default();
    let replayed = derivation.replay(unfolder.store, |_, step, result| {
        derived.push(TypedTerm { term: result.term(), ty: result.ty() });
        if shared.contains(&step) {
            used.insert(step, result.context().collect());
        }
    });
    replayed.located(unfolder.span)?;
    let part_numbers = FxHashMap::default();
    TypingTrees { unfolder, derivation, derived, shared, used, part_numbers, parts }.part(derivation.last(), context)
}

#[derive(Clone, Copy)]
struct TypedTerm {
    term: Term,
    ty: Type,
}

struct TypingTrees<'u, 'c> {
    unfolder: &'u mut Unfolder<'c>,
    derivation: &'u Derivation<LmRule>,
    /// What each step derives.
    derived: Vec<TypedTerm>,
    /// The steps that become parts.
    shared: FxHashSet<StepId>,
    /// The variables that a step uses, for each part. For all steps, that would be quadratic.
    used: FxHashMap<StepId, FxHashMap<Variable, Type>>,
    part_numbers: FxHashMap<StepId, usize>,
    parts: &'u mut Outline<LmJudgement>,
}

impl TypingTrees<'_, '_> {
    /// The number of the part for this step. Its first use decides the order of its context.
    fn part(&mut self, id: StepId, context: TypedVariables) -> Result<usize, Fault> {
        if !self.part_numbers.contains_key(&id) {
            let tree = self.step(id, context)?;
            self.part_numbers.insert(id, self.parts.len());
            self.parts.push(tree);
        }
        Ok(self.part_numbers[&id])
    }

    /// The tree of a step, or a leaf that cites its part. A part has only the variables that it uses.
    fn premise(&mut self, id: StepId, context: TypedVariables) -> Result<ProofTree<LmJudgement>, Fault> {
        if !self.shared.contains(&id) {
            return self.step(id, context);
        }
        let used = &self.used[&id];
        let own = context.iter().copied().filter(|(variable, _)| used.contains_key(variable)).collect();
        self.unfolder.spend(1, context.len())?;
        let number = self.part(id, own)?;
        let TypedTerm { term, ty } = self.derived[id as usize];
        Ok(ProofTree::leaf(lm_judgement(context, term, ty), Justification::Part(number)))
    }

    fn step(&mut self, id: StepId, mut context: TypedVariables) -> Result<ProofTree<LmJudgement>, Fault> {
        deeper(|| {
            self.unfolder.spend(1, context.len())?;
            let step = &self.derivation.steps[id as usize];
            if let LmRule::Premise { schema, number } = step.rule {
                return Ok(self.supposed(schema, number, context));
            }
            for eigenvariable in self.eigenvariables(&step.rule) {
                // The term does not use these variables, and the rule would not hold beside them.
                context.retain(|&(_, ty)| !self.unfolder.store.occurs(eigenvariable, [ty]));
            }
            let mut premises = Vec::new();
            for (number, &premise) in step.premises.iter().enumerate() {
                let bound = self.bound(step, number).located(self.unfolder.span)?;
                let visible = context.iter().filter(|(outer, _)| bound.iter().all(|(inner, _)| inner != outer));
                premises.push(self.premise(premise, visible.chain(&bound).copied().collect())?);
            }
            let justification = self.justify(&step.rule)?;
            let TypedTerm { term, ty } = self.derived[id as usize];
            Ok(ProofTree { judgement: lm_judgement(context, term, ty), justification, premises })
        })
    }

    /// A premise as it is stated, and below it a step that adds the other variables of the context.
    fn supposed(&self, schema: LmSchema, number: u32, context: TypedVariables) -> ProofTree<LmJudgement> {
        let stated = self.unfolder.store.lm_premises(schema).judgements[number as usize].clone();
        let is_whole = stated.context().count() == context.len();
        let judgement = lm_judgement(context, stated.term, stated.ty);
        if is_whole {
            return ProofTree::leaf(judgement, Justification::Premise(number));
        }
        let premises = vec![ProofTree::leaf(stated, Justification::Premise(number))];
        ProofTree { judgement, justification: Justification::Rule(LmRuleName::Exchange.facts()), premises }
    }

    /// The variables that a step generalises, or that it puts for the fresh ones of a derived rule.
    fn eigenvariables(&self, rule: &LmRule) -> Vec<Atom> {
        if let LmRule::Gen { eigenvariable, .. } = *rule {
            return vec![Atom::of_type(eigenvariable)];
        }
        let LmRule::UseSchema(instance) = rule else { return Vec::new() };
        let store = &*self.unfolder.store;
        let image = |fresh: &Atom| match instance.types.iter().find(|(name, _)| *name == fresh.name) {
            Some(&(_, ty)) => atoms_of(store, [ty]),
            None => vec![*fresh],
        };
        store.lm_premises(instance.schema).fresh.iter().flat_map(image).collect()
    }

    /// A typing that has no name becomes a part.
    fn justify(&mut self, rule: &LmRule) -> Result<Justification, Fault> {
        if let Some(&name) = rule.cited_schema().and_then(|schema| self.unfolder.lm_schema_names.get(&schema)) {
            return Ok(Justification::Lemma(name));
        }
        let Some(typing) = rule.cited() else { return Ok(Justification::Rule(LmRuleName::of(rule).facts())) };
        if let Some(&name) = self.unfolder.typing_names.get(&typing) {
            return Ok(Justification::Lemma(name));
        }
        let derivation = &self.unfolder.archive.typings[&typing];
        let context = self.unfolder.store.typing(typing).context().collect();
        append(self.unfolder, derivation, context, self.parts).map(Justification::Part)
    }

    /// The variables that a step binds in one of its premises.
    fn bound(&mut self, step: &Step<LmRule>, premise: usize) -> Checked<TypedVariables> {
        let lambda = |name, ty| ((Sort::Lambda, name), ty);
        let first_type = self.unfolder.store.type_shape(self.derived[step.premises[0] as usize].ty);
        Ok(match step.rule {
            LmRule::UseSchema(ref instance) => self.own_variables(instance, premise)?,
            LmRule::Abs { name, ty } => vec![lambda(name, ty)],
            LmRule::Mu { name, ty, .. } => vec![((Sort::Mu, name), ty)],
            LmRule::Let { left, right } => {
                let (1, Ok(TypeShape::Product(a, b))) = (premise, first_type) else { return Ok(Vec::new()) };
                vec![lambda(left, a), lambda(right, b)]
            }
            LmRule::Case { left, right } => {
                let (1.., Ok(TypeShape::Sum(a, b))) = (premise, first_type) else { return Ok(Vec::new()) };
                vec![if premise == 1 { lambda(left, a) } else { lambda(right, b) }]
            }
            LmRule::Var { .. }
            | LmRule::App
            | LmRule::Gen { .. }
            | LmRule::Inst { .. }
            | LmRule::Pair
            | LmRule::Inject { .. }
            | LmRule::Meet
            | LmRule::Sub { .. }
            | LmRule::Fold { .. }
            | LmRule::Unfold
            | LmRule::Use { .. }
            | LmRule::Premise { .. }
            | LmRule::Assume(_) => Vec::new(),
        })
    }

    /// Those that a premise of a derived rule names, as one use has them.
    fn own_variables(&mut self, instance: &LmInstance, premise: usize) -> Checked<TypedVariables> {
        let store = &mut *self.unfolder.store;
        let types = store.type_substitution(&instance.types)?;
        let own = store.own_variables(&store.lm_premises(instance.schema).judgements[premise]);
        let mut variables = Vec::new();
        for (((sort, _), ty), &name) in own.into_iter().zip(&instance.premises[premise]) {
            variables.push(((sort, name), store.substitute(ty, &types)?));
        }
        Ok(variables)
    }
}
