//! Processes of the π-calculus with fusions, and protocols.

use super::{Checked, Extent, Modality, Name, Refusal, Store, Unknown, count, require, require_arity};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Process(u32);

/// The kind of a prefix.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Action {
    pub output: bool,
    pub replicated: bool,
}

/// The outermost layer of a process. Where a list binds one name twice, the later binding hides the earlier.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum ProcessShape {
    /// `p₁ | … | pₙ`, and `1` when there is none.
    Parallel(Box<[Process]>),
    Equator(Name, Name),
    Hide(Box<[Name]>, Process),
    Prefix {
        action: Action,
        subject: Name,
        objects: Box<[Name]>,
        body: Process,
    },
    /// Two or more summands, each a prefix that is not replicated, or a choice.
    Choice(Box<[Process]>),
    /// `p[y₁/x₁, …]` for pairs `(xᵢ, yᵢ)`, all at once and without capture. It is left pending, so it costs nothing.
    Rename(Box<[(Name, Name)]>, Process),
    /// `p(x⃗)`, with a channel for each parameter.
    Unknown(Unknown, Box<[Name]>),
}

impl ProcessShape {
    /// The processes directly inside it.
    pub fn children(&self) -> &[Process] {
        match self {
            ProcessShape::Parallel(parts) | ProcessShape::Choice(parts) => parts,
            ProcessShape::Equator(..) | ProcessShape::Unknown(..) => &[],
            ProcessShape::Hide(_, body) | ProcessShape::Prefix { body, .. } | ProcessShape::Rename(_, body) => {
                std::slice::from_ref(body)
            }
        }
    }
}

impl Modality {
    /// The prefix that the rule for this modality builds.
    pub fn action(self) -> Action {
        match self {
            Modality::Bang => Action { output: false, replicated: true },
            Modality::Down => Action { output: false, replicated: false },
            Modality::WhyNot | Modality::Up => Action { output: true, replicated: false },
        }
    }
}

impl Store {
    pub fn process_shape(&self, process: Process) -> &ProcessShape {
        &self.processes[process.0 as usize].0
    }

    pub fn process_extent(&self, process: Process) -> Extent {
        self.processes[process.0 as usize].1
    }

    pub(super) fn process(&mut self, shape: ProcessShape) -> Process {
        let names = match &shape {
            ProcessShape::Parallel(_) | ProcessShape::Choice(_) | ProcessShape::Equator(..) => 0,
            ProcessShape::Hide(names, _)
            | ProcessShape::Unknown(_, names)
            | ProcessShape::Prefix { objects: names, .. } => names.len(),
            ProcessShape::Rename(pairs, _) => pairs.len(),
        };
        let extent = Extent::above(1 + names, shape.children().iter().map(|&child| self.process_extent(child)));
        self.processes.push((shape, extent));
        Process(count(self.processes.len() - 1))
    }

    pub fn parallel(&mut self, parts: &[Process]) -> Process {
        if let [only] = parts { *only } else { self.process(ProcessShape::Parallel(parts.into())) }
    }

    pub fn equator(&mut self, x: Name, y: Name) -> Process {
        self.process(ProcessShape::Equator(x, y))
    }

    pub fn hide(&mut self, names: &[Name], body: Process) -> Process {
        self.process(ProcessShape::Hide(names.into(), body))
    }

    pub fn prefix(&mut self, action: Action, subject: Name, objects: &[Name], body: Process) -> Process {
        self.process(ProcessShape::Prefix { action, subject, objects: objects.into(), body })
    }

    pub fn rename(&mut self, pairs: &[(Name, Name)], body: Process) -> Process {
        self.process(ProcessShape::Rename(pairs.into(), body))
    }

    pub fn choice(&mut self, summands: &[Process]) -> Checked<Process> {
        require(summands.len() >= 2 && summands.iter().all(|&summand| self.is_summand(summand)), Refusal::Shape)?;
        Ok(self.process(ProcessShape::Choice(summands.into())))
    }

    pub fn is_summand(&self, mut process: Process) -> bool {
        loop {
            match self.process_shape(process) {
                ProcessShape::Rename(_, body) => process = *body,
                ProcessShape::Prefix { action, .. } => return !action.replicated,
                ProcessShape::Choice(_) => return true,
                ProcessShape::Parallel(_)
                | ProcessShape::Equator(..)
                | ProcessShape::Hide(..)
                | ProcessShape::Unknown(..) => return false,
            }
        }
    }

    /// `(νx⃗)(p | q)`
    pub(super) fn connect(&mut self, names: &[Name], p: Process, q: Process) -> Process {
        let both = self.parallel(&[p, q]);
        self.hide(names, both)
    }

    /// `x₁ = y₁ | … | xₙ = yₙ`
    pub(super) fn link(&mut self, xs: &[Name], ys: &[Name]) -> Process {
        let equators: Vec<_> = xs.iter().zip(ys).map(|(&x, &y)| self.equator(x, y)).collect();
        self.parallel(&equators)
    }

    /// The protocol `γu(x⃗).p`: a prefix for each letter, each on a fresh channel that the one before it binds.
    pub fn protocol(&mut self, word: &[Modality], subject: Name, objects: &[Name], body: Process) -> Checked<Process> {
        if word.is_empty() {
            require_arity(1, count(objects.len()))?;
            return Ok(self.rename(&[(objects[0], subject)], body));
        }
        let mut process = body;
        let mut inner = None;
        for (position, modality) in word.iter().enumerate().rev() {
            let channel = if position == 0 { subject } else { self.fresh() };
            let bound = inner.as_ref().map_or(objects, std::slice::from_ref);
            process = self.prefix(modality.action(), channel, bound, process);
            inner = Some(channel);
        }
        Ok(process)
    }

    /// `γu⟨x⃗⟩`, which is `γu(y⃗).(x⃗ = y⃗)`.
    pub fn send(&mut self, word: &[Modality], subject: Name, objects: &[Name]) -> Checked<Process> {
        let (copies, body) = self.copies(objects);
        self.protocol(word, subject, &copies, body)
    }

    /// Fresh names `y⃗`, and `x⃗ = y⃗`.
    pub fn copies(&mut self, xs: &[Name]) -> (Vec<Name>, Process) {
        let ys: Vec<_> = xs.iter().map(|_| self.fresh()).collect();
        let equators = self.link(xs, &ys);
        (ys, equators)
    }
}
