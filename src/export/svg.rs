//! The tree or the calculation as a picture. It has a background of its own, so that it can be read on any page.

use super::chain::{Row, widths, wrapped};
use super::figure::Figure;
use super::layout::{Ink, Mark, Page, fit};
use super::markup::{Tags, escaped, part_name, serif_width, tagged};
use crate::calculus::Names;

/// In hundredths of an em, which are the picture's units.
const PAGE: Page = Page { width: 6400, height: 8000, gap: 180, line_height: 140, bar_height: 36, measure: serif_width };
const MARGIN: usize = 130;
const BASELINE: usize = 104;
const PIXELS_PER_EM: usize = 18;

const STYLE: &str = r#"svg { color: #1f2328 }
rect { fill: #fcfbf8; stroke: #d8d5cc; stroke-width: 6 }
path { stroke: currentColor; stroke-width: 5 }
text { font: 100px "Times New Roman", Times, "Liberation Serif", serif; fill: currentColor; text-anchor: middle }
.n { font-style: italic }
.o { text-decoration: overline }
.p { color: #0b5cad }
.r { font: 68px Helvetica, Arial, "Liberation Sans", sans-serif; color: #9a4a12; text-anchor: start }
.h { text-anchor: start }
@media (prefers-color-scheme: dark) {
  svg { color: #e6edf3 }
  rect { fill: #161b22; stroke: #3d444d }
  .p { color: #79b8ff }
  .r { color: #f0a868 }
}"#;

/// The character of no width brings the line back down.
const TAGS: Tags =
    Tags { name: "tspan", raised: [r#"<tspan dy="-38" font-size="66">"#, r#"</tspan><tspan dy="38">&#8203;</tspan>"#] };

pub fn write(title: &str, figure: Figure, names: &Names) -> String {
    let has_processes = figure.has_processes;
    let trees = fit(figure, &PAGE);
    let inner = trees.iter().map(|placed| placed.width).max().unwrap_or(0);
    let mut body = String::new();
    let mut top = MARGIN;
    for (number, placed) in trees.iter().enumerate() {
        if number > 0 {
            let name = part_name(number);
            body += &format!("<text class=\"h\" x=\"{MARGIN}\" y=\"{}\">where {name} is</text>\n", top + BASELINE);
            top += 2 * PAGE.line_height;
        }
        // The lines of one judgement come in order, and its bar follows them.
        let mut in_process = has_processes;
        for mark in PAGE.marks(placed) {
            body += &draw(&mark, MARGIN + (inner - placed.width) / 2, top, in_process, names);
            in_process = match mark.ink {
                Ink::Line(line) => in_process && !line.contains('⊢'),
                Ink::Bar(_) | Ink::Part(_) | Ink::Nothing => has_processes,
            };
        }
        top += placed.height + MARGIN;
    }
    picture(title, [inner + 2 * MARGIN, top], &body)
}

pub fn write_chain(title: &str, rows: &[Row], names: &Names) -> String {
    let rows = wrapped(rows, PAGE.width, PAGE.measure);
    let [leads, texts, notes] = widths(&rows, PAGE.measure);
    let text_start = MARGIN + leads + PAGE.gap / 3;
    let note_start = text_start + texts + PAGE.gap;
    let mut body = String::new();
    let mut top = MARGIN;
    for Row { lead, text, note } in &rows {
        let cells = [
            ("h", MARGIN + leads - serif_width(lead.text()), escaped(lead.text())),
            ("h p", text_start, tagged(text, &TAGS, names)),
            ("r", note_start, escaped(note)),
        ];
        for (class, x, content) in cells.iter().filter(|(_, _, content)| !content.is_empty()) {
            body += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{}\">{content}</text>\n", top + BASELINE);
        }
        top += PAGE.line_height + PAGE.bar_height;
    }
    picture(title, [note_start + notes + MARGIN, top + MARGIN], &body)
}

fn picture(title: &str, [width, height]: [usize; 2], body: &str) -> String {
    let title = escaped(title);
    let pixels = |length: usize| (length * PIXELS_PER_EM).div_ceil(100);
    let across = pixels(width);
    let down = pixels(height);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{across}" height="{down}" viewBox="0 0 {width} {height}">
<title>{title}</title>
<style>
{STYLE}
</style>
<rect x="3" y="3" width="{}" height="{}" rx="45"/>
{body}</svg>
"#,
        width - 6,
        height - 6
    )
}

/// `in_process` says whether a line starts before the `⊢` of a judgement that has a process.
fn draw(Mark { x, y, ink }: &Mark, left: usize, top: usize, in_process: bool, names: &Names) -> String {
    let start = left + x.start;
    let end = left + x.end;
    let y = top + y;
    let centred = |content| format!("<text x=\"{}\" y=\"{}\">{content}</text>\n", (start + end) / 2, y + BASELINE);
    let set = |text| tagged(text, &TAGS, names);
    match *ink {
        Ink::Line(line) if in_process => {
            let (process, sequent) = line.split_at(line.find('⊢').unwrap_or(line.len()));
            centred(format!(r#"<tspan class="p">{}</tspan>{}"#, set(process), set(sequent)))
        }
        Ink::Line(line) => centred(set(line)),
        Ink::Part(number) => centred(part_name(number)),
        Ink::Nothing => String::new(),
        Ink::Bar(rule) => {
            let y = y + PAGE.bar_height / 2;
            let rule = escaped(rule);
            let bar = format!(r#"<path d="M{} {y}H{}"/>"#, start - 15, end + 15);
            format!("{bar}<text class=\"r\" x=\"{}\" y=\"{}\">{rule}</text>\n", end + 40, y + 20)
        }
    }
}
