//! The processes that a search has met, merged up to `≡`, and the uses of laws that lead from one to another.

use super::form::{Form, Profile};
use super::garbage::garbage;
use super::matching::Pattern;
use super::site::{Image, Site};
use crate::calculus::expression::free_channels;
use crate::calculus::word;
use crate::engines::equiv::{Class, Decider, Rebuilder, simplify};
use crate::engines::run::{Allowance, Budget, Budgeted, Importer};
use crate::kernel::{Checked, Fact, Fillings, Law, Level, Name, Process, Relation, Rewrite, Side, Signature, Store};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One rule takes at most this share of the budget for the single uses in one state, so that the others get a turn.
const SHARES: u64 = 8;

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

/// An equation, in the store of the search.
struct Equation {
    law: Law,
    names: Vec<Name>,
    /// The side that is looked for, and the one that takes its place.
    sides: [Process; 2],
    backwards: bool,
}

/// A law, in one direction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Garbage,
    Equation(usize),
}

/// The sites of one rule in one state.
pub struct Sites {
    state: StateId,
    form: Form,
    all: Vec<(Site, Rc<Equation>)>,
}

impl Sites {
    pub fn count(&self) -> usize {
        self.all.len()
    }
}

/// Its first two states are the ends of the step, which are not congruent.
pub struct Space {
    pub store: Store,
    pub states: Vec<State>,
    decider: Decider,
    ids: FxHashMap<Class, StateId>,
    equations: Vec<(Pattern, Rc<Equation>)>,
    has_garbage_law: bool,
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
            equations: Vec::new(),
            has_garbage_law: step.relation == Relation::Bisimilar,
            names: Vec::new(),
            allowance: Allowance::of(budget),
            share: usize::try_from(Allowance::of(budget).nodes() / SHARES).unwrap_or(usize::MAX),
        };
        let ends = space.import(from, step.sides)?;
        space.intern(ends[0], Side::Left)?;
        space.intern(ends[1], Side::Right)?;
        space.names = space.free_names(ends);
        if space.names.is_empty() {
            space.names.push(space.store.fresh());
        }
        for &(law, fact) in equations {
            let sides = space.import(from, fact.sides)?;
            space.add_equation(law, sides)?;
        }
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

    fn free_names(&self, sides: [Process; 2]) -> Vec<Name> {
        sides.into_iter().flat_map(|side| free_channels(&self.store, side)).unique().collect()
    }

    fn add_equation(&mut self, law: Law, [left, right]: [Process; 2]) -> Checked<()> {
        // A name that stands only in `x = x` need not be guessed.
        let left = simplify(&mut self.store, left)?;
        let right = simplify(&mut self.store, right)?;
        let names = self.free_names([left, right]);
        for (sides, backwards) in [([left, right], false), ([right, left], true)] {
            let pattern = Pattern::new(Form::of(self.decider.folded(&self.store, sides[0])?), &names);
            self.equations.push((pattern, Rc::new(Equation { law, names: names.clone(), sides, backwards })));
        }
        Ok(())
    }

    pub fn rules(&self) -> impl Iterator<Item = Rule> + use<> {
        self.has_garbage_law.then_some(Rule::Garbage).into_iter().chain((0..self.equations.len()).map(Rule::Equation))
    }

    pub fn is_loose(&self, rule: Rule) -> bool {
        match rule {
            Rule::Garbage => false,
            Rule::Equation(number) => self.equations[number].0.is_loose(),
        }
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

    pub fn sites(&mut self, state: StateId, rule: Rule) -> Budgeted<Sites> {
        let form = Form::of(self.decider.folded(&self.store, self.states[state].process)?);
        // Reading a process costs much less than finding its class.
        let mut work = self.size(state) as usize / 4;
        let mut all = Vec::new();
        match rule {
            Rule::Garbage => self.garbage_sites(&form, &mut work, &mut all)?,
            Rule::Equation(number) => {
                let (pattern, equation) = &self.equations[number];
                let has = |name| (0..form.flat.variables() as u32).any(|var| form.flat.free_name(var) == Some(name));
                let mut spare = Vec::new();
                if pattern.is_loose() {
                    spare.extend(self.names.iter().filter(|&&name| !has(name)));
                }
                let mut fuel = self.share;
                all.extend(pattern.sites(&form, &spare, &mut fuel).into_iter().map(|site| (site, equation.clone())));
                work += (self.share - fuel) / 4;
            }
        }
        self.allowance.spend(u32::try_from(work).unwrap_or(u32::MAX))?;
        Ok(Sites { state, form, all })
    }

    fn garbage_sites(&mut self, form: &Form, work: &mut usize, all: &mut Vec<(Site, Rc<Equation>)>) -> Checked<()> {
        let mut rebuilder = None;
        for level in form.levels() {
            if *work > self.share + form.size() {
                break;
            }
            let Some(found) = garbage(form, level, work) else { continue };
            let (names, variables) = rebuilder.get_or_insert_with(|| {
                let names = Rebuilder::new(&mut self.store, &form.flat);
                // A class is written as one of its members, and any of the two will do for that name.
                let variables: FxHashMap<_, _> =
                    (0..form.flat.variables() as u32).rev().map(|var| (names.name(var), var)).collect();
                (names, variables)
            });
            let cut = Level { hidden: found.subjects.into(), parts: found.parts.clone().into(), ..Level::default() };
            let process = names.level(&mut self.store, &cut)?;
            *work += self.store.process_extent(process).size as usize;
            let free = free_channels(&self.store, process);
            let images = free.iter().map(|name| Image::Var(variables[name])).collect();
            let sides = [process, self.store.parallel(&[])];
            let equation = Equation { law: Law::Garbage(process), names: free, sides, backwards: false };
            all.push((Site { level, parts: found.parts, images, unfused: Vec::new() }, Rc::new(equation)));
        }
        Ok(())
    }

    /// Uses the law at one of the sites, if that is a right one and the use changes anything.
    pub fn use_at(&mut self, sites: &Sites, position: usize) -> Budgeted<Option<Move>> {
        let Sites { state: from, form, all } = sites;
        let (site, equation) = &all[position];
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
        if self.decider.normalise(&self.store, before)?.0 != self.states[*from].class {
            return Ok(None);
        }
        let after = surround(&mut self.store, equation.sides[1])?;
        let to = self.intern(after, self.states[*from].end)?;
        let rewrite = Rewrite { surrounding, hole, law: equation.law, backwards: equation.backwards };
        Ok((to != *from).then_some(Move { from: *from, to, rewrite }))
    }
}
