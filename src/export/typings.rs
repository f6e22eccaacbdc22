//! The outline of a typing. The kernel keeps only the variables that a term uses; here each line has all in scope.

use super::outline::{Node, Outline, Reason, Unfolder, Vertex, shared};
use crate::calculus::{LmRuleName, Named};
use crate::kernel::{Atom, LmJudgement, LmRule, Name, Sort, Term, Type, TypeShape, Typing};
use crate::language::report::{Fault, Located};
use crate::memory::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

pub type Variable = (Sort, Name);
type Context = Vec<(Variable, Type)>;

pub fn outline(unfolder: &mut Unfolder, typing: Typing) -> Result<Outline<LmJudgement>, Fault> {
    let mut parts = Vec::new();
    append(unfolder, typing, &mut parts)?;
    Ok(parts)
}

fn append(unfolder: &mut Unfolder, typing: Typing, parts: &mut Outline<LmJudgement>) -> Result<usize, Fault> {
    let derivation = &unfolder.archive.typings[&typing];
    let shared = shared(&unfolder.archive.typings, typing, &|_| None);
    let mut derived = Vec::new();
    let mut used = FxHashMap::default();
    let replayed = derivation.replay(unfolder.store, |_, step, typed| {
        derived.push((typed.term(), typed.ty()));
        if shared.contains(&(typing, step)) {
            used.insert((typing, step), typed.context().map(|(variable, _)| variable).collect());
        }
    });
    replayed.located(unfolder.span)?;
    let context = unfolder.store.typing(typing).context().collect();
    let mut builder = Builder { unfolder, derived, used, made: FxHashMap::default(), parts };
    builder.part((typing, derivation.last()), context)
}

pub fn judgement(context: impl IntoIterator<Item = (Variable, Type)>, term: Term, ty: Type) -> LmJudgement {
    let mut judgement = LmJudgement { hypotheses: Vec::new(), term, ty, continuations: Vec::new() };
    for ((sort, name), ty) in context {
        if sort == Sort::Lambda { &mut judgement.hypotheses } else { &mut judgement.continuations }.push((name, ty));
    }
    judgement
}

struct Builder<'u, 'c> {
    unfolder: &'u mut Unfolder<'c>,
    derived: Vec<(Term, Type)>,
    /// The steps that become parts, and the variables that each uses.
    used: FxHashMap<Vertex<Typing>, FxHashSet<Variable>>,
    made: FxHashMap<Vertex<Typing>, usize>,
    parts: &'u mut Outline<LmJudgement>,
}

impl Builder<'_, '_> {
    fn part(&mut self, vertex: Vertex<Typing>, context: Context) -> Result<usize, Fault> {
        if !self.made.contains_key(&vertex) {
            let tree = self.step(vertex, context)?;
            self.made.insert(vertex, self.parts.len());
            self.parts.push(tree);
        }
        Ok(self.made[&vertex])
    }

    fn premise(&mut self, vertex: Vertex<Typing>, context: Context) -> Result<Node<LmJudgement>, Fault> {
        let Some(used) = self.used.get(&vertex) else { return self.step(vertex, context) };
        let own = context.iter().copied().filter(|(variable, _)| used.contains(variable)).collect();
        self.unfolder.spend(1, context.len())?;
        let (term, ty) = self.derived[vertex.1 as usize];
        Ok(Node::leaf(judgement(context, term, ty), Reason::Part(self.part(vertex, own)?)))
    }

    fn step(&mut self, (typing, id): Vertex<Typing>, mut context: Context) -> Result<Node<LmJudgement>, Fault> {
        deeper(|| {
            self.unfolder.spend(1, context.len())?;
            let step = &self.unfolder.archive.typings[&typing].steps[id as usize];
            if let LmRule::Gen { eigenvariable, .. } = step.rule {
                // The term does not use these variables, and the rule would not hold beside them.
                context.retain(|&(_, ty)| !self.unfolder.store.occurs(Atom::of_type(eigenvariable), [ty]));
            }
            let mut premises = Vec::new();
            for (number, &premise) in step.premises.iter().enumerate() {
                let bound = self.bound(&step.rule, self.derived[step.premises[0] as usize].1, number);
                let visible = context.iter().filter(|(outer, _)| bound.iter().all(|(inner, _)| inner != outer));
                premises.push(self.premise((typing, premise), visible.chain(&bound).copied().collect())?);
            }
            let reason = match step.rule {
                LmRule::Use { typing, .. } => match self.unfolder.typing_names.get(&typing) {
                    Some(&name) => Reason::Lemma(name),
                    None => Reason::Part(append(self.unfolder, typing, self.parts)?),
                },
                ref rule => Reason::Rule(LmRuleName::of(rule).facts()),
            };
            let (term, ty) = self.derived[id as usize];
            Ok(Node { judgement: judgement(context, term, ty), reason, premises })
        })
    }

    /// The variables that a rule binds in one of its premises, given the type of the first.
    fn bound(&self, rule: &LmRule, first: Type, premise: usize) -> Context {
        let lambda = |name, ty| ((Sort::Lambda, name), ty);
        match (rule, self.unfolder.store.type_shape(first), premise) {
            (&LmRule::Abs { name, ty }, ..) => vec![lambda(name, ty)],
            (&LmRule::Mu { name, ty, .. }, ..) => vec![((Sort::Mu, name), ty)],
            (&LmRule::Let { left, right }, Ok(TypeShape::Product(a, b)), 1) => vec![lambda(left, a), lambda(right, b)],
            (&LmRule::Case { left, .. }, Ok(TypeShape::Sum(a, _)), 1) => vec![lambda(left, a)],
            (&LmRule::Case { right, .. }, Ok(TypeShape::Sum(_, b)), 2) => vec![lambda(right, b)],
            _ => Vec::new(),
        }
    }
}
