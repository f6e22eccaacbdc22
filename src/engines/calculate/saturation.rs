//! The search for a chain of laws between the two ends of a step, by egg.
//!
//! An e-node is a state: a whole process up to `≡`. An e-class is the states that the laws have joined. There is a
//! rewrite for each [`Reach`] of the rules, which egg's runner applies from both ends until they are in one e-class.
//! Then egg's explanation is the chain.
//!
//! The runner has no limit of its own. It stops when the work has used up the budget, so the verdict is the same on every
//! machine.

use super::search::{Reach, Rewriter, Search};
use super::space::{Move, Space, StateId};
use crate::engines::run::{Budgeted, Importer};
use crate::kernel::{Checked, Law, Process, Rewrite, Store};
use crate::memory::with_stack;
use egg::{Analysis, Applier, DidMerge, EGraph, Id, Language, PatternAst, RewriteScheduler, Runner, SearchMatches};
use egg::{Searcher, Subst, Symbol};
use itertools::Itertools;
use std::cell::RefCell;
use std::time::Duration;

/// egg joins two chains by recursion along one of them, with at most this much stack for each link.
const UNION_FRAME_BYTES: usize = 1 << 8;

type Graph = EGraph<Node, Shared>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
struct Node(StateId);

/// egg lends a searcher only the e-graph, so the search lives there, in the place of an analysis.
struct Shared(RefCell<Search>);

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
    /// Whether a greater budget might settle the step.
    pub is_cut_short: bool,
}

/// Searches with these rules of the space.
pub fn saturate(space: Space, rules: &[usize], store: &mut Store) -> Budgeted<Outcome> {
    let reaches = |reach: fn(usize) -> Reach| rules.iter().copied().map(reach);
    let mut rewrites = Vec::new();
    for (number, reach) in
        reaches(Reach::Once).chain([Reach::WhereNearer]).chain(reaches(Reach::Everywhere)).enumerate()
    {
        let both = Rewriter { number, reach };
        rewrites.extend(egg::Rewrite::new(number.to_string(), both, both));
    }
    let search = Search::new(space, rules, rewrites.len());
    let mut runner: Runner<Node, Shared> = Runner::new(Shared(RefCell::new(search)))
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

impl Searcher<Node, Shared> for Rewriter {
    /// The matches are the moves that it leaves for the applier, so the substitution is empty.
    fn search_eclass_with_limit(&self, egraph: &Graph, eclass: Id, _: usize) -> Option<SearchMatches<'_, Node>> {
        let search = &mut *egraph.analysis.0.borrow_mut();
        let known = search.found[self.number].len();
        for state in search.focus.clone() {
            if !search.is_over() && egraph.lookup(Node(state)) == Some(eclass) {
                search.look(state, *self);
            }
        }
        let has_found = search.found[self.number].len() > known;
        has_found.then(|| SearchMatches { eclass, substs: vec![Subst::default()], ast: None })
    }

    fn vars(&self) -> Vec<egg::Var> {
        Vec::new()
    }
}

impl Applier<Node, Shared> for Rewriter {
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
