//! The numbered lines of a derivation, in either logic.

use crate::calculus::Named;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::Line;
use rustc_hash::FxHashMap;

/// The lines checked so far.
pub struct Citations<T> {
    /// The code for a line that does not follow.
    code: Code,
    numbers: FxHashMap<u32, (usize, Span)>,
    lines: Vec<T>,
}

impl<T> Citations<T> {
    pub fn new(code: Code) -> Self {
        Citations { code, numbers: FxHashMap::default(), lines: Vec::new() }
    }

    /// The earlier lines that this one cites, as many as its rule has premises.
    pub fn premises<R: Named, J>(&self, line: &Line<R, J>) -> Result<Vec<&T>, Fault> {
        if let Some(&(_, first)) = self.numbers.get(&line.number.kind) {
            let fault = Fault::new(
                Code::NameDuplicate,
                line.number.span,
                format!("two lines have the number {}", line.number.kind),
            );
            return Err(fault.at("again here").label(first, "first here").help("give each line a number of its own"));
        }
        let rule = line.rule.kind;
        let wanted = line.rule.kind.premises();
        if line.premises.len() != wanted {
            let message =
                format!("`{rule}` has {}, and this line cites {}", counted(wanted, "premise"), line.premises.len());
            return Err(Fault::new(self.code, line.rule.span, message)
                .help(format!("cite {} after `{rule}`", counted(wanted, "line"))));
        }
        let cited = line.premises.iter().map(|number| {
            self.numbers.get(&number.kind).map(|&(index, _)| &self.lines[index]).ok_or_else(|| {
                Fault::new(self.code, number.span, format!("no earlier line has the number {}", number.kind))
                    .help("cite a line above this one")
            })
        });
        cited.collect()
    }

    pub fn push<R, J>(&mut self, line: &Line<R, J>, checked: T) {
        self.numbers.insert(line.number.kind, (self.lines.len(), line.number.span));
        self.lines.push(checked);
    }

    pub fn last(mut self, span: Span) -> Result<T, Fault> {
        let empty = || {
            Fault::new(Code::ProofUnfinished, span, "the derivation has no line")
                .help("write its lines, the statement last")
        };
        self.lines.pop().ok_or_else(empty)
    }
}
