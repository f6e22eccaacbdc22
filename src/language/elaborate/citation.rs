//! The numbered lines of a derivation, in either logic.

use crate::calculus::Named;
use crate::language::report::{Code, Fault, counted};
use crate::language::source::Span;
use crate::language::syntax::ast::Line;
use crate::language::syntax::ast::Spanned;
use rustc_hash::FxHashMap;

/// The lines checked so far.
pub struct Citations<T> {
    /// The code for a line that does not follow.
    code: Code,
    /// For each number, the position of its line and the place of the number.
    numbers: FxHashMap<u32, (usize, Span)>,
    lines: Vec<T>,
}

impl<T> Citations<T> {
    pub fn new(code: Code) -> Self {
        Citations { code, numbers: FxHashMap::default(), lines: Vec::new() }
    }

    /// The earlier lines that this one cites, as many as its rule has premises. If it `uses_rule`, the caller counts them.
    pub fn premises<R: Named, J>(&self, line: &Line<R, J>, uses_rule: bool) -> Result<Vec<&T>, Fault> {
        if let Some(&(_, first)) = self.numbers.get(&line.number.kind) {
            let message = format!("two lines have the number {}", line.number.kind);
            return Err(Fault::new(Code::NameDuplicate, line.number.span, message)
                .at("again here")
                .label(first, "first here")
                .help("give each line a number of its own"));
        }
        let rule = line.rule.kind;
        let wanted = rule.premises();
        let found = line.premises.len();
        // The number after `premise` is that of a premise, and not of a line.
        if rule == R::PREMISE && found == 1 {
            return Ok(Vec::new());
        }
        if found != wanted && !uses_rule {
            let message = format!("`{rule}` has {}, and this line cites {found}", counted(wanted, "premise"));
            let cure = format!("cite {} after `{rule}`", counted(wanted, "line"));
            return Err(Fault::new(self.code, line.rule.span, message).help(cure));
        }
        line.premises.iter().map(|number| self.line(number)).collect()
    }

    fn line(&self, number: &Spanned<u32>) -> Result<&T, Fault> {
        let Some(&(position, _)) = self.numbers.get(&number.kind) else {
            let message = format!("no earlier line has the number {}", number.kind);
            return Err(Fault::new(self.code, number.span, message).help("cite a line above this one"));
        };
        Ok(&self.lines[position])
    }

    pub fn push<R, J>(&mut self, line: &Line<R, J>, checked: T) {
        self.numbers.insert(line.number.kind, (self.lines.len(), line.number.span));
        self.lines.push(checked);
    }

    pub fn last(mut self, span: Span) -> Result<T, Fault> {
        self.lines.pop().ok_or_else(|| {
            Fault::new(Code::ProofUnfinished, span, "the derivation has no line")
                .help("write its lines, the statement last")
        })
    }
}
