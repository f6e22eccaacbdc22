//! Reads a λ-term back from its translation at simple types.
//!
//! A level of the flat process is `λx⃗. let … in (h)M⃗`. Its one output is on `h`, and sends the servers of `M⃗` and
//! then the channels of the level that `x⃗` leaves. Its other servers are the lets.

use super::{NoImage, Reader};
use crate::engines::equiv::{Decider, Rebuilder};
use crate::engines::search::Meter;
use crate::engines::search::infer::{Hint, Hints, Inferred, Problem};
use crate::kernel::{
    Atom, Checked, Entry, Flat, Level, LmJudgement, Modality, Name, Part, PartId, Process, Store, Tag,
};
use crate::kernel::{Term, TermShape, TypeShape, Var};
use crate::memory::deeper;
use rustc_hash::FxHashMap;

/// The judgement whose translation is `process ⊢ entries`, and its derivation.
pub fn simple(
    store: &mut Store,
    decider: &mut Decider,
    process: Process,
    entries: &[Entry],
) -> Checked<Result<(LmJudgement, Inferred), NoImage>> {
    let mut reader = Reader { pair: None, done: FxHashMap::default() };
    let mut hypotheses = Vec::new();
    let mut result = None;
    for entry in entries {
        match (reader.under(store, &[Modality::Bang], entry.formula.dual()), reader.under(store, &[], entry.formula)) {
            (Some(ty), _) => hypotheses.push((entry.channels[0], ty)),
            (_, Some(ty)) if result.is_none() => result = Some((ty, &entry.channels)),
            _ => return Ok(Err(NoImage::Entry(entry.clone()))),
        }
    }
    let Some((ty, channels)) = result else { return Ok(Err(NoImage::Result)) };
    let (_, flat) = decider.normalise(store, process)?;
    let names = Rebuilder::new(store, &flat);
    let mut back = ReadBack {
        store,
        flat: &flat,
        names,
        servers: FxHashMap::default(),
        lets: Vec::new(),
        hints: Hints::default(),
    };
    let term = back.level(&flat.parts()[flat.root() as usize].body, &Vec::from(channels.clone()));
    let (Some(term), hints) = (term, back.hints) else { return Ok(Err(NoImage::Process)) };
    let goal = LmJudgement { hypotheses, term, ty, continuations: Vec::new() };
    // Simple types leave no choice to go back on.
    let inferred = Problem::of(&goal, hints).solve(store, &mut Meter(0))?;
    Ok(Ok((goal, inferred)))
}

struct ReadBack<'a> {
    store: &'a mut Store,
    flat: &'a Flat,
    names: Rebuilder<'a>,
    /// The servers that are still to read, each with the depth of its level.
    servers: FxHashMap<Var, (PartId, usize)>,
    /// For each level around, its lets so far. Each comes after those that it uses.
    lets: Vec<Vec<(Name, Term)>>,
    hints: Hints,
}

impl ReadBack<'_> {
    fn level(&mut self, level: &Level, channels: &[Name]) -> Option<Term> {
        deeper(|| {
            let parts = self.flat.parts();
            let depth = self.lets.len();
            let is_server = |&&part: &&PartId| parts[part as usize].tag == Tag::Prefix(Modality::Bang.action());
            let (servers, others): (Vec<PartId>, Vec<_>) = level.parts.iter().partition(is_server);
            for &server in &servers {
                self.servers.insert(parts[server as usize].subject?, (server, depth));
            }
            let all_served =
                servers.len() == level.hidden.len() && level.hidden.iter().all(|var| self.servers.contains_key(var));
            let ([call], [], true) = (&others[..], &level.fusions[..], all_served) else { return None };
            let (head, objects) = sent(&parts[*call as usize])?;
            let is_argument = |var: &&Var| self.servers.get(var).is_some_and(|&(_, own)| own == depth);
            let (arguments, passed) = objects.split_at(objects.iter().take_while(is_argument).count());
            let bound =
                channels.strip_suffix(&passed.iter().map(|&var| self.names.name(var)).collect::<Vec<_>>()[..])?;
            let arguments = arguments.iter().map(|var| self.servers.remove(var)).collect::<Option<Vec<_>>>()?;
            self.lets.push(Vec::new());
            self.bind(head)?;
            let mut term = self.store.term(TermShape::Var(self.names.name(head)));
            for (server, _) in arguments {
                let argument = self.served(server)?;
                term = self.store.term(TermShape::App(term, argument));
            }
            for &var in &level.hidden {
                self.bind(var)?;
            }
            for (name, value) in self.lets.pop()?.into_iter().rev() {
                let function = self.store.term(TermShape::Abs(name, term));
                term = self.store.term(TermShape::App(function, value));
            }
            Some(bound.iter().rfold(term, |body, &name| self.store.term(TermShape::Abs(name, body))))
        })
    }

    /// Makes a let of the server on this variable, if one is still to read.
    fn bind(&mut self, var: Var) -> Option<()> {
        if let Some((server, depth)) = self.servers.remove(&var) {
            let value = self.served(server)?;
            self.lets[depth].push((self.names.name(var), value));
        }
        Some(())
    }

    /// The term that a server gives. Its type takes one argument for each of the channels but the last.
    fn served(&mut self, server: PartId) -> Option<Term> {
        let Part { binders, body, .. } = &self.flat.parts()[server as usize];
        let channels: Vec<_> = binders.iter().map(|&var| self.names.name(var)).collect();
        let term = self.level(body, &channels)?;
        let mut ty = None;
        for &name in channels.iter().rev() {
            let part = self.store.make_type(TypeShape::Variable(name)).ok()?;
            ty = Some(ty.map_or(Ok(part), |rest| self.store.make_type(TypeShape::Arrow(part, rest))).ok()?);
        }
        self.hints.insert(term, Hint { ty: ty?, unknowns: channels.into_iter().map(Atom::of_type).collect() });
        Some(term)
    }
}

/// The `x` and `y⃗` of `x̄⟨y⃗⟩`.
fn sent(Part { tag, subject, binders, body }: &Part) -> Option<(Var, Vec<Var>)> {
    let pairs = body.fusions.iter().filter_map(|fusion| <[Var; 2]>::try_from(&fusion.members[..]).ok());
    let partners: FxHashMap<_, _> = pairs.flat_map(|[x, y]| [(x, y), (y, x)]).collect();
    let is_send =
        *tag == Tag::Prefix(Modality::WhyNot.action()) && body.parts.is_empty() && body.fusions.len() == binders.len();
    Some((
        subject.filter(|_| is_send)?,
        binders.iter().map(|binder| partners.get(binder).copied()).collect::<Option<_>>()?,
    ))
}
