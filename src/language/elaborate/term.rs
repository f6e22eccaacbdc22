//! Terms.

use super::formula::require_depth;
use super::process::Channels;
use super::{Checker, Meaning, Space};
use crate::kernel::{Name, Scope, Sort, Table, Term, TermShape};
use crate::language::report::{Code, Fault};
use crate::language::source::Span;
use crate::language::syntax::ast::{self, Ident, TermKind};
use crate::memory::deeper;

/// The free names that a term may have.
#[derive(Clone, Copy)]
pub enum FreeNames<'c> {
    Any,
    None,
    /// The variables of a typing's context.
    Context(&'c [(Sort, Name)]),
    /// Inside `⟦…⟧`: the channels around it, which hide declared terms, and any other unless they are closed.
    Channels(&'c Channels),
}

struct Variables<'c> {
    bound: Scope<(Sort, Name), ()>,
    free: FreeNames<'c>,
    /// The first use of each free name.
    uses: Table<Name, (Sort, Span)>,
}

impl<'c> Variables<'c> {
    fn new(free: FreeNames<'c>) -> Variables<'c> {
        Variables { bound: Scope::default(), free, uses: Table::default() }
    }
}

impl Checker {
    pub fn term(&mut self, term: &ast::Term, free: FreeNames) -> Result<Term, Fault> {
        let mut variables = Variables::new(free);
        if let FreeNames::Context(context) = free {
            for &variable in context {
                variables.bound.bind(variable, ());
            }
        }
        self.subterm(term, &mut variables)
    }

    /// The two sides of a claim, which share their free names.
    pub(super) fn terms(&mut self, [left, right]: [&ast::Term; 2]) -> Result<[Term; 2], Fault> {
        let mut variables = Variables::new(FreeNames::Any);
        Ok([self.subterm(left, &mut variables)?, self.subterm(right, &mut variables)?])
    }

    /// Where a subterm of the current item is written. One inside an abbreviation has no place.
    pub fn span_of(&self, term: Term) -> Option<Span> {
        self.item.term_spans.get(term)
    }

    fn make_term(&mut self, shape: TermShape, span: Span) -> Result<Term, Fault> {
        let term = self.store.term(shape);
        self.item.term_spans.insert(term, span);
        require_depth(self.store.term_extent(term), span)?;
        Ok(term)
    }

    fn under(
        &mut self,
        sort: Sort,
        bound: &[Ident],
        body: &ast::Term,
        variables: &mut Variables,
    ) -> Result<Term, Fault> {
        for ident in bound {
            variables.bound.bind((sort, ident.name), ());
        }
        let body = self.subterm(body, variables)?;
        variables.bound.leave(bound.len());
        Ok(body)
    }

    fn subterm(&mut self, term: &ast::Term, variables: &mut Variables) -> Result<Term, Fault> {
        deeper(|| {
            let shape = match &term.kind {
                TermKind::Name(name) => return self.variable(Ident { name: *name, span: term.span }, variables),
                TermKind::Group(inner) => return self.subterm(inner, variables),
                TermKind::Abs(bound, body) => {
                    let body = self.under(Sort::Lambda, bound, body, variables)?;
                    let abstract_over = |inner, (position, ident): (usize, &Ident)| {
                        self.make_term(
                            TermShape::Abs(ident.name, inner),
                            if position == 0 { term.span } else { ident.span.to(term.span) },
                        )
                    };
                    return bound.iter().enumerate().rev().try_fold(body, abstract_over);
                }
                TermKind::App(parts) => return self.application(parts, variables),
                TermKind::Mu(bound, target, body) => {
                    if bound.name != target.name {
                        self.require_in_scope(Sort::Mu, *target, variables)?;
                    }
                    TermShape::Mu(bound.name, target.name, self.under(Sort::Mu, &[*bound], body, variables)?)
                }
                TermKind::Pair(parts) => {
                    TermShape::Pair(self.subterm(&parts[0], variables)?, self.subterm(&parts[1], variables)?)
                }
                TermKind::Let(x, y, parts) => {
                    self.require_distinct([x, y], "this `let`")?;
                    let pair = self.subterm(&parts[0], variables)?;
                    TermShape::Let(x.name, y.name, pair, self.under(Sort::Lambda, &[*x, *y], &parts[1], variables)?)
                }
                TermKind::Inject(side, inner) => TermShape::Inject(*side, self.subterm(inner, variables)?),
                TermKind::Case(x, y, parts) => TermShape::Case(
                    self.subterm(&parts[0], variables)?,
                    (x.name, self.under(Sort::Lambda, &[*x], &parts[1], variables)?),
                    (y.name, self.under(Sort::Lambda, &[*y], &parts[2], variables)?),
                ),
            };
            self.make_term(shape, term.span)
        })
    }

    fn application(&mut self, parts: &[ast::Term], variables: &mut Variables) -> Result<Term, Fault> {
        self.item.notes.extend(krivine_warning(parts));
        let mut function = self.subterm(&parts[0], variables)?;
        for part in &parts[1..] {
            let argument = self.subterm(part, variables)?;
            function = self.make_term(TermShape::App(function, argument), parts[0].span.to(part.span))?;
        }
        Ok(function)
    }

