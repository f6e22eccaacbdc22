//! The few lines of a source that a report shows. miette is given only these, cut to a readable width, so a report
//! costs the same in a huge file as in a small one.

use crate::language::source::{Position, Source, Span};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use std::ops::Range;

/// A line of more bytes than this is shown only around its labels.
const LONGEST_LINE: usize = 200;
const MARGIN: usize = 30;
const LONGEST_LABEL: usize = 100;

#[derive(Debug)]
pub struct Snippet {
    name: String,
    text: String,
    /// The number of each line in the source, and its bytes here with its line end.
    lines: Vec<(usize, Range<usize>)>,
    /// Each span that was asked for, here and in the source.
    pub spans: Vec<(SourceSpan, Position)>,
}

fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// miette draws overlapping labels one after the other, which shifts them. So a label ends where the next one inside it
/// starts, and labels that start together cover the shortest of them.
fn disentangled(text: &str, labels: &[Range<usize>]) -> Vec<Range<usize>> {
    let shortened = |label: &Range<usize>| {
        let inside = labels.iter().filter(|other| label.contains(&other.start));
        let end = inside
            .map(|other| if other.start == label.start { other.end } else { other.start })
            .min()
            .unwrap_or(label.end);
        label.start..label.start + text[label.start..end].trim_end().len()
    };
    labels.iter().map(shortened).collect()
}

/// The same bytes, as ranges that are in order and apart.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    let mut merged: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match merged.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            Some(_) | None => merged.push(range),
        }
    }
    merged
}

impl Snippet {
    pub fn new(source: &Source, spans: &[Span]) -> Snippet {
        // A span is shown on its first line only.
        let clip = |span: &Span| {
            let line = source.line_range(source.line(span.start));
            let longest = if line.len() > LONGEST_LINE { LONGEST_LABEL } else { LONGEST_LINE };
            span.start as usize
                ..boundary(&source.text, (span.end as usize).min(line.end).min(span.start as usize + longest))
        };
        let clipped = disentangled(&source.text, &spans.iter().map(clip).collect::<Vec<_>>());
        let mut numbers: Vec<_> = spans.iter().map(|span| source.line(span.start)).collect();
        numbers.sort_unstable();
        // A gap of a line or two is quicker to read than a break.
        let gaps = numbers.windows(2).filter(|pair| pair[1] - pair[0] <= 3).flat_map(|pair| pair[0]..pair[1]);
        numbers.extend(gaps.collect::<Vec<_>>());
        numbers.sort_unstable();
        numbers.dedup();

        let positions = spans.iter().map(|span| (SourceSpan::from(0..0), source.position(span.start))).collect();
        let mut snippet =
            Snippet { name: source.name.clone(), text: String::new(), lines: Vec::new(), spans: positions };
        for number in numbers {
            snippet.add_line(source, number, &clipped);
        }
        snippet
    }

    fn add_line(&mut self, source: &Source, number: usize, labels: &[Range<usize>]) {
        let line = source.line_range(number);
        let start = self.text.len();
        let is_on = |range: &Range<usize>, label: &Range<usize>| (range.start..=range.end).contains(&label.start);
        let margin = if line.len() > LONGEST_LINE { MARGIN } else { LONGEST_LINE };
        let around = |label: &Range<usize>| {
            boundary(&source.text, label.start.saturating_sub(margin).max(line.start))
                ..boundary(&source.text, (label.end + margin).min(line.end))
        };
        let mut windows: Vec<_> = labels.iter().filter(|label| is_on(&line, label)).map(around).collect();
        if windows.is_empty() {
            windows.push(around(&(line.start..line.start)));
        }
        let windows = merged(windows);
        for window in &windows {
            self.text += if window.start > line.start { "…" } else { "" };
            for (label, (span, _)) in labels.iter().zip(&mut self.spans).filter(|(label, _)| is_on(window, label)) {
                *span = (self.text.len() + label.start - window.start, label.len()).into();
            }
            // A control character could drive the terminal. Its stand-in has the same length, so that spans still fit.
            for character in source.text[window.clone()].chars() {
                let is_unsafe = character.is_control() && character != '\t';
                self.text.push(if !is_unsafe {
                    character
                } else if character.is_ascii() {
                    '?'
                } else {
                    '¿'
                });
            }
        }
        self.text += if windows.last().is_some_and(|window| window.end < line.end) { "…\n" } else { "\n" };
        self.lines.push((number, start..self.text.len()));
    }
}

impl SourceCode for Snippet {
    /// Gives the whole run of consecutive lines that holds the span, so miette draws each run as one block.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        _after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let mut runs = self.lines.chunk_by(|a, b| a.0 + 1 == b.0);
        let holds = |run: &&[(usize, Range<usize>)]| {
            run[0].1.start <= span.offset() && span.offset() + span.len() < run[run.len() - 1].1.end
        };
        let run = runs.find(holds).ok_or(MietteError::OutOfBounds)?;
        let bytes = run[0].1.start..run[run.len() - 1].1.end;
        // With no context, miette is asking for the position to put in the heading.
        let exact = self.spans.iter().find(|(own, _)| own == span && before == 0).map(|(_, at)| (at.line, at.column));
        let (line, column) = exact.unwrap_or((run[0].0, 1));
        let data = self.text[bytes.clone()].as_bytes();
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            data,
            bytes.into(),
            line - 1,
            column - 1,
            run.len(),
        )))
    }
}
