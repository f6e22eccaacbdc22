//! The search for a chain of laws between the two ends of a step, by egg.
//!
//! An e-node is a state: a whole process up to `≡`. An e-class is the states that the laws have joined. Each law has a
//! rewrite for each direction and [`Reach`], which egg's runner applies from both ends until they are in one e-class.
//! Then egg's explanation is the chain.
//!
//! Most laws can be used without end, so an iteration looks only at some states, its *focus*: the oldest ones, so that
//! each gets its turn, and those that look nearest to the other end. The runner has no limit of its own. It stops
//! when the work has used up the budget, so the verdict is the same on every machine.

use super::space::{Move, Rule, Space, StateId};
use crate::engines::run::{Budgeted, Halt, Importer};
use crate::kernel::{Checked, Law, Process, Rewrite, Side, Store};
use crate::memory::with_stack;
use egg::{Analysis, Applier, DidMerge, EGraph, Id, Language, PatternAst, RewriteScheduler, Runner, SearchMatches};
use egg::{Searcher, Subst, Symbol};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

/// egg joins two chains by recursion along one of them, with at most this much stack for each link.
const UNION_FRAME_BYTES: usize = 1 << 8;
/// egg visits the whole e-graph in each iteration, so the focus has one more state for every so many.
const STATES_FOR_ONE_IN_FOCUS: usize = 256;

type Graph = EGraph<Node, Shared>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
struct Node(StateId);

/// How often a rewrite uses its law. Without the last two, `n` independent uses could take `2ⁿ` states.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Once,
    /// At one site after another, wherever that leads nearer to the other end.
    WhereNearer,
    Everywhere,
}

/// The searcher and the applier of one rewrite.
#[derive(Clone, Copy)]
struct Use {
    number: usize,
    rule: Rule,
    reach: Reach,
}

/// egg lends a searcher only the e-graph, so the search lives there, in the place of an analysis.
struct Shared(RefCell<Search>);

struct Search {
    space: Space,
    focus: Vec<StateId>,
    /// The states that wait for their turn, by age.
    oldest: VecDeque<StateId>,
    /// The same for each end, by distance. Among equals, those that took several uses at once come first.
    nearest: [BinaryHeap<Reverse<(usize, bool, StateId)>>; 2],
    had_turn: FxHashSet<StateId>,
    /// What each searcher has found for its applier.
    found: Vec<Vec<Move>>,
    /// The use behind each union.
    rewrites: FxHashMap<[StateId; 2], Rewrite>,
    has_met: bool,
    halt: Option<Halt>,
}

/// What a search has come to, in the store that it was asked from.
pub enum Outcome {
    Joined(Vec<Rewrite>),
    Apart(Gap),
}

/// How near the laws have brought the two ends of a step.
pub struct Gap {
    pub sides: [Process; 2],
    /// Those that lead from the ends to `sides`, one for each use.
    pub laws: Vec<Law>,
    /// Whether the budget ran out, and not the uses of the laws.
    pub is_cut_short: bool,
}

/// Searches with these rules of the space.
pub fn saturate(space: Space, rules: &[Rule], store: &mut Store) -> Budgeted<Outcome> {
    let uses = [Reach::Once, Reach::WhereNearer, Reach::Everywhere].into_iter().cartesian_product(rules);
    let mut rewrites = Vec::new();
    for (number, (reach, &rule)) in uses.enumerate() {
        let both = Use { number, rule, reach };
        rewrites.extend(egg::Rewrite::new(number.to_string(), both, both));
    }
    let mut runner: Runner<Node, Shared> = Runner::new(Shared(RefCell::new(Search::new(space, rewrites.len()))))
        .with_explanations_enabled()
        .without_explanation_length_optimization()
        .with_scheduler(UntilStopped)
        .with_iter_limit(usize::MAX)
        .with_node_limit(usize::MAX)
        .with_time_limit(Duration::MAX)
        .with_hook(|runner| runner.egraph.analysis.0.get_mut().turn().ok_or_else(String::new));
    let ends = [0, 1].map(|state| runner.egraph.add_uncanonical(Node(state)));
    let mut egraph = runner.run(&rewrites).egraph;
    if egraph.find(ends[0]) == egraph.find(ends[1]) {
        let chain = explain(&mut egraph, [0, 1]);
        return Ok(Outcome::Joined(export(&egraph.analysis.0.get_mut().space, chain, store)?));
    }
    let [left, right] = egraph.analysis.0.get_mut().closest();
    let chain = [explain(&mut egraph, [0, left]), explain(&mut egraph, [1, right])].concat();
    let Search { space, halt, .. } = egraph.analysis.0.get_mut();
    let laws = export(space, chain, store)?.into_iter().map(|rewrite| rewrite.law).collect();
    let mut importer = Importer::new(&space.store, store);
    let sides = [importer.process(space.process(left))?, importer.process(space.process(right))?];
    Ok(Outcome::Apart(Gap { sides, laws, is_cut_short: halt.is_some() }))
}