    fn variable(&mut self, ident: Ident, variables: &mut Variables) -> Result<Term, Fault> {
        let is_channel = matches!(variables.free, FreeNames::Channels(channels) if channels.has(ident.name));
        let is_variable = is_channel || variables.bound.get((Sort::Lambda, ident.name)).is_some();
        if !is_variable
            && self.declared(Space::Term, ident.name).is_some()
            && let Meaning::Term(term) = self.lookup(Space::Term, ident)?.meaning
        {
            self.item.term_spans.insert(term, ident.span);
            return Ok(term);
        }
        self.require_in_scope(Sort::Lambda, ident, variables)?;
        self.make_term(TermShape::Var(ident.name), ident.span)
    }

    fn require_in_scope(&mut self, sort: Sort, ident: Ident, variables: &mut Variables) -> Result<(), Fault> {
        if variables.bound.get((sort, ident.name)).is_some() {
            return Ok(());
        }
        self.require_one_sort(sort, ident, variables)?;
        let is_open = match variables.free {
            FreeNames::Channels(channels) if channels.has(ident.name) => return Ok(()),
            FreeNames::Channels(channels) => !channels.is_closed,
            FreeNames::Any => true,
            FreeNames::None | FreeNames::Context(_) => false,
        };
        // Read as a free variable, a term that was not imported would change what is claimed.
        if sort == Sort::Lambda
            && !self.item.holds_of_any_terms
            && let Some(fault) = self.blame_import(ident)
        {
            return Err(fault);
        }
        let run_together = self.run_together(ident.name, variables);
        if is_open {
            if let Some(cure) = run_together {
                let message = format!("`{}` is free here", self.text(ident.name));
                self.item.notes.push(Fault::new(Code::SyntaxBinder, ident.span, message).help(cure));
            }
            return Ok(());
        }
        let cure = match (variables.free, sort) {
            (FreeNames::Context(_), Sort::Lambda) => "bind it with `λ`, or give it a type before the `⊢`",
            (FreeNames::Context(_), Sort::Mu) => {
                "bind it with `μ`, or give it a type after a `|` at the end of the judgement"
            }
            _ => "an abbreviation has no free name but its parameters: bind it",
        };
        let globals = self.namespace.declarations.keys().filter(|key| key.0 == Space::Term && sort == Sort::Lambda);
        let bound = variables.bound.keys().filter(|variable| variable.0 == sort).map(|variable| variable.1);
        let guess = run_together.or_else(|| self.suggestion(ident.name, bound.chain(globals.map(|key| key.1))));
        let kind = if sort == Sort::Mu { "μ-variable" } else { "variable" };
        let message = format!("the {kind} `{}` is not bound", self.text(ident.name));
        Err(Fault::new(Code::NameUnbound, ident.span, message).help(guess.unwrap_or(cure.into())))
    }

    /// A free variable of either sort is the channel of its name, so two of one name could not be told apart.
    fn require_one_sort(&self, sort: Sort, ident: Ident, variables: &mut Variables) -> Result<(), Fault> {
        let (first_sort, first) = *variables.uses.slot(ident.name).get_or_insert((sort, ident.span));
        if first_sort == sort {
            return Ok(());
        }
        let role = |sort| if sort == Sort::Mu { "as a μ-variable" } else { "as a λ-variable" };
        let message = format!("`{}` is free both as a λ-variable and as a μ-variable", self.text(ident.name));
        Err(Fault::new(Code::NameDuplicate, ident.span, message)
            .at(role(sort))
            .label(first, role(first_sort))
            .help("give one of them another name; free variables are channels, so the two sorts share no name"))
    }

    /// On paper `λxy.x` binds two variables.
    fn run_together(&self, name: Name, variables: &Variables) -> Option<String> {
        const NEAREST_BINDERS: usize = 8;
        let text = Some(self.names.text(name)).filter(|text| text.chars().count() == 1)?;
        let is_run = |bound: &&str| (2..=4).contains(&bound.chars().count()) && bound.chars().all(char::is_alphabetic);
        let bound = variables.bound.keys().rev().take(NEAREST_BINDERS).map(|(_, bound)| self.names.text(bound));
        let run = bound.filter(is_run).find(|bound| bound.contains(text))?;
        let apart: Vec<_> = run.chars().map(String::from).collect();
        Some(format!("`λ{run}.` binds one variable called `{run}`; for several, write `λ{}.`", apart.join(" ")))
    }
}

/// Krivine writes `(f)(g)x` for `f (g x)`. Parentheses that a modern reader would also write raise no doubt.
fn krivine_warning(parts: &[ast::Term]) -> Option<Fault> {
    let [function, first, second, ..] = parts else { return None };
    let (TermKind::Group(_), TermKind::Group(inner)) = (&function.kind, &first.kind) else { return None };
    let is_glued = first.span.end == second.span.start && !matches!(second.kind, TermKind::Group(_));
    (matches!(inner.kind, TermKind::Name(_)) || is_glued).then(|| {
        Fault::new(
            Code::SyntaxKrivine,
            function.span.to(second.span),
            "`(f)(g)x` is read as `f g x`, where Krivine means `f (g x)`",
        )
        .help("write `f (g x)` or `f g x`, whichever is meant")
    })
}
