//! The process as a graph for Graphviz: channels are round, and prefixes are boxes between them.

use super::outline::too_large;
use super::{Accepted, Exported, Material};
use crate::calculus::expression::channels_of;
use crate::calculus::print::Printer;
use crate::kernel::{Action, Flat, Name, Part, Tag, Var};
use crate::language::report::{Code, Fault, Located, excerpt};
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
const GUARD: &str = r##"color="#00000033", penwidth=4, arrowsize=0.4"##;

pub fn write(material: &mut Material, item: &Exported) -> Result<String, Fault> {
    let Accepted::Theorem { lemma, .. } = item.accepted else {
        return Err(Fault::new(Code::NameUnbound, item.span, "a typing has no process to draw")
            .help("name a theorem, or a translation of this typing: `translate … by PAIR as …;`"));
    };
    let statement = material.store.lemma(lemma).clone();
    if material.store.process_extent(statement.process).size > LARGEST_PROCESS {
        return Err(too_large(item.span, format!("its process has more than {LARGEST_PROCESS} nodes")));
    }
    let flat = material.store.flatten(statement.process).located(item.span)?;
    // Two binders of one name are two channels, so they get two labels.
    let mut names = Vec::new();
    for var in 0..flat.variables() as Var {
        names.push(match (flat.free_name(var), flat.name(var)) {
            (Some(free), _) => Some(free),
            (None, Some(bound)) => Some(material.store.fresh_like(bound)),
            (None, None) => None,
        });
    }
    let out = format!("digraph {} {{\n{OPENING}", quoted(&item.title));
    let mut writer = DotWriter { flat: &flat, names, printer: material.printer(), out };
    // This is not shown. It gives the channels of the statement the first choice of names.
    writer.printer.sequent(&statement.entries);
    let free: Vec<_> = (0..flat.variables() as Var).filter(|&var| flat.free_name(var).is_some()).collect();
    for &var in &free {
        writer.channel(var, FREE);
    }
    let used: FxHashSet<_> = free.iter().filter_map(|&var| flat.free_name(var)).collect();
    for (number, idle) in channels_of(&statement.entries).filter(|name| !used.contains(name)).enumerate() {
        let label = writer.printer.name(idle);
        writer.node(&format!("idle{number}"), &label, FREE);
    }
    for (id, part) in flat.parts().iter().enumerate().rev() {
        writer.part(id, part);
    }
    Ok(writer.out + "}\n")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}

struct DotWriter<'a> {
    flat: &'a Flat,
    /// None for the class of a fusion, which is drawn as `=`.
    names: Vec<Option<Name>>,
    printer: Printer<'a>,
    out: String,
}

impl DotWriter<'_> {
    fn node(&mut self, id: &str, label: &str, style: &str) {
        self.out += &format!("  {id} [label={}, {style}];\n", quoted(&excerpt(label)));
    }

    fn edge(&mut self, from: &str, to: &str, style: &str) {
        self.out += &format!("  {from} -> {to} [{style}];\n");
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
            Tag::Root => {}
            // Only a term has these.
            Tag::Abstraction
            | Tag::Binding
            | Tag::Position(..)
            | Tag::Variable
            | Tag::Mu
            | Tag::Pair
            | Tag::Let
            | Tag::Inject(..)
            | Tag::Case => {}
            _ => todo!(),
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
