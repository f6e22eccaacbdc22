//! Reads a λ-term back from its translation at simple types.
//!
//! A level of the flat process is `λx⃗. let … in (h)M⃗`. Its one output is on `h`, and sends the servers of `M⃗` and
//! then the channels of the level that `x⃗` leaves. Its other servers are the lets. In `'x<z> ⊢ x y z : !X ⊸ !X ⊸ X`
//! the output sends no server, and of the channels `x y z` it sends `z`. So `x y` are bound, and the term is `λx y. x`.

use super::NoImage;
use super::reader::TypeReader;
use crate::engines::equiv::{Decider, Rebuilder};
use crate::engines::search::Meter;
use crate::engines::search::infer::{Hint, Hints, Inferred, TypingProblem};
use crate::kernel::{Atom, Checked, Entry, Flat, Level, LmJudgement, Modality, Name, Part, PartId, Process, Store};
use crate::kernel::{Tag, Term, TermShape, TypeShape, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The judgement whose translation is `process ⊢ entries`, and its derivation.
pub fn simple(
    store: &mut Store,
    decider: &mut Decider,
    process: Process,
    entries: &[Entry],
) -> Checked<Result<(LmJudgement, Inferred), NoImage>> {
    let mut reader = TypeReader::of_simple_types();
    let mut hypotheses = Vec::new();
    let mut result = None;
    for entry in entries {
        let as_hypothesis = reader.under(store, &[Modality::Bang], entry.formula.dual());
        let as_result = reader.under(store, &[], entry.formula);
        if let Some(ty) = as_hypothesis {
            hypotheses.push((entry.channels[0], ty));
        } else if let Some(ty) = as_result
            && result.is_none()
        {
            result = Some((ty, Vec::from(entry.channels.clone())));
        } else {
            return Ok(Err(NoImage::Entry(entry.clone())));
        }
    }
    let Some((ty, channels)) = result else { return Ok(Err(NoImage::Result)) };
    let (_, flat) = decider.normalise(store, process)?;
    let names = Rebuilder::new(store, &flat);
    let mut reader = SimpleReflector {
        store,
        flat: &flat,
        names,
        servers: FxHashMap::default(),
        lets: Vec::new(),
        hints: Hints::default(),
    };
    let Some(term) = reader.level(&flat.parts()[flat.root() as usize].body, &channels) else {
        return Ok(Err(NoImage::Process));
    };
    let goal = LmJudgement { hypotheses, term, ty, continuations: Vec::new() };
    let problem = TypingProblem::of(&goal, reader.hints);
    // Simple types leave no choice to go back on.
    let inferred = problem.solve(store, &mut Meter::new(0))?;
    Ok(Ok((goal, inferred)))
}

/// A server that is still to read.
#[derive(Clone, Copy)]
struct UnreadServer {
    part: PartId,
    /// How many levels are around its own.
    depth: usize,
}

struct SimpleReflector<'a> {
    store: &'a mut Store,
    flat: &'a Flat,
    names: Rebuilder<'a>,
    /// By their channels.
    servers: FxHashMap<Var, UnreadServer>,
    /// For each level around, its lets so far. Each comes after those that it uses.
    lets: Vec<Vec<(Name, Term)>>,
    hints: Hints,
}

impl SimpleReflector<'_> {
    /// The term whose translation on these channels is the level.
    fn level(&mut self, level: &Level, channels: &[Name]) -> Option<Term> {
        deeper(|| {
            let parts = self.flat.parts();
            let depth = self.lets.len();
            let is_server = |&&part: &&PartId| parts[part as usize].tag == Tag::Prefix(Modality::Bang.action());
            let (servers, others): (Vec<PartId>, Vec<PartId>) = level.parts.iter().partition(is_server);
            for &part in &servers {
                self.servers.insert(parts[part as usize].subject?, UnreadServer { part, depth });
            }
            let all_served =
                servers.len() == level.hidden.len() && level.hidden.iter().all(|var| self.servers.contains_key(var));
            if !all_served || !level.fusions.is_empty() {
                return None;
            }
            let [call] = others[..] else { return None };
            let (head, objects) = sent(&parts[call as usize])?;
            let is_argument = |var: &&Var| self.servers.get(var).is_some_and(|server| server.depth == depth);
            let (argument_channels, passed) = objects.split_at(objects.iter().take_while(is_argument).count());
            let passed: Vec<_> = passed.iter().map(|&var| self.names.name(var)).collect();
            let bound = channels.strip_suffix(&passed[..])?;
            let mut arguments = Vec::new();
            for channel in argument_channels {
                arguments.push(self.servers.remove(channel)?);
            }

            self.lets.push(Vec::new());
            self.bind(head)?;
            let mut term = self.store.term(TermShape::Var(self.names.name(head)));
            for server in arguments {
                let argument = self.served(server.part)?;
                term = self.store.term(TermShape::App(term, argument));
            }
            for &var in &level.hidden {
                self.bind(var)?;
            }
            for (name, value) in self.lets.pop()?.into_iter().rev() {
                let function = self.store.term(TermShape::Abs(name, term));
                term = self.store.term(TermShape::App(function, value));
            }
            for &name in bound.iter().rev() {
                term = self.store.term(TermShape::Abs(name, term));
            }
            Some(term)
        })
    }

    /// Makes a let of the server on this variable, if one is still to read.
    fn bind(&mut self, var: Var) -> Option<()> {
        if let Some(UnreadServer { part, depth }) = self.servers.remove(&var) {
            let value = self.served(part)?;
            self.lets[depth].push((self.names.name(var), value));
        }
        Some(())
    }

    /// The term that a server gives. Its type takes one argument for each of the channels but the last.
    fn served(&mut self, server: PartId) -> Option<Term> {
        let Part { binders, body, .. } = &self.flat.parts()[server as usize];
        let channels: Vec<_> = binders.iter().map(|&var| self.names.name(var)).collect();
        let term = self.level(body, &channels)?;
        let (&last, others) = channels.split_last()?;
        let mut ty = self.store.make_type(TypeShape::Variable(last)).ok()?;
        for &name in others.iter().rev() {
            let argument = self.store.make_type(TypeShape::Variable(name)).ok()?;
            ty = self.store.make_type(TypeShape::Arrow(argument, ty)).ok()?;
        }
        self.hints.insert(term, Hint { ty, unknowns: channels.into_iter().map(Atom::of_type).collect() });
        Some(term)
    }
}

/// The `x` and `y⃗` of `x̄⟨y⃗⟩`, which is an output whose body only fuses each binder with one of `y⃗`.
fn sent(Part { tag, subject, binders, body }: &Part) -> Option<(Var, Vec<Var>)> {
    if *tag != Tag::Prefix(Modality::WhyNot.action()) || !body.parts.is_empty() || body.fusions.len() != binders.len() {
        return None;
    }
    let pairs = body.fusions.iter().filter_map(|fusion| <[Var; 2]>::try_from(&fusion.members[..]).ok());
    let partners: FxHashMap<_, _> = pairs.flat_map(|[x, y]| [(x, y), (y, x)]).collect();
    let objects = binders.iter().map(|binder| partners.get(binder).copied()).collect::<Option<_>>()?;
    Some(((*subject)?, objects))
}