/// The uses that lead from one state to another of its e-class.
fn explain(egraph: &mut Graph, states: [StateId; 2]) -> Vec<Rewrite> {
    let [from, to] = states.map(|state| egraph.add_uncanonical(Node(state)));
    let explanation = egraph.explain_id_equivalence(from, to);
    let rewrites = &egraph.analysis.0.get_mut().rewrites;
    let path = explanation.explanation_trees.iter().map(|tree| tree.node.0);
    path.tuple_windows().map(|(from, to)| rewrites[&[from, to]]).collect()
}

fn export(space: &Space, mut chain: Vec<Rewrite>, store: &mut Store) -> Checked<Vec<Rewrite>> {
    let mut importer = Importer::new(&space.store, store);
    for rewrite in &mut chain {
        rewrite.surrounding = importer.process(rewrite.surrounding)?;
        rewrite.hole = importer.unknown(rewrite.hole)?;
        if let Law::Garbage(process) = &mut rewrite.law {
            *process = importer.process(*process)?;
        }
    }
    Ok(chain)
}

impl Search {
    fn new(space: Space, rewrites: usize) -> Search {
        Search {
            space,
            focus: Vec::new(),
            oldest: VecDeque::from([0, 1]),
            nearest: Default::default(),
            had_turn: FxHashSet::default(),
            found: vec![Vec::new(); rewrites],
            rewrites: FxHashMap::default(),
            has_met: false,
            halt: None,
        }
    }

    fn is_over(&self) -> bool {
        self.has_met || self.halt.is_some()
    }

    /// Chooses the focus of an iteration, unless the search is over.
    fn turn(&mut self) -> Option<()> {
        let width = 1 + self.space.states.len() / STATES_FOR_ONE_IN_FOCUS;
        let mut is_new = |state: &StateId| self.had_turn.insert(*state);
        self.focus.clear();
        for heap in &mut self.nearest {
            let nearest = std::iter::from_fn(|| heap.pop().map(|Reverse((_, _, state))| state));
            self.focus.extend(nearest.filter(&mut is_new).take(width));
        }
        self.focus.extend(std::iter::from_fn(|| self.oldest.pop_front()).filter(&mut is_new).take(2 * width));
        (!self.is_over() && !self.focus.is_empty()).then_some(())
    }

    fn queue(&mut self, id: StateId, reach: Reach) {
        let state = &self.space.states[id];
        self.nearest[state.end.of([0, 1])].push(Reverse((state.distance, reach == Reach::Once, id)));
        self.oldest.push_back(id);
    }

    fn record(&mut self, number: usize, found: Move) {
        self.has_met |= self.space.states[found.from].end != self.space.states[found.to].end;
        self.found[number].push(found);
    }

    fn use_once(&mut self, state: StateId, Use { number, rule, reach }: Use) -> Budgeted<()> {
        let sites = self.space.sites(state, rule)?;
        for position in 0..sites.count().min(self.space.affordable(state)) {
            if !self.has_met
                && let Some(found) = self.space.use_at(&sites, position)?
            {
                self.record(number, found);
                self.queue(found.to, reach);
            }
        }
        Ok(())
    }

