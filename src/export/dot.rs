//! The process as a graph for Graphviz: channels are round, and prefixes are boxes between them.

use super::outline::too_large;
use super::{Accepted, Exported, Material, sequents};
use crate::calculus::expression::channels_of;
use crate::calculus::print::Printer;
use crate::kernel::{
    Action, Calculation, Entry, Flat, Judgement, Name, Part, Process, Signature, Store, Tag, Unknown, Var,
};
use crate::language::report::{Code, Fault, Located, excerpt};
use crate::language::source::Span;
use rustc_hash::FxHashSet;

const LARGEST_PROCESS: u32 = 50_000;

const OPENING: &str = r##"  graph [rankdir=LR, fontname="serif", labelloc=t];
  node [fontname="serif", fontsize=12, width=0.35, height=0.35, margin=0.04];
  edge [fontname="serif", fontsize=9, arrowsize=0.7];
"##;
const FREE: &str = r##"shape=ellipse, style=filled, fillcolor="#cfe5ff", penwidth=2"##;
const HIDDEN: &str = "shape=ellipse";
const BOUND: &str = "shape=ellipse, style=dashed";
const PREFIX: &str = r##"shape=box, style="rounded,filled", fillcolor="#fdf0dc", margin=0.08"##;
const UNKNOWN: &str = "shape=box, style=dashed, margin=0.08";
const GUARD: &str = r##"color="#00000033", penwidth=4, arrowsize=0.4"##;

pub fn write(material: &mut Material, item: &Exported) -> Result<String, Fault> {
    let body = match item.accepted {
        Accepted::Theorem { lemma, .. } => of_judgement(material, &material.store.lemma(lemma).clone(), item.span)?,
        Accepted::Rule { schema, .. } => {
            let conclusion = sequents::conclusion_of(&material.unfolder(item.span, 0), schema)?;
            of_judgement(material, &conclusion, item.span)?
        }
        Accepted::Calculation(calculation) => of_calculation(material, calculation, item.span)?,
        Accepted::Typing(_) => return Err(has_no_process("typing", item.span)),
        Accepted::LmRule(_) => return Err(has_no_process("rule of λμ", item.span)),
    };
    Ok(format!("digraph {} {{\n{OPENING}{body}}}\n", quoted(&item.title)))
}

fn has_no_process(kind: &str, span: Span) -> Fault {
    Fault::new(Code::NameUnbound, span, format!("a {kind} has no process to draw"))
        .help(format!("name a theorem, or a translation of this {kind}: `translate … by PAIR as …;`"))
}

fn require_small(store: &Store, processes: &[Process], span: Span) -> Result<(), Fault> {
    let size = processes.iter().fold(0, |size: u32, &process| size.saturating_add(store.process_extent(process).size));
    if size <= LARGEST_PROCESS {
        return Ok(());
    }
    let subject = if processes.len() == 1 { "its process has" } else { "its processes have" };
    Err(too_large(span, format!("{subject} more than {LARGEST_PROCESS} nodes")))
}

fn of_judgement(material: &mut Material, statement: &Judgement, span: Span) -> Result<String, Fault> {
    require_small(material.store, &[statement.process], span)?;
    draw(material, statement.process, &statement.entries, String::new(), span)
}

/// Each process in a frame of its own, under its number and the relation that leads to it.
fn of_calculation(material: &mut Material, calculation: Calculation, span: Span) -> Result<String, Fault> {
    let chain = &material.archive.chains[&calculation];
    let processes: Vec<_> = [chain.start].into_iter().chain(chain.links.iter().map(|link| link.end)).collect();
    require_small(material.store, &processes, span)?;
    let mut out = String::new();
    // Graphviz stacks frames from the bottom up.
    for (number, &process) in processes.iter().enumerate().rev() {
        let label = match number.checked_sub(1) {
            Some(link) => format!("{number}. {}", material.printer().relation(chain.links[link].relation)),
            None => "start".into(),
        };
        let graph = draw(material, process, &[], format!("s{number}_"), span)?;
        // A frame without a node would not be drawn.
        let graph = if graph.is_empty() { format!("  s{number}_nil [label=\"1\", shape=plain];\n") } else { graph };
        out += &format!("  subgraph cluster_{number} {{\n  label={};\n{graph}  }}\n", quoted(&label));
    }
    Ok(out)
}

