//! One page that needs no other file and no script: trees fold by `details`, and the run steps by radio buttons.

use super::chain::Row;
use super::figure::{Caption, Figure};
use super::layout::{Page, PlacedTree, fit};
use super::markup::{Tags, escaped, part_name, serif_width, tagged};
use super::{Accepted, Exported, Material};
use crate::calculus::Names;
use crate::engines::run::trace;
use crate::kernel::Lemma;
use crate::language::report::{Fault, Located, counted};
use crate::language::running::describe_meeting;
use crate::memory::deeper;

/// The browser wraps and scrolls. But it flattens elements that nest too deep, so tall trees are split.
const PAGE: Page =
    Page { width: usize::MAX, height: 160, gap: 200, line_height: 1, bar_height: 1, measure: serif_width };
/// A page whose trees are wider than this, in hundredths of an em, opens with them as outlines.
const WIDEST_TREES: usize = 7000;
const MOST_REDUCTIONS: usize = 200;
const LARGEST_RUN: u32 = 20_000;
/// The length, in bytes, at which a state of the run is cut.
const LONGEST_STATE: usize = 4000;

const PROCESS_SWITCH: &str = r#"<label><input type="checkbox" id="processes" checked> processes</label>"#;

pub fn write(material: &mut Material, item: &Exported) -> Result<String, Fault> {
    let mut sections = Vec::new();
    let mut by = String::new();
    if let Some(from) = &item.translated_from {
        sections.push(Section::of(material, item, from.source)?);
        by = format!(" <small>by {}</small>", escaped(&from.scheme));
    }
    sections.push(Section::of(material, item, item.accepted)?);
    let run = match item.accepted {
        Accepted::Theorem { lemma, .. } => run(material, item, lemma)?,
        Accepted::Typing(_) | Accepted::Rule { .. } | Accepted::LmRule(_) | Accepted::Calculation(_) => String::new(),
    };
    let is_narrow = sections.iter().map(Section::width).sum::<usize>() <= WIDEST_TREES;
    let tree = checked_if(is_narrow);
    let outline = checked_if(!is_narrow);
    let has_processes = sections.iter().any(|section| section.has_processes);
    let switch = if has_processes { PROCESS_SWITCH } else { "" };
    let switches = format!(
        r#"<label><input type="radio" name="view" id="tree"{tree}> tree</label>
<label><input type="radio" name="view" id="outline"{outline}> outline</label>
{switch}
"#
    );
    let sections: String = sections.iter().map(|section| section.html(material.names)).collect();
    Ok(page(&item.title, &by, &switches, &format!("<main>\n{sections}</main>\n{run}")))
}

pub fn write_chain(title: &str, rows: &[Row], names: &Names) -> String {
    let mut table = String::new();
    for Row { lead, text, note } in rows {
        table += &format!(
            "<tr><td class=\"judgement\">{}</td><td class=\"judgement process\">{}</td><td class=\"note\">{}</td></tr>\n",
            lead.text(),
            math(text, names),
            escaped(note)
        );
    }
    page(title, "", "", &format!("<main>\n<section>\n<table>\n{table}</table>\n</section>\n</main>\n"))
}

/// All but the title are HTML already.
fn page(title: &str, by: &str, switches: &str, body: &str) -> String {
    let title = escaped(title);
    let style = include_str!("page.css");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}{by}</h1>
{switches}</header>
{body}</body>
</html>
"#
    )
}

/// The attribute of a radio button.
fn checked_if(is_chosen: bool) -> &'static str {
    if is_chosen { " checked" } else { "" }
}

