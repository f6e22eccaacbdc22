//! The tree or the calculation for a terminal, in the notation of the language.

use super::chain::{Row, widths, wrapped};
use super::figure::Figure;
use super::layout::{Ink, Mark, Page, PlacedTree, centred, fit};
use super::markup::part_name;
use unicode_width::UnicodeWidthStr;

const PAGE: Page = Page { width: 120, height: 200, gap: 3, line_height: 1, bar_height: 1, measure: str::width };

pub fn write(figure: Figure) -> String {
    let mut out = String::new();
    for (number, placed) in fit(figure, &PAGE).iter().enumerate() {
        if number > 0 {
            out += &format!("\nwhere {} is\n\n", part_name(number));
        }
        out += &draw(placed);
    }
    out
}

fn draw(placed: &PlacedTree) -> String {
    let mut rows = vec![String::new(); placed.height];
    let mut marks = PAGE.marks(placed);
    marks.sort_by_key(|mark| mark.x.start);
    for Mark { x, y, ink } in marks {
        let (start, text) = match ink {
            Ink::Line(line) => (x.start, line.into()),
            Ink::Bar(rule) => (x.start, format!("{} {rule}", "─".repeat(x.len()))),
            Ink::Part(number) => (centred(&x, part_name(number).width()).start, part_name(number)),
            Ink::Nothing => continue,
        };
        let padding = " ".repeat(start.saturating_sub(rows[y].width()));
        rows[y] += &padding;
        rows[y] += &text;
    }
    rows.join("\n") + "\n"
}

pub fn write_chain(rows: &[Row]) -> String {
    let rows = wrapped(rows, PAGE.width, PAGE.measure);
    let [leads, texts, _] = widths(&rows, PAGE.measure);
    let padding = |width: usize, text: &str| " ".repeat(width - text.width());
    let mut out = String::new();
    for Row { lead, text, note } in &rows {
        let lead = lead.text();
        out += format!("{}{lead} {text}{}   {note}", padding(leads, lead), padding(texts, text)).trim_end();
        out += "\n";
    }
    out
}
