//! The tree for a terminal, in the notation of the language.

use super::figure::Figure;
use super::layout::{Block, Ink, Mark, Page, centred, fit};
use super::markup::part_name;
use unicode_width::UnicodeWidthStr;

const PAGE: Page = Page { width: 120, height: 200, gap: 3, line_height: 1, bar_height: 1, measure: str::width };

pub fn write(figure: Figure) -> String {
    let part = |(number, block): (usize, &Block)| match number {
        0 => draw(block),
        _ => format!("\nwhere {} is\n\n{}", part_name(number), draw(block)),
    };
    fit(figure, &PAGE).iter().enumerate().map(part).collect()
}

fn draw(block: &Block) -> String {
    let mut rows = vec![String::new(); block.height];
    let mut marks = PAGE.marks(block);
    marks.sort_by_key(|mark| mark.x.start);
    for Mark { x, y, ink } in marks {
        let (start, text) = match ink {
            Ink::Line(line) => (x.start, line.into()),
            Ink::Bar(rule) => (x.start, format!("{} {rule}", "─".repeat(x.len()))),
            Ink::Part(number) => (centred(&x, part_name(number).width()).start, part_name(number)),
        };
        let padding = " ".repeat(start.saturating_sub(rows[y].width()));
        rows[y] += &(padding + &text);
    }
    rows.join("\n") + "\n"
}
