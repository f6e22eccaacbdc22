//! Lines up the parts of neighbouring rows.

use std::iter::repeat_n;
use unicode_width::UnicodeWidthStr;

/// A cell is a row up to a place that is aligned. One that is wider than this does not move the others, which
/// would push them out of sight.
const WIDEST_CELL: usize = 100;

/// One line of the result.
#[derive(Default)]
pub struct Row<'t> {
    pub indent: usize,
    pub code: String,
    pub comment: &'t str,
    /// Whether it starts a line of a derivation.
    pub is_numbered: bool,
    /// In such a row, how many bytes of `code` come before the space before `⊢`, and before that before `by`.
    pub turnstile: Option<usize>,
    pub by: Option<usize>,
    /// In a link of a calculation, how many bytes of `code` come before its process.
    pub process: Option<usize>,
}

impl Row<'_> {
    pub fn is_blank(&self) -> bool {
        self.code.is_empty() && self.comment.is_empty()
    }

    /// The length of the number that it starts with.
    fn digits(&self) -> usize {
        self.code.bytes().take_while(u8::is_ascii_digit).count()
    }

    /// The width up to this byte of the code, unless it is too wide to be aligned.
    fn cell(&self, end: usize) -> Option<usize> {
        Some(self.indent + self.code[..end].width()).filter(|&width| width <= WIDEST_CELL)
    }
}

/// Aligns the numbers on the right, `by`, and `⊢` if something stands before it on every line.
pub fn align_derivation(rows: &mut [Row]) {
    const MOST_DIGITS: usize = 10;
    let mut rows: Vec<_> = rows.iter_mut().filter(|row| row.is_numbered).collect();
    let digits = rows.iter().map(|row| row.digits()).max().unwrap_or(0).min(MOST_DIGITS);
    for row in &mut rows {
        row.indent += digits.saturating_sub(row.digits());
    }
    let starts_with_turnstile = |row: &&mut Row| row.turnstile == Some(row.digits() + ".".len());
    if !rows.iter().any(starts_with_turnstile) {
        align_turnstiles(&mut rows);
    }
    let paddings = paddings(rows.iter().map(|row| row.cell(row.by?)));
    for (row, padding) in rows.iter_mut().zip(paddings) {
        if let Some(at) = row.by {
            row.code.insert_str(at, &" ".repeat(padding.unwrap_or(0) + 2));
        }
    }
}

fn align_turnstiles(rows: &mut [&mut Row]) {
    let paddings = paddings(rows.iter().map(|row| row.cell(row.turnstile?)));
    // If any `⊢` has to move, all move by one more space, which sets their column off.
    let margin = if paddings.iter().flatten().any(|&padding| padding > 0) { 1 } else { 0 };
    for (row, padding) in rows.iter_mut().zip(paddings) {
        let (Some(at), Some(padding)) = (row.turnstile, padding) else { continue };
        row.code.insert_str(at, &" ".repeat(padding + margin));
        if let Some(by) = &mut row.by
            && *by > at
        {
            *by += padding + margin;
        }
    }
}

/// Starts the processes of a calculation in one column. The rows that go on with a process move with it.
pub fn align_chain(rows: &mut [Row]) {
    let column = rows.iter().filter_map(|row| row.cell(row.process?)).max().unwrap_or(0);
    for link in rows.chunk_by_mut(|_, below| below.process.is_none()) {
        let [first, rest @ ..] = link else { continue };
        let Some(at) = first.process else { continue };
        let Some(cell) = first.cell(at) else { continue };
        // The comments after its last code belong to the next link.
        let own = rest.iter().rposition(|row| !row.code.is_empty()).map_or(0, |last| last + 1);
        for row in &mut rest[..own] {
            row.indent += column - first.indent;
        }
        if at == 0 {
            first.indent = column;
        } else {
            first.code.insert_str(at, &" ".repeat(column - cell));
        }
    }
}

/// What each cell lacks to be as wide as the widest.
fn paddings(cells: impl Iterator<Item = Option<usize>>) -> Vec<Option<usize>> {
    let cells: Vec<_> = cells.collect();
    let widest = cells.iter().flatten().copied().max().unwrap_or(0);
    cells.into_iter().map(|cell| Some(widest - cell?)).collect()
}

/// The text of the rows, with the comments that end consecutive rows aligned.
pub fn print(mut rows: Vec<Row>) -> String {
    rows.pop_if(|row| row.is_blank());
    let is_annotated = |row: &Row| !row.code.is_empty() && !row.comment.is_empty();
    let mut text = String::new();
    for run in rows.chunk_by(|above, below| is_annotated(above) && is_annotated(below)) {
        for (row, padding) in run.iter().zip(paddings(run.iter().map(|row| row.cell(row.code.len())))) {
            if !row.is_blank() {
                text.extend(repeat_n(' ', row.indent));
            }
            text.push_str(&row.code);
            if is_annotated(row) {
                text.extend(repeat_n(' ', padding.unwrap_or(0) + 1));
            }
            text.push_str(row.comment);
            text.push('\n');
        }
    }
    text
}
