//! One page that needs no other file and no script: trees fold by `details`, and the run steps by radio buttons.

use super::figure::{Figure, Label};
use super::layout::{Block, Page, fit};
use super::markup::{escaped, part_name, serif_width, tagged};
use super::{Item, Subject};
use crate::calculus::Names;
use crate::engines::run::trace;
use crate::kernel::Lemma;
use crate::language::elaborate::Checker;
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

pub fn write(checker: &mut Checker, item: &Item) -> Result<String, Fault> {
    let mut sections = Vec::new();
    if let Some((typing, _)) = item.source {
        sections.push(Section::of(checker, item, Subject::Typing(typing))?);
    }
    sections.push(Section::of(checker, item, item.subject)?);
    let run = match item.subject {
        Subject::Theorem { lemma, .. } => run(checker, item, lemma)?,
        Subject::Typing(_) => String::new(),
    };
    let is_narrow = sections.iter().map(Section::width).sum::<usize>() <= WIDEST_TREES;
    let [tree, outline] = if is_narrow { [" checked", ""] } else { ["", " checked"] };
    let switch = match sections.iter().any(|section| section.has_processes) {
        true => r#"<label><input type="checkbox" id="processes" checked> processes</label>"#,
        false => "",
    };
    let by = item.source.as_ref().map_or(String::new(), |(_, by)| format!(" <small>by {}</small>", escaped(by)));
    let title = escaped(&item.title);
    let style = include_str!("page.css");
    let sections: String = sections.iter().map(|section| section.html(&checker.names)).collect();
    Ok(format!(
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
<label><input type="radio" name="view" id="tree"{tree}> tree</label>
<label><input type="radio" name="view" id="outline"{outline}> outline</label>
{switch}
</header>
<main>
{sections}</main>
{run}</body>
</html>
"#
    ))
}

fn math(text: &str, names: &Names) -> String {
    tagged(text, "i", "<sup>⊥</sup>", names)
}

/// The derivation in one logic.
struct Section {
    logic: &'static str,
    /// What the ids of its parts start with.
    anchor: &'static str,
    blocks: Vec<Block>,
    has_processes: bool,
}

impl Section {
    fn of(checker: &mut Checker, item: &Item, subject: Subject) -> Result<Section, Fault> {
        let figure = Figure::of(checker, item, subject)?;
        let (logic, anchor) = if let Subject::Typing(_) = subject { ("λμ", "lm") } else { ("LLa", "lla") };
        Ok(Section { logic, anchor, has_processes: figure.has_processes, blocks: fit(figure, &PAGE) })
    }

    fn width(&self) -> usize {
        self.blocks.iter().map(|block| block.width).max().unwrap_or(0)
    }

    fn html(&self, names: &Names) -> String {
        let mut out = format!("<section class=\"{}\">\n<h2>Derivation in {}</h2>\n", self.anchor, self.logic);
        for (number, block) in self.blocks.iter().enumerate() {
            if number > 0 {
                out += &format!("<h3 id=\"{}-{number}\">where {} is</h3>\n", self.anchor, part_name(number));
            }
            out += "<div class=\"proof\">\n";
            self.put_tree(block, names, &mut out);
            out += "</div>\n";
        }
        out + "</section>\n"
    }

    fn put_tree(&self, block: &Block, names: &Names, out: &mut String) {
        deeper(|| {
            let turnstile = block.judgement.find('⊢').filter(|_| self.has_processes);
            let (process, rest) = block.judgement.split_at(turnstile.unwrap_or(0));
            let process = turnstile
                .map_or(String::new(), |_| format!(r#"<span class="process">{}</span>"#, math(process, names)));
            let reason = match &block.label {
                Label::Rule(rule) => escaped(rule),
                &Label::Part(number) => format!(r##"<a href="#{}-{number}">{}</a>"##, self.anchor, part_name(number)),
            };
            // The name of a lemma may be too long to stand between two premises.
            let class =
                if matches!(&block.label, Label::Rule(rule) if rule.contains(' ')) { "rule named" } else { "rule" };
            let line = format!(
                r#"<span class="{class}">{reason}</span><span class="judgement">{process}{}</span>"#,
                math(rest, names)
            );
            if block.premises.is_empty() {
                return *out += &format!("<div class=\"leaf\">{line}</div>\n");
            }
            *out += &format!("<details open><summary>{line}</summary><div class=\"premises\">\n");
            for premise in &block.premises {
                self.put_tree(premise, names, out);
            }
            *out += "</div></details>\n";
        });
    }
}

fn run(checker: &mut Checker, item: &Item, lemma: Lemma) -> Result<String, Fault> {
    let statement = checker.store.lemma(lemma).clone();
    let section = |body| format!("<section class=\"run\">\n<h2>Run</h2>\n{body}</section>\n");
    if checker.store.process_extent(statement.process).size > LARGEST_RUN {
        return Ok(section(format!(
            "<p>The process has more than {LARGEST_RUN} nodes, so its run is not shown.</p>\n"
        )));
    }
    let moments = trace(&mut checker.store, statement.process, MOST_REDUCTIONS).located(item.span)?;
    let mut printer = checker.printer().cut_at(LONGEST_STATE);
    let mut body =
        format!("<p class=\"judgement\">{}</p>\n", math(&printer.sequent(&statement.entries), &checker.names));
    let last = moments.len() - 1;
    for (number, moment) in moments.iter().enumerate() {
        let process = math(&printer.process(moment.process), &checker.names);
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
        let checked = if number == 0 { " checked" } else { "" };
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
