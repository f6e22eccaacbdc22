//! Writes a λμ derivation out as a tree: each typing and each rule that it uses stands in the place of the use.
//!
//! A typing is written out with the types of its use. So is a rule, and each of its premises then leads back to the step
//! that the use gives for it. The variables that a rule binds get fresh names, which the terms of its premises take too.

use super::tree::{Coercion, NodeId, NodeKind, Origin, Owner, TypingNode, TypingTree};
use crate::calculus::{Archive, Derivation, LmRuleName, Step};
use crate::kernel::{Atom, Checked, LmInstance, LmRule, MAX_SIZE, Name, Refusal, Scope, Shape, Sort, Store, Type};
use crate::memory::deeper;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// The types for the variables of a lemma or a rule. `None` in what is translated, which keeps its names.
type Types<'t> = Option<&'t FxHashMap<Atom, Type>>;

/// What is translated, or one use of a rule in it.
#[derive(Default)]
struct Frame<'a> {
    /// The name in the tree of each variable that has another there.
    names: Scope<(Sort, Name), Name>,
    caller: Option<Caller<'a>>,
}

/// The step that uses a rule.
#[derive(Clone)]
struct Caller<'a> {
    frame: usize,
    origin: Origin,
    instance: &'a LmInstance,
    types: FxHashMap<Atom, Type>,
}

struct Inliner<'a> {
    store: &'a mut Store,
    archive: &'a Archive,
    /// The type at each step of the derivations met so far.
    types: FxHashMap<Owner, Rc<[Type]>>,
    frames: Vec<Frame<'a>>,
    /// The fresh variables of a rule that is translated. Its premises have them, so they keep their names.
    fresh: Vec<Atom>,
    tree: TypingTree,
}

impl TypingTree {
    pub fn of(store: &mut Store, archive: &Archive, owner: Owner) -> Checked<TypingTree> {
        let fresh = fresh_variables(store, owner).to_vec();
        let tree = TypingTree { owner, nodes: Vec::new(), premise_variables: Vec::new() };
        let mut inliner =
            Inliner { store, archive, types: FxHashMap::default(), frames: vec![Frame::default()], fresh, tree };
        inliner.whole(owner, 0, None)?;
        Ok(inliner.tree)
    }
}

fn fresh_variables(store: &Store, owner: Owner) -> &[Atom] {
    match owner {
        Owner::Typing(_) => &[],
        Owner::Schema(schema) => &store.lm_premises(schema).fresh,
    }
}

/// The variables that a rule binds in one of its premises.
fn bound_in(rule: &LmRule, premise: usize) -> SmallVec<[(Sort, Name); 2]> {
    use LmRule::*;
    match (rule, premise) {
        (&Abs { name, .. }, _) | (&Case { left: name, .. }, 1) | (&Case { right: name, .. }, 2) => {
            smallvec![(Sort::Lambda, name)]
        }
        (&Mu { name, .. }, _) => smallvec![(Sort::Mu, name)],
        (&Let { left, right }, 1) => smallvec![(Sort::Lambda, left), (Sort::Lambda, right)],
        (Let { .. } | Case { .. } | Var { .. } | App | Pair | Inject { .. }, _) => SmallVec::new(),
        (Gen { .. } | Inst { .. } | Meet | Sub { .. } | Fold { .. } | Unfold, _) => SmallVec::new(),
        (Use { .. } | Premise { .. } | UseSchema(_) | Assume(_), _) => SmallVec::new(),
    }
}

