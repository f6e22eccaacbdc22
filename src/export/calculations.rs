//! A file that checks on its own, for a calculation: its unknowns, the calculations that it cites, and itself.

use super::Material;
use super::chain::{laws_of, names_of_calculations};
use super::lines::{MOST_NODES, full_printer, require_room};
use super::outline::too_large;
use crate::calculus::print::Printer;
use crate::calculus::unknowns_of;
use crate::kernel::{Calculation, Chain, Law, Link, Name, Process, Signature};
use crate::language::report::Fault;
use crate::language::source::Span;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub fn write(material: &Material, calculation: Calculation, span: Span) -> Result<String, Fault> {
    let needed = with_cited(material, calculation);
    let processes: Vec<_> = needed.iter().rev().flat_map(|own| processes_of(&material.archive.chains[own])).collect();
    let size: u64 = processes.iter().map(|&process| u64::from(material.store.process_extent(process).size)).sum();
    if size > MOST_NODES {
        return Err(too_large(span, format!("its processes have more than {MOST_NODES} nodes in all")));
    }
    let names = names_of_calculations(material);
    let mut printer = full_printer(material);
    let mut blocks = vec![declarations(material, &mut printer, processes)];
    let mut bytes = 0;
    for own in needed {
        let block = item(material, &mut printer, &names, own);
        bytes += block.len();
        require_room(bytes, span)?;
        blocks.push(block);
    }
    Ok(blocks.into_iter().filter(|block| !block.is_empty()).join("\n"))
}

/// Each comes before those that cite it, since the kernel numbers them in order.
fn with_cited(material: &Material, calculation: Calculation) -> BTreeSet<Calculation> {
    let mut needed = BTreeSet::from([calculation]);
    let mut pending = vec![calculation];
    while let Some(own) = pending.pop() {
        let links = &material.archive.chains[&own].links;
        pending.extend(links.iter().flat_map(cited_by).filter(|&cited| needed.insert(cited)));
    }
    needed
}

fn cited_by(link: &Link) -> impl Iterator<Item = Calculation> + use<> {
    let cited = |law| if let Law::Cited(calculation) = law { Some(calculation) } else { None };
    laws_of(link).into_iter().filter_map(cited).unique()
}

fn processes_of(chain: &Chain) -> impl Iterator<Item = Process> {
    let assumed = chain.hypotheses.iter().flat_map(|hypothesis| hypothesis.sides);
    assumed.chain([chain.start]).chain(chain.links.iter().map(|link| link.end))
}

fn declarations(material: &Material, printer: &mut Printer, processes: Vec<Process>) -> String {
    let mut of_processes = Vec::new();
    let mut of_terms = Vec::new();
    for unknown in unknowns_of(material.store, processes) {
        match material.store.signature(unknown) {
            Signature::Process { .. } => of_processes.push(printer.declaration(unknown)),
            Signature::Term { .. } | Signature::Translation { .. } => of_terms.push(printer.declaration(unknown)),
        }
    }
    let groups = [("process", of_processes), ("term", of_terms)].into_iter().filter(|(_, group)| !group.is_empty());
    groups.map(|(keyword, group)| format!("{keyword} {};\n", group.iter().unique().join(", "))).collect()
}

fn item(material: &Material, printer: &mut Printer, names: &FxHashMap<Calculation, Name>, own: Calculation) -> String {
    let chain = &material.archive.chains[&own];
    let name = |calculation| material.names.text(names[&calculation]);
    let mut text = format!("calc {} :", name(own));
    for &hypothesis in &chain.hypotheses {
        text += &format!("\n  from {}", printer.fact(hypothesis));
    }
    let lead = if chain.hypotheses.is_empty() { "" } else { "to " };
    text += &format!("\n  {lead}{}", printer.process(chain.start));
    for link in &chain.links {
        text += &format!("\n  {} {}", printer.relation(link.relation), printer.process(link.end));
        let cited = cited_by(link).map(name).join(", ");
        if !cited.is_empty() {
            text += &format!(" by {cited}");
        }
    }
    text + ";\n"
}