/// The attribute that keeps a tree's neighbour clear of a caption that is longer than the name of a rule of the logic.
fn room_for(caption: &Caption) -> String {
    match caption {
        Caption::Rule(rule) if rule.contains(' ') => format!(r#" style="--caption: {}ch""#, rule.chars().count()),
        Caption::Rule(_) | Caption::Part(_) | Caption::Open => String::new(),
    }
}

fn math(text: &str, names: &Names) -> String {
    tagged(text, &Tags { name: "i", raised: ["<sup>", "</sup>"] }, names)
}

/// The derivation in one logic.
struct Section {
    logic: &'static str,
    /// What the ids of its parts start with.
    anchor: &'static str,
    trees: Vec<PlacedTree>,
    has_processes: bool,
}

impl Section {
    fn of(material: &mut Material, item: &Exported, accepted: Accepted) -> Result<Section, Fault> {
        let figure = Figure::of(material, item, accepted)?;
        let (logic, anchor) = match accepted {
            Accepted::Typing(_) | Accepted::LmRule(_) => ("λμ", "lm"),
            Accepted::Theorem { .. } | Accepted::Rule { .. } | Accepted::Calculation(_) => ("LLa", "lla"),
        };
        Ok(Section { logic, anchor, has_processes: figure.has_processes, trees: fit(figure, &PAGE) })
    }

    fn width(&self) -> usize {
        self.trees.iter().map(|placed| placed.width).max().unwrap_or(0)
    }

    fn html(&self, names: &Names) -> String {
        let mut out = format!("<section class=\"{}\">\n<h2>Derivation in {}</h2>\n", self.anchor, self.logic);
        for (number, placed) in self.trees.iter().enumerate() {
            if number > 0 {
                out += &format!("<h3 id=\"{}-{number}\">where {} is</h3>\n", self.anchor, part_name(number));
            }
            out += "<div class=\"proof\">\n";
            self.put_tree(placed, names, &mut out);
            out += "</div>\n";
        }
        out + "</section>\n"
    }

    fn put_tree(&self, placed: &PlacedTree, names: &Names, out: &mut String) {
        deeper(|| {
            let line = self.line(placed, names);
            if placed.premises.is_empty() {
                let class = if matches!(placed.caption, Caption::Open) { "leaf open" } else { "leaf" };
                *out += &format!("<div class=\"{class}\">{line}</div>\n");
                return;
            }
            *out += &format!(
                "<details open{}><summary>{line}</summary><div class=\"premises\">\n",
                room_for(&placed.caption)
            );
            for premise in &placed.premises {
                self.put_tree(premise, names, out);
            }
            *out += "</div></details>\n";
        });
    }

    /// The caption and the judgement of the last step of a tree.
    fn line(&self, placed: &PlacedTree, names: &Names) -> String {
        let judgement = match placed.judgement.find('⊢') {
            Some(turnstile) if self.has_processes => {
                let (process, sequent) = placed.judgement.split_at(turnstile);
                format!(r#"<span class="process">{}</span>{}"#, math(process, names), math(sequent, names))
            }
            Some(_) | None => math(&placed.judgement, names),
        };
        let (class, caption) = match &placed.caption {
            // The name of a lemma may be too long to stand between two premises.
            Caption::Rule(rule) if rule.contains(' ') && placed.premises.is_empty() => ("rule named", escaped(rule)),
            Caption::Rule(rule) => ("rule", escaped(rule)),
            Caption::Open => ("rule", "premise".into()),
            &Caption::Part(number) => {
                ("rule", format!(r##"<a href="#{}-{number}">{}</a>"##, self.anchor, part_name(number)))
            }
        };
        format!(r#"<span class="{class}">{caption}</span><span class="judgement">{judgement}</span>"#)
    }
}

/// The section that steps through the run of a theorem's process.
fn run(material: &mut Material, item: &Exported, lemma: Lemma) -> Result<String, Fault> {
    let statement = material.store.lemma(lemma).clone();
    let section = |body| format!("<section class=\"run\">\n<h2>Run</h2>\n{body}</section>\n");
    if material.store.process_extent(statement.process).size > LARGEST_RUN {
        return Ok(section(format!(
            "<p>The process has more than {LARGEST_RUN} nodes, so its run is not shown.</p>\n"
        )));
    }
    let moments = trace(material.store, statement.process, MOST_REDUCTIONS).located(item.span)?;
    let mut printer = material.printer().cut_at(LONGEST_STATE);
    let mut body =
        format!("<p class=\"judgement\">{}</p>\n", math(&printer.sequent(&statement.entries), material.names));
    let last = moments.len() - 1;
    for (number, moment) in moments.iter().enumerate() {
        let process = math(&printer.process(moment.process), material.names);
        let next = match moment.next {
            Some(_) if number == last => format!("The run goes on; its first {} are shown.", counted(last, "step")),
            Some(meeting) => format!("Next: {}.", escaped(&describe_meeting(meeting, &mut printer))),
            None => "No reduction is left.".into(),
        };
        let button = |target: Option<usize>, text| match target.filter(|&target| target <= last) {
            Some(target) => format!(r#"<label class="button" for="state-{target}">{text}</label>"#),
            None => format!(r#"<span class="button">{text}</span>"#),
        };
        let back = button(number.checked_sub(1), "← back");
        let forward = button(Some(number + 1), "reduce →");
        let checked = checked_if(number == 0);
        body += &format!(
            r#"<input type="radio" name="state" id="state-{number}" aria-label="step {number}"{checked}><div class="state">
<p>{back} {forward} Step {number} of {last}. {next}</p>
<p class="judgement process">{process}</p>
</div>
"#
        );
    }
    Ok(section(body))
}