    /// A law may make new sites of its own, so it is tried only as often as it had sites at first.
    fn use_repeatedly(&mut self, mut state: StateId, Use { number, rule, reach }: Use) -> Budgeted<()> {
        let mut sites = self.space.sites(state, rule)?;
        if sites.count() < 2 {
            return Ok(());
        }
        let mut passed = 0;
        for _ in 0..sites.count() {
            if self.has_met || passed >= sites.count() {
                break;
            }
            let Some(found) = self.space.use_at(&sites, passed)? else {
                passed += 1;
                continue;
            };
            self.record(number, found);
            if reach == Reach::WhereNearer && self.space.states[found.to].distance >= self.space.states[state].distance
            {
                passed += 1;
            } else {
                state = found.to;
                sites = self.space.sites(state, rule)?;
            }
        }
        self.queue(state, reach);
        Ok(())
    }

    /// A state of each end, as near to one another as two looks can find.
    fn closest(&self) -> [StateId; 2] {
        let states = &self.space.states;
        let nearest = |end: Side, goal: StateId| {
            let own = (0..states.len()).filter(|&id| states[id].end == end);
            own.min_by_key(|&id| states[id].profile.distance(&states[goal].profile)).unwrap_or(goal)
        };
        let right = nearest(Side::Right, nearest(Side::Left, 1));
        [nearest(Side::Left, right), right]
    }
}

impl Searcher<Node, Shared> for Use {
    /// The matches are the moves that it leaves for the applier, so the substitution is empty.
    fn search_eclass_with_limit(&self, egraph: &Graph, eclass: Id, _: usize) -> Option<SearchMatches<'_, Node>> {
        let search = &mut *egraph.analysis.0.borrow_mut();
        let known = search.found[self.number].len();
        for state in search.focus.clone() {
            if search.is_over() || egraph.lookup(Node(state)) != Some(eclass) {
                continue;
            }
            let outcome = match self.reach {
                Reach::Once => search.use_once(state, *self),
                Reach::WhereNearer | Reach::Everywhere => search.use_repeatedly(state, *self),
            };
            search.halt = outcome.err();
        }
        let has_found = search.found[self.number].len() > known;
        has_found.then(|| SearchMatches { eclass, substs: vec![Subst::default()], ast: None })
    }

    fn vars(&self) -> Vec<egg::Var> {
        Vec::new()
    }
}

impl Applier<Node, Shared> for Use {
    fn apply_one(&self, egraph: &mut Graph, _: Id, _: &Subst, _: Option<&PatternAst<Node>>, name: Symbol) -> Vec<Id> {
        let mut changed = Vec::new();
        for Move { from, to, rewrite } in std::mem::take(&mut egraph.analysis.0.get_mut().found[self.number]) {
            let [old, new] = [from, to].map(|state| egraph.add_uncanonical(Node(state)));
            if egraph.find(old) == egraph.find(new) {
                continue;
            }
            // egg moves the nodes of the second e-class to the first, so a new state comes second.
            with_stack(egraph.nodes().len() * UNION_FRAME_BYTES, || egraph.union_trusted(old, new, name));
            let rewrites = &mut egraph.analysis.0.get_mut().rewrites;
            rewrites.insert([from, to], rewrite);
            rewrites.insert([to, from], Rewrite { backwards: !rewrite.backwards, ..rewrite });
            changed.push(new);
        }
        changed
    }
}

/// An iteration that finds nothing has seen only its focus, so it is no sign that the e-graph is saturated.
struct UntilStopped;

impl RewriteScheduler<Node, Shared> for UntilStopped {
    fn can_stop(&mut self, _: usize) -> bool {
        false
    }
}

impl Analysis<Node> for Shared {
    type Data = ();

    fn make(_: &mut Graph, _: &Node, _: Id) {}

    fn merge(&mut self, (): &mut (), (): ()) -> DidMerge {
        DidMerge(false, false)
    }
}

impl Language for Node {
    type Discriminant = ();

    fn discriminant(&self) {}

    fn matches(&self, other: &Node) -> bool {
        self == other
    }

    fn children(&self) -> &[Id] {
        &[]
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut []
    }
}