impl<'a> Inliner<'a> {
    fn derivation(&self, owner: Owner) -> Checked<&'a Derivation<LmRule>> {
        let derivation = match owner {
            Owner::Typing(typing) => self.archive.typings.get(&typing),
            Owner::Schema(schema) => self.archive.lm_schemas.get(&schema),
        };
        derivation.ok_or(Refusal::Premises)
    }

    fn whole(&mut self, owner: Owner, frame: usize, types: Types) -> Checked<NodeId> {
        let derivation = self.derivation(owner)?;
        if !self.types.contains_key(&owner) {
            let mut types = Vec::new();
            derivation.replay(self.store, |_, _, typed| types.push(typed.ty()))?;
            self.types.insert(owner, types.into());
        }
        self.step((owner, derivation.last()), frame, types)
    }

    fn at(&mut self, ty: Type, types: Types) -> Checked<Type> {
        types.map_or(Ok(ty), |types| self.store.substitute(ty, types))
    }

    /// The types of a use. A variable that it leaves alone is still subject to the types around it.
    fn composed(&mut self, own: &[(Name, Type)], outer: Types) -> Checked<FxHashMap<Atom, Type>> {
        let mut inner = outer.cloned().unwrap_or_default();
        for &(name, ty) in own {
            inner.insert(Atom::of_type(name), self.at(ty, outer)?);
        }
        Ok(inner)
    }

    fn name(&self, frame: usize, variable: (Sort, Name)) -> Name {
        self.frames[frame].names.get(variable).unwrap_or(variable.1)
    }

    fn step(&mut self, origin: Origin, frame: usize, types: Types) -> Checked<NodeId> {
        deeper(|| {
            let (owner, position) = origin;
            let step = &self.derivation(owner)?.steps[position as usize];
            if let LmRule::Use { typing, types: own } = &step.rule {
                let inner = self.composed(own, types)?;
                return self.whole(Owner::Typing(*typing), frame, Some(&inner));
            }
            if let LmRule::UseSchema(instance) = &step.rule {
                return self.use_rule(instance, origin, frame, types);
            }
            if let LmRule::Premise { number, .. } = step.rule
                && self.frames[frame].caller.is_some()
            {
                return self.back_to_caller(number, frame, types);
            }
            self.node(step, origin, frame, types)
        })
    }

    #[inline(never)]
    fn use_rule(&mut self, instance: &'a LmInstance, origin: Origin, frame: usize, types: Types) -> Checked<NodeId> {
        let inner = self.composed(&instance.types, types)?;
        let conclusion = self.store.lm_conclusion(instance.schema).ok_or(Refusal::Supposed)?;
        let mut names = Scope::default();
        for (((sort, own), _), &name) in self.store.own_variables(conclusion).into_iter().zip(&instance.conclusion) {
            names.bind((sort, own), self.name(frame, (sort, name)));
        }
        let caller = Caller { frame, origin, instance, types: types.cloned().unwrap_or_default() };
        self.frames.push(Frame { names, caller: Some(caller) });
        let root = self.whole(Owner::Schema(instance.schema), self.frames.len() - 1, Some(&inner))?;
        self.frames.pop();
        Ok(root)
    }

    /// A premise of a rule that is used: the step that the use gives for it, under the names that the rule has here.
    #[inline(never)]
    fn back_to_caller(&mut self, number: u32, frame: usize, types: Types) -> Checked<NodeId> {
        let caller = self.frames[frame].caller.clone().ok_or(Refusal::Premises)?;
        let Caller { origin: (owner, position), instance, types: mut outer, .. } = caller;
        let premises = self.store.lm_premises(instance.schema).clone();
        for fresh in premises.fresh {
            let own = self.store.atom(fresh)?;
            let given = instance.types.iter().rfind(|&&(name, _)| name == fresh.name).map_or(own, |&(_, ty)| ty);
            let Shape::Atom { atom: variable, .. } = self.store.shape(given) else {
                return Err(Refusal::Eigenvariable);
            };
            outer.insert(variable, self.at(own, types)?);
        }
        let own = self.store.own_variables(&premises.judgements[number as usize]);
        let outside = self.frames[caller.frame].names.depth();
        for ((variable, _), &given) in own.into_iter().zip(&instance.premises[number as usize]) {
            let name = self.name(frame, variable);
            self.frames[caller.frame].names.bind((variable.0, given), name);
        }
        let premise = self.derivation(owner)?.steps[position as usize].premises[number as usize];
        let root = self.step((owner, premise), caller.frame, Some(&outer))?;
        self.frames[caller.frame].names.leave_to(outside);
        Ok(root)
    }

    /// A step that is a node of the tree.
    fn node(&mut self, step: &Step<LmRule>, origin: Origin, frame: usize, types: Types) -> Checked<NodeId> {
        let (owner, position) = origin;
        let mut renamed = None;
        let mut names = SmallVec::<[Name; 2]>::new();
        if let LmRule::Gen { eigenvariable, .. } = step.rule {
            names.push(self.eigenvariable(owner, eigenvariable, types, &mut renamed)?);
        }
        let mut premises = SmallVec::new();
        for (number, &premise) in step.premises.iter().enumerate() {
            let outside = self.frames[frame].names.depth();
            for variable in bound_in(&step.rule, number) {
                names.push(self.bind(frame, variable));
            }
            premises.push(self.step((owner, premise), frame, renamed.as_ref().or(types))?);
            self.frames[frame].names.leave_to(outside);
        }
        let kind = self.kind(&step.rule, &names, frame, types)?;
        let nodes = &self.tree.nodes;
        let is_abstraction = if kind.is_coercion() {
            nodes[premises[0] as usize].is_abstraction
        } else {
            matches!(kind, NodeKind::Abs(_))
        };
        // Each node becomes a dozen rules or more.
        if nodes.len() >= MAX_SIZE as usize / 8 {
            return Err(Refusal::TooLarge);
        }
        let ty = self.at(self.types[&owner][position as usize], types)?;
        self.tree.nodes.push(TypingNode {
            kind,
            rule: LmRuleName::of(&step.rule),
            ty,
            premises,
            origin,
            is_abstraction,
        });
        Ok(self.tree.root())
    }

    /// The name in the tree of a variable that a step binds.
    fn bind(&mut self, frame: usize, variable: (Sort, Name)) -> Name {
        let Frame { names, caller } = &mut self.frames[frame];
        if caller.is_none() && names.depth() == 0 {
            return variable.1;
        }
        let name = self.store.fresh_like(variable.1);
        names.bind(variable, name);
        name
    }

    /// The types that are put into a lemma or a rule may mention its eigenvariable, so that gets a fresh name, and the
    /// types above the step are `renamed`.
    #[inline(never)]
    fn eigenvariable(
        &mut self,
        owner: Owner,
        own: Name,
        types: Types,
        renamed: &mut Option<FxHashMap<Atom, Type>>,
    ) -> Checked<Name> {
        let Some(outer) = types else { return Ok(own) };
        let variable = self.store.atom(Atom::of_type(own))?;
        let image = self.at(variable, types)?;
        if let Shape::Atom { atom, .. } = self.store.shape(image)
            && self.fresh.contains(&atom)
            && fresh_variables(self.store, owner).contains(&Atom::of_type(own))
        {
            return Ok(atom.name);
        }
        let name = self.store.fresh_like(own);
        renamed.insert(outer.clone()).insert(Atom::of_type(own), self.store.atom(Atom::of_type(name))?);
        Ok(name)
    }

    /// `names` are those in the tree of the variables that the rule binds or generalises.
    #[inline(never)]
    fn kind(&mut self, rule: &LmRule, names: &[Name], frame: usize, types: Types) -> Checked<NodeKind> {
        Ok(match *rule {
            LmRule::Var { name, .. } => NodeKind::Var(self.name(frame, (Sort::Lambda, name))),
            LmRule::Abs { .. } => NodeKind::Abs(names[0]),
            LmRule::App => NodeKind::App,
            LmRule::Mu { name, target, .. } if name == target => NodeKind::Mu(names[0], names[0]),
            LmRule::Mu { target, .. } => NodeKind::Mu(names[0], self.name(frame, (Sort::Mu, target))),
            LmRule::Pair => NodeKind::Pair,
            LmRule::Let { .. } => NodeKind::Let(names[0], names[1]),
            LmRule::Inject { side, .. } => NodeKind::Inject(side),
            LmRule::Case { .. } => NodeKind::Case(names[0], names[1]),
            LmRule::Gen { .. } => NodeKind::Coercion(Coercion::Gen(names[0])),
            LmRule::Inst { witness } => NodeKind::Coercion(Coercion::Inst(self.at(witness, types)?)),
            LmRule::Meet => NodeKind::Coercion(Coercion::Meet),
            LmRule::Sub { .. } => NodeKind::Coercion(Coercion::Sub),
            LmRule::Fold { .. } => NodeKind::Coercion(Coercion::Fold),
            LmRule::Unfold => NodeKind::Coercion(Coercion::Unfold),
            LmRule::Premise { schema, number } => {
                let own = self.store.own_variables(&self.store.lm_premises(schema).judgements[number as usize]);
                let variables = own.into_iter().map(|(variable, _)| (variable.0, self.name(frame, variable))).collect();
                self.tree.premise_variables.push(variables);
                NodeKind::Premise { number, variables: self.tree.premise_variables.len() as u32 - 1 }
            }
            LmRule::Use { .. } | LmRule::UseSchema(_) => unreachable!("it is written out"),
            LmRule::Assume(_) => return Err(Refusal::Open),
        })
    }
}