/// The nodes and edges of a process that has the channels of these entries. Each id starts with `stem`.
fn draw(
    material: &mut Material,
    process: Process,
    entries: &[Entry],
    stem: String,
    span: Span,
) -> Result<String, Fault> {
    let flat = material.store.flatten(process).located(span)?;
    // Two binders of one name are two channels, so they get two labels.
    let mut names = Vec::new();
    for var in 0..flat.variables() as Var {
        names.push(match (flat.free_name(var), flat.name(var)) {
            (Some(free), _) => Some(free),
            (None, Some(bound)) => Some(material.store.fresh_like(bound)),
            (None, None) => None,
        });
    }
    let mut writer =
        DotWriter { store: material.store, flat: &flat, names, printer: material.printer(), stem, out: String::new() };
    // This is not shown. It gives the channels of the statement the first choice of names.
    writer.printer.sequent(entries);
    let free: Vec<_> = (0..flat.variables() as Var).filter(|&var| flat.free_name(var).is_some()).collect();
    for &var in &free {
        writer.channel(var, FREE);
    }
    let used: FxHashSet<_> = free.iter().filter_map(|&var| flat.free_name(var)).collect();
    for (number, idle) in channels_of(entries).filter(|name| !used.contains(name)).enumerate() {
        let label = writer.printer.name(idle);
        writer.node(&format!("idle{number}"), &label, FREE);
    }
    for (id, part) in flat.parts().iter().enumerate().rev() {
        writer.part(id, part);
    }
    Ok(writer.out)
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}

struct DotWriter<'a> {
    store: &'a Store,
    flat: &'a Flat,
    /// None for the class of a fusion, which is drawn as `=`.
    names: Vec<Option<Name>>,
    printer: Printer<'a>,
    stem: String,
    out: String,
}

impl DotWriter<'_> {
    fn node(&mut self, id: &str, label: &str, style: &str) {
        self.out += &format!("  {}{id} [label={}, {style}];\n", self.stem, quoted(&excerpt(label)));
    }

    fn edge(&mut self, from: &str, to: &str, style: &str) {
        self.out += &format!("  {0}{from} -> {0}{to} [{style}];\n", self.stem);
    }

    fn channel(&mut self, var: Var, style: &str) {
        let label = self.printer.names(self.names[var as usize]);
        self.node(&format!("c{var}"), &label, style);
    }

    /// Parts come from the outside in, so each channel is drawn before it is used.
    fn part(&mut self, id: usize, part: &Part) {
        let own = format!("p{id}");
        match part.tag {
            Tag::Prefix(action) => self.prefix(&own, action, part),
            Tag::Summand(output) => self.prefix(&own, Action { output, replicated: false }, part),
            Tag::Choice => self.node(&own, "+", "shape=diamond"),
            Tag::Unknown(unknown) => return self.unknown(&own, unknown, part),
            // A position is drawn with its unknown.
            Tag::Root | Tag::Position(..) => {}
            // Only a term has these.
            Tag::Abstraction
            | Tag::Given(_)
            | Tag::Binding
            | Tag::Variable
            | Tag::Mu
            | Tag::Pair
            | Tag::Let
            | Tag::Inject(..)
            | Tag::Case => {}
        }
        for &var in &part.body.hidden {
            self.channel(var, HIDDEN);
        }
        let mut guarded: Vec<_> = part.body.parts.iter().map(|inner| format!("p{inner}")).collect();
        for fusion in &part.body.fusions {
            let class = format!("c{}", fusion.class);
            self.node(&class, "=", PREFIX);
            for member in &fusion.members {
                self.edge(&class, &format!("c{member}"), "dir=none");
            }
            self.names[fusion.class as usize] = self.names[fusion.members[0] as usize];
            guarded.push(class);
        }
        if id != self.flat.root() as usize {
            for inner in &guarded {
                self.edge(&own, inner, GUARD);
            }
        }
    }

    /// A box, with a line to each of its channels under the number of that parameter.
    fn unknown(&mut self, own: &str, unknown: Unknown, part: &Part) {
        let declared = self.printer.declaration(unknown);
        let is_translation = matches!(self.store.signature(unknown), Signature::Translation { .. });
        self.node(own, &if is_translation { format!("⟦{declared}⟧") } else { declared }, UNKNOWN);
        for &inner in &part.body.parts {
            if let Part { tag: Tag::Position(position), subject: Some(channel), .. } = self.flat.parts()[inner as usize]
            {
                self.edge(own, &format!("c{channel}"), &format!("dir=none, label={}", position + 1));
            }
        }
    }

    fn prefix(&mut self, own: &str, action: Action, part: &Part) {
        let Some(subject) = part.subject else { return };
        let subject_name =
            self.names[subject as usize].map(|name| self.printer.before_bracket(name)).unwrap_or_default();
        let objects = self.printer.names(part.binders.iter().filter_map(|&var| self.names[var as usize]));
        let bang = if action.replicated { "!" } else { "" };
        let bar = if action.output { "'" } else { "" };
        self.node(own, &format!("{bang}{bar}{subject_name}({objects})"), PREFIX);
        let channel = format!("c{subject}");
        let (from, to) = if action.output { (own, &channel[..]) } else { (&channel[..], own) };
        self.edge(from, to, "weight=2");
        for &var in &part.binders {
            self.channel(var, BOUND);
            self.edge(own, &format!("c{var}"), "style=dashed, dir=none");
        }
    }
}
