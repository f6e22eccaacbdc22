//! The processes that a search has met, merged up to `≡`, and the uses of laws that lead from one to another.

use super::form::{Form, Profile};
use super::rules::{Rule, Use, free_names};
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider, Rebuilder};
use crate::engines::run::{Allowance, Budget, Budgeted, Importer};
use crate::kernel::{Checked, Fact, Fillings, Law, Name, Process, Relation, Rewrite, Side, Signature, Store};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One rule takes at most this share of the budget for the single uses in one state, so that the others get a turn.
const SHARES: u64 = 8;

/// To read so many parts of a process costs as much as to find the class of one node.
const READINGS_IN_A_NODE: usize = 8;

pub type StateId = usize;

pub struct State {
    process: Process,
    class: Class,
    pub profile: Profile,
    /// The end of the step from which it was first reached.
    pub end: Side,
    /// From the other end.
    pub distance: usize,
}

/// One use of a law.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: StateId,
    pub to: StateId,
    pub rewrite: Rewrite,
}

/// Its first two states are the ends of the step, which are not congruent.
pub struct Space {
    pub store: Store,
    pub states: Vec<State>,
    decider: Decider,
    ids: FxHashMap<Class, StateId>,
    /// Those of the states that have been looked at lately, since each rule asks for them again.
    forms: FxHashMap<StateId, Rc<Form>>,
    pub rules: Vec<Rule>,
    /// The free names of the step, or one name if it has none.
    names: Vec<Name>,
    allowance: Allowance,
    /// In nodes of processes.
    share: usize,
}

impl Space {
    pub fn new(from: &Store, step: Fact, equations: &[(Law, Fact)], budget: &Budget) -> Budgeted<Space> {
        let mut space = Space {
            store: Store::default(),
            states: Vec::new(),
            decider: Decider::default(),
            ids: FxHashMap::default(),
            forms: FxHashMap::default(),
            rules: Vec::new(),
            names: Vec::new(),
            allowance: Allowance::of(budget),
            share: usize::try_from(Allowance::of(budget).nodes() / SHARES).unwrap_or(usize::MAX),
        };
        let ends = space.import(from, step.sides)?;
        space.intern(ends[0], Side::Left)?;
        space.intern(ends[1], Side::Right)?;
        space.names = free_names(&space.store, ends);
        if space.names.is_empty() {
            space.names.push(space.store.fresh());
        }
        let mut rules = Vec::new();
        for &(law, fact) in equations {
            let sides = space.import(from, fact.sides)?;
            rules.extend(Rule::of_equation(&mut space.store, &mut space.decider, law, sides)?);
        }
        if step.relation == Relation::Bisimilar {
            rules = Rule::with_garbage_law(&mut space.store, &mut space.decider, rules)?;
        }
        space.rules = rules;
        Ok(space)
    }

    fn import(&mut self, from: &Store, mut sides: [Process; 2]) -> Budgeted<[Process; 2]> {
        let mut importer = Importer::new(from, &mut self.store);
        for side in &mut sides {
            self.allowance.spend(from.process_extent(*side).size)?;
            *side = importer.process(*side)?;
        }
        Ok(sides)
    }

    pub fn process(&self, state: StateId) -> Process {
        self.states[state].process
    }

    fn size(&self, state: StateId) -> u32 {
        self.store.process_extent(self.process(state)).size
    }

    /// How many uses in a state fit into the share of one rule. Each is paid for twice: before, and after.
    pub fn affordable(&self, state: StateId) -> usize {
        1 + self.share / (2 * self.size(state) as usize)
    }

    fn intern(&mut self, process: Process, end: Side) -> Budgeted<StateId> {
        let size = self.store.process_extent(process).size;
        self.allowance.spend(size)?;
        let (class, flat) = self.decider.normalise(&self.store, process)?;
        if let Some(&known) = self.ids.get(&class) {
            return Ok(known);
        }
        self.allowance.keep(size)?;
        let profile = Profile::of(&flat);
        let distance = self.states.get(end.of([1, 0])).map_or(0, |goal| profile.distance(&goal.profile));
        if let [first] = &mut self.states[..] {
            first.distance = distance;
        }
        self.ids.insert(class, self.states.len());
        self.states.push(State { process, class, profile, end, distance });
        Ok(self.states.len() - 1)
    }

    /// Those of a rule, which is known by its position.
    pub fn uses(&mut self, state: StateId, rule: usize) -> Budgeted<Vec<Use>> {
        let form = self.form(state)?;
        let mut fuel = self.share;
        let uses = self.rules[rule].uses(&mut self.store, &form, &self.names, &mut fuel)?;
        let read = form.size() + (self.share - fuel);
        self.allowance.spend(u32::try_from(read.div_ceil(READINGS_IN_A_NODE)).unwrap_or(u32::MAX))?;
        Ok(uses)
    }

    fn form(&mut self, state: StateId) -> Checked<Rc<Form>> {
        if let Some(known) = self.forms.get(&state) {
            return Ok(known.clone());
        }
        let form = Rc::new(Form::of(self.decider.folded(&self.store, self.states[state].process)?));
        self.forms.insert(state, form.clone());
        Ok(form)
    }

    pub fn forget_forms(&mut self) {
        self.forms.clear();
    }

    /// Makes one of the uses of a state, if its site is a right one and it changes anything.
    pub fn make(&mut self, from: StateId, Use { form, site, equation }: &Use) -> Budgeted<Option<Move>> {
        let signature =
            Signature::Process { name: self.store.fresh_like(word::UNDERSCORE), parameters: equation.names[..].into() };
        let hole = self.store.unknown(signature)?;
        let names = Rebuilder::new(&mut self.store, &form.flat);
        let surrounding = site.surrounding(&mut self.store, form, &names, hole)?;
        let surround = |store: &mut Store, side| {
            store.fill(surrounding, &[], &Fillings::from_iter([(hole, (equation.names.clone(), side))]))
        };
        let before = surround(&mut self.store, equation.sides[0])?;
        self.allowance.spend(self.store.process_extent(before).size)?;
        if self.decider.normalise(&self.store, before)?.0 != self.states[from].class {
            return Ok(None);
        }
        let after = surround(&mut self.store, equation.sides[1])?;
        let to = self.intern(after, self.states[from].end)?;
        let rewrite = Rewrite { surrounding, hole, law: equation.law, backwards: equation.backwards };
        Ok((to != from).then_some(Move { from, to, rewrite }))
    }
}
